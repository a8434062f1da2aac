//! The definitions that a result equals.

use super::Evaluator;
use crate::budget::{Bounded, Budget, optional};
use crate::machine::Value;
use crate::observe::{Equality, Head, Weight, compare, observe};
use crate::report::{Evaluation, Excerpt, Extent};
use crate::scope::{Batch, MOST_COMPARED, Scope};
use crate::syntax::Syntax;
use crate::syntax::print::quote_name;
use crate::term::{Name, Node, Term, Terms};

/// Work for one definition's head, and for one comparison.
const HEAD_WORK: u64 = 30_000;
const COMPARISON_WORK: u64 = 30_000;

/// A definition that a result may equal.
pub struct Candidate {
    name: Name,
    reference: Term,
    is_from_prelude: bool,
}

/// The user's definitions and then the prelude's, each in the order that they were made.
pub fn candidates(scope: &mut Scope, terms: &mut Terms, syntax: Syntax, budget: &Budget) -> Bounded<Vec<Candidate>> {
    let mut entries: Vec<_> = scope.visible(syntax, MOST_COMPARED).filter(|(_, entry)| !entry.is_constructor).collect();
    entries.sort_by_key(|(_, entry)| (entry.batch == Batch::PRELUDE, entry.definition));
    let entries: Vec<_> = entries.into_iter().map(|(name, entry)| (name, entry.clone())).collect();
    let mut candidates = Vec::new();
    for (name, entry) in entries {
        let linked = budget.allowing(HEAD_WORK, || scope.reference(name, &entry, terms, budget));
        candidates.extend(optional(linked)?.map(|reference| Candidate {
            name,
            reference,
            is_from_prelude: entry.batch == Batch::PRELUDE,
        }));
    }
    Ok(candidates)
}

pub fn find_names(
    evaluator: &mut Evaluator,
    value: &Value,
    head: Head,
    candidates: &[Candidate],
    found: &mut Evaluation,
    budget: &Budget,
) -> Bounded<()> {
    for candidate in candidates {
        budget.check()?;
        // η changes observations, so with it the head rules nothing out.
        if evaluator.settings.eta == crate::rewrite::Eta::Off
            && head_of(evaluator, candidate.reference, budget)? != Some(head)
        {
            continue;
        }
        let verdict = budget.allowing(COMPARISON_WORK, || {
            let other = evaluator.load(candidate.reference, budget)?;
            compare(evaluator.machine, value.clone(), other, evaluator.settings.eta, budget)
        });
        let text = quote_name(evaluator.terms.names.text(candidate.name), evaluator.syntax.written()).into_owned();
        if optional(verdict)? == Some(Equality::Equal) && found.data.iter().all(|reading| reading.text != text) {
            let weight =
                if candidate.is_from_prelude && !found.data.is_empty() { Weight::Clutter } else { Weight::Telling };
            found.names.push(Excerpt { text, extent: Extent::Whole, weight, command: ":browse".to_owned() });
        }
    }
    Ok(())
}

fn head_of(evaluator: &mut Evaluator, reference: Term, budget: &Budget) -> Bounded<Option<Head>> {
    let Node::Defined(id) = evaluator.terms.node(reference) else { return Ok(None) };
    if let Some(&known) = evaluator.memo.heads.get(&id) {
        return Ok(known);
    }
    let observed = budget.allowing(HEAD_WORK, || {
        let value = evaluator.load(reference, budget)?;
        observe(evaluator.machine, &value, budget)
    });
    let head = optional(observed)?.map(|(head, _)| head);
    // If the work for all names ran out first, this one has not had its turn.
    budget.check()?;
    evaluator.memo.heads.insert(id, head);
    Ok(head)
}
