//! Each instruction as a closure that is specialised to its operands.
//!
//! A closure tries the common case by [shortcuts](super::shortcuts). Where that gives `None`, the
//! [interpreter](super::interpreter) runs the instruction, as it could run them all. So this file adds
//! speed and no meaning.

use super::State;
use super::primitives::{Order, calculate_small};
use crate::data::ConId;
use crate::machine::code::{Code, Instr, Pc, Point, Routine};
use crate::machine::memory::{Header, Reg, Word};
use crate::machine::plan::Relation;
use crate::set_program::Primitive;

/// Runs one instruction, and gives the address of the next.
pub(super) type Step = Box<dyn Fn(&mut State) -> Pc + Send + Sync>;

/// Gives `$body` with a list of registers as an array of its own length, if it is short.
macro_rules! by_length {
    ($list:expr, |$array:ident| $body:expr) => {
        by_length!($list, |$array| $body, 0 1 2 3 4 5 6)
    };
    ($list:expr, |$array:ident| $body:expr, $($length:literal)*) => {{
        let list: &[Reg] = $list;
        match list.len() {
            $($length => <[Reg; $length]>::try_from(list).ok().map(|$array| $body),)*
            _ => None,
        }
    }};
}

/// The step for each instruction. Without `shortcuts` the interpreter does all the work.
pub(super) fn steps(code: &Code, shortcuts: bool) -> Vec<Step> {
    let step = |(pc, instruction): (Pc, &Instr)| match Routine::at(pc) {
        Some(routine) => Box::new(move |state: &mut State| state.run_routine(routine)) as Step,
        None => shortcuts
            .then(|| Builder { code, pc }.step(instruction))
            .flatten()
            .unwrap_or_else(|| Box::new(move |state| state.execute(pc))),
    };
    (0..).zip(code.instructions.iter()).map(step).collect()
}

#[derive(Clone, Copy)]
struct Builder<'c> {
    code: &'c Code,
    pc: Pc,
}

impl<'c> Builder<'c> {
    fn step(self, instruction: &Instr) -> Option<Step> {
        let next = self.pc + 1;
        match *instruction {
            Instr::Con { to, header, ref arguments } => by_length!(arguments, |list| {
                self.defining(to, move |state| {
                    state.try_save(header.with(state.built_here), [], &list)
                })
            }),
            Instr::Partial { to, header, ref arguments } => by_length!(arguments, |list| {
                self.defining(to, move |state| state.try_save(header, [], &list))
            }),
            Instr::Thunk { to, header, ref arguments } => by_length!(arguments, |list| {
                self.defining(to, move |state| {
                    state.try_save(header, [state.branch.stamp], &list).map(Word::as_cell)
                })
            }),
            Instr::Speculate { op, to, left, right } => {
                Some(self.arithmetic(op, to, [left, right], None))
            }
            Instr::Calculate { op, to, left, right, point } => {
                Some(self.arithmetic(op, to, [left, right], Some(point)))
            }
            Instr::If { relation, left, right, otherwise, point } => {
                Some(self.conditional(relation, [left, right], otherwise, point))
            }
            Instr::Eval { subject, point } => {
                let Point { frame, ref saved, .. } = *self.point(point);
                by_length!(saved, |list| self.trying(move |state| {
                    let word = state.peek(subject)?;
                    if word.is_cell() { state.try_demand(word, frame, &list) } else { Some(next) }
                }))
            }
            Instr::Push { point } => {
                let Point { frame, ref saved, .. } = *self.point(point);
                by_length!(saved, |list| {
                    self.trying(move |state| {
                        state.try_push(frame, Word::NULL, &list).map(|()| next)
                    })
                })
            }
            Instr::Switch { subject, fields, point, first, ref targets, .. } => {
                let Point { frame, ref saved, .. } = *self.point(point);
                let switch = Switch { subject, fields, first, targets: targets.clone(), frame };
                by_length!(saved, |list| self.trying(move |state| switch.run(state, &list)))
            }
            Instr::Probe { ref sides, failed } => {
                let sides = sides.clone();
                Some(Box::new(move |state| if state.are_refuted(&sides) { failed } else { next }))
            }
            Instr::Choice { point } => {
                let Point { choice, ref saved, .. } = *self.point(point);
                by_length!(saved, |list| {
                    self.trying(move |state| state.try_choose(choice, &list).map(|()| next))
                })
            }
            Instr::Call { entry, ref arguments } => by_length!(arguments, |list| {
                self.trying(move |state| {
                    state.try_step()?;
                    state.registers.store(0, state.registers.gather(&list));
                    Some(entry)
                })
            }),
            Instr::Apply { function, ref arguments } => {
                by_length!(arguments, |list| self.trying(move |state| state.try_apply(function, &list)), 1 2 3)
            }
            Instr::Return { value } => Some(self.trying(move |state| {
                let word = state.peek(value)?;
                if word.is_cell() { state.try_force(word) } else { state.try_give(word) }
            })),
            Instr::ReturnCon { header, ref arguments } => by_length!(arguments, |list| {
                self.trying(move |state| {
                    let value = state.try_save(header.with(state.built_here), [], &list)?;
                    state.try_give(value)
                })
            }),
            Instr::Fail => Some(self.trying(State::try_backtrack)),
            _ => None,
        }
    }

