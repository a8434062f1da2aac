//! What the page shows of a session besides its answers: settings, names, the stepper and marks in the editor.

use lambada::frontend::{Interpreter, Sink, StepView, Vocabulary};
use serde::Serialize;

use crate::Range;
use crate::remarks::Remark;
use crate::settings::{Named, syntax_name, to_named};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// Whether the input was a key of the stepper.
    pub steered: bool,
    pub remarks: Vec<Remark>,
    /// The file's names that typed definitions hide.
    pub hidden: Vec<String>,
    settings: Named,
    prompt: String,
    syntax: String,
    vocabulary: Vocabulary,
    stepper: Option<Stepper>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Stepper {
    steps: u64,
    strategy: &'static str,
    term: String,
    redexes: Vec<Range>,
    next: Option<usize>,
    is_cut: bool,
    is_value: bool,
    is_paging: bool,
    diagram: Option<String>,
}

pub fn of(interpreter: &mut Interpreter, sink: &mut dyn Sink) -> Status {
    Status {
        steered: false,
        remarks: Vec::new(),
        hidden: Vec::new(),
        settings: to_named(&interpreter.settings),
        prompt: interpreter.settings.prompt.clone(),
        syntax: syntax_name(interpreter.typed_syntax()),
        vocabulary: interpreter.vocabulary(),
        stepper: interpreter.stepper_view(sink).map(stepper),
    }
}

fn stepper(StepView { steps, strategy, term, next, is_value, is_paging, diagram }: StepView) -> Stepper {
    let redexes = term.marks.iter().map(|mark| Range::of(mark, &term.text)).collect();
    Stepper { steps, strategy, redexes, next, is_cut: term.cut, term: term.text, is_value, is_paging, diagram }
}
