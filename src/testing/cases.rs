//! Fixed programs under the same checks as the random ones, and proof that the checks can fail.

use super::check::{Claim, Tally};
use crate::search::options::{Integers, Semantics};

const PROGRAM: &str = "
import Control.Search.SetFunctions
data Color = Red | Green | Blue
data Nat = Z | S Nat
other x | y /= x = y where y free
third p q | y /= p && y /= q = y where y free
same x x = x
loop = loop
";

fn claim(query: &str) -> Claim {
    Claim { program: PROGRAM.to_owned(), query: query.to_owned(), ..Claim::default() }
}

/// What is wrong with a claim under any of a few seeds.
fn fault(claim: &Claim) -> Option<&'static str> {
    let fault = (0..4).find_map(|seed| claim.check(seed, &mut Tally::new()).err())?;
    println!("{}: {}", claim.query, fault.detail);
    Some(fault.kind)
}

#[test]
fn hard_queries_pass_every_check() {
    let queries = [
        "fails (third a (b :: Bool)) where a, b free",
        "third (Just a) (other (Just (b :: ()))) where a, b free",
        "fails (fails (third (a, ()) (True, ())) =:= b) where a, b free",
        "let h free in x /= h && y /= (h :: Bool) && z /= h where x, y, z free",
        "fails (let y free in x =:= S y && y /= z) where x, z free",
        "let x = 1 ? failed in (fails x, isEmpty (set1 (\\y -> isEmpty (set1 id y) =:= True) x))",
        "chooseValue (set1 other (x :: Color)) where x free",
        "(chooseValue (set0 (same (Red ? failed)))) x where x free",
        "let x = x + 1 in fails (x ? y) where y free",
        "fails (x + 1 =:= y & (loop ? x =:= 1)) where x, y free",
        "valueOf Red (set0 (let x free in chooseValue (set1 (\\y -> y ? same y Green) x)))",
        "let x free; y = x + 1; z = 1 ? 2 in (x =:<= z) &> y",
        "let h free in if h == False then False else other h",
        "sortValues (set0 (let v free in True & v))",
        "sortValues (set0 (let v free in (False & v) ? (v & True)))",
    ];
    for query in queries {
        assert_eq!(fault(&claim(query)), None, "{query}");
    }
}

/// Fair search may narrow `v` for the second rule before the first has given it as an element.
#[test]
fn an_inner_variable_leaves_its_set_alike_in_depth_first_runs() {
    let program = format!("{PROGRAM}f (_ ? v) _ = v\nf Green _ = failed");
    let query = "valueOf Red (set1 (\\c -> let v free in chooseValue (set2 f v c)) Red)";
    assert_eq!(fault(&Claim { program, order_matters: true, ..claim(query) }), None);
}

/// The first side of each pattern puts `v` into a disequality, and the second must still match lazily.
#[test]
fn a_disequality_of_another_branch_makes_no_match_strict() {
    let guards = ["w /= v", "v /= w", "Just w /= Just v", "not (fails (let u free in u /= v))"];
    for guard in guards {
        let rule = format!("f (u ? v) (const _ w) | ({guard}) ? w =:= Red = u");
        let program = format!("{PROGRAM}{rule}");
        for query in ["f failed Red", "fails (f failed Red)", "isEmpty (set2 f failed Red)"] {
            assert_eq!(fault(&Claim { program: program.clone(), ..claim(query) }), None, "{rule}");
        }
    }
}

