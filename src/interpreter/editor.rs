//! What a front end with an editor needs: files with a syntax of their own, and a session that it can make again.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::commands::matching;
use super::files::read_file;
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
    pub syntaxes: HashMap<PathBuf, Option<Syntax>>,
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
        let text = text_of(statement, run);
        journal(Typed { text, syntax: statement.syntax, effect, settings: &self.settings });
    }

    pub fn set_file_syntaxes(&mut self, syntaxes: HashMap<PathBuf, Option<Syntax>>) {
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

    /// Runs earlier statements again for their definitions. Every evaluation is refused, and the settings and the
    /// stepper stay as they are.
    pub fn replaying(&mut self, work: impl FnOnce(&mut Self)) {
        let kept = (self.settings.clone(), self.stepper.take());
        self.is_replaying = true;
        work(self);
        self.is_replaying = false;
        (self.settings, self.stepper) = kept;
    }

    /// The syntax in which a file would be read, by its name, its setting and its text.
    pub fn syntax_of(&mut self, path: &Path) -> Syntax {
        let clues = self.clues(Some(path), None);
        let text = read_file(path, clues, &*self.host).unwrap_or_default();
        let guessed = self.in_passing(|this| this.parse_detecting(&text, clues).1);
        guessed.or(clues.syntax()).unwrap_or(Syntax::Let)
    }

    /// Each definition of the user's that is in force, with the statement that made it.
    pub fn definitions(&self) -> impl Iterator<Item = (String, &Place)> {
        self.scope.user_entries().map(|(name, entry)| (quoted(&self.terms, name), &entry.place))
    }
}

/// What must be typed to run a statement on its own.
fn text_of<'a>(statement: &Statement, run: &'a Run) -> &'a str {
    let (text, span) = (&run.source.text, statement.span);
    if !statement.syntax.about().has_terminators || matches!(statement.action, Action::Command(_)) {
        return &text[span.range()];
    }
    // A span leaves out the spaces that end a term, and here they are syntax. The last line feed is the Enter key.
    let earlier = &run.script.statements[..run.script.statements.partition_point(|one| one.span.end() < span.end())];
    let start = earlier.last().map_or(0, |previous| previous.span.end());
    let end = if matches!(statement.action, Action::Evaluate(_)) { text.len() - 1 } else { span.end() };
    text[start..end].trim_start()
}

/// The syntax in which the answers to a file are written, if its extension tells.
pub fn prompt_syntax_for(path: &Path) -> Option<Syntax> {
    Syntax::of_path(path).map(Syntax::written)
}

/// What a file must be called for the terminal to read it in this syntax, where its extension is missing or
/// stands for another syntax. An unknown extension is the user's own, and stays.
pub fn name_for(path: &Path, syntax: Syntax) -> PathBuf {
    let is_named_well = Syntax::of_path(path).map_or(path.extension().is_some(), |named| named == syntax);
    match syntax.about().extensions.first() {
        Some(usual) if !is_named_well => path.with_extension(usual),
        _ => path.to_owned(),
    }
}
