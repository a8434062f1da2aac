//! The shortest term over a basis that equals a given one, as far as a search and a translation can find it.
//!
//! The search fills a table of small terms. If the target's normal form turns up there, that is the answer. Meanwhile
//! the target is translated again and again with what the table has, and the search ends where it cannot beat that.

mod bracket;
mod combination;
mod effort;
mod eta;
mod form;
mod normalise;
mod search;
mod share;
mod solve;
mod spelling;
mod table;
mod translate;

use effort::Effort;

use crate::budget::{Account, Bounded, Budget, Limits, Stop, optional};
use crate::machine::Machine;
use crate::observe::{Equality, compare, normal_form};
use crate::rewrite::{Eta, eta_reduce};
use crate::term::{Term, Terms};

/// Work to find the normal form of the target, and to learn about a name of the basis.
const TARGET_WORK: u64 = 2_000_000;
const NAME_WORK: u64 = 50_000;

pub struct Problem<'a> {
    pub target: Term,
    /// Closed terms, each of which counts as one name.
    pub basis: &'a [Term],
    pub eta: Eta,
    pub limits: Limits,
}

/// What can be said of all the terms that are shorter than the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// None equals the target.
    Proved,
    /// The search did not meet it up to this size, but may have passed over it.
    SearchedThrough(usize),
    /// The target has no normal form that is small enough to search for.
    NotSearched,
}

pub struct Finding {
    /// The term and its size.
    pub best: Option<(Term, f64)>,
    pub claim: Claim,
    /// The limit that ended the search, if one did.
    pub stop: Option<Stop>,
}

pub fn shortest(problem: &Problem, terms: &mut Terms, machine: &mut Machine, budget: &Budget) -> Bounded<Finding> {
    let mut normal_form_of = |term: Term, work: u64| {
        let mark = terms.mark();
        let normal = optional(budget.aside(work, || {
            let value = machine.load(terms, term, budget)?;
            let normal = normal_form(machine, terms, value, budget)?;
            normal
                .map(|normal| if problem.eta == Eta::On { eta_reduce(terms, normal, budget) } else { Ok(normal) })
                .transpose()
        }));
        if normal == Ok(None) {
            terms.release(mark);
        }
        normal.map(Option::flatten)
    };
    let normal = normal_form_of(problem.target, TARGET_WORK)?;
    let basis = problem.basis.iter().map(|&name| Ok((name, normal_form_of(name, NAME_WORK)?)));
    let basis: Vec<(Term, Option<Term>)> = basis.collect::<Bounded<_>>()?;
    let mut known = Vec::new();
    for &(name, _) in basis.iter().filter(|(_, normal)| normal.is_none()) {
        let is_fixed_point = optional(budget.aside(NAME_WORK, || {
            let (left, right) = (machine.load(terms, name, budget)?, machine.load(terms, terms.fixed_point(), budget)?);
            compare(machine, left, right, problem.eta, budget)
        }))?;
        known.extend((is_fixed_point == Some(Equality::Equal)).then_some((terms.fixed_point(), name)));
    }
    known.extend(problem.basis.iter().map(|&name| (name, name)));
    machine.tidy();
    [Account::Heap, Account::Work].into_iter().for_each(|account| budget.release(account));
    terms.reserve(0, budget)?;
    Effort { problem, terms, normal, basis, known, names: Vec::new(), best: None, budget }.run()
}
