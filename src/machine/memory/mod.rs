//! The machine's memory: tagged words, the heap, its collector and the registers.

mod collector;
mod header;
mod heap;
mod registers;
mod word;

pub(super) use collector::Collector;
pub(super) use header::{Header, Kind};
pub(super) use heap::Heap;
pub(super) use registers::{Reg, Registers, WIDTH};
pub(super) use word::Word;
