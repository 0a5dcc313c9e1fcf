//! Each instruction as a closure that is specialised to its operands.
//!
//! A closure tries the common case by [shortcuts](super::shortcuts). Where that gives `None`, the
//! [interpreter](super::interpreter) runs the instruction, as it could run them all. So this file
//! adds speed and no meaning.

use super::State;
use super::primitives::{calculate_small, on_atoms, relate_atoms};
use super::switch::Switch;
use crate::machine::code::{Check, Code, Instr, Pc, Point, Routine, Table};
use crate::machine::memory::{Reg, Word};
use crate::machine::plan::Relation;
use crate::set_program::Primitive;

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

/// The step for each instruction, and then that for a return to each point. Without
/// `shortcuts` the interpreter does all the work.
pub(super) fn steps(code: &Code, shortcuts: bool) -> Vec<Step> {
    let step = |(pc, instruction): (Pc, &Instr)| match *instruction {
        Instr::Routine(routine) => {
            Box::new(move |state: &mut State| state.run_routine(routine)) as Step
        }
        _ => shortcuts
            .then(|| Builder { code, pc }.step(instruction))
            .flatten()
            .unwrap_or_else(|| Box::new(move |state| state.execute(pc))),
    };
    let returning = |point: &Point| {
        let builder = Builder { code, pc: point.pc };
        shortcuts
            .then(|| builder.returning(point))
            .flatten()
            .unwrap_or_else(|| Box::new(State::pop))
    };
    (0..).zip(&code.instructions).map(step).chain(code.points.iter().map(returning)).collect()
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
            Instr::If { relation, left, right, otherwise, point } if relation.is_strict() => {
                Some(self.conditional(relation, [left, right], otherwise, point))
            }
            Instr::If { relation: Relation::MatchLinear, left, right, .. } => {
                Some(self.trying(move |state| state.try_fill(left, right).map(|()| next + 1)))
            }
            Instr::Free { to, of_type } => Some(self.defining(to, move |state| {
                Some(state.fresh_variable(state.registers.get(of_type)))
            })),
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
                    self.then(move |state| state.try_push(frame, Word::NULL, &list))
                })
            }
            Instr::Switch { point, .. } => by_shape!(Switch::at(self.code, self.pc)?, |switch| {
                by_length!(&self.point(point).saved, |list| {
                    Box::new(move |state: &mut State| switch.run(state, &list)) as Step
                })
            }),
            Instr::Lookup { subject, point, table, .. } => self.look_up(subject, point, table),
            Instr::Foresee { subject, point } => {
                let Point { frame, ref saved, .. } = *self.point(point);
                by_length!(saved, |list| self.trying(move |state| {
                    let cell = Some(state.peek(subject)?).filter(|word| word.is_cell());
                    match cell.filter(|cell| state.is_foreseeable(*cell)) {
                        Some(cell) => state.try_demand(cell, frame, &list),
                        None => Some(next),
                    }
                }))
            }
            Instr::Probe { ref sides, failed } => Some(self.probe(sides, failed)),
            Instr::Choice { point } => {
                let Point { choice, ref saved, .. } = *self.point(point);
                by_length!(saved, |list| self.then(move |state| state.try_choose(choice, &list)))
            }
            Instr::Call { entry, ref arguments } => by_length!(arguments, |list| {
                self.trying(move |state| state.try_call(entry, &list))
            }),
            Instr::Apply { function, ref arguments } => {
                by_length!(arguments, |list| self.trying(move |s| s.try_apply(function, &list)), 1 2 3)
            }
            Instr::Primitive {
                op: op @ (Primitive::Compare | Primitive::FromEnum),
                left,
                right,
            } => Some(self.trying(move |state| {
                let value = on_atoms(op, state.peek(left)?, state.peek(right)?)?;
                Some(state.give(value))
            })),
            Instr::Return { value } => Some(self.trying(move |state| {
                let word = state.peek(value)?;
                if word.is_cell() { state.try_force(word) } else { Some(state.give(word)) }
            })),
            Instr::ReturnCon { header, ref arguments } => by_length!(arguments, |list| {
                self.trying(move |state| state.try_return(header, &list))
            }),
            Instr::Fail => Some(self.trying(State::try_retry)),
            _ => None,
        }
    }

    /// A return to a switch takes its case in the same step.
    fn returning(self, point: &Point) -> Option<Step> {
        let (pc, result) = (self.pc, point.result);
        if pc == Routine::Update as Pc {
            return Some(Box::new(|state| match state.try_pop(&[]) {
                Some(value) => state.give(value),
                None => state.pop(),
            }));
        }
        match Switch::at(self.code, self.pc).filter(|switch| switch.subject == result) {
            Some(switch) => by_shape!(switch, |switch| {
                by_length!(&point.saved, |list| Box::new(move |state: &mut State| {
                    let Some(value) = state.try_pop(&list) else { return state.pop() };
                    state.registers.set(result, value);
                    switch.on_value(state, value).unwrap_or(pc)
                }) as Step)
            }),
            None => by_length!(&point.saved, |list| Box::new(move |state: &mut State| {
                let Some(value) = state.try_pop(&list) else { return state.pop() };
                state.registers.set(result, value);
                pc
            }) as Step),
        }
    }

    /// A few literals are compared one by one.
    fn look_up(self, subject: Reg, point: u32, table: u32) -> Option<Step> {
        let Table { ref cases, otherwise, .. } = self.code.tables[table as usize];
        if cases.len() > FEW_LITERALS {
            return None;
        }
        let cases: Box<[(Word, Pc)]> = cases.iter().map(|(atom, pc)| (*atom, *pc)).collect();
        let Point { frame, padded, .. } = *self.point(point);
        Some(self.trying(move |state| match state.peek(subject)? {
            word if word.is_atom() => {
                Some(cases.iter().find(|case| case.0 == word).map_or(otherwise, |case| case.1))
            }
            word if word.is_cell() => state.try_demand(word, frame, &padded?),
            _ => None,
        }))
    }

    fn probe(self, sides: &[Box<[Check]>], failed: Pc) -> Step {
        let next = self.pc + 1;
        if let Some((subject, symbols)) = Check::symbols(sides) {
            return Box::new(move |state| match state.is_none_of(subject, &symbols) {
                Some(true) => failed,
                _ => next,
            });
        }
        let sides: Box<[Box<[Check]>]> = sides.into();
        Box::new(move |state| if state.are_refuted(&sides) { failed } else { next })
    }

    fn point(self, point: u32) -> &'c Point {
        &self.code.points[point as usize]
    }

    fn trying(self, shortcut: impl Fn(&mut State) -> Option<Pc> + Send + Sync + 'static) -> Step {
        let pc = self.pc;
        Box::new(move |state| shortcut(state).unwrap_or_else(|| state.execute(pc)))
    }

    /// A step that does something and goes on. If what follows returns a pair, it does that too.
    fn then(self, first: impl Fn(&mut State) -> Option<()> + Send + Sync + 'static) -> Step {
        let next = self.pc + 1;
        match self.code.instructions[next as usize] {
            Instr::ReturnCon { header, ref arguments } if arguments.len() == 2 => {
                let fields = [arguments[0], arguments[1]];
                self.trying(move |state| {
                    first(state).map(|()| state.try_return(header, &fields).unwrap_or(next))
                })
            }
            Instr::Call { entry, ref arguments } if arguments.len() <= 3 => {
                let list: [Reg; 3] = std::array::from_fn(|at| *arguments.get(at).unwrap_or(&0));
                self.trying(move |state| {
                    first(state).map(|()| state.try_call(entry, &list).unwrap_or(next))
                })
            }
            _ => self.trying(move |state| first(state).map(|()| next)),
        }
    }

    /// A step that puts a word into a register and goes on.
    fn defining(
        self,
        to: Reg,
        make: impl Fn(&mut State) -> Option<Word> + Send + Sync + 'static,
    ) -> Step {
        self.then(move |state| make(state).map(|word| state.registers.set(to, word)))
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
        operands: [Reg; 2],
        point: Option<u32>,
    ) -> Step {
        let next = self.pc + 1;
        self.binary(operands, point, move |state, left, right| {
            state.registers.set(to, calculate_small(op(), left, right)?);
            Some(next)
        })
    }

    fn conditional(self, relation: Relation, operands: [Reg; 2], no: Pc, point: u32) -> Step {
        let (yes, point) = (self.pc + 2, Some(point));
        let pick = move |holds: Option<bool>| holds.map(|holds| if holds { yes } else { no });
        macro_rules! testing {
            ($relation:expr) => {
                self.binary(operands, point, move |_, left, right| {
                    pick(relate_atoms($relation, left, right))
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

    /// A step that does something with two operands if they are atoms, and else looks into cells.
    fn binary(
        self,
        operands: [Reg; 2],
        point: Option<u32>,
        on_atoms: impl Fn(&mut State, Word, Word) -> Option<Pc> + Send + Sync + 'static,
    ) -> Step {
        let pc = self.pc;
        Box::new(move |state| {
            let [left, right] = state.registers.gather(&operands);
            on_atoms(state, left, right)
                .unwrap_or_else(|| state.demand_operands(operands, point, pc))
        })
    }
}
