//! Single steps, forward and back, by the strategy or at a chosen redex.

use super::Evaluator;
use super::trace::{NAMES_IN_A_LINE, as_stepped, explain_translation, marked_term};
use crate::budget::Budget;
use crate::report::{Diagnostic, Fallible, Problem, Reply, Severity, Sink, TraceLine, counted};
use crate::rewrite::redex::{Kind, Redexes};
use crate::rewrite::{Rewriter, Rule, Strategy};
use crate::scope::writing::Locals;
use crate::syntax::Syntax;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Forward(u64),
    Back,
    ToTheEnd,
    /// The redex of this number, counted from 1.
    Choose(usize),
}

/// The expression that `:step` goes on with. Steps are taken again from its start, which is what
/// lets the stepper go back.
#[derive(Clone)]
pub struct Stepper {
    start: Term,
    pub syntax: Syntax,
    strategy: Strategy,
    pub taken: u64,
    /// After how many steps the user chose a redex, and its number.
    choices: Vec<(u64, usize)>,
    /// Whether the prompt is in the stepper.
    pub is_open: bool,
}

/// Where a number of steps has led.
struct Position {
    rewriter: Rewriter,
    steps: u64,
    rule: Option<Rule>,
}

impl Stepper {
    pub fn new(start: Term, syntax: Syntax, strategy: Strategy) -> Self {
        Self { start, syntax, strategy, taken: 0, choices: Vec::new(), is_open: false }
    }

    pub fn redex_kind(&self) -> Kind {
        if self.strategy == Strategy::B { Kind::Combinator } else { Kind::Beta }
    }

    /// The term as it stands.
    pub fn current(&self, evaluator: &mut Evaluator, budget: &Budget) -> Fallible<Term> {
        Ok(self.replay(evaluator, self.taken, true, budget)?.rewriter.term(evaluator.terms, budget)?)
    }

    fn replay(
        &self,
        evaluator: &mut Evaluator,
        target: u64,
        ignores_loops: bool,
        budget: &Budget,
    ) -> Fallible<Position> {
        let (mut term, mut before, mut rule) = (self.start, 0, None);
        let mut choices = self.choices.iter().filter(|&&(at, _)| at < target);
        loop {
            let (mut rewriter, choice) = (evaluator.rewriter(term, self.strategy, budget)?, choices.next());
            if ignores_loops || choice.is_some() {
                rewriter.ignore_loops();
            }
            while before + rewriter.steps() < choice.map_or(target, |&(at, _)| at)
                && let Some(next) = rewriter.advance(evaluator.terms, budget)?
            {
                rule = if next == Rule::Unfold { rule } else { Some(next) };
            }
            let Some(&(at, number)) = choice else {
                return Ok(Position { steps: before + rewriter.steps(), rewriter, rule });
            };
            let whole = rewriter.term(evaluator.terms, budget)?;
            let redexes = Redexes::of(whole, self.redex_kind()).take(number, evaluator.terms, budget)?;
            let redex = redexes.get(number.wrapping_sub(1)).ok_or(Problem::NoSuchRedex(number))?;
            (term, before, rule) = (redex.contract(whole, evaluator.terms, budget)?, at + 1, Some(redex.rule));
        }
    }

    /// A move that fails changes nothing.
    pub fn make_move(
        &mut self,
        evaluator: &mut Evaluator,
        wanted: Move,
        in_stepper: bool,
        sink: &mut dyn Sink,
        budget: &Budget,
    ) -> Fallible<()> {
        let (mut moved, strategy, taken) = (self.clone(), self.strategy, self.taken);
        if in_stepper {
            explain_translation(evaluator, self.start, strategy, sink)?;
        }
        let target = match wanted {
            Move::Forward(count) => taken.saturating_add(count),
            Move::Back => taken.saturating_sub(1),
            Move::ToTheEnd => taken.saturating_add(evaluator.settings.value_steps),
            Move::Choose(number) => {
                moved.choices.push((taken, number));
                taken + 1
            }
        };
        let Position { mut rewriter, steps, rule } =
            moved.replay(evaluator, target, wanted != Move::ToTheEnd, budget)?;
        let is_value = rewriter.next_rule(evaluator.terms, budget)?.is_none();
        moved.choices.retain(|&(at, _)| at < steps);
        // Enter on a value leaves, so that one key walks from the start to the prompt.
        *self = Self { taken: steps, is_open: in_stepper && steps >= target.min(taken + 1), ..moved };
        if in_stepper {
            // After the start, the stepper marks what the next step contracts, so it unfolds the names in its way.
            if evaluator.settings.unfolds && steps > 0 {
                rewriter.run_to(rewriter.steps(), evaluator.terms, budget)?;
            }
            let term = marked_term(evaluator, &mut rewriter, strategy, Some(NAMES_IN_A_LINE), budget)?;
            sink.reply(Reply::Step(&TraceLine::new(steps, rule, term, evaluator.terms)))?;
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
