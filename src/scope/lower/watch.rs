//! What lowering notices on its way: unknown names, and slips.

use super::Lowering;
use crate::scope::hints::{self, UnknownName};
use crate::scope::slips;
use crate::syntax::ast::{Arrow, Expr, ExprId};
use crate::syntax::print::quoted;
use crate::syntax::{Library, Remark, SelfReference, Span};
use crate::term::Name;

/// Only the first few unknown names of a statement are worth a message.
const MOST_UNKNOWN: usize = 8;
/// How many of the nearest binders a hint about an unknown name considers.
const NEAREST_BINDERS: usize = 16;

/// What its writer should know about an expression.
#[derive(Default)]
pub struct Findings {
    pub unknown: Vec<UnknownName>,
    pub slips: Vec<Remark>,
    pub dead_branches: Vec<Span>,
}

impl Lowering<'_> {
    pub fn finish(mut self) -> Findings {
        // Who writes arrows and applies the letter knows what it is.
        if let (Some((letter, span, is_applied)), Some(arrow), false) =
            (self.letter, self.arrow, self.findings.unknown.is_empty())
            && (arrow == Arrow::Dot || !is_applied)
        {
            self.findings.slips.extend(slips::built_in_letter(self.terms.names.text(letter), span));
        }
        self.findings
    }

    /// Those of habit are slips only where Lambada's own names and signs are in the way.
    pub(super) fn watches_for_habits(&self) -> bool {
        self.syntax.about().library == Some(Library::Prelude) && self.findings.slips.len() < MOST_UNKNOWN
    }

    /// Looks at a use of a name that is neither bound nor local.
    pub(super) fn watch_use(&mut self, name: Name, id: ExprId) {
        let (text, span, is_built_in) =
            (self.terms.names.text(name), self.script.span(id), self.scope.user_entry(name).is_none());
        if let Some(&(_, is_statement)) = self.not_recursive.last().filter(|(own, _)| *own == name)
            && self.syntax.about().self_reference != SelfReference::Earlier
            && (is_statement || (is_built_in && self.scope.built_in(name, self.syntax, self.terms).is_some()))
        {
            let slip = slips::earlier_value(&quoted(self.terms, name), !is_statement, span);
            self.findings
                .slips
                .extend(slip.filter(|slip| self.findings.slips.last().is_none_or(|last| last.message != slip.message)));
        }
        let is_same_name = |other: ExprId| matches!(self.script.expr(other), Expr::Name(other) if other == name);
        let is_twin = self.head.is_some_and(|pair| pair.contains(&id) && pair.into_iter().all(is_same_name));
        let is_applied = self.head.is_some_and(|[head, _]| head == id);
        let is_in_books = matches!(text, "S" | "K" | "I") || (text == "Y" && is_applied);
        if text.len() == 1 && is_built_in && !is_twin && !is_in_books && self.scope.look_up(name, self.syntax).is_some()
        {
            self.letter = self.letter.filter(|&(.., was_applied)| !was_applied).or(Some((name, span, is_applied)));
        }
    }

    pub(super) fn note_unknown(&mut self, name: Name, id: ExprId) {
        if self.looks_up
            && self.findings.unknown.len() < MOST_UNKNOWN
            && self.findings.unknown.iter().all(|known| known.name != name)
        {
            let nearest = &self.binders[self.binders.len().saturating_sub(NEAREST_BINDERS)..];
            let follows_bare_lambda = self.after_bare_lambda == Some(id);
            let spelling = hints::textbook_spelling(name, nearest, follows_bare_lambda, &self.terms.names);
            self.findings.unknown.push(UnknownName { name, span: self.script.span(id), spelling });
        }
    }
}
