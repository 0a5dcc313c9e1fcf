//! The workloads, their twins, and the answers that they must give.

use crate::measure::Result;
use crate::peers::{Peer, Twin};

/// A query on a file of `benches/programs`.
#[derive(Clone, Copy)]
pub struct Job {
    pub program: &'static str,
    pub query: &'static str,
    pub flags: &'static [&'static str],
    /// One of its values.
    pub value: &'static str,
    pub answers: usize,
}

/// A program that `scores` measures.
pub struct Workload {
    pub job: Job,
    pub twins: Vec<Twin>,
    /// The same program with about ten times the work, or a tenth.
    pub resized: Option<Job>,
}

pub const fn job(
    program: &'static str,
    query: &'static str,
    value: &'static str,
    answers: usize,
) -> Job {
    Job { program, query, flags: &[], value, answers }
}

impl Job {
    pub fn check(self, values: &[String]) -> Result<()> {
        if values.len() == self.answers && values.iter().any(|value| value == self.value) {
            return Ok(());
        }
        let (program, query, count, first) =
            (self.program, self.query, values.len(), values.first());
        Err(format!("{program}: `{query}` gave {count} answers, first {first:?}").into())
    }
}

impl Workload {
    fn new(job: Job, twins: &[Twin]) -> Self {
        Self { job, twins: twins.to_vec(), resized: None }
    }

    fn resized(self, query: &'static str, value: &'static str, answers: usize) -> Self {
        Self { resized: Some(job(self.job.program, query, value, answers)), ..self }
    }
}

fn goal(program: &'static str, value: &'static str, answers: usize, twins: &[Twin]) -> Workload {
    Workload::new(job(program, "goal", value, answers), twins)
}

/// The workloads. Those with a twin make up the geometric mean.
pub fn suite() -> Vec<Workload> {
    let [swi, gnu] = [Peer::Swi, Peer::Gnu].map(|peer| Twin(peer, "twins.pl"));
    let all = &[swi, gnu, Twin(Peer::Ghc, "Twins.hs")];
    let (prologs, solvers) = (&[swi, gnu], &[Twin(Peer::Swi, "solvers.pl")]);
    let perm_sort = "length (ascending (shuffle (2 : [20, 19 .. 3] ++ [1])))";
    let lazy_sort = "length (ascending (shuffle (2 : [17, 16 .. 3] ++ [1])))";
    let partitions = "(distinct [] [_, _, _, _, _, _, _, _, _, _, _, _] == 11) =:= True";
    let nim = goal("Nim", "[S (S Z),S (S Z),S (S (S (S Z))),S (S (S (S Z)))]", 1, prologs);
    let reach = job("Reach", "stranded rung side where rung, side free", "True", 63);
    let stranded = "stranded R17 M && stranded R17 R && stranded R17 M";
    let queens = goal("Queens", "[1,3,6,8,2,4,9,7,5]", 352, prologs);
    vec![
        goal("Reverse", "8192", 1, all).resized("length (rev [1 .. 25905])", "25905", 1),
        goal("Tak", "9", 1, all).resized("tak 24 16 8", "9", 1),
        goal("Primes", "27449", 1, all).resized("sieve (iterate (+ 1) 2) !! 9499", "98947", 1),
        goal("PermSort", "17", 1, &[swi]).resized(perm_sort, "20", 1),
        goal("Half", "3000", 1, prologs).resized("int (half (nat 18974))", "9487", 1),
        goal("Partitions", "True", 55, &[swi]).resized(partitions, "True", 66),
        nim.resized("length (winning (map nat [2, 3, 4, 2]))", "4", 1),
        Workload::new(reach, prologs).resized(stranded, "True", 1),
        goal("Subterms", "524287", 1, prologs).resized("variable (grow 22 0) =:= 5", "True", 1),
        queens.resized("length (peaceful (shuffle [1 .. 10]))", "10", 724),
        goal("IsSet", "True", 1, prologs).resized("isSet [1 .. 6325]", "True", 1),
        goal("BubbleSort", "1", 1, prologs).resized("head (bubble [323, 322 .. 1])", "1", 1),
        goal("Closure", "1000000", 1, solvers),
        goal("Game", "60000", 1, solvers),
        goal("Sudoku", "[8,1,2,7,5,3,6,4,9]", 1, solvers),
        goal("Shadow", "75", 1, solvers),
        goal("LazySort", "15", 1, &[]).resized(lazy_sort, "17", 1),
    ]
}

/// Larger programs of other kinds. They stay out of the mean, and show whether a gain carries over.
pub fn applications() -> Vec<Workload> {
    let prologs = |file| [Twin(Peer::Swi, file), Twin(Peer::Gnu, file)];
    vec![
        goal("Frequencies", "[44521,44879,43250]", 1, &prologs("frequencies.pl")),
        goal("Infer", "115747", 1, &prologs("infer.pl")),
        goal("Planner", "[6,12]", 1, &prologs("planner.pl")),
    ]
}
