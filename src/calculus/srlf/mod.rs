//! Proofs in the rewriting logic SRLF (paper, Table 1), found without DDSNarr.

use super::expression::Expr;
use super::term::Term;
use crate::options::Options;
use crate::search::Stop;
use crate::set_program::{Goal, SetProgram};

/// A proof of `S ◁ C`. Drop it on a roomy stack.
#[derive(Debug)]
pub(crate) struct Proof {
    /// The number of its last rule in Table 1, from 1 to 12.
    pub rule: u8,
    /// S.
    pub expression: Expr,
    /// C, a sufficient approximation set. Its terms may hold F and ⊥.
    pub approximation: Vec<Term>,
    pub premises: Vec<Proof>,
}

/// Why there is no proof to show.
#[derive(Debug)]
pub(crate) enum Unproved {
    /// The query is outside the logic, for this reason.
    Outside(String),
    /// A limit came first.
    Stopped(Stop),
}

impl Proof {
    /// Proves which values a ground goal has. A step is one use of a rule of the program.
    pub fn new(program: &SetProgram, goal: &Goal, options: &Options) -> Result<Self, Unproved> {
        todo!("{program:?} {goal:?} {options:?}")
    }
}
