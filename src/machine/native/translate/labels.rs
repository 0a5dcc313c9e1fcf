//! The places that are reached by a jump whose target only the running code knows.
//!
//! Such a jump goes through a *hub*, which finds the number of the label in a table. If the unit
//! has none for that address, the number is 0, and the hub leaves native code.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::writer::{Known, Label, Path, Writer};
use super::{Rare, Translator, Way, normal_form, objects};
use crate::machine::code::{Instr, Pc, Routine};
use crate::machine::control::offsets;
use crate::machine::memory::{Header, Registers, WIDTH};
use crate::machine::native::liveness::{Live, Liveness};
use crate::machine::native::unit::Unit;

type Labelled<T> = IndexMap<Pc, T, FxBuildHasher>;

/// What native code looks up.
pub(in crate::machine::native) struct Tables {
    /// For each address, its number in each [`Column`].
    numbers: Box<[Row]>,
    /// The address and the arity of each function.
    functions: Box<[[u32; 2]]>,
    entries: Vec<Pc>,
}

#[derive(Clone, Copy)]
pub(super) enum Column {
    /// Among the entries from outside.
    Entry,
    Thunk,
    Return,
    Choice,
}

/// A number for each [`Column`].
type Row = [u16; 4];

impl Tables {
    pub fn entries(&self) -> impl Iterator<Item = Pc> {
        self.entries.iter().copied()
    }

    pub fn addresses(&self) -> usize {
        self.numbers.len()
    }
}

pub(super) struct Labels {
    /// Each block, which takes the registers that are live at its start.
    pub functions: Labelled<(Label, Live)>,
    /// Each block that a thunk runs, with the header of that. It takes the thunk's address.
    pub thunks: Labelled<(Label, Header)>,
    /// By the address of the return to a point. It takes the result.
    pub returns: Labelled<Label>,
    /// The same for the point of a choice. It takes the address of the choice point.
    pub choices: Labelled<Label>,
    /// Instructions that may be entered with their registers in memory. It takes nothing.
    entries: Labelled<Label>,
    /// The hubs.
    pub enter: Label,
    pub leave: Label,
    pub give: Label,
    pub demand: Label,
    pub force: Label,
    pub fail: Label,
    /// The loop for a normal form, if the unit needs it. It takes the term, the part at hand, and
    /// the list of the other parts.
    pub normalise: Option<Label>,
    /// The most words that one pass through a block allocates.
    pub most_words: usize,
    tables: Tables,
}

impl Labels {
    pub fn new(unit: &Unit, out: &mut Writer) -> Self {
        let code = unit.code;
        let functions = code.functions.iter().map(|(pc, arity)| [*pc, *arity as u32]).collect();
        let numbers = vec![Row::default(); code.addresses()].into();
        let mut labels = Self {
            functions: Labelled::default(),
            thunks: Labelled::default(),
            returns: Labelled::from_iter([(code.return_to(Routine::Update as u32), out.label(1))]),
            choices: Labelled::default(),
            entries: Labelled::default(),
            enter: out.label(1),
            leave: out.label(1),
            give: out.label(1),
            demand: out.label(1),
            force: out.label(1),
            fail: out.label(0),
            normalise: None,
            most_words: 0,
            tables: Tables { numbers, functions, entries: Vec::new() },
        };
        let routines = normal_form::ROUTINES.map(|routine| code.return_to(routine as u32));
        if unit.runs(routines[0]) {
            labels.normalise = Some(out.label(3));
            labels.returns.extend(routines.map(|address| (address, out.label(1))));
        }
        for block in unit.blocks() {
            let liveness = Liveness::of(code, block.clone()).expect("a unit's blocks have one");
            let live = liveness.at(block.start);
            labels.functions.insert(block.start, (out.label(live.iter().count()), live));
            let words = block.clone().map(|pc| objects::most_words(code, pc)).sum();
            labels.most_words = labels.most_words.max(words);
            block.for_each(|pc| labels.add_points(unit, out, pc));
        }
        for header in code.instructions.iter().filter_map(Instr::thunk) {
            if labels.functions.contains_key(&header.payload()) {
                labels.thunks.entry(header.payload()).or_insert_with(|| (out.label(1), header));
            }
        }
        labels
    }

