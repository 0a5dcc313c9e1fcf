//! `&`: each side runs while the other waits.
//!
//! Both sides are cells, and a side that pauses is frozen in its cell. So the conjunction only has
//! to demand them in turn, until both have values or a whole round has woken nothing.

use super::State;
use super::cells::View;
use super::pause::Reason;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::Word;

impl State {
    /// [`Routine::And`].
    pub(super) fn conjoin(&mut self) -> Pc {
        let [left, right] = self.registers.first();
        match self.view(left) {
            View::Failure(failure) => self.fail(failure),
            View::Value(truth) => self.conjoin_known(truth, right),
            View::Variable(variable) => {
                self.push_routine(Routine::And, [left, right]);
                self.narrow(variable, None)
            }
            View::Pending(left) => {
                let round = Word::number(self.wakings);
                self.demand_for(left, Routine::AndLeft, [left, right, round])
            }
        }
    }

    /// [`Routine::AndRight`]: the right side has a value while the left one waits.
    pub(super) fn conjoin_swapped(&mut self) -> Pc {
        let [left, right] = self.registers.first();
        self.jump(Routine::And, [right, left])
    }

    fn conjoin_known(&mut self, truth: Word, other: Word) -> Pc {
        if truth == Word::TRUE {
            self.force(other)
        } else {
            self.demand_for(other, Routine::Force, [Word::FALSE])
        }
    }

    /// A side has paused, and `frame` has been popped. Gives what runs now, unless the whole
    /// conjunction must pause.
    pub(super) fn conjunct_paused(&mut self, frame: Word, reason: Reason) -> Option<Pc> {
        let [_, _, left, right, round] = self.heap.read(frame);
        let again = match reason {
            Reason::Wait if self.routine_of(frame) == Some(Routine::AndLeft) => {
                return Some(self.demand_for(right, Routine::AndRight, [left, right, round]));
            }
            Reason::Wait => round.as_number() != self.wakings,
            _ => !self.is_conjoined(),
        };
        again.then(|| self.jump(Routine::And, [left, right]))
    }
}
