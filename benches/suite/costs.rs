//! Costs that must stay in line with the size of a problem, and the price of fair search.

use crate::build::Build;
use crate::generated::{file, long_pattern, wide_property};
use crate::head;
use crate::measure::{Process, Result, medians};

/// The process for a problem of some size.
type Problem = fn(&Build, usize) -> Result<Process>;

fn query(setnarr: &Build, query: &str, value: &str) -> Result<Process> {
    let file = "benches/programs/Costs.curry";
    setnarr.solve(file, query, &["--format", "json", "--memory", "8G"]).giving(value, 1)
}

fn pattern(setnarr: &Build, length: usize) -> Result<Process> {
    let path = file(&format!("Pattern{length}"), &long_pattern(length))?;
    let process = setnarr.solve(&path, &format!("ends [1 .. {length}]"), &["--format", "json"]);
    process.giving(&(length + 1).to_string(), 1)
}

fn property(setnarr: &Build, constructors: usize) -> Result<Process> {
    let path = file(&format!("Wide{constructors}"), &wide_property(constructors))?;
    Ok(setnarr.command(&["test", &path, "-n", &constructors.to_string()]))
}

pub fn costs(setnarr: &Build, runs: usize) -> Result<()> {
    let problems: [(&str, usize, Problem); 8] = [
        ("Disequalities on one variable", 30_000, |setnarr, n| {
            query(setnarr, &format!("outside {n}"), "True")
        }),
        ("Elements of a list pattern", 800, pattern),
        ("Tail calls of a `DET` operation", 2_000_000, |setnarr, n| {
            query(setnarr, &format!("countDown {n}"), "0")
        }),
        ("Nested tests", 100_000, |setnarr, n| query(setnarr, &format!("nested {n}"), "True")),
        ("Constructors under `test`", 200, property),
        ("Tabled calls in a chain", 100_000, |setnarr, n| {
            query(setnarr, &format!("chain {n}"), &n.to_string())
        }),
        ("Tables on the tails of a list", 30_000, |setnarr, n| {
            query(setnarr, &format!("size [1 .. {n}]"), &n.to_string())
        }),
        ("Positions of Game", 100_000, |setnarr, n| {
            query(setnarr, &format!("won {n}"), &(n / 5 * 3).to_string())
        }),
    ];
    head(&["Cost", "Size", "Seconds", "Time × at 10 × the size", "Peak MB, smaller", "larger"]);
    for (name, size, problem) in problems {
        let (small, large) = (problem(setnarr, size)?, problem(setnarr, 10 * size)?);
        let times = medians(&[&small, &large], runs)?;
        let (before, after) = (small.peak_memory()?, large.peak_memory()?);
        println!(
            "| {name} | {size} | {:.3} | {:.1} | {before:.0} | {after:.0} |",
            times[0],
            times[1] / times[0]
        );
    }
    head(&["First answer", "Steps, fair", "Steps, depth-first", "Ratio"]);
    let steps = |strategy: &str| {
        let flags = ["-n", "1", "--stats", "--strategy", strategy];
        setnarr.solve("benches/programs/Costs.curry", "queens 18", &flags).steps()
    };
    let (fair, depth) = (steps("fair")?, steps("depth")?);
    println!("| 18 queens | {fair} | {depth} | {:.2} |", fair as f64 / depth as f64);
    Ok(())
}
