//! Evaluating a term throughout, from left to right.

use crate::machine::code::{Pc, Routine};
use crate::machine::constraints::Constraints;
use crate::machine::constraints::numbers::refreshed;
use crate::machine::control::Control;
use crate::machine::memory::{List, View, Word, layout};
use crate::machine::store::Store;
use crate::set_program::Primitive;

/// How many symbols are looked through for further variables that a ground normal form needs.
const MOST_SYMBOLS: usize = 1 << 14;

layout! {
    /// The state of [`Routine::Normalise`].
    pub(in crate::machine) struct Normalising {
        root: Word,
        part: Word,
        pending: List<Word>,
        extent: Extent,
    }
}

layout! {
    enum Extent {
        Plain,
        /// It waits for each free variable.
        Ground,
        /// It also evaluates the arguments of partial applications.
        ThroughFunctions,
    }
}

/// [`Extent::Plain`] as a word.
#[cfg(feature = "native")]
pub(in crate::machine) const PLAIN: Word = Word::number(Extent::Plain as u64);

/// Returns a term once it is a normal form. With `is_ground`, waits for its free variables.
pub(in crate::machine) fn start(control: &mut Control, term: Word, is_ground: bool) -> Pc {
    begin(control, term, if is_ground { Extent::Ground } else { Extent::Plain })
}

/// The same, with the arguments of its partial applications, as a table needs it.
pub(in crate::machine) fn start_through_functions(control: &mut Control, term: Word) -> Pc {
    begin(control, term, Extent::ThroughFunctions)
}

fn begin(control: &mut Control, term: Word, extent: Extent) -> Pc {
    let state = Normalising { root: term, part: term, pending: List::EMPTY, extent };
    normalise(control, state)
}

/// [`Routine::Normalise`].
pub(in crate::machine) fn normalise(control: &mut Control, mut state: Normalising) -> Pc {
    loop {
        match control.heap.view(state.part) {
            View::Pending(_) | View::Failure(_) => {
                return control.demand_for(state.part, Routine::Normalise, state);
            }
            View::Variable(_) if state.extent == Extent::Ground => {
                return control.jump(Routine::AwaitGround, state);
            }
            View::Value(value)
                if control.heap.has_open_fields(value)
                    || state.extent == Extent::ThroughFunctions
                        && control.heap.is_function(value) =>
            {
                state.part = Word::TRUE;
                for index in (0..control.heap.header(value).size()).rev() {
                    let field = control.heap.field(value, index);
                    if !control.heap.is_ground(field) {
                        if !state.part.is_atom() {
                            state.pending.push(&mut control.heap, state.part);
                        }
                        state.part = field;
                    }
                }
                if state.part.is_atom() {
                    control.heap.mark_ground(value);
                }
                if control.clock.spend(1) {
                    return control.tick_in(Routine::Normalise, state);
                }
            }
            _ => match state.pending.pop(&control.heap) {
                Some(part) => state.part = part,
                None => return control.force(state.root),
            },
        }
    }
}

/// [`Routine::AwaitGround`]. Where numbers are solved it waits for all variables that are in sight,
/// so that the one with the fewest values is tried first.
pub(in crate::machine) fn await_ground(
    control: &mut Control,
    store: &Store,
    constraints: &Constraints,
    state: Normalising,
) -> Pc {
    if !refreshed(control, state.part).is_cell() {
        return control.jump(Routine::Normalise, state);
    }
    let (heap, most) = (&control.heap, if constraints.solves() { MOST_SYMBOLS } else { 1 });
    let (mut rest, mut later, mut variables) = (vec![state.part], state.pending, Vec::new());
    for _ in 0..most {
        let Some(word) = rest.pop().or_else(|| later.pop(heap)) else { break };
        match heap.view(word) {
            View::Variable(variable) => variables.push(variable),
            View::Value(value) if heap.has_open_fields(value) => {
                rest.extend(heap.fields(value).rev())
            }
            _ => {}
        }
    }
    control.clock.spend(variables.len());
    constraints.wait(control, store, &variables, (Primitive::GroundForm, Routine::Normalise, state))
}
