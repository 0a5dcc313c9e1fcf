//! Sharing across backtracking.
//!
//! A produced variable whose code makes no choice, and whose arguments depend on none, has the same
//! value on every branch. Once backtracking has undone it after much work, or many times, it gets a
//! *timeless* twin and only refers to that. A timeless cell is evaluated right where it is
//! demanded, with no trail entry, and all cells made meanwhile are timeless too.
//!
//! Sharing at once would be simpler. But it would keep alive a large structure that a search walks
//! just once, where backtracking drops each part after use.

use super::cell::{ARGUMENTS, STATE};
use super::{Header, Heap, Kind, Pinned, Stamp, Thunk, Word};

/// How many objects are looked at to show that a thunk depends on no choice.
const MOST_OBJECTS: usize = 8;
/// The same to show that evaluating a cell makes none.
const MOST_OBJECTS_FORESEEN: usize = 6;

/// A thunk is shared if it is evaluated a second time after about twice this many steps.
pub(super) const MUCH_WORK: u64 = 64;
/// Otherwise it is shared after this many evaluations.
pub(super) const MOST_EVALUATIONS: u64 = 7;

/// What a thunk's header notes of its evaluations: how many there were, and roughly when the last
/// began.
#[derive(Clone, Copy)]
pub(in crate::machine) struct Tally(Header);

impl Tally {
    /// The tally of a thunk with this header after one more evaluation, which begins at step `now`.
    /// `None` once the thunk is worth sharing.
    #[inline(always)]
    pub fn after(thunk: Header, is_young: bool, now: u64) -> Option<Self> {
        if !thunk.has(Header::DETERMINISTIC) || is_young && thunk.note() == 0 {
            return Some(Self(thunk));
        }
        let (count, then, now) = (thunk.note() / 16, thunk.note() % 16, now / MUCH_WORK % 16);
        let was_costly = count == 1 && now.wrapping_sub(then) % 16 > 1;
        (!was_costly && count < MOST_EVALUATIONS)
            .then(|| Self(thunk.with_note((count + 1) * 16 + now)))
    }
}

impl Thunk {
    /// A tally is only a hint, so backtracking leaves it.
    #[inline(always)]
    pub fn set_tally(self, heap: &mut Heap, tally: Tally) {
        heap.set_header(self.0, tally.0);
    }

    /// Makes it a call of `force` on a timeless twin. If it depends on a choice after all, it is
    /// not tried again.
    pub fn share(self, heap: &mut Heap, force: u32) {
        if heap.timeless(self.0, force, &mut { MOST_OBJECTS }).is_none() {
            heap.set_header(self.0, heap.header(self.0).without(Header::DETERMINISTIC));
        }
    }

    /// The thunk stays as it is to the trail, whose entries may still mention it.
    fn redirect(self, heap: &mut Heap, force: u32, twin: Pinned<Word>) {
        let size = heap.header(self.0).size();
        heap.set_header(self.0, Header::new(Kind::Thunk, size, force));
        (ARGUMENTS..=size).for_each(|offset| heap.set(self.0, offset, twin.get()));
    }
}

impl Heap {
    /// A word with the same value and only timeless cells, if nothing in it depends on a choice.
    fn timeless(&mut self, word: Word, force: u32, objects: &mut usize) -> Option<Word> {
        if self.is_constant(word) || self.is_ground(word) {
            return Some(word);
        }
        *objects = objects.checked_sub(1)?;
        let (header, state) = (self.header(word), self.get(word, STATE));
        if word.is_object() {
            return self.timeless_copy(word, 1, force, objects);
        }
        if header.is(Kind::Settled) {
            return if state.is_failure() {
                Some(word)
            } else {
                self.timeless(state, force, objects)
            };
        }
        if !state.is_stamp() || Stamp(state).is_timeless() {
            return state.is_stamp().then_some(word);
        }
        (header.is(Kind::Thunk) && header.has(Header::DETERMINISTIC)).then_some(())?;
        let twin = self.timeless_copy(word, ARGUMENTS, force, objects)?;
        self.set(twin, STATE, Stamp(state).timeless().0);
        let pinned = self.pin(twin);
        Thunk(word).redirect(self, force, pinned);
        Some(twin)
    }

    fn timeless_copy(
        &mut self,
        word: Word,
        first: usize,
        force: u32,
        objects: &mut usize,
    ) -> Option<Word> {
        let copy = self.duplicate(word);
        for offset in first..=self.header(copy).size() {
            let field = self.timeless(self.get(copy, offset), force, objects)?;
            self.set(copy, offset, field);
        }
        Some(copy)
    }

    /// Whether a few objects show that all which a word reaches is evaluated or deterministic.
    #[inline]
    pub fn makes_no_choice(&self, word: Word) -> bool {
        self.is_choiceless(word, &mut { MOST_OBJECTS_FORESEEN })
    }

    fn is_choiceless(&self, word: Word, objects: &mut usize) -> bool {
        if !word.is_pointer() || self.is_ground(word) {
            return true;
        }
        let Some(left) = objects.checked_sub(1) else { return false };
        *objects = left;
        let (header, state) = (self.header(word), self.get(word, STATE));
        if word.is_cell() && !state.is_stamp() {
            return !state.is_failure() && self.is_choiceless(state, objects);
        }
        (word.is_object() || header.is(Kind::Thunk) && header.has(Header::DETERMINISTIC))
            && self.fields(word).all(|it| !it.is_pointer() || self.is_choiceless(it, objects))
    }
}
