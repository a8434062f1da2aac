//! The worker's session: a prompt, and the editor's file beside it.

use std::path::PathBuf;
use std::rc::Rc;

use lambada::Syntax;
use lambada::frontend::{
    Channel, Diagnostic, Interpreter, Move, Outcome, Reply, Setting, Settings, Severity, Sink, Status,
};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::host::Browser;
use crate::output::{Listener, MOST_BYTES, Output};
use crate::{status, to_json};

/// A tab shares its memory with the rest of the browser, and may be on a phone.
const MEMORY: usize = 512 << 20;
/// Where an empty editor is read from: in some syntaxes an empty file is an error.
const EMPTY_FILE: &str = "<empty>.lam";

pub fn default_settings() -> Settings {
    let mut settings = Settings::default();
    settings.limits.memory = MEMORY;
    settings
}

fn add_edited(host: &Browser, name: &str, text: &str) -> PathBuf {
    let path = PathBuf::from(if text.is_empty() { EMPTY_FILE } else { name });
    host.add_file(&path, text.as_bytes());
    path
}

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Step {
    Forward,
    Back,
    Leave,
}

#[wasm_bindgen]
pub struct Session {
    interpreter: Interpreter,
    host: Rc<Browser>,
    output: Output,
    /// What the editor's file is called, and where it is read from.
    name: PathBuf,
    edited: PathBuf,
    /// The syntax in which the editor's present text was read without an error.
    read_as: Option<Syntax>,
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(listener: Listener) -> Self {
        let output = Output::new(listener);
        let host = Rc::new(Browser::of_worker(output.clone()));
        let (interpreter, edited) = (Interpreter::new(default_settings(), host.clone()), add_edited(&host, "", ""));
        Self { interpreter, host, output, name: PathBuf::new(), edited, read_as: None }
    }

    pub fn set_columns(&mut self, columns: usize) {
        self.output.set_columns(columns);
    }

    /// While this is on, inputs only give their definitions and settings.
    pub fn set_replaying(&mut self, is_replaying: bool) {
        self.interpreter.set_replaying(is_replaying);
    }

    pub fn add_file(&mut self, name: &str, bytes: &[u8]) {
        self.host.add_file(name.as_ref(), bytes);
    }

    /// Takes the editor's text. It is read when it is next needed.
    pub fn edit(&mut self, name: &str, text: &str) {
        (self.name, self.edited, self.read_as) = (name.into(), add_edited(&self.host, name, text), None);
    }

    pub fn follow_syntax(&mut self) {
        self.interpreter.follow_syntax_of(&self.name);
    }

    pub fn set(&mut self, name: &str, value: &str) {
        let settings = &mut self.interpreter.settings;
        if let Err(error) = Setting::named(name).and_then(|setting| setting.set(settings, value)) {
            self.say(Severity::Error, error.to_string());
        }
        self.output.set_color(self.interpreter.settings.color);
    }

    pub fn reset_settings(&mut self) {
        self.interpreter.settings = default_settings();
        self.output.set_color(self.interpreter.settings.color);
    }

    /// Runs the editor's file with its expressions and checks.
    pub fn run_edited(&mut self) {
        self.interpreter.leave_stepper();
        self.load_edited(Channel::File);
        self.interpreter.report_checks(&mut self.output);
    }

    /// Runs a line if it is for the stepper, and tells whether it was.
    pub fn steer(&mut self, line: &str) -> bool {
        self.interpreter.steer(line, &mut self.output).is_some()
    }

    pub fn input(&mut self, line: &str) {
        let syntax = self.interpreter.syntax_of(&self.edited);
        if self.read_as != Some(syntax) || !self.interpreter.has_loaded(&self.edited) {
            self.load_edited(Channel::Import);
        }
        if self.interpreter.run_input(line, Channel::Prompt, &mut self.output).quit {
            self.say(Severity::Note, "to leave, close the page");
        }
    }

    pub fn step(&mut self, step: Step) {
        match step {
            Step::Forward => self.move_stepper(Move::Forward(1)),
            Step::Back => self.move_stepper(Move::Back),
            Step::Leave => self.interpreter.leave_stepper(),
        }
    }

    pub fn contract(&mut self, mark: usize) {
        self.move_stepper(Move::Point(mark));
    }

    /// Reads a text apart from the session, for its errors and its names.
    pub fn check(&self, name: &str, text: &str) -> String {
        let host = self.host.unseen_copy();
        let path = add_edited(&host, name, text);
        to_json(&status::check(Interpreter::new(self.interpreter.settings.clone(), Rc::new(host)), &path, text))
    }

    /// Ends a request, and gives how things stand.
    pub fn finish(&mut self) -> String {
        let status = status::of(&mut self.interpreter, &self.name, &mut self.output);
        if self.output.finish() {
            let _ = self.output.reply(Reply::Answer(String::new()));
            self.say(Severity::Note, format!("the output was cut off after {} MB", MOST_BYTES / 1_000_000));
            self.output.finish();
        }
        to_json(&status)
    }
}

impl Session {
    fn load_edited(&mut self, channel: Channel) {
        let syntax = self.interpreter.syntax_of(&self.edited);
        let Outcome { status, halted, .. } = self.interpreter.load_edited(&self.edited, channel, &mut self.output);
        self.read_as = Some(syntax).filter(|_| status == Status::Answered && !halted);
    }

    fn move_stepper(&mut self, wanted: Move) {
        // A click may have waited behind an input that left the stepper.
        if self.interpreter.stepper_position().is_some() {
            self.interpreter.move_stepper(wanted, &mut self.output);
        }
    }

    fn say(&mut self, severity: Severity, message: impl Into<String>) {
        // If the output is full, `finish` says so.
        let _ = self.output.reply(Reply::Diagnostic(Diagnostic::new(severity, message)));
    }
}
