//! The ways to evaluate a goal, each within a small budget.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::cover::{Region, Tree};
use super::fault::{Fault, fault};
use crate::calculus::{self, Calculus, Conclusion, Derivations, Element, Form, Proof};
use crate::machine::Machine;
use crate::search::options::{Native, Options, Tuning};
use crate::search::{Search, Solution, Stats, StopReason};
use crate::set_program::{Goal, SetExpr, SetProgram, Term, Var};
use crate::value::Node;
use crate::value::data::DataTypes;

const MAX_ANSWERS: usize = 200;
const MEMORY: usize = 256 << 20;
pub const MACHINE_STEPS: u64 = 2_000;
pub const CALCULUS_STEPS: u64 = 500;
const PROOF_STEPS: u64 = 60;
const RANDOM_STEPS: usize = 150;

/// Longer values are of no instance that is tried, and a tree of one would be too deep.
const MAX_NODES: usize = 200;

/// Which values are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Certain,
    /// Certain or undefined.
    Possible,
}

/// What one way of evaluating found.
pub struct Observation {
    pub label: &'static str,
    pub answers: Vec<Region>,
    pub stop: StopReason,
}

impl Observation {
    /// Whether it has all answers. Otherwise it has some.
    pub fn is_complete(&self) -> bool {
        matches!(self.stop, StopReason::Complete | StopReason::Undefined)
    }

    /// The values that it gives an instance, in order and with repetitions. See [`Region::values_at`].
    pub fn values(&self, kind: Kind, instance: &[Tree], candidates: &[Tree]) -> Vec<Tree> {
        let answers = self.answers.iter().filter(|it| kind == Kind::Possible || !it.is_undefined);
        let mut values: Vec<_> =
            answers.flat_map(|it| it.values_at(instance, candidates)).collect();
        values.sort();
        values
    }
}

/// A goal with its program.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub program: &'a SetProgram,
    pub goal: &'a Goal,
}

fn limited(options: &Options, steps: u64) -> Options {
    Options { max_steps: options.max_steps.or(Some(steps)), memory: MEMORY, ..options.clone() }
}

fn first_solutions(search: &mut impl Search) -> (Vec<Solution>, StopReason) {
    let mut solutions = Vec::new();
    loop {
        match search.next_solution() {
            Ok(_) if solutions.len() == MAX_ANSWERS => return (solutions, StopReason::AnswerLimit),
            Ok(solution) => solutions.push(solution),
            Err(stop) => return (solutions, stop.reason),
        }
    }
}

