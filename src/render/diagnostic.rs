//! Errors, warnings and notes, with the place shown.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Look, Role, Styled, fit};
use crate::report::{Diagnostic, Severity};
use crate::syntax::Place;

/// The columns that a source line gets where there is no terminal, and those that its margin takes.
const SOURCE_COLUMNS: usize = 120;
const MARGIN: usize = 12;

pub fn render(diagnostic: &Diagnostic, look: Look) -> Vec<Styled<'static>> {
    let (role, word) = match diagnostic.severity {
        Severity::Error => (Role::Error, "error"),
        Severity::Warning => (Role::Warning, "warning"),
        Severity::Note => (Role::Note, "note"),
    };
    let wrapped = |text: &str, margin: usize, hang: usize| {
        fit::wrap(&visible(text), 0, look.width.map(|width| width.saturating_sub(margin)))
            .replace('\n', &format!("\n{:hang$}", ""))
    };
    let message = wrapped(&diagnostic.message, word.len() + 2, word.len() + 2);
    let mut spans = vec![Styled::new(role, word), Styled::new(Role::Strong, format!(": {message}"))];
    let number = diagnostic.place.as_ref().map_or(String::new(), |place| place.line().to_string());
    let margin = |sign: &str| Styled::new(Role::Faint, format!("\n{:width$}{sign}", "", width = number.len()));
    if let Some(place) = &diagnostic.place {
        let (line, marked) = source_line(place, look);
        let carets = format!(" {}{}", " ".repeat(marked.start), "^".repeat(marked.len().max(1)));
        spans.extend([
            margin("--> "),
            Styled::plain(format!("{}:{number}:{}", visible(&place.source.name), place.column())),
            margin(" |"),
            Styled::new(Role::Faint, format!("\n{number} |")),
            Styled::plain(if line.is_empty() { line } else { format!(" {line}") }),
            margin(" |"),
            Styled::new(role, carets),
        ]);
        spans.extend(diagnostic.hint.as_ref().map(|_| margin(" |")));
    }
    if let Some(hint) = &diagnostic.hint {
        let hint = wrapped(hint, MARGIN, number.len() + " = hint: ".len());
        spans.extend([margin(" = "), Styled::new(Role::Strong, "hint"), Styled::plain(format!(": {hint}"))]);
    }
    spans
}

/// The part of the place's line that fits, and the columns that the place takes in it.
fn source_line(place: &Place, look: Look) -> (String, Range<usize>) {
    let line = place.line_range();
    let mark = place.span.start() - line.start..place.span.end().min(line.end) - line.start;
    let columns = look.width.unwrap_or(SOURCE_COLUMNS).max(fit::NARROWEST) - MARGIN;
    let (shown, mark) = fit::window(&place.source.text[line], mark, columns);
    let column = |at: usize| one_sign_each(&shown[..at]).width();
    (one_sign_each(&shown), column(mark.start)..column(mark.end))
}

pub(super) fn visible(text: &str) -> String {
    fit::harmless(text).split('\n').map(one_sign_each).collect::<Vec<String>>().join("\n")
}

/// Gives each character that would steer the terminal, or reorder the line, a sign of a known width.
fn one_sign_each(text: &str) -> String {
    /// Unicode's pictures of the control characters, which are in the same order.
    const PICTURES: u32 = 0x2400;
    let sign = |character: char| match character {
        '\0'..' ' => char::from_u32(PICTURES + u32::from(character)),
        '\u{7F}' => Some('␡'),
        '\u{80}'..='\u{9F}' => Some('¤'),
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => Some(char::REPLACEMENT_CHARACTER),
        '\u{200D}' => None,
        _ => Some(character),
    };
    text.replace('\t', "    ").chars().filter_map(sign).collect()
}
