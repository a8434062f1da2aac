//! Why a statement can fail, in the user's words, and what they can do about it.

use std::io;
use std::rc::Rc;

use thiserror::Error;

use super::{Diagnostic, Severity, counted};
use crate::budget::{Limits, Repeat, Stop};
use crate::observe::TypeError;
use crate::picture::DrawError;
use crate::settings::{SettingError, format_bytes};
use crate::syntax::{DecodeError, Fault, MOST_INPUT_BYTES, Source, Span, SyntaxError};

#[derive(Debug, Error)]
pub enum Problem {
    #[error("{0}")]
    Syntax(Fault),
    /// Its message depends on the limits.
    #[error("stopped")]
    Stopped(Stop),
    #[error("cannot read {path}: {}", describe_io(.error))]
    Unreadable { path: String, error: io::Error },
    #[error("cannot read {0}: {1}")]
    Undecodable(String, DecodeError),
    #[error("{0} is larger than the input limit of {limit}", limit = format_bytes(MOST_INPUT_BYTES))]
    TooLarge(String),
    #[error("cannot write {path}: {}", describe_io(.error))]
    Unwritable { path: String, error: io::Error },
    #[error("{0} exists, and a command inside a file replaces nothing")]
    WouldReplace(String),
    #[error("these files import or load each other: {0}")]
    Cycle(String),
    #[error("the import of {0} failed, so it defines nothing")]
    ImportFailed(String),
    #[error("definitions are saved in the let notation, which this extension does not stand for")]
    NotLetExtension,
    #[error("the text is not exactly one expression")]
    NotOneExpression,
    #[error("this form is no text")]
    NoText,
    #[error("there is nothing to run")]
    NoProgram,
    #[error("no file has been loaded")]
    NothingToReload,
    #[error("there is no expression to step")]
    NothingToStep,
    #[error("unknown {kind} `{word}`")]
    Unknown { kind: &'static str, word: String },
    #[error("`:{0}` could be several commands")]
    Ambiguous(String),
    #[error("`{0}` is not one of your definitions")]
    NotTheUsers(String),
    #[error("there is no observation: the free name `{0}` is at the head")]
    FreeHead(String),
    #[error("the free name `{0}` cannot be written in this form")]
    FreeName(String),
    #[error("{0}")]
    Mismatch(String),
    #[error("the assertion does not hold: {0}")]
    Assertion(String),
    #[error("{0}")]
    Proof(String),
    #[error("{0}")]
    Pattern(String),
    #[error("{0}")]
    Equation(String),
    #[error("{0}")]
    Marking(String),
    #[error("there is no redex number {0}")]
    NoSuchRedex(usize),
    #[error("a trace by need has no redexes to choose from")]
    NoChoice,
    #[error("{0}")]
    CannotEdit(String),
    #[error("the term has no simple type: {0}")]
    NoType(String),
    #[error("the basis has the name `{0}`, which is not defined")]
    NotDefinedInBasis(String),
    #[error("found no equal term over the basis `{basis}`: {why}")]
    NotInBasis { basis: String, why: String, stop: Stop },
    /// A limit of its own, which no setting changes.
    #[error("{0}")]
    Limit(String),
    #[error("no lambda here binds `{0}`")]
    NoSuchBinder(String),
    #[error("renaming `{0}` to `{1}` would capture another `{1}`")]
    Capture(String, String),
    #[error(transparent)]
    Type(TypeError),
    #[error(transparent)]
    Setting(SettingError),
    #[error(transparent)]
    Draw(DrawError),
}

/// An I/O error without its number.
fn describe_io(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

impl Problem {
    fn hint(&self) -> &'static str {
        match self {
            Self::Syntax(fault) => fault.hint(),
            Self::Stopped(Stop::Steps) => "raise it with `:set max-steps N` or `--max-steps N`",
            Self::Stopped(Stop::Time) => "raise it with `:set timeout SECONDS` or `--timeout SECONDS`",
            Self::Stopped(Stop::Memory) => {
                "the term may grow without end; if not, raise it with `:set max-memory` or `--max-memory`"
            }
            Self::Stopped(Stop::Allocation) => "the term may grow without end; if not, look at `ulimit -v`",
            Self::Stopped(Stop::Output) => {
                "`:to let` and `:to linear` name repeated parts, so their length follows the shared graph"
            }
            Self::Unreadable { .. } => "check the path; that of an import starts from the importing file's folder",
            Self::Undecodable(..) => "save it as UTF-8 text",
            Self::TooLarge(_) => "split it into files, and import them",
            Self::WouldReplace(_) => "remove the file first, or give the command at the prompt or with -e",
            Self::Cycle(_) => "move what they share into a file of its own",
            Self::NotLetExtension => "end the name in `.lam`; `:export FILE.lin E` writes one term as linear text",
            Self::NoText => "`:export FILE.blc8 E` writes it, and `:to blc E` shows its bits",
            Self::NoProgram => {
                "define `main`, or end the file with an expression: a function from the input to the output"
            }
            Self::NothingToReload => "load one with `:load FILE`",
            Self::NothingToStep => "start with `:step E`, as in `:step u u x`",
            Self::NotTheUsers(_) => "`:browse` lists them; a definition of your own hides one of the prelude",
            Self::FreeHead(_) => "define it, or bind it with a lambda; `:nf` works with free names",
            Self::FreeName(_) => "define it, or bind it with a lambda",
            Self::NoSuchBinder(_) => "only bound variables can be renamed; `:vars` lists them",
            Self::NoSuchRedex(_) => "`:redexes` lists them",
            Self::NoChoice => "`:set strategy normal` lets you pick one",
            Self::NotDefinedInBasis(_) => {
                "define it, or choose other names with `:set basis`; `#import \"birds\"` has many"
            }
            Self::NotInBasis { .. } => {
                "a basis such as `S K` can express every term; with a `timeout` the search uses that time"
            }
            Self::Capture(..) => "pick a name that the term does not use",
            Self::Type(_) => {
                "a type is bool, nat, church, char, string, (list T), (pair T T) or a declared one, such as (Maybe nat)"
            }
            Self::Draw(DrawError::TooWide { .. }) => {
                "`:export FILE.svg E` and `:export FILE.dot E` have no width limit"
            }
            Self::Draw(_) => "draw a part of it; `:to dot` draws a repeated part once",
            _ => "",
        }
    }

    pub fn at(self, span: Span) -> Failure {
        Failure::from(self).at(span)
    }
}

pub fn describe_stop(stop: Stop, limits: Limits) -> String {
    let steps = |count: u64| counted(count, "step");
    match stop {
        Stop::Steps => format!("no answer within the limit of {}", steps(limits.steps.unwrap_or(u64::MAX))),
        Stop::Time => format!("no answer within the time limit of {} s", limits.time.unwrap_or_default().as_secs_f64()),
        Stop::Memory => format!("no answer within the memory limit of {}", format_bytes(limits.memory)),
        Stop::Allocation => "no answer within the memory that the system gives this process".to_owned(),
        Stop::Depth => "the term is nested too deeply for the stack that there is here".to_owned(),
        Stop::Output => {
            format!("the answer is too large to write within the memory limit of {}", format_bytes(limits.memory))
        }
        Stop::Loop(Some(Repeat { step, earlier: 0 })) => {
            format!("the term loops: after {} it is back at its start", steps(step))
        }
        Stop::Loop(Some(Repeat { step, earlier })) => {
            format!("the term loops: after {} it is what it was after {}", steps(step), steps(earlier))
        }
        Stop::Loop(None) => "the term loops: its evaluation came back to an earlier state".to_owned(),
        Stop::Interrupt => "interrupted".to_owned(),
        Stop::Allowance => "no answer within the work set aside for it".to_owned(),
        Stop::NeedsInput => "this needs more of the program's input".to_owned(),
        Stop::Replaying => "this is not evaluated again".to_owned(),
        Stop::Closed => "the output was closed".to_owned(),
    }
}

/// A problem, and what is known of its circumstances.
#[derive(Debug)]
pub struct Failure {
    pub problem: Box<Problem>,
    pub span: Option<Span>,
    pub hint: Option<String>,
    /// Whether an evaluation has said why it stopped.
    pub is_reported: bool,
    /// Where and why it happened. They follow the error.
    pub notes: Vec<Diagnostic>,
}

pub type Fallible<T> = Result<T, Failure>;

impl Failure {
    pub fn at(self, span: Span) -> Self {
        Self { span: self.span.or(Some(span)), ..self }
    }

