//! Cells: produced and free variables, the only objects that evaluation changes.
//!
//! A cell's first word, its state, is its [`Stamp`] until it has a value. Only the test that the
//! stamp names evaluates or binds it, and it never points to a cell of a test further in.

use rustc_hash::FxHashSet;

use super::{Header, Heap, Kind, Layout, Registers, Stamp, WIDTH, Word, layout};

pub(super) const STATE: usize = 1;
pub(super) const ARGUMENTS: usize = 2;
pub(super) const DISEQUALITIES: usize = 2;
pub(super) const ATTRIBUTE: usize = 3;
const TYPE: usize = 4;
const AGE: usize = 5;

layout! {
    /// Any cell.
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub(in crate::machine) struct Cell(pub(super) Word);
}

layout! {
    /// A produced variable without a value. While it is evaluated it may be a black hole.
    #[derive(Debug, PartialEq, Eq)]
    pub(in crate::machine) struct Thunk(pub(super) Word);
}

layout! {
    /// A free variable. It was unbound when this view of it was taken.
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub(in crate::machine) struct Variable(pub(super) Word);
}

/// What a word stands for at the moment.
#[derive(Clone, Copy)]
pub(in crate::machine) enum View {
    /// A head normal form other than a variable.
    Value(Word),
    Variable(Variable),
    Pending(Thunk),
    Failure(Word),
}

impl Heap {
    /// Follows evaluated cells, to a value, to F or to a cell that has none yet.
    #[inline(always)]
    pub fn resolve(&self, mut word: Word) -> Word {
        while word.is_cell() {
            let state = self.get(word, STATE);
            if !state.is_stamp() {
                word = state;
            } else if state == Word::ALIAS {
                word = self.follow_alias(word);
            } else {
                break;
            }
        }
        word
    }

    #[inline(always)]
    pub fn view(&self, word: Word) -> View {
        let word = self.resolve(word);
        if word.is_value() {
            View::Value(word)
        } else if word.is_failure() {
            View::Failure(word)
        } else if self.header(word).is(Kind::Variable) {
            View::Variable(Variable(word))
        } else {
            View::Pending(Thunk(word))
        }
    }

    /// The word as a variable, if it is itself one that is unbound.
    #[inline(always)]
    pub fn unbound(&self, word: Word) -> Option<Variable> {
        let (header, [state]) = word.is_cell().then(|| self.open(word))??;
        (state.is_stamp() && header.is(Kind::Variable)).then_some(Variable(word))
    }

    /// A cell that stands for `argument`. Passing through it is counted while `token` has no value.
    pub fn alias(&mut self, argument: Word, token: Cell) -> Word {
        self.put(Kind::Alias, 0, (Word::ALIAS, (argument, token))).as_cell()
    }

    /// The variables and thunks without a value that a word leads to, also through the arguments of
    /// thunks. It gives `None` for each other object, so that the work can be counted.
    pub fn open_cells(&self, word: Word) -> impl Iterator<Item = Option<Cell>> {
        let (mut rest, mut seen) = (vec![word], FxHashSet::default());
        std::iter::from_fn(move || {
            let word = rest.pop()?;
            if self.is_constant(word) || self.is_ground(word) || !seen.insert(word.address()) {
                return Some(None);
            }
            let state = self.get(word, STATE);
            if word.is_cell() && !state.is_stamp() {
                rest.push(state);
            } else if !self.header(word).is(Kind::Variable) {
                rest.extend(self.fields(word));
            }
            let is_open = word.is_cell() && state.is_stamp() && state != Word::ALIAS;
            Some(is_open.then_some(Cell(word)))
        })
    }

    pub fn aliases_followed(&self) -> u64 {
        self.aliases_followed.get()
    }

    #[inline(never)]
    fn follow_alias(&self, alias: Word) -> Word {
        let (argument, token): (Word, Cell) = self.read(alias, ARGUMENTS);
        let is_counted = self.get(token.0, STATE).is_stamp();
        self.aliases_followed.set(self.aliases_followed.get() + u64::from(is_counted));
        argument
    }
}

