//! The loop that runs instructions.
//!
//! Each instruction does its common case here, on values that are at hand. All else it leaves to a
//! routine, after pushing a frame that brings it back.

use std::sync::Arc;

use super::State;
use super::cells::STATE;
use super::primitives::{calculate_small, relate_atoms};
use crate::machine::code::{Check, Instr, Pc, Routine};
use crate::machine::memory::{Header, Kind, Reg, Word};
use crate::machine::plan::Relation;
use crate::set_program::Primitive;

impl State {
    /// Runs until an answer or a stop.
    pub(super) fn interpret(&mut self, mut pc: Pc) {
        let code = Arc::clone(&self.code);
        let instructions = code.instructions.as_slice();
        loop {
            let next = pc + 1;
            pc = match instructions[pc as usize] {
                Instr::Routine(Routine::Halt) => return,
                Instr::Routine(routine) => self.run_routine(routine),
                Instr::Load { to, word } => self.define(to, word, next),
                Instr::Con { to, header, ref arguments } => {
                    let value = self.object(header.with(self.built_here), arguments);
                    self.define(to, value, next)
                }
                Instr::Partial { to, header, ref arguments } => {
                    let value = self.object(header, arguments);
                    self.define(to, value, next)
                }
                Instr::Thunk { to, header, ref arguments } => {
                    let cell = self.thunk(header, arguments);
                    self.define(to, cell, next)
                }
                Instr::Knot { first, ref thunks } => {
                    self.tie(first, thunks);
                    next
                }
                Instr::Free { to, of_type } => {
                    let variable = self.fresh_variable(self.registers.get(of_type));
                    self.define(to, variable, next)
                }
                Instr::Speculate { op, to, left, right } => {
                    let (left, right) = (self.peek(left), self.peek(right));
                    let word = calculate_small(op, left, right).unwrap_or_else(|| {
                        self.delay(Routine::Primitive, [Word::number(op as u64), left, right])
                    });
                    self.define(to, word, next)
                }
                Instr::Eval { subject, point } => match self.peek(subject) {
                    word if word.is_value() => next,
                    cell => self.demand(cell, point),
                },
                Instr::Push { point } => {
                    self.push(point, Word::NULL);
                    next
                }
                Instr::Calculate { op, to, left, right, point } => {
                    let (left, right) = (self.peek(left), self.peek(right));
                    match calculate_small(op, left, right) {
                        Some(result) => self.define(to, result, next),
                        None => self.calculate_slowly(op, left, right, point),
                    }
                }
                Instr::If { relation, left, right, otherwise, point } => {
                    let (left, right) = (self.peek(left), self.peek(right));
                    match relate_atoms(relation, left, right) {
                        Some(true) => next + 1,
                        Some(false) => otherwise,
                        None => self.relate_slowly(relation, left, right, point, next + 1),
                    }
                }
                Instr::Branch { truth, otherwise } => {
                    if self.registers.get(truth) == Word::TRUE {
                        next
                    } else {
                        otherwise
                    }
                }
                Instr::Switch { subject, fields, point, table, first, ref targets, otherwise } => {
                    let word = self.peek(subject);
                    let constructor = if word.is_object() {
                        self.unpack(word, fields).constructor()
                    } else if let Some(constructor) = word.as_constant() {
                        constructor
                    } else {
                        pc = self.demand_constructor(word, point, table);
                        continue;
                    };
                    *targets.get(constructor.0.wrapping_sub(first.0) as usize).unwrap_or(&otherwise)
                }
                Instr::Lookup { subject, fields, point, table } => {
                    self.look_up(subject, fields, point, table)
                }
                Instr::Decided { subject, table } => {
                    let word = self.peek(subject);
                    self.target(word, table)
                }
                Instr::Probe { ref sides, failed } => {
                    let is_void = !self.failure_is_observed()
                        && sides.iter().all(|checks| self.refutes(checks));
                    if is_void { failed } else { next }
                }
                Instr::Choice { point } => {
                    self.choose(point);
                    next
                }
                Instr::Begin(purpose) => {
                    self.begin(purpose);
                    next
                }
                Instr::Call { entry, arity, ref moves } => {
                    for &(to, from) in moves {
                        self.registers.set(to, self.registers.get(from));
                    }
                    self.enter(entry, arity.into())
                }
                Instr::Apply { function, ref arguments } => {
                    self.apply_registers(function, arguments)
                }
                Instr::Primitive { op, left, right } => {
                    self.primitive(op, self.registers.get(left), self.registers.get(right))
                }
                Instr::Return { value } => match self.peek(value) {
                    word if word.is_value() => self.give(word),
                    cell => self.force(cell),
                },
                Instr::ReturnCon { header, ref arguments } => {
                    let value = self.object(header.with(self.built_here), arguments);
                    self.give(value)
                }
                Instr::Fail => self.fail_here(),
            };
        }
    }

