//! The rules that the let notation and the syntaxes like it are made of, as nom parsers.
//!
//! Each function is a rule of `grammar/`, over tokens that are cut as they are asked for. A rule
//! that does not start here fails softly, so `alt` tries the next. One that has started and cannot
//! finish fails for good, with its own message. A syntax lists the rules that it has.

pub mod atom;
pub mod case;
pub mod command;
pub mod data;
pub mod expression;
pub mod input;
pub mod layout;
mod state;
pub mod statement;
pub mod substitution;
pub mod token;

use expression::Piece;
use input::{Input, Rule};
use layout::Layout;
use token::Token;

use crate::term::Name;

pub struct Notation {
    /// The token at the start of a text that starts with no trivia. Any text has one.
    pub token: fn(&str) -> (&str, Token<'_>),
    /// What is left after spaces and comments, given whether the text starts a line.
    pub skip_trivia: fn(&str, bool) -> &str,
    pub layout: Layout,
    /// Whether it has `case` and characters, whose words stay names for those who use them so.
    pub has_patterns: bool,
    /// A hint for a line that has an error, if it looks like another notation.
    pub advice: fn(&str) -> Option<&'static str>,
    /// Whether a line starts a statement, however it is indented.
    pub starts_statement: fn(Input) -> bool,
    pub statement: fn(Input) -> Rule<()>,
    /// An atom, or the start of something that holds an expression.
    pub piece: fn(Input) -> Rule<Piece>,
    /// A parameter of a definition.
    pub parameter: fn(Input) -> Rule<Name>,
}
