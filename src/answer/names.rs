//! The definitions that a result equals, as a whole or in its parts.

use super::Evaluator;
use super::normal_form::normal_form;
use super::readings::NAMES_IN_A_RESULT;
use crate::budget::{Bounded, Budget, optional};
use crate::machine::{Machine, Tuning, Value};
use crate::observe::{Equality, Head, Weight, church_value, compare, observe};
use crate::report::Excerpt;
use crate::rewrite::Eta;
use crate::scope::writing::Locals;
use crate::scope::{Batch, MOST_COMPARED, Scope};
use crate::syntax::print::{Printed, quote_name};
use crate::syntax::{Digits, Syntax};
use crate::term::{Name, Node, Term, Terms, Visit};

/// Work for one definition's head, and for one comparison.
const HEAD_WORK: u64 = 30_000;
const COMPARISON_WORK: u64 = 30_000;
/// Work for the normal form of a definition that may be a part of the result.
const PART_WORK: u64 = 3000;

/// A definition that a result may equal.
pub struct Candidate {
    name: Name,
    reference: Term,
    is_from_prelude: bool,
}

/// Where in a value a head is observed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Whole,
    FirstArgument,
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

/// Those that `data` has as its text already are left out. It gives what it has found when its work runs out.
pub fn equal_names(
    evaluator: &mut Evaluator,
    value: &Value,
    head: Head,
    candidates: &[Candidate],
    data: &[Excerpt],
    budget: &Budget,
) -> Bounded<Vec<Excerpt>> {
    // The prelude holds no large number, so its heads are not worth proving the laws of its arithmetic for.
    let mut plain = Machine::tuned(Tuning { takes_shortcuts: false, ..Tuning::default() });
    // η changes observations, so with it a head rules nothing out.
    let heads_tell = evaluator.settings.eta == Eta::Off;
    let observe_first = || head_in(Part::FirstArgument, value, evaluator.machine, budget);
    let first = if heads_tell { optional(budget.allowing(HEAD_WORK, observe_first))?.flatten() } else { None };
    let mut names = Vec::new();
    let searched = candidates.iter().try_for_each(|candidate| {
        budget.check()?;
        if heads_tell {
            let mut theirs = |part| head_of(part, candidate, evaluator, &mut plain, budget);
            if theirs(Part::Whole)? != Some(head)
                || (first.is_some() && theirs(Part::FirstArgument)?.is_some_and(|other| Some(other) != first))
            {
                return Ok(());
            }
        }
        let verdict = budget.allowing(COMPARISON_WORK, || {
            let other = evaluator.load(candidate.reference, budget)?;
            compare(evaluator.machine, value.clone(), other, evaluator.settings.eta, budget)
        });
        let text = quote_name(evaluator.terms.names.text(candidate.name), evaluator.syntax.written()).into_owned();
        if optional(verdict)? == Some(Equality::Equal) && data.iter().all(|reading| reading.text != text) {
            let weight = if candidate.is_from_prelude && !data.is_empty() { Weight::Clutter } else { Weight::Telling };
            names.push(Excerpt { weight, ..Excerpt::of(Printed { text, ..Printed::default() }, ":browse") });
        }
        Ok(())
    });
    optional(searched).map(|_| names)
}

/// The normal form with a numeral or a name of the user's for each part that is one, unless no part is.
pub fn with_names(
    evaluator: &mut Evaluator,
    value: &Value,
    candidates: &[Candidate],
    budget: &Budget,
) -> Bounded<Option<Excerpt>> {
    let whole = normal_form(evaluator, value.clone(), budget)?;
    let is_part =
        |terms: &Terms, term: Term| term != whole && terms.is_abstraction(term) && terms.facts(term).is_closed();
    let (mut has_part, mut named) = (false, Vec::new());
    evaluator.terms.explore(whole, budget, |term, _| {
        has_part |= is_part(evaluator.terms, term);
        !has_part
    })?;
    for candidate in candidates.iter().filter(|candidate| has_part && !candidate.is_from_prelude) {
        if budget.steps_left() < 2 * HEAD_WORK {
            break;
        }
        let normal = budget.allowing(PART_WORK, || {
            let value = evaluator.load(candidate.reference, budget)?;
            normal_form(evaluator, value, budget)
        });
        named.extend(optional(normal)?.map(|normal| (normal, candidate.reference)));
    }
    let has_numerals = evaluator.syntax.written().about().digits == Digits::Church;
    let folded = evaluator.terms.rebuild(whole, budget, |terms, term, _| {
        if !is_part(terms, term) {
            return Ok(Visit::Descend);
        }
        let numeral = church_value(terms, term).filter(|_| has_numerals).map(|count| terms.add(Node::Church(count)));
        let binder = |term: Term| if let Node::Lambda(name, _) = terms.node(term) { Some(name) } else { None };
        let equal: Vec<&(Term, Term)> =
            named.iter().filter(|(normal, _)| terms.is_same(*normal, term, budget) == Ok(true)).collect();
        // False and zero are one term, and only the names of its binders say which was meant.
        let meant = equal.iter().find(|(normal, _)| binder(*normal) == binder(term)).map(|&&(_, name)| name);
        let by_digits = numeral.filter(|_| binder(term) == Some(Name::CHURCH_BINDERS[0]));
        Ok(by_digits
            .or(meant)
            .or(numeral)
            .or(equal.first().map(|&&(_, name)| name))
            .map_or(Visit::Descend, Visit::Done))
    })?;
    let shown = evaluator.writer().expressible(evaluator.terms, folded, Locals::Unfolded, budget)?;
    (folded != whole).then(|| evaluator.excerpt(shown, Some(NAMES_IN_A_RESULT), ":nf it", budget)).transpose()
}

fn head_in(part: Part, value: &Value, machine: &mut Machine, budget: &Budget) -> Bounded<Option<Head>> {
    let (head, arguments) = observe(machine, value, budget)?;
    match part {
        Part::Whole => Ok(Some(head)),
        Part::FirstArgument => arguments.first().map(|first| Ok(observe(machine, first, budget)?.0)).transpose(),
    }
}

/// `plain` is the machine for the prelude.
fn head_of(
    part: Part,
    candidate: &Candidate,
    evaluator: &mut Evaluator,
    plain: &mut Machine,
    budget: &Budget,
) -> Bounded<Option<Head>> {
    let Node::Defined(id) = evaluator.terms.node(candidate.reference) else { return Ok(None) };
    if let Some(&known) = evaluator.memo.heads.get(&(id, part)) {
        return Ok(known);
    }
    let machine = if candidate.is_from_prelude { plain } else { &mut *evaluator.machine };
    let observed = budget.allowing(HEAD_WORK, || {
        let value = machine.load(evaluator.terms, candidate.reference, budget)?;
        head_in(part, &value, machine, budget)
    });
    let head = optional(observed)?.flatten();
    // If the work for all names ran out first, this one has not had its turn.
    budget.check()?;
    evaluator.memo.heads.insert((id, part), head);
    Ok(head)
}
