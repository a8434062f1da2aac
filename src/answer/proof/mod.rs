//! Checks a proof, step by step.

mod explain;
mod relation;
mod renaming;
mod search;

use explain::explain;
pub use relation::is_written_alike;
use relation::{claim_holds, has_form};
pub use renaming::renames;

use super::Evaluator;
use crate::budget::{Budget, Stop};
use crate::report::{Failure, Fallible, Problem};
use crate::syntax::Span;
use crate::syntax::print::quoted;
use crate::syntax::proof::{NormalForm, Order, Proof, Relation};
use crate::term::Term;

/// The work for one step: a second or two.
const WORK_PER_STEP: u64 = 30_000_000;

/// `terms` are the start and then the term of each step, with their places.
pub fn check(evaluator: &mut Evaluator, proof: &Proof, terms: &[(Term, Span)], budget: &Budget) -> Fallible<()> {
    (0..proof.steps.len()).try_for_each(|at| check_step(evaluator, proof, at, terms, budget))?;
    check_end(evaluator, proof, terms, budget)
}

/// `at` counts from 0.
pub fn check_step(
    evaluator: &mut Evaluator,
    proof: &Proof,
    at: usize,
    terms: &[(Term, Span)],
    budget: &Budget,
) -> Fallible<()> {
    let (name, step, pair) = (quoted(evaluator.terms, proof.name), &proof.steps[at], &terms[at..]);
    let (mark, place, which) =
        (evaluator.terms.mark(), step.sign.to(pair[1].1), format!("step {} of `{name}`", at + 1));
    let (left, right) = (pair[0].0, pair[1].0);
    let (from, to) = if step.claim.is_backward { (right, left) } else { (left, right) };
    match budget.allowing(WORK_PER_STEP, || claim_holds(evaluator, step.claim, from, to, budget)) {
        Ok(true) => {}
        Ok(false) => {
            let (why, hint) = explain(evaluator, step.claim, from, to, budget)?;
            return Err(Problem::Proof(format!("{which} is wrong: {why}")).at(place).with_hint(hint));
        }
        Err(Stop::Allowance) => {
            let message = format!("{which} could not be decided within the limit of {WORK_PER_STEP} steps");
            let hint = "the term may have no normal form; if the step is right, split it into smaller ones".to_owned();
            return Err(Problem::Limit(message).at(place).with_hint(Some(hint)));
        }
        Err(stop) => return Err(Failure::from(stop).at(place)),
    }
    if let Some(form) = step.claim.form {
        require_form(evaluator, right, form, &format!("{which} is wrong: its term"), budget)
            .map_err(|failure| failure.at(place))?;
    }
    evaluator.terms.release(mark);
    Ok(())
}

/// Whether a proof that must reach a normal form has done so.
pub fn check_end(evaluator: &mut Evaluator, proof: &Proof, terms: &[(Term, Span)], budget: &Budget) -> Fallible<()> {
    let name = quoted(evaluator.terms, proof.name);
    let Some(&(last, place)) = terms.last().filter(|_| proof.must_finish) else { return Ok(()) };
    let subject = format!("`{name}` stops early: its last term");
    require_form(evaluator, last, NormalForm::Strong, &subject, budget).map_err(|failure| failure.at(place))
}

fn require_form(
    evaluator: &mut Evaluator,
    term: Term,
    form: NormalForm,
    subject: &str,
    budget: &Budget,
) -> Fallible<()> {
    if has_form(evaluator.terms, term, form, budget)? {
        return Ok(());
    }
    let lack = match form {
        NormalForm::Strong => "is no normal form",
        NormalForm::Head => "is no head normal form",
        NormalForm::Weak => "has a redex outside any lambda",
    };
    let hint = explain::could_give(evaluator, Relation::One(Order::Normal), term, budget)?;
    Err(Failure::from(Problem::Proof(format!("{subject} {lack}"))).with_hint(hint))
}
