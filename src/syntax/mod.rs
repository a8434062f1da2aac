//! Text to syntax trees, and terms back to text.
//!
//! The let notation, Lamb and the compact dialect share one parser and differ in their tokens.
//! The linear syntax has its own. Neither parser recurses on the nesting of its input.

pub mod ast;
pub mod command;
mod command_arguments;
mod cursor;
mod data;
mod decode;
mod error;
mod expression;
mod linear;
pub mod print;
mod source;
mod statement;
pub mod token;

use std::path::Path;

use crate::budget::Budget;
use crate::term::{Name, Names};
use ast::Script;
pub use decode::{DecodeError, decode};
pub use error::{Fault, SyntaxError};
pub use source::{Place, Source, Span};
use statement::Parser;

pub const MOST_INPUT_BYTES: usize = 256 << 20;
pub const MOST_NESTING: usize = 1_000_000;
pub const LARGEST_NUMERAL: u32 = 10_000_000;

/// A way to write terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// The let notation, with lambdas, literals and the prelude.
    Let,
    /// Lambada's own postfix syntax.
    Linear,
    /// The syntax of Lamb's `.l` files.
    Lamb,
    /// ImpLam's syntax, where a variable is one character.
    Compact,
}

impl Syntax {
    pub(crate) const NAMES: [(&'static str, Self); 4] =
        [("let", Self::Let), ("linear", Self::Linear), ("lamb", Self::Lamb), ("compact", Self::Compact)];

    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "lam" => Some(Self::Let),
            "lin" => Some(Self::Linear),
            "l" => Some(Self::Lamb),
            _ => None,
        }
    }

    /// Whether it is one of the two dialects of the pure lambda calculus.
    pub(crate) fn is_dialect(self) -> bool {
        matches!(self, Self::Lamb | Self::Compact)
    }
}

/// What a parser needs from its surroundings.
pub struct Context<'a> {
    pub names: &'a mut Names,
    pub budget: &'a Budget,
    /// Whether the user has defined a name. In the linear syntax an unknown name is a syntax error.
    pub is_defined: &'a dyn Fn(Name) -> bool,
}

/// Parses a whole file.
pub fn parse_file(text: &str, syntax: Syntax, context: &mut Context) -> Result<Script, SyntaxError> {
    match syntax {
        Syntax::Linear => linear::parse_script(text, context).map_err(|failure| failure.error),
        _ => Parser::new(text, syntax, context).script(),
    }
}

/// Parses what is typed at the prompt, where the linear syntax has commands too.
pub fn parse_input(text: &str, syntax: Syntax, context: &mut Context) -> Result<Script, SyntaxError> {
    if text.trim_start().starts_with(':') {
        Parser::new(text, syntax, context).script()
    } else {
        parse_file(text, syntax, context)
    }
}

/// Parses text of unknown syntax as linear, or gives `None` if it does not look linear.
pub fn parse_if_linear(text: &str, context: &mut Context) -> Option<Result<Script, SyntaxError>> {
    let mut double_spaces = text.match_indices("  ");
    if !double_spaces.any(|(at, _)| text[..at].ends_with(|last: char| !last.is_whitespace())) {
        return None;
    }
    match linear::parse_script(text, context) {
        Ok(script) => Some(Ok(script)),
        Err(failure) => failure.began_with_definition.then_some(Err(failure.error)),
    }
}

/// Parses the type that `:as` takes.
pub fn parse_type(text: &str, context: &mut Context) -> Result<ast::TypeExpr, SyntaxError> {
    Parser::new(text, Syntax::Let, context).whole_type()
}
