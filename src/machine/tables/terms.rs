//! Normal forms outside the heap. Each is stored once, so equal terms are equal numbers.

use indexmap::{Equivalent, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::machine::constraints::numbers::refreshed;
use crate::machine::constraints::terms::Numbering;
use crate::machine::control::Control;
use crate::machine::memory::{Header, Heap, Kind, Pinned, View, Word};
use crate::value::data::ConId;

const TAG_BITS: u32 = 2;
const ATOM: u32 = 0;
const VARIABLE: u32 = 1;
const GROUND: u32 = 2;
const OPEN: u32 = 3;

/// What a stored node and an entry of both caches take, with their share of the hash tables.
const NODE_BYTES: usize = 80;
const CACHED_BYTES: usize = 56;

/// A small atom, a numbered variable, or a stored node with or without variables below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term(u32);

impl Term {
    fn new(tag: u32, number: usize) -> Self {
        Self((number as u32) << TAG_BITS | tag)
    }

    pub fn variable(number: usize) -> Self {
        Self::new(VARIABLE, number)
    }

    /// Its number as a word, for keeping it on the heap.
    pub fn word(self) -> Word {
        Word::number(self.0.into())
    }

    pub fn from_word(word: Word) -> Self {
        Self(word.as_number() as u32)
    }

    fn tag(self) -> u32 {
        self.0 & OPEN
    }

    /// Its place among the terms of its sort. The stored nodes have consecutive ones.
    pub fn number(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// Its place in a sparse set of bits: a block, and the bit in that. Neighbouring nodes or integers
    /// share a block, so the bit is taken from above their tags.
    #[inline]
    pub fn bit(self) -> (u32, u32) {
        const SHIFT: u32 = TAG_BITS + 1;
        const MASK: u32 = u32::BITS - 1;
        (self.0 & !(MASK << SHIFT), 1 << (self.0 >> SHIFT & MASK))
    }

    pub fn as_variable(self) -> Option<usize> {
        (self.tag() == VARIABLE).then(|| self.number())
    }

    fn as_atom(self) -> Option<Word> {
        (self.tag() == ATOM).then(|| Word::unpacked(self.number() as u32))
    }

    /// Whether it has no variable. It may have functions.
    pub fn is_ground(self) -> bool {
        matches!(self.tag(), ATOM | GROUND)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Atom(Word),
    Object(Header),
}

#[derive(PartialEq, Eq, Hash)]
struct Node(Symbol, SmallVec<[Term; 4]>);

/// A node that is looked up before it is stored.
#[derive(Hash)]
struct Sought<'t>(Symbol, &'t [Term]);

impl Equivalent<Node> for Sought<'_> {
    fn equivalent(&self, node: &Node) -> bool {
        self.0 == node.0 && *self.1 == *node.1
    }
}

/// A step of a walk that visits the fields of a node before it builds the node.
#[derive(Clone)]
enum Job<T> {
    Visit(T),
    Build(T),
}

/// Most terms are small, and their walks allocate nothing.
type Stack<T> = SmallVec<[T; 32]>;

#[derive(Default)]
pub(super) struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    fields: usize,
    /// The ground terms that are on the heap, both ways, until its next collection. So a call on
    /// the tail of a long list does not walk that list.
    read: FxHashMap<Word, Term>,
    written: FxHashMap<Term, Pinned<Word>>,
}

impl Terms {
    pub fn bytes(&self) -> usize {
        self.nodes.len() * NODE_BYTES
            + self.fields * size_of::<Term>()
            + self.read.len() * CACHED_BYTES
    }

    /// The heap's objects are about to move.
    pub fn forget_addresses(&mut self) {
        (self.read, self.written) = Default::default();
    }

    /// The term for a word, unless some part of it is not evaluated.
    #[inline]
    pub fn read(&mut self, control: &mut Control, word: Word, all: &mut Numbering) -> Option<Term> {
        match control.heap.resolve(word) {
            atom if atom.is_atom() => Some(self.atom(atom)),
            word => self.read_whole(control, word, all),
        }
    }

    fn read_whole(
        &mut self,
        control: &mut Control,
        word: Word,
        all: &mut Numbering,
    ) -> Option<Term> {
        let (mut jobs, mut done) = (Stack::from_elem(Job::Visit(word), 1), Stack::new());
        while let Some(mut job) = jobs.pop() {
            if let Job::Visit(word) = &mut job {
                *word = refreshed(control, *word);
            }
            let Control { heap, clock, .. } = control;
            let term = match job {
                Job::Visit(word) => match heap.view(word) {
                    View::Variable(variable) => Term::variable(all.insert_full(variable).0),
                    View::Value(atom) if atom.is_atom() => self.atom(atom),
                    View::Value(object) => match self.read.get(&object) {
                        Some(term) => *term,
                        None => {
                            jobs.push(Job::Build(object));
                            jobs.extend(heap.fields(object).rev().map(Job::Visit));
                            continue;
                        }
                    },
                    View::Pending(_) | View::Failure(_) => return None,
                },
                Job::Build(object) => {
                    let header = heap.header(object).plain();
                    let first = done.len() - header.size();
                    let term = self.node(Symbol::Object(header), &done[first..]);
                    done.truncate(first);
                    if heap.is_ground(object) {
                        self.remember(heap, object, term);
                    }
                    clock.spend(1);
                    term
                }
            };
            done.push(term);
        }
        done.pop()
    }

    #[inline]
    fn atom(&mut self, atom: Word) -> Term {
        match atom.packed(u32::BITS - TAG_BITS) {
            Some(number) => Term::new(ATOM, number as usize),
            None => self.node(Symbol::Atom(atom), &[]),
        }
    }

