//! The trail, which makes the cells of a test persistent.
//!
//! Every test has a trail of its own: backtracking in one never touches the cells of another. The
//! entries form a tree, and each entry names a *version* of the test's cells. It keeps this true:
//!
//! - An entry holds the word that is not in its slot at the moment, so swapping the two both undoes
//!   and redoes it. The entries from the present version back to the root are done, and all others
//!   undone.
//! - An entry's payload is its distance from the root.
//! - Each change to a cell that is not young has an entry.

use super::cell::{ATTRIBUTE, DISEQUALITIES, STATE};
use super::{Cell, Header, Heap, Kind, Pinned, Stamp, Thunk, Variable, Word, layout};

pub(super) const PREVIOUS: usize = 1;
/// A pointer whose marks are the offset within its object.
pub(super) const SLOT: usize = 2;
pub(super) const OTHER_WORD: usize = 3;

layout! {
    /// A version of the cells of one test.
    #[derive(Debug, PartialEq, Eq)]
    pub(in crate::machine) struct Trail(pub(super) Word);
}

impl Trail {
    /// The word at address 0 is zero, so the empty trail has a length like any other.
    pub const EMPTY: Self = Self(Word::NULL);

    /// Gives a cell its value.
    #[inline(always)]
    pub fn update(&mut self, heap: &mut Heap, now: Stamp, cell: Cell, value: Word) {
        if cell.stamp(heap) == now {
            heap.set_header(cell.0, Header::SETTLED);
            heap.set(cell.0, STATE, value);
        } else {
            self.write(heap, cell.0, STATE, value);
        }
    }

    /// The same, if the heap need not grow for it.
    #[inline(always)]
    pub fn try_update(
        &mut self,
        heap: &mut Heap,
        now: Stamp,
        cell: Cell,
        value: Word,
    ) -> Option<()> {
        let (_, [state]) = heap.open(cell.0)?;
        if state == now.0 {
            heap.set_header(cell.0, Header::SETTLED);
        } else {
            let (previous, []) = heap.open(self.0)?;
            let header = Header::new(Kind::Trail, 3, previous.payload().wrapping_add(1));
            self.0 = heap.try_place(header, [self.0, slot(cell.0, STATE), state], [])?;
        }
        heap.set(cell.0, STATE, value);
        Some(())
    }

    /// Marks an old thunk as under evaluation. It keeps its arguments for other branches.
    pub fn black_hole(&mut self, heap: &mut Heap, thunk: Thunk) {
        let header = heap.header(thunk.0).with_kind(Kind::BlackHole);
        self.write(heap, thunk.0, 0, header.word());
    }

    #[inline]
    pub fn set_disequalities(&mut self, heap: &mut Heap, now: Stamp, of: Variable, all: Word) {
        self.write_variable(heap, now, of, DISEQUALITIES, all);
    }

    #[inline]
    pub fn set_attribute(&mut self, heap: &mut Heap, now: Stamp, of: Variable, record: Word) {
        self.write_variable(heap, now, of, ATTRIBUTE, record);
    }

    pub fn mark_constrained(&mut self, heap: &mut Heap, now: Stamp, variable: Variable) {
        let header = heap.header(variable.0).with(Header::CONSTRAINED);
        self.write_variable(heap, now, variable, 0, header.word());
    }

    pub fn set_doubt(&mut self, heap: &mut Heap, space: Space, doubt: Word) {
        self.write(heap, space.0, Space::DOUBT, doubt);
    }

    #[inline(always)]
    fn write_variable(&mut self, heap: &mut Heap, now: Stamp, of: Variable, at: usize, word: Word) {
        if of.cell().stamp(heap) == now {
            heap.set(of.0, at, word);
        } else {
            self.write(heap, of.0, at, word);
        }
    }

    #[inline]
    fn write(&mut self, heap: &mut Heap, object: Word, offset: usize, word: Word) {
        let entry = (*self, (slot(object, offset), heap.get(object, offset)));
        self.0 = heap.put(Kind::Trail, self.length(heap).wrapping_add(1), entry);
        heap.set(object, offset, word);
    }

    /// Takes the cells back to a version that they have passed through.
    #[inline(always)]
    pub fn undo(&mut self, heap: &mut Heap, target: Self) {
        while *self != target {
            *self = self.swap(heap);
        }
    }

    /// Takes the cells to any other version. Gives the number of changes.
    pub fn travel(&mut self, heap: &mut Heap, target: Self) -> usize {
        let (mut from, mut to, mut ahead, mut undone) = (*self, target, Vec::new(), 0);
        while from != to {
            if from.length(heap) >= to.length(heap) {
                from = from.swap(heap);
                undone += 1;
            } else {
                ahead.push(to);
                to = to.previous(heap);
            }
        }
        for entry in ahead.iter().rev() {
            entry.swap(heap);
        }
        *self = target;
        undone + ahead.len()
    }

    /// Whether it is a version, or one that has passed through it.
    pub fn follows(mut self, heap: &Heap, earlier: Self) -> bool {
        while self.length(heap) > earlier.length(heap) {
            self = self.previous(heap);
        }
        self == earlier
    }

    /// Gives the entry before.
    #[inline(always)]
    fn swap(self, heap: &mut Heap) -> Self {
        let [previous, slot, _] = heap.window(self.0, PREVIOUS);
        heap.words.swap(self.0.address() + OTHER_WORD, slot.address() + slot.marks() as usize);
        Self(previous)
    }

    pub(super) fn previous(self, heap: &Heap) -> Self {
        Self(heap.get(self.0, PREVIOUS))
    }

    #[inline(always)]
    pub(super) fn length(self, heap: &Heap) -> u32 {
        heap.header(self.0).payload()
    }
}

#[inline(always)]
fn slot(object: Word, offset: usize) -> Word {
    debug_assert!(offset < 4);
    Word::object(object.address()).marked(offset as u64)
}

layout! {
    /// What all snapshots of one test share: the version that its cells are in while it is off the
    /// stack. It also holds the test's doubt, which changes like a cell.
    pub(in crate::machine) struct Space(Word);
}

impl Space {
    const VERSION: usize = 1;
    const DOUBT: usize = 2;

    pub fn new(heap: &mut Heap) -> Self {
        Self(heap.put(Kind::Space, 0, (Trail::EMPTY, Word::NULL)))
    }

    #[inline]
    pub fn doubt(self, heap: &Heap) -> Word {
        heap.get(self.0, Self::DOUBT)
    }

    pub fn version(self, heap: &Heap) -> Trail {
        heap.read(self.0, Self::VERSION)
    }

    /// Records the version in which the test leaves the stack.
    #[inline]
    pub fn leave_at(self, heap: &mut Heap, version: Pinned<Trail>) {
        heap.set(self.0, Self::VERSION, version.get().0);
    }
}
