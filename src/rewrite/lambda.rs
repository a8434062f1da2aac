//! The strategies of the lambda calculus. To them `u`, `s` and `k` are names for lambdas.
//!
//! Each search moves the focus to the lambda of the next redex, or to a name that hides one.

use super::Rule;
use super::zipper::{Frame, Zipper};
use crate::budget::{Bounded, Budget};
use crate::term::{Node, Term, Terms};

/// The rule for an abstraction in focus that has an argument.
fn beta_or_unfold(zipper: &Zipper, terms: &Terms) -> Option<Rule> {
    let is_lambda = matches!(terms.node(zipper.focus), Node::Lambda(..));
    Some(if is_lambda { Rule::Beta } else { Rule::Unfold })
}

/// The form at which a search from the outside stops.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    WeakHead,
    Head,
    Normal,
}

pub fn find_weak_head(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    outermost(Goal::WeakHead, zipper, terms, budget)
}

pub fn find_head(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    outermost(Goal::Head, zipper, terms, budget)
}

pub fn find_leftmost(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    outermost(Goal::Normal, zipper, terms, budget)
}

pub fn find_innermost(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    innermost(Terms::has_beta_redex, zipper, terms, budget)
}

pub fn find_by_value(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    innermost(Terms::has_weak_redex, zipper, terms, budget)
}

fn outermost(goal: Goal, zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    loop {
        budget.work(1)?;
        if terms.is_abstraction(zipper.focus) {
            if zipper.arguments().next().is_some() {
                return Ok(beta_or_unfold(zipper, terms));
            }
            if goal == Goal::WeakHead {
                return Ok(None);
            }
        }
        match terms.node(zipper.focus) {
            _ if !terms.has_beta_redex(zipper.focus) => {
                if goal != Goal::Normal || zipper.move_on(terms, budget)?.is_none() {
                    return Ok(None);
                }
            }
            Node::Apply(function, argument) => zipper.descend(Frame::AppliedTo(argument), function, terms),
            Node::Lambda(name, body) => zipper.enter_lambda(name, body, terms, budget)?,
            _ => return Ok(Some(Rule::Unfold)),
        }
    }
}

fn innermost(
    has_redex: fn(&Terms, Term) -> bool,
    zipper: &mut Zipper,
    terms: &mut Terms,
    budget: &Budget,
) -> Bounded<Option<Rule>> {
    loop {
        budget.work(1)?;
        match terms.node(zipper.focus) {
            _ if !has_redex(terms, zipper.focus) => {
                if zipper.move_on(terms, budget)?.is_none() {
                    return Ok(None);
                }
            }
            Node::Apply(function, argument) => {
                zipper.descend(Frame::AppliedTo(argument), function, terms);
                if !has_redex(terms, function) && !has_redex(terms, argument) {
                    return Ok(beta_or_unfold(zipper, terms));
                }
            }
            Node::Lambda(name, body) => zipper.enter_lambda(name, body, terms, budget)?,
            _ => return Ok(Some(Rule::Unfold)),
        }
    }
}

/// Moves the focus to the leftmost-innermost η-redex.
pub fn find_eta(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    // A lambda may look like a redex and not be one, so the way up must not turn back into it.
    let mut searched = false;
    loop {
        budget.work(1)?;
        match terms.node(zipper.focus) {
            node if searched || !terms.may_have_eta_redex(zipper.focus) => {
                let is_redex = match (node, zipper.body_level()) {
                    (Node::Apply(function, argument), Some(level)) => {
                        terms.node(argument) == Node::Opened(level) && terms.facts(function).opened <= level.0
                    }
                    _ => false,
                };
                match zipper.move_on(terms, budget)? {
                    None => return Ok(None),
                    Some(_) if is_redex => return Ok(Some(Rule::Eta)),
                    Some(frame) => searched = !matches!(frame, Frame::AppliedTo(_)),
                }
            }
            Node::Apply(function, argument) => zipper.descend(Frame::AppliedTo(argument), function, terms),
            Node::Lambda(name, body) => zipper.enter_lambda(name, body, terms, budget)?,
            _ => return Ok(Some(Rule::Unfold)),
        }
    }
}

/// `(\x -> M) N` becomes `M` with `N` for `x`.
pub fn contract_beta(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
    let [argument] = zipper.take_arguments();
    match terms.node(zipper.focus) {
        Node::Lambda(_, body) => terms.instantiate(body, argument, budget),
        _ => unreachable!("a search gives β only with a lambda in focus"),
    }
}

/// `\x -> M x` becomes `M`. The lambdas around it are opened, so no index in `M` changes.
pub fn contract_eta(redex: Term, terms: &Terms) -> Term {
    if let Node::Lambda(_, body) = terms.node(redex)
        && let Node::Apply(function, _) = terms.node(body)
    {
        return function;
    }
    unreachable!("a search gives η only with such a lambda in focus")
}
