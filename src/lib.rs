//! A functional logic engine with constructive failure: it says for which values of its unknowns a
//! call fails.
//!
//! ```
//! use setnarr::{Options, Program, StopReason};
//!
//! let program = Program::load("programs/graph.oops")?;
//! let mut answers = program.query("safe(X)")?.answers(&Options::default());
//! let lines: Vec<String> = answers.by_ref().map(|answer| answer.to_string()).collect();
//! assert_eq!(lines, ["{X = d} false", "{X = a} false", "{X = b} false", "{X = c} true"]);
//! assert_eq!(answers.stop_reason(), Some(StopReason::Complete));
//! # Ok::<(), setnarr::Error>(())
//! ```
//!
//! Load a [`Program`], ask it a [`Query`], and run that under some [`Options`] for its [`Answers`].
//! Each command of the binary is a method of one of the two:
//!
//! | Command | Method | Gives |
//! | --- | --- | --- |
//! | `solve` | [`Query::answers`], [`Query::value_sets`] | [`Answers`], [`ValueSets`] |
//! | `show`, `trace`, `prove` | [`Program::show`], [`Query::trace`], [`Query::prove`] | a [`Document`] in some [`Style`] |
//! | `compare` | [`Query::compare`], [`Program::compare_function`] | a [`Comparison`] |
//! | `audit` | [`Program::audit`] | an [`Audit`] |
//! | `check` | [`Program::functions`], [`Program::nondeterminism`], [`Program::det_claims`] | [`FunctionSummary`], [`Nondeterminism`], [`DetClaim`] |
//! | `test` | [`Program::test`] | a [`PropertyTest`] for each property |
//! | `run` | [`Program::action`], [`Action::perform`] | a [`Performance`] |
//!
//! Two Cargo features are on by default. `cli` builds the binary, and a user of the library needs none of
//! it. `native` lets the machine compile hot code with Cranelift: see [`Native`].

mod analysis;
mod api;
mod calculus;
mod completion;
mod integers;
mod machine;
mod render;
mod search;
mod set_program;
mod source;
mod syntax;
#[cfg(test)]
mod testing;
mod typing;
mod value;

pub use analysis::audit::{AuditRow, Finding};
pub use analysis::check::{
    DetClaim, DetVerdict, FunctionSummary, Nondeterminism, NondeterminismKind, Reach,
};
pub use analysis::compare::Cause;
pub use analysis::properties::{PropertyOutcome, PropertyTest};
pub use api::{
    Action, Answer, Answers, Audit, Comparison, Constraint, Document, Performance, Program, Query,
    Region, Row, Selection, Stage, Term, ValueSet, ValueSets, Verdict,
};
pub use render::{Format, Style};
pub use search::options::{
    DefaultRules, Engine, Integers, Interrupt, Native, Options, Semantics, Strategy,
};
pub use search::stats::{Progress, Stats};
pub use search::{Console, Place, StandardStreams, Stop, StopReason};
pub use source::error::{Error, Warning};
pub use source::notation::Notation;
