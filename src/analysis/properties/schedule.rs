//! Sharing a timeout among properties, so that one which loops leaves the others their time.
//!
//! Each gets an equal share of what is left. One that overruns its share is put off to the end, and
//! starts afresh there if the others have left it a longer one.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::{PropertyOutcome, PropertyTest};
use crate::search::StopReason;

/// The time that the properties have.
pub(super) enum Time {
    Shared { started: Instant, all: Duration },
    Each(Option<Duration>),
}

/// The properties that are still to be reported.
pub(super) struct Schedule {
    time: Time,
    /// Each by its index, and with the share that it overran and what it had found by then.
    queue: VecDeque<(usize, Option<(Duration, PropertyTest)>)>,
}

impl Schedule {
    pub fn new(properties: usize, time: Time) -> Self {
        Self { time, queue: (0..properties).map(|index| (index, None)).collect() }
    }

    /// The next result, from a way to run a property under a timeout.
    pub fn next(
        &mut self,
        run: impl Fn(usize, Option<Duration>) -> PropertyTest,
    ) -> Option<PropertyTest> {
        loop {
            let (index, earlier) = self.queue.pop_front()?;
            let left = match self.time {
                Time::Each(time) => return Some(run(index, time)),
                Time::Shared { started, all } => all.saturating_sub(started.elapsed()),
            };
            let share = left / u32::try_from(self.queue.len() + 1).unwrap_or(u32::MAX);
            if let Some((overrun, test)) = earlier {
                return Some(if share > overrun { run(index, Some(share)) } else { test });
            }
            let test = run(index, Some(share));
            let is_late = matches!(
                test.outcome,
                PropertyOutcome::Undecided { stopped: Some(StopReason::TimeLimit), .. }
            );
            if !is_late {
                return Some(test);
            }
            self.queue.push_back((index, Some((share, test))));
        }
    }
}
