//! Text to syntax trees, and terms back to text.
//!
//! The let notation, Lamb and the compact dialect share one parser and differ in their tokens.
//! The linear syntax has its own. Neither parser recurses on the nesting of its input.

pub mod ast;
pub mod command;
mod command_arguments;
mod compact;
mod cursor;
mod data;
mod decode;
mod error;
mod expression;
mod lamb;
mod let_notation;
mod linear;
pub mod print;
mod source;
mod statement;
mod table;
pub mod token;

use ast::Script;
use command::Signature;
pub use decode::{DecodeError, decode};
pub use error::{Fault, SyntaxError};
pub use source::{Place, Source, Span};
use statement::Parser;
pub use table::{Calculus, Library, Lookup, SYNTAXES, SelfReference, Syntax};

use crate::budget::Budget;
use crate::term::{Name, Names};

pub const MOST_INPUT_BYTES: usize = 256 << 20;
pub const MOST_NESTING: usize = 1_000_000;
pub const LARGEST_NUMERAL: u32 = 10_000_000;

/// What a parser needs from its surroundings.
pub struct Context<'a> {
    pub names: &'a mut Names,
    pub budget: &'a Budget,
    /// Whether the user has defined a name. In the linear syntax an unknown name is a syntax error.
    pub is_defined: &'a dyn Fn(Name) -> bool,
    /// What the command takes that a word names, if it names one.
    pub signature: fn(&str) -> Option<Signature>,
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
