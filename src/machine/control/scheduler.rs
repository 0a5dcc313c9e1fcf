//! Fair search.
//!
//! A branch runs depth-first for a *turn*, which ends after some steps or once its
//! [pile](crate::machine::control::Pace) has grown too far. Then it splits its oldest choice point
//! off as a new branch, and both join the queue of their test. So every choice is reached in the
//! end. Turns grow with the queue, which keeps that short in a large finite search.
//!
//! The branch that depth-first search would run is the *leader*. Its turns earn *credit*, which
//! the other branches spend:
//!
//! - In the query, the others get as many steps as the leader. None of their work is lost.
//! - In a test, their work is lost if the leader decides it. So a test only makes a *detour* now
//!   and then, and all detours together get a small fixed share of the steps.
//! - Anywhere, a leader pays for raising its pile. One that only descends soon leaves most of the
//!   steps to the others, and so does not fill the memory.

use super::{Agenda, Clock, Control, Frozen, Turn};
use crate::machine::code::Pc;
use crate::search::options::{Options, Strategy};

/// How many other steps there are for each step of a detour.
const DETOUR_SHARE: u64 = 24;
const TURNS_IN_A_DETOUR: u64 = 4;
/// A turn in the query is at least this many times as long as it takes to change the branch.
const OVERHEAD_SHARE: u64 = 16;
/// So many cells are put back in the time of a step.
const CELLS_PER_STEP: u64 = 4;
/// A queue of this length doubles the turns, and beyond it they grow as the square.
const SHORT_QUEUE: u64 = 96;
/// A leader's pile may always be this many times the shortest turn.
const LEADER_ROOM: u64 = 128;

/// The first turn in a generator is so many times the shortest.
const GENERATOR_SLICES: u64 = 16;

/// The level whose present branch has had its turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) struct Summons {
    pub level: usize,
    /// The pile of that branch, before the tests in it were paused.
    pile: u64,
}

/// The turn that is running at some level.
#[derive(Clone, Copy)]
struct Stint {
    began: u64,
    due: u64,
}

/// A few turns of other branches, in a test whose leader rests.
#[derive(Clone, Copy)]
struct Detour {
    level: usize,
    /// The [turn](crate::machine::control::Test::turn) of that test. If the level shows another,
    /// the test is gone.
    mark: u64,
    began: u64,
    stint: Stint,
    /// How many turns it has passed on to tests further in.
    nested: u64,
    /// Whether it came by the clock. Otherwise the leader has paid for it.
    is_timed: bool,
}

/// When the next turn comes, and whose it is.
#[derive(Clone)]
pub(in crate::machine) struct Scheduler {
    is_fair: bool,
    /// The shortest turn.
    slice: u64,
    query: Stint,
    /// The step at which the next detour begins.
    tests_due: u64,
    detour: Option<Detour>,
    /// The step at which a branch was last taken from a queue.
    changed: u64,
    /// The least that the query's pile has been since all levels were last looked at.
    surveyed: u64,
    picks: u64,
    /// The clock's count of revivals when a detour was last due, and whether that waits for the next.
    revivals: u64,
    awaits_revival: bool,
    /// The work of pausing since it was last paid for.
    overhead: u64,
}

impl Scheduler {
    pub fn new(options: &Options) -> Self {
        let (slice, is_fair) = (options.tuning.slice.max(1), options.strategy == Strategy::Fair);
        // The first turn is long, so that a small search is purely depth-first.
        Self::beginning(is_fair, slice, Stint { began: 0, due: 4 * slice * slice })
    }

    /// That of a search that fills a table, and begins now.
    pub fn for_generator(&self, now: u64) -> Self {
        let first = Stint { began: now, due: now + GENERATOR_SLICES * self.slice };
        Self::beginning(self.is_fair, self.slice, first)
    }

    fn beginning(is_fair: bool, slice: u64, Stint { began, due }: Stint) -> Self {
        let due = if is_fair { due } else { u64::MAX };
        Self {
            is_fair,
            slice,
            query: Stint { began, due },
            tests_due: due,
            detour: None,
            changed: 0,
            surveyed: 0,
            picks: 0,
            revivals: 0,
            awaits_revival: false,
            overhead: 0,
        }
    }

