//! Evaluating produced variables, as in [`control`](crate::machine::control).

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::labels::Column;
use super::writer::{Known, Label, Path};
use super::{Translator, Way};
use crate::machine::code::{Pc, Routine};
use crate::machine::control::offsets;
use crate::machine::memory::encoding::{head, offset, word};
use crate::machine::memory::{Frame, Header, Kind, Reg};
use crate::machine::native::liveness::Live;

impl Translator<'_> {
    /// Evaluates the thunk in a register, which has this stamp, for a point. It leaves for other cells.
    pub(super) fn demand(&mut self, register: Reg, stamp: Value, point: u32) {
        if !self.labels.returns.contains_key(&self.code.return_to(point)) {
            return self.give_up();
        }
        let is_thunk = |to: Pc| self.labels.thunks.contains_key(&to);
        let guesses = self.unit.guesses(&self.closures_at_hand(), is_thunk);
        let (cell, point) = (self.value(register), &self.code.points[point as usize]);
        let address = self.address(cell);
        let header = self.out.load(address, 0);
        self.push(point.frame, cell.into(), &point.saved);
        let mut others = Vec::new();
        if !guesses.is_empty() {
            let is_old = self.out.differ(stamp, self.out.path.core.stamp);
            others.push(self.out.fork(is_old));
            self.need_fuel();
        }
        for entry in guesses {
            let (label, fresh) = self.labels.thunks[&entry];
            let is_other = self.out.differ(header, fresh.bits());
            let other = self.out.fork(is_other);
            self.out.store(address, 0, head::BLACK_HOLE);
            self.step();
            self.out.jump(label, &[address]);
            self.out.resume(other);
        }
        others.push(self.out.path.clone());
        self.out.join(others, Live::default());
        let is_no_thunk = self.is_not_kind(header, Kind::Thunk);
        self.leave_if(is_no_thunk);
        self.out.jump(self.labels.demand, &[cell]);
    }

    /// Evaluates a thunk, which is the cell of the frame that was just pushed.
    pub(super) fn demand_hub(&mut self) {
        let cell = self.out.begin(self.labels.demand)[0];
        self.may_leave(Way::Evaluate(cell));
        let (address, header, number) = self.open_thunk(cell);
        let stamp = self.out.load(address, offset::STATE);
        let is_old = self.out.differ(stamp, self.out.path.core.stamp);
        let old = self.out.fork(is_old);
        let was_evaluated = self.out.has_any(header, head::NOTE << head::NOTE_SHIFT);
        self.leave_if(was_evaluated);
        self.out.store(address, 0, head::BLACK_HOLE);
        let mut entering = vec![self.out.resume(old)];

        self.need_plainly_old(stamp);
        let is_deterministic = self.out.has_any(header, Header::DETERMINISTIC);
        let deterministic = self.out.fork(is_deterministic);
        entering.push(self.out.resume(deterministic));
        let header = self.tally(header);
        self.out.store(address, 0, header);
        entering.push(self.out.path.clone());
        self.out.join(entering, Live::default());
        self.enter_thunk(address, number);
    }

    /// The address and the header of a thunk, and the number of its label. It leaves without a
    /// label or without fuel.
    fn open_thunk(&mut self, cell: Value) -> (Value, Value, Value) {
        let address = self.address(cell);
        let header = self.out.load(address, 0);
        let entry = self.payload(header);
        let number = self.number(Column::Thunk, entry, 0);
        let is_missing = self.out.equal(number, 0);
        self.leave_if(is_missing);
        self.need_fuel();
        (address, header, number)
    }

    fn enter_thunk(&mut self, address: Value, number: Value) {
        self.step();
        let labels: Vec<Label> = self.labels.thunks.values().map(|it| it.0).collect();
        let impossible = self.exit();
        self.dispatch(number, &labels, address, &impossible);
    }

    /// Leaves unless an old thunk with this stamp can simply be entered.
    fn need_plainly_old(&mut self, stamp: Value) {
        if self.code.has_cycles {
            // Then it must become a black hole, with a trail entry.
            let always = self.out.equal(stamp, stamp);
            return self.leave_if(always);
        }
        let difference = self.out.xor(stamp, self.out.path.core.stamp);
        let is_outer = self.out.has_any(difference, word::DEPTH);
        self.leave_if(is_outer);
        // No other stamp is as late as that of a timeless cell.
        let is_timeless = self.out.compare(IntCC::SignedLessThan, stamp, 0);
        self.leave_if(is_timeless);
    }

    /// The header of an old, deterministic thunk after one more evaluation. It leaves if the thunk
    /// is [worth sharing](crate::machine::memory::Tally::after).
    fn tally(&mut self, header: Value) -> Value {
        let shifted = self.out.shift_right(header, u64::from(head::NOTE_SHIFT));
        let note = self.out.and(shifted, head::NOTE);
        let is_frequent =
            self.out.compare(IntCC::UnsignedGreaterThanOrEqual, note, head::MOST_EVALUATIONS * 16);
        self.leave_if(is_frequent);
        let empty_at = self.field(offsets::EMPTY_AT);
        let steps = self.out.subtract(empty_at, self.out.path.core.fuel);
        let now = self.out.shift_right(steps, u64::from(head::MUCH_WORK.ilog2()));
        let (now, count) = (self.out.and(now, 15), self.out.and(note, !15));
        let since = self.out.subtract(now, note);
        let (is_second, is_long) = (self.out.equal(count, 16), self.out.has_any(since, 14));
        let was_costly = self.out.and(is_second, is_long);
        self.leave_if(was_costly);
        let count = self.out.add(count, 16);
        let next = self.out.add(count, now);
        let change = self.out.xor(note, next);
        let change = self.out.shift_left(change, u64::from(head::NOTE_SHIFT));
        self.out.xor(header, change)
    }

    /// Evaluates a register and returns it.
    pub(super) fn force(&mut self, register: Reg) {
        let word = self.value(register);
        if self.known(register) < Known::Value {
            let is_cell = self.is_no_value(word);
            let cell = self.out.fork(is_cell);
            self.aside(cell, |this| this.out.jump(this.labels.force, &[word]));
        }
        self.give(word);
    }

    /// Evaluates a cell and returns it, as [`Control::force`](crate::machine::control::Control::force).
    pub(super) fn force_hub(&mut self) {
        let cell = self.out.begin(self.labels.force)[0];
        self.may_leave(Way::Routine(Routine::Force, [cell.into(); 4]));
        let ([cell, stamp], (evaluated, value)) = self.follow(cell);
        self.aside(evaluated, |this| this.out.jump(this.labels.give, &[value]));
        let address = self.address(cell);
        let header = self.out.load(address, 0);
        let is_no_thunk = self.is_not_kind(header, Kind::Thunk);
        self.leave_if(is_no_thunk);
        self.need_room();

        let frame = self.marked_address(self.out.path.core.continuation);
        let outer = self.out.load(frame, offset::FRAME_CELL);
        let is_none = self.out.equal(outer, 0);
        let mut own_frame: Vec<Path> = vec![self.out.fork(is_none)];
        let is_old = self.out.differ(stamp, self.out.path.core.stamp);
        let old = self.out.fork(is_old);
        let young = self.out.resume(old);
        let is_deterministic = self.out.has_any(header, Header::DETERMINISTIC);
        own_frame.push(self.out.fork(is_deterministic));
        self.need_plainly_old(stamp);
        let old = self.out.path.clone();
        self.out.join(vec![young, old], Live::default());
        let (address, _, number) = self.open_thunk(cell);
        self.update(cell, outer.into());
        self.enter_thunk(address, number);

        self.out.join(own_frame, Live::default());
        self.push(Frame::header(Routine::Update as u32, 0), cell.into(), &[]);
        self.out.jump(self.labels.demand, &[cell]);
    }
}
