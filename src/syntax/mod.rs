//! From text to the [tree]: lexing, layout and the parsers of both notations.

pub(crate) mod tree;

use crate::source::{Diagnostic, SourceId, Sources, Span};
use tree::{Module, Query};

/// Parses a whole file.
pub(crate) fn parse_module(_sources: &Sources, _id: SourceId) -> Result<Module, Diagnostic> {
    todo!()
}

/// Parses a query.
pub(crate) fn parse_query(_sources: &Sources, _id: SourceId) -> Result<Query, Diagnostic> {
    todo!()
}

/// Parses a part of a Curry file that starts at the start of a line, as if it were the whole file.
pub(crate) fn parse_part(_sources: &Sources, _part: Span) -> Result<Module, Diagnostic> {
    todo!()
}
