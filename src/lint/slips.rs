//! Text that the let notation takes without a fault, and that was most likely meant another way.

use rustc_hash::FxHashSet;

use super::{Lint, MOST_OF_A_KIND};
use crate::report::Severity;
use crate::scope::tree::{EarlierUse, Expr, ExprId};
use crate::syntax::ast::Arrow;
use crate::syntax::notation::token::is_digits;
use crate::syntax::print::quoted;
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
            _ => return,
        };
        self.slip(format!("this lambda binds the name `{}`", abridged(binder)), hint, span);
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
