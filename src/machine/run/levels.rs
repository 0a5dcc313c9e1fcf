//! The stack of tests that have begun and not ended.
//!
//! The query is the test at depth 0. When a test demands a cell of an outer one, the owner runs
//! while the inner tests stay on the stack, paused. So every level above the running one descends
//! from it, and a choice that it makes must be able to bring them back as they were.

use super::State;
use super::cells::STATE;
use super::pace::Pace;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Collector, Header, Kind, Word};
use crate::machine::plan::Purpose;

/// What changes at nearly every step of a test.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    /// The stamp of new cells. Its time advances with each choice.
    pub stamp: Word,
    /// The newest trail entry.
    pub version: Word,
    /// The newest choice.
    pub choices: Word,
    /// Choices from this one back have been given to other branches.
    pub base: Word,
    pub continuation: Word,
    /// Choices made before this time may be taken more than once, or beside one another.
    pub shared_before: u64,
}

impl Branch {
    /// The words of a choice that comes back to this state, before its registers.
    #[inline(always)]
    pub fn choice(&self, paused: Word) -> [Word; 5] {
        [self.choices, self.version, self.stamp, self.continuation, paused]
    }
}

/// One test. All that it points to is immutable or trailed, so a copy of it is a snapshot.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub branch: Branch,
    pub purpose: Purpose,
    /// The branches that are set aside: a queue, as its front and its reversed back.
    pub aside: [Word; 2],
    /// How many those are.
    pub queued: u64,
    /// The current branch's older choices as a list, oldest first, ready to be given away. Its
    /// `base` is the newest of them meanwhile.
    pub reserve: Word,
    pub pace: Pace,
    /// The current branch is diving once its time is past this.
    pub deepest: u64,
    /// The branches that wait for a variable.
    pub waiting: Word,
    /// [`State::wakings`] when those branches were last tried.
    pub wakings: u64,
    /// The outermost failure from outside in which a branch has ended, or null.
    pub outer_failure: Word,
    pub has_value: bool,
    /// Whether a snapshot of it may be restored more than once.
    pub is_shared: bool,
    /// Whether this test or one around it tells failures apart by their depth.
    pub sees_depth: bool,
    /// The step at which the scheduler last turned to this test.
    pub turn: u64,
    /// A record of the version that its cells are in while it is off the stack. Made on demand.
    pub space: Word,
    pub parent: usize,
    /// A further ancestor, placed so that any ancestor is found in logarithmic time.
    jump: usize,
}

impl Level {
    pub fn new(purpose: Purpose, depth: u32, continuation: Word) -> Self {
        let (stamp, none) = (Word::stamp(depth, 0), Word::NULL);
        Self {
            branch: Branch {
                stamp,
                continuation,
                choices: none,
                version: none,
                base: none,
                shared_before: 0,
            },
            purpose,
            aside: [none; 2],
            queued: 0,
            reserve: none,
            pace: Pace::FIRST,
            deepest: Pace::FIRST.room,
            waiting: none,
            wakings: 0,
            outer_failure: none,
            has_value: false,
            is_shared: false,
            sees_depth: false,
            turn: 0,
            space: none,
            parent: 0,
            jump: 0,
        }
    }

    pub fn query(continuation: Word) -> Self {
        Self::new(Purpose::Collect, 0, continuation)
    }

    pub fn depth(&self) -> u32 {
        self.branch.stamp.depth()
    }

    /// Whether it has a branch that could run besides the current one.
    pub fn has_alternatives(&self) -> bool {
        self.branch.choices != self.branch.base || self.queued > 0 || !self.reserve.is_null()
    }

    /// Whether the current branch has used up its room for more open choices.
    pub fn is_diving(&self) -> bool {
        self.branch.stamp.time() > self.deepest && !self.branch.stamp.is_timeless()
    }

    /// From now on, whatever this test does can be undone, back to this moment.
    pub fn share(&mut self) {
        self.branch.stamp = self.branch.stamp.later();
        self.branch.shared_before = self.branch.stamp.time();
        self.is_shared = true;
    }

    pub fn keep(&mut self, collector: &mut Collector) {
        let Branch { continuation, choices, version, base, .. } = &mut self.branch;
        let [front, back] = &mut self.aside;
        let others = [front, back, &mut self.reserve, &mut self.waiting, &mut self.space];
        for root in [continuation, choices, version, base].into_iter().chain(others) {
            collector.keep(root);
        }
    }

    /// Its own words, and those of its pace.
    fn to_words(self) -> ([Word; 17], [Word; 4]) {
        let Branch { stamp, continuation, choices, version, base, shared_before } = self.branch;
        let flags = u64::from(self.has_value) | u64::from(self.is_shared) << 1;
        let own = [
            stamp,
            continuation,
            choices,
            version,
            base,
            Word::number(shared_before),
            Word::number(self.purpose.number() << 2 | flags),
            self.aside[0],
            self.aside[1],
            Word::number(self.queued),
            self.reserve,
            Word::number(self.deepest),
            self.waiting,
            Word::number(self.wakings),
            self.outer_failure,
            Word::number(self.turn),
            self.space,
        ];
        (own, self.pace.to_words())
    }

