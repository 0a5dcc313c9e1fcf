//! The answers of a table, and what they say of a call.

use std::rc::Rc;

use crate::calculus::expression::{FreeVariable, Scope, Store, Symbol, Term, Var};
use crate::calculus::obstacle::{Blockage, Obstacle, Question};
use crate::calculus::solver::{Case, Solver, Verdict};
use crate::integers::{Constraint, Linear};
use crate::value::data::TypeId;

/// Terms with a store that has just their variables. It stands for their ground instances.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// Normal forms with no linear term.
    pub terms: Vec<Term>,
    pub store: Rc<Store>,
}

/// What the rules of a tabled function give, for some of the instances of a call.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// The arguments, and then the value if there is one.
    pub pattern: Pattern,
    pub outcome: Outcome,
}

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Value,
    /// A branch waits, or is a run-time error.
    Blocked(Blockage),
    /// A branch has not been followed to its end.
    Unknown,
}

impl Answer {
    /// Its value, if it has one.
    pub fn value(&self) -> Option<&Term> {
        self.pattern.terms.last().filter(|_| matches!(self.outcome, Outcome::Value))
    }

    /// Whether `other` says the same where they overlap.
    pub fn is_like(&self, other: &Self) -> bool {
        match (&self.outcome, &other.outcome) {
            (Outcome::Value, Outcome::Value) | (Outcome::Unknown, Outcome::Unknown) => true,
            (Outcome::Blocked(one), Outcome::Blocked(other)) => one.is_error() == other.is_error(),
            _ => false,
        }
    }

    pub fn bytes(&self) -> usize {
        let extents = self.pattern.terms.iter().map(Term::extent);
        extents.chain([self.pattern.store.extent()]).fold(0, |sum, it| sum.saturating_add(it.bytes))
    }
}

/// Puts a fresh variable in the place of each linear term. Gives each with its equation.
pub(super) fn name_linear_terms(
    solver: Solver,
    terms: &[Term],
) -> (Vec<Term>, Vec<(FreeVariable, Constraint)>) {
    fn name(solver: Solver, term: &Term, named: &mut Vec<(FreeVariable, Rc<Linear>)>) -> Term {
        match term.symbol() {
            _ if term.is_data() => term.clone(),
            Symbol::Linear(sum) => {
                let index = named.iter().position(|(_, other)| other == sum).unwrap_or_else(|| {
                    let (variable, of) =
                        (solver.supply.fresh(), Term::atom(Symbol::Type(TypeId::INT)));
                    named.push((FreeVariable { variable, name: None, of }, sum.clone()));
                    named.len() - 1
                });
                named[index].0.term()
            }
            _ => term.map(|argument| name(solver, argument, named)),
        }
    }
    let mut named = Vec::new();
    let terms = terms.iter().map(|term| name(solver, term, &mut named)).collect();
    let equation = |(declared, sum): (FreeVariable, Rc<Linear>)| {
        let equation = Constraint::equal(&Linear::integer(declared.variable.0), &sum);
        (declared, equation)
    };
    (terms, named.into_iter().map(equation).collect())
}

impl Pattern {
    /// Patterns for the instances of normal forms under a store, which may have other variables.
    pub fn all_of(solver: Solver, terms: &[Term], store: &Store) -> Result<Vec<Self>, Obstacle> {
        let (terms, named) = name_linear_terms(solver, terms);
        let (variables, equations): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        let store = store.constrained(equations).changed(|contents| {
            contents.variables.extend(variables);
            contents.doubt = None;
        });
        let cases = solver.project(Case::whole(&store), &terms)?.into_iter();
        Ok(cases.map(|case| Self { terms: case.applied(&terms), store: case.store }).collect())
    }

