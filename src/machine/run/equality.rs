//! `==` and `=:=`: the rule Eq.
//!
//! The sides are compared from left to right. A part that is F is remembered and passed over, since
//! a later clash still makes the whole false.

use super::State;
use super::cells::View;
use super::store::SOUGHT_REPETITIONS;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Kind, Word};

/// A term with fewer evaluated symbols than this is simply scanned again after each narrowing.
const CHEAP_SCAN: u64 = 32;

/// What becomes of the outcome.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Equal,
    /// False is F.
    Unify,
    /// True is void. The sides are normal forms from the store, and nothing may pause meanwhile.
    Refute,
}

/// A comparison, apart from the pair at hand.
#[derive(Clone, Copy)]
struct Comparison {
    /// Records `[left, right, rest]`.
    pending: Word,
    /// The leftmost F so far, or null.
    failure: Word,
    mode: Mode,
    /// How many more variables to narrow without scanning the other side again.
    unscanned: u64,
}

impl Comparison {
    #[inline]
    fn read(pending: Word, failure: Word, mode: Word) -> Self {
        let modes = [Mode::Equal, Mode::Unify, Mode::Refute, Mode::Refute];
        let number = mode.as_number();
        Self { pending, failure, mode: modes[number as usize & 3], unscanned: number >> 2 }
    }

    #[inline]
    fn words(self) -> [Word; 3] {
        [self.pending, self.failure, Word::number(self.unscanned << 2 | self.mode as u64)]
    }

    #[inline]
    fn with(self, left: Word, right: Word) -> [Word; 5] {
        let [pending, failure, mode] = self.words();
        [left, right, pending, failure, mode]
    }
}

/// What a term is to the variable that it is set against.
enum Scan {
    Normal,
    Occurs,
    /// After so many symbols comes a part that the variable cannot be bound to.
    Unfinished(u64),
}

impl State {
    #[inline]
    pub(super) fn start_equal(&mut self, left: Word, right: Word, mode: Mode) -> Pc {
        let start = Comparison { pending: Word::NULL, failure: Word::NULL, mode, unscanned: 0 };
        if left != right && self.is_unbound(left) && self.is_unbound(right) {
            let (later, earlier) = self.later_first(left, right);
            return self.decide(later, earlier, start);
        }
        self.jump(Routine::Equal, start.with(left, right))
    }

    /// [`Routine::Equal`].
    pub(super) fn equal(&mut self) -> Pc {
        let [mut left, mut right, pending, failure, mode] = self.registers.first();
        let mut state = Comparison::read(pending, failure, mode);
        loop {
            match (self.view(left), self.view(right)) {
                (View::Value(one), View::Value(other)) => {
                    if self.is_function(one) {
                        return self.compared_functions();
                    }
                    if !(one == other && one.is_atom()) {
                        if !self.same_symbol(one, other) {
                            return self.clash(state.mode);
                        }
                        let (one, other) = self.skip_alike(one, other);
                        (left, right) = self.descend(one, other, &mut state.pending);
                        if self.spend(1) && state.mode != Mode::Refute {
                            return self.tick_in(Routine::Equal, state.with(left, right));
                        }
                        continue;
                    }
                }
                (View::Failure(failure), _)
                | (View::Value(_) | View::Variable(_), View::Failure(failure)) => {
                    if state.failure.is_null() {
                        if state.mode == Mode::Unify && !self.may_be_hidden(failure) {
                            return self.fail(failure);
                        }
                        state.failure = failure;
                    }
                }
                (View::Pending(cell), _) | (_, View::Pending(cell)) => {
                    state.unscanned = 0;
                    let matters = !(state.pending.is_null() && state.failure.is_null())
                        && (state.mode != Mode::Unify || self.level().sees_depth);
                    let routine = if matters { Routine::EqualCatching } else { Routine::Equal };
                    return self.demand_for(cell, routine, state.with(left, right));
                }
                (View::Variable(one), View::Variable(other)) if one == other => {}
                (View::Variable(one), View::Variable(other)) => {
                    let (later, earlier) = self.later_first(one, other);
                    return self.decide(later, earlier, state);
                }
                (View::Variable(variable), View::Value(term))
                | (View::Value(term), View::Variable(variable)) => {
                    return self.set_against(variable, term, state, [left, right]);
                }
            }
            if state.pending.is_null() {
                return self.conclude(state);
            }
            [left, right, state.pending] = self.heap.read(state.pending);
        }
    }

    /// [`Routine::EqualDecided`].
    pub(super) fn equal_decided(&mut self) -> Pc {
        let [pending, failure, mode, equal] = self.registers.first();
        let mut state = Comparison::read(pending, failure, mode);
        if equal != Word::TRUE {
            return self.clash(state.mode);
        }
        if pending.is_null() {
            return self.conclude(state);
        }
        let [left, right, rest] = self.heap.read(pending);
        state.pending = rest;
        self.jump(Routine::Equal, state.with(left, right))
    }

    /// Whether a later clash would turn this F into one that some test tells from it.
    fn may_be_hidden(&mut self, failure: Word) -> bool {
        failure.depth() != self.depth() && self.level().sees_depth
    }

    fn clash(&mut self, mode: Mode) -> Pc {
        if mode == Mode::Unify { self.fail_here() } else { self.give(Word::FALSE) }
    }

    fn conclude(&mut self, state: Comparison) -> Pc {
        if state.failure.is_null() { self.give(Word::TRUE) } else { self.fail(state.failure) }
    }

