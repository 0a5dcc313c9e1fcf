//! `==` and `=:=`: the rule Eq.
//!
//! The sides are compared from left to right. A part that is F is remembered and passed over, since
//! a later clash still makes the whole false.

use super::binding::SOUGHT_REPETITIONS;
use super::{Disequalities, Store, later_first, narrowing};
use crate::machine::code::{Pc, Routine};
use crate::machine::control::Control;
use crate::machine::memory::{Heap, Layout, List, Variable, View, Word, layout};

/// A term with fewer evaluated symbols than this is simply scanned again after each narrowing.
const CHEAP_SCAN: u64 = 32;
/// A scan gives up after more symbols than this and than the heap has words: the term is cyclic, or
/// much shared.
const LONG_SCAN: usize = 1 << 20;

/// Two terms that are still to be compared.
pub(in crate::machine) type Pair = (Word, Word);

/// What becomes of the outcome.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum Mode {
    Equal,
    /// False is F.
    Unify,
    /// True is void. The sides are normal forms from the store, and nothing may pause meanwhile.
    Refute,
}

layout! {
    /// A comparison, apart from the pair at hand.
    pub(in crate::machine) struct Comparison {
        pending: List<Pair>,
        /// The leftmost F so far.
        failure: Option<Word>,
        manner: Manner,
    }
}

/// The two share a word, since a comparison is saved at every part that it evaluates.
#[derive(Clone, Copy)]
struct Manner {
    mode: Mode,
    /// How many more variables to narrow without scanning the other side again.
    unscanned: u64,
}

impl Layout for Manner {
    const WORDS: usize = 1;

    #[inline(always)]
    fn store(self, slots: &mut [u64]) {
        (self.unscanned << 2 | self.mode as u64).store(slots);
    }

    #[inline(always)]
    fn load(slots: &[u64]) -> Self {
        let number = u64::load(slots);
        let modes = [Mode::Equal, Mode::Unify, Mode::Refute, Mode::Refute];
        Self { mode: modes[number as usize & 3], unscanned: number >> 2 }
    }
}

layout! {
    /// The state of [`Routine::Equate`]: a variable with integer constraints, and a normal form.
    pub(in crate::machine) struct Equation {
        pub left: Word,
        pub right: Word,
        pub urgency: Urgency,
    }
}

layout! {
    pub(in crate::machine) enum Urgency {
        /// It may give way to an `&`.
        Patient,
        /// Nothing may pause meanwhile.
        Now,
        /// Nothing would see it be false.
        Imposed,
    }
}

/// What a term is to the variable that it is set against.
enum Scan {
    Normal,
    Occurs,
    /// After so many symbols comes a part that the variable cannot be bound to.
    Unfinished(u64),
}

#[inline]
pub(in crate::machine) fn start(
    control: &mut Control,
    store: &mut Store,
    left: Word,
    right: Word,
    mode: Mode,
) -> Pc {
    let manner = Manner { mode, unscanned: 0 };
    let state = Comparison { pending: List::EMPTY, failure: None, manner };
    if left != right
        && let (Some(one), Some(other)) = (control.heap.unbound(left), control.heap.unbound(right))
    {
        let (later, earlier) = later_first(&control.heap, one, other);
        return decide(control, store, later, earlier.word(), state);
    }
    control.jump(Routine::Equal, ((left, right), state))
}

/// [`Routine::Equal`].
pub(in crate::machine) fn equal(
    control: &mut Control,
    store: &mut Store,
    (mut pair, mut state): (Pair, Comparison),
) -> Pc {
    let mode = state.manner.mode;
    loop {
        match (control.heap.view(pair.0), control.heap.view(pair.1)) {
            (View::Value(one), View::Value(other)) => {
                if control.heap.is_function(one) {
                    return compared_functions(control);
                }
                if !(one == other && one.is_atom()) {
                    if !control.heap.same_symbol(one, other) {
                        return clash(control, mode);
                    }
                    let Control { heap, clock, .. } = control;
                    let (one, other) = clock.lend(|fuel| heap.skip_alike(one, other, fuel));
                    pair = descend(heap, one, other, &mut state.pending);
                    if clock.spend(1) && mode != Mode::Refute {
                        return control.tick_in(Routine::Equal, (pair, state));
                    }
                    continue;
                }
            }
            (View::Failure(failure), _)
            | (View::Value(_) | View::Variable(_), View::Failure(failure)) => {
                if state.failure.is_none() {
                    if mode == Mode::Unify && !may_be_hidden(control, failure) {
                        return control.fail(failure);
                    }
                    state.failure = Some(failure);
                }
            }
            (View::Pending(thunk), _) | (_, View::Pending(thunk)) => {
                state.manner.unscanned = 0;
                let matters =
                    !state.is_last() && (mode != Mode::Unify || control.levels.sees_depth());
                return if matters {
                    control.demand_for(thunk.word(), Routine::EqualCatching, (pair, state))
                } else {
                    control.demand_for(thunk.word(), Routine::Equal, (pair, state))
                };
            }
            (View::Variable(one), View::Variable(other)) if one == other => {}
            (View::Variable(one), View::Variable(other)) => {
                let (later, earlier) = later_first(&control.heap, one, other);
                return decide(control, store, later, earlier.word(), state);
            }
            (View::Variable(variable), View::Value(term))
            | (View::Value(term), View::Variable(variable)) => {
                return set_against(control, store, (variable, term), (pair, state));
            }
        }
        let Some(next) = state.pending.pop(&control.heap) else { return conclude(control, state) };
        pair = next;
    }
}

