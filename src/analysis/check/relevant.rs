//! The non-deterministically defined operations that are relevant to a function.
//!
//! These are definitions 1 and 2 of the paper. A test and a `DET` operation keep their choices to
//! themselves, so the search does not enter them.

use std::fmt;

use indexmap::IndexMap;

use super::facts::{Enclosure, Fact, Operation, Survey};
use crate::typing::Program;
use crate::typing::tree::DefinitionId;

/// The most calls that a chain shows. Without a bound a report could be of quadratic size.
const LONGEST_CHAIN: usize = 32;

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
    pub name: String,
    /// What makes it so.
    pub kind: NondeterminismKind,
    /// A shortest chain of calls, from where the search started to the operation itself. A
    /// long one has `…` for its middle.
    pub chain: Vec<String>,
}

/// An operation, and for one of a library the program's operation that led into the library. So
/// `?` is reported for each function that uses it.
type Visit = (Operation, Option<Operation>);

/// The queue of a breadth-first search. Each visit but a root knows where it came from.
type Visits = IndexMap<Visit, Option<Way>>;

/// Places in the queue.
#[derive(Clone, Copy)]
struct Way {
    root: usize,
    caller: usize,
}

/// The operations that are relevant to some roots, nearest first.
pub(crate) fn relevant(
    program: &Program,
    roots: &[DefinitionId],
    reach: Reach,
) -> Vec<Nondeterminism> {
    let mut survey = Survey::new(program);
    let mut visits: Visits =
        roots.iter().map(|root| ((Operation(*root, None), None), None)).collect();
    let (mut found, mut next) = (Vec::new(), 0);
    while let Some((&(operation, entrance), &way)) = visits.get_index(next) {
        let (place, facts) = (next, survey.of(operation));
        next += 1;
        if facts.is_det && way.is_some() {
            continue;
        }
        let open = facts
            .facts
            .iter()
            .filter(|(_, around)| *around == Enclosure::None)
            .map(|(fact, _)| *fact);
        if let Some(kind) = open.clone().filter_map(kind_of).min() {
            let chain = chain(program, &visits, place);
            found.push(Nondeterminism { name: operation.name(program), kind, chain });
            if reach == Reach::Nearest {
                continue;
            }
        }
        for fact in open {
            let Fact::Call(callee) = fact else { continue };
            let entrance = program.definition(callee.0).library.and(entrance.or(Some(operation)));
            visits
                .entry((callee, entrance))
                .or_insert(Some(Way { root: way.map_or(place, |way| way.root), caller: place }));
        }
    }
    found
}

fn chain(program: &Program, visits: &Visits, end: usize) -> Vec<String> {
    let name = |place| visits.keys()[place].0.name(program);
    let mut places = std::iter::successors(Some(end), |place| visits[*place].map(|way| way.caller));
    let mut chain: Vec<String> = places.by_ref().take(LONGEST_CHAIN).map(name).collect();
    if let Some(place) = places.next() {
        chain.extend(visits[place].map(|_| "…".to_owned()));
        chain.push(name(visits[place].map_or(place, |way| way.root)));
    }
    chain.reverse();
    chain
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
