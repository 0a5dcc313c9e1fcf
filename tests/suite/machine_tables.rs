//! What only the machine can show of tables: their size, their limits, and that they starve nothing.

use setnarr::{Integers, Program, StopReason};

use crate::support::{curry, load, options, solve, solve_with};

fn program() -> Program {
    curry(
        "
from, down :: Int -> TABLED Int
from n = n ? from (n + 1)
down n = down (n + 1) ? n

climb :: Int -> TABLED Bool
climb n = climb (n + 1)

count :: TABLED Int
count = 0 ? count + 1

loop :: Bool
loop = loop

-- `later` holds, but only the second round shows it.
later, never :: TABLED Bool
later | fails never = True
never | fails later && fails looping && fails raising && fails waiting && fails climbing && False = True

looping, raising, waiting, climbing :: TABLED Bool
looping  | fails later = loop
raising  | fails later = error \"too early\"
waiting  | fails later = x > 0 where x free
climbing | fails later = climb 0

inverse :: Int -> TABLED Int
inverse 0 = error \"no inverse\"
inverse 1 = 1

any' :: Int -> TABLED Int
any' 1 = 5
any' _ = 5

sign :: Int -> TABLED Bool
sign _ = True
sign n = n > 0
",
    )
}

fn first(count: u64, query: &str) -> String {
    let mut options = options();
    (options.max_answers, options.max_steps) = (Some(count), Some(20_000_000));
    solve_with(&program(), query, &options).replace("\n-- answer-limit", "")
}

#[test]
fn a_long_chain_of_calls_needs_no_stack_and_does_not_walk_its_list_again() {
    let program = load("benches/programs/Costs.curry");
    assert_eq!(solve(&program, "chain 50000"), "50000");
    let mut options = options();
    options.max_steps = Some(3_000_000);
    assert_eq!(solve_with(&program, "size [1 .. 50000]", &options), "50000");
}

#[test]
fn an_endless_table_gives_its_values_and_starves_nothing() {
    for endless in ["from 0", "down 0", "count"] {
        assert_eq!(first(1, &format!("{endless} =:= 20")), "True", "{endless}");
    }
    assert_eq!(first(1, "climb 0 ? False"), "False");
    assert_eq!(first(1, "fails (climb 0 ? True)"), "False");
}

#[test]
fn a_table_that_a_test_has_left_is_taken_up_again() {
    assert_eq!(first(1, "(fails (count =:= 3), fails (count =:= 30000))"), "(False,False)");
}

#[test]
fn tables_count_towards_the_memory_limit() {
    let mut options = options();
    options.memory = 8 << 20;
    for query in ["climb 0", "count =:= -1"] {
        assert_eq!(solve_with(&program(), query, &options), "-- memory-limit", "{query}");
    }
}

#[test]
fn what_lies_behind_a_test_that_turns_out_against_it_does_not_count() {
    for call in ["looping", "raising", "waiting", "climbing"] {
        assert_eq!(first(2, &format!("(fails {call}, later)")), "(True,True)", "{call}");
        assert_eq!(first(2, &format!("(later, fails {call})")), "(True,True)", "{call}");
    }
}

#[test]
fn an_error_in_a_table_concerns_only_its_own_instances() {
    assert!(first(9, "inverse x where x free").contains("no inverse"));
    assert_eq!(first(9, "x /= 0 &> inverse x where x free"), "{x = 1} 1");
}

#[test]
fn overlapping_answers_give_each_value_once() {
    assert_eq!(first(9, "any' x where x free"), "{x = 1} 5\n{x /= 1} 5");
}

#[test]
fn a_caller_waits_with_its_table_and_calls_again() {
    assert_eq!(first(9, "sign x =:= y & x =:= 2 where x, y free"), "{x = 2, y = True} True");
    assert_eq!(first(9, "sign x =:= y & x =:= 0 where x, y free").lines().count(), 2);
}

/// The steps of a query that ends.
fn steps(program: &str, query: &str, integers: Integers) -> u64 {
    let mut options = options();
    (options.integers, options.max_steps) = (Some(integers), Some(5_000_000));
    let mut answers = curry(program).query(query).unwrap().answers(&options);
    answers.by_ref().for_each(drop);
    assert!(matches!(answers.stop_reason(), Some(StopReason::Complete | StopReason::Undefined)));
    answers.stats().steps
}

#[test]
fn a_test_with_a_value_in_doubt_looks_only_for_better_ones() {
    let program = "
data Node = A | B | C
f :: Node -> Node -> TABLED Node
f x y | fails (f z y =:= C && g y =:= x) = z where z free
f x y | f y y =:= x = x
g :: Node -> TABLED Node
g _ | not (fails (fails (f z z =:= B))) = z where z free
";
    assert!(steps(program, "f x x where x free", Integers::Wait) < 20_000);
}

#[test]
fn long_work_in_doubt_is_not_begun_anew_many_times() {
    let program = "
import Data.List
up, down :: Int -> TABLED Bool
up n   | fails (down n) && sum [1 .. 1000] > 0 = True
down n | fails (up ((n + 1) `mod` 50)) && sum [1 .. (if n == 0 then 50000 else 1)] > 0 = True
";
    assert!(steps(program, "up 0", Integers::Wait) < 2_500_000);
}

#[test]
fn a_cycle_through_failure_on_constrained_numbers_ends_soon() {
    let program = "
node :: Int -> Bool
node n = 0 <= n && n < 3
f, g :: Int -> Int -> TABLED Int
f x y | g x y =:= y = y
f _ y | node z && g z z =:= 0 = y where z free
g x _ | node u && node v && g x u =:= v = x where u, v free
g x y | node u && node v && not (fails (let w free in solve (node w && f w y =:= w && f u v =:= y))) = x
  where u, v free
g'default _ _ = 1
";
    assert!(steps(program, "g 0 1", Integers::Solve) < 1_500_000);
}

#[test]
fn a_table_whose_bounds_meet_needs_no_further_round() {
    let game = |back: u32| {
        let program = format!(
            "
move :: Int -> Int
move n | n >= 1 = n - 1
move n | n >= 4 = n - 4
move n | n `mod` 5 == 1 && n + 7 <= {back} = n + 7
wins :: Int -> TABLED Bool
wins n | m =:= move n && fails (wins m) = True where m free
"
        );
        steps(&program, "wins 2000", Integers::Wait)
    };
    assert!(game(2000) < 2 * game(0), "moves back cost less than the rest of the game");
}
