//! The machine's memory: tagged words, the heap with a typed view for each kind of object, the
//! trail, the collector and the registers.
//!
//! Only this folder knows at which offset an object keeps what, and only it can overwrite a word.
//! The rest of the machine changes an object through the [`Trail`]. Native code is the exception:
//! `encoding` tells it the same facts as numbers.

mod cell;
mod choice_point;
mod collector;
#[cfg(feature = "native")]
pub(super) mod encoding;
mod export;
mod frame;
mod generations;
mod glance;
mod header;
mod heap;
mod layout;
mod list;
mod outside;
mod pinned;
mod registers;
mod stamp;
mod term;
mod timeless;
mod trail;
mod verify;
mod word;

pub(super) use cell::{Cell, Thunk, Variable, View};
pub(super) use choice_point::{Backup, ChoicePoint};
pub(super) use collector::Collector;
pub(super) use frame::Frame;
pub(super) use header::{Header, Kind};
pub(super) use heap::Heap;
pub(super) use layout::{Layout, Ptr, layout};
pub(super) use list::List;
pub(super) use pinned::Pinned;
pub(super) use registers::{Reg, Registers, WIDTH};
pub(super) use stamp::Stamp;
pub(super) use timeless::Tally;
pub(super) use trail::{Space, Trail};
pub(super) use verify::{Census, Violation, ensure};
pub(super) use word::Word;
