//! Terms to text that parses back to the same term.

mod layout;
mod linear;
mod nameless;
mod naming;
mod quote;
mod shared;

use std::fmt::Write;
use std::ops::Range;

use layout::{Layout, Piece};
pub use linear::linear;
pub use nameless::{binary, de_bruijn};
use naming::Naming;
use quote::quote_binder;
pub use quote::{quote_name, quote_text, quoted};
pub use shared::with_sharing;

use super::Syntax;
use super::notation::token::is_digits;
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::large::decimal;
use crate::term::{DefinitionId, Name, Node, Term, Terms};

/// What the tables of the printer take for each node, on top of its text.
const TABLE_BYTES_PER_NODE: u64 = 6;

/// The signs with which a syntax writes terms.
pub struct Spelling {
    pub lambda: &'static str,
    pub between_binders: &'static str,
    pub arrow: &'static str,
    /// Between a function and its argument.
    pub space: &'static str,
    pub brackets_whole: bool,
    pub hash_starts_comment: bool,
    /// With more primes than this, a renamed binder gets a number.
    pub most_primes: usize,
    /// Whether a name that is one word would still be read as something else.
    pub needs_quotes: fn(&str) -> bool,
}

/// How to write a term.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub syntax: Syntax,
    /// Whether the plain name of a constant or free name means something else to the reader.
    pub is_hidden: &'a dyn Fn(Node) -> bool,
    /// Another name for a definition than the one it was made with.
    pub alias: &'a dyn Fn(DefinitionId) -> Option<Name>,
    /// Stop after about this many names, for a text that will be elided anyway.
    pub longest: Option<usize>,
    /// Whether each application and each lambda gets brackets of its own.
    pub brackets_all: bool,
}

impl Style<'static> {
    pub fn plain(syntax: Syntax) -> Self {
        Self { syntax, is_hidden: &|_| false, alias: &|_| None, longest: None, brackets_all: false }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Printed {
    pub text: String,
    /// The bytes of each marked redex, in the order of their starts.
    pub marks: Vec<Range<usize>>,
    /// Whether the text is only the beginning of the term.
    pub cut: bool,
    /// How many binders had to change their name to avoid capture.
    pub renamed: usize,
}

impl Printed {
    /// The one mark of a line of a trace, which is empty if it has none.
    pub fn mark(&self) -> Range<usize> {
        self.marks.first().cloned().unwrap_or(0..0)
    }

    /// The text, with a sign for what is cut.
    pub fn elided(self) -> String {
        if self.cut { self.text + " …" } else { self.text }
    }
}

/// Refuses a tree whose text would pass the memory limit, before any of it is written.
fn check_size(terms: &Terms, root: Term, budget: &Budget, bytes: impl Fn(Node) -> u64) -> Bounded<()> {
    let total = terms.tree_weight(root, budget, bytes)?;
    let room = budget.room(Account::Output).min(u32::MAX as usize);
    if total > room as u64 { Err(Stop::Output) } else { Ok(()) }
}

fn hold_output(bytes: usize, budget: &Budget) -> Bounded<()> {
    budget.work(1)?;
    budget.hold(Account::Output, bytes).map_err(|_| Stop::Output)
}

/// Writes `root` with its folded names and literals as they are.
pub fn print(terms: &Terms, root: Term, style: Style, budget: &Budget) -> Bounded<Printed> {
    if style.longest.is_none() {
        check_size(terms, root, budget, |node| match node {
            Node::Free(name) | Node::Lambda(name, _) => TABLE_BYTES_PER_NODE + terms.names.text(name).len() as u64,
            Node::Large(number) => terms.number(number).bits() / 3,
            Node::Text(text, offset) => terms.text(text).len() as u64 - u64::from(offset),
            _ => TABLE_BYTES_PER_NODE / 2,
        })?;
    }
    let mut naming = Naming::survey(terms, Layout::new(terms, root, style), style.syntax, budget)?;
    let mut layout = Layout::new(terms, root, style);
    let mut printed = Printed::default();
    let text = &mut printed.text;
    let mut open_marks = Vec::new();
    while let Some(piece) = layout.next() {
        hold_output(text.len() + naming.bytes() + layout.bytes(), budget)?;
        match piece {
            Piece::Literal(symbols) => text.push_str(symbols),
            Piece::Bind(hint) => text.push_str(&quote_binder(naming.bind(hint, style.syntax), style.syntax)),
            Piece::Unbind(count) => naming.unbind(count),
            Piece::Variable(binder) => text.push_str(&quote_binder(naming.use_binder(binder), style.syntax)),
            Piece::Free(name) | Piece::Defined(name) => {
                let spelled = terms.names.text(name);
                naming.use_global(spelled);
                match piece {
                    Piece::Free(_) if (style.is_hidden)(Node::Free(name)) => {
                        _ = write!(text, "#{}", quote_text(spelled, '`'))
                    }
                    Piece::Defined(_) if is_digits(spelled) => text.push_str(spelled),
                    _ => text.push_str(&quote_name(spelled, style.syntax)),
                }
            }
            Piece::Church(value) if style.syntax.has_literals() => _ = write!(text, "#{value}"),
            Piece::Numeral(value) | Piece::Church(value) => {
                let start = text.len();
                let _ = write!(text, "{value}");
                naming.use_global(&text[start..]);
            }
            Piece::Large(value) => text.push_str(&decimal(value, budget)?),
            Piece::Character(character) => text.push_str(&quote_text(character.encode_utf8(&mut [0; 4]), '\'')),
            Piece::Text(characters) => text.push_str(&quote_text(characters, '"')),
            Piece::Constant(constant) if text.is_empty() && style.syntax.spelling().hash_starts_comment => {
                _ = write!(text, "(#{})", constant.letter())
            }
            Piece::Constant(constant) => {
                if !style.syntax.written().about().constants.contains(&constant)
                    || (style.is_hidden)(Node::Constant(constant))
                    || naming.binds(constant.letter())
                {
                    text.push('#');
                }
                text.push_str(constant.letter());
            }
            Piece::MarkStart => {
                open_marks.push(printed.marks.len());
                printed.marks.push(text.len()..text.len());
            }
            Piece::MarkEnd => open_marks.pop().into_iter().for_each(|at| printed.marks[at].end = text.len()),
        }
    }
    open_marks.into_iter().for_each(|at| printed.marks[at].end = text.len());
    printed.cut = layout.was_cut();
    printed.renamed = naming.renamed();
    Ok(printed)
}
