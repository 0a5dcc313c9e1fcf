//! The rules for built-in operations: Prim, Force and Unify.

use std::cmp::Ordering;

use super::conjunction::conjunction;
use super::{Reducer, Reduct};
use crate::calculus::context::Place;
use crate::calculus::expression::{Expr, Need, Symbol, Term, Var};
use crate::calculus::obstacle::{Obstacle, Question};
use crate::calculus::rule::Rule;
use crate::calculus::solver::{COMPARED_FUNCTION, Verdict};
use crate::search::Outcome;
use crate::set_program::floats::Number;
use crate::set_program::{Head, Primitive};
use crate::value::data::{ConId, Type, TypeId};
use crate::value::float::Float;
use crate::value::{Node, Printer};

/// Why an operation does not compute a term of its own.
enum Halt {
    /// It is this F.
    Failed(Term),
    Blocked(Obstacle),
}

impl From<Obstacle> for Halt {
    fn from(obstacle: Obstacle) -> Self {
        Self::Blocked(obstacle)
    }
}

impl From<String> for Halt {
    fn from(message: String) -> Self {
        Obstacle::Error(message).into()
    }
}

impl Rule {
    pub(crate) fn of_primitive(operator: Primitive, operands: &[Term]) -> Self {
        use Primitive::*;
        let is_open = |term: &Term| matches!(term.symbol(), Symbol::Free(_) | Symbol::Linear(_));
        match operator {
            Seq | EnsureNotFree | NormalForm | GroundForm => Self::Force,
            And => Self::And,
            Unify => Self::Unify,
            Compare | Less | LessOrEqual | Greater | GreaterOrEqual
                if operands.iter().any(is_open) =>
            {
                Self::Cmp
            }
            _ => Self::Prim,
        }
    }
}

impl Reducer {
    pub fn primitive(&self, place: &Place, operator: Primitive, operands: &[Term]) -> Reduct {
        if let Some(reduct) = self.linear(place, operator, operands) {
            return reduct;
        }
        match self.compute(place, operator, operands) {
            Ok(term) | Err(Halt::Failed(term)) => {
                Ok((Rule::of_primitive(operator, operands), Expr::single(term)))
            }
            Err(Halt::Blocked(obstacle)) => Err(obstacle),
        }
    }

    fn compute(&self, place: &Place, operator: Primitive, operands: &[Term]) -> Result<Term, Halt> {
        let data = &self.program.data;
        let (first, last) = (&operands[0], &operands[operands.len() - 1]);
        let number = |term| head(operator, term).map(|head| head.number(data));
        let of = || match first.to_type() {
            Type::App(id, _) => id,
            Type::Var(_) => TypeId::OPAQUE,
        };
        let constant = match operator {
            Primitive::Seq => return evaluated(first, Need::Head).map(|_| last.clone()),
            Primitive::EnsureNotFree => return bound(operator, first).cloned(),
            Primitive::NormalForm => return evaluated(first, Need::Normal).cloned(),
            Primitive::GroundForm => return ground(operator, first).cloned(),
            Primitive::Unify => return self.unify(place, first, last),
            Primitive::And => return Ok(conjunction(place, first, last)?),
            Primitive::Show => return self.show(first, ground(operator, last)?),
            Primitive::Error => return Err(text(ground(operator, first)?).into()),
            Primitive::Effect => return self.effect(first, ground(operator, last)?),
            _ if operator.is_on_floats() => return on_floats(operator, first, last),
            Primitive::FromEnum => Head::Int(number(first)?),
            Primitive::ToEnum => Head::numbered(data, of(), &number(last)?)?,
            Primitive::EnumSize => Head::Int(Head::count(data, of())),
            _ if operator.is_arithmetic() => {
                both_evaluated(first, last)?;
                if !(first.variables().is_empty() && last.variables().is_empty()) {
                    let variables = [first.variables(), last.variables()].concat();
                    return Err(Obstacle::Waiting(operator.name(), variables).into());
                }
                Head::Int(operator.calculate(&number(first)?, &number(last)?)?)
            }
            _ => Head::Con(operator.verdict(self.order(place, operator, first, last)?)),
        };
        Ok(Term::constant(constant))
    }

    fn unify(&self, place: &Place, left: &Term, right: &Term) -> Result<Term, Halt> {
        Ok(match self.judge(place, Some(place.depth)).compare(left, right)? {
            Verdict::Same => Term::truth(true),
            Verdict::Different => Term::atom(Symbol::Failure(place.depth)),
            Verdict::Failed(depth) => Term::atom(Symbol::Failure(depth)),
        })
    }

    fn order(
        &self,
        place: &Place,
        operator: Primitive,
        left: &Term,
        right: &Term,
    ) -> Result<Ordering, Halt> {
        let number = |term| head(operator, term).map(|head| head.number(&self.program.data));
        let mut pairs = vec![(left, right)];
        while let Some((left, right)) = pairs.pop() {
            both_evaluated(left, right)?;
            if let Some(question) =
                [left, right].into_iter().find_map(|it| self.narrowing(place, it))
            {
                return Err(Obstacle::Question(question).into());
            }
            let order = match self.solver().open_numbers([left, right], place.scope) {
                Some(numbers) => {
                    self.order_of_numbers(place, operator, &numbers, pairs.is_empty())?
                }
                None => number(left)?.cmp(&number(right)?),
            };
            if order.is_ne() {
                return Ok(order);
            }
            pairs.extend(left.arguments().iter().zip(right.arguments()).rev());
        }
        Ok(Ordering::Equal)
    }

