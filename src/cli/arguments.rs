//! The groups of options that commands share, so that each keeps one name and one meaning.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use setnarr::{
    DefaultRules, Engine, Integers, Native, Notation, Options, Program, Query, Semantics, Strategy,
};

use super::exit::Failure;
use super::terminal;

/// The values of an option, each with its name and its line of help.
pub type Choices<T> = &'static [(&'static str, T, &'static str)];

pub const NOTATIONS: Choices<Notation> = &[
    ("curry", Notation::Curry, "As in .curry files"),
    ("oops", Notation::Oops, "As in .oops and .toy files"),
];

pub const STRATEGIES: Choices<Strategy> = &[
    ("fair", Strategy::Fair, "Every branch gets its turn"),
    ("depth", Strategy::Depth, "Plain depth-first search"),
];

pub const ENGINES: Choices<Engine> = &[
    ("machine", Engine::Machine, "The compiled machine"),
    ("calculus", Engine::Calculus, "DDSNarr, one rule a step; slow"),
];

pub const SEMANTICS: Choices<Semantics> = &[
    ("written", Semantics::Written, "Each as it is written"),
    ("fails", Semantics::Fails, "Empty sets and default rules are read with `fails`"),
    ("sets", Semantics::Sets, "`fails` is read with set functions"),
];

pub const SCHEMES: Choices<DefaultRules> = &[
    ("auto", DefaultRules::Automatic, "`replace` where it applies, else `continuation`"),
    ("test", DefaultRules::Test, "Test whether a standard rule applies, then apply it"),
    ("continuation", DefaultRules::Continuation, "Collect the bodies of the rules that apply"),
    ("replace", DefaultRules::Replace, "Turn the default rule into standard rules"),
];

pub const TIERS: Choices<Native> = &[
    ("auto", Native::Auto, "Once it has run long enough to repay that"),
    ("off", Native::Off, "Never"),
    ("always", Native::Always, "As soon as it is reached"),
];

pub const INTEGERS: Choices<Integers> = &[
    ("wait", Integers::Wait, "It waits until the variable is bound, as in Curry"),
    ("solve", Integers::Solve, "It constrains the variable"),
];

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|(name, _, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(move |name| choose(choices, &name))
}

pub fn choose<T: Copy>(choices: Choices<T>, name: &str) -> Result<T, String> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        format!("expected one of {}", names.join(", "))
    })
}

pub fn name_of<T: PartialEq>(choices: Choices<T>, value: &T) -> &'static str {
    choices.iter().find(|choice| choice.1 == *value).map_or("", |choice| choice.0)
}

/// `FILE` and `--notation`.
#[derive(Args, Clone)]
pub struct ProgramArguments {
    /// The program: a .curry, .lcurry, .oops or .toy file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The program's notation, whatever the file's ending
    #[arg(long, value_parser = one_of(NOTATIONS))]
    pub notation: Option<Notation>,
}

impl ProgramArguments {
    /// Loads the program and prints its warnings.
    pub fn load(&self) -> Result<Program, Failure> {
        let program = match self.notation {
            Some(notation) => Program::load_as(&self.file, notation),
            None => Program::load(&self.file),
        }?;
        terminal::warn(program.warnings());
        Ok(program)
    }
}

/// The help of the argument `QUERY`.
pub const QUERY: &str =
    "An expression in the program's notation; in Curry, unknowns are declared by `where x free`";

/// Checks a query and prints its warnings. An argument named `query` may start with `-`.
pub fn ask(program: &Program, text: &str) -> Result<Query, Failure> {
    let query = program.query(text)?;
    terminal::warn(query.warnings());
    Ok(query)
}

/// `--stats`.
#[derive(Args)]
pub struct Report {
    /// Report steps, memory and time on standard error
    #[arg(long)]
    pub stats: bool,
}

/// `--semantics`, and all of [`Scheme`].
#[derive(Args)]
#[command(next_help_heading = "Meaning")]
pub struct Reading {
    /// How tests and default rules are read
    #[arg(long, value_parser = one_of(SEMANTICS), default_value = "written")]
    pub semantics: Semantics,
    #[command(flatten)]
    pub scheme: Scheme,
}

impl Reading {
    pub fn apply(&self, options: &mut Options) {
        options.semantics = self.semantics;
        self.scheme.apply(options);
    }
}

/// `--default-rules`, `--integers` and `--table`.
#[derive(Args)]
#[command(next_help_heading = "Meaning")]
pub struct Scheme {
    /// How default rules are compiled
    #[arg(long, value_name = "SCHEME", value_parser = one_of(SCHEMES), default_value = "auto")]
    pub default_rules: DefaultRules,
    /// What arithmetic does with a free variable [default: by the file's pragma, else wait; solve in an audit]
    #[arg(long, value_parser = one_of(INTEGERS))]
    pub integers: Option<Integers>,
    /// Table this function, as if its result were marked TABLED; may be given many times
    #[arg(long = "table", value_name = "FUNCTION")]
    pub tables: Vec<String>,
}

impl Scheme {
    pub fn apply(&self, options: &mut Options) {
        options.default_rules = self.default_rules;
        options.integers = self.integers;
        options.tables.clone_from(&self.tables);
    }
}

/// `--engine`, and all of [`Order`].
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// What evaluates the query
    #[arg(long, value_parser = one_of(ENGINES), default_value = "machine")]
    pub engine: Engine,
    #[command(flatten)]
    pub order: Order,
}

