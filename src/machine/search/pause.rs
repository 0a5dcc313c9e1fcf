//! Pausing an evaluation: to residuate, or to let another branch or conjunct run.
//!
//! A pause travels down the continuation like a failure. But where a failure makes each cell under
//! evaluation F, a pause makes it a new produced variable that holds the frames above it, *frozen*.
//! Whoever demands that cell next takes the work up where it stopped. So no work is lost or done
//! twice, and the machine needs no threads.

use super::encapsulation::suspend;
use super::{Search, observer};
use crate::machine::builtins::conjunction::Conjunction;
use crate::machine::code::{Pc, Routine};
use crate::machine::control::{Control, Frozen, Summons, Trap, Waiter};
use crate::machine::memory::{Frame, Header, Kind, Thunk, Variable, Word};
use crate::machine::plan::Marks;
use crate::machine::store::Store;
use crate::machine::tables::{Fault, FaultId};
use crate::search::StopReason;
use crate::set_program::Primitive;

/// About how many steps it is worth to take a test off the stack and to put it back.
const LEVEL_COST: usize = 8;

/// Why an evaluation pauses, which decides how far the pause travels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// It needs a variable. The nearest `&` or test that has other work takes over.
    Wait,
    /// It has bound a variable that was waited for. The outermost `&` starts again.
    Yield,
    /// The scheduler ends the turn of a branch.
    Turn(Summons),
    /// The test at this level must first run a routine on its constraints.
    Review(usize, Routine),
    /// The branch ends with a fault. Only the timeless cells under evaluation must be left whole.
    Fault(FaultId),
}

impl Search {
    /// Serves [`Trap::Wait`].
    pub fn residuate(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        variable: Variable,
        operation: Option<Primitive>,
    ) -> Pc {
        let waiter =
            self.tables.waiter(control).unwrap_or(Waiter { operation, ..Waiter::default() });
        self.waiter = observer::locate(control, waiter, variable, !self.tables.is_generating());
        store.waits.note(variable.owner(&control.heap));
        self.pause(control, store, Reason::Wait, variable.word())
    }

    /// [`Routine::AndCatching`].
    pub fn weigh_conjunct(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        (state, right): (Conjunction, Word),
    ) -> Pc {
        state.after_right(control, store, right).unwrap_or_else(|| {
            let again = control.delay(Routine::And, state.sides).word();
            self.pause(control, store, Reason::Wait, again)
        })
    }

    /// Pauses at the entry of a function or a routine.
    pub(super) fn pause_at(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        reason: Reason,
        (entry, arity): (Pc, usize),
    ) -> Pc {
        let Control { heap, registers, branch, .. } = control;
        let header = Header::new(Kind::Thunk, 1 + arity, entry);
        let call = Thunk::new(heap, header, branch.stamp(), registers.arguments(arity));
        self.pause(control, store, reason, call.word())
    }

    /// Pauses an evaluation that will go on by returning the value of `next`.
    pub(super) fn pause(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        reason: Reason,
        next: Word,
    ) -> Pc {
        let mut frozen = Frozen::of(next);
        while !control.heap.overflows() {
            // A timeless cell is every branch's, so it may not stay a black hole in this one.
            let is_private = !control.branch.stamp().is_timeless();
            // Then no other test shares the cells under evaluation.
            let is_alone = is_private && control.levels.is_innermost();
            match reason {
                Reason::Turn(summons)
                    if is_private && summons.level == control.levels.running() =>
                {
                    return self.scheduler.end_turn(control, summons, frozen);
                }
                Reason::Review(level, routine)
                    if is_private && level == control.levels.running() =>
                {
                    control.push_routine(Routine::Thaw, frozen);
                    return routine as Pc;
                }
                Reason::Turn(_) | Reason::Review(..) if is_alone => {
                    control.postpone(frozen);
                    frozen = Frozen::of(suspend(control));
                    self.scheduler.charge(LEVEL_COST);
                }
                Reason::Fault(fault) if is_private => {
                    return self.tables.end_branch(control, store, &mut self.limits.budget, fault);
                }
                Reason::Wait if is_alone && !control.is_conjoined() => {
                    let budget = &mut self.limits.budget;
                    let next = self.constraints.stall((control, store), budget, frozen);
                    return next.unwrap_or_else(|| self.leave_waiting(control, store, frozen));
                }
                _ => {
                    if let Some(pc) = self.freeze_frame(control, store, reason, &mut frozen) {
                        return pc;
                    }
                }
            }
        }
        control.raise(Trap::Stop(StopReason::MemoryLimit.into()))
    }

