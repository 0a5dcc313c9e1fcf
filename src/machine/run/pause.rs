//! Pausing an evaluation: to wait for a variable, or to let another branch or conjunct run.
//!
//! A pause travels down the continuation like a failure. But where a failure makes each cell under
//! evaluation F, a pause makes it a new produced variable that holds the frames above it, *frozen*.
//! Whoever demands that cell next takes the work up where it stopped. So no work is lost or done
//! twice, and the machine needs no threads.

use super::State;
use super::continuation::{CELL, PARENT, SAVED};
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Header, Kind, Word};
use crate::search::Stop;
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
    /// The scheduler turns to the level at this index.
    Turn(usize),
}

impl State {
    /// Waits for a variable, and then goes on with a routine.
    pub(super) fn wait<const N: usize>(
        &mut self,
        variable: Word,
        waiter: Option<Primitive>,
        routine: Routine,
        state: [Word; N],
    ) -> Pc {
        self.waiter = waiter;
        self.heap.set_header(variable, self.heap.header(variable).with(Header::AWAITED));
        self.push_routine(routine, state);
        self.start_pause(Reason::Wait, variable)
    }

    /// Pauses at the entry of a function or a routine.
    pub(super) fn pause_at(&mut self, reason: Reason, entry: Pc, arity: usize) -> Pc {
        let arguments = (0..arity as u16).map(|register| self.registers.get(register));
        let header = Header::new(Kind::Thunk, 1 + arity, entry);
        let call =
            Word::cell(self.heap.build(header, [self.branch.stamp].into_iter().chain(arguments)));
        self.start_pause(reason, call)
    }

    /// Pauses an evaluation that will go on by returning the value of `next`.
    pub(super) fn start_pause(&mut self, reason: Reason, mut next: Word) -> Pc {
        let mut frames = Word::NULL;
        loop {
            // A timeless cell is every branch's, so it may not stay a hole in this one.
            let is_private = !self.branch.stamp.is_timeless();
            if is_private && reason == Reason::Turn(self.running) {
                return self.take_turn([frames, next]);
            }
            let is_innermost = is_private && self.is_innermost();
            if is_innermost && (matches!(reason, Reason::Turn(_)) || !self.is_conjoined()) {
                // No other test and no conjunct shares the cells under evaluation.
                if reason == Reason::Wait {
                    return self.leave_waiting([frames, next]);
                }
                let branch = self.set_aside([frames, next], true);
                self.push_front(branch);
                (frames, next) = (Word::NULL, self.suspend());
                self.schedule.charge(LEVEL_COST);
                continue;
            }

            let frame = self.branch.continuation;
            let [parent, cell] = self.heap.read(frame);
            self.branch.continuation = parent;
            if !cell.is_null() {
                next = self.delay(Routine::Thaw, [frames, next]);
                frames = Word::NULL;
                self.update(cell, next);
            }
            match (self.routine_of(frame), reason) {
                (Some(Routine::Resume), _) => {
                    let distance = self.heap.get(frame, SAVED).as_number() as usize;
                    self.switch_to(self.running + distance);
                    continue;
                }
                // Without its cell it would do nothing, and each further pause would add one.
                (Some(Routine::Update), _) => continue,
                (Some(Routine::Timeless), _) => {
                    self.adopt_stamp(self.heap.get(frame, SAVED));
                    continue;
                }
                (Some(Routine::AndLeft | Routine::AndRight), Reason::Wait | Reason::Yield) => {
                    if let Some(pc) = self.conjunct_paused(frame, reason) {
                        return pc;
                    }
                    // When it is taken up again, the `&` must look at both its sides.
                    let [_, _, left, right] = self.heap.read(frame);
                    (frames, next) = (Word::NULL, self.delay(Routine::And, [left, right]));
                    continue;
                }
                (_, Reason::Turn(_)) => self.schedule.charge(1),
                _ => {}
            }
            let frozen = Word::object(self.heap.duplicate(frame).address());
            self.heap.set(frozen, PARENT, frames);
            self.heap.set(frozen, CELL, Word::NULL);
            frames = frozen;
        }
    }

    /// The whole branch waits, so the test goes on with another.
    fn leave_waiting(&mut self, frozen: [Word; 2]) -> Pc {
        if self.running == 0 {
            let operation = self.waiter.map_or("application", Primitive::name);
            self.suspension.get_or_insert_with(|| Stop::suspended(operation));
        } else {
            let (branch, others) = (self.set_aside(frozen, false), self.level().waiting);
            self.level().waiting = self.heap.record([branch, others]);
            self.heap.pin();
        }
        Routine::Backtrack as Pc
    }

    /// [`Routine::Thaw`]. Frozen frames are linked from the outermost inwards.
    pub(super) fn thaw(&mut self) -> Pc {
        self.refund_step();
        let [mut frozen, next] = self.registers.first();
        while !frozen.is_null() {
            let frame = self.heap.duplicate(frozen);
            self.heap.set(frame, PARENT, self.branch.continuation);
            self.link(frame.address(), self.routine_of(frame));
            frozen = self.heap.get(frozen, PARENT);
        }
        self.force(next)
    }
}
