//! Checking the invariants that the files of this folder state, on all objects that are alive.

use rustc_hash::FxHashSet;

use super::cell::STATE;
use super::heap::RESERVED;
use super::layout::to_words;
use super::trail::SLOT;
use super::{ChoicePoint, Header, Heap, Kind, Layout, Trail, Variable, WIDTH, Word};

/// The invariant that does not hold.
pub(in crate::machine) type Violation = &'static str;

pub(in crate::machine) fn ensure(holds: bool, invariant: Violation) -> Result<(), Violation> {
    if holds { Ok(()) } else { Err(invariant) }
}

const CELL_KINDS: [Kind; 5] =
    [Kind::Thunk, Kind::BlackHole, Kind::Settled, Kind::Variable, Kind::Alias];

/// The objects that some roots reach, each checked as it is met.
pub(in crate::machine) struct Census<'h> {
    heap: &'h Heap,
    seen: FxHashSet<usize>,
    objects: Vec<Word>,
}

impl<'h> Census<'h> {
    pub fn new(heap: &'h Heap) -> Result<Self, Violation> {
        let (pinned, top) = (heap.pinned.address(), heap.top());
        ensure(heap.floor <= pinned && pinned <= top, "floor <= pinned <= top")?;
        ensure(top + WIDTH <= heap.words.len(), "the array reaches past the top")?;
        ensure(heap.words[0] == 0, "the word at address 0 is zero")?;
        Ok(Self { heap, seen: FxHashSet::default(), objects: Vec::new() })
    }

    pub fn size(&self) -> usize {
        self.objects.len()
    }

    /// Adds what a root reaches.
    pub fn visit<T: Layout>(&mut self, root: T) -> Result<(), Violation> {
        let mut rest = to_words(root).map(Word).to_vec();
        while let Some(word) = rest.pop() {
            if !word.is_pointer() || word.address() < RESERVED {
                continue;
            }
            ensure(word.address() < self.heap.top(), "no pointer reaches past the top")?;
            let header = self.heap.header(word);
            ensure(header.word().is_integer(), "a pointer leads to a header")?;
            let is_cell = CELL_KINDS.iter().any(|kind| header.is(*kind));
            ensure(is_cell || !word.is_cell(), "a pointer to a cell leads to a cell")?;
            if self.seen.insert(word.address()) {
                self.check(word, header)?;
                self.objects.push(if is_cell { word.as_cell() } else { word });
                rest.extend(self.heap.fields(word));
            }
        }
        Ok(())
    }

    /// The same for a root that backtracking does not restore.
    pub fn visit_pinned<T: Layout>(&mut self, root: T) -> Result<(), Violation> {
        let is_safe =
            |word: Word| !word.is_pointer() || word.address() < self.heap.pinned.address();
        let words = to_words(root).map(Word);
        ensure(words.into_iter().all(is_safe), "what outlives backtracking is pinned")?;
        self.visit(root)
    }

    fn check(&self, object: Word, header: Header) -> Result<(), Violation> {
        let heap = self.heap;
        ensure(object.address() + header.size() < heap.top(), "an object ends below the top")?;
        let is_remembered = heap.fields(object).all(|it| heap.tenured.is_remembered(object, it));
        ensure(is_remembered, "a tenured object that points into the nursery is listed")?;
        let mut fields = heap.fields(object);
        if heap.is_constant(object) {
            ensure(fields.all(|it| heap.is_constant(it)), "a constant holds only constants")
        } else if header.is_ground() {
            ensure(fields.all(|it| heap.is_ground(it)), "a ground term has ground fields")
        } else if header.is(Kind::Con) || header.is(Kind::Partial) {
            ensure(fields.all(|it| it.is_value() || it.is_cell()), "F stays in its cell")
        } else if header.is(Kind::Trail) {
            let entry = Trail(object);
            let length = entry.previous(heap).length(heap).wrapping_add(1);
            ensure(entry.length(heap) == length, "a trail entry knows its distance from the root")
        } else if header.is(Kind::Settled) {
            ensure(!heap.get(object, STATE).is_stamp(), "a settled cell has a value")
        } else {
            Ok(())
        }
    }

    /// The unbound variables among the objects.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.objects.iter().filter_map(|object| self.heap.unbound(*object))
    }

    /// Checks that backtracking from `trail` to a choice point leaves no pointer dangling.
    pub fn check_release(&self, choice: ChoicePoint, trail: Trail) -> Result<(), Violation> {
        let heap = self.heap;
        let (mut undone, mut entry) = (FxHashSet::default(), trail);
        while entry != choice.backup(heap).trail {
            ensure(entry != Trail::EMPTY, "a choice point's version precedes the present one")?;
            let slot = heap.get(entry.0, SLOT);
            undone.insert(slot.address() + slot.marks() as usize);
            entry = entry.previous(heap);
        }
        let first = choice.0.address();
        let is_safe = |object: &Word| {
            (object.address() + 1..).zip(heap.fields(*object)).all(|(slot, field)| {
                !field.is_pointer() || field.address() < first || undone.contains(&slot)
            })
        };
        let mut older = self.objects.iter().filter(|object| object.address() < first);
        ensure(
            !choice.is_loose(heap) || older.all(is_safe),
            "an object points past a loose choice point only by a change on the trail",
        )
    }

    /// Checks that no cell leads to one of a test further in. A snapshot holds an inner test
    /// whole, so the walk stops there.
    pub fn check_ownership(&self) -> Result<(), Violation> {
        let heap = self.heap;
        let owner = |cell: Word| {
            let state = Some(heap.get(cell, STATE)).filter(|_| cell.is_cell())?;
            (state.is_stamp() && state != Word::ALIAS).then(|| state.depth())
        };
        let mut cells: Vec<(u32, Word)> =
            self.objects.iter().filter_map(|object| Some((owner(*object)?, *object))).collect();
        cells.sort_unstable_by_key(|cell| cell.0);
        let mut seen = FxHashSet::default();
        for (depth, cell) in cells {
            let mut rest = vec![cell];
            while let Some(word) = rest.pop() {
                if heap.is_constant(word) || heap.header(word).is(Kind::Snapshot) {
                    continue;
                }
                let is_within = owner(word).is_none_or(|its| its <= depth);
                ensure(is_within, "no cell leads to a cell of a test further in")?;
                if seen.insert(word.address()) {
                    rest.extend(heap.fields(word));
                }
            }
        }
        Ok(())
    }
}
