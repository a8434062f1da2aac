//! Hints for text that is refused because it is in another notation.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{alpha1, char, none_of, one_of, space0, space1};
use nom::combinator::{opt, value};
use nom::{IResult, Parser};

use super::Fault;
use super::source::is_line_end;

type Found<'a, T> = IResult<&'a str, T, ()>;

/// Only so much of a line is looked at.
const LONGEST_LINE: usize = 2000;
pub const BITS: &str = "this looks like binary lambda calculus: use `--syntax blc`, or a `.blc` file";
pub const TYPED: &str = "this is the untyped calculus: leave the types out, as in `λx.x`; `:type E` infers one";
pub const LISP: &str = "this looks like Lisp: write `λx.body` for `(lambda (x) body)`, and `name = value` for `define`";

const DEFINITION: &str = "a definition reads `name = value`";
const COMMENT: &str = "a comment starts with `--`; a `;` only ends a statement";
const LOCAL_NAMES: &str = "in place of `where`, write `let name = value in body`";
pub const WHERE: Fault = Fault::Foreign("there is no `where`", LOCAL_NAMES);
pub const NO_SIGN: Fault = Fault::Foreign("this definition has no `=`", DEFINITION);
pub const LEFT_ARROW: Fault = Fault::Foreign("an arrow makes no definition", DEFINITION);
pub const FAT_ARROW: Fault = Fault::Foreign("`=>` makes no lambda", "a lambda reads `\\x -> body`");
pub const INCLUDE: Fault = Fault::Foreign("this is no import", "write `#import \"file\"`");
pub const SEMICOLON: Fault = Fault::Foreign("`;` does not start a comment", COMMENT);
pub const DEFINE: Fault = Fault::Foreign("there is no `define`", LISP);

/// The line around `at`.
pub fn line_at(text: &str, at: usize) -> &str {
    let start = text.floor_char_boundary(at.saturating_sub(LONGEST_LINE));
    let start = text[start..at].rfind(is_line_end).map_or(start, |end| start + end + 1);
    text[start..text.floor_char_boundary(at + LONGEST_LINE)].split(is_line_end).next().unwrap_or_default()
}

fn anywhere<'a, T>(line: &'a str, mut rule: impl FnMut(&'a str) -> Found<'a, T>) -> bool {
    line.char_indices().any(|(at, _)| rule(&line[at..]).is_ok())
}

fn lambda_sign(text: &str) -> Found<'_, ()> {
    value((), (one_of("\\λ"), space0)).parse(text)
}

fn names(text: &str) -> Found<'_, &str> {
    take_while1(|character: char| character.is_alphanumeric() || " '_".contains(character))(text)
}

/// For notations that no syntax reads.
pub fn for_any(line: &str) -> Option<&'static str> {
    Some(match () {
        () if line.trim_start().starts_with(';') => COMMENT,
        () if line.split_whitespace().any(|word| word == "where") => LOCAL_NAMES,
        () if anywhere(line, |text| (lambda_sign, opt(char('(')), names, char(':'), none_of("=")).parse(text)) => TYPED,
        () if anywhere(line, |text| (tag("(lambda"), space0, char('(')).parse(text)) => LISP,
        () if line.contains("=>") => "a lambda reads `\\x -> body`, with no `=>`",
        () => return None,
    })
}

pub fn for_let(line: &str) -> Option<&'static str> {
    let proof: Found<_> = (space0, alt((tag("eval"), tag("conf"))), space1, names, char(':')).parse(line);
    let step = |text| (char('='), alt((alpha1, tag("*"), tag("~"))), char('>')).parse(text);
    Some(match () {
        () if proof.is_ok() || anywhere(line, step) => "proofs are part of `--syntax textbook`, and of `.lc` files",
        () if line.contains("case ") && line.contains(" of") && !line.contains("=>") => {
            "a case reads `case value of pattern -> result | …`, and a pattern is a name, a literal, or a constructor with patterns"
        }
        () => return for_any(line),
    })
}

pub fn for_source(line: &str) -> Option<&'static str> {
    let is_let = line.contains("--")
        || line.contains("->")
        || anywhere(line, |text| (alpha1, space1, names, char('=')).parse(text));
    is_let.then_some(
        "here a lambda reads `\\x body`, a definition `name = value`, and `'` starts a comment; or use `--syntax let`",
    )
}
