//! The value under a strategy, and why there may be none.

use super::Evaluator;
use super::steps::Steps;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::explain::Question;
use crate::report::{Diagnostic, Excerpt, Failure, Severity, counted};
use crate::rewrite::Strategy;
use crate::term::Term;

/// Among combinators Ω grows, and never comes back to a term. So from this step on, and each time the
/// count has grown fourfold, the machine gets a share of work to see whether it loops.
const FIRST_LOOP_CHECK: u64 = 1 << 12;
/// The work that one of `value-steps` may take on average, and the least for them all.
const WORK_PER_STEP: u64 = 60;
const LEAST_WORK: u64 = 2_000_000;
/// A large session gets more, so that its terms can be walked at all.
const WORK_PER_NODE: u64 = 16;

/// How far a strategy got.
pub struct Reduction {
    pub steps: u64,
    /// `None` if the steps were left off before there was a value.
    pub value: Bounded<Option<Excerpt>>,
}

/// The value and its number of steps, however many that is.
pub fn value(
    evaluator: &mut Evaluator,
    question: &Question,
    strategy: Strategy,
    budget: &Budget,
) -> Bounded<(Term, u64)> {
    let mut steps = Steps::new(evaluator, question, strategy, budget)?;
    let mut check_at = if strategy.grows_loops() { FIRST_LOOP_CHECK } else { u64::MAX };
    while !steps.run_to(check_at, evaluator, budget)? {
        steps.check_for_loop(evaluator, check_at / 16, budget)?;
        check_at = check_at.saturating_mul(4);
    }
    Ok((steps.written_value(evaluator, budget)?, steps.count()))
}

impl Reduction {
    /// `drive` takes some steps, and says whether they ended in a value. `longest` cuts that after about so many names.
    pub fn of(
        evaluator: &mut Evaluator,
        question: &Question,
        strategy: Strategy,
        longest: Option<usize>,
        budget: &Budget,
        drive: impl FnOnce(&mut Evaluator, &mut Steps) -> Bounded<bool>,
    ) -> Self {
        let (mark, mut count) = (evaluator.terms.mark(), 0);
        let value = Steps::new(evaluator, question, strategy, budget).and_then(|mut steps| {
            let has_ended = drive(evaluator, &mut steps);
            count = steps.count();
            if has_ended? {
                let value = steps.written_value(evaluator, budget)?;
                return evaluator.excerpt(value, longest, ":value it", budget).map(Some);
            }
            // With an observation the term as a whole does not loop, whatever its parts do.
            if evaluator.terms.has_free_name(question.term) {
                steps.check_for_loop(evaluator, 0, budget)?;
            }
            Ok(None)
        });
        evaluator.terms.release(mark);
        Self { steps: count, value: value.or_else(|stop| if stop == Stop::Allowance { Ok(None) } else { Err(stop) }) }
    }

    /// Takes at most `value-steps` steps, and after those goes on for `further` work.
    pub fn bounded(
        evaluator: &mut Evaluator,
        question: &Question,
        strategy: Strategy,
        further: u64,
        longest: Option<usize>,
        budget: &Budget,
    ) -> Self {
        let most = evaluator.settings.value_steps;
        // A literal or a shared graph can make a few steps very slow, and a result must not wait.
        let least = LEAST_WORK + WORK_PER_NODE * evaluator.terms.count() as u64;
        let work = most.saturating_mul(WORK_PER_STEP).max(least).saturating_add(further);
        budget.allowing(work, || {
            Self::of(evaluator, question, strategy, longest, budget, |evaluator, steps| {
                if steps.run_to(most, evaluator, budget)? || further == 0 {
                    return Ok(steps.next_rule(evaluator, budget)?.is_none());
                }
                let go_on = || steps.run_to(most.saturating_add(budget.steps_left()), evaluator, budget);
                Ok(optional(budget.allowing(further, go_on))? == Some(true))
            })
        })
    }
}

/// Why a recursive definition has no value under this strategy, if that is what happened.
pub fn eager_recursion(evaluator: &Evaluator, term: Term, strategy: Strategy) -> Option<String> {
    let text = "a recursive definition stands on Y, and this strategy unfolds Y for ever before it calls it; \
                    use `:set strategy normal`, or `:nf`";
    (strategy.is_eager() && evaluator.terms.has_recursion(term)).then(|| text.to_owned())
}

pub fn explain_no_value(evaluator: &Evaluator, stop: Stop, term: Term, strategy: Strategy) -> Failure {
    let under_b = "under Strategy B a recursive definition may have no value, since every part of it is rewritten; `:nf` and `:as` are lazy";
    let has_none =
        strategy.translates() && evaluator.terms.has_recursion(term) && !matches!(stop, Stop::Output | Stop::Loop(_));
    Failure::from(stop).with_hint(eager_recursion(evaluator, term, strategy).or(has_none.then(|| under_b.to_owned())))
}

pub fn no_value_note(evaluator: &Evaluator, term: Term, strategy: Strategy, steps: u64) -> Diagnostic {
    let hint =
        eager_recursion(evaluator, term, strategy).unwrap_or_else(|| "`:set value-steps N` goes further".to_owned());
    Diagnostic::new(Severity::Note, format!("no value after {}", counted(steps, "step"))).with_hint(hint)
}
