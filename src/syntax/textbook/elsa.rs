//! Elsa's own grammar, in which a line means nothing and only `let`, `eval` and `conf` are reserved:
//! `grammar/elsa.ebnf`. It reads the texts for Elsa that the textbook rules do not.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, satisfy};
use nom::combinator::{map, recognize, rest, value};
use nom::multi::{many0, many0_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::proof::{proof_under, sign};
use super::variable;
use crate::syntax::ast::{Action, Arrow, Expr, Script};
use crate::syntax::notation::Notation;
use crate::syntax::notation::atom::{leaf, name, required_name};
use crate::syntax::notation::expression::{Open, Piece, bracket};
use crate::syntax::notation::input::{Input, Rule, expect, no_match, token};
use crate::syntax::notation::layout::Layout;
use crate::syntax::notation::statement::{binding, recorded};
use crate::syntax::notation::token::{Token, is_space};
use crate::syntax::source::is_line_end;
use crate::syntax::{Context, Remark, Span, Syntax, statements};
use crate::term::Name;

const NOTATION: Notation = Notation {
    token: cut,
    skip_trivia,
    layout: Layout::Free,
    starts_statement: |_| false,
    statement,
    piece: |input| alt((bracket, lambda, leaf(variable))).parse(input),
    parameter: |_| no_match(),
    ..super::NOTATION
};

/// Takes Elsa's reading of a text if that has fewer faults than `usual`, the textbook reading.
pub fn reconsider(text: &str, mut usual: Script, context: &mut Context) -> Script {
    let has_proof = |script: &Script| script.statements.iter().any(|one| matches!(one.action, Action::Prove(_)));
    if usual.errors.is_empty() && !has_proof(&usual) {
        return usual;
    }
    let mut elsas = statements(text, Syntax::Textbook, Some(&NOTATION), context);
    elsas.is_in_elsas_spelling = elsas.errors.is_empty() && has_proof(&elsas);
    elsas.elsas_objections = objections(text, &usual, &elsas);
    // A line that starts with a mere variable is no use alone, so it goes on with the line before.
    let is_loose = |span: Span| {
        let Token::Word(first) = cut(&text[span.range()]).1 else { return false };
        let mut defined = usual.statements.iter().flat_map(|one| one.action.defined());
        first.starts_with(char::is_lowercase) && defined.all(|name| context.terms.names.text(name) != first)
    };
    let mut bare = usual.statements.iter().filter(|one| matches!(one.action, Action::Evaluate(_))).take(64);
    let faults = usual.errors.len() + usize::from(elsas.is_in_elsas_spelling && bare.any(|one| is_loose(one.span)));
    if elsas.errors.len() < faults && (elsas.statements.len() > 1 || has_proof(&elsas)) {
        return elsas;
    }
    usual.is_in_elsas_spelling = elsas.is_in_elsas_spelling;
    usual.elsas_objections = elsas.elsas_objections;
    usual
}

fn objections(text: &str, usual: &Script, elsas: &Script) -> Vec<Remark> {
    let remark = |message: &str, hint: &str, span| Remark { message: message.to_owned(), hint: hint.to_owned(), span };
    if elsas.is_in_elsas_spelling {
        let bare = elsas.nodes().filter_map(|(expr, _)| match expr {
            Expr::Apply(_, last) => Some(elsas.span(last)).filter(|span| text[span.range()].starts_with('\\')),
            _ => None,
        });
        return bare.take(1).map(|span| remark("this lambda as an argument", "put brackets around it", span)).collect();
    }
    // Nothing but `let`s and proofs, mostly with arrows, and Elsa reads more of them than not.
    let count =
        |wanted| usual.nodes().filter(|&(expr, _)| matches!(expr, Expr::Lambda(.., own) if own == wanted)).count();
    let is_meant = usual.errors.is_empty()
        && usual.statements.iter().all(|one| matches!(one.action, Action::Define(_) | Action::Prove(_)))
        && elsas.errors.len() < elsas.statements.len()
        && count(Arrow::Pointed) > count(Arrow::Dot);
    let hint = "it reads only `let`, `eval`, `conf`, `\\x -> body`, and the comments `--` and `{- -}`";
    Vec::from_iter(elsas.errors.first().filter(|_| is_meant).map(|error| remark("this spelling", hint, error.span)))
}

fn skip_trivia(text: &str, _: bool) -> &str {
    let line = preceded(tag::<_, _, ()>("--"), take_till(is_line_end));
    let block = delimited(tag("{-"), take_until("-}"), tag("-}"));
    many0_count(alt((take_while1(is_space), line, block))).parse(text).map_or(text, |(rest, _)| rest)
}

/// Elsa has no digits. They are let through, so that they get a warning.
fn word(text: &str) -> IResult<&str, &str> {
    let rest = take_while(|sign: char| sign.is_alphanumeric() || "_#'".contains(sign));
    recognize((satisfy(char::is_alphanumeric), rest)).parse(text)
}

fn cut(text: &str) -> (&str, Token<'_>) {
    let word = map(word, |word| match word {
        "let" => Token::Let,
        "eval" | "conf" => Token::Keyword(word),
        // Nobody means this as a name.
        _ if word.starts_with('λ') => Token::Other('λ'),
        _ => Token::Word(word),
    });
    let single = map(anychar, |sign| match sign {
        '\\' => Token::Lambda,
        '(' => Token::Open,
        ')' => Token::Close,
        '=' => Token::Defines,
        other => Token::Other(other),
    });
    let unclosed = value(Token::UnclosedComment, (tag("{-"), rest));
    alt((word, unclosed, map(sign, Token::Step), value(Token::Arrow, tag("->")), single))
        .parse(text)
        .unwrap_or(("", Token::End))
}

/// `Statement ::= 'let' NAME '=' Expression | Heading Expression (STEP Expression)*`
fn statement(input: Input) -> Rule<()> {
    let definition = map(preceded(token(Token::Let), binding), Action::Define);
    let either = alt((definition, |input| proof_under(heading, input)));
    recorded(expect(either, "`let`, `eval` or `conf`", "each statement starts with one of them")).parse(input)
}

/// `Heading ::= ('eval' | 'conf') NAME ':'`
fn heading(input: Input) -> Rule<(bool, Name, Span)> {
    const HINT: &str = "a proof starts with `eval name :`";
    let keyword = alt((value(true, token(Token::Keyword("eval"))), value(false, token(Token::Keyword("conf")))));
    let parts = (keyword, required_name(HINT), expect(token(Token::Other(':')), "`:`", HINT));
    map(parts, |(must_finish, name, _)| (must_finish, name, input.skip().peek().span)).parse(input)
}

/// `Lambda ::= '\' NAME* '->' Expression`
fn lambda(input: Input) -> Rule<Piece> {
    let arrow = expect(token(Token::Arrow), "`->`", "a lambda reads `\\x -> body`");
    let binders = delimited(token(Token::Lambda), many0(name), arrow);
    map(binders, |binders| Piece::Opens(Open::Lambda(binders, Arrow::Pointed))).parse(input)
}
