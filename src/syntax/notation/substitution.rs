//! Substitution, in the ways that books write it: `M[x := N]`, `M[N/x]`, `[N/x]M` and `[x ↦ N]M`.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, verify};
use nom::sequence::terminated;

use super::atom::{name, required_name};
use super::expression::{Open, Piece, arrow, not_closed};
use super::input::{Input, Rule, refuse, token};
use super::state::Flag;
use super::token::{Token, is_space};
use crate::syntax::ast::{Arrow, Binding, ExprId};
use crate::syntax::{Fault, Span};
use crate::term::Name;

/// `Substitution ::= '[' (Name (':=' | '↦') Expression | Expression '/' Name) ']'`
pub fn substitution(input: Input) -> Rule<Piece> {
    let (inside, start) = token(Token::OpenList)(input)?;
    if inside.peek().token == Token::CloseList {
        return refuse(Fault::NotInDialect("lists"), start);
    }
    let sign = alt((token(Token::Defines).map(drop), verify(arrow, |&arrow| arrow == Arrow::Pointed).map(drop)));
    let (after, name) = opt(terminated(name, sign)).parse(inside)?;
    Ok((after, Piece::Opens(Open::Substitution(name.map(|name| (name, inside.peek().span))))))
}

pub fn substitution_end(first: Option<(Name, Span)>, start: Span, value: ExprId, input: Input) -> Rule<Piece> {
    let (outer, input) = (input.state(), input.with_if(Flag::SlashIsToken, first.is_none()));
    let (input, (name, name_span)) = match first {
        Some(first) => (input, first),
        None if input.peek().token == Token::Other('/') => {
            let (after, name) = required_name("in `[N/x]` the term comes first, and then its variable")(input.skip())?;
            (after, (name, input.skip().peek().span))
        }
        None => return refuse(Fault::NotInDialect("lists"), start),
    };
    let input = input.nested_as(outer);
    let (after, _) = alt((token(Token::CloseList), |input| not_closed('[', start, input))).parse(input)?;
    // In `f [N/x]M` it goes with the atom that it touches. `:=` always goes with the one before it.
    let (binding, next) = (Binding { name, name_span, value }, after.peek());
    let touches_next = next.span.start() == after.offset()
        && matches!(next.token, Token::Word(_) | Token::QuotedName(_) | Token::Open | Token::OpenList | Token::Lambda);
    let is_assignment = first.is_some() && input.at(name_span.end()).peek().token == Token::Defines;
    let leads = touches_next && !is_assignment && input.text(Span::new(0, start.start())).ends_with(is_space);
    Ok((after, if leads { Piece::Opens(Open::Substituted(binding)) } else { Piece::Substitutes(binding) }))
}
