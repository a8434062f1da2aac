//! Expressions of the let notation. What is open is kept on a list, not on the native stack.

use super::ast::{Arrow, Binding, Expr, ExprId};
use super::cursor::abridged;
use super::error::Parsed;
use super::statement::{Head, Parser};
use super::token::{
    Token, {self},
};
use super::{Fault, MOST_NESTING, Span, Syntax};
use crate::term::{Constant, Name};

/// A construct whose inner expression is being read.
enum Open {
    Bracket,
    List(Vec<ExprId>),
    Lambda(Vec<Name>, Arrow),
    Binding(Box<(Vec<Binding>, Head)>),
    LetBody(Vec<Binding>),
}

impl Open {
    /// Whether it waits for a closing token, rather than reaching as far right as it can.
    fn needs_closing(&self) -> bool {
        !matches!(self, Self::Lambda(..) | Self::LetBody(_))
    }
}

#[derive(Default)]
struct Nest {
    /// Each open construct, where it starts, and the application that it is the next argument of.
    open: Vec<(Open, Span, Option<ExprId>)>,
    awaiting_close: usize,
    /// The application read so far inside the innermost one.
    current: Option<ExprId>,
}

impl Nest {
    fn push(&mut self, open: Open, start: Span) -> Parsed<()> {
        self.awaiting_close += usize::from(open.needs_closing());
        self.open.push((open, start, self.current.take()));
        let deepest = self.awaiting_close.max(self.open.len() - self.awaiting_close);
        if deepest > MOST_NESTING { Err(Fault::TooDeep.at(start)) } else { Ok(()) }
    }

    fn pop(&mut self) -> Option<(Open, Span)> {
        let (open, start, outer) = self.open.pop()?;
        self.awaiting_close -= usize::from(open.needs_closing());
        self.current = outer;
        Some((open, start))
    }
}

