//! The paper made executable (Sánchez-Hernández 2006): the narrowing relation DDSNarr, one named
//! rule a step, and the rewriting logic SRLF. `docs/calculus.md` states the rules.

mod derivation;
mod expression;
mod information;
mod rule;
mod srlf;
mod store;
mod term;
mod variables;

pub(crate) use derivation::{Branch, Conclusion, Derivations, Element, End, Ending, Step};
pub(crate) use expression::{Expr, Form, Matching, Position};
pub(crate) use rule::Rule;
pub(crate) use srlf::{Proof, Unproved};
pub(crate) use store::{FreeVariable, Store};
pub(crate) use term::{Symbol, Term};
pub(crate) use variables::Var;
