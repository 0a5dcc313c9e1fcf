//! The code under construction, and the registers of the function at hand.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::link::link;
use super::{Code, Instr, Pc, Point, Routine, Sources, Table, constants};
use crate::machine::memory::{Heap, Reg, Registers, Word};
use crate::machine::plan::{Atom, Expr, Local, Plan};
use crate::value::data::DataTypes;

/// How many registers a function may use. The rest are room for the fields of any constructor.
pub(super) const MOST_REGISTERS: usize = Registers::FIRST_CONSTANT as usize / 2 - 1;

/// A piece of code with an entry of its own: a function, or the set of a produced variable.
pub(super) struct Block<'p> {
    pub parameters: Vec<Local>,
    pub body: &'p Expr,
    /// The function that it is part of.
    pub function: u32,
}

pub(super) struct Emitter<'p> {
    pub plan: &'p Plan,
    pub data: &'p Arc<DataTypes>,
    pub heap: &'p mut Heap,
    pub instructions: Vec<Instr>,
    points: Vec<Point>,
    pub tables: Vec<Table>,
    pub has_cycles: bool,
    /// Until the end, an instruction names a block by its place here instead of its address.
    pub blocks: Vec<Block<'p>>,
    pub function_blocks: FxHashMap<usize, u32>,
    /// That of the block at hand.
    pub function: u32,
    /// Whether some function needs more registers than there are.
    pub is_too_large: bool,
    words: Vec<Word>,
    in_registers: IndexSet<Word, FxBuildHasher>,
    registers: FxHashMap<Local, Reg>,
    /// What each register of the present scope holds.
    scope: Vec<Option<Local>>,
}

impl<'p> Emitter<'p> {
    /// Begins with the routines.
    pub fn new(plan: &'p Plan, data: &'p Arc<DataTypes>, heap: &'p mut Heap) -> Self {
        let point = |&routine: &Routine| {
            let state = routine.words();
            let saved: Vec<Reg> = (0..state as Reg).collect();
            Point::new(routine as usize, routine as Pc, state as Reg, &saved)
        };
        Self {
            plan,
            data,
            words: constants::allocate(plan, heap),
            heap,
            instructions: Routine::ALL.iter().copied().map(Instr::Routine).collect(),
            points: Routine::ALL.iter().map(point).collect(),
            tables: Vec::new(),
            has_cycles: false,
            blocks: Vec::new(),
            function_blocks: FxHashMap::default(),
            function: 0,
            is_too_large: false,
            in_registers: IndexSet::default(),
            registers: FxHashMap::default(),
            scope: Vec::new(),
        }
    }

    /// `entries` holds the address of each block.
    pub fn finish(mut self, entries: &[Pc]) -> Code {
        link(&mut self.instructions, entries);
        let entry =
            |index: usize| self.function_blocks.get(&index).map_or(0, |it| entries[*it as usize]);
        let functions = self.plan.functions.iter().enumerate();
        Code {
            functions: functions.map(|(index, it)| (entry(index), it.parameters.len())).collect(),
            start: entry(self.plan.start),
            unknowns: self.plan.unknowns.iter().map(|index| self.words[*index]).collect(),
            instructions: self.instructions.into(),
            points: self.points.into(),
            tables: self.tables.into(),
            constants: self.in_registers.into_iter().collect(),
            has_cycles: self.has_cycles,
            #[cfg(feature = "native")]
            data: Arc::clone(self.data),
            sources: Arc::new(Sources {
                blocks: entries
                    .iter()
                    .copied()
                    .zip(self.blocks.iter().map(|it| it.function))
                    .collect(),
                places: self.plan.places.clone(),
                constants: self.words,
                sites: self.plan.sites.clone(),
                watches: self.plan.watches.clone(),
                marks: self.plan.marks,
            }),
            bottoms: constants::bottoms(self.heap),
        }
    }

    /// The address of the next instruction.
    pub fn here(&self) -> Pc {
        self.instructions.len() as Pc
    }

    /// Appends an instruction, and gives its address.
    pub fn emit(&mut self, instruction: Instr) -> Pc {
        self.instructions.push(instruction);
        self.here() - 1
    }

    /// Keeps the place of an instruction that is known only after those that follow it.
    pub fn reserve(&mut self) -> Pc {
        self.emit(Instr::Fail)
    }

