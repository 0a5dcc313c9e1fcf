//! Which generator runs next, and when tables are complete.
//!
//! Tables that depend on each other form a *component*, found by the path-based method: a component
//! that needs another puts it on top of a stack, and one that needs a lower one merges with it and
//! all between. Only the top component runs.
//!
//! A component works in *rounds*. In each, the generators of some tables run until none of them has
//! work left. That gives the least fixed point, where a test sees the last round's upper bound. The
//! first round is all that a component without such tests needs. Otherwise the tables that relied on
//! bounds which have moved get another, and last of all every table gets one, since only that drops
//! answers which merely support each other. This is the alternating fixed point (Van Gelder 1993).
//! A table whose bounds meet in one run is *exact* from then on, so that the others see it as complete
//! within the same round.

use std::collections::VecDeque;

use slab::Slab;

use super::answers::Outcome;
use super::catalogue::Catalogue;
use super::faults::{Fault, Faults};
use super::table::{Consumer, Table, TableId};
use crate::machine::memory::Collector;

/// Looking at the roots of one table takes about as long as copying so many words.
const WORK_PER_TABLE: usize = 64;

pub(super) struct Component {
    /// Some may be complete already.
    members: Vec<TableId>,
    /// The tables in the present round, unless all are.
    round: Option<Vec<TableId>>,
    /// The generators that have work, the next one last.
    work: VecDeque<TableId>,
    stale: Vec<TableId>,
    /// Whether some test has looked at one of its own tables.
    pub has_tests: bool,
    /// The steps that a generator may spend in doubt, before it gives that work up for a round. It is
    /// zero until that has left a table unfinished, and the scheduler's slice sets the limit meanwhile.
    patience: u64,
    /// Whether a test waits where one of its own tables has. Until the bounds stop moving it is only
    /// in doubt there, since tables that wait for each other would go on so for no cause.
    pub lets_tests_wait: bool,
    is_on_stack: bool,
    /// The step of its first call, and its age when it last started its stale generators early.
    pub born: u64,
    refreshed: u64,
}

#[derive(Default)]
pub(super) struct Components {
    all: Slab<Box<Component>>,
    stack: Vec<usize>,
}

impl Components {
    /// Makes the component of a new table.
    pub fn found(&mut self, catalogue: &mut Catalogue, table: TableId, now: u64) {
        let component = Component {
            members: vec![table],
            round: None,
            work: VecDeque::from([table]),
            stale: Vec::new(),
            has_tests: false,
            patience: 0,
            lets_tests_wait: false,
            is_on_stack: false,
            born: now,
            refreshed: 0,
        };
        catalogue.open(table).expect("a new table is open").component =
            self.all.insert(Box::new(component));
    }

    pub fn bytes(&self) -> usize {
        /// The least that the lists of a component take.
        const LISTS: usize = 96;
        self.all.len() * (size_of::<Component>() + LISTS)
    }

    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// The component that is running.
    pub fn top(&mut self) -> &mut Component {
        let top = self.stack.last().and_then(|top| self.all.get_mut(*top));
        top.expect("a running generator has a component")
    }

    /// Whether the running generator is in a cycle with an open table. If so, their components merge.
    #[inline]
    pub fn joins(&mut self, catalogue: &mut Catalogue, table: TableId) -> bool {
        while let Some(&top) = self.stack.last()
            && let Some(open) = catalogue.open(table)
        {
            if open.component == top {
                return true;
            }
            if !self.all[open.component].is_on_stack {
                break;
            }
            self.merge(catalogue);
        }
        false
    }

