//! The heap: one array of words with bump allocation.
//!
//! An address is an index, so the array may grow at any moment. Objects move only in a collection,
//! which the machine starts between steps. The heap keeps this true:
//!
//! - `floor <= pinned <= top`. The program's constants lie below `floor`, and never move or change.
//! - Backtracking gives back all objects from its choice point up, unless that lies below `pinned`.
//!   So an object that is older than such a choice point points to a newer one only by a change
//!   that is on the trail.
//! - A few words past the top are always part of the array, so that the first words of any object
//!   can be read without asking for its size.

use super::generations::Tenured;
use super::{Header, WIDTH, Word};

/// The room that a heap starts with.
pub(super) const LEAST_WORDS: usize = 1 << 16;
/// The words at the bottom that hold no object. The first stays zero, and the second takes the
/// swaps of trail entries whose cell is gone.
pub(super) const RESERVED: usize = 2;

/// All objects of one search.
pub(in crate::machine) struct Heap {
    pub(super) words: Vec<u64>,
    /// Where the next object goes.
    pub(super) next: Word,
    /// Backtracking gives back no room below this.
    pub(super) pinned: Word,
    /// The first word after the constants.
    pub(super) floor: usize,
    /// A collection is due once the top is past this.
    pub(super) limit: usize,
    /// The bytes that it may take, with what a collection needs.
    pub(super) memory: usize,
    /// Whether work was cut short for want of memory, so that the search must stop.
    pub(super) has_overflowed: bool,
    /// The highest top that this array was seen to have. Its pages up to there are resident.
    pub(super) touched: usize,
    /// The array that the last collection left, and how much of it is resident.
    pub(super) spare: (Vec<u64>, usize),
    pub(super) tenured: Tenured,
    /// How often [`Self::resolve`] has passed through an alias of a match that is under way.
    pub(super) aliases_followed: std::cell::Cell<u64>,
}

impl Heap {
    /// A heap to build constants in.
    pub fn new() -> Self {
        Self::above(&[0; RESERVED], RESERVED)
    }

    /// A new heap whose constants are the objects of this one.
    pub fn on_top(&self) -> Self {
        Self::above(&self.words[..self.top()], 2 * LEAST_WORDS)
    }

    fn above(constants: &[u64], room: usize) -> Self {
        let floor = constants.len();
        let mut words = vec![0; floor + room + WIDTH];
        words[..floor].copy_from_slice(constants);
        Self {
            words,
            next: Word::object(floor),
            pinned: Word::object(floor),
            floor,
            limit: floor + LEAST_WORDS,
            memory: usize::MAX,
            has_overflowed: false,
            touched: 0,
            spare: Default::default(),
            tenured: Tenured::default(),
            aliases_followed: Default::default(),
        }
    }

    /// The number of words in use, which is also the address of the next object.
    #[inline]
    pub fn top(&self) -> usize {
        self.next.address()
    }

    pub fn is_constant(&self, word: Word) -> bool {
        !word.is_pointer() || word.address() < self.floor
    }

    #[inline]
    pub fn header(&self, pointer: Word) -> Header {
        Header(self.words[pointer.address()])
    }

    /// A word of an object. The header is at offset 0.
    #[inline]
    pub(super) fn get(&self, pointer: Word, offset: usize) -> Word {
        Word(self.words[pointer.address() + offset])
    }

    #[inline]
    pub(super) fn set(&mut self, pointer: Word, offset: usize, word: Word) {
        self.words[pointer.address() + offset] = word.0;
    }

    #[inline]
    pub(super) fn set_header(&mut self, pointer: Word, header: Header) {
        self.set(pointer, 0, header.word());
    }

