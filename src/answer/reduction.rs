//! The value under a strategy, and why there may be none.

use super::Evaluator;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::report::Failure;
use crate::rewrite::{Folded, Rewriter, Strategy};
use crate::scope::writing::Locals;
use crate::term::Term;

/// Among combinators Ω grows, and never comes back to a term. So from this step on, and each time the
/// count has grown fourfold, the machine gets a share of work to see whether it loops.
const FIRST_LOOP_CHECK: u64 = 1 << 12;
const LOOP_CHECK_WORK: u64 = 100_000;

/// The value and its number of steps, however many that is.
pub fn value(evaluator: &mut Evaluator, term: Term, strategy: Strategy, budget: &Budget) -> Bounded<(Term, u64)> {
    let mut rewriter = evaluator.rewriter(term, strategy, budget)?;
    let mut check_at = if strategy.grows_loops() { FIRST_LOOP_CHECK } else { u64::MAX };
    while !rewriter.run_to(check_at, evaluator.terms, budget)? {
        check_for_loop(evaluator, &rewriter, check_at / 16, budget)?;
        check_at = check_at.saturating_mul(4);
    }
    Ok((written_value(evaluator, &rewriter, budget)?, rewriter.steps()))
}

/// What a strategy leaves folded must still mean the same to the reader.
pub fn written_value(evaluator: &mut Evaluator, rewriter: &Rewriter, budget: &Budget) -> Bounded<Term> {
    let value = rewriter.value(evaluator.terms, budget)?;
    if matches!(rewriter.strategy.about().folded, Folded::Nothing | Folded::Constants) {
        return Ok(value);
    }
    // `it` is about to mean something else.
    let it = evaluator.scope.last.map(|(_, it)| evaluator.terms.node(it));
    let value = evaluator.terms.unfold_where(value, budget, |_, node| Some(node) == it)?;
    evaluator.writer().expressible(evaluator.terms, value, Locals::Unfolded, budget)
}

pub fn check_for_loop(evaluator: &mut Evaluator, rewriter: &Rewriter, more_work: u64, budget: &Budget) -> Bounded<()> {
    let application = rewriter.current_application(evaluator.terms);
    let result = budget.aside(LOOP_CHECK_WORK + more_work, || {
        let value = evaluator.load(application, budget)?;
        evaluator.machine.evaluate(&value, budget).map(drop)
    });
    evaluator.machine.tidy();
    if matches!(result, Err(Stop::Loop(_))) { result } else { optional(result).map(drop) }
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
        strategy == Strategy::B && evaluator.terms.has_recursion(term) && !matches!(stop, Stop::Output | Stop::Loop(_));
    Failure::from(stop).with_hint(eager_recursion(evaluator, term, strategy).or(has_none.then(|| under_b.to_owned())))
}