    fn from_words(own: [Word; 17], pace: [Word; 4]) -> Self {
        let [stamp, continuation, choices, version, base, shared_before, flags, rest @ ..] = own;
        let [front, back, queued, reserve, deepest, waiting, wakings, outer_failure, turn, space] =
            rest;
        let (flags, shared_before) = (flags.as_number(), shared_before.as_number());
        Self {
            branch: Branch { stamp, continuation, choices, version, base, shared_before },
            aside: [front, back],
            queued: queued.as_number(),
            reserve,
            pace: Pace::from_words(pace),
            deepest: deepest.as_number(),
            waiting,
            wakings: wakings.as_number(),
            outer_failure,
            has_value: flags & 1 != 0,
            is_shared: flags & 2 != 0,
            turn: turn.as_number(),
            space,
            ..Self::new(Purpose::numbered(flags >> 2), 0, Word::NULL)
        }
    }
}

impl State {
    #[inline]
    pub(super) fn depth(&self) -> u32 {
        self.branch.stamp.depth()
    }

    #[inline]
    pub(super) fn level(&mut self) -> &mut Level {
        &mut self.levels[self.running]
    }

    /// Whether no test is paused.
    #[inline]
    pub(super) fn is_innermost(&self) -> bool {
        self.running + 1 == self.levels.len()
    }

    /// Brings the running test's record up to date.
    #[inline]
    pub(super) fn save_branch(&mut self) {
        self.levels[self.running].branch = self.branch;
    }

    /// Lets another level run.
    #[inline]
    pub(super) fn switch_to(&mut self, index: usize) {
        self.save_branch();
        self.heap.pin();
        self.running = index;
        self.branch = self.levels[index].branch;
        self.built_here = Header::built_at(self.depth());
    }

    /// Puts a test on top of the stack.
    #[inline]
    pub(super) fn push_level(&mut self, mut level: Level, parent: usize) {
        let levels = &self.levels;
        let (near, far) = (levels[parent].jump, levels[levels[parent].jump].jump);
        let span = |inner: usize, outer: usize| levels[inner].depth() - levels[outer].depth();
        level.jump = if span(parent, near) == span(near, far) { far } else { parent };
        level.parent = parent;
        level.sees_depth = levels[parent].sees_depth || level.purpose.sees_depth();
        self.levels.push(level);
    }

    /// Takes all levels above the running one off the stack.
    #[inline]
    pub(super) fn drop_inner_levels(&mut self) {
        self.drop_levels_from(self.running + 1);
    }

    #[inline]
    pub(super) fn drop_levels_from(&mut self, first: usize) {
        while self.levels.len() > first {
            let level = &self.levels[self.levels.len() - 1];
            if !level.space.is_null() {
                self.heap.set(level.space, 1, level.branch.version);
            }
            self.levels.pop();
            self.forget_level(self.levels.len());
        }
    }

    /// If a cell is an outer test's, pauses the running test and lets the owner run until it
    /// returns.
    #[inline]
    pub(super) fn visit_owner(&mut self, cell: Word) {
        let depth = self.heap.get(cell, STATE).depth();
        if depth != self.depth() {
            let (inner, owner) = (self.running, self.ancestor(depth));
            self.switch_to(owner);
            self.push_routine(Routine::Resume, [Word::number((inner - owner) as u64)]);
        }
    }

    /// Lets the owner of a cell make a change that needs no evaluation and no choice.
    pub(super) fn as_owner(&mut self, cell: Word, change: impl FnOnce(&mut Self)) {
        let (inner, owner) = (self.running, self.ancestor(self.owner(cell)));
        if owner == inner {
            return change(self);
        }
        self.switch_to(owner);
        change(self);
        self.switch_to(inner);
    }

    /// [`Routine::Resume`].
    pub(super) fn resume(&mut self) -> Pc {
        let [distance, result] = self.registers.first();
        self.switch_to(self.running + distance.as_number() as usize);
        self.deliver(result)
    }

    #[inline]
    fn ancestor(&self, depth: u32) -> usize {
        let mut index = self.running;
        loop {
            let level = &self.levels[index];
            if level.depth() == depth {
                return index;
            }
            if level.depth() as usize == index {
                // No other test lies between it and the query.
                return depth as usize;
            }
            index =
                if self.levels[level.jump].depth() >= depth { level.jump } else { level.parent };
        }
    }

    /// A snapshot of a level that is not running.
    pub(super) fn snapshot(&mut self, index: usize) -> Word {
        if self.levels[index].space.is_null() {
            self.levels[index].space = self.heap.record([Word::NULL]);
            self.heap.pin();
        }
        let (own, pace) = self.levels[index].to_words();
        Word::object(self.heap.place(Header::new(Kind::Test, own.len() + pace.len(), 0), own, pace))
    }

    /// The level that a snapshot holds, with its cells put back as they were.
    pub(super) fn revive(&mut self, snapshot: Word) -> Level {
        let level = Level::from_words(self.heap.read(snapshot), self.heap.window(snapshot, 18));
        self.travel(self.heap.get(level.space, 1), level.branch.version);
        level
    }

    /// Snapshots of the paused levels, as a list from the outermost.
    pub(super) fn capture_paused(&mut self) -> Word {
        let mut list = Word::NULL;
        self.spend(self.levels.len() - self.running);
        for index in (self.running + 1..self.levels.len()).rev() {
            self.levels[index].share();
            let distance = Word::number((index - self.levels[index].parent) as u64);
            let snapshot = self.snapshot(index);
            list = self.heap.record([snapshot, list, distance]);
        }
        list
    }

    /// Puts back what [`Self::capture_paused`] took.
    pub(super) fn restore_paused(&mut self, mut list: Word) {
        while !list.is_null() {
            let [snapshot, rest, distance] = self.heap.read(list);
            let level = self.revive(snapshot);
            self.push_level(level, self.levels.len() - distance.as_number() as usize);
            self.spend(1);
            list = rest;
        }
    }
}
