//! The first word of each object. It looks like an integer, so the collector passes over it.

use super::Word;
use crate::value::data::ConId;

/// What an object is. The words after the header are given in brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Kind {
    /// A constructor, or a type as a value: \[arguments\].
    Con,
    /// A partial application of the function in the payload: \[arguments\].
    Partial,
    /// An integer that needs more than a word, with its sign in the payload: \[halves of limbs\].
    Big,
    /// A [frame](super::Frame) for the return point in the payload: \[parent, cell, registers\].
    Frame,
    /// A [choice point](super::ChoicePoint) for the point in the payload: \[backup, registers\].
    Choice,
    /// An entry of a [trail](super::Trail): \[previous, slot, word\].
    Trail,
    /// Any other structure of the machine, as its [layout](super::Layout) says.
    Record,
    /// The snapshot of a test that is off the stack. It is laid out like a record.
    Snapshot,
    /// A produced variable whose code starts at the payload: \[state, one or more arguments\].
    Thunk,
    /// A produced variable under evaluation: \[state\].
    BlackHole,
    /// A cell whose value no backtracking can take back: \[value\].
    Settled,
    /// A [free variable](super::Variable): \[state, disequalities, attribute, type, age\].
    Variable,
    /// What a non-linear match binds a pattern variable to: \[a fixed state, argument, token\].
    Alias,
    /// A [space](super::Space): \[version, doubt\].
    Space,
}

pub(super) const KIND_MASK: u64 = 0b1111 << 1;
pub(super) const SIZE_SHIFT: u32 = 7;
pub(super) const SIZE_BITS: u32 = 18;
pub(super) const DEPTH_SHIFT: u32 = SIZE_SHIFT + SIZE_BITS;
const DEPTH_MASK: u32 = (1 << 17) - 1;
pub(super) const CONSTRUCTOR_SHIFT: u32 = 42;
pub(super) const NOTE_MASK: u64 = (1 << 7) - 1;

/// An object's kind, size and payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machine) struct Header(pub(super) u64);

impl Header {
    pub(super) const BLACK_HOLE: Self = Self::new(Kind::BlackHole, 1, 0);
    pub(super) const SETTLED: Self = Self::new(Kind::Settled, 1, 0);

    /// On a constructor: no cell and no function is below it.
    pub const GROUND: u64 = 1 << 5;
    /// On a thunk: its code makes no choice, so it may be shared across backtracking.
    pub const DETERMINISTIC: u64 = 1 << 5;
    /// On a free variable: something has waited for it.
    pub(super) const AWAITED: u64 = 1 << 5;
    /// On a free variable: some disequality has mentioned it on this branch.
    pub(super) const CONSTRAINED: u64 = 1 << 6;

    /// The header of an object with `size` more words.
    #[inline]
    pub const fn new(kind: Kind, size: usize, payload: u32) -> Self {
        Self((payload as u64) << 32 | (size as u64) << SIZE_SHIFT | (kind as u64) << 1 | 1)
    }

    #[inline]
    pub const fn con(constructor: ConId, arity: usize) -> Self {
        Self(Self::new(Kind::Con, arity, 0).0 | (constructor.0 as u64) << CONSTRUCTOR_SHIFT)
    }

    #[inline]
    pub(super) fn word(self) -> Word {
        Word(self.0)
    }

    #[inline]
    pub fn is(self, kind: Kind) -> bool {
        self.0 & KIND_MASK == (kind as u64) << 1
    }

    /// Whether a word of its object may be overwritten with a pointer.
    #[inline]
    pub(super) fn is_mutable(self) -> bool {
        let kinds = [Kind::Thunk, Kind::BlackHole, Kind::Variable, Kind::Trail, Kind::Space];
        let set = kinds.into_iter().fold(0, |set, kind| set | 1 << kind as u64);
        set >> ((self.0 & KIND_MASK) >> 1) & 1 == 1
    }

    /// That of a value, without the flags that say where and how it was built.
    pub fn plain(self) -> Self {
        if self.is(Kind::Con) { Self::con(self.constructor(), self.size()) } else { self }
    }

    pub(super) fn with_kind(self, kind: Kind) -> Self {
        Self(self.0 & !KIND_MASK | (kind as u64) << 1)
    }

    #[inline]
    pub fn size(self) -> usize {
        (self.0 >> SIZE_SHIFT) as usize & ((1 << SIZE_BITS) - 1)
    }

    #[inline]
    pub fn payload(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn constructor(self) -> ConId {
        ConId((self.0 >> CONSTRUCTOR_SHIFT) as u32)
    }

    /// The kind and the constructor, to be compared in one go.
    #[inline]
    pub(super) fn symbol(self) -> u64 {
        self.0 & (!0 << CONSTRUCTOR_SHIFT | KIND_MASK)
    }

    #[inline]
    pub fn has(self, flags: u64) -> bool {
        self.0 & flags != 0
    }

    #[inline]
    pub fn with(self, flags: u64) -> Self {
        Self(self.0 | flags)
    }

    /// Whether it is that of a thunk with at most `size` words that was never evaluated. The
    /// rotation moves any other kind, flag or note above the size, so one comparison tells.
    #[inline]
    pub(super) fn is_fresh_thunk(self, size: usize) -> bool {
        let plain = Self::new(Kind::Thunk, 0, 0).with(Self::DETERMINISTIC);
        let excess = (self.with(Self::DETERMINISTIC).0 as u32).wrapping_sub(plain.0 as u32);
        excess.rotate_right(SIZE_SHIFT) as usize <= size
    }

    /// Seven bits in which a thunk counts its evaluations. A constructor has its depth there.
    #[inline]
    pub(super) fn note(self) -> u64 {
        self.0 >> DEPTH_SHIFT & NOTE_MASK
    }

    #[inline]
    pub(super) fn with_note(self, note: u64) -> Self {
        Self(self.0 & !(NOTE_MASK << DEPTH_SHIFT) | note << DEPTH_SHIFT)
    }

    pub(super) fn without(self, flags: u64) -> Self {
        Self(self.0 & !flags)
    }

    #[inline]
    pub fn is_ground(self) -> bool {
        self.is(Kind::Con) && self.has(Self::GROUND)
    }

    /// The flags by which a constructor records the depth of the test that builds it.
    #[inline]
    pub fn built_at(depth: u32) -> u64 {
        u64::from(depth.min(DEPTH_MASK)) << DEPTH_SHIFT
    }

    /// Whether a constructor is known to be built outside all tests deeper than `depth`.
    pub(super) fn is_built_within(self, depth: u32) -> bool {
        let recorded = (self.0 >> DEPTH_SHIFT) as u32 & DEPTH_MASK;
        recorded <= depth && recorded < DEPTH_MASK
    }

    /// A constructor's header, as if it were built at `depth`.
    pub(super) fn rebuilt_at(self, depth: u32) -> Self {
        Self(self.0 & !Self::built_at(DEPTH_MASK) | Self::built_at(depth))
    }
}
