//! Standard error: messages, their colour, and the progress line that they must not run into.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use setnarr::{Stats, Stop, StopReason, Warning};

/// How long the screen must have been still before the progress line appears.
const PATIENCE: Duration = Duration::from_millis(500);

/// What there is of the progress line.
pub enum ProgressLine {
    Hidden,
    Due(Instant),
    Shown(ProgressBar),
}

static PROGRESS: Mutex<ProgressLine> = Mutex::new(ProgressLine::Hidden);

/// Whether messages are coloured.
pub fn colour() -> bool {
    anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never
}

/// How many columns the standard output has, if it is a terminal.
pub fn width() -> Option<usize> {
    console::Term::stdout().size_checked().map(|(_, columns)| columns.into())
}

/// Writes a line. If that fails there is nowhere left to say so.
pub fn say(line: &str) {
    let _hidden = hide_progress();
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn error(cause: &str) {
    labelled("error", AnsiColor::Red, cause);
}

pub fn note(text: &str) {
    labelled("note", AnsiColor::Cyan, text);
}

pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        say(warning.render(colour()).trim_end());
    }
}

fn labelled(label: &str, hue: AnsiColor, text: &str) {
    let style = if colour() { hue.on_default() } else { Style::new() };
    say(&format!("{style}{label}:{style:#} {}", printable(text)));
}

/// A file's name or a program's error message may hold anything, but must not steer the terminal.
pub fn printable(text: &str) -> String {
    let mut line = String::new();
    for character in text.chars() {
        if character.is_control() && !matches!(character, '\n' | '\t') {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// Says why a search is undecided, if it is.
pub fn stopped(stop: &Stop) {
    let reason = stop.reason();
    let limit = |option| format!("stopped by {option}; more may lie beyond it");
    let (hue, usual) = match reason {
        StopReason::Complete | StopReason::AnswerLimit => return,
        StopReason::Interrupted => return say("interrupted"),
        StopReason::TimeLimit => (AnsiColor::Yellow, limit("--timeout")),
        StopReason::StepLimit => (AnsiColor::Yellow, limit("--max-steps")),
        StopReason::MemoryLimit => (AnsiColor::Yellow, limit("--memory")),
        StopReason::Error => (AnsiColor::Red, String::new()),
        _ => (AnsiColor::Yellow, String::new()),
    };
    labelled(&reason.to_string(), hue, stop.message().unwrap_or(&usual));
    if let Some(place) = stop.place() {
        say(&format!("  in {}", printable(&place.to_string())));
    }
    for line in stop.help().unwrap_or_default().lines() {
        labelled("  help", AnsiColor::Cyan, line);
    }
}

/// The line of `--stats`.
pub fn stats(answers: u64, stats: &Stats) {
    say(&format!(
        "answers: {answers}, steps: {}, choices: {}, collections: {}, peak memory: {}, time: {:.3} s",
        stats.steps,
        stats.choices,
        stats.collections,
        HumanBytes(stats.peak_memory as u64),
        stats.elapsed.as_secs_f64(),
    ));
    if stats.native_bytes > 0 {
        say(&format!("native code: {}", HumanBytes(stats.native_bytes as u64)));
    }
}

/// Draws the progress line, if standard error is a terminal and nothing was printed of late.
pub fn show_progress(answers: u64, stats: &Stats) {
    let mut line = PROGRESS.lock().unwrap_or_else(PoisonError::into_inner);
    match &*line {
        ProgressLine::Hidden if io::stderr().is_terminal() => {
            *line = ProgressLine::Due(Instant::now() + PATIENCE);
        }
        ProgressLine::Due(moment) if Instant::now() >= *moment => {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}");
            let style = style.expect("the template is well formed");
            *line = ProgressLine::Shown(ProgressBar::new_spinner().with_style(style));
        }
        ProgressLine::Shown(bar) => bar.set_message(format!(
            "steps: {}, answers: {}, memory: {}",
            HumanCount(stats.steps),
            HumanCount(answers),
            HumanBytes(stats.peak_memory as u64),
        )),
        _ => {}
    }
    if let ProgressLine::Shown(bar) = &*line {
        bar.tick();
    }
}

/// Clears the progress line, and keeps it away for as long as the guard lives.
pub fn hide_progress() -> MutexGuard<'static, ProgressLine> {
    let mut line = PROGRESS.lock().unwrap_or_else(PoisonError::into_inner);
    if let ProgressLine::Shown(bar) = std::mem::replace(&mut *line, ProgressLine::Hidden) {
        bar.finish_and_clear();
    }
    line
}
