//! The normal form of a term, from the fast machine.

use super::Evaluator;
use super::readings::NAMES_IN_A_RESULT;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::machine::Value;
use crate::observe::{self, Portion, Words, prefix};
use crate::report::{Excerpt, Extent};
use crate::rewrite::{Eta, eta_reduce};
use crate::term::Term;

/// A normal form of more parts than the first number is shown by as many as the second.
const MOST_PARTS: usize = 400;
const PARTS_OF_A_BEGINNING: usize = 12;

/// As much of a normal form as there was work and room for.
#[derive(Default)]
pub struct Beginning {
    pub text: Option<Excerpt>,
    /// Why a part could not be evaluated, if that happened.
    pub stop: Option<Stop>,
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

pub fn beginning(
    evaluator: &mut Evaluator,
    value: &Value,
    words: Words,
    work: u64,
    budget: &Budget,
) -> Bounded<Beginning> {
    let mut read = |parts: usize| {
        let portion = Portion { parts, has_numerals: words.literals };
        budget.allowing(work, || prefix(evaluator.machine, evaluator.terms, value, portion, budget))
    };
    let long = read(MOST_PARTS);
    let stop = long.stop;
    let found = if long.has_more && stop.is_none() { read(PARTS_OF_A_BEGINNING) } else { long };
    let budget = &budget.for_afterwards();
    let written = words.fold(evaluator.terms, found.term, budget).and_then(|term| {
        let term = if evaluator.settings.eta == Eta::On { eta_reduce(evaluator.terms, term, budget)? } else { term };
        evaluator.excerpt(term, Some(NAMES_IN_A_RESULT), ":nf it", budget)
    });
    let is_whole = !found.has_more && found.stop.is_none();
    let text = optional(written)?.filter(|excerpt| excerpt.text != "…").map(|excerpt| match excerpt.extent {
        Extent::Whole if !is_whole => Excerpt { extent: Extent::Beginning, ..excerpt },
        _ => excerpt,
    });
    Ok(Beginning { text, stop })
}
