//! The loop over the closures of a program, and over its native code.

#[cfg(feature = "native")]
use std::sync::{Mutex, PoisonError};

use super::{State, Step, closures};
use crate::machine::code::{Code, Pc};
#[cfg(feature = "native")]
use crate::machine::native::Tier;
use crate::search::options::Options;

/// What runs each address. All searches on one program share it.
pub(in crate::machine) struct Steps {
    closures: Box<[Step]>,
    #[cfg(feature = "native")]
    tier: Option<Mutex<Tier>>,
}

impl Steps {
    pub fn new(code: &Code, options: &Options) -> Self {
        Self {
            closures: closures::steps(code, options.tuning).into(),
            #[cfg(feature = "native")]
            tier: Tier::new(code, options).map(Mutex::new),
        }
    }

    /// Runs from an address until the search halts.
    pub(super) fn run(&self, state: &mut State, mut pc: Pc) {
        let closures = &*self.closures;
        #[cfg(feature = "native")]
        if let Some(tier) = &self.tier {
            let mut tier = tier.lock().unwrap_or_else(PoisonError::into_inner);
            let step = |state: &mut State, pc: Pc| closures[pc as usize](state);
            pc = tier.run(state, |state| (&mut state.control, &mut state.store), step, pc);
            state.search.budget().stats.native_bytes = tier.bytes();
        }
        while let Some(step) = closures.get(pc as usize) {
            pc = step(state);
            // A second call site lets the processor predict each from the other.
            let Some(step) = closures.get(pc as usize) else { break };
            pc = step(state);
        }
    }
}
