//! Errors, warnings and notes, with the place shown.

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Look, fit};
use crate::report::{Diagnostic, Severity};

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
    let message = wrapped(&diagnostic.message, word.len());
    let mut heading = Group::with_title(level.clone().primary_title(message.as_str()));
    let hint = diagnostic.hint.as_ref().map(|hint| Level::HELP.with_name("hint").message(wrapped(hint, MARGIN)));
    let Some(place) = &diagnostic.place else {
        // With no source line, the empty margin above the hint separates nothing.
        let (whole, margin) = (renderer(look).render(&[heading.elements(hint)]), message.split('\n').count());
        let kept = whole.lines().enumerate().filter(|&(at, _)| at != margin);
        return kept.map(|(_, line)| line).collect::<Vec<&str>>().join("\n");
    };

    let (line, number) = (place.line_range(), place.line());
    let mark = place.span.start() - line.start..place.span.end().min(line.end) - line.start;
    let columns = look.width.unwrap_or(SOURCE_COLUMNS).max(fit::NARROWEST) - MARGIN;
    let (shown, mark) = fit::window(&place.source.text[line], mark, columns);
    // The crate makes the other control characters visible. Both of these take two bytes.
    let shown = shown.replace(|character| matches!(character, '\u{80}'..='\u{9F}'), "¤");
    let snippet = Snippet::source(shown).line_start(number).annotation(AnnotationKind::Primary.span(mark));
    // The place is rendered apart from the snippet, which would count columns from its own start.
    heading = heading.element(Origin::path(fit::harmless(&place.source.name)).line(number).char_column(place.column()));
    let source = Group::with_level(level).element(snippet).elements(hint);
    let [heading, source] = [heading, source].map(|group| renderer(look).render(&[group]));
    let (title, origin) = heading.rsplit_once('\n').unwrap_or(("", &heading));
    format!("{title}\n{}{origin}\n{source}", " ".repeat(number.to_string().len()))
}

fn renderer(look: Look) -> Renderer {
    let bold = |color: AnsiColor| color.on_default().bold();
    let styled = Renderer::styled()
        .error(bold(AnsiColor::Red))
        .warning(bold(AnsiColor::Magenta))
        .note(bold(AnsiColor::Cyan))
        .help(bold(AnsiColor::Cyan))
        .line_num(Style::new().dimmed())
        .emphasis(Style::new().bold());
    // The line has been fitted already.
    if look.color { styled } else { Renderer::plain() }.term_width(usize::MAX / 2)
}
