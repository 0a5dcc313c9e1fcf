//! A sub-expression with the context around it.

use std::cell::RefCell;
use std::iter::successors;

use super::expression::{Depth, Expr, Form, Need, Position, Scope, Store, Var};
use super::rule::Rule;

/// The hole of a context `C[ ]`, and what fills it. Places live on the stack of the walk that
/// finds them, each pointing to the one around it.
pub(crate) struct Place<'a> {
    pub expression: &'a Expr,
    /// The place around this one, and which of its parts this is.
    pub outer: Option<(&'a Place<'a>, usize)>,
    /// The free variables that are bound around it.
    pub scope: &'a Scope<'a>,
    pub depth: Depth,
    /// What the nearest test, or else the query, takes for a value.
    pub need: Need,
    /// Whether a union here must get out from under the binders above it. Otherwise Dist or Split
    /// on one of those would repeat members, which matters wherever they are counted.
    pub spreads: bool,
    /// What one search for a redex has learnt of the produced variables bound here.
    pub marks: RefCell<Vec<(Var, Mark)>>,
    pub style: Style,
}

/// What a search for a redex knows of a produced variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    /// The search is in its set now.
    Entered,
    /// Its set has no step. This is the depth of the outermost free variable that it waits for.
    Waiting(Depth),
}

/// Which course a derivation takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Only the rules of Table 2, as long as the program is in the paper's language.
    Paper,
    /// Every union is spread, so that each value is reached as often as the machine reaches it.
    Counting,
    /// The same, to fill a table. A lookup does not wait for its table, but takes it as it is.
    Filling,
}

/// One use of a rule: what stands at `position` becomes `result`.
pub(crate) struct Rewrite {
    pub rule: Rule,
    pub position: Position,
    pub result: Expr,
}

impl<'a> Place<'a> {
    /// Does `work` at the empty context.
    pub fn root<T>(
        expression: &Expr,
        unknowns: &Store,
        style: Style,
        work: impl FnOnce(&Place) -> T,
    ) -> T {
        work(&Place {
            expression,
            outer: None,
            scope: &Scope::new(unknowns, None),
            depth: 0,
            need: Need::Normal,
            spreads: style != Style::Paper,
            marks: RefCell::default(),
            style,
        })
    }

    /// Does `work` at one of the parts.
    pub fn enter<T>(&self, index: usize, work: impl FnOnce(&Place) -> T) -> T {
        let mut inner = Place {
            expression: self.expression.at(&[index]),
            outer: Some((self, index)),
            marks: RefCell::default(),
            ..*self
        };
        let locals;
        match self.expression.form() {
            Form::Fails(test, ..) => {
                (inner.depth, inner.need) = (self.depth + 1, Need::of(*test));
                inner.spreads = self.style != Style::Paper;
            }
            Form::Collect(..) => {
                (inner.depth, inner.need, inner.spreads) = (self.depth + 1, Need::Normal, true);
            }
            Form::Exists(store, _) => {
                locals = Scope::new(store, Some(self.scope));
                (inner.scope, inner.spreads) = (&locals, true);
            }
            _ => {}
        }
        work(&inner)
    }

    /// Does `work` at a position below this place.
    pub fn visit<T>(&self, position: &[usize], work: impl FnOnce(&Place) -> T) -> T {
        match position {
            [] => work(self),
            [index, rest @ ..] => self.enter(*index, |inner| inner.visit(rest, work)),
        }
    }

    /// This place and those around it, from the inside out.
    pub fn outwards(&self) -> impl Iterator<Item = &Place<'a>> {
        successors(Some(self), |place| place.outer.map(|(outer, _)| outer))
    }

    pub fn position(&self) -> Position {
        let mut position: Position =
            self.outwards().filter_map(|place| Some(place.outer?.1)).collect();
        position.reverse();
        position
    }

    /// The place that binds a variable, with the index of its set if it is a produced one.
    /// An unknown of the query has none.
    pub fn binder(&self, variable: Var) -> Option<(&Place<'a>, usize)> {
        self.outwards().find_map(|place| {
            let index = match place.expression.form() {
                Form::BigUnion(produced, ..) => (*produced == variable).then_some(0),
                Form::Recursive(bindings, _) => bindings.iter().position(|(v, _)| *v == variable),
                Form::Exists(store, _) => store.owns(variable).then_some(0),
                _ => None,
            };
            Some((place, index?))
        })
    }

    /// The depth of the test that a variable belongs to.
    pub fn owner(&self, variable: Var) -> Depth {
        self.binder(variable).map_or(0, |(binder, _)| binder.depth)
    }

    pub fn mark(&self, produced: Var) -> Option<Mark> {
        let marks = self.binder(produced)?.0.marks.borrow();
        marks.iter().rev().find(|(variable, _)| *variable == produced).map(|(_, mark)| *mark)
    }

    /// The depth in the mark of a produced variable that is known to wait.
    pub fn awaited(&self, produced: Var) -> Option<Depth> {
        if let Mark::Waiting(depth) = self.mark(produced)? { Some(depth) } else { None }
    }

    /// The expression at `outer`, a place around this one, with `filling` in this hole.
    pub fn fill(&self, outer: &Place, filling: Expr) -> Expr {
        let between = self.outwards().take_while(|place| !std::ptr::eq(*place, outer));
        between
            .filter_map(|place| place.outer)
            .fold(filling, |inner, (place, index)| place.expression.with_part(index, inner))
    }

    pub fn rewrite(&self, rule: Rule, result: Expr) -> Rewrite {
        Rewrite { rule, position: self.position(), result }
    }
}
