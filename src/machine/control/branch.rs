//! A branch of a test: what changes at nearly every step.
//!
//! It keeps this true:
//!
//! - Its stamp is later than that of each of its choice points, so no choice point knows a young
//!   cell.
//! - The version of each of its choice points lies on its trail.
//! - `base` is on the chain of choice points from `newest`.

use crate::machine::memory::{
    Backup, Cell, ChoicePoint, Frame, Heap, Space, Stamp, Thunk, Trail, Variable, Violation, Word,
    ensure, layout,
};

layout! {
    pub(in crate::machine) struct Branch {
        /// The stamp of new cells. Its time advances with each choice.
        pub(super) stamp: Stamp,
        pub(super) trail: Trail,
        pub(super) continuation: Frame,
        pub(super) choices: Choices,
    }
}

layout! {
    /// The choice points that belong to one branch.
    pub(in crate::machine) struct Choices {
        pub(super) newest: ChoicePoint,
        /// This one and all older ones are not its own.
        pub(super) base: ChoicePoint,
        /// Those made before this time may be taken more than once, or beside one another.
        pub(super) shared_before: u64,
    }
}

impl Choices {
    const ALL_SHARED: u64 = u64::MAX >> 1;

    /// Just one choice point, whose maker goes on beside it.
    pub fn only(heap: &Heap, choice: ChoicePoint) -> Self {
        Self { newest: choice, base: choice.backup(heap).previous, shared_before: Self::ALL_SHARED }
    }
}

impl Branch {
    /// The branch that a test begins with.
    #[inline]
    pub fn new(depth: u32, continuation: Frame) -> Self {
        let none = ChoicePoint::NONE;
        let choices = Choices { newest: none, base: none, shared_before: 0 };
        Self { stamp: Stamp::first(depth), trail: Trail::EMPTY, continuation, choices }
    }

    #[inline(always)]
    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    #[inline(always)]
    pub fn trail(&self) -> Trail {
        self.trail
    }

    #[inline(always)]
    pub fn continuation(&self) -> Frame {
        self.continuation
    }

    #[inline(always)]
    pub fn set_continuation(&mut self, continuation: Frame) {
        self.continuation = continuation;
    }

    /// Whether its evaluation is part of an `&`.
    pub fn is_conjoined(&self) -> bool {
        self.continuation.marks() & Frame::CONJOINED != 0
    }

    /// For the evaluation of a timeless cell, and back.
    pub(super) fn set_stamp(&mut self, stamp: Stamp) {
        self.stamp = stamp;
    }

    /// Gives a cell of this test its value.
    #[inline(always)]
    pub fn update(&mut self, heap: &mut Heap, cell: Cell, value: Word) {
        self.trail.update(heap, self.stamp, cell, value);
    }

    #[inline(always)]
    pub(super) fn try_update(&mut self, heap: &mut Heap, cell: Cell, value: Word) -> Option<()> {
        self.trail.try_update(heap, self.stamp, cell, value)
    }

    pub(super) fn black_hole(&mut self, heap: &mut Heap, thunk: Thunk) {
        self.trail.black_hole(heap, thunk);
    }

    #[inline]
    pub fn set_disequalities(&mut self, heap: &mut Heap, of: Variable, all: Word) {
        self.trail.set_disequalities(heap, self.stamp, of, all);
    }

    #[inline]
    pub fn set_attribute(&mut self, heap: &mut Heap, of: Variable, record: Word) {
        self.trail.set_attribute(heap, self.stamp, of, record);
    }

    pub fn mark_constrained(&mut self, heap: &mut Heap, variable: Variable) {
        self.trail.mark_constrained(heap, self.stamp, variable);
    }

    pub(super) fn set_doubt(&mut self, heap: &mut Heap, space: Space, doubt: Word) {
        self.trail.set_doubt(heap, space, doubt);
    }

    #[inline(always)]
    pub fn newest_choice(&self) -> ChoicePoint {
        self.choices.newest
    }

    #[inline(always)]
    pub fn has_choice(&self) -> bool {
        self.choices.newest != self.choices.base
    }

