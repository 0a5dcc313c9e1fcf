//! What must hold of a program and a query.
//!
//! Each way of evaluating gives each ground instance a set of values: all of them if it ran to its
//! end, and otherwise some. No way may find a value that a complete one lacks. Between an open
//! query and its instances, that is soundness and completeness of the answers.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::cover::{Tree, product, terms};
use super::fault::{Fault, fault};
use super::observe::Kind::{self, Certain, Possible};
use super::observe::{CALCULUS_STEPS, MACHINE_STEPS, Observation, Subject};
use crate::completion::complete;
use crate::search::StopReason;
use crate::search::options::{
    DefaultRules, Integers, Native, Options, Semantics, Strategy, Tuning,
};
use crate::set_program::{Goal, SetProgram};
use crate::source::notation::Notation;
use crate::{Program, Query};

/// The most ground instances of one query. Where there are more, they are picked at random.
const MAX_INSTANCES: usize = 12;

/// The runs that search depth-first. So does the machine by default, within its first turn.
const DEPTH_FIRST: [&str; 6] = [
    "the machine",
    "the machine on the instance",
    "the machine, depth first",
    "the machine, no optimiser",
    "the machine, no closures",
    "the calculus, depth first",
];

/// A Curry program, a query, and what is claimed of them beyond the agreement of all engines.
#[derive(Clone, Default)]
pub struct Claim {
    pub program: String,
    pub query: String,
    pub semantics: Semantics,
    pub integers: Integers,
    /// The same program and query in another order.
    pub reordered: Option<(String, String)>,
    /// The same without its methods and labels.
    pub plain: Option<(String, String)>,
    /// The values may depend on the order of the search, so only depth-first runs are compared.
    pub order_matters: bool,
    /// The schemes for default rules give the same values.
    pub schemes_agree: bool,
    /// No instance is covered twice.
    pub disjoint: bool,
    /// Both engines reach each value of an instance equally often.
    pub counts_agree: bool,
    /// The machine also finds the values that lie behind a hidden clash. It need not.
    pub sees_hidden_clashes: bool,
}

/// For each way of evaluating, how many instances it was tried on, and on how many it ran to its
/// end.
pub type Tally = BTreeMap<&'static str, (u64, u64)>;

impl Claim {
    /// The seed picks the scheme for default rules, the instances and the random redexes.
    pub fn check(&self, seed: u64, tally: &mut Tally) -> Result<(), Fault> {
        let mut rng = Rng::with_seed(seed);
        let schemes = [DefaultRules::Test, DefaultRules::Continuation, DefaultRules::Replace];
        let default_rules = schemes[rng.usize(0..schemes.len())];
        let (semantics, integers) = (self.semantics, Some(self.integers));
        let options = Options { semantics, default_rules, integers, ..Options::default() };
        let query = load(&self.program, &self.query)?;
        let (program, goal) = completed(&query, &options);
        let subject = Subject { program: &program, goal: &goal };
        let mut open = settings(subject, &options);
        open.push(subject.native(Native::Always, &varied(&options, seed))?);
        if seed.is_multiple_of(3) {
            open.push(subject.native(Native::Auto, &varied(&options, seed))?);
        }
        let mut also = |label, query: &Query, options: &Options| {
            let (program, goal) = completed(query, options);
            open.push(Subject { program: &program, goal: &goal }.machine(label, options));
        };
        if let Some((program, query)) = &self.reordered {
            also("the machine, reordered", &load(program, query)?, &options);
        }
        if let Some((program, query)) = &self.plain {
            also("the machine, without classes", &load(program, query)?, &options);
        }
        for default_rules in
            schemes.into_iter().filter(|s| self.schemes_agree && *s != default_rules)
        {
            also(
                "the machine, another scheme",
                &query,
                &Options { default_rules, ..options.clone() },
            );
        }
        if self.integers == Integers::Solve && !self.order_matters {
            let waiting = Options { integers: Some(Integers::Wait), ..options.clone() };
            also("the machine, waiting", &query, &waiting);
        }
        let candidates = terms(&goal.result, &program.data, 2);
        let mut run = Run { claim: self, subject, options, open, candidates, tally };
        run.satisfiable()?;
        let mut instances = instances(subject, &mut rng);
        // Plain SNarr is slow, so it gets one instance.
        rng.shuffle(&mut instances);
        instances.iter().enumerate().try_for_each(|(number, instance)| {
            run.instance(instance, (number == 0).then_some(&mut rng))
        })
    }
}

