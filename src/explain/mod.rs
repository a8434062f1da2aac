//! One plain call-by-need evaluator that runs a program as it was written, and four uses of it: traces
//! by need, trees of calls, profiles, and the search for why an evaluation failed.

mod arithmetic;
mod calls;
mod diagnose;
mod graph;
mod instantiate;
mod matching;
mod mismatch;
mod program;
mod read_back;
mod reducer;
mod repeat;
mod sight;
mod tracer;

use std::rc::Rc;

pub use calls::{Report, calls, profile};
pub use diagnose::{Symptom, diagnose, running};
use program::Role;
pub use tracer::{MOST_HIDDEN_STEPS, Tracer};

use crate::budget::{Bounded, Budget};
use crate::machine::Machine;
use crate::scope::Scope;
use crate::scope::tree::Tree;
use crate::scope::writing::Writer;
use crate::syntax::print::quote_name;
use crate::syntax::{Place, Syntax};
use crate::term::{DefinitionId, DefinitionKind, Term, Terms};

/// An expression to evaluate.
#[derive(Clone)]
pub struct Question {
    pub term: Term,
    /// What the term was lowered from. Without it, a `case` shows as its encoding and nothing has a place.
    pub tree: Option<Rc<Tree>>,
}

/// The parts of a session that the evaluator uses.
pub struct Context<'a> {
    pub terms: &'a mut Terms,
    pub machine: &'a mut Machine,
    pub scope: &'a Scope,
    /// The names of the definitions whose insides are shown. None means all of the user's.
    pub focus: &'a [String],
    /// That of the question.
    pub syntax: Syntax,
    pub budget: &'a Budget,
}

impl Context<'_> {
    fn is_built_in(&self, id: DefinitionId) -> bool {
        self.scope.is_built_in(id, self.terms)
    }

    fn role_of(&self, id: DefinitionId) -> Role {
        let name = self.terms.names.text(self.terms.definition(id).name);
        let is_in_focus =
            if self.focus.is_empty() { !self.is_built_in(id) } else { self.focus.iter().any(|listed| listed == name) };
        if is_in_focus { Role::Focus } else { Role::Library }
    }

    fn has_let(&self) -> bool {
        quote_name("let", self.syntax) != "let"
    }

    /// Where a definition's name is written.
    fn place_of(&self, id: DefinitionId) -> Option<Place> {
        let from_tree = self.scope.origins.of(id).map(|(tree, member)| tree.place.source.place(member.name_span));
        let definition = self.terms.definition(id);
        let entry = self.scope.user_entry(definition.name).filter(|_| definition.kind == DefinitionKind::Global);
        from_tree.or_else(|| Some(entry?.place.clone()))
    }

    fn text(&self, term: Term) -> Bounded<String> {
        /// Only the text of a function can be longer than what was read back.
        const LONGEST: usize = 150;
        Ok(Writer::new(self.scope, self.syntax).write(self.terms, term, Some(LONGEST), self.budget)?.elided())
    }

    /// The same session under another budget.
    fn within<'b>(&'b mut self, budget: &'b Budget) -> Context<'b> {
        let Self { terms, machine, scope, focus, syntax, .. } = self;
        Context { terms, machine, scope, focus, syntax: *syntax, budget }
    }
}
