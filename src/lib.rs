//! A functional logic engine with constructive failure.

mod data;
mod notation;
mod options;
mod search;
mod set_program;
mod stack;
mod value;

pub use notation::Notation;
pub use options::{DefaultRules, Engine, Interrupt, Options, Semantics, Strategy};
pub use search::{Stats, StopReason};
