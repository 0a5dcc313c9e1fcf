//! The common cases of the operations in this folder, with no loop over registers and no call.
//!
//! Whatever is not common gives `None`, before anything has changed that matters.

use super::Control;
use crate::machine::code::{Pc, Point, Routine};
use crate::machine::memory::{Cell, ChoicePoint, Frame, Header, Reg, Tally, Thunk, WIDTH, Word};

impl Control {
    /// Counts a step, unless a tick is due.
    #[inline(always)]
    fn try_step(&mut self) -> Option<()> {
        self.clock.has_fuel().then(|| self.step())
    }

    #[inline(always)]
    fn step(&mut self) {
        self.clock.spend(1);
    }

    #[inline(always)]
    pub fn try_call<const N: usize>(&mut self, entry: Pc, list: &[Reg; N]) -> Option<Pc> {
        self.try_step()?;
        self.registers.store(0, self.registers.gather(list));
        Some(entry)
    }

    /// A register's value if it has one, which it then keeps; else a cell that has none yet.
    #[inline(always)]
    pub fn peek(&mut self, register: Reg) -> Option<Word> {
        let mut word = self.registers.get(register);
        while word.is_cell() {
            let Some(value) = Cell::at(word).try_value(&self.heap)? else { break };
            word = Some(value).filter(|value| !value.is_failure())?;
            self.registers.set(register, word);
        }
        Some(word)
    }

    /// Allocates a constructor or a partial application.
    #[inline(always)]
    pub fn try_build<const N: usize>(&mut self, header: Header, list: &[Reg; N]) -> Option<Word> {
        self.heap.try_build(header, self.registers.gather(list))
    }

    #[inline(always)]
    pub fn try_delay<const N: usize>(&mut self, header: Header, list: &[Reg; N]) -> Option<Word> {
        let (now, arguments) = (self.branch.stamp(), self.registers.gather(list));
        Thunk::try_new(&mut self.heap, header, now, arguments).map(Thunk::word)
    }

    #[inline(always)]
    pub fn try_unpack(&mut self, value: Word, first: Reg) -> Option<Header> {
        let (header, fields) = self.heap.open::<WIDTH>(value)?;
        self.registers.store(first, fields);
        (header.size() <= WIDTH).then_some(header)
    }

    #[inline(always)]
    pub fn try_push<const N: usize>(
        &mut self,
        frame: Header,
        cell: Cell,
        saved: &[Reg; N],
    ) -> Option<()> {
        let (parent, saved) = (self.branch.continuation(), self.registers.gather(saved));
        self.branch.set_continuation(parent.try_push(&mut self.heap, frame, cell, saved)?);
        Some(())
    }

    /// Evaluates a young thunk for the first time, under a new frame.
    #[inline(always)]
    pub fn try_demand_young<const N: usize>(
        &mut self,
        cell: Cell,
        frame: Header,
        saved: &[Reg; N],
    ) -> Option<Pc> {
        let (thunk, header) = cell.as_fresh_thunk(&self.heap, self.branch.stamp())?;
        self.clock.has_fuel().then_some(())?;
        self.try_push(frame, cell, saved)?;
        thunk.black_hole(&mut self.heap);
        Some(self.enter_thunk(thunk, header))
    }

    /// The same under the frame that was just pushed.
    #[inline(always)]
    pub(super) fn try_evaluate_young(&mut self, word: Word) -> Option<Pc> {
        let cell = word.is_cell().then(|| Cell::at(word))?;
        let (thunk, header) = cell.as_fresh_thunk(&self.heap, self.branch.stamp())?;
        self.clock.has_fuel().then_some(())?;
        self.branch.continuation().set_cell(&mut self.heap, cell);
        thunk.black_hole(&mut self.heap);
        Some(self.enter_thunk(thunk, header))
    }

    /// Evaluates a thunk of the running test, under a new frame.
    #[inline(always)]
    pub fn try_demand<const N: usize>(
        &mut self,
        cell: Cell,
        frame: Header,
        saved: &[Reg; N],
    ) -> Option<Pc> {
        let (thunk, header, stamp) = cell.as_small_thunk(&self.heap)?;
        let is_young = stamp == self.branch.stamp();
        if !self.clock.has_fuel() || !is_young && !self.is_plainly_old(stamp) {
            return None;
        }
        let tally = Tally::after(header, is_young, self.clock.steps())?;
        self.try_push(frame, cell, saved)?;
        if is_young {
            thunk.black_hole(&mut self.heap);
        } else {
            thunk.set_tally(&mut self.heap, tally);
        }
        Some(self.enter_thunk(thunk, header))
    }

