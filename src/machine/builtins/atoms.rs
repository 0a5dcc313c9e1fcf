//! Primitives on operands that are single words. They need no heap, and cannot go wrong.

use crate::machine::memory::Word;
use crate::machine::plan::Relation;
use crate::set_program::Primitive;
use crate::value::data::{ConId, TypeId};

/// The result of arithmetic on two small integers, if it is a third.
#[inline(always)]
pub(in crate::machine) fn calculate_small(op: Primitive, left: Word, right: Word) -> Option<Word> {
    if !(left.is_integer() && right.is_integer()) {
        let is_identity = op == Primitive::ToEnum && left == Word::constant(ConId(TypeId::INT.0));
        return Some(right).filter(|right| is_identity && right.is_integer());
    }
    let (left, right) = (left.as_integer(), right.as_integer());
    Word::integer(match op {
        Primitive::Add => left + right,
        Primitive::Subtract => left - right,
        Primitive::Multiply => left.checked_mul(right)?,
        Primitive::Quot => left.checked_div(right)?,
        Primitive::Rem => left.checked_rem(right)?,
        Primitive::Div if right > 0 => left.div_euclid(right),
        Primitive::Mod if right > 0 => left.rem_euclid(right),
        _ => return None,
    })
}

/// The result of another primitive, if the words alone tell.
#[inline(always)]
pub(in crate::machine) fn on_atoms(op: Primitive, left: Word, right: Word) -> Option<Word> {
    match op {
        Primitive::Compare if left.is_atom() && right.is_atom() => {
            Some(Word::constant(op.verdict(left.cmp_atoms(right))))
        }
        Primitive::FromEnum if left.is_integer() => Some(left),
        Primitive::FromEnum => left.as_character().map(|it| Word::number(u64::from(it))),
        _ => None,
    }
}

/// Whether a relation holds, if the words alone tell.
#[inline(always)]
pub(in crate::machine) fn relate_atoms(
    relation: Relation,
    left: Word,
    right: Word,
) -> Option<bool> {
    let are_atoms = left.is_integer() & right.is_integer() || left.is_atom() && right.is_atom();
    let order = left.cmp_atoms(right);
    are_atoms.then(|| relation.admits(order))
}
