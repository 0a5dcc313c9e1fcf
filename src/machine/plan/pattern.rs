//! Functional patterns as trees, for [specialising](super::specialise) them.

use rustc_hash::FxHashMap;

use super::{Local, Relation};
use crate::set_program::{FunctionId, Head, SetExpr, SetProgram, Term, Var};

/// A pattern that is evaluated in part. No computation in it is shared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pattern {
    /// A variable that nothing outside the pattern sees, and so need not exist.
    Hidden(u32),
    /// A variable that the rest of the rule uses.
    Open(Local),
    /// A variable that has been matched with this part of the argument.
    Seen(Local),
    Con(Head, Vec<Pattern>),
    Call(FunctionId, Vec<Pattern>),
    /// A union of two.
    Choice(Vec<Pattern>),
    Fail,
    /// A type or a function. It may be passed around and dropped, but not looked at.
    Opaque,
}

impl Pattern {
    pub fn parts(&self) -> &[Pattern] {
        match self {
            Self::Con(_, parts) | Self::Call(_, parts) | Self::Choice(parts) => parts,
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Pattern] {
        match self {
            Self::Con(_, parts) | Self::Call(_, parts) | Self::Choice(parts) => parts,
            _ => &mut [],
        }
    }

    /// How many of its nodes pass a test.
    pub fn count(&self, test: &impl Fn(&Pattern) -> bool) -> usize {
        usize::from(test(self)) + self.parts().iter().map(|part| part.count(test)).sum::<usize>()
    }

    /// Changes each node that has no parts.
    pub fn change_leaves(&mut self, change: &mut impl FnMut(&mut Pattern)) {
        match self.parts_mut() {
            [] => change(self),
            parts => parts.iter_mut().for_each(|part| part.change_leaves(change)),
        }
    }

    /// Whether it can stand in two places without one choice being made twice.
    pub fn is_copyable(&self) -> bool {
        self.count(&|node| matches!(node, Self::Call(..) | Self::Choice(_))) == 0
    }
}

/// Reads set-expressions as patterns.
pub(super) struct Reader<'r> {
    pub program: &'r SetProgram,
    pub variables: FxHashMap<Var, Pattern>,
    /// The last number given to a hidden variable.
    pub hidden: &'r mut u32,
}

impl Reader<'_> {
    /// Lets a variable stand for a pattern in `scope`, unless that would copy a computation.
    pub fn define(&mut self, variable: Var, pattern: Pattern, scope: &SetExpr) -> Option<()> {
        (pattern.is_copyable() || uses_on_one_path(scope, variable) <= 1)
            .then(|| drop(self.variables.insert(variable, pattern)))
    }

    /// `None` for a set-expression that does more than build, call and choose.
    pub fn set(&mut self, set: &SetExpr) -> Option<Pattern> {
        match set {
            SetExpr::Single(term) => self.term(term),
            SetExpr::Call(function, arguments) => {
                let (types, others) = arguments.split_at(self.program[*function].type_parameters);
                let types = types.iter().map(|_| Some(Pattern::Opaque));
                let parts = types.chain(others.iter().map(|term| self.term(term)));
                Some(Pattern::Call(*function, parts.collect::<Option<_>>()?))
            }
            SetExpr::Union(left, right) => {
                Some(Pattern::Choice(vec![self.set(left)?, self.set(right)?]))
            }
            SetExpr::BigUnion(variable, index, body) => {
                let index = self.set(index)?;
                self.define(*variable, index, body)?;
                self.set(body)
            }
            SetExpr::Free(variable, _, body) => {
                *self.hidden += 1;
                self.variables.insert(*variable, Pattern::Hidden(*self.hidden));
                self.set(body)
            }
            _ => None,
        }
    }

    fn term(&self, term: &Term) -> Option<Pattern> {
        Some(match term {
            Term::Var(variable) => self.variables.get(variable)?.clone(),
            Term::Con(id, arguments) => {
                let parts = arguments.iter().map(|argument| self.term(argument));
                Pattern::Con(Head::Con(*id), parts.collect::<Option<_>>()?)
            }
            Term::Int(integer) => Pattern::Con(Head::Int(integer.clone()), Vec::new()),
            Term::Char(character) => Pattern::Con(Head::Char(*character), Vec::new()),
            Term::Partial(..) | Term::Type(..) => Pattern::Opaque,
            Term::Failure => Pattern::Fail,
        })
    }
}

