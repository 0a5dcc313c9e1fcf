//! `compare`, `<` and their kin: the lexicographic order of terms.

use std::cmp::Ordering;

use super::primitives::{Operation, operands};
use crate::integers::{Constraint, Linear};
use crate::machine::code::{Pc, Routine};
use crate::machine::constraints::Constraints;
use crate::machine::constraints::numbers::{is_number, refreshed, term_of};
use crate::machine::constraints::splitting::Question;
use crate::machine::constraints::terms::Numbering;
use crate::machine::control::Control;
use crate::machine::memory::{Heap, List, Variable, Word, layout};
use crate::machine::store::equality::{Pair, compared_functions, descend};
use crate::machine::store::{Store, narrowing, type_id};
use crate::set_program::Primitive;
use crate::value::data::DataTypes;

layout! {
    /// The state of [`Routine::Compare`].
    pub(in crate::machine) struct Ranking {
        at_hand: Operation,
        pending: List<Pair>,
    }
}

pub(super) fn start(control: &mut Control, at_hand: Operation) -> Pc {
    control.jump(Routine::Compare, Ranking { at_hand, pending: List::EMPTY })
}

/// [`Routine::Compare`].
pub(in crate::machine) fn compare(
    control: &mut Control,
    store: &mut Store,
    mut state: Ranking,
) -> Pc {
    let order = loop {
        if control.clock.spend(1) {
            return control.tick_in(Routine::Compare, state);
        }
        let routines = [Routine::Compare, Routine::CompareUnknown];
        let (one, other) = match operands(control, state.at_hand, routines, state) {
            Ok(values) => values,
            Err(pc) => return pc,
        };
        let heap = &mut control.heap;
        let Some(order) = order_of_symbols(heap, store.types.data(), one, other) else {
            return compared_functions(control);
        };
        (state.at_hand.left, state.at_hand.right) = if order != Ordering::Equal {
            break order;
        } else if one.is_object() && heap.constructor(one).is_some() {
            descend(heap, one, other, &mut state.pending)
        } else if let Some(next) = state.pending.pop(heap) {
            next
        } else {
            break order;
        };
    };
    control.give(Word::constant(state.at_hand.op.verdict(order)))
}

/// [`Routine::CompareUnknown`]: both operands are head normal forms, and one was a variable.
pub(in crate::machine) fn compare_unknown(
    control: &mut Control,
    store: &mut Store,
    constraints: &mut Constraints,
    state: Ranking,
) -> Pc {
    let Operation { op, left, right } = state.at_hand;
    let sides = [left, right].map(|side| refreshed(control, side));
    let (heap, again) = (&control.heap, (op, Routine::Compare, state));
    let Some(variable) = sides.into_iter().find_map(|side| heap.unbound(side)) else {
        return control.jump(Routine::Compare, state);
    };
    if constraints.solves() && is_number(heap, variable) {
        return compare_numbers(control, store, constraints, state);
    }
    let unknowns: Vec<Variable> = sides.into_iter().filter_map(|side| heap.unbound(side)).collect();
    if store.types.data()[type_id(heap, variable.of_type(heap))].constructors.is_empty() {
        return constraints.wait(control, store, &unknowns, again);
    }
    constraints.defer(control, store, || unknowns.iter().copied(), again).unwrap_or_else(|| {
        control.push_routine(Routine::Compare, state);
        narrowing::narrow(control, store, variable, None)
    })
}

/// Where the pair at hand has the last word, two branches will do in place of three.
fn compare_numbers(
    control: &mut Control,
    store: &mut Store,
    constraints: &mut Constraints,
    state: Ranking,
) -> Pc {
    let (op, numbering) = (state.at_hand.op, &mut Numbering::default());
    let [left, right] = terms(control, state, numbering);
    let is_last = state.pending.is_empty() && op != Primitive::Compare;
    let constraint = match op {
        Primitive::LessOrEqual if is_last => Constraint::at_most(&left, &right),
        Primitive::Greater if is_last => Constraint::less(&right, &left),
        Primitive::GreaterOrEqual if is_last => Constraint::at_most(&right, &left),
        _ => Constraint::less(&left, &right),
    };
    let (question, again) = (Question { constraint, numbering }, (op, Routine::Compare, state));
    constraints.ask_patiently((control, store), question, again, |control| {
        if !is_last {
            control.push_routine(Routine::CompareLess, state);
        }
    })
}

fn terms(control: &mut Control, state: Ranking, numbering: &mut Numbering) -> [Linear; 2] {
    [state.at_hand.left, state.at_hand.right].map(|side| term_of(control, side, numbering))
}

/// [`Routine::CompareLess`].
pub(in crate::machine) fn after_less(
    control: &mut Control,
    store: &mut Store,
    constraints: &mut Constraints,
    (state, is_less): (Ranking, bool),
) -> Pc {
    if is_less {
        return control.give(Word::constant(state.at_hand.op.verdict(Ordering::Less)));
    }
    let numbering = &mut Numbering::default();
    let [left, right] = terms(control, state, numbering);
    control.push_routine(Routine::CompareEqual, state);
    constraints.ask(
        control,
        store,
        Question { constraint: Constraint::equal(&left, &right), numbering },
    )
}

/// [`Routine::CompareEqual`].
pub(in crate::machine) fn after_equal(
    control: &mut Control,
    (mut state, is_equal): (Ranking, bool),
) -> Pc {
    let Some(next) = state.pending.pop(&control.heap).filter(|_| is_equal) else {
        let order = if is_equal { Ordering::Equal } else { Ordering::Greater };
        return control.give(Word::constant(state.at_hand.op.verdict(order)));
    };
    (state.at_hand.left, state.at_hand.right) = next;
    control.jump(Routine::Compare, state)
}

/// `None` for functions.
fn order_of_symbols(heap: &Heap, data: &DataTypes, one: Word, other: Word) -> Option<Ordering> {
    if one.is_atom() && other.is_atom() {
        return Some(one.cmp_atoms(other));
    }
    if let (Some(one), Some(other)) = (heap.constructor(one), heap.constructor(other)) {
        return Some(one.cmp(&other));
    }
    Some(heap.head(one)?.number(data).cmp(&heap.head(other)?.number(data)))
}
