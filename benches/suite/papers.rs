//! What the papers by Antoy and Hanus measure: default rules, functional patterns and `DET`.

use crate::build::Build;
use crate::head;
use crate::measure::{Process, Result, medians};
use crate::workloads::{Job, job};

/// Queries that do one job in several ways.
struct Contest {
    name: &'static str,
    jobs: Vec<Job>,
}

pub fn papers(setnarr: &Build, runs: usize) -> Result<()> {
    for (columns, contests) in contests() {
        head(&[&["Seconds"], columns].concat());
        for contest in contests {
            let checked = contest.jobs.iter().map(|job| setnarr.checked(*job, &[]));
            let processes: Vec<Process> = checked.collect::<Result<_>>()?;
            let times = medians(&processes.iter().collect::<Vec<_>>(), runs)?;
            let cells: Vec<String> = times.iter().map(|time| format!("{time:.3}")).collect();
            println!("| {} | {} |", contest.name, cells.join(" | "));
        }
    }
    Ok(())
}

/// Each table's columns, and its rows.
fn contests() -> Vec<(&'static [&'static str], Vec<Contest>)> {
    const SCHEMES: [&[&str]; 3] = [
        &["--default-rules", "test"],
        &["--default-rules", "continuation"],
        &["--default-rules", "replace"],
    ];
    let schemes = |name, query, value| Contest {
        name,
        jobs: SCHEMES.map(|flags| Job { flags, ..job("Schemes", query, value, 1) }).into(),
    };
    let matching = |name, queries: [&'static str; 4], value, answers| Contest {
        name,
        jobs: queries.map(|query| job("Matching", query, value, answers)).into(),
    };
    let determinism = |name, [all, once]: [&'static str; 2], value, answers| Contest {
        name,
        jobs: vec![job("Determinism", all, value, answers), job("Determinism", once, value, 1)],
    };
    let last = [
        "lastBy (=:=) (costly 100000)",
        "lastBy (=:<=) (costly 100000)",
        "lastBy (=:<<=) (costly 100000)",
        "lastOf (costly 100000)",
    ];
    let variables = [
        "variableBy (=:=) (tree 10 0)",
        "variableBy (=:<=) (tree 10 0)",
        "variableBy (=:<<=) (tree 10 0)",
        "variableOf (tree 10 0)",
    ];
    let thin = ["thinAll ([1 .. 7] ++ [7, 6 .. 1])", "thinOnce ([1 .. 7] ++ [7, 6 .. 1])"];
    vec![
        (
            &["test", "continuation", "replace"],
            vec![
                schemes("`zip`, 1,000,000 elements", "zipped 1000000", "1000000"),
                schemes("`and`, 1,000,000 calls", "conjoined 1000000", "500000"),
                schemes("`last`, 1,000,000 elements", "lastOf 1000000", "1000000"),
                schemes("`catMaybes`, 1,000,000 elements", "kept 1000000", "500000"),
            ],
        ),
        (
            &["`=:=`", "`=:<=`", "`=:<<=`", "specialised"],
            vec![
                matching("last of 100,000 costly elements", last, "100050", 1),
                matching("the 1,024 variables of a term", variables, "1023", 1024),
            ],
        ),
        (
            &["without `DET`", "with `DET`"],
            vec![
                determinism(
                    "bubble sort of 6",
                    ["sortAll [6, 5 .. 1]", "sortOnce [6, 5 .. 1]"],
                    "[1,2,3,4,5,6]",
                    292_864,
                ),
                determinism("7 duplicates removed", thin, "[1,2,3,4,5,6,7]", 5040),
                determinism(
                    "last of 1,000,000",
                    ["lastAll [1 .. 1000000]", "lastOnce [1 .. 1000000]"],
                    "1000000",
                    1,
                ),
            ],
        ),
    ]
}
