//! The trail, which makes the cells of each test persistent.
//!
//! The entries of a test form a tree, and each entry is a *version* of its cells. An entry holds
//! the word that is not in the cell at the moment, so swapping the two both undoes and redoes it.
//! Every test has a trail of its own: backtracking in one never touches the cells of another.

use super::State;
use crate::machine::memory::{Header, Kind, Word};

/// The header and the words of the entry that follows `previous`, whose header is given too.
///
/// The payload is the length of the trail. The word at address 0 is zero, so the empty trail needs
/// no special case.
#[inline(always)]
pub(super) fn entry(
    previous: Word,
    header: Header,
    cell: Word,
    offset: usize,
    old: Word,
) -> (Header, [Word; 3]) {
    let place = Word::object(cell.address()).marked(offset as u64);
    (Header::new(Kind::Trail, 3, header.payload().wrapping_add(1)), [previous, place, old])
}

impl State {
    /// Changes a word of a cell so that backtracking takes it back.
    #[inline]
    pub(super) fn write_trailed(&mut self, cell: Word, offset: usize, word: Word) {
        let (previous, old) = (self.branch.version, self.heap.get(cell, offset));
        let (header, words) = entry(previous, self.heap.header(previous), cell, offset, old);
        self.branch.version = Word::object(self.heap.place(header, words, []));
        self.heap.set(cell, offset, word);
    }

    /// Takes the running test back to a version that its branch has passed through.
    #[inline(always)]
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
    #[inline(always)]
    fn swap(&mut self, entry: Word) -> Word {
        let [previous, place, _] = self.heap.read(entry);
        self.heap.swap((entry, 3), (place, place.marks() as usize));
        previous
    }

    fn length(&self, version: Word) -> u32 {
        self.heap.header(version).payload()
    }
}
