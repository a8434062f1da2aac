//! Runs statements and loads texts: input goes in, and replies come out.

mod basis;
mod checks;
pub mod commands;
pub mod completion;
mod define;
mod detect;
pub mod editor;
mod elsa;
mod failures;
mod files;
mod load;
pub mod marking;
mod needs;
mod older;
mod program;
mod prove;
pub(crate) mod reading;
mod run;
mod save;
mod statement;
mod stepping;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use checks::Checks;
use commands::signature;
use completion::Vocabulary;
use editor::Editor;
use files::Files;
pub use run::Channel;

use crate::answer::stepper::Stepper;
use crate::answer::{Evaluator, Memo};
use crate::budget::{Account, Budget, Limits, Stop};
use crate::explain::running;
use crate::host::Host;
use crate::machine::{Machine, Tuning};
use crate::report::{Fallible, Reply, Sink};
use crate::scope::Scope;
use crate::settings::Settings;
use crate::syntax::{self, Context, Source, Syntax};
use crate::term::{Mark, Terms};

/// What earlier evaluations leave in the machine must not starve later ones. It may take one part
/// in so many of the memory limit, and less once that limit has been met.
const SHARE_KEPT: usize = 4;
const SHARE_KEPT_WHEN_SHORT: usize = 128;

pub struct Interpreter {
    pub settings: Settings,
    pub(crate) terms: Terms,
    machine: Machine,
    pub(crate) scope: Scope,
    host: Rc<dyn Host>,
    /// The user's limits and Ctrl-C must have no bearing on the prelude.
    is_reading_prelude: bool,
    /// See [`Self::replaying`].
    is_replaying: bool,
    /// Whether an input has shown letters that are run together.
    has_seen_letters: bool,
    files: Files,
    editor: Editor,
    checks: Checks,
    stepper: Option<Stepper>,
    memo: Memo,
}

impl Interpreter {
    pub fn new(settings: Settings, host: Rc<dyn Host>) -> Self {
        Self {
            settings,
            terms: Terms::default(),
            machine: Machine::default(),
            scope: Scope::default(),
            host,
            is_reading_prelude: false,
            is_replaying: false,
            has_seen_letters: false,
            files: Files::default(),
            editor: Editor::default(),
            checks: Checks::default(),
            stepper: None,
            memo: Memo::default(),
        }
    }

    pub fn restart_machine(&mut self, tuning: Tuning) {
        self.machine = Machine::tuned(tuning);
    }

    /// Reading is no evaluation, so only the memory limit holds for it.
    pub(crate) fn reading_budget(&self) -> Budget {
        self.budget_within(Limits { steps: None, time: None, ..self.settings.limits })
    }

    /// For lowering one statement, and for `:save`. The time limit holds too, but a short one must fail no plain definition.
    pub(crate) fn lowering_budget(&self) -> Budget {
        let time = self.settings.limits.time.map(|time| time.max(Duration::from_secs(1)));
        self.budget_within(Limits { steps: None, time, ..self.settings.limits })
    }

    fn budget_within(&self, limits: Limits) -> Budget {
        if self.is_reading_prelude {
            return Budget::unwatched(&self.host);
        }
        let budget = Budget::new(limits, &self.host);
        // If even this is too much, the first thing that asks for memory reports it.
        let _ = budget.hold(Account::Syntax, self.files.bytes);
        budget
    }

    /// The syntax of input that has no file extension to go by.
    pub fn typed_syntax(&self) -> Syntax {
        self.settings.syntax.unwrap_or(Syntax::Let)
    }

    pub(crate) fn with_parser<T>(&mut self, parse: impl FnOnce(&mut Context) -> T) -> T {
        let budget = self.reading_budget();
        let quote_is_name = self.terms.names.find("'").is_some_and(|quote| self.scope.user_entry(quote).is_some());
        parse(&mut Context { terms: &mut self.terms, budget: &budget, signature, quote_is_name })
    }

