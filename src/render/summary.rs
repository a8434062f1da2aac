//! The result of a bare expression, laid out for a person. The first line is the answer.

use super::{Look, Role, Styled, fit};
use crate::report::{Answer, Summary};

pub fn render(summary: &Summary, look: Look) -> Vec<Styled<'static>> {
    let line = |role: Role, text: &str, hang: usize| Styled::new(role, fit::wrap(text, hang, look.width));
    let list = |role: Role, lead: &str, parts: &[String], between: &str| {
        let hang = if lead.is_empty() { 2 } else { 4 };
        (!parts.is_empty()).then(|| line(role, &format!("  {lead}{}", parts.join(between)), hang))
    };
    let (first, second) = match &summary.answer {
        Answer::Text(text) => (Some(line(Role::Strong, text, 0)), None),
        Answer::NoValue { why, lazily } => {
            (Some(line(Role::Strong, why, 2)), list(Role::Plain, "lazy evaluation gives ", lazily.as_slice(), ""))
        }
        Answer::TooMuchWork => (Some(line(Role::Faint, "too much work to show at once (:nf it)", 0)), None),
        Answer::Stopped => (None, None),
    };
    let lines = [
        first,
        second,
        list(Role::Faint, "", &summary.facts, " · "),
        list(Role::Plain, "= ", &summary.readings, " = "),
        list(Role::Faint, "value under b: ", summary.value_under_b.as_slice(), ""),
        list(Role::Faint, "more: ", &summary.more, " · "),
    ];
    lines.into_iter().flatten().collect()
}
