//! Sharing across backtracking.
//!
//! A produced variable whose code makes no choice, and whose arguments depend on none, has the same
//! value on every branch. Once backtracking has undone it after much work, or many times, it gets a
//! *timeless* twin and only refers to that. A timeless cell is evaluated right where it is
//! demanded, with no trail entry, and all cells made meanwhile are timeless too.
//!
//! Sharing at once would be simpler. But it would keep alive a large structure that a search walks
//! just once, where backtracking drops each part after use.

use super::State;
use super::cells::STATE;
use super::continuation::CELL;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Header, Kind, Word};

/// How many objects are looked at to show that a thunk depends on no choice.
const MOST_OBJECTS: usize = 8;

/// A thunk is shared if it is evaluated a second time after about twice this many steps.
const MUCH_WORK: u64 = 64;
/// Otherwise it is shared after this many evaluations.
const MOST_REPETITIONS: u64 = 7;

impl State {
    /// A thunk's header after one more evaluation that backtracking may undo. `None` once it is
    /// worth sharing. The header notes how many there were, and roughly when the last began.
    #[inline(always)]
    pub(super) fn repeated(&self, thunk: Header) -> Option<Header> {
        if !thunk.has(Header::DETERMINISTIC) {
            return Some(thunk);
        }
        let (count, then, now) =
            (thunk.note() / 16, thunk.note() % 16, self.steps() / MUCH_WORK % 16);
        let was_costly = count == 1 && now.wrapping_sub(then) % 16 > 1;
        (!was_costly && count < MOST_REPETITIONS).then(|| thunk.with_note((count + 1) * 16 + now))
    }

    /// Notes that a thunk is evaluated, perhaps not for the first time.
    pub(super) fn note_repetition(&mut self, thunk: Word) {
        let header = self.heap.header(thunk);
        if let Some(counted) = self.repeated(header) {
            self.heap.set_header(thunk, counted);
        } else if self.timeless(thunk, &mut { MOST_OBJECTS }).is_none() {
            self.heap.set_header(thunk, header.without(Header::DETERMINISTIC));
        }
    }

    /// A word with the same value and only timeless cells, if nothing in it depends on a choice.
    fn timeless(&mut self, word: Word, objects: &mut usize) -> Option<Word> {
        if !word.is_pointer() || self.heap.is_ground(word) {
            return Some(word);
        }
        *objects = objects.checked_sub(1)?;
        let (header, state) = (self.heap.header(word), self.heap.get(word, STATE));
        if word.is_object() {
            return self.timeless_copy(word, 1, objects);
        }
        if header.is(Kind::Settled) {
            return if state.is_failure() { Some(word) } else { self.timeless(state, objects) };
        }
        if !state.is_stamp() || state.is_timeless() {
            return state.is_stamp().then_some(word);
        }
        (header.is(Kind::Thunk) && header.has(Header::DETERMINISTIC)).then_some(())?;
        let twin = self.timeless_copy(word, STATE + 1, objects)?;
        self.heap.set(twin, STATE, Word::timeless(state.depth()));
        // The thunk itself stays as it is to the trail, whose entries may still mention it.
        self.heap.set_header(word, Header::new(Kind::Thunk, header.size(), Routine::Force as Pc));
        (STATE + 1..=header.size()).for_each(|offset| self.heap.set(word, offset, twin));
        self.heap.pin();
        Some(twin)
    }

    fn timeless_copy(&mut self, word: Word, first: usize, objects: &mut usize) -> Option<Word> {
        let copy = self.heap.duplicate(word);
        for offset in first..=self.heap.header(copy).size() {
            let field = self.timeless(self.heap.get(copy, offset), objects)?;
            self.heap.set(copy, offset, field);
        }
        Some(copy)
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
        self.heap.pin();
        self.branch.stamp = stamp;
        self.built_here = Header::built_at(stamp.depth());
    }
}
