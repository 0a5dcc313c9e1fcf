//! Variables, and the sets of them that each term and expression remembers.

use std::cell::Cell;
use std::rc::Rc;

/// A free or produced variable. The query's unknowns are `0..n`, and a larger number is younger.
///
/// No binder lies within another of the same variable, so substitution never captures. Different
/// members of a union may use the same variable for unrelated binders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub u32);

/// The source of fresh variables.
#[derive(Debug)]
pub(crate) struct Supply(Cell<u32>);

impl Supply {
    /// A supply that starts after the query's unknowns.
    pub fn after(unknowns: usize) -> Self {
        Self(Cell::new(unknowns as u32))
    }

    pub fn fresh(&self) -> Var {
        Var(self.0.replace(self.0.get() + 1))
    }

    /// Whether a search must stop, so that no step runs out of numbers.
    pub fn is_low(&self) -> bool {
        self.0.get() > u32::MAX / 2
    }
}

/// A sorted set of variables. A node shares it with a part that has the same ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables(Option<Rc<[Var]>>);

impl Variables {
    pub fn one(variable: Var) -> Self {
        Self(Some(Rc::new([variable])))
    }

    /// The variables with these numbers, which may come in any order and more than once.
    pub fn numbered(numbers: impl Iterator<Item = u32>) -> Self {
        let mut all: Vec<_> = numbers.map(Var).collect();
        all.sort();
        all.dedup();
        Self::sorted(&all)
    }

    fn sorted(variables: &[Var]) -> Self {
        Self((!variables.is_empty()).then(|| variables.into()))
    }

    pub fn as_slice(&self) -> &[Var] {
        self.0.as_deref().unwrap_or_default()
    }

    pub fn contains(&self, variable: Var) -> bool {
        self.as_slice().binary_search(&variable).is_ok()
    }

    /// The variables of all `sets`, but for those that are `bound`.
    pub fn of<'a>(
        sets: impl Iterator<Item = &'a Self> + Clone,
        bound: impl Fn(Var) -> bool,
    ) -> Self {
        let Some(largest) = sets.clone().max_by_key(|set| set.as_slice().len()) else {
            return Self::default();
        };
        let others = sets.filter(|set| !std::ptr::eq(*set, largest)).flat_map(Self::as_slice);
        let mut added = others.filter(|v| !bound(**v) && !largest.contains(**v)).peekable();
        if added.peek().is_none() && !largest.as_slice().iter().any(|v| bound(*v)) {
            return largest.clone();
        }
        let mut all = Vec::with_capacity(largest.as_slice().len() + 4);
        all.extend(largest.as_slice().iter().filter(|v| !bound(**v)).chain(added));
        all.sort();
        all.dedup();
        Self::sorted(&all)
    }
}

/// What a node remembers of the tree below it, so that no step has to walk that tree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extent {
    /// The variables that occur and are not bound there.
    pub variables: Variables,
    pub height: u32,
    /// The bytes that it would take if nothing were shared.
    pub bytes: usize,
}

impl Extent {
    const NODE_BYTES: usize = 128;

    /// About how many nodes a walk of the tree visits.
    pub fn nodes(&self) -> usize {
        self.bytes / Self::NODE_BYTES
    }

    /// The extent of a node with these parts, which binds the variables that are `bound`.
    pub fn over<'a>(
        parts: impl Iterator<Item = &'a Self> + Clone,
        bound: impl Fn(Var) -> bool,
    ) -> Self {
        let variables = Variables::of(parts.clone().map(|part| &part.variables), bound);
        let own = Self::NODE_BYTES + size_of_val(variables.as_slice());
        let (height, bytes) = parts.fold((0, own), |(height, bytes), part| {
            (part.height.max(height), part.bytes.saturating_add(bytes))
        });
        Self { variables, height: height + 1, bytes }
    }

    /// The extent of a node without parts that holds `extra` bytes of its own.
    pub fn leaf(variables: Variables, extra: usize) -> Self {
        Self { variables, height: 1, bytes: Self::NODE_BYTES + extra }
    }
}
