//! A run over many seeds, and the shrinking of what fails in it.
//!
//! `SETNARR_PROGRAMS` sets how many programs are tried, and `SETNARR_SEED` the seed of the first.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::check::Tally;
use super::fault::Fault;
use crate::source::stack;

/// How many programs a plain `cargo test` tries.
const QUICK_SHARE: u64 = 100;

/// A run of no more programs than this prints them.
const MAX_SHOWN: u64 = 20;

/// A long run tells how far it is after so many programs.
const PROGRESS: u64 = 500;

/// A long run stops after so many faults.
const MAX_FAULTS: usize = 8;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

pub fn seeds() -> Range<u64> {
    let first = setting("SETNARR_SEED", 0);
    first..first + setting("SETNARR_PROGRAMS", QUICK_SHARE)
}

/// Tries each seed. `attempt` is told whether to print its program, and describes any fault.
pub fn run(mut attempt: impl FnMut(u64, bool, &mut Tally) -> Result<(), String>) {
    let (first, count) = (seeds().start, seeds().end - seeds().start);
    let mut tally = Tally::new();
    let faults = seeds().filter_map(|seed| {
        if count <= MAX_SHOWN || seed % PROGRESS == 0 {
            println!("--- seed {seed}");
        }
        let report = attempt(seed, count <= MAX_SHOWN, &mut tally).err()?;
        Some(format!("=== seed {seed}: {report}\n"))
    });
    let faults =
        stack::roomy(|| faults.take(MAX_FAULTS).inspect(|text| println!("{text}")).count());
    assert_eq!(faults, 0, "faults are printed above");
    println!("{count} programs from seed {first}");
    for (label, (tried, decided)) in &tally {
        println!("{label}: ran to the end on {decided} of {tried} instances");
        assert!(
            count < QUICK_SHARE || 3 * decided > *tried,
            "{label} decides too little to be a test"
        );
    }
}

/// Does a check, in which a panic is a fault like any other.
pub fn guarded(check: impl FnOnce() -> Result<(), Fault>) -> Result<(), Fault> {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<&str>().map(|text| text.to_string());
        let detail = text.or(panic.downcast_ref::<String>().cloned()).unwrap_or_default();
        Err(Fault { kind: "panic", detail })
    })
}

/// The smallest sample found that has the same kind of fault.
pub fn shrink<S>(
    mut sample: S,
    mut fault: Fault,
    smaller: impl Fn(&S) -> Vec<S>,
    fault_of: impl Fn(&S) -> Option<Fault>,
) -> (S, Fault) {
    let mut start = 0;
    // Almost every careless change keeps a program refused.
    while fault.kind != "refused" {
        let mut candidates = smaller(&sample);
        // Going on from the last success saves trying again all that failed before it.
        let mut order = (0..candidates.len()).map(|offset| (start + offset) % candidates.len());
        let alike = |index: usize| fault_of(&candidates[index]).filter(|it| it.kind == fault.kind);
        let Some(found) = order.find_map(|index| Some((index, alike(index)?))) else { break };
        (start, fault) = found;
        sample = candidates.swap_remove(start);
    }
    (sample, fault)
}
