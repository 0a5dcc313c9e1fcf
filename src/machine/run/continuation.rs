//! Continuations: the rule Flat.
//!
//! A continuation is a list of immutable frames, so a choice captures it by one pointer. The marks
//! on that pointer say what lies further down, so that nothing has to look.

use super::State;
use crate::machine::code::{Pc, Point, Routine};
use crate::machine::memory::{Header, Kind, Word};

pub(super) const PARENT: usize = 1;
/// The cell that the returned value updates, or null.
pub(super) const CELL: usize = 2;
pub(super) const SAVED: usize = 3;

/// Some frame takes F as a result, so a failure can be observed.
const CATCHES: u64 = 0b01;
/// Some frame of this evaluation is an `&`, whose other side could run meanwhile.
const CONJOINED: u64 = 0b10;

impl State {
    /// Whether F differs here from having no branch at all.
    #[inline]
    pub(super) fn failure_is_observed(&self) -> bool {
        self.branch.continuation.marks() & CATCHES != 0
    }

    pub(super) fn is_conjoined(&self) -> bool {
        self.branch.continuation.marks() & CONJOINED != 0
    }

    /// Pushes a frame for a point of compiled code.
    pub(super) fn push(&mut self, point: u32) {
        let Point { frame, padded, .. } = self.code.points[point as usize];
        if padded.and_then(|saved| self.try_push(frame, Word::NULL, &saved)).is_some() {
            return;
        }
        let saved = &self.code.points[point as usize].saved;
        let parent = self.branch.continuation;
        let address = self
            .heap
            .build(frame, [parent, Word::NULL].into_iter().chain(self.registers.list(saved)));
        self.branch.continuation = parent.moved_to(address);
    }

    /// Pushes a frame for a routine.
    #[inline(always)]
    pub(super) fn push_routine<const N: usize>(&mut self, routine: Routine, state: [Word; N]) {
        debug_assert_eq!(Routine::ALL[routine as usize], (routine, N));
        let header = Header::new(Kind::Frame, 2 + N, routine as u32);
        let first = [self.branch.continuation, Word::NULL];
        let frame = self.heap.place(header, first, state);
        self.link(frame, Some(routine));
    }

    /// Makes a frame, whose parent is the continuation, the new continuation.
    #[inline(always)]
    pub(super) fn link(&mut self, frame: usize, routine: Option<Routine>) {
        let inherited = self.branch.continuation.moved_to(frame);
        self.branch.continuation = match routine {
            // The frames below belong to the evaluation that began the inner test.
            Some(Routine::Resume) => Word::object(frame).marked(CATCHES),
            Some(Routine::Timeless | Routine::EqualCatching) => inherited.marked(CATCHES),
            Some(Routine::AndLeft | Routine::AndRight) => inherited.marked(CONJOINED),
            _ => inherited,
        };
    }

    /// Goes to a routine.
    #[inline(always)]
    pub(super) fn jump<const N: usize>(&mut self, routine: Routine, state: [Word; N]) -> Pc {
        debug_assert_eq!(Routine::ALL[routine as usize], (routine, N));
        self.registers.store(0, state);
        routine as Pc
    }

    /// Returns a head normal form to the continuation.
    #[inline(always)]
    pub(super) fn give(&mut self, value: Word) -> Pc {
        self.result = value;
        self.first_return + self.heap.header(self.branch.continuation).payload()
    }

    /// Pops the frame that the result has been returned to.
    #[inline(never)]
    pub(super) fn pop(&mut self) -> Pc {
        let (frame, result) = (self.branch.continuation, self.result);
        let [parent, cell] = self.heap.read(frame);
        self.branch.continuation = parent;
        if !cell.is_null() {
            self.update(cell, result);
        }
        self.spend(1);
        self.restore(frame, SAVED, result)
    }

    /// Loads the registers that a frame or a choice saved from `offset` on.
    #[inline(always)]
    pub(super) fn restore(&mut self, holder: Word, offset: usize, result: Word) -> Pc {
        let point = &self.code.points[self.heap.header(holder).payload() as usize];
        match &point.padded {
            Some(padded) => self.registers.scatter(padded, self.heap.window(holder, offset)),
            None => self.registers.assign(&point.saved, self.heap.fields(holder).skip(offset - 1)),
        }
        self.registers.set(point.result, result);
        point.pc
    }

    /// Returns a head normal form or F.
    #[inline]
    pub(super) fn deliver(&mut self, result: Word) -> Pc {
        if result.is_failure() { self.fail(result) } else { self.give(result) }
    }

    /// Fails by the running test's own doing.
    #[inline]
    pub(super) fn fail_here(&mut self) -> Pc {
        if self.failure_is_observed() {
            self.fail(Word::failure(self.depth()))
        } else {
            self.backtrack()
        }
    }

    /// Returns F. Each cell under evaluation becomes F, down to the frame that takes it.
    pub(super) fn fail(&mut self, failure: Word) -> Pc {
        if !self.failure_is_observed() {
            self.note_failure(failure);
            return self.backtrack();
        }
        loop {
            let frame = self.branch.continuation;
            if self.routine_of(frame).is_some_and(Routine::catches) {
                return self.give(failure);
            }
            let [parent, cell] = self.heap.read(frame);
            self.branch.continuation = parent;
            if !cell.is_null() {
                self.update(cell, failure);
            }
            self.spend(1);
        }
    }

    pub(super) fn routine_of(&self, frame: Word) -> Option<Routine> {
        Routine::at(self.heap.header(frame).payload())
    }
}
