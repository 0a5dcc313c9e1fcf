//! From the expressions of a plan to instructions.

use std::sync::Arc;

use super::emitter::{Block, Emitter, MOST_REGISTERS};
use super::{Code, Instr, Pc, Table, constants};
use crate::machine::memory::{Header, Heap, Kind, Reg, Registers, Word};
use crate::machine::plan::{Arm, Atom, Constant, Expr, Local, Plan, Relation, Symbol};
use crate::search::Stop;
use crate::set_program::{Head, Primitive};
use crate::value::data::{ConId, DataTypes};

/// Compiles what the goal reaches. Its constants go into `heap`.
pub(in crate::machine) fn generate(
    plan: &Plan,
    data: &Arc<DataTypes>,
    heap: &mut Heap,
) -> Result<Code, Stop> {
    let mut emitter = Emitter::new(plan, data, heap);
    emitter.function(plan.start);
    for constant in &plan.constants {
        if let Constant::Node(Symbol::Partial(function), _) = constant {
            emitter.function(function.0 as usize);
        }
    }
    let mut entries = Vec::new();
    while let Some(block) = emitter.blocks.get_mut(entries.len()) {
        let (parameters, body) = (std::mem::take(&mut block.parameters), block.body);
        emitter.function = block.function;
        entries.push(emitter.here());
        emitter.scoped(|emitter| {
            emitter.take_all(parameters);
            emitter.expression(body);
        });
    }
    if emitter.is_too_large || data.greatest_arity() >= MOST_REGISTERS {
        let limit = format!("a rule has more than {MOST_REGISTERS} variables or arguments");
        return Err(Stop::error(limit));
    }
    Ok(emitter.finish(&entries))
}

impl<'p> Emitter<'p> {
    /// Code that returns the value of an expression. It never runs on into what follows.
    pub(super) fn expression(&mut self, expression: &'p Expr) {
        self.scoped(|emitter| emitter.tail(expression));
    }

    fn tail(&mut self, expression: &'p Expr) {
        let last = match expression {
            Expr::Fail => Instr::Fail,
            Expr::Atom(atom) => Instr::Return { value: self.register(*atom) },
            Expr::Build(Symbol::Con(id), atoms) => {
                let header = Header::con(*id, atoms.len());
                Instr::ReturnCon { header, arguments: self.registers(atoms) }
            }
            Expr::Build(..) | Expr::Free(_) => {
                Instr::Return { value: self.allocate(None, expression) }
            }
            Expr::Call(function, atoms) => Instr::Call {
                arguments: self.registers(atoms),
                entry: self.function(function.0 as usize),
            },
            Expr::Table(call) => Instr::Table { call: self.register(*call) },
            Expr::Apply(atoms) => Instr::Apply {
                function: self.register(atoms[0]),
                arguments: self.registers(&atoms[1..]),
            },
            Expr::Primitive(op, atoms) if expression.is_arithmetic() => {
                Instr::Return { value: self.calculate(None, *op, atoms, None) }
            }
            Expr::Primitive(op, atoms) => {
                let operands = self.registers(atoms);
                let left = operands.first().copied().unwrap_or(Registers::SPARE);
                Instr::Primitive { op: *op, left, right: operands.last().copied().unwrap_or(left) }
            }
            Expr::Let(local, value, body) => {
                self.allocate(Some(*local), value);
                return self.tail(body);
            }
            Expr::Force(local, value, body) => return self.force(*local, value, body),
            Expr::Eval(atom, body) => {
                let subject = self.register(*atom);
                let point = self.point(self.here() + 1, subject, &self.live([&**body], &[]));
                self.emit(Instr::Eval { subject, point });
                return self.tail(body);
            }
            Expr::Recursive(group, body) => return self.recursive(group, body),
            Expr::Case(subject, arms, otherwise) => {
                return self.case(expression, *subject, arms, otherwise);
            }
            Expr::If(relation, atoms, yes, no) => {
                return self.conditional(*relation, atoms, yes, no);
            }
            Expr::Choice(left, right) => {
                if let Some(subject) = self.common_subject(expression) {
                    let point = self.point(self.here() + 1, subject, &self.live([expression], &[]));
                    self.emit(Instr::Foresee { subject, point });
                }
                return self.choice(left, right);
            }
            Expr::Marked(site, atoms, body) => {
                let operands = self.registers(atoms);
                self.emit(Instr::Mark { site: *site, operands });
                return self.tail(body);
            }
            Expr::Test(purpose, body) => {
                self.emit(Instr::Begin(*purpose));
                return self.tail(body);
            }
        };
        self.emit(last);
    }