impl Subject<'_> {
    pub fn machine(self, label: &'static str, options: &Options) -> Observation {
        self.search(label, Machine::new(self.program, self.goal, &limited(options, MACHINE_STEPS)))
    }

    /// The machine with native code: all compiled at once, or what a few runs show to be hot. It must
    /// do exactly what it does without.
    pub fn native(self, native: Native, options: &Options) -> Result<Observation, Fault> {
        let run = |native| {
            let tuning = Tuning { hasty: true, ..options.tuning };
            let options = Options { native, tuning, ..limited(options, MACHINE_STEPS) };
            let mut machine = Machine::new(self.program, self.goal, &options);
            let (solutions, stop) = first_solutions(&mut machine);
            let Stats { steps, choices, collections, peak_memory, .. } = machine.stats();
            (solutions, stop, (steps, choices, collections, peak_memory))
        };
        let (with, without) = (run(native), run(Native::Off));
        if with != without {
            return fault(
                "native",
                format!("{native:?} gives {with:?}, and Off gives {without:?}"),
            );
        }
        let is_eager = native == Native::Always;
        let label =
            if is_eager { "the machine, all native" } else { "the machine, hot code native" };
        Ok(self.observation(label, with.0, with.1))
    }

    pub fn calculus(self, label: &'static str, options: &Options) -> Observation {
        let options = limited(options, CALCULUS_STEPS);
        self.search(label, Calculus::new(self.program, self.goal, &options))
    }

    /// What any fair engine must find: no value of this run lies behind a hidden clash.
    pub fn left_to_right(self, options: &Options) -> Observation {
        let calculus = Calculus::new(self.program, self.goal, &limited(options, CALCULUS_STEPS));
        self.search("the calculus, left to right", calculus.left_to_right())
    }

    fn search(self, label: &'static str, mut search: impl Search) -> Observation {
        let (solutions, stop) = first_solutions(&mut search);
        self.observation(label, solutions, stop)
    }

    fn observation(
        self,
        label: &'static str,
        found: Vec<Solution>,
        stop: StopReason,
    ) -> Observation {
        let is_small = |solution: &&Solution| {
            solution.bindings.iter().chain([&solution.value]).all(|v| v.nodes().len() <= MAX_NODES)
        };
        let region = |solution| Region::new(solution, self.goal, &self.program.data);
        let answers: Vec<_> = found.iter().filter(is_small).map(region).collect();
        let stop = if answers.len() < found.len() { StopReason::MemoryLimit } else { stop };
        Observation { label, answers, stop }
    }

    /// The derivations that `trace` shows, which keep to the rules of the paper where they can.
    pub fn derivations(self, options: &Options) -> Observation {
        let options = limited(options, self.traced_steps());
        let derivations = Derivations::new(self.program, self.goal, &options);
        let leaves = derivations.leaves().into_iter();
        let solutions = leaves.flat_map(|(_, conclusion)| solutions(conclusion)).collect();
        self.observation("the derivations", solutions, derivations.stop.reason)
    }

    /// One step of a trace stands for many that fill a table.
    fn traced_steps(self) -> u64 {
        if self.has_tables() { CALCULUS_STEPS / 4 } else { CALCULUS_STEPS }
    }

    /// How much the goal exercises: the rules of its derivations, how deep in tests each is used,
    /// and how often. One that does not end soon counts for less, since it checks less.
    pub fn richness(self) -> usize {
        let options = limited(&Options::default(), self.traced_steps() / 3);
        let Derivations { branches, stop, .. } =
            Derivations::new(self.program, self.goal, &options);
        let mut uses = BTreeMap::new();
        for step in branches.iter().flat_map(|branch| &branch.steps) {
            let (mut part, mut depth) = (&step.expression, 0);
            for index in &step.redex {
                depth += usize::from(matches!(part.form(), Form::Fails(..) | Form::Collect(..)));
                part = part.at(&[*index]);
            }
            *uses.entry((step.rule, depth.min(4), step.substitution.is_empty())).or_insert(0) += 1;
        }
        let score: usize = uses.values().map(|count: &usize| 2 + count.min(&4)).sum();
        if stop.reason == StopReason::StepLimit { score / 3 } else { score }
    }

    /// `None` if the goal is outside the logic, or no proof is found.
    pub fn proof(self) -> Option<Observation> {
        let options = limited(&Options::default(), PROOF_STEPS);
        let proof = Proof::new(self.program, self.goal, &options).ok()?;
        Some(self.values("SRLF", &proof.approximation, StopReason::Complete))
    }

    /// Plain SNarr, on a ground goal. It has no tables.
    pub fn random_redexes(self, rng: &mut Rng) -> Option<Observation> {
        if self.has_tables() {
            return None;
        }
        let choose = |count| rng.usize(0..count);
        let (values, finished) =
            calculus::reduce_anywhere(self.program, self.goal, RANDOM_STEPS, choose);
        let stop = if finished { StopReason::Complete } else { StopReason::StepLimit };
        Some(self.values("SNarr", &values, stop))
    }

    pub fn has_tables(self) -> bool {
        self.program.functions.iter().any(|function| function.tabled)
    }

    fn values(
        self,
        label: &'static str,
        terms: &[calculus::Term],
        stop: StopReason,
    ) -> Observation {
        let data: &DataTypes = &self.program.data;
        let values = terms.iter().filter(|term| term.is_normal() && term.variables().is_empty());
        let answer =
            |term: &calculus::Term| Region::everywhere(Tree::new(&term.to_value(|_| 0), data));
        Observation { label, answers: values.map(answer).collect(), stop }
    }

    /// The goal with ground terms for its unknowns.
    pub fn instance(self, terms: &[Tree]) -> Goal {
        let bind = |body, (number, tree)| {
            let set = SetExpr::Single(term(tree));
            SetExpr::BigUnion(Var(number as u32), Box::new(set), Box::new(body))
        };
        let body = terms.iter().enumerate().fold(self.goal.body.clone(), bind);
        Goal { unknowns: Vec::new(), body, ..self.goal.clone() }
    }
}

/// The values of a derivation. Disequalities of variables that they do not show are kept.
fn solutions(conclusion: &Conclusion) -> impl Iterator<Item = Solution> {
    let value = |term: &calculus::Term| term.to_value(|variable| variable.0);
    conclusion.values.iter().map(move |Element { term, locals }| {
        let pairs = conclusion.store.disequalities().iter().chain(locals.disequalities());
        let solved = pairs.filter_map(|(x, term)| Some((x.variable()?.0, value(term))));
        let bindings = conclusion.bindings.iter().map(value).collect();
        Solution {
            value: value(term),
            bindings,
            disequalities: solved.collect(),
            constraints: [conclusion.store.constraints(), locals.constraints()].concat(),
            undefined: locals.doubt().is_some(),
        }
    })
}

fn term(Tree(node, arguments): &Tree) -> Term {
    match node {
        Node::Con(constructor) => Term::Con(*constructor, arguments.iter().map(term).collect()),
        Node::Int(integer) => Term::Int(integer.clone()),
        Node::Char(character) => Term::Char(*character),
        _ => unreachable!("an instance is ground data"),
    }
}
