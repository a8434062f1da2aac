//! Finds a Scott numeral where a Church numeral was meant, by trying the other one.

use super::Evaluator;
use crate::budget::{Bounded, Budget};
use crate::machine::Value;
use crate::observe::{Effort, Equality, Head, Type, Weight, compare, observe, readings};
use crate::rewrite::Eta;
use crate::term::{Name, Node, Term, Terms, Visit};

/// The work for each try. It must stay out of sight.
const WORK: u64 = 20_000;

/// The first numeral of a term that would make more sense as a Church numeral.
pub fn scott_for_church(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Option<u32> {
    let found = budget.aside(4 * WORK, || match suspect(evaluator, term, budget)? {
        Some((value, is_plain)) if is_plain || is_better_with_church(evaluator, term, budget)? => Ok(Some(value)),
        _ => Bounded::Ok(None),
    });
    found.ok().flatten()
}

/// Whether it is worth a try. Most statements have no numeral as an argument at all.
pub fn passes_numeral(terms: &Terms, term: Term, budget: &Budget) -> bool {
    let mut found = false;
    let explored = budget.allowing(WORK, || {
        terms.explore(term, budget, |_, node| {
            found |= matches!(node, Node::Apply(..))
                && node.children().any(|child| matches!(terms.node(child), Node::Numeral(_)));
            !matches!(node, Node::Defined(_))
        })
    });
    found && explored.is_ok()
}

/// A numeral that is passed or applied, and whether the slip is plain without a try: in `3 f x` a
/// function comes first, where a Scott numeral takes its value for zero.
fn suspect(evaluator: &Evaluator, term: Term, budget: &Budget) -> Bounded<Option<(u32, bool)>> {
    let terms = &*evaluator.terms;
    let looks_like_function = |argument: Term| match terms.node(argument) {
        Node::Free(name) => matches!(terms.names.text(name), "f" | "g" | "h"),
        Node::Defined(id) => {
            matches!(terms.node(terms.definition(id).body), Node::Lambda(_, body) if matches!(terms.node(body), Node::Apply(..)))
                || terms.names.text(terms.definition(id).name) == "succ"
        }
        _ => false,
    };
    let (mut plain, mut passed) = (None, None);
    terms.explore(term, budget, |_, node| {
        if let Node::Apply(function, argument) = node {
            match (terms.node(function), terms.node(argument)) {
                (Node::Numeral(value @ 1..), _) if looks_like_function(argument) => plain = plain.or(Some(value)),
                (_, Node::Numeral(value)) if takes_church(evaluator, function) => plain = plain.or(Some(value)),
                (Node::Numeral(_), Node::Numeral(_)) | (Node::Free(_), _) => {}
                (_, Node::Numeral(value)) => passed = Some(value),
                _ => {}
            }
        }
        !matches!(node, Node::Defined(_))
    })?;
    Ok(plain.map(|value| (value, true)).or(passed.map(|value| (value, false))))
}

/// Whether the next argument of `function` is one that the prelude documents as a Church numeral.
fn takes_church(Evaluator { terms, scope, .. }: &Evaluator, function: Term) -> bool {
    let (head, given) = if let Node::Apply(inner, _) = terms.node(function) { (inner, 1) } else { (function, 0) };
    let Node::Defined(id) = terms.node(head) else { return false };
    let name = terms.definition(id).name;
    let numerals = match terms.names.text(name) {
        "churchAdd" | "churchSub" | "churchMul" | "churchPow" => 2,
        "churchSucc" | "churchPred" | "churchIsZero" | "fromChurch" => 1,
        _ => 0,
    };
    given < numerals && scope.user_entry(name).is_none()
}

/// True if the term is no data as it stands, and with Church numerals is a numeral, a truth value
/// or an iteration.
fn is_better_with_church(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Bounded<bool> {
    let other = evaluator.terms.rebuild(term, budget, |terms, term, _| {
        Ok(match terms.node(term) {
            Node::Numeral(value) => Visit::Done(terms.add(Node::Church(value))),
            _ => Visit::Descend,
        })
    })?;
    let (theirs, ours) = (evaluator.load(other, budget)?, evaluator.load(term, budget)?);
    let is_slip = if iterates(evaluator, &theirs, budget)? {
        // Scott arithmetic on a free name iterates that name too, if it is given a Church numeral.
        let evaluated = evaluator.machine.evaluate(&ours, budget)?;
        evaluator.machine.next_binder(&evaluated) != Some(Name::NUMERAL_BINDERS[0])
            && !iterates(evaluator, &ours, budget)?
    } else {
        let meant = readings_of(evaluator, &theirs, budget)?;
        let is_numeral = matches!(meant[..], [Type::Church]);
        (is_numeral || meant.iter().any(|read| matches!(read, Type::Bool))) && {
            // Garbage can have the shape of a Scott numeral by chance, and then has other binders.
            let evaluated = evaluator.machine.evaluate(&ours, budget)?;
            let is_chance = is_numeral && evaluator.machine.next_binder(&evaluated) != Some(Name::NUMERAL_BINDERS[0]);
            readings_of(evaluator, &ours, budget)?
                .first()
                .is_none_or(|read| is_chance && matches!(read, Type::Nat | Type::Bool))
        }
    };
    Ok(is_slip && compare(evaluator.machine, ours, theirs, Eta::Off, budget)? == Equality::Different)
}

/// Whether it is `f (f …)` for a free `f`.
fn iterates(evaluator: &mut Evaluator, value: &Value, budget: &Budget) -> Bounded<bool> {
    let (head, arguments) = budget.allowing(WORK, || observe(evaluator.machine, value, budget))?;
    let (Head::Free(_), [inner]) = (head, &arguments[..]) else { return Ok(false) };
    Ok(observe(evaluator.machine, inner, budget)?.0 == head)
}

fn readings_of(evaluator: &mut Evaluator, value: &Value, budget: &Budget) -> Bounded<Vec<Type>> {
    let (declarations, effort) = (evaluator.scope.declarations(), Effort { work: WORK, items: 4 });
    let found = readings(evaluator.machine, evaluator.terms, &declarations, value, effort, budget)?;
    Ok(found.into_iter().filter(|reading| reading.weight == Weight::Leading).map(|reading| reading.of_type).collect())
}
