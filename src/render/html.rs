//! Formulas as HTML.
//!
//! A short row stays on one line. A long union has a line for each member, and the browser breaks
//! the rest.

use super::formula::{Atom, Class, Formula, Mark, Row, Separator};

/// The most characters in a row that is kept together.
const SHORT: usize = 44;

/// The characters beyond which a union is a column, and an index set is no capsule.
const LONG: usize = 130;

/// Any text as the content of an element or of a quoted attribute.
pub(super) fn escape(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '&' => html.push_str("&amp;"),
            '"' => html.push_str("&quot;"),
            '\'' => html.push_str("&#39;"),
            _ => html.push(character),
        }
    }
    html
}

pub(super) fn formula(formula: &Formula) -> String {
    let mut html = String::new();
    write(formula, false, &mut html);
    html
}

fn write(formula: &Formula, in_short: bool, out: &mut String) {
    match formula {
        Formula::Atom(atom) => write_atom(atom, out),
        Formula::Row(_) | Formula::Binder(..) if !in_short && formula.size() <= SHORT => {
            element("span", "row", out, |out| write(formula, true, out));
        }
        Formula::Row(row) if formula.size() > LONG && row.separator == Separator::sign("∪") => {
            for (place, member) in row.items.iter().enumerate() {
                element("span", "member", out, |out| {
                    out.push_str(if place > 0 { "∪\u{a0}" } else { "" });
                    write(member, in_short, out);
                });
            }
        }
        Formula::Row(row) => write_row(row, in_short, out),
        Formula::Binder(variable, set) => {
            let (open, class, close) =
                if set.size() > LONG { ("⋃(", "", ")") } else { ("⋃", "index", "") };
            out.push_str(open);
            element("span", class, out, |out| {
                write_atom(variable, out);
                out.push_str("\u{a0}∈ ");
                write(set, in_short, out);
            });
            out.push_str(close);
        }
        Formula::Marked(mark, inner) => {
            let class = if *mark == Mark::Redex { "redex" } else { "changed" };
            element("mark", class, out, |out| write(inner, in_short, out));
        }
    }
}

fn write_row(row: &Row, in_short: bool, out: &mut String) {
    row.open.iter().for_each(|atom| write_atom(atom, out));
    for (place, item) in row.items.iter().enumerate() {
        match &row.separator {
            _ if place == 0 => {}
            Separator::Space => out.push(' '),
            Separator::Tight(sign) => out.extend([sign, "<wbr>"]),
            Separator::Punctuation(sign) => out.extend([sign, " "]),
            Separator::Leading(sign) => out.extend([" ", sign, "\u{a0}"]),
            Separator::Infix(atom) => {
                out.push('\u{a0}');
                write_atom(atom, out);
                out.push(' ');
            }
        }
        write(item, in_short, out);
    }
    row.close.iter().for_each(|atom| write_atom(atom, out));
}

fn write_atom(atom: &Atom, out: &mut String) {
    let text = escape(&atom.text);
    let tag = match atom.class {
        Class::Sign | Class::Number => return out.push_str(&text),
        Class::Function | Class::Variable => "i",
        Class::Produced => "var",
        Class::Constructor => "samp",
        Class::Literal | Class::Operator => "code",
        Class::Failure => "b",
    };
    element(tag, "", out, |out| match text.split_once(|c: char| c.is_ascii_digit()) {
        Some((letter, _)) if atom.class == Class::Produced => {
            out.extend([letter, "<sub>", &text[letter.len()..], "</sub>"]);
        }
        _ => out.push_str(&text),
    });
}

fn element(tag: &str, class: &str, out: &mut String, content: impl FnOnce(&mut String)) {
    out.extend(["<", tag, if class.is_empty() { "" } else { " class=" }, class, ">"]);
    content(out);
    out.extend(["</", tag, ">"]);
}
