//! The public API: a thin layer over the interpreter.

mod data;
mod error;
mod host;
mod parse;
mod steps;
mod view;

use std::io::{Read, Write};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use data::Data;
pub use error::{Error, ErrorKind, Location, Warning};
use host::Cancellable;
use parse::{parse_expression, parse_type};
use rustc_hash::FxHashMap;
pub use steps::{Step, Steps};
pub use view::View;

use crate::answer::Evaluator;
use crate::answer::data::read_as;
use crate::answer::equality::equality;
use crate::answer::forms::{Form, convert};
use crate::answer::normal_form::normal_form_text;
use crate::answer::observation::observation;
use crate::answer::reduction::value;
use crate::answer::run::run_program;
use crate::answer::shortest::{Shortest, shortest};
use crate::budget::{Bounded, Budget, Stop};
use crate::explain::Question;
use crate::interpreter::{Channel, Interpreter};
use crate::observe::Equality;
use crate::picture::Canvas;
use crate::report::{Audience, Diagnostic, Failure, Medium, Reply, Severity, Sink};
use crate::scope::tree::Tree;
use crate::settings::Settings;
use crate::syntax::Span;
use crate::syntax::command::Word;
use crate::{Io, Limits, Observation, Strategy, Syntax};

/// Definitions, and the engines that evaluate terms over them.
pub struct Session {
    interpreter: Interpreter,
    host: Rc<Cancellable>,
    id: u64,
    /// How the parsed terms that have a `case` or a `let` were written.
    trees: FxHashMap<crate::term::Term, Rc<Tree>>,
    warnings: Vec<Warning>,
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

/// Keeps the first error and the warnings, and drops every other reply.
#[derive(Default)]
struct Diagnostics {
    error: Option<Diagnostic>,
    warnings: Vec<Warning>,
}

impl Sink for Diagnostics {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        match reply {
            Reply::Diagnostic(error @ Diagnostic { severity: Severity::Error, .. }) => {
                _ = self.error.get_or_insert(error)
            }
            Reply::Diagnostic(remark) => self.warnings.push(Warning::of(remark)),
            _ => {}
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
        let host = Rc::new(Cancellable::default());
        Self {
            interpreter: Interpreter::new(Settings::default(), Rc::<Cancellable>::clone(&host)),
            host,
            id: SESSIONS.fetch_add(1, Ordering::Relaxed),
            trees: FxHashMap::default(),
            warnings: Vec::new(),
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

    /// Sets a test that is made many times a second while the session works. Once it is true, the work
    /// ends with [`ErrorKind::Cancelled`]. To cancel from another thread, let it read an atomic flag.
    ///
    /// ```
    /// # use std::sync::Arc;
    /// # use std::sync::atomic::{AtomicBool, Ordering};
    /// # use lambada::{ErrorKind, Session};
    /// let mut session = Session::new();
    /// let endless = session.parse("length (iterate succ 0)")?;
    /// let flag = Arc::new(AtomicBool::new(false));
    /// let seen = Arc::clone(&flag);
    /// session.cancel_when(move || seen.load(Ordering::Relaxed));
    /// std::thread::spawn(move || flag.store(true, Ordering::Relaxed));
    /// assert_eq!(session.read(endless, "nat").unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn cancel_when(&mut self, is_cancelled: impl FnMut() -> bool + 'static) {
        self.host.is_cancelled.replace(Some(Box::new(is_cancelled)));
    }

    /// The warnings about the text of the last [`Self::define`] or [`Self::parse`].
    ///
    /// ```
    /// let mut session = lambada::Session::new();
    /// session.define("backwards xs = revrse xs")?;
    /// assert_eq!(session.warnings()[0].hint.as_deref(), Some("did you mean `reverse`?"));
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Takes the definitions, `data` declarations and imports of a text, and skips its other
    /// statements. A text with a syntax error defines nothing.
    pub fn define(&mut self, text: &str) -> Result<(), Error> {
        let mut said = Diagnostics::default();
        self.interpreter.run_input(text, Channel::Import, &mut said);
        self.warnings = said.warnings;
        said.error.map_or(Ok(()), |diagnostic| Err(diagnostic.into()))
    }