    fn point(self, point: u32) -> &'c Point {
        &self.code.points[point as usize]
    }

    fn trying(self, shortcut: impl Fn(&mut State) -> Option<Pc> + Send + Sync + 'static) -> Step {
        let pc = self.pc;
        Box::new(move |state| shortcut(state).unwrap_or_else(|| state.execute(pc)))
    }

    /// A step that puts a word into a register and goes on.
    fn defining(
        self,
        to: Reg,
        make: impl Fn(&mut State) -> Option<Word> + Send + Sync + 'static,
    ) -> Step {
        let next = self.pc + 1;
        self.trying(move |state| {
            let word = make(state)?;
            state.registers.set(to, word);
            Some(next)
        })
    }

    /// With a `point` it evaluates its operands, and without it gives way if they need that.
    fn arithmetic(self, op: Primitive, to: Reg, operands: [Reg; 2], point: Option<u32>) -> Step {
        match op {
            Primitive::Add => self.calculating(|| Primitive::Add, to, operands, point),
            Primitive::Subtract => self.calculating(|| Primitive::Subtract, to, operands, point),
            _ => self.calculating(move || op, to, operands, point),
        }
    }

    fn calculating(
        self,
        op: impl Fn() -> Primitive + Send + Sync + 'static,
        to: Reg,
        [left, right]: [Reg; 2],
        point: Option<u32>,
    ) -> Step {
        let (pc, next) = (self.pc, self.pc + 1);
        self.trying(move |state| {
            let (left, right) = (state.peek(left)?, state.peek(right)?);
            let Some(result) = calculate_small(op(), left, right) else {
                return Some(state.demand_operand(left, right, point?, pc));
            };
            state.registers.set(to, result);
            Some(next)
        })
    }

    fn conditional(self, relation: Relation, [left, right]: [Reg; 2], no: Pc, point: u32) -> Step {
        let (pc, yes, order) = (self.pc, self.pc + 2, Order::of(relation));
        if !relation.is_strict() {
            return self.trying(move |state| {
                let (variable, argument) = (state.peek(left)?, state.peek(right)?);
                (relation == Relation::MatchLinear)
                    .then(|| state.try_bind(variable, argument))?
                    .map(|()| yes)
            });
        }
        self.trying(move |state| {
            let (left, right) = (state.peek(left)?, state.peek(right)?);
            Some(match order.holds(left, right) {
                Some(true) => yes,
                Some(false) => no,
                None => state.demand_operand(left, right, point, pc),
            })
        })
    }
}

/// The operands of [`Instr::Switch`].
struct Switch {
    subject: Reg,
    fields: Reg,
    first: ConId,
    targets: Box<[Pc]>,
    frame: Header,
}

impl Switch {
    #[inline(always)]
    fn run<const N: usize>(&self, state: &mut State, saved: &[Reg; N]) -> Option<Pc> {
        let word = state.peek(self.subject)?;
        let constructor = if word.is_object() {
            state.try_unpack(word, self.fields)?.constructor()
        } else if word.is_cell() {
            return state.try_demand(word, self.frame, saved);
        } else {
            word.as_constant()?
        };
        self.targets.get(constructor.0.wrapping_sub(self.first.0) as usize).copied()
    }
}
