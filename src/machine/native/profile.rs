//! What to compile, and when.
//!
//! Compiling is due once the closures have spent about as long on code that is not compiled as
//! compiling it would take. So a short search compiles nothing, and none loses much by it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Slot;
use super::liveness::is_compilable;
use super::unit::Unit;
use crate::machine::code::{Code, Pc};

/// What any compilation costs, and each instruction more, in runs of a closure.
const FIXED_COST: u64 = 150_000;
const COST_OF_AN_INSTRUCTION: u64 = 8_000;
/// The closures that run between two reviews, at least.
const LEAST_PATIENCE: u32 = 1 << 16;
/// The closures that are watched before a compilation, to learn where jumps lead.
const WATCHED: usize = 1 << 13;
/// A block that was not seen meanwhile is compiled if each of its instructions has run so often.
const WARM: u64 = 64;
/// The most instructions of a unit, since the time for allocating registers grows faster.
const LARGEST: usize = 1200;
/// The same where all is compiled, whether it has run or not.
const LARGEST_EAGER: usize = 200;

/// How many closures run between two reviews, each of which looks at all addresses.
pub(super) fn patience(code: &Code) -> u32 {
    LEAST_PATIENCE.max((code.addresses() as u32).saturating_mul(16))
}

/// What has been learnt of a program's runs.
#[derive(Default)]
pub(super) struct Profile {
    /// The addresses that have run, and that a unit has taken in.
    covered: FxHashSet<Pc>,
    /// How often one address has led to another, while that was watched.
    jumps: IndexMap<(Pc, Pc), u32, FxBuildHasher>,
    /// The blocks of the last unit.
    last: Vec<usize>,
    /// The size of each block that was asked about. It is 0 if the block cannot be compiled.
    sizes: FxHashMap<usize, usize>,
    /// The blocks that were compiled as soon as they were reached.
    reached: FxHashSet<usize>,
}

impl Profile {
    pub fn is_worth_compiling(&mut self, code: &Code, slots: &[Slot]) -> bool {
        let missed = |(at, slot): &(Pc, &Slot)| slot.runs > 0 && !self.covered.contains(at);
        let missed: Vec<(Pc, &Slot)> = (0..).zip(slots).filter(missed).collect();
        let (mut runs, mut instructions) = (0, self.last_size(code));
        for (at, slot) in missed {
            let block = code.block_at(at).filter(|block| !self.reached.contains(block));
            if block.is_some_and(|block| self.size(code, block) > 0) {
                runs += u64::from(slot.runs);
                instructions += usize::from(u64::from(slot.runs) >= WARM);
            }
        }
        runs > FIXED_COST + COST_OF_AN_INSTRUCTION * instructions.min(LARGEST) as u64
    }

    /// Runs closures alone for a while, and notes the jumps. Gives the next address.
    pub fn watch(&mut self, slots: &mut [Slot], mut pc: Pc, mut step: impl FnMut(Pc) -> Pc) -> Pc {
        self.jumps.values_mut().for_each(|count| *count /= 2);
        for _ in 0..WATCHED {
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
        let seen = self.jumps.iter().filter(|jump| *jump.1 > 0);
        let watched: FxHashSet<usize> =
            seen.filter_map(|((from, _), _)| code.block_at(*from)).collect();
        let (mut runs, mut ran) = (IndexMap::<usize, u64, FxBuildHasher>::default(), Vec::new());
        for (at, slot) in (0..).zip(slots).filter(|(_, slot)| slot.runs > 0) {
            let count = std::mem::take(&mut slot.runs);
            if let Some(block) = code.block_at(at) {
                *runs.entry(block).or_default() += u64::from(count);
                ran.push((at, block));
            } else if u64::from(count) >= WARM {
                self.covered.insert(at);
            }
        }
        runs.retain(|block, runs| {
            watched.contains(block) || *runs >= WARM * self.size(code, *block) as u64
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

    /// The block at an address and those that follow it, with all their instructions.
    pub fn unit_around<'c>(&mut self, code: &'c Code, pc: Pc) -> Unit<'c> {
        let (mut blocks, mut size) = (Vec::new(), 0);
        let first = code.block_at(pc).unwrap_or(code.sources.blocks.len());
        for block in first..code.sources.blocks.len() {
            if size >= LARGEST_EAGER || !self.reached.insert(block) {
                break;
            }
            size += code.block(block).len();
            blocks.extend((self.size(code, block) > 0).then_some(block));
        }
        Unit::new(code, blocks, None, &self.jumps)
    }

    fn size(&mut self, code: &Code, block: usize) -> usize {
        *self.sizes.entry(block).or_insert_with(|| {
            let range = code.block(block);
            if range.len() <= LARGEST && is_compilable(code, range.clone()) {
                range.len()
            } else {
                0
            }
        })
    }

    fn last_size(&self, code: &Code) -> usize {
        self.last.iter().map(|block| code.block(*block).len()).sum()
    }
}
