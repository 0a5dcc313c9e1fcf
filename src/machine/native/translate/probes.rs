//! Looking at the values at hand before a union makes a choice.

use cranelift_codegen::ir::Value;

use super::Translator;
use super::writer::{Known, Path};
use crate::machine::code::{Check, Pc};
use crate::machine::memory::encoding::{head, word};
use crate::machine::memory::{Header, Kind, Reg, WIDTH, Word};
use crate::machine::native::liveness::{Live, of_checks};
use crate::value::data::ConId;

impl Translator<'_> {
    /// Goes on where a probe shows nothing, and to `failed` where it shows all sides to be F.
    pub(super) fn probe(&mut self, sides: &[Box<[Check]>], failed: Pc) {
        let mut unknown = Vec::new();
        if let Some((subject, symbols)) = Check::symbols(sides) {
            unknown.extend(self.peek(subject).map(|pending| pending.0));
            let symbol = self.symbol(subject, symbols[0]);
            for other in &symbols[..sides.len()] {
                let is_it = self.out.equal(symbol, other.bits());
                unknown.push(self.out.fork(is_it));
            }
            let is_observed = self.failure_is_observed();
            unknown.push(self.out.fork(is_observed));
        } else {
            let is_observed = self.failure_is_observed();
            unknown.push(self.out.fork(is_observed));
            for checks in sides {
                let refuted = self.refute(checks, &mut unknown);
                self.out.join(refuted, Live::ALL);
            }
        }
        self.go_to(failed);
        self.out.join(unknown, Live::ALL);
    }

    /// The outermost symbol of the value in a register, as if it had no arguments. `like` is another
    /// symbol of its type. It leaves for a large integer.
    fn symbol(&mut self, subject: Reg, like: Word) -> Value {
        let value = self.value(subject);
        let siblings = like.as_constant().map(|id| self.code.data.siblings(id));
        let objects = siblings.map(|all| all.iter().filter(|id| self.code.data.arity(**id) > 0));
        let objects: Option<Vec<ConId>> = objects.map(|objects| objects.copied().collect());
        if self.known(subject) >= Known::Atom || objects.as_ref().is_some_and(Vec::is_empty) {
            return value;
        }
        let is_object = self.out.has_none(value, word::NOT_POINTER);
        let Some(objects) = objects else {
            self.leave_if(is_object);
            return value;
        };
        let object = self.out.fork(is_object);
        let atom = self.out.resume(object);
        let symbol = if let [only] = objects[..] {
            self.out.value(Word::constant(only).bits())
        } else {
            let address = self.address(value);
            let header = self.out.load(address, 0);
            let constructor = self.out.shift_right(header, u64::from(head::CONSTRUCTOR_SHIFT));
            let shifted = self.out.shift_left(constructor, u64::from(word::TAG_BITS));
            self.out.or(shifted, word::CONSTANT)
        };
        let object = self.out.path.clone();
        self.out.join_with([(atom, [value]), (object, [symbol])])[0]
    }

    /// Gives the paths on which a check fails, with all before it seen to hold. Adds the others to
    /// `unknown`.
    fn refute(&mut self, checks: &[Check], unknown: &mut Vec<Path>) -> Vec<Path> {
        let mut refuted = Vec::new();
        for (place, check) in checks.iter().enumerate() {
            match *check {
                Check::Is { subject, symbol: wanted, fields } => {
                    unknown.extend(self.peek(subject).map(|pending| pending.0));
                    self.leave_if_wide(subject, wanted);
                    let symbol = self.symbol(subject, wanted);
                    let is_other = self.out.differ(symbol, wanted.bits());
                    refuted.push(self.out.fork(is_other));
                    if self.has_fields(wanted) {
                        let value = self.value(subject);
                        let address = self.address(value);
                        self.unpack(
                            address,
                            fields,
                            of_checks(&checks[place + 1..]).unwrap_or_default(),
                        );
                    }
                }
                Check::Holds { relation, left, right, expected } => {
                    // Both operands keep the values that are found, whatever the other is.
                    if let Some((pending, _)) = self.peek_for(left, Known::Atom) {
                        let present = self.out.resume(pending);
                        unknown.extend(self.peek(right).map(|pending| pending.0));
                        unknown.push(self.out.resume(present));
                    }
                    unknown.extend(self.peek_for(right, Known::Atom).map(|pending| pending.0));
                    let is_other =
                        self.relate(relation, [left, right].map(|it| self.word(it)), !expected);
                    refuted.push(self.out.fork(is_other));
                }
                Check::Never => {
                    refuted.push(self.out.path.clone());
                    return refuted;
                }
            }
        }
        unknown.push(self.out.path.clone());
        refuted
    }

    /// Leaves for a constructor with more arguments than a probe unpacks, if its type has any.
    fn leave_if_wide(&mut self, subject: Reg, like: Word) {
        let siblings = like.as_constant().map(|id| self.code.data.siblings(id));
        if siblings.is_some_and(|all| all.iter().any(|id| self.code.data.arity(*id) > WIDTH)) {
            let value = self.value(subject);
            let is_object = self.out.has_none(value, word::NOT_POINTER);
            self.leave_if(is_object);
        }
    }

    /// Evaluates a thunk of the running test for a point, if it is seen to make no choice.
    pub(super) fn foresee(&mut self, subject: Reg, point: u32) {
        let Some((pending, stamp)) = self.peek(subject) else { return };
        let mut going_on = vec![self.out.resume(pending)];
        let cell = self.value(subject);
        let address = self.address(cell);
        let header = self.out.load(address, 0);
        let flags = self.out.and(header, head::KIND | Header::DETERMINISTIC);
        let may_choose = self.out.differ(flags, head::kind(Kind::Thunk) | Header::DETERMINISTIC);
        going_on.push(self.out.fork(may_choose));
        let is_observed = self.failure_is_observed();
        going_on.push(self.out.fork(is_observed));
        let difference = self.out.xor(stamp, self.out.path.core.stamp);
        let is_outer = self.out.has_any(difference, word::DEPTH);
        going_on.push(self.out.fork(is_outer));
        let may_choose = self.may_choose(cell);
        going_on.push(self.out.fork(may_choose));
        self.demand(subject, stamp, point);
        self.out.join(going_on, Live::ALL);
    }
}
