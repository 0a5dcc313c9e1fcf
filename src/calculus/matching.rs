//! Match: the rule for functional patterns (Antoy and Hanus 2005, section 5).

use super::binders::reached;
use super::equality::Verdict;
use super::expression::{Expr, Form, Matching};
use super::place::{Place, Rewrite};
use super::reduce::{Obstacle, Reducer};
use super::rule::Rule;
use super::solve::Question;
use super::term::{Symbol, Term};
use super::variables::Var;

impl Reducer {
    /// Takes the first pair one symbol further.
    pub fn match_pattern(&self, place: &Place, matching: &Matching) -> Result<Rewrite, Obstacle> {
        let (pattern, argument) = &matching.pairs[0];
        let judge = self.judge(place, Some(place.depth));
        let verdict = match (pattern.symbol(), argument.symbol()) {
            (Symbol::Free(x), _) => match pattern_variable(place, *x, matching) {
                Some(binder) => return Ok(take(place, binder, *x, matching)),
                None => judge.compare(pattern, argument)?,
            },
            (Symbol::Con(constructor), Symbol::Free(y)) if !pattern.arguments().is_empty() => {
                let of = self.program.data[*constructor].data_type;
                return Err(Obstacle::Question(Question::Constructor(*y, of)));
            }
            _ => judge.outermost(pattern, argument)?,
        };
        let result = match verdict {
            Verdict::Different => Expr::failure(place.depth),
            Verdict::Failed(depth) => Expr::failure(depth),
            Verdict::Same => {
                let fields = pattern.arguments().iter().zip(argument.arguments());
                matching.advance(fields.map(|(p, t)| (p.clone(), t.clone())), None)
            }
        };
        Ok(place.rewrite(Rule::Match, result))
    }
}

impl Matching {
    /// What is left when the first pair gives way to `fields`.
    fn advance(&self, fields: impl Iterator<Item = (Term, Term)>, taken: Option<&Term>) -> Expr {
        let pairs: Vec<_> = fields.chain(self.pairs[1..].iter().cloned()).collect();
        if pairs.is_empty() {
            return Expr::truth(true);
        }
        let taken = self.taken.iter().chain(taken).filter(|term| !term.variables().is_empty());
        let taken = taken.cloned().collect();
        Expr::new(Form::Match(Self { operator: self.operator, pairs, taken }))
    }
}

/// The binder of `x`, if `x` may take its part of the argument unevaluated.
///
/// It must belong to the current test and be in no disequality. Nor may the argument lead to it:
/// that is how a repeated pattern variable shows, whose first occurrence took a part of the
/// argument.
fn pattern_variable<'a>(place: &'a Place, x: Var, matching: &Matching) -> Option<&'a Place<'a>> {
    let (binder, _) = place.binder(x)?;
    if binder.depth != place.depth || place.scope.owner(x).store.constrains(x) {
        return None;
    }
    let argument = matching.pairs.iter().map(|(_, term)| term).chain(&matching.taken);
    let (bindings, _) = bindings(binder.expression.at(&[0]));
    let reached = reached(&bindings, argument.flat_map(Term::variables));
    (!reached.contains(&x)).then_some(binder)
}

/// Binds the pattern variable `x` to its part of the argument, throughout its scope.
fn take(place: &Place, binder: &Place, x: Var, matching: &Matching) -> Rewrite {
    let argument = &matching.pairs[0].1;
    let theta = [(x, argument.clone())];
    let advanced = place.fill(binder, matching.advance(std::iter::empty(), Some(argument)));
    let scope = in_scope(advanced.at(&[0]), x, argument).substitute(&theta);
    let store = place.scope.owner(x).store.substitute(&theta);
    binder.rewrite(Rule::Match, Expr::exists(store, scope))
}

/// Regroups binders so that each occurrence of `x` lies within those of the variables of `term`.
fn in_scope(expression: &Expr, x: Var, term: &Term) -> Expr {
    let Some((last, body)) = expression.body() else { return expression.clone() };
    if !expression.parts().take(last).any(|set| set.mentions(x)) {
        return expression.with_part(last, in_scope(body, x, term));
    }
    let (bindings, end) = bindings(expression);
    if bindings.iter().any(|(produced, _)| term.mentions(*produced)) {
        return Expr::new(Form::Recursive(bindings, end.clone()));
    }
    expression.clone()
}

/// The produced variables that an expression begins with, and what is under them all.
fn bindings(mut expression: &Expr) -> (Vec<(Var, Expr)>, &Expr) {
    let mut bindings = Vec::new();
    loop {
        expression = match expression.form() {
            Form::BigUnion(produced, set, body) => {
                bindings.push((*produced, set.clone()));
                body
            }
            Form::Recursive(group, body) => {
                bindings.extend(group.iter().cloned());
                body
            }
            _ => return (bindings, expression),
        };
    }
}
