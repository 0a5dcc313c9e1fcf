//! Cheney's copying collector: the rule Elim, for all produced variables at once.
//!
//! Trail entries and choices are ordinary objects, so the collector knows nothing of search. It
//! leaves out a cell only if it is [settled](Kind::Settled).

use super::heap::LEAST_WORDS;
use super::{Header, Heap, Kind, Word};
use crate::search::{Stop, StopReason};

const WORD_BYTES: usize = size_of::<Word>();
/// A small heap gets up to this much extra room, which still fits a processor's cache.
const CACHE_WORDS: usize = 1 << 19;
/// A larger array goes back to the system after a collection.
const MOST_SPARE_WORDS: usize = 1 << 24;
/// How many words are scanned between two looks at the clock.
const STRIDE: usize = 1 << 20;

/// A collection in progress.
pub(in crate::machine) struct Collector {
    from: Vec<u64>,
    to: Vec<u64>,
    top: usize,
    floor: usize,
}

impl Collector {
    /// Copies what a root points to, and updates the root.
    pub fn keep(&mut self, root: &mut Word) {
        *root = self.forward(*root);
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
            match (self.from[address..].first_chunk::<4>(), self.to[copy..].first_chunk_mut()) {
                (Some(source), Some(target)) if length <= 4 => *target = *source,
                _ => self.to[copy..][..length].copy_from_slice(&self.from[address..][..length]),
            }
            self.top += length;
            self.from[address] = Word::object(copy).0;
            return word.moved_to(copy);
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

impl Heap {
    /// Whether the heap has filled up, or is about to outgrow `memory` bytes.
    pub fn is_due(&self, memory: usize) -> bool {
        self.top > self.limit.min(most_words(memory))
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.top * WORD_BYTES
    }

    /// Keeps what `roots` names. `check` is told the bytes in use, and may abandon the heap.
    pub fn collect(
        &mut self,
        memory: usize,
        roots: impl FnOnce(&mut Collector),
        mut check: impl FnMut(usize) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let most = most_words(memory);
        let mut to = std::mem::take(&mut self.spare);
        if to.len() < self.top.max(self.limit) + LEAST_WORDS {
            drop(to);
            to = vec![0; room_for(self.top).min(most).max(self.top) + LEAST_WORDS];
            to[..self.floor].copy_from_slice(&self.words[..self.floor]);
        }
        let from = std::mem::take(&mut self.words);
        let mut collector = Collector { from, to, top: self.floor, floor: self.floor };
        roots(&mut collector);
        let mut scanned = self.floor;
        while scanned < collector.top {
            scanned = collector.scan(scanned);
            check(((self.top + collector.top) * WORD_BYTES).min(memory))?;
        }
        if self.top <= MOST_SPARE_WORDS {
            self.spare = collector.from;
        }
        (self.words, self.top) = (collector.to, collector.top);
        self.limit = room_for(self.top);
        if self.top > most - most / 8 {
            return Err(StopReason::MemoryLimit.into());
        }
        Ok(())
    }
}

/// The heap may take half the memory, since a collection may need as much again.
fn most_words(memory: usize) -> usize {
    memory / WORD_BYTES / 2
}

/// How far a heap with `live` words may fill before it is collected again.
fn room_for(live: usize) -> usize {
    3 * live + (8 * live).clamp(LEAST_WORDS, CACHE_WORDS)
}