/// Where `v` is bound, the left side runs first, and its failure may come from elsewhere.
#[test]
fn a_set_sees_the_same_failure_of_a_conjunction_as_on_an_instance() {
    let program = format!("{PROGRAM}node :: Int -> Bool\nnode n = n > 0");
    let bodies = [
        "node v & o",
        "(node v && o) & False",
        "(node v & o) & failed",
        "node v & (node (v + 1) & o)",
        "fails (node v =:= True) & o",
        "isEmpty (set2 (\\a b -> node a && b) v o) & failed",
        "(node v & o) ? True",
        "let x free in (x > v && o) & False",
        "let x free in (node x && False) & o",
    ];
    for (body, integers) in
        bodies.iter().flat_map(|it| [(it, Integers::Wait), (it, Integers::Solve)])
    {
        let query = format!("isEmpty (set2 (\\v o -> {body}) w failed) where w free");
        let claim = Claim { program: program.clone(), integers, ..claim(&query) };
        assert_eq!(fault(&claim), None, "{body}");
    }
    let query = "fails (fails (groundNormalForm (v :: Int)) & failed) where v free";
    assert_eq!(fault(&Claim { semantics: Semantics::Sets, ..claim(query) }), None);
}

#[test]
fn a_branch_that_nests_tests_without_end_does_not_keep_its_choices_waiting() {
    let rules =
        "forks = fails (forks ? forks)\nf v _ = v\nf _ v = seq forks failed ? v\nf () v = v";
    let program = format!("{PROGRAM}{rules}");
    assert_eq!(fault(&Claim { program, ..claim("fails (f loop ())") }), None);
}

/// The leader recurses to the left while inner tests are paused, and so do all that it splits off.
#[test]
fn left_recursion_under_paused_tests_leaves_room_for_an_older_choice() {
    let rules = "
f :: Bool
f = f
f = False
f'default = False
g :: Maybe Bool -> Bool
g _ | (let v = f in if isEmpty (set0 v) then False else v) = True
g (Just u ? const _ w) | (case w of { False -> u }) = w
";
    let program = format!("{PROGRAM}{rules}");
    let query = "isEmpty (set0 (let v = g failed in if isEmpty (set0 v) then failed else Just v))";
    assert_eq!(fault(&Claim { program: program.clone(), ..claim(query) }), None);
    // Here the value takes several turns, each of which splits off more left recursion.
    let program = program.replace("f = f", "f | False ? True = f");
    let query = query.replace("else Just v", "else (\\(Just _) -> Just f) (Just v)");
    assert_eq!(fault(&Claim { program, ..claim(&query) }), None);
}

/// Each new answer is cut by all earlier ones, which the calculus must count as steps.
#[test]
fn a_table_with_endlessly_many_open_answers_meets_the_step_limit() {
    let rules = "
add Z y = y
add (S x) y = S (add x y)
f :: Nat -> TABLED Nat
f (S (add _ v)) = v ? v
f Z = f (S (S Z))
f'default (S v) = v
";
    let program = format!("{PROGRAM}{rules}");
    for query in ["f v where v free", "fails (f (S (other v))) where v free"] {
        assert_eq!(fault(&Claim { program: program.clone(), ..claim(query) }), None, "{query}");
    }
}

#[test]
fn a_difference_at_one_instance_is_noticed() {
    let other = (PROGRAM.to_owned(), "x /= Blue where x free".to_owned());
    let claim = Claim { reordered: Some(other), ..claim("x == Red where x free") };
    assert_eq!(fault(&claim), Some("disagreement"));
}

#[test]
fn a_difference_in_the_disequalities_of_a_value_is_noticed() {
    let other = (PROGRAM.to_owned(), "other Green".to_owned());
    assert_eq!(
        fault(&Claim { reordered: Some(other), ..claim("other Red") }),
        Some("disagreement")
    );
}

#[test]
fn overlapping_answers_are_noticed() {
    let claim = Claim { disjoint: true, ..claim("let y = x ? Red in fails y where x free") };
    assert_eq!(fault(&claim), Some("overlap"));
}

#[test]
fn a_value_behind_a_hidden_clash_is_noticed_as_starved() {
    let claim = Claim { sees_hidden_clashes: true, ..claim("[loop, 0] == [0, 1]") };
    assert_eq!(fault(&claim), Some("starvation"));
    assert_eq!(fault(&Claim { sees_hidden_clashes: false, ..claim }), None);
}
