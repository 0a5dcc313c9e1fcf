//! LaTeX that needs no package and fits any line width.

pub(crate) mod escape;
mod math;

pub(super) use math::{Definition, Math};
