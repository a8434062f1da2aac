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

    /// Makes a free name the variable of the lambda around `body`, and unfolds the definitions that hold it.
    pub fn bind_free(&mut self, name: Name, body: Term, budget: &Budget) -> Bounded<Term> {
        // A closed part must come out the same at any depth, so the name goes by way of a level.
        let level = Level(self.facts(body).opened);
        let opened = self.rebuild(body, budget, |terms, term, _| {
            Ok(match terms.node(term) {
                _ if !terms.has_free_name(term) => Visit::Done(term),
                Node::Free(free) if free == name => Visit::Done(terms.add(Node::Opened(level))),
                Node::Defined(id) if terms.free_names(term, budget)?.contains(&name) => {
                    Visit::Instead(terms.definition(id).body)
                }
                _ => Visit::Descend,
            })
        })?;
        self.rebuild(opened, budget, |terms, term, depth| {
            Ok(match terms.node(term) {
                _ if terms.facts(term).opened <= level.0 => Visit::Done(term),
                Node::Opened(_) => Visit::Done(terms.variable(depth)),
                _ => Visit::Descend,
            })
        })
    }

    /// The term as it must be written under `by` more lambdas.
    pub fn shift(&mut self, term: Term, by: u32, budget: &Budget) -> Bounded<Term> {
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
