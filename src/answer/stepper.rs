//! Single steps, forward and back.

use super::Evaluator;
use super::trace::{NAMES_IN_A_LINE, as_stepped, explain_translation, marked_term};
use crate::budget::Budget;
use crate::report::{Diagnostic, Fallible, Reply, Severity, Sink, TraceLine, counted};
use crate::rewrite::{Rule, Strategy};
use crate::scope::writing::Locals;
use crate::syntax::Syntax;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Forward(u64),
    Back,
    ToTheEnd,
}

/// The expression that `:step` goes on with. Steps are taken again from its start, which is what
/// lets the stepper go back.
#[derive(Clone, Copy)]
pub struct Stepper {
    start: Term,
    pub syntax: Syntax,
    strategy: Strategy,
    pub taken: u64,
    /// Whether the prompt is in the stepper.
    pub is_open: bool,
}

impl Stepper {
    pub fn new(start: Term, syntax: Syntax, strategy: Strategy) -> Self {
        Self { start, syntax, strategy, taken: 0, is_open: false }
    }

    pub fn make_move(
        &mut self,
        evaluator: &mut Evaluator,
        wanted: Move,
        in_stepper: bool,
        sink: &mut dyn Sink,
        budget: &Budget,
    ) -> Fallible<()> {
        let Self { start, strategy, taken, .. } = *self;
        if in_stepper {
            explain_translation(evaluator, start, strategy, sink)?;
        }
        let mut rewriter = evaluator.rewriter(start, strategy, budget)?;
        let target = match wanted {
            Move::Forward(count) => taken.saturating_add(count),
            Move::Back => taken.saturating_sub(1),
            Move::ToTheEnd => taken.saturating_add(evaluator.settings.value_steps),
        };
        if wanted != Move::ToTheEnd {
            rewriter.ignore_loops();
        }
        let mut rule = None;
        while rewriter.steps() < target
            && let Some(next) = rewriter.advance(evaluator.terms, budget)?
        {
            rule = if next == Rule::Unfold { rule } else { Some(next) };
        }
        let (steps, is_value) = (rewriter.steps(), rewriter.next_rule(evaluator.terms, budget)?.is_none());
        // Enter on a value leaves, so that one key walks from the start to the prompt.
        let is_open = in_stepper && steps >= target.min(taken + 1);
        (self.taken, self.is_open) = (steps, is_open);
        if in_stepper {
            // The stepper marks what the next step contracts, so it unfolds the names in its way.
            rewriter.run_to(steps, evaluator.terms, budget)?;
            let term = marked_term(evaluator, &mut rewriter, strategy, Some(NAMES_IN_A_LINE), budget)?;
            sink.reply(Reply::Step(&TraceLine { step: steps, rule, term }))?;
        } else {
            let term = if is_value {
                rewriter.value(evaluator.terms, budget)
            } else {
                rewriter.term(evaluator.terms, budget)
            }?;
            let shown = as_stepped(evaluator, term, strategy, Locals::Unfolded, budget)?;
            sink.reply(Reply::Answer(evaluator.write(shown, budget)?))?;
        }
        if is_value && (in_stepper || steps < target) {
            let message = format!("this is the value, after {}", counted(steps, "step"));
            sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, message)))?;
        }
        Ok(())
    }
}
