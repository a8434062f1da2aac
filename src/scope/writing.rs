//! Writes a term so that it means the same when it is typed back into this session.

use super::{Meaning, Scope};
use crate::budget::{Bounded, Budget};
use crate::syntax::print::{Printed, Style, print};
use crate::syntax::textbook::letters::is_made_of;
use crate::syntax::{Digits, Syntax};
use crate::term::{Constant, DefinitionId, DefinitionKind, Node, Term, Terms};

/// Whether the names of `let`s inside an expression stay folded, though they cannot be typed back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Locals {
    Folded,
    Unfolded,
}

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    scope: &'a Scope,
    pub syntax: Syntax,
    pub brackets_all: bool,
}

impl<'a> Writer<'a> {
    /// For the answers to what was written in `syntax`.
    pub fn new(scope: &'a Scope, syntax: Syntax) -> Self {
        Self { scope, syntax: syntax.written(), brackets_all: false }
    }

    pub fn without_hidden_numerals(self, terms: &mut Terms, term: Term, budget: &Budget) -> Bounded<Term> {
        terms.unfold_where(term, budget, |terms, node| self.scope.hides_numeral(node, terms))
    }

    /// Unfolds the names and literals that `syntax` cannot write, or would read as something else.
    pub fn expressible(self, terms: &mut Terms, term: Term, locals: Locals, budget: &Budget) -> Bounded<Term> {
        let (scope, syntax) = (self.scope, self.syntax);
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
            now.is_some_and(|now| terms.is_same(now, definition.body, budget) == Ok(true))
        };
        terms.unfold_where(term, budget, |terms, node| match node {
            Node::Defined(id) => !keeps_name(terms, id),
            Node::Church(value) if syntax.about().digits == Digits::Church => {
                scope.hides_numeral(Node::Numeral(value), terms)
            }
            _ => (node.is_folded() && !syntax.has_literals()) || scope.hides_numeral(node, terms),
        })
    }

    /// Writes a term that has been made expressible. `longest` cuts it after about so many names.
    pub fn write(self, terms: &Terms, term: Term, longest: Option<usize>, budget: &Budget) -> Bounded<Printed> {
        let syntax = self.syntax;
        let binders = if terms.has_free_name(term) && syntax.about().has_letters {
            some_binders(terms, term, budget)?
        } else {
            Vec::new()
        };
        let is_misread = |node: Node| matches!(node, Node::Free(name) if syntax.about().has_letters && is_made_of(terms.names.text(name), &binders, &|_| false));
        let style = Style {
            is_hidden: &|node| self.scope.hides(node, syntax) || is_misread(node),
            longest,
            brackets_all: self.brackets_all,
            ..Style::plain(syntax)
        };
        print(terms, term, style, budget)
    }

    pub fn show(self, terms: &mut Terms, term: Term, budget: &Budget) -> Bounded<String> {
        let term = self.expressible(terms, term, Locals::Unfolded, budget)?;
        Ok(self.write(terms, term, None, budget)?.text)
    }
}

/// The different names of a term's binders, as many as are worth a look.
fn some_binders<'t>(terms: &'t Terms, term: Term, budget: &Budget) -> Bounded<Vec<&'t str>> {
    const MOST: usize = 64;
    let mut binders = Vec::new();
    terms.explore(term, budget, |_, node| {
        if let Node::Lambda(name, _) = node
            && !binders.contains(&terms.names.text(name))
        {
            binders.push(terms.names.text(name));
        }
        binders.len() < MOST && !matches!(node, Node::Defined(_))
    })?;
    Ok(binders)
}
