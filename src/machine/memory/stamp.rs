//! Stamps: which test owns a cell, and when that test made it.
//!
//! Each test has a time of its own, which advances with each of its choice points. A cell whose
//! stamp is the present one is *young*: no choice point knows it, so changing it needs no trail
//! entry. The WAM compares addresses for this, which would not survive fair search.

use super::word::{DEPTH_BITS, STAMP};
use super::{Word, layout};

pub(super) const TIME_SHIFT: u32 = 4 + DEPTH_BITS;
/// Later than any time, and earlier than that of [`Word::ALIAS`].
const TIMELESS: u64 = 3 << (62 - TIME_SHIFT);

layout! {
    /// The depth of a test, and a time of that test.
    #[derive(Debug, PartialEq, Eq)]
    pub(in crate::machine) struct Stamp(pub(super) Word);
}

impl Stamp {
    /// Depths and times stay below these, with room for the steps between two checks.
    pub const MAX_DEPTH: usize = 1 << (DEPTH_BITS - 1);
    pub const MAX_TIME: u64 = 1 << (63 - TIME_SHIFT);

    /// The stamp that a test begins with.
    #[inline]
    pub fn first(depth: u32) -> Self {
        Self(Word(u64::from(depth) << 4 | STAMP))
    }

    /// The stamp of a cell of the same test whose value no choice can change.
    pub(super) fn timeless(self) -> Self {
        Self(Word(Self::first(self.depth()).0.0 | TIMELESS << TIME_SHIFT))
    }

    #[inline]
    pub fn is_timeless(self) -> bool {
        self.time() == TIMELESS
    }

    #[inline]
    pub fn depth(self) -> u32 {
        self.0.depth()
    }

    #[inline]
    pub fn time(self) -> u64 {
        self.0.0 >> TIME_SHIFT
    }

    /// About how many choice points its branch has passed.
    #[inline]
    pub fn age(self) -> u64 {
        if self.is_timeless() { 0 } else { self.time() }
    }

    /// The stamp of the same test at its next time.
    #[inline]
    pub fn later(self) -> Self {
        Self(Word(self.0.0 + (1 << TIME_SHIFT)))
    }
}