impl Search {
    pub fn apply(&self, options: &mut Options) {
        options.engine = self.engine;
        self.order.apply(options);
    }
}

/// `--strategy` and `--native`.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Order {
    /// The order in which branches are explored
    #[arg(long, value_parser = one_of(STRATEGIES), default_value = "fair")]
    pub strategy: Strategy,
    /// When the machine compiles code for the processor; it changes no answer
    #[arg(long, value_name = "WHEN", value_parser = one_of(TIERS), default_value = "auto")]
    #[arg(env = "SETNARR_NATIVE", hide_env_values = true)]
    pub native: Native,
}

impl Order {
    pub fn apply(&self, options: &mut Options) {
        options.strategy = self.strategy;
        options.native = self.native;
    }
}

/// `--timeout`, `--max-steps` and `--memory`. [`super::job::Job`] applies them.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after this many seconds, such as 10 or 0.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Stop after this many steps of the engine
    #[arg(long, value_name = "N", value_parser = steps, allow_negative_numbers = true)]
    pub max_steps: Option<u64>,
    /// Stop rather than use more memory, such as 512M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size, allow_negative_numbers = true)]
    pub memory: Option<usize>,
}

/// Reads the value of `-n`. There is no 0th answer to stop at.
pub fn count(text: &str) -> Result<u64, String> {
    steps(text).ok().filter(|count| *count > 0).ok_or("expected a whole number, 1 or more".into())
}

pub fn steps(text: &str) -> Result<u64, String> {
    text.replace('_', "").parse().map_err(|_| "expected a whole number, 0 or more".to_owned())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    let number = number.filter(|number| *number >= 0.0);
    let number = number.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(number).unwrap_or(Duration::MAX))
}

/// Reads `1000`, `64M`, `1.5G`, `64MB` or `64MiB`. Each unit is 1024 times the one before.
pub fn size(text: &str) -> Result<usize, String> {
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as usize)
        }
        _ => Err("expected a size above 0, such as 512M or 4G".to_owned()),
    }
}

/// A form of output. Each command offers some of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    #[value(alias = "tex")]
    Latex,
    Pdf,
    Html,
    #[value(alias = "graphviz")]
    Dot,
    Csv,
    #[value(alias = "md")]
    Markdown,
}

impl Format {
    fn of_ending(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_string_lossy().to_lowercase().as_str() {
            "txt" | "text" => Self::Text,
            "json" | "jsonl" | "ndjson" => Self::Json,
            "tex" | "latex" => Self::Latex,
            "pdf" => Self::Pdf,
            "html" | "htm" => Self::Html,
            "dot" | "gv" => Self::Dot,
            "csv" => Self::Csv,
            "md" | "markdown" => Self::Markdown,
            _ => return None,
        })
    }

    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

/// The formats that a command offers, the default first. Its arguments implement this.
pub trait Formats {
    const OFFERED: &[Format];
}

/// `--format` and `-o`, for the command whose arguments are `C`.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArguments<C: Formats> {
    /// The form of the output [default: by the ending of -o, else text]
    #[arg(long, ignore_case = true, value_parser = offered(C::OFFERED))]
    format: Option<Format>,
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[arg(skip)]
    command: std::marker::PhantomData<C>,
}

fn offered(formats: &[Format]) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(formats.iter().filter_map(Format::to_possible_value))
        .try_map(|name| Format::from_str(&name, true))
}

impl<C: Formats> OutputArguments<C> {
    /// The file to write, or `None` for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Refuses to write over a program.
    pub fn spare(&self, program: &ProgramArguments) -> Result<(), Failure> {
        match self.path().filter(|path| is_same_file(path, &program.file)) {
            Some(path) => Err(Failure::call(format!("{} is the program itself", path.display()))),
            None => Ok(()),
        }
    }

    /// The format of `--format`, or else of the file's ending. A file without one gets the default.
    pub fn format(&self) -> Result<Format, Failure> {
        let path = self.path().filter(|path| path.extension().is_some());
        let (None, Some(path)) = (self.format, path) else {
            return Ok(self.format.unwrap_or(C::OFFERED[0]));
        };
        Format::of_ending(path).filter(|format| C::OFFERED.contains(format)).ok_or_else(|| {
            let names: Vec<_> = C::OFFERED.iter().map(|format| format.name()).collect();
            Failure::call(format!(
                "the ending of {} names no format of this command; pass `--format {}`",
                path.display(),
                names.join("|"),
            ))
        })
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    let (Ok(one), Ok(other)) = (one.canonicalize(), other.canonicalize()) else { return false };
    one == other && one.is_file()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_count_in_powers_of_1024() {
        let read = ["1000", "64M", "64mb", "64 MiB", "1.5K"].map(|text| size(text).unwrap());
        assert_eq!(read, [1000, 64 << 20, 64 << 20, 64 << 20, 1536]);
        assert_eq!(size("99999999999T"), Ok(usize::MAX));
        assert!(["", "M", "0", "-1G", "4Q", "nan", "1e3"].iter().all(|text| size(text).is_err()));
    }

    #[test]
    fn seconds_may_be_fractions_but_not_negative() {
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(seconds("1e99"), Ok(Duration::MAX));
        assert!(["", "-1", "nan", "soon"].iter().all(|text| seconds(text).is_err()));
    }
}
