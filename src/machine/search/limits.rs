//! Keeping a search within its steps, time and memory.

use super::verifier::Verifier;
use crate::machine::control::{Clock, Control};
use crate::machine::memory::Stamp;
use crate::machine::store::Store;
use crate::machine::tables::Tables;
use crate::search::options::Options;
use crate::search::{Budget, Stats, Stop, StopReason, World};

/// The steps between two ticks where each collects the heap.
const STRESSED_STRIDE: u64 = 3;

pub(super) struct Limits {
    pub budget: Budget,
    world: World,
    collect_always: bool,
    /// The most steps between two ticks.
    stride: u64,
    /// The step before which a tick leaves time and interrupts unchecked.
    next_check: u64,
    verifier: Option<Verifier>,
}

impl Limits {
    pub fn new(options: &Options, budget: Budget) -> Self {
        let verifier = options.tuning.verify.then(Verifier::default);
        let collect_always = options.tuning.collect_always;
        let stride = if collect_always { STRESSED_STRIDE } else { options.tuning.stride };
        Self {
            budget,
            world: options.world.clone(),
            collect_always,
            stride,
            next_check: 0,
            verifier,
        }
    }

    pub fn stats(&self, control: &Control, tables: &Tables) -> Stats {
        let (used, clock) = (self.budget.used(), &control.clock);
        let peak_memory = used.peak_memory.max(control.bytes() + tables.bytes());
        Stats { steps: clock.steps(), choices: clock.choices(), peak_memory, ..used }
    }

    /// As much of a stride as may pass before the next tick.
    pub fn shorten(&self, stride: u64, now: u64) -> u64 {
        stride.min(self.stride).min(self.budget.max_steps.saturating_sub(now))
    }

    #[inline]
    pub fn verify(&mut self, control: &Control, store: &mut Store, live: usize) {
        if let Some(verifier) = &mut self.verifier {
            verifier.verify(control, store, live);
        }
    }

    /// Checks the limits, and collects the heap if that is due. `live` registers are in use.
    #[inline(never)]
    pub fn enforce(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        tables: &mut Tables,
        live: usize,
    ) -> Result<(), Stop> {
        if control.levels.len() > Stamp::MAX_DEPTH || control.branch.stamp().age() > Stamp::MAX_TIME
        {
            return Err(StopReason::MemoryLimit.into());
        }
        let budget = &mut self.budget;
        (budget.stats.steps, budget.stats.choices) =
            (control.clock.steps(), control.clock.choices());
        let beside = control.levels.trim() + tables.bytes() + self.world.bytes();
        control.heap.confine(budget.memory.saturating_sub(beside))?;
        if self.collect_always {
            control.heap.tenure_early();
        }
        let collects = control.heap.is_due() || self.collect_always;
        if collects {
            budget.stats.collections += 1;
            control.collect(
                live,
                |collector| tables.keep(collector),
                |bytes| budget.check(bytes + beside),
            )?;
            self.verify(control, store, live);
        }
        // After a change of branch ticks come in quick succession, and a check takes the time.
        let now = control.clock.steps();
        if !collects && now < self.next_check.min(self.budget.max_steps) {
            return Ok(());
        }
        self.next_check = now + Clock::STRIDE / 2;
        self.budget.check(control.bytes() + tables.bytes())
    }
}