    /// Parses one expression. A name that is not defined is a free name.
    ///
    /// ```
    /// let error = lambada::Session::new().parse("k (u u").unwrap_err();
    /// assert_eq!(error.to_string(), "<input>:1:3: this `(` is never closed");
    /// ```
    pub fn parse(&mut self, text: &str) -> Result<Term, Error> {
        self.warnings.clear();
        let (Question { term, tree }, remarks) = parse_expression(&mut self.interpreter, text)?;
        self.warnings.extend(remarks.into_iter().map(Warning::of));
        let says_more = |tree: &Rc<Tree>| !tree.cases().is_empty() || !tree.binders().is_empty();
        self.trees.extend(tree.filter(says_more).map(|tree| (term, tree)));
        Ok(Term { term, session: self.id })
    }

    fn question(&self, term: Term) -> Result<Question, Error> {
        Ok(Question { term: self.own(term)?, tree: self.trees.get(&term.term).cloned() })
    }

    /// The top of a term, with its parts as terms.
    ///
    /// ```
    /// # use lambada::{Session, View};
    /// let mut session = Session::new();
    /// let term = session.parse(r"\x -> I x")?;
    /// let View::Lambda { variable, body } = session.view(term)? else { panic!() };
    /// assert_eq!((variable.as_str(), session.normal_form(body)?.as_str()), ("x", "x"));
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn view(&mut self, term: Term) -> Result<View, Error> {
        self.own(term)?;
        let (budget, limits) = (self.interpreter.reading_budget(), self.interpreter.settings.limits);
        View::of(term, &mut self.interpreter.terms, &budget)
            .map_err(|stop| Failure::from(stop).diagnostic(None, limits).into())
    }

    /// A term in one of the forms of the `:to` command, such as `ski`, `blc`, `latex` or `svg`.
    ///
    /// ```
    /// let mut session = lambada::Session::new();
    /// let term = session.parse(r"\x y -> x")?;
    /// assert_eq!(session.convert(term, "blc")?, "0000110");
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn convert(&mut self, term: Term, form: &str) -> Result<String, Error> {
        let (question, name) = (self.question(term)?, Word { text: form.to_owned(), span: Span::default() });
        self.evaluate(|evaluator, budget| {
            convert(
                evaluator,
                Form::named(&name)?,
                &question,
                Audience::Program,
                Canvas::File,
                &mut Diagnostics::default(),
                budget,
            )
        })
    }

    /// The term, and then what each step of a strategy makes of it. The limits hold for each step by itself.
    ///
    /// ```
    /// # use lambada::{Session, Strategy};
    /// let mut session = Session::new();
    /// let term = session.parse("mul 2 (add 1 2)")?;
    /// let steps = session.steps(term, Strategy::Need)?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!((steps[1].text.as_str(), steps[1].rule.as_deref()), ("mul 2 3", Some("add")));
    /// assert_eq!((steps[2].text.as_str(), &steps[2].redex), ("6", &None));
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn steps(&mut self, term: Term, strategy: Strategy) -> Result<Steps<'_>, Error> {
        let question = self.question(term)?;
        Ok(Steps::new(self, question, strategy))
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
        let question = self.question(term)?;
        self.evaluate(|evaluator, budget| -> Bounded<Rewritten> {
            let (value, steps) = value(evaluator, &question, strategy, budget)?;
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

    /// Sets the names that [`Self::shortest`] may use. With none, they are `u`, or `S K I` in the pure lambda calculus.
    pub fn set_basis(&mut self, names: &[&str]) {
        self.interpreter.settings.basis = names.iter().map(|&name| name.to_owned()).collect();
    }

    /// The shortest equal term that can be found, in the names of the basis and the term's own free names.
    ///
    /// It searches on all cores for a few seconds at most, or for the steps or the time that the [`Limits`] give,
    /// and then answers with its best.
    ///
    /// ```
    /// let mut session = lambada::Session::new();
    /// session.set_basis(&["S", "K"]);
    /// let composition = session.parse(r"\f g x -> f (g x)")?;
    /// let found = session.shortest(composition)?;
    /// assert_eq!((found.text.as_str(), found.size, found.is_proved), ("S (K S) K", 4, true));
    /// # Ok::<(), lambada::Error>(())
    /// ```
    pub fn shortest(&mut self, term: Term) -> Result<Shortest, Error> {
        let (term, basis) = (self.own(term)?, self.interpreter.basis(self.interpreter.typed_syntax()));
        self.evaluate(|evaluator, budget| shortest(evaluator, term, &basis?, budget))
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
