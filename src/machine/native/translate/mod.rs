//! From the instructions of a unit to one Cranelift function.
//!
//! The registers of the machine become values of the function, and reach memory only when it
//! leaves. An instruction changes nothing that matters before it is sure to finish, so it can
//! always leave with the registers that it began with.

mod arithmetic;
mod backtracking;
mod calls;
mod cases;
mod cells;
mod helpers;
mod instructions;
mod labels;
mod normal_form;
mod objects;
mod operands;
mod probes;
mod writer;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Function, InstBuilder, StackSlot, StackSlotData, StackSlotKind, Value,
};
use rustc_hash::FxHashMap;

pub(super) use labels::Tables;

use self::labels::Labels;
use self::writer::{Core, Operand, Path, WORD_BYTES, Writer};
use super::liveness::Liveness;
use super::unit::Unit;
use crate::machine::code::{Code, Pc, Routine};
use crate::machine::control::offsets;
use crate::machine::memory::Reg;

/// Fills in the function for a unit. Gives the tables that it reads, which must outlive it.
///
/// Its parameters are the `Control`, the heap's array and the length of that, the registers, the
/// age of the newest variable, and a word with the address to begin at in its lower half and in its
/// upper whether the running test is the innermost. It returns the address to go on at.
pub(super) fn translate(unit: &Unit, function: &mut Function) -> Tables {
    function.signature.params = vec![AbiParam::new(I64); 6];
    function.signature.returns = vec![AbiParam::new(I64)];
    let (mut out, parameters) = Writer::new(function);
    let labels = Labels::new(unit, &mut out);
    let bytes = (Rare::Innermost as usize + 1) * WORD_BYTES;
    let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, bytes as u32, 3);
    let mut translator = Translator {
        rare: out.function().create_sized_stack_slot(slot),
        exit: Exit { path: out.path.clone(), way: Way::Instruction(0), written: None },
        out,
        unit,
        code: unit.code,
        control: parameters[0],
        heap: parameters[1],
        labels,
        liveness: Liveness::default(),
        pending: FxHashMap::default(),
    };
    translator.prologue(&parameters[2..]);
    unit.blocks().for_each(|block| translator.block(block));
    translator.hubs();
    translator.epilogue();
    translator.labels.into_tables()
}

struct Translator<'t> {
    out: Writer<'t>,
    unit: &'t Unit<'t>,
    code: &'t Code,
    control: Value,
    /// The start of the heap's array.
    heap: Value,
    /// Where the [`Rare`] words are.
    rare: StackSlot,
    labels: Labels,
    /// That of the block at hand.
    liveness: Liveness,
    /// The paths that lead to each later instruction of that block.
    pending: FxHashMap<Pc, Vec<Path>>,
    exit: Exit,
}

/// Words that stay the same for a whole run, and are not worth a register of the processor.
#[derive(Clone, Copy)]
enum Rare {
    /// The highest top of the heap that leaves room for any block.
    Limit,
    Registers,
    Age,
    Innermost,
}

/// How the operation at hand leaves native code, if it meets a rare case.
struct Exit {
    /// The values before the operation.
    path: Path,
    way: Way,
    written: Option<Path>,
}

#[derive(Clone, Copy)]
enum Way {
    /// The closure at this address runs the instruction.
    Instruction(Pc),
    /// The closure at this address takes a result.
    Return(Operand, Value),
    /// A routine runs, with these words for its state. It ignores those that it has no use for.
    Routine(Routine, [Operand; 4]),
    /// [`Routine::Evaluate`] on the cell of the frame that was just pushed.
    Evaluate(Value),
    /// The closure at this address runs, and all registers are in memory.
    Stored(Operand),
}

impl Translator<'_> {
    fn prologue(&mut self, parameters: &[Value]) {
        let &[words, registers, age, start] = parameters else { unreachable!("see `translate`") };
        let limit = self.limit(words);
        let is_innermost = self.out.shift_right(start, u64::from(Pc::BITS));
        for (rare, word) in [
            (Rare::Limit, limit),
            (Rare::Registers, registers),
            (Rare::Age, age),
            (Rare::Innermost, is_innermost),
        ] {
            self.out.ins().stack_store(I64, word, self.rare, (rare as usize * WORD_BYTES) as i32);
        }
        self.out.path.core = Core::of(&CORE.map(|offset| self.field(offset)));
        let address = self.out.and(start, u64::from(Pc::MAX));
        self.out.jump(self.labels.enter, &[address]);
    }

    fn epilogue(&mut self) {
        let address = self.out.begin(self.labels.leave)[0];
        for (offset, word) in CORE.into_iter().zip(self.out.path.core.words()) {
            self.set_field(offset, word);
        }
        self.out.ins().return_(&[address]);
    }

    fn rare(&mut self, rare: Rare) -> Value {
        self.out.ins().stack_load(I64, I64, self.rare, (rare as usize * WORD_BYTES) as i32)
    }

    /// A word of the `Control`, by its place in [`offsets`].
    fn field(&mut self, offset: usize) -> Value {
        self.out.load(self.control, offset / WORD_BYTES)
    }

    fn set_field(&mut self, offset: usize, word: impl Into<Operand>) {
        self.out.store(self.control, offset / WORD_BYTES, word);
    }

    /// Begins an operation that leaves this way, with the values as they are now.
    fn may_leave(&mut self, way: Way) {
        self.exit = Exit { path: self.out.path.clone(), way, written: None };
    }

    /// The path on which the operation at hand leaves.
    fn exit(&mut self) -> Path {
        if let Some(written) = &self.exit.written {
            return written.clone();
        }
        let path = self.out.twin(&self.exit.path);
        self.out.make_rare(&path);
        let present = self.out.resume(path.clone());
        self.leave(self.exit.way);
        self.out.resume(present);
        self.exit.written.insert(path).clone()
    }

    /// Gives the operation at hand up if a condition holds.
    fn leave_if(&mut self, condition: Value) {
        let exit = self.exit();
        self.out.branch(condition, &exit);
    }

    /// Ends the path by leaving native code.
    fn leave(&mut self, way: Way) {
        let address = match way {
            Way::Instruction(pc) => {
                let live: Vec<Reg> = self.liveness.at(pc).iter().collect();
                if !live.is_empty() {
                    let registers = self.rare(Rare::Registers);
                    for register in live {
                        let word = self.word(register);
                        self.out.store(registers, register.into(), word);
                    }
                }
                u64::from(pc).into()
            }
            Way::Return(address, result) => {
                self.set_field(offsets::RESULT, result);
                address
            }
            Way::Routine(routine, state) => self.pass_to(routine, &state),
            Way::Evaluate(cell) => {
                self.forget_cell();
                self.pass_to(Routine::Evaluate, &[cell.into()])
            }
            Way::Stored(address) => address,
        };
        let address = self.out.value(address);
        self.out.jump(self.labels.leave, &[address]);
    }

    fn pass_to(&mut self, routine: Routine, state: &[Operand]) -> Operand {
        let registers = self.rare(Rare::Registers);
        for (register, word) in state.iter().enumerate().take(routine.words() + 1) {
            self.out.store(registers, register, *word);
        }
        (routine as u64).into()
    }

    /// Writes something on another path, which that must end, and comes back.
    fn aside(&mut self, path: Path, write: impl FnOnce(&mut Self)) {
        let present = self.out.resume(path);
        write(self);
        self.out.resume(present);
    }
}

/// Where the words of a [`Core`] are kept outside native code.
const CORE: [usize; 4] = [offsets::TOP, offsets::FUEL, offsets::CONTINUATION, offsets::STAMP];
