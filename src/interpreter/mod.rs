//! Definitions, imports and commands: statements go in, and replies come out.

pub mod commands;
mod files;
pub mod load;
pub mod statement;

use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

pub use load::Channel;
use rustc_hash::FxHashMap;

use crate::answer::trace::Stepping;
use crate::budget::{Account, Budget, Limits};
use crate::frontend::Settings;
use crate::host::Host;
use crate::machine::Machine;
use crate::observe::{Head, Type};
use crate::scope::Scope;
use crate::syntax::{
    Context, Source, Syntax, {self},
};
use crate::term::{DefinitionId, Name, Terms};

pub struct Interpreter {
    pub settings: Settings,
    pub(crate) terms: Terms,
    pub(crate) machine: Machine,
    pub(crate) scope: Scope,
    pub(crate) host: Rc<dyn Host>,
    /// The user's limits and Ctrl-C must have no bearing on the prelude.
    is_reading_prelude: bool,
    /// The files that are being run, the outermost first.
    loading: Vec<load::OpenFile>,
    /// The files whose definitions are in, so that an import of one does nothing.
    loaded: HashSet<PathBuf>,
    last_load: Option<load::LastLoad>,
    /// What the texts and syntax trees of `loading` take.
    script_bytes: usize,
    pub(crate) stepping: Option<Stepping>,
    /// The head of each definition, or `None` if it is slow to find. It spares most comparisons.
    pub(crate) heads: FxHashMap<DefinitionId, Option<Head>>,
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
            loading: Vec::new(),
            loaded: HashSet::new(),
            last_load: None,
            script_bytes: 0,
            stepping: None,
            heads: FxHashMap::default(),
        }
    }

    /// Tests pass a tiny nursery, so that the collector runs all the time.
    pub fn restart_machine(&mut self, nursery_words: usize) {
        self.machine = Machine::with_nursery(nursery_words);
    }

    /// The budget of one evaluation.
    pub(crate) fn budget(&self) -> Budget {
        self.budget_within(self.settings.limits)
    }

    /// Reading and defining are no evaluation, so only the memory limit holds for them.
    pub(crate) fn reading_budget(&self) -> Budget {
        self.budget_within(Limits { steps: None, time: None, ..self.settings.limits })
    }

    fn budget_within(&self, limits: Limits) -> Budget {
        if self.is_reading_prelude {
            return Budget::unwatched(&self.host);
        }
        let budget = Budget::new(limits, &self.host);
        // If even this is too much, the first thing that asks for memory reports it.
        let _ = budget.hold(Account::Syntax, self.script_bytes);
        budget
    }

    /// The syntax of input that has no file extension to go by.
    pub fn typed_syntax(&self) -> Syntax {
        self.settings.syntax.unwrap_or(Syntax::Let)
    }

    pub(crate) fn with_parser<T>(&mut self, parse: impl FnOnce(&mut Context) -> T) -> T {
        let budget = self.reading_budget();
        let is_defined = |name: Name| self.scope.user_entry(name).is_some();
        parse(&mut Context { names: &mut self.terms.names, budget: &budget, is_defined: &is_defined })
    }

    /// Whether typed text stops in the middle of a statement.
    pub fn is_incomplete(text: &str, syntax: Syntax, host: &Rc<dyn Host>) -> bool {
        let mut context =
            Context { names: &mut Default::default(), budget: &Budget::unwatched(host), is_defined: &|_| true };
        syntax::parse_input(text, syntax, &mut context).is_err_and(|error| error.incomplete)
    }

    /// The names that typed text can use, as it must write them.
    pub fn names(&mut self) -> Vec<String> {
        let syntax = self.typed_syntax();
        self.prepare(syntax);
        let spell = |name: Name| match syntax.about().has_terminators {
            true => self.terms.names.text(name).to_owned(),
            false => syntax::print::quote_name(self.terms.names.text(name), syntax).into_owned(),
        };
        self.scope.visible(syntax, usize::MAX).map(|(name, _)| spell(name)).collect()
    }

    /// The types that `:as` takes.
    pub fn type_names(&self) -> Vec<String> {
        let declared = self.scope.declarations().0.into_iter().map(|declared| self.quoted(declared.declaration.name));
        Type::BUILT_IN.into_iter().map(str::to_owned).chain(declared).collect()
    }

    /// A name as a message shows it.
    pub(crate) fn quoted(&self, name: Name) -> String {
        syntax::print::quote_name(self.terms.names.text(name), Syntax::Let).into_owned()
    }

    /// Brings the scope up to date with the settings. The prelude is read when first needed.
    pub(crate) fn prepare(&mut self, syntax: Syntax) {
        self.scope.uses_prelude = self.settings.prelude;
        if self.scope.sees_prelude(syntax) && !self.scope.has_prelude() {
            self.load_prelude(&Source::new("<prelude>", crate::stdlib::PRELUDE));
        }
    }
}
