//! Programs that are too large to keep: thousands of facts, constructors, patterns or guards.

use std::ops::Range;
use std::path::Path;

use crate::measure::Result;

/// Writes a program beside the build, and gives its path.
pub fn file(name: &str, text: &str) -> Result<String> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.curry"));
    std::fs::write(&path, text)?;
    Ok(path.display().to_string())
}

/// The successors of each node of a random graph: from none to four. It is the same in every run.
pub fn graph(nodes: usize) -> Vec<Vec<usize>> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..nodes).map(|_| (0..rng.usize(..=4)).map(|_| rng.usize(..nodes)).collect()).collect()
}

/// A function with a fact for each edge.
pub fn facts(name: &str, graph: &[Vec<usize>]) -> String {
    let edges =
        graph.iter().enumerate().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    let facts: String = edges.map(|(from, to)| format!("{name} {from} = {to}\n")).collect();
    format!("{name} :: Int -> Int\n{facts}")
}

/// A rule whose pattern is a list of so many variables.
pub fn long_pattern(length: usize) -> String {
    let variables: Vec<String> = (1..=length).map(|number| format!("x{number}")).collect();
    format!("ends :: [Int] -> Int\nends [{}] = x1 + x{length}\n", variables.join(", "))
}

/// A property with a case for each of so many constructors.
pub fn wide_property(constructors: usize) -> String {
    let names: Vec<String> = (0..constructors).map(|number| format!("C{number}")).collect();
    let data = format!("data T = {} deriving (Eq, Show)", names.join(" | "));
    format!("import Test.Prop\n{data}\nsame :: T -> Prop\nsame x = always (x == x)\n")
}

/// What a packet filter does with the packets of one protocol, to some hosts and ports.
pub struct FilterRule {
    pub protocol: &'static str,
    pub hosts: Range<i64>,
    pub ports: Range<i64>,
    pub verdict: &'static str,
}

/// Random rules, many of which overlap. They are the same in every run.
pub fn filter_rules(count: usize) -> Vec<FilterRule> {
    let mut rng = fastrand::Rng::with_seed(1);
    let range = |rng: &mut fastrand::Rng| {
        let start = rng.i64(0..1000);
        start..start + rng.i64(1..200)
    };
    let rule = |_| FilterRule {
        protocol: ["Tcp", "Udp", "Icmp"][rng.usize(..3)],
        hosts: range(&mut rng),
        ports: range(&mut rng),
        verdict: if rng.bool() { "Accept" } else { "Drop" },
    };
    (0..count).map(rule).collect()
}

/// A function `verdict`, in which the first rule that matches decides, and the rest is dropped.
pub fn packet_filter(rules: &[FilterRule]) -> String {
    let within =
        |name, range: &Range<i64>| format!("{} <= {name} && {name} < {}", range.start, range.end);
    let guard = |FilterRule { protocol, hosts, ports, verdict }: &FilterRule| {
        let (hosts, ports) = (within("host", hosts), within("port", ports));
        format!("  | protocol == {protocol} && {hosts} && {ports} = {verdict}\n")
    };
    let guards: String = rules.iter().map(guard).collect();
    format!(
        "data Protocol = Tcp | Udp | Icmp\n\
         data Verdict = Accept | Drop\n\
         verdict :: Protocol -> Int -> Int -> Verdict\n\
         verdict protocol host port\n{guards}  | otherwise = Drop\n"
    )
}
