//! Names, and the expressions that hold no other.

use nom::Parser;
use nom::combinator::map;
use nom::sequence::preceded;

use super::expression::Piece;
use super::input::{Input, Lexeme, Miss, Rule, expect, no_match, refusal, refuse, token, when};
use super::state::Flag;
use super::token::{Token, is_digits, is_literal, numeral, unescape};
use crate::syntax::ast::Expr;
use crate::syntax::error::abridged;
use crate::syntax::{Fault, Span, SyntaxError};
use crate::term::{Constant, Name};

/// `Name ::= WORD | QUOTED`
#[inline(always)]
pub fn name(input: Input) -> Rule<Name> {
    let Lexeme { token, span, .. } = input.peek();
    let (after, name) = match token {
        Token::Word(word) => (input.at(span.end()).with_if(Flag::QuoteIsName, word == "'"), input.intern(word)),
        Token::QuotedName("") => return refuse(Fault::EmptyName, span),
        Token::QuotedName(inside) => unescaped(inside, input).map(|(after, text)| (after, input.intern(&text)))?,
        _ => return no_match(),
    };
    if !matches!(token, Token::Word(word) if word.len() == span.range().len()) {
        input.script().add_quoted(name, span);
    }
    after.spend().map(|(after, ())| (after, name))
}

pub fn required_name<'a>(hint: &'static str) -> impl Fn(Input<'a>) -> Rule<'a, Name> {
    move |input| {
        let is_reserved = matches!(input.peek().token, Token::Let | Token::In);
        let hint = if is_reserved { "`let` and `in` are reserved; backquotes make them names" } else { hint };
        expect(name, "a name", hint)(input)
    }
}

/// Takes the next token, which has `inside` between its quotes.
pub fn unescaped<'a>(inside: &str, input: Input<'a>) -> Rule<'a, String> {
    match unescape(inside) {
        Ok(text) => Ok((input.skip(), text)),
        Err(offset) => {
            let backslash = input.peek().span.start() + 1 + offset;
            refuse(Fault::BadEscape, Span::new(backslash, backslash + 1))
        }
    }
}

/// Makes a piece of an expression that spans what `rule` takes.
pub fn leaf<'a>(
    mut rule: impl Parser<Input<'a>, Output = Expr, Error = Miss>,
) -> impl FnMut(Input<'a>) -> Rule<'a, Piece> {
    move |input| {
        let start = input.peek().span;
        let (after, expr) = rule.parse(input)?;
        Ok((after, Piece::Atom(input.script().add(expr, after.since(start)))))
    }
}

#[inline(always)]
pub fn variable(input: Input) -> Rule<Expr> {
    map(name, Expr::Name).parse(input)
}

/// `DIGITS | CHARACTER`
pub fn literal(input: Input) -> Rule<Expr> {
    match input.peek().token {
        Token::Word(word) if is_literal(word) => Ok((input.skip(), Expr::Literal(input.intern(word)))),
        _ => no_match(),
    }
}

/// `STRING`
pub fn string(input: Input) -> Rule<Expr> {
    let Token::Text(inside) = input.peek().token else { return no_match() };
    unescaped(inside, input).map(|(after, text)| (after, input.script().text_literal(text)))
}

/// `CHURCH ::= '#' DIGITS`
pub fn church(input: Input) -> Rule<Expr> {
    match input.peek() {
        Lexeme { token: Token::Hash(digits), span, .. } if is_digits(digits) => match numeral(digits) {
            Some(value) => Ok((input.skip(), Expr::Church(value))),
            None => refuse(Fault::NumeralTooLarge, span),
        },
        _ => no_match(),
    }
}

/// `CONSTANT ::= '#' [usk]`
pub fn constant(input: Input) -> Rule<Expr> {
    let Token::Hash(letter) = input.peek().token else { return no_match() };
    let found = Constant::ALL.into_iter().find(|constant| constant.letter() == letter);
    found.map_or_else(no_match, |constant| Ok((input.skip(), Expr::Constant(constant))))
}

/// `FREE ::= '#' QUOTED`
pub fn free(input: Input) -> Rule<Expr> {
    let hash = (token(Token::Hash("")), when(|after| after.rest().starts_with('`')));
    map(preceded(hash, required_name("close the backquote")), Expr::Free).parse(input)
}

/// The last choice of all: an error for a token that looks like an atom, and is none in this syntax.
pub fn mistaken(input: Input) -> Rule<Piece> {
    let Lexeme { token, span, .. } = input.peek();
    let fault = match token {
        Token::Hash("import") => return no_match(),
        Token::Hash("") => Fault::HashComment,
        Token::Hash(digits) if is_digits(digits) => Fault::NotInDialect("numerals"),
        Token::Hash(word) => Fault::UnknownHash(abridged(word)),
        Token::Text(_) => Fault::NotInDialect("strings"),
        Token::OpenList => Fault::NotInDialect("lists"),
        Token::Unclosed(quote) => return refuse(Fault::Unclosed(quote), Span::new(span.start(), span.start() + 1)),
        Token::Other('\'') => Fault::StrayPrime,
        Token::UnclosedComment => {
            let sign = Span::new(span.start(), span.start() + 2);
            return Err(refusal(SyntaxError { incomplete: true, ..Fault::UnclosedComment.at(sign) }));
        }
        _ => return no_match(),
    };
    refuse(fault, span)
}
