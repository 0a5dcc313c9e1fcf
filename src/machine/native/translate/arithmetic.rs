//! Arithmetic on small integers, and relations between atoms.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;
use super::writer::{Known, Operand};
use crate::machine::memory::encoding::{head, word};
use crate::machine::memory::{Kind, Reg, Word};
use crate::machine::native::liveness::Live;
use crate::machine::plan::Relation;
use crate::set_program::Primitive;
use crate::value::data::{ConId, TypeId};

impl Translator<'_> {
    /// Puts the result of arithmetic into a register, or else the thunk that `delay` makes.
    pub(super) fn speculate(
        &mut self,
        (op, to): (Primitive, Reg),
        [left, right]: [Reg; 2],
        delay: impl FnOnce(&mut Self) -> Value,
    ) {
        let mut delayed = Vec::new();
        let pending = self.peek_for(left, wanted_of_left(op));
        if let Some((pending, _)) = pending {
            let present = self.out.resume(pending);
            self.leave_at_alias(left);
            if let Some((pending, _)) = self.peek(right) {
                delayed.push(self.out.resume(pending));
                self.leave_at_alias(right);
            }
            delayed.push(self.out.resume(present));
        }
        if let Some((pending, _)) = self.peek_for(right, Known::Integer) {
            let present = self.out.resume(pending);
            self.leave_at_alias(right);
            delayed.push(self.out.resume(present));
        }
        let result = self.calculate(op, left, right);
        self.out.path.set(to, result, Known::Integer);
        if !delayed.is_empty() {
            let calculated = self.out.path.clone();
            self.out.join(delayed, Live::ALL);
            let thunk = delay(self);
            self.out.path.set(to, thunk, Known::Nothing);
            let delayed = self.out.path.clone();
            self.out.join(vec![calculated, delayed], Live::ALL);
        }
    }

    /// An alias looks like a cell without a value, and only the interpreter follows it.
    fn leave_at_alias(&mut self, register: Reg) {
        let cell = self.value(register);
        let address = self.address(cell);
        let header = self.out.load(address, 0);
        let kind = self.out.and(header, head::KIND);
        let is_alias = self.out.equal(kind, head::kind(Kind::Alias));
        self.leave_if(is_alias);
    }

    /// The word for a number that is known to fit.
    pub(super) fn tagged(&mut self, number: Value) -> Value {
        let doubled = self.out.add(number, number);
        self.out.add(doubled, word::INTEGER)
    }

    /// Twice the integer in a register.
    fn doubled(&mut self, register: Reg) -> Value {
        match self.constant(register) {
            Some(constant) => self.out.value(constant.bits() - word::INTEGER),
            None => self.out.subtract(self.word(register), word::INTEGER),
        }
    }

    fn untagged(&mut self, register: Reg) -> Value {
        match self.constant(register) {
            Some(constant) => self.out.value(constant.as_integer() as u64),
            None => self.out.shift_signed(self.word(register), 1),
        }
    }

    /// Arithmetic on operands that are as [`wanted_of_left`] says, and an integer. It leaves if the
    /// result is large, or a divisor is not positive.
    pub(super) fn calculate(&mut self, op: Primitive, left: Reg, right: Reg) -> Value {
        let (result, overflows) = match op {
            Primitive::Add | Primitive::Subtract => {
                let (left, right) = (self.value(left), self.doubled(right));
                let ins = self.out.ins();
                if op == Primitive::Add {
                    ins.sadd_overflow(left, right)
                } else {
                    ins.ssub_overflow(left, right)
                }
            }
            Primitive::Multiply => {
                let (left, right) = (self.untagged(left), self.doubled(right));
                let (product, overflows) = self.out.ins().smul_overflow(left, right);
                (self.out.or(product, word::INTEGER), overflows)
            }
            Primitive::ToEnum => {
                let int = Word::constant(ConId(TypeId::INT.0));
                (self.value(right), self.out.differ(self.word(left), int.bits()))
            }
            _ => return self.divide(op, left, right),
        };
        self.leave_if(overflows);
        result
    }

    fn divide(&mut self, op: Primitive, left: Reg, right: Reg) -> Value {
        let (dividend, divisor) = (self.untagged(left), self.untagged(right));
        let power =
            self.constant(right).map(Word::as_integer).filter(|it| *it > 0 && it & (it - 1) == 0);
        if self.constant(right).is_none_or(|constant| constant.as_integer() <= 0) {
            let is_not_positive = self.out.compare(IntCC::SignedLessThanOrEqual, divisor, 0);
            self.leave_if(is_not_positive);
        }
        let result = match (op, power) {
            (Primitive::Div, Some(power)) => {
                self.out.shift_signed(dividend, u64::from(power.ilog2()))
            }
            (Primitive::Mod, Some(power)) => self.out.and(dividend, power as u64 - 1),
            (Primitive::Quot, _) => self.out.ins().sdiv(dividend, divisor),
            (Primitive::Rem, _) => self.out.ins().srem(dividend, divisor),
            _ => {
                // Rounding down is dividing the complement of a negative number, and complementing.
                let sign = self.out.shift_signed(dividend, u64::from(u64::BITS - 1));
                let magnitude = self.out.xor(dividend, sign);
                if op == Primitive::Div {
                    let quotient = self.out.ins().udiv(magnitude, divisor);
                    self.out.xor(quotient, sign)
                } else {
                    let remainder = self.out.ins().urem(magnitude, divisor);
                    let (remainder, back) =
                        (self.out.xor(remainder, sign), self.out.and(divisor, sign));
                    self.out.add(remainder, back)
                }
            }
        };
        self.tagged(result)
    }

    /// Whether a relation between two atoms holds, or with `holds` false whether it does not.
    pub(super) fn relate(
        &mut self,
        relation: Relation,
        [left, right]: [Operand; 2],
        holds: bool,
    ) -> Value {
        let code = match relation {
            Relation::Less => IntCC::SignedLessThan,
            Relation::LessOrEqual => IntCC::SignedLessThanOrEqual,
            Relation::Greater => IntCC::SignedGreaterThan,
            Relation::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
            _ => IntCC::Equal,
        };
        let code = if holds { code } else { code.complement() };
        self.out.compare(code, left, right)
    }
}

/// What the left operand of arithmetic must be. That of `toEnum` is a type.
pub(super) fn wanted_of_left(op: Primitive) -> Known {
    if op == Primitive::ToEnum { Known::Atom } else { Known::Integer }
}