    /// Does what [`Self::demand`] does, by a shortcut if there is one.
    #[inline(always)]
    pub fn demand_cell(&mut self, cell: Cell, point: u32) -> Pc {
        let Point { frame, padded, .. } = self.code.points[point as usize];
        let entry = padded.and_then(|saved| self.try_demand(cell, frame, &saved));
        entry.unwrap_or_else(|| self.demand(cell.word(), point))
    }

    /// Evaluates a thunk and returns its value, as [`Self::force`] does.
    #[inline(always)]
    pub fn try_force(&mut self, cell: Cell) -> Option<Pc> {
        let (thunk, header, _) = cell.as_small_thunk(&self.heap)?;
        let (_, outer, []) = self.branch.continuation().try_open(&self.heap)?;
        if outer.is_none() || !self.may_share_frame(thunk) {
            return self.try_demand(cell, Frame::header(Routine::Update as u32, 0), &[]);
        }
        self.clock.has_fuel().then_some(())?;
        self.branch.try_update(&mut self.heap, cell, outer.word())?;
        Some(self.enter_thunk(thunk, header))
    }

    #[inline(always)]
    fn enter_thunk(&mut self, thunk: Thunk, header: Header) -> Pc {
        thunk.load_small(&self.heap, &mut self.registers);
        self.step();
        header.payload()
    }

    /// Returns a new constructor.
    #[inline(always)]
    pub fn try_return<const N: usize>(&mut self, header: Header, fields: &[Reg; N]) -> Option<Pc> {
        let value = self.try_build(self.building(header), fields)?;
        Some(self.give(value))
    }

    /// Applies a function value to just the arguments that it lacks.
    #[inline(always)]
    pub fn try_apply<const N: usize>(&mut self, function: Reg, list: &[Reg; N]) -> Option<Pc> {
        let function = self.peek(function).filter(|function| function.is_object())?;
        let (header, given) = self.heap.open::<WIDTH>(function)?;
        let (entry, arity) = *self.code.functions.get(header.payload() as usize)?;
        if header.size() > WIDTH || header.size() + N != arity {
            return None;
        }
        self.try_step()?;
        let more = self.registers.gather(list);
        self.registers.store(0, given);
        self.registers.store(header.size() as Reg, more);
        Some(entry)
    }

    /// Pops the frame that the result has been returned to. Gives the result.
    #[inline(always)]
    pub fn try_pop<const N: usize>(&mut self, saved: &[Reg; N]) -> Option<Word> {
        let result = self.result;
        let (parent, cell, words) = self.branch.continuation().try_open(&self.heap)?;
        self.registers.scatter(saved, words);
        if !cell.is_none() {
            self.branch.try_update(&mut self.heap, cell, result)?;
        }
        self.branch.set_continuation(parent);
        self.step();
        Some(result)
    }

    /// Matches a pattern that is a plain variable of the running test against a value.
    #[inline(always)]
    pub fn try_fill(&mut self, pattern: Reg, argument: Reg) -> Option<()> {
        let [pattern, value] = self.registers.gather(&[pattern, argument]);
        let variable = self.heap.unbound(pattern)?;
        let is_own = variable.owner(&self.heap) == self.depth();
        (variable.is_plain(&self.heap) && is_own && value.is_value()).then_some(())?;
        self.branch.try_update(&mut self.heap, variable.cell(), value)
    }

    #[inline(always)]
    pub fn try_choose<const N: usize>(&mut self, header: Header, saved: &[Reg; N]) -> Option<()> {
        self.levels.is_innermost().then_some(())?;
        let (backup, saved) = (self.branch.backup(Word::NULL), self.registers.gather(saved));
        self.branch.push_choice(ChoicePoint::try_new(&mut self.heap, header, backup, saved)?);
        self.clock.count_choice();
        Some(())
    }

    /// Fails into the newest choice point, if it is [loose](ChoicePoint::is_loose).
    #[inline(always)]
    pub fn try_retry(&mut self) -> Option<Pc> {
        let choice = self.branch.newest_choice();
        if self.failure_is_observed() || !choice.is_loose(&self.heap) || !self.clock.has_fuel() {
            return None;
        }
        let (point, backup) = choice.try_open(&self.heap)?;
        let point = self.code.points.get(point as usize)?;
        let (pc, padded) = (point.pc, point.padded.filter(|_| backup.paused.is_null())?);
        choice.restore_few(&self.heap, &mut self.registers, &padded);
        self.step();
        choice.release(&mut self.heap);
        self.branch.pop_loose_choice(&mut self.heap, backup);
        Some(pc)
    }

    /// Whether a cell can be evaluated before a union in place of once in each of its sides.
    #[inline(always)]
    pub fn is_foreseeable(&self, cell: Cell) -> bool {
        !self.failure_is_observed()
            && cell.stamp(&self.heap).depth() == self.depth()
            && self.heap.makes_no_choice(cell.word())
    }
}
