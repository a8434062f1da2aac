//! Lazy K, which mixes combinators, Unlambda, Iota and Jot: `grammar/lazyk.ebnf`.

use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while1};
use nom::character::complete::{char, one_of};
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::{Builder, place, unexpected, whole_file};
use crate::Io;
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::error::Parsed;
use crate::syntax::notation::token::is_space;
use crate::syntax::source::is_line_end;
use crate::syntax::table::Description;
use crate::syntax::{Context, DecodeError, Fault, Grammar, Script, Span, Syntax, SyntaxError, decode};
use crate::term::{Constant, Term, Terms};

pub const DESCRIPTION: Description = Description {
    name: "lazyk",
    summary: "Lazy K: S K I with brackets, Unlambda, Iota and Jot, freely mixed",
    extensions: &["lazy"],
    decode: decode_but_comments,
    grammar: Grammar::Own {
        file: |text, context| whole_file(text, Syntax::LazyK, context, program),
        expression: program,
    },
    io: Io::LazyK,
    ..super::DESCRIPTION
};

const HINT: &str =
    "a program is made of S, K, I, brackets, ` or * before two terms, and runs of 0 and 1; `#` starts a comment";

/// A comment may hold any bytes. If they are no text, each that is not ASCII is read as `?`.
fn decode_but_comments(bytes: Vec<u8>) -> Result<String, DecodeError> {
    if !bytes.contains(&0) && str::from_utf8(&bytes).is_ok() {
        return decode(bytes);
    }
    let mut is_in_comment = false;
    let cleaned = bytes.iter().map(|&byte| {
        is_in_comment = byte == b'#' || (is_in_comment && !matches!(byte, b'\n' | b'\r'));
        if is_in_comment && !matches!(byte, 1..0x80) { b'?' } else { byte }
    });
    let cleaned: Vec<u8> = cleaned.collect();
    // A zero byte outside the comments, or a byte-order mark, means that all of it is in another encoding.
    let is_wide = cleaned.contains(&0) || matches!(bytes[..], [0xFE | 0xFF, ..]);
    decode(if is_wide { bytes } else { cleaned })
}

/// What waits for a term.
enum Open {
    /// A bracket, with what it holds so far.
    Bracket(Option<Term>, Span),
    /// A backquote or a star, with its first term once that is read. Under a star `i` is iota.
    Pair(Option<Term>, char),
}

/// Spaces and comments, which may stand even inside a run of Jot.
fn trivia(text: &str) -> &str {
    let comment = preceded(char('#'), take_till(is_line_end));
    many0_count(alt((take_while1::<_, _, ()>(is_space), comment))).parse(text).map_or(text, |(rest, _)| rest)
}

fn sign<'a>(among: &str, text: &'a str) -> IResult<&'a str, char, ()> {
    one_of(among)(trivia(text))
}

fn program(text: &str, offset: usize, script: &mut Script, context: &mut Context) -> Parsed<Option<ExprId>> {
    let (mut builder, [u, s, k]) = (Builder::new(context), Constant::ALL.map(Terms::constant));
    let variable = builder.variable(0);
    let identity = builder.lambda(0, variable);
    let (mut open, mut whole, mut rest) = (Vec::new(), None, text);
    loop {
        let at = text.len() - trivia(rest).len();
        builder.spend(open.len(), place(text, offset, at))?;
        let Ok((after, next)) = sign("SsKkIi`*()01", rest) else {
            return match open.last() {
                None if at == text.len() => Ok(Some(
                    script
                        .add(Expr::Term(whole.unwrap_or(identity)), Span::new(offset, offset + text.trim_end().len())),
                )),
                Some(&Open::Bracket(_, span)) if at == text.len() => {
                    Err(SyntaxError { incomplete: true, ..Fault::Unclosed('(').at(span) })
                }
                _ => Err(unexpected(text, offset, at, "a term", HINT)),
            };
        };
        let before = std::mem::replace(&mut rest, after);
        let mut term = match (next, open.last()) {
            ('S' | 's', _) => s,
            ('K' | 'k', _) => k,
            ('i', Some(Open::Pair(_, '*'))) => u,
            ('I' | 'i', _) => identity,
            ('0' | '1', _) => {
                let (mut jot, mut digits) = (identity, before);
                while let Ok((after, digit)) = sign("01", digits) {
                    let [first, second] =
                        if digit == '0' { [builder.apply(jot, s), k] } else { [s, builder.apply(k, jot)] };
                    (jot, digits) = (builder.apply(first, second), after);
                    builder.spend(open.len(), place(text, offset, at))?;
                }
                rest = digits;
                jot
            }
            (')', Some(&Open::Bracket(inside, _))) => open.pop().and(inside).unwrap_or(identity),
            (')', None) => return Err(Fault::Unopened(')').at(place(text, offset, at))),
            (')', _) => return Err(unexpected(text, offset, at, "a term", HINT)),
            _ => {
                open.push(if next == '(' {
                    Open::Bracket(None, place(text, offset, at))
                } else {
                    Open::Pair(None, next)
                });
                continue;
            }
        };
        while let Some(&Open::Pair(Some(function), _)) = open.last() {
            (term, _) = (builder.apply(function, term), open.pop());
        }
        let sofar = match open.last_mut() {
            Some(Open::Bracket(sofar, _) | Open::Pair(sofar, _)) => sofar,
            None => &mut whole,
        };
        *sofar = Some(sofar.map_or(term, |function| builder.apply(function, term)));
    }
}
