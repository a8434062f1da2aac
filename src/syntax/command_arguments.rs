//! Reads the arguments of each kind of command.

use super::ast::ExprId;
use super::command::{
    Command, Kind, Word, {self},
};
use super::error::Parsed;
use super::source::is_line_end;
use super::statement::Parser;
use super::token::{
    Token, is_space, {self},
};
use super::{Span, Syntax, linear};

impl Parser<'_, '_, '_> {
    pub(super) fn command(&mut self, word: &str) -> Parsed<Command> {
        let span = self.cursor.advance();
        let [entry] = command::matching(word)[..] else {
            self.cursor.move_to(self.cursor.rest_of_line().1.end());
            while !self.at_statement_end() {
                self.cursor.advance();
            }
            return Ok(Command::Unknown(Word { text: word.to_owned(), span }));
        };
        let usage = entry.usage;
        Ok(match entry.kind {
            Kind::Query(query) => Command::Query(query, self.argument(usage)?),
            Kind::Trace => self.trace(usage)?,
            Kind::Step => self.step(usage)?,
            Kind::As => {
                self.require_more("a type", usage)?;
                let syntax = self.cursor.syntax();
                self.cursor.set_syntax(Syntax::Let);
                let wanted = self.simple_type(0)?;
                self.cursor.set_syntax(syntax);
                Command::As(wanted, self.argument(usage)?)
            }
            Kind::Compare(comparison) => {
                let left = self.argument(usage)?;
                if !self.cursor.accept(Token::Equals) {
                    self.require_more("`==`", usage)?;
                    return self.cursor.expected("`==`", usage);
                }
                let linear = self.cursor.syntax() == Syntax::Linear;
                let right = if linear { self.argument(usage)? } else { self.expression()? };
                Command::Compare(comparison, left, right)
            }
            Kind::Rename => {
                self.require_more("a name", usage)?;
                let old = self.name(usage)?;
                self.require_more("a name", usage)?;
                Command::Rename(old, self.name(usage)?, self.argument(usage)?)
            }
            Kind::To => Command::To(self.required_word("a form", usage)?, self.argument(usage)?),
            Kind::Export => {
                let path = match self.quoted_word()? {
                    Some(path) => path,
                    None => self.required_word("a file", usage)?,
                };
                Command::Export(path, self.argument(usage)?)
            }
            Kind::Load => Command::Load(self.last_path(usage)?),
            Kind::Save => Command::Save(self.last_path(usage)?),
            Kind::Browse => Command::Browse(self.word()),
            Kind::Help => Command::Help(self.word()),
            Kind::Info => Command::Info(self.any_name(usage)?),
            Kind::Undefine => Command::Undefine(self.any_name(usage)?),
            Kind::Set => self.set()?,
            Kind::Reload => Command::Reload,
            Kind::Reset => Command::Reset,
            Kind::Quit => Command::Quit,
        })
    }

    fn require_more(&self, wanted: &'static str, usage: &'static str) -> Parsed<()> {
        if self.at_statement_end() { self.cursor.line_lacks(wanted, usage) } else { Ok(()) }
    }

    /// An expression, which must start within the statement.
    pub(super) fn argument(&mut self, usage: &'static str) -> Parsed<ExprId> {
        self.require_more("an expression", usage)?;
        if self.cursor.syntax() != Syntax::Linear {
            return self.expression();
        }
        let rest = self.cursor.rest();
        let text = rest.trim_start();
        let start = self.cursor.taken_to() + rest.len() - text.len();
        let text = text.find(" == ").map_or(text.trim_end_matches(is_line_end), |end| &text[..end]);
        let parsed = linear::parse_expression(text, start, &mut self.script, self.context)?;
        self.cursor.move_to(start + text.len());
        parsed.map_or_else(|| self.cursor.line_lacks("an expression", usage), Ok)
    }

    /// The text up to the next space on this line.
    fn word(&mut self) -> Option<Word> {
        if self.cursor.at_line_end() {
            return None;
        }
        let (line, span) = self.cursor.rest_of_line();
        let text = line.split(is_space).next()?;
        let span = Span::new(span.start(), span.start() + text.len());
        self.cursor.move_to(span.end());
        Some(Word { text: text.to_owned(), span })
    }

    fn required_word(&mut self, wanted: &'static str, usage: &'static str) -> Parsed<Word> {
        self.word().map_or_else(|| self.cursor.line_lacks(wanted, usage), Ok)
    }

    fn quoted_word(&mut self) -> Parsed<Option<Word>> {
        let start = self.cursor.rest_of_line().1.start();
        let path = self.quoted_path()?;
        Ok(path.map(|text| Word { text: text.to_owned(), span: Span::new(start, self.cursor.taken_to()) }))
    }

    /// A quoted text, or else the rest of the line up to a comment.
    fn last_words(&mut self) -> Parsed<Option<Word>> {
        if let Some(quoted) = self.quoted_word()? {
            return Ok(Some(quoted));
        }
        let (line, span) = self.cursor.rest_of_line();
        let text = line.split(" -- ").next().unwrap_or_default().trim_end();
        self.cursor.move_to(span.end());
        Ok((!text.is_empty()).then(|| Word { text: text.to_owned(), span }))
    }

    fn last_path(&mut self, usage: &'static str) -> Parsed<Word> {
        self.last_words()?.map_or_else(|| self.cursor.line_lacks("a file", usage), Ok)
    }

    /// A name as any syntax writes it.
    fn any_name(&mut self, usage: &'static str) -> Parsed<Word> {
        match self.cursor.token {
            Token::QuotedName(inside) if !self.cursor.at_line_end() => {
                Ok(Word { text: self.unescape(inside)?, span: self.cursor.advance() })
            }
            _ => self.required_word("a name", usage),
        }
    }

    fn trace(&mut self, usage: &'static str) -> Parsed<Command> {
        if self.at_statement_end() {
            return Ok(Command::SwitchTrace(None));
        }
        let before = self.cursor;
        match self.word() {
            Some(word) if matches!(&*word.text, "on" | "off") && self.cursor.at_line_end() => {
                Ok(Command::SwitchTrace(Some(word.text == "on")))
            }
            _ => {
                self.cursor = before;
                Ok(Command::Trace(self.argument(usage)?))
            }
        }
    }

    fn step(&mut self, usage: &'static str) -> Parsed<Command> {
        let before = self.cursor;
        let count = match self.word() {
            Some(word) if token::is_digits(&word.text) => word.text.parse().unwrap_or(u64::MAX),
            _ => {
                self.cursor = before;
                1
            }
        };
        Ok(Command::Step(count, if self.at_statement_end() { None } else { Some(self.argument(usage)?) }))
    }

    fn set(&mut self) -> Parsed<Command> {
        let name = self.word();
        if self.cursor.token == Token::Defines && !self.cursor.at_line_end() {
            self.cursor.advance();
        }
        let value = if self.cursor.at_line_end() { None } else { self.last_words()? };
        // The whole text is parsed before any of it runs, so a change of dialect must act here.
        if let (Some(name), Some(value)) = (&name, &value)
            && name.text == "syntax"
            && let Some(syntax) = Syntax::named(&value.text)
            && syntax != Syntax::Linear
        {
            self.cursor.set_syntax(syntax);
        }
        Ok(Command::Set(name, value))
    }
}
