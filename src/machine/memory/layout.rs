//! Rust structures as runs of tagged words.
//!
//! The machine's own data must live where the collector finds it and a choice point can capture
//! it: in records on the heap, in frames, or in registers. A [`Layout`] moves a structure between
//! those and Rust, so that no other code counts offsets.

use std::marker::PhantomData;

use super::{Header, Heap, Kind, Word};
use crate::set_program::Primitive;

/// The most words that a layout may have where it serves as a root.
const LARGEST: usize = 24;

/// A structure that is a fixed number of tagged words.
pub(in crate::machine) trait Layout: Copy {
    const WORDS: usize;

    /// Both take exactly [`Self::WORDS`] words.
    fn store(self, slots: &mut [u64]);
    fn load(slots: &[u64]) -> Self;
}

/// Declares a structure, a newtype or a plain enumeration with its [`Layout`].
macro_rules! layout {
    ($(#[$meta:meta])* $vis:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $type:ty),* $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy)]
        $vis struct $name {
            $($(#[$field_meta])* $field_vis $field: $type),*
        }

        impl $crate::machine::memory::Layout for $name {
            const WORDS: usize = 0 $(+ <$type as $crate::machine::memory::Layout>::WORDS)*;

            #[inline(always)]
            fn store(self, slots: &mut [u64]) {
                $(
                    let words = <$type as $crate::machine::memory::Layout>::WORDS;
                    let (own, slots) = slots.split_at_mut(words);
                    $crate::machine::memory::Layout::store(self.$field, own);
                )*
                debug_assert!(slots.is_empty());
            }

            #[inline(always)]
            fn load(slots: &[u64]) -> Self {
                $(
                    let words = <$type as $crate::machine::memory::Layout>::WORDS;
                    let (own, slots) = slots.split_at(words);
                    let $field = $crate::machine::memory::Layout::load(own);
                )*
                debug_assert!(slots.is_empty());
                Self { $($field),* }
            }
        }
    };
    ($(#[$meta:meta])* $vis:vis struct $name:ident($field_vis:vis $type:ty);) => {
        $(#[$meta])*
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        $vis struct $name($field_vis $type);

        impl $crate::machine::memory::Layout for $name {
            const WORDS: usize = <$type as $crate::machine::memory::Layout>::WORDS;

            #[inline(always)]
            fn store(self, slots: &mut [u64]) {
                $crate::machine::memory::Layout::store(self.0, slots);
            }

            #[inline(always)]
            fn load(slots: &[u64]) -> Self {
                Self($crate::machine::memory::Layout::load(slots))
            }
        }
    };
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident),* $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name {
            $($(#[$variant_meta])* $variant),*
        }

        impl $crate::machine::memory::Layout for $name {
            const WORDS: usize = 1;

            #[inline(always)]
            fn store(self, slots: &mut [u64]) {
                $crate::machine::memory::Layout::store(self as u64, slots);
            }

            #[inline(always)]
            fn load(slots: &[u64]) -> Self {
                [$(Self::$variant),*][<usize as $crate::machine::memory::Layout>::load(slots)]
            }
        }
    };
}

pub(in crate::machine) use layout;

/// Lays out types that convert to one word and back.
macro_rules! one_word {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl Layout for $type {
            const WORDS: usize = 1;

            #[inline(always)]
            fn store(self, slots: &mut [u64]) {
                let word: Word = $to(self);
                slots[0] = word.0;
            }

            #[inline(always)]
            fn load(slots: &[u64]) -> Self {
                $from(Word(slots[0]))
            }
        }
    )*};
}

one_word! {
    Word: |word| word, |word| word;
    bool: Word::truth, |word| word == Word::TRUE;
    u64: Word::number, Word::as_number;
    i64: |number| Word::number(number as u64), Word::as_integer;
    u32: |number| Word::number(u64::from(number)), |word: Word| word.as_number() as u32;
    usize: |number| Word::number(number as u64), |word: Word| word.as_number() as usize;
    Primitive: |op| Word::number(op as u64), |it: Word| Primitive::numbered(it.as_number() as usize);
}

impl Layout for () {
    const WORDS: usize = 0;

    #[inline(always)]
    fn store(self, _: &mut [u64]) {}

    #[inline(always)]
    fn load(_: &[u64]) -> Self {}
}

impl<A: Layout, B: Layout> Layout for (A, B) {
    const WORDS: usize = A::WORDS + B::WORDS;

    #[inline(always)]
    fn store(self, slots: &mut [u64]) {
        let (first, second) = slots.split_at_mut(A::WORDS);
        self.0.store(first);
        self.1.store(second);
    }

    #[inline(always)]
    fn load(slots: &[u64]) -> Self {
        let (first, second) = slots.split_at(A::WORDS);
        (A::load(first), B::load(second))
    }
}

/// `None` is null, so the first word of `T` must never be.
impl<T: Layout> Layout for Option<T> {
    const WORDS: usize = T::WORDS;

    #[inline(always)]
    fn store(self, slots: &mut [u64]) {
        match self {
            Some(value) => value.store(slots),
            None => slots.fill(Word::NULL.0),
        }
    }

    #[inline(always)]
    fn load(slots: &[u64]) -> Self {
        (slots[0] != Word::NULL.0).then(|| T::load(slots))
    }
}

/// The words of a structure, followed by nulls.
#[inline]
pub(super) fn to_words<T: Layout>(value: T) -> [u64; LARGEST] {
    let mut words = [Word::NULL.0; LARGEST];
    value.store(&mut words[..T::WORDS]);
    words
}

/// A pointer to an immutable record that holds a `T`.
pub(in crate::machine) struct Ptr<T>(pub(super) Word, PhantomData<T>);

impl<T> Clone for Ptr<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ptr<T> {}

impl<T> Layout for Ptr<T> {
    const WORDS: usize = 1;

    #[inline(always)]
    fn store(self, slots: &mut [u64]) {
        self.0.store(slots);
    }

    #[inline(always)]
    fn load(slots: &[u64]) -> Self {
        Self(Word::load(slots), PhantomData)
    }
}

impl<T: Layout> Ptr<T> {
    #[inline(always)]
    pub fn new(heap: &mut Heap, value: T) -> Self {
        Self(heap.put(Kind::Record, 0, value), PhantomData)
    }

    /// The same for the snapshot of a test, which [leaves another test](Heap::export) verbatim.
    pub fn snapshot(heap: &mut Heap, value: T) -> Self {
        Self(heap.put(Kind::Snapshot, 0, value), PhantomData)
    }

    /// The record that a word points to, if it has the size of a `T`.
    #[inline]
    pub fn cast(heap: &Heap, word: Word) -> Option<Self> {
        (heap.header(word) == Header::new(Kind::Record, T::WORDS, 0))
            .then_some(Self(word, PhantomData))
    }

    #[inline(always)]
    pub fn get(self, heap: &Heap) -> T {
        heap.read(self.0, 1)
    }

    #[inline]
    pub fn word(self) -> Word {
        self.0
    }
}

impl Heap {
    /// Allocates an object whose words are those of a structure.
    #[inline(always)]
    pub(super) fn put<T: Layout>(&mut self, kind: Kind, payload: u32, value: T) -> Word {
        let (object, slots) = self.claim(Header::new(kind, T::WORDS, payload));
        value.store(slots);
        object
    }

    /// The structure that an object holds from an offset on.
    #[inline(always)]
    pub(super) fn read<T: Layout>(&self, object: Word, offset: usize) -> T {
        let start = object.address() + offset;
        T::load(&self.words[start..start + T::WORDS])
    }
}
