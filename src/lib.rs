//! A functional logic engine with constructive failure.

mod calculus;
mod completion;
mod data;
mod error;
mod notation;
mod options;
mod render;
mod search;
mod set_program;
mod source;
mod stack;
mod syntax;
mod typing;
mod value;

pub use error::{Error, Warning};
pub use notation::Notation;
pub use options::{DefaultRules, Engine, Interrupt, Options, Semantics, Strategy};
pub use search::{Stats, StopReason};
