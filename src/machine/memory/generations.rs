//! When the heap is collected, and how much of it.
//!
//! A small heap is copied whole, which keeps it in the processor's cache. In a large one, all that
//! survives a collection is *tenured*, and the next few copy only the *nursery* above it. Those look
//! at each tenured object that can still change, so no write needs a barrier. The heap keeps this
//! true: a tenured object that points into the nursery is on the list of those.

use super::collector::{Collected, NO_SLOT};
use super::heap::{LEAST_WORDS, zeroed};
use super::trail::SLOT;
use super::{Collector, Header, Heap, Kind, Word};
use crate::search::{Stop, StopReason};

const WORD_BYTES: usize = size_of::<Word>();
/// A small heap gets up to this much extra room, which still fits a processor's cache.
const CACHE_WORDS: usize = 1 << 19;
/// A larger array goes back to the system after a collection.
const MOST_SPARE_WORDS: usize = 1 << 24;
/// A heap with so many live words is large.
const LARGE: usize = 1 << 18;
/// The tenured objects are collected once they take so many times the room that they last did.
const TENURED_GROWTH: usize = 4;
/// The least size of the nursery.
const NURSERY_WORDS: usize = 1 << 17;
/// It has so many words for each tenured object that a collection must look at.
const WORK_OF_A_MUTABLE: usize = 8;

/// The objects that stay in place.
pub(super) struct Tenured {
    /// The first word after them, or 0 if there are none.
    top: usize,
    /// The top from which on they are collected too.
    most: usize,
    /// The fewest live words that become tenured.
    least: usize,
    /// The addresses of those that could change at the last collection.
    mutable: Vec<usize>,
    /// The array that the objects of the nursery are copied to.
    survivors: Vec<u64>,
}

impl Default for Tenured {
    fn default() -> Self {
        Self { top: 0, most: 0, least: LARGE, mutable: Vec::new(), survivors: Vec::new() }
    }
}

impl Tenured {
    fn clear(&mut self) {
        *self = Self { least: self.least, ..Self::default() };
    }

    /// Whether a collection would find the pointers of an object into the nursery.
    pub fn is_remembered(&self, object: Word, field: Word) -> bool {
        let is_above = |word: Word| word.is_pointer() && word.address() >= self.top;
        is_above(object)
            || !is_above(field)
            || self.mutable.binary_search(&object.address()).is_ok()
    }
}

impl Heap {
    /// Sets the bytes that it may take.
    pub fn confine(&mut self, memory: usize) -> Result<(), Stop> {
        self.memory = memory;
        if self.has_overflowed { Err(StopReason::MemoryLimit.into()) } else { Ok(()) }
    }

    /// Whether it has filled up, or holds more than is safe.
    pub fn is_due(&mut self) -> bool {
        let most = most_words(self.memory);
        self.touched = self.touched.max(self.top());
        if self.spare.1 > most {
            self.spare = Default::default();
        }
        self.top() > self.limit.min(most) || self.touched > most + most / 8
    }

    /// Whether work that cannot stop for a collection has gone too far. If so, the search is over.
    #[inline]
    pub fn overflows(&mut self) -> bool {
        let most = most_words(self.memory);
        self.has_overflowed |= self.top() > most + most / 4 + LEAST_WORDS;
        self.has_overflowed
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.top() * WORD_BYTES
    }

    /// Keeps what `roots` names. `check` is told the bytes in use, and may abandon the heap.
    pub fn collect(
        &mut self,
        roots: impl FnOnce(&mut Collector),
        mut check: impl FnMut(usize) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (memory, most, before) = (self.memory, most_words(self.memory), self.top());
        let check = |copied: usize, held_back: usize| {
            let bytes = (before + copied) * WORD_BYTES + held_back;
            if copied > most - most / 8 || bytes > memory.saturating_add(memory / 8) {
                return Err(StopReason::MemoryLimit.into());
            }
            check(bytes.min(memory))
        };
        let is_minor = self.tenured.top > self.floor
            && self.tenured.top < self.tenured.most
            && before.max(self.touched) <= most / 2;
        let work = if is_minor {
            self.collect_nursery(roots, check)
        } else {
            self.collect_all(roots, check)
        }?;
        self.pinned = self.next;
        let live = self.top();
        // Near the limit every collection is a full one, and those must be rare.
        if live - self.floor >= self.tenured.least
            && live + work < most / 4
            && self.touched < most / 2
        {
            self.tenure();
            let scanning = (WORK_OF_A_MUTABLE * self.tenured.mutable.len()).min(live / 2);
            self.limit = live + NURSERY_WORDS.max(scanning + work);
        } else {
            self.tenured.clear();
            self.limit = room_for(live) + work;
        }
        if live > most - most / 8 { Err(StopReason::MemoryLimit.into()) } else { Ok(()) }
    }