    /// A hint that says more than the problem's own, if there is one.
    pub fn with_hint(self, hint: Option<String>) -> Self {
        Self { hint: hint.or(self.hint), ..self }
    }

    pub fn stop(&self) -> Option<Stop> {
        match *self.problem {
            Problem::Stopped(stop) => Some(stop),
            _ => None,
        }
    }

    pub fn diagnostic(self, source: Option<&Rc<Source>>, limits: Limits) -> Diagnostic {
        let stop = self.stop();
        let hint = self.hint.unwrap_or_else(|| self.problem.hint().to_owned());
        let message = stop.map_or_else(|| self.problem.to_string(), |stop| describe_stop(stop, limits));
        Diagnostic {
            place: source.zip(self.span).map(|(source, span)| source.place(span)),
            stop: match *self.problem {
                Problem::Draw(_) | Problem::Limit(_) => Some(Stop::Output),
                Problem::NotInBasis { stop, .. } => Some(stop),
                _ => stop,
            },
            repeats_evaluation: self.is_reported,
            then: self.notes.into_iter().rfold(None, |then, note| Some(Box::new(Diagnostic { then, ..note }))),
            ..Diagnostic::new(Severity::Error, message).with_hint(hint)
        }
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self { problem: Box::new(problem), span: None, hint: None, is_reported: false, notes: Vec::new() }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Problem::Stopped(stop).into()
    }
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        match error.fault {
            Fault::Stopped(stop) => stop.into(),
            fault => Problem::Syntax(fault).at(error.span).with_hint(error.advice),
        }
    }
}

impl From<DrawError> for Failure {
    fn from(error: DrawError) -> Self {
        match error {
            DrawError::Stopped(stop) => stop.into(),
            other => Problem::Draw(other).into(),
        }
    }
}
