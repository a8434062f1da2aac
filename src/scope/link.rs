//! Lamb's late names. A Lamb definition is stored with its names free, and they are looked up
//! when it is used, so it may name a later definition, or itself.

use rustc_hash::FxHashMap;

use super::{Entry, Scope};
use crate::budget::{Bounded, Budget};
use crate::term::{DefinitionKind, Level, Name, Node, Term, Terms, Visit};

impl Scope {
    /// The folded name for an entry, with any late names in it looked up.
    pub fn reference(&mut self, name: Name, entry: &Entry, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        if !entry.is_late() {
            return Ok(terms.definition(entry.definition).reference);
        }
        let linked = self.link(name, &mut FxHashMap::default(), terms, budget)?;
        Ok(linked.unwrap_or(terms.definition(entry.definition).reference))
    }

    /// `open` has the definitions that are being linked. A use of one of them is recursion.
    fn link(
        &mut self,
        name: Name,
        open: &mut FxHashMap<Name, Level>,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Bounded<Option<Term>> {
        self.links.mentioned.insert(name);
        if let Some(&level) = open.get(&name) {
            return Ok(Some(terms.add(Node::Opened(level))));
        }
        if let Some(&known) = self.links.linked.get(&name) {
            return Ok(Some(known));
        }
        let Some(entry) = self.user_entry(name) else { return Ok(None) };
        let definition = terms.definition(entry.definition);
        if !entry.is_late() {
            return Ok(Some(definition.reference));
        }
        let level = Level(open.len() as u32);
        open.insert(name, level);
        let body = terms.rebuild(definition.body, budget, |terms, term, _| {
            Ok(match terms.node(term) {
                Node::Free(inner) => {
                    Visit::Done(budget.deeper(|| self.link(inner, open, terms, budget))?.unwrap_or(term))
                }
                _ => Visit::Descend,
            })
        })?;
        open.remove(&name);
        let body = terms.tie(name, body, level, budget)?;
        if !terms.facts(body).is_closed() {
            // It is part of a cycle that starts further out, so it has no meaning of its own here.
            return Ok(Some(body));
        }
        let linked =
            if body == definition.body { definition.reference } else { terms.fold(name, body, DefinitionKind::Global) };
        self.links.linked.insert(name, linked);
        Ok(Some(linked))
    }
}
