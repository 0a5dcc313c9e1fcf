//! Types, and the declarations of types.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, verify};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded};

use super::input::{
    ABSENT, Fault, Input, Parsed, bracketed_list, expect, nested, refusal, require, separated, word,
};
use super::name::{
    constant, function, is_unqualified, operator, prefix_operator, tuple_or_single, upper, variable,
};
use crate::source::Diagnostic;
use crate::syntax::tree::{Constructor, Data, Feature, Name, Scheme, Synonym, Type, TypeKind};

/// A type with an optional `forall` and context.
pub(super) fn scheme(input: Input<'_>) -> Parsed<'_, Scheme> {
    let (mut input, _) = opt(quantifier).parse(input)?;
    let mut context = Vec::new();
    loop {
        let (rest, body) = required_type(input)?;
        if !rest.sees("=>") {
            return Ok((rest, Scheme { context, body }));
        }
        let constraints = if let TypeKind::Tuple(all) = body.kind { all } else { vec![body] };
        for constraint in constraints {
            match constraint.kind {
                TypeKind::Named(class, mut types) if types.len() == 1 => {
                    context.push((class, types.remove(0)));
                }
                TypeKind::Named(..) => input.need(Feature::Class),
                _ => {
                    let cause = "expected a class and a type variable, such as `Eq a`";
                    return Err(refusal(Diagnostic::new(constraint.span, cause)));
                }
            }
        }
        input = rest.skip(1);
    }
}

fn quantifier(input: Input<'_>) -> Parsed<'_, Vec<Name>> {
    delimited(word("forall"), many1(variable), word(".")).parse(input)
}

fn required_type(input: Input<'_>) -> Parsed<'_, Type> {
    expect("a type", nested(function_type)).parse(input)
}

fn function_type(input: Input<'_>) -> Parsed<'_, Type> {
    if quantifier(input).is_ok() {
        input.need(Feature::Class);
        return scheme.map(|scheme| scheme.body).parse(input);
    }
    let result = opt(preceded(word("->"), required_type));
    let (rest, (argument, result)) = (application, result).parse(input)?;
    let Some(result) = result else { return Ok((rest, argument)) };
    let kind = TypeKind::Function(Box::new(argument), Box::new(result));
    Ok((rest, Type { kind, span: input.span_to(rest) }))
}

fn application(input: Input<'_>) -> Parsed<'_, Type> {
    let (rest, (mut head, arguments)) = (atom, many0(atom)).parse(input)?;
    match &mut head.kind {
        _ if arguments.is_empty() => return Ok((rest, head)),
        TypeKind::Named(_, earlier) => earlier.extend(arguments),
        TypeKind::Variable(_) | TypeKind::Anonymous if !input.is_oops() => {
            input.need(Feature::Class);
        }
        _ => return Err(refusal(Diagnostic::new(head.span, "this type takes no arguments"))),
    }
    Ok((rest, Type { span: input.span_to(rest), ..head }))
}

fn atom(input: Input<'_>) -> Parsed<'_, Type> {
    if input.sees("(") && !input.skip(1).peek().is_some_and(|next| next.is_any(&[",", "->"])) {
        let (rest, types) = bracketed_list("a type", required_type).parse(input)?;
        let span = input.span_to(rest);
        let tuple = |types| Type { kind: TypeKind::Tuple(types), span };
        return Ok((rest, tuple_or_single(types, span, tuple)?));
    }
    let list = delimited(word("["), required_type, require("]"));
    let (rest, kind) = alt((
        variable.map(TypeKind::Variable),
        word("_").map(|_| TypeKind::Anonymous),
        (constant, touching_arguments).map(|(name, arguments)| TypeKind::Named(name, arguments)),
        bare_constructor,
        list.map(|element| TypeKind::List(Box::new(element))),
    ))
    .parse(input)?;
    Ok((rest, Type { kind, span: input.span_to(rest) }))
}

/// `[]`, `(,)` or `(->)`, which only classes have a use for.
fn bare_constructor(input: Input<'_>) -> Parsed<'_, TypeKind> {
    let inside = alt((word("->"), word(",")));
    let mut constructor =
        alt((preceded(word("["), word("]")), preceded((word("("), many1(inside)), word(")"))));
    let (rest, _) = constructor.parse(input)?;
    input.need(Feature::Class);
    Ok((rest, TypeKind::Anonymous))
}

/// The `(A, B)` of OOPS's `pair(A, B)`.
fn touching_arguments(input: Input<'_>) -> Parsed<'_, Vec<Type>> {
    match input.opens_arguments() {
        true => bracketed_list("a type", required_type).parse(input),
        false => Ok((input, Vec::new())),
    }
}

/// `T a b`, where a type is declared.
fn head(input: Input<'_>) -> Parsed<'_, (Name, Vec<Name>)> {
    let what = if input.is_oops() {
        "a type's name in lower case"
    } else {
        "a type's name, with a capital"
    };
    let (input, name) = expect(what, verify(constant, is_unqualified)).parse(input)?;
    let (rest, parameters) = match input.opens_arguments() {
        true => bracketed_list("a type variable", variable).parse(input)?,
        false => many0(variable).parse(input)?,
    };
    Ok((rest, (name, parameters)))
}

pub(super) fn synonym(input: Input<'_>) -> Parsed<'_, Synonym> {
    preceded(word("type"), (head, preceded(require("="), required_type)))
        .map(|((name, parameters), meaning)| Synonym { name, parameters, meaning })
        .parse(input)
}

/// A `data` or `newtype` declaration, and the labels of its records.
pub(super) fn data(input: Input<'_>) -> Parsed<'_, (Data, Vec<Name>)> {
    let keyword = alt((word("data"), word("newtype"), preceded(word("external"), word("data"))));
    let what = match input.is_oops() {
        true => "a constructor in lower case",
        false => "a constructor, with a capital",
    };
    let alternatives = preceded(word("="), expect(what, separated("|", what, constructor)));
    let classes = alt((upper.map(|class| vec![class]), bracketed_list("a class", upper)));
    let deriving = opt(preceded(word("deriving"), expect("a class", classes)));
    let (rest, (_, (name, parameters), alternatives, _)) =
        (keyword, head, opt(alternatives), deriving).parse(input)?;
    let (constructors, labels): (Vec<_>, Vec<_>) = alternatives.into_iter().flatten().unzip();
    let is_newtype = input.sees("newtype");
    if is_newtype
        && !matches!(&constructors[..], [Constructor { fields, .. }] if fields.len() + labels.concat().len() == 1)
    {
        let cause = "a `newtype` has one constructor with one argument";
        return Err(refusal(Diagnostic::new(name.span, cause).with_help("use `data`")));
    }
    Ok((rest, (Data { name, parameters, constructors, is_newtype }, labels.concat())))
}

/// A constructor and its labels.
fn constructor(input: Input<'_>) -> Parsed<'_, (Constructor, Vec<Name>)> {
    let input = existential(input)?.0;
    let name = verify(alt((constant, prefix_operator)), is_unqualified);
    let fields = (touching_arguments, many0(atom)).map(|(first, more)| [first, more].concat());
    let (rest, prefix) = opt((name, fields)).parse(input)?;
    let (rest, left) = match prefix {
        Some((name, fields)) if operator(rest).is_err() => {
            let (rest, labels) = opt(record).parse(rest)?;
            return Ok((rest, (checked(input, name, fields)?, labels.unwrap_or_default())));
        }
        Some((name, fields)) => {
            (rest, Type { kind: TypeKind::Named(name, fields), span: input.span_to(rest) })
        }
        None if starts_infix_constructor(input) => application(input)?,
        None => return Err(ABSENT),
    };
    let (rest, (name, right)) =
        (expect("an operator", operator), expect("a type", application)).parse(rest)?;
    Ok((rest, (checked(input, name, vec![left, right])?, Vec::new())))
}

fn starts_infix_constructor(mut input: Input) -> bool {
    while input.peek().is_some_and(|next| !next.is_any(&["|", ";"])) {
        if operator(input).is_ok() {
            return true;
        }
        input = input.skip_group();
    }
    false
}

fn checked(input: Input, name: Name, fields: Vec<Type>) -> Result<Constructor, nom::Err<Fault>> {
    if is_unqualified(&name) && (name.is_capitalised() || input.is_oops()) {
        return Ok(Constructor { name, fields });
    }
    let cause = format!("`{name}` cannot be a constructor: one starts with a capital or with `:`");
    Err(refusal(Diagnostic::new(name.span, cause)))
}

/// Skips `forall a. C a =>` before a constructor.
fn existential(input: Input<'_>) -> Parsed<'_, ()> {
    let Ok((rest, _)) = quantifier(input) else { return Ok((input, ())) };
    input.need(Feature::Class);
    opt((application, word("=>"))).map(drop).parse(rest)
}

/// `{ a, b :: T, c :: U }`.
fn record(input: Input<'_>) -> Parsed<'_, Vec<Name>> {
    let field = (separated(",", "a label", function), require("::"), required_type);
    let fields = opt(separated(",", "a label", field.map(|(labels, ..)| labels)));
    let (rest, labels) = delimited(word("{"), fields, require("}")).parse(input)?;
    input.need(Feature::Record);
    Ok((rest, labels.unwrap_or_default().concat()))
}
