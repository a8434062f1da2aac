//! The one table of syntaxes. Other parts ask a syntax for a property, and never which one it is.

use std::path::Path;

use super::ast::{ExprId, Script};
use super::error::Parsed;
use super::notation::Notation;
use super::print::Spelling;
use super::{Context, DecodeError, compact, lamb, let_notation, linear, nameless, source_language, textbook};
use crate::term::Constant;

macro_rules! syntaxes {
    ($($(#[$doc:meta])* $name:ident => $description:expr,)*) => {
        /// A way to write terms.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Syntax {
            $($(#[$doc])* $name,)*
        }

        pub static SYNTAXES: &[(Syntax, &Description)] = &[$((Syntax::$name, &$description),)*];
    };
}

syntaxes! {
    /// The let notation, with lambdas, literals and the prelude.
    Let => let_notation::DESCRIPTION,
    /// Lambada's own postfix syntax.
    Linear => linear::DESCRIPTION,
    /// The syntax of Lamb's `.l` files.
    Lamb => lamb::DESCRIPTION,
    /// ImpLam's syntax, where a variable is one character.
    Compact => compact::DESCRIPTION,
    /// The pure lambda calculus as books and other evaluators write it.
    Textbook => textbook::DESCRIPTION,
    /// The language in which Lambada's own library is written.
    Source => source_language::DESCRIPTION,
    /// Binary lambda calculus, as the characters 0 and 1.
    Blc => nameless::binary::AS_CHARACTERS,
    /// Binary lambda calculus, eight bits to a byte in a file. As text it is the same as [`Self::Blc`].
    Blc8 => nameless::binary::PACKED,
    /// De Bruijn indices, from 1.
    DeBruijn => nameless::de_bruijn::DESCRIPTION,
    /// Lazy K: combinators, Unlambda, Iota and Jot.
    LazyK => nameless::lazy_k::DESCRIPTION,
}

pub struct Description {
    pub name: &'static str,
    pub summary: &'static str,
    pub extensions: &'static [&'static str],
    pub decode: fn(Vec<u8>) -> Result<String, DecodeError>,
    pub grammar: Grammar,
    /// Given a text and its script, may read it by other rules.
    pub second_reading: Option<fn(&str, Script, &mut Context) -> Script>,
    /// Whether a word may be several variables, run together as in books.
    pub has_letters: bool,
    pub writing: Writing,
    pub calculus: Calculus,
    /// Whether a result is described as a course does: by its kind of normal form, and with no observation.
    pub is_for_a_course: bool,
    pub digits: Digits,
    /// The definitions that it sees without being told to.
    pub library: Option<Library>,
    /// The constants that their letters stand for.
    pub constants: &'static [Constant],
    pub lookup: Lookup,
    pub self_reference: SelfReference,
    /// Whether to define a name again is a matter of course, and worth no warning.
    pub rebinds_freely: bool,
    /// Whether each space and line feed is syntax, so that Enter is part of an input.
    pub has_terminators: bool,
    /// What its programs take and give, unless the user says otherwise.
    pub io: Io,
}

/// How a program takes its input and gives its output.
///
/// In all but [`Self::Text`] a list cell is `\z -> z head tail`. The empty list and the bit 1 are
/// `\a b -> b`, and the bit 0 is `\a b -> a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Io {
    /// Strings, in UTF-8.
    Text,
    /// Lists of bits: the lowest bit of each byte in, and the characters 0 and 1 out.
    Bits,
    /// Lists of bytes, each a list of eight bits, the highest first.
    Bytes,
    /// Endless lists of Church numerals. One of 256 or more is the end, and that less 256 the exit status.
    LazyK,
}

pub const IO_NAMES: [(&str, Io); 4] =
    [("text", Io::Text), ("bits", Io::Bits), ("bytes", Io::Bytes), ("lazyk", Io::LazyK)];

#[derive(Clone, Copy)]
pub enum Grammar {
    /// It is made of the rules in `notation/`.
    Notation(&'static Notation),
    /// At the prompt it has the commands of the let notation, with its own expressions in them.
    Own { file: fn(&str, &mut Context) -> Parsed<Script>, expression: ExpressionParser },
}

/// Takes a text that starts so many bytes into its source. Gives `None` if it is empty.
pub type ExpressionParser = fn(&str, usize, &mut Script, &mut Context) -> Parsed<Option<ExprId>>;

/// How the answers to a syntax are written.
pub enum Writing {
    Own(&'static Spelling),
    As(Syntax),
}

/// What its users think in, which decides the default strategy and whether there are literals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calculus {
    Lambada,
    PureLambda,
}

/// What digits mean where they are neither defined nor bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Digits {
    Scott,
    Church,
    Name,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Library {
    Prelude,
    /// `S`, `K` and `I`.
    Combinators,
}

/// When the names in a definition get their meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookup {
    WhereWritten,
    /// As well, but a name with no meaning yet is the definition that its text has further on.
    InWholeText,
    /// So it may use a later one. Imports are tried from the current folder too.
    WhenUsed,
}

/// What a definition's own name means inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SelfReference {
    Earlier,
    /// Itself, unless it is no lambda and the name has an earlier value.
    ItselfIfNew,
    Itself,
}

impl Syntax {
    pub(crate) fn about(self) -> &'static Description {
        SYNTAXES[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        SYNTAXES.iter().find(|(_, about)| about.name.eq_ignore_ascii_case(name)).map(|&(syntax, _)| syntax)
    }

    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        SYNTAXES.iter().find(|(_, about)| about.extensions.contains(&&*extension)).map(|&(syntax, _)| syntax)
    }

    pub(crate) fn notation(self) -> &'static Notation {
        match self.about().grammar {
            Grammar::Notation(notation) => notation,
            Grammar::Own { .. } => &let_notation::NOTATION,
        }
    }

    /// The syntax in which answers to this one are written.
    pub(crate) fn written(self) -> Self {
        match self.about().writing {
            Writing::Own(_) => self,
            Writing::As(other) => other,
        }
    }

    pub(crate) fn spelling(self) -> &'static Spelling {
        match self.about().writing {
            Writing::Own(spelling) => spelling,
            Writing::As(other) => other.spelling(),
        }
    }

    /// Whether its answers can hold Scott numerals, strings and lists.
    pub(crate) fn has_literals(self) -> bool {
        self.written().about().digits == Digits::Scott
    }

    /// Whether a statement of it, shown as it was written, can be read by a person.
    pub(crate) fn is_legible(self) -> bool {
        !self.about().has_terminators
    }
}
