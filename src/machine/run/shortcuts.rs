//! The common cases of the machine's operations, with no loop over registers and no call.
//!
//! Whatever is not common gives `None`, before anything has changed that matters.

use super::State;
use super::cells::STATE;
use super::levels::Branch;
use super::primitives::relate_atoms;
use super::trail;
use crate::machine::code::{Check, Pc, Point, Routine};
use crate::machine::memory::{Header, Kind, Reg, WIDTH, Word};

impl State {
    /// Counts a step, unless a tick is due.
    #[inline(always)]
    pub(super) fn try_step(&mut self) -> Option<()> {
        (self.clock.fuel > 1).then(|| self.clock.fuel -= 1)
    }

    /// A register's value if it has one, which it then keeps; else a cell that has none yet.
    #[inline(always)]
    pub(super) fn peek(&mut self, register: Reg) -> Option<Word> {
        let mut word = self.registers.get(register);
        while word.is_cell() {
            let (_, [state]) = self.heap.open(word)?;
            if state.is_stamp() {
                break;
            }
            word = Some(state).filter(|state| !state.is_failure())?;
            self.registers.set(register, word);
        }
        Some(word)
    }

    /// Allocates an object whose first words are followed by the contents of some registers.
    #[inline(always)]
    pub(super) fn try_save<const N: usize, const M: usize>(
        &mut self,
        header: Header,
        first: [Word; N],
        list: &[Reg; M],
    ) -> Option<Word> {
        self.heap.try_place(header, first, self.registers.gather(list))
    }

    #[inline(always)]
    pub(super) fn try_unpack(&mut self, value: Word, first: Reg) -> Option<Header> {
        let (header, fields) = self.heap.open::<WIDTH>(value)?;
        self.registers.store(first, fields);
        (header.size() <= WIDTH).then_some(header)
    }

    #[inline(always)]
    pub(super) fn try_push<const N: usize>(
        &mut self,
        frame: Header,
        cell: Word,
        saved: &[Reg; N],
    ) -> Option<()> {
        let parent = self.branch.continuation;
        self.branch.continuation =
            self.try_save(frame, [parent, cell], saved)?.marked(parent.marks());
        Some(())
    }

    /// Evaluates a thunk of the running test, under a new frame.
    #[inline(always)]
    pub(super) fn try_demand<const N: usize>(
        &mut self,
        cell: Word,
        frame: Header,
        saved: &[Reg; N],
    ) -> Option<Pc> {
        let (header, [state]) = self.heap.open(cell)?;
        let is_young = state == self.branch.stamp;
        if !self.can_enter(cell, header) || !is_young && !self.is_plainly_old(state) {
            return None;
        }
        let noted = if is_young && header.note() == 0 { header } else { self.repeated(header)? };
        self.try_push(frame, cell, saved)?;
        self.heap.set_header(cell, if is_young { Header::HOLE } else { noted });
        Some(self.enter_thunk(cell, header))
    }

    /// Looks into the operands that are cells, to run the instruction at `pc` again. With a `point`,
    /// evaluates the first that has no value yet.
    #[inline(never)]
    pub(super) fn demand_operands(&mut self, operands: [Reg; 2], point: Option<u32>, pc: Pc) -> Pc {
        let mut attempt = || {
            let before = self.registers.gather(&operands);
            let (left, right) = (self.peek(operands[0])?, self.peek(operands[1])?);
            let (cell, place) = if left.is_cell() { (left, 0) } else { (right, 1) };
            if !cell.is_cell() {
                return (before != [left, right]).then_some(pc);
            }
            let Point { frame, padded, .. } = self.code.points[(point? + place) as usize];
            self.try_demand(cell, frame, &padded?)
        };
        attempt().unwrap_or_else(|| self.execute(pc))
    }

    /// Returns a new constructor.
    #[inline(always)]
    pub(super) fn try_return<const N: usize>(
        &mut self,
        header: Header,
        fields: &[Reg; N],
    ) -> Option<Pc> {
        let value = self.try_save(header.with(self.built_here), [], fields)?;
        Some(self.give(value))
    }

    /// Evaluates a thunk and returns its value, as [`Self::force`] does.
    #[inline(always)]
    pub(super) fn try_force(&mut self, cell: Word) -> Option<Pc> {
        let (header, [state]) = self.heap.open(cell)?;
        let (_, [_, outer]) = self.heap.open(self.branch.continuation)?;
        if state != self.branch.stamp || outer.is_null() {
            return self.try_demand(cell, Header::new(Kind::Frame, 2, Routine::Update as u32), &[]);
        }
        self.can_enter(cell, header).then_some(())?;
        self.heap.set_header(cell, Header::SETTLED);
        self.heap.set(cell, STATE, outer);
        Some(self.enter_thunk(cell, header))
    }

