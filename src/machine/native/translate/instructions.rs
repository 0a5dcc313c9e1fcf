//! Each instruction in native code. It does what its [closure](crate::machine::dispatch) does.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::arithmetic::wanted_of_left;
use super::writer::Known;
use super::{Translator, Way};
use crate::machine::code::{Instr, Pc};
use crate::machine::memory::encoding::{head, offset, word};
use crate::machine::memory::{Header, Kind, Reg, Word};
use crate::machine::native::liveness::Liveness;
use crate::machine::plan::Relation;
use crate::set_program::Primitive;
use crate::value::data::ConId;

/// The most arguments that a closure applies a function to by itself.
const MOST_APPLIED: usize = 3;

impl Translator<'_> {
    pub(super) fn block(&mut self, block: Range<Pc>) {
        self.liveness = Liveness::of(self.code, block.clone()).expect("a unit's blocks have one");
        let start = self.begin_function(block.start);
        self.pending.insert(block.start, vec![start]);
        let mut entries = vec![block.start];
        for pc in block {
            let instruction = &self.code.instructions[pc as usize];
            instruction.points().for_each(|point| self.come_back(instruction, point));
            if entries.contains(&pc) && self.unit.runs(pc) && is_native(instruction) {
                let entered = self.entry(pc);
                self.pending.entry(pc).or_default().push(entered);
            }
            // Where the loop goes on after what native code leaves to it most often.
            match *instruction {
                Instr::Choice { point } => entries.push(self.code.points[point as usize].pc),
                Instr::Begin(_) | Instr::Knot { .. } | Instr::Mark { .. } => entries.push(pc + 1),
                _ => {}
            }
            if let Some(paths) = self.pending.remove(&pc) {
                self.out.join(paths, self.liveness.at(pc));
                self.may_leave(Way::Instruction(pc));
                if is_native(instruction) {
                    self.definition(instruction, pc)
                } else {
                    self.give_up()
                }
            }
        }
    }

    /// Adds the path on which a return or backtracking reaches a point.
    fn come_back(&mut self, instruction: &Instr, number: u32) {
        let point = &self.code.points[number as usize];
        if let Instr::Choice { .. } = instruction {
            let path = self.retried(number);
            self.pending.entry(point.pc).or_default().extend(path);
            self.pending.retain(|_, paths| !paths.is_empty());
        } else if self.labels.returns.contains_key(&self.code.return_to(number)) {
            // Only the frame that an instruction pushes for a thunk has a cell.
            let may_update = !matches!(instruction, Instr::Push { .. });
            let result = self.pop(number, self.liveness.at(point.pc), may_update);
            self.out.path.set(point.result, result, Known::Nothing);
            self.run_on(point.pc);
        }
    }

    /// Ends the path at a later instruction of the block.
    fn run_on(&mut self, pc: Pc) {
        self.pending.entry(pc).or_default().push(self.out.path.clone());
    }

    /// The same for one side of a branch, which is left to the closures if it has never run.
    pub(super) fn go_to(&mut self, pc: Pc) {
        if self.unit.runs(pc) {
            self.run_on(pc);
        } else {
            self.out.make_rare(&self.out.path.clone());
            self.leave(Way::Instruction(pc));
        }
    }

    /// Ends the path by leaving the operation at hand to a closure.
    pub(super) fn give_up(&mut self) {
        let exit = self.exit();
        self.out.lead_to(&exit);
    }

    /// Writes an instruction that puts a word into a register, or else any other.
    fn definition(&mut self, instruction: &Instr, pc: Pc) {
        let (to, word, known) = match *instruction {
            Instr::Load { to, word } => (to, self.out.value(word.bits()), Known::Value),
            Instr::Con { to, header, ref arguments } => {
                (to, self.constructor(header, arguments), Known::Value)
            }
            Instr::Type { to, id, ref arguments } => {
                let header = Header::con(ConId(id.0), arguments.len());
                (to, self.constructor(header, arguments), Known::Value)
            }
            Instr::Partial { to, header, ref arguments } => {
                (to, self.build(header.bits().into(), &[], arguments, 0), Known::Value)
            }
            Instr::Thunk { to, header, ref arguments } => {
                (to, self.thunk(header, arguments), Known::Nothing)
            }
            Instr::Free { to, of_type } => (to, self.variable(of_type), Known::Nothing),
            Instr::Calculate { op, to, left, right, point } => {
                self.operands([(left, wanted_of_left(op)), (right, Known::Integer)], point);
                (to, self.calculate(op, left, right), Known::Integer)
            }
            _ => return self.effect(instruction, pc),
        };
        self.out.path.set(to, word, known);
        self.run_on(pc + 1);
    }

    /// Writes an instruction that goes on to the next, or else one that does not.
    fn effect(&mut self, instruction: &Instr, pc: Pc) {
        match *instruction {
            Instr::Speculate { op, to, left, right, header, ref arguments } => {
                self.speculate((op, to), [left, right], |this| this.thunk(header, arguments));
            }
            Instr::Eval { subject, point } => {
                if let Some((pending, stamp)) = self.peek(subject) {
                    self.aside(pending, |this| this.demand(subject, stamp, point));
                }
            }
            Instr::Push { point } => {
                let point = &self.code.points[point as usize];
                self.push(point.frame, 0.into(), &point.saved);
            }
            Instr::Foresee { subject, point } => self.foresee(subject, point),
            Instr::Probe { ref sides, failed } => self.probe(sides, failed),
            Instr::Choice { point } => self.choose(point),
            _ => return self.transfer(instruction, pc),
        }
        self.run_on(pc + 1);
    }

    /// Writes an instruction that jumps.
    fn transfer(&mut self, instruction: &Instr, pc: Pc) {
        match *instruction {
            Instr::If { relation: Relation::MatchLinear, left, right, .. } => {
                self.fill(left, right);
                self.run_on(pc + 2);
            }
            Instr::If { relation: Relation::Define, left, right, point, .. } => {
                self.define([left, right], point + 2)
            }
            Instr::If { relation, left, right, otherwise, point } => {
                let on_numbers = self.known(left).max(self.known(right)) == Known::Integer;
                let wanted = if on_numbers { Known::Atom } else { Known::Value };
                self.operands([(left, wanted), (right, wanted)], point);
                let ranks = self.ranks([left, right]);
                let fails = self.relate(relation, ranks, false);
                self.either(fails, otherwise, pc + 2);
            }
            Instr::Branch { truth, otherwise } => {
                let is_false = self.out.differ(self.word(truth), Word::TRUE.bits());
                self.either(is_false, otherwise, pc + 1);
            }
            Instr::Switch { subject, fields, point, table, .. }
            | Instr::Lookup { subject, fields, point, table } => {
                self.switch((subject, fields), point, &self.code.tables[table as usize]);
            }
            Instr::Call { entry, ref arguments } => self.call(entry, arguments),
            Instr::Apply { function, ref arguments } => self.apply(function, arguments),
            Instr::Primitive { op, left, right } => self.primitive(op, left, right),
            Instr::Return { value } => self.force(value),
            Instr::ReturnCon { header, ref arguments } => {
                let value = self.constructor(header, arguments);
                self.give(value);
            }
            Instr::Fail => self.out.jump(self.labels.fail, &[]),
            _ => self.give_up(),
        }
    }

    fn either(&mut self, condition: Value, then: Pc, otherwise: Pc) {
        let taken = self.out.fork(condition);
        self.go_to(otherwise);
        self.out.resume(taken);
        self.go_to(then);
    }

    /// Matches a pattern that is a plain variable of the running test against a value.
    fn fill(&mut self, pattern: Reg, argument: Reg) {
        let (variable, value) = (self.value(pattern), self.value(argument));
        let rest = self.out.subtract(variable, word::CELL);
        let is_no_cell = self.out.has_any(rest, word::VALUE_MASK);
        self.leave_if(is_no_cell);
        let is_cell = self.is_no_value(value);
        self.leave_if(is_cell);
        let address = self.address(variable);
        let header = self.out.load(address, 0);
        let flags = self.out.and(header, head::KIND | head::NOT_PLAIN);
        let is_other = self.out.differ(flags, head::kind(Kind::Variable));
        self.leave_if(is_other);
        // Only a stamp has the tag of one, and then it must have the same depth.
        let state = self.out.load(address, offset::STATE);
        let difference = self.out.xor(state, self.out.path.core.stamp);
        let is_not_its_own =
            self.out.has_any(difference, word::DEPTH | ((1 << word::TAG_BITS) - 1));
        self.leave_if(is_not_its_own);
        self.need_room();
        self.update(variable, value.into());
    }

    /// Returns the result of `compare` or `fromEnum`.
    fn primitive(&mut self, op: Primitive, left: Reg, right: Reg) {
        let result = if op == Primitive::Compare {
            self.need(left, Known::Value);
            self.need(right, Known::Value);
            let [left, right] = self.ranks([left, right]);
            let [less, equal, greater] = [ConId::LT, ConId::EQ, ConId::GT]
                .map(|id| self.out.value(Word::constant(id).bits()));
            let is_equal = self.out.equal(left, right);
            let rest = self.out.ins().select(is_equal, equal, greater);
            let is_less = self.out.compare(IntCC::SignedLessThan, left, right);
            self.out.ins().select(is_less, less, rest)
        } else {
            self.need(left, Known::Atom);
            let left = self.value(left);
            let tag = self.out.and(left, (1 << word::TAG_BITS) - 1);
            let is_constant = self.out.equal(tag, word::CONSTANT);
            self.leave_if(is_constant);
            let code = self.out.shift_right(left, u64::from(word::TAG_BITS));
            let (code, is_character) = (self.tagged(code), self.out.equal(tag, word::CHARACTER));
            self.out.ins().select(is_character, code, left)
        };
        self.give(result);
    }
}

/// Whether native code runs the common case of an instruction.
fn is_native(instruction: &Instr) -> bool {
    match *instruction {
        Instr::If { relation, .. } => relation != Relation::Match,
        Instr::Apply { ref arguments, .. } => arguments.len() <= MOST_APPLIED,
        Instr::Primitive { op, .. } => matches!(op, Primitive::Compare | Primitive::FromEnum),
        Instr::Routine(_)
        | Instr::Knot { .. }
        | Instr::Decided { .. }
        | Instr::Begin(_)
        | Instr::Mark { .. }
        | Instr::Table { .. } => false,
        _ => true,
    }
}
