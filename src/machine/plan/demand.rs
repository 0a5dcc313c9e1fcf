//! What an expression evaluates before it does anything else.
//!
//! This is less than strictness. A variable that is only *sure* to be demanded may not be evaluated
//! early: that could reorder choices, or end in a failure where the program would have looped.

use super::{Atom, Expr, Local};
use crate::set_program::Primitive;

/// For each function, the places of the parameters that it evaluates first, in order.
pub(super) struct Demands(pub Vec<Vec<usize>>);

impl Demands {
    /// The free variables of an expression that it evaluates first, in order.
    pub fn of(&self, expression: &Expr) -> Vec<Local> {
        let mut demanded = Vec::new();
        let mut bound = Vec::new();
        let mut current = expression;
        let last: Vec<Atom> = loop {
            current = match current {
                Expr::Eval(atom, body) => {
                    demanded.push(*atom);
                    body
                }
                Expr::Let(local, _, body) => {
                    bound.push(*local);
                    body
                }
                Expr::Force(_, value, _) => value,
                Expr::Call(function, arguments) => {
                    break self.0[function.0 as usize].iter().map(|at| arguments[*at]).collect();
                }
                _ => break current.operands()[..first_operands(current)].to_vec(),
            };
        };
        let locals = demanded.into_iter().chain(last).filter_map(Atom::local);
        locals.take_while(|local| !bound.contains(local)).collect()
    }
}

/// How many of its operands an expression evaluates first, from the left.
fn first_operands(expression: &Expr) -> usize {
    use Primitive::{Compare, EnsureNotFree, FromEnum, GroundForm, NormalForm};
    match expression {
        Expr::If(relation, ..) if relation.is_strict() => 2,
        Expr::Primitive(op, _) if expression.is_arithmetic() || *op == Compare => 2,
        Expr::Primitive(FromEnum | EnsureNotFree | NormalForm | GroundForm, _) => 1,
        Expr::Atom(_) | Expr::Case(..) | Expr::If(..) | Expr::Apply(_) => 1,
        _ => 0,
    }
}
