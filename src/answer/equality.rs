//! Whether two terms are equal, and `assert`.

use super::Evaluator;
use super::contrast::contrast;
use super::literals::data_readings;
use super::normal_form::normal_form;
use super::observation::describe_head;
use crate::budget::{Bounded, Budget, optional};
use crate::observe::{self, Effort, Equality, Head, Observation};
use crate::report::{Fallible, Problem};
use crate::syntax::print::{Style, print};
use crate::term::Term;

/// Work to see whether a term that is compared with itself loops, or what else a value might be.
const GLANCE: u64 = 200_000;
const NAMES_IN_A_MESSAGE: usize = 24;

pub fn equality(evaluator: &mut Evaluator, left: Term, right: Term, budget: &Budget) -> Bounded<Equality> {
    let is_same_term = evaluator.terms.is_same(left, right, budget)?;
    let mut compare = || {
        let (left, right) = (evaluator.load(left, budget)?, evaluator.load(right, budget)?);
        observe::compare(evaluator.machine, left, right, evaluator.settings.eta, budget)
    };
    if is_same_term { Ok(optional(budget.aside(GLANCE, compare))?.unwrap_or(Equality::Equal)) } else { compare() }
}

pub fn assert(evaluator: &mut Evaluator, left: Term, right: Option<Term>, budget: &Budget) -> Fallible<()> {
    let why = match right {
        Some(right) => match equality(evaluator, left, right, budget)? {
            Equality::Equal => return Ok(()),
            Equality::BothLoop => "both sides loop".to_owned(),
            // Where there are no literals, the user's names say most.
            Equality::Different
                if !evaluator.syntax.has_literals()
                    && let Some(why) = contrast(evaluator, left, right, budget)? =>
            {
                why
            }
            Equality::Different => match (glance(evaluator, left, budget)?, glance(evaluator, right, budget)?) {
                (Some(left), Some(right)) if left != right => {
                    format!("the left side is {left}, and the right side is {right}")
                }
                _ => "the two sides differ".to_owned(),
            },
        },
        None => {
            let value = evaluator.load(left, budget)?;
            match observe::observe(evaluator.machine, &value, budget)?.0 {
                Head::Observed(Observation { taken: 2, head: 0, arguments: 0 }) => return Ok(()),
                Head::Observed(Observation { taken: 2, head: 1, arguments: 0 }) => "it is false".to_owned(),
                other => format!("expected true, {}", describe_head(evaluator, other)),
            }
        }
    };
    Err(Problem::Assertion(why).into())
}

/// A short text for what a term evaluates to, if that is quickly found.
fn glance(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Bounded<Option<String>> {
    optional(budget.aside(GLANCE, || {
        let value = evaluator.load(term, budget)?;
        let term = match data_readings(evaluator, &value, Effort::GLANCE, budget)?.first() {
            Some(reading) => reading.term,
            None => normal_form(evaluator, value, budget)?,
        };
        let syntax = evaluator.syntax.written();
        let printed =
            print(evaluator.terms, term, Style { longest: Some(NAMES_IN_A_MESSAGE), ..Style::plain(syntax) }, budget)?;
        Ok(format!("`{}{}`", printed.text, if printed.cut { " …" } else { "" }))
    }))
}
