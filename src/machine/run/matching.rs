//! `=:<=` and `=:<<=` (Antoy and Hanus 2005, section 5).
//!
//! The pattern is evaluated as far as the argument leads, and each of its variables is bound to a
//! part of the argument, unevaluated. A variable that occurs again in the evaluated pattern needs a
//! strict equation instead. To notice that, `=:<=` binds through an *alias*, which evaluation
//! cannot pass without being counted, as long as the match's *token*, a cell, has no value.

use rustc_hash::FxHashSet;

use super::State;
use super::cells::View;
use super::equality::Mode;
use crate::machine::code::{Pc, Routine};
use crate::machine::memory::{Header, Kind, Word};

impl State {
    pub(super) fn start_match(&mut self, pattern: Word, argument: Word, is_linear: bool) -> Pc {
        let mut since = Word::NULL;
        if !is_linear {
            let token = Word::cell(self.heap.put(Kind::Hole, 0, [self.branch.stamp]));
            since = self.heap.record([Word::number(self.aliases_followed), token]);
        }
        self.jump(Routine::Match, [pattern, argument, Word::NULL, Word::NULL, since])
    }

    /// [`Routine::Match`]. `matched` lists the arguments that variables were bound to, and `since`
    /// holds the count of aliases at the start and the token, or is null for a linear pattern.
    pub(super) fn match_pattern(&mut self) -> Pc {
        let [mut pattern, mut argument, mut pending, mut matched, since] = self.registers.first();
        loop {
            let state = [pattern, argument, pending, matched, since];
            if self.spend(1) {
                return self.tick_in(Routine::Match, state);
            }
            let followed = self.aliases_followed;
            let view = self.view(pattern);
            let is_repeated = !since.is_null() && followed != self.aliases_followed;
            match view {
                _ if is_repeated => return self.match_strictly(state),
                View::Pending(cell) | View::Failure(cell) => {
                    return self.demand_for(cell, Routine::Match, state);
                }
                View::Variable(variable) => {
                    if !self.may_bind_lazily(variable, matched, since) {
                        return self.match_strictly(state);
                    }
                    self.bind_lazily(variable, argument, &mut matched, since);
                }
                View::Value(value) => {
                    let Some(constructor) = self.heap.constructor(value) else {
                        return self.match_strictly(state);
                    };
                    match self.view(argument) {
                        View::Pending(cell) | View::Failure(cell) => {
                            return self.demand_for(cell, Routine::Match, state);
                        }
                        View::Variable(variable) => {
                            self.push_routine(Routine::Match, state);
                            return self.narrow_towards(variable, constructor);
                        }
                        View::Value(other) if self.same_symbol(value, other) => {
                            (pattern, argument) = self.descend(value, other, &mut pending);
                            continue;
                        }
                        View::Value(other) if other == value => {}
                        View::Value(_) => return self.fail_here(),
                    }
                }
            }
            if pending.is_null() {
                return self.end_match(since);
            }
            [pattern, argument, pending] = self.heap.read(pending);
        }
    }

    /// [`Routine::MatchNext`].
    pub(super) fn match_next(&mut self) -> Pc {
        let [pending, matched, since] = self.registers.first();
        if pending.is_null() {
            return self.end_match(since);
        }
        let [pattern, argument, rest] = self.heap.read(pending);
        self.jump(Routine::Match, [pattern, argument, rest, matched, since])
    }

    fn end_match(&mut self, since: Word) -> Pc {
        if !since.is_null() {
            self.update(self.heap.get(since, 2), Word::TRUE);
        }
        self.give(Word::TRUE)
    }

    fn match_strictly(&mut self, [pattern, argument, pending, matched, since]: [Word; 5]) -> Pc {
        self.push_routine(Routine::MatchNext, [pending, matched, since]);
        self.start_equal(pattern, argument, Mode::Unify)
    }

    fn bind_lazily(&mut self, variable: Word, argument: Word, matched: &mut Word, since: Word) {
        let resolved = self.resolve(argument);
        if resolved == variable {
            return;
        }
        let mut target = if resolved.is_failure() { argument } else { resolved };
        if !since.is_null() {
            if !self.heap.is_ground(target) {
                *matched = self.heap.record([target, *matched]);
            }
            target = Word::cell(self.heap.put(
                Kind::Alias,
                0,
                [Word::ALIAS, target, self.heap.get(since, 2)],
            ));
        }
        self.assign(variable, target);
    }

    /// Only a variable of the pattern itself may stand for something that is not a normal form.
    fn may_bind_lazily(&mut self, variable: Word, matched: Word, since: Word) -> bool {
        if self.owner(variable) != self.depth()
            || self.heap.header(variable).has(Header::CONSTRAINED)
        {
            return false;
        }
        // Only through an alias can the pattern have reached a variable of the argument.
        since.is_null()
            || self.heap.get(since, 1).as_number() == self.aliases_followed
            || !self.occurs_in(variable, matched)
    }

    fn occurs_in(&mut self, variable: Word, list: Word) -> bool {
        let mut rest: Vec<Word> = self.heap.items(list).collect();
        let mut seen = FxHashSet::default();
        while let Some(word) = rest.pop() {
            self.spend(1);
            match self.view(word) {
                View::Variable(other) if other == variable => return true,
                View::Value(value) if self.has_open_fields(value) && seen.insert(value) => {
                    rest.extend(self.heap.fields(value));
                }
                _ => {}
            }
        }
        false
    }
}
