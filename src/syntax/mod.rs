//! Text to syntax trees, and terms back to text.
//!
//! Each syntax has a file with its description, and a row in `table.rs`. No parser recurses on the
//! nesting of its input.

pub mod advice;
pub mod ast;
pub mod command;
mod compact;
mod decode;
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
pub mod textbook;

use ast::{Script, TypeExpr};
use command::Signature;
pub use decode::{DecodeError, decode};
use error::Parsed;
pub use error::{Fault, Remark, SyntaxError, abridged};
pub use nameless::binary::{pack, read_program};
use notation::Notation;
use notation::data::whole_type;
use notation::input::read;
use notation::statement::script;
pub use source::{Place, Source, Span};
use table::Grammar;
pub use table::{Calculus, Digits, IO_NAMES, Io, Library, Lookup, SYNTAXES, SelfReference, Syntax};

use crate::budget::Budget;
use crate::term::Terms;

pub const MOST_INPUT_BYTES: usize = 256 << 20;
pub const MOST_NESTING: usize = 1_000_000;
/// Patterns and types are walked recursively, and nobody writes one this deep.
pub const DEEPEST_SHAPE: usize = 100;
/// After so many syntax errors, the rest of a text is not read.
pub const MOST_ERRORS: usize = 100;
/// How a file that `:save` wrote starts. In the first format a full stop follows.
pub const SAVED_HEADER: &str = "-- Definitions saved by lambada";
pub const MOST_DIGITS: usize = 100_000;
/// That of a Church numeral.
pub const LARGEST_NUMERAL: u32 = 10_000_000;

/// What a parser is given. It never asks what a name means.
pub struct Context<'a> {
    pub terms: &'a mut Terms,
    pub budget: &'a Budget,
    /// What the command takes that a word names, if it names one.
    pub signature: fn(&str) -> Option<Signature>,
    /// Reads a lone `'` as a name, so that `' '` is no character.
    pub quote_is_name: bool,
}

impl Context<'_> {
    fn lend(&mut self) -> Context<'_> {
        Context { terms: self.terms, ..*self }
    }
}

/// Parses a whole file. The script has its errors, and the statements that have none.
pub fn parse_file(text: &str, syntax: Syntax, context: &mut Context) -> Script {
    match syntax.about().grammar {
        Grammar::Notation(_) => {
            let script = statements(text, syntax, None, context);
            match syntax.about().second_reading {
                Some(reconsider) => reconsider(text, script, context),
                None => script,
            }
        }
        Grammar::Own { file, .. } => file(text, context).unwrap_or_else(Script::failed),
    }
}

/// Parses what is typed at the prompt, where every syntax has commands.
pub fn parse_input(text: &str, syntax: Syntax, context: &mut Context) -> Script {
    if text.trim_start().starts_with(':') {
        statements(text, syntax, None, context)
    } else {
        parse_file(text, syntax, context)
    }
}

fn statements(text: &str, syntax: Syntax, notation: Option<&'static Notation>, context: &mut Context) -> Script {
    let (read, mut script) = read(text, syntax, notation, context, script);
    script.errors.extend(read.err());
    script
}

/// Parses the type that `:as` takes.
pub fn parse_type(text: &str, context: &mut Context) -> Parsed<TypeExpr> {
    read(text, Syntax::Let, None, context, whole_type).0
}
