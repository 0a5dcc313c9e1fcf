//! The trail, which makes the cells of each test persistent.
//!
//! The entries of a test form a tree, and each entry is a *version* of its cells. An entry holds the
//! word that is not in the cell at the moment, so swapping the two both undoes and redoes it. Every
//! test has a trail of its own: backtracking in one never touches the cells of another.

use super::State;
use crate::machine::memory::{Kind, Word};

const OTHER: usize = 3;

impl State {
    /// Changes a word of a cell so that backtracking takes it back.
    #[inline]
    pub(super) fn write_trailed(&mut self, cell: Word, offset: usize, word: Word) {
        let previous = self.branch.version;
        let place = Word::object(cell.address()).marked(offset as u64);
        let entry = [previous, place, self.heap.get(cell, offset)];
        let length = self.length(previous).wrapping_add(1);
        self.branch.version = Word::object(self.heap.put(Kind::Record, length, entry));
        self.heap.set(cell, offset, word);
    }

    /// Takes the running test back to a version that its branch has passed through.
    #[inline]
    pub(super) fn undo(&mut self, target: Word) {
        while self.branch.version != target {
            self.branch.version = self.swap(self.branch.version);
        }
    }

    /// Takes the cells of a test from one version to any other.
    pub(super) fn travel(&mut self, mut from: Word, mut to: Word) {
        let mut ahead = Vec::new();
        while from != to {
            if self.length(from) >= self.length(to) {
                from = self.swap(from);
            } else {
                ahead.push(to);
                to = self.heap.get(to, 1);
            }
        }
        for entry in ahead.into_iter().rev() {
            self.swap(entry);
        }
    }

    /// Gives the entry before.
    #[inline]
    fn swap(&mut self, entry: Word) -> Word {
        let [previous, place, other] = self.heap.read(entry);
        let offset = place.marks() as usize;
        self.heap.set(entry, OTHER, self.heap.get(place, offset));
        self.heap.set(place, offset, other);
        previous
    }

    /// The word at address 0 is zero, so the empty trail needs no special case.
    #[inline]
    fn length(&self, version: Word) -> u32 {
        self.heap.header(version).payload()
    }
}
