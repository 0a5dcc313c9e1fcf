//! The stack of tests that have begun and not ended. A place on it is a *level*.
//!
//! The query is the test at depth 0. When a test demands a cell of an outer one, the owner runs
//! while the inner tests stay on the stack, paused. The stack keeps this true:
//!
//! - A level lies above its parent, and is one deeper.
//! - Every level above the running one descends from it.

use super::{Agenda, Branch, Doubt};
use crate::machine::memory::{
    Census, Collector, Heap, Layout, Pinned, Ptr, Space, Stamp, Variable, Violation, Word, ensure,
    layout,
};
use crate::machine::plan::Purpose;
use crate::value::data::{ConId, TypeId};

layout! {
    /// One test. All that it points to is immutable or trailed, so a copy of it is a snapshot.
    pub(in crate::machine) struct Test {
        pub purpose: Purpose,
        pub(super) branch: Pinned<Branch>,
        agenda: Pinned<Option<Ptr<Agenda>>>,
        /// Made when it first leaves the stack unfinished, or comes into doubt.
        space: Pinned<Option<Space>>,
        /// The cell whose attribute holds its integer constraints. Made when it first has any.
        ledger: Pinned<Option<Variable>>,
        /// The outermost failure from outside in which a branch has ended.
        outer_failure: Option<Word>,
        /// The least doubt of a branch that has ended in a value.
        find: Option<Doubt>,
        /// The step at which the scheduler last turned to it.
        pub turn: u64,
        pub has_value: bool,
        /// Whether a snapshot of it may be restored more than once.
        is_shared: bool,
    }
}

impl Layout for Purpose {
    const WORDS: usize = 1;

    fn store(self, slots: &mut [u64]) {
        self.number().store(slots);
    }

    fn load(slots: &[u64]) -> Self {
        Self::numbered(u64::load(slots))
    }
}

impl Test {
    #[inline]
    pub fn new(purpose: Purpose, branch: Pinned<Branch>, now: u64) -> Self {
        Self {
            purpose,
            branch,
            agenda: Pinned::NONE,
            space: Pinned::NONE,
            ledger: Pinned::NONE,
            outer_failure: None,
            find: None,
            turn: now,
            has_value: false,
            is_shared: false,
        }
    }

    #[inline]
    pub fn depth(&self) -> u32 {
        self.branch.stamp().depth()
    }

    #[inline]
    pub fn agenda(&self, heap: &Heap) -> Option<Agenda> {
        self.agenda.map(|agenda| agenda.get(heap))
    }

    pub(super) fn set_agenda(&mut self, heap: &mut Heap, agenda: Agenda) {
        let agenda = Ptr::new(heap, agenda);
        self.agenda = heap.pin(Some(agenda));
    }

    #[inline]
    pub fn ledger(&self) -> Option<Variable> {
        self.ledger.get()
    }

    /// A new ledger is as old as the test, so that each of its branches finds it empty.
    #[inline]
    pub fn open_ledger(&mut self, heap: &mut Heap) -> Variable {
        self.ledger().unwrap_or_else(|| {
            let of_type = Word::constant(ConId(TypeId::OPAQUE.0));
            let ledger = Variable::new(heap, Stamp::first(self.depth()), of_type, 0);
            self.ledger = heap.pin(Some(ledger));
            ledger
        })
    }

    pub fn outer_failure(&self) -> Option<Word> {
        self.outer_failure
    }

    /// Records that a branch has ended in F.
    #[inline]
    pub(super) fn note_failure(&mut self, failure: Word) {
        if failure.depth() < self.outer_failure.map_or(self.depth(), Word::depth) {
            self.outer_failure = Some(failure);
        }
    }

    pub fn find(&self) -> Option<Doubt> {
        self.find
    }

    /// Records that a branch in doubt has ended in a value.
    pub fn note_find(&mut self, doubt: Doubt) {
        self.find = self.find.filter(|old| !old.is_unsupported()).or(Some(doubt));
    }

    #[inline]
    pub(super) fn space(&self) -> Option<Space> {
        self.space.get()
    }

    pub(super) fn make_space(&mut self, heap: &mut Heap) -> Space {
        self.space().unwrap_or_else(|| {
            let space = Space::new(heap);
            self.space = heap.pin(Some(space));
            space
        })
    }

    pub(super) fn is_shared(&self) -> bool {
        self.is_shared
    }

    /// From now on, whatever it does can be undone, back to this moment. It must not be running.
    pub fn share(&mut self, heap: &mut Heap) {
        let mut branch = self.branch.get();
        branch.share();
        (self.branch, self.is_shared) = (heap.pin(branch), true);
    }

    /// It must not be running.
    pub(super) fn snapshot(&mut self, heap: &mut Heap) -> Ptr<Self> {
        self.make_space(heap);
        Ptr::snapshot(heap, *self)
    }

    /// The test that a snapshot holds, with its cells put back as they were.
    pub fn revive(heap: &mut Heap, snapshot: Ptr<Self>) -> Self {
        let test = snapshot.get(heap);
        let space = test.space.expect("a snapshot has a space");
        space.version(heap).travel(heap, test.branch.trail());
        test
    }
}

/// A test that is under way counts as this many choice points, since pausing it costs as much.
const PILE_OF_A_TEST: u64 = 8;

struct Level {
    test: Test,
    parent: u32,
    /// A further ancestor, placed so that any ancestor is found in logarithmic time.
    jump: u32,
    /// The levels and choice points beneath it when it was pushed.
    below: u64,
    /// Whether this test or one around it tells failures apart by their depth.
    sees_depth: bool,
}

