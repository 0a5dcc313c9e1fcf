//! Values on the heap: constructors, partial applications and integers.
//!
//! A value never changes. A constructor that is marked as ground has only ground fields.

use dashu_int::{IBig, Sign, UBig, Word as Limb};

use super::{Header, Heap, Kind, Reg, Registers, WIDTH, Word};
use crate::set_program::Head;
use crate::value::data::ConId;

/// A limb of a big integer takes two words, since each needs a tag.
const HALF_LIMB: u32 = Limb::BITS / 2;
/// Following so many links of two terms is as much work as a round of the comparison's own loop.
const LINKS_PER_STEP: i64 = 3;

impl Heap {
    /// Allocates a constructor or a partial application, if the heap need not grow for it.
    #[inline(always)]
    pub fn try_build<const N: usize>(&mut self, header: Header, fields: [Word; N]) -> Option<Word> {
        self.try_place(header, fields, [])
    }

    /// A constructor or a partial application, marked as ground if it is. It may be an atom.
    pub fn term(&mut self, header: Header, fields: &[Word]) -> Word {
        if header.is(Kind::Con) && fields.is_empty() {
            return Word::constant(header.constructor());
        }
        let is_ground = header.is(Kind::Con) && fields.iter().all(|field| self.is_ground(*field));
        self.build(header.with(if is_ground { Header::GROUND } else { 0 }), fields.iter().copied())
    }

    /// An argument of a constructor, counted from 0.
    #[inline]
    pub fn field(&self, value: Word, index: usize) -> Word {
        self.get(value, 1 + index)
    }

    /// The number of arguments of a value.
    #[inline]
    pub fn arity(&self, value: Word) -> usize {
        if value.is_object() { self.header(value).size() } else { 0 }
    }

    /// Loads the arguments of a constructor into the registers from `first` on.
    pub fn unpack(&self, value: Word, registers: &mut Registers, first: Reg) {
        self.unpack_from(value, 1, registers, first);
    }

    #[inline(always)]
    pub(super) fn unpack_from(&self, object: Word, offset: usize, into: &mut Registers, at: Reg) {
        if self.header(object).size() < offset + WIDTH {
            into.store(at, self.window::<WIDTH>(object, offset));
        } else {
            into.fill(at, self.fields(object).skip(offset - 1));
        }
    }

    /// The constructor at the root of a value.
    #[inline]
    pub fn constructor(&self, value: Word) -> Option<ConId> {
        if value.is_object() {
            Some(self.header(value)).filter(|header| header.is(Kind::Con)).map(Header::constructor)
        } else {
            value.as_constant()
        }
    }

    /// The outermost symbol of a value that is no function.
    pub fn head(&self, value: Word) -> Option<Head> {
        let constructor = self.constructor(value).map(Head::Con);
        constructor
            .or_else(|| self.as_integer(value).map(Head::Int))
            .or_else(|| value.as_character().map(Head::Char))
    }

    /// The word for a symbol, as if it had no arguments.
    pub fn symbol(&mut self, head: &Head) -> Word {
        match head {
            Head::Con(id) => Word::constant(*id),
            Head::Int(integer) => self.integer(integer),
            Head::Char(character) => Word::character(*character),
        }
    }

    /// Whether a word is known to have no cell and no function in it.
    #[inline]
    pub fn is_ground(&self, word: Word) -> bool {
        word.is_atom()
            || word.is_object()
                && (self.header(word).is_ground() || self.header(word).is(Kind::Big))
    }

    /// Records that the fields of a value are all ground, so that it is never walked again.
    #[inline]
    pub fn mark_ground(&mut self, value: Word) {
        let header = self.header(value);
        if header.is(Kind::Con) {
            self.set_header(value, header.with(Header::GROUND));
        }
    }

    /// Whether a value is a constructor that may have cells below it.
    #[inline]
    pub fn has_open_fields(&self, value: Word) -> bool {
        value.is_object() && {
            let header = self.header(value);
            header.is(Kind::Con) && !header.is_ground()
        }
    }

