//! Evaluating produced variables: the rule Bind, with sharing.

use super::Control;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Header, Layout, Stamp, Tally, Thunk, View, Word};

impl Control {
    /// A produced variable that stands for a call of a routine.
    pub fn delay<T: Layout>(&mut self, routine: Routine, state: T) -> Thunk {
        debug_assert_eq!(routine.words(), T::WORDS);
        Thunk::of_state(&mut self.heap, routine as Pc, self.branch.stamp(), state)
    }

    /// Evaluates a word that is no value, and goes on at a point of compiled code.
    pub fn demand(&mut self, word: Word, point: u32) -> Pc {
        self.push(point);
        self.evaluate(word)
    }

    /// Evaluates a word, and goes on with a routine.
    #[inline(always)]
    pub fn demand_for(&mut self, word: Word, routine: Routine, state: impl Layout) -> Pc {
        self.push_routine(routine, state);
        self.try_evaluate_young(word).unwrap_or_else(|| self.evaluate(word))
    }

    /// Evaluates a word and returns it.
    pub fn force(&mut self, word: Word) -> Pc {
        let thunk = match self.heap.view(word) {
            View::Value(value) => return self.give(value),
            View::Variable(variable) => return self.give(variable.word()),
            View::Failure(failure) => return self.fail(failure),
            View::Pending(thunk) if thunk.is_black_hole(&self.heap) => return self.spin(thunk),
            View::Pending(thunk) => thunk,
        };
        let outer = self.branch.continuation().cell(&self.heap);
        if outer.is_none() || !self.may_share_frame(thunk) {
            return self.demand_for(thunk.word(), Routine::Update, ());
        }
        // Both cells will have the same value, so one update frame serves for both. That keeps a
        // loop through produced variables in constant space.
        let (entry, arity) = thunk.load(&self.heap, &mut self.registers);
        self.branch.update(&mut self.heap, thunk.cell(), outer.word());
        self.enter(entry, arity)
    }

    /// Whether a thunk may refer to the cell under evaluation in place of getting its own value. An
    /// old one may if it cannot become timeless, and need not become a black hole.
    #[inline(always)]
    pub(super) fn may_share_frame(&self, thunk: Thunk) -> bool {
        let stamp = thunk.cell().stamp(&self.heap);
        stamp == self.branch.stamp()
            || self.is_plainly_old(stamp) && !thunk.is_deterministic(&self.heap)
    }

    /// Whether an old thunk with this stamp can simply be entered.
    #[inline(always)]
    pub(super) fn is_plainly_old(&self, stamp: Stamp) -> bool {
        stamp.depth() == self.depth() && !(stamp.is_timeless() || self.code.has_cycles)
    }

    /// Evaluates a word for the frame just pushed, which has no cell to update yet.
    pub fn evaluate(&mut self, word: Word) -> Pc {
        let thunk = match self.heap.view(word) {
            View::Value(value) => return self.give(value),
            View::Variable(variable) => return self.give(variable.word()),
            View::Failure(failure) => return self.fail(failure),
            View::Pending(thunk) if thunk.is_black_hole(&self.heap) => return self.spin(thunk),
            View::Pending(thunk) => thunk,
        };
        let stamp = thunk.cell().stamp(&self.heap);
        if stamp.is_timeless() && stamp != self.branch.stamp() {
            self.push_routine(Routine::Timeless, self.branch.stamp());
            self.adopt_stamp(stamp);
        } else {
            self.visit_owner(thunk.cell());
        }
        self.branch.continuation().set_cell(&mut self.heap, thunk.cell());
        let is_young = stamp == self.branch.stamp();
        if !stamp.is_timeless() {
            match Tally::after(self.heap.header(thunk.word()), is_young, self.clock.steps()) {
                Some(tally) => thunk.set_tally(&mut self.heap, tally),
                None => thunk.share(&mut self.heap, Routine::Force as Pc),
            }
        }
        let (entry, arity) = thunk.load(&self.heap, &mut self.registers);
        if is_young {
            thunk.black_hole(&mut self.heap);
        } else if self.code.has_cycles {
            self.branch.black_hole(&mut self.heap, thunk);
        }
        self.enter(entry, arity)
    }

    /// A cell demands itself. That is not ending, which is not failure.
    fn spin(&mut self, black_hole: Thunk) -> Pc {
        let entry = self.jump(Routine::Force, black_hole);
        self.enter(entry, 1)
    }

    /// [`Routine::Timeless`]. It takes F too, so that no other branch finds a black hole.
    pub fn end_timeless(&mut self, stamp: Stamp, result: Word) -> Pc {
        self.adopt_stamp(stamp);
        self.deliver(result)
    }

    /// Enters or leaves the evaluation of a timeless cell, whose objects outlive backtracking.
    pub fn adopt_stamp(&mut self, stamp: Stamp) {
        let stamp = self.heap.pin(stamp);
        self.branch.set_stamp(stamp.get());
        self.built_here = Header::built_at(stamp.depth());
    }
}
