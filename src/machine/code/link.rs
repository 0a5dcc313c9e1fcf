//! Joining the blocks of a program.

use super::{Instr, Pc};
use crate::machine::memory::{Header, Kind};
use crate::machine::reach::leading_to;
use crate::set_program::Primitive;

/// Replaces the numbers of blocks by their addresses, and marks the thunks that make no choice.
pub(super) fn link(instructions: &mut [Instr], entries: &[Pc]) {
    let chooses = choosing_blocks(instructions, entries);
    let relocate = |header: &mut Header| {
        let block = header.payload() as usize;
        let flags = if chooses[block] { 0 } else { Header::DETERMINISTIC };
        *header = Header::new(Kind::Thunk, header.size(), entries[block]).with(flags);
    };
    for instruction in instructions {
        match instruction {
            Instr::Call { entry, .. } => *entry = entries[*entry as usize],
            Instr::Thunk { header, .. } | Instr::Speculate { header, .. } => relocate(header),
            Instr::Knot { thunks, .. } => {
                thunks.iter_mut().for_each(|thunk| relocate(&mut thunk.0))
            }
            _ => {}
        }
    }
}

/// For each block, whether it may lead to a choice, a free variable, a test, a table or an unknown
/// function.
fn choosing_blocks(instructions: &[Instr], entries: &[Pc]) -> Vec<bool> {
    let mut users = vec![Vec::new(); entries.len()];
    let mut choosing = Vec::new();
    for (block, start) in entries.iter().enumerate() {
        let end = entries.get(block + 1).map_or(instructions.len(), |end| *end as usize);
        let mut uses = |other: u32| users[other as usize].push(block);
        for instruction in &instructions[*start as usize..end] {
            match instruction {
                Instr::Call { entry, .. } => uses(*entry),
                Instr::Thunk { header, .. } => uses(header.payload()),
                Instr::Knot { thunks, .. } => thunks.iter().for_each(|it| uses(it.0.payload())),
                Instr::Choice { .. }
                | Instr::Free { .. }
                | Instr::Begin(_)
                | Instr::Apply { .. }
                | Instr::Table { .. }
                | Instr::Primitive { op: Primitive::Void | Primitive::Effect, .. } => {
                    choosing.push(block)
                }
                _ => {}
            }
        }
    }
    leading_to(choosing, users)
}
