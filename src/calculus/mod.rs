//! The paper made executable (Sánchez-Hernández 2006): the narrowing relation DDSNarr, one named
//! rule a step, and the rewriting logic SRLF. `docs/calculus.md` states the rules.

mod answers;
mod binders;
mod demand;
mod derivation;
mod engine;
mod equality;
mod expression;
mod frontier;
mod information;
mod instance;
mod matching;
mod place;
mod primitives;
mod reduce;
mod rule;
mod sets;
#[cfg(test)]
mod snarr;
mod solve;
mod srlf;
mod state;
mod store;
mod substitution;
mod term;
#[cfg(test)]
mod tests;
mod variables;

pub(crate) use derivation::{Conclusion, Derivations, Ending, Step};
pub(crate) use engine::Calculus;
pub(crate) use expression::{Expr, Form};
pub(crate) use rule::Rule;
pub(crate) use srlf::{Proof, Unproved};
pub(crate) use term::{Symbol, Term};
#[cfg(test)]
pub(crate) use {derivation::Element, snarr::reduce_anywhere};
