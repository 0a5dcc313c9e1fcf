//! Which routine runs which primitive, and arithmetic on operands of any sort.

use super::atoms::{calculate_small, on_atoms};
use super::{floats, normal_form, order};
use crate::machine::code::{Pc, Routine};
use crate::machine::control::Control;
use crate::machine::memory::{Layout, View, Word, layout};
use crate::machine::plan::Relation;
use crate::machine::store::equality::{self, Mode};
use crate::machine::store::matching::{self, Promise};
use crate::machine::store::{Store, type_id};
use crate::set_program::{Head, Primitive};

layout! {
    /// A primitive with its operands. One that it does not have is ignored.
    pub(in crate::machine) struct Operation {
        pub op: Primitive,
        pub left: Word,
        pub right: Word,
    }
}

/// Runs the routine that decides a relation.
#[inline]
pub(in crate::machine) fn relate(
    control: &mut Control,
    store: &mut Store,
    relation: Relation,
    (left, right): (Word, Word),
) -> Pc {
    match relation {
        // Nothing can see the variable grow piece by piece, so it is bound once, at the end.
        Relation::Define if !control.failure_is_observed() => {
            control.push_routine(Routine::Define, left);
            normal_form::start(control, right, false)
        }
        Relation::Define => equality::start(control, store, left, right, Mode::Unify),
        Relation::Match | Relation::MatchLinear => {
            let is_linear = relation == Relation::MatchLinear;
            matching::start(control, (left, right), Promise { is_linear, is_apart: true })
        }
        _ => match relation.primitive() {
            Some(op) => run(control, store, Operation { op, left, right }),
            None => equality::start(control, store, left, right, Mode::Equal),
        },
    }
}

/// [`Routine::Primitive`].
pub(in crate::machine) fn run(
    control: &mut Control,
    store: &mut Store,
    operation: Operation,
) -> Pc {
    let Operation { op, left, right } = operation;
    match op {
        Primitive::Unify => equality::start(control, store, left, right, Mode::Unify),
        Primitive::Match | Primitive::MatchLinear => {
            let is_linear = op == Primitive::MatchLinear;
            matching::start(control, (left, right), Promise { is_linear, is_apart: false })
        }
        Primitive::And => {
            store.stir();
            control.jump(Routine::And, (left, right))
        }
        Primitive::NormalForm => normal_form::start(control, left, false),
        Primitive::GroundForm => normal_form::start(control, left, true),
        Primitive::Seq => control.demand_for(left, Routine::Force, right),
        Primitive::Void => Routine::Backtrack as Pc,
        Primitive::EnumSize => {
            let size = Head::count(store.types.data(), type_id(&control.heap, left));
            give_head(control, Ok(Head::Int(size)))
        }
        Primitive::Effect => control.jump(Routine::Effect, operation),
        Primitive::Show | Primitive::Error => control.jump(Routine::Spell, operation),
        Primitive::Compare
        | Primitive::Less
        | Primitive::LessOrEqual
        | Primitive::Greater
        | Primitive::GreaterOrEqual => order::start(control, operation),
        _ => {
            match operands(control, operation, [Routine::Primitive, Routine::OnUnknown], operation)
            {
                Ok((left, right)) => on_values(control, store, Operation { op, left, right }),
                Err(pc) => pc,
            }
        }
    }
}

/// Both operands as values, or else what evaluates one and goes on with `routine`, or what deals
/// with a variable.
#[inline]
pub(super) fn operands(
    control: &mut Control,
    Operation { left, right, .. }: Operation,
    [routine, on_unknown]: [Routine; 2],
    state: impl Layout,
) -> Result<(Word, Word), Pc> {
    match (control.heap.view(left), control.heap.view(right)) {
        (View::Value(left), View::Value(right)) => Ok((left, right)),
        (View::Pending(_) | View::Failure(_), _) => Err(control.demand_for(left, routine, state)),
        (_, View::Pending(_) | View::Failure(_)) => Err(control.demand_for(right, routine, state)),
        _ => Err(control.jump(on_unknown, state)),
    }
}

fn on_values(control: &mut Control, store: &Store, Operation { op, left, right }: Operation) -> Pc {
    if op == Primitive::EnsureNotFree {
        return control.give(left);
    }
    if let Some(result) = calculate_small(op, left, right).or(on_atoms(op, left, right)) {
        return control.give(result);
    }
    if op.is_on_floats() {
        return floats::calculate(control, Operation { op, left, right });
    }
    let (heap, data) = (&control.heap, store.types.data());
    let result = match (op, heap.head(left), heap.head(right)) {
        (Primitive::FromEnum, Some(head), _) => Ok(Head::Int(head.number(data))),
        (Primitive::ToEnum, _, Some(Head::Int(number))) => {
            Head::numbered(data, type_id(heap, left), &number)
        }
        (_, Some(Head::Int(left)), Some(Head::Int(right))) => {
            control.clock.spend(left.as_sign_words().1.len() + right.as_sign_words().1.len());
            op.calculate(&left, &right).map(Head::Int)
        }
        _ => Err(format!("`{}` was given a function", op.name())),
    };
    give_head(control, result)
}

fn give_head(control: &mut Control, result: Result<Head, String>) -> Pc {
    let word = match result {
        Ok(head) => control.heap.symbol(&head),
        Err(message) => return control.error(message),
    };
    // A long chain of returns makes no call, so a costly operation brings the tick about.
    let entry = control.jump(Routine::Force, word);
    control.enter(entry, 1)
}
