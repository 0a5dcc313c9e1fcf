//! Where a produced variable is made.
//!
//! It moves inwards to the branch that uses it, but never into a test, which would change its
//! owner. If it is then the first thing demanded, it is evaluated on the spot and gets no cell.

use super::demand::Demands;
use super::{Atom, Expr, Local, Plan, Relation};

/// An expression of at most so many nodes may be copied into several branches.
const TINY: usize = 5;
/// The most branches that it is copied into.
const MOST_COPIES: usize = 4;

/// Places produced variables, until its allowance of work is spent. That keeps it linear.
pub(super) struct Placement<'p> {
    pub plan: &'p Plan,
    pub demands: &'p Demands,
    pub allowance: &'p mut isize,
}

impl Placement<'_> {
    /// `body`, with `local` standing for `value`, lazily.
    pub fn bind(&mut self, local: Local, value: Expr, mut body: Expr) -> Expr {
        if *self.allowance < 0 {
            return Expr::Let(local, value.into(), body.into());
        }
        let is_operand = body.operands().contains(&Atom::Local(local));
        let users: Vec<bool> = body.children().map(|child| self.uses(child, local)).collect();
        let count = users.iter().filter(|uses| **uses).count();
        match body {
            _ if !is_operand && count == 0 => body,
            Expr::If(Relation::Unify, [left, right], yes, no)
                if is_operand && left != right && matches!(value, Expr::Free(_)) =>
            {
                let variable = Atom::Local(local);
                let operands = [variable, if left == variable { right } else { left }];
                Expr::Let(local, value.into(), Expr::If(Relation::Define, operands, yes, no).into())
            }
            Expr::Force(other, first, rest) if users == [true, false] => {
                let first = self.bind(local, value, *first);
                self.force(other, first, *rest)
            }
            _ if !is_operand && can_enter(&body, &users, &value) => {
                let mut copies = std::iter::repeat_n(value, count);
                for (child, _) in body.children_mut().zip(users).filter(|pair| pair.1) {
                    let copy = copies.next().expect("there is a copy for each user");
                    *child = self.bind(local, copy, std::mem::take(child));
                }
                body
            }
            _ => {
                let demanded = self.demands.of(&body);
                match demanded.iter().position(|other| *other == local) {
                    Some(place) if place == 0 || !value.is_allocation() => {
                        let forced = self.force(local, value, body);
                        let earlier = demanded[..place].iter().map(|other| Atom::Local(*other));
                        earlier.rfold(forced, |rest, atom| Expr::Eval(atom, rest.into()))
                    }
                    _ => Expr::Let(local, value.into(), body.into()),
                }
            }
        }
    }

    /// `body`, after evaluating `value` as `local`.
    pub fn force(&mut self, local: Local, mut value: Expr, mut body: Expr) -> Expr {
        let itself = Atom::Local(local);
        *self.allowance -= 1;
        match (&mut value, &mut body) {
            (_, Expr::Atom(atom)) if *atom == itself => return value,
            (_, Expr::Eval(atom, rest)) if *atom == itself => {
                let rest = std::mem::take(&mut **rest);
                return self.force(local, value, rest);
            }
            (Expr::Fail, _) => return value,
            (Expr::Build(..) | Expr::Free(_), _) => {
                return Expr::Let(local, value.into(), body.into());
            }
            _ if *self.allowance < 0 => {}
            (Expr::Atom(atom), _) => return self.alias(local, *atom, body),
            (Expr::Let(_, _, rest) | Expr::Force(_, _, rest) | Expr::Eval(_, rest), _) => {
                **rest = self.force(local, std::mem::take(rest), body);
                return value;
            }
            (Expr::Case(..) | Expr::If(..), _) => {
                let mut ends = Vec::new();
                self.collect_ends(&mut value, &mut ends);
                if let [only] = ends.as_mut_slice() {
                    **only = self.force(local, std::mem::take(only), body);
                    return value;
                }
                if self.can_distribute(local, &ends, &body) {
                    for end in ends {
                        *end = match self.selected(end, &body) {
                            Some(arm) => body.children().nth(arm).cloned().unwrap_or_default(),
                            None => self.force(local, std::mem::take(end), body.clone()),
                        };
                    }
                    return value;
                }
            }
            _ => {}
        }
        Expr::Force(local, value.into(), body.into())
    }

    /// `body`, after evaluating `atom`, which replaces `local`.
    fn alias(&mut self, local: Local, atom: Atom, mut body: Expr) -> Expr {
        self.replace(&mut body, local, atom);
        match atom.local() {
            Some(other) if self.demands.of(&body).first() != Some(&other) => {
                Expr::Eval(atom, body.into())
            }
            _ => body,
        }
    }

    /// The expressions that give the value of `value`, apart from failures.
    fn collect_ends<'e>(&mut self, value: &'e mut Expr, ends: &mut Vec<&'e mut Expr>) {
        *self.allowance -= 1;
        match value {
            Expr::Fail => {}
            Expr::Let(_, _, rest) | Expr::Force(_, _, rest) | Expr::Eval(_, rest) => {
                self.collect_ends(rest, ends);
            }
            Expr::Case(..) | Expr::If(..) => {
                value.children_mut().for_each(|branch| self.collect_ends(branch, ends));
            }
            _ => ends.push(value),
        }
    }

    /// Whether `body` is a case on `local` that can follow each end without copying much.
    fn can_distribute(&mut self, local: Local, ends: &[&mut Expr], body: &Expr) -> bool {
        if !matches!(body, Expr::Case(subject, ..) if *subject == Atom::Local(local))
            || body.children().any(|arm| self.uses(arm, local))
        {
            return false;
        }
        let selections: Vec<Option<usize>> =
            ends.iter().map(|end| self.selected(end, body)).collect();
        let unknown = selections.iter().filter(|selection| selection.is_none()).count();
        *self.allowance -= (ends.len() * body.children().count()) as isize;
        *self.allowance >= 0
            && unknown <= 2
            && body.children().enumerate().all(|(place, arm)| {
                let known =
                    selections.iter().filter(|selection| **selection == Some(place)).count();
                known + unknown <= 1 || arm.is_within(TINY)
            })
    }

    /// Which child of a case is taken on a value, if that is a constant without arguments.
    fn selected(&self, value: &Expr, case: &Expr) -> Option<usize> {
        let (Expr::Atom(Atom::Constant(index)), Expr::Case(_, arms, _)) = (value, case) else {
            return None;
        };
        let (head, _) = self.plan.open_constant(*index).filter(|opened| opened.1.is_empty())?;
        Some(arms.iter().position(|arm| arm.head == head).unwrap_or(arms.len()))
    }

    fn uses(&mut self, expression: &Expr, local: Local) -> bool {
        *self.allowance -= 1;
        expression.operands().contains(&Atom::Local(local))
            || expression.children().any(|child| self.uses(child, local))
    }

    fn replace(&mut self, expression: &mut Expr, local: Local, atom: Atom) {
        *self.allowance -= 1;
        for operand in expression.operands_mut() {
            if *operand == Atom::Local(local) {
                *operand = atom;
            }
        }
        expression.children_mut().for_each(|child| self.replace(child, local, atom));
    }
}

/// Whether a produced variable may move into those children of `body` that use it.
fn can_enter(body: &Expr, users: &[bool], value: &Expr) -> bool {
    match (body, users) {
        (Expr::Eval(..), _) | (Expr::Let(..) | Expr::Force(..), [false, true]) => true,
        // These need no cell as long as their operands are atoms.
        (Expr::Let(_, other, _), [true, false]) => {
            !(other.is_allocation() || other.is_arithmetic() && value.is_arithmetic())
        }
        (Expr::Case(..) | Expr::If(..) | Expr::Choice(..), _) => {
            let count = users.iter().filter(|uses| **uses).count();
            count == 1 || count <= MOST_COPIES && value.is_within(TINY)
        }
        _ => false,
    }
}
