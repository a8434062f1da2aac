//! What lowering notices on its way: unknown names, and slips.

use super::Lowering;
use crate::scope::hints::{self, UnknownName};
use crate::scope::slips;
use crate::syntax::ast::{Arrow, Binding, Expr, ExprId};
use crate::syntax::print::quoted;
use crate::syntax::{Library, Remark, SelfReference, Span};
use crate::term::{Name, Term};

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

/// What is remembered only to notice those. No term depends on it.
#[derive(Default)]
pub(super) struct Watch {
    /// The bindings being read whose name has its earlier value inside them, and whether each is a statement.
    pub not_recursive: Vec<(Name, bool)>,
    /// The kind of the last lambda that was written.
    arrow: Option<Arrow>,
    /// A one-letter built-in that may have been meant as a variable, and whether it is applied.
    letter: Option<(Name, Span, bool)>,
    /// The head of the application being read, and its first argument.
    pub head: Option<[ExprId; 2]>,
    /// The name after the first of `\x y x`, which the writer may have meant to bind.
    after_bare_lambda: Option<ExprId>,
}

impl Lowering<'_> {
    pub fn finish(mut self) -> Findings {
        // Who writes arrows and applies the letter knows what it is.
        if let (Some((letter, span, is_applied)), Some(arrow), false) =
            (self.watch.letter, self.watch.arrow, self.findings.unknown.is_empty())
            && (arrow == Arrow::Dot || !is_applied)
        {
            self.findings.slips.extend(slips::built_in_letter(self.terms.names.text(letter), span));
        }
        self.findings
    }

    /// Those of habit are slips only where Lambada's own names and signs are in the way.
    fn watches_for_habits(&self) -> bool {
        self.syntax.about().library == Some(Library::Prelude) && self.findings.slips.len() < MOST_UNKNOWN
    }

    pub(super) fn watch_definition(&mut self, binding: Binding, value: Term) {
        if self.watches_for_habits() {
            self.findings.slips.extend(slips::foreign_definition(binding, value, self.script, self.terms));
        }
    }

    pub(super) fn watch_lambda(&mut self, id: ExprId, name: Name, body: ExprId, arrow: Arrow) {
        if let (Arrow::Omitted, Expr::Apply(mut first, _)) = (arrow, self.script.expr(body)) {
            while let Expr::Apply(function, _) = self.script.expr(first) {
                first = function;
            }
            self.watch.after_bare_lambda = Some(first);
        }
        if arrow != Arrow::Parameter && self.watches_for_habits() {
            self.watch.arrow = Some(arrow);
            self.findings.slips.extend(slips::foreign_binder(self.terms.names.text(name), arrow, self.script.span(id)));
        }
    }

    /// Looks at a use of a name that is neither bound nor local.
    pub(super) fn watch_use(&mut self, name: Name, id: ExprId) {
        let (text, span, is_built_in) =
            (self.terms.names.text(name), self.script.span(id), self.scope.user_entry(name).is_none());
        if let Some(&(_, is_statement)) = self.watch.not_recursive.last().filter(|(own, _)| *own == name)
            && self.syntax.about().self_reference != SelfReference::Earlier
            && (is_statement || (is_built_in && self.scope.built_in(name, self.syntax, self.terms).is_some()))
        {
            let slip = slips::earlier_value(&quoted(self.terms, name), !is_statement, span);
            self.findings
                .slips
                .extend(slip.filter(|slip| self.findings.slips.last().is_none_or(|last| last.message != slip.message)));
        }
        let is_same_name = |other: ExprId| matches!(self.script.expr(other), Expr::Name(other) if other == name);
        let is_twin = self.watch.head.is_some_and(|pair| pair.contains(&id) && pair.into_iter().all(is_same_name));
        let is_applied = self.watch.head.is_some_and(|[head, _]| head == id);
        let is_in_books = matches!(text, "S" | "K" | "I") || (text == "Y" && is_applied);
        if text.len() == 1 && is_built_in && !is_twin && !is_in_books && self.scope.look_up(name, self.syntax).is_some()
        {
            self.watch.letter =
                self.watch.letter.filter(|&(.., was_applied)| !was_applied).or(Some((name, span, is_applied)));
        }
    }

    pub(super) fn note_unknown(&mut self, name: Name, id: ExprId) {
        if self.looks_up
            && self.findings.unknown.len() < MOST_UNKNOWN
            && self.findings.unknown.iter().all(|known| known.name != name)
        {
            let nearest = &self.binders[self.binders.len().saturating_sub(NEAREST_BINDERS)..];
            let follows_bare_lambda = self.watch.after_bare_lambda == Some(id);
            let spelling = hints::textbook_spelling(name, nearest, follows_bare_lambda, &self.terms.names);
            self.findings.unknown.push(UnknownName { name, span: self.script.span(id), spelling });
        }
    }
}
