//! A worker's session. It is always made the same way: the editor's file, then what was typed at the prompt.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use lambada::frontend::{Channel, Diagnostic, Interpreter, Move, Place, Reply, Severity, Sink, Status, Stop};
use serde::Deserialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::host::Browser;
use crate::journal::{self, Entry, Statement};
use crate::output::{Listener, MOST_BYTES, Output};
use crate::remarks::Diagnostics;
use crate::settings::{self, Named, syntax_named};
use crate::{status, to_json};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    /// That of the editor's file.
    name: String,
    settings: Named,
    columns: usize,
    rows: usize,
    /// Nothing is kept from the file before, not even the stepper.
    is_other_file: bool,
    /// Given when a file or the typed statements have changed, so that the session must be made again.
    typed: Option<Vec<Statement>>,
    action: Action,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Action {
    /// Only asks for the status.
    Look,
    /// The visitor has chosen another syntax or strategy, which an open stepper follows.
    Refit,
    Run,
    Input {
        line: String,
    },
    /// A click of one of the stepper's buttons, as the key that does the same.
    Key {
        line: String,
    },
    Contract {
        mark: usize,
    },
}

#[wasm_bindgen]
pub struct Session {
    interpreter: Interpreter,
    host: Rc<Browser>,
    output: Output,
    /// The errors met in making the session. Each input repeats them, since it may lack definitions.
    faults: Vec<Diagnostic>,
    /// The definitions that the editor's file made, before any was typed.
    from_file: Vec<(String, Place)>,
    /// Those of them, by their text, that the user knows to be hidden.
    known_hidden: HashSet<String>,
}

fn new_interpreter(host: &Rc<Browser>, output: &Output) -> Interpreter {
    let (mut interpreter, output) = (Interpreter::new(settings::defaults(), host.clone()), output.clone());
    interpreter.keep_journal(move |typed| output.journal(&Entry::from(typed)));
    interpreter
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(listener: Listener) -> Self {
        let output = Output::new(listener);
        let host = Rc::new(Browser::of_worker(output.clone()));
        let interpreter = new_interpreter(&host, &output);
        Self { interpreter, host, output, faults: Vec::new(), from_file: Vec::new(), known_hidden: HashSet::new() }
    }

    pub fn set_file(&mut self, name: &str, bytes: &[u8], syntax: &str) {
        self.host.set_file(name.as_ref(), bytes, syntax_named(syntax));
    }

    pub fn remove_file(&mut self, name: &str) {
        self.host.remove_file(name.as_ref());
    }

    /// Takes a request, and gives how things stand after it.
    pub fn answer(&mut self, request: &str) -> Result<String, String> {
        let request: Request = serde_json::from_str(request).map_err(|error| error.to_string())?;
        self.prepare(&request);
        let steered = self.act(&request);
        let mut status = status::of(&mut self.interpreter, &mut self.output);
        (status.steered, status.remarks) = (steered, self.output.take_diagnostics().remarks_on(&request.name));
        status.hidden = self.hidden().into_iter().map(|(name, _)| name).collect();
        if self.output.finish() {
            let _ = self.output.reply(Reply::Answer(String::new()));
            self.say(Diagnostic::new(
                Severity::Note,
                format!("the output was cut off after {} MB", MOST_BYTES / 1_000_000),
            ));
            self.output.finish();
        }
        Ok(to_json(&status))
    }

    /// Looks at the files apart from the session: see [`crate::review`].
    pub fn review(&self, request: &str) -> Result<String, String> {
        crate::review::answer(self.host.unseen_copy(), request).map_err(|error| error.to_string())
    }
}

impl Session {
    fn prepare(&mut self, request: &Request) {
        if request.is_other_file {
            self.interpreter = new_interpreter(&self.host, &self.output);
            self.known_hidden.clear();
        }
        let (settings, errors) = settings::from_named(&request.settings);
        self.output.start(request.columns, request.rows, settings.color);
        self.interpreter.settings = settings;
        errors.into_iter().for_each(|error| self.say(Diagnostic::new(Severity::Error, error)));
        if let Some(typed) = &request.typed {
            self.make_again(&request.name, typed, matches!(request.action, Action::Run));
        }
    }

