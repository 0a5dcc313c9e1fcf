//! Blocks, by explicit braces or by the offside rule.
//!
//! A block without braces ends where a line starts left of it, and also at any token that cannot
//! continue it. That is Haskell's parse-error rule, which closes `let a = 1 in b`.

use nom::Parser;
use nom::combinator::opt;

use super::input::{Input, Item, Parsed, Reads, expect, word};

/// The block that starts with the next token. It may be empty.
pub(super) fn block<'a, T>(mut item: impl Reads<'a, T>) -> impl Reads<'a, Vec<T>> {
    move |input: Input<'a>| {
        let (mut rest, items) = match input.peek() {
            _ if input.raw().is("{") => {
                let (rest, items) = items(input.skip(1), 0, &mut item)?;
                (expect("`;` or `}`", word("}")).parse(rest)?.0, items)
            }
            Some(first) => items(input, first.column, &mut item)?,
            None => (input, Vec::new()),
        };
        rest.item = input.item;
        Ok((rest, items))
    }
}

/// Items that start in `column` or after a semicolon.
pub(super) fn items<'a, T>(
    mut input: Input<'a>,
    column: usize,
    item: &mut impl Reads<'a, T>,
) -> Parsed<'a, Vec<T>> {
    let mut items = Vec::new();
    loop {
        input.item = Item { column, start: input.at };
        let (rest, found) = opt(|input| item.parse(input)).parse(input)?;
        let progressed = found.is_some();
        items.extend(found);
        let left_of_block = |input: Input| input.raw().starts_line && input.raw().column < column;
        input = if rest.raw().is(";") && !left_of_block(rest) {
            rest.skip(1)
        } else if progressed && rest.raw().starts_line && rest.raw().column == column {
            rest
        } else {
            return Ok((rest, items));
        };
        if left_of_block(input) {
            return Ok((input, items));
        }
    }
}

/// `then` or `else`, which may line up with the statement that their `if` is in.
pub(super) fn continuation<'a>(keyword: &'static str) -> impl Reads<'a, ()> {
    move |input: Input<'a>| {
        let next = if input.sees(";") { input.skip(1) } else { input };
        let lines_up = next.raw().is(keyword) && next.raw().column == input.item.column;
        let rest = if lines_up { next.skip(1) } else { word(keyword).parse(next)?.0 };
        Ok((rest, ()))
    }
}
