//! `case` and its patterns.
//!
//! `case` and `of` are names, except where a pattern and an arrow follow the `of`. No text had that
//! before they were words of the language, so it is the `of` that opens a case.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, not, opt};
use nom::multi::{many1, separated_list0};
use nom::sequence::{delimited, preceded, terminated};

use super::atom::{literal, name, string};
use super::expression::Open;
use super::input::{Claimable, Input, expect, no_match, refuse, token, when};
use super::layout::{at_definition, at_line_end};
use super::statement::binding;
use super::{Piece, Rule, Token};
use crate::syntax::ast::{Action, Branch, Case, Expr, ExprId, Pattern, Shape};
use crate::syntax::source::is_line_end;
use crate::syntax::{Fault, Span};

/// Patterns are walked recursively, and nobody writes one this deep.
const DEEPEST_PATTERN: usize = 100;
/// Further into a line than this, a column is not worth counting.
const WIDEST_LINE: usize = 1000;

/// A case whose last branch is being read.
pub struct OpenCase {
    subject: ExprId,
    branches: Vec<Branch>,
    pattern: Pattern,
    /// Where its first pattern stands.
    column: usize,
    /// Whether it is inside a branch of another case, with no bracket between them.
    is_nested: bool,
}

/// `Pattern ::= Name Simple+ | Simple`
fn pattern(depth: usize, input: Input) -> Rule<Pattern> {
    let (start, field) = (input.peek().span, preceded(not(when(at_line_end)), |input| simple(depth, input)));
    match (preceded(not(literal), name), many1(field)).parse(input) {
        Ok((after, (name, fields))) => {
            Ok((after, Pattern { shape: Shape::Named(name, fields), span: after.since(start) }))
        }
        Err(nom::Err::Error(_)) => simple(depth, input),
        Err(failure) => Err(failure),
    }
}

/// `Simple ::= Name | DIGITS | CHARACTER | STRING | '[' (Pattern (',' Pattern)*)? ']' | '(' Pattern ')'`
fn simple(depth: usize, input: Input) -> Rule<Pattern> {
    let start = input.peek().span;
    if depth > DEEPEST_PATTERN {
        return refuse(Fault::PatternTooDeep, start);
    }
    let inner = |input| pattern(depth + 1, input);
    let shape = alt((
        map(alt((literal, string)), Shape::Literal),
        map(name, |name| Shape::Named(name, Vec::new())),
        map(
            delimited(token(Token::OpenList), separated_list0(token(Token::Comma), inner), token(Token::CloseList)),
            Shape::List,
        ),
        map(delimited(token(Token::Open), inner, token(Token::Close)), |inside| inside.shape),
    ))
    .parse(input);
    shape.map(|(after, shape)| (after, Pattern { shape, span: after.since(start) }))
}

/// `Branch ::= Pattern '->' Expression`, up to its arrow. Also gives the pattern's column.
fn branch_head(input: Input) -> Rule<(usize, Pattern)> {
    let (after, pattern) = terminated(|input| pattern(0, input), token(Token::Arrow)).parse(input)?;
    let before = input.text(Span::new(0, pattern.span.start())).chars().rev().take(WIDEST_LINE);
    let columns = before.take_while(|&sign| !is_line_end(sign)).map(|sign| if sign == '\t' { 8 } else { 1 });
    Ok((after, (columns.sum(), pattern)))
}

/// Whether a line starts a branch.
pub fn at_branch(input: Input) -> bool {
    input.reader.cases.get() > 0 && input.peek().indent.is_some() && branch_head(input).is_ok()
}

pub fn at_of(input: Input) -> bool {
    first_branch(input).is_ok()
}

/// Whether an expression ends in `case … of`.
pub fn awaits_branch(expr: ExprId, input: Input) -> bool {
    let text = input.text(input.script().span(expr));
    text.strip_suffix("of").is_some_and(|before| before.ends_with(char::is_whitespace) && before.contains("case"))
}

fn first_branch(input: Input) -> Rule<(usize, Pattern)> {
    preceded((token(Token::Word("of")), opt(token(Token::Bar))), branch_head).parse(input)
}

/// `Case ::= 'case' Expression 'of' '|'? Branch ('|' Branch)*`, at its `of`.
///
/// `application` is what has been read. Gives the part of it before the `case`, and where that is.
pub fn case(application: ExprId, is_nested: bool, input: Input) -> Rule<(Option<ExprId>, Span, OpenCase)> {
    let (after, (column, pattern)) = first_branch(input)?;
    let mut script = input.script();
    let (mut rest, mut parts) = (Some(application), Vec::new());
    while let Some(whole) = rest {
        let last;
        (rest, last) = match script.expr(whole) {
            Expr::Apply(function, argument) => (Some(function), argument),
            _ => (None, whole),
        };
        if input.text(script.span(last)) == "case" && !parts.is_empty() {
            let subject = parts.into_iter().rev().reduce(|function, argument| script.add_apply(function, argument));
            let open = OpenCase { subject: subject.unwrap_or(last), branches: Vec::new(), pattern, column, is_nested };
            return Ok((after, (rest, script.span(last), open)));
        }
        parts.push(last);
    }
    no_match()
}

pub fn case_rest(mut open: Box<OpenCase>, start: Span, body: ExprId, input: Input) -> Rule<Piece> {
    const HINT: &str = "a branch reads `pattern -> result`";
    let barred = preceded(token(Token::Bar), expect(branch_head, "a pattern and `->`", HINT));
    let (after, next) = opt(alt((barred, preceded(when(at_line_end), branch_head)))).parse(input)?;
    // A branch that starts a line further left belongs to a case further out.
    match next.filter(|&(column, _)| !(open.is_nested && at_line_end(input) && column < open.column)) {
        Some((_, pattern)) => {
            open.branches.push(Branch { pattern: std::mem::replace(&mut open.pattern, pattern), body });
            Ok((after, Piece::Opens(Open::Case(open))))
        }
        None => {
            let OpenCase { subject, mut branches, pattern, .. } = *open;
            branches.push(Branch { pattern, body });
            let (span, is_last) = (input.since(start), input.peek().token == Token::End);
            let is_whole_line = is_last && branches.len() > 1 && !input.text(span).contains(is_line_end);
            let mut script = input.script();
            script.is_open_ended = is_last && !is_whole_line;
            Ok((input, Piece::Atom(script.add_case(Case { subject, branches }, span))))
        }
    }
}

/// `Mutual ::= 'mutual' Binding+`, with each binding on an indented line.
pub fn mutual(input: Input) -> Rule<Action> {
    let margin = input.reader.margin.get();
    let keyword = (when(|input| !input.reader.has_claimed(Claimable::Mutual)), token(Token::Word("mutual")));
    let (after, _) = (keyword, when(at_line_end)).parse(input)?;
    let member = |input: Input<'_>| input.peek().indent.filter(|&indent| indent > margin && at_definition(input));
    let (mut after, mut members) = (after, Vec::new());
    while let Some(indent) = member(after) {
        input.reader.margin.set(indent);
        let read;
        (after, read) = binding(after)?;
        members.push(read);
    }
    input.reader.margin.set(margin);
    input.script().is_open_ended = after.peek().token == Token::End;
    if members.is_empty() { no_match() } else { Ok((after, Action::DefineMutually(members))) }
}