impl Cell {
    /// In a frame: no cell to update.
    pub const NONE: Self = Self(Word::NULL);

    /// A cell with no code, which only records whether it has been given a value.
    pub fn token(heap: &mut Heap, now: Stamp) -> Self {
        Self(heap.put(Kind::BlackHole, 0, now).as_cell())
    }

    /// The view of a word that [`Word::is_cell`].
    #[inline(always)]
    pub fn at(word: Word) -> Self {
        debug_assert!(word.is_cell());
        Self(word)
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        self.0
    }

    #[inline(always)]
    pub fn is_none(self) -> bool {
        self == Self::NONE
    }

    /// Its stamp. It must have no value yet.
    #[inline(always)]
    pub fn stamp(self, heap: &Heap) -> Stamp {
        Stamp(heap.get(self.0, STATE))
    }

    /// Its value, which may be F or another cell, or else itself. The outer `None` is that of
    /// [`Heap::open`].
    #[inline(always)]
    pub fn try_value(self, heap: &Heap) -> Option<Option<Word>> {
        let (_, [state]) = heap.open(self.0)?;
        Some(Some(state).filter(|state| !state.is_stamp()))
    }

    #[inline(always)]
    pub fn is_thunk(self, heap: &Heap) -> bool {
        heap.header(self.0).is(Kind::Thunk)
    }

    /// Whether its value, or the evaluation of it, may bring in a free variable.
    pub fn may_hold_variable(self, heap: &Heap) -> bool {
        let header = heap.header(self.0);
        !(header.is(Kind::Thunk) && header.has(Header::DETERMINISTIC))
    }

    /// The cell as a thunk, with its header and stamp, if its arguments fit one move to the
    /// registers. It must have no value yet.
    #[inline(always)]
    pub fn as_small_thunk(self, heap: &Heap) -> Option<(Thunk, Header, Stamp)> {
        let (header, [state, ..]) = heap.open::<{ WIDTH + 1 }>(self.0)?;
        let is_small = header.is(Kind::Thunk) && header.size() <= WIDTH + 1;
        is_small.then_some((Thunk(self.0), header, Stamp(state)))
    }

    /// The same for any cell, if it is also young and was never evaluated.
    #[inline(always)]
    pub fn as_fresh_thunk(self, heap: &Heap, now: Stamp) -> Option<(Thunk, Header)> {
        let (header, [state, ..]) = heap.open::<{ WIDTH + 1 }>(self.0)?;
        (state == now.0 && header.is_fresh_thunk(WIDTH + 1)).then_some((Thunk(self.0), header))
    }
}

impl Thunk {
    /// A thunk for the code and the number of arguments that `header` names.
    pub fn new(
        heap: &mut Heap,
        header: Header,
        now: Stamp,
        arguments: impl Iterator<Item = Word>,
    ) -> Self {
        Self(heap.build(header, [now.0].into_iter().chain(arguments)).as_cell())
    }

    #[inline(always)]
    pub fn try_new<const N: usize>(
        heap: &mut Heap,
        header: Header,
        now: Stamp,
        arguments: [Word; N],
    ) -> Option<Self> {
        heap.try_place(header, [now.0], arguments).map(|object| Self(object.as_cell()))
    }

    /// A thunk that runs the code at `entry` on a structure.
    #[inline]
    pub fn of_state(heap: &mut Heap, entry: u32, now: Stamp, state: impl Layout) -> Self {
        Self(heap.put(Kind::Thunk, entry, (now, state)).as_cell())
    }

    /// The words that thunks with these headers will have, if they are allocated next.
    pub fn foresee(
        heap: &Heap,
        headers: impl Iterator<Item = Header>,
    ) -> impl Iterator<Item = Word> {
        headers.scan(heap.top(), |address, header| {
            Some(Word::cell(std::mem::replace(address, *address + 1 + header.size())))
        })
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        self.0
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        Cell(self.0)
    }

