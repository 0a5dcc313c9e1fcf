//! DDCntx: the search for the next redex in a context of demand (paper, sections 5 and 6.1).
//!
//! It goes down the bodies of binders to a member, and from there to the set of each produced
//! variable that is demanded. So it follows one chain of `DV` and never computes the whole set.

use crate::calculus::context::{Mark, Place, Rewrite};
use crate::calculus::expression::{Depth, Expr, Form, Position, Symbol, TableId, Term, Turn, Var};
use crate::calculus::obstacle::{Blockage, Cause, Obstacle, Question};
use crate::calculus::rule::Rule;
use crate::calculus::rules::{Reducer, binders};
use crate::search::Stop;
use crate::search::options::Strategy;
use crate::set_program::Primitive;
use crate::source::stack;

/// What comes next for an expression.
pub(super) enum Redex {
    Rewrite(Rewrite),
    /// The rule for this position differs with the value of a free variable.
    Question(Position, Question),
    /// See [`Obstacle::Table`].
    Table(Position, Expr, Option<TableId>),
    Error(Blockage),
    Stopped(Stop),
}

/// One search for a redex. Where it finds none, its fields say why.
pub(super) struct Demand<'a> {
    reducer: &'a Reducer,
    strategy: Strategy,
    /// Whether a run-time error only blocks its own branch, as waiting does.
    passes_errors: bool,
    /// Whether the search is within an operand of `&`.
    is_in_conjunction: bool,
    /// The first comparison that has been put off, in case some `&` has other work.
    postponed: Option<Redex>,
    /// The depth of the outermost variable that is waited for in the set that is being searched.
    awaited: Depth,
    /// The members of unions whose turn was spent on a variable bound outside those unions.
    pub served: Vec<Position>,
    /// The first error that it has passed, or else the first operation that waits.
    pub blockage: Option<Blockage>,
    /// Each operation that waits, with the variables that it waits for.
    pub waiting: Vec<(Position, Vec<Var>)>,
}

impl<'a> Demand<'a> {
    pub fn new(reducer: &'a Reducer, strategy: Strategy, passes_errors: bool) -> Self {
        Self {
            reducer,
            strategy,
            passes_errors,
            is_in_conjunction: false,
            postponed: None,
            awaited: Depth::MAX,
            served: Vec::new(),
            blockage: None,
            waiting: Vec::new(),
        }
    }

    /// The next redex at or below `place`, which must have an open member.
    pub fn find(&mut self, place: &Place) -> Option<Redex> {
        if let Some(rewrite) = rearrange(place) {
            return Some(Redex::Rewrite(rewrite));
        }
        stack::roomy(|| match place.expression.form() {
            Form::Union(left, right, turn) => self.either(place, [left, right], *turn),
            Form::Primitive(Primitive::And, _) if !self.is_in_conjunction => {
                self.is_in_conjunction = true;
                let found = self.reduce(place);
                self.is_in_conjunction = false;
                found.or(self.postponed.take())
            }
            _ => self.reduce(place),
        })
    }

    /// The width strategy lets the sides take turns. The depth strategy always prefers the left.
    /// A side that has been put off keeps its turn, so that the other cannot starve it.
    fn either(&mut self, place: &Place, sides: [&Expr; 2], turn: Turn) -> Option<Redex> {
        let first = if self.strategy == Strategy::Fair { turn.side } else { 0 };
        for side in [first, 1 - first] {
            if sides[side].information(place.need).open > 0 {
                let found = place.enter(side, |inner| self.find(inner));
                if found.is_some() || self.postponed.is_some() {
                    return found;
                }
            }
        }
        None
    }

    fn reduce(&mut self, place: &Place) -> Option<Redex> {
        loop {
            let Some(outcome) = self.reducer.reduce(place) else {
                let inside = place.expression.body().map_or(0, |(last, _)| last);
                return place.enter(inside, |inner| self.find(inner));
            };
            return match outcome {
                Ok(rewrite) => Some(Redex::Rewrite(rewrite)),
                Err(Obstacle::Question(question)) => self.ask(place, question),
                Err(Obstacle::Table(lookup, table)) => {
                    Some(Redex::Table(place.position(), lookup, table))
                }
                Err(Obstacle::Stopped(stop)) => Some(Redex::Stopped(stop)),
                Err(Obstacle::Waiting(operation, variables)) => {
                    let name =
                        variables.iter().find_map(|x| place.scope.declaration(*x).name.clone());
                    variables.first().inspect(|first| self.note_wait(place.owner(**first)));
                    self.waiting.push((place.position(), variables));
                    self.block(place, Cause::Waiting(operation, name))
                }
                Err(Obstacle::Error(message)) => self.block(place, Cause::Error(message)),
                Err(Obstacle::Produced(produced)) => {
                    if let Some(depth) = place.awaited(produced) {
                        self.note_wait(depth);
                        return None;
                    }
                    match self.produce(place, produced) {
                        // Now that the variable is known to wait, `&` may turn to its other operand.
                        None => continue,
                        found => found,
                    }
                }
            };
        }
    }

