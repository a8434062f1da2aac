//! The public API: a thin layer over the interpreter.

mod data;
mod error;
mod parse;

use std::io::{Read, Write};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use data::Data;
pub use error::{Error, ErrorKind, Location};
use parse::{parse_expression, parse_type};

use crate::answer::Evaluator;
use crate::answer::data::read_as;
use crate::answer::equality::equality;
use crate::answer::normal_form::normal_form_text;
use crate::answer::observation::observation;
use crate::answer::reduction::value;
use crate::answer::run::run_program;
use crate::budget::{Bounded, Budget, Stop};
use crate::explain::Question;
use crate::interpreter::{Channel, Interpreter};
use crate::observe::Equality;
use crate::report::{Diagnostic, Failure, Medium, Reply, Severity, Sink};
use crate::settings::Settings;
use crate::system::System;
use crate::{Io, Limits, Observation, Strategy, Syntax};

/// Definitions, and the engines that evaluate terms over them.
pub struct Session {
    interpreter: Interpreter,
    id: u64,
}

/// A parsed term. It belongs to the [`Session`] that parsed it, and later definitions do not
/// change its meaning.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    term: crate::term::Term,
    session: u64,
}

/// Where a strategy ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewritten {
    /// The value, with every name unfolded that the strategy does not keep. It parses back to the same term.
    pub value: String,
    /// The steps that it took. Unfolding a name is none.
    pub steps: u64,
}

/// Keeps the first error, and drops every other reply.
#[derive(Default)]
struct FirstError(Option<Diagnostic>);

