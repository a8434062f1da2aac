//! "This gives ZERO, and not TWO": two values that differ, in the user's own names.

use super::Evaluator;
use crate::budget::{Bounded, Budget, optional};
use crate::observe::normal_form;
use crate::scope::writing::Locals;
use crate::scope::{Entry, MOST_COMPARED};
use crate::syntax::Digits;
use crate::term::{Index, Node, Term, Terms, Visit};

const WORK: u64 = 1_000_000;
const NAMES_IN_A_TERM: usize = 80;

/// `None` unless `wanted` is written in normal form, and `term` soon has another one.
pub fn contrast(evaluator: &mut Evaluator, term: Term, wanted: Term, budget: &Budget) -> Bounded<Option<String>> {
    let described = budget.aside(WORK, || {
        let value = evaluator.load(term, budget)?;
        let Some(normal) = normal_form(evaluator.machine, evaluator.terms, value, budget)? else { return Ok(None) };
        if evaluator.terms.has_beta_redex(wanted) || evaluator.terms.alpha_equal(normal, wanted, budget)? {
            return Ok(None);
        }
        let named = with_names(evaluator, normal, wanted, budget)?;
        Ok(Some(format!(
            "this gives {}, and not {}",
            shown(evaluator, named, budget)?,
            shown(evaluator, wanted, budget)?
        )))
    });
    Ok(optional(described)?.flatten())
}

fn shown(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Bounded<String> {
    let term = evaluator.writer().expressible(evaluator.terms, term, Locals::Unfolded, budget)?;
    let text = evaluator.writer().write(evaluator.terms, term, Some(NAMES_IN_A_TERM), budget)?.elided();
    Ok(if evaluator.terms.node(term).is_folded() { text } else { format!("`{text}`") })
}

/// Folds each part that a definition spells. `ZERO` and `FALSE` are one term, so the name that is
/// defined nearest to `wanted` wins, or else one whose first binder is called the same.
fn with_names(evaluator: &mut Evaluator, normal: Term, wanted: Term, budget: &Budget) -> Bounded<Term> {
    let Evaluator { terms, scope, syntax, .. } = evaluator;
    let entries: Vec<&Entry> = scope.user_entries().take(MOST_COMPARED).map(|(_, entry)| entry).collect();
    let reference = |terms: &Terms, entry: &Entry| terms.definition(entry.definition).reference;
    let near = entries.iter().find(|entry| reference(terms, entry) == wanted).map(|entry| &entry.place);
    let wants_digits = syntax.about().digits == Digits::Church && matches!(terms.node(wanted), Node::Church(_));
    terms.rebuild(normal, budget, |terms, part, _| {
        let (Node::Lambda(binder, _), true) = (terms.node(part), terms.facts(part).is_closed()) else {
            return Ok(Visit::Descend);
        };
        if let Some(count) = church_count(terms, part).filter(|_| wants_digits) {
            return Ok(Visit::Done(terms.add(Node::Church(count))));
        }
        budget.work(entries.len() as u64)?;
        let alike = entries.iter().filter(|entry| terms.is_same(part, reference(terms, entry), budget) == Ok(true));
        let rank = |entry: &&&Entry| {
            let near = near.filter(|near| part == normal && std::rc::Rc::ptr_eq(&near.source, &entry.place.source));
            let distance = near.map_or(usize::MAX, |near| near.span.start().abs_diff(entry.place.span.start()));
            let own = terms.node(terms.behind_names(reference(terms, entry)));
            (distance, !matches!(own, Node::Lambda(name, _) if name == binder), entry.definition)
        };
        Ok(alike.min_by_key(rank).map_or(Visit::Descend, |entry| Visit::Done(reference(terms, entry))))
    })
}

fn church_count(terms: &Terms, term: Term) -> Option<u32> {
    let inside = |term: Term| if let Node::Lambda(_, body) = terms.node(term) { Some(body) } else { None };
    let (mut rest, mut count) = (inside(inside(term)?)?, 0);
    while let Node::Apply(function, argument) = terms.node(rest)
        && terms.node(function) == Node::Variable(Index(1))
    {
        (rest, count) = (argument, count + 1);
    }
    (terms.node(rest) == Node::Variable(Index(0))).then_some(count)
}