    /// Moves the newest frame into `frozen`. Gives what runs now, if the pause ends there.
    fn freeze_frame(
        &mut self,
        control: &mut Control,
        store: &Store,
        reason: Reason,
        frozen: &mut Frozen,
    ) -> Option<Pc> {
        let frame = control.branch.continuation();
        control.branch.set_continuation(frame.parent(&control.heap));
        let cell = frame.cell(&control.heap);
        if !cell.is_none() {
            *frozen = Frozen::of(control.delay(Routine::Thaw, *frozen).word());
            control.branch.update(&mut control.heap, cell, frozen.next);
        }
        match (control.routine_of(frame), reason) {
            (Some(Routine::Resume), _) => control.end_visit(frame.state(&control.heap)),
            // Without its cell it would do nothing, and each further pause would add one.
            (Some(Routine::Update), _) => {}
            (Some(Routine::Timeless), _) => control.adopt_stamp(frame.state(&control.heap)),
            (
                Some(Routine::AndLeft | Routine::AndRight | Routine::AndCatching),
                Reason::Wait | Reason::Yield,
            ) => {
                let state: Conjunction = frame.state(&control.heap);
                if let Some(pc) = other_conjunct(control, store, reason, frame) {
                    return Some(pc);
                }
                // When it is taken up again, the `&` must look at both its sides.
                *frozen = Frozen::of(control.delay(Routine::And, state.sides).word());
            }
            _ => {
                self.scheduler.charge(usize::from(matches!(reason, Reason::Turn(_))));
                frozen.frames = frozen.frames.push_copy(&mut control.heap, frame);
            }
        }
        None
    }

    /// The whole branch waits, so the test goes on with another.
    fn leave_waiting(&mut self, control: &mut Control, store: &mut Store, frozen: Frozen) -> Pc {
        if control.levels.running() == 0 && self.tables.is_generating() {
            let fault = self.tables.fault(Fault::Waiting(self.waiter));
            return self.tables.end_branch(control, store, &mut self.limits.budget, fault);
        } else if control.levels.running() == 0 {
            let words = || observer::suspension(control, self.waiter, self.constraints.integers);
            let suspension = self.suspension.get_or_insert_with(words);
            // A run with marks is only after this message.
            if control.code().sources.marks == Marks::Steps {
                return control.raise(Trap::Stop(suspension.clone()));
            }
        } else {
            let mut agenda = control.agenda();
            if agenda.waiting.is_empty() {
                agenda.wakings = store.wakings();
            }
            let branch = control.save_alone(&agenda, frozen);
            agenda.waiting.push(&mut control.heap, branch);
            control.set_agenda(agenda);
        }
        Routine::Backtrack as Pc
    }
}

/// A side of an `&` has paused, and its frame has been popped. Gives what runs now, unless the
/// whole conjunction must pause.
fn other_conjunct(
    control: &mut Control,
    store: &Store,
    reason: Reason,
    frame: Frame,
) -> Option<Pc> {
    let state: Conjunction = frame.state(&control.heap);
    let again = match reason {
        Reason::Wait if control.routine_of(frame) == Some(Routine::AndLeft) => {
            return Some(state.turn_right(control, store));
        }
        Reason::Wait => state.round != store.wakings(),
        _ => !control.is_conjoined(),
    };
    again.then(|| control.jump(Routine::And, state.sides))
}
