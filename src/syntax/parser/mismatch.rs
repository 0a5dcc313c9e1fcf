//! The message for a token that does not fit, with a guess at the slip behind it.

use super::input::Input;
use crate::source::{Diagnostic, Span};
use crate::syntax::token::{Kind, Token};

/// How many characters of a token a message quotes.
const QUOTED: usize = 30;

pub(super) fn mismatch(input: Input, expected: &str) -> Diagnostic {
    let (span, found) = match (input.peek(), input.previous()) {
        (Some(token), _) => (token.span, quoted(input, token)),
        (None, previous) => {
            let end = previous.map_or(0, |token| token.span.range().end);
            let ends = if matches!(input.raw().kind, Kind::End) { "text" } else { "line" };
            (Span::new(input.raw().span.source, end..end), format!("the end of the {ends}"))
        }
    };
    let cause = format!("expected {expected}, but found {found}");
    Diagnostic { span, cause, help: help(input, expected) }
}

fn quoted(input: Input, token: &Token) -> String {
    let text = &input.context.source.text[token.span.range()];
    match text.char_indices().nth(QUOTED) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None if text == "`" => "a backquote".to_owned(),
        None if matches!(token.kind, Kind::Reserved(_))
            && text.starts_with(char::is_alphabetic) =>
        {
            format!("the keyword `{text}`")
        }
        None => format!("`{text}`"),
    }
}

fn help(input: Input, expected: &str) -> Option<String> {
    let line = |token: &Token| input.context.source.line_of(token.span.range().start).0;
    let (next, previous) = (input.raw(), input.previous()?);
    if input.peek().is_none() && previous.is(".") {
        return Some("nothing ends with a full stop here".to_owned());
    }
    if input.peek().is_none() && expected.contains(&quoted(input, next)) {
        let (line, column) = (line(next), input.item.column);
        return Some(format!("to go on in line {line}, indent it past column {column}"));
    }
    if let Some(open) =
        unclosed_bracket(input).filter(|_| expected.ends_with("`)`") || expected.ends_with("`]`"))
    {
        let (bracket, line, column) = (quoted(input, open), line(open), open.column);
        return Some(format!("the {bracket} in line {line}, column {column}, is still open"));
    }
    let help = match expected {
        "`else`" => "in Curry every `if` has an `else`; `else failed` gives no value",
        _ if input.is_oops() && expected.contains("`:-`") && input.peek().is_none() => {
            "a fact is written `p(a) -> true`"
        }
        _ if input.peek().is_some_and(|next| next.is_any(&["=", "->", "::", ":-"])) => {
            return misplaced_definition(input);
        }
        _ => return None,
    };
    Some(help.to_owned())
}

fn unclosed_bracket<'a>(input: Input<'a>) -> Option<&'a Token> {
    let before = input.context.tokens[..input.at].iter().enumerate().rev();
    let mut openings = before.filter(|(_, token)| token.is_any(&["(", "["]));
    let open = openings.find(|(at, token)| token.reach == 0 || at + token.reach >= input.at);
    open.map(|(_, token)| token)
}

/// A second `=` mostly means that a new definition was read as part of the one before.
fn misplaced_definition(input: Input) -> Option<String> {
    let before = &input.context.tokens[..input.at];
    let start = before.iter().rposition(|token| token.starts_line)?;
    let defines = |token: &Token| token.is_any(&["=", "->", "::", ":-"]);
    if start > input.item.start && !before[start..].iter().any(defines) {
        return Some(
            "this line is read as part of the one before; to start a new definition, \
             line it up with the others"
                .to_owned(),
        );
    }
    input.sees("=").then(|| "equality is written `==`".to_owned())
}
