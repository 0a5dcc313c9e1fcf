//! What completion must keep: sharing, the sides of a test, failing sides, and the order of
//! matches.
//!
//! Each query runs on both engines and under every scheme for default rules.

use setnarr::{DefaultRules, Program, Semantics};

use crate::support::{ENGINES, curry, oops, options, solve, solve_with};

const SCHEMES: [DefaultRules; 3] =
    [DefaultRules::Test, DefaultRules::Continuation, DefaultRules::Replace];

/// Checks the answers of each query, which are sorted and joined by ` | `.
#[track_caller]
fn check_as(semantics: Semantics, program: &Program, cases: &[(&str, &str)]) {
    for (query, expected) in cases {
        for (engine, scheme) in ENGINES.into_iter().flat_map(|e| SCHEMES.map(|s| (e, s))) {
            let mut options = options();
            (options.engine, options.default_rules, options.semantics) =
                (engine, scheme, semantics);
            let answers = solve_with(program, query, &options);
            let mut lines: Vec<_> = answers.lines().collect();
            lines.sort_unstable();
            assert_eq!(lines.join(" | "), *expected, "{query} on {engine:?} by {scheme:?}");
        }
    }
}

#[track_caller]
fn check(text: &str, cases: &[(&str, &str)]) {
    let text = format!("import Control.Search.SetFunctions\ncoin = 0 ? 1\n{text}");
    check_as(Semantics::Written, &curry(&text), cases);
}

#[test]
fn a_local_constant_is_shared_and_a_local_function_is_not() {
    check(
        "",
        &[
            ("let x = coin in x + x", "0 | 2"),
            ("let f _ = coin in f () + f ()", "0 | 1 | 1 | 2"),
            ("let { x = coin; f _ = x } in f () + f ()", "0 | 2"),
            ("let f = (+) coin in (f 0, f 10)", "(0,10) | (1,11)"),
            ("let x = coin in map (\\y -> x + y) [0, 10]", "[0,10] | [1,11]"),
        ],
    );
}

#[test]
fn recursive_bindings_may_mix_constants_patterns_and_functions() {
    check(
        "",
        &[
            ("let { xs = coin : f 1; f n = map (+ n) xs } in take 3 xs", "[0,1,2] | [1,2,3]"),
            ("let (as, bs) = (0 : bs, 1 : as) in take 3 as", "[0,1,0]"),
            (
                "let { e 0 = k; e n | n > 0 = o (n - 1); o n | n > 0 = e (n - 1); k = 7 } in e 4",
                "7",
            ),
        ],
    );
}

#[test]
fn a_lazy_pattern_is_matched_once_when_a_variable_is_demanded() {
    check(
        "f ~(a, Just b) = (0, a)\ng x ~(Just x) = x",
        &[
            ("fst (f failed)", "0"),
            ("f (1, Nothing)", ""),
            ("let [a, b] = [0, 1] ? [2, 3] in (a, b)", "(0,1) | (2,3)"),
            ("let whole@(a : _) = [coin] in (whole, a)", "([0],0) | ([1],1)"),
            ("let (_ ++ [a, b] ++ _) = [1, 2, 3] in (a, b)", "(1,2) | (2,3)"),
            ("g 1 (Just coin)", "1"),
        ],
    );
    let names: Vec<_> = (0..40).map(|number| format!("v{number}")).collect();
    let query = format!("let [{}] = [0 .. 39] in (v0, v31, v32, v39)", names.join(", "));
    assert_eq!(solve(&curry(""), &query), "(0,31,32,39)");
}

#[test]
fn a_case_falls_through_its_guards() {
    let text = "
f p = case p of
  (0, y) | y > 5 -> 'a'
         | y < 0 -> 'b'
  (x, x)         -> 'c'
  (_, 1)         -> 'd'
  _              -> 'e'
g x = fcase x of { 0 -> 'a'; _ -> 'b' }";
    check(
        text,
        &[
            ("map f [(0, 6), (0, -1), (0, 0), (0, 1), (2, 1), (2, 3)]", "\"abcdde\""),
            ("let x = f (0, 1) in fails x", "False"),
            ("g 0", "'a' | 'b'"),
            ("case x of { 1 -> 'a'; _ -> 'b' } where x free", "{x /= 1} 'b' | {x = 1} 'a'"),
        ],
    );
}

#[test]
fn only_a_rule_that_does_not_match_leaves_a_failing_side() {
    let text = "
sequential 0 1 = ()
sequential _ 2 = ()
overlapping True _ = ()
overlapping _ True = ()
guarded x | x == 1 = ()
guarded'default _ = ()";
    check(
        text,
        &[
            ("let x = sequential 0 2 in fails x", "False"),
            ("let x = overlapping True True in fails x", "False | False"),
            ("let x = overlapping True False in fails x", "False | True"),
            ("let { x = guarded 1; y = guarded 2 } in (fails x, fails y)", "(False,False)"),
        ],
    );
}

#[test]
fn what_is_written_in_a_test_is_inside_it() {
    check(
        "zero 0 = ()\nwith test x = test x",
        &[
            ("fails (zero coin)", "False"),
            ("fails $ zero $ coin", "False"),
            ("let x = coin in fails (zero x)", "False | True"),
            ("fails (let x = coin in zero x)", "False"),
            ("let f _ = coin in fails (zero (f ()))", "False"),
            ("sortValues (set0 $ coin + 1)", "[1,2]"),
            ("with (sortValues . set0) coin", "[0] | [1]"),
            ("sortValues (set1 (id ? negate) 1)", "[-1] | [1]"),
            ("sortValues (with (set1 (? 5)) coin)", "[0,5] | [1,5]"),
            ("fails (zero _)", "False"),
            ("isEmpty (set1 zero _)", "False | True"),
        ],
    );
}

