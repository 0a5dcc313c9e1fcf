//! Changing between the searches that share the heap: the query, and one generator for each table.
//!
//! They share no cell, so a search that is not running is just its stack of tests and its scheduler.
//! A caller rests while the component that it needs runs to its end. So that an endless table starves
//! nothing, the components now and then *ebb*: from the top one down, each leaves the stack and its
//! caller consumes what there is, and that caller's scheduler may change its branch.

use super::Tables;
use super::table::Table;
use crate::machine::code::{Pc, Routine};
use crate::machine::control::{Control, Levels, Scheduler, Trap};
use crate::machine::memory::{Collector, Header, Kind, Pinned, Word};

/// The components run for at least so many of the scheduler's slices before they ebb.
const SLICES_BEFORE_EBB: u64 = 32;
/// They also get so many steps for each that the last ebb took off the stack, and a share of their age.
const STEPS_PER_COMPONENT: u64 = 24;
const AGE_SHARE: u64 = 8;
/// A generator's wait counts towards its turn only in an ebb, and only among the outermost components:
/// so many more with each ebb. Otherwise a deep but finite descent would turn breadth-first.
const TURNS_PER_EBB: u64 = 16;

/// A search that is not running.
pub(super) struct Task {
    levels: Levels,
    scheduler: Scheduler,
    /// Where it goes on, and a record of the registers that are live there.
    entry: Pc,
    arguments: Pinned<Word>,
    left_at: u64,
}

/// When the components ebb.
#[derive(Clone, Copy, Default)]
pub(super) struct Tide {
    /// The step at which they last began to run, or at which the last one left the stack.
    since: u64,
    is_ebbing: bool,
    ebbs: u64,
    /// The steps that each component gets during this ebb.
    grace: u64,
    /// How many components were on the stack when it began.
    depth: usize,
    /// How long the search that an ebb has just come back to had rested.
    rested: u64,
    /// The step of the last tick.
    ticked: u64,
}

impl Tide {
    /// The steps that a tick puts down to the running search: those since the last one, or those for
    /// which it has waited for tables if an ebb has just ended that.
    pub fn take_steps(&mut self, now: u64) -> u64 {
        std::mem::take(&mut self.rested).max(now - std::mem::replace(&mut self.ticked, now))
    }
}

impl Task {
    pub fn bytes(&self) -> usize {
        /// Spare room in the stack of tests, which grows by several levels at once.
        const SPARE: usize = 256;
        size_of::<Self>() + self.levels.bytes() + SPARE
    }

    pub fn keep(&mut self, collector: &mut Collector) {
        self.levels.keep(collector);
        collector.keep(&mut self.arguments);
    }
}

impl Tables {
    /// Lets the component of an open table run, and comes back to `(entry, arity)` afterwards.
    pub(super) fn wait_for(
        &mut self,
        control: &mut Control,
        scheduler: &mut Scheduler,
        component: usize,
        next: (Pc, usize),
    ) -> Pc {
        match self.running {
            Some(_) if self.tide.is_ebbing => return self.ebb(control, scheduler, next),
            Some(running) => self.components.resume_next(running),
            None => (self.tide.since, self.tide.is_ebbing) = (control.clock.steps(), false),
        }
        self.rest(control, scheduler, next);
        self.components.push(component);
        self.run_next(control, scheduler)
    }

    /// The step at which the running generator must let its caller go on.
    pub fn due(&self, scheduler: &Scheduler) -> Option<u64> {
        let Tide { since, is_ebbing, grace, depth, .. } = self.tide;
        let age = since.saturating_sub(self.components.oldest()?);
        let steps = (SLICES_BEFORE_EBB * scheduler.slice())
            .max(STEPS_PER_COMPONENT * self.components.depth().min(depth) as u64)
            .max(age / AGE_SHARE);
        Some(since + if is_ebbing { grace } else { steps })
    }

    /// Takes the running component off the stack, at the entry of a function or a routine.
    pub fn ebb(
        &mut self,
        control: &mut Control,
        scheduler: &mut Scheduler,
        next: (Pc, usize),
    ) -> Pc {
        let (now, running) = (control.clock.steps(), self.generator());
        self.take_woken(control);
        self.rest(control, scheduler, next);
        if !std::mem::replace(&mut self.tide.is_ebbing, true) {
            (self.tide.grace, self.tide.ebbs) = (now - self.tide.since, self.tide.ebbs + 1);
            self.tide.depth = self.components.depth();
        }
        self.tide.since = now;
        self.components.put_off(&mut self.catalogue, running, now);
        self.run_next(control, scheduler)
    }

    /// The running generator has no branch left, apart from those that wait for answers.
    pub fn run_dry(&mut self, control: &mut Control, scheduler: &mut Scheduler) -> Pc {
        if self.take_woken(control) {
            return Routine::Backtrack as Pc;
        }
        let running = self.generator();
        self.catalogue.change(running, Table::end_run);
        if self.catalogue.open(running).is_some_and(|open| open.has_parked) {
            self.rest(control, scheduler, (Routine::Backtrack as Pc, 0));
        }
        self.run_next(control, scheduler)
    }

    /// Puts the running generator's woken branches on its agenda. Tells whether there were any.
    fn take_woken(&mut self, control: &mut Control) -> bool {
        let open = self.running.and_then(|running| self.catalogue.open(running));
        let woken = open.map(|open| std::mem::take(&mut open.woken)).unwrap_or_default();
        if !woken.is_empty() {
            control.enqueue_at_root(woken.iter().map(|branch| branch.get()));
        }
        !woken.is_empty()
    }

    fn rest(&mut self, control: &mut Control, scheduler: &Scheduler, (entry, arity): (Pc, usize)) {
        let Control { heap, registers, .. } = control;
        let arguments = heap.build(Header::new(Kind::Record, arity, 0), registers.arguments(arity));
        let (arguments, levels) = (heap.pin(arguments), control.leave_search());
        let task = Task {
            levels,
            scheduler: scheduler.clone(),
            entry,
            arguments,
            left_at: control.clock.steps(),
        };
        self.exchange(Some(Box::new(task)));
    }

    /// Stores or takes the task of the search that is about to rest or to run.
    fn exchange(&mut self, task: Option<Box<Task>>) -> Option<Box<Task>> {
        let Some(running) = self.running else { return std::mem::replace(&mut self.query, task) };
        self.catalogue
            .change(running, |it| std::mem::replace(&mut it.open.as_mut()?.generator, task))
    }

    fn run_next(&mut self, control: &mut Control, scheduler: &mut Scheduler) -> Pc {
        self.running =
            self.components.next(&mut self.catalogue, &self.faults, control.clock.steps());
        let Some(task) = self.exchange(None) else {
            control.begin_search();
            *scheduler = scheduler.for_generator(control.clock.steps());
            return Routine::Generate as Pc;
        };
        let Task { levels, entry, arguments, left_at, scheduler: own } = *task;
        *scheduler = own;
        control.enter_search(levels);
        control.registers.fill(0, control.heap.fields(arguments.get()));
        let (Tide { is_ebbing, ebbs, .. }, rested) = (self.tide, control.clock.steps() - left_at);
        let is_outer = self.components.depth() as u64 <= TURNS_PER_EBB * ebbs;
        if !(is_ebbing && is_outer) || entry == Routine::Backtrack as Pc {
            if self.running.is_some() {
                scheduler.leave_out(rested);
            }
            return entry;
        }
        self.tide.rested = if entry == Routine::Consume as Pc { rested } else { 0 };
        control.raise(Trap::Tick { entry, arity: control.heap.arity(arguments.get()) })
    }
}
