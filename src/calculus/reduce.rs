//! The rules for calls, equations and applications, and what all rules have in common.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::equality::{Judge, Verdict};
use super::expression::{Expr, Form};
use super::instance;
use super::place::{Place, Rewrite};
use super::rule::Rule;
use super::solve::Question;
use super::term::{Depth, Symbol, Term};
use super::variables::{Supply, Var};
use crate::set_program::{Case, FunctionId, Head, Rules, SetProgram};

/// The program whose rules are applied, and the fresh variables that they need.
pub(super) struct Reducer {
    pub program: SetProgram,
    pub supply: Supply,
}

/// Why no rule applies to an expression as it stands.
#[derive(Debug)]
pub(super) enum Obstacle {
    /// It demands this produced variable.
    Produced(Var),
    /// Its rule differs with the value of a free variable.
    Question(Question),
    /// The operation named waits for a free variable.
    Waiting(&'static str),
    /// It is a run-time error.
    Error(String),
}

/// A rule, and what it turns the redex into.
pub(super) type Reduct = Result<(Rule, Expr), Obstacle>;

impl Reducer {
    /// Applies the rule for what stands at `place`, unless that is a union or binds produced
    /// variables. `None` says that only its parts can be reduced.
    pub fn reduce(&mut self, place: &Place) -> Option<Result<Rewrite, Obstacle>> {
        let reduct = match place.expression.form() {
            Form::Single(term) => match place.need.obstacle(term)?.symbol() {
                Symbol::Produced(produced) => Err(Obstacle::Produced(*produced)),
                _ => return None,
            },
            Form::Call(function, arguments) => self.call(place, *function, arguments),
            Form::Equal(left, right) => self.equate(place, left, right),
            Form::Apply(function, arguments) => self.apply(function, arguments),
            Form::Primitive(operator, operands) => self.primitive(place, *operator, operands),
            Form::Match(matching) => return Some(self.match_pattern(place, matching)),
            Form::Fails(test, tested) => Ok(super::sets::fails(place, *test, tested)?),
            Form::Collect(set, started) => Ok(self.collect(place, set, *started)?),
            Form::Exists(store, body) => self.solve_locals(place, store, body)?,
            Form::BigUnion(..) | Form::Union(..) | Form::Recursive(..) | Form::Empty => {
                return None;
            }
        };
        Some(reduct.map(|(rule, result)| place.rewrite(rule, result)))
    }

    pub fn judge<'a>(&'a self, place: &'a Place, clash: Option<Depth>) -> Judge<'a> {
        Judge { data: &self.program.data, scope: place.scope, clash }
    }

    /// Nrrw₁ and Nrrw₂.
    fn call(&mut self, place: &Place, function: FunctionId, arguments: &[Term]) -> Reduct {
        let function = &self.program[function];
        if let Rules::Cases { demanded, cases, .. } = &function.rules {
            let argument = &arguments[demanded.0 as usize];
            match argument.symbol() {
                Symbol::Produced(produced) => return Err(Obstacle::Produced(*produced)),
                Symbol::Failure(_) => return Ok((Rule::Nrrw2, Expr::single(argument.clone()))),
                Symbol::Free(x) => self.tell_apart(place, *x, cases)?,
                _ => {}
            }
        }
        Ok((Rule::Nrrw1, instance::body(function, arguments, place.depth, &mut self.supply)))
    }

    /// Succeeds if `x` is known to be none of the heads, which can be so only for literals.
    fn tell_apart(
        &self,
        place: &Place,
        x: Var,
        cases: &IndexMap<Head, Case>,
    ) -> Result<(), Obstacle> {
        if let Some((Head::Con(constructor), _)) = cases.first() {
            let of = self.program.data[*constructor].data_type;
            return Err(Obstacle::Question(Question::Constructor(x, of)));
        }
        let store = place.scope.owner(x).store;
        let excluded: FxHashSet<Head> = store.excluded(x).filter_map(Term::head).collect();
        let open = cases.keys().filter(|head| !excluded.contains(head));
        let open: Vec<_> = open.cloned().map(Term::constant).collect();
        if open.is_empty() { Ok(()) } else { Err(Obstacle::Question(Question::OneOf(x, open))) }
    }

    /// Eq.
    fn equate(&self, place: &Place, left: &Term, right: &Term) -> Reduct {
        let result = match self.judge(place, None).compare(left, right)? {
            Verdict::Failed(depth) => Expr::failure(depth),
            verdict => Expr::truth(verdict == Verdict::Same),
        };
        Ok((Rule::Eq, result))
    }

    /// Apply.
    fn apply(&mut self, function: &Term, more: &[Term]) -> Reduct {
        let id = match function.symbol() {
            Symbol::Partial(id) => *id,
            Symbol::Produced(produced) => return Err(Obstacle::Produced(*produced)),
            Symbol::Failure(_) => return Ok((Rule::Apply, Expr::single(function.clone()))),
            _ => return Err(Obstacle::Waiting("application")),
        };
        let arity = self.program[id].arity;
        let mut arguments = [function.arguments(), more].concat();
        if arguments.len() < arity {
            return Ok((Rule::Apply, Expr::single(Term::new(Symbol::Partial(id), arguments))));
        }
        let rest = arguments.split_off(arity);
        let call = Expr::new(Form::Call(id, arguments));
        if rest.is_empty() {
            return Ok((Rule::Apply, call));
        }
        let result = self.supply.fresh();
        let again = Expr::new(Form::Apply(Term::atom(Symbol::Produced(result)), rest));
        Ok((Rule::Apply, Expr::new(Form::BigUnion(result, call, again))))
    }
}
