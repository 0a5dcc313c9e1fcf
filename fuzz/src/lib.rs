//! Takes any text through parsing, typing and completion. Nothing may panic or hang.

use setnarr::{DefaultRules, Error, Notation, Options, Program, Semantics};

/// How many of a program's names are asked for, so that one input stays quick.
const QUERIES: usize = 6;

/// Loads `text`. Its last line is also tried as a query of the lines before it.
pub fn exercise(text: &str, notation: Notation) {
    let options = options(text.len());
    let (front, last) = text.trim_end().rsplit_once('\n').unwrap_or(("", text));
    match rendered(Program::from_text(text, notation)) {
        Some(program) => defined_names(text).for_each(|name| ask(&program, name, &options)),
        None => {
            if let Some(program) = rendered(Program::from_text(front, notation)) {
                ask(&program, last, &options);
            }
        }
    }
}

/// The length of the input picks among the ways to complete it.
fn options(length: usize) -> Options {
    let mut options = Options::default();
    options.semantics = [Semantics::Written, Semantics::Fails, Semantics::Sets][length % 3];
    let schemes = [DefaultRules::Test, DefaultRules::Continuation, DefaultRules::Replace];
    options.default_rules = schemes[length / 3 % 3];
    options.max_steps = Some(200);
    options.max_answers = Some(3);
    options
}

/// The words that start lines, from the last: later definitions tend to reach the earlier ones.
fn defined_names(text: &str) -> impl Iterator<Item = &str> {
    let starts = text.lines().rev().filter_map(|line| line.split([' ', '(']).next());
    let mut names: Vec<_> = starts.filter(|word| word.starts_with(char::is_lowercase)).collect();
    names.dedup();
    names.into_iter().take(QUERIES)
}

/// Starting a search completes and compiles all that the query reaches.
fn ask(program: &Program, query: &str, options: &Options) {
    if let Some(query) = rendered(program.query(query)) {
        query.answers(options).for_each(|answer| drop(answer.to_string()));
    }
}

fn rendered<T>(result: Result<T, Error>) -> Option<T> {
    result.map_err(|error| error.render(false)).ok()
}
