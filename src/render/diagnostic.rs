//! Errors, warnings and notes, with the place shown.

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Look, fit};
use crate::interpreter::{Diagnostic, Severity};

/// The columns that a source line gets where there is no terminal, and those that its margin takes.
const SOURCE_COLUMNS: usize = 120;
const MARGIN: usize = 12;

pub fn render(diagnostic: &Diagnostic, look: Look) -> String {
    let (level, word) = match diagnostic.severity {
        Severity::Error => (Level::ERROR, "error: "),
        Severity::Warning => (Level::WARNING, "warning: "),
        Severity::Note => (Level::NOTE, "note: "),
    };
    let wrapped = |text: &str, margin: usize| {
        fit::wrap(&fit::harmless(text), 0, look.width.map(|width| width.saturating_sub(margin)))
    };
    let mut group = Group::with_title(level.primary_title(wrapped(&diagnostic.message, word.len())));
    if let Some(place) = &diagnostic.place {
        let (line, number) = (place.line_range(), place.line());
        let mark = place.span.start() - line.start..place.span.end().min(line.end) - line.start;
        let columns = look.width.unwrap_or(SOURCE_COLUMNS).max(fit::NARROWEST) - MARGIN;
        let (shown, mark) = fit::window(&place.source.text[line], mark, columns);
        // The crate makes the other control characters visible. Both of these take two bytes.
        let shown = shown.replace(|character| matches!(character, '\u{80}'..='\u{9F}'), "¤");
        let origin = Origin::path(fit::harmless(&place.source.name)).line(number).char_column(place.column());
        group = group
            .element(origin)
            .element(Snippet::source(shown).line_start(number).annotation(AnnotationKind::Primary.span(mark)));
    }
    if let Some(hint) = &diagnostic.hint {
        group = group.element(Level::HELP.with_name("hint").message(wrapped(hint, MARGIN)));
    }
    let bold = |color: AnsiColor| color.on_default().bold();
    let styled = Renderer::styled()
        .error(bold(AnsiColor::Red))
        .warning(bold(AnsiColor::Magenta))
        .note(bold(AnsiColor::Cyan))
        .help(bold(AnsiColor::Cyan))
        .line_num(Style::new().dimmed())
        .emphasis(Style::new().bold());
    // The line has been fitted already.
    if look.color { styled } else { Renderer::plain() }.term_width(usize::MAX / 2).render(&[group])
}
