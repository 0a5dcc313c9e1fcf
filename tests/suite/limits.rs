//! Past a limit the refusal is clear. Below it, large and deep programs load and run.

use setnarr::{Notation, Program};

use crate::support::{curry, solve};

const NESTING: usize = 10_000;

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn cause(text: &str) -> String {
    Program::from_text(text, Notation::Curry).unwrap_err().cause().to_owned()
}

/// Programs that nest `depth` deep in each way that the grammar has, and the value of their `main`.
fn nested(depth: usize) -> [(String, &'static str); 8] {
    let around = |before: &str, middle: &str, after: &str| {
        format!("{}{middle}{}", before.repeat(depth), after.repeat(depth))
    };
    [
        (format!("main = {}", around("(", "1", ")")), "1"),
        (format!("main = {}", around("id (", "1", ")")), "1"),
        (format!("main = {}", around("if False then 0 else ", "1", "")), "1"),
        (format!("main = {}", around("let a = 1 in ", "a", "")), "1"),
        (format!("main = {}", around("case 1 of _ -> ", "1", "")), "1"),
        (
            format!("data N = Z | S N\nf {} = 0\nmain = fails (f Z)", around("(S ", "Z", ")")),
            "True",
        ),
        (format!("main :: {}\nmain = 1", around("(", "Int", ")")), "1"),
        (format!("main = {}", around("a where a = ", "1", "")), "1"),
    ]
}

#[test]
fn nesting_up_to_the_limit_runs() {
    for (text, value) in nested(NESTING - 10) {
        assert_eq!(solve(&curry(&text), "main"), value, "{}", &text[..40]);
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for (text, _) in nested(NESTING * 5) {
        assert_eq!(cause(&text), "this is nested too deeply: the limit is 10000 levels");
    }
}

#[test]
fn sizes_past_their_limits_are_refused() {
    assert_eq!(
        cause(&" ".repeat((16 << 20) + 1)),
        "program is too large: the size limit is 16 MiB"
    );
    let huge = format!("main = 0x1{}", "0".repeat(1 << 20));
    assert_eq!(cause(&huge), "this integer is past the limit of 4194304 bits");
    let wide = format!("main = ({})", joined(33, ", ", |n| n.to_string()));
    let doubling = joined(20, "\n", |n| format!("type T{} = (T{n}, T{n})", n + 1));
    let large = format!("type T0 = Int\n{doubling}\nf :: T20\nf = failed");
    assert_eq!(cause(&large), "this type is too large: the limit is 10000 symbols");
    assert_eq!(cause(&wide), "this tuple has 33 components: the limit is 32");
}

#[test]
fn a_type_with_five_thousand_constructors_and_as_many_facts() {
    let constructors = joined(5000, " | ", |n| format!("C{n}"));
    let facts = joined(4999, "\n", |n| format!("next C{n} = C{}", n + 1));
    let program = curry(&format!("data T = {constructors}\n{facts}"));
    assert_eq!(solve(&program, "solve (fails (next x)) where x free"), "{x = C4999} True");
}

#[test]
fn a_hundred_thousand_elements_in_a_list_a_string_or_a_chain() {
    let numbers = |separator| joined(100_000, separator, |n| n.to_string());
    for list in [
        format!("[{}]", numbers(", ")),
        format!("{:?}", "a".repeat(100_000)),
        numbers(" : ") + " : []",
    ] {
        assert_eq!(solve(&curry(&format!("list = {list}")), "length list"), "100000");
    }
}

#[test]
fn a_file_of_fifty_thousand_lines() {
    let functions =
        joined(25_000, "\n", |n| format!("f{n} :: Int -> Int\nf{n} x = f{} (x + 1)", n + 1));
    assert_eq!(solve(&curry(&format!("{functions}\nf25000 x = x")), "f20000 0"), "5000");
}

#[test]
fn thirty_arguments_and_thirty_sparse_rules() {
    let patterns = |rule| joined(30, " ", |n| if n == rule { "True" } else { "_" }.to_owned());
    let program = curry(&joined(30, "\n", |rule| format!("f {} = {rule}", patterns(rule))));
    let arguments = joined(30, " ", |n| if n % 14 == 1 { "True" } else { "False" }.to_owned());
    assert_eq!(solve(&program, &format!("f {arguments}")), "1\n15\n29");
}
