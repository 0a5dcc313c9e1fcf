//! What searches use: steps, memory and time.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// What a search has used so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Steps of the engine: calls on the machine, rules in the calculus.
    pub steps: u64,
    /// Choices made.
    pub choices: u64,
    /// Garbage collections.
    pub collections: u64,
    /// The most bytes held at once.
    pub peak_memory: usize,
    /// The bytes of native code that were in use.
    pub native_bytes: usize,
    /// Time since the search began.
    pub elapsed: Duration,
}

impl Stats {
    /// What two searches have used, one after the other.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            steps: self.steps + other.steps,
            choices: self.choices + other.choices,
            collections: self.collections + other.collections,
            peak_memory: self.peak_memory.max(other.peak_memory),
            native_bytes: self.native_bytes.max(other.native_bytes),
            elapsed: self.elapsed + other.elapsed,
        }
    }
}

/// Where searches post what they use while they run, for another thread to show.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Stats>>);

impl Progress {
    /// The sum over all searches that post here, with the memory of the largest. A search that is
    /// not yet dropped may be a moment ahead of it.
    pub fn stats(&self) -> Stats {
        *self.total()
    }

    /// Adds what a search has used since it last posted.
    pub(crate) fn post(&self, before: &Stats, now: &Stats) {
        let mut total = self.total();
        total.steps += now.steps.saturating_sub(before.steps);
        total.choices += now.choices.saturating_sub(before.choices);
        total.collections += now.collections.saturating_sub(before.collections);
        total.peak_memory = total.peak_memory.max(now.peak_memory);
        total.native_bytes = total.native_bytes.max(now.native_bytes);
        total.elapsed += now.elapsed.saturating_sub(before.elapsed);
    }

    fn total(&self) -> MutexGuard<'_, Stats> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
