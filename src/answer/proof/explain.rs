//! Why a step is wrong, and what it could have given.

use super::relation::{GLANCE, as_seen, differ, each_result, holds};
use super::renaming::captured_name;
use crate::answer::Evaluator;
use crate::answer::contrast::contrast;
use crate::budget::{Bounded, Budget, optional};
use crate::scope::writing::Locals;
use crate::syntax::print::quoted;
use crate::syntax::proof::{Claim, Order, Relation};
use crate::term::Term;

const MOST_SHOWN: usize = 3;
const NAMES_IN_A_TERM: usize = 80;

/// The reason, and a hint.
pub fn explain(
    evaluator: &mut Evaluator,
    claim: Claim,
    from: Term,
    to: Term,
    budget: &Budget,
) -> Bounded<(String, Option<String>)> {
    let relation = claim.relation;
    if matches!(relation, Relation::Many(_) | Relation::Normalises)
        && !claim.is_backward
        && let Some(why) = contrast(evaluator, from, to, budget)?
    {
        return Ok((why, None));
    }
    let captured =
        optional(budget.aside(GLANCE, || captured_name(evaluator.terms, relation, from, to, budget)))?.flatten();
    let why = match captured {
        Some(name) => format!(
            "`{0}` is captured, so the lambda that binds `{0}` must get another name",
            quoted(evaluator.terms, name)
        ),
        None => reason(evaluator, relation, from, to, budget)?.to_owned(),
    };
    let hint = could_give(evaluator, relation, from, budget)?;
    Ok((why, hint.map(|hint| if claim.is_backward { format!("on the right, {hint}") } else { hint })))
}

fn reason(
    evaluator: &mut Evaluator,
    relation: Relation,
    from: Term,
    to: Term,
    budget: &Budget,
) -> Bounded<&'static str> {
    let unfolded = optional(budget.aside(GLANCE, || {
        Bounded::Ok([
            as_seen(evaluator.terms, Relation::Definitions, from, budget)?,
            as_seen(evaluator.terms, Relation::Definitions, to, budget)?,
        ])
    }))?;
    let mut is = |relation: Relation, [from, to]: [Term; 2]| {
        Bounded::Ok(optional(budget.aside(GLANCE, || holds(evaluator, relation, from, to, budget)))? == Some(true))
    };
    let (sides, any) = ([from, to], Relation::One(Order::Any));
    let Some(unfolded) = unfolded else { return Ok(PLAINLY) };
    Ok(match relation {
        Relation::Normalises if is(Relation::Many(Order::Any), sides)? => "its term is no normal form; =*> reaches it",
        _ if is(Relation::Alpha, sides)? => "nothing has changed but bound names, which is =a>",
        _ if is(Relation::Definitions, sides)? => "only definitions have been unfolded or folded, which is =d>",
        _ if relation == any && is(any, unfolded)? => "a name must be unfolded, and that is a step of its own: =d>",
        Relation::One(_) | Relation::Many(_) if is(any, unfolded)? => {
            "it is a β step, but this order takes another redex"
        }
        _ if is(any, unfolded)? => "it is a β step",
        _ if is(Relation::Eta, sides)? => "it is an η step, which is =e>",
        Relation::Many(_) if is(Relation::Many(Order::Any), sides)? => "β steps lead there, but not in this order",
        _ if is(Relation::Many(Order::Any), sides)? => "it takes more than one step, which is =*>",
        _ if is(Relation::Many(Order::Any), [to, from])? => "the reduction goes the other way",
        _ if optional(budget.aside(GLANCE, || differ(evaluator, from, to, budget)))? == Some(true) => {
            "no β steps can make its two sides the same"
        }
        _ => PLAINLY,
    })
}

const PLAINLY: &str = "it does not give this term";

pub fn could_give(
    evaluator: &mut Evaluator,
    relation: Relation,
    from: Term,
    budget: &Budget,
) -> Bounded<Option<String>> {
    let described = budget.aside(5 * GLANCE, || {
        let (from, mut results) = (as_seen(evaluator.terms, relation, from, budget)?, Vec::new());
        let subject = match relation {
            Relation::Alpha => return Ok(None),
            Relation::Definitions => "unfolding gives",
            Relation::Eta => "an η step gives",
            Relation::One(Order::Any) => "a β step gives",
            Relation::One(_) => "the next step gives",
            Relation::Many(_) | Relation::Normalises => "the normal form is",
        };
        if matches!(relation, Relation::Many(_) | Relation::Normalises) {
            let value = evaluator.load(from, budget)?;
            results.extend(crate::observe::normal_form(evaluator.machine, evaluator.terms, value, budget)?);
        } else {
            each_result(evaluator.terms, relation, from, budget, |_, result| {
                results.push(result);
                Ok(results.len() <= MOST_SHOWN)
            })?;
        }
        let mut texts = Vec::new();
        for &result in results.iter().take(MOST_SHOWN) {
            let shown = evaluator.writer().expressible(evaluator.terms, result, Locals::Unfolded, budget)?;
            texts.push(format!(
                "`{}`",
                evaluator.writer().write(evaluator.terms, shown, Some(NAMES_IN_A_TERM), budget)?.elided()
            ));
        }
        texts.extend((results.len() > MOST_SHOWN).then(|| "another".to_owned()));
        Ok(Some(if texts.is_empty() {
            "no such redex is in sight".to_owned()
        } else {
            format!("{subject} {}", texts.join(" or "))
        }))
    });
    Ok(optional(described)?.flatten())
}
