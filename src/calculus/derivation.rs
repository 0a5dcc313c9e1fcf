//! All derivations of a goal, as a tree in which common beginnings are shared.

use std::rc::Rc;

use super::expression::{Expr, Position};
use super::rule::Rule;
use super::store::Store;
use super::term::Term;
use super::variables::Var;
use crate::options::Options;
use crate::search::{Stats, Stop};
use crate::set_program::{Goal, SetProgram};

/// One step `S □ δ ⇝θ S' □ δ'`.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub rule: Rule,
    /// Where the redex is in the expression before the step, and its result in the one after.
    pub redex: Position,
    /// θ. It binds only unknowns and their parts, and is empty for ε.
    pub substitution: Vec<(Var, Term)>,
    /// S'.
    pub expression: Expr,
    /// δ', with the unknowns that are still unbound.
    pub store: Rc<Store>,
}

/// The derivations of a goal. Drop it on a roomy stack.
#[derive(Debug)]
pub(crate) struct Derivations {
    /// The goal, whose unknowns are the variables `0..n`. The store is empty at first.
    pub start: Expr,
    /// The tree. The root comes first, and may have no steps.
    pub branches: Vec<Branch>,
    /// Why the search for derivations ended.
    pub stop: Stop,
    pub stats: Stats,
}

/// Steps that all derivations through this part of the tree have in common.
#[derive(Debug)]
pub(crate) struct Branch {
    /// An index into [`Derivations::branches`].
    pub parent: Option<usize>,
    pub steps: Vec<Step>,
    pub end: End,
}

/// What follows the steps of a [`Branch`].
#[derive(Debug)]
pub(crate) enum End {
    /// The next step has several substitutions. Each of these branches begins with one.
    Fork(Vec<usize>),
    /// A derivation ends here.
    Leaf(Conclusion),
}

/// What one derivation has found.
#[derive(Debug)]
pub(crate) struct Conclusion {
    pub ending: Ending,
    /// The finished members of its last expression, from left to right. None is F or holds F.
    pub values: Vec<Element>,
    /// The answer substitution: a term for each unknown, which is itself if it is unbound.
    pub bindings: Vec<Term>,
    /// Each left side is a variable.
    pub disequalities: Vec<(Term, Term)>,
}

/// Why a derivation has no further step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Every member is a value or has failed.
    Finished,
    /// What is left waits for a free variable in the operation named.
    Waiting(&'static str),
    /// The search stopped first: see [`Derivations::stop`].
    Cut,
}

/// A value, with the disequalities of the local free variables that it holds.
#[derive(Debug)]
pub(crate) struct Element {
    pub term: Term,
    pub disequalities: Vec<(Term, Term)>,
}

impl Derivations {
    /// Derives within the limits of `options`. Its steps are those of the whole tree, and its
    /// answers are the finished derivations that have a value.
    pub fn new(program: &SetProgram, goal: &Goal, options: &Options) -> Self {
        todo!("{program:?} {goal:?} {options:?}")
    }

    /// The branches that end a derivation, from left to right, each with its conclusion.
    pub fn leaves(&self) -> Vec<(usize, &Conclusion)> {
        let (mut leaves, mut pending) = (Vec::new(), vec![0]);
        while let Some(index) = pending.pop() {
            match &self.branches[index].end {
                End::Fork(branches) => pending.extend(branches.iter().rev()),
                End::Leaf(conclusion) => leaves.push((index, conclusion)),
            }
        }
        leaves
    }

    /// The steps from the goal to the end of a branch.
    pub fn steps_to(&self, branch: usize) -> Vec<&Step> {
        let path = std::iter::successors(Some(branch), |index| self.branches[*index].parent);
        let mut steps: Vec<_> = path.flat_map(|i| self.branches[i].steps.iter().rev()).collect();
        steps.reverse();
        steps
    }
}
