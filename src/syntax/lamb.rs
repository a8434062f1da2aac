//! Lamb's syntax: `grammar/lamb.ebnf`.

use super::let_notation;
use super::print::Spelling;
use super::table::{Calculus, Description, Digits, Lookup, Writing};

pub const DESCRIPTION: Description = Description {
    name: "lamb",
    summary: "Lamb's files: NAME := (\\x . x), with names looked up late",
    extensions: &["l"],
    writing: Writing::Own(&SPELLING),
    calculus: Calculus::PureLambda,
    digits: Digits::Name,
    library: None,
    constants: &[],
    lookup: Lookup::WhenUsed,
    ..let_notation::DESCRIPTION
};

const SPELLING: Spelling =
    Spelling { arrow: " . ", brackets_whole: true, needs_quotes: |_| false, ..let_notation::SPELLING };