    /// Makes all objects tenured. They have just been copied, so they lie end to end.
    fn tenure(&mut self) {
        let (floor, top) = (self.floor, self.top());
        if self.tenured.top == 0 {
            self.tenured.most = floor + TENURED_GROWTH * (top - floor);
            self.spare = Default::default();
        }
        let mut object = std::mem::replace(&mut self.tenured.top, top).max(floor);
        while object < top {
            let header = Header(self.words[object]);
            if header.is_mutable()
                && !(header.is(Kind::Trail) && self.words[object + SLOT] == NO_SLOT)
            {
                self.tenured.mutable.push(object);
            }
            object += 1 + header.size();
        }
    }

    /// Copies all that is alive to another array. Gives the work of finding the roots.
    fn collect_all(
        &mut self,
        roots: impl FnOnce(&mut Collector),
        check: impl FnMut(usize, usize) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        let most = most_words(self.memory);
        self.tenured.clear();
        let (mut to, mut touched) = std::mem::take(&mut self.spare);
        if to.len() < self.limit.min(most).max(self.top()) + LEAST_WORDS {
            drop(to);
            to = zeroed(reserve_for(self.top()).min(most + most / 4).max(self.top()) + LEAST_WORDS);
            to[..self.floor].copy_from_slice(&self.words[..self.floor]);
            touched = 0;
        }
        let mut collector =
            Collector::new(std::mem::take(&mut self.words), self.floor, to, self.floor);
        roots(&mut collector);
        let Collected { from, to, top, work } = collector.finish(check)?;
        let left_behind = std::mem::replace(&mut self.touched, touched).max(self.top());
        if left_behind <= MOST_SPARE_WORDS.min(most + LEAST_WORDS) {
            self.spare = (from, left_behind.min(most));
        }
        (self.words, self.next) = (to, Word::object(top));
        Ok(work)
    }

    /// Copies what is alive in the nursery out of the heap, and back onto the tenured objects.
    fn collect_nursery(
        &mut self,
        roots: impl FnOnce(&mut Collector),
        check: impl FnMut(usize, usize) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        let (tenured, nursery) = (self.tenured.top, self.top() - self.tenured.top);
        let mut to = std::mem::take(&mut self.tenured.survivors);
        if to.len() < nursery {
            drop(to);
            to = zeroed(4 * nursery);
        }
        let mut collector = Collector::new(std::mem::take(&mut self.words), tenured, to, 0);
        self.tenured.mutable.retain(|object| collector.keep_fields(*object));
        roots(&mut collector);
        let Collected { mut from, to, top, work } = collector.finish(check)?;
        from[tenured..][..top].copy_from_slice(&to[..top]);
        (self.words, self.tenured.survivors, self.next) = (from, to, Word::object(tenured + top));
        Ok(work)
    }

    /// Lets objects become tenured however few there are, to test that.
    pub fn tenure_early(&mut self) {
        self.tenured.least = 0;
    }
}

/// The heap may take half the memory, since a collection may need as much again.
fn most_words(memory: usize) -> usize {
    memory / WORD_BYTES / 2
}

/// The length of a new array for so many words. It has room for several collections
/// more, since the first touch of a page costs more than all its uses.
fn reserve_for(words: usize) -> usize {
    if words < CACHE_WORDS {
        room_for(CACHE_WORDS)
    } else {
        room_for(words).max(MOST_SPARE_WORDS) * 2
    }
}

/// How far a heap with `live` words may fill before it is collected again.
fn room_for(live: usize) -> usize {
    3 * live + (8 * live).clamp(LEAST_WORDS, CACHE_WORDS)
}
