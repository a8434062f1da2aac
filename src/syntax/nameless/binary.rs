//! Tromp's binary lambda calculus: `grammar/blc.ebnf`.

use std::io::{self, Read};

use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::char;
use nom::combinator::{map, value};
use nom::multi::many1_count;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use super::{Builder, place, unexpected, whole_file};
use crate::Io;
use crate::host::read_within;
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
    decode: decode_up_to_input,
    grammar: Grammar::Own {
        file: |text, context| whole_file(text, Syntax::Blc, context, term_and_input),
        expression: term_alone,
    },
    io: Io::Bits,
    ..super::DESCRIPTION
};

/// Its text is the bits of its bytes.
pub const PACKED: Description = Description {
    name: "blc8",
    summary: "binary lambda calculus, eight bits to a byte",
    extensions: &["blc8"],
    decode: unpack,
    grammar: Grammar::Own { file: packed_file, expression: term_alone },
    io: Io::Bytes,
    ..super::DESCRIPTION
};

const HINT: &str =
    "00 starts a lambda, 01 an application, and n ones with a zero are the variable of the nth lambda outwards";

/// Finds the end of a term in bytes that come one at a time, and builds nothing.
struct Scanner {
    /// How many terms have yet to end.
    open: usize,
    /// The last bit, while it has begun a lambda, an application or a variable.
    last: Option<u8>,
}

impl Scanner {
    const START: Self = Self { open: 1, last: None };

    /// Takes a bit, and says whether the term has ended.
    fn take(&mut self, bit: u8) -> bool {
        (self.open, self.last) = match (self.last, bit) {
            (None, _) | (Some(1), 1) => (self.open, Some(bit)),
            (Some(0), _) => (self.open + usize::from(bit), None),
            _ => (self.open - 1, None),
        };
        self.open == 0
    }

    /// The same for a character. `None` if that can be no part of a term.
    fn take_character(&mut self, byte: u8) -> Option<bool> {
        if matches!(byte, b'0' | b'1') {
            Some(self.take(byte & 1))
        } else {
            byte.is_ascii_whitespace().then_some(false)
        }
    }
}

/// The program at the start of a stream. Only a binary term shows where it ends; any other takes all.
pub fn read_program(syntax: Syntax, mut input: impl Read) -> io::Result<Vec<u8>> {
    let (mut bytes, mut scanner) = (Vec::new(), Scanner::START);
    let mut is_scanning = matches!(syntax, Syntax::Blc | Syntax::Blc8);
    while is_scanning && bytes.len() < MOST_INPUT_BYTES && input.by_ref().take(1).read_to_end(&mut bytes)? > 0 {
        let byte = bytes[bytes.len() - 1];
        let has_ended = match syntax {
            Syntax::Blc8 => Some((0..8).rev().any(|at| scanner.take(byte >> at & 1))),
            _ => scanner.take_character(byte),
        };
        if has_ended == Some(true) {
            return Ok(bytes);
        }
        is_scanning = has_ended.is_some();
    }
    read_within(bytes.as_slice().chain(input), MOST_INPUT_BYTES)
}

/// What follows the term need not be text, so each of its bytes becomes the character of that number.
fn decode_up_to_input(bytes: Vec<u8>) -> Result<String, DecodeError> {
    let starts_with_term = |bytes: &[u8]| {
        let mut scanner = Scanner::START;
        bytes.iter().map_while(|&byte| scanner.take_character(byte)).any(|has_ended| has_ended)
    };
    let by_number = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect();
    if starts_with_term(&bytes) {
        return Ok(by_number(&bytes));
    }
    let text = decode(bytes)?;
    Ok(if starts_with_term(text.as_bytes()) { by_number(text.as_bytes()) } else { text })
}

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
    let mut script = whole_file(text, Syntax::Blc8, context, term_alone)?;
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

fn is_bit_or_space(sign: char) -> bool {
    is_space(sign) || matches!(sign, '0' | '1')
}

/// Bits after the term are input, however they are laid out in lines. Anything else is input just as it is.
fn term_and_input(text: &str, offset: usize, script: &mut Script, context: &mut Context) -> Parsed<Option<ExprId>> {
    let (whole, rest) = term(text, offset, context)?;
    let are_bits = rest.chars().all(is_bit_or_space);
    script.input = rest.chars().filter(|&sign| !(are_bits && is_space(sign))).map(|sign| sign as u8).collect();
    Ok(Some(script.add(Expr::Term(whole), Span::new(offset, offset + text.len() - rest.len()))))
}

/// Where no program is read, only bits may follow.
fn term_alone(text: &str, offset: usize, script: &mut Script, context: &mut Context) -> Parsed<Option<ExprId>> {
    let whole = term_and_input(text, offset, script, context)?;
    text.find(|sign| !is_bit_or_space(sign)).map_or(Ok(whole), |at| Err(unexpected(text, offset, at, "a bit", HINT)))
}

/// Also gives the text after it.
fn term<'a>(text: &'a str, offset: usize, context: &mut Context) -> Parsed<(Term, &'a str)> {
    let (mut builder, mut open, mut lambdas, mut rest) = (Builder::new(context), Vec::new(), 0, text);
    let no_bit = |rest: &str| text.len() - rest.trim_start_matches(is_bit_or_space).len();
    loop {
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
                None => return Ok((term, rest)),
                Some(Open::Function) => break open.push(Open::ArgumentOf(term)),
                Some(Open::ArgumentOf(function)) => builder.apply(function, term),
                Some(Open::Lambda) => {
                    lambdas -= 1;
                    builder.lambda(lambdas, term)
                }
            };
        }
    }
}