    /// Puts a value, or a produced variable for it, into a new register.
    fn allocate(&mut self, local: Option<Local>, value: &'p Expr) -> Reg {
        let operands = match *value {
            Expr::Build(..) | Expr::Free(_) => self.registers(value.operands()),
            Expr::Primitive(op, ref atoms) if value.is_arithmetic() => {
                let (left, right) = (self.register(atoms[0]), self.register(atoms[1]));
                let (header, arguments) = self.thunk(value);
                let to = self.take(local);
                self.emit(Instr::Speculate { op, to, left, right, header, arguments });
                return to;
            }
            _ => {
                let (header, arguments) = self.thunk(value);
                let to = self.take(local);
                self.emit(Instr::Thunk { to, header, arguments });
                return to;
            }
        };
        let (to, arguments) = (self.take(local), operands.clone());
        let instruction = match *value {
            Expr::Build(Symbol::Con(id), _) => {
                Instr::Con { to, header: Header::con(id, operands.len()), arguments }
            }
            Expr::Build(Symbol::Type(id), _) => Instr::Type { to, id, arguments },
            Expr::Build(symbol @ Symbol::Partial(function), _) => {
                self.function(function.0 as usize);
                Instr::Partial { to, header: constants::header(symbol, operands.len()), arguments }
            }
            _ => Instr::Free { to, of_type: operands[0] },
        };
        self.emit(instruction);
        to
    }

    /// The header and the arguments of a produced variable. A call needs no code of its own.
    fn thunk(&mut self, value: &'p Expr) -> (Header, Box<[Reg]>) {
        let (block, mut arguments) = match value {
            Expr::Call(function, atoms) => {
                (self.function(function.0 as usize), self.registers(atoms))
            }
            _ => {
                let (registers, parameters): (Vec<Reg>, _) = self.used([value]).into_iter().unzip();
                self.blocks.push(Block { parameters, body: value, function: self.function });
                (self.blocks.len() as u32 - 1, registers.into())
            }
        };
        if arguments.is_empty() {
            // It needs room to refer to a timeless twin.
            arguments = [self.register_with(Word::NULL)].into();
        }
        (Header::new(Kind::Thunk, 1 + arguments.len(), block), arguments)
    }

    fn recursive(&mut self, group: &'p [(Local, Expr)], body: &'p Expr) {
        self.has_cycles = true;
        let first = self.take_all(group.iter().map(|binding| binding.0));
        let thunks = group.iter().map(|binding| self.thunk(&binding.1)).collect();
        self.emit(Instr::Knot { first, thunks });
        self.tail(body);
    }

    fn force(&mut self, local: Local, value: &'p Expr, body: &'p Expr) {
        match value {
            Expr::Primitive(op, atoms) if value.is_arithmetic() => {
                self.calculate(Some(local), *op, atoms, Some(body));
            }
            _ => {
                let push = self.reserve();
                self.expression(value);
                let live = self.live([body], &[]);
                let result = self.take(Some(local));
                let point = self.point(self.here(), result, &live);
                self.fill(push, Instr::Push { point });
            }
        }
        self.tail(body);
    }

    fn calculate(
        &mut self,
        local: Option<Local>,
        op: Primitive,
        atoms: &[Atom],
        rest: Option<&Expr>,
    ) -> Reg {
        let (left, right) = (self.register(atoms[0]), self.register(atoms[1]));
        let point = self.operand_points([left, right], rest);
        let to = self.take(local);
        self.emit(Instr::Calculate { op, to, left, right, point });
        to
    }

