//! The public API: programs, their queries, and what can be asked of both.
//!
//! Every entry point that walks a source-shaped tree does so inside [`crate::stack::roomy`].

mod answer;
mod program;
mod solve;

pub use answer::{Answer, Term};
pub use program::{Program, Query};
pub use solve::Answers;
