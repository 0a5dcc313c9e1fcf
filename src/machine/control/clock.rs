//! Counting steps. A step is a call, a return, a round of a routine's loop, or a backtrack.
//!
//! The clock runs down to the next *tick*, where the limits are checked, the heap is collected and
//! turns are taken. At a return it is not known which registers are live, so a tick that falls due
//! there waits for the next call.

/// The work done so far, and the steps left until the next tick.
pub(in crate::machine) struct Clock {
    pub(super) fuel: i64,
    /// The step at which the fuel runs out.
    pub(super) empty_at: u64,
    pub(super) choices: u64,
    /// Whether a variable was bound that a conjunct may be waiting for.
    should_yield: bool,
    /// How often backtracking has brought paused tests back, and whether the next time ticks.
    revivals: u64,
    ticks_on_revival: bool,
}

impl Clock {
    /// The most steps between two ticks.
    pub const STRIDE: u64 = 1 << 11;
    /// The steps until the first tick after a change of branch, which may pile up choices.
    pub const FIRST_STRIDE: u64 = 1 << 7;
    /// The steps that a branch runs at least before it can lose its turn.
    pub const LEAST_STRIDE: u64 = 2;

    pub(super) fn new() -> Self {
        Self {
            fuel: 1,
            empty_at: 1,
            choices: 0,
            should_yield: false,
            revivals: 0,
            ticks_on_revival: false,
        }
    }

    #[inline]
    pub fn steps(&self) -> u64 {
        self.empty_at.wrapping_sub(self.fuel as u64)
    }

    pub fn choices(&self) -> u64 {
        self.choices
    }

    #[inline(always)]
    pub(super) fn count_choice(&mut self) {
        self.choices += 1;
    }

    /// Counts steps, and tells whether a tick is due.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.fuel -= steps as i64;
        self.fuel <= 0
    }

    /// Whether one more step leaves no tick due.
    #[inline(always)]
    pub(super) fn has_fuel(&self) -> bool {
        self.fuel > 1
    }

    /// Lets a loop count its own steps down from the fuel that is left.
    #[inline(always)]
    pub fn lend<T>(&mut self, work: impl FnOnce(&mut i64) -> T) -> T {
        work(&mut self.fuel)
    }

    /// Taking paused work up again is no step, or a deep branch might use up its turn on that.
    pub fn refund(&mut self) {
        self.fuel += 1;
    }

    /// Whether a tick has been due for a whole stride, with no call at which to make it.
    #[inline(always)]
    pub fn is_overdue(&self) -> bool {
        self.fuel <= -(Self::STRIDE as i64)
    }

    pub(super) fn make_overdue(&mut self) {
        self.tick_within(0);
        self.spend(Self::STRIDE as usize);
    }

    /// Puts the next tick so many steps ahead.
    pub fn refuel(&mut self, steps: u64) {
        self.empty_at = self.steps() + steps;
        self.fuel = steps as i64;
    }

    /// The same, unless it is due sooner.
    pub fn tick_within(&mut self, steps: u64) {
        if self.fuel > steps as i64 {
            self.refuel(steps);
        }
    }

    pub(super) fn revivals(&self) -> u64 {
        self.revivals
    }

    pub(super) fn count_revival(&mut self) {
        self.revivals += 1;
        if std::mem::take(&mut self.ticks_on_revival) {
            self.tick_within(0);
        }
    }

    pub(super) fn tick_on_revival(&mut self) {
        self.ticks_on_revival = true;
    }

    /// Lets waiting conjuncts run at the next step.
    pub fn request_yield(&mut self) {
        self.should_yield = true;
        self.tick_within(0);
    }

    pub fn take_yield(&mut self) -> bool {
        std::mem::take(&mut self.should_yield)
    }
}
