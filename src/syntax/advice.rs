//! Hints for text that is refused because it is in another notation.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{alpha1, char, none_of, one_of, space0, space1};
use nom::combinator::{opt, value};
use nom::{IResult, Parser};

use super::source::is_line_end;

type Found<'a, T> = IResult<&'a str, T, ()>;

/// Only so much of a line is looked at.
const LONGEST_LINE: usize = 2000;
pub const BITS: &str = "this looks like binary lambda calculus: use `--syntax blc`, or a `.blc` file";
pub const TYPED: &str = "this is the untyped calculus: leave the types out, as in `λx.x`; `:type E` infers one";
pub const LISP: &str = "this looks like Lisp: write `λx.body` for `(lambda (x) body)`, and `name = value` for `define`";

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

/// For notations that no syntax with names reads.
pub fn for_any(line: &str) -> Option<&'static str> {
    let is_nameless =
        line.contains(['λ', '\\']) && line.chars().all(|sign| "λ\\() ".contains(sign) || sign.is_ascii_digit());
    let is_lazy_k = line.contains('`') && line.chars().all(|sign| "`skiSKI* ".contains(sign));
    Some(match () {
        () if is_nameless && line.contains(|sign: char| sign.is_ascii_digit()) => {
            "this looks like de Bruijn indices: use `--syntax debruijn`, or a `.debruijn` file"
        }
        () if is_lazy_k => "this looks like Unlambda or Lazy K: use `--syntax lazyk`, or a `.lazy` file",
        () if anywhere(line, |text| (lambda_sign, opt(char('(')), names, char(':'), none_of("=")).parse(text)) => TYPED,
        () if anywhere(line, |text| (tag("(lambda"), space0, char('(')).parse(text)) => LISP,
        () if line.contains("=>") => "a lambda reads `\\x -> body`, with no `=>`",
        () => return None,
    })
}

pub fn for_let(line: &str) -> Option<&'static str> {
    let proof: Found<_> = (space0, alt((tag("eval"), tag("conf"))), space1, names, char(':')).parse(line);
    let step = |text| (char('='), alt((alpha1, tag("*"), tag("~"))), char('>')).parse(text);
    let other_lambda = |text| (alt((tag("𝜆"), tag("^"), tag("lambda "))), names, char('.')).parse(text);
    Some(match () {
        () if proof.is_ok() || anywhere(line, step) => "proofs are part of `--syntax textbook`, and of `.lc` files",
        () if ["/*", "*/", "//", "{-", "-}"].iter().any(|sign| line.contains(sign)) => {
            "here a comment starts with `--`; `--syntax textbook` reads `/* */`, `//` and `{- -}` too"
        }
        () if line.contains('𝜆') || anywhere(line, other_lambda) || line.contains("\\left") || line.contains("\\,") => {
            "here a lambda starts with `\\` or `λ`; `--syntax textbook` reads the other signs, and LaTeX"
        }
        () if anywhere(line, |text| (lambda_sign, names, one_of(".,"), names, char('.')).parse(text)) => {
            "write `\\p q. body` to bind two names; `--syntax textbook` reads `\\p.q.body` too"
        }
        () if anywhere(line, |text| (char('['), names, tag(":=")).parse(text)) => {
            "`--syntax textbook` reads the substitution `M[x := N]`; here, write `let x = N in M`"
        }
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
