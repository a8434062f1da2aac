//! Replies as JSON, one object a line. Scripts rely on these keys.

use serde::Serialize;

use crate::budget::Stop;
use crate::report::{Diagnostic, Findings, Reply};

#[derive(Serialize)]
struct Step {
    rule: String,
    term: String,
}

#[derive(Serialize)]
struct Object<'a> {
    /// Only `:trace` has one: the last term of its trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<String>,
    value: Option<&'a str>,
    steps: Option<u64>,
    observation: Option<[u64; 3]>,
    readings: &'a [String],
    stopped: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<Step>>,
}

#[derive(Serialize)]
struct Answer<'a> {
    answer: String,
    #[serde(flatten)]
    verdict: Option<Verdict<'a>>,
}

#[derive(Serialize)]
struct Verdict<'a> {
    proof: &'a str,
    holds: bool,
}

#[derive(Serialize)]
struct Failure<'a> {
    error: Error<'a>,
    #[serde(flatten)]
    verdict: Option<Verdict<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'static str>,
}

#[derive(Serialize)]
struct Error<'a> {
    message: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'a str>,
}

/// What has come of an object that is not complete yet.
#[derive(Default)]
pub struct Json {
    start: Option<String>,
    trace: Vec<Step>,
    text: String,
}

fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Steps | Stop::Allowance | Stop::NeedsInput => "steps",
        Stop::Time => "time",
        Stop::Memory | Stop::Allocation | Stop::Depth | Stop::Output => "memory",
        Stop::Loop(_) => "loop",
        Stop::Interrupt | Stop::Replaying | Stop::Closed => "interrupt",
    }
}

impl Json {
    /// The line for a reply, if it completes an object.
    pub fn render(&mut self, reply: Reply) -> Option<String> {
        let line = match reply {
            Reply::Character(character) => {
                self.text.push(character);
                return None;
            }
            Reply::Step(line) => {
                match line.rule {
                    Some(_) => self.trace.push(Step { rule: line.rule_name.clone(), term: line.term.text.clone() }),
                    None => self.start = Some(line.term.text.clone()),
                }
                return None;
            }
            Reply::Stats(..) | Reply::Summary(_) | Reply::Chosen(_) => return None,
            Reply::Reductions(graph) => return self.render(Reply::Answer(graph.to_dot())),
            Reply::Answer(answer) | Reply::Calls(answer) | Reply::Listing(answer) | Reply::Picture(answer) => {
                serde_json::to_string(&Answer { answer, verdict: None })
            }
            Reply::Proved { name, text } => {
                serde_json::to_string(&Answer { answer: text, verdict: Some(Verdict { proof: name, holds: true }) })
            }
            Reply::EndOfText => {
                serde_json::to_string(&Answer { answer: std::mem::take(&mut self.text), verdict: None })
            }
            Reply::Findings(found) => serde_json::to_string(&self.result(found, None)),
            Reply::EndOfTrace(found) => {
                let last = self.trace.last().map(|step| step.term.clone()).or(self.start.take());
                serde_json::to_string(&self.result(found, last))
            }
            Reply::Diagnostic(diagnostic) => serde_json::to_string(&failure(&diagnostic)),
        };
        *self = Self::default();
        line.ok()
    }

    fn result<'a>(&mut self, found: &'a Findings, answer: Option<String>) -> Object<'a> {
        Object {
            answer,
            value: found.value.as_deref(),
            steps: found.steps,
            observation: found.observation.map(|seen| [seen.taken, seen.head, seen.arguments]),
            readings: &found.readings,
            stopped: found.stopped.map(stop_name),
            trace: found.was_traced.then(|| std::mem::take(&mut self.trace)),
        }
    }
}

fn failure(diagnostic: &Diagnostic) -> Failure<'_> {
    let place = diagnostic.place.as_ref();
    let error = Error {
        message: &diagnostic.message,
        file: place.map(|place| &*place.source.name),
        line: place.map(|place| place.line()),
        column: place.map(|place| place.column()),
        hint: diagnostic.hint.as_deref(),
    };
    let verdict = diagnostic.proof.as_deref().map(|proof| Verdict { proof, holds: false });
    Failure { error, verdict, stopped: diagnostic.stop.map(stop_name) }
}