/// [`Routine::EqualDecided`].
pub(in crate::machine) fn decided(
    control: &mut Control,
    (mut state, is_equal): (Comparison, bool),
) -> Pc {
    if !is_equal {
        return clash(control, state.manner.mode);
    }
    match state.pending.pop(&control.heap) {
        Some(pair) => control.jump(Routine::Equal, (pair, state)),
        None => conclude(control, state),
    }
}

impl Comparison {
    /// Whether the pair at hand decides it alone.
    #[inline]
    fn is_last(&self) -> bool {
        self.pending.is_empty() && self.failure.is_none()
    }
}

/// Whether a later clash would turn this F into one that some test tells from it.
fn may_be_hidden(control: &Control, failure: Word) -> bool {
    failure.depth() != control.depth() && control.levels.sees_depth()
}

fn clash(control: &mut Control, mode: Mode) -> Pc {
    if mode == Mode::Unify { control.fail_here() } else { control.give(Word::FALSE) }
}

fn conclude(control: &mut Control, state: Comparison) -> Pc {
    control.deliver(state.failure.unwrap_or(Word::TRUE))
}

fn set_against(
    control: &mut Control,
    store: &mut Store,
    (variable, term): (Variable, Word),
    (pair, mut state): (Pair, Comparison),
) -> Pc {
    let heap = &control.heap;
    if heap.is_function(term) {
        return compared_functions(control);
    }
    let Some(constructor) = heap.constructor(term).filter(|_| heap.has_open_fields(term)) else {
        return decide(control, store, variable, term, state);
    };
    let Manner { mode, unscanned } = state.manner;
    state.manner.unscanned = match unscanned {
        1.. => unscanned - 1,
        0 => match scan(control, &mut store.scratch, term, variable) {
            Scan::Normal => return decide(control, store, variable, term, state),
            Scan::Occurs => return clash(control, mode),
            Scan::Unfinished(symbols) => symbols.saturating_sub(CHEAP_SCAN),
        },
    };
    control.push_routine(Routine::Equal, (pair, state));
    if mode == Mode::Unify {
        narrowing::narrow_towards(control, store, variable, constructor)
    } else {
        narrowing::narrow(control, store, variable, None)
    }
}

/// Sets a variable against a normal form. A side that could only vanish is not made.
fn decide(
    control: &mut Control,
    store: &mut Store,
    variable: Variable,
    term: Word,
    state: Comparison,
) -> Pc {
    if variable.has_attribute(&control.heap) {
        return equate(control, variable, term, state);
    }
    let (mode, is_own) = (state.manner.mode, variable.owner(&control.heap) == control.depth());
    let binds = is_own && mode == Mode::Unify && !control.failure_is_observed();
    if !state.is_last() || mode == Mode::Unify && !binds {
        control.push_routine(Routine::EqualDecided, state);
    }
    if binds {
        store.bind(control, variable, term, Word::TRUE)
    } else if is_own && state.is_last() && mode == Mode::Refute {
        // The disequality only moves to another variable, so a repetition adds none.
        let heap = &control.heap;
        if Disequalities::of(heap, variable).contains(heap, term, SOUGHT_REPETITIONS) {
            return control.give(Word::FALSE);
        }
        store.differ(control, (variable, term))
    } else {
        store.split(control, variable, term)
    }
}

#[inline(never)]
fn equate(control: &mut Control, variable: Variable, term: Word, state: Comparison) -> Pc {
    let urgency = match state.manner.mode {
        Mode::Refute => Urgency::Now,
        Mode::Unify if !control.failure_is_observed() => Urgency::Imposed,
        _ => Urgency::Patient,
    };
    control.push_routine(Routine::EqualDecided, state);
    control.jump(Routine::Equate, Equation { left: variable.word(), right: term, urgency })
}

fn scan(control: &mut Control, rest: &mut Vec<Word>, term: Word, variable: Variable) -> Scan {
    let heap = &control.heap;
    let (depth, most) = (variable.owner(heap), heap.top().max(LONG_SCAN) as u64);
    rest.clear();
    rest.push(term);
    let mut symbols = 0;
    let found = loop {
        let Some(word) = rest.pop() else { break Scan::Normal };
        symbols += 1;
        match heap.view(word) {
            View::Variable(other) if other == variable => break Scan::Occurs,
            View::Variable(other) if other.owner(heap) <= depth => {}
            View::Value(value) if !heap.is_function(value) && symbols < most => {
                if heap.has_open_fields(value) {
                    rest.extend(heap.fields(value).rev());
                }
            }
            _ => break Scan::Unfinished(symbols),
        }
    };
    control.clock.spend(symbols as usize / 4);
    found
}

/// The first fields of two objects with the same symbol. The others join `pending`.
#[inline]
pub(in crate::machine) fn descend(
    heap: &mut Heap,
    one: Word,
    other: Word,
    pending: &mut List<Pair>,
) -> Pair {
    for index in (1..heap.header(one).size()).rev() {
        let (left, right) = (heap.field(one, index), heap.field(other, index));
        if !(left == right && left.is_atom()) {
            pending.push(heap, (left, right));
        }
    }
    (heap.field(one, 0), heap.field(other, 0))
}

pub(in crate::machine) fn compared_functions(control: &mut Control) -> Pc {
    control.error("a function cannot be compared")
}
