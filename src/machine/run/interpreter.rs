//! What each instruction does.
//!
//! An instruction that lacks a value pushes a frame that brings it back, and evaluates the operand.
//! The common cases never get here: the [steps](super::steps) have run them.

use super::State;
use super::cells::View;
use super::primitives::calculate_small;
use crate::machine::code::{Instr, Pc, Routine};
use crate::machine::memory::{Header, Kind, Reg, Word};
use crate::set_program::Primitive;

impl State {
    #[inline(never)]
    pub(super) fn execute(&mut self, pc: Pc) -> Pc {
        let next = pc + 1;
        match self.code.instructions[pc as usize] {
            Instr::Routine(_) => unreachable!("a routine has a step of its own"),
            Instr::Load { to, word } => self.define(to, word, next),
            Instr::Con { to, header, ref arguments } => {
                let value = Word::object(
                    self.heap.build(header.with(self.built_here), self.registers.list(arguments)),
                );
                self.define(to, value, next)
            }
            Instr::Partial { to, header, ref arguments } => {
                let value = Word::object(self.heap.build(header, self.registers.list(arguments)));
                self.define(to, value, next)
            }
            Instr::Thunk { to, header, ref arguments } => {
                let words = [self.branch.stamp].into_iter().chain(self.registers.list(arguments));
                let cell = Word::cell(self.heap.build(header, words));
                self.define(to, cell, next)
            }
            Instr::Knot { first, ref thunks } => {
                // The thunks are allocated one after another, so their addresses are known.
                let addresses = thunks.iter().scan(self.heap.top(), |address, (header, _)| {
                    Some(std::mem::replace(address, *address + 1 + header.size()))
                });
                self.registers.fill(first, addresses.map(Word::cell));
                for (header, arguments) in thunks {
                    let words =
                        [self.branch.stamp].into_iter().chain(self.registers.list(arguments));
                    self.heap.build(*header, words);
                }
                next
            }
            Instr::Free { to, of_type } => {
                let variable = self.fresh_variable(self.registers.get(of_type));
                self.define(to, variable, next)
            }
            Instr::Speculate { op, to, left, right } => {
                let word = self.speculate(op, self.registers.get(left), self.registers.get(right));
                self.define(to, word, next)
            }
            Instr::Eval { subject, point } => self.demand(self.registers.get(subject), point),
            Instr::Push { point } => {
                self.push(point);
                next
            }
            Instr::Calculate { op, left, right, point, .. } => {
                self.push(point + 2);
                self.primitive(op, self.registers.get(left), self.registers.get(right))
            }
            Instr::If { relation, left, right, point, .. } => {
                self.push(point + 2);
                self.relate(relation, self.registers.get(left), self.registers.get(right))
            }
            Instr::Branch { truth, otherwise } => {
                if self.registers.get(truth) == Word::TRUE {
                    next
                } else {
                    otherwise
                }
            }
            Instr::Switch { subject, fields, point, table, .. }
            | Instr::Lookup { subject, fields, point, table } => {
                self.look_up(self.registers.get(subject), fields, point, table)
            }
            Instr::Decided { subject, table } => {
                let word = self.resolve(self.registers.get(subject));
                self.target(word, table)
            }
            Instr::Foresee { .. } | Instr::Probe { .. } => next,
            Instr::Choice { point } => {
                self.choose(point);
                next
            }
            Instr::Begin(purpose) => {
                self.begin(purpose);
                next
            }
            Instr::Call { entry, ref arguments } => {
                self.scratch.clear();
                self.scratch.extend(self.registers.list(arguments));
                self.registers.fill(0, self.scratch.iter().copied());
                self.enter(entry, self.scratch.len())
            }
            Instr::Apply { function, ref arguments } => {
                let header = Header::new(Kind::Record, arguments.len(), 0);
                let record = Word::object(self.heap.build(header, self.registers.list(arguments)));
                self.apply(self.registers.get(function), record)
            }
            Instr::Primitive { op, left, right } => {
                self.primitive(op, self.registers.get(left), self.registers.get(right))
            }
            Instr::Return { value } => self.force(self.registers.get(value)),
            Instr::ReturnCon { header, ref arguments } => {
                let value = Word::object(
                    self.heap.build(header.with(self.built_here), self.registers.list(arguments)),
                );
                self.give(value)
            }
            Instr::Fail => self.fail_here(),
        }
    }

