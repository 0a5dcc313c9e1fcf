//! Each instruction as a closure that is specialised to its operands.
//!
//! A closure tries the common case by the shortcuts of [`Control`]. Where that gives `None`, the
//! [interpreter](super::interpreter) runs the instruction, as it could run them all. So this file
//! adds speed and no meaning. It does save steps, and native code must save just the same ones.

use super::switch::Switch;
use super::{State, binary, probes, routines};
use crate::machine::builtins::atoms::on_atoms;
use crate::machine::code::{Check, Code, Instr, Pc, Point, Routine, Table};
use crate::machine::control::Control;
use crate::machine::memory::{Cell, Header, Reg, Word};
use crate::machine::plan::Relation;
use crate::search::options::Tuning;
use crate::set_program::Primitive;
use crate::value::data::ConId;

const FEW_LITERALS: usize = 12;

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

/// Gives `$body` with a switch whose type says whether it is one on a list.
macro_rules! by_shape {
    ($switch:expr, |$shaped:ident| $body:expr) => {
        match $switch.on_list() {
            Ok($shaped) => $body,
            Err($shaped) => $body,
        }
    };
}

/// The step for each instruction, and then that for a return to each point.
pub(super) fn steps(code: &Code, tuning: Tuning) -> Vec<Step> {
    let step = |(pc, instruction): (Pc, &Instr)| match *instruction {
        Instr::Routine(routine) => routines::step(routine),
        Instr::Fail if tuning.closures && tuning.verify => {
            let retry = Builder { code, pc }.trying(Control::try_retry);
            Box::new(move |state: &mut State| {
                state.search.verify(&state.control, &mut state.store);
                retry(state)
            })
        }
        _ => {
            let builder = Builder { code, pc };
            let closure = tuning.closures.then(|| builder.step(instruction)).flatten();
            closure.unwrap_or_else(|| builder.trying(|_| None))
        }
    };
    let returning = |point: &Point| {
        let closure = tuning.closures.then(|| Builder { code, pc: point.pc }.returning(point));
        closure.flatten().unwrap_or_else(|| Box::new(|state| state.control.pop()))
    };
    (0..).zip(code.instructions.iter()).map(step).chain(code.points.iter().map(returning)).collect()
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
                self.defining(to, move |control| control.try_build(control.building(header), &list))
            }),
            Instr::Type { to, id, ref arguments } => by_length!(arguments, |list| {
                let header = Header::con(ConId(id.0), list.len());
                self.defining(to, move |control| control.try_build(control.building(header), &list))
            }),
            Instr::Partial { to, header, ref arguments } => by_length!(arguments, |list| {
                self.defining(to, move |control| control.try_build(header, &list))
            }),
            Instr::Thunk { to, header, ref arguments } => by_length!(arguments, |list| {
                self.defining(to, move |control| control.try_delay(header, &list))
            }),
            Instr::Speculate { op, to, left, right, .. } => {
                Some(binary::arithmetic(self.pc, op, to, [left, right], None))
            }
            Instr::Calculate { op, to, left, right, point } => {
                Some(binary::arithmetic(self.pc, op, to, [left, right], Some(point)))
            }
            Instr::If { relation, left, right, otherwise, point } if relation.is_strict() => {
                Some(binary::conditional(self.pc, relation, [left, right], otherwise, point))
            }
            Instr::If { relation: Relation::MatchLinear, left, right, .. } => {
                Some(self.trying(move |control| control.try_fill(left, right).map(|()| next + 1)))
            }
            Instr::Free { to, of_type } => {
                Some(Box::new(move |State { control, store, .. }| {
                    let variable = store.fresh(control, control.registers.get(of_type));
                    control.registers.set(to, variable.word());
                    next
                }))
            }
            Instr::Eval { subject, point } => Some(self.trying(move |control| {
                let word = control.peek(subject)?;
                Some(if word.is_cell() { control.demand_cell(Cell::at(word), point) } else { next })
            })),
            Instr::Push { point } => {
                let Point { frame, ref saved, .. } = *self.point(point);
                by_length!(saved, |list| {
                    self.then(move |control| control.try_push(frame, Cell::NONE, &list))
                })
            }
            Instr::Switch { subject, point, table, .. } => {
                let few = by_shape!(Switch::at(self.code, self.pc)?, |switch| {
                    by_length!(&self.point(point).saved, |list| {
                        Box::new(move |state: &mut State| switch.run(state, &list)) as Step
                    })
                });
                few.or_else(|| Some(self.look_up(subject, point, table)))
            }
            Instr::Lookup { subject, point, table, .. } => {
                Some(self.look_up(subject, point, table))
            }
            Instr::Foresee { subject, point } => Some(self.trying(move |control| {
                let cell = Some(control.peek(subject)?).filter(|word| word.is_cell()).map(Cell::at);
                let cell = cell.filter(|cell| control.is_foreseeable(*cell));
                Some(cell.map_or(next, |cell| control.demand_cell(cell, point)))
            })),
            Instr::Probe { ref sides, failed } => Some(self.probe(sides, failed)),
            Instr::Choice { point } => {
                let Point { choice, ref saved, .. } = *self.point(point);
                by_length!(saved, |list| self
                    .then(move |control| control.try_choose(choice, &list)))
            }
            Instr::Call { entry, ref arguments } => by_length!(arguments, |list| {
                self.trying(move |control| control.try_call(entry, &list))
            }),
            Instr::Apply { function, ref arguments } => {
                by_length!(arguments, |list| self.trying(move |s| s.try_apply(function, &list)), 1 2 3)
            }
            Instr::Primitive { op: op @ Primitive::Compare, left, right } => {
                Some(self.trying(move |control| {
                    let (left, right) = (control.peek(left)?, control.peek(right)?);
                    let order = control.heap.order_at_a_glance(left, right)?;
                    Some(control.give(Word::constant(op.verdict(order))))
                }))
            }
            Instr::Primitive { op: op @ Primitive::FromEnum, left, .. } => {
                Some(self.trying(move |control| {
                    let operand = control.peek(left)?;
                    on_atoms(op, operand, operand).map(|value| control.give(value))
                }))
            }
            Instr::Return { value } => Some(self.trying(move |control| {
                let word = control.peek(value)?;
                if word.is_cell() {
                    control.try_force(Cell::at(word))
                } else {
                    Some(control.give(word))
                }
            })),
            Instr::ReturnCon { header, ref arguments } => by_length!(arguments, |list| {
                self.trying(move |control| control.try_return(header, &list))
            }),
            Instr::Fail => Some(self.trying(Control::try_retry)),
            _ => None,
        }
    }

    /// A return to a switch takes its case in the same step.
    fn returning(self, point: &Point) -> Option<Step> {
        let (pc, result) = (self.pc, point.result);
        if pc == Routine::Update as Pc {
            return Some(Box::new(|State { control, .. }| match control.try_pop(&[]) {
                Some(value) => control.give(value),
                None => control.pop(),
            }));
        }
        if let Some(step) = Routine::at(pc).and_then(routines::returning) {
            return Some(step);
        }
        match Switch::at(self.code, self.pc).filter(|switch| switch.subject == result) {
            Some(switch) => by_shape!(switch, |switch| {
                by_length!(&point.saved, |list| Box::new(
                    move |State { control, .. }: &mut State| {
                        let Some(value) = control.try_pop(&list) else { return control.pop() };
                        control.registers.set(result, value);
                        switch.on_value(control, value).unwrap_or(pc)
                    }
                ) as Step)
            }),
            None => by_length!(&point.saved, |list| Box::new(
                move |State { control, .. }: &mut State| {
                    let Some(value) = control.try_pop(&list) else { return control.pop() };
                    control.registers.set(result, value);
                    pc
                }
            ) as Step),
        }
    }

    /// A few atoms are compared one by one.
    fn look_up(self, subject: Reg, point: u32, table: u32) -> Step {
        let Table { ref cases, otherwise, .. } = self.code.tables[table as usize];
        let few: Option<Box<[(Word, Pc)]>> = (cases.len() <= FEW_LITERALS)
            .then(|| cases.iter().map(|(atom, pc)| (*atom, *pc)).collect());
        self.trying(move |control| match control.peek(subject)? {
            word if word.is_atom() => {
                Some(few.as_ref()?.iter().find(|it| it.0 == word).map_or(otherwise, |it| it.1))
            }
            word if word.is_cell() && Cell::at(word).is_thunk(&control.heap) => {
                Some(control.demand_cell(Cell::at(word), point))
            }
            _ => None,
        })
    }

    fn probe(self, sides: &[Box<[Check]>], failed: Pc) -> Step {
        let next = self.pc + 1;
        if let Some((subject, symbols)) = Check::symbols(sides) {
            return Box::new(move |state| {
                match probes::is_none_of(&mut state.control, subject, &symbols) {
                    Some(true) => failed,
                    _ => next,
                }
            });
        }
        let sides: Box<[Box<[Check]>]> = sides.into();
        Box::new(
            move |state| {
                if probes::are_refuted(&mut state.control, &sides) { failed } else { next }
            },
        )
    }

    fn point(self, point: u32) -> &'c Point {
        &self.code.points[point as usize]
    }

    fn trying(self, shortcut: impl Fn(&mut Control) -> Option<Pc> + Send + Sync + 'static) -> Step {
        let pc = self.pc;
        Box::new(move |state| shortcut(&mut state.control).unwrap_or_else(|| state.interpret(pc)))
    }

    /// A step that does something and goes on. If what follows returns a pair, it does that too.
    fn then(self, first: impl Fn(&mut Control) -> Option<()> + Send + Sync + 'static) -> Step {
        let next = self.pc + 1;
        match self.code.instructions[next as usize] {
            Instr::ReturnCon { header, ref arguments } if arguments.len() == 2 => {
                let fields = [arguments[0], arguments[1]];
                self.trying(move |control| {
                    first(control).map(|()| control.try_return(header, &fields).unwrap_or(next))
                })
            }
            Instr::Call { entry, ref arguments } if arguments.len() <= 3 => {
                let list: [Reg; 3] = std::array::from_fn(|at| *arguments.get(at).unwrap_or(&0));
                self.trying(move |control| {
                    first(control).map(|()| control.try_call(entry, &list).unwrap_or(next))
                })
            }
            _ => self.trying(move |control| first(control).map(|()| next)),
        }
    }

    /// A step that puts a word into a register and goes on.
    fn defining(
        self,
        to: Reg,
        make: impl Fn(&mut Control) -> Option<Word> + Send + Sync + 'static,
    ) -> Step {
        self.then(move |control| make(control).map(|word| control.registers.set(to, word)))
    }
}
