//! The names of binders in a step: a capture, and a renaming that comes with the step.

use super::relation::{GLANCE, as_seen, comparable, each_result};
use crate::budget::{Bounded, Budget, optional};
use crate::syntax::proof::{Claim, Relation};
use crate::term::{Index, Name, Node, Term, Terms};

/// Whether a step that holds needs a binder to change its name. Elsa wants `=a>` for that.
pub fn renames(terms: &mut Terms, claim: Claim, left: Term, right: Term, budget: &Budget) -> Bounded<bool> {
    let (relation, (from, to)) = (claim.relation, if claim.is_backward { (right, left) } else { (left, right) });
    if !matches!(relation, Relation::Definitions | Relation::Eta | Relation::One(_)) {
        return Ok(false);
    }
    let search = || {
        let (from, to) = (as_seen(terms, relation, from, budget)?, as_seen(terms, relation, to, budget)?);
        let mut is_exact = false;
        each_result(terms, relation, from, budget, |terms, result| {
            // With a form Elsa compares up to bound names, but still takes no step that would capture.
            if terms.alpha_equal(result, to, budget)?
                && (claim.form.is_some() || binds_alike(terms, result, to, budget)?)
            {
                let mut captured = None;
                by_names(terms, result, &mut Vec::new(), &mut captured, budget)?;
                is_exact = captured.is_none();
            }
            Ok(!is_exact)
        })?;
        Ok(!is_exact)
    };
    Ok(optional(budget.aside(5 * GLANCE, search))? == Some(true))
}

/// For two terms of one shape: whether their binders have the same names.
fn binds_alike(terms: &Terms, left: Term, right: Term, budget: &Budget) -> Bounded<bool> {
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        budget.work(1)?;
        match (terms.node(left), terms.node(right)) {
            (Node::Lambda(ours, _), Node::Lambda(theirs, _)) if ours != theirs => return Ok(false),
            (ours, theirs) => pending.extend(ours.children().zip(theirs.children()).filter(|(a, b)| a != b)),
        }
    }
    Ok(true)
}

/// The name at fault, if `to` is what a step gives when no lambda is renamed.
pub fn captured_name(
    terms: &mut Terms,
    relation: Relation,
    from: Term,
    to: Term,
    budget: &Budget,
) -> Bounded<Option<Name>> {
    let (from, to, mut found) = (as_seen(terms, relation, from, budget)?, as_seen(terms, relation, to, budget)?, None);
    let wanted = comparable(terms, relation, to, budget)?;
    each_result(terms, relation, from, budget, |terms, result| {
        let mut captured = None;
        let careless = by_names(terms, result, &mut Vec::new(), &mut captured, budget)?;
        let careless = comparable(terms, relation, careless, budget)?;
        found = if terms.is_same(careless, wanted, budget)? { captured } else { None };
        Ok(found.is_none())
    })?;
    Ok(found)
}

/// The term in which each name means the nearest lambda that is called so.
fn by_names(
    terms: &mut Terms,
    term: Term,
    around: &mut Vec<Name>,
    captured: &mut Option<Name>,
    budget: &Budget,
) -> Bounded<Term> {
    let name = match terms.node(term) {
        Node::Variable(Index(index)) => around[around.len() - 1 - index as usize],
        Node::Free(name) => name,
        Node::Lambda(name, body) => {
            around.push(name);
            let body = budget.deeper(|| by_names(terms, body, around, captured, budget))?;
            around.pop();
            return Ok(terms.lambda(&[name], body));
        }
        Node::Apply(function, argument) => {
            let [function, argument] =
                [function, argument].map(|part| budget.deeper(|| by_names(terms, part, around, captured, budget)));
            return Ok(terms.apply(function?, &[argument?]));
        }
        _ => return Ok(term),
    };
    budget.work(around.len() as u64)?;
    let nearest =
        around.iter().rev().position(|&binder| binder == name).map_or(term, |index| terms.variable(index as u32));
    if terms.node(nearest) != terms.node(term) {
        captured.get_or_insert(name);
    }
    Ok(nearest)
}
