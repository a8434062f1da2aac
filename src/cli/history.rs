//! The history file. Each entry is appended at once, so two prompts keep each other's.

use std::fs::{self, OpenOptions};
use std::path::PathBuf;

use lambada::frontend::{Diagnostic, Reply, Severity, Sink};
use rustyline::error::ReadlineError;

use super::prompt::Editor;

pub struct History {
    /// `None` once it has failed, so that it is reported only once.
    path: Option<PathBuf>,
}

impl History {
    pub fn open(editor: &mut Editor, sink: &mut dyn Sink) -> Self {
        let folder = dirs::state_dir().or_else(dirs::data_local_dir);
        let mut history = Self { path: folder.map(|folder| folder.join("lambada").join("history")) };
        history.attempt(sink, |path| if path.exists() { editor.load_history(path) } else { Ok(()) });
        history
    }

    pub fn add(&mut self, entry: &str, editor: &mut Editor, sink: &mut dyn Sink) {
        if !editor.add_history_entry(entry).unwrap_or(false) {
            return;
        }
        self.attempt(sink, |path| {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            // Given no file, the editor would truncate one that another prompt has just made.
            OpenOptions::new().append(true).create(true).open(path)?;
            editor.append_history(path)
        });
    }

    fn attempt(&mut self, sink: &mut dyn Sink, work: impl FnOnce(&PathBuf) -> Result<(), ReadlineError>) {
        let Some(path) = self.path.take() else { return };
        match work(&path) {
            Ok(()) => self.path = Some(path),
            Err(error) => {
                let message = format!("the history of this session is not kept: {}: {error}", path.display());
                let _ = sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Warning, message)));
            }
        }
    }
}
