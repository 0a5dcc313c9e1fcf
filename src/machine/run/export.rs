//! Copying a term out of a test, to one further out.
//!
//! An outer cell must never point to an inner one, whose value comes and goes with the inner
//! search. So the copy looks through evaluated cells. Inner cells without a value, which are
//! unbound variables and the arguments of partial applications, leave as new cells of the receiving
//! test.

use super::State;
use super::cells::STATE;
use super::store::AGE;
use crate::machine::memory::{Header, Kind, Word};

/// How much of what is reached must be copied.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// A normal form: all of it, so that the copy can be marked as ground and never be walked
    /// again.
    Whole,
    /// What an unevaluated part holds: only what was built inside.
    Inner,
    /// A suspended test: its evaluated cells too, since its trail refers to them.
    Verbatim,
}

struct Export {
    /// The stamp of the receiving test.
    stamp: Word,
    /// Each original, its header, and how its fields are reached. Meanwhile the original's header
    /// is replaced by the address of its copy.
    copied: Vec<(Word, Header, Reach)>,
    variables: Vec<Word>,
}

impl State {
    /// A term that the test with this stamp can keep.
    pub(super) fn export(&mut self, term: Word, stamp: Word) -> Word {
        let mut export = Export { stamp, copied: Vec::new(), variables: Vec::new() };
        let root = self.export_word(term, Reach::Whole, &mut export);
        let mut next = 0;
        while let Some(&(original, header, reach)) = export.copied.get(next) {
            let copy = self.heap.get(original, 0);
            for offset in 1..=header.size() {
                let field = self.heap.get(copy, offset);
                if !field.is_atom() {
                    let field = self.export_word(field, reach, &mut export);
                    self.heap.set(copy, offset, field);
                }
            }
            next += 1;
        }
        for &(original, header, _) in export.copied.iter().rev() {
            let copy = self.heap.get(original, 0);
            self.heap.set_header(original, header);
            if header.is(Kind::Con) {
                self.label_copy(copy, stamp.depth());
            }
        }
        // The variables become the youngest of the receiving test, and keep their order.
        export.variables.sort_by_key(|variable| self.heap.get(*variable, AGE).as_number());
        for variable in export.variables {
            self.variables += 1;
            self.heap.set(variable, AGE, Word::number(self.variables));
        }
        self.spend(next);
        root
    }

    fn export_word(&mut self, original: Word, reach: Reach, export: &mut Export) -> Word {
        let depth = export.stamp.depth();
        let mut word = original;
        if reach != Reach::Verbatim {
            word = self.resolve(original);
            if word.is_failure() && original.is_cell() {
                let failure = self.export_word(word, reach, export);
                return Word::cell(self.heap.put(Kind::Settled, 0, [failure]));
            }
        }
        if (word.is_stamp() && word != Word::ALIAS || word.is_failure()) && word.depth() > depth {
            let is_adopted = word.is_stamp() && word.depth() == depth + 1;
            return if is_adopted { export.stamp } else { word.shallower() };
        }
        if self.heap.is_constant(word) {
            return word;
        }
        if !self.heap.get(word, 0).is_integer() {
            return word.moved_to(self.heap.get(word, 0).address());
        }
        let header = self.heap.header(word);
        let stays = if word.is_cell() {
            let state = self.heap.get(word, STATE);
            state.is_stamp() && state.depth() <= depth
        } else {
            header.is(Kind::Big)
                || header.is_ground()
                || header.is(Kind::Con) && reach != Reach::Whole && header.is_built_within(depth)
        };
        if stays {
            return word;
        }
        let copy = self.heap.duplicate(word);
        self.heap.set(word, 0, Word::object(copy.address()));
        if header.is(Kind::Variable) {
            export.variables.push(copy);
        }
        let below = match reach {
            _ if header.is(Kind::Test) => Reach::Verbatim,
            Reach::Whole if !header.is(Kind::Con) => Reach::Inner,
            _ => reach,
        };
        export.copied.push((word, header, below));
        copy
    }

    /// Records in a copied constructor how deep its cells may be, and whether it has any.
    fn label_copy(&mut self, copy: Word, depth: u32) {
        let is_ground = |field: Word| self.heap.is_ground(field);
        let header = self.heap.header(copy).rebuilt_at(depth);
        let flags = if self.heap.fields(copy).all(is_ground) { Header::GROUND } else { 0 };
        self.heap.set_header(copy, header.with(flags));
    }
}
