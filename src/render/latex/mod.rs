//! LaTeX that needs no package and fits any line width.

pub(crate) mod escape;
