//! Diagnostics as marks in the editor.

use lambada::frontend::{Bounded, Diagnostic, Medium, Reply, Severity, Sink};
use serde::Serialize;

use crate::Range;
use crate::wording::for_the_page;

/// No more than so many are kept of one run.
const MOST_DIAGNOSTICS: usize = 200;

/// A sink that keeps the diagnostics, and shows nothing.
#[derive(Default)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl Sink for Diagnostics {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        if let Reply::Diagnostic(said) = reply {
            self.push(said);
        }
        Ok(())
    }
}

#[derive(Serialize)]
pub struct Remark {
    #[serde(flatten)]
    range: Range,
    severity: &'static str,
    message: String,
}

impl Diagnostics {
    pub fn push(&mut self, said: Diagnostic) {
        if self.0.len() < MOST_DIAGNOSTICS {
            self.0.push(said);
        }
    }

    /// Those that have a place in the file of this name.
    pub fn remarks_on(self, name: &str) -> Vec<Remark> {
        let remark = |said: Diagnostic| {
            let place = said.place.as_ref().filter(|place| place.source.name == name)?;
            let severity = match said.severity {
                Severity::Error if said.stop.is_none() => "error",
                _ => "warning",
            };
            Some(Remark {
                range: Range::of(&place.span.range(), &place.source.text),
                severity,
                message: in_words(said),
            })
        };
        self.0.into_iter().filter_map(remark).collect()
    }
}

/// The message, with the hint under it.
pub fn in_words(said: Diagnostic) -> String {
    let Diagnostic { message, hint, .. } = for_the_page(said);
    hint.iter().fold(message, |message, hint| format!("{message}\n{hint}"))
}
