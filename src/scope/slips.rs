//! Text that the let notation takes without a fault, and that was most likely meant another way.

use crate::syntax::ast::{Arrow, Binding, Expr, Script};
use crate::syntax::notation::token::is_digits;
use crate::syntax::{Remark, Span, abridged, advice};
use crate::term::{Node, Term, Terms};

/// Words that start a definition in other languages.
const KEYWORDS: [&str; 10] = ["def", "define", "defn", "fun", "fn", "function", "val", "var", "noreduce", "Definition"];

fn remark(message: String, hint: impl Into<String>, span: Span) -> Option<Remark> {
    Some(Remark { message, hint: hint.into(), span })
}

/// For `a != …`, `def a := …` and `let rec f n = …`. `value` is the lowered value of the binding.
pub fn foreign_definition(binding: Binding, value: Term, script: &Script, terms: &Terms) -> Option<Remark> {
    let has_parameters = matches!(script.expr(binding.value), Expr::Lambda(.., Arrow::Parameter));
    let (Node::Lambda(first, body), true) = (terms.node(value), has_parameters) else { return None };
    let (name, parameter) = (terms.names.text(binding.name), terms.names.text(first));
    let mut parameters = std::iter::successors(Some(value), |&lambda| match terms.node(lambda) {
        Node::Lambda(_, inner) => Some(inner),
        _ => None,
    });
    let is_sign = |lambda: Term| matches!(terms.node(lambda), Node::Lambda(sign, _) if terms.names.text(sign) == "!");
    if parameters.any(is_sign) {
        let message = format!("`!` is a parameter of `{name}` here");
        return remark(message, "define with `=` or `:=`; `--syntax textbook` reads `!=` too", binding.name_span);
    }
    let looks_like_a_name = terms.facts(body).loose == 0 || parameter.chars().count() > 1;
    let hint = match name {
        "rec" | "letrec" => "a definition may use itself with no keyword: leave it out",
        _ if KEYWORDS.contains(&name) && looks_like_a_name => {
            "a definition needs no keyword; `--syntax textbook` reads `def`"
        }
        _ => return None,
    };
    remark(format!("this defines `{name}`, and `{parameter}` is its parameter"), hint, binding.name_span)
}

/// For `\lambda p. p`, `\x:Int. x` and `λ 1 1`.
pub fn foreign_binder(binder: &str, arrow: Arrow, span: Span) -> Option<Remark> {
    let hint = match binder {
        "lambda" => "write `\\x. body`; `--syntax textbook` reads LaTeX's `\\lambda`",
        _ if binder.contains(':') => advice::TYPED,
        _ if arrow == Arrow::Omitted && is_digits(binder) => "for de Bruijn indices, use `--syntax debruijn`",
        _ => return None,
    };
    remark(format!("this lambda binds the name `{}`", abridged(binder)), hint, span)
}

/// For `(\p q. q p) M N`.
pub fn built_in_letter(letter: &str, span: Span) -> Option<Remark> {
    let hint = "pick another letter, or use `--syntax textbook`, where every letter is a variable";
    remark(format!("`{letter}` is a built-in combinator here, and no variable"), hint, span)
}

/// For `n = succ n`, and for `let all = cons 1 all in …`.
pub fn earlier_value(name: &str, is_the_preludes: bool, span: Span) -> Option<Remark> {
    let whose = if is_the_preludes { "the prelude's" } else { "its earlier value" };
    let hint = "for recursion, give it a parameter or a new name, or use `fix`";
    remark(format!("this `{name}` is {whose}, so this is no recursion"), hint, span)
}