#[derive(Default)]
pub(in crate::machine) struct Levels {
    /// In the order of their beginning.
    stack: Vec<Level>,
    running: usize,
    /// The greatest length that the stack was seen to have. Its pages up to there are resident.
    touched: usize,
}

impl Levels {
    pub(super) fn new(query: Test) -> Self {
        let level = Level { test: query, parent: 0, jump: 0, below: 0, sees_depth: false };
        // Very many generators may rest at once, and few have more than one test under way.
        let mut stack = Vec::with_capacity(2);
        stack.push(level);
        Self { stack, running: 0, touched: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    /// The index of the running level.
    #[inline]
    pub fn running(&self) -> usize {
        self.running
    }

    /// Whether no test is paused.
    #[inline(always)]
    pub fn is_innermost(&self) -> bool {
        self.running + 1 == self.stack.len()
    }

    /// The running test.
    #[inline]
    pub fn test(&self) -> &Test {
        &self[self.running]
    }

    #[inline]
    pub fn test_mut(&mut self) -> &mut Test {
        &mut self.stack[self.running].test
    }

    #[inline]
    pub fn parent(&self, index: usize) -> usize {
        self.stack[index].parent as usize
    }

    /// The running level and those around it, from the innermost.
    pub fn ancestors(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.running), |index| (*index > 0).then(|| self.parent(*index)))
    }

    /// Whether the running test or one around it tells failures apart by their depth.
    #[inline]
    pub fn sees_depth(&self) -> bool {
        self.stack[self.running].sees_depth
    }

    /// The levels and choice points between a level and the top one.
    pub(super) fn between(&self, index: usize) -> u64 {
        let below_top = self.stack[self.stack.len() - 1].below;
        self.stack.get(index + 1).map_or(0, |next| below_top - next.below + PILE_OF_A_TEST)
    }

    /// The index of the running level's ancestor at a depth.
    #[inline]
    pub fn ancestor(&self, depth: u32) -> usize {
        let mut index = self.running;
        loop {
            let level = &self.stack[index];
            if level.test.depth() == depth {
                return index;
            }
            if level.test.depth() as usize == index {
                // No other test lies between it and the query.
                return depth as usize;
            }
            let far = level.jump as usize;
            index = if self[far].depth() >= depth { far } else { level.parent as usize };
        }
    }

    #[inline]
    pub(super) fn set_running(&mut self, index: usize) {
        self.running = index;
    }

    pub(super) fn paused_mut(&mut self, index: usize) -> &mut Test {
        &mut self.stack[index].test
    }

    /// Puts a test on top of the stack.
    #[inline]
    pub(super) fn push(&mut self, test: Test, parent: usize) {
        let (stack, top) = (&self.stack, &self.stack[self.stack.len() - 1]);
        let near = stack[parent].jump as usize;
        let far = stack[near].jump as usize;
        let span = |inner: usize, outer: usize| self[inner].depth() - self[outer].depth();
        let jump = if span(parent, near) == span(near, far) { far } else { parent } as u32;
        let below = top.below + top.test.branch.stamp().age() + PILE_OF_A_TEST;
        let sees_depth = stack[parent].sees_depth || test.purpose.sees_depth();
        self.stack.push(Level { test, parent: parent as u32, jump, below, sees_depth });
    }

    /// Takes all levels above the running one off the stack.
    #[inline]
    pub(super) fn drop_inner(&mut self, heap: &mut Heap) {
        self.drop_from(heap, self.running + 1);
    }

    #[inline]
    pub(super) fn drop_from(&mut self, heap: &mut Heap, first: usize) {
        while self.stack.len() > first {
            let test = &self[self.stack.len() - 1];
            if let Some(space) = test.space.get() {
                space.leave_at(heap, test.branch.part(Branch::trail));
            }
            self.stack.truncate(self.stack.len() - 1);
        }
    }

    /// The bytes that the stack holds, once it has given back what it no longer needs.
    pub fn trim(&mut self) -> usize {
        const KEPT: usize = 1 << 10;
        if self.touched > 2 * self.stack.len() + KEPT {
            self.stack.shrink_to(self.stack.len() + KEPT);
            self.touched = 0;
        }
        self.touched = self.touched.max(self.stack.len());
        self.bytes()
    }

    pub fn bytes(&self) -> usize {
        self.touched.max(self.stack.len()) * size_of::<Level>()
    }

    pub fn keep(&mut self, collector: &mut Collector) {
        self.stack.iter_mut().for_each(|level| collector.keep(&mut level.test));
    }

    /// Checks the invariants at the head of this file, and adds what the levels reach.
    pub fn verify(&self, heap: &Heap, census: &mut Census) -> Result<(), Violation> {
        for (index, Level { test, parent, .. }) in self.stack.iter().enumerate() {
            let parent = *parent as usize;
            let is_nested = parent < index && self[parent].depth() + 1 == test.depth();
            ensure(index == 0 || is_nested, "a level lies above its parent, and is one deeper")?;
            let descends = index <= self.running || parent >= self.running;
            ensure(descends, "every level above the running one descends from it")?;
            census.visit_pinned(((test.agenda, test.space), test.ledger))?;
            if index != self.running {
                census.visit_pinned(test.branch)?;
                test.branch.verify(heap)?;
            }
        }
        Ok(())
    }
}

impl std::ops::Index<usize> for Levels {
    type Output = Test;

    #[inline]
    fn index(&self, index: usize) -> &Test {
        &self.stack[index].test
    }
}
