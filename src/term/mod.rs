//! The one AST that every syntax lowers to: a shared graph in an arena.
//!
//! Bound variables are de Bruijn indices, and a lambda keeps its name only as a hint for the
//! printer, so capture cannot happen. A node's children are always older than the node.

mod arena;
mod combinators;
mod compare;
mod facts;
mod inspect;
mod names;
mod share;
mod substitute;
mod unfold;
mod walk;

pub use arena::{DefinitionKind, Mark, Terms};
pub use compare::Distinct;
pub use facts::{Arity, Facts};
pub use names::{ByName, Name, Names};
pub use unfold::Constants;
pub use walk::Visit;

/// A node of the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefinitionId(u32);

/// The characters of a string literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NumberId(u32);

/// A variable counted outwards from its use: 0 is bound by the nearest lambda.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index(pub u32);

/// A variable counted inwards from the root: 0 is bound by the outermost lambda.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Level(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    U,
    S,
    K,
}

impl Constant {
    pub const ALL: [Self; 3] = [Self::U, Self::S, Self::K];

    pub fn letter(self) -> &'static str {
        match self {
            Self::U => "u",
            Self::S => "s",
            Self::K => "k",
        }
    }

    pub fn name(self) -> Name {
        Name::letter(char::from(self.letter().as_bytes()[0]))
    }

    /// How many arguments its rule takes.
    pub fn arity(self) -> u8 {
        match self {
            Self::U => 1,
            Self::K => 2,
            Self::S => 3,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(Constant),
    /// An inert atom.
    Free(Name),
    Variable(Index),
    /// The variable of a lambda that a walk has stepped into. Unlike an index it means the same
    /// at any depth, so a term that holds it is substituted without being copied.
    Opened(Level),
    Lambda(Name, Term),
    Apply(Term, Term),
    /// A definition, still folded.
    Defined(DefinitionId),
    /// A `let` that uses a variable from around it: the bound term, then a lambda for the body.
    /// Any other `let` is a definition.
    Let(Term, Term),
    Numeral(u32),
    /// A Scott numeral of more than 32 bits.
    Large(NumberId),
    Church(u32),
    /// A string literal from a byte offset on.
    Text(TextId, u32),
    Nil,
    Cons(Term, Term),
    /// The redex in a line of a trace. Only the printer meets it.
    Marked(Term),
    /// Syntax that a trace by need shows as it was written. Only the printer meets it.
    Shown(Form, Term, Term),
}

/// What the two parts of a [`Node::Shown`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// A numeral, twice.
    Character,
    /// Two lambdas with one binder, for the value and for the body.
    Let,
    /// The subject, and a list of branches.
    Case,
    /// A pattern, and the body under a lambda for each of its variables. In the pattern a constructor
    /// is a free name, and a variable is a lambda with its name.
    Branch,
}

impl Node {
    pub fn children(self) -> impl DoubleEndedIterator<Item = Term> {
        let pair = match self {
            Self::Lambda(_, only) | Self::Marked(only) => [Some(only), None],
            Self::Apply(left, right)
            | Self::Let(left, right)
            | Self::Cons(left, right)
            | Self::Shown(_, left, right) => [Some(left), Some(right)],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }

    /// The same node over other children, which `replace` gives from left to right.
    pub fn map_children(self, mut replace: impl FnMut(Term) -> Term) -> Self {
        match self {
            Self::Lambda(name, body) => Self::Lambda(name, replace(body)),
            Self::Marked(inner) => Self::Marked(replace(inner)),
            Self::Apply(left, right) => Self::Apply(replace(left), replace(right)),
            Self::Let(left, right) => Self::Let(replace(left), replace(right)),
            Self::Cons(left, right) => Self::Cons(replace(left), replace(right)),
            Self::Shown(form, left, right) => Self::Shown(form, replace(left), replace(right)),
            leaf => leaf,
        }
    }

    pub fn is_literal(self) -> bool {
        matches!(
            self,
            Self::Numeral(_) | Self::Large(_) | Self::Church(_) | Self::Text(..) | Self::Nil | Self::Cons(..)
        )
    }

    /// Whether the node abbreviates another term.
    pub fn is_folded(self) -> bool {
        self.is_literal() || matches!(self, Self::Defined(_) | Self::Let(..))
    }
}