    pub fn fill(&mut self, reserved: Pc, instruction: Instr) {
        self.instructions[reserved as usize] = instruction;
    }

    /// A point at which the `live` registers are kept, apart from the one that takes the result.
    pub fn point(&mut self, pc: Pc, result: Reg, live: &[Reg]) -> u32 {
        let saved: Vec<Reg> = live.iter().copied().filter(|register| *register != result).collect();
        self.points.push(Point::new(self.points.len(), pc, result, &saved));
        self.points.len() as u32 - 1
    }

    /// The block of a function, which is compiled in its turn.
    pub fn function(&mut self, index: usize) -> u32 {
        *self.function_blocks.entry(index).or_insert_with(|| {
            let function = &self.plan.functions[index];
            self.blocks.push(Block {
                parameters: function.parameters.clone(),
                body: &function.body,
                function: index as u32,
            });
            self.blocks.len() as u32 - 1
        })
    }

    /// The next free register.
    pub fn next_register(&self) -> Reg {
        self.scope.len().min(MOST_REGISTERS) as Reg
    }

    /// Takes a register, for a variable or for passing use.
    pub fn take(&mut self, local: Option<Local>) -> Reg {
        let register = self.next_register();
        self.is_too_large |= self.scope.len() >= MOST_REGISTERS;
        self.scope.push(local);
        self.registers.extend(local.map(|local| (local, register)));
        register
    }

    /// Takes consecutive registers, and gives the first.
    pub fn take_all(&mut self, locals: impl IntoIterator<Item = Local>) -> Reg {
        let first = self.next_register();
        for local in locals {
            self.take(Some(local));
        }
        first
    }

    /// Does something, and then gives back the registers that it took.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.scope.len();
        let result = work(self);
        for local in self.scope.drain(length..).flatten() {
            self.registers.remove(&local);
        }
        result
    }

    /// The register that holds an atom, if one does without an instruction.
    pub fn held(&mut self, atom: Atom) -> Option<Reg> {
        match atom {
            Atom::Local(local) => self.registers.get(&local).copied(),
            Atom::Constant(index) => self.held_word(self.words[index]),
        }
    }

    fn held_word(&mut self, word: Word) -> Option<Reg> {
        let has_room = self.in_registers.len() <= usize::from(Reg::MAX - Registers::FIRST_CONSTANT);
        let place = if has_room {
            self.in_registers.insert_full(word).0
        } else {
            self.in_registers.get_index_of(&word)?
        };
        Some(Registers::FIRST_CONSTANT + place as Reg)
    }

    pub fn register(&mut self, atom: Atom) -> Reg {
        match atom {
            Atom::Local(local) => self.registers[&local],
            Atom::Constant(index) => self.register_with(self.words[index]),
        }
    }

    pub fn register_with(&mut self, word: Word) -> Reg {
        self.held_word(word).unwrap_or_else(|| {
            let to = self.take(None);
            self.emit(Instr::Load { to, word });
            to
        })
    }

    pub fn registers(&mut self, atoms: &[Atom]) -> Box<[Reg]> {
        self.is_too_large |= atoms.len() >= MOST_REGISTERS;
        atoms.iter().take(MOST_REGISTERS).map(|atom| self.register(*atom)).collect()
    }

    /// The variables of the present scope that some expressions use, in the order of their
    /// registers.
    pub fn used<'e>(&self, expressions: impl IntoIterator<Item = &'e Expr>) -> Vec<(Reg, Local)> {
        let mut used = Vec::new();
        for expression in expressions {
            expression.walk(&mut |part| {
                let locals = part.operands().iter().filter_map(|atom| atom.local());
                used.extend(locals.filter_map(|local| Some((*self.registers.get(&local)?, local))));
            });
        }
        used.sort_unstable();
        used.dedup();
        used
    }

    /// The registers that some expressions use, and those of `operands` that hold no constant for
    /// good.
    pub fn live<'e>(
        &self,
        expressions: impl IntoIterator<Item = &'e Expr>,
        operands: &[Reg],
    ) -> Vec<Reg> {
        let mut live: Vec<Reg> = self.used(expressions).into_iter().map(|pair| pair.0).collect();
        for operand in operands {
            if *operand < Registers::FIRST_CONSTANT && !live.contains(operand) {
                live.push(*operand);
            }
        }
        live
    }
}