impl Sink for FirstError {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        if let Reply::Diagnostic(diagnostic @ Diagnostic { severity: Severity::Error, .. }) = reply {
            self.0.get_or_insert(diagnostic);
        }
        Ok(())
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Session {
    /// A session in the let notation, with the prelude and the default [`Limits`].
    pub fn new() -> Self {
        static SESSIONS: AtomicU64 = AtomicU64::new(0);
        Self {
            interpreter: Interpreter::new(Settings::default(), Rc::new(System)),
            id: SESSIONS.fetch_add(1, Ordering::Relaxed),
        }
    }

    /// Sets the syntax in which later text is read and written.
    ///
    /// ```
    /// # use lambada::{Session, Syntax};
    /// let mut session = Session::new();
    /// session.set_syntax(Syntax::Compact);
    /// let term = session.parse(r"(\xy.yx)ab")?;
    /// assert_eq!(session.normal_form(term)?, "ba");
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn set_syntax(&mut self, syntax: Syntax) {
        self.interpreter.settings.syntax = Some(syntax);
    }

    /// Sets the limits of each later evaluation. By default only memory has one, so a term with
    /// no answer may run for ever.
    ///
    /// ```
    /// # use lambada::{ErrorKind, Limits, Session};
    /// let mut limits = Limits::default();
    /// limits.steps = Some(1000);
    /// let mut session = Session::new();
    /// session.set_limits(limits);
    /// let growing = session.parse(r"(\x -> x x x) (\x -> x x x)")?;
    /// assert_eq!(session.observe(growing).unwrap_err().kind(), ErrorKind::Steps);
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn set_limits(&mut self, limits: Limits) {
        self.interpreter.settings.limits = limits;
    }

    /// Takes the definitions, `data` declarations and imports of a text, and skips its other
    /// statements. A text with a syntax error defines nothing.
    pub fn define(&mut self, text: &str) -> Result<(), Error> {
        let mut errors = FirstError::default();
        self.interpreter.run_input(text, Channel::Import, &mut errors);
        errors.0.map_or(Ok(()), |diagnostic| Err(diagnostic.into()))
    }

    /// Parses one expression. A name that is not defined is a free name.
    ///
    /// ```
    /// let error = lambada::Session::new().parse("k (u u").unwrap_err();
    /// assert_eq!(error.to_string(), "<input>:1:3: this `(` is never closed");
    /// ```
    pub fn parse(&mut self, text: &str) -> Result<Term, Error> {
        Ok(Term { term: parse_expression(&mut self.interpreter, text)?, session: self.id })
    }

    fn own(&self, term: Term) -> Result<crate::term::Term, Error> {
        if term.session == self.id {
            Ok(term.term)
        } else {
            Err(Error::of_input("the term belongs to another session"))
        }
    }

    fn evaluate<T, E: Into<Failure>>(
        &mut self,
        work: impl FnOnce(&mut Evaluator, &Budget) -> Result<T, E>,
    ) -> Result<T, Error> {
        let syntax = self.interpreter.typed_syntax();
        let result = self.interpreter.scoped(syntax, work);
        result.map_err(|failure| failure.into().diagnostic(None, self.interpreter.settings.limits).into())
    }

    /// The term as text, not reduced. Linear terms are shown in the let notation.
    pub fn show(&mut self, term: Term) -> Result<String, Error> {
        let term = self.own(term)?;
        self.evaluate(|evaluator, budget| evaluator.show(term, budget))
    }

    /// Rewrites a term, one step at a time, to its value under a strategy.
    ///
    /// ```
    /// # use lambada::{Session, Strategy};
    /// let mut session = Session::new();
    /// let term = session.parse(r"(\x y -> x) (I p)")?;
    /// assert_eq!(session.rewrite(term, Strategy::A)?.value, r"\y -> (\x -> x) p");
    /// assert_eq!(session.rewrite(term, Strategy::Normal)?.value, r"\y -> p");
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn rewrite(&mut self, term: Term, strategy: Strategy) -> Result<Rewritten, Error> {
        let term = self.own(term)?;
        self.evaluate(|evaluator, budget| -> Bounded<Rewritten> {
            let (value, steps) = value(evaluator, &Question { term, tree: None }, strategy, budget)?;
            Ok(Rewritten { value: evaluator.show(value, budget)?, steps })
        })
    }

    /// The observation of a term. With a free name at its head it has none, which is an error.
    pub fn observe(&mut self, term: Term) -> Result<Observation, Error> {
        let term = self.own(term)?;
        self.evaluate(|evaluator, budget| observation(evaluator, term, budget))
    }

    /// The β-normal form of a term, as text.
    pub fn normal_form(&mut self, term: Term) -> Result<String, Error> {
        let term = self.own(term)?;
        self.evaluate(|evaluator, budget| normal_form_text(evaluator, term, budget))
    }

    /// Whether two terms have the same β-normal form, are the same term, or both loop.
    pub fn equal(&mut self, left: Term, right: Term) -> Result<bool, Error> {
        let (left, right) = (self.own(left)?, self.own(right)?);
        Ok(self.evaluate(|evaluator, budget| equality(evaluator, left, right, budget))? != Equality::Different)
    }

    /// Applies a program to `input`, and writes its result to `output`. Gives the exit status that it
    /// asks for, which is 0 except under [`Io::LazyK`].
    ///
    /// Input is read only when the program needs it, and `output` is flushed before each read. It is
    /// written an item at a time, so give it a buffer. A broken pipe ends the run, and is no error.
    ///
    /// ```
    /// # use lambada::{Io, Session};
    /// let mut session = Session::new();
    /// let program = session.parse(r"\text -> unlines (map reverse (lines text))")?;
    /// let mut output = Vec::new();
    /// session.run(program, Io::Text, "abc\nde".as_bytes(), &mut output)?;
    /// assert_eq!(output, b"cba\ned\n");
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn run(&mut self, program: Term, io: Io, mut input: impl Read, mut output: impl Write) -> Result<u8, Error> {
        let program = self.own(program)?;
        self.evaluate(|evaluator, budget| match run_program(evaluator, program, io, &mut input, &mut output, budget) {
            Err(failure) if failure.stop() == Some(Stop::Closed) => Ok(0),
            other => other,
        })
    }

    /// Reads a term as data of a type, which is written as for the `:as` command.
    ///
    /// ```
    /// # use lambada::{Data, Session};
    /// let mut session = Session::new();
    /// session.define("data Shape = Dot | Circle nat")?;
    /// let term = session.parse("Circle (add 1 2)")?;
    /// let expected = Data::Constructor("Circle".to_owned(), vec![Data::Number(3)]);
    /// assert_eq!(session.read(term, "Shape")?, expected);
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn read(&mut self, term: Term, as_type: &str) -> Result<Data, Error> {
        let (term, wanted) = (self.own(term)?, parse_type(&mut self.interpreter, as_type)?);
        self.evaluate(|evaluator, budget| -> Result<Data, Failure> {
            let literal = read_as(evaluator, term, &wanted, budget)?;
            Ok(Data::of(literal, evaluator.terms, 0, budget)?)
        })
    }
}
