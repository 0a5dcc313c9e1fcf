//! The [closures](super::closures) for arithmetic and for relations.

use super::{State, Step};
use crate::machine::builtins::atoms::{calculate_small, relate_atoms};
use crate::machine::code::Pc;
use crate::machine::control::Control;
use crate::machine::memory::{Cell, Reg, Word};
use crate::machine::plan::Relation;
use crate::set_program::Primitive;

/// With a `point` it evaluates its operands, and without it gives way if they need that.
pub(super) fn arithmetic(
    pc: Pc,
    op: Primitive,
    to: Reg,
    operands: [Reg; 2],
    point: Option<u32>,
) -> Step {
    macro_rules! calculating {
        ($op:expr) => {
            Box::new(move |state: &mut State| {
                let [left, right] = state.control.registers.gather(&operands);
                let Some(result) = calculate_small($op, left, right) else {
                    return demand_operands(state, operands, point, pc, |_, _| None);
                };
                state.control.registers.set(to, result);
                pc + 1
            })
        };
    }
    match op {
        Primitive::Add => calculating!(Primitive::Add),
        Primitive::Subtract => calculating!(Primitive::Subtract),
        _ => calculating!(op),
    }
}

pub(super) fn conditional(
    pc: Pc,
    relation: Relation,
    operands: [Reg; 2],
    no: Pc,
    point: u32,
) -> Step {
    let pick = move |holds: bool| if holds { pc + 2 } else { no };
    let on_terms = move |control: &Control, [left, right]: [Word; 2]| {
        Some(pick(relation.admits(control.heap.order_at_a_glance(left, right)?)))
    };
    macro_rules! testing {
        ($relation:expr) => {
            Box::new(move |state: &mut State| {
                let [left, right] = state.control.registers.gather(&operands);
                match relate_atoms($relation, left, right) {
                    Some(holds) => pick(holds),
                    None => demand_operands(state, operands, Some(point), pc, on_terms),
                }
            })
        };
    }
    match relation {
        Relation::Less => testing!(Relation::Less),
        Relation::LessOrEqual => testing!(Relation::LessOrEqual),
        Relation::Greater => testing!(Relation::Greater),
        Relation::GreaterOrEqual => testing!(Relation::GreaterOrEqual),
        _ => testing!(Relation::Equal),
    }
}

/// Looks into the operands that are cells, to run the instruction at `pc` again. With a `point`,
/// evaluates the first that has no value yet, if it is a thunk.
#[inline(never)]
fn demand_operands(
    state: &mut State,
    operands: [Reg; 2],
    point: Option<u32>,
    pc: Pc,
    on_terms: impl Fn(&Control, [Word; 2]) -> Option<Pc>,
) -> Pc {
    let control = &mut state.control;
    let mut attempt = || {
        let before = control.registers.gather(&operands);
        for (place, operand) in (0..).zip(operands) {
            let word = control.peek(operand)?;
            if let Some(point) = point.filter(|_| word.is_cell()) {
                let cell = Some(Cell::at(word)).filter(|cell| cell.is_thunk(&control.heap))?;
                return Some(control.demand_cell(cell, point + place));
            }
        }
        let after = control.registers.gather(&operands);
        if after == before { on_terms(control, after) } else { Some(pc) }
    };
    attempt().unwrap_or_else(|| state.interpret(pc))
}
