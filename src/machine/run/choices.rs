//! Choices and backtracking: the rule Dist.
//!
//! A choice is an immutable record `[previous, version, stamp, continuation, paused, registers]`. A
//! branch that is set aside is a record `[choices, base, shared_before, reserve, pace]`, and its
//! newest choice says how it goes on.

use super::State;
use super::pace::Pace;
use crate::machine::code::{Pc, Point, Routine};
use crate::machine::memory::{Header, Kind, Word};

const PREVIOUS: usize = 1;
const VERSION: usize = 2;
const STAMP: usize = 3;
const SAVED: usize = 6;

/// The value of [`Branch::shared_before`](super::levels::Branch) that makes every choice shared.
const ALL_SHARED: u64 = u64::MAX >> 1;

impl State {
    /// Makes a choice whose other side starts at a point of compiled code.
    #[inline]
    pub(super) fn choose(&mut self, point: u32) {
        let first = self.open_choice();
        let Point { choice, saved, .. } = &self.code.points[point as usize];
        let words = first.into_iter().chain(self.registers.list(saved));
        self.branch.choices = Word::object(self.heap.build(*choice, words));
    }

    /// Makes a choice whose other side is a routine.
    #[inline]
    pub(super) fn choose_routine<const N: usize>(&mut self, routine: Routine, state: [Word; N]) {
        debug_assert_eq!(Routine::ALL[routine as usize], (routine, N));
        let first = self.open_choice();
        let header = Header::new(Kind::Record, first.len() + N, routine as u32);
        self.branch.choices = Word::object(self.heap.place(header, first, state));
    }

    #[inline(always)]
    fn open_choice(&mut self) -> [Word; SAVED - 1] {
        let paused = if self.is_innermost() { Word::NULL } else { self.capture_paused() };
        let branch = self.branch;
        self.branch.stamp = branch.stamp.later();
        self.budget.stats.choices += 1;
        branch.choice(paused)
    }

    /// Abandons the branch, and takes the next one of the running test.
    pub(super) fn backtrack(&mut self) -> Pc {
        self.branch.continuation = Word::NULL;
        self.drop_inner_levels();
        if let Err(stop) = self.count_backtrack() {
            return self.halt(Err(stop));
        }
        if self.branch.choices == self.branch.base {
            let reserve = std::mem::take(&mut self.level().reserve);
            let Some(oldest) = self.heap.items(reserve).next() else {
                return self.take_next_aside().unwrap_or_else(|| self.exhausted());
            };
            self.branch.base = self.heap.get(oldest, PREVIOUS);
        }
        self.undo(self.heap.get(self.branch.choices, VERSION));
        self.take_choice()
    }

    /// Takes the newest choice, whose version the cells are in.
    #[inline]
    fn take_choice(&mut self) -> Pc {
        let choice = self.branch.choices;
        let [previous, _, mut stamp, continuation, paused] = self.heap.read(choice);
        if stamp.time() < self.branch.shared_before {
            // Others may come back to the cells of that time, so they must not be young again.
            stamp = stamp.later();
            self.branch.shared_before = stamp.time();
        }
        self.branch.choices = previous;
        self.branch.stamp = stamp;
        self.branch.continuation = continuation;
        if !paused.is_null() {
            self.restore_paused(paused);
        }
        self.heap.release(choice);
        self.restore(choice, SAVED, Word::NULL)
    }

    /// Stops the running branch, which will go on by thawing `frozen`, and gives a record of it.
    /// Its choices go with it, or else stay for the test to take next.
    pub(super) fn set_aside(&mut self, frozen: [Word; 2], with_choices: bool) -> Word {
        let older = self.branch.choices;
        self.choose_routine(Routine::Thaw, frozen);
        self.budget.stats.choices -= 1;
        let newest = self.branch.choices;
        if with_choices {
            self.branch.choices = self.branch.base;
            let (reserve, pace) = (std::mem::take(&mut self.level().reserve), self.level().pace);
            let shared_before = Word::number(self.branch.shared_before);
            self.branch_record([newest, self.branch.base, shared_before, reserve], pace)
        } else {
            // The two now run beside each other, so neither may take the older cells for its own.
            self.branch.choices = older;
            self.branch.shared_before = self.branch.stamp.time();
            self.detach(newest)
        }
    }