    fn add_points(&mut self, unit: &Unit, out: &mut Writer, pc: Pc) {
        let (code, instruction) = (unit.code, &unit.code.instructions[pc as usize]);
        for point in instruction.points() {
            let address = code.return_to(point);
            if !matches!(instruction, Instr::Choice { .. }) {
                // A constant needs no evaluation, so nothing returns to its point.
                let is_used = code.points[point as usize].result < Registers::FIRST_CONSTANT;
                self.returns
                    .extend((is_used && unit.runs(address)).then(|| (address, out.label(1))));
            } else if unit.runs(code.points[point as usize].pc) {
                self.choices.insert(address, out.label(1));
            }
        }
    }

    pub fn into_tables(mut self) -> Tables {
        let numbers = &mut self.tables.numbers;
        let mut number = |column: Column, addresses: Vec<Pc>| {
            (1..)
                .zip(addresses)
                .for_each(|(number, at)| numbers[at as usize][column as usize] = number);
        };
        number(Column::Thunk, self.thunks.keys().copied().collect());
        number(Column::Return, self.returns.keys().copied().collect());
        number(Column::Choice, self.choices.keys().copied().collect());
        self.tables.entries = self.entries.keys().chain(self.returns.keys()).copied().collect();
        number(Column::Entry, self.tables.entries.clone());
        self.tables
    }
}

impl Translator<'_> {
    /// The number of the label for an address, which lies `after` another.
    pub(super) fn number(&mut self, column: Column, address: Value, after: Pc) -> Value {
        let row = self.out.shift_left(address, u64::from(size_of::<Row>().ilog2()));
        let first = &raw const self.labels.tables.numbers[after as usize];
        let place = self.out.add(row, first.expose_provenance() as u64);
        let offset = (column as usize * size_of::<u16>()) as i32;
        self.out.ins().uload16(I64, MemFlagsData::trusted(), place, offset)
    }

    /// The address and the arity of the function with a number.
    pub(super) fn function(&mut self, number: Value) -> [Value; 2] {
        let row = self.out.shift_left(number, u64::from(size_of::<[u32; 2]>().ilog2()));
        let first = self.labels.tables.functions.as_ptr().expose_provenance();
        let place = self.out.add(row, first as u64);
        [0, 4].map(|offset| self.out.ins().uload32(MemFlagsData::trusted(), place, offset))
    }

    /// Ends the path by a jump to the label with a number, which takes one word.
    pub(super) fn dispatch(&mut self, number: Value, labels: &[Label], word: Value, miss: &Path) {
        let cases = self.cases(labels.len());
        self.out.switch(number, &[miss].into_iter().chain(&cases).collect::<Vec<_>>(), miss);
        for (case, label) in cases.into_iter().zip(labels) {
            self.out.resume(case);
            self.out.jump(*label, &[word]);
        }
    }

    /// So many paths for a switch to lead to.
    pub(super) fn cases(&mut self, count: usize) -> Vec<Path> {
        let present = self.out.path.clone();
        (0..count).map(|_| self.out.twin(&present)).collect()
    }

    /// Lets the loop enter at an instruction. Gives the path with its registers loaded.
    pub(super) fn entry(&mut self, pc: Pc) -> Path {
        let label = self.out.label(0);
        self.labels.entries.insert(pc, label);
        self.out.begin(label);
        let registers = self.rare(Rare::Registers);
        for register in self.liveness.at(pc).iter() {
            let word = self.out.load(registers, register.into());
            self.out.path.set(register, word, Known::Nothing);
        }
        self.out.path.clone()
    }

    pub(super) fn hubs(&mut self) {
        self.give_hub();
        self.update_return();
        self.normal_form_hub();
        self.demand_hub();
        self.force_hub();
        self.fail_hub();
        self.enter_hub();
    }

    /// Goes to an address, with the registers and the result in memory.
    fn enter_hub(&mut self) {
        let address = self.out.begin(self.labels.enter)[0];
        self.may_leave(Way::Stored(address.into()));
        let (number, miss) = (self.number(Column::Entry, address, 0), self.exit());
        let entries = self.labels.entries.values().map(|label| (*label, false));
        let labels: Vec<_> =
            entries.chain(self.labels.returns.values().map(|it| (*it, true))).collect();
        let cases = self.cases(labels.len());
        self.out.switch(number, &[&miss].into_iter().chain(&cases).collect::<Vec<_>>(), &miss);
        for (case, (label, takes_result)) in cases.into_iter().zip(labels) {
            self.out.resume(case);
            let result = takes_result.then(|| self.field(offsets::RESULT));
            self.out.jump(label, result.as_slice());
        }
    }
}

/// The words that a hub may allocate on top of a block's, and those that closures read ahead.
pub(super) const SLACK: usize = 32 + 4 * WIDTH;