    fn set_against(
        &mut self,
        variable: Word,
        term: Word,
        mut state: Comparison,
        [left, right]: [Word; 2],
    ) -> Pc {
        if self.is_function(term) {
            return self.compared_functions();
        }
        let Some(constructor) = self.heap.constructor(term).filter(|_| self.has_open_fields(term))
        else {
            return self.decide(variable, term, state);
        };
        if state.unscanned > 0 {
            state.unscanned -= 1;
        } else {
            match self.scan(term, variable) {
                Scan::Normal => return self.decide(variable, term, state),
                Scan::Occurs => return self.clash(state.mode),
                Scan::Unfinished(symbols) => state.unscanned = symbols.saturating_sub(CHEAP_SCAN),
            }
        }
        self.push_routine(Routine::Equal, state.with(left, right));
        if state.mode == Mode::Unify {
            self.narrow_towards(variable, constructor)
        } else {
            self.narrow(variable, None)
        }
    }

    /// Sets a variable against a normal form. A side that could only vanish is not made.
    fn decide(&mut self, variable: Word, term: Word, state: Comparison) -> Pc {
        let is_own = self.owner(variable) == self.depth();
        let is_last = state.pending.is_null() && state.failure.is_null();
        let binds = is_own && state.mode == Mode::Unify && !self.failure_is_observed();
        if !is_last || state.mode == Mode::Unify && !binds {
            self.push_routine(Routine::EqualDecided, state.words());
        }
        if binds {
            self.bind(variable, term, Word::TRUE)
        } else if is_own && is_last && state.mode == Mode::Refute {
            // The disequality only moves to another variable, so a repetition adds none.
            if self.is_known_to_differ(variable, term, SOUGHT_REPETITIONS) {
                return self.give(Word::FALSE);
            }
            self.differ(variable, term)
        } else {
            self.split(variable, term)
        }
    }

    fn scan(&mut self, term: Word, variable: Word) -> Scan {
        let depth = self.owner(variable);
        let mut rest = std::mem::take(&mut self.scratch);
        rest.clear();
        rest.push(term);
        let mut symbols = 0;
        let found = loop {
            let Some(word) = rest.pop() else { break Scan::Normal };
            symbols += 1;
            match self.view(word) {
                View::Variable(other) if other == variable => break Scan::Occurs,
                View::Variable(other) if self.owner(other) <= depth => {}
                // More symbols than the heap has words: it is cyclic, or much shared.
                View::Value(value) if !self.is_function(value) && symbols < self.scan_limit() => {
                    if self.has_open_fields(value) {
                        rest.extend(self.heap.fields(value).rev());
                    }
                }
                _ => break Scan::Unfinished(symbols),
            }
        };
        self.scratch = rest;
        self.spend(symbols as usize / 4);
        found
    }

    fn scan_limit(&self) -> u64 {
        self.heap.top().max(1 << 20) as u64
    }

    /// Whether two values are objects with the same constructor, or the same big integer's size.
    #[inline]
    pub(super) fn same_symbol(&self, one: Word, other: Word) -> bool {
        one.is_object() && other.is_object() && {
            let (one, other) = (self.heap.header(one), self.heap.header(other));
            if one.is(Kind::Con) { one.constructor() == other.constructor() } else { one == other }
        }
    }

    /// From two objects with the same symbol, follows their last fields for as long as all else
    /// is the same, as in two lists or numerals, and no tick is due. Gives the last such objects.
    #[inline]
    fn skip_alike(&mut self, one: Word, other: Word) -> (Word, Word) {
        match self.heap.header(one).size() {
            1 => self.skip_links::<1>(one, other),
            2 => self.skip_links::<2>(one, other),
            _ => (one, other),
        }
    }

    #[inline(never)]
    fn skip_links<const N: usize>(&mut self, mut one: Word, mut other: Word) -> (Word, Word) {
        let symbol = self.heap.header(one).symbol();
        let next = |fields: [Word; N]| {
            let mut word = fields[N - 1];
            if word.is_cell() {
                (_, [word]) = self.heap.open(word)?;
            }
            let (header, fields) = word.is_object().then(|| self.heap.open::<N>(word))??;
            (header.symbol() == symbol).then_some((word, fields))
        };
        let (mut left, mut right) = (self.heap.read::<N>(one), self.heap.read::<N>(other));
        let mut fuel = self.clock.fuel;
        while fuel > 1
            && (N == 1 || left[0] == right[0] && left[0].is_atom())
            && let Some(first) = next(left)
            && let Some(second) = next(right)
        {
            ((one, left), (other, right)) = (first, second);
            fuel -= 1;
        }
        self.clock.fuel = fuel;
        (one, other)
    }

    /// The first fields of two objects with the same symbol. The others join `pending`.
    #[inline]
    pub(super) fn descend(&mut self, one: Word, other: Word, pending: &mut Word) -> (Word, Word) {
        for offset in (2..=self.heap.header(one).size()).rev() {
            let (left, right) = (self.heap.get(one, offset), self.heap.get(other, offset));
            if !(left == right && left.is_atom()) {
                *pending = self.heap.record([left, right, *pending]);
            }
        }
        (self.heap.get(one, 1), self.heap.get(other, 1))
    }

    /// Whether a value is a constructor that may have cells below it.
    #[inline]
    pub(super) fn has_open_fields(&self, value: Word) -> bool {
        value.is_object() && {
            let header = self.heap.header(value);
            header.is(Kind::Con) && !header.is_ground()
        }
    }

    #[inline]
    pub(super) fn is_function(&self, value: Word) -> bool {
        value.is_object() && self.heap.header(value).is(Kind::Partial)
    }

    pub(super) fn compared_functions(&mut self) -> Pc {
        self.error("a function cannot be compared")
    }
}
