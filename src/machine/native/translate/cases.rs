//! Going by the outermost symbol of a value.

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::Translator;
use super::writer::{Known, Path};
use crate::machine::code::{Pc, Table};
use crate::machine::memory::encoding::{head, word};
use crate::machine::memory::{Reg, Word};
use crate::machine::native::liveness::Live;
use crate::value::data::ConId;

/// So many symbols are compared one by one.
const FEW: usize = 4;

impl Translator<'_> {
    /// [`Instr::Switch`](crate::machine::code::Instr::Switch) and `Lookup`.
    pub(super) fn switch(&mut self, (subject, fields): (Reg, Reg), point: u32, table: &Table) {
        if let Some((pending, stamp)) = self.peek(subject) {
            self.aside(pending, |this| this.demand(subject, stamp, point));
        }
        let value = self.value(subject);
        let cases = table.cases.iter().filter(|case| case.0.is_atom());
        let (objects, atoms): (Vec<_>, Vec<_>) =
            cases.map(|(symbol, pc)| (*symbol, *pc)).partition(|case| self.has_fields(case.0));
        if table.has_literals() {
            let is_large = self.out.has_none(value, word::NOT_POINTER);
            self.leave_if(is_large);
            self.learn(subject, Known::Atom);
        } else if let Some(all) = table.cases.keys().find_map(|symbol| symbol.as_constant()) {
            let siblings = self.code.data.siblings(all);
            let with_fields = siblings.iter().filter(|id| self.code.data.arity(**id) > 0).count();
            if with_fields > 0 {
                let is_atom = self.out.has_any(value, word::NOT_POINTER);
                let atom = self.out.fork(is_atom);
                self.on_object(value, fields, (&objects, with_fields), table.otherwise);
                self.out.resume(atom);
                if with_fields == siblings.len() {
                    return self.give_up();
                }
            }
            self.learn(subject, Known::Atom);
            let is_whole = atoms.len() + with_fields == siblings.len();
            if let ([(_, only)], true) = (&atoms[..], is_whole) {
                return self.go_to(*only);
            }
        }
        let symbols: Vec<u64> = atoms.iter().map(|case| case.0.bits()).collect();
        let (paths, otherwise) =
            self.select(value, &symbols, if table.has_literals() { 0 } else { word::TAG_BITS });
        for (path, target) in paths.into_iter().zip(atoms.iter().map(|case| case.1)) {
            self.out.resume(path);
            self.go_to(target);
        }
        self.out.join(otherwise, Live::ALL);
        self.go_to(table.otherwise);
    }

    pub(super) fn has_fields(&self, symbol: Word) -> bool {
        symbol.as_constant().is_some_and(|id| self.code.data.arity(id) > 0)
    }

    /// Takes the case for an object, whose type has so many constructors with arguments.
    fn on_object(
        &mut self,
        value: Value,
        fields: Reg,
        (cases, all): (&[(Word, Pc)], usize),
        otherwise: Pc,
    ) {
        let address = self.address(value);
        let paths = if cases.len() == 1 && all == 1 {
            vec![self.out.path.clone()]
        } else {
            let header = self.out.load(address, 0);
            let constructor = self.out.shift_right(header, u64::from(head::CONSTRUCTOR_SHIFT));
            let ids = cases.iter().filter_map(|case| case.0.as_constant());
            let (paths, rest) =
                self.select(constructor, &ids.map(|ConId(id)| id.into()).collect::<Vec<_>>(), 0);
            self.out.join(rest, Live::ALL);
            self.go_to(otherwise);
            paths
        };
        for (path, (_, target)) in paths.into_iter().zip(cases) {
            self.out.resume(path);
            self.unpack(address, fields, self.liveness.at(*target));
            self.go_to(*target);
        }
    }

    /// Loads those arguments of a constructor whose registers, from `first` on, are `live`.
    pub(super) fn unpack(&mut self, address: Value, first: Reg, live: Live) {
        for register in live.iter().filter(|register| *register >= first) {
            let field = self.out.load(address, 1 + usize::from(register - first));
            self.out.path.set(register, field, Known::Nothing);
        }
    }

    /// Ends the path with one for each number that a word may be, and gives those for all others.
    /// The lowest `shift` bits are the same in all.
    fn select(&mut self, word: Value, numbers: &[u64], shift: u32) -> (Vec<Path>, Vec<Path>) {
        let paths = self.cases(numbers.len());
        let mut sorted: Vec<(i64, &Path)> =
            numbers.iter().map(|it| *it as i64).zip(&paths).collect();
        sorted.sort_by_key(|case| case.0);
        let mut others = Vec::new();
        self.search(word, &sorted, shift, &mut others);
        (paths, others)
    }

    fn search(&mut self, word: Value, cases: &[(i64, &Path)], shift: u32, others: &mut Vec<Path>) {
        if cases.len() <= FEW {
            for (number, path) in cases {
                let is_it = self.out.equal(word, *number as u64);
                self.out.branch(is_it, path);
            }
            return others.push(self.out.path.clone());
        }
        let (least, greatest) = (cases[0].0, cases[cases.len() - 1].0);
        let span = greatest.abs_diff(least) >> shift;
        if span >= 4 * cases.len() as u64 {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let is_upper =
                self.out.compare(IntCC::SignedGreaterThanOrEqual, word, upper[0].0 as u64);
            let rest = self.out.fork(is_upper);
            self.search(word, lower, shift, others);
            self.out.resume(rest);
            return self.search(word, upper, shift, others);
        }
        let distance = self.out.subtract(word, least as u64);
        let index = self.out.shift_right(distance, u64::from(shift));
        let is_beyond = self.out.compare(IntCC::UnsignedGreaterThan, index, span);
        let other = self.out.fork(is_beyond);
        let mut table = vec![&other; span as usize + 1];
        cases
            .iter()
            .for_each(|(number, path)| table[(number.abs_diff(least) >> shift) as usize] = path);
        self.out.switch(index, &table, &other);
        others.push(other);
    }
}
