//! Branches of a generator that end neither in a value nor in failure.
//!
//! Such a *fault* is an answer too. So it reaches only the callers whose instances it concerns, and it
//! goes away with the next round if a test that it lay behind has turned out against it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Tables;
use super::table::TableId;
use crate::machine::code::{Pc, Routine};
use crate::machine::control::{Control, Doubt, Scheduler, Trap, Waiter};
use crate::machine::memory::layout;
use crate::machine::plan::Purpose;
use crate::machine::store::Store;
use crate::search::{Budget, Stop};

/// A generator may always spend so many of the scheduler's slices in doubt.
const LEAST_PATIENCE: u64 = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::machine) enum Fault {
    /// Work in doubt was given up, so anything may come of it.
    Unfinished,
    Waiting(Waiter),
    Error(Stop),
    /// A set needs the certain values of this table, for a generator or for the query.
    Unsettled(TableId, Option<TableId>),
}

layout! {
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub(in crate::machine) struct FaultId(u32);
}

impl FaultId {
    pub const UNFINISHED: Self = Self(0);
}

/// All faults, each stored once.
pub(super) struct Faults(IndexSet<Fault, FxBuildHasher>);

impl Faults {
    pub fn new() -> Self {
        Self(IndexSet::from_iter([Fault::Unfinished]))
    }
}

impl std::ops::Index<FaultId> for Faults {
    type Output = Fault;

    fn index(&self, id: FaultId) -> &Fault {
        &self.0[id.0 as usize]
    }
}

impl Tables {
    pub fn fault(&mut self, fault: Fault) -> FaultId {
        FaultId(self.faults.0.insert_full(fault).0 as u32)
    }

    /// The running test has a value that is in doubt.
    pub fn found_in_doubt(&mut self, control: &mut Control, doubt: Doubt) -> Pc {
        if let Purpose::Emptiness(..) = control.levels.test().purpose {
            control.levels.test_mut().note_find(doubt);
            return Routine::Backtrack as Pc;
        }
        let fault = self.fault(Fault::Unsettled(TableId(doubt.source()), self.running));
        control.add_doubt(doubt);
        control.jump(Routine::Fault, fault)
    }

    /// The running branch has taken an answer that stands for unfinished work.
    pub fn meet_unfinished(&mut self, control: &mut Control) -> Option<Pc> {
        let doubt = control.doubt().filter(|_| control.levels.running() > 0)?;
        Some(self.found_in_doubt(control, doubt))
    }

    /// Ends the running branch with a fault. No timeless cell may be under evaluation.
    pub fn end_branch(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        budget: &mut Budget,
        id: FaultId,
    ) -> Pc {
        let Some(running) = self.running else {
            let stop = self.stop_for(control, store, budget, id);
            return control.raise(Trap::Stop(stop));
        };
        let is_error = matches!(self.faults[id], Fault::Error(_) | Fault::Unsettled(..));
        let (may_be_void, mut doubt) = (is_error && self.components.top().has_tests, None);
        for level in control.levels.ancestors().collect::<Vec<usize>>() {
            doubt = doubt.or(control.doubt_at(level)).or(control.levels[level].find());
            let is_test = matches!(control.levels[level].purpose, Purpose::Emptiness(..));
            // As an answer it could support itself through this test.
            if let Some(doubt) = doubt.filter(|_| is_test && may_be_void) {
                control.unwind_to(level);
                return self.found_in_doubt(control, doubt);
            }
        }
        control.unwind_to(0);
        // A branch may wait only because it is in doubt, so that is never certain.
        let blame = doubt.map(|it| TableId(it.source())).or((!is_error).then_some(running));
        self.record_fault(control, store, budget, id, blame)
    }

    /// Whether the running generator has worked in doubt for too long. It is asked at each tick.
    pub fn is_impatient(&mut self, control: &Control, scheduler: &Scheduler) -> bool {
        let steps = self.tide.take_steps(control.clock.steps());
        let Some(open) = self.running.and_then(|it| self.catalogue.open(it)) else { return false };
        let (component, levels) = (self.components.top(), &control.levels);
        let is_in_doubt = |level: usize| control.doubt_at(level).or(levels[level].find()).is_some();
        if !component.has_tests || !levels.ancestors().any(is_in_doubt) {
            return false;
        }
        open.doubtful_steps += steps;
        let least = LEAST_PATIENCE * scheduler.slice();
        open.has_given_up = open.doubtful_steps > component.allowance(control.clock.steps(), least);
        open.has_given_up
    }
}
