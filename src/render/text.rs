//! Formulas as plain text. A redex is underlined by a line of its own, so no colour is needed.

use unicode_width::UnicodeWidthStr;

use super::formula::{Formula, Mark, Row, Separator};

/// The columns that a line of a document should not pass.
pub(super) const COLUMNS: usize = 100;

/// The most that nesting indents a line.
const DEEPEST_INDENT: usize = 24;

impl Formula {
    /// The formula on one line, with no marks.
    pub fn line(&self) -> String {
        let mut writer = Writer { columns: usize::MAX, ..Writer::default() };
        writer.formula(self, 0);
        writer.line.text
    }

    /// The formula on lines of `columns`, as far as its names allow.
    pub fn lines(&self, columns: usize) -> Vec<Line> {
        let mut writer = Writer { columns, ..Writer::default() };
        writer.formula(self, 0);
        writer.finished.push(writer.line);
        writer.finished
    }
}

/// A line of a formula.
#[derive(Default)]
pub(super) struct Line {
    pub text: String,
    pub width: usize,
    /// The columns that belong to the redex.
    redex: Option<(usize, usize)>,
}

impl Line {
    /// What to print below it, if it holds some of the redex.
    pub fn underline(&self) -> Option<String> {
        self.redex.map(|(from, to)| " ".repeat(from) + &"‾".repeat(to - from))
    }
}

#[derive(Default)]
struct Writer {
    columns: usize,
    finished: Vec<Line>,
    line: Line,
    in_redex: bool,
}

impl Writer {
    fn formula(&mut self, formula: &Formula, indent: usize) {
        match formula {
            Formula::Atom(atom) => self.write(&atom.text),
            Formula::Row(row) => self.row(row, (indent + 2).min(DEEPEST_INDENT)),
            Formula::Binder(variable, set) => {
                self.write(&format!("⋃({} ∈ ", variable.text));
                self.formula(set, indent);
                self.write(")");
            }
            Formula::Marked(Mark::Changed, inner) => self.formula(inner, indent),
            Formula::Marked(Mark::Redex, inner) => {
                self.in_redex = true;
                self.formula(inner, indent);
                self.in_redex = false;
            }
        }
    }

    fn row(&mut self, row: &Row, indent: usize) {
        row.open.iter().for_each(|atom| self.write(&atom.text));
        for (place, item) in row.items.iter().enumerate() {
            if place > 0 {
                self.separate(&row.separator, item.size(), indent);
            }
            self.formula(item, indent);
        }
        row.close.iter().for_each(|atom| self.write(&atom.text));
    }

    /// Ends the line if what follows does not fit, unless that would gain next to nothing.
    fn separate(&mut self, separator: &Separator, following: usize, indent: usize) {
        match separator {
            Separator::Space | Separator::Leading(_) => {}
            Separator::Tight(sign) | Separator::Punctuation(sign) => self.write(sign),
            Separator::Infix(atom) => self.write(&format!(" {}", atom.text)),
        }
        let leading = if let Separator::Leading(sign) = separator {
            format!("{sign} ")
        } else {
            String::new()
        };
        if self.line.width + leading.width() + following + 2 > self.columns
            && self.line.width > indent + 8
        {
            let next = Line { text: " ".repeat(indent), width: indent, redex: None };
            self.finished.push(std::mem::replace(&mut self.line, next));
        } else if !matches!(separator, Separator::Tight(_)) {
            self.write(" ");
        }
        self.write(&leading);
    }

    fn write(&mut self, text: &str) {
        let start = self.line.width;
        self.line.text.push_str(text);
        self.line.width += text.width();
        if self.in_redex {
            self.line.redex =
                Some((self.line.redex.map_or(start, |(from, _)| from), self.line.width));
        }
    }
}
