//! Files as people save them give the answers of a clean one, or a message with the cause.

use std::fs;

use insta::assert_snapshot;
use setnarr::{Error, Notation, Program};

use crate::support::{curry, oops, solve};

const CLEAN: &str = "-- Größe\ngröße x' = y - x'\n  where y = length s\n        s = \"é\"\n";

fn saved(name: &str, bytes: impl AsRef<[u8]>) -> Result<Program, Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    Program::load(folder.path().join(name))
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

#[test]
fn encodings_and_spacing_change_no_answer() {
    let marked = format!("\u{feff}{CLEAN}");
    let variants: [(&str, Vec<u8>); 16] = [
        ("clean", CLEAN.into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE, unmarked", utf16(CLEAN, u16::to_le_bytes)),
        ("UTF-16BE, unmarked", utf16(CLEAN, u16::to_be_bytes)),
        ("Latin-1", latin1(CLEAN)),
        ("Windows-1252", latin1(&CLEAN.replace('\'', "\u{92}").replace(" - ", " \u{96} "))),
        ("a Latin-1 line in UTF-8", [latin1("-- é\n"), CLEAN.into()].concat()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace("        ", "\t").into()),
        ("no last line break", CLEAN.trim_end().into()),
        ("no-break spaces", CLEAN.replace(' ', "\u{a0}").into()),
        ("spaces with no width", CLEAN.replace('\n', "\n\u{200b}").into()),
        ("accents apart", CLEAN.replace('ö', "o\u{308}").into()),
    ];
    for (variant, bytes) in variants {
        let program = saved("Size.CURRY", bytes).unwrap_or_else(|e| panic!("{variant}: {e}"));
        assert_eq!(solve(&program, "größe 3"), "-2", "{variant}");
    }
}

#[test]
fn text_pasted_from_a_paper_reads_as_ascii() {
    let program = curry(
        "f ∷ Eq a ⇒ a → a → [Int]\nf x x’ = [n − 1 | n ← [1 … 2], x ≠ x′, n ≤ 2] −− “so”\n\
         g = (‘a’, “b”, \"’−“\")",
    );
    assert_eq!(solve(&program, "(f 1 2, g)"), "([0,1],('a',\"b\",\"’−“\"))");
    assert_eq!(solve(&program, "[2 ∗ n ‘div‘ 3 ∣ n ← ﬁlter odd [3, 4], ‘a’ ‘elem‘ “a”]"), "[2]");
    let program = oops("f(S’) → S’ − 1 ⇐ S’ ≠ 0\ng(X) ⇒ X");
    assert_eq!(solve(&program, "g(f(−1))"), "-2");
}

#[test]
fn names_may_be_in_any_script() {
    let program = curry("data Цвет = Белый\nλ₁ = Белый\n長さ = length\nसूची = [λ₁]\nx ∘ y = x . y");
    assert_eq!(solve(&program, "((長さ ∘ id) सूची, λ₁)"), "(1,Белый)");
    assert_eq!(solve(&oops("data 色 = 赤 | 青\n次(赤) -> 青"), "次(Ω)"), "{Ω = 赤} 青");
}

#[test]
fn what_is_no_program_is_refused_with_the_cause() {
    let cause = |result: Result<Program, Error>| {
        let error = result.unwrap_err();
        let text = format!("{error} {}", error.help().unwrap_or_default());
        let words = text.split_whitespace().map(|word| word.rsplit('/').next().unwrap());
        words.collect::<Vec<_>>().join(" ")
    };
    let causes = [
        cause(Program::load("tests/programs")),
        cause(saved("Empty.curry", "")),
        cause(saved("Blank.oops", "\u{feff} \r\n")),
        cause(saved("Image.curry", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0")),
        cause(saved("Prose.lcurry", "main = 1\n")),
        cause(saved("notes.txt", "main = 1\n")),
    ];
    assert_snapshot!(causes.join("\n"), @r"
    programs is a folder, not a program
    Empty.curry is empty
    Blank.oops is empty
    Image.curry is a binary file, not a program's text
    Prose.lcurry:1:1: this literate file has no code start each line of code with `> `, or put it between \begin{code} and \end{code}
    the ending of notes.txt does not tell its notation end it in .curry, .lcurry, .oops or .toy, or pass `--notation curry` or `--notation oops`
    ");
}

#[test]
fn a_given_notation_settles_the_ending() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "f(X) -> X").unwrap();
    assert_eq!(solve(&Program::load_as(&file, Notation::Oops).unwrap(), "f(true)"), "true");
}
