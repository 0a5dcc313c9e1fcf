//! Tagged words. Every word of the heap and of a register says by itself whether it is a pointer.
//!
//! | Low bits | Holds |
//! | --- | --- |
//! | `1` | an integer of 63 bits |
//! | `000` | the address of an immutable object, and two marks |
//! | `010` | the address of a cell: a produced or a free variable |
//! | `0100` | a constructor without arguments |
//! | `1100` | a character |
//! | `0110` | a [stamp](super::Stamp) |
//! | `1110` | F, with the depth of the test where it arose |

use crate::value::data::ConId;

pub(super) const CELL: u64 = 0b010;
pub(super) const CONSTANT: u64 = 0b0100;
pub(super) const CHARACTER: u64 = 0b1100;
pub(super) const STAMP: u64 = 0b0110;
pub(super) const FAILURE: u64 = 0b1110;

pub(super) const ADDRESS_SHIFT: u32 = 5;
pub(super) const MARK_SHIFT: u32 = 3;
pub(super) const DEPTH_BITS: u32 = 26;

/// One tagged word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(in crate::machine) struct Word(pub(super) u64);

impl Word {
    /// No object. It also ends the machine's own lists.
    pub const NULL: Self = Self(0);
    pub const FALSE: Self = Self::constant(ConId::FALSE);
    pub const TRUE: Self = Self::constant(ConId::TRUE);
    /// The state of an alias, in the place where other cells have a stamp.
    pub(super) const ALIAS: Self = Self(!0b1111 | STAMP);

    /// A small integer, if it fits.
    #[inline]
    pub fn integer(value: i64) -> Option<Self> {
        value.checked_mul(2).map(|doubled| Self(doubled as u64 | 1))
    }

    /// A counter or an index that the machine keeps among its other words.
    #[inline]
    pub const fn number(value: u64) -> Self {
        Self(value << 1 | 1)
    }

    #[inline]
    pub const fn constant(constructor: ConId) -> Self {
        Self((constructor.0 as u64) << 4 | CONSTANT)
    }

    #[inline]
    pub fn truth(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub fn character(value: char) -> Self {
        Self(u64::from(value) << 4 | CHARACTER)
    }

    #[inline]
    pub(super) fn object(address: usize) -> Self {
        Self((address as u64) << ADDRESS_SHIFT)
    }

    #[inline]
    pub(super) fn cell(address: usize) -> Self {
        Self((address as u64) << ADDRESS_SHIFT | CELL)
    }

    #[inline]
    pub fn failure(depth: u32) -> Self {
        Self(u64::from(depth) << 4 | FAILURE)
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self == Self::NULL
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn is_pointer(self) -> bool {
        self.0 & 0b101 == 0
    }

    #[inline]
    pub fn is_object(self) -> bool {
        self.0 & 0b111 == 0
    }

    #[inline]
    pub fn is_cell(self) -> bool {
        self.0 & 0b111 == CELL
    }

    /// An integer, a character or a constant: equal values of this sort are equal words.
    #[inline]
    pub fn is_atom(self) -> bool {
        self.is_integer() || self.0 & 0b111 == 0b100
    }

    /// An atom or an object: a head normal form other than a variable.
    #[inline]
    pub fn is_value(self) -> bool {
        self.0 & 0b11 != 0b10
    }

    #[inline]
    pub(super) fn is_stamp(self) -> bool {
        self.0 & 0b1111 == STAMP
    }

    #[inline]
    pub fn is_failure(self) -> bool {
        self.0 & 0b1111 == FAILURE
    }

    #[inline]
    pub fn as_integer(self) -> i64 {
        self.0 as i64 >> 1
    }

    /// Atoms of one type are ordered as their words are.
    #[inline]
    pub fn cmp_atoms(self, other: Self) -> std::cmp::Ordering {
        (self.0 as i64).cmp(&(other.0 as i64))
    }

    #[inline]
    pub fn as_number(self) -> u64 {
        self.0 >> 1
    }

    #[inline]
    pub fn as_constant(self) -> Option<ConId> {
        (self.0 & 0b1111 == CONSTANT).then_some(ConId((self.0 >> 4) as u32))
    }

    pub fn as_character(self) -> Option<char> {
        char::from_u32((self.0 >> 4) as u32).filter(|_| self.0 & 0b1111 == CHARACTER)
    }

    #[inline]
    pub(super) fn address(self) -> usize {
        (self.0 >> ADDRESS_SHIFT) as usize
    }

    /// The pointer to an object, as one to a cell.
    #[inline]
    pub(super) fn as_cell(self) -> Self {
        Self(self.0 | CELL)
    }

    #[inline]
    pub(super) fn advanced(self, words: usize) -> Self {
        Self(self.0 + Self::object(words).0)
    }

    /// The same sort of pointer, with the same marks, to another address.
    #[inline]
    pub(super) fn moved_to(self, address: usize) -> Self {
        Self(self.0 & ((1 << ADDRESS_SHIFT) - 1) | (address as u64) << ADDRESS_SHIFT)
    }

    /// An atom as a number of so many bits, if it fits.
    #[inline]
    pub fn packed(self, bits: u32) -> Option<u32> {
        (self.0 >> bits == 0).then_some(self.0 as u32)
    }

    #[inline]
    pub fn unpacked(atom: u32) -> Self {
        Self(u64::from(atom))
    }

    /// Two bits of a pointer that its holder may use.
    #[inline]
    pub(super) fn marks(self) -> u64 {
        self.0 >> MARK_SHIFT & 0b11
    }

    /// Adds marks to a pointer.
    #[inline]
    pub(super) const fn marked(self, marks: u64) -> Self {
        Self(self.0 | marks << MARK_SHIFT)
    }

    /// The depth of a stamp or a failure.
    #[inline]
    pub fn depth(self) -> u32 {
        (self.0 >> 4) as u32 & ((1 << DEPTH_BITS) - 1)
    }

    /// A stamp or a failure, one test further out.
    pub(super) fn shallower(self) -> Self {
        Self(self.0 - (1 << 4))
    }
}
