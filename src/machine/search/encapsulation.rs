//! Encapsulated search, from the beginning of a test to its end: the rules Fail₁ and Fail₂, and the
//! lazy lists behind sets.

use super::Search;
use super::pause::Reason;
use crate::machine::code::{Pc, Routine};
use crate::machine::constraints::{settling, transfer};
use crate::machine::control::{Control, Test, Trap};
use crate::machine::memory::{Header, Ptr, Stamp, Word, layout};
use crate::machine::plan::Purpose;
use crate::machine::store::Store;
use crate::search::StopReason;
use crate::value::data::ConId;

layout! {
    /// The state of [`Routine::Search`].
    struct Suspended {
        snapshot: Ptr<Test>,
        /// The stamp of its parent when it left the stack.
        left_at: Stamp,
    }
}

/// Begins a test. Its result returns to the present continuation.
#[inline]
pub(in crate::machine) fn begin(control: &mut Control, purpose: Purpose) {
    if !(purpose == Purpose::First && is_tail_of_first(control)) {
        control.begin(purpose);
    }
}

/// Whether the running test wants just its first value, and that is the result of what runs now.
/// The first value of that needs no test of its own, so a loop through `DET` takes constant space.
fn is_tail_of_first(control: &Control) -> bool {
    let (frame, bottom) = (control.branch.continuation(), control.code().bottom(Purpose::First));
    let only_updates = control.routine_of(frame) == Some(Routine::Update);
    control.levels.test().purpose == Purpose::First
        && (frame == bottom || only_updates && frame.parent(&control.heap) == bottom)
}

/// Leaves the running test, and gives a produced variable of its parent that goes on with it.
pub(super) fn suspend(control: &mut Control) -> Word {
    let snapshot = control.leave_with_snapshot();
    control.delay(Routine::Search, Suspended { snapshot, left_at: control.branch.stamp() }).word()
}

/// Gives the branches of the running test that residuate another turn.
fn wake_all(control: &mut Control) {
    let agenda = control.levels.test().agenda(&control.heap);
    if let Some(mut agenda) = agenda.filter(|agenda| !agenda.waiting.is_empty()) {
        agenda.wake_all(&mut control.heap);
        control.set_agenda(agenda);
    }
}

impl Search {
    /// [`Routine::Search`].
    pub fn continue_test(&mut self, control: &mut Control, store: &mut Store) -> Pc {
        control.clock.refund();
        let Suspended { snapshot, left_at } = control.registers.state();
        let mut test = Test::revive(&mut control.heap, snapshot);
        if left_at != control.branch.stamp() {
            // The parent has made a choice since, so it may come here again.
            test.share(&mut control.heap);
        }
        control.enter_test(test);
        wake_all(control);
        self.backtrack(control, store)
    }

    /// [`Routine::Found`].
    pub fn found(&mut self, control: &mut Control, store: &mut Store, value: Word) -> Pc {
        let running = control.levels.running();
        if running == 0 {
            return self.answer(control, store, value);
        }
        let purpose = control.levels.test().purpose;
        if settling::is_open(control, running) {
            control.branch.set_continuation(control.code().bottom(purpose));
            control.push_routine(Routine::Force, value);
            return Routine::Settle as Pc;
        }
        if let Some(doubt) = control.doubt() {
            return self.tables.found_in_doubt(control, doubt);
        }
        if let Purpose::Emptiness(..) = purpose {
            control.leave_test();
            return control.give(Word::FALSE);
        }
        let element = transfer::export(control, store, value);
        if purpose == Purpose::First {
            control.leave_test();
            return control.force(element);
        }
        control.levels.test_mut().has_value = true;
        let rest = if control.has_alternatives(running) || control.has_waiting() {
            suspend(control)
        } else {
            control.leave_test();
            Word::constant(ConId::NIL)
        };
        let header = control.building(Header::con(ConId::CONS, 2));
        let list = control.heap.build(header, [element, rest]);
        control.give(list)
    }

    /// The query or a generator has no branch left.
    fn end_search(&mut self, control: &mut Control, store: &mut Store) -> Pc {
        if self.tables.is_generating() {
            return self.tables.run_dry(control, &mut self.scheduler);
        }
        // Only a branch that has reached an effect waits in the query.
        if control.has_waiting() {
            wake_all(control);
            return Routine::Backtrack as Pc;
        }
        let stop = match (self.suspension.take(), self.doubt) {
            (Some(suspension), _) => suspension,
            (None, Some(doubt)) => {
                self.tables.undefined(control, store, &mut self.limits.budget, doubt)
            }
            (None, None) => StopReason::Complete.into(),
        };
        control.raise(Trap::Stop(stop))
    }

    /// The running test has no branch left that could run.
    pub(super) fn exhausted(&mut self, control: &mut Control, store: &mut Store) -> Pc {
        if control.levels.running() == 0 {
            return self.end_search(control, store);
        }
        if control.has_waiting() {
            if control.agenda().wakings != store.wakings() {
                wake_all(control);
                return Routine::Backtrack as Pc;
            }
            let test = suspend(control);
            return self.pause(control, store, Reason::Wait, test);
        }
        let test = control.levels.test();
        let purpose = test.purpose;
        let failure = test.outer_failure().filter(|_| purpose.sees_depth() && !test.has_value);
        let find = test.find().filter(|_| !test.has_value);
        if let Some(find) = find.filter(|_| !matches!(purpose, Purpose::Emptiness(..))) {
            return self.tables.found_in_doubt(control, find);
        }
        let has_outer_failure = test.outer_failure().is_some();
        control.leave_test();
        if let Some(find) = find {
            if control.doubt_emptiness(find) {
                self.tables.note_omission();
            }
        } else if has_outer_failure && let Purpose::Emptiness(_, Some(watch)) = purpose {
            self.observer.note_outer_failure(control, watch.get().into());
        }
        match (failure, purpose) {
            (Some(failure), _) => control.fail(failure),
            (None, Purpose::First) => control.fail_here(),
            (None, Purpose::Collect) => control.give(Word::constant(ConId::NIL)),
            (None, Purpose::Emptiness(..)) => control.give(Word::TRUE),
        }
    }
}
