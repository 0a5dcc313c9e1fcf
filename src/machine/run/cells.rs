//! Produced variables as heap cells: the rule Bind, with sharing.
//!
//! A cell's first word, its state, is its stamp until it has a value. The stamp names the test that
//! owns the cell, and only that test evaluates or binds it. A cell whose stamp is the current one
//! is *young*: no alternative knows it, so changing it needs no trail entry.

use super::State;
use super::continuation::CELL;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Header, Kind, Reg, WIDTH, Word};

pub(super) const STATE: usize = 1;
const ARGUMENTS: usize = 2;

/// What a word stands for at the moment.
#[derive(Clone, Copy)]
pub(super) enum View {
    /// A head normal form other than a variable.
    Value(Word),
    Variable(Word),
    /// A produced variable that is still to be evaluated.
    Pending(Word),
    Failure(Word),
}

impl State {
    /// Follows evaluated cells, to a value, to F or to a cell that has none yet.
    #[inline(always)]
    pub(super) fn resolve(&mut self, mut word: Word) -> Word {
        while word.is_cell() {
            let state = self.heap.get(word, STATE);
            if !state.is_stamp() {
                word = state;
            } else if state == Word::ALIAS {
                word = self.follow_alias(word);
            } else {
                break;
            }
        }
        word
    }

    #[inline(never)]
    fn follow_alias(&mut self, alias: Word) -> Word {
        let [_, argument, token] = self.heap.read(alias);
        self.aliases_followed += u64::from(self.is_open(token));
        argument
    }

    #[inline(always)]
    pub(super) fn view(&mut self, word: Word) -> View {
        let word = self.resolve(word);
        if word.is_value() {
            View::Value(word)
        } else if word.is_failure() {
            View::Failure(word)
        } else if self.heap.header(word).is(Kind::Variable) {
            View::Variable(word)
        } else {
            View::Pending(word)
        }
    }

    /// Whether a word is a cell that has not been given a value.
    pub(super) fn is_open(&self, word: Word) -> bool {
        word.is_cell() && self.heap.get(word, STATE).is_stamp()
    }

    /// Whether a word is itself a free variable without a value.
    #[inline(always)]
    pub(super) fn is_unbound(&self, word: Word) -> bool {
        self.is_open(word) && self.heap.header(word).is(Kind::Variable)
    }

    /// The depth of the test that owns a cell without a value.
    #[inline]
    pub(super) fn owner(&self, cell: Word) -> u32 {
        self.heap.get(cell, STATE).depth()
    }

    /// A produced variable that stands for a call of a routine.
    pub(super) fn delay<const N: usize>(&mut self, routine: Routine, state: [Word; N]) -> Word {
        let header = Header::new(Kind::Thunk, 1 + N, routine as Pc);
        Word::cell(self.heap.place(header, [self.branch.stamp], state))
    }

    /// Gives a cell of the running test its value.
    #[inline(always)]
    pub(super) fn update(&mut self, cell: Word, value: Word) {
        if self.heap.get(cell, STATE) == self.branch.stamp {
            self.heap.set_header(cell, Header::SETTLED);
            self.heap.set(cell, STATE, value);
        } else {
            self.write_trailed(cell, STATE, value);
        }
    }

    /// Changes a word of a cell of the running test, other than its state.
    #[inline]
    pub(super) fn write(&mut self, cell: Word, offset: usize, word: Word) {
        if self.heap.get(cell, STATE) == self.branch.stamp {
            self.heap.set(cell, offset, word);
        } else {
            self.write_trailed(cell, offset, word);
        }
    }

    /// Evaluates a word that is no value, and goes on at a point of compiled code.
    pub(super) fn demand(&mut self, word: Word, point: u32) -> Pc {
        self.push(point);
        self.evaluate(word)
    }

    /// Evaluates a word, and goes on with a routine.
    #[inline]
    pub(super) fn demand_for<const N: usize>(
        &mut self,
        word: Word,
        routine: Routine,
        state: [Word; N],
    ) -> Pc {
        self.push_routine(routine, state);
        self.evaluate(word)
    }

    /// Evaluates a word and returns it.
    pub(super) fn force(&mut self, word: Word) -> Pc {
        match self.view(word) {
            View::Value(value) | View::Variable(value) => self.give(value),
            View::Failure(failure) => self.fail(failure),
            View::Pending(cell) if self.heap.header(cell).is(Kind::Hole) => self.spin(cell),
            View::Pending(cell) => {
                let outer = self.heap.get(self.branch.continuation, CELL);
                if outer.is_null() || !self.may_share_frame(cell) {
                    return self.demand_for(cell, Routine::Update, []);
                }
                // Both cells will have the same value, so one frame serves for both. That keeps a
                // loop through produced variables in constant space.
                let (entry, arity) = self.load_thunk(cell);
                self.update(cell, outer);
                self.enter(entry, arity)
            }
        }
    }

    /// Whether a thunk may refer to the cell under evaluation in place of getting its own value. An
    /// old one may if it cannot become timeless, and needs no mark against demanding itself.
    #[inline(always)]
    pub(super) fn may_share_frame(&self, thunk: Word) -> bool {
        let stamp = self.heap.get(thunk, STATE);
        stamp == self.branch.stamp
            || self.is_plainly_old(stamp) && !self.heap.header(thunk).has(Header::DETERMINISTIC)
    }

    /// Evaluates a word for the frame just pushed, which has no cell to update yet.
    fn evaluate(&mut self, word: Word) -> Pc {
        let cell = match self.view(word) {
            View::Value(value) | View::Variable(value) => return self.give(value),
            View::Failure(failure) => return self.fail(failure),
            View::Pending(cell) => cell,
        };
        if self.heap.header(cell).is(Kind::Hole) {
            return self.spin(cell);
        }
        let stamp = self.heap.get(cell, STATE);
        if stamp.is_timeless() {
            return self.start_timeless(cell);
        }
        self.visit_owner(cell);
        self.heap.set(self.branch.continuation, CELL, cell);
        let is_young = stamp == self.branch.stamp;
        if !is_young || self.heap.header(cell).note() != 0 {
            self.note_repetition(cell);
        }
        if is_young {
            return self.start_young(cell);
        }
        let (entry, arity) = self.load_thunk(cell);
        if self.code.has_cycles {
            self.write_trailed(cell, 0, self.heap.header(cell).with_kind(Kind::Hole).word());
        }
        self.enter(entry, arity)
    }

    /// A cell demands itself. That is not ending, which is not failure.
    fn spin(&mut self, hole: Word) -> Pc {
        self.registers.set(0, hole);
        self.enter(Routine::Force as Pc, 1)
    }

    /// A hole has no arguments, so they do not outlive their use.
    #[inline(always)]
    pub(super) fn start_young(&mut self, thunk: Word) -> Pc {
        let (entry, arity) = self.load_thunk(thunk);
        self.heap.set_header(thunk, Header::HOLE);
        self.enter(entry, arity)
    }

    /// Loads an object's words from `offset` on into the registers from `first` on.
    #[inline(always)]
    pub(super) fn unpack(&mut self, object: Word, offset: usize, first: Reg) {
        if self.heap.header(object).size() < offset + WIDTH {
            self.registers.store(first, self.heap.window::<WIDTH>(object, offset));
        } else {
            self.registers.fill(first, self.heap.fields(object).skip(offset - 1));
        }
    }

    #[inline(always)]
    fn load_thunk(&mut self, thunk: Word) -> (Pc, usize) {
        let header = self.heap.header(thunk);
        self.unpack(thunk, ARGUMENTS, 0);
        (header.payload(), header.size() - 1)
    }
}
