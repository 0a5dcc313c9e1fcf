//! One walk over rules, for the passes that look at or rewrite variables and calls.

use crate::set_program::{FunctionId, Primitive, Rules, SetExpr, Term, Var};

/// A pass over rules. Each binder is met before its scope.
pub(super) trait Visitor: Sized {
    fn binder(&mut self, _variable: &mut Var) {}

    fn variable(&mut self, _variable: &mut Var) {}

    /// A call or a partial application.
    fn call(&mut self, _function: &mut FunctionId, arguments: &mut Vec<Term>) {
        self.terms(arguments);
    }

    fn primitive(&mut self, _primitive: &mut Primitive, arguments: &mut [Term]) {
        self.terms(arguments);
    }

    /// The start of a case, or of what stands for the other cases.
    fn next_case(&mut self) {}

    fn terms(&mut self, terms: &mut [Term]) {
        terms.iter_mut().for_each(|term| self.term(term));
    }

    fn term(&mut self, term: &mut Term) {
        match term {
            Term::Var(variable) => self.variable(variable),
            Term::Con(_, arguments) | Term::Type(_, arguments) => self.terms(arguments),
            Term::Partial(function, arguments) => self.call(function, arguments),
            Term::Int(_) | Term::Char(_) | Term::Failure => {}
        }
    }

    fn set(&mut self, set: &mut SetExpr) {
        match set {
            SetExpr::Single(term) => self.term(term),
            SetExpr::Call(function, arguments) => self.call(function, arguments),
            SetExpr::Primitive(primitive, arguments) => self.primitive(primitive, arguments),
            SetExpr::Fails(_, inner) | SetExpr::Collect(inner) => self.set(inner),
            SetExpr::Equal(left, right) => {
                self.term(left);
                self.term(right);
            }
            SetExpr::Union(left, right) => {
                self.set(left);
                self.set(right);
            }
            SetExpr::Apply(function, arguments) => {
                self.term(function);
                self.terms(arguments);
            }
            SetExpr::BigUnion(variable, index, body) => {
                self.binder(variable);
                self.set(index);
                self.set(body);
            }
            SetExpr::Free(variable, ty, body) => {
                self.binder(variable);
                self.term(ty);
                self.set(body);
            }
            SetExpr::Recursive(bindings, body) => {
                bindings.iter_mut().for_each(|(variable, _)| self.binder(variable));
                bindings.iter_mut().for_each(|(_, set)| self.set(set));
                self.set(body);
            }
        }
    }

    fn rules(&mut self, rules: &mut Rules) {
        match rules {
            Rules::One(body) => self.set(body),
            Rules::Cases { demanded, cases, otherwise } => {
                self.variable(demanded);
                for case in cases.values_mut() {
                    self.next_case();
                    case.fields.iter_mut().for_each(|field| self.binder(field));
                    self.set(&mut case.body);
                }
                self.next_case();
                self.set(otherwise);
            }
        }
    }
}