    fn node(&mut self, symbol: Symbol, fields: &[Term]) -> Term {
        let number = self.nodes.get_index_of(&Sought(symbol, fields)).unwrap_or_else(|| {
            self.fields += fields.len();
            self.nodes.insert_full(Node(symbol, fields.into())).0
        });
        Term::new(if fields.iter().all(|field| field.is_ground()) { GROUND } else { OPEN }, number)
    }

    fn remember(&mut self, heap: &mut Heap, object: Word, term: Term) {
        self.read.insert(object, term);
        self.written.insert(term, heap.pin(object));
    }

    /// The word for a term whose variables stand for these words.
    #[inline]
    pub fn write(&mut self, control: &mut Control, term: Term, variables: &[Word]) -> Word {
        self.at_hand(term, variables).unwrap_or_else(|| self.write_whole(control, term, variables))
    }

    /// The word for a ground term, if nothing need be built for it.
    #[inline]
    pub fn on_heap(&self, term: Term) -> Option<Word> {
        term.is_ground().then(|| self.at_hand(term, &[]))?
    }

    #[inline]
    fn at_hand(&self, term: Term, variables: &[Word]) -> Option<Word> {
        match term.tag() {
            ATOM => term.as_atom(),
            VARIABLE => Some(variables[term.number()]),
            GROUND => self.written.get(&term).map(|word| word.get()),
            _ => None,
        }
    }

    fn write_whole(&mut self, control: &mut Control, term: Term, variables: &[Word]) -> Word {
        let (mut jobs, mut done) = (Stack::from_elem(Job::Visit(term), 1), Stack::new());
        while let Some(job) = jobs.pop() {
            match job {
                Job::Visit(term) => match self.at_hand(term, variables) {
                    Some(word) => done.push(word),
                    None => {
                        jobs.push(Job::Build(term));
                        jobs.extend(self.fields(term).iter().rev().copied().map(Job::Visit));
                    }
                },
                Job::Build(term) => {
                    let word = self.build(control, term, &mut done);
                    done.push(word);
                }
            }
        }
        done[0]
    }

    /// Builds a node from the last of the words that are done.
    fn build(&mut self, control: &mut Control, term: Term, done: &mut Stack<Word>) -> Word {
        let header = match self.nodes[term.number()].0 {
            Symbol::Atom(atom) => return atom,
            Symbol::Object(header) if header.is(Kind::Con) && !term.is_ground() => {
                control.building(header)
            }
            Symbol::Object(header) => header,
        };
        let first = done.len() - header.size();
        let object = control.heap.term(header, &done[first..]);
        done.truncate(first);
        control.clock.spend(1);
        if term.is_ground() {
            self.remember(&mut control.heap, object, term);
        }
        object
    }

    fn fields(&self, term: Term) -> &[Term] {
        if matches!(term.tag(), GROUND | OPEN) { &self.nodes[term.number()].1 } else { &[] }
    }

    /// The function of a call.
    pub fn function(&self, call: Term) -> Option<u32> {
        let Symbol::Object(header) = self.nodes[call.number()].0 else { return None };
        Some(header.payload())
    }

    /// The components of a [tuple] of so many.
    pub fn components(&self, mut rest: Term, count: usize) -> impl Iterator<Item = Term> {
        (1..=count).map(move |place| match self.fields(rest) {
            [first, others] if place < count => (*first, rest = *others).0,
            _ => rest,
        })
    }

    /// Whether a term is an instance of a pattern. Notes what each variable of that stands for.
    pub fn is_instance(&self, term: Term, pattern: Term, parts: &mut [Option<Term>]) -> bool {
        let (mut next, mut rest) = (Some((term, pattern)), Vec::new());
        while let Some((term, pattern)) = next {
            let symbol = |term: Term| self.nodes[term.number()].0;
            let fits = match (pattern.tag(), term.tag()) {
                (VARIABLE, _) => *parts[pattern.number()].get_or_insert(term) == term,
                (OPEN, OPEN | GROUND) if symbol(term) == symbol(pattern) => {
                    let fields = self.fields(term).iter().zip(self.fields(pattern));
                    rest.extend(fields.map(|(term, pattern)| (*term, *pattern)));
                    true
                }
                _ => term == pattern && term.is_ground(),
            };
            if !fits {
                return false;
            }
            next = rest.pop();
        }
        true
    }

    /// Whether no two symbols clash, where each variable may stand for anything.
    pub fn may_meet(&self, one: Term, other: Term) -> bool {
        let (mut next, mut rest) = (Some((one, other)), Vec::new());
        while let Some((one, other)) = next {
            if one != other && one.tag() != VARIABLE && other.tag() != VARIABLE {
                let are_nodes = one.tag() != ATOM && other.tag() != ATOM;
                let symbol = |term: Term| self.nodes[term.number()].0;
                if one.is_ground() && other.is_ground()
                    || !are_nodes
                    || symbol(one) != symbol(other)
                {
                    return false;
                }
                rest.extend(
                    self.fields(one).iter().copied().zip(self.fields(other).iter().copied()),
                );
            }
            next = rest.pop();
        }
        true
    }
}

/// One word for any number: the word itself for one, and otherwise pairs that nest to the right.
pub(super) fn tuple(control: &mut Control, words: impl DoubleEndedIterator<Item = Word>) -> Word {
    let header = control.building(Header::con(ConId::CONS, 2));
    words.rev().reduce(|rest, word| control.heap.build(header, [word, rest])).unwrap_or(Word::TRUE)
}

/// The components of a [tuple] of so many.
pub(super) fn components(heap: &Heap, mut rest: Word, count: usize) -> impl Iterator<Item = Word> {
    (1..=count).map(move |place| {
        if place < count { (heap.field(rest, 0), rest = heap.field(rest, 1)).0 } else { rest }
    })
}
