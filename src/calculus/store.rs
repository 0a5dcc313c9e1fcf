//! Stores: free variables with their disequalities.
//!
//! A derivation has one for the query's unknowns, and each binder of local variables has its own.
//! A disequality is *solved* if it reads `x ≠ t`, where `x` belongs to the store, `t` is a normal
//! form without `x`, and `t` is no younger variable of the store.

use std::rc::Rc;

use super::term::{Symbol, Term};
use super::variables::{Extent, Var};

/// The declaration of a free variable.
#[derive(Clone, Debug)]
pub(crate) struct FreeVariable {
    pub variable: Var,
    /// Its name in the source, if it has one. Several variables may have the same.
    pub name: Option<Rc<str>>,
    /// Its type.
    pub of: Term,
}

/// Free variables, and the disequalities that belong to them.
#[derive(Debug, Default)]
pub(crate) struct Store {
    variables: Vec<FreeVariable>,
    disequalities: Vec<(Term, Term)>,
    extent: Extent,
    unsolved: Option<usize>,
}

impl Store {
    pub fn new(mut variables: Vec<FreeVariable>, disequalities: Vec<(Term, Term)>) -> Rc<Self> {
        variables.sort_by_key(|declared| declared.variable);
        let sides = disequalities.iter().flat_map(|(left, right)| [left, right]);
        let terms = variables.iter().map(|declared| &declared.of).chain(sides);
        let extent = Extent::over(terms.map(Term::extent), |_| false);
        let mut store = Self { variables, disequalities, extent, unsolved: None };
        store.unsolved = store.disequalities.iter().position(|pair| !store.in_solved_form(pair));
        Rc::new(store)
    }

    /// From the oldest to the youngest.
    pub fn variables(&self) -> &[FreeVariable] {
        &self.variables
    }

    pub fn disequalities(&self) -> &[(Term, Term)] {
        &self.disequalities
    }

    pub fn extent(&self) -> &Extent {
        &self.extent
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.disequalities.is_empty()
    }

    pub fn is_solved(&self) -> bool {
        self.unsolved.is_none()
    }

    pub fn declaration(&self, variable: Var) -> Option<&FreeVariable> {
        let index = self.variables.binary_search_by_key(&variable, |declared| declared.variable);
        index.ok().map(|index| &self.variables[index])
    }

    pub fn owns(&self, variable: Var) -> bool {
        self.declaration(variable).is_some()
    }

    fn in_solved_form(&self, (left, right): &(Term, Term)) -> bool {
        let Symbol::Free(x) = *left.symbol() else { return false };
        let younger = right.variable().is_some_and(|y| y > x && self.owns(y));
        self.owns(x) && right.is_normal() && !right.mentions(x) && !younger
    }
}
