//! Comparing two terms at a glance: if they are small, or differ early, and are evaluated that far.
//!
//! It needs no frame and counts no step. Where it cannot tell, the routines begin anew.

use std::cmp::Ordering;

use super::cell::STATE;
use super::{Heap, Kind, Word};

/// The most pairs of objects that are looked at.
const MOST_OBJECTS: u32 = 48;

impl Heap {
    /// The order of two terms, as `compare` would find it.
    #[inline]
    pub fn order_at_a_glance(&self, one: Word, other: Word) -> Option<Ordering> {
        self.order_within(one, other, &mut { MOST_OBJECTS })
    }

    fn order_within(&self, mut one: Word, mut other: Word, objects: &mut u32) -> Option<Ordering> {
        loop {
            (one, other) = (self.evaluated(one)?, self.evaluated(other)?);
            if one.is_atom() && other.is_atom() {
                return Some(one.cmp_atoms(other));
            }
            if !(one.is_object() && other.is_object()) {
                return Some(self.constructor(one)?.cmp(&self.constructor(other)?));
            }
            let (header, its_header) = (self.header(one), self.header(other));
            if header.symbol() != its_header.symbol() || !header.is(Kind::Con) {
                return Some(self.constructor(one)?.cmp(&self.constructor(other)?));
            }
            if one == other && header.is_ground() {
                return Some(Ordering::Equal);
            }
            *objects = objects.checked_sub(1)?;
            for offset in 1..header.size() {
                let (left, right) = (self.get(one, offset), self.get(other, offset));
                let order = if left.is_atom() && right.is_atom() {
                    left.cmp_atoms(right)
                } else {
                    self.order_within(left, right, objects)?
                };
                if order.is_ne() {
                    return Some(order);
                }
            }
            (one, other) = (self.get(one, header.size()), self.get(other, header.size()));
        }
    }

    /// The value that a word stands for, if it has one.
    #[inline(always)]
    fn evaluated(&self, mut word: Word) -> Option<Word> {
        while word.is_cell() {
            word = self.get(word, STATE);
        }
        word.is_value().then_some(word)
    }
}