    fn ask(&mut self, place: &Place, question: Question) -> Option<Redex> {
        let (variable, redex) = (question.variable(), Redex::Question(place.position(), question));
        if self.is_in_conjunction && is_comparison(place.expression.form()) {
            self.note_wait(place.owner(variable));
            self.postponed.get_or_insert(redex);
            return None;
        }
        Some(redex)
    }

    fn note_wait(&mut self, depth: Depth) {
        self.awaited = self.awaited.min(depth);
    }

    fn block(&mut self, place: &Place, cause: Cause) -> Option<Redex> {
        let blockage = Blockage { cause, site: place.expression.site() };
        if blockage.is_error() && !self.passes_errors {
            return Some(Redex::Error(blockage));
        }
        if self.blockage.as_ref().is_none_or(|first| blockage.is_error() && !first.is_error()) {
            self.blockage = Some(blockage);
        }
        None
    }

    /// A step towards the value of a variable that `place` demands. If there is none, it is marked.
    fn produce(&mut self, place: &Place, produced: Var) -> Option<Redex> {
        let (binder, index) = place.binder(produced).expect("a produced variable has a binder");
        if binder.mark(produced) == Some(Mark::Entered) {
            return Some(Redex::Rewrite(place.rewrite(Rule::Loop, place.expression.clone())));
        }
        if let Some((rule, result)) = binders::unfold(binder.expression, index) {
            return Some(Redex::Rewrite(binder.rewrite(rule, result)));
        }
        if let Form::Single(cyclic) = binder.expression.at(&[index]).form() {
            let unrolled = place.expression.substitute(&[(produced, cyclic.clone())]);
            return Some(Redex::Rewrite(place.rewrite(Rule::Unroll, unrolled)));
        }
        binder.marks.borrow_mut().push((produced, Mark::Entered));
        let around = std::mem::replace(&mut self.awaited, Depth::MAX);
        let found = binder.enter(index, |set| self.find(set));
        match found {
            Some(_) => self.note_turn(place, binder),
            None => binder.marks.borrow_mut().push((produced, Mark::Waiting(self.awaited))),
        }
        self.note_wait(around);
        found
    }

    fn note_turn(&mut self, place: &Place, binder: &Place) {
        let mut between = place.outwards().take_while(|outer| !std::ptr::eq(*outer, binder));
        if between.any(|outer| matches!(outer.expression.form(), Form::Union(..))) {
            self.served.push(place.position());
        }
    }
}

/// Whether a redex splits only when no `&` has other work. These are the ones that would wait if
/// integers were not solved and order narrowed nothing.
fn is_comparison(redex: &Form) -> bool {
    let is_sum = |part: &Term| matches!(part.symbol(), Symbol::Linear(_));
    matches!(redex, Form::Primitive(operator, _) if !matches!(operator, Primitive::Unify | Primitive::And))
        || redex.terms().iter().any(|term| term.find(&is_sum).is_some())
}

/// The rules that are tried at a place before anything below it.
fn rearrange(place: &Place) -> Option<Rewrite> {
    if let Some(result) = binders::eliminate(place.expression) {
        return Some(place.rewrite(Rule::Elim, result));
    }
    match place.expression.form() {
        Form::Union(left, right, _) => binders::tidy_union(place, left, right),
        Form::Exists(store, body) => binders::lift(place, store, body),
        _ => None,
    }
}

/// A step towards `{t1} ∪ … ∪ {tn}`, for an expression that has no open member.
pub(super) fn finish(place: &Place) -> Option<Rewrite> {
    rearrange(place).or_else(|| match (place.expression.form(), place.expression.body()) {
        (Form::Union(..), _) => place.enter(0, finish).or_else(|| place.enter(1, finish)),
        (_, Some((last, _))) => place.enter(last, finish),
        _ => None,
    })
}
