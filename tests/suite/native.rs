//! The native tier: it compiles what is hot, and changes nothing but the time.

use std::time::Duration;

use setnarr::{Engine, Native, Options, Program, Stats, StopReason};

use crate::support::{command, load, options, run, solve_with};

fn program() -> Program {
    load("tests/programs/Native.curry")
}

fn with(native: Native, mut options: Options) -> Options {
    options.native = native;
    options
}

fn outcome(query: &str, options: &Options) -> (Vec<String>, StopReason, Stats) {
    let mut answers = program().query(query).unwrap().answers(options);
    let lines = answers.by_ref().map(|answer| answer.to_string()).collect();
    (lines, answers.stop_reason().unwrap(), answers.stats())
}

/// Runs a query under each setting. Gives why it stopped.
fn is_the_same(query: &str, options: &Options) -> StopReason {
    let [off, auto, always] = [Native::Off, Native::Auto, Native::Always].map(|native| {
        let (lines, stop, stats) = outcome(query, &with(native, options.clone()));
        assert!(native == Native::Auto || (stats.native_bytes > 0) == (native == Native::Always));
        (lines, stop, stats.steps, stats.choices, stats.collections, stats.peak_memory)
    });
    assert_eq!(off, always, "{query}");
    assert_eq!(off, auto, "{query}");
    off.1
}

#[test]
fn answers_and_steps_are_those_of_the_closures() {
    for query in [
        "count 300000 0",
        "(filter vowel ['a' .. 'z'], map days [-8 .. 12], map fromEnum \"aZ\")",
        "[(compare (grow m) (grow n), grow m == grow n) | m <- [0 .. 7], n <- [0 .. 7]]",
        "queens 7",
        "wins (nat 7, nat 5)",
        "wins (nat 2, n) where n free",
        "shared 100",
        "ageing 150000",
        "sortValues (set1 queens 6)",
    ] {
        let mut options = options();
        options.max_steps = Some(if query.contains("free") { 50_000 } else { 50_000_000 });
        assert_ne!(is_the_same(query, &options), StopReason::Error);
    }
}

#[test]
fn arithmetic_is_that_of_the_calculus() {
    let mut calculus = options();
    calculus.engine = Engine::Calculus;
    for query in ["edges", "divisions"] {
        let native = solve_with(&program(), query, &with(Native::Always, options()));
        assert_eq!(native, solve_with(&program(), query, &calculus));
    }
}

#[test]
fn limits_hold_in_native_code() {
    let mut options = options();
    options.max_steps = Some(1_234_567);
    assert_eq!(is_the_same("loop 0", &options), StopReason::StepLimit);
    (options.max_steps, options.memory) = (None, 8 << 20);
    assert_eq!(is_the_same("foldr (+) 0 [1 ..]", &options), StopReason::MemoryLimit);
    options.timeout = Some(Duration::from_millis(300));
    assert_eq!(outcome("loop 0", &with(Native::Always, options)).1, StopReason::TimeLimit);
}

#[test]
fn an_interrupt_reaches_a_native_loop() {
    let options = with(Native::Always, options());
    let (interrupt, progress) = (options.interrupt.clone(), options.progress.clone());
    let raiser = std::thread::spawn(move || {
        while progress.stats().steps < 1_000_000 {
            std::thread::yield_now();
        }
        interrupt.raise();
    });
    assert_eq!(outcome("loop 0", &options).1, StopReason::Interrupted);
    raiser.join().unwrap();
}

#[test]
fn an_endless_native_loop_starves_nothing() {
    let mut options = options();
    options.max_answers = Some(1);
    for query in ["loop 0 ? 7", "fails (loop 0 ? 7)"] {
        assert_eq!(is_the_same(query, &options), StopReason::AnswerLimit);
    }
}

#[test]
fn only_a_long_search_is_compiled() {
    assert_eq!(outcome("count 1000 0", &options()).2.native_bytes, 0);
    assert!(outcome("count 1000000 0", &options()).2.native_bytes > 0);
}

#[test]
fn the_flag_comes_before_the_environment() {
    let compiles = |flags: &[&str]| {
        let mut command =
            command(&["solve", "tests/programs/Native.curry", "count 9 0", "--stats"]);
        let run = run(command.args(flags).env("SETNARR_NATIVE", "always"));
        assert_eq!(run.stdout, "45\n");
        run.stderr.contains("native code: ")
    };
    assert!(compiles(&[]));
    assert!(!compiles(&["--native", "off"]));
}
