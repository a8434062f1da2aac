//! Substitution, and the moves between indices and opened levels.

use super::{Index, Level, Name, Node, Term, Terms, Visit};
use crate::budget::{Bounded, Budget};

impl Terms {
    /// The body of a lambda, with `argument` for its variable.
    pub fn instantiate(&mut self, body: Term, argument: Term, budget: &Budget) -> Bounded<Term> {
        self.rebuild(body, budget, |terms, term, depth| {
            Ok(match terms.node(term) {
                _ if terms.facts(term).loose <= depth => Visit::Done(term),
                Node::Variable(Index(index)) if index == depth => Visit::Done(terms.shift(argument, depth, budget)?),
                Node::Variable(Index(index)) => Visit::Done(terms.variable(index - 1)),
                _ => Visit::Descend,
            })
        })
    }

    /// The term as it must be written under `by` more lambdas.
    pub(super) fn shift(&mut self, term: Term, by: u32, budget: &Budget) -> Bounded<Term> {
        if by == 0 || self.facts(term).loose == 0 {
            return Ok(term);
        }
        self.rebuild(term, budget, |terms, term, depth| {
            Ok(match terms.node(term) {
                _ if terms.facts(term).loose <= depth => Visit::Done(term),
                Node::Variable(Index(index)) => Visit::Done(terms.variable(index + by)),
                _ => Visit::Descend,
            })
        })
    }

    /// The body of a lambda, with its variable opened as `level`.
    pub fn open(&mut self, body: Term, level: Level, budget: &Budget) -> Bounded<Term> {
        let variable = self.add(Node::Opened(level));
        self.instantiate(body, variable, budget)
    }

    /// The lambda that binds `level`, which must be the largest level opened in `body`.
    pub fn close(&mut self, name: Name, body: Term, level: Level, budget: &Budget) -> Bounded<Term> {
        let body = self.rebuild(body, budget, |terms, term, depth| {
            let facts = terms.facts(term);
            Ok(match terms.node(term) {
                _ if facts.opened <= level.0 && facts.loose <= depth => Visit::Done(term),
                Node::Opened(_) => Visit::Done(terms.variable(depth)),
                Node::Variable(Index(index)) => Visit::Done(terms.variable(index + 1)),
                _ => Visit::Descend,
            })
        })?;
        Ok(self.lambda(&[name], body))
    }

    /// `Y (\name -> body)` if `body` uses itself as `level`, and otherwise `body`.
    pub fn tie(&mut self, name: Name, body: Term, level: Level, budget: &Budget) -> Bounded<Term> {
        if self.facts(body).opened <= level.0 {
            return Ok(body);
        }
        let function = self.close(name, body, level, budget)?;
        Ok(self.apply(self.fixed_point(), &[function]))
    }
}
