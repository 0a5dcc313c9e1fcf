//! Any text as LaTeX that shows just that text.
//!
//! The result is ASCII, and needs only `templates/macros.tex` and the Computer Modern and AMS
//! fonts. A character that those fonts lack is shown as its code point in a frame. In a PDF it is
//! still itself when it is copied or searched for.

use unicode_normalization::UnicodeNormalization;

/// Widths are estimates, in hundredths of an em, that err on the wide side.
pub(in crate::render) type Width = usize;

/// How much of a word may stand between two places where a line can end.
const WIDEST_PIECE: Width = 700;

/// Text for LaTeX's text mode, in the current font. Lines can end inside long words.
pub(crate) fn text(text: &str) -> String {
    let mut latex = String::new();
    for (place, word) in text.split(' ').enumerate() {
        if place > 0 {
            // TeX reads several spaces as one, and cannot read a line that is very long.
            let is_first = latex.is_empty() || latex.ends_with([' ', '\n']);
            latex.push_str(if is_first {
                "\\ %\n"
            } else if place % 12 == 0 {
                "\n"
            } else {
                " "
            });
        }
        let pieces = pieces(word, WIDEST_PIECE).into_iter().map(|(piece, _)| piece);
        latex.push_str(&pieces.collect::<Vec<_>>().join("\\snCut\n"));
    }
    latex
}

/// Text for text mode, in pieces of at most the given width.
pub(super) fn pieces(text: &str, widest: Width) -> Vec<(String, Width)> {
    let mut pieces = vec![(String::new(), 0)];
    for character in text.nfc() {
        let (latex, width) = glyph(character);
        match pieces.last_mut() {
            Some(piece) if piece.1 + width <= widest => {
                piece.0.push_str(&latex);
                piece.1 += width;
            }
            _ => pieces.push((latex, width)),
        }
    }
    pieces
}

/// The width of text, whatever its font.
pub(super) fn width(text: &str) -> Width {
    let of = |c: char| if c.is_ascii() { ascii_width(c) } else { glyph(c).1 };
    text.chars().map(of).sum()
}

fn ascii_width(character: char) -> Width {
    match character {
        'M' | 'W' => 110,
        'A'..='Z' | 'm' | 'w' | '+' | '=' | '@' => 82,
        ' '..='~' => 53,
        _ => FRAME,
    }
}

/// The width of a framed code point.
const FRAME: Width = 320;

fn glyph(character: char) -> (String, Width) {
    let latex = match character {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '(' | ')' | '/' | '+' | '=' | '.' | ',' => {
            character.to_string()
        }
        ' ' => "\\ ".to_owned(),
        // Braces keep these out of ligatures, and away from the commands that look ahead for them.
        '[' | ']' | '*' | '-' | ':' | ';' | '!' | '?' | '@' => {
            format!("{{{character}}}")
        }
        '!'..='~' => format!("\\snAscii{{{}}}", u32::from(character)),
        _ => return foreign(character),
    };
    (latex, ascii_width(character))
}

fn foreign(character: char) -> (String, Width) {
    let (shape, width) = match shape(character) {
        Some(shape) => (shape, if character.is_lowercase() { 90 } else { 120 }),
        None => (format!("\\snCode{{{:04X}}}", u32::from(character)), FRAME),
    };
    let units: String =
        character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("{unit:04X}")).collect();
    (format!("\\snChar{{{units}}}{{{shape}}}"), width)
}

fn shape(character: char) -> Option<String> {
    if let Some(place) = CYRILLIC.chars().position(|letter| letter == character) {
        return Some(format!("\\snCyrillic{{{}}}", CYRILLIC_SLOTS[place]));
    }
    if let Some(symbol) = math_symbol(character) {
        return Some(format!("${symbol}$"));
    }
    match character.nfd().collect::<Vec<_>>()[..] {
        [base, mark] if base.is_ascii_alphabetic() => accented(base, mark),
        [base, '\u{301}'] => Some(format!("$\\acute{{{}}}$", math_symbol(base)?)),
        _ => look_up(TEXT_SYMBOLS, character).map(|symbol| format!("\\textrm{{{symbol}}}")),
    }
}

