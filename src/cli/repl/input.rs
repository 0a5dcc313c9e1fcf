//! Where the loop's lines come from: a terminal, with editing and history, or else a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;
use std::{env, fs};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};
use setnarr::Program;

use super::completion::Completion;
use crate::cli::exit::Failure;
use crate::cli::terminal;

const HISTORY_LINES: usize = 1000;

pub struct Input {
    /// `None` for a pipe.
    editor: Option<Editor<Completion, FileHistory>>,
    /// Lines that were pasted, or typed in reply to "more?", and are still to be obeyed.
    ahead: VecDeque<String>,
}

/// Whether the user wants another answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reply {
    Yes,
    No,
    All,
}

impl Input {
    pub fn open() -> Result<Self, Failure> {
        let editor = io::stdin().is_terminal().then(editor).transpose().map_err(unreadable)?;
        Ok(Self { editor, ahead: VecDeque::new() })
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// Has Tab complete the names of this program.
    pub fn offer_names(&mut self, program: &Program) {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Completion { program: program.clone() }));
        }
    }

    /// The next line, or `None` at the end of the input.
    pub fn line(&mut self, prompt: &str) -> Result<Option<String>, Failure> {
        let Some(editor) = &mut self.editor else { return piped_line().map_err(unreadable) };
        while self.ahead.is_empty() {
            match editor.readline(prompt) {
                Ok(text) => self.ahead.extend(text.split(['\n', '\r']).map(str::to_owned)),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    terminal::error("the line is not UTF-8");
                }
                Err(ReadlineError::Eof) => return Ok(None),
                Err(cause) => return Err(unreadable(cause)),
            }
        }
        let line = self.ahead.pop_front().unwrap_or_default();
        // A history that cannot be saved is no reason to disturb the work.
        if editor.add_history_entry(&line).is_ok_and(|is_new| is_new)
            && let Some(file) = history_file()
        {
            let _ = file.parent().map(fs::create_dir_all);
            let _ = editor.append_history(&file);
        }
        Ok(Some(line))
    }

    /// Asks whether to go on. Any other reply stops the query, and is taken as the next line.
    pub fn ask_for_more(&mut self) -> Reply {
        let _hidden = terminal::hide_progress();
        let Some(Ok(reply)) =
            self.editor.as_mut().map(|editor| editor.readline("more? [Y/n/all] "))
        else {
            return Reply::No;
        };
        match reply.trim().to_lowercase().as_str() {
            "" | "y" | "yes" | ";" => Reply::Yes,
            "a" | "all" => Reply::All,
            "n" | "no" | "q" | "." => Reply::No,
            _ => {
                self.ahead.push_back(reply);
                Reply::No
            }
        }
    }
}

fn editor() -> rustyline::Result<Editor<Completion, FileHistory>> {
    // Prompts are no results, so they stay on the terminal when standard output is elsewhere.
    let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().completion_type(CompletionType::List).behavior(behavior);
    let mut editor = Editor::with_config(config.max_history_size(HISTORY_LINES)?.build())?;
    // There is none on the first run.
    let _ = history_file().map(|file| editor.load_history(&file));
    Ok(editor)
}

fn history_file() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(chosen.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("setnarr/history"))
}

fn piped_line() -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    io::stdin().lock().read_until(b'\n', &mut bytes)?;
    Ok((!bytes.is_empty()).then(|| String::from_utf8_lossy(&bytes).into_owned()))
}

fn unreadable(cause: impl std::fmt::Display) -> Failure {
    Failure::call(format!("cannot read the standard input: {cause}"))
}
