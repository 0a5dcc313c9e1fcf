//! The instructions of a function. Addresses count from its first, and `keeping` lists the registers
//! that a frame or a choice point saves.

use super::{Names, applied, relation};
use crate::machine::code::{Check, Code, Instr, Pc};
use crate::machine::memory::{Header, Heap, Reg, Registers, Word};
use crate::machine::plan::{Constant, Symbol};
use crate::set_program::FunctionId;

#[derive(Clone, Copy)]
pub(super) struct Listing<'c> {
    names: Names<'c>,
    code: &'c Code,
    heap: &'c Heap,
    /// The address of the block at hand.
    start: Pc,
}

impl<'c> Listing<'c> {
    pub fn new(names: Names<'c>, code: &'c Code, heap: &'c Heap) -> Self {
        Self { names, code, heap, start: 0 }
    }

    /// Its own block, and then that of each of its produced variables.
    pub fn function(self, id: FunctionId) -> String {
        let (blocks, mut text) = (&self.code.sources.blocks, String::new());
        for (place, &(start, _)) in blocks.iter().enumerate().filter(|(_, it)| it.1 == id.0) {
            let end = blocks.get(place + 1).map_or(self.code.instructions.len() as Pc, |it| it.0);
            text += &format!("{}:\n", self.block(start));
            for pc in start..end {
                let line = Self { start, ..self }.instruction(&self.code.instructions[pc as usize]);
                text += &format!("{:>4}  {line}\n", pc - start);
            }
        }
        text
    }

    /// The name of the block at an address.
    fn block(self, start: Pc) -> String {
        let blocks = &self.code.sources.blocks;
        let place = blocks.partition_point(|block| block.0 < start);
        let name = self.names.function(FunctionId(blocks[place].1));
        match blocks[..place].iter().filter(|block| block.1 == blocks[place].1).count() {
            0 => name,
            number => format!("{name}.{number}"),
        }
    }

    fn register(self, register: Reg) -> String {
        match register.checked_sub(Registers::FIRST_CONSTANT) {
            Some(place) => self.word(self.code.constants[usize::from(place)], false),
            None => format!("r{register}"),
        }
    }

    /// A type and a constructor can be the same word.
    fn word(self, word: Word, wants_type: bool) -> String {
        let is_type = |index: usize| {
            matches!(self.names.plan.constants[index], Constant::Node(Symbol::Type(_), _))
        };
        let indexes = self.code.sources.constants.iter().enumerate().filter(|it| *it.1 == word);
        let index = indexes.map(|it| it.0).min_by_key(|index| is_type(*index) != wants_type);
        index.map_or_else(|| "_".to_owned(), |index| self.names.constant(index))
    }

    fn symbol(self, word: Word) -> String {
        self.heap.head(word).map(|head| self.names.head(&head)).unwrap_or_default()
    }

    fn applied(self, name: &str, registers: &[Reg]) -> String {
        applied(name, registers.iter().map(|register| self.register(*register)))
    }

    fn constructor(self, header: Header, fields: &[Reg]) -> String {
        self.applied(&self.names.symbol(Symbol::Con(header.constructor())), fields)
    }

    fn thunk(self, header: Header, arguments: &[Reg]) -> String {
        format!("thunk {}", self.applied(&self.block(header.payload()), arguments))
    }

    fn keeping(self, point: u32) -> String {
        let saved = &self.code.points[point as usize].saved;
        if saved.is_empty() { String::new() } else { self.applied("  keeping", saved) }
    }

    fn target(self, point: u32) -> Pc {
        self.code.points[point as usize].pc - self.start
    }

    fn table(self, table: u32) -> String {
        let table = &self.code.tables[table as usize];
        let case = |(symbol, pc): (&Word, &Pc)| {
            format!("{} -> {}, ", self.symbol(*symbol), pc - self.start)
        };
        format!(
            "{}_ -> {}",
            table.cases.iter().map(case).collect::<String>(),
            table.otherwise - self.start
        )
    }

    fn check(self, check: &Check) -> String {
        match *check {
            Check::Is { subject, symbol, .. } => {
                format!("{} is {}", self.register(subject), self.symbol(symbol))
            }
            Check::Holds { relation: holds, left, right, expected } => self.applied(
                &format!("{}{}", if expected { "" } else { "not " }, relation(holds)),
                &[left, right],
            ),
            Check::Never => "never".to_owned(),
        }
    }

