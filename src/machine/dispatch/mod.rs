//! Running compiled code: the loop, and what each address does.

mod binary;
mod closures;
mod interpreter;
mod probes;
mod routines;
mod steps;
mod switch;

pub(super) use steps::Steps;

use std::sync::Arc;

use self::closures::Step;
use super::code::{Instr, Pc};
use super::control::{Control, Trap};
use super::plan::Site;
use super::search::Search;
use super::store::Store;
use crate::search::{Place, Solution, Stats, Stop};

/// The address that leaves the loop, since no instruction has it.
const HALT: Pc = Pc::MAX;

/// A search in progress. Only this folder sees it whole: an operation gets the parts that it needs.
pub(super) struct State {
    control: Control,
    store: Store,
    search: Search,
    /// Those of `control`, so that one can be read while that changes.
    instructions: Arc<[Instr]>,
    outcome: Option<Result<Solution, Stop>>,
}

impl State {
    pub fn new(control: Control, store: Store, search: Search) -> Self {
        let instructions = Arc::clone(&control.code().instructions);
        Self { control, store, search, instructions, outcome: None }
    }

    /// Runs from an address to the next solution.
    pub fn run(&mut self, steps: &Steps, pc: Pc) -> Result<Solution, Stop> {
        if let Some(solution) = self.search.surplus.pop() {
            return Ok(solution);
        }
        steps.run(self, pc);
        self.outcome.take().expect("the loop halts with an outcome")
    }

    pub fn stats(&self) -> Stats {
        self.search.stats(&self.control)
    }

    /// The steps of the user's functions, as far as they were sampled.
    pub fn profile(&self) -> Vec<(Place, u64)> {
        self.search.observer.profile(&self.control)
    }

    /// A call that marks have shown to come again.
    pub fn repeated(&self) -> Option<(Place, Option<String>)> {
        self.search.observer.repeated(&self.control, &self.store.types)
    }

    /// Each watched `fails` that an outer failure has made true: its number, its site, and the variable
    /// that failed if marks have shown it.
    pub fn outer_failures(&self) -> impl Iterator<Item = (u32, &Site, Option<usize>)> {
        let watches = &self.control.code().sources.watches;
        let all = self.search.observer.outer_failures.iter();
        all.map(|(watch, failed)| (*watch, &watches[*watch as usize - 1], *failed))
    }

    #[cold]
    fn serve_trap(&mut self) -> Pc {
        let Self { control, store, search, .. } = self;
        self.outcome = Some(match control.take_trap() {
            Trap::Tick { entry, arity } => return search.tick(control, store, entry, arity),
            Trap::Wait { variable, operation } => {
                return search.residuate(control, store, variable, operation);
            }
            Trap::Answer(solution) => Ok(solution),
            Trap::Error(stop) => return search.error(control, store, stop),
            Trap::Stop(stop) if search.is_caught(&stop) => return control.fail_here(),
            Trap::Stop(stop) => Err(stop),
        });
        HALT
    }
}
