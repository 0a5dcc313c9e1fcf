//! `setnarr check`: missing cases, relevant non-determinism and `DET` claims.

use insta::assert_snapshot;
use setnarr::{DetVerdict, Program, Reach};

use crate::support::{curry, options, setnarr};

const CLAIMS: &str = "tests/programs/Claims.curry";

fn missing(text: &str) -> String {
    curry(text)
        .functions()
        .into_iter()
        .flat_map(|f| f.missing_cases)
        .map(|case| case + "\n")
        .collect()
}

fn sources(program: &Program, from: &str, reach: Reach) -> String {
    let sources = program.nondeterminism(Some(from), reach).unwrap();
    sources
        .iter()
        .map(|source| format!("{}: {}\n", source.chain.join(" -> "), source.kind))
        .collect()
}

fn claims(text: &str) -> String {
    let mut options = options();
    options.max_answers = Some(12);
    let lines = curry(text).det_claims(&options).map(|claim| {
        let verdict = match claim.verdict {
            DetVerdict::Proved { reason, .. } => reason.to_owned(),
            DetVerdict::Refuted { call, values, .. } => {
                format!("{call} is {}", values.join(" and "))
            }
            DetVerdict::Open { tried, .. } => format!("open after {tried}"),
            _ => unreachable!(),
        };
        format!("{}: {verdict}\n", claim.name)
    });
    lines.collect()
}