    /// The three points of the instruction that comes next. The third leaves its result in the next
    /// free register.
    fn operand_points<'e>(
        &mut self,
        [left, right]: [Reg; 2],
        rest: impl IntoIterator<Item = &'e Expr> + Clone,
    ) -> u32 {
        let (before, after) = (self.live(rest.clone(), &[left, right]), self.live(rest, &[]));
        let first = self.point(self.here(), left, &before);
        self.point(self.here(), right, &before);
        self.point(self.here() + 1, self.next_register(), &after);
        first
    }

    fn conditional(&mut self, relation: Relation, atoms: &[Atom; 2], yes: &'p Expr, no: &'p Expr) {
        let [left, right] = atoms.map(|atom| self.register(atom));
        let point = self.operand_points([left, right], [yes, no]);
        let (test, branch) = (self.reserve(), self.reserve());
        self.expression(yes);
        let otherwise = self.here();
        self.fill(test, Instr::If { relation, left, right, otherwise, point });
        self.fill(branch, Instr::Branch { truth: self.next_register(), otherwise });
        self.expression(no);
    }

    fn case(&mut self, whole: &Expr, subject: Atom, arms: &'p [Arm], otherwise: &'p Expr) {
        let subject = self.register(subject);
        let (live, fields) = (self.live([whole], &[subject]), self.next_register());
        let point = self.point(self.here(), subject, &live);
        let span = match &arms[0].head {
            Head::Con(id) => Some(self.data.siblings(*id)).map(|all| (all[0], all.len())),
            _ => None,
        };
        // A large type must not cost a table entry for every constructor in every function.
        let span = span.filter(|(_, length)| *length <= 4 * arms.len() + 16);
        let start = self.reserve();
        if span.is_none() {
            self.point(self.here(), Registers::SPARE, &live);
            self.reserve();
        }
        let mut cases = Table { otherwise_fails: *otherwise == Expr::Fail, ..Table::default() };
        for arm in arms {
            cases.cases.insert(self.heap.symbol(&arm.head), self.here());
            self.scoped(|emitter| {
                emitter.take_all(arm.fields.iter().copied());
                emitter.tail(&arm.body);
            });
        }
        cases.otherwise = self.here();
        self.expression(otherwise);
        let table = self.tables.len() as u32;
        if let Some((first, length)) = span {
            let mut targets: Box<[Pc]> = vec![cases.otherwise; length].into();
            for (symbol, target) in &cases.cases {
                let place = symbol.as_constant().map_or(0, |id| id.0 - first.0);
                targets[place as usize] = *target;
            }
            let arities = (first.0..).map(|id| self.data.arity(ConId(id)));
            let objects: Vec<_> = targets.iter().zip(arities).filter(|it| it.1 > 0).collect();
            let pair = if let [(target, ..=2)] = objects[..] { Some(*target) } else { None };
            self.fill(start, Instr::Switch { subject, fields, point, table, first, targets, pair });
        } else {
            self.fill(start, Instr::Lookup { subject, fields, point, table });
            self.fill(start + 1, Instr::Decided { subject, table });
        }
        self.tables.push(cases);
    }

    fn choice(&mut self, left: &'p Expr, right: &'p Expr) {
        let probes =
            [left, right].map(|side| self.probe(side).map(|sides| (self.reserve(), sides)));
        let choice = self.reserve();
        self.expression(left);
        let (first, second) = (choice + 1, self.here());
        let point = self.point(second, Registers::SPARE, &self.live([right], &[]));
        self.fill(choice, Instr::Choice { point });
        for (probe, failed) in probes.into_iter().zip([second, first]) {
            if let Some((place, sides)) = probe {
                self.fill(place, Instr::Probe { sides, failed });
            }
        }
        match right {
            Expr::Choice(left, right) => self.choice(left, right),
            _ => self.tail(right),
        }
    }
}
