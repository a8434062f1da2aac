//! `case` and its patterns.
//!
//! `case` and `of` are names, except where a pattern and an arrow follow the `of`. No text had that
//! before they were words of the language, so a look ahead from a `case` settles which it is.

use std::ops::Range;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, not, opt};
use nom::multi::{many1, separated_list0};
use nom::sequence::{delimited, preceded, terminated};
use rustc_hash::FxHashSet;

use super::atom::{literal, name, string};
use super::expression::{Open, lambda};
use super::input::{Input, Lexeme, expect, no_match, refuse, token, when};
use super::layout::{at_definition, at_line_end};
use super::state::Flag;
use super::statement::binding;
use super::{Piece, Rule, Token};
use crate::syntax::ast::{Action, Branch, Case, ExprId, Pattern, Shape};
use crate::syntax::source::is_line_end;
use crate::syntax::{DEEPEST_SHAPE, Fault, Span};

/// Further into a line than this, a column is not worth counting.
const WIDEST_LINE: usize = 1000;

const HINT: &str = "a branch reads `pattern -> result`";

/// Where `case` opens a case, in the part of the text that was last looked over.
#[derive(Default)]
pub struct CaseWords {
    seen: Range<usize>,
    keywords: FxHashSet<usize>,
}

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
    if depth > DEEPEST_SHAPE {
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
    input.has(Flag::InCase) && input.peek().indent.is_some() && branch_head(input).is_ok()
}

/// Whether `of` and a branch come next, even one with an error in its pattern.
pub fn at_of(input: Input) -> bool {
    !matches!(first_branch(input), Err(nom::Err::Error(_)))
}

fn first_branch(input: Input) -> Rule<(usize, Pattern)> {
    preceded((token(Token::Word("of")), opt(token(Token::Bar))), branch_head).parse(input)
}

/// Looks ahead from a `case`, until each one on the way has its `of`. That goes with the nearest `case`
/// before it that has a subject between them.
fn look_over(mut input: Input) -> CaseWords {
    let (start, mut keywords) = (input.peek().span.start(), FxHashSet::default());
    // Each `case` that waits for its `of`, with the number of brackets around it.
    let (mut waiting, mut depth, mut last_end) = (Vec::<(usize, usize)>::new(), 0, 0);
    loop {
        let Lexeme { token, span, indent } = input.peek();
        match token {
            Token::Word("case") => {
                waiting.push((span.start(), depth));
                last_end = span.end();
            }
            Token::Word("of") if at_of(input) => {
                waiting.pop_if(|_| last_end == input.offset());
                keywords.extend(waiting.pop_if(|&mut (_, own)| own == depth).map(|(start, _)| start));
            }
            Token::Word("of") => input.script().is_open_ended |= input.skip().peek().token == Token::End,
            // A binder may be called `of`.
            Token::Lambda if let Ok((after, _)) = lambda(input) => {
                input = after;
                continue;
            }
            Token::Open | Token::OpenList => depth += 1,
            Token::Close | Token::CloseList => {
                while waiting.pop_if(|&mut (_, own)| own == depth).is_some() {}
                depth = depth.saturating_sub(1);
            }
            Token::End | Token::Command(_) => break,
            _ if indent.is_some_and(|indent| indent <= input.margin()) && at_definition(input) => break,
            _ => {}
        }
        input = input.skip();
        if waiting.is_empty() {
            break;
        }
    }
    CaseWords { seen: start..input.offset(), keywords }
}

/// `Case ::= 'case' Expression 'of' '|'? Branch ('|' Branch)*`
pub fn case(input: Input) -> Rule<Piece> {
    let (after, word) = token(Token::Word("case"))(input)?;
    let mut words = input.case_words();
    if !words.seen.contains(&word.start()) {
        *words = look_over(input);
    }
    if words.keywords.contains(&word.start()) { Ok((after, Piece::Opens(Open::Subject))) } else { no_match() }
}

pub fn after_subject(subject: ExprId, is_nested: bool, input: Input) -> Rule<Piece> {
    let (after, (column, pattern)) = expect(first_branch, "`of` and a branch", HINT)(input)?;
    let open = OpenCase { subject, branches: Vec::new(), pattern, column, is_nested };
    Ok((after, Piece::Opens(Open::Case(Box::new(open)))))
}

pub fn case_rest(mut open: Box<OpenCase>, start: Span, body: ExprId, input: Input) -> Rule<Piece> {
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
            script.is_open_ended |= is_last && !is_whole_line;
            Ok((input, Piece::Atom(script.add_case(Case { subject, branches }, span))))
        }
    }
}

/// `Mutual ::= 'mutual' Binding+`, with each binding on an indented line.
pub fn mutual(input: Input) -> Rule<Action> {
    let keyword = (when(|input| !input.has(Flag::MutualIsName)), token(Token::Word("mutual")), when(at_line_end));
    let member = |at| {
        let indent = Input::peek(at).indent.filter(|&indent| indent > input.margin() && at_definition(at));
        indent.map_or_else(no_match, |margin| binding(at.with_margin(margin)))
    };
    let (after, members) = preceded(keyword, opt(many1(member))).parse(input)?;
    input.script().is_open_ended |= after.peek().token == Token::End;
    members.map_or_else(no_match, |members| Ok((after.with_margin(input.margin()), Action::DefineMutually(members))))
}
