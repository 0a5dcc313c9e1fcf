//! Set-programs, derivations and proofs as text, LaTeX, PDF, HTML and Graphviz.

pub(crate) mod latex;
pub(crate) mod table;
pub(crate) mod templates;
