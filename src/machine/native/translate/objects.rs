//! Reading, making and changing the objects of the heap.

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::labels::SLACK;
use super::writer::{Operand, WORD_BYTES};
use super::{Rare, Translator};
use crate::machine::code::{Code, Instr, Pc};
use crate::machine::control::offsets;
use crate::machine::memory::encoding::{head, offset, word};
use crate::machine::memory::{Header, Kind, Reg, Variable};
use crate::machine::native::liveness::Live;

/// From a pointer without marks to its distance from the heap's start in bytes.
const TO_BYTES: u64 = (word::ADDRESS_SHIFT - WORD_BYTES.ilog2()) as u64;
const TRAIL_ENTRY: Header = Header::new(Kind::Trail, offset::OTHER_WORD, 0);

/// A bound on the words that an instruction allocates, and a return to it.
pub(super) fn most_words(code: &Code, pc: Pc) -> usize {
    let instruction = &code.instructions[pc as usize];
    let own = match instruction {
        Instr::Con { arguments, .. }
        | Instr::Type { arguments, .. }
        | Instr::Partial { arguments, .. }
        | Instr::ReturnCon { arguments, .. } => arguments.len(),
        Instr::Free { .. } => Variable::HEADER.size(),
        Instr::If { .. } => TRAIL_ENTRY.size(),
        _ => instruction.thunk().map_or(0, Header::size),
    };
    let saving = instruction.points().map(|point| 1 + code.points[point as usize].choice.size());
    1 + own + saving.max().unwrap_or(0)
}

impl Translator<'_> {
    /// [`Rare::Limit`] for an array of so many words. It is negative if there is no room at all.
    pub(super) fn limit(&mut self, words: Value) -> Value {
        let highest = self.out.subtract(words, (self.labels.most_words + SLACK) as u64);
        self.out.shift_left(highest, u64::from(word::ADDRESS_SHIFT))
    }

    /// Where an object or a cell lies in memory. The pointer must have no marks.
    pub(super) fn address(&mut self, pointer: Value) -> Value {
        let bytes = self.out.shift_right(pointer, TO_BYTES);
        self.out.add(self.heap, bytes)
    }

    /// The same for a pointer with marks.
    pub(super) fn marked_address(&mut self, pointer: Value) -> Value {
        let words = self.out.shift_right(pointer, u64::from(word::ADDRESS_SHIFT));
        let bytes = self.out.shift_left(words, u64::from(WORD_BYTES.ilog2()));
        self.out.add(self.heap, bytes)
    }

    pub(super) fn is_not_kind(&mut self, header: Value, kind: Kind) -> Value {
        let found = self.out.and(header, head::KIND);
        self.out.differ(found, head::kind(kind))
    }

    pub(super) fn size(&mut self, header: Value) -> Value {
        let shifted = self.out.shift_right(header, u64::from(head::SIZE_SHIFT));
        self.out.and(shifted, head::SIZE)
    }

    pub(super) fn payload(&mut self, header: Value) -> Value {
        self.out.shift_right(header, u64::from(head::PAYLOAD_SHIFT))
    }

    /// Leaves unless the heap has room for the rest of the block.
    pub(super) fn need_room(&mut self) {
        if !std::mem::replace(&mut self.out.path.has_room, true) {
            let (top, limit) = (self.out.top(), self.rare(Rare::Limit));
            let is_full = self.out.compare(IntCC::SignedGreaterThan, top, limit);
            self.leave_if(is_full);
        }
    }

    /// Allocates an object. Gives a pointer to it, with these low bits.
    pub(super) fn allocate(&mut self, header: Operand, words: &[Operand], bits: u64) -> Value {
        self.need_room();
        let (top, at) = (self.out.path.core.top, self.out.path.claimed);
        let address = self.out.path.top_address.unwrap_or_else(|| self.address(top));
        for (place, word) in (at..).zip([&header].into_iter().chain(words)) {
            self.out.store(address, place, *word);
        }
        self.out.path.top_address = Some(address);
        self.out.path.claimed += 1 + words.len();
        match (at as u64) << word::ADDRESS_SHIFT | bits {
            0 => top,
            distance => self.out.add(top, distance),
        }
    }

    /// Allocates an object with some words of its own, and then those of some registers.
    pub(super) fn build(
        &mut self,
        header: Operand,
        own: &[Operand],
        from: &[Reg],
        bits: u64,
    ) -> Value {
        let words: Vec<Operand> =
            own.iter().copied().chain(from.iter().map(|it| self.word(*it))).collect();
        self.allocate(header, &words, bits)
    }

    pub(super) fn constructor(&mut self, header: Header, fields: &[Reg]) -> Value {
        self.need_room();
        let depth = self.field(offsets::BUILT_HERE);
        let header = self.out.or(depth, header.bits());
        self.build(header.into(), &[], fields, 0)
    }

    pub(super) fn thunk(&mut self, header: Header, arguments: &[Reg]) -> Value {
        self.build(header.bits().into(), &[self.out.path.core.stamp.into()], arguments, word::CELL)
    }

    pub(super) fn variable(&mut self, of_type: Reg) -> Value {
        self.need_room();
        let place = self.rare(Rare::Age);
        let last = self.out.load(place, 0);
        let age = self.out.add(last, 1);
        self.out.store(place, 0, age);
        let age = self.tagged(age);
        let words =
            [self.out.path.core.stamp.into(), 0.into(), 0.into(), self.word(of_type), age.into()];
        self.allocate(Variable::HEADER.bits().into(), &words, word::CELL)
    }

    /// Pushes a frame.
    pub(super) fn push(&mut self, header: Header, cell: Operand, saved: &[Reg]) {
        let saved: Vec<Operand> = saved.iter().map(|register| self.word(*register)).collect();
        self.push_words(header, cell, &saved);
    }

    pub(super) fn push_words(&mut self, header: Header, cell: Operand, saved: &[Operand]) {
        let parent = self.out.path.core.continuation;
        let frame =
            self.allocate(header.bits().into(), &[&[parent.into(), cell], saved].concat(), 0);
        let marks = self.out.and(parent, word::MARKS);
        self.out.path.core.continuation = self.out.or(frame, marks);
    }

    /// Takes the cell out of the frame that was just pushed.
    pub(super) fn forget_cell(&mut self) {
        let frame = self.marked_address(self.out.path.core.continuation);
        self.out.store(frame, offset::FRAME_CELL, 0);
    }

    /// Gives a cell of the running test its value. The heap must be known to have room.
    pub(super) fn update(&mut self, cell: Value, value: Operand) {
        let address = self.address(cell);
        let state = self.out.load(address, offset::STATE);
        self.out.store(address, offset::STATE, value);
        let is_old = self.out.differ(state, self.out.path.core.stamp);
        let old = self.out.fork(is_old);
        self.out.store(address, 0, head::SETTLED);
        let young = self.out.resume(old);

        let previous = self.field(offsets::TRAIL);
        let entry = self.address(previous);
        let length = self.out.load(entry, 0);
        let length = self.out.and(length, !0 << head::PAYLOAD_SHIFT);
        let header = self.out.add(length, TRAIL_ENTRY.bits() + (1 << head::PAYLOAD_SHIFT));
        let slot = self.out.add(cell, ((offset::STATE as u64) << word::MARK_SHIFT) - word::CELL);
        let entry = self.allocate(header.into(), &[previous, slot, state].map(Into::into), 0);
        self.set_field(offsets::TRAIL, entry);
        let old = self.out.path.clone();
        self.out.join(vec![young, old], Live::ALL);
    }
}
