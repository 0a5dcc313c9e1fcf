//! The machine: DDSNarr compiled, with sharing.
//!
//! ```text
//! set-program ─ plan ─ code ─┐
//!                    memory ─┴─ control ─ store ─ constraints ─ builtins ─ tables ─ search ─ native ─ dispatch
//! ```
//!
//! Each folder uses only those to its left. It computes the same answers as the calculus, and
//! `docs/architecture.md` says how.

mod builtins;
mod code;
mod constraints;
mod control;
mod diagnosis;
mod dispatch;
pub(crate) mod listing;
mod memory;
#[cfg(feature = "native")]
mod native;
mod plan;
mod reach;
mod search;
mod store;
mod tables;

use std::sync::Arc;

pub(crate) use diagnosis::Diagnosed;

use self::builtins::values;
use self::code::{Code, Pc, Routine};
use self::control::Control;
use self::dispatch::{State, Steps};
use self::memory::{Heap, Word};
use self::plan::Marks;
use self::store::{Store, Types};
use self::tables::{Names, Tables};
use crate::search::options::{Integers, Options};
use crate::search::{Budget, Search, Solution, Stats, Stop};
use crate::set_program::{Goal, SetProgram};
use crate::value::Value;

/// The code for one goal, which many searches can share.
pub(crate) struct Compiled {
    code: Code,
    steps: Arc<Steps>,
    constants: Heap,
    types: Types,
    integers: Integers,
    names: Names,
}

impl Compiled {
    pub fn new(program: &SetProgram, goal: &Goal, options: &Options) -> Result<Self, Stop> {
        Self::marked(program, goal, options, Marks::None)
    }

    fn marked(
        program: &SetProgram,
        goal: &Goal,
        options: &Options,
        marks: Marks,
    ) -> Result<Self, Stop> {
        let plan = plan::Plan::new(program, goal, options.tuning.optimise, marks);
        let mut constants = Heap::new();
        let code = code::generate(&plan, &program.data, &mut constants)?;
        let steps = Arc::new(Steps::new(&code, options));
        let types = Types::new(Arc::clone(&program.data), program.notation);
        Ok(Self {
            code,
            steps,
            constants,
            types,
            integers: program.integers,
            names: Names::new(program),
        })
    }

    /// A search in which the first unknowns of the goal have these values, which must be ground.
    pub fn start(&self, inputs: &[Value], options: &Options, budget: Budget) -> Machine {
        let mut control = Control::new(self.code.clone(), &self.constants);
        let mut store = Store::new(self.types.clone());
        let unknown = |(index, of_type): (usize, &Word)| match inputs.get(index) {
            Some(input) => values::write(&mut control.heap, store.types.data(), input),
            None => Some(store.fresh(&mut control, *of_type).word()),
        };
        let unknowns: Option<Vec<Word>> =
            self.code.unknowns.iter().enumerate().map(unknown).collect();
        Machine(unknowns.ok_or_else(|| Stop::error("an input is not ground")).map(|unknowns| {
            control.registers.fill(0, unknowns);
            let search = search::Search::new(
                options,
                self.integers,
                budget,
                Tables::new(self.names.clone()),
            );
            let state = State::new(control, store, search);
            Box::new(Run { state, steps: Arc::clone(&self.steps), next: self.code.start })
        }))
    }
}

/// The search for the solutions of one goal, or why the goal could not be compiled.
pub(crate) struct Machine(Result<Box<Run>, Stop>);

struct Run {
    state: State,
    steps: Arc<Steps>,
    /// Where the search goes on when it is asked for more.
    next: Pc,
}

impl Machine {
    pub fn new(program: &SetProgram, goal: &Goal, options: &Options) -> Self {
        let budget = Budget::new(options);
        match Compiled::new(program, goal, options) {
            Ok(compiled) => compiled.start(&[], options, budget),
            Err(stop) => Self(Err(stop)),
        }
    }

    fn state(&self) -> Option<&State> {
        self.0.as_ref().ok().map(|run| &run.state)
    }
}

impl Search for Machine {
    fn next_solution(&mut self) -> Result<Solution, Stop> {
        let Run { state, steps, next } = &mut **self.0.as_mut().map_err(|stop| stop.clone())?;
        state.run(steps, std::mem::replace(next, Routine::Backtrack as Pc))
    }

    fn stats(&self) -> Stats {
        self.state().map(State::stats).unwrap_or_default()
    }
}
