//! The words in registers: what is known of them, and looking into cells.

use cranelift_codegen::ir::Value;

use super::Translator;
use super::writer::{Known, Operand, Path};
use crate::machine::memory::encoding::{offset, word};
use crate::machine::memory::{Reg, Registers, Word};
use crate::machine::native::liveness::Live;

impl Translator<'_> {
    pub(super) fn constant(&self, register: Reg) -> Option<Word> {
        Some(self.code.constants[usize::from(register.checked_sub(Registers::FIRST_CONSTANT)?)])
    }

    pub(super) fn word(&self, register: Reg) -> Operand {
        match self.constant(register) {
            Some(constant) => constant.bits().into(),
            None => self.out.path.get(register).expect("a live register has a value").value.into(),
        }
    }

    pub(super) fn value(&mut self, register: Reg) -> Value {
        self.out.value(self.word(register))
    }

    pub(super) fn known(&self, register: Reg) -> Known {
        match self.constant(register) {
            Some(constant) if constant.is_integer() => Known::Integer,
            Some(constant) if constant.is_atom() => Known::Atom,
            Some(_) => Known::Value,
            None => self.out.path.get(register).map_or(Known::Nothing, |held| held.known),
        }
    }

    pub(super) fn learn(&mut self, register: Reg, known: Known) {
        if let Some(held) = self.out.path.get(register) {
            self.out.path.set(register, held.value, held.known.max(known));
        }
    }

    /// Whether a word is a cell, a stamp or F.
    pub(super) fn is_no_value(&mut self, word: Value) -> Value {
        let rest = self.out.subtract(word, word::CELL);
        self.out.has_none(rest, word::VALUE_MASK)
    }

    /// Follows a cell until one has no value yet, and goes on with that one and its stamp. Also
    /// gives the path on which there is a value, and that value. It leaves at F.
    pub(super) fn follow(&mut self, cell: Value) -> ([Value; 2], (Path, Value)) {
        let (head, cell) = self.out.begin_loop(cell);
        let address = self.address(cell);
        let state = self.out.load(address, offset::STATE);
        let rest = self.out.subtract(state, word::CELL);
        let is_value = self.out.has_any(rest, word::VALUE_MASK);
        let evaluated = self.out.fork(is_value);
        let is_cell = self.out.has_none(state, word::NOT_CELL);
        self.out.repeat_if(is_cell, head, state);
        let has_failed = self.out.has_any(state, word::FAILED);
        self.leave_if(has_failed);
        ([cell, state], (evaluated, state))
    }

    /// Goes on where a register has a value, which it then holds. Gives the path on which it holds
    /// a cell without one, if there can be any, and the stamp of that.
    pub(super) fn peek(&mut self, register: Reg) -> Option<(Path, Value)> {
        if self.known(register) >= Known::Value {
            return None;
        }
        let word = self.value(register);
        let is_cell = self.is_no_value(word);
        let cell = self.out.fork(is_cell);
        self.learn(register, Known::Value);
        let plain = self.out.resume(cell);
        let ([cell, stamp], (mut evaluated, value)) = self.follow(word);
        self.out.path.set(register, cell, Known::Nothing);
        let pending = self.out.path.clone();
        evaluated.set(register, value, Known::Value);
        self.out.join(vec![plain, evaluated], Live::ALL);
        Some((pending, stamp))
    }

    /// The same where the value must be an atom or an integer, and leaves for any other.
    pub(super) fn peek_for(&mut self, register: Reg, wanted: Known) -> Option<(Path, Value)> {
        if wanted == Known::Value || self.known(register) >= wanted {
            return self.peek(register);
        }
        let bits = if wanted == Known::Integer { word::INTEGER } else { word::NOT_POINTER };
        let word = self.value(register);
        let is_other = self.out.has_none(word, bits);
        if self.known(register) >= Known::Value {
            self.leave_if(is_other);
            self.learn(register, wanted);
            return None;
        }
        let other = self.out.fork(is_other);
        self.learn(register, wanted);
        let plain = self.out.resume(other);
        let rest = self.out.subtract(word, word::CELL);
        let is_value = self.out.has_any(rest, word::VALUE_MASK);
        self.leave_if(is_value);
        let ([cell, stamp], (evaluated, value)) = self.follow(word);
        self.out.path.set(register, cell, Known::Nothing);
        let pending = self.out.resume(evaluated);
        let is_other = self.out.has_none(value, bits);
        self.leave_if(is_other);
        self.out.path.set(register, value, wanted);
        let evaluated = self.out.path.clone();
        self.out.join(vec![plain, evaluated], Live::ALL);
        Some((pending, stamp))
    }

    /// Goes on with a register as [`Self::peek_for`] wants it, and leaves if it has no value yet.
    pub(super) fn need(&mut self, register: Reg, wanted: Known) {
        if let Some((pending, _)) = self.peek_for(register, wanted) {
            self.aside(pending, Self::give_up);
        }
    }

    /// Goes on with two operands as they are wanted. A thunk among them is evaluated for its point.
    pub(super) fn operands(&mut self, operands: [(Reg, Known); 2], first_point: u32) {
        for (point, (register, wanted)) in (first_point..).zip(operands) {
            if let Some((pending, stamp)) = self.peek_for(register, wanted) {
                self.aside(pending, |this| this.demand(register, stamp, point));
            }
        }
    }
}
