//! Which branch runs: backtracking, the beginning and end of tests, fair turns, residuation, and
//! the limits.

mod answer;
mod effects;
mod encapsulation;
mod limits;
mod observer;
mod pause;
mod verifier;

pub(super) use encapsulation::begin;

use self::limits::Limits;
use self::observer::Observer;
use self::pause::Reason;
use super::code::{Pc, Routine};
use super::constraints::Constraints;
use super::constraints::settling::is_open;
use super::control::{Clock, Control, Doubt, Scheduler, Trap, Waiter};
use super::store::Store;
use super::tables::{Fault, FaultId, Tables};
use crate::search::options::{Integers, Options};
use crate::search::{Budget, Solution, Stats, Stop, World};

/// What a search keeps beside the heap.
pub(super) struct Search {
    /// That of the running search.
    pub scheduler: Scheduler,
    pub tables: Tables,
    limits: Limits,
    /// The operation that waited last.
    waiter: Waiter,
    pub observer: Observer,
    /// Set once a branch of the query itself is left waiting.
    suspension: Option<Stop>,
    /// That of the first value of the query that was undefined.
    doubt: Option<Doubt>,
    pub constraints: Constraints,
    /// The solutions that the last branch has yet to give, from the last.
    pub surplus: Vec<Solution>,
    world: World,
}

impl Search {
    pub fn new(options: &Options, integers: Integers, budget: Budget, tables: Tables) -> Self {
        let (scheduler, limits) = (Scheduler::new(options), Limits::new(options, budget));
        let (constraints, surplus) = (Constraints::new(integers), Vec::new());
        Self {
            scheduler,
            tables,
            limits,
            doubt: None,
            waiter: Waiter::default(),
            observer: Observer::default(),
            suspension: None,
            constraints,
            surplus,
            world: options.world.clone(),
        }
    }

    pub fn budget(&mut self) -> &mut Budget {
        &mut self.limits.budget
    }

    pub fn tables_with_budget(&mut self) -> (&mut Tables, &mut Budget) {
        (&mut self.tables, &mut self.limits.budget)
    }

    pub fn stats(&self, control: &Control) -> Stats {
        self.limits.stats(control, &self.tables)
    }

    /// [`Routine::Backtrack`]: ends the running branch, and takes
    /// the next one of its test.
    ///
    /// The store may be half updated here, so it is no place for a pause, only for the limits.
    #[inline]
    pub fn backtrack(&mut self, control: &mut Control, store: &mut Store) -> Pc {
        control.abandon();
        if control.clock.spend(1) && control.clock.is_overdue() {
            if let Err(stop) = self.limits.enforce(control, store, &mut self.tables, 0) {
                return control.raise(Trap::Stop(stop));
            }
            control.clock.refuel(0);
        }
        self.verify(control, store);
        match control.retry().or_else(|| self.scheduler.next_branch(control)) {
            Some(pc) => pc,
            None => self.exhausted(control, store),
        }
    }

    /// Checks the heap and what backtracking will make of it, if the verifier is on.
    #[inline]
    pub fn verify(&mut self, control: &Control, store: &mut Store) {
        self.limits.verify(control, store, 0);
    }

    /// Serves [`Trap::Tick`].
    #[cold]
    pub fn tick(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        entry: Pc,
        arity: usize,
    ) -> Pc {
        self.observer.sample(control, entry, self.tables.function());
        if let Err(stop) = self.limits.enforce(control, store, &mut self.tables, arity) {
            return control.raise(Trap::Stop(stop));
        }
        if self.tables.is_impatient(control, &self.scheduler) {
            // The next branch may be in doubt too, and must not make new ones meanwhile.
            control.clock.refuel(1);
            return self.pause_at(
                control,
                store,
                Reason::Fault(FaultId::UNFINISHED),
                (entry, arity),
            );
        }
        let ebb = self.tables.due(&self.scheduler).unwrap_or(u64::MAX);
        if control.clock.steps() >= ebb {
            return self.tables.ebb(control, &mut self.scheduler, (entry, arity));
        }
        let review = match self.constraints.review(control, &mut self.limits.budget) {
            Ok(review) => review.map(|(level, routine)| Reason::Review(level, routine)),
            Err(stop) => return control.raise(Trap::Stop(stop)),
        };
        let yields = control.clock.take_yield() && control.is_conjoined();
        let turn = review.or_else(|| self.scheduler.next_turn(control).map(Reason::Turn));
        let now = control.clock.steps();
        let stride = self.scheduler.since_change(now).clamp(Clock::FIRST_STRIDE, Clock::STRIDE);
        let until_turn = self.scheduler.due().min(ebb).saturating_sub(now).max(Clock::LEAST_STRIDE);
        control.clock.refuel(self.limits.shorten(stride.min(until_turn), now));
        match turn.or(yields.then_some(Reason::Yield)) {
            Some(reason) => self.pause_at(control, store, reason, (entry, arity)),
            None => entry,
        }
    }

    /// Serves [`Trap::Error`]. In the query, it ends the search.
    pub fn error(&mut self, control: &mut Control, store: &mut Store, stop: Stop) -> Pc {
        let fault = self.tables.fault(Fault::Error(stop.at(observer::place(control))));
        self.fault(control, store, fault)
    }

    /// [`Routine::Discard`].
    pub fn discard(&mut self, control: &mut Control) -> Pc {
        self.constraints.discard(control, &mut self.limits.budget)
    }

    /// [`Routine::Fault`]. The branch may not exist, so first each test settles its constraints.
    pub fn fault(&mut self, control: &mut Control, store: &mut Store, fault: FaultId) -> Pc {
        if let Some(level) = (0..control.levels.len()).rfind(|level| is_open(control, *level)) {
            let again = control.delay(Routine::Fault, fault).word();
            return self.pause(control, store, Reason::Review(level, Routine::Settle), again);
        }
        if fault == FaultId::UNFINISHED
            && let Some(pc) = self.tables.meet_unfinished(control)
        {
            return pc;
        }
        let again = control.delay(Routine::Fault, fault).word();
        self.pause(control, store, Reason::Fault(fault), again)
    }
}
