//! A line of a trace: the step, the rule that it took, and the term with its next redex marked.

use unicode_width::UnicodeWidthStr;

use super::palette::Role;
use super::{Look, fit};
use crate::report::TraceLine;
use crate::rewrite::Rule;

pub fn render(line: &TraceLine, look: Look) -> String {
    let (number, rule) = match line.rule {
        None => (line.step.to_string(), ""),
        Some(Rule::Unfold) => (String::new(), "unfold"),
        Some(Rule::Beta) => (line.step.to_string(), "β"),
        Some(Rule::Eta) => (line.step.to_string(), "η"),
        Some(rule) => (line.step.to_string(), rule.name()),
    };
    let (number, rule) = (format!("{number:<3} "), format!("{rule:<7}"));
    let margin = number.width() + rule.width();
    let text = if line.term.cut { format!("{} …", line.term.text) } else { line.term.text.clone() };
    let mark = line.term.mark.clone().unwrap_or(0..0);
    let (text, mark) = match look.width {
        Some(width) => fit::window(&text, mark, width.max(fit::NARROWEST).saturating_sub(margin)),
        None => (text, mark),
    };
    let (before, redex, after) = (&text[..mark.start], &text[mark.clone()], &text[mark.end..]);
    let role = if line.rule == Some(Rule::Unfold) { Role::Faint } else { Role::Rule };
    let shown = format!(
        "{}{}{before}{}{after}",
        look.paint(Role::Faint, &number),
        look.paint(role, &rule),
        look.paint(Role::Redex, redex)
    );
    if look.color || redex.is_empty() {
        return shown;
    }
    format!("{shown}\n{}{}", " ".repeat(margin + before.width()), "^".repeat(redex.width()))
}
