//! De Bruijn's notation, with indices from 1: `grammar/debruijn.ebnf`.

use super::{Builder, place, unexpected, whole_file};
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::error::Parsed;
use crate::syntax::notation::token::{Token, common, is_digits, skip_trivia, unescape, word};
use crate::syntax::table::Description;
use crate::syntax::{Context, Fault, Grammar, Script, Span, Syntax, SyntaxError, abridged};
use crate::term::{Node, Term};

pub const DESCRIPTION: Description = Description {
    name: "debruijn",
    summary: "de Bruijn indices, from 1: λ λ 2 (2 1)",
    extensions: &["debruijn"],
    grammar: Grammar::Own { file: |text, context| whole_file(text, Syntax::DeBruijn, context, term), expression: term },
    ..super::DESCRIPTION
};

const HINT: &str = "a term is indices, free names, brackets and lambdas, as in `λ λ 2 (2 1)`";

/// Its tokens are those of the let notation. A lambda reaches as far right as it can.
fn term(text: &str, offset: usize, script: &mut Script, context: &mut Context) -> Parsed<Option<ExprId>> {
    let (mut builder, mut lambdas, mut rest) = (Builder::new(context), 0, text);
    // Each with the application that it is the next argument of, and for a bracket its place.
    let mut open: Vec<(Option<Term>, Option<Span>)> = Vec::new();
    let mut current: Option<Term> = None;
    loop {
        let start = skip_trivia(rest, false);
        let (at, (after, token)) = (text.len() - start.len(), common(start, word, word));
        let span = Span::new(offset + at, offset + text.len() - after.len());
        builder.spend(open.len(), span)?;
        let atom = match (token, current, open.last()) {
            (Token::Lambda | Token::Open, ..) => {
                lambdas += u32::from(token == Token::Lambda);
                open.push((current.take(), (token == Token::Open).then_some(span)));
                rest = after;
                continue;
            }
            (Token::Word(digits), ..) if is_digits(digits) => match digits.parse::<u32>() {
                Ok(index) if (1..=lambdas).contains(&index) => builder.variable(index - 1),
                _ => return Err(Fault::NoSuchLambda(abridged(digits)).at(span)),
            },
            (Token::Word(name), ..) => free(name, &mut builder),
            (Token::QuotedName(inside), ..) if !inside.is_empty() => {
                free(&unescape(inside).map_err(|_| Fault::BadEscape.at(span))?, &mut builder)
            }
            (Token::End | Token::Close, Some(body), Some(&(outer, None))) => {
                (lambdas, _) = (lambdas - 1, open.pop());
                let lambda = builder.lambda(lambdas, body);
                current = Some(outer.map_or(lambda, |function| builder.apply(function, lambda)));
                continue;
            }
            (Token::Close, Some(inner), Some(&(outer, _))) => {
                (current, _) = (outer, open.pop());
                inner
            }
            (Token::Close, _, None) => return Err(Fault::Unopened(')').at(place(text, offset, at))),
            (Token::End, _, None) => {
                return Ok(
                    current.map(|term| script.add(Expr::Term(term), Span::new(offset, offset + text.trim_end().len())))
                );
            }
            (Token::End, _, Some(&(_, Some(bracket)))) => {
                return Err(SyntaxError { incomplete: true, ..Fault::Unclosed('(').at(bracket) });
            }
            _ => return Err(unexpected(text, offset, at, "a term", HINT)),
        };
        (current, rest) = (Some(current.map_or(atom, |function| builder.apply(function, atom))), after);
    }
}

fn free(text: &str, builder: &mut Builder) -> Term {
    let name = builder.terms.names.intern(text);
    builder.terms.add(Node::Free(name))
}
