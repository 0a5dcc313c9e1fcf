//! A proof as inference figures, each small enough for a page.
//!
//! The sizes here only decide where to cut. `\snInfer` measures for itself, and wraps what is still
//! too wide for the line.

use serde::Serialize;

use super::Tree;
use crate::render::latex::escape::Width;
use crate::render::latex::{Definition, Math};

/// The most characters on each side of a statement.
pub(super) const ROOM: usize = 240;

/// After so many statements, no more premises are shown.
pub(super) const STATEMENTS: usize = 3000;

/// The width and the lines of the largest piece.
const WIDEST: Width = 4800;
const TALLEST: usize = 12;

/// The width of the gap between premises, and of the name of a piece.
const GAP: Width = 260;
const NAME: Width = 200;

/// Of more premises than this, only the names of the first and the last are shown.
const MOST_PREMISES: usize = 12;

#[derive(Serialize)]
pub(super) struct Piece {
    figure: String,
    definitions: Vec<Definition>,
}

/// A tree with the size of the part of it that is not cut off.
struct Sized<'a> {
    tree: &'a Tree,
    premises: Vec<Sized<'a>>,
    is_cut: bool,
    width: Width,
    height: usize,
}

pub(super) fn pieces(root: &Tree) -> Vec<Piece> {
    let root = Sized::new(root);
    let (mut roots, mut pieces) = (vec![&root], Vec::new());
    while let Some(root) = roots.get(pieces.len()) {
        let mut math = Math::default();
        let figure = root.figure(&mut math, &mut roots);
        pieces.push(Piece { figure, definitions: math.definitions() });
    }
    pieces
}

impl<'a> Sized<'a> {
    fn new(tree: &'a Tree) -> Self {
        let own = Math::width(&tree.statement);
        let lines = own.div_ceil(WIDEST);
        let mut premises: Vec<Self> = tree.premises.iter().map(Self::new).collect();
        let is_crowded = premises.len() > MOST_PREMISES;
        let too_tall = |premise: &&mut Self| is_crowded || premise.height + lines > TALLEST;
        premises.iter_mut().filter(too_tall).for_each(Self::cut);
        let width = |all: &[Self]| all.iter().map(|one| one.width + GAP).sum::<Width>();
        while premises.len() > 1 && width(&premises) > WIDEST + GAP {
            let uncut = premises.iter_mut().filter(|premise| !premise.is_cut);
            let Some(widest) = uncut.max_by_key(|premise| premise.width) else { break };
            widest.cut();
        }
        let above = premises.iter().map(|premise| premise.height).max().unwrap_or(0);
        let width = width(&premises).saturating_sub(GAP).max(own).min(WIDEST);
        Self { tree, premises, is_cut: false, width, height: above + lines }
    }

    fn cut(&mut self) {
        (self.is_cut, self.width, self.height) = (true, NAME, 1);
    }

    /// Adds the pieces that are cut off from this one to `roots`.
    fn figure<'s>(&'s self, math: &mut Math, roots: &mut Vec<&'s Self>) -> String {
        let statement = math.formula(&self.tree.statement);
        let premise = |premise: &'s Self| {
            if premise.is_cut {
                roots.push(premise);
                format!("\\snPiece{{{}}}", roots.len() - 1)
            } else {
                premise.figure(math, roots)
            }
        };
        let mut premises: Vec<String> = self.premises.iter().map(premise).collect();
        if premises.len() > MOST_PREMISES {
            premises.splice(1..premises.len() - 1, ["$\\cdots$".to_owned()]);
        }
        premises.extend(self.tree.is_pruned.then(|| "$\\vdots$".to_owned()));
        let premises = premises.join("\\snAnd\n");
        format!("\\snInfer{{{}}}{{%\n{premises}}}{{%\n{statement}}}", self.tree.rule)
    }
}
