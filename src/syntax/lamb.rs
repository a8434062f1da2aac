//! Lamb's syntax: `grammar/lamb.ebnf`.

use nom::Parser;
use nom::branch::alt;
use nom::sequence::terminated;

use super::notation::Notation;
use super::notation::atom::{constant, free, leaf, mistaken, name, variable};
use super::notation::command::command;
use super::notation::expression::{Piece, bracket, lambda};
use super::notation::input::{Input, Lexeme, Rule};
use super::notation::layout::{Layout, at_definition, is_indented};
use super::notation::statement::{definition, evaluation, import, recorded};
use super::notation::token::{Token, common, word};
use super::print::Spelling;
use super::table::{Calculus, Description, Digits, Grammar, Lookup, Writing};
use super::{Remark, let_notation};

pub const DESCRIPTION: Description = Description {
    name: "lamb",
    summary: "Lamb's files: NAME := (\\x . x), with names looked up late",
    extensions: &["l"],
    grammar: Grammar::Notation(&NOTATION),
    writing: Writing::Own(&SPELLING),
    calculus: Calculus::PureLambda,
    digits: Digits::Name,
    library: None,
    constants: &[],
    lookup: Lookup::WhenUsed,
    ..let_notation::DESCRIPTION
};

const SPELLING: Spelling =
    Spelling { arrow: " . ", brackets_whole: true, needs_quotes: |_| false, ..let_notation::SPELLING };

const NOTATION: Notation = Notation {
    token: |text| common(text, word, word),
    has_patterns: false,
    layout: Layout::Lines,
    statement: |input| terminated(statement, warn_of_indented_line).parse(input),
    piece,
    parameter: name,
    ..let_notation::NOTATION
};

pub fn statement(input: Input) -> Rule<()> {
    recorded(alt((command, import, definition, evaluation))).parse(input)
}

pub fn piece(input: Input) -> Rule<Piece> {
    alt((leaf(variable), bracket, lambda, leaf(alt((constant, free))), mistaken)).parse(input)
}

/// In the other syntaxes it would go on with the statement.
fn warn_of_indented_line(input: Input) -> Rule<()> {
    let Lexeme { token, span, .. } = input.peek();
    if is_indented(input) && matches!(token, Token::Word(_) | Token::Open | Token::Lambda) && !at_definition(input) {
        input.script().remarks.push(Remark {
            message: "this indented line is a statement of its own, as it is for Lamb".to_owned(),
            hint: "to go on with the line before, put brackets around both".to_owned(),
            span,
        });
    }
    Ok((input, ()))
}