    #[inline(always)]
    pub(super) fn run_routine(&mut self, routine: Routine) -> Pc {
        let [first, second, third] = self.registers.first();
        match routine {
            Routine::Update => self.give(first),
            Routine::Force => self.force(first),
            Routine::Fail => self.fail(first),
            Routine::Backtrack => self.backtrack(),
            Routine::Thaw => self.thaw(),
            Routine::Resume => self.resume(),
            Routine::Timeless => self.end_timeless(),
            Routine::Found => self.found(),
            Routine::Search => self.search(),
            Routine::NormaliseResult => self.start_normalise(first, false),
            Routine::Normalise => self.normalise(),
            Routine::Equal | Routine::EqualCatching => self.equal(),
            Routine::EqualDecided => self.equal_decided(),
            Routine::Define => self.bind(first, second, Word::TRUE),
            Routine::Differ => self.differ(first, second),
            Routine::Wake => self.wake(),
            Routine::WakeNext => self.wake_next(),
            Routine::Narrow => self.narrow_next(),
            Routine::Literals => self.try_literal(),
            Routine::LiteralsNext => self.next_literal(),
            Routine::Match => self.match_pattern(),
            Routine::MatchNext => self.match_next(),
            Routine::Compare => self.compare(),
            Routine::And | Routine::AndLeft => self.conjoin(),
            Routine::AndRight => self.conjoin_swapped(),
            Routine::Apply => self.apply(first, second),
            Routine::ApplyResult => self.apply(second, first),
            Routine::Primitive => {
                self.primitive(Primitive::numbered(first.as_number() as usize), second, third)
            }
        }
    }

    #[inline(always)]
    fn define(&mut self, register: Reg, word: Word, next: Pc) -> Pc {
        self.registers.set(register, word);
        next
    }

    fn speculate(&mut self, op: Primitive, left: Word, right: Word) -> Word {
        calculate_small(op, self.resolve(left), self.resolve(right)).unwrap_or_else(|| {
            let thunk = self.delay(Routine::Primitive, [Word::number(op as u64), left, right]);
            self.heap.set_header(thunk, self.heap.header(thunk).with(Header::DETERMINISTIC));
            thunk
        })
    }

    fn look_up(&mut self, subject: Word, fields: Reg, point: u32, table: u32) -> Pc {
        match self.view(subject) {
            View::Value(value) => {
                if value.is_object() && self.heap.header(value).is(Kind::Con) {
                    self.unpack(value, 1, fields);
                }
                self.target(value, table)
            }
            View::Pending(cell) | View::Failure(cell) => self.demand(cell, point),
            View::Variable(variable) if self.code.tables[table as usize].has_literals() => {
                self.push(point + 1);
                let start = [variable, Word::number(table.into()), Word::number(0)];
                self.jump(Routine::Literals, start)
            }
            View::Variable(variable) => {
                self.push(point);
                self.narrow(variable, Some(table))
            }
        }
    }

    /// Where a table leads for a value, or for a variable that differs from all its literals.
    fn target(&self, word: Word, table: u32) -> Pc {
        let table = &self.code.tables[table as usize];
        let found = if !word.is_object() {
            table.cases.get(&word)
        } else if let Some(constructor) = self.heap.constructor(word) {
            table.cases.get(&Word::constant(constructor))
        } else {
            let integer = self.heap.as_integer(word);
            let is_it =
                |symbol: Word| symbol.is_object() && self.heap.as_integer(symbol) == integer;
            table.cases.iter().find(|case| is_it(*case.0)).map(|case| case.1)
        };
        *found.unwrap_or(&table.otherwise)
    }
}
