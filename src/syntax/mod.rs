//! Text to syntax trees, and terms back to text.
//!
//! Each syntax has a file with its description, and a row in `table.rs`. No parser recurses on the
//! nesting of its input.

pub mod advice;
pub mod ast;
pub mod command;
mod compact;
mod decode;
mod detect;
mod error;
mod lamb;
mod let_notation;
mod linear;
mod nameless;
pub mod notation;
pub mod print;
pub mod proof;
mod source;
mod source_language;
mod table;
mod textbook;

use ast::{Script, TypeExpr};
use command::Signature;
pub use decode::{DecodeError, decode};
pub use detect::{Clues, SAVED_HEADER, parse_detecting};
use error::Parsed;
pub use error::{Fault, Remark, SyntaxError, abridged};
pub use nameless::binary::pack;
use notation::data::whole_type;
use notation::input::read;
use notation::statement::script;
pub use source::{Place, Source, Span};
use table::Grammar;
pub use table::{Calculus, Digits, IO_NAMES, Io, Library, Lookup, SYNTAXES, SelfReference, Syntax};

use crate::budget::Budget;
use crate::term::{Name, Terms};

pub const MOST_INPUT_BYTES: usize = 256 << 20;
pub const MOST_NESTING: usize = 1_000_000;
pub const MOST_DIGITS: usize = 100_000;
/// That of a Church numeral.
pub const LARGEST_NUMERAL: u32 = 10_000_000;

/// What a parser needs from its surroundings.
pub struct Context<'a> {
    pub terms: &'a mut Terms,
    pub budget: &'a Budget,
    /// Whether the user has defined a name. In the linear syntax an unknown name is a syntax error.
    pub is_defined: &'a dyn Fn(Name) -> bool,
    /// What the command takes that a word names, if it names one.
    pub signature: fn(&str) -> Option<Signature>,
    /// Where words are several names run together: the length of the first.
    pub first_name: Option<&'a dyn Fn(&str) -> usize>,
}

impl Context<'_> {
    fn lend(&mut self) -> Context<'_> {
        Context { terms: self.terms, ..*self }
    }
}

/// Parses a whole file.
pub fn parse_file(text: &str, syntax: Syntax, context: &mut Context) -> Parsed<Script> {
    match syntax.about().grammar {
        Grammar::Notation(_) => Ok(read(text, syntax, context, script)?.1),
        Grammar::Own { file, .. } => file(text, context),
    }
}

/// Parses what is typed at the prompt, where every syntax has commands.
pub fn parse_input(text: &str, syntax: Syntax, context: &mut Context) -> Parsed<Script> {
    if text.trim_start().starts_with(':') {
        Ok(read(text, syntax, context, script)?.1)
    } else {
        parse_file(text, syntax, context)
    }
}

/// Parses the type that `:as` takes.
#[cfg_attr(target_os = "unknown", expect(dead_code, reason = "only `Session` reads a type on its own"))]
pub fn parse_type(text: &str, context: &mut Context) -> Parsed<TypeExpr> {
    Ok(read(text, Syntax::Let, context, whole_type)?.0)
}
