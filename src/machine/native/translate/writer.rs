//! Writing Cranelift's intermediate form, one path at a time.
//!
//! A *path* is an open end of the function, with the values that the machine's registers have
//! there. Paths fork at a condition and join again, so the form comes out in single assignment.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, JumpTableData, MemFlagsData, Signature, Value,
};
use smallvec::SmallVec;

use crate::machine::memory::encoding::word::ADDRESS_SHIFT;
use crate::machine::memory::{Reg, Registers};
use crate::machine::native::liveness::Live;

pub(super) const WORD_BYTES: usize = size_of::<u64>();

/// What is known of a word. Each case implies those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Known {
    Nothing,
    Value,
    Atom,
    Integer,
}

/// The word in a register.
#[derive(Clone, Copy)]
pub(super) struct Held {
    pub value: Value,
    pub known: Known,
}

/// The words of the machine that nearly every step needs, and that stay in the processor.
#[derive(Clone, Copy)]
pub(super) struct Core {
    /// The top of the heap, without what the path has [claimed](Path::claimed).
    pub top: Value,
    pub fuel: Value,
    pub continuation: Value,
    pub stamp: Value,
}

impl Core {
    const WORDS: usize = 4;

    pub fn words(self) -> [Value; Self::WORDS] {
        [self.top, self.fuel, self.continuation, self.stamp]
    }

    pub fn of(words: &[Value]) -> Self {
        Self { top: words[0], fuel: words[1], continuation: words[2], stamp: words[3] }
    }
}

#[derive(Clone)]
pub(super) struct Path {
    block: Block,
    pub core: Core,
    /// The words that were allocated since `core.top`.
    pub claimed: usize,
    /// Where `core.top` lies in memory, if that was worked out.
    pub top_address: Option<Value>,
    /// Whether the heap is known to have room for all that the rest of the block may allocate.
    pub has_room: bool,
    registers: SmallVec<[(Reg, Held); 8]>,
}

impl Path {
    fn new(block: Block, core: Core) -> Self {
        let registers = SmallVec::new();
        Self { block, core, claimed: 0, top_address: None, has_room: false, registers }
    }

    pub fn get(&self, register: Reg) -> Option<Held> {
        self.registers.iter().find(|entry| entry.0 == register).map(|entry| entry.1)
    }

    pub fn set(&mut self, register: Reg, value: Value, known: Known) {
        self.registers.retain(|entry| entry.0 != register);
        self.registers.push((register, Held { value, known }));
    }
}

/// A place that any path may jump to, with the [`Core`] and some further words.
#[derive(Clone, Copy)]
pub(super) struct Label(Block);

/// A word in the processor, or a number.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Value(Value),
    Number(u64),
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl From<u64> for Operand {
    fn from(number: u64) -> Self {
        Self::Number(number)
    }
}

pub(super) struct Writer<'f> {
    cursor: FuncCursor<'f>,
    /// The path that is being written.
    pub path: Path,
}

/// Defines operations on two words, each by the Cranelift instruction for it.
macro_rules! operations {
    ($($name:ident: $instruction:ident,)*) => {$(
        pub fn $name(&mut self, left: impl Into<Operand>, right: impl Into<Operand>) -> Value {
            let (left, right) = (self.value(left), self.value(right));
            self.cursor.ins().$instruction(left, right)
        }
    )*};
}

impl<'f> Writer<'f> {
    /// Begins a function, and gives its parameters. The caller must set the [`Core`].
    pub fn new(function: &'f mut Function) -> (Self, Vec<Value>) {
        let block = function.dfg.make_block();
        function.layout.append_block(block);
        let count = function.signature.params.len();
        let parameters: Vec<Value> =
            (0..count).map(|_| function.dfg.append_block_param(block, I64)).collect();
        let path = Path::new(block, Core::of(&parameters));
        (Self { cursor: FuncCursor::new(function).at_bottom(block), path }, parameters)
    }

