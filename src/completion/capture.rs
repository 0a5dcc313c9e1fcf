//! Lambda lifting and type passing, as one least fixed point.
//!
//! A function *needs* a variable that it mentions, or that a callee needs and does not bind. It
//! gets a parameter for each such variable that it does not bind itself. A type argument counts as
//! mentioned only if the callee needs that type parameter, and the others are dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Drafts, terms};
use super::visit::Visitor;
use crate::set_program::{FunctionId, Term, Var};

/// Makes the drafts that `roots` reach closed, and lists them in the order of their first mention.
pub(super) fn close(drafts: &mut Drafts, roots: &[FunctionId]) -> Vec<FunctionId> {
    let (reached, survey) = survey(drafts, roots);
    let mut lifted = vec![Lifted::default(); drafts.functions.len()];
    let needs = survey.solve(drafts);
    for &(function, variable) in &needs {
        let entry = &mut lifted[function.0 as usize];
        match (survey.owners[variable.0 as usize] == Some(function), drafts.slot(variable).is_type)
        {
            (true, _) => {}
            (false, true) => entry.types.push(variable),
            (false, false) => entry.values.push(variable),
        }
    }
    for &function in &reached {
        let entry = &mut lifted[function.0 as usize];
        entry.types.sort_unstable();
        entry.values.sort_unstable();
        entry.kept =
            drafts[function].types.iter().map(|t| needs.contains(&(function, *t))).collect();
    }
    for &function in &reached {
        let (draft, entry) = (&mut drafts[function], &lifted[function.0 as usize]);
        Lift(&lifted).rules(&mut draft.rules);
        draft.types.retain(|variable| needs.contains(&(function, *variable)));
        draft.types.splice(..0, entry.types.iter().copied());
        draft.parameters.splice(..0, entry.values.iter().copied());
    }
    reached
}

fn survey(drafts: &mut Drafts, roots: &[FunctionId]) -> (Vec<FunctionId>, Survey) {
    let mut survey = Survey {
        current: FunctionId(0),
        type_counts: drafts.functions.iter().map(|draft| draft.types.len()).collect(),
        owners: vec![None; drafts.variables.len()],
        callers: vec![Vec::new(); drafts.functions.len()],
        type_arguments: FxHashMap::default(),
        mentions: Vec::new(),
        callees: Vec::new(),
    };
    let mut reached = Vec::new();
    let mut seen = vec![false; drafts.functions.len()];
    let mut stack: Vec<FunctionId> = roots.iter().rev().copied().collect();
    while let Some(function) = stack.pop() {
        if std::mem::replace(&mut seen[function.0 as usize], true) {
            continue;
        }
        reached.push(function);
        survey.current = function;
        let draft = &mut drafts[function];
        draft.types.iter_mut().chain(&mut draft.parameters).for_each(|own| survey.binder(own));
        survey.rules(&mut draft.rules);
        stack.extend(survey.callees.drain(..).rev());
    }
    (reached, survey)
}

/// Who binds, mentions and calls what.
struct Survey {
    current: FunctionId,
    type_counts: Vec<usize>,
    /// By variable: the function that binds it.
    owners: Vec<Option<FunctionId>>,
    callers: Vec<Vec<FunctionId>>,
    /// For a function's type parameter, by its place: what callers mention to pass it.
    type_arguments: FxHashMap<(FunctionId, usize), Vec<(FunctionId, Var)>>,
    mentions: Vec<(FunctionId, Var)>,
    /// Those of the current function.
    callees: Vec<FunctionId>,
}

impl Survey {
    fn solve(&self, drafts: &Drafts) -> FxHashSet<(FunctionId, Var)> {
        let mut needs = FxHashSet::default();
        let mut pending = self.mentions.clone();
        while let Some((function, variable)) = pending.pop() {
            if !needs.insert((function, variable)) {
                continue;
            }
            if self.owners[variable.0 as usize] != Some(function) {
                let callers = &self.callers[function.0 as usize];
                pending.extend(callers.iter().map(|caller| (*caller, variable)));
            } else if let Some(place) = drafts[function].types.iter().position(|t| *t == variable) {
                pending.extend(self.type_arguments.get(&(function, place)).into_iter().flatten());
            }
        }
        needs
    }
}

impl Visitor for Survey {
    fn binder(&mut self, variable: &mut Var) {
        self.owners[variable.0 as usize] = Some(self.current);
    }

    fn variable(&mut self, variable: &mut Var) {
        self.mentions.push((self.current, *variable));
    }

    fn call(&mut self, function: &mut FunctionId, arguments: &mut Vec<Term>) {
        let callers = &mut self.callers[function.0 as usize];
        if callers.last() != Some(&self.current) {
            callers.push(self.current);
            self.callees.push(*function);
        }
        let (types, values) = arguments.split_at_mut(self.type_counts[function.0 as usize]);
        for (place, ty) in types.iter_mut().enumerate() {
            let before = self.mentions.len();
            self.term(ty);
            let passed = self.type_arguments.entry((*function, place)).or_default();
            passed.extend(self.mentions.drain(before..));
        }
        self.terms(values);
    }
}

/// How the parameters of one function change.
#[derive(Clone, Default)]
struct Lifted {
    types: Vec<Var>,
    /// For each of its own type parameters, whether it is needed.
    kept: Vec<bool>,
    values: Vec<Var>,
}

/// Gives each call the arguments for its callee's new parameters.
struct Lift<'a>(&'a [Lifted]);

impl Visitor for Lift<'_> {
    fn call(&mut self, function: &mut FunctionId, arguments: &mut Vec<Term>) {
        self.terms(arguments);
        let lifted = &self.0[function.0 as usize];
        let own = arguments.drain(..lifted.kept.len()).zip(&lifted.kept);
        let mut leading = terms(&lifted.types);
        leading.extend(own.filter_map(|(ty, kept)| kept.then_some(ty)));
        leading.extend(terms(&lifted.values));
        arguments.splice(..0, leading);
    }
}
