//! Names that nothing binds or defines.

use rustc_hash::FxHashSet;

use super::{Lint, MOST_OF_A_KIND};
use crate::report::Severity;
use crate::scope::hints::{for_unknown, textbook_spelling};
use crate::scope::tree::{Expr, ExprId, Unknown};
use crate::syntax::ast::Arrow;
use crate::syntax::print::quoted;
use crate::syntax::textbook::letters::letters;
use crate::syntax::{Library, Lookup};
use crate::term::Name;

/// How many of the nearest binders a hint considers.
const NEAREST_BINDERS: usize = 16;

impl Lint<'_> {
    /// Such a name is worth a warning in a definition, and elsewhere only if there is a hint.
    pub(super) fn unknown_names(&mut self) {
        let (tree, mut seen) = (self.tree, FxHashSet::default());
        for unknown in tree.unknown.iter().filter(|unknown| seen.insert(unknown.name)).take(MOST_OF_A_KIND) {
            let (name, span) = (quoted(self.terms, unknown.name), tree.span(unknown.expr));
            let word = self.terms.names.text(unknown.name);
            let hint = (self.bird(unknown.name).or_else(|| self.spelling(unknown)))
                .or_else(|| for_unknown(word, self.scope, self.terms, tree.syntax));
            if tree.members.is_empty() {
                if let Some(hint) = hint {
                    self.add(Severity::Note, format!("`{name}` is a free name"), hint, span);
                }
                continue;
            }
            let hint = if tree.syntax.notation().has_patterns && self.script.defines_after(unknown.name, span) {
                "it is defined further on: move that up, or put definitions that use each other under `mutual`"
            } else if tree.syntax.about().has_letters && self.is_in_defined_name(word) {
                "if it is a parameter, put spaces left of the `=`, or use `:set letters on`"
            } else if tree.syntax.about().lookup == Lookup::InWholeText {
                hint.as_deref().unwrap_or("it stays a free name here")
            } else {
                hint.as_deref().unwrap_or("it stays a free name here, even if it is defined later")
            };
            let elsa = if self.script.is_in_elsas_spelling { ", for which Elsa would refuse the file" } else { "" };
            self.add(Severity::Warning, format!("unknown name `{name}`{elsa}"), hint, span);
        }
    }

    /// A hint, if a term of combinatory logic applies a well-known combinator that it has not been given.
    fn bird(&self, name: Name) -> Option<String> {
        let (tree, word) = (self.tree, self.terms.names.text(name));
        let applies_it = |expr: Expr| match expr {
            Expr::Apply(function, _) => matches!(tree.expr(function), Expr::Free(applied) if applied == name),
            _ => false,
        };
        let is_lambda = |expr: Expr| matches!(expr, Expr::Lambda(_, _, arrow) if !matches!(arrow, Arrow::Parameter));
        let is_meant = matches!(word, "B" | "C" | "W")
            && tree.syntax.about().library == Some(Library::Combinators)
            && tree.nodes().any(|(_, expr)| applies_it(expr))
            && !tree.nodes().any(|(_, expr)| is_lambda(expr));
        is_meant.then(|| format!("`#import \"birds\"` defines the combinator `{word}`, and the other well-known ones"))
    }

    /// For the `x` of `Bxyz = x(yz)`.
    fn is_in_defined_name(&self, word: &str) -> bool {
        letters(self.terms.names.text(self.tree.members[0].name)).skip(1).any(|letter| letter == word)
    }

    /// A hint, if it looks like a textbook spelling that means something else here.
    fn spelling(&self, unknown: &Unknown) -> Option<String> {
        let syntax = self.tree.syntax;
        if syntax.spelling().space.is_empty() || syntax.about().has_letters {
            return None;
        }
        let mut nearest: Vec<Name> =
            self.tree.around(unknown.around).take(NEAREST_BINDERS).map(|binder| binder.name).collect();
        nearest.reverse();
        textbook_spelling(unknown.name, &nearest, self.follows_bare_lambda(unknown), &self.terms.names)
    }

    /// Whether it is the `y` of `\x y x`, which the writer may have meant to bind.
    fn follows_bare_lambda(&self, unknown: &Unknown) -> bool {
        let tree = self.tree;
        let function = |&id: &ExprId| if let Expr::Apply(function, _) = tree.expr(id) { Some(function) } else { None };
        tree.nodes().any(|(_, expr)| {
            matches!(expr, Expr::Lambda(binder, body, Arrow::Omitted) if Some(binder) == unknown.around
                && std::iter::successors(function(&body), function).last() == Some(unknown.expr))
        })
    }
}