    #[inline(never)]
    fn run_routine(&mut self, routine: Routine) -> Pc {
        let [first, second, third] = self.registers.first();
        match routine {
            Routine::Halt => routine as Pc,
            Routine::Update => self.give(first),
            Routine::Force => self.force(first),
            Routine::Fail => self.fail(first),
            Routine::Backtrack => self.backtrack(),
            Routine::Thaw => self.thaw(),
            Routine::Resume => self.resume(),
            Routine::Found => self.found(),
            Routine::Search => self.search(),
            Routine::NormaliseResult => self.start_normalise(first, false),
            Routine::Normalise => self.normalise(),
            Routine::Equal | Routine::EqualCatching => self.equal(),
            Routine::EqualDecided => self.equal_decided(),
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

    /// A register's value if it has one, which it then keeps; else a cell.
    #[inline(always)]
    fn peek(&mut self, register: Reg) -> Word {
        let word = self.registers.get(register);
        if !word.is_cell() {
            return word;
        }
        let resolved = self.resolve(word);
        if resolved.is_failure() {
            return word;
        }
        self.registers.set(register, resolved);
        resolved
    }

    #[inline(always)]
    fn object(&mut self, header: Header, arguments: &[Reg]) -> Word {
        let words = arguments.iter().map(|register| self.registers.get(*register));
        Word::object(self.heap.build(header, [], words))
    }

    #[inline(always)]
    fn thunk(&mut self, header: Header, arguments: &[Reg]) -> Word {
        let words = arguments.iter().map(|register| self.registers.get(*register));
        Word::cell(self.heap.build(header, [self.branch.stamp], words))
    }

    /// Thunks are allocated one after another, so their addresses are known beforehand.
    fn tie(&mut self, first: Reg, thunks: &[(Header, Box<[Reg]>)]) {
        let addresses = thunks.iter().scan(self.heap.top(), |address, (header, _)| {
            Some(std::mem::replace(address, *address + 1 + header.size()))
        });
        self.registers.fill(first, addresses.map(Word::cell));
        for (header, arguments) in thunks {
            self.thunk(*header, arguments);
        }
    }

    /// Loads the arguments of a constructor.
    #[inline(always)]
    fn unpack(&mut self, value: Word, fields: Reg) -> Header {
        let header = self.heap.header(value);
        self.registers.fill(fields, self.heap.slice(value, 1, header.size()));
        header
    }

    #[inline(always)]
    fn is_variable(&self, word: Word) -> bool {
        // A bound variable comes this far only if it stands for F.
        word.is_cell()
            && self.heap.header(word).is(Kind::Variable)
            && self.heap.get(word, STATE).is_stamp()
    }

    #[inline(always)]
    fn demand_constructor(&mut self, cell: Word, point: u32, table: u32) -> Pc {
        if !self.is_variable(cell) {
            return self.demand(cell, point);
        }
        self.push(point, Word::NULL);
        self.narrow(cell, Some(table))
    }

    /// Evaluates the first operand that needs it, to come back at one of the first two points.
    #[inline]
    fn demand_operand(&mut self, left: Word, right: Word, point: u32) -> Option<Pc> {
        if left.is_cell() && !self.is_variable(left) {
            Some(self.demand(left, point))
        } else if right.is_cell() && !self.is_variable(right) {
            Some(self.demand(right, point + 1))
        } else {
            None
        }
    }

    fn calculate_slowly(&mut self, op: Primitive, left: Word, right: Word, point: u32) -> Pc {
        self.demand_operand(left, right, point).unwrap_or_else(|| {
            self.push(point + 2, Word::NULL);
            self.primitive(op, left, right)
        })
    }

    fn relate_slowly(
        &mut self,
        relation: Relation,
        left: Word,
        right: Word,
        point: u32,
        holds: Pc,
    ) -> Pc {
        if relation == Relation::MatchLinear && self.is_plain_variable(left) && left != right {
            self.update(left, right);
            return holds;
        }
        relation
            .is_strict()
            .then(|| self.demand_operand(left, right, point))
            .flatten()
            .unwrap_or_else(|| {
                self.push(point + 2, Word::NULL);
                self.relate(relation, left, right)
            })
    }

    fn look_up(&mut self, subject: Reg, fields: Reg, point: u32, table: u32) -> Pc {
        let word = self.peek(subject);
        if word.is_value() {
            if word.is_object() && self.heap.header(word).is(Kind::Con) {
                self.unpack(word, fields);
            }
            return self.target(word, table);
        }
        let symbols = &self.code.tables[table as usize].cases;
        if !self.is_variable(word) || symbols.keys().any(|symbol| symbol.as_constant().is_some()) {
            return self.demand_constructor(word, point, table);
        }
        self.push(point + 1, Word::NULL);
        self.jump(Routine::Literals, [word, Word::number(table.into()), Word::number(0)])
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

    /// Whether some check is seen to fail, with all before it seen to hold.
    #[inline]
    fn refutes(&mut self, checks: &[Check]) -> bool {
        for check in checks {
            let holds = match *check {
                Check::Is { subject, symbol, fields } => match self.peek(subject) {
                    word if word.is_object() => {
                        let header = self.unpack_constructor(word, fields);
                        header.map(|header| Word::constant(header.constructor()) == symbol)
                    }
                    word => word.is_atom().then_some(word == symbol),
                },
                Check::Holds { relation, left, right, expected } => {
                    let (left, right) = (self.peek(left), self.peek(right));
                    relate_atoms(relation, left, right).map(|holds| holds == expected)
                }
                Check::Never => Some(false),
            };
            if holds != Some(true) {
                return holds.is_some();
            }
        }
        false
    }

    #[inline(always)]
    fn unpack_constructor(&mut self, value: Word, fields: Reg) -> Option<Header> {
        self.heap.header(value).is(Kind::Con).then(|| self.unpack(value, fields))
    }
}
