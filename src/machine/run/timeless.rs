//! Sharing across backtracking.
//!
//! A produced variable whose code makes no choice, and whose arguments depend on none, has the same
//! value on every branch. Undoing its evaluation would only make the next branch repeat it. So when an
//! old one is demanded, it becomes *timeless*: it is evaluated as if no choice had been made since its
//! birth, right where it is demanded, and all cells made meanwhile are timeless too.

use super::State;
use super::cells::STATE;
use super::continuation::CELL;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Header, Kind, Word};

/// How many objects are looked at to show that a thunk depends on no choice.
const MOST_OBJECTS: usize = 6;

impl State {
    /// Makes a thunk timeless if it can be, and tells whether it is.
    pub(super) fn is_timeless(&mut self, thunk: Word) -> bool {
        let header = self.heap.header(thunk);
        let is_timeless = self.is_closed(thunk, &mut { MOST_OBJECTS });
        if !is_timeless {
            // Its evaluation will be trailed, so it must not become timeless later.
            self.heap.set_header(thunk, header.without(Header::DETERMINISTIC));
        }
        is_timeless
    }

    /// Whether nothing in a word depends on a choice. The thunks that show so become timeless.
    fn is_closed(&mut self, word: Word, objects: &mut usize) -> bool {
        if !word.is_pointer() || self.heap.is_ground(word) {
            return true;
        }
        let Some(left) = objects.checked_sub(1) else { return false };
        *objects = left;
        let header = self.heap.header(word);
        let mut from = |first: usize, state: &mut Self| {
            (first..=header.size()).all(|at| state.is_closed(state.heap.get(word, at), objects))
        };
        if word.is_object() || header.is(Kind::Settled) {
            return from(1, self);
        }
        let stamp = self.heap.get(word, STATE);
        if !stamp.is_stamp() || stamp.is_timeless() {
            return stamp.is_stamp();
        }
        let is_closed =
            header.is(Kind::Thunk) && header.has(Header::DETERMINISTIC) && from(2, self);
        if is_closed {
            self.heap.set(word, STATE, Word::timeless(stamp.depth()));
        }
        is_closed
    }

    /// Evaluates a timeless thunk, and returns its value.
    pub(super) fn start_timeless(&mut self, thunk: Word) -> Pc {
        self.push_routine(Routine::Timeless, [self.branch.stamp]);
        self.heap.set(self.branch.continuation, CELL, thunk);
        self.adopt_stamp(self.heap.get(thunk, STATE));
        self.start_young(thunk)
    }

    /// [`Routine::Timeless`]. It takes F too, so that no cell is left as a hole for other branches.
    pub(super) fn end_timeless(&mut self) -> Pc {
        let [stamp, result] = self.registers.first();
        self.adopt_stamp(stamp);
        self.deliver(result)
    }

    pub(super) fn adopt_stamp(&mut self, stamp: Word) {
        self.branch.stamp = stamp;
        self.built_here = Header::built_at(stamp.depth());
    }
}
