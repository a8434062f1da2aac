//! The language of Lambada's own library and samples: `grammar/source.ebnf`.

use std::rc::Rc;

use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{map, opt, recognize};
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::ast::{Action, Arrow, DataDeclaration, Expr};
use super::notation::Notation;
use super::notation::atom::{leaf, literal, mistaken, name, required_name, variable};
use super::notation::command::command;
use super::notation::data::constructors;
use super::notation::expression::{Open, Piece, bracket, list};
use super::notation::input::{Input, Rule, expect, no_match, token, when};
use super::notation::statement::{definition, evaluation, recorded};
use super::notation::token::{Token, common, is_space};
use super::source::is_line_end;
use super::table::{Description, Writing};
use super::{Grammar, SelfReference, Syntax, advice, let_notation};
use crate::term::Constant;

pub const DESCRIPTION: Description = Description {
    name: "source",
    summary: "the language in which Lambada's own library is written",
    extensions: &["lambada"],
    grammar: Grammar::Notation(&NOTATION),
    writing: Writing::As(Syntax::Let),
    library: None,
    constants: &[Constant::U],
    self_reference: SelfReference::Itself,
    rebinds_freely: true,
    ..let_notation::DESCRIPTION
};

const NOTATION: Notation = Notation {
    token: cut,
    skip_trivia,
    has_patterns: false,
    advice: advice::for_source,
    starts_statement: |_| false,
    statement: |input| recorded(alt((command, declaration, definition, evaluation))).parse(input),
    piece,
    parameter: |_| no_match(),
    ..let_notation::NOTATION
};

fn skip_trivia(text: &str, _: bool) -> &str {
    let comment = preceded(char('\''), take_till(is_line_end));
    many0_count(alt((take_while1::<_, _, ()>(is_space), comment))).parse(text).map_or(text, |(rest, _)| rest)
}

fn word(text: &str) -> IResult<&str, &str> {
    let rest = take_while(|sign: char| sign.is_alphanumeric() || sign == '_');
    alt((digit1, recognize((satisfy(|sign| sign.is_alphabetic() || sign == '_'), rest)))).parse(text)
}

/// A string has no escapes, and either kind of quote starts it or ends it.
fn raw_text(text: &str) -> IResult<&str, Token<'_>> {
    let (rest, quote) = one_of("\"`")(text)?;
    let (rest, (inside, end)) =
        (take_till(|sign| matches!(sign, '"' | '`') || is_line_end(sign)), opt(one_of("\"`"))).parse(rest)?;
    Ok((rest, if end.is_some() { Token::Text(inside) } else { Token::Unclosed(quote) }))
}

fn cut(text: &str) -> (&str, Token<'_>) {
    raw_text(text).unwrap_or_else(|_| common(text, word, word))
}

/// `Declaration ::= CAPITAL '=' Constructors`
fn declaration(input: Input) -> Rule<Action> {
    let is_capital =
        |input: Input| matches!(input.peek().token, Token::Word(word) if word.starts_with(char::is_uppercase));
    let first =
        expect(when(is_capital), "a constructor", "a name with a capital declares a type, as in `Nat = Zero | Succ n`");
    map((when(is_capital), name, token(Token::Defines), first, constructors), |(_, name, _, _, constructors)| {
        Action::Declare(Rc::new(DataDeclaration { name, parameters: Vec::new(), constructors, has_dispatchers: true }))
    })
    .parse(input)
}

fn piece(input: Input) -> Rule<Piece> {
    let lambda = map(preceded(token(Token::Lambda), required_name("a lambda reads `\\x body`")), |name| {
        Piece::Opens(Open::Lambda(vec![name], Arrow::Omitted))
    });
    let dollar = map(token(Token::Other('$')), |_| Piece::Opens(Open::Argument));
    let unclosed = preceded(when(|input| matches!(input.peek().token, Token::Unclosed(_))), mistaken);
    alt((bracket, lambda, leaf(alt((literal, variable, string))), list, dollar, unclosed)).parse(input)
}

fn string(input: Input) -> Rule<Expr> {
    let Token::Text(inside) = input.peek().token else { return no_match() };
    Ok((input.skip(), input.script().text_literal(inside.to_owned())))
}
