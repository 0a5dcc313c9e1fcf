//! Choice points. They are immutable, so one can be taken again, or by another branch.

use super::{Frame, Header, Heap, Kind, Layout, Reg, Registers, Stamp, Trail, WIDTH, Word, layout};

pub(super) const SAVED: usize = 1 + Backup::WORDS;

layout! {
    /// A choice point, and through it all older ones.
    #[derive(Debug, PartialEq, Eq)]
    pub(in crate::machine) struct ChoicePoint(pub(super) Word);
}

layout! {
    /// The state that a choice point comes back to, apart from the registers.
    pub(in crate::machine) struct Backup {
        pub previous: ChoicePoint,
        pub trail: Trail,
        pub stamp: Stamp,
        pub continuation: Frame,
        /// A list of snapshots, of the tests that were paused. It is nearly always null.
        pub paused: Word,
    }
}

impl Backup {
    #[inline(always)]
    fn words(self) -> [Word; Self::WORDS] {
        [self.previous.0, self.trail.0, self.stamp.0, self.continuation.0, self.paused]
    }
}

impl ChoicePoint {
    pub const NONE: Self = Self(Word::NULL);

    /// The header of a choice point whose other side starts at a point that saves so many words.
    pub const fn header(point: u32, saved: usize) -> Header {
        Header::new(Kind::Choice, Backup::WORDS + saved, point)
    }

    #[inline(always)]
    pub fn new(heap: &mut Heap, point: u32, backup: Backup, state: impl Layout) -> Self {
        Self(heap.put(Kind::Choice, point, (backup, state)))
    }

    pub fn of_words(
        heap: &mut Heap,
        header: Header,
        backup: Backup,
        saved: impl Iterator<Item = Word>,
    ) -> Self {
        Self(heap.build(header, backup.words().into_iter().chain(saved)))
    }

    #[inline(always)]
    pub fn try_new<const N: usize>(
        heap: &mut Heap,
        header: Header,
        backup: Backup,
        saved: [Word; N],
    ) -> Option<Self> {
        heap.try_place(header, backup.words(), saved).map(Self)
    }

    #[inline(always)]
    pub fn point(self, heap: &Heap) -> u32 {
        heap.header(self.0).payload()
    }

    #[inline(always)]
    pub fn backup(self, heap: &Heap) -> Backup {
        heap.read(self.0, 1)
    }

    /// Its point and its backup, with a way out in place of a panic.
    #[inline(always)]
    pub fn try_open(self, heap: &Heap) -> Option<(u32, Backup)> {
        let (header, _) = heap.open::<{ Backup::WORDS + WIDTH }>(self.0)?;
        Some((header.payload(), self.backup(heap)))
    }

    /// Loads what it saved into these registers.
    pub fn restore(self, heap: &Heap, registers: &mut Registers, saved: &[Reg]) {
        registers.assign(saved, heap.fields(self.0).skip(SAVED - 1));
    }

    /// The same, where it saved no more than [`WIDTH`] words.
    #[inline(always)]
    pub fn restore_few(self, heap: &Heap, registers: &mut Registers, padded: &[Reg; WIDTH]) {
        registers.scatter(padded, heap.window(self.0, SAVED));
    }

    /// Whether nothing was [pinned](super::Pinned) since it was made. Then no other branch knows
    /// it, and all that is newer is garbage once it is taken.
    #[inline(always)]
    pub fn is_loose(self, heap: &Heap) -> bool {
        self.0.0 >= heap.pinned.0
    }

    /// Gives back its room and that of all newer objects, if it is loose.
    #[inline(always)]
    pub fn release(self, heap: &mut Heap) {
        if self.is_loose(heap) {
            heap.next = self.0;
        }
    }
}
