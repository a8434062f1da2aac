//! A position in let-notation text: the next token, and how it is laid out.

use super::error::Parsed;
use super::source::is_line_end;
use super::token::{
    Token, is_space, {self},
};
use super::{Fault, Span, Syntax, SyntaxError};

const TAB_STOP: usize = 8;
const LONGEST_QUOTE: usize = 24;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    syntax: Syntax,
    /// Where the last token taken ends.
    taken_to: usize,
    pub token: Token<'a>,
    pub span: Span,
    /// The indentation of the token, if it is the first on its line.
    pub indent: Option<usize>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, syntax: Syntax) -> Self {
        let mut cursor = Self { text, syntax, taken_to: 0, token: Token::End, span: Span::default(), indent: None };
        cursor.move_to(0);
        cursor
    }

    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    pub fn set_syntax(&mut self, syntax: Syntax) {
        self.syntax = syntax;
        self.move_to(self.taken_to);
    }

    pub fn taken_to(&self) -> usize {
        self.taken_to
    }

    /// Takes everything before `offset`.
    pub fn move_to(&mut self, offset: usize) {
        let rest = &self.text[offset..];
        let (start, skipped) = token::trivia(rest).unwrap_or((rest, ""));
        let (after, found) = token::token(start, self.syntax);
        let margin = match skipped.rfind(is_line_end) {
            Some(end) => Some(&skipped[end + 1..]),
            None => (offset == 0).then_some(skipped),
        };
        self.taken_to = offset;
        self.token = found;
        self.indent = margin.map(width);
        self.span = match found {
            Token::End => Span::new(offset, offset),
            _ => Span::new(self.text.len() - start.len(), self.text.len() - after.len()),
        };
    }

    /// Takes the token, and gives its span.
    pub fn advance(&mut self) -> Span {
        let span = self.span;
        self.move_to(span.end());
        span
    }

    pub fn accept(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn at_name(&self) -> bool {
        matches!(self.token, Token::Word(_) | Token::QuotedName(_))
    }

    pub fn at_line_end(&self) -> bool {
        self.token == Token::End || self.indent.is_some()
    }

    /// Whether names and then `=` come next.
    pub fn at_definition(&self) -> bool {
        let mut ahead = *self;
        while ahead.at_name() {
            ahead.advance();
            if ahead.indent.is_some() {
                break;
            }
        }
        self.at_name() && ahead.token == Token::Defines
    }

    /// All that is not yet taken, as it stands.
    pub fn rest(&self) -> &'a str {
        &self.text[self.taken_to..]
    }

    /// What is not yet taken of this line, without the spaces around it, and where it is.
    pub fn rest_of_line(&self) -> (&'a str, Span) {
        let line = self.rest().split(is_line_end).next().unwrap_or_default();
        let words = line.trim_start_matches(is_space);
        let start = self.taken_to + line.len() - words.len();
        let words = words.trim_end_matches(is_space);
        (words, Span::new(start, start + words.len()))
    }

    /// The error for a token that is not the `wanted` one.
    pub fn expected<T>(&self, wanted: &'static str, hint: &'static str) -> Parsed<T> {
        let found = match self.token {
            Token::End => "the end of the input".to_owned(),
            _ => format!("`{}`", abridged(&self.text[self.span.range()])),
        };
        Err(self.blame(Fault::Expected { wanted, found, hint }, self.span))
    }

    /// The error for a line that ends before the `wanted` part.
    pub fn line_lacks<T>(&self, wanted: &'static str, hint: &'static str) -> Parsed<T> {
        let fault = Fault::Expected { wanted, found: "the end of the line".to_owned(), hint };
        Err(fault.at(Span::new(self.taken_to, self.taken_to)))
    }

    /// An error at `span` that this token has brought to light.
    pub fn blame(&self, fault: Fault, span: Span) -> SyntaxError {
        SyntaxError { fault, span, incomplete: self.token == Token::End }
    }
}

/// The start of a text, fit to be quoted in a message.
pub fn abridged(text: &str) -> String {
    let ellipsis = text.chars().nth(LONGEST_QUOTE).map(|_| '…');
    text.chars().take(LONGEST_QUOTE).chain(ellipsis).collect()
}

fn width(margin: &str) -> usize {
    margin.chars().fold(0, |width, space| match space {
        '\t' => (width / TAB_STOP + 1) * TAB_STOP,
        '\u{FEFF}' | '\u{200B}' => width,
        _ => width + 1,
    })
}