    /// Merges the two top components. The larger one stays, so a table changes its own only rarely.
    fn merge(&mut self, catalogue: &mut Catalogue) {
        let (upper, lower) = (self.stack.pop(), self.stack.pop());
        let (upper, lower) = upper.zip(lower).expect("the table lies further down");
        let keeps_upper = self.all[upper].members.len() > self.all[lower].members.len();
        let (kept, other) = if keeps_upper { (upper, lower) } else { (lower, upper) };
        let other = *self.all.remove(other);
        self.stack.push(kept);
        let component = self.top();
        for member in &other.members {
            catalogue.open(*member).into_iter().for_each(|open| open.component = kept);
        }
        if component.round.is_some() || other.round.is_some() {
            let round = component.round.get_or_insert_with(|| component.members.clone());
            round.extend(other.round.as_ref().unwrap_or(&other.members));
        }
        component.members.extend(other.members);
        if keeps_upper {
            other.work.into_iter().rev().for_each(|table| component.work.push_front(table));
        } else {
            component.work.extend(other.work);
        }
        component.stale.extend(other.stale);
        component.has_tests |= other.has_tests;
        component.lets_tests_wait &= other.lets_tests_wait;
        component.patience = component.patience.max(other.patience);
        component.born = component.born.min(other.born);
    }

    /// Lets the component of an open table run, which is not on the stack.
    pub fn push(&mut self, component: usize) {
        self.stack.push(component);
        self.top().is_on_stack = true;
    }

    /// Makes a generator of the top component the next to run there.
    pub fn resume_next(&mut self, table: TableId) {
        self.top().work.push_back(table);
    }

    /// Takes the top component off the stack unfinished. When it comes back, the generator that was
    /// running waits for the others.
    pub fn put_off(&mut self, catalogue: &mut Catalogue, running: TableId, now: u64) {
        let component = self.top();
        component.work.push_front(running);
        component.is_on_stack = false;
        // The round may be endless. Starting anew loses work, so it is done ever more rarely.
        if !component.stale.is_empty() && now - component.born > 2 * component.refreshed {
            component.refreshed = now - component.born;
            component.restart_stale(catalogue);
        }
        self.stack.pop();
    }

    /// A table of the top component has a new answer.
    #[inline]
    pub fn wake(&mut self, catalogue: &mut Catalogue, table: TableId) {
        let Some(open) = catalogue.open(table) else { return };
        if open.consumers.is_empty() && open.watchers.is_empty() {
            return;
        }
        let consumers = std::mem::take(&mut open.consumers);
        let (watchers, component) = (std::mem::take(&mut open.watchers), self.top());
        for Consumer { owner, run, branch } in consumers {
            if let Some(open) = catalogue.open(owner).filter(|open| open.run == run) {
                open.woken.push(branch);
                if !std::mem::replace(&mut open.is_busy, true) {
                    component.work.push_front(owner);
                }
            }
        }
        for watcher in watchers {
            if catalogue.open(watcher).is_some_and(|it| !std::mem::replace(&mut it.is_stale, true))
            {
                component.stale.push(watcher);
            }
        }
    }

    /// The table whose generator runs now. `None` is the query.
    pub fn next(
        &mut self,
        catalogue: &mut Catalogue,
        faults: &Faults,
        now: u64,
    ) -> Option<TableId> {
        while let Some(&top) = self.stack.last() {
            let component = self.top();
            if let Some(table) = component.work.pop_back() {
                return Some(table);
            }
            if !component.stale.is_empty() {
                component.restart_stale(catalogue);
            } else if !component.next_round(catalogue, faults, now) {
                component.members.iter().for_each(|id| catalogue.change(*id, |it| it.open = None));
                self.stack.pop();
                self.all.remove(top);
            }
        }
        None
    }

    /// When the outermost component on the stack was first called.
    pub fn oldest(&self) -> Option<u64> {
        self.stack.first().map(|component| self.all[*component].born)
    }

    pub fn keep(&self, catalogue: &mut Catalogue, collector: &mut Collector) {
        collector.count_work(self.all.capacity());
        for (_, component) in &self.all {
            for table in component.round.as_ref().unwrap_or(&component.members) {
                catalogue.open(*table).into_iter().for_each(|open| open.keep(collector));
                collector.count_work(WORK_PER_TABLE);
            }
        }
    }
}

