//! Random tabled programs: each engine must end on them, and give their well-founded model.

mod generate;
mod model;
mod program;

use fastrand::Rng;
use model::{Model, extensions};
use program::{Query, Sample};

use super::campaign;
use super::check::{Tally, completed, load};
use super::cover::{Tree, terms};
use super::fault::{Fault, fault};
use super::observe::{Kind, Observation, Subject};
use crate::search::StopReason;
use crate::search::options::{DefaultRules, Integers, Native, Options, Strategy, Tuning};

/// No sample needs nearly so many on the machine.
const MACHINE_STEPS: u64 = 5_000_000;

/// The calculus derives each answer again in every round, so a few samples need more than these.
const CALCULUS_STEPS: u64 = 5_000;
const CALCULUS: &str = "the calculus";

/// The verifier walks all tables at each backtrack, so its run is short.
const VERIFIED_STEPS: u64 = 2_000;
const VERIFIED: &str = "the machine, verified";

/// Few samples have an undefined value by chance, so one seed in three looks for such a one.
fn sample(rng: &mut Rng) -> Sample {
    let wants_undefined = rng.u32(0..3) == 0;
    loop {
        let sample = generate::generate(rng);
        let model = Model::of(&sample);
        let mut values = extensions(&[], sample.unknowns).into_iter().map(|it| model.values(&it));
        if !wants_undefined || values.any(|[certain, possible]| certain != possible) {
            return sample;
        }
    }
}

/// The runs of a sample's open query.
fn observe(subject: Subject, options: &Options, rng: &mut Rng) -> Result<Vec<Observation>, Fault> {
    let usual = Tuning { verify: false, ..options.tuning };
    let (label, strategy, tuning) = match rng.u32(0..4) {
        0 => ("the machine, depth first", Strategy::Depth, usual),
        1 => ("the machine, short slices", Strategy::Fair, Tuning { slice: 3, ..usual }),
        2 => ("the machine, no optimiser", Strategy::Fair, Tuning { optimise: false, ..usual }),
        _ => ("the machine, no closures", Strategy::Fair, Tuning { closures: false, ..usual }),
    };
    let verified = Tuning { verify: true, collect_always: rng.bool(), ..usual };
    let within = |steps, tuning| Options { max_steps: Some(steps), tuning, ..options.clone() };
    let verified = match rng.u32(0..4) {
        0 => subject.native(Native::Always, &within(VERIFIED_STEPS, verified))?,
        _ => subject.machine(VERIFIED, &within(VERIFIED_STEPS, verified)),
    };
    Ok(vec![
        subject.machine("the machine", &within(MACHINE_STEPS, usual)),
        subject.machine(label, &Options { strategy, ..within(MACHINE_STEPS, tuning) }),
        Observation { label: VERIFIED, ..verified },
        subject.calculus(CALCULUS, &within(CALCULUS_STEPS, usual)),
    ])
}

fn check(sample: &Sample, seed: u64, tally: &mut Tally) -> Result<(), Fault> {
    let mut rng = Rng::with_seed(seed);
    let schemes = [DefaultRules::Test, DefaultRules::Continuation, DefaultRules::Replace];
    let integers = Some(if sample.is_numeric { Integers::Solve } else { Integers::Wait });
    let options =
        Options { integers, default_rules: schemes[rng.usize(0..3)], ..Options::default() };
    let (program, goal) = completed(&load(&sample.program_text(), &sample.query_text())?, &options);
    let named = |of, name: &str| {
        let mut all = terms(of, &program.data, 0).into_iter();
        all.find(|tree| tree.text(&program.data) == name).expect("a node is a term of its type")
    };
    let value = |node: &usize| match sample.query {
        Query::Call(..) => named(&goal.result, &sample.node(*node)),
        Query::Holds(_) => named(&goal.result, "True"),
    };
    let (model, candidates) = (Model::of(sample), terms(&goal.result, &program.data, 0));
    for run in observe(Subject { program: &program, goal: &goal }, &options, &mut rng)? {
        let Observation { label, stop, .. } = run;
        let may_stop = stop == StopReason::AnswerLimit
            || (stop == StopReason::StepLimit && [VERIFIED, CALCULUS].contains(&label));
        if !run.is_complete() && !may_stop {
            return fault("unfinished", format!("{label} ends with {stop}"));
        }
        for nodes in extensions(&[], sample.unknowns) {
            let (tried, decided) = tally.entry(label).or_default();
            (*tried, *decided) = (*tried + 1, *decided + u64::from(run.is_complete()));
            let names: Vec<_> = nodes.iter().map(|node| sample.node(*node)).collect();
            let instance: Vec<_> =
                goal.unknowns.iter().zip(&names).map(|(of, it)| named(of, it)).collect();
            for (kind, wanted) in
                [Kind::Certain, Kind::Possible].into_iter().zip(model.values(&nodes))
            {
                let wanted: Vec<_> = wanted.iter().map(value).collect();
                let mut found = run.values(kind, &instance, &candidates);
                // A tabled call has each value once, but a body has one for each solution.
                if matches!(sample.query, Query::Holds(_)) {
                    found.dedup();
                }
                let is_sound = found.iter().all(|it| wanted.contains(it));
                if !is_sound || (run.is_complete() && found != wanted) {
                    let [found, wanted] = [found, wanted].map(|trees: Vec<Tree>| {
                        trees.iter().map(|it| it.text(&program.data)).collect::<Vec<_>>()
                    });
                    let detail = format!(
                        "{kind:?} values at {names:?}: {label} has {found:?}, the model {wanted:?}"
                    );
                    return fault(
                        "disagreement",
                        format!("{detail} ({:?})", options.default_rules),
                    );
                }
            }
        }
    }
    Ok(())
}

