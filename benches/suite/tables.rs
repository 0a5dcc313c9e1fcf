//! Tabled programs that ask questions about random graphs.

use crate::build::Build;
use crate::generated::{facts, file, graph};
use crate::head;
use crate::measure::{Process, Result, medians};

const NEEDS: &str = "needs :: Int -> TABLED Int\nneeds p = dependency p ? needs (dependency p)\n";
const WINS: &str =
    "wins :: Int -> TABLED Bool\nwins p | q =:= move p && fails (wins q) = True where q free\n";

pub fn tables(setnarr: &Build, runs: usize) -> Result<()> {
    head(&["Tables", "setnarr, s", "Peak MB"]);
    let questions = [
        ("Which of 2,000 packages do not need this one?", packages(setnarr, 2000)?),
        ("The won, lost and drawn positions among 500", game(setnarr, 500)?),
    ];
    for (name, process) in questions {
        let (time, memory) = (medians(&[&process], runs)?[0], process.peak_memory()?);
        println!("| {name} | {time:.3} | {memory:.0} |");
    }
    Ok(())
}

/// The package that is asked for is one that the first package with dependencies needs.
fn packages(setnarr: &Build, count: usize) -> Result<Process> {
    let graph = graph(count);
    let wanted = graph.iter().flatten().next().copied().unwrap_or_default();
    let needing =
        fixed_point(&graph, |found, all| all.iter().any(|to| *to == wanted || found[*to]));
    let path = file("Packages", &(facts("dependency", &graph) + NEEDS))?;
    let query = format!("fails (needs p =:= {wanted}) where p free");
    setnarr.solve(&path, &query, &["--format", "json"]).giving("False", needing)
}

fn game(setnarr: &Build, positions: usize) -> Result<Process> {
    let graph = graph(positions);
    let won =
        fixed_point(&graph, |won, all| all.iter().any(|to| graph[*to].iter().all(|it| won[*it])));
    let path = file("RandomGame", &(facts("move", &graph) + WINS))?;
    setnarr.solve(&path, "fails (wins p) where p free", &["--format", "json"]).giving("False", won)
}

/// The size of the least set of nodes that holds each node whose successors pass a test.
fn fixed_point(graph: &[Vec<usize>], passes: impl Fn(&[bool], &[usize]) -> bool) -> usize {
    let mut found = vec![false; graph.len()];
    loop {
        let next: Vec<bool> = graph.iter().map(|successors| passes(&found, successors)).collect();
        if next == found {
            return found.into_iter().filter(|is_in| *is_in).count();
        }
        found = next;
    }
}
