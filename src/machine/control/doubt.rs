//! Doubt: a branch relies on an answer of a table that is not certain.
//!
//! It belongs to the test whose branch took the answer, and is on that test's trail.

use super::Control;
use crate::machine::code::{Code, Instr, Pc, Routine};
use crate::machine::memory::{Word, layout};

layout! {
    /// How far a branch is in doubt, and the number of the table that is the source of it.
    #[derive(Debug, PartialEq, Eq)]
    pub(in crate::machine) struct Doubt(u64);
}

impl Doubt {
    /// The answer may hold.
    pub fn possible(source: u32) -> Self {
        Self(u64::from(source) << 1)
    }

    /// The answer is not ruled out yet, but nothing supports it so far. It keeps a test from being
    /// certain of failure, and yields no answer of its own.
    pub fn unsupported(source: u32) -> Self {
        Self(u64::from(source) << 1 | 1)
    }

    pub fn source(self) -> u32 {
        (self.0 >> 1) as u32
    }

    pub fn is_unsupported(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Control {
    /// That of the running branch.
    #[inline]
    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt_at(self.levels.running())
    }

    #[inline]
    pub fn doubt_at(&self, level: usize) -> Option<Doubt> {
        let word = self.levels[level].space()?.doubt(&self.heap);
        (!word.is_null()).then(|| Doubt(word.as_number()))
    }

    /// Puts the running branch in doubt, unless it is so at least as much.
    pub fn add_doubt(&mut self, doubt: Doubt) {
        if self.doubt().is_none_or(|old| doubt.is_unsupported() && !old.is_unsupported()) {
            let space = self.levels.test_mut().make_space(&mut self.heap);
            self.branch.set_doubt(&mut self.heap, space, Word::number(doubt.0));
        }
    }

    /// A test for emptiness has ended with values that are all in doubt, the least of which is
    /// `find`. The running branch goes on as if it had none, and a choice point as if it had one.
    ///
    /// A generator's own branch needs support for that. Tells whether one is left out for lack of it.
    pub fn doubt_emptiness(&mut self, find: Doubt) -> bool {
        let matters = !self.fails_on_false();
        let is_supported = !find.is_unsupported() || self.levels.running() > 0;
        if matters && is_supported {
            self.choose_routine(Routine::NotEmpty, find);
        }
        self.add_doubt(Doubt::possible(find.source()));
        matters && !is_supported
    }

    /// Whether returning `False` is seen to end the branch at once, as in a guard.
    fn fails_on_false(&self) -> bool {
        let frame = self.branch.continuation();
        if self.failure_is_observed() || self.routine_of(frame).is_some() {
            return false;
        }
        let Code { points, instructions, tables, .. } = self.code();
        let point = &points[frame.point(&self.heap) as usize];
        let Instr::Switch { subject, table, .. } = instructions[point.pc as usize] else {
            return false;
        };
        let table = &tables[table as usize];
        let next = table.cases.get(&Word::FALSE).unwrap_or(&table.otherwise);
        subject == point.result && matches!(instructions[*next as usize], Instr::Fail)
    }

    /// A branch in doubt has ended in F. If that would be the result of its test, the result is in
    /// doubt too.
    #[cold]
    pub(super) fn note_doubtful_failure(&mut self, failure: Word, doubt: Doubt) {
        let test = self.levels.test_mut();
        if failure.depth() < test.depth() && test.purpose.sees_depth() {
            test.note_find(Doubt::unsupported(doubt.source()));
        }
    }

    /// [`Routine::NotEmpty`].
    pub fn doubt_value(&mut self, find: Doubt) -> Pc {
        self.add_doubt(find);
        self.give(Word::FALSE)
    }
}
