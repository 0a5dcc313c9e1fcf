//! Applying function values.

use super::State;
use super::cells::View;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Header, Kind, Reg, Word};

impl State {
    /// Applies a word to a record of arguments.
    pub(super) fn apply(&mut self, function: Word, arguments: Word) -> Pc {
        let state = [function, arguments];
        let partial = match self.view(function) {
            View::Value(partial) => partial,
            View::Variable(variable) => return self.wait(variable, None, Routine::Apply, state),
            View::Pending(cell) | View::Failure(cell) => {
                return self.demand_for(cell, Routine::ApplyResult, [arguments]);
            }
        };
        let header = self.heap.header(partial);
        let (entry, arity) = self.code.functions[header.payload() as usize];
        let count = header.size() + self.heap.header(arguments).size();
        self.registers.fill(0, self.heap.fields(partial).chain(self.heap.fields(arguments)));
        if count < arity {
            let longer = self.gather(Header::new(Kind::Partial, count, header.payload()), 0);
            return self.give(longer);
        }
        if count > arity {
            let surplus = self.gather(Header::new(Kind::Record, count - arity, 0), arity);
            self.push_routine(Routine::ApplyResult, [surplus]);
        }
        self.enter(entry, arity)
    }

    /// An object whose words are the registers from `first` on.
    fn gather(&mut self, header: Header, first: usize) -> Word {
        let words = (first..first + header.size()).map(|index| self.registers.get(index as Reg));
        Word::object(self.heap.build(header, words))
    }
}
