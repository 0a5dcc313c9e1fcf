//! What a set makes of an `&` whose left side waits while its right side fails.

use crate::support::{ENGINES, curry, options, solve_with};

/// The first line that both engines give, without the words of a suspension.
fn outcome(body: &str, rest: &str) -> String {
    let program = curry("import Control.Search.SetFunctions\n");
    let query = format!("isEmpty (set2 (\\v o -> {body}) w {rest} where w free");
    let [machine, calculus] = ENGINES.map(|engine| {
        let mut options = options();
        options.engine = engine;
        solve_with(&program, &query, &options).split(':').next().unwrap_or_default().to_owned()
    });
    assert_eq!(machine, calculus, "{query}");
    machine
}

#[test]
fn a_set_waits_where_the_left_side_may_fail_in_another_way() {
    assert_eq!(outcome("v > 0 & o", "failed)"), "-- suspended");
    assert_eq!(outcome("(v > 0 && o) & False", "failed)"), "-- suspended");
}

#[test]
fn it_goes_on_once_the_variable_is_bound() {
    assert_eq!(outcome("v > 0 & o", "failed) & w =:= 0"), "{w = 0} True");
    assert_eq!(outcome("(v > 0 && o) & False", "failed) & w =:= 1"), "");
}

#[test]
fn a_failure_still_prunes_where_no_instance_could_differ() {
    assert_eq!(outcome("v > 0 & failed", "failed)"), "True");
    assert_eq!(outcome("fails (v > o) & False", "1)"), "True");
    assert_eq!(outcome("(v > 0 & o) ? True", "failed)"), "False");
    assert_eq!(outcome("fails (v > 0 & o) =:= False", "failed)"), "True");
    assert_eq!(outcome("let x free in x + 1 =:= o & failed", "(length [1, 2]))"), "True");
}