    fn instruction(self, instruction: &Instr) -> String {
        let r = |register: Reg| self.register(register);
        match *instruction {
            Instr::Routine(routine) => format!("{routine:?}"),
            Instr::Load { to, word } => format!("r{to} = {}", self.word(word, false)),
            Instr::Con { to, header, ref arguments } => {
                format!("r{to} = {}", self.constructor(header, arguments))
            }
            Instr::Type { to, id, ref arguments } => {
                format!("r{to} = {}", self.applied(&self.names.symbol(Symbol::Type(id)), arguments))
            }
            Instr::Partial { to, header, ref arguments } => {
                let name = self.names.symbol(Symbol::Partial(FunctionId(header.payload())));
                format!("r{to} = {}", self.applied(&name, arguments))
            }
            Instr::Thunk { to, header, ref arguments } => {
                format!("r{to} = {}", self.thunk(header, arguments))
            }
            Instr::Knot { first, ref thunks } => {
                let each = (first..)
                    .zip(thunks)
                    .map(|(to, it)| format!("r{to} = {}", self.thunk(it.0, &it.1)));
                each.collect::<Vec<String>>().join("; ")
            }
            Instr::Free { to, of_type } => match of_type.checked_sub(Registers::FIRST_CONSTANT) {
                Some(at) => format!(
                    "r{to} = free({})",
                    self.word(self.code.constants[usize::from(at)], true)
                ),
                None => format!("r{to} = free(r{of_type})"),
            },
            Instr::Speculate { op, to, left, right, .. } => {
                format!("r{to} = {} {} {}, or a thunk", r(left), op.name(), r(right))
            }
            Instr::Eval { subject, point } => format!("eval {}{}", r(subject), self.keeping(point)),
            Instr::Foresee { subject, point } => {
                format!("foresee {}{}", r(subject), self.keeping(point))
            }
            Instr::Push { point } => {
                let result = self.code.points[point as usize].result;
                format!("push {} for r{result}{}", self.target(point), self.keeping(point))
            }
            Instr::Calculate { op, to, left, right, point } => {
                format!("r{to} = {} {} {}{}", r(left), op.name(), r(right), self.keeping(point + 2))
            }
            Instr::If { relation: holds, left, right, otherwise, point } => {
                let (holds, otherwise) = (relation(holds), otherwise - self.start);
                format!(
                    "unless {} {holds} {} go to {otherwise}{}",
                    r(left),
                    r(right),
                    self.keeping(point + 2)
                )
            }
            Instr::Branch { truth, otherwise } => {
                format!("unless r{truth} go to {}", otherwise - self.start)
            }
            Instr::Switch { subject, fields, point, table, .. }
            | Instr::Lookup { subject, fields, point, table } => {
                format!(
                    "switch {} into r{fields}: {}{}",
                    r(subject),
                    self.table(table),
                    self.keeping(point)
                )
            }
            Instr::Decided { subject, table } => {
                format!("decided {}: {}", r(subject), self.table(table))
            }
            Instr::Probe { ref sides, failed } => {
                let side = |checks: &[Check]| {
                    checks.iter().map(|it| self.check(it)).collect::<Vec<_>>().join(" and ")
                };
                let sides: Vec<String> = sides.iter().map(|checks| side(checks)).collect();
                format!("probe {}; else go to {}", sides.join(", or "), failed - self.start)
            }
            Instr::Choice { point } => {
                format!("choice {}{}", self.target(point), self.keeping(point))
            }
            Instr::Begin(purpose) => format!("begin {}", purpose.name()),
            Instr::Mark { ref operands, .. } => self.applied("mark", operands),
            Instr::Call { entry, ref arguments } => {
                format!("call {}", self.applied(&self.block(entry), arguments))
            }
            Instr::Apply { function, ref arguments } => {
                format!("apply {}", self.applied(&r(function), arguments))
            }
            Instr::Primitive { op, left, right } => {
                format!("run {}", self.applied(op.name(), &[left, right]))
            }
            Instr::Table { call } => format!("table {}", r(call)),
            Instr::Return { value } => format!("return {}", r(value)),
            Instr::ReturnCon { header, ref arguments } => {
                format!("return {}", self.constructor(header, arguments))
            }
            Instr::Fail => "fail".to_owned(),
        }
    }
}
