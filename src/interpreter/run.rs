//! One run of a text: where it came from, where its replies go, and how it has gone so far.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::reading::Outline;
use crate::budget::Bounded;
use crate::report::{Audience, Diagnostic, Fallible, Medium, Outcome, Reply, Severity, Sink};
use crate::scope::Batch;
use crate::syntax::ast::Script;
use crate::syntax::{Remark, Source, Span, Syntax};
use crate::term::Name;

/// After this many warnings and notes about one text, the rest are left out.
const MOST_REMARKS: usize = 20;
/// How a text reached the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Prompt,
    /// With `-e`, or through the library.
    Argument,
    /// A file or a pipe.
    File,
    /// Only its definitions count.
    Import,
    /// Its definitions count, and its expressions are kept and not evaluated.
    Program,
    /// An editor wants to mark its faults: only its checks are evaluated, and no command runs.
    Editor,
}

impl Channel {
    pub fn answers(self) -> bool {
        !matches!(self, Self::Import | Self::Program)
    }
}

/// A script that is being run.
pub struct Run<'a> {
    pub source: &'a Rc<Source>,
    pub script: Rc<Script>,
    pub channel: Channel,
    pub sink: &'a mut dyn Sink,
    /// That of the current statement.
    pub syntax: Syntax,
    pub has_quit: bool,
    pub outcome: Outcome,
    /// The names of its proofs so far.
    pub proofs: FxHashSet<Name>,
    pub batch: Batch,
    pub outline: Outline,
    /// How many more statements may be tried with the other kind of numeral.
    pub tries_left: usize,
    /// How many statements have defined something.
    pub definitions: usize,
    remarks: usize,
}

impl<'a> Run<'a> {
    pub fn new(
        source: &'a Rc<Source>,
        script: Rc<Script>,
        channel: Channel,
        batch: Batch,
        sink: &'a mut dyn Sink,
    ) -> Self {
        Self {
            source,
            script,
            channel,
            sink,
            syntax: Syntax::Let,
            has_quit: false,
            outcome: Outcome::default(),
            proofs: FxHashSet::default(),
            batch,
            outline: Outline::new(matches!(channel, Channel::Prompt | Channel::Argument)),
            tries_left: MOST_REMARKS,
            definitions: 0,
            remarks: 0,
        }
    }

    /// For a file whose notes and warnings nobody reads.
    pub fn muted(source: &'a Rc<Source>, script: Rc<Script>, batch: Batch, sink: &'a mut dyn Sink) -> Self {
        Self { tries_left: 0, remarks: MOST_REMARKS + 1, ..Self::new(source, script, Channel::File, batch, sink) }
    }

    /// Whom the answer of a command is for.
    pub fn audience(&self) -> Audience {
        if self.channel == Channel::Prompt && self.sink.medium() != Medium::Json {
            Audience::Prompt
        } else {
            Audience::Program
        }
    }

    pub fn answer(&mut self, text: impl Into<String>) -> Fallible<()> {
        Ok(self.sink.reply(Reply::Answer(text.into()))?)
    }

    pub fn note(&mut self, message: impl Into<String>) -> Bounded<()> {
        self.sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, message)))
    }

    /// A confirmation, which only someone at the prompt wants.
    pub fn confirm(&mut self, message: impl Into<String>) -> Bounded<()> {
        if self.channel == Channel::Prompt { self.note(message) } else { Ok(()) }
    }

    /// A warning or note about a place in the text.
    pub fn remark(&mut self, remark: Diagnostic, span: Span) -> Bounded<()> {
        self.remarks += 1;
        match self.remarks.cmp(&(MOST_REMARKS + 1)) {
            std::cmp::Ordering::Less => self.sink.reply(Reply::Diagnostic(remark.at(self.source.place(span)))),
            std::cmp::Ordering::Equal => self.note(format!("further warnings about {} are left out", self.source.name)),
            std::cmp::Ordering::Greater => Ok(()),
        }
    }

    pub fn pass_on(&mut self, remark: &Remark) -> Bounded<()> {
        self.remark(Diagnostic::new(Severity::Note, &remark.message).with_hint(&remark.hint), remark.span)
    }

    pub fn wants_remarks(&self) -> bool {
        self.remarks <= MOST_REMARKS
    }
}
