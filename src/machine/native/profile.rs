//! What to compile, and when.
//!
//! Compiling is due once the closures have spent about as long on code that is not compiled as
//! compiling it would take. So a short search compiles nothing, and none loses much by it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Slot;
use super::liveness::is_compilable;
use super::unit::Unit;
use crate::machine::code::{Code, Instr, Pc};
use crate::machine::memory::Header;

/// The most instructions of a unit, since the time for allocating registers grows faster.
const LARGEST: usize = 1200;
/// A unit of code that has not run takes no further block once it has so many.
const LARGEST_UNSEEN: usize = 100;

/// The figures of the policy, all in runs of a closure.
#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    /// What any compilation costs, and each instruction more.
    fixed_cost: u64,
    instruction_cost: u64,
    /// The least time between two reviews, and what each address adds, since a review looks at all.
    patience: u32,
    patience_per_address: u32,
    /// How long the closures are watched before a compilation, to learn where jumps lead.
    watch: usize,
    /// A block that was not seen meanwhile is compiled if each of its instructions has run so often.
    warm: u64,
}

impl Thresholds {
    pub const USUAL: Self = Self {
        fixed_cost: 150_000,
        instruction_cost: 8_000,
        patience: 1 << 16,
        patience_per_address: 16,
        watch: 1 << 13,
        warm: 64,
    };

    /// For tests, whose searches are short.
    pub const HASTY: Self = Self {
        fixed_cost: 0,
        instruction_cost: 1,
        patience: 24,
        patience_per_address: 0,
        watch: 48,
        warm: 2,
    };
}

/// What has been learnt of a program's runs.
pub(super) struct Profile {
    thresholds: Thresholds,
    /// The addresses that have run, and that a unit has taken in.
    covered: FxHashSet<Pc>,
    /// How often one address has led to another, while that was watched.
    jumps: IndexMap<(Pc, Pc), u32, FxBuildHasher>,
    /// The blocks of the last unit.
    last: Vec<usize>,
    /// The size of each block that was asked about. It is 0 if the block cannot be compiled.
    sizes: FxHashMap<usize, usize>,
    /// The blocks that were compiled whole, without a look at their runs.
    whole: FxHashSet<usize>,
}

impl Profile {
    pub fn new(thresholds: Thresholds) -> Self {
        let (covered, jumps, last, sizes, whole) = Default::default();
        Self { thresholds, covered, jumps, last, sizes, whole }
    }

    /// How many closures run until the next review.
    pub fn patience(&self, code: &Code) -> u32 {
        let Thresholds { patience, patience_per_address, .. } = self.thresholds;
        patience.max((code.addresses() as u32).saturating_mul(patience_per_address))
    }

    pub fn is_worth_compiling(&mut self, code: &Code, slots: &[Slot]) -> bool {
        let Thresholds { fixed_cost, instruction_cost, warm, .. } = self.thresholds;
        let mut instructions: usize = self.last.iter().map(|block| code.block(*block).len()).sum();
        let mut runs = 0;
        for (at, slot) in (0..).zip(slots).filter(|(_, slot)| slot.runs > 0) {
            let is_missed =
                |block: &usize| !self.covered.contains(&at) && !self.whole.contains(block);
            if code.block_at(at).filter(is_missed).is_some_and(|it| self.size(code, it) > 0) {
                runs += u64::from(slot.runs);
                instructions += usize::from(u64::from(slot.runs) >= warm);
            }
        }
        runs > fixed_cost + instruction_cost * instructions.min(LARGEST) as u64
    }

    /// Runs closures alone for a while, and notes the jumps. Gives the next address.
    pub fn watch(&mut self, slots: &mut [Slot], mut pc: Pc, mut step: impl FnMut(Pc) -> Pc) -> Pc {
        self.jumps.values_mut().for_each(|count| *count /= 2);
        for _ in 0..self.thresholds.watch {
            let Some(slot) = slots.get_mut(pc as usize) else { break };
            slot.runs = slot.runs.saturating_add(1);
            let next = step(pc);
            *self.jumps.entry((pc, next)).or_default() += 1;
            pc = next;
        }
        pc
    }

    /// The blocks that have run most, with those of the last unit if there is room. It resets the
    /// counts.
    pub fn hot_unit<'c>(&mut self, code: &'c Code, slots: &mut [Slot]) -> Unit<'c> {
        let (seen, warm) = (self.jumps.iter().filter(|jump| *jump.1 > 0), self.thresholds.warm);
        let watched: FxHashSet<usize> =
            seen.filter_map(|((from, _), _)| code.block_at(*from)).collect();
        let (mut runs, mut ran) = (IndexMap::<usize, u64, FxBuildHasher>::default(), Vec::new());
        for (at, slot) in (0..).zip(slots).filter(|(_, slot)| slot.runs > 0) {
            let count = u64::from(std::mem::take(&mut slot.runs));
            if let Some(block) = code.block_at(at) {
                *runs.entry(block).or_default() += count;
                ran.push((at, block));
            } else if count >= warm {
                self.covered.insert(at);
            }
        }
        runs.retain(|block, runs| {
            watched.contains(block) || *runs >= warm * self.size(code, *block) as u64
        });
        runs.sort_by(|_, one, _, other| other.cmp(one));
        let candidates = runs.into_keys().chain(std::mem::take(&mut self.last));
        let (mut blocks, mut room) = (FxHashSet::default(), LARGEST);
        for block in candidates {
            let size = self.size(code, block);
            if (1..=room).contains(&size) && blocks.insert(block) {
                self.last.push(block);
                room -= size;
            }
        }
        self.covered.extend(ran.iter().filter(|it| blocks.contains(&it.1)).map(|it| it.0));
        Unit::new(code, self.last.clone(), Some(self.covered.clone()), &self.jumps)
    }

    /// The block at an address and the nearest that it leads to, with all their instructions.
    pub fn unit_from<'c>(&mut self, code: &'c Code, pc: Pc) -> Unit<'c> {
        let mut reached: IndexSet<usize, FxBuildHasher> = code.block_at(pc).into_iter().collect();
        let (mut blocks, mut size) = (Vec::new(), 0);
        for next in 0.. {
            let Some(&block) = reached.get_index(next).filter(|_| size < LARGEST_UNSEEN) else {
                break;
            };
            if self.whole.insert(block) && self.size(code, block) > 0 {
                blocks.push(block);
                size += code.block(block).len();
                let entries =
                    code.block(block).filter_map(|pc| match code.instructions[pc as usize] {
                        Instr::Call { entry, .. } => Some(entry),
                        ref other => other.thunk().map(Header::payload),
                    });
                reached.extend(entries.filter_map(|entry| code.block_at(entry)));
            }
        }
        Unit::new(code, blocks, None, &self.jumps)
    }

    fn size(&mut self, code: &Code, block: usize) -> usize {
        *self.sizes.entry(block).or_insert_with(|| {
            let range = code.block(block);
            let fits = range.len() <= LARGEST && is_compilable(code, range.clone());
            if fits { range.len() } else { 0 }
        })
    }
}
