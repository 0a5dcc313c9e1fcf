//! Calls and returns: the rule Flat.

use super::Control;
use crate::machine::code::{Pc, Point, Routine};
use crate::machine::memory::{Cell, Frame, Layout, Word, layout};

layout! {
    /// An evaluation that is paused: the state of [`Routine::Thaw`].
    pub(in crate::machine) struct Frozen {
        /// Copies of its frames, linked from the outermost inwards.
        pub frames: Frame,
        /// It goes on by returning the value of this.
        pub next: Word,
    }
}

impl Frozen {
    /// An evaluation that has only to return the value of a word.
    pub fn of(next: Word) -> Self {
        Self { frames: Frame::NONE, next }
    }
}

impl Control {
    /// Whether F differs here from having no branch at all.
    #[inline(always)]
    pub fn failure_is_observed(&self) -> bool {
        self.branch.continuation().marks() & Frame::CATCHES != 0
    }

    /// Whether this evaluation is part of an `&`.
    pub fn is_conjoined(&self) -> bool {
        self.branch.is_conjoined()
    }

    /// Pushes a frame for a point of compiled code.
    pub fn push(&mut self, point: u32) {
        let Point { frame, padded, .. } = self.code.points[point as usize];
        if padded.and_then(|saved| self.try_push(frame, Cell::NONE, &saved)).is_none() {
            let saved = self.registers.list(&self.code.points[point as usize].saved);
            let pushed = self.branch.continuation().push_words(&mut self.heap, frame, saved);
            self.branch.set_continuation(pushed);
        }
    }

    /// Pushes a frame for a routine.
    #[inline(always)]
    pub fn push_routine<T: Layout>(&mut self, routine: Routine, state: T) {
        debug_assert_eq!(routine.words(), T::WORDS);
        let parent = self.branch.continuation();
        let frame = parent.push(&mut self.heap, routine as u32, Cell::NONE, state);
        self.link(frame, Some(routine));
    }

    /// Makes a new frame the continuation, with the marks that its routine calls for.
    #[inline(always)]
    fn link(&mut self, frame: Frame, routine: Option<Routine>) {
        let marks = match routine {
            // The frames below belong to the evaluation that began the inner test.
            Some(Routine::Resume) => Frame::CATCHES,
            Some(Routine::AndLeft | Routine::AndRight) => frame.marks() | Frame::CONJOINED,
            Some(Routine::AndCatching) => frame.marks() | Frame::CONJOINED | Frame::CATCHES,
            Some(routine) if routine.catches() => frame.marks() | Frame::CATCHES,
            _ => return self.branch.set_continuation(frame),
        };
        self.branch.set_continuation(frame.with_marks(marks));
    }

    /// Returns a head normal form to the continuation.
    #[inline(always)]
    pub fn give(&mut self, value: Word) -> Pc {
        self.result = value;
        self.first_return + self.branch.continuation().point(&self.heap)
    }

    /// Pops the frame that the result has been returned to.
    #[inline(never)]
    pub fn pop(&mut self) -> Pc {
        let frame = self.unwind(self.result);
        let point = &self.code.points[frame.point(&self.heap) as usize];
        match &point.padded {
            Some(padded) => frame.restore_few(&self.heap, &mut self.registers, padded),
            None => frame.restore(&self.heap, &mut self.registers, &point.saved),
        }
        self.registers.set(point.result, self.result);
        point.pc
    }

    /// The same for the frame of a routine. Gives its state and the result.
    #[inline(always)]
    pub fn pop_routine<T: Layout>(&mut self) -> (T, Word) {
        (self.unwind(self.result).state(&self.heap), self.result)
    }

    /// Takes the newest frame off, and updates its cell.
    #[inline(always)]
    fn unwind(&mut self, result: Word) -> Frame {
        let frame = self.branch.continuation();
        self.branch.set_continuation(frame.parent(&self.heap));
        let cell = frame.cell(&self.heap);
        if !cell.is_none() {
            self.branch.update(&mut self.heap, cell, result);
        }
        self.clock.spend(1);
        frame
    }

    /// Returns a head normal form or F.
    #[inline]
    pub fn deliver(&mut self, result: Word) -> Pc {
        if result.is_failure() { self.fail(result) } else { self.give(result) }
    }

    /// Fails by the running test's own doing.
    #[inline]
    pub fn fail_here(&mut self) -> Pc {
        if self.failure_is_observed() {
            self.fail(Word::failure(self.depth()))
        } else {
            Routine::Backtrack as Pc
        }
    }

    /// Returns F. Each cell under evaluation becomes F, down to the frame that takes it.
    pub fn fail(&mut self, failure: Word) -> Pc {
        if !self.failure_is_observed() {
            let test = self.levels.test();
            if test.ledger().is_some()
                && test.purpose.sees_depth()
                && failure.depth() < self.depth()
            {
                return self.jump(Routine::FailFromOutside, failure);
            }
            return self.end_in(failure);
        }
        while !self.routine_of(self.branch.continuation()).is_some_and(Routine::catches) {
            self.unwind(failure);
        }
        self.give(failure)
    }

    /// Ends the running branch in an F that no frame takes.
    pub fn end_in(&mut self, failure: Word) -> Pc {
        match self.doubt() {
            None => self.levels.test_mut().note_failure(failure),
            Some(doubt) => self.note_doubtful_failure(failure, doubt),
        }
        Routine::Backtrack as Pc
    }

    pub fn routine_of(&self, frame: Frame) -> Option<Routine> {
        Routine::at(frame.point(&self.heap))
    }

    /// [`Routine::Thaw`].
    pub fn thaw(&mut self, Frozen { mut frames, next }: Frozen) -> Pc {
        self.clock.refund();
        while frames != Frame::NONE {
            let frame = self.branch.continuation().push_copy(&mut self.heap, frames);
            self.link(frame, self.routine_of(frame));
            frames = frames.parent(&self.heap);
        }
        self.force(next)
    }
}