    #[inline]
    pub fn is_function(&self, value: Word) -> bool {
        value.is_object() && self.header(value).is(Kind::Partial)
    }

    /// Whether two values are objects with the same constructor, or big integers of one size.
    #[inline]
    pub fn same_symbol(&self, one: Word, other: Word) -> bool {
        one.is_object() && other.is_object() && {
            let (one, other) = (self.header(one), self.header(other));
            if one.is(Kind::Con) { one.constructor() == other.constructor() } else { one == other }
        }
    }

    /// From two objects with the same symbol, follows their last fields for as long as all else is
    /// the same, as in two lists or numerals. It takes its steps from `fuel`, which stays positive.
    #[inline]
    pub fn skip_alike(&self, one: Word, other: Word, fuel: &mut i64) -> (Word, Word) {
        match self.header(one).size() {
            1 => self.skip_links::<1>(one, other, fuel),
            2 => self.skip_links::<2>(one, other, fuel),
            _ => (one, other),
        }
    }

    #[inline(never)]
    fn skip_links<const N: usize>(
        &self,
        mut one: Word,
        mut other: Word,
        fuel: &mut i64,
    ) -> (Word, Word) {
        let symbol = self.header(one).symbol();
        let next = |fields: [Word; N]| {
            let mut word = fields[N - 1];
            if word.is_cell() {
                (_, [word]) = self.open(word)?;
            }
            let (header, fields) = word.is_object().then(|| self.open::<N>(word))??;
            (header.symbol() == symbol).then_some((word, fields))
        };
        let (mut left, mut right) = (self.window::<N>(one, 1), self.window::<N>(other, 1));
        let allowed = (*fuel - 1) * LINKS_PER_STEP;
        let mut remaining = allowed;
        while remaining > 0
            && (N == 1 || left[0] == right[0] && left[0].is_atom())
            && let Some(first) = next(left)
            && let Some(second) = next(right)
        {
            ((one, left), (other, right)) = (first, second);
            remaining -= 1;
        }
        *fuel -= (allowed - remaining) / LINKS_PER_STEP;
        (one, other)
    }

    /// The word for an integer of any size.
    pub fn integer(&mut self, value: &IBig) -> Word {
        if let Some(small) = i64::try_from(value).ok().and_then(Word::integer) {
            return small;
        }
        let (sign, limbs) = value.as_sign_words();
        let header = Header::new(Kind::Big, 2 * limbs.len(), u32::from(sign == Sign::Negative));
        let (integer, slots) = self.claim(header);
        for (halves, limb) in slots.chunks_exact_mut(2).zip(limbs) {
            halves[0] = Word::number((limb << HALF_LIMB >> HALF_LIMB) as _).0;
            halves[1] = Word::number((limb >> HALF_LIMB) as _).0;
        }
        integer
    }

    /// The integer that a value stands for, if it is one.
    pub fn as_integer(&self, value: Word) -> Option<IBig> {
        if value.is_integer() {
            return Some(value.as_integer().into());
        }
        if !value.is_object() || !self.header(value).is(Kind::Big) {
            return None;
        }
        let header = self.header(value);
        let half = |bits: u64| Word(bits).as_number() as Limb;
        let halves = self.words[value.address() + 1..][..header.size()].chunks_exact(2);
        let limbs: Vec<Limb> =
            halves.map(|pair| half(pair[0]) | half(pair[1]) << HALF_LIMB).collect();
        Some(IBig::from_parts(Sign::from(header.payload() != 0), UBig::from_words(&limbs)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_of_any_size_come_back_unchanged() {
        let mut heap = Heap::new();
        for power in [0, 55, 56, 61, 62, 63, 64, 111, 112, 1000] {
            for offset in [-1, 0, 1] {
                let value = (IBig::ONE << power) + IBig::from(offset);
                for value in [-&value, value] {
                    let word = heap.integer(&value);
                    assert_eq!(heap.as_integer(word), Some(value));
                }
            }
        }
    }
}
