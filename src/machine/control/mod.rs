//! The machine's registers, and the operations that all others are made of: to call, return, fail,
//! evaluate a cell, choose, and move between tests.
//!
//! Each operation ends by giving the address of the next instruction, so nothing here recurses. It
//! knows nothing of the folders that use it. Where it needs them, it gives the address of a
//! routine, or raises a [`Trap`].

mod agenda;
mod branch;
mod cells;
mod choices;
mod clock;
mod continuation;
mod doubt;
mod levels;
#[cfg(feature = "native")]
pub(super) mod offsets;
mod pace;
mod scheduler;
mod shortcuts;
mod switching;

pub(super) use agenda::{Agenda, SavedBranch};
pub(super) use branch::Branch;
pub(super) use clock::Clock;
pub(super) use continuation::Frozen;
pub(super) use doubt::Doubt;
pub(super) use levels::{Levels, Test};
use pace::{Pace, Turn};
pub(super) use scheduler::{Scheduler, Summons};

use super::code::{Code, Pc, Routine};
use super::memory::{Collector, Header, Heap, Layout, Reg, Registers, Variable, Word};
use super::plan::Purpose;
use crate::search::{Solution, Stop};
use crate::set_program::Primitive;

/// What every step of evaluation may change.
pub(super) struct Control {
    pub heap: Heap,
    pub registers: Registers,
    pub clock: Clock,
    /// The branch of the running test. The copy in `levels` is stale meanwhile.
    pub branch: Branch,
    pub levels: Levels,
    code: Code,
    /// The address of the return to the first point. The others follow it.
    first_return: Pc,
    /// What is being returned.
    result: Word,
    /// The flags by which a constructor that is built now records its depth.
    built_here: u64,
    trap: Option<Trap>,
}

/// Something that evaluation cannot do by itself.
pub(super) enum Trap {
    /// The clock has run out at the entry of a function, whose arguments are in the registers.
    Tick { entry: Pc, arity: usize },
    /// The newest frame must wait for a variable. `None` is an application.
    Wait { variable: Variable, operation: Option<Primitive> },
    /// The query has a solution.
    Answer(Solution),
    /// The running branch has reached a run-time error.
    Error(Stop),
    /// The query ends.
    Stop(Stop),
}

/// An operation that waits. Code with marks also tells its site, and a site and a place among its
/// names for the variable.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Waiter {
    /// `None` is an application.
    pub operation: Option<Primitive>,
    pub site: Option<u32>,
    pub variable: Option<(u32, usize)>,
}

impl Control {
    /// `constants` is the heap that `code` was generated into.
    pub fn new(code: Code, constants: &Heap) -> Self {
        let mut heap = constants.on_top();
        let branch = Branch::new(0, code.bottom(Purpose::Collect));
        Self {
            levels: Levels::new(Test::new(Purpose::Collect, heap.pin(branch), 0)),
            heap,
            registers: Registers::new(&code.constants),
            clock: Clock::new(),
            branch,
            first_return: code.instructions.len() as Pc,
            code,
            result: Word::NULL,
            built_here: Header::built_at(0),
            trap: None,
        }
    }

    #[inline(always)]
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The bytes that it holds.
    pub fn bytes(&self) -> usize {
        self.heap.bytes() + self.levels.bytes()
    }

    /// The depth of the running test.
    #[inline(always)]
    pub fn depth(&self) -> u32 {
        self.branch.stamp().depth()
    }

    /// The header of a constructor that is built now.
    #[inline(always)]
    pub fn building(&self, constructor: Header) -> Header {
        constructor.with(self.built_here)
    }

    /// Counts a step into a function, whose arguments are in the first `arity` registers.
    #[inline(always)]
    pub fn enter(&mut self, entry: Pc, arity: usize) -> Pc {
        if self.clock.spend(1) { self.raise(Trap::Tick { entry, arity }) } else { entry }
    }

    /// Goes to a routine.
    #[inline(always)]
    pub fn jump<T: Layout>(&mut self, routine: Routine, state: T) -> Pc {
        debug_assert_eq!(routine.words(), T::WORDS);
        self.registers.set_state(state);
        routine as Pc
    }

    /// Ticks within the loop of a routine, which then goes on with `state`.
    #[cold]
    pub fn tick_in<T: Layout>(&mut self, routine: Routine, state: T) -> Pc {
        let entry = self.jump(routine, state);
        self.raise(Trap::Tick { entry, arity: T::WORDS })
    }

    /// Waits for a variable, and then goes on with a routine.
    pub fn wait(
        &mut self,
        variable: Variable,
        operation: Option<Primitive>,
        routine: Routine,
        state: impl Layout,
    ) -> Pc {
        variable.mark_awaited(&mut self.heap);
        self.push_routine(routine, state);
        self.raise(Trap::Wait { variable, operation })
    }

    /// Raises a run-time error.
    #[cold]
    pub fn error(&mut self, message: impl Into<String>) -> Pc {
        self.raise(Trap::Error(Stop::error(message)))
    }

    #[cold]
    #[inline(never)]
    pub fn raise(&mut self, trap: Trap) -> Pc {
        self.trap = Some(trap);
        Routine::Trap as Pc
    }

    pub fn take_trap(&mut self) -> Trap {
        self.trap.take().expect("only `raise` leads to the routine")
    }

    /// Collects the heap. It keeps all levels, the first `live` registers, and what `roots` names.
    pub fn collect(
        &mut self,
        live: usize,
        roots: impl FnOnce(&mut Collector),
        check: impl FnMut(usize) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.save_branch();
        let Self { heap, levels, registers, .. } = self;
        let all_roots = |collector: &mut Collector| {
            levels.keep(collector);
            for register in 0..live as Reg {
                let mut word = registers.get(register);
                collector.keep(&mut word);
                registers.set(register, word);
            }
            roots(collector);
        };
        heap.collect(all_roots, check)?;
        self.branch = self.levels.test().branch.get();
        Ok(())
    }
}
