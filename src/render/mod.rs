//! Replies as JSON, or as text in spans with roles. Nothing here does any I/O.

mod diagnostic;
mod fit;
mod highlight;
mod json;
pub mod marks;
mod markup;
mod summary;
mod trace;

pub use highlight::{highlight, shows_terminators};
use json::Json;
pub use markup::{Role, Styled, unstyled};

use crate::budget::{Bounded, Searched, Usage};
use crate::report::{Medium, Reply, Severity};
use crate::settings::format_bytes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    Errors,
}

/// What one stream can show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Look {
    /// Without colour, a redex is marked by a line of carets.
    pub color: bool,
    /// Its columns, if it is a terminal.
    pub width: Option<usize>,
}

#[derive(Default)]
pub struct Renderer {
    pub output: Look,
    pub errors: Look,
    json: Option<Json>,
    /// How many more rows of a trace fit on the screen, if traces wait for a key.
    rows_left: Option<usize>,
}

impl Renderer {
    /// For one screen that shows both streams.
    pub fn for_text(look: Look) -> Self {
        Self { output: look, errors: look, ..Self::default() }
    }

    pub fn for_json() -> Self {
        Self { json: Some(Json::default()), ..Self::default() }
    }

    pub fn medium(&self) -> Medium {
        if self.json.is_some() { Medium::Json } else { self.output.width.map_or(Medium::Stream, Medium::Screen) }
    }

    /// Call before each input at a prompt, with the rows that a trace may take before it waits for a key.
    pub fn start_page(&mut self, rows: usize) {
        self.rows_left = Some(rows);
    }

    pub fn is_page_full(&self) -> bool {
        self.rows_left == Some(0)
    }

    /// Hands `write` the text for a reply, in one or more pieces.
    pub fn render(&mut self, reply: Reply, mut write: impl FnMut(Stream, &[Styled]) -> Bounded<()>) -> Bounded<()> {
        let mut line = |stream: Stream, spans: &[Styled]| {
            write(stream, spans).and_then(|()| write(stream, &[Styled::plain("\n")]))
        };
        let is_aside = match &reply {
            Reply::Diagnostic(diagnostic) => diagnostic.severity != Severity::Error || diagnostic.repeats_evaluation,
            other => matches!(other, Reply::Stats(..)),
        };
        if let (Some(json), false) = (&mut self.json, is_aside) {
            return json.render(reply).map_or(Ok(()), |object| line(Stream::Output, &[Styled::plain(object)]));
        }
        match reply {
            Reply::Answer(text) | Reply::Calls(text) if self.output.width.is_some() => {
                line(Stream::Output, &[Styled::plain(fit::harmless(&text))])
            }
            Reply::Answer(text) | Reply::Calls(text) | Reply::Picture(text) => {
                line(Stream::Output, &[Styled::plain(text)])
            }
            Reply::Reductions(graph) => line(Stream::Output, &[Styled::plain(graph.to_dot())]),
            Reply::Proved { text, .. } => line(Stream::Output, &[Styled::plain(text)]),
            Reply::Listing(text) => {
                line(Stream::Output, &[Styled::plain(fit::wrap_table(&fit::harmless(&text), self.output.width))])
            }
            Reply::Step(step) | Reply::Chosen(step) => {
                let spans = trace::render(step, self.output);
                let rows = 1 + spans.iter().map(|span| span.text.matches('\n').count()).sum::<usize>();
                self.rows_left = self.rows_left.map(|left| left.saturating_sub(rows));
                line(Stream::Output, &spans)
            }
            Reply::Summary(found) => {
                summary::render(found, self.output).into_iter().try_for_each(|span| line(Stream::Output, &[span]))
            }
            Reply::Diagnostic(diagnostic) => line(Stream::Errors, &diagnostic::render(&diagnostic, self.errors)),
            Reply::Stats(usage, unary) => {
                let note = if unary.is_empty() { "" } else { " · unary arithmetic in " };
                let text = format!("[{}{note}{}]", describe(usage, 3), fit::harmless(&unary.join(", ")));
                line(Stream::Errors, &[Styled::new(Role::Faint, text)])
            }
            Reply::Character(character) => {
                write(Stream::Output, &[Styled::plain(&*character.encode_utf8(&mut [0; 4]))])
            }
            Reply::EndOfText | Reply::EndOfTrace(_) | Reply::Findings(_) => Ok(()),
        }
    }
}

fn describe(usage: Usage, decimals: usize) -> String {
    let digits = usage.steps.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!(
        "{:.decimals$} s · {} steps · {} memory",
        usage.elapsed.as_secs_f64(),
        groups.join(","),
        format_bytes(usage.memory)
    )
}

/// The line that stands on standard error while work goes on. It fits, so that it can be erased.
pub fn progress_line(usage: Usage, look: Look) -> String {
    let searched = usage.searched.map_or(String::new(), |Searched { through, best }| {
        format!("through size {through} · {}", best.map_or(String::new(), |best| format!("best {best} · ")))
    });
    let text = format!("{searched}{} · Ctrl-C stops", describe(usage, 1));
    fit::head(&text, look.width.unwrap_or(usize::MAX).saturating_sub(1)).to_owned()
}