pub fn load(program: &str, query: &str) -> Result<Query, Fault> {
    let query = Program::from_text(program, Notation::Curry).and_then(|p| p.query(query));
    query.or_else(|error| fault("refused", error.render(false)))
}

pub fn completed(query: &Query, options: &Options) -> (SetProgram, Goal) {
    complete(query.program().checked(), query.checked(), options)
}

/// Runs the open query under each setting that must change no set of values.
pub fn settings(subject: Subject, options: &Options) -> Vec<Observation> {
    let tuned = |tuning| Options { tuning, ..options.clone() };
    let depth = Options { strategy: Strategy::Depth, ..options.clone() };
    let usual = options.tuning;
    let smallest = tuned(Tuning { slice: 1, collect_always: true, ..usual });
    let steps = options.max_steps.unwrap_or(MACHINE_STEPS);
    let smallest = Options { max_steps: Some(steps / 4), ..smallest };
    vec![
        subject.machine("the machine", options),
        subject.machine("the machine, depth first", &depth),
        subject.machine("the machine, short slices", &tuned(Tuning { slice: 3, ..usual })),
        subject.machine("the machine, a small heap", &smallest),
        subject.machine("the machine, no optimiser", &tuned(Tuning { optimise: false, ..usual })),
        subject.machine("the machine, no closures", &tuned(Tuning { closures: false, ..usual })),
        subject.calculus("the calculus", options),
        subject.calculus("the calculus, depth first", &depth),
        subject.derivations(options),
    ]
}

/// One of four settings under which native code meets ticks, turns and collections.
fn varied(options: &Options, seed: u64) -> Options {
    let usual = options.tuning;
    let tuning = match seed % 4 {
        0 => usual,
        1 => Tuning { slice: 8, ..usual },
        2 => Tuning { optimise: false, ..usual },
        _ => Tuning { slice: 4, collect_always: true, ..usual },
    };
    Options { tuning, ..options.clone() }
}

fn instances(Subject { program, goal }: Subject, rng: &mut Rng) -> Vec<Vec<Tree>> {
    let columns: Vec<_> = goal.unknowns.iter().map(|of| terms(of, &program.data, 2)).collect();
    if columns.iter().map(Vec::len).product::<usize>() <= MAX_INSTANCES {
        return product(&columns);
    }
    let mut row = |_| columns.iter().map(|c| c[rng.usize(0..c.len())].clone()).collect();
    (0..MAX_INSTANCES).map(&mut row).collect()
}

/// The check of one claim, once the open query has run.
struct Run<'a> {
    claim: &'a Claim,
    subject: Subject<'a>,
    options: Options,
    open: Vec<Observation>,
    /// The ground values by which values that hold free variables are compared.
    candidates: Vec<Tree>,
    tally: &'a mut Tally,
}

