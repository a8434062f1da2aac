//! A line of a trace: the step, the rule that it took, and the term with its next redex marked.

use unicode_width::UnicodeWidthStr;

use super::{Look, Role, Styled, fit};
use crate::report::TraceLine;
use crate::rewrite::Rule;

/// On a screen, a term that needs more rows is shown around its redex.
const MOST_ROWS: usize = 4;
const WIDEST_RULE: usize = 16;

pub fn render(line: &TraceLine, look: Look) -> Vec<Styled<'static>> {
    let (number, rule) = match line.rule {
        Some(Rule::Unfold) => (String::new(), "unfold"),
        Some(Rule::Beta) => (line.step.to_string(), "β"),
        Some(Rule::Eta) => (line.step.to_string(), "η"),
        _ => (line.step.to_string(), fit::head(&line.rule_name, WIDEST_RULE)),
    };
    let column = if line.has_long_rules { 9 } else { 6 };
    let (number, rule) = (format!("{number:<3} "), format!("{:<column$} ", fit::harmless(rule)));
    let margin = number.width() + rule.width();
    let (text, mark) = (line.term.clone().elided(), line.term.mark());
    let columns = look.width.map(|width| width.saturating_sub(margin).max(fit::NARROWEST / 2));
    let (text, mark) = match columns {
        Some(columns) => fit::window(&text, mark, MOST_ROWS * columns),
        None => (text, mark),
    };
    let role = if line.rule == Some(Rule::Unfold) { Role::Faint } else { Role::Rule };
    let mut spans = vec![Styled::new(Role::Faint, number), Styled::new(role, rule)];
    let next_row = format!("\n{:margin$}", "");
    for row in fit::rows(&text, columns) {
        let [start, end] = [mark.start, mark.end].map(|at| at.clamp(row.start, row.end));
        let (before, redex, after) = (&text[row.start..start], &text[start..end], &text[end..row.end]);
        spans.push(Styled::plain(format!("{}{before}", if row.start == 0 { "" } else { &next_row })));
        spans.extend([Styled::new(Role::Redex, redex.to_owned()), Styled::plain(after.to_owned())]);
        if !look.color && !redex.is_empty() {
            spans.push(Styled::plain(format!("{next_row}{}{}", " ".repeat(before.width()), "^".repeat(redex.width()))));
        }
    }
    spans
}
