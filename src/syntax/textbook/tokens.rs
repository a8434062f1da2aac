//! The tokens and comments of the textbook syntax.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while1};
use nom::character::complete::{alphanumeric1, char, one_of, satisfy, space0};
use nom::combinator::{eof, map, not, peek, recognize, value, verify};
use nom::multi::many1_count;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::syntax::notation::token::{
    Token, common, is_name_character, is_space, plain_sign, plain_word, reserving_let,
};
use crate::syntax::source::is_line_end;

type Cut<'a, T> = IResult<&'a str, T>;

const WRAPPERS: [&str; 11] =
    ["text", "mathrm", "mathbf", "mathit", "mathsf", "mathtt", "textbf", "textit", "textsf", "texttt", "operatorname"];

fn is_letter(character: char) -> bool {
    is_name_character(character) && !matches!(character, '𝜆' | '^' | '≡' | '↦' | '$' | '{' | '}' | ':')
}

fn hash_before_space(text: &str) -> Cut<'_, ()> {
    value((), (char('#'), peek(alt((eof, recognize(satisfy(is_space))))))).parse(text)
}

fn word(text: &str) -> Cut<'_, &str> {
    let plain = take_while1(|character| is_letter(character) && !matches!(character, '-' | '/' | '!' | '#' | '_'));
    let subscript = recognize((tag("_{"), alphanumeric1, char('}')));
    let ends = alt((tag("--"), tag("->"), tag("//"), tag("/*"), tag("!=")));
    recognize(many1_count(alt((plain, subscript, preceded(not(ends), recognize(one_of("-/!#_"))))))).parse(text)
}

/// A LaTeX command. Before an arrow it is a lambda and its binder, as in `\left -> left`.
fn latex<'a>(name: &'static str) -> impl Parser<&'a str, Output = (), Error = nom::error::Error<&'a str>> {
    let goes_on = alt((recognize(satisfy(char::is_alphanumeric)), preceded(space0, alt((tag("."), tag("->"))))));
    value((), (char('\\'), tag(name), not(goes_on)))
}

/// `\text{name}`
fn wrapped_name(text: &str) -> Cut<'_, &str> {
    let command = verify(take_while1(char::is_alphabetic), |command| WRAPPERS.contains(command));
    let inside = map(take_while1(|character| !"{}\\\r\n".contains(character)), str::trim);
    verify(delimited((char('\\'), command, space0, char('{')), inside, char('}')), |name: &str| !name.is_empty())
        .parse(text)
}

fn directive(text: &str) -> Cut<'_, Token<'_>> {
    let import = alt((value(Token::Hash("import"), tag("#import")), value(Token::Command("import"), tag("#INCLUDE"))));
    let free = value(Token::Hash(""), terminated(char('#'), peek(char('`'))));
    alt((terminated(import, not(satisfy(char::is_alphanumeric))), free)).parse(text)
}

/// Up to the next line at the margin. Each further `/*` in it would cost another search for its end.
fn rest_of_statement(text: &str) -> Cut<'_, ()> {
    let mut ends = text.match_indices(is_line_end).map(|(at, _)| at);
    Ok((&text[ends.find(|&at| !text[at + 1..].starts_with(is_space)).unwrap_or(text.len())..], ()))
}

pub fn cut(text: &str) -> (&str, Token<'_>) {
    let word_token = |word| if word == "lambda" { Token::Lambda } else { Token::Word(word) };
    if let Some(found) = plain_word(text).map(|(rest, word)| (rest, word_token(word))).or_else(|| plain_sign(text)) {
        return reserving_let(found);
    }
    let own = alt((
        value(Token::Defines, alt((tag("≡"), tag("!="), recognize(latex("equiv"))))),
        value(Token::Lambda, alt((tag("𝜆"), tag("^"), recognize(latex("lambda"))))),
        value(Token::Arrow, alt((tag("↦"), recognize(latex("mapsto"))))),
        map(super::proof::sign, Token::Step),
        value(Token::UnclosedComment, (alt((tag("/*"), tag("{-"))), rest_of_statement)),
        map(wrapped_name, Token::Word),
        directive,
        map(word, word_token),
    ))
    .parse(text);
    reserving_let(own.unwrap_or_else(|_| common(text, word, word)))
}

fn starts_with_binders(mut text: &str) -> bool {
    let mut has_name = false;
    loop {
        match cut(skip(text, false, fixed_typesetting)) {
            (rest, Token::Word(_) | Token::QuotedName(_)) => (text, has_name) = (rest, true),
            (rest, Token::Comma) if has_name => text = rest,
            (_, token) => return has_name && token == Token::Arrow,
        }
    }
}

/// What LaTeX needs for its layout.
fn fixed_typesetting(text: &str) -> Cut<'_, ()> {
    let bracket = (alt((latex("left"), latex("right"))), space0, peek(one_of("()[]")));
    alt((value((), char('$')), value((), (char('\\'), one_of(",;![]()"))), value((), bracket))).parse(text)
}

/// `\ x.` is a lambda, and any other `\ ` a space.
fn typesetting(text: &str) -> Cut<'_, ()> {
    alt((fixed_typesetting, verify(value((), tag("\\ ")), |()| !starts_with_binders(&text[2..])))).parse(text)
}

fn comment(text: &str, starts_line: bool) -> Cut<'_, ()> {
    let hash = alt((hash_before_space, verify(value((), (not(directive), char('#'))), |()| starts_line)));
    let line = (alt((value((), alt((tag("--"), tag("//")))), hash)), take_till(is_line_end));
    let block = |open, close| value((), (tag(open), take_until(close), tag(close)));
    alt((value((), line), block("/*", "*/"), block("{-", "-}"))).parse(text)
}

pub fn skip_trivia(text: &str, starts_line: bool) -> &str {
    skip(text, starts_line, typesetting)
}

fn skip(mut text: &str, mut starts_line: bool, typesetting: fn(&str) -> Cut<'_, ()>) -> &str {
    loop {
        let rest = text.trim_start_matches(is_space);
        if !rest.starts_with(['-', '/', '#', '{', '$', '\\']) {
            return rest;
        }
        starts_line |= text[..text.len() - rest.len()].contains(is_line_end);
        match comment(rest, starts_line).or_else(|_| typesetting(rest)) {
            Ok((after, ())) => (text, starts_line) = (after, false),
            Err(_) => return rest,
        }
    }
}