    /// Lets so many steps not count, which another search has taken.
    pub fn leave_out(&mut self, steps: u64) {
        let detour = self
            .detour
            .iter_mut()
            .flat_map(|it| [&mut it.began, &mut it.stint.began, &mut it.stint.due]);
        let own =
            [&mut self.query.began, &mut self.query.due, &mut self.tests_due, &mut self.changed];
        own.into_iter().chain(detour).for_each(|step| *step = step.saturating_add(steps));
    }

    pub fn slice(&self) -> u64 {
        self.slice
    }

    /// The step at which it must look again.
    pub fn due(&self) -> u64 {
        match self.detour {
            Some(detour) if detour.is_timed => detour.stint.due,
            Some(detour) => detour.stint.due.min(self.query.due),
            None => self.tests_due.min(self.query.due),
        }
    }

    pub fn since_change(&self, now: u64) -> u64 {
        now.saturating_sub(self.changed)
    }

    /// Counts work that a change of branch has caused, in steps.
    pub fn charge(&mut self, cost: usize) {
        self.overhead += cost as u64;
    }

    /// The level that must change its branch now, if any.
    pub fn next_turn(&mut self, control: &mut Control) -> Option<Summons> {
        self.is_fair.then_some(())?;
        let now = control.clock.steps();
        self.review_detour(control);
        if !control.has_alternatives(0) {
            self.query.began = now;
        }
        self.align_with_revival(&mut control.clock);
        let timed = (now >= self.due()).then(|| self.timed_turn(control)).flatten();
        let level = timed.or_else(|| self.overgrown(control))?;
        Some(Summons { level, pile: control.pile(level) })
    }

    /// Lets every other detour begin just as backtracking brings a test back. A test that narrows an
    /// outer variable without end lives on in a snapshot, while nearly all steps go to its other sides.
    fn align_with_revival(&mut self, clock: &mut Clock) {
        let (now, has_revived) = (clock.steps(), self.revivals != clock.revivals());
        if self.detour.is_some() || now < self.tests_due && !(self.awaits_revival && has_revived) {
            return;
        }
        self.revivals = clock.revivals();
        self.awaits_revival = !self.awaits_revival && has_revived && self.picks.is_multiple_of(2);
        self.tests_due = now;
        if self.awaits_revival {
            self.tests_due += DETOUR_SHARE * self.slice + now / DETOUR_SHARE;
            clock.tick_on_revival();
        }
    }

    /// The level whose time has come.
    fn timed_turn(&mut self, control: &Control) -> Option<usize> {
        let (now, query_turns) = (control.clock.steps(), control.has_alternatives(0));
        match self.detour {
            Some(mut detour) if now >= detour.stint.due => {
                (detour.nested, detour.stint.due) = (detour.nested + 1, now + self.slice);
                self.detour = Some(detour);
                let may_nest = detour.nested < TURNS_IN_A_DETOUR;
                let inner = may_nest.then(|| self.pick(control, detour.level + 1, |_| true));
                return inner.flatten().or(Some(detour.level));
            }
            Some(_) => {}
            None => {
                // A test also gets a detour once it has waited for half of all time, so that none
                // is missed for ever by the turns of the query.
                let is_due = now >= self.tests_due;
                let picked = (is_due || query_turns).then(|| self.pick(control, 1, |_| true));
                let is_wanted = |level: &usize| is_due || control.levels[*level].turn < now / 2;
                if let Some(level) = picked.flatten().filter(is_wanted) {
                    return Some(level);
                }
                if is_due {
                    self.put_off_detours(now, TURNS_IN_A_DETOUR * self.slice);
                }
            }
        }
        (now >= self.query.due).then_some(())?;
        self.query.due = now + DETOUR_SHARE * self.slice;
        query_turns.then_some(0)
    }

