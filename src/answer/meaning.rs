//! What a term means, whatever the strategy: its observation, its normal form and what it equals.

use super::Evaluator;
use super::reading::data_readings;
use crate::budget::{Bounded, Budget, optional};
use crate::machine::Value;
use crate::observe::{self, Effort, Equality, Head, Observation};
use crate::report::{Failure, Fallible, Problem};
use crate::rewrite::{Eta, eta_reduce};
use crate::syntax::print::{Style, print, quoted};
use crate::term::Term;

/// Work to see whether a term that is compared with itself loops, or what else a value might be.
const GLANCE: u64 = 200_000;
const NAMES_IN_A_MESSAGE: usize = 24;

pub fn observation(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Fallible<Observation> {
    let value = evaluator.load(term, budget)?;
    match observe::observe(evaluator.machine, &value, budget)?.0 {
        Head::Observed(observation) => Ok(observation),
        Head::Free(name) => {
            let hint = evaluator.near_name(name);
            Err(Failure::from(Problem::FreeHead(quoted(evaluator.terms, name))).with_hint(hint))
        }
        Head::Outer => unreachable!("a whole term holds no atoms but its free names"),
    }
}

/// The normal form of a whole term's value, η-reduced if that is on.
pub fn normal_form(evaluator: &mut Evaluator, value: Value, budget: &Budget) -> Bounded<Term> {
    let Some(normal) = observe::normal_form(evaluator.machine, evaluator.terms, value, budget)? else {
        unreachable!("a whole term holds no atoms but its free names")
    };
    if evaluator.settings.eta == Eta::On { eta_reduce(evaluator.terms, normal, budget) } else { Ok(normal) }
}

pub fn normal_form_text(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Bounded<String> {
    let value = evaluator.load(term, budget)?;
    let normal = normal_form(evaluator, value, budget)?;
    evaluator.free_heap(budget);
    evaluator.write(normal, budget)
}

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

pub fn describe_head(evaluator: &Evaluator, head: Head) -> String {
    match head {
        Head::Observed(observation) => format!("observed {observation}"),
        Head::Free(name) => format!("observed the free name `{}` at the head", quoted(evaluator.terms, name)),
        Head::Outer => "observed a variable of the value around it".to_owned(),
    }
}