fn uses_on_one_path(set: &SetExpr, variable: Var) -> usize {
    let mut own = 0;
    set.terms().for_each(|term| term.for_each_variable(&mut |v| own += usize::from(v == variable)));
    let inner = set.subsets().map(|subset| uses_on_one_path(subset, variable));
    own + if matches!(set, SetExpr::Union(..)) { inner.max().unwrap_or(0) } else { inner.sum() }
}

/// The variables that one rule binds, as far as its patterns care.
#[derive(Default)]
pub(super) struct Surroundings<'p> {
    /// Each variable's set, or none if it is free.
    binders: FxHashMap<Var, Option<&'p SetExpr>>,
    uses: FxHashMap<Var, usize>,
    /// The test in which each variable is bound, until a use in another test shows that it is no
    /// private part of a pattern.
    tests: FxHashMap<Var, usize>,
    test_count: usize,
}

impl<'p> Surroundings<'p> {
    pub fn of(rule: &'p SetExpr) -> Self {
        let mut surroundings = Self::default();
        if has_match(rule) {
            surroundings.note(rule, 0);
        }
        surroundings
    }

    fn note(&mut self, set: &'p SetExpr, mut test: usize) {
        match set {
            SetExpr::BigUnion(variable, index, _) => self.bind(*variable, Some(index), test),
            SetExpr::Free(variable, ..) => self.bind(*variable, None, test),
            SetExpr::Fails(..) | SetExpr::Collect(_) => {
                self.test_count += 1;
                test = self.test_count;
            }
            _ => {}
        }
        for term in set.terms() {
            term.for_each_variable(&mut |variable| {
                *self.uses.entry(variable).or_default() += 1;
                if self.tests.get(&variable) != Some(&test) {
                    self.tests.remove(&variable);
                }
            });
        }
        set.subsets().for_each(|subset| self.note(subset, test));
    }

    fn bind(&mut self, variable: Var, set: Option<&'p SetExpr>, test: usize) {
        self.binders.insert(variable, set);
        self.tests.insert(variable, test);
    }

    /// The left side of a match as a pattern, and the last number of its hidden variables.
    pub fn pattern(
        &self,
        program: &SetProgram,
        term: &Term,
        relation: Relation,
        locals: &FxHashMap<Var, Local>,
    ) -> Option<(Pattern, u32)> {
        // The produced variables that only this pattern uses belong to it, outermost last.
        let mut produced: Vec<(Var, &SetExpr)> = Vec::new();
        let mut leaves: FxHashMap<Var, usize> = FxHashMap::default();
        let mut pending = Vec::new();
        term.for_each_variable(&mut |variable| pending.push(variable));
        while let Some(variable) = pending.pop() {
            match self.binders.get(&variable) {
                Some(Some(set))
                    if self.uses[&variable] == 1 && self.tests.contains_key(&variable) =>
                {
                    produced.push((variable, set));
                    push_free_variables(set, &mut pending);
                }
                _ => *leaves.entry(variable).or_default() += 1,
            }
        }
        let mut hidden = 0;
        let mut variables = FxHashMap::default();
        for (variable, count) in leaves {
            let is_free = matches!(self.binders.get(&variable), Some(None));
            if is_free && self.uses[&variable] == count && self.tests.contains_key(&variable) {
                hidden += 1;
                variables.insert(variable, Pattern::Hidden(hidden));
            } else if is_free || relation == Relation::MatchLinear {
                variables.insert(variable, Pattern::Open(locals[&variable]));
            }
        }
        let mut reader = Reader { program, variables, hidden: &mut hidden };
        for (variable, set) in produced.into_iter().rev() {
            let pattern = reader.set(set)?;
            reader.variables.insert(variable, pattern);
        }
        Some((reader.term(term)?, hidden))
    }
}

/// Appends each occurrence of a variable that a set does not bind itself.
fn push_free_variables(set: &SetExpr, found: &mut Vec<Var>) {
    let mut inner = Vec::new();
    set.terms().for_each(|term| term.for_each_variable(&mut |variable| inner.push(variable)));
    set.subsets().for_each(|subset| push_free_variables(subset, &mut inner));
    found.extend(inner.into_iter().filter(|variable| match set {
        SetExpr::BigUnion(bound, ..) | SetExpr::Free(bound, ..) => bound != variable,
        SetExpr::Recursive(group, _) => group.iter().all(|binding| binding.0 != *variable),
        _ => true,
    }));
}

fn has_match(set: &SetExpr) -> bool {
    matches!(set, SetExpr::Primitive(op, _) if Relation::of(*op).is_some_and(|r| !r.is_strict()))
        || set.subsets().any(has_match)
}
