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

/// How many objects are looked at to show that a cell makes no choice.
const MOST_OBJECTS: usize = 6;

impl State {
    /// Counts a step, unless a tick is due.
    #[inline(always)]
    pub(super) fn try_step(&mut self) -> Option<()> {
        (self.clock.fuel > 1).then(|| self.clock.fuel -= 1)
    }

    #[inline(always)]
    pub(super) fn try_call<const N: usize>(&mut self, entry: Pc, list: &[Reg; N]) -> Option<Pc> {
        self.try_step()?;
        self.registers.store(0, self.registers.gather(list));
        Some(entry)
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

    /// Evaluates a young thunk for the first time, under a new frame.
    #[inline(always)]
    pub(super) fn try_demand_young<const N: usize>(
        &mut self,
        cell: Word,
        frame: Header,
        saved: &[Reg; N],
    ) -> Option<Pc> {
        let (header, [state, ..]) = self.heap.open::<{ WIDTH + 1 }>(cell)?;
        if state != self.branch.stamp || !header.is_fresh_thunk(WIDTH + 1) || self.clock.fuel <= 1 {
            return None;
        }
        self.try_push(frame, cell, saved)?;
        self.heap.set_header(cell, Header::HOLE);
        Some(self.enter_thunk(cell, header))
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

    /// Looks into the operands that are cells, to run the instruction at `pc` again. With a
    /// `point`, evaluates the first that has no value yet.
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
        let (header, []) = self.heap.open(cell)?;
        let (_, [_, outer]) = self.heap.open(self.branch.continuation)?;
        if outer.is_null() || !self.may_share_frame(cell) {
            return self.try_demand(cell, Header::new(Kind::Frame, 2, Routine::Update as u32), &[]);
        }
        self.can_enter(cell, header).then_some(())?;
        self.try_update(cell, outer)?;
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
    pub(super) fn is_plainly_old(&self, stamp: Word) -> bool {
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
        self.spend(1);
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

    /// Matches a pattern that is a plain variable of the running test against a value.
    #[inline(always)]
    pub(super) fn try_fill(&mut self, pattern: Reg, argument: Reg) -> Option<()> {
        let [variable, value] = self.registers.gather(&[pattern, argument]);
        let (header, [state]) = self.heap.open(variable).filter(|_| variable.is_cell())?;
        let is_plain =
            header.is(Kind::Variable) && !header.has(Header::AWAITED | Header::CONSTRAINED);
        let is_own = state.is_stamp() && state.depth() == self.depth();
        (is_plain && is_own && value.is_value()).then_some(())?;
        self.try_update(variable, value)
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

    /// Takes the newest choice, if nothing was pinned since it was made. Then it is this branch's
    /// alone, and all that is newer is garbage.
    #[inline(always)]
    pub(super) fn try_retry(&mut self) -> Option<Pc> {
        let choice = self.branch.choices;
        if self.failure_is_observed() || !self.heap.is_loose(choice) || self.clock.fuel <= 1 {
            return None;
        }
        let (header, [_, version, _, _, paused, ..]) = self.heap.open::<{ WIDTH + 5 }>(choice)?;
        let point = self.code.points.get(header.payload() as usize)?;
        let (pc, padded) = (point.pc, point.padded.filter(|_| paused.is_null())?);
        self.registers.scatter(&padded, self.heap.window(choice, 6));
        let (_, [choices, _, stamp, continuation]) = self.heap.open(choice)?;
        self.branch = Branch { stamp, continuation, choices, ..self.branch };
        self.clock.fuel -= 1;
        self.heap.release(choice);
        self.undo(version);
        Some(pc)
    }

    /// Whether a cell can be evaluated before a union in place of once in each of its sides.
    #[inline(always)]
    pub(super) fn is_foreseeable(&self, cell: Word) -> bool {
        !self.failure_is_observed()
            && self.owner(cell) == self.depth()
            && self.makes_no_choice(cell, &mut { MOST_OBJECTS })
    }

    /// Whether all that a word reaches is evaluated or deterministic, as far as so many objects
    /// show.
    fn makes_no_choice(&self, word: Word, objects: &mut usize) -> bool {
        if !word.is_pointer() || self.heap.is_ground(word) {
            return true;
        }
        let Some(left) = objects.checked_sub(1) else { return false };
        *objects = left;
        let (header, state) = (self.heap.header(word), self.heap.get(word, STATE));
        if word.is_cell() && !state.is_stamp() {
            return !state.is_failure() && self.makes_no_choice(state, objects);
        }
        (word.is_object() || header.is(Kind::Thunk) && header.has(Header::DETERMINISTIC))
            && self
                .heap
                .fields(word)
                .all(|it| !it.is_pointer() || self.makes_no_choice(it, objects))
    }

    /// Whether a register is seen to hold none of these outermost symbols, with F unobserved.
    #[inline(always)]
    pub(super) fn is_none_of(&mut self, subject: Reg, symbols: &[Word; 4]) -> Option<bool> {
        let symbol = match self.peek(subject)? {
            word if word.is_object() => {
                let (header, []) = self.heap.open(word)?;
                header.is(Kind::Con).then(|| Word::constant(header.constructor()))?
            }
            word => word.is_atom().then_some(word)?,
        };
        Some(symbols.iter().all(|other| *other != symbol) && !self.failure_is_observed())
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
