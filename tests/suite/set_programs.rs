//! The set-programs that completion makes.

use insta::assert_snapshot;
use setnarr::{DefaultRules, Options, Program, Semantics, Style};

use crate::support::{curry, load, options};

fn show_with(program: &Program, function: Option<&str>, options: &Options) -> String {
    program.show(function, &Style::default(), options).unwrap().text().replace("\n\n", "\n")
}

fn show(text: &str) -> String {
    show_with(&curry(text), None, &options())
}

fn by_scheme(scheme: DefaultRules, text: &str) -> String {
    let mut options = options();
    options.default_rules = scheme;
    show_with(&curry(text), None, &options)
}

#[test]
fn the_graph_gives_the_set_program_of_the_paper() {
    assert_snapshot!(show_with(&load("programs/graph.oops"), None, &options()), @r"
    next(a) -> {b} ∪ {c}
    next(b) -> {c} ∪ {d}
    next(c) -> {F}
    next(d) -> {F}
    path(X, Y) -> ⋃(α ∈ X == Y) ⋃(β ∈ ⋃(γ ∈ next(X)) path(γ, Y)) iTe(α, true, β)
    safe(X) -> fails(path(X, d))
    ");
}

#[test]
fn the_leftmost_position_that_all_rules_demand_comes_first() {
    assert_snapshot!(show("f True [] = 1\nf _ (_ : _) = 2"), @r"
    f x [] -> f'1 x
    f x (y:z) -> {2}
    f'1 False -> {F}
    f'1 True -> {1}
    ");
}

#[test]
fn rules_with_no_such_position_become_a_union() {
    assert_snapshot!(show("f True _ = 1\nf _ () = 2"), @r"
    f x y -> f'1 x ∪ f'2 y
    f'1 False -> {F}
    f'1 True -> {1}
    f'2 () -> {2}
    ");
}

#[test]
fn a_lifted_function_takes_only_what_it_needs() {
    assert_snapshot!(show("f a b c = map (\\x -> (g x, k)) c where { g y = (a, y); k = id b; no = 1 }"), @r"
    f a b c -> ⋃(α ∈ id b) map (f'1 a α) c
    f'1 a k x -> ⋃(α ∈ f'g a x) {(α,k)}
    f'g a y -> {(a,y)}
    ");
}

#[test]
fn linearity_is_checked_only_where_a_pattern_may_lose_it() {
    assert_snapshot!(show("end (_ ++ [x]) = x\ndouble x = (x, x)\nhalf (double x) = x"), @r"
    end y -> ∃z. ∃x. ⋃(α ∈ ⋃(β ∈ z ++ [x]) β =:<<= y) iT α x
    double x -> {(x,x)}
    half y -> ∃x. ⋃(α ∈ ⋃(β ∈ double x) β =:<= y) iT α x
    ");
    assert!(!show("f (_ ++ [x, x]) = x\ng x (_ ++ [x]) = x\nh (_ ++ y@[_]) = y").contains("=:<<="));
}

const DEFAULT: &str = "f (Just a) = a\nf'default _ = 0";

#[test]
fn a_default_rule_by_a_test() {
    assert_snapshot!(by_scheme(DefaultRules::Test, DEFAULT), @r"
    f x -> ⋃(α ∈ isEmpty(f'TEST x)) ⋃(β ∈ f'DFLT x) ⋃(γ ∈ f'INIT x) iTe α β γ
    f'TEST Nothing -> {F}
    f'TEST (Just a) -> {()}
    f'DFLT x -> {0}
    f'INIT Nothing -> {F}
    f'INIT (Just a) -> {a}
    ");
}

#[test]
fn a_default_rule_by_continuations() {
    assert_snapshot!(by_scheme(DefaultRules::Continuation, DEFAULT), @r"
    f x -> ⋃(α ∈ collect(f'TESTC x)) f'1 x α
    f'TESTC Nothing -> {F}
    f'TESTC (Just a) -> {f'TESTC'1 a}
    f'TESTC'1 a x -> {a}
    f'1 x [] -> f'DFLT x
    f'1 x (y:z) -> apply y () ∪ continue z
    f'DFLT x -> {0}
    ");
}

#[test]
fn a_default_rule_is_replaced_where_that_applies() {
    assert_snapshot!(show(DEFAULT), @r"
    f Nothing -> {0}
    f (Just a) -> {a}
    ");
    for standard in ["f x y | x = y", "f x x = x", "f (not x) _ = x", "f True y = y\nf x True = x"]
    {
        let rules = by_scheme(DefaultRules::Replace, &format!("{standard}\nf'default _ y = y"));
        assert!(rules.contains("f'TESTC"), "{rules}");
    }
}

#[test]
fn read_with_fails_a_default_rule_tests_the_bodies() {
    let mut options = options();
    options.semantics = Semantics::Fails;
    let rules = show_with(&curry(DEFAULT), None, &options);
    assert_snapshot!(rules.lines().next().unwrap(), @"f x -> ⋃(α ∈ fails(f'INIT x)) ⋃(β ∈ f'DFLT x) ⋃(γ ∈ f'INIT x) iTe α β γ");
}

#[test]
fn det_takes_the_first_value_of_a_set() {
    assert_snapshot!(show("one :: DET Int\none = 1 ? 1"), @r"
    one -> ⋃(α ∈ collect(one'ND)) firstValue α
    one'ND -> {1} ∪ {1}
    ");
}
