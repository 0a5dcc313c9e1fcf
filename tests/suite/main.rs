//! The integration tests, as one binary: linking is most of the time that a small test takes.

mod command_line;
mod support;
