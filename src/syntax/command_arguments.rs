//! Reads the arguments of each kind of command.

use super::ast::ExprId;
use super::command::{Invocation, Parameter, Word};
use super::error::Parsed;
use super::source::is_line_end;
use super::statement::Parser;
use super::token::{
    Token, is_space, {self},
};
use super::{Signature, Span, Syntax, linear};

impl Parser<'_, '_, '_> {
    pub(super) fn command(&mut self, word: &str) -> Parsed<Invocation> {
        let mut given = Invocation::of(Word { text: word.to_owned(), span: self.cursor.advance() });
        let Some(Signature { takes, usage }) = (self.context.signature)(word) else {
            self.cursor.move_to(self.cursor.rest_of_line().1.end());
            while !self.at_statement_end() {
                self.cursor.advance();
            }
            return Ok(given);
        };
        for parameter in takes {
            match parameter {
                Parameter::OptionalExpression if self.at_statement_end() => {}
                Parameter::Expression | Parameter::OptionalExpression => given.expressions.push(self.argument(usage)?),
                Parameter::OtherSide => {
                    if !self.cursor.accept(Token::Equals) {
                        self.require_more("`==`", usage)?;
                        return self.cursor.expected("`==`", usage);
                    }
                    let linear = self.cursor.syntax() == Syntax::Linear;
                    given.expressions.push(if linear { self.argument(usage)? } else { self.expression()? });
                }
                Parameter::Type => {
                    self.require_more("a type", usage)?;
                    let syntax = self.cursor.syntax();
                    self.cursor.set_syntax(Syntax::Let);
                    given.types.push(self.simple_type(0)?);
                    self.cursor.set_syntax(syntax);
                }
                Parameter::Variable => {
                    self.require_more("a name", usage)?;
                    given.names.push(self.name(usage)?);
                }
                Parameter::Count | Parameter::Switch => {
                    let before = self.cursor;
                    match self.word() {
                        Some(word) if *parameter == Parameter::Count && token::is_digits(&word.text) => {
                            given.words.push(word)
                        }
                        Some(word)
                            if *parameter == Parameter::Switch
                                && matches!(&*word.text, "on" | "off")
                                && self.cursor.at_line_end() =>
                        {
                            given.words.push(word)
                        }
                        _ => self.cursor = before,
                    }
                }
                Parameter::Form => given.words.push(self.required_word("a form", usage)?),
                Parameter::Path => given.words.push(match self.quoted_word()? {
                    Some(path) => path,
                    None => self.required_word("a file", usage)?,
                }),
                Parameter::LastPath => given.words.push(self.last_path(usage)?),
                Parameter::Name => given.words.push(self.any_name(usage)?),
                Parameter::Text | Parameter::Topic | Parameter::Setting => given.words.extend(self.word()),
                Parameter::Value => given.words.extend(self.value(given.words.first())?),
            }
        }
        Ok(given)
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

    fn value(&mut self, name: Option<&Word>) -> Parsed<Option<Word>> {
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
        Ok(value)
    }
}
