//! The two walks over terms that native code calls. They only read the heap.

use cranelift_codegen::ir::Value;

use super::Translator;
use super::writer::{Known, Operand};
use crate::machine::control::offsets;
use crate::machine::memory::encoding::word;
use crate::machine::memory::{Heap, Reg, Word};
use crate::machine::native::liveness::Live;

/// What [`order`] gives if it cannot tell.
const UNDECIDED: i64 = 2;

extern "C" fn order(heap: &Heap, one: Word, other: Word) -> i64 {
    heap.order_at_a_glance(one, other).map_or(UNDECIDED, |order| order as i64)
}

extern "C" fn makes_no_choice(heap: &Heap, word: Word) -> u64 {
    heap.makes_no_choice(word).into()
}

impl Translator<'_> {
    fn call_helper(&mut self, helper: *const (), words: &[Value]) -> Value {
        let heap = self.out.add(self.control, offsets::HEAP as u64);
        self.out.call(helper.expose_provenance(), &[&[heap], words].concat())
    }

    /// Two numbers that are ordered as the values in two registers are. It leaves if a glance at
    /// them does not tell.
    pub(super) fn ranks(&mut self, operands: [Reg; 2]) -> [Operand; 2] {
        let mut objects = Vec::new();
        for operand in operands {
            if self.known(operand) < Known::Atom {
                let value = self.value(operand);
                let is_object = self.out.has_none(value, word::NOT_POINTER);
                objects.push(self.out.fork(is_object));
            }
        }
        if objects.is_empty() {
            return operands.map(|operand| self.word(operand));
        }
        let words = operands.map(|operand| self.value(operand));
        let atoms = self.out.path.clone();
        self.out.join(objects, Live::ALL);
        self.out.make_rare(&self.out.path.clone());
        let terms = operands.map(|operand| self.value(operand));
        let order = self.call_helper(order as *const (), &terms);
        let is_undecided = self.out.equal(order, UNDECIDED as u64);
        self.leave_if(is_undecided);
        let zero = self.out.value(0);
        let objects = self.out.path.clone();
        self.out.join_with([(atoms, words), (objects, [order, zero])]).map(Operand::from)
    }

    /// Whether the evaluation of a deterministic thunk may still make a choice, by its arguments.
    pub(super) fn may_choose(&mut self, cell: Value) -> Value {
        let makes_none = self.call_helper(makes_no_choice as *const (), &[cell]);
        self.out.equal(makes_none, 0)
    }
}
