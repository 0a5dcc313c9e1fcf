//! The non-deterministically defined operations that are relevant to a function.
//!
//! These are definitions 1 and 2 of the paper. A test and a `DET` operation keep their choices to
//! themselves, so the search does not enter them.

use std::fmt;

use indexmap::IndexMap;

use super::facts::{Enclosure, Fact, Operation, Survey};
use crate::typing::Program;
use crate::typing::tree::DefinitionId;

/// How far the search for non-deterministic operations goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// To the first one on each chain of calls.
    #[default]
    Nearest,
    /// On through each, to all that it calls.
    Transitive,
}

/// What makes the definition of an operation non-deterministic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NondeterminismKind {
    /// It is the operation `?`.
    Choice,
    /// It has a functional pattern.
    FunctionalPattern,
    /// Its rules are not inductively sequential.
    OverlappingRules,
    /// It has a free variable.
    FreeVariable,
}

/// Writes the `cause` of the JSON format, such as `free-variable`.
impl fmt::Display for NondeterminismKind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Choice => "choice",
            Self::FunctionalPattern => "functional-pattern",
            Self::OverlappingRules => "overlapping-rules",
            Self::FreeVariable => "free-variable",
        })
    }
}

/// A non-deterministically defined operation, and how it is reached.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Nondeterminism {
    /// Its name. A local function `go` of `f` is `f.go`.
    pub operation: String,
    /// What makes it so.
    pub kind: NondeterminismKind,
    /// A shortest chain of calls, from where the search started to the operation itself.
    pub chain: Vec<String>,
}

/// An operation, and for one of a library the program's operation that led into the library. So
/// `?` is reported for each function that uses it.
type Visit = (Operation, Option<Operation>);

/// The operations that are relevant to some roots, nearest first.
pub(crate) fn relevant(
    program: &Program,
    roots: &[DefinitionId],
    reach: Reach,
) -> Vec<Nondeterminism> {
    let mut survey = Survey::new(program);
    // The queue of a breadth-first search, where each visit knows the place of its caller.
    let mut visits: IndexMap<Visit, Option<usize>> =
        roots.iter().map(|root| ((Operation(*root, None), None), None)).collect();
    let (mut found, mut next) = (Vec::new(), 0);
    while let Some((&(operation, entrance), &caller)) = visits.get_index(next) {
        let (place, facts) = (next, survey.of(operation));
        next += 1;
        if facts.is_det && caller.is_some() {
            continue;
        }
        let open = facts
            .facts
            .iter()
            .filter(|(_, around)| *around == Enclosure::None)
            .map(|(fact, _)| *fact);
        if let Some(kind) = open.clone().filter_map(kind_of).min() {
            let places = std::iter::successors(Some(place), |place| visits[*place]);
            let visited = places.filter_map(|place| visits.get_index(place));
            let mut chain: Vec<String> =
                visited.map(|((operation, _), _)| operation.name(program)).collect();
            chain.reverse();
            found.push(Nondeterminism { operation: operation.name(program), kind, chain });
            if reach == Reach::Nearest {
                continue;
            }
        }
        for fact in open {
            let Fact::Call(callee) = fact else { continue };
            let entrance = program.definition(callee.0).library.and(entrance.or(Some(operation)));
            visits.entry((callee, entrance)).or_insert(Some(place));
        }
    }
    found
}

fn kind_of(fact: Fact) -> Option<NondeterminismKind> {
    match fact {
        Fact::Choice => Some(NondeterminismKind::Choice),
        Fact::Overlap(_) => Some(NondeterminismKind::OverlappingRules),
        Fact::FunctionalPattern => Some(NondeterminismKind::FunctionalPattern),
        Fact::FreeVariable => Some(NondeterminismKind::FreeVariable),
        Fact::Call(_) | Fact::Test => None,
    }
}
