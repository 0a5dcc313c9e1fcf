//! From source files to the typed [tree]: modules, names, fixities and types.

pub(crate) mod tree;

use std::path::Path;
use std::sync::Arc;

use crate::data::DataTypes;
use crate::error::{Error, Warning};
use crate::notation::Notation;
use crate::source::{Source, Sources};
use tree::{Definition, DefinitionId, Query};

/// A checked program with all that it imports. It serves any number of queries and threads.
#[derive(Debug)]
pub(crate) struct Program {
    pub notation: Notation,
    pub data: Arc<DataTypes>,
    pub sources: Sources,
    pub warnings: Vec<Warning>,
}

impl Program {
    /// Reads and checks a file. Its ending picks the notation, unless `notation` does.
    pub fn load(path: &Path, notation: Option<Notation>) -> Result<Self, Error> {
        Self::check(Source::read(path, notation)?, path.parent())
    }

    /// Checks a text, which may be empty. Its imports are looked for in `folder` first.
    pub fn check(_source: Source, _folder: Option<&Path>) -> Result<Self, Error> {
        todo!()
    }

    /// Checks a query in the scope of the main module.
    pub fn query(&self, _text: &str) -> Result<Query, Error> {
        todo!()
    }

    /// The most general type of an expression, in the program's notation.
    pub fn type_of(&self, _text: &str) -> Result<String, Error> {
        todo!()
    }

    /// A function that a checked tree mentions. One of a library is typed when first asked for.
    pub fn definition(&self, _id: DefinitionId) -> &Definition {
        todo!()
    }

    /// The functions of the main module that are not set aside, in the order of the text.
    pub fn own_definitions(&self) -> Vec<DefinitionId> {
        todo!()
    }

    /// The function that a query would mean by `name`.
    pub fn find(&self, _name: &str) -> Result<DefinitionId, Error> {
        todo!()
    }

    /// A function that the prelude is known to have, whatever the program hides.
    pub fn prelude(&self, _name: &str) -> DefinitionId {
        todo!()
    }

    /// The functions and constructors that a query can name, sorted.
    pub fn names(&self) -> Vec<String> {
        todo!()
    }
}
