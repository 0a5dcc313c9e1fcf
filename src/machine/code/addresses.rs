//! Finding one's way in finished code: its addresses, its blocks, and what an instruction names.

use std::ops::Range;

use super::{Code, Instr, Pc};
use crate::machine::memory::Header;

impl Code {
    /// How many addresses there are: one for each instruction, then one for a return to each point.
    pub fn addresses(&self) -> usize {
        self.instructions.len() + self.points.len()
    }

    /// The address of the return to a point.
    pub fn return_to(&self, point: u32) -> Pc {
        self.instructions.len() as Pc + point
    }

    /// The number of the block that an address lies in or returns to. A routine has none.
    pub fn block_at(&self, address: Pc) -> Option<usize> {
        let pc = match (address as usize).checked_sub(self.instructions.len()) {
            Some(point) => self.points.get(point)?.pc,
            None => address,
        };
        self.sources.blocks.partition_point(|block| block.0 <= pc).checked_sub(1)
    }

    /// The addresses of the instructions of a block.
    pub fn block(&self, number: usize) -> Range<Pc> {
        let next = self.sources.blocks.get(number + 1);
        self.sources.blocks[number].0..next.map_or(self.instructions.len() as Pc, |block| block.0)
    }
}

impl Instr {
    /// The numbers of its points.
    pub fn points(&self) -> Range<u32> {
        match *self {
            Self::Eval { point, .. }
            | Self::Push { point }
            | Self::Switch { point, .. }
            | Self::Foresee { point, .. }
            | Self::Choice { point } => point..point + 1,
            Self::Lookup { point, .. } => point..point + 2,
            Self::Calculate { point, .. } | Self::If { point, .. } => point..point + 3,
            _ => 0..0,
        }
    }

    /// The header of the thunk that it may make, if that is just one.
    pub fn thunk(&self) -> Option<Header> {
        match *self {
            Self::Thunk { header, .. } | Self::Speculate { header, .. } => Some(header),
            _ => None,
        }
    }
}
