//! What a term's answer is: a term and a budget go in, and a result comes out.

pub mod choices;
mod contrast;
pub mod data;
pub mod equality;
pub mod expression;
pub mod forms;
mod literals;
pub mod names;
pub mod normal_form;
pub mod observation;
pub mod proof;
mod readings;
pub mod reduction;
pub mod run;
pub mod shortest;
pub mod slips;
pub mod stepper;
pub mod steps;
mod summary;
pub mod trace;
mod typeset;
pub mod typing;
pub mod variables;

use names::Part;
use rustc_hash::FxHashMap;

use crate::budget::{Account, Bounded, Budget};
use crate::explain::Context;
use crate::machine::{Machine, Value};
use crate::observe::Head;
use crate::report::Excerpt;
use crate::rewrite::Strategy;
use crate::scope::Scope;
use crate::scope::hints::near_name;
use crate::scope::writing::Writer;
use crate::settings::Settings;
use crate::syntax::Syntax;
use crate::term::{DefinitionId, Name, Term, Terms};

/// What evaluations leave for later ones.
#[derive(Default)]
pub struct Memo {
    /// Heads in each definition, or `None` for one that is slow to find. They spare most comparisons.
    heads: FxHashMap<(DefinitionId, Part), Option<Head>>,
    has_explained_translation: bool,
}

/// The parts of a session that one evaluation uses. It can read definitions, and change none.
pub struct Evaluator<'a> {
    pub terms: &'a mut Terms,
    pub machine: &'a mut Machine,
    pub memo: &'a mut Memo,
    pub scope: &'a Scope,
    pub settings: &'a Settings,
    /// That of the question.
    pub syntax: Syntax,
}

impl<'a> Evaluator<'a> {
    /// The strategy that is set, or else what `auto` means to a program.
    pub fn strategy(&self) -> Strategy {
        self.settings.strategy_for(self.syntax)
    }

    pub fn load(&mut self, term: Term, budget: &Budget) -> Bounded<Value> {
        self.machine.load(self.terms, term, budget)
    }

    /// The session, for the evaluator that explains.
    pub fn explaining<'b>(&'b mut self, budget: &'b Budget) -> Context<'b> {
        let Self { terms, machine, scope, settings, syntax, .. } = self;
        Context { terms, machine, scope, focus: &settings.focus, syntax: *syntax, budget }
    }

    /// Makes the machine's memory available for the answer's text.
    pub fn free_heap(&mut self, budget: &Budget) {
        self.machine.tidy();
        budget.release(Account::Heap);
    }

    pub fn writer(&self) -> Writer<'a> {
        Writer::new(self.scope, self.syntax)
    }

    /// The whole text of a term in which nothing is folded that the reader would take otherwise.
    pub fn write(&self, term: Term, budget: &Budget) -> Bounded<String> {
        Ok(self.writer().write(self.terms, term, None, budget)?.text)
    }

    /// `longest` cuts it after about so many names, and `command` prints it whole.
    pub fn excerpt(&self, term: Term, longest: Option<usize>, command: &str, budget: &Budget) -> Bounded<Excerpt> {
        let excerpt = Excerpt::of(self.writer().write(self.terms, term, longest, budget)?, command);
        let is_listed = longest.is_some() && self.syntax.about().is_for_a_course;
        Ok(Excerpt { free_names: if is_listed { self.terms.free_names(term, budget)? } else { Vec::new() }, ..excerpt })
    }

    pub fn show(&mut self, term: Term, budget: &Budget) -> Bounded<String> {
        self.writer().show(self.terms, term, budget)
    }

    pub fn near_name(&self, name: Name) -> Option<String> {
        near_name(self.scope, self.terms, self.terms.names.text(name), self.syntax)
    }
}
