//! The integration tests, as one binary: linking is most of the time that a small test takes.

mod actions;
mod api;
mod audit;
#[cfg(unix)]
mod browser;
mod calculus;
mod check;
mod classes;
mod command_line;
mod compare;
mod completion;
mod constraints;
#[cfg(unix)]
mod diagnosis;
mod documents;
mod fairness;
mod files;
mod library;
mod limits;
mod listings;
mod machine;
mod machine_tables;
mod modules;
#[cfg(feature = "native")]
mod native;
mod properties;
mod repl;
mod residuation;
mod set_programs;
#[cfg(unix)]
mod stopping;
mod support;
mod syntax;
#[cfg(unix)]
mod terminal;
mod textbook;
mod traces;
mod typesetting;
mod typing;