impl Parser<'_, '_, '_> {
    /// Reads up to the first token that cannot go on with the expression, and leaves that token.
    pub(super) fn expression(&mut self) -> Parsed<ExprId> {
        let mut nest = Nest::default();
        loop {
            self.spend()?;
            let ends = nest.current.is_some() && self.line_ends_expression(&nest);
            if !ends && self.extend(&mut nest)? {
                continue;
            }
            let Some(inner) = nest.current else { return self.missing_expression(&nest) };
            match nest.pop() {
                None => return Ok(inner),
                Some((open, start)) => self.close(open, start, inner, &mut nest)?,
            }
        }
    }

    fn line_ends_expression(&self, nest: &Nest) -> bool {
        if nest.awaiting_close == 0 {
            self.at_statement_end()
        } else {
            self.cursor.indent.is_some() && self.cursor.at_definition()
        }
    }

    fn append(&mut self, nest: &mut Nest, argument: ExprId) {
        nest.current = Some(nest.current.map_or(argument, |function| self.script.add_apply(function, argument)));
    }

    /// Takes an atom or opens a construct. False if the token starts neither.
    fn extend(&mut self, nest: &mut Nest) -> Parsed<bool> {
        let start = self.cursor.span;
        let open = match self.cursor.token {
            Token::Open => {
                self.cursor.advance();
                Open::Bracket
            }
            Token::OpenList => {
                self.require_literals("lists")?;
                self.cursor.advance();
                if self.cursor.token == Token::CloseList {
                    let empty = self.script.add_list(Vec::new(), start.to(self.cursor.advance()));
                    self.append(nest, empty);
                    return Ok(true);
                }
                Open::List(Vec::new())
            }
            Token::Lambda => self.lambda_head(nest)?,
            Token::Let => {
                self.cursor.advance();
                Open::Binding(Box::new((Vec::new(), self.head()?)))
            }
            _ => {
                let Some(atom) = self.atom()? else { return Ok(false) };
                self.append(nest, atom);
                return Ok(true);
            }
        };
        nest.push(open, start).map(|()| true)
    }

    fn require_literals(&self, kind: &'static str) -> Parsed<()> {
        if !self.cursor.syntax().has_literals() { Err(Fault::NotInDialect(kind).at(self.cursor.span)) } else { Ok(()) }
    }

    fn atom(&mut self) -> Parsed<Option<ExprId>> {
        let span = self.cursor.span;
        let expr = match self.cursor.token {
            Token::Word(word) if self.cursor.syntax() == Syntax::Let && token::is_digits(word) => {
                Expr::Digits(self.context.names.intern(word))
            }
            Token::Word(_) | Token::QuotedName(_) => {
                let name = self.name("")?;
                return Ok(Some(self.script.add(Expr::Name(name), span)));
            }
            Token::Text(inside) => {
                self.require_literals("strings")?;
                let text = self.unescape(inside)?;
                return Ok(Some(self.script.add_text(text, self.cursor.advance())));
            }
            Token::Hash("import") => return Ok(None),
            Token::Hash("") if self.cursor.rest().trim_start().starts_with("#`") => {
                self.cursor.advance();
                let name = self.name("close the backquote")?;
                return Ok(Some(self.script.add(Expr::Free(name), Span::new(span.start(), self.cursor.taken_to()))));
            }
            Token::Hash("") => return Err(Fault::HashComment.at(span)),
            Token::Hash(digits) if token::is_digits(digits) => {
                self.require_literals("numerals")?;
                Expr::Church(token::numeral(digits).ok_or_else(|| Fault::NumeralTooLarge.at(span))?)
            }
            Token::Hash(word) => {
                let constant = Constant::ALL.into_iter().find(|constant| constant.letter() == word);
                Expr::Constant(constant.ok_or_else(|| Fault::UnknownHash(abridged(word)).at(span))?)
            }
            Token::Unclosed(quote) => return Err(Fault::Unclosed(quote).at(Span::new(span.start(), span.start() + 1))),
            Token::Prime => return Err(Fault::StrayPrime.at(span)),
            _ => return Ok(None),
        };
        self.cursor.advance();
        Ok(Some(self.script.add(expr, span)))
    }

    /// `\x y ->` binds all of its names. With no arrow only the first is bound.
    fn lambda_head(&mut self, nest: &Nest) -> Parsed<Open> {
        const HINT: &str = "a lambda reads `\\x -> body`";
        self.cursor.advance();
        let mut parameters = vec![self.name(HINT)?];
        let after_first = self.cursor;
        while self.cursor.at_name() && !self.line_ends_expression(nest) {
            parameters.push(self.name(HINT)?);
        }
        if self.cursor.accept(Token::Arrow) {
            return Ok(Open::Lambda(parameters, Arrow::Written));
        }
        self.cursor = after_first;
        parameters.truncate(1);
        Ok(Open::Lambda(parameters, Arrow::Omitted))
    }

    /// Goes on from a construct whose inner expression has ended.
    fn close(&mut self, open: Open, start: Span, inner: ExprId, nest: &mut Nest) -> Parsed<()> {
        let finished = match (open, self.cursor.token) {
            (Open::Lambda(parameters, arrow), _) => self.script.add_lambda(&parameters, inner, arrow, start),
            (Open::LetBody(bindings), _) => self.script.add_let(&bindings, inner),
            (Open::Bracket, Token::Close) => {
                self.script.widen(inner, start.to(self.cursor.advance()));
                inner
            }
            (Open::List(mut items), Token::Comma) => {
                items.push(inner);
                self.cursor.advance();
                return nest.push(Open::List(items), start);
            }
            (Open::List(mut items), Token::CloseList) => {
                items.push(inner);
                self.script.add_list(items, start.to(self.cursor.advance()))
            }
            (Open::Binding(binding), _) => {
                let (mut bindings, head) = *binding;
                bindings.push(self.bind(&head, inner));
                let separated = self.cursor.accept(Token::Semicolon) || self.cursor.indent.is_some();
                let next = if self.cursor.accept(Token::In) {
                    Open::LetBody(bindings)
                } else if separated && self.cursor.at_name() {
                    Open::Binding(Box::new((bindings, self.head()?)))
                } else {
                    return Err(self.cursor.blame(Fault::LetWithoutIn, start));
                };
                return nest.push(next, start);
            }
            (Open::Bracket, Token::Comma) => return Err(Fault::StrayComma.at(self.cursor.span)),
            (_, Token::Arrow) => {
                return self.cursor.expected("a closing bracket", "a lambda starts with a backslash, as in `\\x -> x`");
            }
            (Open::Bracket, _) => return Err(self.cursor.blame(Fault::Unclosed('('), start)),
            (Open::List(_), _) => return Err(self.cursor.blame(Fault::Unclosed('['), start)),
        };
        self.append(nest, finished);
        Ok(())
    }

    fn missing_expression<T>(&self, nest: &Nest) -> Parsed<T> {
        let hint = match (nest.open.last(), self.cursor.token) {
            (Some((Open::Bracket, start, _)), Token::End) => {
                return Err(self.cursor.blame(Fault::Unclosed('('), *start));
            }
            (Some((Open::List(_), start, _)), Token::End) => {
                return Err(self.cursor.blame(Fault::Unclosed('['), *start));
            }
            (Some((Open::Lambda(..), ..)), _) => "a lambda needs a body, as in `\\x -> x`",
            (Some((Open::LetBody(_), ..)), _) => "write the body after `in`",
            (Some((Open::List(_), ..)), _) => "a list reads `[1, 2, 3]`",
            _ => "an expression is a name, an application such as `u u`, a lambda or a literal",
        };
        self.cursor.expected("an expression", hint)
    }
}
