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

/// The signs that divide a definition into its two sides.
const DEFINING: [&str; 4] = ["=", "->", "::", ":-"];

fn help(input: Input, expected: &str) -> Option<String> {
    let line = |token: &Token| input.context.source.line_of(token.span.range().start).0;
    let at_end = input.peek().is_none();
    let closes = expected.ends_with("`)`") || expected.ends_with("`]`");
    let help = if at_end && input.previous()?.is(".") {
        "nothing ends with a full stop here"
    } else if at_end && next_line_continues(input) {
        let (line, column) = (line(input.raw()), input.item.column);
        return Some(format!("to go on in line {line}, indent it past column {column}"));
    } else if closes && let Some(open) = unclosed_bracket(input) {
        let (bracket, line, column) = (quoted(input, open), line(open), open.column);
        return Some(format!("the {bracket} in line {line}, column {column}, is still open"));
    } else if expected == "`else`" {
        "in Curry every `if` has an `else`; `else failed` gives no value"
    } else if at_end && expected.contains("`:-`") {
        "a fact is written `p(a) -> true`"
    } else if !at_end && starts_misplaced_definition(input) {
        "this line is read as part of the one before; to start a new definition, \
         line it up with the others"
    } else if input.sees(",") && expected == "the end of the query" {
        "a query is one expression: join conditions with `&&`"
    } else if input.sees("=") && (expected == "`then`" || expected.starts_with("the end")) {
        "equality is written `==`"
    } else {
        return None;
    };
    Some(help.to_owned())
}

/// Whether the line that ended the item cannot be a definition of its own.
fn next_line_continues(input: Input) -> bool {
    let [first, rest @ ..] = &input.context.tokens[input.at..] else { return false };
    let mut line = rest.iter().take_while(|token| !token.starts_line);
    match first.kind {
        Kind::End => false,
        Kind::Reserved("data" | "type" | "newtype" | "import" | "infix" | "infixl" | "infixr") => {
            false
        }
        Kind::Lower(_) | Kind::Reserved("(") => !line.any(|token| token.is_any(&DEFINING)),
        _ => true,
    }
}

fn unclosed_bracket<'a>(input: Input<'a>) -> Option<&'a Token> {
    let before = input.context.tokens[..input.at].iter().enumerate().rev();
    let mut openings = before.filter(|(_, token)| token.is_any(&["(", "["]));
    let open = openings.find(|(at, token)| token.reach == 0 || at + token.reach >= input.at);
    open.map(|(_, token)| token)
}

/// A second `=` mostly means that a new definition was read as part of the one before.
fn starts_misplaced_definition(input: Input) -> bool {
    let before = &input.context.tokens[..input.at];
    let start = before.iter().rposition(|token| token.starts_line).unwrap_or(0);
    input.raw().is_any(&DEFINING)
        && start > input.item.start
        && !before[start..].iter().any(|token| token.is_any(&DEFINING))
}
