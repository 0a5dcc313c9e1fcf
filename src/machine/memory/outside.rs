//! Whether unfinished work could end in a failure from outside its test.

use rustc_hash::FxHashSet;

use super::cell::{ARGUMENTS, STATE};
use super::{Heap, Kind, Word};

impl Heap {
    /// Whether a word leads to an F or an unevaluated cell of a test that is less deep than `depth`.
    /// Also gives the number of objects that were looked at.
    pub fn may_fail_from_outside(&self, word: Word, depth: u32) -> (bool, usize) {
        // A suspended test may take the values of its cells back, so there their arguments count too.
        let (mut rest, mut seen) = (vec![(word, false)], FxHashSet::default());
        while let Some((word, is_suspended)) = rest.pop() {
            if word.is_failure() && word.depth() < depth {
                return (true, seen.len());
            }
            if self.is_constant(word) || !seen.insert((word.address(), is_suspended)) {
                continue;
            }
            let header = self.header(word);
            let is_suspended = is_suspended || header.is(Kind::Snapshot);
            if header.is(Kind::Alias) {
                rest.push((self.get(word, ARGUMENTS), is_suspended));
                continue;
            }
            if header.is(Kind::Thunk) || header.is(Kind::BlackHole) {
                let state = self.get(word, STATE);
                if state.is_stamp() && state.depth() < depth {
                    return (true, seen.len());
                } else if !state.is_stamp() && !is_suspended {
                    rest.push((state, is_suspended));
                    continue;
                }
            }
            if !header.is_ground() {
                rest.extend(self.fields(word).map(|field| (field, is_suspended)));
            }
        }
        (false, seen.len())
    }
}
