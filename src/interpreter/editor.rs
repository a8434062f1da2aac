//! What a front end with an editor needs: files with a syntax of their own, and a session that it can make again.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::commands::matching;
use super::detect::Clues;
use super::files::{LastLoad, OpenFile};
use super::run::Run;
use super::{Channel, Interpreter};
use crate::report::{Outcome, Sink};
use crate::settings::Settings;
use crate::syntax::ast::{Action, Statement};
use crate::syntax::print::quoted;
use crate::syntax::{Place, Syntax};

/// A statement that has run at the prompt.
pub struct Typed<'a> {
    pub text: &'a str,
    pub syntax: Syntax,
    pub effect: Effect,
    /// As the statement left them.
    pub settings: &'a Settings,
}

/// What a statement did to the session's names.
#[derive(Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    Defines(Vec<String>),
    Undefines(String),
    /// It became `it`.
    Evaluates,
    Imports,
    Loads,
    Resets,
}

type Journal = Box<dyn FnMut(Typed)>;

#[derive(Default)]
pub struct Editor {
    /// For these files, it takes the place of the setting `syntax`.
    pub syntaxes: HashMap<PathBuf, Syntax>,
    journal: Option<Journal>,
}

impl Interpreter {
    /// `journal` hears of each statement before the next one starts, so a run that is killed loses none.
    pub fn keep_journal(&mut self, journal: impl FnMut(Typed) + 'static) {
        self.editor.journal = Some(Box::new(journal));
    }

    pub(super) fn tell_journal(&mut self, statement: &Statement, run: &Run) {
        if run.channel != Channel::Prompt || self.is_replaying {
            return;
        }
        let Some(journal) = &mut self.editor.journal else { return };
        let spell = |name| quoted(&self.terms, name);
        let effect = match &statement.action {
            Action::Evaluate(_) => Effect::Evaluates,
            Action::Import(..) => Effect::Imports,
            Action::Declare(declaration) => {
                let constructors = declaration.constructors.iter().map(|constructor| constructor.name);
                Effect::Defines([declaration.name].into_iter().chain(constructors).map(spell).collect())
            }
            Action::Command(given) => match matching(&given.name.text).first().map(|command| command.name) {
                Some("load" | "reload") => Effect::Loads,
                Some("undef") => Effect::Undefines(given.words[0].text.clone()),
                Some("reset") => Effect::Resets,
                _ => Effect::None,
            },
            action if action.bindings().is_empty() => Effect::None,
            action => Effect::Defines(action.bindings().iter().map(|binding| spell(binding.name)).collect()),
        };
        let text = &run.source.text[statement.span.range()];
        journal(Typed { text, syntax: statement.syntax, effect, settings: &self.settings });
    }

    pub fn set_file_syntaxes(&mut self, syntaxes: HashMap<PathBuf, Syntax>) {
        self.editor.syntaxes = syntaxes;
    }

    /// Drops every definition, and runs the file. An open stepper keeps its term.
    pub fn start_from(&mut self, path: &Path, channel: Channel, sink: &mut dyn Sink) -> Outcome {
        self.scope.retract(|_| true);
        self.scope.last = None;
        self.has_seen_letters = false;
        self.files.loaded.clear();
        self.files.last_load = None;
        let loaded = self.load(path, channel, sink);
        loaded.unwrap_or_else(|failure| Err(self.fail(failure, None, sink))).unwrap_or_else(|failed| failed)
    }

    /// Each definition of the user's that is in force, with the statement that made it.
    pub fn definitions(&self) -> impl Iterator<Item = (String, &Place)> {
        self.scope.user_entries().map(|(name, entry)| (quoted(&self.terms, name), &entry.place))
    }
}

/// The syntax of a file, as far as its name and the setting tell.
pub fn syntax_of(path: &Path, setting: Option<Syntax>) -> Syntax {
    Clues { extension: Syntax::of_path(path), setting, importer: None }.syntax().unwrap_or(Syntax::Let)
}

/// The syntax in which the answers to a file are written, if its extension tells.
pub fn prompt_syntax_for(path: &Path) -> Option<Syntax> {
    Syntax::of_path(path).map(Syntax::written)
}

pub fn usual_extension(syntax: Syntax) -> Option<&'static str> {
    syntax.about().extensions.first().copied()
}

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
