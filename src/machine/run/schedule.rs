//! Fair search.
//!
//! The search runs in rounds. For most of a round it is depth-first. Then come some short *turns*:
//! each picks a test, at any depth, and runs the branch at the front of its queue. A branch that is
//! set aside gives its oldest choice to the queue, so every choice is reached in the end. After the
//! turns, the depth-first branch goes on.
//!
//! Work in other branches of a test is lost if the depth-first one decides it. So the turns get a
//! fixed small share of all steps, however many tests there are. Rounds grow, which keeps the
//! queues short.

use super::State;
use crate::machine::code::Pc;
use crate::machine::memory::Word;
use crate::options::{Options, Strategy};

/// How many depth-first steps there are for each step in a turn.
const DEPTH_FIRST_SHARE: u64 = 24;
/// The turns of the first round.
const TURNS: u64 = 16;
/// The turns in a row after which the depth-first branch comes back, so that its own inner tests can
/// be picked too.
const TURNS_IN_A_ROW: u64 = 4;
/// After this many rounds, turns are longer and more numerous by their first measure.
const ROUNDS_TO_GROW: u64 = 8;

/// When the next turn comes, and whose it is.
pub(super) struct Schedule {
    slice: u64,
    round: u64,
    /// The step at which the scheduler looks again.
    due: u64,
    /// The turns given so far, in all rounds and in this one.
    turns: u64,
    turns_this_round: u64,
    /// What the turns of this round have cost beside their steps.
    overhead: u64,
    /// The level whose depth-first branch rests at the front of its queue.
    detour: Option<usize>,
    is_returning: bool,
}

impl Schedule {
    pub fn new(options: &Options) -> Self {
        let slice = options.tuning.slice.max(1);
        let is_fair = options.strategy == Strategy::Fair;
        Self {
            slice,
            round: 0,
            due: if is_fair { slice * TURNS * DEPTH_FIRST_SHARE } else { u64::MAX },
            turns: 0,
            turns_this_round: 0,
            overhead: 0,
            detour: None,
            is_returning: false,
        }
    }

    pub fn due(&self) -> u64 {
        self.due
    }

    pub fn charge(&mut self, cost: usize) {
        self.overhead += cost as u64;
    }

    /// A level has left the stack.
    #[inline]
    pub fn forget(&mut self, level: usize) {
        if self.detour == Some(level) {
            self.detour = None;
        }
    }

    fn grown(&self, first: u64) -> u64 {
        first + first * self.round / ROUNDS_TO_GROW
    }

    fn has_turns_left(&self) -> bool {
        self.turns_this_round + self.overhead / self.grown(self.slice) < self.grown(TURNS)
    }

    fn end_round(&mut self, now: u64) {
        self.round += 1;
        let planned = self.grown(self.slice) * self.grown(TURNS);
        self.due = now + DEPTH_FIRST_SHARE * planned.max(self.overhead);
        self.turns_this_round = 0;
        self.overhead = 0;
    }
}

impl State {
    /// The level that must change its branch now, if any.
    pub(super) fn next_turn(&mut self) -> Option<usize> {
        let now = self.steps();
        if now < self.schedule.due {
            return None;
        }
        let schedule = &mut self.schedule;
        let has_turns_left = schedule.turns_this_round == 0 || schedule.has_turns_left();
        schedule.is_returning = schedule.detour.is_some()
            && (!has_turns_left || schedule.turns.is_multiple_of(TURNS_IN_A_ROW));
        if schedule.is_returning {
            return schedule.detour;
        }
        let picked = if has_turns_left { self.pick() } else { None };
        let schedule = &mut self.schedule;
        if picked.is_some() {
            schedule.turns += 1;
            schedule.turns_this_round += 1;
            schedule.due = now + schedule.grown(schedule.slice);
        } else {
            schedule.end_round(now);
        }
        picked
    }

    /// Picks the test that has gone longest without a turn, and now and then the innermost one.
    fn pick(&mut self) -> Option<usize> {
        self.save_branch();
        let first = self.schedule.detour.unwrap_or(0);
        self.schedule.charge(self.levels.len() - first);
        let candidates = (first..self.levels.len()).filter(|i| self.levels[*i].has_alternatives());
        // Three is prime to `TURNS_IN_A_ROW`, so each way to pick comes at each place in a row.
        if self.schedule.turns.is_multiple_of(3) {
            candidates.max()
        } else {
            candidates.min_by_key(|index| self.levels[*index].turn)
        }
    }

    /// Changes the branch of the running test, which the scheduler has picked.
    pub(super) fn take_turn(&mut self, frozen: [Word; 2]) -> Pc {
        let choices = self.give_away_oldest_choices();
        self.schedule.charge(choices + self.levels.len() - self.running);
        let branch = self.set_aside(frozen, true);
        self.level().turn = self.steps();
        if self.schedule.detour.is_none() && !self.schedule.is_returning {
            self.push_front(branch);
            self.schedule.detour = Some(self.running);
        } else {
            self.push_back(branch);
            if self.schedule.is_returning {
                self.schedule.detour = None;
            }
        }
        self.backtrack()
    }

    /// The branch that runs next in the running test, among those set aside.
    #[inline]
    pub(super) fn next_aside(&mut self) -> Option<Word> {
        let front = self.pop_front()?;
        if self.schedule.detour != Some(self.running) {
            return Some(front);
        }
        let Some(second) = self.pop_front() else {
            self.schedule.detour = None;
            return Some(front);
        };
        self.push_front(front);
        Some(second)
    }
}