impl Component {
    fn restart_stale(&mut self, catalogue: &mut Catalogue) {
        std::mem::take(&mut self.stale)
            .into_iter()
            .for_each(|table| self.restart(catalogue, table));
    }

    fn restart(&mut self, catalogue: &mut Catalogue, table: TableId) {
        if catalogue[table].is_exact() {
            return;
        }
        catalogue.change(table, |table| table.open.iter_mut().for_each(|open| open.reset()));
        let Some(open) = catalogue.open(table) else { return };
        if !std::mem::replace(&mut open.is_busy, true) {
            self.work.push_front(table);
        }
    }

    /// The steps that a generator may spend in doubt now. Work that is given up splits the answers of
    /// the other tables, which can cost far more than the work. So the allowance grows with the age of
    /// the component, but as its root, since each round may spend it anew on work that never ends.
    pub fn allowance(&self, now: u64, least: u64) -> u64 {
        let age = now - self.born;
        let earned = age.saturating_mul(least).isqrt().min(age / self.members.len().max(1) as u64);
        self.patience.max(least).max(earned)
    }

    /// Ends a round, and begins the next. Tells whether there is one.
    fn next_round(&mut self, catalogue: &mut Catalogue, faults: &Faults, now: u64) -> bool {
        let round = self.round.take();
        let (mut has_moved, mut dependents) = (false, Vec::new());
        for &table in round.as_ref().unwrap_or(&self.members) {
            catalogue.change(table, |table| {
                if table.end_round() {
                    has_moved = true;
                    table.open.iter_mut().for_each(|open| dependents.append(&mut open.dependents));
                }
                table.open.take_if(|_| table.possible.is_empty());
            });
        }
        if !self.has_tests {
            return false;
        }
        dependents.retain(|table| self.enter_round(catalogue, *table));
        if !dependents.is_empty() {
            self.round = Some(dependents);
            return true;
        }
        self.members.retain(|table| catalogue[*table].open.is_some());
        if round.is_none() && !has_moved && !self.tries_harder(catalogue, faults, now) {
            return false;
        }
        self.members.clone().into_iter().for_each(|table| _ = self.enter_round(catalogue, table));
        !self.members.is_empty()
    }

    /// Tells whether the table is open, and was not in the round yet.
    fn enter_round(&mut self, catalogue: &mut Catalogue, table: TableId) -> bool {
        let enters = catalogue.open(table).is_some_and(|open| !open.is_in_round);
        if enters {
            catalogue.change(table, Table::begin_round);
            self.restart(catalogue, table);
        }
        enters
    }

    /// The bounds have stopped moving. Tells whether they may move on with more patience for work
    /// that was given up, or with tests that wait.
    fn tries_harder(&mut self, catalogue: &mut Catalogue, faults: &Faults, now: u64) -> bool {
        let has = |is_it: fn(&Fault) -> bool| {
            let mut answers = self.members.iter().flat_map(|it| catalogue[*it].possible.iter());
            answers.any(|it| matches!(it.outcome, Outcome::Fault(fault) if is_it(&faults[fault])))
        };
        if has(|fault| *fault == Fault::Unfinished) {
            // Each attempt repeats all rounds, so those that gave up share as many steps as that took.
            let open = self.members.iter().filter_map(|it| catalogue[*it].open.as_ref());
            let impatient = open.filter(|open| open.has_given_up).count().max(1) as u64;
            self.patience = self.patience.saturating_mul(2).max((now - self.born) / impatient);
        } else if !self.lets_tests_wait && has(|fault| matches!(fault, Fault::Waiting(_))) {
            self.lets_tests_wait = true;
        } else {
            return false;
        }
        for table in &self.members {
            catalogue.open(*table).into_iter().for_each(|open| open.history.clear());
        }
        true
    }
}