#[test]
fn a_free_variable_knows_its_type_in_polymorphic_code() {
    let text = "
third :: Data a => a -> a -> Bool
third a b = let other = unknown in other /= a && other /= b
twice a b = let wrapped c = third (Just c) in wrapped a (Just b) =:= True
fourth a b = let other free in (other /= Nothing && other /= Just a && other /= Just b) =:= True";
    check(
        text,
        &[
            ("fails (third False True =:= True)", "True"),
            ("fails (third LT GT =:= True)", "False"),
            ("fails (twice False True)", "False"),
            ("map (\\f -> fails (f False True)) [fourth]", "[True]"),
        ],
    );
}

#[test]
fn functional_patterns_and_the_variables_they_share_match_as_one() {
    let text = "
at key (_ ++ [(key, value)] ++ _) = value
common (_ ++ [x] ++ _) (_ ++ [x] ++ _) = x
inner (Just (front ++ rest@(0 : _))) = (front, rest)
pair x = (x, x)
doubled (pair x) = x
outer y z = f z where { f (with x) = x; with x = (x, y) }
unused x (_ ++ [y]) = y";
    check(
        text,
        &[
            ("at 1 [(1, 'a'), (2, failed), (1, 'b')]", "'a' | 'b'"),
            ("common [1, 2, 3] [3, 2]", "2 | 3"),
            ("inner (Just [1, 0, 2, 0])", "([1,0,2],[0]) | ([1],[0,2,0])"),
            ("doubled (1, coin)", "1"),
            ("outer 1 ('a', coin)", "'a'"),
            ("unused failed [failed, 1]", "1"),
        ],
    );
}

#[test]
fn a_rule_shares_its_local_bindings_between_guard_and_body() {
    let text = "
pick n | x > n = (x, y) where { x = 1 ? 2; y = coin }
pick'default _ = (9, 9)
solved n | Just x =:= n = x where x free
solved'default _ = 0
lone'default x = x + 1
partial [] = 0
partial'default [x] | x > 0 = x";
    check(
        text,
        &[
            ("pick 1", "(2,0) | (2,1)"),
            ("pick 2", "(9,9)"),
            ("map solved [Just 3, Nothing]", "[3,0]"),
            ("lone 1", "2"),
            ("partial ([] ? [0] ? [5] ? [1, 2])", "0 | 5"),
        ],
    );
}

#[test]
fn det_cuts_the_choices_of_the_whole_call() {
    let text = "
seven :: DET Int
seven = 7 ? 7
later :: Int -> DET Int
later = (+ 1) ? (1 +)
local x = twice x
 where twice :: Int -> DET Int
       twice y = (x + y) ? (2 * y)";
    check(text, &[("seven", "7"), ("later coin", "1 | 2"), ("local 2", "4")]);
}

#[test]
fn a_strict_let_is_a_normal_form() {
    let program = oops("data nat = z | s nat\npred(s(X)) -> X");
    check_as(
        Semantics::Written,
        &program,
        &[
            ("let X = s(pred(z)) in z", "z"),
            ("let X == s(pred(z)) in z", ""),
            ("let X == s(Y) in X", "s(Y)"),
            ("let F == pred in F s(z)", "z"),
        ],
    );
}

#[test]
fn a_reading_moves_only_the_arguments_of_a_call() {
    let program = curry("import Control.Search.SetFunctions\nzero 0 = ()");
    check_as(
        Semantics::Sets,
        &program,
        &[
            ("fails (zero (0 ? 1))", "False | True"),
            ("fails (zero failed)", ""),
            ("fails (if True then zero (0 ? 1) else ())", "False"),
            ("fails (Just (zero 1))", "True"),
        ],
    );
    check_as(
        Semantics::Fails,
        &program,
        &[
            ("isEmpty $ set1 zero (0 ? 1)", "False"),
            ("isEmpty (set1 zero failed)", "True"),
            ("isEmpty (set0 [zero 1])", "False"),
            ("sortValues (set1 zero (0 ? 1))", "[()] | []"),
        ],
    );
}

#[test]
fn long_things_mean_what_short_ones_do() {
    let many = |each: &dyn Fn(usize) -> String| (1..=300).map(each).collect::<String>();
    let text = [
        format!("list x = [0{}]", many(&|n| format!(", x + {n}"))),
        format!("text = \"{}\"", many(&|_| "a".to_owned())),
        format!("choice = 0{}", many(&|n| format!(" ? {n}"))),
        format!("guards x{}", many(&|n| format!("\n  | x < {n} = {n}"))),
        format!("chain v0 = v300\n where{}", many(&|n| format!("\n  v{n} = v{} + 1", n - 1))),
    ];
    let program = curry(&text.join("\n"));
    let query = "(foldr (+) 0 (list 1), fails (choice =:= 300), guards 250, chain 1)";
    assert_eq!(solve(&program, query), "(45450,False,251,301)");
    assert_eq!(solve(&program, "x == text where x free").lines().count(), 2);
}
