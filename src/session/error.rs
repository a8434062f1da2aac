//! The one error of the public API, and its warnings.

use std::fmt;

use crate::budget::Stop;
use crate::report::{Diagnostic, Severity};

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is faulty, or the term is not of the kind that was asked for.
    Input,
    /// The evaluation came back to an earlier state.
    Loop,
    /// It reached the step limit.
    Steps,
    /// It reached the time limit.
    Time,
    /// It reached the memory limit, or its answer would.
    Memory,
    /// The test of [`Session::cancel_when`](crate::Session::cancel_when) came true.
    Cancelled,
}

/// A place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The path of an imported file, or `<input>`.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

/// Something in a text that looks like a slip, or that could be read in two ways.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What was noticed.
    pub message: String,
    /// What the user might do about it.
    pub hint: Option<String>,
    /// Where in a text it is.
    pub location: Option<Location>,
}

impl Warning {
    pub(super) fn of(diagnostic: Diagnostic) -> Self {
        let Error { message, hint, location, .. } = diagnostic.into();
        Self { message, hint, location }
    }
}

/// A failure, with its message. The session stays usable after any of them.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    location: Option<Location>,
}

impl Error {
    pub(super) fn of_input(message: &str) -> Self {
        Diagnostic::new(Severity::Error, message).into()
    }

    /// What sort of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What the user might do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// Where in a text the fault is.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        let kind = match diagnostic.stop {
            None => ErrorKind::Input,
            Some(Stop::Loop(_)) => ErrorKind::Loop,
            Some(Stop::Time) => ErrorKind::Time,
            Some(Stop::Memory | Stop::Allocation | Stop::Depth | Stop::Output) => ErrorKind::Memory,
            Some(Stop::Interrupt) => ErrorKind::Cancelled,
            Some(_) => ErrorKind::Steps,
        };
        let location = diagnostic.place.map(|place| Location {
            file: place.source.name.clone(),
            line: place.line(),
            column: place.column(),
        });
        Self { kind, message: diagnostic.message, hint: diagnostic.hint, location }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Location { file, line, column }) = &self.location {
            write!(formatter, "{file}:{line}:{column}: ")?;
        }
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
