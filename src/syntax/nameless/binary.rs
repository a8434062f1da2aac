//! Tromp's binary lambda calculus: `grammar/blc.ebnf`.

use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::char;
use nom::combinator::{map, value};
use nom::multi::many1_count;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use super::{Builder, place, unexpected, whole_file};
use crate::Io;
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::error::Parsed;
use crate::syntax::notation::token::is_space;
use crate::syntax::table::Description;
use crate::syntax::{
    Context, DecodeError, Fault, Grammar, MOST_INPUT_BYTES, SAVED_HEADER, Script, Span, Syntax, decode,
};
use crate::term::Term;

pub const AS_CHARACTERS: Description = Description {
    name: "blc",
    summary: "binary lambda calculus, as the characters 0 and 1",
    extensions: &["blc"],
    grammar: Grammar::Own { file: |text, context| whole_file(text, Syntax::Blc, context, term), expression: term },
    io: Io::Bits,
    ..super::DESCRIPTION
};

/// Its text is the bits of its bytes.
pub const PACKED: Description = Description {
    name: "blc8",
    summary: "binary lambda calculus, eight bits to a byte",
    extensions: &["blc8"],
    decode: unpack,
    grammar: Grammar::Own { file: packed_file, expression: term },
    io: Io::Bytes,
    ..super::DESCRIPTION
};

const HINT: &str =
    "00 starts a lambda, 01 an application, and n ones with a zero are the variable of the nth lambda outwards";

fn unpack(bytes: Vec<u8>) -> Result<String, DecodeError> {
    if bytes.starts_with(SAVED_HEADER.as_bytes()) {
        return decode(bytes);
    }
    if bytes.len() > MOST_INPUT_BYTES / 8 {
        return Err(DecodeError::TooManyBits);
    }
    Ok(bytes.iter().flat_map(|byte| (0..8).rev().map(move |at| char::from(b'0' + (byte >> at & 1)))).collect())
}

/// Eight of these characters to a byte, the highest first. Zeros fill the last.
pub fn pack(bits: &[u8]) -> Vec<u8> {
    bits.chunks(8).map(|byte| byte.iter().fold(0, |sofar, bit| sofar << 1 | bit & 1) << (8 - byte.len())).collect()
}

fn packed_file(text: &str, context: &mut Context) -> Parsed<Script> {
    let mut script = whole_file(text, Syntax::Blc8, context, term)?;
    script.input = pack(&script.input[script.input.len() % 8..]);
    Ok(script)
}

#[derive(Clone, Copy)]
enum Start {
    Lambda,
    Application,
    Variable(usize),
}

fn bit<'a>(digit: char) -> impl Parser<&'a str, Output = char, Error = ()> {
    preceded(take_while(is_space), char(digit))
}

/// `Term ::= '00' Term | '01' Term Term | '1'+ '0'`, up to the first term inside it.
fn start(text: &str) -> IResult<&str, Start, ()> {
    let compound = preceded(bit('0'), alt((value(Start::Lambda, bit('0')), value(Start::Application, bit('1')))));
    alt((compound, map(terminated(many1_count(bit('1')), bit('0')), Start::Variable))).parse(text)
}

enum Open {
    Lambda,
    Function,
    ArgumentOf(Term),
}

fn term(text: &str, offset: usize, script: &mut Script, context: &mut Context) -> Parsed<Option<ExprId>> {
    let (mut builder, mut open, mut lambdas, mut rest) = (Builder::new(context), Vec::new(), 0, text);
    let no_bit =
        |rest: &str| text.len() - rest.trim_start_matches(|sign| is_space(sign) || matches!(sign, '0' | '1')).len();
    let whole = 'whole: loop {
        let at = text.len() - rest.len();
        builder.spend(open.len(), Span::new(offset + at, offset + at))?;
        let Ok((after, start)) = start(rest) else { return Err(unexpected(text, offset, no_bit(rest), "a bit", HINT)) };
        rest = after;
        let mut term = match start {
            Start::Variable(index) if index <= lambdas as usize => builder.variable(index as u32 - 1),
            Start::Variable(index) => {
                let first = place(text, offset, at + text[at..].find('1').unwrap_or(0));
                return Err(Fault::NoSuchLambda(index.to_string())
                    .at(Span::new(first.start(), offset + text.len() - rest.len())));
            }
            Start::Lambda | Start::Application => {
                lambdas += u32::from(matches!(start, Start::Lambda));
                open.push(if matches!(start, Start::Lambda) { Open::Lambda } else { Open::Function });
                continue;
            }
        };
        loop {
            term = match open.pop() {
                None => break 'whole term,
                Some(Open::Function) => break open.push(Open::ArgumentOf(term)),
                Some(Open::ArgumentOf(function)) => builder.apply(function, term),
                Some(Open::Lambda) => {
                    lambdas -= 1;
                    builder.lambda(lambdas, term)
                }
            };
        }
    };
    if no_bit(rest) < text.len() {
        return Err(unexpected(text, offset, no_bit(rest), "a bit", HINT));
    }
    script.input = rest.bytes().filter(|byte| matches!(byte, b'0' | b'1')).collect();
    Ok(Some(script.add(Expr::Term(whole), Span::new(offset, offset + text.len() - rest.len()))))
}