    /// Whether typed text stops in the middle of a statement, or in one that goes on until an empty line.
    /// Two empty lines end any.
    pub fn is_incomplete(text: &str, syntax: Syntax, host: &Rc<dyn Host>) -> bool {
        if text.ends_with("\n\n") {
            return false;
        }
        let (terms, budget) = (&mut Terms::default(), &Budget::unwatched(host));
        let script = syntax::parse_input(text, syntax, &mut Context { terms, budget, signature, quote_is_name: false });
        let is_open = || script.is_open_ended && !text.trim_end_matches(' ').ends_with('\n');
        script.errors.first().map_or_else(is_open, |error| error.incomplete)
    }

    /// Ends a run of files and arguments.
    pub fn report_checks(&mut self, sink: &mut dyn Sink) {
        self.checks.report(1, sink);
    }

    /// The words that typed text can use.
    pub fn vocabulary(&mut self) -> Vocabulary {
        self.prepare(self.typed_syntax());
        Vocabulary::of(&self.scope, &self.terms, self.typed_syntax())
    }

    /// For a question that nothing refers to later: its own terms are freed once it is answered.
    pub fn in_passing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, links) = (self.terms.mark(), self.scope.links.linked.len());
        let result = work(self);
        // Lamb definitions that were linked for it are among them, and those are kept.
        if self.scope.links.linked.len() == links {
            self.terms.definitions_since(mark).for_each(|definition| self.machine.forget(definition));
            self.terms.release(mark);
        }
        result
    }

    /// Runs one evaluation: within the limits, and with every term that it builds freed after it.
    pub(crate) fn scoped<T>(&mut self, syntax: Syntax, work: impl FnOnce(&mut Evaluator, &Budget) -> T) -> T {
        self.scoped_within(self.settings.limits, syntax, work)
    }

    fn scoped_within<T>(
        &mut self,
        limits: Limits,
        syntax: Syntax,
        work: impl FnOnce(&mut Evaluator, &Budget) -> T,
    ) -> T {
        let mark = self.terms.mark();
        let result = self.with_evaluator(limits, syntax, work);
        self.free_since(mark);
        result
    }

    /// What `work` builds stays, until [`Self::free_since`].
    pub(crate) fn with_evaluator<T>(
        &mut self,
        limits: Limits,
        syntax: Syntax,
        work: impl FnOnce(&mut Evaluator, &Budget) -> T,
    ) -> T {
        let budget = self.budget_within(limits);
        let Self { terms, machine, memo, scope, settings, .. } = self;
        work(&mut Evaluator { terms, machine, memo, scope, settings, syntax }, &budget)
    }

    pub(crate) fn free_since(&mut self, mark: Mark) {
        self.terms.release(mark);
        self.machine.shed(self.settings.limits.memory / SHARE_KEPT);
    }

    /// Like [`Self::scoped`], and reports the statistics if they are wanted. A stop gets a note on what was running.
    fn evaluation<T>(
        &mut self,
        syntax: Syntax,
        sink: &mut dyn Sink,
        work: impl FnOnce(&mut Evaluator, &mut dyn Sink, &Budget) -> Fallible<T>,
    ) -> Fallible<T> {
        if self.is_replaying {
            return Err(Stop::Replaying.into());
        }
        self.scoped(syntax, |evaluator, budget| {
            evaluator.terms.spend(budget)?;
            budget.check()?;
            let mut result = work(evaluator, sink, budget);
            if let Err(failure) = &mut result
                && failure.stop().is_some_and(|stop| stop != Stop::Closed)
            {
                failure.notes.splice(..0, running(&evaluator.explaining(budget)));
            }
            if evaluator.settings.stats {
                let Evaluator { terms, machine, .. } = evaluator;
                let unary =
                    machine.unary().into_iter().map(|id| terms.names.text(terms.definition(id).name).to_owned());
                sink.reply(Reply::Stats(budget.usage(), unary.collect()))?;
            }
            result
        })
    }

    /// Brings the scope up to date with the settings. The prelude is read when first needed.
    pub(crate) fn prepare(&mut self, syntax: Syntax) {
        self.scope.uses_prelude = self.settings.prelude;
        if let Some(text) = self.scope.unread_library(syntax) {
            self.load_library(&Source::new("<prelude>", text), syntax);
        }
    }
}
