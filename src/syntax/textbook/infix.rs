//! Operators between their arguments, and Lisp. Both would pass for applications of free names.

use super::letters::{can_be_split, letters};
use crate::syntax::ast::{Action, Expr, Need};
use crate::syntax::notation::input::{Input, Rule, refuse};
use crate::syntax::notation::token::is_digits;
use crate::syntax::source::is_line_end;
use crate::syntax::{Fault, Remark, Span, abridged, advice};

const OPERATORS: &str = "+-*/×·÷<>≤≥&∧∨%∘";

fn is_sign(character: char) -> bool {
    !character.is_ascii_alphanumeric() && OPERATORS.contains(character)
}

fn is_operator(word: &str) -> bool {
    word.chars().all(is_sign)
}

/// Such as `n-1`.
fn is_formula(word: &str) -> bool {
    let is_operand = |side: &str| is_digits(side) || letters(side).nth(1).is_none();
    word.contains(is_sign) && !is_operator(word) && word.split(is_sign).all(is_operand)
}

/// Reads a statement by `rule`, and then looks over the nodes that it has made.
pub fn watched(rule: fn(Input) -> Rule<()>, input: Input) -> Rule<()> {
    let (first, start) = (input.script().node_count(), input.peek().span);
    let (after, ()) = rule(input)?;
    let (mut script, context) = (input.script(), input.context());
    if script.statements.last().is_some_and(|last| matches!(last.action, Action::Prove(_))) {
        return Ok((after, ()));
    }
    // Backquotes and `\text{}` make any word a name.
    let word = |expr: Expr, span: Span| match expr {
        Expr::Name(name) if context.terms.names.text(name).len() == span.range().len() => {
            Some((name, input.text(span)))
        }
        _ => None,
    };
    let (mut needs, mut remark) = (Vec::new(), None);
    for (expr, span) in script.nodes().skip(first) {
        let mut need = |name, fault: Fault, span| needs.push(Need { name, must_precede: false, error: fault.at(span) });
        match (expr, word(expr, span)) {
            (_, Some((name, text))) if is_formula(text) => need(name, Fault::Infix(abridged(text)), span),
            (_, Some((name, "define" | "defun")))
                if input.text(Span::new(0, span.start())).trim_end().ends_with('(') =>
            {
                need(name, advice::DEFINE, span);
            }
            (Expr::Apply(left, middle), _) => {
                let span = script.span(middle);
                let Some((name, sign)) = word(script.expr(middle), span).filter(|(_, sign)| is_operator(sign)) else {
                    continue;
                };
                need(name, Fault::Infix(abridged(sign)), span);
                let is_operand = matches!(script.expr(left), Expr::Name(_) | Expr::Literal(_))
                    && !can_be_split(input.text(script.span(left)));
                let goes_on = !input.at(span.end()).rest().trim_start().starts_with(')') && span.end() < after.offset();
                remark = remark.or((is_operand && goes_on).then_some((sign, span)));
            }
            _ => {}
        }
    }
    script.needs.extend(needs);
    script.remarks.extend(remark.map(|(sign, span)| Remark {
        message: format!("`{sign}` is an argument here, since there are no infix operators"),
        hint: format!("to apply it, write it first: `{sign} m n`"),
        span,
    }));
    let expressions = script.statements.last().map(|last| last.action.expressions()).unwrap_or_default();
    let mut spans = expressions.into_iter().map(|id| script.span(id)).filter(|span| span.start() >= start.start());
    match spans.find_map(|span| Some(span.start() + dollar(input.text(span))?)) {
        Some(at) => refuse(Fault::Infix("$".to_owned()), Span::new(at, at + 1)),
        None => Ok((after, ())),
    }
}

/// Where Haskell's `$` stands. It is no token, since it may be LaTeX's.
fn dollar(text: &str) -> Option<usize> {
    text.match_indices(" $ ").map(|(at, _)| at + 1).take(64).find(|&at| {
        let line = text[..at].rsplit(is_line_end).next().unwrap_or_default();
        !line.contains(['#', '`']) && !line.contains("--") && !line.contains("//")
    })
}
