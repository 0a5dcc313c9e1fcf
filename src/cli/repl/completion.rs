//! What Tab completes: commands, files after `:load`, settings after `:set`, and names elsewhere.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};
use setnarr::Program;

use super::{command, settings};

pub struct Completion {
    pub program: Program,
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = line[..cursor].trim_start();
        let Some(command) = before.strip_prefix(':') else { return Ok(self.names(before, cursor)) };
        let Some((word, rest)) = command.split_once(' ') else {
            return Ok(matching(command::names(""), command, cursor));
        };
        match command::names(word).collect::<Vec<_>>()[..] {
            ["load"] => FilenameCompleter::new().complete_path(line, cursor),
            ["set"] => Ok(matching(settings::NAMES, rest.trim_start(), cursor)),
            _ => Ok(self.names(before, cursor)),
        }
    }
}

impl Completion {
    fn names(&self, before: &str, cursor: usize) -> (usize, Vec<Pair>) {
        let rest = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
        matching(self.program.names().iter().map(String::as_str), &before[rest.len()..], cursor)
    }
}

/// The words that continue `prefix`, which ends at the cursor, and where it starts.
fn matching<'a>(
    words: impl IntoIterator<Item = &'a str>,
    prefix: &str,
    cursor: usize,
) -> (usize, Vec<Pair>) {
    let words = words.into_iter().filter(|word| word.starts_with(prefix));
    let pairs = words.map(|word| Pair { display: word.to_owned(), replacement: word.to_owned() });
    (cursor - prefix.len(), pairs.collect())
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}

impl Validator for Completion {}

impl Helper for Completion {}
