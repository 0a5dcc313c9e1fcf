//! What each instruction does.
//!
//! An instruction that lacks a value pushes a frame that brings it back, and evaluates the operand.
//! The common cases never get here: the [closures](super::closures) have run them.

use super::State;
use crate::machine::builtins::apply::apply;
use crate::machine::builtins::atoms::calculate_small;
use crate::machine::builtins::marks::Mark;
use crate::machine::builtins::primitives::{self, Operation};
use crate::machine::code::{Instr, Pc, Routine};
use crate::machine::control::Control;
use crate::machine::memory::{Header, Kind, Reg, Thunk, View, Word};
use crate::machine::store::Store;
use crate::machine::store::narrowing::{self, Literals};
use crate::machine::{search, tables};
use crate::set_program::Primitive;
use crate::value::data::ConId;

impl State {
    /// Runs the instruction at an address.
    #[inline(never)]
    pub(super) fn interpret(&mut self, pc: Pc) -> Pc {
        let Self { control, store, instructions, .. } = self;
        let (instruction, next) = (&instructions[pc as usize], pc + 1);
        let (to, word) = match *instruction {
            Instr::Load { to, word } => (to, word),
            Instr::Con { to, header, ref arguments } => {
                (to, build(control, control.building(header), arguments))
            }
            Instr::Type { to, id, ref arguments } => (
                to,
                build(
                    control,
                    control.building(Header::con(ConId(id.0), arguments.len())),
                    arguments,
                ),
            ),
            Instr::Partial { to, header, ref arguments } => (to, build(control, header, arguments)),
            Instr::Thunk { to, header, ref arguments } => (to, delay(control, header, arguments)),
            Instr::Free { to, of_type } => {
                (to, store.fresh(control, control.registers.get(of_type)).word())
            }
            Instr::Speculate { op, to, left, right, header, ref arguments } => {
                let operands = control.registers.gather(&[left, right]);
                let [left, right] = operands.map(|operand| control.heap.resolve(operand));
                let result = calculate_small(op, left, right);
                (to, result.unwrap_or_else(|| delay(control, header, arguments)))
            }
            _ => return transfer(control, store, instruction, next),
        };
        control.registers.set(to, word);
        next
    }
}

/// Runs an instruction that does not just put a word into a register.
#[inline(always)]
fn transfer(control: &mut Control, store: &mut Store, instruction: &Instr, next: Pc) -> Pc {
    match *instruction {
        Instr::Knot { first, ref thunks } => {
            let headers = thunks.iter().map(|thunk| thunk.0);
            control.registers.fill(first, Thunk::foresee(&control.heap, headers));
            for (header, arguments) in thunks {
                delay(control, *header, arguments);
            }
            next
        }
        Instr::Eval { subject, point } => control.demand(control.registers.get(subject), point),
        Instr::Push { point } => {
            control.push(point);
            next
        }
        Instr::Calculate { op, left, right, point, .. } => {
            control.push(point + 2);
            primitives::run(control, store, operation(control, op, left, right))
        }
        Instr::If { relation, left, right, point, .. } => {
            control.push(point + 2);
            let operands = control.registers.gather(&[left, right]);
            primitives::relate(control, store, relation, operands.into())
        }
        Instr::Branch { truth, otherwise } => {
            if control.registers.get(truth) == Word::TRUE {
                next
            } else {
                otherwise
            }
        }
        Instr::Switch { subject, fields, point, table, .. }
        | Instr::Lookup { subject, fields, point, table } => {
            look_up(control, store, (subject, fields), point, table)
        }
        Instr::Decided { subject, table } => {
            target(control, control.heap.resolve(control.registers.get(subject)), table)
        }
        Instr::Foresee { .. } | Instr::Probe { .. } => next,
        Instr::Choice { point } => {
            control.choose(point);
            next
        }
        Instr::Begin(purpose) => {
            search::begin(control, purpose);
            next
        }
        Instr::Mark { site, ref operands } => {
            let operands = build(control, Header::new(Kind::Record, operands.len(), 0), operands);
            control.push_routine(
                Routine::Marked,
                Mark { site, operands, step: control.clock.steps() },
            );
            next
        }
        Instr::Call { entry, ref arguments } => {
            let words: Vec<Word> = control.registers.list(arguments).collect();
            control.registers.fill(0, words);
            control.enter(entry, arguments.len())
        }
        Instr::Apply { function, ref arguments } => {
            let record = build(control, Header::new(Kind::Record, arguments.len(), 0), arguments);
            apply(control, control.registers.get(function), record)
        }
        Instr::Primitive { op, left, right } => {
            primitives::run(control, store, operation(control, op, left, right))
        }
        Instr::Table { call } => tables::call(control, control.registers.get(call), true),
        Instr::Return { value } => control.force(control.registers.get(value)),
        Instr::ReturnCon { header, ref arguments } => {
            let value = build(control, control.building(header), arguments);
            control.give(value)
        }
        Instr::Fail => control.fail_here(),
        _ => unreachable!("a routine has a step of its own, and `interpret` runs the definitions"),
    }
}

fn build(control: &mut Control, header: Header, fields: &[Reg]) -> Word {
    control.heap.build(header, control.registers.list(fields))
}

fn delay(control: &mut Control, header: Header, arguments: &[Reg]) -> Word {
    let Control { heap, registers, branch, .. } = control;
    Thunk::new(heap, header, branch.stamp(), registers.list(arguments)).word()
}

fn operation(control: &Control, op: Primitive, left: Reg, right: Reg) -> Operation {
    Operation { op, left: control.registers.get(left), right: control.registers.get(right) }
}

fn look_up(
    control: &mut Control,
    store: &mut Store,
    (subject, fields): (Reg, Reg),
    point: u32,
    table: u32,
) -> Pc {
    let subject = control.registers.get(subject);
    match control.heap.view(subject) {
        View::Value(value) => {
            if value.is_object() && control.heap.header(value).is(Kind::Con) {
                control.heap.unpack(value, &mut control.registers, fields);
            }
            target(control, value, table)
        }
        View::Pending(_) | View::Failure(_) => control.demand(subject, point),
        View::Variable(variable) if control.code().tables[table as usize].has_literals() => {
            control.push(point + 1);
            control.jump(Routine::Literals, Literals { variable, table, next: 0 })
        }
        View::Variable(variable) => {
            control.push(point);
            narrowing::narrow(control, store, variable, Some(table))
        }
    }
}

/// Where a table leads for a value, or for a variable that differs from all its literals.
fn target(control: &Control, word: Word, table: u32) -> Pc {
    let (heap, table) = (&control.heap, &control.code().tables[table as usize]);
    let found = if !word.is_object() {
        table.cases.get(&word)
    } else if let Some(constructor) = heap.constructor(word) {
        table.cases.get(&Word::constant(constructor))
    } else {
        let integer = heap.as_integer(word);
        let is_it = |symbol: Word| symbol.is_object() && heap.as_integer(symbol) == integer;
        table.cases.iter().find(|case| is_it(*case.0)).map(|case| case.1)
    };
    *found.unwrap_or(&table.otherwise)
}
