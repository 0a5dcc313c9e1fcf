//! The interactive loop, fed from a pipe.

use insta::assert_snapshot;

use crate::support::{Run, setnarr, setnarr_reading};

fn graph(lines: &str) -> Run {
    setnarr_reading(&["repl", "programs/graph.oops"], lines)
}

#[test]
fn a_pipe_gets_results_and_no_prompts() {
    assert_snapshot!(graph("% a comment\n\nsafe(c)\r\n:type path\nnext(c)\n:quit\nsafe(a)"), @r"
    true
    path :: node -> node -> bool
    ! no answer
    exit 0
    ");
}

#[test]
fn without_a_file_there_is_the_prelude() {
    assert_eq!(setnarr_reading(&["repl"], "map (+ 1) [1, 2]").stdout, "[2,3]\n");
    assert_eq!(setnarr_reading(&["repl", "--notation", "oops"], "1 // 2").stdout, "1\n2\n");
}

#[test]
fn a_command_is_named_by_a_clear_prefix() {
    assert_snapshot!(graph(":ty a\n:t a\n:s\n:x\n:\n:load\n:quit now\n:l programs/naturals\ncoin\n:q\nz"), @r"
    a :: node
    a :: node
    z
    s(z)
    ! error: `:s` is ambiguous: `:show` or `:set`?
    ! error: unknown command `:x`; `:help` lists them
    ! error: unknown command `:`; `:help` lists them
    ! error: write `:load FILE`
    ! error: `:quit` takes nothing after it
    exit 0
    ");
    assert_eq!(graph(":h").stdout, graph(":help").stdout);
    assert!(graph(":h").stdout.contains(":compare QUERY"));
}

#[test]
fn an_error_loses_neither_the_program_nor_the_settings() {
    let lines =
        b":set n 1\n:load absent.oops\n:load README.md\nsafe(\n\xff\ndiv(1, 0)\n:set n x\nnext(a)";
    let run = setnarr_reading(&["repl", "programs/graph.oops"], lines);
    assert_eq!((run.stdout.as_str(), run.code), ("b\n", 0));
    assert_eq!(run.stderr.matches("error: ").count(), 6, "{run}");
}

#[test]
fn a_script_does_not_start_on_a_refused_file() {
    let run = setnarr_reading(&["repl", "absent.oops"], "");
    assert!(run.stderr.contains("absent.oops") && run.code == 2, "{run}");
}

#[test]
fn settings_are_listed_as_they_are_changed() {
    let lines =
        ":set --timeout=2.5\n:set memory 64M\n:set stats\n:set engine calculus\n:nw\n:d\n:set";
    assert_snapshot!(graph(lines), @r"
    strategy       depth
    engine         calculus
    native         auto
    semantics      written
    default-rules  auto
    integers       off
    table          off
    notation       off
    n              off
    page           10
    timeout        2.5
    max-steps      off
    memory         64M
    distinct       off
    sets           off
    stats          on
    trace          on
    compact        off
    open-libraries off
    ! search in depth
    ! each query is traced
    exit 0
    ");
}

#[test]
fn settings_reach_the_search() {
    let lines = ":set n 1\nloop // z\n:nw\n:set max-steps 100000\nloop // z";
    assert_snapshot!(setnarr_reading(&["repl", "programs/naturals.oops"], lines), @r"
    z
    ! search in depth
    ! step-limit: stopped by --max-steps; more may lie beyond it
    !   help: the steps went to `loop` at programs/naturals.oops:15 (100%)
    !   help: `loop` was called again; if the rules go round in a circle, mark the result of `loop` at programs/naturals.oops:15 as `TABLED`, or pass `--table loop`
    exit 0
    ");
}

#[test]
fn the_other_commands_print_as_on_the_command_line() {
    let same = |lines: &str, command: &str, rest: &[&str]| {
        let direct = setnarr(&[&[command, "programs/graph.oops"], rest].concat());
        assert!(!direct.stdout.is_empty());
        assert_eq!(graph(lines).stdout, direct.stdout, "{lines}");
    };
    same(":show", "show", &[]);
    same(":sh next", "show", &["next"]);
    same(":tr safe(c)", "trace", &["safe(c)"]);
    same(":d\nsafe(c)", "trace", &["safe(c)"]);
    same(":d\n:d\nsafe(c)", "solve", &["safe(c)"]);
    same(":set compact\n:tr safe(c)", "trace", &["safe(c)", "--compact"]);
    same(":set sets\nnext(X)", "solve", &["next(X)", "--sets"]);
    same(":p safe(c)", "prove", &["safe(c)"]);
    same(":a path", "audit", &["path"]);
    same(":c safe(X)", "compare", &["safe(X)"]);
}
