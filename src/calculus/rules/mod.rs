//! What each rule of DDSNarr makes of its redex. Those for calls, equations and applications are
//! here.
//!
//! A rule that cannot apply yet names its [`Obstacle`]. Removing that is the strategy's job.

mod arithmetic;
mod assignment;
pub(super) mod binders;
mod conjunction;
mod encapsulation;
mod lookup;
mod matching;
mod primitives;

use std::borrow::Cow;
use std::cell::RefCell;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::calculus::context::{Place, Rewrite};
use crate::calculus::expression::{Depth, Expr, Form, Supply, Symbol, Term, Var, instance};
use crate::calculus::meter::Meter;
use crate::calculus::obstacle::{Obstacle, Question};
use crate::calculus::rule::Rule;
use crate::calculus::solver::{Judge, Solver, Verdict};
use crate::calculus::tables::Tables;
use crate::integers::{Constraint, Linear};
use crate::search::OuterFailure;
use crate::search::World;
use crate::search::options::Options;
use crate::set_program::{Case, FunctionId, Head, Primitive, Rules, SetProgram};

/// The program whose rules are applied, and what all its derivations share.
pub(crate) struct Reducer {
    pub program: SetProgram,
    pub supply: Supply,
    pub meter: Meter,
    pub tables: RefCell<Tables>,
    /// The places where `fails` has been true because a variable from outside has failed.
    pub outer_failures: RefCell<IndexSet<OuterFailure>>,
    pub world: RefCell<World>,
    /// See [`Judge::looks_ahead`].
    pub looks_ahead: bool,
}

/// A rule, and what it turns the redex into.
pub(crate) type Reduct = Result<(Rule, Expr), Obstacle>;

impl Reducer {
    /// A reducer for a goal with so many unknowns.
    pub fn new(program: &SetProgram, unknowns: usize, options: &Options) -> Self {
        Self {
            program: program.clone(),
            supply: Supply::after(unknowns),
            meter: Meter::new(options),
            tables: RefCell::default(),
            outer_failures: RefCell::default(),
            world: options.world.clone().into(),
            looks_ahead: true,
        }
    }

    /// Applies the rule for what stands at `place`, unless that is a union or binds produced
    /// variables. `None` says that only its parts can be reduced.
    pub fn reduce(&self, place: &Place) -> Option<Result<Rewrite, Obstacle>> {
        let reduct = match place.expression.form() {
            Form::Single(term) => match place.need.obstacle(term)?.symbol() {
                Symbol::Produced(produced) => Err(Obstacle::Produced(*produced)),
                _ => return None,
            },
            Form::Call(function, arguments) if self.program[*function].tabled => {
                self.tabled_call(place, *function, arguments)
            }
            Form::Call(function, arguments) | Form::Rules(function, arguments) => {
                self.call(place, *function, arguments)
            }
            Form::Lookup(lookup) => self.look_up(place, lookup),
            Form::Equal(left, right) => self.equate(place, left, right),
            Form::Apply(function, arguments) => self.apply(place, function, arguments),
            Form::Primitive(operator, operands) => {
                let reduct = self.primitive(place, *operator, operands);
                if let (Primitive::Unify, Err(Obstacle::Error(_))) = (operator, &reduct)
                    && let Some(rewrite) =
                        assignment::unify_function(place, &operands[0], &operands[1])
                {
                    return Some(Ok(rewrite));
                }
                reduct
            }
            Form::Match(matching) => return Some(self.match_pattern(place, matching)),
            Form::Fails(test, tested, watched) => {
                let (rule, result) = encapsulation::fails(place, *test, tested)?;
                if rule == Rule::Fail1 {
                    self.note_outer_failure(place, tested, watched);
                }
                Ok((rule, result))
            }
            Form::Collect(set, started) => self.collect(place, set, *started)?,
            Form::Exists(store, body) if !store.is_solved() => {
                self.solve_locals(place, store, body)
            }
            _ => return None,
        };
        Some(reduct.map(|(rule, result)| place.rewrite(rule, result)))
    }

    pub fn solver(&self) -> Solver<'_> {
        let Self { program, supply, meter, .. } = self;
        Solver { data: &program.data, integers: program.integers, supply, meter }
    }

    pub fn judge<'a>(&'a self, place: &'a Place, clash: Option<Depth>) -> Judge<'a> {
        Judge { solver: self.solver(), scope: place.scope, clash, looks_ahead: self.looks_ahead }
    }

    /// Nrrw₁ and Nrrw₂.
    fn call(&self, place: &Place, id: FunctionId, arguments: &[Term]) -> Reduct {
        let (function, mut arguments) = (&self.program[id], Cow::Borrowed(arguments));
        if let Rules::Cases { demanded, cases, .. } = &function.rules {
            let argument = &arguments[demanded.0 as usize];
            match argument.symbol() {
                Symbol::Produced(produced) => return Err(Obstacle::Produced(*produced)),
                Symbol::Failure(_) => return Ok((Rule::Nrrw2, Expr::single(argument.clone()))),
                Symbol::Free(_) | Symbol::Linear(_) => {
                    if let Some(number) = self.solver().number(argument, place.scope) {
                        if let Some(literal) = self.literal(place, argument, &number, cases)? {
                            arguments.to_mut()[demanded.0 as usize] = literal;
                        }
                    } else if let Some(x) = argument.variable() {
                        self.tell_apart(place, x, cases)?;
                    }
                }
                _ => {}
            }
        }
        let site = place.expression.site().within(id, &self.program);
        Ok((Rule::Nrrw1, instance::body(function, &arguments, place.depth, site, &self.supply)))
    }

    /// Which of the heads the constraints say that a number is, if any.
    fn literal(
        &self,
        place: &Place,
        argument: &Term,
        number: &Linear,
        cases: &IndexMap<Head, Case>,
    ) -> Result<Option<Term>, Obstacle> {
        let mut open = Vec::new();
        for head in cases.keys() {
            let equation =
                Constraint::equal(number, &Linear::number(head.number(&self.program.data)));
            match self.solver().decide(equation, place.scope) {
                Ok(true) => return Ok(Some(Term::constant(head.clone()))),
                Ok(false) => {}
                Err(Obstacle::Question(_)) if argument.is_data() => {
                    open.push(Term::constant(head.clone()))
                }
                Err(obstacle) => return Err(obstacle),
            }
        }
        match argument.variable().filter(|_| !open.is_empty()) {
            Some(x) => Err(Obstacle::Question(Question::OneOf(x, open))),
            None => Ok(None),
        }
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
    pub fn apply(&self, place: &Place, function: &Term, more: &[Term]) -> Reduct {
        let id = match function.symbol() {
            Symbol::Partial(id) => *id,
            Symbol::Produced(produced) => return Err(Obstacle::Produced(*produced)),
            Symbol::Failure(_) => return Ok((Rule::Apply, Expr::single(function.clone()))),
            _ => return Err(Obstacle::Waiting("application", function.variables().to_vec())),
        };
        let arity = self.program[id].arity;
        let mut arguments = [function.arguments(), more].concat();
        if arguments.len() < arity {
            return Ok((Rule::Apply, Expr::single(Term::new(Symbol::Partial(id), arguments))));
        }
        let rest = arguments.split_off(arity);
        let call = place.expression.with_form(Form::Call(id, arguments));
        if rest.is_empty() {
            return Ok((Rule::Apply, call));
        }
        let result = self.supply.fresh();
        let again =
            place.expression.with_form(Form::Apply(Term::atom(Symbol::Produced(result)), rest));
        Ok((Rule::Apply, Expr::new(Form::BigUnion(result, call, again))))
    }
}
