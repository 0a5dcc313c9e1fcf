//! No choice where the values at hand decide.
//!
//! A side of a union often begins by looking at arguments that are evaluated already. If that shows
//! it to be F, and nothing can observe F, the other side is all there is.

use super::emitter::Emitter;
use super::{Check, constants};
use crate::machine::plan::Expr;

/// The most sides of a nested union that one probe looks at.
const MOST_SIDES: usize = 4;
const MOST_CHECKS: usize = 4;

impl Emitter<'_> {
    /// For each side of a union, what it needs. `None` if some side needs nothing that can be seen.
    pub(super) fn probe(&mut self, union: &Expr) -> Option<Box<[Box<[Check]>]>> {
        let (mut pending, mut sides) = (vec![union], Vec::new());
        while let Some(side) = pending.pop() {
            if sides.len() + pending.len() == MOST_SIDES {
                return None;
            }
            if let Expr::Choice(left, right) = side {
                pending.extend([&**right, &**left]);
                continue;
            }
            let mut checks = Vec::new();
            self.scoped(|emitter| {
                let mut next = Some(side);
                while let Some(expression) = next.filter(|_| checks.len() < MOST_CHECKS) {
                    next = emitter.check(expression, &mut checks);
                }
            });
            sides.push(Some(checks).filter(|checks| !checks.is_empty())?.into());
        }
        Some(sides.into())
    }

    /// Adds what an expression needs first, and gives the expression that follows if that holds.
    fn check<'e>(&mut self, expression: &'e Expr, checks: &mut Vec<Check>) -> Option<&'e Expr> {
        match expression {
            Expr::Fail => {
                checks.push(Check::Never);
                None
            }
            Expr::Let(_, _, body) => Some(body),
            Expr::Case(subject, arms, otherwise) if **otherwise == Expr::Fail => {
                let mut possible = arms.iter().filter(|arm| arm.body != Expr::Fail);
                let arm = possible.next().filter(|_| possible.next().is_none())?;
                let subject = self.held(*subject)?;
                let symbol = constants::symbol(&arm.head, self.heap);
                let fields = self.take_all(arm.fields.iter().copied());
                checks.push(Check::Is { subject, symbol, fields });
                Some(&arm.body)
            }
            Expr::If(relation, [left, right], yes, no) if relation.is_strict() => {
                let expected = **no == Expr::Fail;
                let rest = if expected { yes } else { Some(no).filter(|_| **yes == Expr::Fail)? };
                let (left, right) = (self.held(*left)?, self.held(*right)?);
                checks.push(Check::Holds { relation: *relation, left, right, expected });
                Some(rest)
            }
            _ => None,
        }
    }
}
