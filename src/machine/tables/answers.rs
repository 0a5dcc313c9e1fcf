//! The answers of a table, in the order in which they were found.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::conditions::ConditionsId;
use super::faults::FaultId;
use super::terms::{Term, Terms};

/// What an answer takes, and its entry in an index, with their share of the hash tables.
pub(super) const ANSWER_BYTES: usize = 40;
const INDEXED_BYTES: usize = 8;
const KEY_BYTES: usize = 72;
/// Fewer answers than this get no hash table.
const MANY: usize = 16;

/// What a call gives for some instances of its unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Answer {
    /// The [tuple](super::terms::tuple) of what the unknowns stand for.
    pub bindings: Term,
    pub outcome: Outcome,
    pub conditions: ConditionsId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Outcome {
    Value(Term),
    Fault(FaultId),
}

impl Answer {
    pub fn is_ground(&self) -> bool {
        self.conditions == ConditionsId::NONE
    }

    #[inline]
    fn as_ground_value(&self) -> Option<(Term, Term)> {
        let Outcome::Value(value) = self.outcome else { return None };
        self.is_ground().then_some((self.bindings, value))
    }

    /// Whether both are values, and some instance may have the same one from both.
    pub fn may_overlap(&self, other: &Self, terms: &Terms) -> bool {
        matches!((self.outcome, other.outcome), (Outcome::Value(own), Outcome::Value(its))
            if terms.may_meet(own, its) && terms.may_meet(self.bindings, other.bindings))
    }
}

/// An unknown of a call, and the ground term that it has been bound to.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub place: usize,
    /// How many unknowns the call has.
    pub among: usize,
    pub term: Term,
}

#[derive(Default)]
pub(super) struct Answers {
    all: SmallVec<[Answer; 1]>,
    /// Most tables need none.
    lookup: Option<Box<Lookup>>,
}

#[derive(Default)]
struct Lookup {
    /// All answers, once they are many. Ground values are [bits](Term::bit) under their bindings, so
    /// that those of a closure stay in the processor's cache.
    values: FxHashMap<(Term, u32), u32>,
    others: FxHashSet<Answer>,
    /// The places of the answers that have variables.
    open: Vec<u32>,
    /// For the first few unknowns.
    indexes: Vec<Index>,
}

/// The places of the first so many answers, by what they bind one unknown to.
#[derive(Default)]
struct Index {
    covered: usize,
    ground: FxHashMap<Term, Vec<u32>>,
    others: Vec<u32>,
}

impl Lookup {
    fn contains(&self, answer: &Answer) -> bool {
        let Some((bindings, value)) = answer.as_ground_value() else {
            return self.others.contains(answer);
        };
        let (block, bit) = value.bit();
        self.values.get(&(bindings, block)).is_some_and(|bits| bits & bit != 0)
    }

    #[inline]
    fn insert(&mut self, answer: Answer) -> bool {
        let Some((bindings, value)) = answer.as_ground_value() else {
            return self.others.insert(answer);
        };
        let (block, bit) = value.bit();
        let bits = self.values.entry((bindings, block)).or_default();
        std::mem::replace(bits, *bits | bit) & bit == 0
    }
}

impl Answers {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn contains(&self, answer: &Answer) -> bool {
        match &self.lookup {
            Some(lookup) if self.len() >= MANY => lookup.contains(answer),
            _ => self.all.contains(answer),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Answer> {
        self.all.iter().copied()
    }

    /// Tells whether it is new.
    #[inline]
    pub fn insert(&mut self, answer: Answer) -> bool {
        let is_new = match &mut self.lookup {
            Some(lookup) if self.all.len() >= MANY => lookup.insert(answer),
            _ => !self.all.contains(&answer),
        };
        if !is_new {
            return false;
        }
        if !answer.is_ground() {
            self.lookup.get_or_insert_default().open.push(self.all.len() as u32);
        }
        self.all.push(answer);
        if self.all.len() == MANY {
            let lookup = self.lookup.get_or_insert_default();
            self.all.iter().for_each(|answer| _ = lookup.insert(*answer));
        }
        true
    }

    /// The places of the answers that have variables.
    pub fn open(&self) -> &[u32] {
        self.lookup.as_ref().map_or(&[], |lookup| &lookup.open)
    }

    /// The first place from `start` on whose answer may agree with what is known.
    #[inline]
    pub fn seek(&mut self, start: usize, known: Option<Known>, terms: &Terms) -> Option<usize> {
        match known {
            Some(known) if start + MANY <= self.len() => self.look_up(start, known, terms),
            _ => (start < self.len()).then_some(start),
        }
    }

    fn look_up(&mut self, start: usize, known: Known, terms: &Terms) -> Option<usize> {
        let indexes = &mut self.lookup.get_or_insert_default().indexes;
        indexes.resize_with(indexes.len().max(known.place + 1), Index::default);
        let index = &mut indexes[known.place];
        for place in index.covered..self.all.len() {
            let binding = terms.components(self.all[place].bindings, known.among).nth(known.place);
            match binding.filter(|binding| binding.is_ground()) {
                Some(binding) => index.ground.entry(binding).or_default().push(place as u32),
                None => index.others.push(place as u32),
            }
        }
        index.covered = self.all.len();
        let first = |places: &Vec<u32>| {
            places.get(places.partition_point(|place| (*place as usize) < start)).copied()
        };
        let lists = index.ground.get(&known.term).into_iter().chain([&index.others]);
        lists.filter_map(first).min().map(|place| place as usize)
    }

    /// A hash that does not depend on their order.
    pub fn fingerprint(&self) -> u64 {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        self.iter().map(|answer| hasher.hash_one(answer)).fold(0, u64::wrapping_add)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let indexes = self.lookup.iter().flat_map(|lookup| &lookup.indexes);
        let indexed = indexes.map(|it| it.covered * INDEXED_BYTES + it.ground.len() * KEY_BYTES);
        self.len() * ANSWER_BYTES + indexed.sum::<usize>()
    }
}

impl FromIterator<Answer> for Answers {
    fn from_iter<I: IntoIterator<Item = Answer>>(all: I) -> Self {
        let mut answers = Self::default();
        all.into_iter().for_each(|answer| _ = answers.insert(answer));
        answers
    }
}

impl std::ops::Index<usize> for Answers {
    type Output = Answer;

    #[inline]
    fn index(&self, place: usize) -> &Answer {
        &self.all[place]
    }
}
