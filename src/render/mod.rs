//! Replies as text, colour or JSON. Nothing here does any I/O.

mod diagnostic;
mod evaluation;
mod fit;
mod highlight;
mod json;
mod palette;
mod trace;

pub use highlight::{highlight, shows_terminators};
use json::Json;
use palette::Role;

use crate::budget::{Bounded, Usage};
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
    pub color: bool,
    /// Its columns, if it is a terminal.
    pub width: Option<usize>,
}

#[derive(Default)]
pub struct Renderer {
    pub output: Look,
    pub errors: Look,
    json: Option<Json>,
}

impl Renderer {
    /// For one screen that shows both streams.
    pub fn for_text(look: Look) -> Self {
        Self { output: look, errors: look, json: None }
    }

    pub fn for_json() -> Self {
        Self { json: Some(Json::default()), ..Self::default() }
    }

    pub fn medium(&self) -> Medium {
        if self.json.is_some() { Medium::Json } else { self.output.width.map_or(Medium::Stream, Medium::Screen) }
    }

    /// Hands `write` the pieces of text for a reply.
    pub fn render(&mut self, reply: Reply, mut write: impl FnMut(Stream, &str) -> Bounded<()>) -> Bounded<()> {
        let mut line = |stream: Stream, text: &str| write(stream, text).and_then(|()| write(stream, "\n"));
        let is_aside = match &reply {
            Reply::Diagnostic(diagnostic) => diagnostic.severity != Severity::Error || diagnostic.repeats_evaluation,
            other => matches!(other, Reply::Stats(_)),
        };
        if let (Some(json), false) = (&mut self.json, is_aside) {
            return json.render(reply).map_or(Ok(()), |object| line(Stream::Output, &object));
        }
        match reply {
            Reply::Answer(text) if self.output.width.is_some() => line(Stream::Output, &fit::harmless(&text)),
            Reply::Answer(text) | Reply::Picture(text) => line(Stream::Output, &text),
            Reply::Listing(text) => line(Stream::Output, &fit::wrap_table(&fit::harmless(&text), self.output.width)),
            Reply::Step(step) => line(Stream::Output, &trace::render(step, self.output)),
            Reply::Evaluation(found) => {
                evaluation::render(found, self.output).iter().try_for_each(|text| line(Stream::Output, text))
            }
            Reply::Diagnostic(diagnostic) => line(Stream::Errors, &diagnostic::render(&diagnostic, self.errors)),
            Reply::Stats(usage) => {
                line(Stream::Errors, &self.errors.paint(Role::Faint, &format!("[{}]", describe(usage, 3))))
            }
            Reply::Character(character) => write(Stream::Output, character.encode_utf8(&mut [0; 4])),
            Reply::EndOfText | Reply::EndOfTrace(_) => Ok(()),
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
    let text = format!("{} · Ctrl-C stops", describe(usage, 1));
    look.paint(Role::Faint, fit::head(&text, look.width.unwrap_or(usize::MAX).saturating_sub(1)))
}