    /// Matches its first terms against `subjects`, for all values of their variables. Gives the
    /// disjoint cases of the variables that are left over: none if there is no match.
    pub fn instances(
        &self,
        solver: Solver,
        subjects: &[Term],
        scope: &Scope,
    ) -> Result<Vec<Case>, Obstacle> {
        let Some(mut theta) = matching(solver, &self.terms, subjects, scope)? else {
            return Ok(Vec::new());
        };
        if self.store.is_empty() {
            return Ok(vec![Case::whole(&self.store)]);
        }
        let mut fresh = Vec::new();
        for declared in self.store.variables() {
            if theta.iter().all(|(x, _)| *x != declared.variable) {
                fresh.push(FreeVariable { variable: solver.supply.fresh(), ..declared.clone() });
                theta.push((declared.variable, fresh[fresh.len() - 1].term()));
            }
        }
        let store = self.store.substitute(&theta).changed(|it| it.variables = fresh);
        let mut cases = solver.solve_wholly(vec![Case::whole(&store)], Some(scope))?;
        for case in &mut cases {
            let further = std::mem::take(&mut case.substitution);
            case.substitution =
                theta.iter().map(|(x, term)| (*x, term.substitute(&further))).collect();
        }
        Ok(cases)
    }

    /// The parts of `cases` in which `terms` are no instance of this pattern.
    pub fn subtract_from(
        &self,
        solver: Solver,
        mut cases: Vec<Case>,
        terms: &[Term],
        outer: Option<&Scope>,
    ) -> Result<Vec<Case>, Obstacle> {
        let mut rest = Vec::new();
        cases.reverse();
        while let Some(case) = cases.pop() {
            // One rule may make very many cases, so the limits must hold here too.
            let subjects = case.applied(terms);
            let extents = subjects.iter().map(Term::extent).chain([case.store.extent()]);
            solver.meter.charge(extents.fold(0, |sum, it| it.nodes().saturating_add(sum)))?;
            match self.instances(solver, &subjects, &Scope::new(&case.store, outer)) {
                Ok(instances) => rest.extend(instances.is_empty().then_some(case)),
                Err(Obstacle::Question(question)) if case.store.owns(question.variable()) => {
                    solver.meter.check()?;
                    let parts = solver.split(&case, &question, outer)?;
                    cases.extend(solver.solve_wholly(parts, outer)?.into_iter().rev());
                }
                Err(obstacle) => return Err(obstacle),
            }
        }
        Ok(rest)
    }

    /// Disjoint patterns for the instances that none of `others` has.
    pub fn without<'a>(
        &self,
        solver: Solver,
        others: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Vec<Self>, Obstacle> {
        let mut cases = vec![Case::whole(&self.store)];
        for other in others {
            cases = other.subtract_from(solver, cases, &self.terms, None)?;
            if cases.is_empty() {
                break;
            }
        }
        let pattern = |case: Case| Self { terms: case.applied(&self.terms), store: case.store };
        Ok(cases.into_iter().map(pattern).collect())
    }
}

/// Binds the variables of `patterns`, and no others. A clash anywhere comes before a question.
fn matching(
    solver: Solver,
    patterns: &[Term],
    subjects: &[Term],
    scope: &Scope,
) -> Result<Option<Vec<(Var, Term)>>, Obstacle> {
    let judge = solver.judge(scope);
    let (mut theta, mut first_obstacle) = (Vec::<(Var, Term)>::new(), None);
    let mut pairs: Vec<_> = patterns.iter().zip(subjects).rev().collect();
    while let Some((pattern, subject)) = pairs.pop() {
        let verdict = match (pattern.symbol(), subject.symbol()) {
            (Symbol::Free(x), _) => match theta.iter().find(|(y, _)| x == y) {
                Some((_, first)) if first == subject => continue,
                Some((_, first)) => judge.compare(first, subject),
                None => {
                    theta.push((*x, subject.clone()));
                    continue;
                }
            },
            (Symbol::Con(constructor), Symbol::Free(y)) if !pattern.variables().is_empty() => Err(
                Obstacle::Question(Question::Constructor(*y, solver.data[*constructor].data_type)),
            ),
            (_, Symbol::Free(_) | Symbol::Linear(_)) => judge.outermost(subject, pattern),
            (one, other)
                if one == other && pattern.arguments().len() == subject.arguments().len() =>
            {
                pairs.extend(pattern.arguments().iter().zip(subject.arguments()).rev());
                continue;
            }
            _ => return Ok(None),
        };
        match verdict {
            Ok(Verdict::Same) => {}
            // A function is the same only as the same partial application.
            Ok(_) | Err(Obstacle::Error(_)) => return Ok(None),
            Err(obstacle) => first_obstacle = first_obstacle.or(Some(obstacle)),
        }
    }
    first_obstacle.map_or(Ok(Some(theta)), Err)
}
