//! Evaluating a term throughout, from left to right.

use super::State;
use super::cells::View;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::Word;
use crate::set_program::Primitive;

impl State {
    /// Returns a term once it is a normal form. With `is_ground`, waits for its free variables.
    pub(super) fn start_normalise(&mut self, term: Word, is_ground: bool) -> Pc {
        self.jump(Routine::Normalise, [term, term, Word::NULL, Word::truth(is_ground)])
    }

    /// [`Routine::Normalise`].
    pub(super) fn normalise(&mut self) -> Pc {
        let [root, mut part, mut pending, is_ground] = self.registers.first();
        loop {
            let state = [root, part, pending, is_ground];
            match self.view(part) {
                View::Pending(cell) | View::Failure(cell) => {
                    return self.demand_for(cell, Routine::Normalise, state);
                }
                View::Variable(variable) if is_ground == Word::TRUE => {
                    let waiter = Some(Primitive::GroundForm);
                    return self.wait(variable, waiter, Routine::Normalise, state);
                }
                View::Value(value) if self.has_open_fields(value) => {
                    part = Word::TRUE;
                    for offset in (1..=self.heap.header(value).size()).rev() {
                        let field = self.heap.get(value, offset);
                        if !field.is_atom() {
                            if !part.is_atom() {
                                pending = self.heap.record([part, pending]);
                            }
                            part = field;
                        }
                    }
                    if self.spend(1) {
                        return self.tick_in(Routine::Normalise, [root, part, pending, is_ground]);
                    }
                }
                _ if pending.is_null() => return self.force(root),
                _ => [part, pending] = self.heap.read(pending),
            }
        }
    }
}
