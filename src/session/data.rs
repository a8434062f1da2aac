//! Values as Rust data.

use crate::budget::{Bounded, Budget, Stop};
use crate::large::decimal;
use crate::syntax::Syntax;
use crate::syntax::print::{Style, print};
use crate::term::{Node, Term, Terms};

/// Dropping or comparing a [`Data`] recurses, so its depth is bounded.
const DEEPEST: usize = 1000;

/// A value that has been read as data. Lists may be of any length, but a value that is nested
/// more than 1000 deep is refused as too large.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Data {
    /// A `bool`.
    Bool(bool),
    /// A `nat`, a `church` numeral, or the code point of a `char`.
    Number(u64),
    /// A `string`.
    Text(String),
    /// A `list`.
    List(Vec<Data>),
    /// A declared constructor, or `pair`, with its fields.
    Constructor(String, Vec<Data>),
    /// The normal form of a field that has no declared type and reads as no data.
    Other(String),
    /// A `nat` that is too large for [`Self::Number`], in decimal digits.
    LargeNumber(String),
}

impl Data {
    pub(super) fn of(literal: Term, terms: &Terms, depth: usize, budget: &Budget) -> Bounded<Self> {
        if depth > DEEPEST {
            return Err(Stop::Output);
        }
        let inner = |parts: Vec<Term>| -> Bounded<Vec<Self>> {
            parts.into_iter().map(|part| budget.deeper(|| Self::of(part, terms, depth + 1, budget))).collect()
        };
        let (head, fields) = terms.spine(literal);
        Ok(match terms.node(head) {
            Node::Numeral(count) | Node::Church(count) => Self::Number(count.into()),
            Node::Large(number) => match u64::try_from(&**terms.number(number)) {
                Ok(count) => Self::Number(count),
                Err(_) => Self::LargeNumber(decimal(terms.number(number), budget)?),
            },
            Node::Text(text, _) => Self::Text(terms.text(text).to_string()),
            Node::Nil | Node::Cons(..) => {
                let cells = std::iter::successors(Some(head), |&cell| terms.node(cell).children().nth(1));
                Self::List(inner(cells.filter_map(|cell| terms.node(cell).children().next()).collect())?)
            }
            Node::Free(name) => match (terms.names.text(name), fields.is_empty()) {
                (word @ ("true" | "false"), true) => Self::Bool(word == "true"),
                (word, _) => Self::Constructor(word.to_owned(), inner(fields)?),
            },
            _ => Self::Other(print(terms, literal, Style::plain(Syntax::Let), budget)?.text),
        })
    }
}