    #[inline(always)]
    fn can_enter(&self, cell: Word, header: Header) -> bool {
        header.is(Kind::Thunk)
            && header.size() <= WIDTH + 1
            && self.heap.open::<{ WIDTH + 1 }>(cell).is_some()
            && self.clock.fuel > 1
    }

    #[inline(always)]
    fn is_plainly_old(&self, stamp: Word) -> bool {
        stamp.depth() == self.depth() && !(stamp.is_timeless() || self.code.has_cycles)
    }

    #[inline(always)]
    fn enter_thunk(&mut self, cell: Word, header: Header) -> Pc {
        self.registers.store(0, self.heap.window::<WIDTH>(cell, STATE + 1));
        self.clock.fuel -= 1;
        header.payload()
    }

    /// Applies a function value to just the arguments that it lacks.
    #[inline(always)]
    pub(super) fn try_apply<const N: usize>(
        &mut self,
        function: Reg,
        list: &[Reg; N],
    ) -> Option<Pc> {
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
    pub(super) fn try_pop<const N: usize>(&mut self, saved: &[Reg; N]) -> Option<Word> {
        let (frame, result) = (self.branch.continuation, self.result);
        let ([parent, cell], words) = self.heap.open_frame(frame)?;
        self.registers.scatter(saved, words);
        if !cell.is_null() {
            self.try_update(cell, result)?;
        }
        self.branch.continuation = parent;
        Some(result)
    }

    #[inline(always)]
    fn try_update(&mut self, cell: Word, value: Word) -> Option<()> {
        let (_, [state]) = self.heap.open(cell)?;
        if state == self.branch.stamp {
            self.heap.set_header(cell, Header::SETTLED);
        } else {
            let (previous, []) = self.heap.open(self.branch.version)?;
            let (header, entry) = trail::entry(self.branch.version, previous, cell, STATE, state);
            self.branch.version = self.heap.try_place(header, entry, [])?;
        }
        self.heap.set(cell, STATE, value);
        Some(())
    }

    #[inline(always)]
    pub(super) fn try_choose<const N: usize>(
        &mut self,
        header: Header,
        saved: &[Reg; N],
    ) -> Option<()> {
        self.is_innermost().then_some(())?;
        self.branch.choices = self.try_save(header, self.branch.choice(Word::NULL), saved)?;
        self.branch.stamp = self.branch.stamp.later();
        self.budget.stats.choices += 1;
        Some(())
    }

    /// Takes the newest choice, if it is this branch's alone.
    #[inline(always)]
    pub(super) fn try_backtrack(&mut self) -> Option<Pc> {
        let Branch { choices, base, shared_before, .. } = self.branch;
        if self.failure_is_observed() || choices == base || !self.is_innermost() {
            return None;
        }
        let (header, [previous, version, stamp, continuation, paused, saved @ ..]) =
            self.heap.open::<{ WIDTH + 5 }>(choices)?;
        if !paused.is_null() || stamp.time() < shared_before || self.clock.fuel <= 1 {
            return None;
        }
        let Point { pc, ref padded, .. } = *self.code.points.get(header.payload() as usize)?;
        self.registers.scatter(padded.as_ref()?, saved);
        self.clock.fuel -= 1;
        self.branch = Branch { stamp, continuation, choices: previous, ..self.branch };
        self.undo(version);
        Some(pc)
    }

    /// Whether all these sides of a union are seen to be F, and nothing would observe that.
    #[inline(always)]
    pub(super) fn are_refuted(&mut self, sides: &[Box<[Check]>]) -> bool {
        !self.failure_is_observed() && sides.iter().all(|checks| self.refute(checks).is_some())
    }

    /// Finds a check that fails, with all before it seen to hold.
    #[inline(always)]
    fn refute(&mut self, checks: &[Check]) -> Option<()> {
        for check in checks {
            let holds = match *check {
                Check::Is { subject, symbol, fields } => match self.peek(subject)? {
                    word if word.is_object() => {
                        let header = self.try_unpack(word, fields).filter(|it| it.is(Kind::Con))?;
                        Word::constant(header.constructor()) == symbol
                    }
                    word => word.is_atom().then_some(word == symbol)?,
                },
                Check::Holds { relation, left, right, expected } => {
                    relate_atoms(relation, self.peek(left)?, self.peek(right)?)? == expected
                }
                Check::Never => false,
            };
            if !holds {
                return Some(());
            }
        }
        None
    }
}
