//! Conditional compilation: `#if`, `#ifdef`, `#ifndef`, `#elif`, `#else`, `#endif`, `#define` and
//! `#undef`. Only `__SETNARR__` is defined at the start, and an undefined symbol counts as 0.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{char, i64 as number, space0};
use nom::combinator::{opt, verify};
use nom::multi::{many0_count, separated_list1};
use nom::sequence::{delimited, preceded};
use rustc_hash::FxHashMap;

use super::{Fault, Lexed, line, refusal};

const DIRECTIVES: [&str; 8] = ["if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef"];
const OWN_SYMBOL: &str = "__SETNARR__";
const MAX_BRACKETS: usize = 100;

#[derive(Default)]
pub(super) struct Conditionals<'a> {
    symbols: FxHashMap<&'a str, i64>,
    open: Vec<Conditional<'a>>,
}

/// An `#if` that has not met its `#endif`.
struct Conditional<'a> {
    start: &'a str,
    active: bool,
    /// No later branch may be taken.
    settled: bool,
}

impl<'a> Conditionals<'a> {
    /// If `text` starts with a directive, obeys it and gives the text after all that it excludes.
    pub fn skip(&mut self, mut text: &'a str) -> Result<Option<&'a str>, nom::Err<Fault>> {
        if !is_directive(text) {
            return Ok(None);
        }
        loop {
            if let Ok((arguments, name)) = directive(text) {
                self.obey(text, name, arguments)?;
            }
            let rest = line(text)?.0;
            if self.active() || rest.is_empty() {
                return Ok(Some(rest));
            }
            text = &rest[1..];
        }
    }

    pub fn finish(&self) -> Result<(), nom::Err<Fault>> {
        self.open.last().map_or(Ok(()), |open| Err(refusal(open.start, "this has no `#endif`")))
    }

    fn active(&self) -> bool {
        self.open.last().is_none_or(|open| open.active)
    }

    fn obey(&mut self, start: &'a str, name: &str, rest: &'a str) -> Result<(), nom::Err<Fault>> {
        let malformed = |_| refusal(start, format!("cannot read what follows `#{name}`"));
        match name {
            "define" | "undef" if !self.active() => {}
            "define" => {
                let definition = (symbol, opt(spaced(number))).parse(rest);
                let (symbol, value) = definition.map_err(malformed)?.1;
                self.symbols.insert(symbol, value.unwrap_or(1));
            }
            "undef" => drop(self.symbols.remove(symbol(rest).map_err(malformed)?.1)),
            _ => {
                let stray = || refusal(start, format!("this `#{name}` has no `#if`"));
                let (start, settled) = if name.starts_with("if") {
                    (start, !self.active())
                } else {
                    self.open.pop().map(|open| (open.start, open.settled)).ok_or_else(stray)?
                };
                if name != "endif" {
                    let active = !settled && self.holds(name, rest).map_err(malformed)?;
                    self.open.push(Conditional { start, active, settled: settled || active });
                }
            }
        }
        Ok(())
    }

    fn holds(&self, directive: &str, text: &'a str) -> Result<bool, nom::Err<Fault>> {
        match directive {
            "else" => Ok(true),
            "ifdef" => Ok(self.value(symbol(text)?.1).is_some()),
            "ifndef" => Ok(self.value(symbol(text)?.1).is_none()),
            _ => {
                let (rest, value) = self.condition(text, 0)?;
                let rest = line(rest)?.1.trim();
                let ends = rest.is_empty() || rest.starts_with("--") || rest.starts_with("/*");
                if ends { Ok(value != 0) } else { Err(refusal(rest, "")) }
            }
        }
    }

    fn value(&self, symbol: &str) -> Option<i64> {
        self.symbols.get(symbol).copied().or((symbol == OWN_SYMBOL).then_some(1))
    }

    fn condition(&self, text: &'a str, depth: usize) -> Lexed<'a, i64> {
        let all = separated_list1(spaced(tag("&&")), |text| self.comparison(text, depth));
        let any = separated_list1(spaced(tag("||")), all.map(|values| !values.contains(&0)));
        any.map(|truths| i64::from(truths.contains(&true))).parse(text)
    }

    fn comparison(&self, text: &'a str, depth: usize) -> Lexed<'a, i64> {
        let operand = |text| self.operand(text, depth);
        let relation =
            alt((tag("=="), tag("!="), tag("/="), tag("<="), tag(">="), tag("<"), tag(">")));
        let (rest, (left, compared)) = (operand, opt((spaced(relation), operand))).parse(text)?;
        let truth = match compared {
            None => left != 0,
            Some(("==", right)) => left == right,
            Some(("<=", right)) => left <= right,
            Some((">=", right)) => left >= right,
            Some(("<", right)) => left < right,
            Some((">", right)) => left > right,
            Some((_, right)) => left != right,
        };
        Ok((rest, truth.into()))
    }

    fn operand(&self, text: &'a str, depth: usize) -> Lexed<'a, i64> {
        if depth > MAX_BRACKETS {
            return Err(refusal(text, ""));
        }
        let defined = preceded(spaced(tag("defined")), alt((bracketed(symbol), symbol)));
        let atom = alt((
            spaced(number),
            defined.map(|symbol| self.value(symbol).is_some().into()),
            symbol.map(|symbol| self.value(symbol).unwrap_or(0)),
            bracketed(|text| self.condition(text, depth + 1)),
        ));
        let (rest, (negations, value)) = (many0_count(spaced(char('!'))), atom).parse(text)?;
        Ok((rest, (0..negations).fold(value, |value, _| (value == 0).into())))
    }
}

pub(super) fn is_directive(text: &str) -> bool {
    directive(text).is_ok()
}

fn directive(text: &str) -> Lexed<'_, &str> {
    preceded(char('#'), verify(symbol, |name: &str| DIRECTIVES.contains(&name))).parse(text)
}

fn symbol(text: &str) -> Lexed<'_, &str> {
    spaced(take_while1(|next: char| next.is_alphanumeric() || next == '_')).parse(text)
}

fn spaced<'a, T>(
    parser: impl Parser<&'a str, Output = T, Error = Fault>,
) -> impl Parser<&'a str, Output = T, Error = Fault> {
    preceded(space0, parser)
}

fn bracketed<'a, T>(
    parser: impl Parser<&'a str, Output = T, Error = Fault>,
) -> impl Parser<&'a str, Output = T, Error = Fault> {
    delimited(spaced(char('(')), parser, spaced(char(')')))
}
