//! The let notation: `grammar/let.ebnf`.

use super::print::Spelling;
use super::table::{Calculus, Description, Digits, Library, Lookup, SelfReference, Writing};
use super::token;
use crate::term::Constant;

pub const DESCRIPTION: Description = Description {
    name: "let",
    summary: "Lambada with lambdas, literals and the prelude",
    extensions: &["lam"],
    writing: Writing::Own(&SPELLING),
    calculus: Calculus::Lambada,
    digits: Digits::Scott,
    library: Some(Library::Prelude),
    constants: &Constant::ALL,
    lookup: Lookup::WhereWritten,
    self_reference: SelfReference::ItselfIfNew,
    rebinds_freely: false,
    has_terminators: false,
};

pub const SPELLING: Spelling = Spelling {
    lambda: "\\",
    between_binders: " ",
    arrow: " -> ",
    space: " ",
    brackets_whole: false,
    most_primes: 3,
    needs_quotes: |name| token::is_digits(name) || matches!(name, "let" | "in" | "data" | "assert"),
};
