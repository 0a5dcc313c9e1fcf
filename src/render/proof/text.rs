//! A proof as an outline: each statement has its rule in the margin and its premises below it.

use super::Tree;
use crate::render::text::COLUMNS;

/// The most characters on each side of a statement.
pub(super) const ROOM: usize = 2000;

/// A premise that has premises, and would stand deeper than this, starts a piece.
const DEEPEST: usize = 16;

/// The columns of a rule's number, with the gap after it.
const MARGIN: usize = 6;

/// The lines of each piece.
pub(super) fn pieces(root: &Tree) -> Vec<Vec<String>> {
    let mut outline = Outline { roots: vec![root], lines: Vec::new() };
    let mut pieces = Vec::new();
    while let Some(root) = outline.roots.get(pieces.len()) {
        outline.add(root, "", "", 0);
        pieces.push(std::mem::take(&mut outline.lines));
    }
    pieces
}

struct Outline<'a> {
    roots: Vec<&'a Tree>,
    lines: Vec<String>,
}

impl<'a> Outline<'a> {
    /// `first` stands before the statement's first line, and `rest` before all that is below it.
    fn add(&mut self, tree: &'a Tree, first: &str, rest: &str, depth: usize) {
        if depth > DEEPEST && !tree.premises.is_empty() {
            self.lines.push(format!("{:MARGIN$}{first}Π{}", "", self.roots.len()));
            return self.roots.push(tree);
        }
        let (rule, bar) =
            (format!("({})  ", tree.rule), if tree.premises.is_empty() { ' ' } else { '│' });
        for (place, line) in tree.statement.lines(COLUMNS - MARGIN - 2 * depth).iter().enumerate() {
            self.lines.push(match place {
                0 => format!("{rule:>MARGIN$}{first}{}", line.text),
                _ => format!("{:MARGIN$}{rest}{bar}{}", "", line.text),
            });
        }
        for (place, premise) in tree.premises.iter().enumerate() {
            let (fork, line) =
                if place + 1 == tree.premises.len() { ('└', ' ') } else { ('├', '│') };
            self.add(premise, &format!("{rest}{fork} "), &format!("{rest}{line} "), depth + 1);
        }
    }
}
