//! ImpLam's syntax: `grammar/compact.ebnf`.

use unicode_width::UnicodeWidthChar;

use super::print::Spelling;
use super::table::{Description, Lookup, Writing};
use super::{lamb, let_notation};

pub const DESCRIPTION: Description = Description {
    name: "compact",
    summary: "one character for each variable, as in ImpLam: (\\xy.yx)ab",
    extensions: &[],
    writing: Writing::Own(&SPELLING),
    lookup: Lookup::WhereWritten,
    ..lamb::DESCRIPTION
};

const SPELLING: Spelling = Spelling {
    between_binders: "",
    arrow: ".",
    space: "",
    // Only primes tell its names apart, but more than these help nobody.
    most_primes: 32,
    // Without spaces between them, these would join their neighbours.
    needs_quotes: |name| name.starts_with(|first: char| first == '-' || first.width() == Some(0)),
    ..let_notation::SPELLING
};
