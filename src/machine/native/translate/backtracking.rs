//! Making and taking choice points, as in [`control`](crate::machine::control).

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::labels::Column;
use super::writer::{Label, Path, WORD_BYTES};
use super::{Rare, Translator, Way};
use crate::machine::code::Instr;
use crate::machine::control::offsets;
use crate::machine::memory::Frame;
use crate::machine::memory::encoding::{offset, word};
use crate::machine::native::liveness::Live;

/// The distance from one stamp of a test to the next.
const TICK: u64 = 1 << word::TIME_SHIFT;

/// The offsets of the words of a backup within its choice point.
const PREVIOUS: usize = offset::BACKUP;
const TRAIL: usize = offset::BACKUP + 1;
const STAMP: usize = offset::BACKUP + 2;
const CONTINUATION: usize = offset::BACKUP + 3;
const PAUSED: usize = offset::BACKUP + 4;

impl Translator<'_> {
    pub(super) fn failure_is_observed(&mut self) -> Value {
        self.out.has_any(self.out.path.core.continuation, Frame::CATCHES << word::MARK_SHIFT)
    }

    /// Leaves if some test is paused.
    fn need_innermost(&mut self) {
        let is_innermost = self.rare(Rare::Innermost);
        let has_paused = self.out.equal(is_innermost, 0);
        self.leave_if(has_paused);
    }

    pub(super) fn choose(&mut self, point: u32) {
        self.need_innermost();
        self.need_room();
        let (point, core) = (&self.code.points[point as usize], self.out.path.core);
        let (previous, trail) = (self.field(offsets::NEWEST_CHOICE), self.field(offsets::TRAIL));
        let backup =
            [previous.into(), trail.into(), core.stamp.into(), core.continuation.into(), 0.into()];
        let choice = self.build(point.choice.bits().into(), &backup, &point.saved, 0);
        self.set_field(offsets::NEWEST_CHOICE, choice);
        self.out.path.core.stamp = self.out.add(core.stamp, TICK);
        let choices = self.field(offsets::CHOICES);
        let choices = self.out.add(choices, 1);
        self.set_field(offsets::CHOICES, choices);
    }

    /// Fails into the newest choice point of the running branch, if that is one of the unit's.
    pub(super) fn fail_hub(&mut self) {
        self.out.begin(self.labels.fail);
        // All these instructions do the same, and no path leads here unless the unit has one.
        let is_fail = |pc: &u32| matches!(self.code.instructions[*pc as usize], Instr::Fail);
        let any = self.unit.blocks().flatten().find(is_fail).unwrap_or_default();
        self.may_leave(Way::Stored(u64::from(any).into()));
        let is_observed = self.failure_is_observed();
        self.leave_if(is_observed);
        self.need_fuel();

        // Where there is no choice point, this reads the zero at the bottom of the heap.
        let choice = self.field(offsets::NEWEST_CHOICE);
        let address = self.address(choice);
        let header = self.out.load(address, 0);
        let point = self.payload(header);
        let number = self.number(Column::Choice, point, self.code.return_to(0));
        let paused = self.out.load(address, PAUSED);
        let (is_missing, has_paused) = (self.out.equal(number, 0), self.out.differ(paused, 0));
        self.leave_if(is_missing);
        self.leave_if(has_paused);
        let stamp = self.out.load(address, STAMP);
        self.out.path.core.stamp = stamp;

        let pinned = self.field(offsets::PINNED);
        let is_pinned = self.out.compare(IntCC::UnsignedLessThan, choice, pinned);
        let pinned = self.out.fork(is_pinned);
        self.out.path.core.top = choice;
        let loose = self.out.resume(pinned);
        let base = self.field(offsets::BASE_CHOICE);
        let is_not_its_own = self.out.equal(choice, base);
        self.leave_if(is_not_its_own);
        self.need_innermost();
        let time = self.out.shift_right(stamp, u64::from(word::TIME_SHIFT));
        let shared_before = self.field(offsets::SHARED_BEFORE);
        let is_shared = self.out.compare(IntCC::UnsignedLessThan, time, shared_before);
        let shared = self.out.fork(is_shared);
        let private = self.out.resume(shared);
        self.out.path.core.stamp = self.out.add(stamp, TICK);
        let time = self.out.add(time, 1);
        self.set_field(offsets::SHARED_BEFORE, time);
        let shared = self.out.path.clone();
        self.out.join(vec![loose, private, shared], Live::ALL);

        let previous = self.out.load(address, PREVIOUS);
        self.set_field(offsets::NEWEST_CHOICE, previous);
        self.out.path.core.continuation = self.out.load(address, CONTINUATION);
        let version = self.out.load(address, TRAIL);
        self.undo(version);
        self.step();
        let labels: Vec<Label> = self.labels.choices.values().copied().collect();
        let impossible = self.exit();
        self.dispatch(number, &labels, address, &impossible);
    }

    /// Takes the cells back to a version that they have passed through.
    fn undo(&mut self, version: Value) {
        let newest = self.field(offsets::TRAIL);
        let is_there = self.out.equal(newest, version);
        let unchanged: Path = self.out.fork(is_there);
        let (head, entry) = self.out.begin_loop(newest);
        let entry = self.address(entry);
        let slot = self.out.load(entry, offset::SLOT);
        let object = self.marked_address(slot);
        // The marks count words, and lie where a count of bytes has those.
        const { assert!(1 << word::MARK_SHIFT == WORD_BYTES) };
        let within = self.out.and(slot, word::MARKS);
        let slot = self.out.add(object, within);
        let (present, other) = (self.out.load(slot, 0), self.out.load(entry, offset::OTHER_WORD));
        self.out.store(slot, 0, other);
        self.out.store(entry, offset::OTHER_WORD, present);
        let previous = self.out.load(entry, offset::PREVIOUS);
        let goes_on = self.out.differ(previous, version);
        self.out.repeat_if(goes_on, head, previous);
        self.set_field(offsets::TRAIL, version);
        let changed = self.out.path.clone();
        self.out.join(vec![changed, unchanged], Live::ALL);
    }

    /// The path on which the other side of a choice begins, if the unit has a label for it.
    pub(super) fn retried(&mut self, point: u32) -> Option<Path> {
        let label = *self.labels.choices.get(&self.code.return_to(point))?;
        let address = self.out.begin(label)[0];
        let live = self.liveness.at(self.code.points[point as usize].pc);
        self.restore(address, offset::CHOICE_SAVED, point, live);
        Some(self.out.path.clone())
    }
}
