//! Tests on random programs: the machine, DDSNarr, SNarr and SRLF check each other.
//!
//! They are inside the crate so that they can reach the set-program and the machine's settings.

mod audits;
mod campaign;
mod cases;
mod check;
mod classes;
mod cover;
mod fault;
mod generate;
mod observe;
mod operations;
mod sample;
mod shrink;
mod tabled;
mod types;

use std::cmp::Reverse;

use check::{Claim, Tally};
use fault::Fault;
use generate::generate;
use observe::Subject;
use operations::{Feature, Repertoire};
use sample::Sample;

use crate::search::options::{Integers, Options, Semantics};
use crate::{Notation, Program};

/// All that can be claimed of a sample, given the features that it may use.
fn claim(sample: &Sample) -> Claim {
    use Feature::*;
    let lacks = |features: &[Feature]| !features.iter().any(|feature| sample.has(*feature));
    let compares =
        !lacks(&[Equality, Conjunction, FreeVariables, FunctionalPatterns, Constraints, Records]);
    let tests = !lacks(&[Fails, Sets, DefaultRules]);
    // A set function tells a failure from outside from its own, and `&` gives the first of the two.
    let commuting: &[_] = match lacks(&[Sets, DefaultRules]) && sample.semantics != Semantics::Sets
    {
        true => &["(# ? #)", "(# & #)", "(# == #)", "(# =:= #)"],
        false => &["(# ? #)"],
    };
    let reordered = sample.reordered(commuting);
    // An inner variable leaves its set unbound, or narrowed by a rule that came first.
    let elements_vary =
        sample.has(Sets) && !lacks(&[FreeVariables, FunctionalPatterns, Constraints, Records]) && {
            let text = sample.program_text() + &sample.query_text();
            ["valueOf", "sortValues", "minValue"].iter().any(|reader| text.contains(reader))
        };
    Claim {
        program: sample.program_text(),
        query: sample.query_text(),
        semantics: sample.semantics,
        integers: integers(sample),
        order_matters: elements_vary,
        reordered: (!elements_vary).then(|| (reordered.program_text(), reordered.query_text())),
        // A reading depends on how a test is written.
        plain: classes::plain(sample)
            .filter(|_| !elements_vary && sample.semantics == Semantics::Written)
            .map(|it| (it.text_for(std::slice::from_ref(sample)), it.query_text())),
        // Only the scheme `test` keeps the failing sides of the standard rules, which a test can
        // see.
        schemes_agree: sample.has(DefaultRules) && lacks(&[Fails, Sets]),
        disjoint: sample.query.template == "(fails #)" && sample.semantics != Semantics::Sets,
        counts_agree: !compares && !tests,
        sees_hidden_clashes: false,
    }
}

fn integers(sample: &Sample) -> Integers {
    if sample.has(Feature::Constraints) { Integers::Solve } else { Integers::Wait }
}

/// Most random queries are decided in a few steps, so this picks the one that does the most.
fn richest(mut samples: Vec<Sample>) -> Sample {
    let program = Program::from_text(&samples[0].text_for(&samples), Notation::Curry);
    let richness = |sample: &Sample| {
        let query = program.as_ref().ok()?.query(&sample.query_text()).ok()?;
        let options = Options { integers: Some(integers(sample)), ..Options::default() };
        let (program, goal) = check::completed(&query, &options);
        Some(Subject { program: &program, goal: &goal }.richness())
    };
    // A sample that is refused goes first, so that the refusal is reported.
    samples.sort_by_cached_key(|sample| richness(sample).map(Reverse));
    samples.swap_remove(0)
}

fn check(sample: &Sample, seed: u64, tally: &mut Tally) -> Result<(), Fault> {
    campaign::guarded(|| claim(sample).check(seed, tally))
}

/// The smallest form found of a faulty sample, with its fault.
fn report(sample: Sample, seed: u64, fault: Fault) -> String {
    let fault_of = |sample: &Sample| check(sample, seed, &mut Tally::new()).err();
    let (sample, Fault { kind, detail }) =
        campaign::shrink(sample, fault, shrink::smaller, fault_of);
    let Claim { program, query, semantics, integers, .. } = claim(&sample);
    format!("{semantics:?}, {integers:?}: {kind}\n{program}> {query}\n{detail}")
}

#[test]
fn random_programs() {
    let repertoire = Repertoire::new();
    campaign::run(|seed, is_shown, tally| {
        let sample = richest(generate(seed, &repertoire));
        if is_shown {
            println!("{}> {}", sample.program_text(), sample.query_text());
        }
        check(&sample, seed, tally).map_err(|fault| report(sample, seed, fault))
    });
}
