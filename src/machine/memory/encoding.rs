//! The words and objects of this folder as numbers, for the code that the native tier writes.

use std::mem::offset_of;

use super::{Header, Heap, Kind, Registers, Word, header, stamp, timeless, word as bits};

pub const HEAP_TOP: usize = offset_of!(Heap, next);
pub const HEAP_PINNED: usize = offset_of!(Heap, pinned);

/// The tags and fields of a [`Word`].
pub mod word {
    use super::{bits, stamp};

    pub const INTEGER: u64 = 1;
    pub const CELL: u64 = bits::CELL;
    pub const CONSTANT: u64 = bits::CONSTANT;
    pub const CHARACTER: u64 = bits::CHARACTER;
    pub const TAG_BITS: u32 = 4;
    /// None of these is set in a pointer to an object.
    pub const NOT_OBJECT: u64 = 0b111;
    /// None of these is set in any pointer.
    pub const NOT_POINTER: u64 = 0b101;
    /// A cell, a stamp and F have the same bits here, and a value has others.
    pub const VALUE_MASK: u64 = 0b11;
    /// It tells a stamp from a cell.
    pub const NOT_CELL: u64 = bits::STAMP ^ bits::CELL;
    /// It tells F from a stamp.
    pub const FAILED: u64 = bits::FAILURE ^ bits::STAMP;

    pub const ADDRESS_SHIFT: u32 = bits::ADDRESS_SHIFT;
    pub const MARK_SHIFT: u32 = bits::MARK_SHIFT;
    pub const MARKS: u64 = 0b11 << MARK_SHIFT;

    pub const DEPTH: u64 = ((1 << bits::DEPTH_BITS) - 1) << TAG_BITS;
    pub const TIME_SHIFT: u32 = stamp::TIME_SHIFT;
}

/// The fields of a [`Header`].
pub mod head {
    use super::{Header, Kind, header, timeless};

    pub const KIND: u64 = header::KIND_MASK;
    pub const SIZE_SHIFT: u32 = header::SIZE_SHIFT;
    pub const SIZE: u64 = (1 << header::SIZE_BITS) - 1;
    pub const PAYLOAD_SHIFT: u32 = 32;
    pub const CONSTRUCTOR_SHIFT: u32 = header::CONSTRUCTOR_SHIFT;
    pub const NOTE_SHIFT: u32 = header::DEPTH_SHIFT;
    pub const NOTE: u64 = header::NOTE_MASK;
    /// The flags of a variable that is not plain.
    pub const NOT_PLAIN: u64 = Header::AWAITED | Header::CONSTRAINED;

    pub const BLACK_HOLE: u64 = Header::BLACK_HOLE.0;
    pub const SETTLED: u64 = Header::SETTLED.0;

    /// The bounds of a [tally](crate::machine::memory::Tally).
    pub const MUCH_WORK: u64 = timeless::MUCH_WORK;
    pub const MOST_EVALUATIONS: u64 = timeless::MOST_EVALUATIONS;

    /// What [`KIND`] leaves of a header.
    pub const fn kind(kind: Kind) -> u64 {
        Header::new(kind, 0, 0).0 & KIND
    }
}

/// Offsets within objects, in words.
pub mod offset {
    use super::super::{cell, choice_point, frame, trail};

    pub const STATE: usize = cell::STATE;
    pub const ARGUMENTS: usize = cell::ARGUMENTS;

    pub const PARENT: usize = frame::PARENT;
    pub const FRAME_CELL: usize = frame::CELL;
    pub const FRAME_SAVED: usize = frame::SAVED;

    /// The words of a [`Backup`](crate::machine::memory::Backup) begin here, in the order of its fields.
    pub const BACKUP: usize = 1;
    pub const CHOICE_SAVED: usize = choice_point::SAVED;

    pub const PREVIOUS: usize = trail::PREVIOUS;
    pub const SLOT: usize = trail::SLOT;
    pub const OTHER_WORD: usize = trail::OTHER_WORD;
}

impl Word {
    pub fn bits(self) -> u64 {
        self.0
    }
}

impl Header {
    pub fn bits(self) -> u64 {
        self.0
    }
}

impl Heap {
    /// The whole array, with the free part.
    #[inline(always)]
    pub fn array(&mut self) -> &mut [u64] {
        &mut self.words
    }
}

impl Registers {
    #[inline(always)]
    pub fn array(&mut self) -> &mut [u64] {
        &mut self.0[..]
    }
}
