//! What the [scheduler](super::schedule) remembers of a branch from one turn to the next.

use crate::machine::memory::Word;

/// How many more open choices a test may make before it counts as diving.
const ROOM_OF_A_TEST: u64 = 1 << 14;
/// The same for a branch that was given away.
const ROOM_OF_A_BRANCH: u64 = 48;
/// It gets one more for so many others, so that a deep but finite search stops counting as diving.
const QUEUED_PER_ROOM: u64 = 16;
/// A branch gives away at most one in so many of its choices at a time, beyond the first.
const KEPT_PER_GIFT: u64 = 16;

/// The terms of a branch's next turn.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// Its steps, if it has had a turn before.
    pub quantum: u64,
    /// By how many its open choices may grow.
    pub room: u64,
    /// How many choices it gave away last.
    pub gift: u64,
    /// How many branches were set aside then.
    queued: u64,
}

impl Pace {
    /// That of the branch that a test begins with.
    pub const FIRST: Self = Self { quantum: 0, room: ROOM_OF_A_TEST, gift: 0, queued: 0 };

    /// That of a choice which joins so many other branches.
    pub fn given_away(queued: u64) -> Self {
        Self { room: ROOM_OF_A_BRANCH + queued / QUEUED_PER_ROOM, queued, ..Self::FIRST }
    }

    /// The pace after a turn that leaves `depth` open choices, and so many branches set aside.
    ///
    /// Where the queue multiplies, turns double, so that a long branch is not starved by ever more
    /// young ones. Where it does not grow, gifts double, since they are used up as they come.
    pub fn next(self, slice: u64, queued: u64, depth: u64, has_dived: bool) -> Self {
        let growth = queued.saturating_sub(self.queued);
        let longest = slice * (1 + growth * growth / queued.max(1));
        let gift = if growth == 0 { (2 * self.gift).min(1 + depth / KEPT_PER_GIFT) } else { 1 };
        Self {
            quantum: (2 * self.quantum.max(slice)).min(longest),
            room: if has_dived { self.room + self.room / 2 } else { self.room },
            gift: gift.max(1),
            queued,
        }
    }

    pub fn to_words(self) -> [Word; 4] {
        [self.quantum, self.room, self.gift, self.queued].map(Word::number)
    }

    pub fn from_words(words: [Word; 4]) -> Self {
        let [quantum, room, gift, queued] = words.map(Word::as_number);
        Self { quantum, room, gift, queued }
    }
}
