//! One table: a call, and two bounds on its answers.
//!
//! Its *certain* answers hold in the well-founded model, and only grow. Its *possible* answers are
//! the others that may hold, and are found anew in each [round](super::components). Those that are
//! left when it is complete are undefined.

use super::answers::{Answer, Answers};
use super::conditions::ConditionsId;
use super::tasks::Task;
use super::terms::Term;
use crate::machine::control::SavedBranch;
use crate::machine::memory::{Collector, Pinned, Ptr, Word, layout};

layout! {
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub(in crate::machine) struct TableId(pub(super) u32);
}

pub(super) struct Table {
    /// The function with all its arguments, as a partial application.
    pub call: Term,
    pub conditions: ConditionsId,
    /// An earlier table for the same call under other conditions.
    pub sibling: Option<TableId>,
    pub certain: Answers,
    pub possible: Answers,
    /// The table on which its first possible answer relies.
    pub blame: Option<TableId>,
    /// `None` once it is complete.
    pub open: Option<Box<Open>>,
}

/// What an incomplete table needs.
#[derive(Default)]
pub(super) struct Open {
    pub component: usize,
    /// The search that fills it, while that is not running.
    pub generator: Option<Box<Task>>,
    /// The generator's own variables for the unknowns of the call.
    pub unknowns: Pinned<Word>,
    /// A cell that gets their term once they are ground, so that each answer need not read them.
    pub bindings: Pinned<Word>,
    /// How often the generator was started anew.
    pub run: u32,
    /// Whether a branch of this run has waited for answers.
    pub has_parked: bool,
    /// Whether this run has left out a branch that nothing supports yet.
    pub has_omitted: bool,
    /// Whether a run has shown that the certain answers are all. It is then as good as complete.
    pub is_exact: bool,
    /// About how many steps this run has taken in doubt, and whether that was too many.
    pub doubtful_steps: u64,
    pub has_given_up: bool,
    /// Whether the generator is running, or on its component's work list.
    pub is_busy: bool,
    pub is_in_round: bool,
    /// Whether a table has grown since one of the generator's tests looked at it.
    pub is_stale: bool,
    /// The possible answers of its last round. Before the first, anything is possible.
    pub previous: Option<Box<Answers>>,
    /// The fingerprint of its bounds after each round that changed them.
    pub history: Vec<u64>,
    /// The branches that have consumed all its answers so far.
    pub consumers: Vec<Consumer>,
    /// The generator's own branches for which there are more answers now.
    pub woken: Vec<Pinned<Ptr<SavedBranch>>>,
    /// The tables whose tests have looked at it in this round.
    pub watchers: Vec<TableId>,
    /// The tables that have relied on its present bounds.
    pub dependents: Vec<TableId>,
}

/// A branch of one run of a generator.
pub(super) struct Consumer {
    pub owner: TableId,
    pub run: u32,
    pub branch: Pinned<Ptr<SavedBranch>>,
}

impl Table {
    pub fn new(call: Term, conditions: ConditionsId, sibling: Option<TableId>) -> Self {
        let (certain, possible) = Default::default();
        Self { call, conditions, sibling, certain, possible, blame: None, open: None }
    }

    /// Adds an answer, which is only possible if it relies on another table. Tells whether it is new.
    #[inline]
    pub fn insert(&mut self, answer: Answer, blame: Option<TableId>) -> bool {
        if blame.is_none() {
            return self.certain.insert(answer);
        }
        if self.possible.is_empty() {
            self.blame = blame;
        }
        !self.certain.contains(&answer) && self.possible.insert(answer)
    }

    /// An answer by its place among the certain ones and then the possible ones.
    pub fn answer(&self, place: usize) -> Answer {
        match place.checked_sub(self.certain.len()) {
            None => self.certain[place],
            Some(place) => self.possible[place],
        }
    }

    /// A run of its generator has no branch left. If that has followed all that may hold, and found
    /// nothing beyond the certain answers, then no other table can change it any more.
    pub fn end_run(&mut self) {
        let open = self.open.as_mut().expect("a running table is open");
        open.is_busy = false;
        open.is_exact = !(open.has_parked || open.has_omitted)
            && self.possible.iter().all(|answer| self.certain.contains(&answer));
    }

    /// Whether it is [exact](Open::is_exact), although its component is not complete.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.is_exact)
    }

    /// Ends its round. Tells whether its bounds are closer than before.
    ///
    /// The bounds only close in. But answers with variables may be cut into other pieces each time,
    /// so a fingerprint that it has had at any time means no change.
    pub fn end_round(&mut self) -> bool {
        if self.possible.iter().any(|answer| self.certain.contains(&answer)) {
            self.possible = self.possible.iter().filter(|it| !self.certain.contains(it)).collect();
        }
        let open = self.open.as_mut().expect("a table in a round is open");
        (open.generator, open.previous, open.unknowns, open.bindings) = Default::default();
        (open.consumers, open.watchers, open.is_in_round) = (Vec::new(), Vec::new(), false);
        if self.possible.is_empty() {
            return true;
        }
        let fingerprint = self.possible.fingerprint().wrapping_add(self.certain.len() as u64);
        let is_new = !open.history.contains(&fingerprint);
        open.history.extend(is_new.then_some(fingerprint));
        is_new
    }

    pub fn begin_round(&mut self) {
        let open = self.open.as_mut().expect("only an open table has rounds");
        open.previous = Some(Box::new(std::mem::take(&mut self.possible)));
        open.is_in_round = true;
    }

    /// The bytes that it holds.
    #[inline]
    pub fn bytes(&self) -> usize {
        /// The lists of an open table.
        const LISTS: usize = 160;
        let open = self.open.as_ref().map_or(0, |open| {
            let previous = open.previous.as_ref().map_or(0, |previous| previous.bytes());
            size_of::<Open>()
                + LISTS
                + previous
                + open.generator.as_ref().map_or(0, |task| task.bytes())
        });
        size_of::<Self>() + self.certain.bytes() + self.possible.bytes() + open
    }
}

impl Open {
    /// Drops its generator, so that it starts anew.
    pub fn reset(&mut self) {
        (self.generator, self.woken) = (None, Vec::new());
        (self.has_parked, self.has_omitted, self.has_given_up) = (false, false, false);
        (self.run, self.doubtful_steps, self.is_stale) = (self.run + 1, 0, false);
    }

    pub fn keep(&mut self, collector: &mut Collector) {
        self.generator.iter_mut().for_each(|generator| generator.keep(collector));
        collector.keep(&mut self.unknowns);
        collector.keep(&mut self.bindings);
        self.consumers.iter_mut().for_each(|consumer| collector.keep(&mut consumer.branch));
        self.woken.iter_mut().for_each(|branch| collector.keep(branch));
    }
}
