//! Frames: the links of a continuation.
//!
//! A frame does not change once anything else has run, so a choice point captures a continuation
//! by one pointer. Two marks on that pointer say what lies further down, so that nothing has to
//! look.

use super::{Cell, Header, Heap, Kind, Layout, Reg, Registers, WIDTH, Word, layout};

pub(super) const PARENT: usize = 1;
pub(super) const CELL: usize = 2;
pub(super) const SAVED: usize = 3;

layout! {
    /// A continuation, by its newest frame.
    #[derive(Debug, PartialEq, Eq)]
    pub(in crate::machine) struct Frame(pub(super) Word);
}

impl Frame {
    pub const NONE: Self = Self(Word::NULL);

    /// A mark: some frame takes F as a result.
    pub const CATCHES: u64 = 0b01;
    /// A mark: some frame is an `&`, whose other side could run meanwhile.
    pub const CONJOINED: u64 = 0b10;

    /// The header of a frame for a return point that saves so many words.
    pub const fn header(point: u32, saved: usize) -> Header {
        Header::new(Kind::Frame, SAVED - 1 + saved, point)
    }

    /// Pushes a frame that saves a structure, and updates `cell` with the value that it is returned.
    #[inline(always)]
    pub fn push(self, heap: &mut Heap, point: u32, cell: Cell, state: impl Layout) -> Self {
        self.inherit(heap.put(Kind::Frame, point, ((self, cell), state)))
    }

    /// Pushes a frame that saves any number of words.
    pub fn push_words(
        self,
        heap: &mut Heap,
        header: Header,
        saved: impl Iterator<Item = Word>,
    ) -> Self {
        self.inherit(heap.build(header, [self.0, Word::NULL].into_iter().chain(saved)))
    }

    #[inline(always)]
    pub fn try_push<const N: usize>(
        self,
        heap: &mut Heap,
        header: Header,
        cell: Cell,
        saved: [Word; N],
    ) -> Option<Self> {
        heap.try_place(header, [self.0, cell.0], saved).map(|frame| self.inherit(frame))
    }

    /// Pushes a copy of another frame, without its cell.
    pub fn push_copy(self, heap: &mut Heap, original: Self) -> Self {
        let copy = Word::object(heap.duplicate(original.0).address());
        heap.set(copy, PARENT, self.0);
        heap.set(copy, CELL, Word::NULL);
        self.inherit(copy)
    }

    #[inline(always)]
    fn inherit(self, frame: Word) -> Self {
        Self(frame.marked(self.marks()))
    }

    /// Gives the frame that was just pushed a cell to update.
    #[inline(always)]
    pub fn set_cell(self, heap: &mut Heap, cell: Cell) {
        debug_assert_eq!(self.cell(heap), Cell::NONE);
        heap.set(self.0, CELL, cell.0);
    }

    #[inline(always)]
    pub fn marks(self) -> u64 {
        self.0.marks()
    }

    #[inline(always)]
    pub fn with_marks(self, marks: u64) -> Self {
        Self(Word::object(self.0.address()).marked(marks))
    }

    #[inline(always)]
    pub fn point(self, heap: &Heap) -> u32 {
        heap.header(self.0).payload()
    }

    #[inline(always)]
    pub fn parent(self, heap: &Heap) -> Self {
        Self(heap.get(self.0, PARENT))
    }

    #[inline(always)]
    pub fn cell(self, heap: &Heap) -> Cell {
        Cell(heap.get(self.0, CELL))
    }

    /// The structure that [`Self::push`] saved.
    #[inline(always)]
    pub fn state<T: Layout>(self, heap: &Heap) -> T {
        heap.read(self.0, SAVED)
    }

    /// Its parent, its cell and the first `N` words that it saved.
    #[inline(always)]
    pub fn try_open<const N: usize>(self, heap: &Heap) -> Option<(Self, Cell, [Word; N])> {
        let words = heap.words.get(self.0.address()..self.0.address() + SAVED + N)?;
        let saved = std::array::from_fn(|index| Word(words[SAVED + index]));
        Some((Self(Word(words[PARENT])), Cell(Word(words[CELL])), saved))
    }

    /// Loads what it saved into these registers.
    pub fn restore(self, heap: &Heap, registers: &mut Registers, saved: &[Reg]) {
        registers.assign(saved, heap.fields(self.0).skip(SAVED - 1));
    }

    /// The same, where it saved no more than [`WIDTH`] words.
    #[inline(always)]
    pub fn restore_few(self, heap: &Heap, registers: &mut Registers, padded: &[Reg; WIDTH]) {
        registers.scatter(padded, heap.window(self.0, SAVED));
    }
}