    #[inline(always)]
    pub fn is_black_hole(self, heap: &Heap) -> bool {
        heap.header(self.0).is(Kind::BlackHole)
    }

    /// Whether its code makes no choice.
    #[inline(always)]
    pub fn is_deterministic(self, heap: &Heap) -> bool {
        heap.header(self.0).has(Header::DETERMINISTIC)
    }

    /// Loads its arguments into the first registers. Gives its entry and their number.
    #[inline(always)]
    pub fn load(self, heap: &Heap, registers: &mut Registers) -> (u32, usize) {
        let header = heap.header(self.0);
        heap.unpack_from(self.0, ARGUMENTS, registers, 0);
        (header.payload(), header.size() - 1)
    }

    /// The same for a [small](Cell::as_small_thunk) one, even once it is a black hole.
    #[inline(always)]
    pub fn load_small(self, heap: &Heap, registers: &mut Registers) {
        registers.store(0, heap.window::<WIDTH>(self.0, ARGUMENTS));
    }

    /// Marks a young thunk as under evaluation. Its arguments then do not outlive their use.
    #[inline(always)]
    pub fn black_hole(self, heap: &mut Heap) {
        heap.set_header(self.0, Header::BLACK_HOLE);
    }
}

impl Variable {
    #[cfg(feature = "native")]
    pub const HEADER: Header = Header::new(Kind::Variable, AGE, 0);

    /// Variables that are made later must get a greater `age`.
    #[inline]
    pub fn new(heap: &mut Heap, now: Stamp, of_type: Word, age: u64) -> Self {
        Self(
            heap.put(Kind::Variable, 0, ((now, (Word::NULL, Word::NULL)), (of_type, age)))
                .as_cell(),
        )
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        self.0
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        Cell(self.0)
    }

    /// The depth of the test that owns it.
    #[inline(always)]
    pub fn owner(self, heap: &Heap) -> u32 {
        self.cell().stamp(heap).depth()
    }

    /// What the store keeps with it, or null.
    #[inline(always)]
    pub fn disequalities(self, heap: &Heap) -> Word {
        heap.get(self.0, DISEQUALITIES)
    }

    /// What the integer constraints keep with it, or null.
    #[inline(always)]
    pub fn attribute(self, heap: &Heap) -> Word {
        heap.get(self.0, ATTRIBUTE)
    }

    #[inline(always)]
    pub fn has_attribute(self, heap: &Heap) -> bool {
        !self.attribute(heap).is_null()
    }

    /// Its type as a value.
    #[inline(always)]
    pub fn of_type(self, heap: &Heap) -> Word {
        heap.get(self.0, TYPE)
    }

    #[inline(always)]
    pub fn age(self, heap: &Heap) -> u64 {
        heap.get(self.0, AGE).as_number()
    }

    pub(super) fn set_age(self, heap: &mut Heap, age: u64) {
        heap.set(self.0, AGE, Word::number(age));
    }

    /// Whether a disequality has mentioned it on this branch.
    #[inline(always)]
    pub fn is_constrained(self, heap: &Heap) -> bool {
        heap.header(self.0).has(Header::CONSTRAINED)
    }

    /// Whether something has waited for it, on any branch.
    #[inline(always)]
    pub fn is_awaited(self, heap: &Heap) -> bool {
        heap.header(self.0).has(Header::AWAITED)
    }

    /// Whether it is neither of the two.
    #[inline(always)]
    pub fn is_plain(self, heap: &Heap) -> bool {
        !heap.header(self.0).has(Header::AWAITED | Header::CONSTRAINED)
    }

    /// The mark needs no trail entry: one that is left over only costs a needless retry.
    pub fn mark_awaited(self, heap: &mut Heap) {
        heap.set_header(self.0, heap.header(self.0).with(Header::AWAITED));
    }
}
