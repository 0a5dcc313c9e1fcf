//! Free variables and the store of disequalities: the rules Eq and Nrrw₁.
//!
//! Variables are ordered by the depth of their test and then by age. The store keeps this true:
//!
//! - A disequality `x /= t` is kept with `x`, which is the later one if `t` is a variable too, and
//!   an equation binds the later one. So a disequality needs a look only when its own variable is
//!   bound.
//! - Each variable of a disequality is marked as constrained.
//! - A variable is narrowed once it has as many disequalities as its type has values. So the store
//!   always has a solution, whatever the outer variables are: choose values in order.

mod binding;
mod disequalities;
pub(super) mod equality;
pub(super) mod matching;
pub(super) mod narrowing;
mod types;
mod waits;

pub(super) use disequalities::Disequalities;
pub(super) use types::{Types, type_id};

use self::waits::Waits;
use super::control::Control;
use super::memory::{Census, Heap, Stamp, Variable, View, Violation, Word, ensure};

/// What the store knows beside the variables themselves, which are on the heap.
pub(super) struct Store {
    pub types: Types,
    pub waits: Waits,
    /// The age of the newest variable.
    age: u64,
    /// How often a variable was bound or narrowed that something had waited for.
    wakings: u64,
    /// How often such a variable was bound, or an `&` began.
    stirs: u64,
    /// A work list that is kept only to save allocating it again.
    scratch: Vec<Word>,
}

impl Store {
    pub fn new(types: Types) -> Self {
        Self { types, waits: Waits::default(), age: 0, wakings: 0, stirs: 0, scratch: Vec::new() }
    }

    /// While this count stays the same, nothing that waits can go on.
    pub fn wakings(&self) -> u64 {
        self.wakings
    }

    /// While this count stays the same, an `&` whose sides all waited has no work but to split.
    pub fn stirs(&self) -> u64 {
        self.stirs
    }

    #[inline]
    pub fn stir(&mut self) {
        self.stirs += 1;
    }

    /// A new variable of the running test.
    #[inline]
    pub fn fresh(&mut self, control: &mut Control, of_type: Word) -> Variable {
        self.age += 1;
        Variable::new(&mut control.heap, control.branch.stamp(), of_type, self.age)
    }

    /// The age of the newest variable, for native code that makes one.
    #[cfg(feature = "native")]
    #[inline(always)]
    pub fn age_mut(&mut self) -> &mut u64 {
        &mut self.age
    }

    /// A copy of a term that the test with this stamp can keep.
    pub fn export(&mut self, control: &mut Control, term: Word, stamp: Stamp) -> Word {
        self.export_with_variables(control, term, stamp).0
    }

    /// The same, and the variables that were copied for it.
    #[inline]
    pub fn export_with_variables(
        &mut self,
        control: &mut Control,
        term: Word,
        stamp: Stamp,
    ) -> (Word, Vec<Variable>) {
        let (copy, objects, variables) = control.heap.export(term, stamp, &mut self.age);
        control.clock.spend(objects);
        (copy, variables)
    }

    /// Something has been learnt of a variable that stays unbound.
    #[inline]
    pub fn wake_waiters(&mut self, heap: &Heap, variable: Variable) {
        self.wakings += u64::from(variable.is_awaited(heap));
    }

    /// Checks the invariants at the head of this file. A variable that is being narrowed may have
    /// just as many disequalities as values.
    pub fn verify(&mut self, heap: &Heap, census: &Census) -> Result<(), Violation> {
        for variable in census.variables() {
            let all = Disequalities::of(heap, variable);
            let count = all.len(heap);
            ensure(
                count == 0 || variable.is_constrained(heap),
                "a disequality marks its variable",
            )?;
            ensure(count == 0 || !variable.has_attribute(heap), "a number has no disequalities")?;
            let values = self.types.cardinality(heap, variable).map_or(usize::MAX, |n| n as usize);
            ensure(count <= values, "a variable is narrowed before it runs out of values")?;
            for term in all.terms(heap).iter(heap) {
                if let View::Variable(other) = heap.view(term) {
                    let is_later = later_first(heap, other, variable).0 == variable;
                    ensure(is_later, "a disequality is kept with its later variable")?;
                }
            }
        }
        Ok(())
    }
}

/// Two variables, the later one first.
#[inline]
pub(super) fn later_first(heap: &Heap, one: Variable, other: Variable) -> (Variable, Variable) {
    let rank = |variable: Variable| (variable.owner(heap), variable.age(heap));
    if rank(one) > rank(other) { (one, other) } else { (other, one) }
}
