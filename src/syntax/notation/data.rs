//! `data` declarations and types.

use std::rc::Rc;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, opt};
use nom::multi::{many0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use rustc_hash::FxHashSet;

use super::atom::{name, required_name};
use super::input::{Input, Lexeme, Rule, expect, refuse, token, when};
use super::layout::{at_name, at_statement_end};
use super::token::Token;
use crate::syntax::ast::{Action, DataDeclaration, TypeExpr};
use crate::syntax::{DEEPEST_SHAPE, Fault};

const DATA_HINT: &str = "a declaration reads `data Tree a = Leaf | Node (Tree a) a (Tree a)`";
const TYPE_HINT: &str = "a type is bool, nat, church, char, string, (list T), (pair T T) or a declared one";

/// `Declaration ::= 'data' Name Name* ('=' | ':=') Constructors`
pub fn declaration(input: Input) -> Rule<Action> {
    let head = (required_name(DATA_HINT), many0(name), expect(token(Token::Defines), "`=`", DATA_HINT));
    map(preceded(token(Token::Word("data")), (head, constructors)), |((name, parameters, _), constructors)| {
        Action::Declare(Rc::new(DataDeclaration { name, parameters, constructors, has_dispatchers: false }))
    })
    .parse(input)
}

/// `Constructors ::= '|'? Applied ('|' Applied)*`
pub fn constructors(input: Input) -> Rule<Vec<TypeExpr>> {
    let all = separated_list1(token(Token::Bar), |input| applied(0, DATA_HINT, input));
    let (after, constructors) = preceded(opt(token(Token::Bar)), all).parse(input)?;
    let mut seen = FxHashSet::default();
    match constructors.iter().find(|constructor| !seen.insert(constructor.name)) {
        Some(again) => refuse(Fault::RepeatedConstructor, input.at(again.span.start()).peek().span),
        None => Ok((after, constructors)),
    }
}

/// `Applied ::= Name Type*`
fn applied<'a>(depth: usize, hint: &'static str, input: Input<'a>) -> Rule<'a, TypeExpr> {
    let goes_on =
        |input: Input| (at_name(input) || input.peek().token == Token::Open) && (depth > 0 || !at_statement_end(input));
    let (start, argument) = (input.peek().span, preceded(when(goes_on), |input| simple_type(depth, input)));
    let (after, (name, arguments)) = (required_name(hint), many0(argument)).parse(input)?;
    Ok((after, TypeExpr { name, arguments, span: after.since(start) }))
}

/// `Type ::= Name | '(' Applied ')'`
pub fn simple_type(depth: usize, input: Input) -> Rule<TypeExpr> {
    let Lexeme { token: first, span, .. } = input.peek();
    if first == Token::Open && depth >= DEEPEST_SHAPE {
        return refuse(Fault::TypeTooDeep, span);
    }
    let close = alt((token(Token::Close), |input| Input::blame(input, Fault::Unclosed('('), span)));
    let bracketed = delimited(token(Token::Open), |input| inner_type(depth + 1, input), close);
    alt((bracketed, map(required_name(TYPE_HINT), |name| TypeExpr { name, arguments: Vec::new(), span }))).parse(input)
}

fn inner_type(depth: usize, input: Input) -> Rule<TypeExpr> {
    if at_name(input) { applied(depth, TYPE_HINT, input) } else { simple_type(depth, input) }
}

/// A text that is one type, with or without its outer brackets.
pub fn whole_type(input: Input) -> Rule<TypeExpr> {
    terminated(|input| inner_type(0, input), expect(token(Token::End), "the end of the type", TYPE_HINT)).parse(input)
}
