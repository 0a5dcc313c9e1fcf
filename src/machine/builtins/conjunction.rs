//! `&`: each side runs while the other waits.
//!
//! Both sides are cells, and a side that pauses is frozen in its cell. So the conjunction only has
//! to demand them in turn, until both have values or a whole round has woken nothing.
//!
//! It ends in its leftmost failure, and a set tells one from outside from its own. So while the left
//! side waits for a variable from outside a set, a failure of the right side may have to wait too:
//! where that variable is bound, the left side would have run first.

use crate::machine::code::{Pc, Routine};
use crate::machine::control::Control;
use crate::machine::memory::{View, Word, layout};
use crate::machine::store::{Store, narrowing};

layout! {
    /// The state of [`Routine::AndLeft`], [`Routine::AndRight`] and [`Routine::AndCatching`].
    pub(in crate::machine) struct Conjunction {
        pub sides: (Word, Word),
        /// The store's count of wakings when this round began.
        pub round: u64,
        /// Its count of waits then.
        waits: u64,
    }
}

impl Conjunction {
    /// The left side has begun to wait. Runs the right one.
    pub fn turn_right(self, control: &mut Control, store: &Store) -> Pc {
        let test = control.levels.test();
        let depth_matters = test.purpose.sees_depth() && !test.has_value;
        let catches = depth_matters && store.waits.any_outside(control.depth(), self.waits);
        let routine = if catches { Routine::AndCatching } else { Routine::AndRight };
        control.demand_for(self.sides.1, routine, self)
    }

    /// [`Routine::AndCatching`]. Gives what runs now, unless the whole conjunction must wait.
    pub fn after_right(self, control: &mut Control, store: &mut Store, right: Word) -> Option<Pc> {
        let is_own = match control.heap.view(right) {
            View::Value(Word::TRUE) => return Some(conclude(control, store, self.sides.0)),
            View::Variable(variable) => {
                control.push_routine(Routine::And, self.sides);
                return Some(narrowing::narrow(control, store, variable, None));
            }
            View::Failure(failure) => failure.depth() >= control.depth(),
            _ => true,
        };
        if self.round != store.wakings() {
            return Some(control.jump(Routine::And, self.sides));
        }
        is_own.then_some(())?;
        let (may_differ, work) = control.heap.may_fail_from_outside(self.sides.0, control.depth());
        control.clock.spend(work);
        (!may_differ).then(|| control.fail_here())
    }
}

/// [`Routine::And`].
pub(in crate::machine) fn conjoin(
    control: &mut Control,
    store: &mut Store,
    sides @ (left, right): (Word, Word),
) -> Pc {
    match control.heap.view(left) {
        View::Failure(failure) => control.fail(failure),
        View::Value(Word::TRUE) => conclude(control, store, right),
        View::Value(_) => control.fail_here(),
        View::Variable(variable) => {
            control.push_routine(Routine::And, sides);
            narrowing::narrow(control, store, variable, None)
        }
        View::Pending(thunk) => {
            let (round, waits) = (store.wakings(), store.waits.count());
            let state = Conjunction { sides: (thunk.word(), right), round, waits };
            control.demand_for(thunk.word(), Routine::AndLeft, state)
        }
    }
}

/// [`Routine::AndLast`]: the other side is `True`, so this one must be too.
pub(in crate::machine) fn conclude(control: &mut Control, store: &mut Store, side: Word) -> Pc {
    match control.heap.view(side) {
        View::Failure(failure) => control.fail(failure),
        View::Value(Word::TRUE) => control.force(side),
        View::Value(_) => control.fail_here(),
        View::Variable(variable) => {
            control.push_routine(Routine::AndLast, side);
            narrowing::narrow(control, store, variable, None)
        }
        View::Pending(thunk) => control.demand_for(thunk.word(), Routine::AndLast, thunk.word()),
    }
}
