//! Adds the place and the cause to an evaluation that has failed.

use std::rc::Rc;
use std::time::Duration;

use super::Interpreter;
use crate::budget::{Limits, Stop};
use crate::explain::{Question, Symptom, diagnose};
use crate::observe::Type;
use crate::report::{Diagnostic, Fallible, Problem};
use crate::scope::tree::Expr;
use crate::syntax::Syntax;
use crate::term::Node;

/// The work of the search for a cause.
const SEARCH_WORK: u64 = 25_000_000;
/// The same where the program is most likely right, so that nobody waits for it.
const BRIEF_WORK: u64 = 250_000;
/// The time that it gets on a slow machine.
const SEARCH_TIME: Duration = Duration::from_secs(1);
const TIME_AFTER_CTRL_C: Duration = Duration::from_millis(100);
/// Under a limit on steps it has so much work for each of those, and at least the second number.
const WORK_PER_STEP: u64 = 20;
const LEAST_WORK: u64 = 50_000;

impl Interpreter {
    /// `questions` are what was evaluated, and `wanted` is the type that their values were read as.
    pub(super) fn explained<T>(
        &mut self,
        result: Fallible<T>,
        questions: &[Question],
        wanted: Option<&Type>,
        syntax: Syntax,
    ) -> Fallible<T> {
        result.map_err(|mut failure| {
            let symptom = match *failure.problem {
                Problem::Stopped(Stop::Loop(_) | Stop::Steps | Stop::Time | Stop::Memory | Stop::Allocation) => {
                    Symptom::NoAnswer
                }
                Problem::Stopped(Stop::Interrupt) => Symptom::Interrupted,
                Problem::Mismatch(_) | Problem::Assertion(_) => Symptom::WrongValue(wanted),
                _ => return failure,
            };
            let mut causes = questions.iter().map(|question| self.causes(question, symptom, syntax));
            let causes = causes.find(|notes| !notes.is_empty()).unwrap_or_default();
            // To raise the limit is no advice for a program that has a fault.
            if !causes.is_empty() && failure.stop().is_some() && failure.hint.is_none() {
                failure.hint = Some(String::new());
            }
            if causes.is_empty() && matches!(*failure.problem, Problem::Assertion(_)) && self.calls_the_users(questions)
            {
                failure.hint = Some("`:calls` on a side lists the calls that led to its value".to_owned());
            }
            add_causes(&mut failure.notes, causes);
            failure
        })
    }

    fn calls_the_users(&self, questions: &[Question]) -> bool {
        let is_function = |expr: Expr| match expr {
            Expr::Global(_, term) if let Node::Defined(id) = self.terms.node(term) => {
                self.terms.has_recursion(term) && !self.scope.is_built_in(id, &self.terms)
            }
            _ => false,
        };
        let trees = questions.iter().filter_map(|question| question.tree.as_ref());
        trees.filter(|tree| tree.syntax.has_literals()).any(|tree| tree.nodes().any(|(_, expr)| is_function(expr)))
    }

    /// Evaluates a question again, for a moment, and says what looks wrong.
    pub(super) fn causes(&mut self, question: &Question, symptom: Symptom, syntax: Syntax) -> Vec<Diagnostic> {
        // Without literals or `case`, no value has a type.
        if !syntax.has_literals() || self.terms.is_combinatory(question.term) {
            return Vec::new();
        }
        let limits = self.settings.limits;
        let most = if matches!(symptom, Symptom::Unfinished) { BRIEF_WORK } else { SEARCH_WORK };
        let work = limits.steps.map_or(most, |steps| steps.saturating_mul(WORK_PER_STEP).clamp(LEAST_WORK, most));
        let time = Some(limits.time.map_or(SEARCH_TIME, |time| time.min(SEARCH_TIME)));
        self.scoped_within(Limits { steps: None, time, ..limits }, syntax, |evaluator, budget| {
            // Whoever has pressed Ctrl-C must not wait, and that key must not end the search as well.
            let brief = budget.unwatched_for(Some(TIME_AFTER_CTRL_C));
            let budget = if matches!(symptom, Symptom::Interrupted) { &brief } else { budget };
            diagnose(question, symptom, work, &mut evaluator.explaining(budget)).unwrap_or_default()
        })
    }
}

/// A note that only names a line is left out if a cause points into that line.
pub fn add_causes(notes: &mut Vec<Diagnostic>, causes: Vec<Diagnostic>) {
    let line = |note: &Diagnostic| note.place.as_ref().map(|place| (Rc::as_ptr(&place.source), place.line()));
    let is_repeated = |note: &Diagnostic| note.place.is_some() && causes.iter().any(|cause| line(cause) == line(note));
    notes.retain(|note| note.hint.is_some() || !is_repeated(note));
    notes.extend(causes);
}