    /// Asks for the constructor of a free variable of a data type.
    fn narrowing(&self, place: &Place, term: &Term) -> Option<Question> {
        let declared = place.scope.declaration(term.variable()?);
        let is_data = !self.program.data[declared.type_id()].constructors.is_empty();
        is_data.then(|| declared.narrowing())
    }

    /// Only `main` competes for effects, and that runs on the machine.
    fn effect(&self, which: &Term, request: &Term) -> Result<Term, Halt> {
        let number = which.head().and_then(|it| it.number(&self.program.data).try_into().ok());
        let (number, request) = (number.unwrap_or_default(), request.to_value(|_| 0));
        let reply = match self.world.borrow_mut().perform(number, &request, false) {
            Ok(Outcome::Value(reply)) => reply,
            Ok(_) => return Err("the calculus does not perform `main`".to_owned().into()),
            Err(stop) => return Err(stop.message().unwrap_or_default().to_owned().into()),
        };
        let Node::Int(status) = &reply.nodes()[1] else {
            unreachable!("a reply starts with a number")
        };
        let text = Term::string(&reply.characters().collect::<String>());
        let parts = vec![Term::constant(Head::Int(status.clone())), text];
        Ok(Term::new(Symbol::Con(ConId::tuple(2)), parts))
    }

    fn show(&self, of: &Term, term: &Term) -> Result<Term, Halt> {
        if !term.is_data() {
            return Err("a function cannot be shown".to_owned().into());
        }
        let printer = Printer::new(&self.program.data, self.program.notation);
        Ok(Term::string(&printer.shows(&term.to_value(|_| 0), &of.to_type())))
    }
}

fn on_floats(operator: Primitive, left: &Term, right: &Term) -> Result<Term, Halt> {
    both_evaluated(left, right)?;
    let number = |term| match bound(operator, term)?.to_value(|_| 0).nodes() {
        [Node::Int(integer)] => Ok(Number::Int(integer.clone())),
        nodes => Float::at(nodes)
            .map(Number::Float)
            .ok_or_else(|| Halt::from(format!("`{}` was given no number", operator.name()))),
    };
    let integer = |value| Term::constant(Head::Int(value));
    Ok(match operator.calculate_float(&number(left)?, &number(right)?)? {
        Number::Int(value) => integer(value),
        Number::Float(float) => {
            Term::new(Symbol::Con(ConId::FLOAT), float.halves().map(integer).into())
        }
    })
}

/// The term, once it is evaluated as far as `need` says.
fn evaluated(term: &Term, need: Need) -> Result<&Term, Halt> {
    let Some(obstacle) = need.obstacle(term) else { return Ok(term) };
    Err(match obstacle.symbol() {
        Symbol::Produced(produced) => Obstacle::Produced(*produced).into(),
        _ => Halt::Failed(obstacle.clone()),
    })
}

/// A failure on the right comes before waiting on the left.
fn both_evaluated(left: &Term, right: &Term) -> Result<(), Halt> {
    evaluated(left, Need::Head)?;
    evaluated(right, Need::Head).map(drop)
}

/// The term, once it is a head normal form other than a free variable.
fn bound(operator: Primitive, term: &Term) -> Result<&Term, Halt> {
    match evaluated(term, Need::Head)?.symbol() {
        Symbol::Free(_) | Symbol::Linear(_) => {
            Err(Obstacle::Waiting(operator.name(), term.variables().to_vec()).into())
        }
        _ => Ok(term),
    }
}

fn head(operator: Primitive, term: &Term) -> Result<Head, Halt> {
    bound(operator, term)?.head().ok_or_else(|| COMPARED_FUNCTION.to_owned().into())
}

/// The term, once it is a normal form without free variables. It is read from left to right, and
/// then waits for all variables that can be seen.
fn ground(operator: Primitive, term: &Term) -> Result<&Term, Halt> {
    let mut pending = vec![term];
    while let Some(part) = pending.pop() {
        match evaluated(part, Need::Head)?.symbol() {
            Symbol::Con(_) => pending.extend(part.arguments().iter().rev()),
            Symbol::Free(_) | Symbol::Linear(_) => {
                let mut variables = Vec::new();
                [part]
                    .into_iter()
                    .chain(pending.into_iter().rev())
                    .for_each(|it| free_variables(it, &mut variables));
                return Err(Obstacle::Waiting(operator.name(), variables).into());
            }
            _ => {}
        }
    }
    Ok(term)
}

fn free_variables(term: &Term, found: &mut Vec<Var>) {
    match term.symbol() {
        Symbol::Free(_) | Symbol::Linear(_) => found.extend(term.variables()),
        Symbol::Con(_) => term.arguments().iter().for_each(|part| free_variables(part, found)),
        _ => {}
    }
}

fn text(string: &Term) -> String {
    string.to_value(|_| 0).characters().collect()
}