    /// A level whose branch has piled up too much. Three levels are looked at each time, and all
    /// of them whenever the whole pile has doubled.
    fn overgrown(&mut self, control: &Control) -> Option<usize> {
        let least = LEADER_ROOM * self.slice;
        let is_overgrown = |level: usize| {
            let Agenda { pace, queue, .. } =
                control.levels[level].agenda(&control.heap).unwrap_or_default();
            pace.is_too_high(control.pile(level), if queue.is_leading() { least } else { 0 })
        };
        let near = [control.levels.running(), self.detour.map_or(0, |detour| detour.level), 0];
        let found = near.into_iter().find(|it| control.has_alternatives(*it) && is_overgrown(*it));
        let pile = control.pile(0);
        self.surveyed = self.surveyed.min(pile);
        if found.is_some() || pile <= 2 * self.surveyed || control.levels.len() <= 2 {
            return found;
        }
        self.surveyed = pile;
        self.pick(control, 1, is_overgrown)
    }

    /// Picks the test that has gone longest without a turn, and now and then the innermost one.
    fn pick(
        &mut self,
        control: &Control,
        first: usize,
        is_eligible: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let levels = first..control.levels.len();
        self.charge(levels.len());
        let mut candidates = levels.filter(|it| control.has_alternatives(*it) && is_eligible(*it));
        // Three is prime to `TURNS_IN_A_DETOUR`, so each way to pick comes at each place in one.
        let picked = if self.picks.is_multiple_of(3) {
            candidates.next_back()
        } else {
            candidates.min_by_key(|level| control.levels[*level].turn)
        };
        self.picks += u64::from(picked.is_some());
        picked
    }

    /// Ends the turn of the running branch, which is paused as `frozen`, and runs the next.
    pub fn end_turn(&mut self, control: &mut Control, summons: Summons, frozen: Frozen) -> Pc {
        let (now, Summons { level, pile }) = (control.clock.steps(), summons);
        let mut agenda = control.agenda();
        let paused = (control.levels.len() - level) as u64;
        let turn = Turn {
            steps: self.take_steps(level, now).unwrap_or(self.slice),
            overhead: std::mem::take(&mut self.overhead) + paused,
            pile,
            open_choices: control.open_choices(&mut agenda),
            is_leading: agenda.queue.is_leading(),
            queued: agenda.queue.len(),
            slice: self.slice_among(&agenda),
            sweep: agenda.queue.sweep(),
        };
        let price = agenda.pace.price(pile);
        let is_overgrown = agenda.pace.is_too_high(pile, LEADER_ROOM * self.slice);
        let pays = level == 0 || agenda.pace.has_grown_by(pile, LEADER_ROOM * self.slice);
        let extra = turn.overhead + if pays { price } else { 0 };
        agenda.credit += match (agenda.queue.is_leading(), level) {
            (true, 0) => (turn.steps + extra) as i64,
            (true, _) => (TURNS_IN_A_DETOUR * self.slice + extra) as i64,
            (false, _) => -((turn.steps + turn.overhead + price) as i64),
        };
        // While the others are in debt, a leader that owes nothing just goes on. New branches could
        // not run anyway, and would make each sweep many times as long as the last.
        let goes_on = turn.is_leading && !pays && agenda.credit <= 0;
        if !goes_on {
            agenda.pace = agenda.pace.after(&turn);
        }
        let splits = if goes_on { 0 } else { agenda.pace.splits() };
        let new: Vec<_> =
            (0..splits).map_while(|_| control.split_off_oldest(&mut agenda)).collect();
        let branch = control.save(&mut agenda, frozen);
        agenda.queue.put_back(&mut control.heap, branch, &new);
        control.set_agenda(agenda);
        control.levels.test_mut().turn = now;
        self.record_turn(level, now, !is_overgrown, turn.overhead);
        control.abandon();
        self.next_branch(control).expect("the branch that was paused is in the queue")
    }

    /// Begins, prolongs or ends the detour for a turn that has ended at a level.
    fn record_turn(&mut self, level: usize, now: u64, is_timed: bool, overhead: u64) {
        match &mut self.detour {
            Some(detour) if detour.level <= level => {
                detour.mark = if detour.level == level { now } else { detour.mark };
                detour.began = detour.began.saturating_sub(overhead);
            }
            _ => {
                self.end_detour(now);
                let (stint, began) = (Stint { began: now, due: now }, now.saturating_sub(overhead));
                let detour = Detour { level, mark: now, began, stint, nested: 0, is_timed };
                self.detour = Some(detour).filter(|_| level > 0);
            }
        }
    }