    /// A branch that takes just this one choice.
    fn detach(&mut self, choice: Word) -> Word {
        let (base, pace) = (self.heap.get(choice, PREVIOUS), Pace::given_away(self.level().queued));
        self.branch_record([choice, base, Word::number(ALL_SHARED), Word::NULL], pace)
    }

    fn branch_record(&mut self, words: [Word; 4], pace: Pace) -> Word {
        Word::object(self.heap.place(Header::new(Kind::Record, 8, 0), words, pace.to_words()))
    }

    /// The oldest choice of the running branch.
    ///
    /// Choices are linked from the newest, so finding it takes a walk. That puts the older half in
    /// reserve, and the next walk is due only when as many have been given away or taken.
    fn oldest_choice(&mut self) -> Option<Word> {
        if self.level().reserve.is_null() {
            let (mut all, mut choice) = (Vec::new(), self.branch.choices);
            while choice != self.branch.base {
                all.push(choice);
                choice = self.heap.get(choice, PREVIOUS);
            }
            let older = &all[all.len() / 2..];
            self.branch.base = *older.first()?;
            self.level().reserve =
                older.iter().fold(Word::NULL, |rest, choice| self.heap.record([*choice, rest]));
            self.heap.pin();
        }
        let reserve = self.level().reserve;
        self.heap.items(reserve).next()
    }

    /// About how many open choices the running branch has.
    pub(super) fn open_choices(&mut self) -> u64 {
        let since = self.oldest_choice().map(|choice| self.heap.get(choice, STAMP).time());
        since.map_or(0, |since| self.branch.stamp.time().saturating_sub(since))
    }

    /// Moves the oldest choice of the running branch to the back of the queue, if it has one.
    pub(super) fn give_away_oldest_choice(&mut self) {
        if self.oldest_choice().is_some() {
            let reserve = self.level().reserve;
            let [choice, rest] = self.heap.read(reserve);
            self.level().reserve = rest;
            let branch = self.detach(choice);
            self.push_back(branch);
        }
    }

    /// Runs a branch that was set aside.
    pub(super) fn take_up(&mut self, branch: Word) -> Pc {
        self.drop_inner_levels();
        let [choices, base, shared_before, reserve, pace @ ..] = self.heap.read::<8>(branch);
        let (pace, time) = (Pace::from_words(pace), self.heap.get(choices, STAMP).time());
        let level = self.level();
        (level.reserve, level.pace, level.deepest) = (reserve, pace, time + pace.room);
        let version = self.heap.get(choices, VERSION);
        self.travel(self.branch.version, version);
        self.branch.version = version;
        self.branch.choices = choices;
        self.branch.base = base;
        self.branch.shared_before =
            if self.level().is_shared { ALL_SHARED } else { shared_before.as_number() };
        self.take_choice()
    }

    pub(super) fn push_front(&mut self, branch: Word) {
        let front = self.level().aside[0];
        self.level().aside[0] = self.heap.record([branch, front]);
        self.level().queued += 1;
        self.heap.pin();
    }

    pub(super) fn push_back(&mut self, branch: Word) {
        let back = self.level().aside[1];
        self.level().aside[1] = self.heap.record([branch, back]);
        self.level().queued += 1;
        self.heap.pin();
    }

    #[inline]
    pub(super) fn pop_front(&mut self) -> Option<Word> {
        self.level().queued = self.level().queued.checked_sub(1)?;
        let [mut front, mut back] = self.level().aside;
        if front.is_null() {
            while !back.is_null() {
                let [branch, rest] = self.heap.read(back);
                (front, back) = (self.heap.record([branch, front]), rest);
            }
        }
        let [branch, rest] = self.heap.read(front);
        self.level().aside = [rest, back];
        self.heap.pin();
        Some(branch)
    }
}
