//! The file that a front end's editor holds, beside its prompt.

use std::path::Path;

use super::files::{LastLoad, OpenFile};
use super::{Channel, Interpreter};
use crate::report::{Outcome, Sink};
use crate::syntax::Syntax;

impl Interpreter {
    /// Runs the file. Its old definitions go, whatever it was called and whatever was loaded since.
    pub fn load_edited(&mut self, path: &Path, channel: Channel, sink: &mut dyn Sink) -> Outcome {
        let identity = OpenFile::at(path, &*self.host).identity;
        let edited = self.files.edited.take().map(|last| {
            self.files.loaded.remove(&last.identity);
            LastLoad { identity, ..last }
        });
        let other = std::mem::replace(&mut self.files.last_load, edited);
        let loaded = self.load(path, channel, sink);
        self.files.edited = std::mem::replace(&mut self.files.last_load, other);
        loaded.unwrap_or_else(|failure| Err(self.fail(failure, None, sink))).unwrap_or_else(|failed| failed)
    }

    /// Whether a file has run since the last `:reset`.
    pub fn has_loaded(&self, path: &Path) -> bool {
        self.files.loaded.contains(&OpenFile::at(path, &*self.host).identity)
    }

    /// The syntax of a file, as far as its name and the settings tell.
    pub fn syntax_of(&self, path: &Path) -> Syntax {
        self.clues(Some(path), None).syntax().unwrap_or(Syntax::Let)
    }

    /// Gives the prompt the syntax in which the answers to a file are written, if its extension has one.
    pub fn follow_syntax_of(&mut self, path: &Path) {
        if let Some(syntax) = Syntax::of_path(path) {
            self.settings.syntax = Some(syntax.written()).filter(|&written| written != Syntax::Let);
        }
    }

    /// The extension that a file lacks to be read elsewhere as it is here.
    pub fn missing_extension(&self, path: &Path) -> Option<&'static str> {
        self.syntax_of(path).about().extensions.first().copied().filter(|_| Syntax::of_path(path).is_none())
    }
}