#[test]
fn random_tabled_programs() {
    campaign::run(|seed, is_shown, tally| {
        let mut rng = Rng::with_seed(seed);
        let sample = sample(&mut rng);
        let text = |sample: &Sample| format!("{}> {}", sample.program_text(), sample.query_text());
        if is_shown {
            println!("{}", text(&sample));
        }
        [sample.shuffled(&mut rng), sample].into_iter().zip([seed, !seed]).try_for_each(
            |(sample, seed)| {
                let check = |sample: &Sample, tally: &mut Tally| {
                    campaign::guarded(|| check(sample, seed, tally))
                };
                let Err(fault) = check(&sample, tally) else { return Ok(()) };
                let fault_of = |sample: &Sample| check(sample, &mut Tally::new()).err();
                let (sample, Fault { kind, detail }) =
                    campaign::shrink(sample, fault, Sample::smaller, fault_of);
                Err(format!("{kind}\n{}\n{detail}", text(&sample)))
            },
        )
    });
}

#[test]
fn the_samples_have_values_of_every_kind() {
    let mut counts = [0; 3];
    for seed in 0..50 {
        let sample = sample(&mut Rng::with_seed(seed));
        let model = Model::of(&sample);
        let all = extensions(&[], sample.unknowns).into_iter().map(|nodes| model.values(&nodes));
        let kinds = all.map(|[certain, possible]| {
            [possible.is_empty(), !certain.is_empty(), certain != possible]
        });
        let kinds: Vec<_> = kinds.collect();
        (0..3).for_each(|kind| counts[kind] += u32::from(kinds.iter().any(|has| has[kind])));
    }
    assert!(counts.iter().all(|count| *count >= 10), "absent, certain, undefined: {counts:?}");
}

#[test]
fn work_in_doubt_is_not_given_up_round_after_round() {
    let program = "
import Control.Search.SetFunctions
node :: Int -> Bool
node n = 0 <= n && n < 3
f :: Int -> Int -> TABLED Int
f x y | node z && fails (let u free in solve (node u && fails (2 =:= y) && f u y =:= u))
        && not (fails (let u, v free in solve (node u && node v && f 2 x =:= u))) && f z x =:= 0 = z
  where z free
f _ 1 | node y && isEmpty (set0 (let u free in solve (node u && f y y =:= 0))) = y where y free
f _ y | node z && node w && isEmpty (set0 (let u free in solve (node u && f y u =:= u)))
        && fails (let u free in solve (node u && f z z =:= u)) = y
  where z, w free
";
    let query = "node x && node y && notEmpty (set0 (f y 0 =:= 0 && f x y =:= x)) where x, y free";
    let usual = Options::default();
    let tuning = Tuning { slice: 3, verify: false, ..usual.tuning };
    let options =
        Options { integers: Some(Integers::Solve), max_steps: Some(400_000), tuning, ..usual };
    let (program, goal) = completed(&load(program, query).unwrap(), &options);
    let run = Subject { program: &program, goal: &goal }.machine("short slices", &options);
    assert_eq!(run.stop, StopReason::Undefined);
}
