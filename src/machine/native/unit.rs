//! A unit of compilation: the blocks that are compiled together, and what is known of their runs.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::machine::code::{Code, Pc};

/// A jump is guessed to lead to at most so many places, each with at least this share of it.
const MOST_GUESSES: usize = 2;
const LEAST_SHARE: u32 = 5;

pub(super) struct Unit<'c> {
    pub code: &'c Code,
    blocks: Vec<usize>,
    /// The addresses that are known to run. Without it, all count as such.
    ran: Option<FxHashSet<Pc>>,
    /// Where each address has led, and how often.
    jumps: FxHashMap<Pc, Vec<(Pc, u32)>>,
}

impl<'c> Unit<'c> {
    pub fn new(
        code: &'c Code,
        blocks: Vec<usize>,
        ran: Option<FxHashSet<Pc>>,
        counts: &IndexMap<(Pc, Pc), u32, FxBuildHasher>,
    ) -> Self {
        let mut jumps: FxHashMap<Pc, Vec<(Pc, u32)>> = FxHashMap::default();
        for ((from, to), count) in counts.iter().filter(|jump| *jump.1 > 0) {
            jumps.entry(*from).or_default().push((*to, *count));
        }
        Self { code, blocks, ran, jumps }
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// The addresses of the instructions of each block.
    pub fn blocks(&self) -> impl Iterator<Item = Range<Pc>> {
        self.blocks.iter().map(|block| self.code.block(*block))
    }

    /// Those of all its instructions, and of the returns to their points.
    pub fn addresses(&self) -> impl Iterator<Item = Pc> {
        self.blocks().flatten().flat_map(|pc| {
            let points = self.code.instructions[pc as usize].points();
            points.map(|point| self.code.return_to(point)).chain([pc])
        })
    }

    /// Whether an address is worth native code.
    pub fn runs(&self, address: Pc) -> bool {
        self.ran.as_ref().is_none_or(|ran| ran.contains(&address))
    }

    /// The likeliest of the addresses that some others lead to, among those that `qualify`.
    pub fn guesses(&self, from: &[Pc], qualify: impl Fn(Pc) -> bool) -> Vec<Pc> {
        let mut counts = IndexMap::<Pc, u32>::new();
        for (to, count) in from.iter().filter_map(|from| self.jumps.get(from)).flatten() {
            if qualify(*to) {
                *counts.entry(*to).or_default() += count;
            }
        }
        let all: u32 = counts.values().sum();
        counts.retain(|_, count| *count * LEAST_SHARE >= all);
        counts
            .sorted_by(|_, one, _, other| other.cmp(one))
            .map(|it| it.0)
            .take(MOST_GUESSES)
            .collect()
    }
}
