//! Statements of the let notation, and the layout rule that says where one ends.

use super::ast::{Action, Arrow, Binding, ExprId, Script, Statement};
use super::cursor::Cursor;
use super::error::Parsed;
use super::token::{
    Token, {self},
};
use super::{Context, Fault, Span, Syntax};
use crate::budget::Account;
use crate::term::Name;

pub(super) const DEFINITION_HINT: &str = "a definition reads `name parameters = value`";

pub struct Parser<'a, 'c, 'n> {
    pub(super) cursor: Cursor<'a>,
    pub(super) script: Script,
    pub(super) context: &'c mut Context<'n>,
    /// The indentation of the statement's first line.
    margin: usize,
}

/// The left side of a definition.
pub(super) struct Head {
    name: Name,
    span: Span,
    parameters: Vec<Name>,
}

impl<'a, 'c, 'n> Parser<'a, 'c, 'n> {
    pub fn new(text: &'a str, syntax: Syntax, context: &'c mut Context<'n>) -> Self {
        Self { cursor: Cursor::new(text, syntax), script: Script::default(), context, margin: 0 }
    }

    pub fn script(mut self) -> Parsed<Script> {
        while self.cursor.token != Token::End {
            self.margin = self.cursor.indent.unwrap_or(self.margin);
            self.statement()?;
            if !self.cursor.accept(Token::Semicolon) && !self.cursor.at_line_end() {
                return self.leftover();
            }
            self.spend()?;
        }
        Ok(self.script)
    }

    pub(super) fn spend(&self) -> Parsed<()> {
        self.context.budget.work(1)?;
        Ok(self.context.budget.hold(Account::Syntax, self.script.bytes() + self.context.names.bytes())?)
    }

    fn leftover<T>(&self) -> Parsed<T> {
        let hint = match self.cursor.token {
            Token::Close => return Err(Fault::Unopened(')').at(self.cursor.span)),
            Token::CloseList => return Err(Fault::Unopened(']').at(self.cursor.span)),
            Token::Comma => return Err(Fault::StrayComma.at(self.cursor.span)),
            Token::Defines => "only names can stand left of `=`, and each definition needs a line of its own",
            Token::Equals => "compare with `:eq M == N` or `assert M == N`",
            Token::Arrow => "a lambda starts with a backslash, as in `\\x -> x`",
            Token::In => "`in` needs a `let` before it",
            Token::Command(_) => "a command starts a line",
            _ => "remove it, or put backquotes around a name that holds it",
        };
        self.cursor.expected("the end of the statement", hint)
    }

    /// Whether the next token belongs to a later statement, if this one is complete.
    pub(super) fn at_statement_end(&self) -> bool {
        match (self.cursor.token, self.cursor.indent) {
            (Token::End, _) => true,
            (_, None) | (Token::In | Token::Close | Token::Semicolon, _) => false,
            (Token::Command(_) | Token::Hash("import"), _) => true,
            (_, Some(indent)) => indent <= self.margin || self.cursor.at_definition(),
        }
    }

    fn statement(&mut self) -> Parsed<()> {
        let (start, syntax) = (self.cursor.span, self.cursor.syntax());
        let action = match self.cursor.token {
            Token::Let => return self.let_statement(),
            Token::Command(word) => Action::Command(Box::new(self.command(word)?)),
            Token::Hash("import") => self.import()?,
            Token::Word("data") if syntax == Syntax::Let => self.data_declaration()?,
            Token::Word("assert") if syntax == Syntax::Let => self.assertion()?,
            _ if self.cursor.at_definition() => Action::Define(self.binding()?),
            Token::Close | Token::CloseList | Token::In | Token::Arrow => return self.leftover(),
            _ => Action::Evaluate(self.expression()?),
        };
        let span = Span::new(start.start(), self.cursor.taken_to());
        self.script.statements.push(Statement { action, span, syntax });
        Ok(())
    }

