//! The observation of a term, and what to say of one that has none.

use super::Evaluator;
use crate::budget::Budget;
use crate::observe::{self, Head, Observation};
use crate::report::{Failure, Fallible, Problem};
use crate::syntax::print::quoted;
use crate::term::Term;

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

pub fn describe_head(evaluator: &Evaluator, head: Head) -> String {
    match head {
        Head::Observed(observation) => format!("observed {observation}"),
        Head::Free(name) => format!("observed the free name `{}` at the head", quoted(evaluator.terms, name)),
        Head::Outer => "observed a variable of the value around it".to_owned(),
    }
}
