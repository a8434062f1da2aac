//! Source texts, and places in them.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

/// A run of bytes in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

#[derive(Debug)]
pub struct Source {
    /// The path as the user wrote it, or a word in angle brackets.
    pub name: String,
    pub text: String,
    /// Where each line starts, once a line has been asked for.
    lines: OnceCell<Vec<u32>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Rc<Self> {
        Rc::new(Self { name: name.into(), text: text.into(), lines: OnceCell::new() })
    }

    pub fn is_built_in(&self) -> bool {
        self.name == "<prelude>" || self.name.starts_with("<built-in>")
    }

    /// Whether it was typed at the prompt or given as an argument, so that its line numbers say little.
    pub fn is_typed(&self) -> bool {
        self.name == "<input>"
    }

    pub fn place(self: &Rc<Self>, span: Span) -> Place {
        Place { source: Rc::clone(self), span }
    }
}

#[derive(Clone, Debug)]
pub struct Place {
    pub source: Rc<Source>,
    pub span: Span,
}

pub fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

impl Place {
    pub fn text(&self) -> &str {
        &self.source.text[self.span.range()]
    }

    fn before(&self) -> &str {
        &self.source.text[..self.span.start()]
    }

    /// The bytes of the line on which the place starts, without its end.
    pub fn line_range(&self) -> Range<usize> {
        let (text, at) = (&self.source.text, self.span.start());
        let start = self.before().rfind(is_line_end).map_or(0, |end| end + 1);
        start..text[at..].find(is_line_end).map_or(text.len(), |length| at + length)
    }

    /// Counted from 1. LF, CRLF and a lone CR each end a line.
    pub fn line(&self) -> usize {
        let text = &self.source.text;
        let starts = self.source.lines.get_or_init(|| {
            let ends = text.match_indices(is_line_end).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
            ends.map(|(at, _)| at as u32 + 1).collect()
        });
        1 + starts.partition_point(|&start| start <= self.span.start)
    }

    pub fn file_and_line(&self) -> String {
        format!("{}:{}", self.source.name, self.line())
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        1 + self.before().chars().rev().take_while(|&character| !is_line_end(character)).count()
    }

    /// The `--` comment on the lines just above the place, or else after it on its last line.
    pub fn comment(&self) -> Option<String> {
        let words = |line: &str| Some(line.trim().strip_prefix("--")?.trim().to_owned());
        let above = self.source.text[..self.line_range().start].lines().rev();
        let mut lines: Vec<String> = above.map_while(words).collect();
        lines.reverse();
        if lines.is_empty() {
            let after = self.source.text[self.span.end()..].split(is_line_end).next()?;
            return words(after.trim_start().trim_start_matches(';'));
        }
        Some(lines.join("\n"))
    }
}
