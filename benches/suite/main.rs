//! The benchmark: `cargo bench`. It checks each answer and prints Markdown tables.
//!
//! `docs/performance.md` says what the figures mean.

mod build;
mod costs;
mod generated;
mod growth;
mod integers;
mod measure;
mod papers;
mod peers;
mod scores;
mod tables;
mod workloads;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use build::Build;
use measure::{Process, Result, medians};
use peers::Peer;
use workloads::Workload;

/// Times setnarr beside SWI-Prolog, GNU Prolog and GHC.
///
/// setnarr inherits SETNARR_NATIVE, except in the columns that turn the native tier off.
#[derive(Parser)]
struct Arguments {
    /// The tables to print
    #[arg(default_values = ["scores", "start-up", "growth", "papers", "tables", "integers"])]
    tables: Vec<Table>,
    /// Only these workloads, in `scores`, `growth` and `instructions`
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// How often each process is timed
    #[arg(long, default_value = "5")]
    runs: NonZeroUsize,
    /// Measure this build of setnarr instead of Cargo's
    #[arg(long, value_name = "PATH")]
    binary: Option<String>,
    /// Add the ratio to this build to `scores` and `instructions`
    #[arg(long, value_name = "PATH")]
    baseline: Option<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    /// Times beside each installed peer, the cost of fairness and peak memory (needs GNU time)
    Scores,
    /// A small query beside `swipl -g halt`
    StartUp,
    /// Time and memory at about ten times the work (needs GNU time)
    Growth,
    /// Default-rule schemes, kinds of matching, and DET
    Papers,
    /// Tabled questions about random graphs (needs GNU time)
    Tables,
    /// Integer constraints at size, and an audit
    Integers,
    /// Instruction counts (needs valgrind)
    Instructions,
}

fn main() -> ExitCode {
    match print_tables(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(problem) => {
            eprintln!("error: {problem}");
            ExitCode::FAILURE
        }
    }
}

fn print_tables(arguments: &Arguments) -> Result<()> {
    let (mut suite, mut applications) = (workloads::suite(), workloads::applications());
    let names = |name: &String, it: &Workload| name.eq_ignore_ascii_case(it.job.program);
    for name in &arguments.only {
        if !suite.iter().chain(&applications).any(|it| names(name, it)) {
            return Err(format!("no workload is called `{name}`").into());
        }
    }
    if !arguments.only.is_empty() {
        let is_wanted = |it: &Workload| arguments.only.iter().any(|name| names(name, it));
        suite.retain(is_wanted);
        applications.retain(is_wanted);
    }
    let setnarr = &Build::at(arguments.binary.as_deref().unwrap_or(env!("CARGO_BIN_EXE_setnarr")))?;
    let baseline = arguments.baseline.as_deref().map(Build::at).transpose()?;
    let (baseline, runs) = (baseline.as_ref(), arguments.runs.get());
    arguments.tables.iter().try_for_each(|table| match table {
        Table::Scores => scores::scores(setnarr, baseline, &suite, &applications, runs),
        Table::StartUp => start_up(setnarr, runs),
        Table::Growth if !arguments.only.is_empty() => growth::growth(setnarr, &suite, runs),
        Table::Growth => {
            growth::growth(setnarr, &suite, runs).and_then(|()| costs::costs(setnarr, runs))
        }
        Table::Tables => tables::tables(setnarr, runs),
        Table::Papers => papers::papers(setnarr, runs),
        Table::Integers => integers::integers(setnarr, runs),
        Table::Instructions => instructions(setnarr, baseline, suite.iter().chain(&applications)),
    })
}

fn head(columns: &[&str]) {
    println!("\n| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}

fn start_up(setnarr: &Build, runs: usize) -> Result<()> {
    head(&["Start-up", "setnarr, ms", "`swipl -g halt`, ms", "Ratio"]);
    let name = "`solve programs/graph.oops 'safe(X)'`";
    let solve = setnarr.solve("programs/graph.oops", "safe(X)", &[]);
    if Peer::Swi.version().is_none() {
        println!("| {name} | {:.1} | missing | |", medians(&[&solve], 20 * runs)?[0] * 1e3);
        return Ok(());
    }
    let times = medians(&[&solve, &Process::new(&["swipl", "-g", "halt"])], 20 * runs)?;
    let (own, prolog) = (times[0] * 1e3, times[1] * 1e3);
    println!("| {name} | {own:.1} | {prolog:.1} | {:.2} |", own / prolog);
    Ok(())
}

fn instructions<'a>(
    setnarr: &Build,
    baseline: Option<&Build>,
    workloads: impl Iterator<Item = &'a Workload>,
) -> Result<()> {
    let mut columns = vec!["Workload", "Instructions"];
    columns.extend(baseline.map(|_| "÷ baseline"));
    head(&columns);
    for Workload { job, .. } in workloads {
        let count = setnarr.checked(*job, &[])?.instructions()?;
        let ratio = match baseline.map(|baseline| baseline.if_able(*job)) {
            Some(Some(other)) => format!(" {:.3} |", count as f64 / other.instructions()? as f64),
            Some(None) => " cannot run |".to_owned(),
            None => String::new(),
        };
        println!("| {} | {count} |{ratio}", job.program);
    }
    Ok(())
}
