//! Where native code finds the words of a [`Control`], in bytes from its start.

use std::mem::offset_of;

use super::Control;
use crate::machine::memory::encoding;

pub const HEAP: usize = offset_of!(Control, heap);
pub const TOP: usize = HEAP + encoding::HEAP_TOP;
pub const PINNED: usize = HEAP + encoding::HEAP_PINNED;

pub const FUEL: usize = offset_of!(Control, clock.fuel);
pub const EMPTY_AT: usize = offset_of!(Control, clock.empty_at);
pub const CHOICES: usize = offset_of!(Control, clock.choices);

pub const STAMP: usize = offset_of!(Control, branch.stamp);
pub const TRAIL: usize = offset_of!(Control, branch.trail);
pub const CONTINUATION: usize = offset_of!(Control, branch.continuation);
pub const NEWEST_CHOICE: usize = offset_of!(Control, branch.choices.newest);
pub const BASE_CHOICE: usize = offset_of!(Control, branch.choices.base);
pub const SHARED_BEFORE: usize = offset_of!(Control, branch.choices.shared_before);

pub const RESULT: usize = offset_of!(Control, result);
pub const BUILT_HERE: usize = offset_of!(Control, built_here);
