//! The pure lambda calculus as books, slides and other evaluators write it: `grammar/textbook.ebnf`.

mod elsa;
mod infix;
pub mod letters;
mod proof;
pub mod shown;
mod tokens;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, not, opt, value};
use nom::multi::many0;
use nom::sequence::{preceded, terminated};
use proof::at_proof;

use super::ast::{Action, Arrow, Expr, Extension};
use super::notation::atom::{free, leaf, mistaken, name};
use super::notation::command::{command, quoted_path};
use super::notation::expression::{Open, Piece, arrow, bracket, let_in};
use super::notation::input::{Input, Rule, expect, no_match, refuse, token, when};
use super::notation::layout::{at_definition, at_line_end, at_own_definition, is_indented};
use super::notation::statement::{assertion, definition, evaluation, import, let_statement_parted_by, recorded};
use super::notation::substitution::substitution;
use super::notation::token::{Token, is_digits};
use super::notation::{Notation, command};
use super::print::Spelling;
use super::table::{Description, Writing};
use super::{Calculus, Digits, Fault, Grammar, Library, Lookup, SelfReference, advice, let_notation};
use crate::term::Name;

pub const DESCRIPTION: Description = Description {
    name: "textbook",
    summary: "the pure lambda calculus as books and LaTeX write it, with Church digits and proofs",
    extensions: &["lc", "lambda", "lamb", "plam", "mkr"],
    grammar: Grammar::Notation(&NOTATION),
    second_reading: Some(elsa::reconsider),
    has_letters: true,
    lookup: Lookup::InWholeText,
    writing: Writing::Own(&SPELLING),
    calculus: Calculus::PureLambda,
    is_for_a_course: true,
    digits: Digits::Church,
    library: Some(Library::Combinators),
    constants: &[],
    self_reference: SelfReference::Itself,
    ..let_notation::DESCRIPTION
};

const SPELLING: Spelling = Spelling {
    lambda: "λ",
    between_binders: ".λ",
    arrow: ".",
    hash_starts_comment: true,
    needs_quotes: |name| is_digits(name) || name.starts_with('#') || KEYWORDS.contains(&name) || name == "assert",
    ..let_notation::SPELLING
};

const NOTATION: Notation = Notation {
    token: tokens::cut,
    skip_trivia: tokens::skip_trivia,
    has_patterns: false,
    advice: advice::for_any,
    starts_statement: |input| {
        at_own_definition(input) || at_proof(input) || (input.peek().token == Token::Let && at_definition(input.skip()))
    },
    statement: |input| infix::watched(statement, input),
    piece,
    ..let_notation::NOTATION
};

const KEYWORDS: [&str; 2] = ["def", "noreduce"];

fn statement(input: Input) -> Rule<()> {
    let definition = preceded(opt(keyword), definition);
    alt((lets, recorded(alt((named_import, command, import, assertion, proof::proof, definition, evaluation)))))
        .parse(input)
}

fn keyword(input: Input) -> Rule<()> {
    let is_keyword = matches!(input.peek().token, Token::Word(word) if KEYWORDS.contains(&word));
    if is_keyword && !at_line_end(input.skip()) && at_definition(input.skip()) {
        Ok((input.skip(), ()))
    } else {
        no_match()
    }
}

/// A `;` may end a definition here, so it does not promise another.
fn lets(input: Input) -> Rule<()> {
    let parting = alt((value((), token(Token::Semicolon)), when(is_indented)));
    let_statement_parted_by(terminated(parting, (when(at_own_definition), not(keyword))), input)
}

/// `(':import' | '#INCLUDE') (WORD | PATH)`
fn named_import(input: Input) -> Rule<Action> {
    let missing = |input| Input::line_lacks(input, "the name of a file", "write `:import name`");
    let name = preceded(token(Token::Command("import")), alt((quoted_path, command::word, missing)));
    map(name, |name| Action::Import(name.text.trim_end_matches(';').into(), Extension::Implied)).parse(input)
}

fn piece(input: Input) -> Rule<Piece> {
    alt((bracket, lambda, leaf(alt((variable, free))), substitution, let_in, mistaken)).parse(input)
}

/// Digits and `#u`, `#s` and `#k` are names that have a meaning unless they are given another.
fn variable(input: Input) -> Rule<Expr> {
    let is_quoted = matches!(input.peek().token, Token::QuotedName(_));
    let (after, name) = name(input)?;
    let context = input.context();
    let text = context.terms.names.text(name);
    let is_literal = !is_quoted && (is_digits(text) || matches!(text, "#u" | "#s" | "#k"));
    Ok((after, if is_literal { Expr::Literal(name) } else { Expr::Name(name) }))
}

/// `Lambda ::= LAMBDA Binders (ARROW Binders)* ARROW Expression`
fn lambda(input: Input) -> Rule<Piece> {
    let (after, (sign, mut binders)) =
        (token(Token::Lambda), expect(binders, "a name", "a lambda reads `λx.body`")).parse(input)?;
    // In `λxλy.x` the second sign stands for the first dot. `\to \lambda x.x` is no such thing.
    let is_letter = |name: Name| after.context().terms.names.text(name).chars().count() == 1;
    if after.peek().token == Token::Lambda && (input.text(sign) != "\\" || binders.iter().all(|&name| is_letter(name)))
    {
        return Ok((after, Piece::Opens(Open::Lambda(binders, Arrow::Dot))));
    }
    let no_dot = |input: Input<'_>| match input.peek().token {
        Token::Command(_) | Token::End => input.expected("`.`", "a lambda reads `λx.body`").map(|(_, ())| ()),
        _ => refuse(Fault::NoDot, after.since(sign)).map(|(_, ())| ()),
    };
    let (after, first) = arrow(after).or_else(|_| no_dot(after).and(no_match()))?;
    let further = (not(when(at_line_end)), terminated(self::binders, arrow));
    let (after, more) = many0(further).parse(after)?;
    binders.extend(more.into_iter().flat_map(|((), names)| names));
    Ok((after, Piece::Opens(Open::Lambda(binders, first))))
}

/// `Binders ::= Name (','? Name)*`
fn binders(input: Input) -> Rule<Vec<Name>> {
    let more = many0(preceded((not(when(at_other_statement)), opt(token(Token::Comma))), name));
    map((name, more), |(first, more)| std::iter::once(first).chain(more).collect()).parse(input)
}

fn at_other_statement(input: Input) -> bool {
    input.peek().indent.is_some() && (input.notation().starts_statement)(input)
}
