//! Calls and returns, as in [`control`](crate::machine::control).

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::labels::Column;
use super::writer::{Known, Label, Path, WORD_BYTES};
use super::{Rare, Translator, Way};
use crate::machine::code::{Instr, Pc, Routine};
use crate::machine::memory::encoding::{offset, word};
use crate::machine::memory::{Kind, Reg, WIDTH};
use crate::machine::native::liveness::Live;

impl Translator<'_> {
    /// Leaves if a tick is due after one more step.
    pub(super) fn need_fuel(&mut self) {
        let is_due = self.out.compare(IntCC::SignedLessThanOrEqual, self.out.path.core.fuel, 1);
        self.leave_if(is_due);
    }

    pub(super) fn step(&mut self) {
        self.out.path.core.fuel = self.out.subtract(self.out.path.core.fuel, 1);
    }

    pub(super) fn call(&mut self, entry: Pc, arguments: &[Reg]) {
        let Some(&(label, live)) = self.labels.functions.get(&entry) else { return self.give_up() };
        self.need_fuel();
        self.step();
        let words: Vec<Value> =
            live.iter().map(|at| self.value(arguments[usize::from(at)])).collect();
        self.out.jump(label, &words);
    }

    /// Applies a function value to just the arguments that it lacks.
    pub(super) fn apply(&mut self, function: Reg, arguments: &[Reg]) {
        if let Some((pending, _)) = self.peek(function) {
            self.aside(pending, Self::give_up);
        }
        let function = self.value(function);
        let is_no_object = self.out.has_any(function, word::NOT_OBJECT);
        self.leave_if(is_no_object);
        let address = self.address(function);
        let header = self.out.load(address, 0);
        let is_no_function = self.is_not_kind(header, Kind::Partial);
        self.leave_if(is_no_function);
        let (given, number) = (self.size(header), self.payload(header));
        let is_large = self.out.compare(IntCC::UnsignedGreaterThan, given, WIDTH as u64);
        self.leave_if(is_large);
        let [entry, arity] = self.function(number);
        let all = self.out.add(given, arguments.len() as u64);
        let is_inexact = self.out.differ(all, arity);
        self.leave_if(is_inexact);
        self.need_fuel();
        self.step();
        let registers = self.rare(Rare::Registers);
        for at in 0..WIDTH {
            let argument = self.out.load(address, 1 + at);
            self.out.store(registers, at, argument);
        }
        let bytes = self.out.shift_left(given, u64::from(WORD_BYTES.ilog2()));
        let rest = self.out.add(registers, bytes);
        for (at, argument) in arguments.iter().enumerate() {
            self.out.store(rest, at, self.word(*argument));
        }
        self.out.jump(self.labels.enter, &[entry]);
    }

    /// The addresses whose closures may run the instruction at hand: its own, and those that run on
    /// into it.
    pub(super) fn closures_at_hand(&self) -> Vec<Pc> {
        let Way::Instruction(pc) = self.exit.way else { return Vec::new() };
        let is_fused = matches!(self.code.instructions[pc as usize], Instr::ReturnCon { .. });
        [pc].into_iter().chain(is_fused.then(|| pc - 1)).collect()
    }

    /// Returns a value, directly where the point is likely to be one of a few.
    pub(super) fn give(&mut self, value: Value) {
        let is_return = |to: Pc| self.labels.returns.contains_key(&to);
        let guesses = self.unit.guesses(&self.closures_at_hand(), is_return);
        if !guesses.is_empty() {
            let point = self.point_of_continuation();
            for address in guesses {
                let is_other = self.out.differ(point, u64::from(address - self.code.return_to(0)));
                let other = self.out.fork(is_other);
                self.out.jump(self.labels.returns[&address], &[value]);
                self.out.resume(other);
            }
        }
        self.out.jump(self.labels.give, &[value]);
    }

    fn point_of_continuation(&mut self) -> Value {
        let frame = self.marked_address(self.out.path.core.continuation);
        let header = self.out.load(frame, 0);
        self.payload(header)
    }

    pub(super) fn give_hub(&mut self) {
        let value = self.out.begin(self.labels.give)[0];
        let (point, first) = (self.point_of_continuation(), self.code.return_to(0));
        let number = self.number(Column::Return, point, first);
        let miss = self.cases(1).remove(0);
        let labels: Vec<Label> = self.labels.returns.values().copied().collect();
        self.dispatch(number, &labels, value, &miss);
        self.out.resume(miss);
        let address = self.out.add(point, u64::from(first));
        self.leave(Way::Return(address.into(), value));
    }

    /// Pops the frame for a point that a result has been returned to, and loads the `live` registers.
    /// Gives the result.
    pub(super) fn pop(&mut self, point: u32, live: Live, may_update: bool) -> Value {
        let address = self.code.return_to(point);
        let result = self.out.begin(self.labels.returns[&address])[0];
        self.may_leave(Way::Return(u64::from(address).into(), result));
        let frame = self.marked_address(self.out.path.core.continuation);
        if may_update {
            self.need_room();
            let cell = self.out.load(frame, offset::FRAME_CELL);
            let is_none = self.out.equal(cell, 0);
            let without = self.out.fork(is_none);
            self.update(cell, result.into());
            let with = self.out.path.clone();
            self.out.join(vec![with, without], Live::ALL);
        }
        self.out.path.core.continuation = self.out.load(frame, offset::PARENT);
        self.step();
        self.restore(frame, offset::FRAME_SAVED, point, live);
        result
    }

    /// Loads those `live` registers that a frame or a choice point has saved from an offset on.
    pub(super) fn restore(&mut self, object: Value, first: usize, point: u32, live: Live) {
        for (at, register) in (first..).zip(&self.code.points[point as usize].saved) {
            if live.contains(*register) {
                let word = self.out.load(object, at);
                self.out.path.set(*register, word, Known::Nothing);
            }
        }
    }

    pub(super) fn update_return(&mut self) {
        let result = self.pop(Routine::Update as u32, Live::default(), true);
        self.out.jump(self.labels.give, &[result]);
    }

    /// Begins a block at its labels. Gives the path on which its registers are loaded.
    pub(super) fn begin_function(&mut self, entry: Pc) -> Path {
        let (label, live) = self.labels.functions[&entry];
        if let Some(&(thunk, _)) = self.labels.thunks.get(&entry) {
            let address = self.out.begin(thunk)[0];
            let load =
                |register: Reg| self.out.load(address, offset::ARGUMENTS + usize::from(register));
            let arguments: Vec<Value> = live.iter().map(load).collect();
            self.out.jump(label, &arguments);
        }
        let words = self.out.begin(label);
        for (register, word) in live.iter().zip(words) {
            self.out.path.set(register, word, Known::Nothing);
        }
        self.out.path.clone()
    }
}
