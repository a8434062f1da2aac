//! The let notation: `grammar/let.ebnf`.

use nom::Parser;
use nom::branch::alt;

use super::notation::Notation;
use super::notation::atom::{church, constant, free, leaf, literal, mistaken, name, string, variable};
use super::notation::case::{case, mutual};
use super::notation::command::command;
use super::notation::data::declaration;
use super::notation::expression::{Piece, bracket, lambda, let_in, list};
use super::notation::input::{Input, Rule, refuse};
use super::notation::layout::{Layout, at_own_definition};
use super::notation::statement::{assertion, definition, evaluation, import, let_statement, recorded};
use super::notation::token::{Token, common, is_digits, is_literal, reserving_let, skip_trivia, word};
use super::print::Spelling;
use super::table::{Calculus, Description, Digits, Grammar, Library, Lookup, SelfReference, Writing};
use super::{Fault, advice, decode};
use crate::Io;
use crate::term::{Constant, Name};

pub const DESCRIPTION: Description = Description {
    name: "let",
    summary: "Lambada with lambdas, literals and the prelude",
    extensions: &["lam"],
    second_reading: None,
    has_letters: false,
    decode,
    grammar: Grammar::Notation(&NOTATION),
    writing: Writing::Own(&SPELLING),
    calculus: Calculus::Lambada,
    is_for_a_course: false,
    digits: Digits::Scott,
    library: Some(Library::Prelude),
    constants: &Constant::ALL,
    lookup: Lookup::WhereWritten,
    self_reference: SelfReference::ItselfIfNew,
    rebinds_freely: false,
    has_terminators: false,
    io: Io::Text,
};

pub const SPELLING: Spelling = Spelling {
    lambda: "\\",
    between_binders: " ",
    arrow: " -> ",
    space: " ",
    brackets_whole: false,
    hash_starts_comment: false,
    most_primes: 3,
    needs_quotes: |name| is_literal(name) || matches!(name, "let" | "in" | "data" | "assert" | "mutual" | "'"),
};

pub const NOTATION: Notation = Notation {
    token: |text| reserving_let(common(text, word, word)),
    skip_trivia,
    advice: advice::for_let,
    has_patterns: true,
    layout: Layout::Indented,
    starts_statement: at_own_definition,
    statement,
    piece,
    parameter,
};

fn statement(input: Input) -> Rule<()> {
    alt((let_statement, recorded(alt((command, import, declaration, assertion, mutual, definition, evaluation)))))
        .parse(input)
}

fn piece(input: Input) -> Rule<Piece> {
    match input.peek().token {
        Token::Word("case") => alt((case, leaf(variable))).parse(input),
        Token::Word(word) if !is_literal(word) => leaf(variable)(input),
        Token::Open => bracket(input),
        _ => {
            let atom = leaf(alt((literal, string, variable, church, constant, free)));
            alt((lambda, list, atom, let_in, mistaken)).parse(input)
        }
    }
}

fn parameter(input: Input) -> Rule<Name> {
    if matches!(input.peek().token, Token::Word(word) if is_digits(word)) {
        refuse(Fault::Pattern, input.peek().span)
    } else {
        name(input)
    }
}