    /// A `let` that starts a statement: an expression if an `in` comes, and otherwise definitions.
    fn let_statement(&mut self) -> Parsed<()> {
        let start = self.cursor.advance();
        let mut bindings = vec![self.binding()?];
        loop {
            let indented = self.cursor.indent.is_some_and(|indent| indent > self.margin);
            if self.cursor.accept(Token::Semicolon) {
                if self.cursor.token == Token::In {
                    break;
                }
            } else if !(indented && self.cursor.at_definition()) {
                break;
            }
            bindings.push(self.binding()?);
        }
        if self.cursor.accept(Token::In) {
            let body = self.expression()?;
            let action = Action::Evaluate(self.script.add_let(&bindings, body));
            let span = Span::new(start.start(), self.cursor.taken_to());
            self.script.statements.push(Statement { action, span, syntax: Syntax::Let });
            return Ok(());
        }
        for binding in bindings {
            let span = binding.name_span.to(self.script.span(binding.value));
            self.script.statements.push(Statement { action: Action::Define(binding), span, syntax: Syntax::Let });
        }
        Ok(())
    }

    fn binding(&mut self) -> Parsed<Binding> {
        let head = self.head()?;
        let value = self.expression()?;
        Ok(self.bind(&head, value))
    }

    /// Reads up to and over the `=`.
    pub(super) fn head(&mut self) -> Parsed<Head> {
        let span = self.cursor.span;
        let name = self.name(DEFINITION_HINT)?;
        let mut parameters = Vec::new();
        while self.cursor.at_name() {
            match (self.cursor.token, self.cursor.syntax()) {
                (_, Syntax::Compact) => return Err(Fault::LongCompactName.at(span.to(self.cursor.span))),
                (Token::Word(word), Syntax::Let) if token::is_digits(word) => {
                    return Err(Fault::Pattern.at(self.cursor.span));
                }
                _ => parameters.push(self.name(DEFINITION_HINT)?),
            }
        }
        if !self.cursor.accept(Token::Defines) {
            return self.cursor.expected("`=`", DEFINITION_HINT);
        }
        Ok(Head { name, span, parameters })
    }

    pub(super) fn bind(&mut self, head: &Head, body: ExprId) -> Binding {
        let value = self.script.add_lambda(&head.parameters, body, Arrow::Written, head.span);
        Binding { name: head.name, name_span: head.span, value }
    }

    pub(super) fn name(&mut self, hint: &'static str) -> Parsed<Name> {
        self.spend()?;
        let name = match self.cursor.token {
            Token::Word(word) => self.context.names.intern(word),
            Token::QuotedName("") => return Err(Fault::EmptyName.at(self.cursor.span)),
            Token::QuotedName(inside) => {
                let text = self.unescape(inside)?;
                self.context.names.intern(&text)
            }
            Token::Let | Token::In => {
                return self.cursor.expected("a name", "`let` and `in` are reserved; backquotes make them names");
            }
            _ => return self.cursor.expected("a name", hint),
        };
        self.cursor.advance();
        Ok(name)
    }

    /// The text inside the quoted token at the cursor.
    pub(super) fn unescape(&self, inside: &str) -> Parsed<String> {
        token::unescape(inside).map_err(|offset| {
            let backslash = self.cursor.span.start() + 1 + offset;
            Fault::BadEscape.at(Span::new(backslash, backslash + 1))
        })
    }

    fn import(&mut self) -> Parsed<Action> {
        const HINT: &str = "write `#import \"other.lam\"`";
        self.cursor.advance();
        match self.quoted_path()? {
            Some(path) => Ok(Action::Import(path.into())),
            None if self.cursor.at_line_end() => self.cursor.line_lacks("a path in quotes", HINT),
            None => self.cursor.expected("a path in quotes", HINT),
        }
    }

    /// A path in either kind of quotes. It has no escapes, so that Windows paths read as they are.
    pub(super) fn quoted_path(&mut self) -> Parsed<Option<&'a str>> {
        let (line, span) = self.cursor.rest_of_line();
        let Some(quote) = line.chars().next().filter(|first| matches!(first, '"' | '\'')) else {
            return Ok(None);
        };
        let opening = Span::new(span.start(), span.start() + 1);
        let length = line[1..].find(quote).ok_or_else(|| Fault::Unclosed(quote).at(opening))?;
        self.cursor.move_to(span.start() + length + 2);
        Ok(Some(&line[1..=length]))
    }

    fn assertion(&mut self) -> Parsed<Action> {
        self.cursor.advance();
        let left = self.argument("write `assert M == N`, or `assert M` for a boolean")?;
        let right = if self.cursor.accept(Token::Equals) { Some(self.expression()?) } else { None };
        Ok(Action::Assert(left, right))
    }
}
