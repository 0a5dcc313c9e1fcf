//! Cheney's copying collector: the rule Elim, for all produced variables at once.
//!
//! Frames and choice points are ordinary objects. The collector knows just two things beyond that: a
//! [settled](Kind::Settled) cell can be left out, and a [trail entry](Kind::Trail) does not keep
//! its cell alive. Otherwise one open choice point would hold on to every list that was consumed since.

use super::layout::to_words;
use super::{Header, Kind, Layout, Word};
use crate::search::Stop;

/// An object of at most so many words is copied in one move.
const SHORT: usize = 8;
/// How many words are scanned between two checks of the limits.
const STRIDE: usize = 1 << 17;
/// Keeping a root costs as much as allocating so many words, for each of its own.
const WORK_OF_A_ROOT: usize = 2;

/// How often the trail is searched for live cells before all its cells count as alive.
const WEAK_ROUNDS: usize = 3;

/// The slot of a trail entry whose cell is gone. It swaps zero for zero.
pub(super) const NO_SLOT: u64 = Word::NULL.marked(1).0;

/// A collection in progress.
pub(in crate::machine) struct Collector {
    from: Vec<u64>,
    to: Vec<u64>,
    /// The first free word of `to`, and how far all its words will be moved up in the end.
    top: usize,
    shift: usize,
    /// The objects below this stay where they are.
    floor: usize,
    /// The copies of trail entries, with their slots and words, which are not copied yet.
    entries: Vec<(usize, Word, Word)>,
    /// What finding the roots has cost, in words.
    work: usize,
}

/// What a collection leaves.
pub(super) struct Collected {
    pub from: Vec<u64>,
    pub to: Vec<u64>,
    /// The first free word of `to`.
    pub top: usize,
    pub work: usize,
}

impl Collector {
    /// A collection of the objects from `floor` up. Their copies go into `to` from `first` on, and
    /// get the addresses from `floor` on.
    pub(super) fn new(from: Vec<u64>, floor: usize, to: Vec<u64>, first: usize) -> Self {
        Self { from, to, top: first, shift: floor - first, floor, entries: Vec::new(), work: 0 }
    }

    /// Takes the fields of a [mutable](Header::is_mutable) object that stays where it is for roots.
    /// Tells whether it can still change.
    #[inline(always)]
    pub(super) fn keep_fields(&mut self, object: usize) -> bool {
        let lowest = Word::object(self.floor).0;
        let moves = |bits: &u64| *bits >= lowest && Word(*bits).is_pointer();
        // Each change shows in the first three fields. Few objects have one.
        let [header, fields @ ..] =
            self.from[object..].first_chunk::<4>().copied().unwrap_or_default();
        if fields.iter().any(moves) {
            self.forward_fields(object);
        }
        !Header(header).is(Kind::Settled)
    }

    #[inline(never)]
    fn forward_fields(&mut self, object: usize) {
        for at in object + 1..=object + Header(self.from[object]).size() {
            self.from[at] = self.forward(Word(self.from[at])).0;
        }
    }

    /// Copies all that the roots lead to. `check` is told the words copied and the other bytes in use.
    pub(super) fn finish(
        mut self,
        mut check: impl FnMut(usize, usize) -> Result<(), Stop>,
    ) -> Result<Collected, Stop> {
        let mut scanned = self.floor - self.shift;
        for round in 0.. {
            while scanned < self.top {
                scanned = self.scan(scanned);
                check(self.top, size_of_val(self.entries.as_slice()))?;
            }
            self.revive_entries(round >= WEAK_ROUNDS);
            if scanned == self.top {
                break;
            }
        }
        Ok(Collected { from: self.from, to: self.to, top: self.top, work: self.work })
    }

    /// Copies what a root points to, and updates the root.
    pub fn keep<T: Layout>(&mut self, root: &mut T) {
        self.work += WORK_OF_A_ROOT * T::WORDS;
        let mut words = to_words(*root);
        for bits in &mut words[..T::WORDS] {
            *bits = self.forward(Word(*bits)).0;
        }
        *root = T::load(&words[..T::WORDS]);
    }

    /// Counts the cost of finding roots, in words, so that costly collections come less often.
    pub fn count_work(&mut self, words: usize) {
        self.work += words;
    }

    #[inline(always)]
    fn forward(&mut self, mut word: Word) -> Word {
        loop {
            let address = word.address();
            if !word.is_pointer() || address < self.floor {
                return word;
            }
            let first = Word(self.from[address]);
            if !first.is_integer() {
                return word.moved_to(first.address());
            }
            let header = Header(first.0);
            if header.is(Kind::Settled) && word.is_cell() {
                // F must stay in its cell: the machine takes any other word for a value.
                let value = Word(self.from[address + 1]);
                if !value.is_failure() {
                    word = value;
                    continue;
                }
            }
            let (copy, length) = (self.top, 1 + header.size());
            // Most objects are short, and a copy of fixed length needs no call.
            match (self.from[address..].first_chunk::<SHORT>(), self.to[copy..].first_chunk_mut()) {
                (Some(source), Some(target)) if length <= SHORT => *target = *source,
                _ => self.to[copy..][..length].copy_from_slice(&self.from[address..][..length]),
            }
            self.top += length;
            if header.is(Kind::Trail) {
                self.hold_back(copy);
            }
            self.from[address] = Word::object(copy + self.shift).0;
            return word.moved_to(copy + self.shift);
        }
    }

    /// Makes a trail entry change nothing, until its cell turns out to be alive.
    fn hold_back(&mut self, entry: usize) {
        self.entries.push((entry, Word(self.to[entry + 2]), Word(self.to[entry + 3])));
        (self.to[entry + 2], self.to[entry + 3]) = (NO_SLOT, 0);
    }

    /// Completes the entries whose cells are alive, or all of them. They have been scanned already.
    /// Their words may lead to more cells.
    fn revive_entries(&mut self, all: bool) {
        for held @ (entry, slot, word) in std::mem::take(&mut self.entries) {
            if all || slot.address() < self.floor || !Word(self.from[slot.address()]).is_integer() {
                self.to[entry + 2] = self.forward(slot).0;
                self.to[entry + 3] = self.forward(word).0;
            } else {
                self.entries.push(held);
            }
        }
    }

    /// Forwards the words from `scanned` on, for one stride. Gives where it stopped.
    fn scan(&mut self, mut scanned: usize) -> usize {
        let end = scanned + STRIDE;
        while scanned < self.top.min(end) {
            let word = Word(self.to[scanned]);
            if word.is_pointer() {
                self.to[scanned] = self.forward(word).0;
            }
            scanned += 1;
        }
        scanned
    }
}