#[test]
fn missing_cases_are_calls() {
    assert_snapshot!(missing("f [] _ = 0\nf [Just True] LT = 1\nf (_ : _ : _) _ = 2"), @r"
    f [Nothing] _
    f [Just False] _
    f [Just True] EQ
    f [Just True] GT
    ");
    assert_snapshot!(missing("g 0 'a' = 0\ng (-1) _ = 1"), @r"
    {_a /= 'a'} g 0 _a
    {_a /= 0, _a /= -1} g _a _
    ");
}

#[test]
fn a_case_is_missing_only_if_it_surely_is() {
    let program = "f True _ = 1\nf _ True = 2\nf False False = 3\n\
                   g [] = 0\ng'default _ = 1\n\
                   h (_ ++ [x]) = x\n\
                   k x | x > 0 = x";
    assert_eq!(missing(program), "");
}

#[test]
fn a_long_list_of_missing_cases_is_cut_short() {
    let rule = |n: usize| format!("f {}[True] {}= 1\n", "_ ".repeat(n), "_ ".repeat(29 - n));
    let summary = curry(&(0..30).map(rule).collect::<String>()).functions().remove(0);
    assert_eq!((summary.missing_cases.len(), summary.cut_short), (100, true));
}

#[test]
fn the_nearest_non_determinism_is_relevant() {
    let program = curry(
        "main = (total [1], coin)\n\
         total xs = length (shuffle xs)\n\
         shuffle xs | put y ys =:= xs = y : ys where y, ys free\n\
         put x ys = x : ys\n\
         put x (y : ys) = y : put x ys\n\
         coin = go 1 where go n = n ? 0\n\
         unused = unknown",
    );
    assert_snapshot!(sources(&program, "main", Reach::Nearest), @r"
    main -> total -> shuffle: free-variable
    main -> coin -> coin.go -> ?: choice
    ");
    assert_snapshot!(sources(&program, "total", Reach::Transitive), @r"
    total -> shuffle: free-variable
    total -> shuffle -> put: overlapping-rules
    ");
}

#[test]
fn a_long_chain_keeps_its_ends() {
    let calls: String = (0..50).map(|n| format!("f{n} = f{}\n", n + 1)).collect();
    let chain = sources(&curry(&format!("{calls}f50 = _")), "f0", Reach::Nearest);
    assert!(chain.starts_with("f0 -> … -> f19 -> ") && chain.ends_with("f50: free-variable\n"));
}

#[test]
fn a_test_or_det_keeps_its_choices_but_not_those_of_its_arguments() {
    let program = curry(
        "import Control.Search.SetFunctions\n\
         near x = x ? x + 1\n\
         one :: Int -> DET Int\n\
         one x = x ? x\n\
         inside = (sortValues (set1 near 1), isEmpty (set0 (near _)), fails (near 1), one 1)\n\
         outside = sortValues (set1 (\\x -> near x) (anyOf [1, 2]))",
    );
    assert_eq!(sources(&program, "inside", Reach::Transitive), "");
    assert_snapshot!(sources(&program, "outside", Reach::Transitive), @"outside -> anyOf -> anyOf.from -> ?: choice");
}

#[test]
fn a_claim_is_proved_from_the_rules() {
    let program = "import Control.Search.SetFunctions\n\
                   size :: [a] -> DET Int\n\
                   size xs = length (sortValues (set1 anyOf [length xs]))\n\
                   por :: Bool -> Bool -> DET Bool\n\
                   por True _ = True\n\
                   por x True = True\n\
                   por False x = x\n\
                   outer n = twice n where { twice :: Int -> DET Int; twice m = m + n }";
    assert_snapshot!(claims(program), @r"
    size: nothing non-deterministic is reached
    por: the rules are weakly orthogonal
    outer.twice: nothing non-deterministic is reached
    ");
}

#[test]
fn a_claim_is_refuted_by_its_smallest_call() {
    let program = "some :: [a] -> DET a\n\
                   some (_ ++ [x] ++ _) = x\n\
                   up :: Int -> DET Int\n\
                   up n = if n < 2 then up (n + 1) else n ? 7\n\
                   guess :: DET (Maybe Bool)\n\
                   guess = Just _";
    assert_snapshot!(claims(program), @r"
    some: some [LT,EQ] is LT and EQ
    up: up 0 is 2 and 7
    guess: guess is Just False and Just True
    ");
}

#[test]
fn no_claim_is_proved_that_a_function_or_a_failing_side_could_break() {
    let program = "import Control.Search.SetFunctions\n\
                   at :: (Int -> Int) -> DET Int\n\
                   at f = f 0\n\
                   por True _ = True\n\
                   por _ True = True\n\
                   sides :: Bool -> DET Bool\n\
                   sides b = let x = por b False in fails x\n\
                   leak :: DET Int\n\
                   leak = selectValue (set0 (\\x -> x ? 1)) 0\n\
                   loose :: DET Bool\n\
                   loose = selectValue (set0 _)";
    assert_snapshot!(claims(program), @r"
    at: open after 0
    sides: sides True is False and True
    leak: leak is 0 and 1
    loose: loose is False and True
    ");
}

#[test]
fn a_call_that_never_ends_is_not_counted_as_tried() {
    let mut options = options();
    options.max_steps = Some(1000);
    let claim =
        curry("f :: Bool -> DET Int\nf b = if b then 1 ? f b else 1").det_claims(&options).next();
    let DetVerdict::Open { tried, stopped, .. } = claim.unwrap().verdict else { panic!() };
    assert_eq!((tried, stopped), (1, Some(setnarr::StopReason::StepLimit)));
}

#[test]
fn the_command_reports_in_text_and_in_json() {
    assert_snapshot!(setnarr(&["check", CLAIMS, "-n", "10"]), @r"
    second :: [a] -> a
      missing: second []
      missing: second [_]
    least :: [Int] -> Int
    anyone :: [Bool] -> Bool
    member :: [a] -> a
      missing: member []
    main :: Int

    Non-deterministic operations relevant to main:
      main -> member: overlapping rules

    DET claims:
      second: proved: nothing non-deterministic is reached
      least: open: 10 calls tried
        to prove: for all x1, any two values of least x1 are equal
      anyone: refuted: anyone [False,True] has the values False and True
    exit 1
    ");
    assert_snapshot!(setnarr(&["check", CLAIMS, "-n", "10", "--from", "least", "--format", "json"]), @r#"
    {"kind":"function","name":"second","type":"[a] -> a","missing":["second []","second [_]"],"more":false}
    {"kind":"function","name":"least","type":"[Int] -> Int","missing":[],"more":false}
    {"kind":"function","name":"anyone","type":"[Bool] -> Bool","missing":[],"more":false}
    {"kind":"function","name":"member","type":"[a] -> a","missing":["member []"],"more":false}
    {"kind":"function","name":"main","type":"Int","missing":[],"more":false}
    {"kind":"nondeterminism","name":"member","cause":"overlapping-rules","chain":["least","member"]}
    {"kind":"det","name":"second","claim":"proved","reason":"nothing non-deterministic is reached"}
    {"kind":"det","name":"least","claim":"open","tried":10,"obligation":"for all x1, any two values of least x1 are equal"}
    {"kind":"det","name":"anyone","claim":"refuted","call":"anyone [False,True]","values":["False","True"]}
    {"verdict":"fails","status":"complete"}
    exit 1
    "#);
}

#[test]
fn the_exit_status_tells_whether_the_checks_hold() {
    assert_eq!(setnarr(&["check", "programs/graph.oops"]).code, 0);
    assert_eq!(setnarr(&["check", CLAIMS, "-n", "1"]).code, 0);
    assert_eq!(setnarr(&["check", CLAIMS, "--max-steps", "0"]).code, 3);
    let refused = setnarr(&["check", CLAIMS, "--from", "leest"]);
    assert!(refused.code == 2 && refused.stderr.contains("did you mean `least`?"), "{refused}");
}
