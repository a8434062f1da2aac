//! The normal form of a term, from the fast machine.

use super::Evaluator;
use crate::budget::{Bounded, Budget};
use crate::machine::Value;
use crate::observe;
use crate::rewrite::{Eta, eta_reduce};
use crate::term::Term;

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
