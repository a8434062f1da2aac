//! The strategy `weak`: combinatory logic's own reduction, in which names stay names.
//!
//! A combinator is `u`, `s`, `k`, or a definition with parameters or leading lambdas. A lambda and a literal
//! count as combinators without a name, so they take their arguments too, and nothing inside them is touched.

use rustc_hash::FxHashSet;

use super::zipper::{Frame, Zipper};
use super::{Rule, rules};
use crate::budget::{Bounded, Budget};
use crate::term::{Node, Term, Terms};

/// Moves the focus to the leftmost-outermost combinator that has all its arguments, or to a name in the way.
pub fn find(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    // `S K` still looks like a redex, so the way up must not turn back into it.
    let mut searched = false;
    loop {
        budget.work(1)?;
        let has = |count: usize| zipper.arguments().nth(count - 1).is_some();
        match (terms.node(zipper.focus), rule_of(zipper.focus, terms)) {
            _ if searched || !(has(1) || terms.has_weak_redex(zipper.focus)) => {}
            (Node::Apply(function, argument), _) => {
                zipper.descend(Frame::AppliedTo(argument), function, terms);
                continue;
            }
            (_, Some(rule)) if has(arguments_needed(rule)) => return Ok(Some(rule)),
            (_, Some(Rule::Unfold)) if has_redex(zipper.focus, terms, budget)? => return Ok(Some(Rule::Unfold)),
            _ => {}
        }
        match zipper.move_on(terms, budget)? {
            None => return Ok(None),
            Some(frame) => searched = !matches!(frame, Frame::AppliedTo(_)),
        }
    }
}

/// What happens when the term is at the head of enough arguments. A name for a combination unfolds.
pub fn rule_of(head: Term, terms: &Terms) -> Option<Rule> {
    match terms.node(head) {
        Node::Constant(constant) => Some(Rule::Combinator(constant)),
        Node::Lambda(..) => Some(Rule::Beta),
        Node::Let(..) => Some(Rule::Unfold),
        Node::Defined(id) => Some(match rules::parameters(id, terms) {
            0 if terms.recursion_of(id).is_none() => Rule::Unfold,
            count => Rule::Call(terms.definition(id).name, count),
        }),
        node => node.is_literal().then_some(Rule::Literal),
    }
}

/// A name that takes no argument, such as that of an endless list, still waits until it is applied.
pub fn arguments_needed(rule: Rule) -> usize {
    rule.arguments().max(1)
}

/// Whether a step can be taken in the term, or in the combinations that its names stand for.
/// A `let` may hide one, and only unfolding it would tell.
fn has_redex(root: Term, terms: &Terms, budget: &Budget) -> Bounded<bool> {
    let (mut pending, mut seen) = (vec![(root, 0)], FxHashSet::default());
    while let Some((term, given)) = pending.pop() {
        budget.work(1)?;
        if given == 0 && !(terms.has_weak_redex(term) && seen.insert(term)) {
            continue;
        }
        match (terms.node(term), rule_of(term, terms)) {
            (Node::Apply(function, argument), _) => pending.extend([(argument, 0), (function, given + 1)]),
            (Node::Defined(id), Some(Rule::Unfold)) => pending.push((terms.definition(id).body, given)),
            (_, Some(rule)) if rule == Rule::Unfold || given >= arguments_needed(rule) => return Ok(true),
            _ => {}
        }
    }
    Ok(false)
}