    /// With `runs`, the file's expressions, commands and checks are run too.
    fn make_again(&mut self, name: &str, typed: &[Statement], runs: bool) {
        let (path, mut said) = (self.host.entry_point(name), Diagnostics::default());
        self.interpreter.set_file_syntaxes(self.host.syntaxes());
        let outcome = if runs {
            self.interpreter.leave_stepper();
            let outcome = self.interpreter.start_from(&path, Channel::File, &mut self.output);
            self.interpreter.report_checks(&mut self.output);
            outcome
        } else {
            self.interpreter.start_from(&path, Channel::Import, &mut said)
        };
        // While one line is unfinished, the prompt still has the definitions of the others.
        if outcome.status == Status::BadInput && self.interpreter.definitions().next().is_none() {
            let unseen = &mut Diagnostics::default();
            self.interpreter.replaying(|interpreter| _ = interpreter.start_from(&path, Channel::Editor, unseen));
            self.interpreter.report_checks(unseen);
        }
        self.from_file = self.interpreter.definitions().map(|(name, place)| (name, place.clone())).collect();
        self.host.without_writing(|| journal::replay(&mut self.interpreter, typed, &mut said));
        // A replay refuses each evaluation, which is no fault.
        self.faults = said.0.into_iter().filter(|said| said.severity == Severity::Error && !is_refusal(said)).collect();
    }

    /// Tells whether an input was for the stepper.
    fn act(&mut self, request: &Request) -> bool {
        match &request.action {
            Action::Look => {}
            Action::Refit => _ = self.interpreter.refit_stepper(&mut self.output),
            Action::Key { line } => _ = self.interpreter.steer(line, &mut self.output),
            // A click may have waited behind an input that left the stepper.
            Action::Contract { .. } if self.interpreter.stepper_position().is_none() => {}
            Action::Contract { mark } => _ = self.interpreter.move_stepper(Move::Point(*mark), &mut self.output),
            Action::Run => {
                self.repeat_faults();
                self.tell_of_hidden();
            }
            Action::Input { line } if self.interpreter.steer(line, &mut self.output).is_some() => return true,
            Action::Input { line } if line.trim().is_empty() => {}
            Action::Input { line } => {
                self.repeat_faults();
                if self.interpreter.run_input(line, Channel::Prompt, &mut self.output).quit && !self.output.is_full() {
                    self.say(Diagnostic::new(Severity::Note, "to leave, close the page"));
                }
                self.tell_of_hidden();
            }
        }
        false
    }

    fn repeat_faults(&mut self) {
        self.faults.clone().into_iter().for_each(|fault| self.say(fault));
    }

    fn hidden(&self) -> Vec<(String, Place)> {
        let in_force: HashMap<String, &Place> = self.interpreter.definitions().collect();
        let is_typed = |name: &String| in_force.get(name).is_some_and(|place| place.source.name == TYPED_SOURCE);
        self.from_file.iter().filter(|(name, _)| is_typed(name)).cloned().collect()
    }

    /// Says so when a typed definition first hides one of the file's, and again when that one is edited.
    fn tell_of_hidden(&mut self) {
        let hidden = self.hidden();
        let known =
            std::mem::replace(&mut self.known_hidden, hidden.iter().map(|(_, place)| place.text().into()).collect());
        for (name, place) in hidden.iter().filter(|(_, place)| !known.contains(place.text())) {
            let message = format!("the `{name}` typed at the prompt hides the one in {}", place.source.name);
            self.say(Diagnostic::new(Severity::Note, message).with_hint(format!("`:undef {name}` brings that back")));
        }
    }

    fn say(&mut self, said: Diagnostic) {
        // If the output is full, `answer` says so.
        let _ = self.output.reply(Reply::Diagnostic(said));
    }
}

/// What the library calls a text that was typed.
const TYPED_SOURCE: &str = "<input>";

fn is_refusal(said: &Diagnostic) -> bool {
    said.stop == Some(Stop::Replaying)
}