    /// Runs the next branch in the queue of the running test, if there is one.
    #[inline]
    pub fn next_branch(&mut self, control: &mut Control) -> Option<Pc> {
        let agenda = control.levels.test().agenda(&control.heap)?;
        (agenda.queue.len() > 0).then(|| self.change_branch(control, agenda)).flatten()
    }

    #[inline(never)]
    fn change_branch(&mut self, control: &mut Control, mut agenda: Agenda) -> Option<Pc> {
        let (now, level) = (control.clock.steps(), control.levels.running());
        self.review_detour(control);
        // A leader that has ended leaves the rest of its turn to its successor.
        let succeeds = agenda.queue.is_leading();
        if !succeeds {
            agenda.credit -= self.take_steps(level, now).unwrap_or(0) as i64 + 1;
        }
        let is_watched = level == 0 || self.detour.is_some_and(|detour| detour.level <= level);
        let may_spend = !succeeds && is_watched && agenda.credit > 0;
        let other = may_spend.then(|| agenda.queue.take_other(&mut control.heap)).flatten();
        let branch = other.or_else(|| agenda.queue.take_leader(&mut control.heap))?;
        if agenda.queue.len() == 0 {
            agenda.credit = 0;
        }
        let pace = branch.get(&control.heap).pace;
        let (pc, cells) = control.take_up(agenda, branch);
        let overhead = pace.overhead() + cells as u64 / CELLS_PER_STEP;
        let steps = pace.quantum().max(self.slice_among(&agenda));
        // A detour far back along the trail is rare, so each of its cells is a miss in the cache.
        self.charge(if level > 0 { cells } else { 0 });
        match &mut self.detour {
            _ if level == 0 && succeeds => {}
            _ if level == 0 => {
                let debt = if other.is_some() { 0 } else { (-agenda.credit).max(0) as u64 };
                self.query.due = now + steps.max(debt).max(OVERHEAD_SHARE * overhead);
            }
            Some(detour) if detour.level == level && other.is_none() => {
                // The tests that the detour itself has brought back are no reason to wait for more.
                self.revivals = control.clock.revivals();
                self.end_detour(now);
            }
            Some(detour) if detour.level == level => detour.stint.due = now + steps.max(overhead),
            _ => {}
        }
        self.changed = now;
        control.clock.tick_within(Clock::FIRST_STRIDE.min(self.slice.max(Clock::LEAST_STRIDE)));
        Some(pc)
    }

    /// The steps of the turn at a level so far, if they are counted. The count starts anew.
    fn take_steps(&mut self, level: usize, now: u64) -> Option<u64> {
        let stint = match &mut self.detour {
            _ if level == 0 => &mut self.query,
            Some(detour) if detour.level == level => &mut detour.stint,
            _ => return None,
        };
        Some(now.saturating_sub(std::mem::replace(&mut stint.began, now)))
    }

    /// The shortest turn in a test with this agenda.
    fn slice_among(&self, agenda: &Agenda) -> u64 {
        self.slice + self.slice * agenda.queue.len().min(1 << 20).pow(2) / SHORT_QUEUE.pow(2)
    }

    /// Ends the detour if its test has left the stack.
    fn review_detour(&mut self, control: &Control) {
        let levels = &control.levels;
        if self
            .detour
            .is_some_and(|it| it.level >= levels.len() || levels[it.level].turn != it.mark)
        {
            self.end_detour(control.clock.steps());
        }
    }

    fn end_detour(&mut self, now: u64) {
        if let Some(detour) = self.detour.take().filter(|detour| detour.is_timed) {
            self.put_off_detours(now, now.saturating_sub(detour.began));
        }
    }

    /// Puts the next detour off until so many steps of one are paid for.
    fn put_off_detours(&mut self, now: u64, steps: u64) {
        let cost = steps + std::mem::take(&mut self.overhead);
        self.tests_due = now + (DETOUR_SHARE * cost).max(self.slice);
    }
}
