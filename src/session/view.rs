//! The top of a term, for a tool that walks it.

use super::Term;
use crate::budget::{Bounded, Budget};
use crate::syntax::Syntax;
use crate::syntax::print::{Style, print};
use crate::term::{self, Node, Terms};

/// What a term is. Its parts are whole terms, which any method of their session takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View {
    /// A free name, or the variable of a lambda whose body this is part of.
    Name(String),
    /// `u`, `s` or `k`.
    Combinator(char),
    /// In the body the variable is a free name, which differs from the others there.
    Lambda {
        /// The name that it was written with, and primes if those are needed.
        variable: String,
        /// The body.
        body: Term,
    },
    /// A function and its argument. A `let` that uses a variable from around it is one too.
    Apply(Term, Term),
    /// The name of a definition, or a literal.
    Abbreviation {
        /// How it is written in the let notation.
        text: String,
        /// What it stands for.
        meaning: Term,
    },
}

impl View {
    pub(super) fn of(whole: Term, terms: &mut Terms, budget: &Budget) -> Bounded<Self> {
        let part = |term: term::Term| Term { term, ..whole };
        Ok(match terms.node(whole.term) {
            Node::Free(name) => Self::Name(terms.names.text(name).to_owned()),
            Node::Constant(constant) => Self::Combinator(char::from(constant.letter().as_bytes()[0])),
            Node::Apply(function, argument) | Node::Let(argument, function) => {
                Self::Apply(part(function), part(argument))
            }
            Node::Lambda(mut name, body) => {
                let (taken, mut variable) = (terms.free_names(body, budget)?, terms.names.text(name).to_owned());
                while taken.contains(&name) {
                    variable.push('\'');
                    name = terms.names.intern(&variable);
                }
                let free = terms.add(Node::Free(name));
                Self::Lambda { variable, body: part(terms.instantiate(body, free, budget)?) }
            }
            _ => {
                let text = print(terms, whole.term, Style::plain(Syntax::Let), budget)?.text;
                Self::Abbreviation { text, meaning: part(terms.unfold(whole.term, budget)?) }
            }
        })
    }
}
