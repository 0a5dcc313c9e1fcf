//! Integer constraints at size, the audit of a large rule set, and what solving costs known numbers.

use crate::build::Build;
use crate::generated::{FilterRule, file, filter_rules, packet_filter};
use crate::head;
use crate::measure::{Process, Result, medians};
use crate::workloads::{self, Workload, job};

pub fn integers(setnarr: &Build, runs: usize) -> Result<()> {
    let late = job("Numbers", "solve (fails (schedule 300 n)) &> n < 127 where n free", "True", 1);
    let unpaid = job("Numbers", "solve (n >= 0 && fails (payable n)) &> n where n free", "43", 22);
    let queens = job("Numbers", "length (selectValue (set1 queens 24))", "24", 1);
    let systems = [
        ("the deadlines that 300 tasks with 900 precedences miss", setnarr.checked(late, &[])?),
        ("the amounts that stamps of 6, 9 and 20 cannot pay", setnarr.checked(unpaid, &[])?),
        ("a first solution of 24 queens", setnarr.checked(queens, &[])?),
        ("`audit` of a packet filter with 500 rules", audit(setnarr, 500)?),
    ];
    head(&["Integers", "setnarr, s"]);
    for (name, process) in systems {
        println!("| {name} | {:.3} |", medians(&[&process], runs)?[0]);
    }
    head(&["Known numbers", "`--integers wait`, s", "`--integers solve`, s", "Ratio"]);
    let is_arithmetic = |it: &Workload| ["Tak", "Primes"].contains(&it.job.program);
    for Workload { job, .. } in workloads::suite().into_iter().filter(is_arithmetic) {
        let solving = setnarr.checked(job, &["--integers", "solve"])?;
        let times = medians(&[&setnarr.checked(job, &[])?, &solving], runs)?;
        let (name, wait, solve) = (job.program, times[0], times[1]);
        println!("| {name} | {wait:.3} | {solve:.3} | {:.2} |", solve / wait);
    }
    Ok(())
}

/// The audit, once its table is seen to be complete and to give each row's example the right verdict.
fn audit(setnarr: &Build, size: usize) -> Result<Process> {
    let rules = filter_rules(size);
    let path = file("Filter", &packet_filter(&rules))?;
    let process = setnarr.command(&["audit", &path, "verdict", "--format", "json"]);
    let mut rows = process.json()?;
    if rows.pop().is_none_or(|summary| summary["status"] != "complete") || rows.is_empty() {
        return Err(format!("the audit of {path} is not complete").into());
    }
    for row in rows {
        let example = |name: &str| row["example"][name].as_str().unwrap_or_default();
        let (host, port) = (example("host").parse()?, example("port").parse()?);
        let matches = |rule: &&FilterRule| {
            rule.protocol == example("protocol")
                && rule.hosts.contains(&host)
                && rule.ports.contains(&port)
        };
        let verdict = rules.iter().find(matches).map_or("Drop", |rule| rule.verdict);
        if row["values"] != serde_json::json!([verdict]) {
            return Err(format!("the audit of {path} should give {verdict} in {row}").into());
        }
    }
    Ok(process)
}
