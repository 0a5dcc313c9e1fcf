//! The library as another program uses it.

use insta::assert_snapshot;
use setnarr::{Answer, Notation, Options, Program, StopReason};

use crate::support::{ENGINES, curry, load, oops, options, solve, solve_with};

#[test]
fn an_answer_has_a_value_bindings_and_disequalities() {
    let query = load("programs/graph.oops").query("fails(path(X, Y))").unwrap();
    let is_wanted = |answer: &Answer| answer.to_string() == "{X = d, Y /= d} true";
    let answer = query.answers(&Options::default()).find(is_wanted).unwrap();
    assert_eq!(answer.value().to_string(), "true");
    let bindings: Vec<_> = answer.bindings().map(|(name, term)| (name, term.to_string())).collect();
    assert_eq!(bindings, [("X", "d".to_owned())]);
    let apart: Vec<_> = answer.disequalities().map(|(x, t)| format!("{x} {t}")).collect();
    assert_eq!(apart, ["Y d"]);
}

#[test]
fn answers_are_found_only_as_they_are_asked_for() {
    let program = curry("from n = n ? from (n + 1)");
    let mut answers = program.query("from 0").unwrap().answers(&options());
    assert_eq!(answers.nth(2).unwrap().to_string(), "2");
    assert_eq!(answers.stop_reason(), None);
    assert!(answers.stats().steps > 0);
}

#[test]
fn the_answer_limit_is_reported_even_at_the_last_answer() {
    let query = curry("").query("1 ? 2").unwrap();
    for (limit, count, reason) in [
        (0, 0, StopReason::AnswerLimit),
        (2, 2, StopReason::AnswerLimit),
        (3, 2, StopReason::Complete),
    ] {
        let mut options = options();
        options.max_answers = Some(limit);
        let mut answers = query.answers(&options);
        assert_eq!((answers.by_ref().count(), answers.stop_reason()), (count, Some(reason)));
        assert!(answers.next().is_none());
    }
}

#[test]
fn distinct_answers_differ_in_more_than_the_numbers_of_their_variables() {
    let query =
        curry("").query("[a, b] ? [_, _] ? [b, a] ? [_, _] ? [a, b] where a, b free").unwrap();
    for engine in ENGINES {
        let mut options = options();
        options.engine = engine;
        let lines: Vec<_> = query.answers(&options).distinct().map(|a| a.to_string()).collect();
        assert_eq!(lines, ["[a,b]", "[_a,_b]", "[b,a]"]);
    }
}

#[test]
fn variables_are_named_alike_on_both_engines() {
    let program = curry("data Nat = Z | S Nat\nless (S n) = n");
    for (query, expected) in [
        ("x =:= y &> (x, y) where x, y free", "{y = x} (x,x)"),
        ("(less x, less y) where x, y free", "{x = S _a, y = S _b} (_a,_b)"),
        ("(less _a, _b) where _a, _b free", "{_a = S _a'} (_a',_b)"),
        ("(y /= x) =:= True where x, y free", "{x /= y} True"),
        ("(s /= \"\") =:= True where s free", "{s /= \"\"} True"),
        ("head xs : tail xs where xs free", "{xs = _a:_b} _a:_b"),
    ] {
        for engine in ENGINES {
            let mut options = options();
            options.engine = engine;
            assert_eq!(solve_with(&program, query, &options), expected, "{query} on {engine:?}");
        }
    }
}

#[test]
fn answers_are_in_the_notation_of_the_program() {
    let program = oops("data nat = z | s nat\nrest([X|Xs]) -> Xs");
    assert_snapshot!(solve(&program, "(rest(L), [s(z), z], z == z)"), @"{L = [_A|_B]} (_B, [s(z), z], true)");
}

#[test]
fn a_notation_overrides_the_ending() {
    let error = Program::load_as("programs/graph.oops", Notation::Curry).unwrap_err();
    assert_eq!(
        error.location().map(|(file, line, _)| (file, line)),
        Some(("programs/graph.oops", 1))
    );
}

#[test]
fn one_program_serves_many_threads() {
    let program = load("programs/graph.oops");
    let values = std::thread::scope(|scope| {
        let program = &program;
        ["a", "c"]
            .map(|node| scope.spawn(move || solve(program, &format!("safe({node})"))))
            .map(|thread| thread.join().unwrap())
    });
    assert_eq!(values, ["false", "true"]);
}
