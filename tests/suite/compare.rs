//! `compare`, and `solve --sets`.

use insta::assert_snapshot;
use serde_json::json;
use setnarr::{Comparison, Program, Style};

use crate::support::{ENGINES, curry, load, options, setnarr};
use crate::typesetting::typeset;

const READINGS: &str = "programs/Readings.curry";

fn table(mut comparison: Comparison) -> String {
    let rows: Vec<_> = comparison.by_ref().collect();
    let end = format!("{} ({})", comparison.verdict(), comparison.stop_reason().unwrap());
    comparison.render(&rows, &Style::default()).unwrap() + &end
}

fn compare(program: &Program, query: &str) -> String {
    table(program.query(query).unwrap().compare(&options()))
}

/// The causes of each row, which both engines must agree on.
fn causes(program: &Program, query: &str) -> String {
    let [machine, calculus] = ENGINES.map(|engine| {
        let mut options = options();
        options.engine = engine;
        let rows = program.query(query).unwrap().compare(&options);
        let mut rows: Vec<_> =
            rows.map(|row| format!("{} {:?}", row.region(), row.causes())).collect();
        rows.sort_unstable();
        rows.join("\n")
    });
    assert_eq!(machine, calculus);
    machine
}

#[test]
fn each_region_has_a_row() {
    assert_snapshot!(setnarr(&["compare", READINGS, "isZero (less x) where x free"]), @r"
                           fails   set functions   cause
    {x = Z}                False   no value        failing-argument
    {x = S Z}              True    True
    {x = S _a, _a /= Z}    False   False
    ! the readings differ
    exit 1
    ");
}

#[test]
fn each_cause_is_found_alone_and_with_others() {
    let program = load(READINGS);
    assert_eq!(causes(&program, "isZero failed"), "{} [FailingArgument]");
    assert_eq!(causes(&program, "fails (less coin)"), "{} [ChoiceInArgument]");
    assert_eq!(causes(&program, "isEmpty (set1 boxed Z)"), "{} [PartialValue]");
    assert_eq!(causes(&program, "refuse Z"), "{} [FailingBody]");
    assert_eq!(causes(&program, "(refuse Z, fails (boxed Z))"), "{} [PartialValue, FailingBody]");
    assert_eq!(
        causes(&program, "(isZero failed, fails (less coin), fails (boxed Z), refuse Z)"),
        "{} [FailingArgument, ChoiceInArgument, PartialValue, FailingBody]"
    );
}

#[test]
fn of_two_causes_that_would_do_the_earlier_is_named() {
    assert_eq!(causes(&load(READINGS), "fails (less (less Z))"), "{} [FailingArgument]");
}

#[test]
fn a_candidate_that_does_not_end_is_passed_over() {
    let program =
        curry("ones () = 1 : ones ()\nones'default _ = []\nno () = failed\nno'default _ = 0");
    assert_snapshot!(compare(&program, "(head (ones ()), no ())"), @r"
          fails   set functions   cause
    {}    (1,0)   no value        partial-value, failing-body
    different (complete)
    ");
}

#[test]
fn sets_are_compared_by_their_ground_values() {
    let program = load(READINGS);
    assert_snapshot!(compare(&program, "let y free in fails (boxed y) `seq` y"), @r"
          fails   set functions   cause
    {}    _a      Z, S _b
    same (complete)
    ");
    assert_snapshot!(causes(&program, "x ? (if fails (boxed Z) then Z else x) where x free"), @r"
    {x /= Z} [PartialValue]
    {x = Z} []
    ");
}

#[test]
fn what_cannot_be_compared_is_undecided() {
    let program = load(READINGS);
    assert_eq!(compare(&program, "less"), "undecided (error)");
    assert_eq!(compare(&program, "x + 1 where x free"), "undecided (suspended)");
}

#[test]
fn an_endless_query_never_agrees() {
    let run = |arguments: &[&str]| {
        let run = setnarr(&[&["compare", READINGS, "--format", "json"], arguments].concat());
        (run.json().len() - 1, run.json().pop().unwrap(), run.code)
    };
    let end = |verdict, status| json!({"verdict": verdict, "status": status});
    assert_eq!(run(&["length x where x free", "-n3"]), (3, end("undecided", "answer-limit"), 3));
    assert_eq!(run(&["anyOf [1 ..]", "--max-steps=999"]), (0, end("undecided", "step-limit"), 3));
    let differing = "(refuse Z, length x) where x free";
    assert_eq!(run(&[differing, "-n2"]), (2, end("different", "answer-limit"), 1));
}

#[test]
fn json_has_a_line_for_each_row_and_the_verdict() {
    assert_snapshot!(setnarr(&["compare", READINGS, "isZero x where x free", "--format=json"]), @r#"
    {"bindings":{"x":"Z"},"disequalities":[],"fails":["True"],"sets":["True"],"causes":[]}
    {"bindings":{},"disequalities":[["x","Z"]],"fails":["False"],"sets":["False"],"causes":[]}
    {"verdict":"same"}
    exit 0
    "#);
}

#[test]
fn a_wide_set_has_a_line_for_each_value() {
    assert_snapshot!(compare(&load("programs/Puzzles.curry"), "queens 3"), @r"
          fails     set functions   cause
    {}    [1,2,3]   no value        failing-body
          [1,3,2]
          [2,1,3]
          [2,3,1]
          [3,1,2]
          [3,2,1]
    different (complete)
    ");
}

#[test]
fn the_smallest_differing_call_is_found() {
    let program = curry(
        "
deep [True, b] | b = 1
deep'default _ = 0
stuck True = stuck True
stuck False = failed
stuck'default _ = ()
slow True = slow True
total b = if b then 1 else 0",
    );
    let mut options = options();
    options.max_answers = Some(50);
    let search = |name| program.compare_function(name, &options).unwrap();
    let call = |name| search(name).next().map(|row| row.call().unwrap().to_owned());
    assert_eq!(call("deep").as_deref(), Some("deep failed"));
    assert_eq!(call("stuck").as_deref(), Some("stuck False"));
    assert_eq!(table(search("total")), "same (complete)");
    assert_eq!(table(search("slow")), "undecided (step-limit)");
    assert_eq!(table(search("length")), "undecided (answer-limit)");
    assert!(program.compare_function("absent", &options).is_err());
}

const AWKWARD: &str =
    r#"(refuse x, "\\input{é_%$#&~^}" ? replicate 5000 'w', anyOf [1 .. 40]) where x free"#;

#[test]
fn latex_keeps_text_as_text_and_takes_another_template() {
    let run = setnarr(&["compare", READINGS, AWKWARD, "--format=latex"]);
    assert!(run.stdout.is_ascii() && !run.stdout.contains("\\input{"), "{run}");
    assert!(run.stdout.contains("failing-body") && run.stdout.contains("The readings differ."));

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("compare.tex"), "<< rows | length >> << verdict >>").unwrap();
    let templates = folder.path().to_str().unwrap();
    let run = setnarr(&["compare", READINGS, "coin", "--format=latex", "--templates", templates]);
    assert_eq!(run.stdout, "1 same");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_table_compiles_within_its_margins() {
    let run = setnarr(&["compare", READINGS, AWKWARD, "--format=latex"]);
    assert_eq!(run.code, 1);
    assert!(typeset(&run.stdout, &[]).contains("failing-body"));
}

#[test]
fn sets_are_whole_and_alike_on_both_engines() {
    let program = load("programs/graph.oops");
    for engine in ENGINES {
        let mut options = options();
        options.engine = engine;
        let sets = |query| {
            let sets = program.query(query).unwrap().value_sets(&options);
            let mut sets: Vec<_> = sets.map(|set| set.to_string()).collect();
            sets.sort_unstable();
            sets
        };
        assert_eq!(
            sets("next(X)"),
            ["{X = a} {b, c}", "{X = b} {c, d}", "{X = c} {F}", "{X = d} {F}"]
        );
        assert_eq!(sets("path(a, c)"), ["{true}"]);
        assert_eq!(sets("if X /= a then X"), ["{X /= a} {X}", "{X = a} {F}"]);
    }
}

#[test]
fn an_empty_set_is_no_answer() {
    assert_snapshot!(setnarr(&["solve", "--sets", "programs/graph.oops", "next(c)"]), @r"
    {F}
    exit 1
    ");
    let run =
        setnarr(&["solve", "--sets", "programs/graph.oops", "next(X)", "-n1", "--format=json"]);
    assert_snapshot!(run, @r#"
    {"bindings":{"X":"a"},"disequalities":[],"values":["b","c"]}
    {"status":"answer-limit","answers":1}
    exit 0
    "#);
}
