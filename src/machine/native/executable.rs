//! A unit in executable memory. All of the tier's `unsafe` is here.
//!
//! Native code checks no bounds when it reads the heap. It relies on what the verifier checks: each
//! pointer that a search can reach leads to a whole object. It writes only into such objects, and
//! into free room that it has checked for.

#![expect(unsafe_code, reason = "calling generated code cannot be checked by the compiler")]

use std::sync::OnceLock;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::translate::{Tables, translate};
use super::unit::Unit;
use crate::machine::code::Pc;
use crate::machine::control::Control;
use crate::machine::store::Store;

/// The function for a unit. [`translate`] says what its parameters are.
type Function = unsafe extern "C" fn(*mut Control, *mut u64, usize, *mut u64, *mut u64, u64) -> u64;

pub(super) struct Executable {
    function: Function,
    /// The function has the addresses of their contents built in.
    tables: Tables,
    bytes: usize,
    _memory: Memory,
}

impl Executable {
    /// `None` if the processor is not supported, or the system refuses executable memory.
    pub fn new(unit: &Unit) -> Option<Self> {
        let builder = JITBuilder::with_isa(processor()?, default_libcall_names());
        let mut memory = Memory(None);
        let module = memory.0.insert(JITModule::new(builder));
        let mut context = module.make_context();
        let tables = translate(unit, &mut context.func);
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let defined = module.define_function(id, &mut context);
        debug_assert!(
            !matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))),
            "{defined:?}"
        );
        defined.ok()?;
        module.finalize_definitions().ok()?;
        let start = module.get_finalized_function(id);
        // SAFETY: this is the start of a finished function, which `translate` has given the
        // signature of `Function`, and the module has given the platform's calling convention.
        let function = unsafe { std::mem::transmute::<*const u8, Function>(start) };
        let bytes = context.compiled_code()?.code_buffer().len();
        Some(Self { function, tables, bytes, _memory: memory })
    }

    /// The addresses at which it can be entered.
    pub fn entries(&self) -> impl Iterator<Item = Pc> {
        self.tables.entries()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Runs from one of its entries. Gives the address whose closure must run next.
    ///
    /// `control` must run the code that the unit was made of.
    #[inline(always)]
    pub fn run(&self, control: &mut Control, store: &mut Store, pc: Pc) -> Pc {
        debug_assert_eq!(self.tables.addresses(), control.code().addresses());
        let start = u64::from(pc) | u64::from(control.levels.is_innermost()) << Pc::BITS;
        let (words, heap) = (control.heap.array().len(), control.heap.array().as_mut_ptr());
        let registers = control.registers.array().as_mut_ptr();
        // SAFETY: the code and its tables live as long as `self`. The four pointers are exclusive
        // and apart, since the heap's array and the registers are allocations of their own, and
        // none moves meanwhile: the helpers that it calls only read the heap. Within them the code keeps to the bounds
        // that the head of this file gives.
        unsafe { (self.function)(control, heap, words, registers, store.age_mut(), start) as Pc }
    }
}

/// A module whose pages go back to the system with it.
struct Memory(Option<JITModule>);

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: the only pointer to its function is in the `Executable` that is dropped with
            // it, and a call of that borrows the `Executable`.
            unsafe { module.free_memory() };
        }
    }
}

/// The code generator for this processor, if it has one. Words must be as wide as pointers.
fn processor() -> Option<OwnedTargetIsa> {
    static PROCESSOR: OnceLock<Option<OwnedTargetIsa>> = OnceLock::new();
    let make = || {
        cfg!(all(target_pointer_width = "64", target_endian = "little")).then_some(())?;
        let mut flags = settings::builder();
        let verifies = if cfg!(all(test, debug_assertions)) { "true" } else { "false" };
        flags.set("enable_verifier", verifies).ok()?;
        flags.set("unwind_info", "false").ok()?;
        // The translation leaves the optimiser nothing that a benchmark shows.
        flags.set("opt_level", "none").ok()?;
        cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
    };
    PROCESSOR.get_or_init(make).clone()
}
