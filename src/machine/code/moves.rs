//! Putting the arguments of a call into the first registers.

use crate::machine::memory::{Reg, Registers};

/// Moves `(to, from)` that, one after another, put `sources[i]` into register `i`.
pub(super) fn into_place(sources: &[Reg]) -> Box<[(Reg, Reg)]> {
    let mut from = sources.to_vec();
    let mut readers = vec![0; from.len()];
    for (_, source) in from.iter().enumerate().filter(|(to, source)| *to != usize::from(**source)) {
        if let Some(count) = readers.get_mut(usize::from(*source)) {
            *count += 1;
        }
    }
    let mut moves = Vec::new();
    // A register that no move still reads can be written, which may free its source in turn.
    for start in 0..from.len() {
        let mut to = start;
        while to < from.len() && readers[to] == 0 && usize::from(from[to]) != to {
            let source = std::mem::replace(&mut from[to], to as Reg);
            moves.push((to as Reg, source));
            to = usize::from(source);
            if let Some(count) = readers.get_mut(to) {
                *count -= 1;
            }
        }
    }
    // What is left are cycles.
    for start in 0..from.len() as Reg {
        if from[usize::from(start)] == start {
            continue;
        }
        moves.push((Registers::SPARE, start));
        let mut to = start;
        loop {
            let source = std::mem::replace(&mut from[usize::from(to)], to);
            moves.push((to, if source == start { Registers::SPARE } else { source }));
            if source == start {
                break;
            }
            to = source;
        }
    }
    moves.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_assignment_of_four_arguments_arrives() {
        for number in 0..6u16.pow(4) {
            let sources: Vec<Reg> = (0..4).map(|place| number / 6u16.pow(place) % 6).collect();
            let mut held: Vec<Reg> = (0..=Registers::SPARE).collect();
            for (to, from) in into_place(&sources) {
                held[usize::from(to)] = held[usize::from(from)];
            }
            assert_eq!(held[..4], sources);
        }
    }
}
