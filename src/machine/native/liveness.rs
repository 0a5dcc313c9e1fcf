//! Which registers each instruction of a block needs, for itself or for those after it.
//!
//! All jumps within a block lead forwards, so one pass from its end tells.

use std::ops::Range;

use crate::machine::code::{Check, Code, Instr, Pc};
use crate::machine::memory::{Reg, Registers};

/// A set of registers. Those of constants and the spare one are never in it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Live(u128);

impl Live {
    /// A block that names a higher register is not compiled.
    const BOUND: Reg = u128::BITS as Reg;
    pub const ALL: Self = Self(u128::MAX);

    pub fn contains(self, register: Reg) -> bool {
        register < Self::BOUND && self.0 >> register & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Reg> {
        let rest = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        rest.take_while(|bits| *bits != 0).map(|bits| bits.trailing_zeros() as Reg)
    }

    fn with(self, registers: &[Reg]) -> Option<Self> {
        let mut held = registers.iter().filter(|register| **register < Registers::SPARE);
        held.try_fold(self, |all, it| Some(Self(all.0 | 1u128.checked_shl((*it).into())?)))
    }

    /// Registers are taken in order, so an instruction that sets one leaves none above it in use.
    fn below(self, register: Reg) -> Self {
        Self(self.0 & 1u128.checked_shl(register.into()).map_or(u128::MAX, |bit| bit - 1))
    }
}

impl std::ops::BitOr for Live {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The live registers before each instruction of one block.
#[derive(Default)]
pub(super) struct Liveness {
    start: Pc,
    live: Vec<Live>,
}

pub(super) fn is_compilable(code: &Code, block: Range<Pc>) -> bool {
    Liveness::of(code, block).is_some()
}

impl Liveness {
    /// `None` if the block needs too many registers.
    pub fn of(code: &Code, block: Range<Pc>) -> Option<Self> {
        let mut liveness =
            Self { start: block.start, live: vec![Live::default(); block.len() + 1] };
        for pc in block.rev() {
            liveness.live[(pc - liveness.start) as usize] = liveness.before(code, pc)?;
        }
        Some(liveness)
    }

    pub fn at(&self, pc: Pc) -> Live {
        self.live[(pc - self.start) as usize]
    }

    fn before(&self, code: &Code, pc: Pc) -> Option<Live> {
        let (instruction, next) = (&code.instructions[pc as usize], self.at(pc + 1));
        let mut points = instruction.points().map(|point| &code.points[point as usize].saved);
        let saved = points.try_fold(Live::default(), |all, saved| all.with(saved))?;
        let cases = |table: u32| {
            let table = &code.tables[table as usize];
            table.cases.values().fold(self.at(table.otherwise), |all, pc| all | self.at(*pc))
        };
        match *instruction {
            Instr::Load { to, .. } => Some(next.below(to)),
            Instr::Con { to, ref arguments, .. }
            | Instr::Type { to, ref arguments, .. }
            | Instr::Partial { to, ref arguments, .. }
            | Instr::Thunk { to, ref arguments, .. } => next.below(to).with(arguments),
            Instr::Knot { first, ref thunks } => {
                Some(thunks.iter().try_fold(next, |all, it| all.with(&it.1))?.below(first))
            }
            Instr::Free { to, of_type } => next.below(to).with(&[of_type]),
            Instr::Speculate { to, left, right, ref arguments, .. } => {
                next.below(to).with(&[left, right])?.with(arguments)
            }
            Instr::Calculate { to, left, right, .. } => {
                (saved | next.below(to)).with(&[left, right])
            }
            Instr::Eval { subject, .. } | Instr::Foresee { subject, .. } => {
                (saved | next).with(&[subject])
            }
            Instr::Push { .. } | Instr::Choice { .. } | Instr::Begin(_) => Some(saved | next),
            Instr::If { left, right, otherwise, .. } => {
                (saved | self.at(pc + 2) | self.at(otherwise)).with(&[left, right])
            }
            Instr::Branch { truth, otherwise } => (next | self.at(otherwise)).with(&[truth]),
            Instr::Switch { subject, fields, table, .. }
            | Instr::Lookup { subject, fields, table, .. } => {
                (saved | cases(table).below(fields)).with(&[subject])
            }
            // Only the second point of the `Lookup` before it leads here.
            Instr::Decided { .. } => {
                let point = code.instructions[pc as usize - 1].points().last()?;
                Live::default().with(&code.points[point as usize].saved)
            }
            Instr::Probe { ref sides, failed } => {
                let mut sides = sides.iter();
                sides.try_fold(next | self.at(failed), |all, side| Some(all | of_checks(side)?))
            }
            Instr::Mark { ref operands, .. } => next.with(operands),
            Instr::Call { ref arguments, .. } | Instr::ReturnCon { ref arguments, .. } => {
                Live::default().with(arguments)
            }
            Instr::Apply { function, ref arguments } => {
                Live::default().with(arguments)?.with(&[function])
            }
            Instr::Primitive { left, right, .. } => Live::default().with(&[left, right]),
            Instr::Table { call: only } | Instr::Return { value: only } => {
                Live::default().with(&[only])
            }
            Instr::Fail | Instr::Routine(_) => Some(Live::default()),
        }
    }
}

/// The registers that some checks of a probe need.
pub(super) fn of_checks(checks: &[Check]) -> Option<Live> {
    checks.iter().try_rfold(Live::default(), |later, check| match *check {
        Check::Is { subject, fields, .. } => later.below(fields).with(&[subject]),
        Check::Holds { left, right, .. } => later.with(&[left, right]),
        Check::Never => Some(later),
    })
}
