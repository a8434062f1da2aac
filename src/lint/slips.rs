//! Text that the let notation takes without a fault, and that was most likely meant another way.

use rustc_hash::FxHashSet;

use super::{Lint, MOST_OF_A_KIND};
use crate::report::Severity;
use crate::scope::tree::{EarlierUse, Expr, ExprId};
use crate::syntax::ast::Arrow;
use crate::syntax::notation::token::is_digits;
use crate::syntax::print::quoted;
use crate::syntax::textbook::letters::{is_bookish, letters};
use crate::syntax::{Library, SelfReference, Span, abridged, advice};
use crate::term::Name;

/// Words that start a definition in other languages.
const KEYWORDS: [&str; 10] = ["def", "define", "defn", "fun", "fn", "function", "val", "var", "noreduce", "Definition"];

impl Lint<'_> {
    pub(super) fn slips(&mut self) {
        let tree = self.tree;
        // The syntaxes without the prelude either read these spellings or refuse them.
        if tree.syntax.about().library == Some(Library::Prelude) {
            tree.members.iter().for_each(|member| self.foreign_definition(member.name, member.name_span, member.value));
            for (id, expr) in tree.nodes() {
                match expr {
                    Expr::Lambda(_, _, Arrow::Parameter) => {}
                    Expr::Lambda(binder, _, arrow) => {
                        self.foreign_binder(tree.binder(binder).name, arrow, tree.span(id))
                    }
                    Expr::Let(binder, value, _) => {
                        self.foreign_definition(tree.binder(binder).name, tree.binder(binder).span, value);
                    }
                    _ => {}
                }
            }
            self.recursive_prelude_name();
            self.findings.sort_by_key(|(_, span)| span.start());
            if !tree.unknown.is_empty() {
                self.built_in_letter();
            }
        }
        if tree.syntax.about().self_reference != SelfReference::Earlier {
            tree.earlier_uses.iter().for_each(|&earlier| self.earlier_value(earlier));
        }
    }

    fn slip(&mut self, message: String, hint: &str, span: Span) {
        if self.findings.len() < MOST_OF_A_KIND {
            self.add(Severity::Note, message, hint, span);
        }
    }

    /// For `a != …`, `def a := …` and `let rec f n = …`.
    fn foreign_definition(&mut self, name: Name, span: Span, value: ExprId) {
        let (tree, names) = (self.tree, &self.terms.names);
        let Some(first) = tree.parameters(value).next().map(|binder| tree.binder(binder)) else { return };
        let (name, parameter) = (names.text(name), names.text(first.name));
        if tree.parameters(value).any(|binder| names.text(tree.binder(binder).name) == "!") {
            let hint = "define with `=` or `:=`; `--syntax textbook` reads `!=` too";
            return self.slip(format!("`!` is a parameter of `{name}` here"), hint, span);
        }
        let hint = match name {
            "where" => "for a local name, write `let name = value in body`",
            "rec" | "letrec" => "a definition may use itself with no keyword: leave it out",
            _ if KEYWORDS.contains(&name) && (!first.is_used || parameter.chars().count() > 1) => {
                "a definition needs no keyword; `--syntax textbook` reads `def`"
            }
            _ => return,
        };
        self.slip(format!("this defines `{name}`, and `{parameter}` is its parameter"), hint, span);
    }

    /// For `\lambda p. p`, `\x:Int. x` and `λ 1 1`.
    fn foreign_binder(&mut self, binder: Name, arrow: Arrow, span: Span) {
        let binder = self.terms.names.text(binder);
        let hint = match binder {
            "lambda" => "write `\\x. body`; `--syntax textbook` reads LaTeX's `\\lambda`",
            _ if binder.len() > 1 && binder.contains(':') => advice::TYPED,
            _ if arrow == Arrow::Omitted && is_digits(binder) => "for de Bruijn indices, use `--syntax debruijn`",
            _ if self.is_from_a_book(binder, arrow, span) => {
                "for several, write spaces between them, or use `--syntax textbook`"
            }
            _ => return,
        };
        self.slip(format!("this lambda binds the name `{}`", abridged(binder)), hint, span);
    }

    /// For `λfx.fx`, and for `(\xy.xy)y`, where one of the letters is free.
    fn is_from_a_book(&self, binder: &str, arrow: Arrow, span: Span) -> bool {
        let tree = self.tree;
        if arrow != Arrow::Dot || !is_bookish(binder) {
            return false;
        }
        let written = tree.place.source.text[span.range()].trim_start_matches('(');
        let is_letter = |word: &str| letters(binder).any(|letter| letter == word);
        let mut unknown = tree.unknown.iter().map(|unknown| (unknown.around, self.terms.names.text(unknown.name)));
        // Such a name gets a note of its own.
        let is_noted =
            unknown.clone().any(|(around, word)| around.is_some() && word.chars().all(|sign| binder.contains(sign)));
        let is_alone = written
            .strip_prefix('λ')
            .and_then(|rest| rest.strip_prefix(binder))
            .is_some_and(|rest| rest.starts_with('.'));
        !is_noted && (is_alone || unknown.any(|(_, word)| is_letter(word)))
    }

    /// For `words = cons 1 words`, which recurses where `sum = cons 1 sum` does not.
    fn recursive_prelude_name(&mut self) {
        let tree = self.tree;
        let is_plain = |value: ExprId| !matches!(tree.expr(value), Expr::Lambda(..));
        if !tree.members.iter().any(|member| is_plain(member.value))
            && !tree.binders().iter().any(|one| one.is_recursive)
        {
            return;
        }
        for (id, expr) in tree.nodes() {
            let (name, span) = match expr {
                Expr::Member(0) if !tree.is_mutual && is_plain(tree.members[0].value) => {
                    (tree.members[0].name, tree.span(id))
                }
                Expr::Let(binder, value, _) if tree.binder(binder).is_recursive && is_plain(value) => {
                    (tree.binder(binder).name, tree.binder(binder).span)
                }
                _ => continue,
            };
            if self.scope.built_in(name, tree.syntax, self.terms).is_some() {
                let message =
                    format!("`{}` is recursive here, and does not use the prelude's", quoted(self.terms, name));
                return self.slip(message, "to use the prelude's, give this definition another name", span);
            }
        }
    }

    /// For `(\p q. q p) M N`, where `N` is free and `M` is not.
    fn built_in_letter(&mut self) {
        let tree = self.tree;
        let name = |id: ExprId| if let Expr::Global(name, _) = tree.expr(id) { Some(name) } else { None };
        let (mut applied, mut twins, mut arrow) = (FxHashSet::default(), FxHashSet::default(), None);
        for (_, expr) in tree.nodes() {
            match expr {
                Expr::Apply(head, argument) if name(head).is_some() => {
                    applied.insert(head);
                    twins.extend([head, argument].into_iter().filter(|_| name(head) == name(argument)));
                }
                Expr::Lambda(.., written) if written != Arrow::Parameter => arrow = Some(written),
                _ => {}
            }
        }
        let letters = tree.nodes().filter_map(|(id, _)| {
            let letter = self.terms.names.text(name(id).filter(|&name| self.scope.user_entry(name).is_none())?);
            let is_in_books = matches!(letter, "S" | "K" | "I") || (letter == "Y" && applied.contains(&id));
            (letter.len() == 1 && !is_in_books && !twins.contains(&id)).then_some((letter, id))
        });
        // Who writes arrows and applies the letter knows what it is.
        if let (Some((letter, id)), Some(arrow)) = (letters.min_by_key(|(_, id)| applied.contains(id)), arrow)
            && (arrow == Arrow::Dot || !applied.contains(&id))
        {
            let hint = "pick another letter, or use `--syntax textbook`, where every letter is a variable";
            self.slip(format!("`{letter}` is a built-in combinator here, and no variable"), hint, tree.span(id));
        }
    }

    /// For `n = succ n`, and for `let all = cons 1 all in …`.
    fn earlier_value(&mut self, EarlierUse { expr, is_in_let }: EarlierUse) {
        let Expr::Global(name, _) = self.tree.expr(expr) else { return };
        let whose = match self.scope.built_in(name, self.tree.syntax, self.terms) {
            _ if !is_in_let => "its earlier value",
            Some(_) => "the prelude's",
            None => return,
        };
        let message = format!("this `{}` is {whose}, so this is no recursion", quoted(self.terms, name));
        if self.findings.last().is_none_or(|(last, _)| last.message != message) {
            let hint = "for recursion, give it a parameter or a new name, or use `fix`";
            self.slip(message, hint, self.tree.span(expr));
        }
    }
}
