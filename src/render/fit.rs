//! Fitting text to columns. A wide character takes two.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A terminal is taken to have at least this many columns.
pub const NARROWEST: usize = 20;

fn is_steering(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

/// The text with the characters escaped that could steer a terminal.
pub fn harmless(text: &str) -> Cow<'_, str> {
    if !text.contains(is_steering) {
        return text.into();
    }
    let escaped = |character: char| {
        if is_steering(character) { character.escape_unicode().to_string() } else { character.to_string() }
    };
    text.chars().map(escaped).collect::<String>().into()
}

/// Where the first character that does not fit starts and ends.
fn overflow(mut characters: impl Iterator<Item = (usize, char)>, columns: usize) -> Option<Range<usize>> {
    let mut used = 0;
    let (at, character) = characters.find(|(_, character)| {
        // A selector can widen the character before it.
        used += if *character == '\u{FE0F}' { 1 } else { character.width().unwrap_or(1) };
        used > columns
    })?;
    Some(at..at + character.len_utf8())
}

/// The longest start of `text` that fits.
pub fn head(text: &str, columns: usize) -> &str {
    &text[..overflow(text.char_indices(), columns).map_or(text.len(), |over| over.start)]
}

fn tail(text: &str, columns: usize) -> &str {
    &text[overflow(text.char_indices().rev(), columns).map_or(0, |over| over.end)..]
}

/// The part of a line around `mark` that fits, with `…` for the rest, and where the mark is in it.
pub fn window(line: &str, mark: Range<usize>, columns: usize) -> (String, Range<usize>) {
    if head(line, columns).len() == line.len() {
        return (line.to_owned(), mark);
    }
    let (before, rest) = line.split_at(mark.start);
    let room_before = (columns / 4).max(columns.saturating_sub(head(rest, columns).width() + 2));
    let lead = tail(before, room_before);
    let mut shown = if lead.len() < before.len() { format!("…{lead}") } else { lead.to_owned() };
    let start = shown.len();
    let kept = head(rest, columns.saturating_sub(shown.width() + 1));
    shown.push_str(kept);
    if kept.len() < rest.len() {
        shown.push('…');
    }
    (shown, start..start + mark.len().min(kept.len()))
}

/// The bytes of each row of a text that is broken at spaces, or anywhere in a very long word.
pub fn rows(text: &str, columns: Option<usize>) -> Vec<Range<usize>> {
    let (mut rows, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let rest = &text[start..];
        let fitting = columns.map_or(rest, |columns| head(rest, columns));
        let is_whole = fitting.len() == rest.len() || rest[fitting.len()..].starts_with(' ');
        let length = fitting.rfind(' ').filter(|&space| !is_whole && space > 0).unwrap_or(fitting.len());
        rows.push(start..start + length);
        start += length + usize::from(rest[length..].starts_with(' '));
    }
    rows
}

/// Breaks a line at spaces. Later lines are indented by `hang` columns.
pub fn wrap(line: &str, hang: usize, width: Option<usize>) -> String {
    match width.map(|width| width.max(NARROWEST)) {
        Some(width) if line.width() > width => {
            let indent = " ".repeat(if hang > width / 2 { 4 } else { hang });
            let options = textwrap::Options::new(width)
                .subsequent_indent(&indent)
                .word_splitter(textwrap::WordSplitter::NoHyphenation);
            textwrap::fill(line, options)
        }
        _ => line.to_owned(),
    }
}

/// Wraps each line under its own last column, which starts after the last double space.
pub fn wrap_table(text: &str, width: Option<usize>) -> String {
    let wrapped = text.lines().map(|line| wrap(line, line.rfind("  ").map_or(0, |gap| line[..gap + 2].width()), width));
    wrapped.collect::<Vec<String>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_fits_and_keeps_its_mark_among_wide_characters() {
        let line = format!("{} redex {}", "🟢".repeat(50), "漢".repeat(50));
        let start = line.find("redex").unwrap();
        for columns in NARROWEST..60 {
            let (shown, mark) = window(&line, start..start + 5, columns);
            assert!(shown.width() <= columns, "{shown}");
            assert_eq!(&shown[mark], "redex");
        }
    }
}
