//! The shortest term over a basis, in words.

use super::Evaluator;
use crate::budget::{Bounded, Budget, Stop};
use crate::report::{Failure, Fallible, Problem, counted};
use crate::shortest::{self, Claim, Finding};
use crate::term::{Constant, DefinitionKind, Name, Term, Terms};

const PASSED_OVER: &str = "passing over parts with no small normal form";

/// The shortest term that was found for another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortest {
    /// The term, in the names of the basis and the free names of the other.
    pub text: String,
    /// How many names it has.
    pub size: u64,
    /// Whether it is certain that no term is shorter.
    pub is_proved: bool,
    /// A sentence that gives the size, and says how far the search went.
    pub note: String,
}

/// With no `basis`, it is `S`, `K` and `I`, which need not be defined.
pub fn shortest(evaluator: &mut Evaluator, target: Term, basis: &[Term], budget: &Budget) -> Fallible<Shortest> {
    let basis = if basis.is_empty() { &ski(evaluator.terms) } else { basis };
    let (eta, limits) = (evaluator.settings.eta, evaluator.settings.limits);
    let problem = shortest::Problem { target, basis, eta, limits };
    let Finding { best, claim, stop } = shortest::shortest(&problem, evaluator.terms, evaluator.machine, budget)?;
    // The best so far is still written once the time has run out.
    let afterwards = budget.for_afterwards();
    let budget = if stop.is_some_and(Stop::ends_statement) { &afterwards } else { budget };
    let Some((term, size)) = best else {
        let names = basis.iter().map(|&name| evaluator.write(name, budget)).collect::<Bounded<Vec<String>>>()?;
        return Err(no_answer(&names.join(" "), claim, stop));
    };
    let (text, size) = (evaluator.write(term, budget)?, size as u64);
    let how_far = match claim {
        Claim::Proved => "and no term is shorter".to_owned(),
        Claim::SearchedThrough(through) if through as u64 + 1 >= size => {
            format!("and the search met none shorter, {PASSED_OVER}")
        }
        Claim::SearchedThrough(through) => {
            format!("by translation; the search went through size {through}{}, {PASSED_OVER}", until(stop))
        }
        Claim::NotSearched => "by translation; no small normal form was found to search for".to_owned(),
    };
    let note = format!("{}, {how_far}", counted(size, "name"));
    Ok(Shortest { text, size, is_proved: claim == Claim::Proved, note })
}

fn until(stop: Option<Stop>) -> &'static str {
    match stop {
        Some(Stop::Interrupt) => " before it was interrupted",
        Some(Stop::Time) => " within the time limit",
        Some(stop) if stop.is_for_memory() => " within the memory limit",
        _ => "",
    }
}

fn no_answer(basis: &str, claim: Claim, stop: Option<Stop>) -> Failure {
    let why = match claim {
        _ if stop == Some(Stop::Interrupt) => return Stop::Interrupt.into(),
        Claim::Proved => "there is none, of any size".to_owned(),
        Claim::SearchedThrough(through) => {
            format!("the search went through size {through}{}, {PASSED_OVER}", until(stop))
        }
        Claim::NotSearched => {
            "it has no small normal form to search for, and the search did not find what a translation needs".to_owned()
        }
    };
    Problem::NotInBasis { basis: basis.to_owned(), why, stop: stop.unwrap_or(Stop::Steps) }.into()
}

fn ski(terms: &mut Terms) -> [Term; 3] {
    let variable = terms.variable(0);
    let identity = terms.lambda(&[Name::letter('x')], variable);
    [("S", terms.lambda_form(Constant::S)), ("K", terms.lambda_form(Constant::K)), ("I", identity)].map(
        |(letter, body)| {
            let name = terms.names.intern(letter);
            terms.fold(name, body, DefinitionKind::Global)
        },
    )
}
