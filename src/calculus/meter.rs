//! The limits of a search, where the rules and the solver can reach them.

use std::cell::{Cell, RefCell, RefMut};

use crate::integers::{Fuel, Undecided};
use crate::search::options::Options;
use crate::search::{Budget, Stats, Stop};

/// How much of the integer solver's work takes about as long as a rule on a large expression.
const WORK_PER_STEP: usize = 2_000;

/// A budget, with the bytes that the search was last seen to hold.
pub(crate) struct Meter {
    budget: RefCell<Budget>,
    bytes: Cell<usize>,
    /// Work that does not yet amount to a step.
    work: Cell<usize>,
}

impl Meter {
    pub fn new(options: &Options) -> Self {
        let mut budget = Budget::new(options);
        budget.work_per_step = WORK_PER_STEP;
        Self { budget: RefCell::new(budget), bytes: Cell::new(0), work: Cell::new(0) }
    }

    pub fn budget(&self) -> RefMut<'_, Budget> {
        self.budget.borrow_mut()
    }

    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    /// Notes all that the search holds, and stops it if that is too much.
    pub fn hold(&self, bytes: usize) -> Result<(), Stop> {
        self.bytes.set(bytes);
        let has_room = bytes <= self.budget().memory;
        if has_room { Ok(()) } else { self.check() }
    }

    pub fn check(&self) -> Result<(), Stop> {
        self.budget().check(self.bytes())
    }

    pub fn count(&self, steps: usize, choices: usize) {
        let stats = &mut self.budget().stats;
        stats.steps += steps as u64;
        stats.choices += choices as u64;
    }

    /// Counts work within one rule, in about the integer solver's units, and checks the limits if that
    /// makes a step.
    pub fn charge(&self, work: usize) -> Result<(), Stop> {
        let work = self.work.get().saturating_add(work);
        self.work.set(work % WORK_PER_STEP);
        if work < WORK_PER_STEP {
            return Ok(());
        }
        self.count(work / WORK_PER_STEP, 0);
        self.check()
    }

    pub fn used(&self) -> Stats {
        self.budget().used()
    }

    /// Runs the integer solver within the limits.
    pub fn solve<T>(
        &self,
        work: impl FnOnce(&mut Fuel) -> Result<T, Undecided>,
    ) -> Result<T, Stop> {
        self.budget().solve(self.bytes(), work)
    }
}
