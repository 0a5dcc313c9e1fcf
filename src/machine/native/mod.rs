//! The native tier: hot code, compiled with Cranelift while the search runs.
//!
//! A [`Unit`] is a set of blocks that becomes one native function, in which every call, return and
//! backtrack is a jump. That function does exactly what the closures would: it takes the same steps
//! and leaves the same words on the heap. At anything rare it *leaves*, with the address of the
//! instruction that it has not begun, and a closure goes on from there. A tick is such a case, so
//! limits, fair turns and the collector need not know of native code.

mod executable;
mod liveness;
mod profile;
mod translate;
mod unit;

use self::executable::Executable;
use self::profile::{Profile, Thresholds};
use self::unit::Unit;
use super::code::{Code, Pc};
use super::control::Control;
use super::store::Store;
use crate::search::options::{Native, Options};

/// What the loop looks up at each address.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    /// How often its closure has run since the last compilation.
    runs: u32,
    /// The executable that can be entered there, counted from 1, or [`Self::NONE`] or [`Self::DUE`].
    owner: u32,
}

impl Slot {
    const NONE: u32 = 0;
    /// It is compiled when it is first reached.
    const DUE: u32 = u32::MAX;
}

/// The native code of one program, and the counts that decide what else is compiled.
pub(super) struct Tier {
    slots: Box<[Slot]>,
    executables: Vec<Option<Executable>>,
    profile: Profile,
    /// How many closures may run before the next review.
    patience: u32,
    /// Whether the system has refused native code.
    is_refused: bool,
}

impl Tier {
    /// `None` if the options ask for no native code.
    pub fn new(code: &Code, options: &Options) -> Option<Self> {
        let owner = match options.native {
            Native::Auto => Slot::NONE,
            Native::Always => Slot::DUE,
            Native::Off => return None,
        };
        let profile =
            Profile::new(if options.tuning.hasty { Thresholds::HASTY } else { Thresholds::USUAL });
        // It takes the steps of the closures, which are not those of the interpreter.
        options.tuning.closures.then(|| Self {
            slots: vec![Slot { runs: 0, owner }; code.addresses()].into(),
            executables: Vec::new(),
            patience: profile.patience(code),
            profile,
            is_refused: false,
        })
    }

    /// Runs closures by `step`, and native code where there is any, until an address that is none of
    /// the code's. It also returns if the system refuses native code.
    #[inline]
    pub fn run<S>(
        &mut self,
        state: &mut S,
        parts: impl Fn(&mut S) -> (&mut Control, &mut Store),
        step: impl Fn(&mut S, Pc) -> Pc,
        mut pc: Pc,
    ) -> Pc {
        while !self.is_refused {
            let mut patience = self.patience;
            while patience > 0 {
                let Some(mut slot) = self.slots.get_mut(pc as usize) else {
                    self.patience = patience;
                    return pc;
                };
                if slot.owner != Slot::NONE {
                    let (owner, (control, store)) = (slot.owner, parts(state));
                    pc = match self.executables.get(owner as usize - 1) {
                        Some(Some(executable)) => executable.run(control, store, pc),
                        _ => self.run_due(control, store, pc),
                    };
                    slot = &mut self.slots[pc as usize];
                }
                slot.runs = slot.runs.wrapping_add(1);
                patience -= 1;
                pc = step(state, pc);
            }
            let code = parts(state).0.code().clone();
            self.patience = self.profile.patience(&code);
            if self.profile.is_worth_compiling(&code, &self.slots) {
                pc = self.profile.watch(&mut self.slots, pc, |pc| step(state, pc));
                let unit = self.profile.hot_unit(&code, &mut self.slots);
                self.install(&unit);
            }
        }
        pc
    }

    /// Compiles the block at an address, and runs it.
    #[cold]
    fn run_due(&mut self, control: &mut Control, store: &mut Store, pc: Pc) -> Pc {
        let unit = self.profile.unit_from(control.code(), pc);
        unit.addresses().chain([pc]).for_each(|at| self.slots[at as usize].owner = Slot::NONE);
        self.install(&unit);
        match self.executables.get((self.slots[pc as usize].owner as usize).wrapping_sub(1)) {
            Some(Some(executable)) => executable.run(control, store, pc),
            _ => pc,
        }
    }

    fn install(&mut self, unit: &Unit) {
        if self.is_refused || unit.is_empty() {
            return;
        }
        let Some(executable) = Executable::new(unit) else {
            self.is_refused = true;
            return;
        };
        let owner = self.executables.len() as u32 + 1;
        unit.addresses().for_each(|at| self.slots[at as usize].owner = Slot::NONE);
        executable.entries().for_each(|at| self.slots[at as usize].owner = owner);
        self.executables.push(Some(executable));
        for (owner, place) in (1..).zip(&mut self.executables) {
            let owns = |at: Pc| self.slots[at as usize].owner == owner;
            place.take_if(|executable| !executable.entries().any(owns));
        }
    }

    /// The bytes of native code.
    pub fn bytes(&self) -> usize {
        self.executables.iter().flatten().map(Executable::bytes).sum()
    }
}
