//! Writes a term so that it means the same when it is typed back into this session.

use super::Meaning;
use crate::budget::{Bounded, Budget};
use crate::frontend::Interpreter;
use crate::report::Excerpt;
use crate::syntax::Syntax;
use crate::syntax::print::{Printed, Style, print};
use crate::term::{Constant, DefinitionId, DefinitionKind, Node, Term, Terms};

/// Whether the names of `let`s inside an expression stay folded, though they cannot be typed back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Locals {
    Folded,
    Unfolded,
}

impl Interpreter {
    pub fn without_hidden_numerals(&mut self, term: Term, budget: &Budget) -> Bounded<Term> {
        self.terms.unfold_where(term, budget, |terms, node| self.scope.hides_numeral(node, terms))
    }

    /// Unfolds the names and literals that `syntax` cannot write, or would read as something else.
    pub fn expressible(&mut self, term: Term, syntax: Syntax, locals: Locals, budget: &Budget) -> Bounded<Term> {
        let (scope, syntax) = (&self.scope, syntax.written());
        let keeps_name = |terms: &Terms, id: DefinitionId| {
            let definition = terms.definition(id);
            if definition.kind == DefinitionKind::Local {
                return locals == Locals::Folded
                    && Constant::ALL.iter().all(|constant| constant.name() != definition.name);
            }
            let now = match scope.look_up(definition.name, syntax) {
                Some(Meaning::Defined(entry)) if !entry.is_late() => Some(terms.definition(entry.definition).body),
                Some(Meaning::Defined(_)) => scope.links.linked.get(&definition.name).copied(),
                Some(Meaning::Term(term)) => Some(term),
                None => None,
            };
            now.is_some_and(|now| terms.facts(now).hash == terms.facts(definition.body).hash)
        };
        self.terms.unfold_where(term, budget, |terms, node| match node {
            Node::Defined(id) => !keeps_name(terms, id),
            _ => (node.is_folded() && !syntax.has_literals()) || scope.hides_numeral(node, terms),
        })
    }

    /// Writes a term that has been made expressible. `longest` cuts it after about so many names.
    pub fn write(&self, term: Term, syntax: Syntax, longest: Option<usize>, budget: &Budget) -> Bounded<Printed> {
        let syntax = syntax.written();
        let style = Style { is_hidden: &|node| self.scope.hides(node, syntax), longest, ..Style::plain(syntax) };
        print(&self.terms, term, style, budget)
    }

    pub(crate) fn show(&mut self, term: Term, syntax: Syntax, budget: &Budget) -> Bounded<String> {
        let term = self.expressible(term, syntax, Locals::Unfolded, budget)?;
        Ok(self.write(term, syntax, None, budget)?.text)
    }

    /// For a term with nothing folded.
    pub fn excerpt(&self, term: Term, syntax: Syntax, longest: Option<usize>, budget: &Budget) -> Bounded<Excerpt> {
        let Printed { text, cut, .. } = self.write(term, syntax, longest, budget)?;
        Ok(Excerpt { text, is_cut: cut, is_telling: true })
    }
}