    pub fn ins(&mut self) -> impl InstBuilder<'_> {
        self.cursor.ins()
    }

    pub fn function(&mut self) -> &mut Function {
        self.cursor.func
    }

    pub fn value(&mut self, operand: impl Into<Operand>) -> Value {
        match operand.into() {
            Operand::Value(value) => value,
            Operand::Number(number) => self.cursor.ins().iconst(I64, number as i64),
        }
    }

    operations! {
        add: iadd,
        subtract: isub,
        and: band,
        or: bor,
        xor: bxor,
        shift_left: ishl,
        shift_right: ushr,
        shift_signed: sshr,
    }

    pub fn compare(
        &mut self,
        relation: IntCC,
        left: impl Into<Operand>,
        right: impl Into<Operand>,
    ) -> Value {
        let (left, right) = (self.value(left), self.value(right));
        self.cursor.ins().icmp(relation, left, right)
    }

    pub fn equal(&mut self, left: impl Into<Operand>, right: impl Into<Operand>) -> Value {
        self.compare(IntCC::Equal, left, right)
    }

    pub fn differ(&mut self, left: impl Into<Operand>, right: impl Into<Operand>) -> Value {
        self.compare(IntCC::NotEqual, left, right)
    }

    pub fn has_any(&mut self, word: Value, bits: u64) -> Value {
        let masked = self.and(word, bits);
        self.differ(masked, 0)
    }

    pub fn has_none(&mut self, word: Value, bits: u64) -> Value {
        let masked = self.and(word, bits);
        self.equal(masked, 0)
    }

    /// The word so many words after an address.
    pub fn load(&mut self, address: Value, words: usize) -> Value {
        self.cursor.ins().load(I64, MemFlagsData::trusted(), address, (words * WORD_BYTES) as i32)
    }

    pub fn store(&mut self, address: Value, words: usize, word: impl Into<Operand>) {
        let word = self.value(word);
        self.cursor.ins().store(
            MemFlagsData::trusted(),
            word,
            address,
            (words * WORD_BYTES) as i32,
        );
    }

    /// Calls a function with the platform's convention, which takes and returns words.
    pub fn call(&mut self, address: usize, arguments: &[Value]) -> Value {
        let mut signature = Signature::new(self.cursor.func.signature.call_conv);
        signature.params = vec![AbiParam::new(I64); arguments.len()];
        signature.returns = vec![AbiParam::new(I64)];
        let (signature, callee) =
            (self.cursor.func.import_signature(signature), self.value(address as u64));
        let call = self.cursor.ins().call_indirect(signature, callee, arguments);
        self.cursor.func.dfg.first_result(call)
    }

    /// The top of the heap, with all that the path has claimed.
    pub fn top(&mut self) -> Value {
        match self.path.claimed as u64 {
            0 => self.path.core.top,
            words => self.add(self.path.core.top, words << ADDRESS_SHIFT),
        }
    }

    fn block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    /// Goes on writing another path. Gives the one so far.
    pub fn resume(&mut self, path: Path) -> Path {
        self.cursor.goto_bottom(path.block);
        std::mem::replace(&mut self.path, path)
    }

    /// A path that nothing leads to yet, with the same values as another.
    pub fn twin(&mut self, of: &Path) -> Path {
        Path { block: self.block(), ..of.clone() }
    }

    /// Tells the compiler to move a path out of the way.
    pub fn make_rare(&mut self, path: &Path) {
        self.cursor.func.layout.set_cold(path.block);
    }

    /// Leads to a path where a condition holds, and goes on where it does not. That should be the
    /// likelier case.
    pub fn branch(&mut self, condition: Value, taken: &Path) {
        let rest = self.block();
        self.cursor.ins().brif(condition, taken.block, &[], rest, &[]);
        self.cursor.goto_bottom(rest);
        self.path.block = rest;
    }

    /// The same with a new path, which it gives.
    pub fn fork(&mut self, condition: Value) -> Path {
        let taken = self.twin(&self.path.clone());
        self.branch(condition, &taken);
        taken
    }

    /// Ends the path by a jump to a [twin](Self::twin).
    pub fn lead_to(&mut self, path: &Path) {
        self.cursor.ins().jump(path.block, &[]);
    }

    /// Ends the path by a jump to the path with that index, or to `otherwise`.
    pub fn switch(&mut self, index: Value, cases: &[&Path], otherwise: &Path) {
        let index = self.cursor.ins().ireduce(I32, index);
        let graph = &mut self.cursor.func.dfg;
        let cases: Vec<_> = cases.iter().map(|case| graph.block_call(case.block, &[])).collect();
        let table = JumpTableData::new(graph.block_call(otherwise.block, &[]), &cases);
        let table = self.cursor.func.create_jump_table(table);
        self.cursor.ins().br_table(index, table);
    }

    /// Goes on where some paths meet, with those `live` registers that they all have.
    pub fn join(&mut self, paths: Vec<Path>, live: Live) {
        let mut joined = paths[0].clone();
        if paths.len() == 1 {
            self.resume(joined);
            return;
        }
        joined.block = self.block();
        joined.has_room = paths.iter().all(|path| path.has_room);
        joined.registers.retain(|(register, _)| {
            (live == Live::ALL || live.contains(*register))
                && paths.iter().all(|path| path.get(*register).is_some())
        });
        let shares_top =
            paths.iter().all(|it| (it.core.top, it.claimed) == (joined.core.top, joined.claimed));
        if !shares_top || paths.iter().any(|path| path.top_address != joined.top_address) {
            joined.top_address = None;
        }
        joined.claimed = if shares_top { joined.claimed } else { 0 };

        let mut rows: Vec<Vec<Value>> = Vec::new();
        for path in &paths {
            self.resume(path.clone());
            let top = if shares_top { path.core.top } else { self.top() };
            let mut row = Core { top, ..path.core }.words().to_vec();
            for (register, common) in &mut joined.registers {
                let held = path.get(*register).unwrap_or(*common);
                common.known = common.known.min(held.known);
                row.push(held.value);
            }
            rows.push(row);
        }
        let mut merged = rows[0].clone();
        let differing: Vec<usize> =
            (0..merged.len()).filter(|at| rows.iter().any(|row| row[*at] != merged[*at])).collect();
        for at in &differing {
            merged[*at] = self.cursor.func.dfg.append_block_param(joined.block, I64);
        }
        for (path, row) in paths.iter().zip(rows) {
            let arguments: Vec<BlockArg> = differing.iter().map(|at| row[*at].into()).collect();
            self.cursor.goto_bottom(path.block);
            self.cursor.ins().jump(joined.block, &arguments);
        }
        joined.core = Core::of(&merged);
        for ((_, held), value) in joined.registers.iter_mut().zip(&merged[Core::WORDS..]) {
            held.value = *value;
        }
        self.resume(joined);
    }

    /// The same for two paths that each bring some words. Gives those words.
    pub fn join_with<const N: usize>(&mut self, paths: [(Path, [Value; N]); 2]) -> [Value; N] {
        let places: [Reg; N] = std::array::from_fn(|at| Registers::SPARE - 1 - at as Reg);
        let bring = |(mut path, words): (Path, [Value; N])| {
            places
                .iter()
                .zip(words)
                .for_each(|(place, word)| path.set(*place, word, Known::Nothing));
            path
        };
        self.join(paths.map(bring).into(), Live::ALL);
        let words = places.map(|place| self.path.get(place).expect("each has brought it").value);
        self.path.registers.retain(|entry| !places.contains(&entry.0));
        words
    }

    /// Begins a loop that carries one word. Gives the head of the loop, and that word.
    pub fn begin_loop(&mut self, first: Value) -> (Block, Value) {
        let head = self.block();
        let carried = self.cursor.func.dfg.append_block_param(head, I64);
        self.cursor.ins().jump(head, &[first.into()]);
        self.cursor.goto_bottom(head);
        self.path.block = head;
        (head, carried)
    }

    /// Goes round a loop again if a condition holds.
    pub fn repeat_if(&mut self, condition: Value, head: Block, carried: Value) {
        let rest = self.block();
        self.cursor.ins().brif(condition, head, &[carried.into()], rest, &[]);
        self.cursor.goto_bottom(rest);
        self.path.block = rest;
    }

    /// A label that takes so many words beside the [`Core`].
    pub fn label(&mut self, words: usize) -> Label {
        let block = self.block();
        for _ in 0..Core::WORDS + words {
            self.cursor.func.dfg.append_block_param(block, I64);
        }
        Label(block)
    }

    /// Ends the path at a label.
    pub fn jump(&mut self, Label(block): Label, words: &[Value]) {
        let core = Core { top: self.top(), ..self.path.core }.words();
        let arguments: Vec<BlockArg> = core.iter().chain(words).map(|it| (*it).into()).collect();
        self.cursor.ins().jump(block, &arguments);
    }

    /// Writes what follows a label. Gives the words that it takes.
    pub fn begin(&mut self, Label(block): Label) -> Vec<Value> {
        let parameters = self.cursor.func.dfg.block_params(block).to_vec();
        self.resume(Path::new(block, Core::of(&parameters)));
        parameters[Core::WORDS..].to_vec()
    }
}
