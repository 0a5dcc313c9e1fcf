//! What the integration tests share: running a query, and running the binary.

use std::fmt;
use std::io::Write;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use setnarr::{Engine, Error, Notation, Options, Program, StopReason};

pub const ENGINES: [Engine; 2] = [Engine::Machine, Engine::Calculus];

pub const COMMANDS: [&str; 12] = [
    "solve",
    "show",
    "trace",
    "prove",
    "compare",
    "audit",
    "check",
    "test",
    "run",
    "repl",
    "completions",
    "man",
];

/// Loads a Curry program from its text.
pub fn curry(text: &str) -> Program {
    Program::from_text(text, Notation::Curry).unwrap_or_else(|e| panic!("{}", e.render(false)))
}

/// Loads an OOPS program from its text.
pub fn oops(text: &str) -> Program {
    Program::from_text(text, Notation::Oops).unwrap_or_else(|e| panic!("{}", e.render(false)))
}

/// Loads a file, by its path from the root of the repository.
pub fn load(path: &str) -> Program {
    Program::load(path).unwrap_or_else(|error| panic!("{}", error.render(false)))
}

/// The default options, with a time limit that only a broken search reaches.
pub fn options() -> Options {
    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(120));
    options
}

/// What a query yields on the machine. See [`solve_with`].
pub fn solve(program: &Program, query: &str) -> String {
    solve_with(program, query, &options())
}

/// A line for each answer, and a last one, such as `-- suspended: …`, unless the search is
/// complete.
pub fn solve_with(program: &Program, query: &str, options: &Options) -> String {
    let query = program.query(query).unwrap_or_else(|error| panic!("{}", error.render(false)));
    let mut answers = query.answers(options);
    let mut lines: Vec<_> = answers.by_ref().map(|answer| answer.to_string()).collect();
    match (answers.stop_reason().unwrap(), answers.stop_message()) {
        (StopReason::Complete, _) => {}
        (reason, None) => lines.push(format!("-- {reason}")),
        (reason, Some(message)) => lines.push(format!("-- {reason}: {message}")),
    }
    lines.join("\n")
}

/// Each query after `> `, followed by what it yields on the machine.
pub fn transcript(program: &Program, queries: &[&str]) -> String {
    let entries = queries.iter().map(|query| format!("> {query}\n{}", solve(program, query)));
    entries.map(|entry| entry.trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

/// The place, the cause and the help.
pub fn told(error: &Error) -> String {
    error.help().into_iter().fold(error.to_string(), |text, help| format!("{text}\nhelp: {help}"))
}

pub fn query_refusal(program: &Program, query: &str) -> String {
    told(&program.query(query).unwrap_err())
}

/// The binary, at the root of the repository, with none of the user's settings.
pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_setnarr"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).stdin(Stdio::null());
    for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "CURRYPATH", "SETNARR_NATIVE"] {
        command.env_remove(name);
    }
    command
}

/// Runs the binary to its end.
pub fn setnarr(arguments: &[&str]) -> Run {
    run(&mut command(arguments))
}

pub fn run(command: &mut Command) -> Run {
    command.output().unwrap().into()
}

/// Runs the binary with `input`, which must fit into a pipe, as its standard input.
pub fn setnarr_reading(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut command = command(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    child.wait_with_output().unwrap().into()
}

/// What a process left behind. `Display` shows all of it, for a snapshot.
#[derive(Debug)]
pub struct Run {
    pub stdout: String,
    pub stderr: String,
    pub code: i32,
}

impl Run {
    /// The standard output as JSON Lines.
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let code = output.status.code().expect("no signal ends the process");
        Self { stdout: text(output.stdout), stderr: text(output.stderr), code }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.stdout)?;
        for line in self.stderr.lines() {
            writeln!(out, "{}", format!("! {line}").trim_end())?;
        }
        write!(out, "exit {}", self.code)
    }
}
