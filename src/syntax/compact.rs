//! ImpLam's syntax: `grammar/compact.ebnf`.

use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{one_of, satisfy};
use nom::combinator::recognize;
use nom::{IResult, Parser};
use unicode_width::UnicodeWidthChar;

use super::notation::Notation;
use super::notation::input::{Input, Rule, no_match, refuse};
use super::notation::layout::at_name;
use super::notation::token::{common, is_name_character, word};
use super::print::Spelling;
use super::table::{Description, Grammar, Lookup, Writing};
use super::{Fault, Span, lamb, let_notation};
use crate::term::Name;

pub const DESCRIPTION: Description = Description {
    name: "compact",
    summary: "one character for each variable, as in ImpLam: (\\xy.yx)ab",
    extensions: &[],
    grammar: Grammar::Notation(&NOTATION),
    writing: Writing::Own(&SPELLING),
    lookup: Lookup::WhereWritten,
    ..lamb::DESCRIPTION
};

const SPELLING: Spelling = Spelling {
    between_binders: "",
    arrow: ".",
    space: "",
    // Only primes tell its names apart, but more than these help nobody.
    most_primes: 32,
    // Without spaces between them, these would join their neighbours.
    needs_quotes: |name| name.starts_with(|first: char| first == '-' || first.width() == Some(0)),
    ..let_notation::SPELLING
};

const NOTATION: Notation = Notation {
    token: |text| common(text, compact_variable, |text| alt((recognize(one_of("usk")), word)).parse(text)),
    has_patterns: false,
    statement: lamb::statement,
    piece: lamb::piece,
    parameter: no_parameter,
    ..let_notation::NOTATION
};

/// One character, with any accents on it, and any primes.
fn compact_variable(input: &str) -> IResult<&str, &str> {
    let accents = take_while(|mark: char| mark.width() == Some(0) && is_name_character(mark));
    let first = satisfy(|character| is_name_character(character) && character != '\'');
    recognize((first, accents, take_while(|prime| prime == '\''))).parse(input)
}

/// What looks like a parameter is the second character of a long name.
fn no_parameter(input: Input) -> Rule<Name> {
    let (before, span) = (input.text(Span::new(0, input.offset())).trim_end_matches('\''), input.peek().span);
    let start = before.char_indices().next_back().map_or(0, |(at, _)| at);
    if at_name(input) { refuse(Fault::LongCompactName, Span::new(start, span.end())) } else { no_match() }
}