    /// All words after the header.
    #[inline]
    pub fn fields(
        &self,
        pointer: Word,
    ) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator + '_ {
        let size = self.header(pointer).size();
        self.words[pointer.address() + 1..][..size].iter().map(|bits| Word(*bits))
    }

    /// `N` words of an object from an offset on. They may reach past its end, by up to [`WIDTH`].
    #[inline(always)]
    pub(super) fn window<const N: usize>(&self, pointer: Word, offset: usize) -> [Word; N] {
        let start = pointer.address() + offset;
        let words = &self.words[start..start + N];
        std::array::from_fn(|index| Word(words[index]))
    }

    /// The header of an object and the `N` words after it, which may reach past its end. It is never
    /// `None` for an object, but a caller that has a way out needs no code to panic.
    #[inline(always)]
    pub fn open<const N: usize>(&self, pointer: Word) -> Option<(Header, [Word; N])> {
        let words = self.words.get(pointer.address()..pointer.address() + 1 + N)?;
        Some((Header(words[0]), std::array::from_fn(|index| Word(words[1 + index]))))
    }

    /// Allocates an object, if the heap need not grow for it. Words beyond the size in its header
    /// are not kept.
    #[inline(always)]
    pub(super) fn try_place<const N: usize, const M: usize>(
        &mut self,
        header: Header,
        first: [Word; N],
        second: [Word; M],
    ) -> Option<Word> {
        let object = self.next;
        let slots = self.words.get_mut(object.address()..object.address() + 1 + N + M + WIDTH)?;
        slots[0] = header.0;
        for index in 0..N {
            slots[1 + index] = first[index].0;
        }
        for index in 0..M {
            slots[1 + N + index] = second[index].0;
        }
        self.next = object.advanced(1 + header.size());
        Some(object)
    }

    /// Allocates an object of any size from its words.
    pub fn build(&mut self, header: Header, words: impl IntoIterator<Item = Word>) -> Word {
        let (object, slots) = self.claim(header);
        slots.iter_mut().zip(words).for_each(|(slot, word)| *slot = word.0);
        object
    }

    /// Allocates an object, and gives its words to be filled.
    #[inline(always)]
    pub(super) fn claim(&mut self, header: Header) -> (Word, &mut [u64]) {
        let (object, length) = (self.next, 1 + header.size());
        if object.address() + length + WIDTH > self.words.len() {
            self.grow(length);
        }
        self.next = object.advanced(length);
        let slots = &mut self.words[object.address()..object.address() + length];
        slots[0] = header.0;
        (object, &mut slots[1..])
    }

    /// A shallow copy of an object.
    pub(super) fn duplicate(&mut self, pointer: Word) -> Word {
        let (from, header) = (pointer.address(), self.header(pointer));
        let address = self.claim(header).0.address();
        // Most objects are short, and a copy of fixed length needs no call.
        if header.size() < WIDTH {
            self.words.copy_within(from..from + WIDTH, address);
        } else {
            self.words.copy_within(from..from + 1 + header.size(), address);
        }
        pointer.moved_to(address)
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, length: usize) {
        self.spare = Default::default();
        let mut larger = zeroed(self.top() + self.top() / 2 + length + WIDTH);
        larger[..self.top()].copy_from_slice(&self.words[..self.top()]);
        self.words = larger;
    }
}

/// An array of zeros. Its pages cost nothing until they are touched.
pub(super) fn zeroed(length: usize) -> Vec<u64> {
    let mut words = vec![0; length];
    prefer_huge_pages(&mut words);
    words
}

/// Page faults are otherwise a third of the time of the Subterms and BubbleSort benchmarks.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the system call has no safe wrapper")]
fn prefer_huge_pages(words: &mut [u64]) {
    use nix::sys::mman::{MmapAdvise, madvise};

    const HUGE_PAGE_BYTES: usize = 1 << 21;
    let skipped = words.as_ptr().align_offset(HUGE_PAGE_BYTES).min(words.len());
    let aligned = &mut words[skipped..];
    let bytes = size_of_val(aligned) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if bytes > HUGE_PAGE_BYTES {
        // SAFETY: the range lies within the slice, and this advice changes none of its contents.
        // If the kernel declines it, the heap is only slower.
        let _ = unsafe {
            madvise(std::ptr::NonNull::from(aligned).cast(), bytes, MmapAdvise::MADV_HUGEPAGE)
        };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: &mut [u64]) {}
