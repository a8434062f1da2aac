//! What the page shows of a session besides its answers: settings, names, the stepper and an editor's errors.

use std::collections::BTreeMap;
use std::path::Path;

use lambada::Syntax;
use lambada::frontend::{
    Bounded, Channel, Interpreter, Medium, Reply, SETTINGS, Severity, Sink, StepView, Values, Vocabulary,
};
use serde::Serialize;

use crate::session::default_settings;
use crate::typing::syntax_name;
use crate::units_before;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// Those that differ from the default, as `Session::set` takes them.
    settings: BTreeMap<&'static str, String>,
    prompt: String,
    prompt_syntax: String,
    editor_syntax: String,
    missing_extension: Option<&'static str>,
    vocabulary: Vocabulary,
    stepper: Option<Stepper>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Stepper {
    steps: u64,
    term: String,
    redexes: Vec<Range>,
    next: Option<usize>,
    is_cut: bool,
    is_value: bool,
    diagram: Option<String>,
}

#[derive(Serialize)]
struct Range {
    from: usize,
    to: usize,
}

impl Range {
    fn of(bytes: &std::ops::Range<usize>, text: &str) -> Self {
        Self { from: units_before(text, bytes.start), to: units_before(text, bytes.end) }
    }
}

pub fn of(interpreter: &mut Interpreter, edited: &Path, sink: &mut dyn Sink) -> Status {
    let (now, default) = (&interpreter.settings, default_settings());
    let changed = SETTINGS.iter().filter(|setting| (setting.get)(now) != (setting.get)(&default));
    // These two are shown otherwise than they are set, and neither bears on an answer.
    let portable = changed.filter(|setting| !matches!(setting.values, Values::Files) && setting.name != "prompt");
    Status {
        settings: portable.map(|setting| (setting.name, (setting.get)(now))).collect(),
        prompt: now.prompt.clone(),
        prompt_syntax: syntax_name(interpreter.typed_syntax()),
        editor_syntax: syntax_name(interpreter.syntax_of(edited)),
        missing_extension: interpreter.missing_extension(edited),
        vocabulary: interpreter.vocabulary(),
        stepper: interpreter.stepper_view(sink).map(stepper),
    }
}

fn stepper(StepView { steps, term, next, is_value, diagram }: StepView) -> Stepper {
    let redexes = term.marks.iter().map(|mark| Range::of(mark, &term.text)).collect();
    Stepper { steps, redexes, next, is_cut: term.cut, term: term.text, is_value, diagram }
}

#[derive(Serialize)]
pub struct Checked {
    remarks: Vec<Remark>,
    vocabulary: Vocabulary,
}

#[derive(Serialize)]
struct Remark {
    #[serde(flatten)]
    range: Range,
    severity: &'static str,
    message: String,
}

/// The editor shows no more than so many.
const MOST_REMARKS: usize = 100;

struct Remarks<'a> {
    name: String,
    text: &'a str,
    found: Vec<Remark>,
}

impl Sink for Remarks<'_> {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        if let Reply::Diagnostic(said) = reply
            && let Some(place) = said.place.filter(|place| place.source.name == self.name)
            && self.found.len() < MOST_REMARKS
        {
            let severity = match said.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "info",
            };
            let message = said.hint.iter().fold(said.message, |message, hint| format!("{message}\n{hint}"));
            self.found.push(Remark { range: Range::of(&place.span.range(), self.text), severity, message });
        }
        Ok(())
    }
}

pub fn check(mut interpreter: Interpreter, path: &Path, text: &str) -> Checked {
    let mut remarks = Remarks { name: path.display().to_string(), text, found: Vec::new() };
    let syntax: Syntax = interpreter.syntax_of(path);
    // This channel looks at the expressions too, and evaluates none.
    interpreter.load_edited(path, Channel::Program, &mut remarks);
    interpreter.settings.syntax = Some(syntax);
    Checked { remarks: remarks.found, vocabulary: interpreter.vocabulary() }
}
