//! Completion: from the typed tree to a set-program (Sánchez-Hernández 2006, section 3).

use crate::options::Options;
use crate::set_program::{FunctionId, Goal, SetProgram};
use crate::typing::Program;
use crate::typing::tree::{DefinitionId, Query};

/// Completes a query and what it reaches. Of the options, it reads the semantics and the scheme
/// for default rules.
pub(crate) fn complete(
    _program: &Program,
    _query: &Query,
    _options: &Options,
) -> (SetProgram, Goal) {
    todo!()
}

/// Completes some functions and what they reach, and says which function each has become.
pub(crate) fn complete_functions(
    _program: &Program,
    _roots: &[DefinitionId],
    _options: &Options,
) -> (SetProgram, Vec<FunctionId>) {
    todo!()
}
