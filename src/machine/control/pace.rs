//! What fair search remembers of a branch from one turn to the next.
//!
//! A branch's *pile* is the number of choice points and nested tests that it has open. It is what
//! an endless descent fills the memory with, so a turn ends when the pile has grown too far.

use crate::machine::memory::layout;

/// By how much the pile of a new branch may grow in its first turn.
const FIRST_ROOM: u64 = 48;
/// It may grow by one more for so many branches in the queue. A search that is deep but finite
/// then stops losing its turns to this.
const QUEUED_PER_ROOM: u64 = 16;
/// A branch splits off at most one in so many of its choice points in a turn, beyond the first.
const KEPT_PER_SPLIT: u64 = 16;
/// Adding one to a pile costs as much as so many steps: more for a higher pile, within bounds.
const PRICES: (u64, u64) = (16, 256);
const PILE_PER_PRICE: u64 = 1024;

layout! {
    #[derive(Default)]
    pub(in crate::machine) struct Pace {
        /// The steps of its next turn, if it has had one before.
        quantum: u64,
        /// The pile that it began with, and the highest with which it has ended a turn.
        origin: u64,
        peak: u64,
        /// How many choice points it splits off at the end of a turn.
        splits: u64,
        /// The length of the queue at the end of its last turn.
        queued: u64,
        /// What it cost to pause it then, in steps.
        overhead: u64,
        /// The sweep in which its next turn is due.
        due: u64,
    }
}

/// How a turn has gone.
pub(in crate::machine) struct Turn {
    pub steps: u64,
    /// The work of pausing the branch, in steps.
    pub overhead: u64,
    pub pile: u64,
    pub open_choices: u64,
    pub is_leading: bool,
    pub queued: u64,
    /// The shortest turn among so many branches.
    pub slice: u64,
    pub sweep: u64,
}

impl Pace {
    /// That of a new branch with this pile, which joins so many others.
    pub(super) fn new(pile: u64, queued: u64) -> Self {
        Self { origin: pile, peak: pile, queued, ..Self::default() }
    }

    pub fn quantum(&self) -> u64 {
        self.quantum
    }

    pub fn splits(&self) -> u64 {
        self.splits
    }

    pub fn overhead(&self) -> u64 {
        self.overhead
    }

    pub(super) fn due(&self) -> u64 {
        self.due
    }

    /// Whether a pile ends the turn. It does not before it has grown by `least` in all.
    pub fn is_too_high(&self, pile: u64, least: u64) -> bool {
        let room = FIRST_ROOM + self.queued / QUEUED_PER_ROOM + (self.peak - self.origin) / 2;
        pile > self.peak + room && self.has_grown_by(pile, least)
    }

    /// Whether a pile is more than so much higher than the one that it began with.
    pub fn has_grown_by(&self, pile: u64, growth: u64) -> bool {
        pile > self.origin + growth
    }

    /// The cost in steps of raising the pile to this height.
    pub fn price(&self, pile: u64) -> u64 {
        let each = (pile.saturating_sub(self.origin) / PILE_PER_PRICE).clamp(PRICES.0, PRICES.1);
        each * pile.saturating_sub(self.peak)
    }

    /// The pace after a turn.
    pub fn after(self, turn: &Turn) -> Self {
        let (growth, quantum) =
            (turn.queued.saturating_sub(self.queued), self.quantum.max(turn.slice));
        // If the queue multiplies, turns double, or ever more young branches would starve this one.
        let longest = turn.slice * (1 + growth * growth / turn.queued.max(1));
        // If it is not growing, its branches end quickly, so hand it twice as many next time.
        let most = if growth == 0 { 1 + turn.open_choices / KEPT_PER_SPLIT } else { 1 };
        // A turn that cost as much as several is paid for by sitting out as many sweeps.
        let cost = turn.steps + turn.overhead + self.price(turn.pile);
        // Its choice points need not sit out with it for a pile of tests, so it gives up one for each.
        let is_nesting = !turn.is_leading && turn.open_choices <= turn.pile / KEPT_PER_SPLIT;
        let owed = if is_nesting { turn.open_choices.min(cost / quantum) } else { 0 };
        Self {
            quantum: (2 * quantum).min(longest),
            origin: self.origin,
            peak: self.peak.max(turn.pile),
            splits: (2 * self.splits).clamp(1, most).max(owed),
            queued: turn.queued,
            overhead: turn.overhead,
            due: turn.sweep + cost / quantum,
        }
    }
}
