//! What the interpreter has to say, before it is laid out as text or JSON.

use super::{Findings, Summary};
use crate::budget::{Bounded, Stop, Usage};
use crate::picture::Reductions;
use crate::rewrite::{Rule, Strategy};
use crate::settings::Color;
use crate::syntax::Place;
use crate::syntax::print::Printed;
use crate::term::Terms;

pub enum Reply<'a> {
    /// The whole answer of a command.
    Answer(String),
    /// A proof that holds, and the answer that says so.
    Proved {
        name: &'a str,
        text: String,
    },
    /// An answer that is prose or a table, whose lines may be wrapped.
    Listing(String),
    /// As SVG, and only for a sink that shows pictures.
    Picture(String),
    /// Only for a sink that shows pictures, which lays it out.
    Reductions(Reductions),
    /// The next character of what `:print` writes.
    Character(char),
    /// `:print` has written its last one.
    EndOfText,
    Step(&'a TraceLine),
    /// The last line again, with a mark on the redex that the user has picked.
    Chosen(&'a TraceLine),
    /// A line for each call, indented by two spaces under its caller.
    Calls(String),
    /// The end of the lines of `:trace`.
    EndOfTrace(&'a Findings),
    /// A bare expression's result, for a program and for a person.
    Findings(&'a Findings),
    Summary(&'a Summary),
    Diagnostic(Diagnostic),
    /// With the names of the definitions whose arithmetic stayed unary.
    Stats(Usage, Vec<String>),
}

/// Where replies end up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// A terminal of this width.
    Screen(usize),
    Stream,
    /// A program reads it, so nothing is elided.
    Json,
}

/// Whom a reply is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// A person who can press a key to see more.
    Prompt,
    /// A person who reads what a file or an argument has led to.
    Reader,
    /// What it gets must stay the same from one release to the next.
    Program,
}

pub trait Sink {
    fn medium(&self) -> Medium;
    fn reply(&mut self, reply: Reply) -> Bounded<()>;
    fn shows_pictures(&self) -> bool {
        false
    }
    /// Whether the lines of the latest trace have filled the screen, so that it should wait for a key.
    fn is_page_full(&self) -> bool {
        false
    }
    /// Takes up the `color` setting, and looks again at what the streams can show.
    fn set_color(&mut self, _: Color) {}
}

pub struct TraceLine {
    pub step: u64,
    /// The rule that led to this term. The first line has none.
    pub rule: Option<Rule>,
    pub rule_name: String,
    /// Whether most rules of its trace are the names of definitions, which need a wider column.
    pub has_long_rules: bool,
    /// The term, with the next redex marked.
    pub term: Printed,
}

impl TraceLine {
    pub fn new(step: u64, rule: Option<Rule>, term: Printed, strategy: Strategy, terms: &Terms) -> Self {
        let rule_name = rule.map_or("", |rule| rule.name(terms)).to_owned();
        Self { step, rule, rule_name, has_long_rules: strategy.about().shares, term }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub hint: Option<String>,
    pub place: Option<Place>,
    /// Set if it reports a loop, a limit or an interrupt.
    pub stop: Option<Stop>,
    /// Whether [`Findings`] have said so already.
    pub repeats_evaluation: bool,
    /// The next of the notes on where and why an error happened. [`Outcome::of_error`] sends them after it.
    pub then: Option<Box<Diagnostic>>,
    /// The name of the proof that it fails.
    pub proof: Option<Box<str>>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            hint: None,
            place: None,
            stop: None,
            repeats_evaluation: false,
            then: None,
            proof: None,
        }
    }

    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()).filter(|hint| !hint.is_empty()), ..self }
    }

    pub fn status(&self) -> Status {
        match self.stop {
            None => Status::BadInput,
            Some(Stop::Closed) => Status::Answered,
            Some(Stop::Interrupt) => Status::Interrupted,
            Some(_) => Status::NoAnswer,
        }
    }
}

/// The exit statuses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    Answered = 0,
    BadInput = 1,
    BadUsage = 2,
    NoAnswer = 3,
    Interrupted = 130,
}

/// How a run of statements went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// That of the first failure.
    pub status: Status,
    /// Whether what was to come after it must not run.
    pub halted: bool,
    /// Whether the session is over: by `:quit`, or because nobody reads it.
    pub quit: bool,
}

impl Outcome {
    pub fn absorb(&mut self, later: Self) {
        if self.status == Status::Answered || later.status == Status::Interrupted {
            self.status = later.status;
        }
        self.halted |= later.halted;
        self.quit |= later.quit;
    }

    /// Sends an error to the sink, and gives what it means for the run.
    pub fn of_error(error: Diagnostic, sink: &mut dyn Sink) -> Self {
        let (status, stop) = (error.status(), error.stop);
        let mut all = std::iter::successors(Some(error), |said| said.then.as_deref().cloned());
        let quit = stop == Some(Stop::Closed) || all.any(|said| sink.reply(Reply::Diagnostic(said)).is_err());
        Self { status, halted: quit || status == Status::Interrupted, quit }
    }

    pub fn halting(self) -> Self {
        Self { halted: true, ..self }
    }
}

/// "1 step", "2 steps".
pub fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
