//! What a student may write only if the exercise does the like.

use super::sheet::Item;
use crate::syntax::ast::Action;
use crate::syntax::notation::token::is_digits;
use crate::syntax::proof::{Proof, Relation, Step};
use crate::term::{Name, Names};

/// A shortcut of the textbook syntax that the pure calculus lacks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Liberty {
    Recursion,
    Combinator,
    Digits,
    /// In a proof, `let` and `M[x := N]` would do the substituting.
    Substitution,
}

impl Liberty {
    /// That of a name which neither file defines, if it has a meaning all the same.
    pub fn of_built_in(name: Name, is_in_library: bool, names: &Names) -> Option<Self> {
        match names.text(name) {
            word if is_digits(word) => Some(Self::Digits),
            "#u" | "#s" | "#k" => Some(Self::Combinator),
            _ => is_in_library.then_some(Self::Combinator),
        }
    }

    /// Those that it takes with its own `let`s and substitutions, each with the name concerned.
    pub fn of_locals(item: &Item) -> impl Iterator<Item = (Self, Name)> {
        let local = item.uses.locals.iter().min().filter(|_| matches!(item.statement().action, Action::Prove(_)));
        let recursion = item.uses.recursive_local.map(|name| (Self::Recursion, name));
        recursion.into_iter().chain(local.map(|&name| (Self::Substitution, name)))
    }

    /// The message and the hint.
    pub fn objection(self, name: &str) -> (String, &'static str) {
        match self {
            Self::Recursion => (format!("`{name}` uses its own name"), "for recursion, use a fixed-point combinator"),
            Self::Combinator => {
                (format!("`{name}` is built in, and this exercise does not allow it"), "write its lambda")
            }
            Self::Digits => {
                (format!("this exercise does not allow digits such as `{name}`"), "write the numeral's lambda")
            }
            Self::Substitution => {
                (format!("this proof leaves the substitution for `{name}` undone"), "write each term out")
            }
        }
    }
}

/// Its first step that may stand for many.
pub fn leap(proof: &Proof) -> Option<&Step> {
    proof.steps.iter().find(|step| matches!(step.claim.relation, Relation::Many(_) | Relation::Normalises))
}
