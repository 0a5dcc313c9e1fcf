//! What `:set` lists and changes. The names are those of the command line's options.

use std::fmt::Display;

use setnarr::{
    DefaultRules, Engine, Integers, Native, Notation, Options, Semantics, Strategy, Style,
};

use super::Arguments;
use crate::cli::arguments::{
    Choices, ENGINES, INTEGERS, Limits, NOTATIONS, SCHEMES, SEMANTICS, STRATEGIES, TIERS, choose,
    count, name_of, seconds, size, steps,
};

const SWITCH: Choices<bool> = &[("on", true, ""), ("off", false, "")];

/// How many answers come unasked. Most queries that end have fewer.
const PAGE: u64 = 10;

pub const NAMES: [&str; 19] = [
    "strategy",
    "engine",
    "native",
    "semantics",
    "default-rules",
    "integers",
    "table",
    "notation",
    "n",
    "page",
    "timeout",
    "max-steps",
    "memory",
    "distinct",
    "sets",
    "stats",
    "trace",
    "compact",
    "open-libraries",
];

#[derive(Clone)]
pub struct Settings {
    strategy: Strategy,
    engine: Engine,
    native: Native,
    semantics: Semantics,
    default_rules: DefaultRules,
    integers: Option<Integers>,
    pub tables: Vec<String>,
    /// The notation of the files to come, whatever their endings.
    pub notation: Option<Notation>,
    max_answers: Option<u64>,
    /// From this answer on, a terminal is asked before each further one.
    pub page: Option<u64>,
    pub limits: Limits,
    pub distinct: bool,
    pub sets: bool,
    pub stats: bool,
    /// Whether a query is traced rather than solved.
    pub trace: bool,
    pub style: Style,
}

impl From<&Arguments> for Settings {
    fn from(arguments: &Arguments) -> Self {
        Self {
            strategy: arguments.search.order.strategy,
            engine: arguments.search.engine,
            native: arguments.search.order.native,
            semantics: arguments.reading.semantics,
            default_rules: arguments.reading.scheme.default_rules,
            integers: arguments.reading.scheme.integers,
            tables: arguments.reading.scheme.tables.clone(),
            notation: arguments.notation,
            max_answers: arguments.max_answers,
            page: Some(PAGE),
            limits: arguments.limits.clone(),
            distinct: false,
            sets: false,
            stats: arguments.stats,
            trace: false,
            style: Style::default(),
        }
    }
}

impl Settings {
    pub fn apply(&self, options: &mut Options) {
        options.strategy = self.strategy;
        options.engine = self.engine;
        options.native = self.native;
        options.semantics = self.semantics;
        options.default_rules = self.default_rules;
        options.integers = self.integers;
        options.tables.clone_from(&self.tables);
        options.max_answers = self.max_answers;
    }

    /// Reads `NAME VALUE`, also as `--NAME=VALUE`. A switch without a value is turned on.
    pub fn change(&mut self, text: &str) -> Result<(), String> {
        let text = text.trim_start_matches('-');
        let (name, value) = text.split_once([' ', '\t', '=']).unwrap_or((text, ""));
        let value = value.trim_start_matches([' ', '\t', '=']);
        self.assign(name, value).map_err(|cause| format!("`:set {name}`: {cause}"))
    }

    fn assign(&mut self, name: &str, value: &str) -> Result<(), String> {
        let unless_off = (value != "off").then_some(value);
        let switch = || choose(SWITCH, if value.is_empty() { "on" } else { value });
        match name {
            "strategy" => self.strategy = choose(STRATEGIES, value)?,
            "engine" => self.engine = choose(ENGINES, value)?,
            "native" => self.native = choose(TIERS, value)?,
            "semantics" => self.semantics = choose(SEMANTICS, value)?,
            "default-rules" => self.default_rules = choose(SCHEMES, value)?,
            "integers" => self.integers = unless_off.map(|v| choose(INTEGERS, v)).transpose()?,
            "table" if value.is_empty() => return Err("expected functions, or off".to_owned()),
            "table" => {
                let names = unless_off.unwrap_or_default().split([' ', '\t', ',']);
                self.tables = names.filter(|name| !name.is_empty()).map(str::to_owned).collect();
            }
            "notation" => self.notation = unless_off.map(|v| choose(NOTATIONS, v)).transpose()?,
            "n" => self.max_answers = unless_off.map(count).transpose()?,
            "page" => self.page = unless_off.map(count).transpose()?,
            "timeout" => self.limits.timeout = unless_off.map(seconds).transpose()?,
            "max-steps" => self.limits.max_steps = unless_off.map(steps).transpose()?,
            "memory" => self.limits.memory = Some(size(value)?),
            "distinct" => self.distinct = switch()?,
            "sets" => self.sets = switch()?,
            "stats" => self.stats = switch()?,
            "trace" => self.trace = switch()?,
            "compact" => self.style.compact = switch()?,
            "open-libraries" => self.style.open_libraries = switch()?,
            _ => return Err(format!("no such setting; there are {}", NAMES.join(", "))),
        }
        Ok(())
    }

    /// A line for each setting, which `:set` would read back.
    pub fn list(&self) -> String {
        fn or_off(value: Option<impl Display>) -> String {
            value.map_or("off".to_owned(), |value| value.to_string())
        }
        let values: [String; NAMES.len()] = [
            name_of(STRATEGIES, &self.strategy).into(),
            name_of(ENGINES, &self.engine).into(),
            name_of(TIERS, &self.native).into(),
            name_of(SEMANTICS, &self.semantics).into(),
            name_of(SCHEMES, &self.default_rules).into(),
            or_off(self.integers.map(|integers| name_of(INTEGERS, &integers))),
            or_off((!self.tables.is_empty()).then(|| self.tables.join(" "))),
            or_off(self.notation.map(|notation| name_of(NOTATIONS, &notation))),
            or_off(self.max_answers),
            or_off(self.page),
            or_off(self.limits.timeout.map(|timeout| timeout.as_secs_f64())),
            or_off(self.limits.max_steps),
            in_units(self.limits.memory.unwrap_or(Options::default().memory)),
            name_of(SWITCH, &self.distinct).into(),
            name_of(SWITCH, &self.sets).into(),
            name_of(SWITCH, &self.stats).into(),
            name_of(SWITCH, &self.trace).into(),
            name_of(SWITCH, &self.style.compact).into(),
            name_of(SWITCH, &self.style.open_libraries).into(),
        ];
        NAMES.iter().zip(values).map(|(name, value)| format!("{name:15}{value}\n")).collect()
    }

    /// OOPS's `:d`.
    pub fn toggle_tracing(&mut self) -> &'static str {
        self.trace = !self.trace;
        if self.trace { "each query is traced" } else { "each query is solved" }
    }

    /// OOPS's `:nw`.
    pub fn toggle_strategy(&mut self) -> &'static str {
        let was_fair = self.strategy == Strategy::Fair;
        self.strategy = if was_fair { Strategy::Depth } else { Strategy::Fair };
        if was_fair { "search in depth" } else { "search in width (fair)" }
    }
}

/// A size in the largest unit that divides it.
fn in_units(bytes: usize) -> String {
    let power = (bytes.trailing_zeros() / 10).min(3);
    format!("{}{}", bytes >> (10 * power), ["", "K", "M", "G"][power as usize])
}
