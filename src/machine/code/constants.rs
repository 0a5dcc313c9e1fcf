//! A plan's constants, as words. Those that are objects go to the bottom of the heap.

use crate::machine::memory::{Header, Heap, Kind, Word};
use crate::machine::plan::{Constant, Plan, Symbol};
use crate::set_program::Head;

/// The word for each constant, in order.
pub(super) fn allocate(plan: &Plan, heap: &mut Heap) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::with_capacity(plan.constants.len());
    for constant in &plan.constants {
        words.push(match constant {
            Constant::Int(integer) => heap.integer(integer),
            Constant::Char(character) => Word::character(*character),
            Constant::Node(Symbol::Con(id), arguments) if arguments.is_empty() => {
                Word::constant(*id)
            }
            Constant::Node(symbol, arguments) => {
                let fields = arguments.iter().map(|index| words[*index]);
                let mut header = header(*symbol, fields.len());
                if header.is(Kind::Con) && fields.clone().all(|field| heap.is_ground(field)) {
                    header = header.with(Header::GROUND);
                }
                Word::object(heap.build(header, fields))
            }
        });
    }
    words
}

pub(super) fn header(symbol: Symbol, size: usize) -> Header {
    match symbol {
        Symbol::Con(id) => Header::con(id, size),
        Symbol::Partial(function) => Header::new(Kind::Partial, size, function.0),
    }
}

/// The word that stands for an outermost symbol in a table.
pub(super) fn symbol(head: &Head, heap: &mut Heap) -> Word {
    match head {
        Head::Con(id) => Word::constant(*id),
        Head::Int(integer) => heap.integer(integer),
        Head::Char(character) => Word::character(*character),
    }
}