fn accented(base: char, mark: char) -> Option<String> {
    let below = matches!(mark, '\u{323}' | '\u{326}'..='\u{328}' | '\u{331}');
    let dotless = if matches!(base, 'i' | 'j') && !below { "\\" } else { "" };
    let letter = format!("{}{{{dotless}{base}}}", look_up(ACCENTS, mark)?);
    // The typewriter font has other signs in the places of these two accents.
    Some(if matches!(mark, '\u{307}' | '\u{30b}') {
        format!("\\textrm{{{letter}}}")
    } else {
        letter
    })
}

/// A Greek letter or a sign, for math mode.
pub(super) fn math_symbol(character: char) -> Option<&'static str> {
    look_up(MATH_SYMBOLS, character)
}

/// Each word of a table is a character followed by its LaTeX.
fn look_up(table: &'static str, character: char) -> Option<&'static str> {
    table.split_ascii_whitespace().find_map(|entry| entry.strip_prefix(character))
}

const ACCENTS: &str = "\u{300}\\` \u{301}\\' \u{302}\\^ \u{303}\\~ \u{304}\\= \u{306}\\u \u{307}\\.
    \u{308}\\\" \u{30a}\\r \u{30b}\\H \u{30c}\\v \u{323}\\d \u{326}\\c \u{327}\\c \u{328}\\snOgonek
    \u{331}\\b";

const TEXT_SYMBOLS: &str = r"ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L ı\i ¡\textexclamdown
    ¿\textquestiondown –\textendash —\textemdash ‘\textquoteleft ’\textquoteright
    “\textquotedblleft ”\textquotedblright";

const MATH_SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta
    ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon
    φ\varphi χ\chi ψ\psi ω\omega Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta Ε\mathrm{E} Ζ\mathrm{Z}
    Η\mathrm{H} Θ\Theta Ι\mathrm{I} Κ\mathrm{K} Λ\Lambda Μ\mathrm{M} Ν\mathrm{N} Ξ\Xi Ο\mathrm{O}
    Π\Pi Ρ\mathrm{P} Σ\Sigma Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X} Ψ\Psi Ω\Omega →\rightarrow
    ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow ↑\uparrow ↓\downarrow
    ≠\neq ≤\leq ≥\geq ≡\equiv ≈\approx ×\times ÷\div ±\pm −- ·\cdot ∘\circ •\bullet °^\circ ¬\neg
    ∧\wedge ∨\vee ∀\forall ∃\exists ∈\in ∉\notin ∪\cup ∩\cap ⊂\subset ⊆\subseteq ∅\emptyset
    ∞\infty ⊥\bot ⊤\top ⊕\oplus ⊗\otimes …\ldots §\mathsection ¶\mathparagraph £\mathsterling";

const CYRILLIC: &str = "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЁІЄабвгдежзийклмнопрстуфхцчшщъыьэюяёіє";

/// The place of each of those letters in the AMS Cyrillic font.
const CYRILLIC_SLOTS: [u8; 70] = [
    65, 66, 86, 71, 68, 69, 17, 90, 73, 18, 75, 76, 77, 78, 79, 80, 82, 83, 84, 85, 70, 72, 67, 81,
    88, 87, 95, 89, 94, 3, 16, 23, 19, 4, 5, 97, 98, 118, 103, 100, 101, 25, 122, 105, 26, 107,
    108, 109, 110, 111, 112, 114, 115, 116, 117, 102, 104, 99, 113, 120, 119, 127, 121, 126, 11,
    24, 31, 27, 12, 13,
];

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;

    #[test]
    fn commands_become_glyphs() {
        assert_snapshot!(text(r"\end{x}%"), @r"\snAscii{92}end\snAscii{123}x\snAscii{125}\snAscii{37}");
    }

    #[test]
    fn other_scripts_keep_their_code() {
        assert_snapshot!(text("íλя😀"), @r"\snChar{00ED}{\'{\i}}\snChar{03BB}{$\lambda$}\snChar{044F}{\snCyrillic{31}}\snChar{D83DDE00}{\snCode{1F600}}");
    }

    #[test]
    fn every_character_becomes_printable_ascii() {
        let all: String = ('\0'..'\u{2400}').collect();
        assert!(text(&all).chars().all(|c| c == '\n' || (' '..='~').contains(&c)));
    }
}