impl Run<'_> {
    fn satisfiable(&self) -> Result<(), Fault> {
        for Observation { label, answers, .. } in &self.open {
            if !answers.iter().all(|answer| answer.is_satisfiable()) {
                return fault("unsatisfiable", format!("an answer of {label} covers no instance"));
            }
        }
        Ok(())
    }

    fn instance(&mut self, instance: &[Tree], rng: Option<&mut Rng>) -> Result<(), Fault> {
        let goal = self.subject.instance(instance);
        let ground = Subject { goal: &goal, ..self.subject };
        let brief = Options { max_steps: Some(CALCULUS_STEPS / 2), ..self.options.clone() };
        let machine = ground.machine("the machine on the instance", &self.options);
        let calculus = ground.calculus("the calculus on the instance", &brief);
        let others = [ground.proof(), rng.and_then(|rng| ground.random_redexes(rng))];
        let all = self.open.iter().chain([&machine, &calculus]).chain(others.iter().flatten());
        let is_compared =
            |run: &&Observation| !self.claim.order_matters || DEPTH_FIRST.contains(&run.label);
        let all: Vec<_> = all.filter(is_compared).collect();
        for observation in &all {
            let (tried, decided) = self.tally.entry(observation.label).or_default();
            (*tried, *decided) = (*tried + 1, *decided + u64::from(observation.is_complete()));
        }
        self.agree(Certain, instance, &all)?;
        if self.subject.has_tables() {
            self.agree(Possible, instance, &all)?;
        }
        self.disjoint(instance)?;
        self.counts(instance, &machine, &calculus)?;
        self.fair(instance, ground, &machine, &calculus)
    }

    fn agree(&self, kind: Kind, instance: &[Tree], all: &[&Observation]) -> Result<(), Fault> {
        let seen = all.iter().flat_map(|observation| observation.values(kind, instance, &[]));
        let candidates = BTreeSet::from_iter(seen.chain(self.candidates.iter().cloned()));
        let candidates = Vec::from_iter(candidates);
        let sets: Vec<_> = all.iter().map(|o| o.values(kind, instance, &candidates)).collect();
        let sets: Vec<_> = sets.into_iter().map(BTreeSet::from_iter).collect();
        let found = BTreeSet::from_iter(sets.iter().flatten());
        let lacks = |(observation, set): &(&&Observation, &BTreeSet<Tree>)| {
            observation.is_complete() && set.len() < found.len()
        };
        if !all.iter().zip(&sets).any(|pair| lacks(&pair)) {
            return Ok(());
        }
        let row = |(observation, set): (&&Observation, &BTreeSet<Tree>)| {
            format!("\n  {}: {} ({})", observation.label, self.show(set), observation.stop)
        };
        let rows: String = all.iter().zip(&sets).map(row).collect();
        fault("disagreement", format!("{kind:?} values at {}:{rows}", self.show(instance)))
    }

    fn disjoint(&self, instance: &[Tree]) -> Result<(), Fault> {
        let overlaps =
            |o: &&Observation| self.claim.disjoint && o.values(Certain, instance, &[]).len() > 1;
        let Some(Observation { label, .. }) = self.open.iter().find(overlaps) else {
            return Ok(());
        };
        fault("overlap", format!("{label} covers {} twice", self.show(instance)))
    }

    fn counts(&self, instance: &[Tree], a: &Observation, b: &Observation) -> Result<(), Fault> {
        let [first, second] = [a, b].map(|observation| observation.values(Certain, instance, &[]));
        if !(self.claim.counts_agree && a.is_complete() && b.is_complete()) || first == second {
            return Ok(());
        }
        let [at, first, second] = [instance, &first, &second].map(|trees| self.show(trees));
        fault("multiplicity", format!("at {at}: {} {first}, {} {second}", a.label, b.label))
    }

    /// What the calculus finds in a few steps, the machine must find in very many.
    fn fair(
        &self,
        instance: &[Tree],
        ground: Subject,
        machine: &Observation,
        calculus: &Observation,
    ) -> Result<(), Fault> {
        if machine.stop != StopReason::StepLimit {
            return Ok(());
        }
        let wanted = match self.claim.sees_hidden_clashes {
            true => calculus.values(Certain, instance, &[]),
            false => ground.left_to_right(&self.options).values(Certain, instance, &[]),
        };
        let starved = |machine: &Observation| {
            let found = machine.values(Certain, instance, &wanted);
            machine.stop == StopReason::StepLimit
                && !wanted.iter().all(|value| found.contains(value))
        };
        let tuning = Tuning { slice: 16, verify: false, ..self.options.tuning };
        let patient =
            Options { max_steps: Some(MACHINE_STEPS * 100), tuning, ..self.options.clone() };
        if starved(machine) && starved(&ground.machine(machine.label, &patient)) {
            let [at, wanted] = [instance, &wanted].map(|trees| self.show(trees));
            return fault(
                "starvation",
                format!("at {at}, the machine does not find all of {wanted}"),
            );
        }
        Ok(())
    }

    fn show<'a>(&self, trees: impl IntoIterator<Item = &'a Tree>) -> String {
        let texts = trees.into_iter().map(|tree| tree.text(&self.subject.program.data));
        format!("{{{}}}", texts.collect::<Vec<_>>().join(", "))
    }
}