    /// Its own choice points, from the newest.
    pub(super) fn choices(&self, heap: &Heap) -> impl Iterator<Item = ChoicePoint> {
        let Choices { newest, base, .. } = self.choices;
        std::iter::successors(Some(newest), move |it| {
            (*it != base).then(|| it.backup(heap).previous)
        })
        .take_while(move |choice| *choice != base)
    }

    /// Moves the line between its own choice points and the others.
    pub(super) fn set_base(&mut self, base: ChoicePoint) {
        self.choices.base = base;
    }

    /// What a choice point must hold to come back to this state.
    #[inline(always)]
    pub(super) fn backup(&self, paused: Word) -> Backup {
        let Self { stamp, trail, continuation, choices } = *self;
        Backup { previous: choices.newest, trail, stamp, continuation, paused }
    }

    /// Adds a choice point that holds its [backup](Self::backup).
    #[inline(always)]
    pub(super) fn push_choice(&mut self, choice: ChoicePoint) {
        self.choices.newest = choice;
        self.stamp = self.stamp.later();
    }

    /// Goes back to the backup of its newest choice point, which no other branch knows.
    #[inline(always)]
    pub(super) fn pop_loose_choice(&mut self, heap: &mut Heap, backup: Backup) {
        (self.choices.newest, self.stamp) = (backup.previous, backup.stamp);
        self.continuation = backup.continuation;
        self.trail.undo(heap, backup.trail);
    }

    /// The same for any choice point.
    #[inline]
    pub(super) fn pop_choice(&mut self, heap: &mut Heap, mut backup: Backup) {
        if backup.stamp.time() < self.choices.shared_before {
            // Others may come back to the cells of that time, so they must not be young again.
            backup.stamp = backup.stamp.later();
            self.choices.shared_before = backup.stamp.time();
        }
        self.pop_loose_choice(heap, backup);
    }

    /// Forgets its choice points and its trail. No other branch of its test may run again.
    pub(super) fn commit(&mut self) {
        (self.choices.newest, self.choices.base) = (ChoicePoint::NONE, ChoicePoint::NONE);
        self.trail = Trail::EMPTY;
    }

    /// Gives all its choice points away.
    pub(super) fn take_choices(&mut self) -> Choices {
        let all = self.choices;
        self.choices.newest = all.base;
        all
    }

    /// Gives the newest away. The two then run beside each other, so neither may take the older
    /// cells for its own.
    pub(super) fn take_newest_choice(&mut self, heap: &Heap) -> Choices {
        let newest = Choices::only(heap, self.choices.newest);
        (self.choices.newest, self.choices.shared_before) = (newest.base, self.stamp.time());
        newest
    }

    /// Takes over the choice points of another branch, and the cells to the version of the newest.
    /// Gives the number of changes to them.
    pub(super) fn adopt(&mut self, heap: &mut Heap, choices: Choices, is_shared: bool) -> usize {
        self.choices = choices;
        if is_shared {
            self.choices.shared_before = Choices::ALL_SHARED;
        }
        self.trail.travel(heap, choices.newest.backup(heap).trail)
    }

    /// From now on, whatever it does can be undone, back to this moment.
    pub(super) fn share(&mut self) {
        self.stamp = self.stamp.later();
        self.choices.shared_before = self.stamp.time();
    }

    /// Checks the invariants at the head of this file.
    pub fn verify(&self, heap: &Heap) -> Result<(), Violation> {
        let (mut choice, mut time, mut trail) =
            (self.choices.newest, self.stamp.time(), self.trail);
        while choice != self.choices.base {
            ensure(choice != ChoicePoint::NONE, "a branch's base is one of its choice points")?;
            let backup = choice.backup(heap);
            ensure(backup.stamp.time() < time, "no choice point knows a young cell")?;
            ensure(trail.follows(heap, backup.trail), "a choice point's version is on the trail")?;
            (choice, time, trail) = (backup.previous, backup.stamp.time(), backup.trail);
        }
        Ok(())
    }
}
