//! Marks handed-in files against an exercise. `docs/teaching.md` has the rules.
//!
//! Each file gets a session of its own, in which no statement runs in its turn. A task asks for the
//! definitions that it needs, and each of those sees only what the rules give its names.

mod definitions;
mod meter;
mod rules;
mod sheet;
mod tasks;

use std::io;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::definitions::Marker;
use crate::budget::{Bounded, Limits, Stop};
use crate::host::Host;
use crate::report::{Diagnostic, Failure, Mark, Marks, Problem, Severity, Task};
use crate::settings::{Settings, format_bytes};
use crate::syntax::{DecodeError, Source, decode};

pub const MOST_HANDED_IN_BYTES: usize = 1 << 20;
/// For one task, unless the settings or the exercise say otherwise.
const MEMORY: usize = 256 << 20;

/// A file of given definitions, blanks and tasks.
pub struct Exercise {
    source: Rc<Source>,
    settings: Settings,
    host: Rc<dyn Host>,
    /// The numbers of its items that are blanks.
    blanks: FxHashSet<usize>,
    tasks: Vec<Task>,
}

impl Exercise {
    /// The extension of `name` picks the syntax. The host is asked for files only if the exercise imports some.
    pub fn new(name: &str, text: &str, mut settings: Settings, host: Rc<dyn Host>) -> Result<Self, Vec<Diagnostic>> {
        if settings.limits.memory == Limits::default().memory {
            settings.limits.memory = MEMORY;
        }
        let source = Source::new(name, text);
        let mut marker = Marker::new(&source, settings.clone(), &host)?;
        let blanks = marker.find_blanks().map_err(|error| vec![*error])?;
        let tasks = marker.list_tasks().map_err(|error| vec![*error])?;
        Ok(Self { source, settings, host, blanks, tasks })
    }

    /// Like [`Self::new`], for a file that the host has.
    pub fn open(path: &Path, settings: Settings, host: Rc<dyn Host>) -> Result<Self, Vec<Diagnostic>> {
        let name = path.display().to_string();
        let clues = super::detect::Clues { extension: None, setting: None, importer: None };
        match super::files::read_file(path, clues, &*host) {
            Ok(text) => Self::new(&name, &text, settings, host),
            Err(failure) => Err(vec![failure.diagnostic(None, settings.limits)]),
        }
    }

    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Marks what was read from the file `name`. It fails only if the host interrupts it.
    pub fn mark(&self, name: &str, read: io::Result<Vec<u8>>) -> Bounded<Marks> {
        let marked = text_of(name, read)
            .map_err(|failure| Box::new(failure.diagnostic(None, self.settings.limits)))
            .and_then(|text| {
                let mut marker = Marker::new(&self.source, self.settings.clone(), &self.host)
                    .map_err(|mut all| all.swap_remove(0))?;
                let remarks = marker.hand_in(&Source::new(name, text), &self.blanks)?;
                Ok((marker.losses()?, remarks))
            });
        let (is_readable, (losses, remarks)) = match marked {
            Ok(marked) => (true, marked),
            Err(error) if let Some(stop @ (Stop::Interrupt | Stop::Closed)) = error.stop => return Err(stop),
            Err(error) => (false, (vec![Some((*error).clone()); self.tasks.len()], vec![*error])),
        };
        let marks = self.tasks.iter().cloned().zip(losses).map(|(task, loss)| Mark { task, loss }).collect();
        Ok(Marks { file: name.to_owned(), marks, remarks, is_readable })
    }
}

/// Why a task is lost, or a file of no use.
type Judged<T> = Result<T, Box<Diagnostic>>;

fn objection(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Error, message)
}

/// A stray byte of an older code page is most likely in a comment, and elsewhere costs only its statement.
fn text_of(name: &str, read: io::Result<Vec<u8>>) -> Result<String, Failure> {
    let bytes = match read {
        Ok(bytes) if bytes.len() <= MOST_HANDED_IN_BYTES => bytes,
        Err(error) if error.kind() != io::ErrorKind::FileTooLarge => {
            return Err(
                Failure::from(Problem::Unreadable { path: name.to_owned(), error }).with_hint(Some(String::new()))
            );
        }
        _ => {
            let limit = format_bytes(MOST_HANDED_IN_BYTES);
            return Err(Problem::Marking(format!("the file is larger than the limit of {limit}")).into());
        }
    };
    match decode(bytes.clone()) {
        Err(DecodeError::NotUtf8 { .. }) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        decoded => decoded.map_err(|error| Problem::Undecodable(name.to_owned(), error).into()),
    }
}
