//! The rule And, which passes over an operand whose set is known to wait.

use rustc_hash::FxHashSet;

use crate::calculus::context::Place;
use crate::calculus::expression::{Depth, Expr, Form, Symbol, Term, Var};
use crate::calculus::obstacle::{Obstacle, Question};
use crate::source::stack;
use crate::value::data::TypeId;

/// `True`, or the leftmost failure. That of the right operand does not come before a left one that
/// waits for a variable from outside, if a test could tell it from what the left one may still give.
pub(super) fn conjunction(place: &Place, left: &Term, right: &Term) -> Result<Term, Obstacle> {
    let (waiting, awaited) = match verdict(place, left) {
        Ok(term) if term == Term::truth(true) => return verdict(place, right),
        Err(Obstacle::Produced(produced)) => {
            (produced, place.awaited(produced).ok_or(Obstacle::Produced(produced))?)
        }
        other => return other,
    };
    let may_differ = |depth: Depth| {
        awaited < place.depth
            && depth_matters(place)
            && (depth < place.depth || may_fail_from_outside(place, waiting))
    };
    match verdict(place, right) {
        Ok(term) if matches!(term.symbol(), Symbol::Failure(it) if !may_differ(*it)) => Ok(term),
        // Of two that wait, the one that waits further out speaks for both.
        Err(Obstacle::Produced(other)) if place.awaited(other).is_some_and(|it| it >= awaited) => {
            Err(Obstacle::Produced(waiting))
        }
        other => other.and(Err(Obstacle::Produced(waiting))),
    }
}

/// `True`, or the F that an operand makes of the conjunction.
fn verdict(place: &Place, operand: &Term) -> Result<Term, Obstacle> {
    match operand.symbol() {
        Symbol::Produced(produced) => Err(Obstacle::Produced(*produced)),
        Symbol::Free(x) => Err(Obstacle::Question(Question::Constructor(*x, TypeId::BOOL))),
        _ if *operand == Term::truth(false) => Ok(Term::atom(Symbol::Failure(place.depth))),
        _ => Ok(operand.clone()),
    }
}

/// Whether the nearest test may yet end in a failure from outside.
fn depth_matters(place: &Place) -> bool {
    let matters = |outer: &Place| match outer.expression.form() {
        Form::Fails(test, ..) => Some(!test.outer_failures_count),
        Form::Collect(_, has_started) => Some(!has_started),
        _ => None,
    };
    place.outwards().find_map(matters).unwrap_or(false)
}

/// Whether a produced variable leads to an F or a produced variable from outside the nearest test.
fn may_fail_from_outside(place: &Place, produced: Var) -> bool {
    let (mut rest, mut seen) = (vec![produced], FxHashSet::from_iter([produced]));
    while let Some(variable) = rest.pop() {
        let is_produced = |binder: &Place| !matches!(binder.expression.form(), Form::Exists(..));
        let Some((binder, index)) = place.binder(variable).filter(|it| is_produced(it.0)) else {
            continue;
        };
        let set = binder.expression.at(&[index]);
        if binder.depth < place.depth || holds_failure_from_outside(set, place.depth) {
            return true;
        }
        rest.extend(set.variables().iter().filter(|other| seen.insert(**other)));
    }
    false
}

fn holds_failure_from_outside(set: &Expr, depth: Depth) -> bool {
    let is_one = |part: &Term| matches!(part.symbol(), Symbol::Failure(its) if *its < depth);
    set.form().terms().iter().any(|term| term.find(&is_one).is_some())
        || stack::roomy(|| set.parts().any(|part| holds_failure_from_outside(part, depth)))
}
