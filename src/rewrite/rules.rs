//! The strategy `rules`: normal order, in which a definition with all its arguments is one step.

use super::Rule;
use super::zipper::{Frame, Zipper};
use crate::budget::{Bounded, Budget};
use crate::term::{DefinitionId, Node, Term, Terms};

/// A literal takes one argument for each of its two constructors, or a function and a start.
pub const LITERAL_ARGUMENTS: u32 = 2;

pub fn find(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    // What stays folded still looks like a redex, so the way up must not turn back into it.
    let mut searched = false;
    loop {
        budget.work(1)?;
        let has = |count: u32| zipper.arguments().take(count as usize).count() == count as usize;
        match terms.node(zipper.focus) {
            _ if searched => {}
            Node::Lambda(..) if has(1) => return Ok(Some(Rule::Beta)),
            Node::Constant(constant) if has(constant.arity().into()) => return Ok(Some(Rule::Combinator(constant))),
            node if node.is_literal() && has(LITERAL_ARGUMENTS) => return Ok(Some(Rule::Literal)),
            Node::Defined(id) => {
                let (definition, is_recursive) = (terms.definition(id), terms.recursion_of(id).is_some());
                let count = parameters(id, terms);
                if count > 0 && has(count) {
                    return Ok(Some(Rule::Call(definition.name, count)));
                }
                // Its leading lambdas may be those of its result, as with a Church numeral.
                if is_recursive && has(1) && definition.parameters == 0 {
                    return Ok(Some(Rule::Call(definition.name, 0)));
                }
                if !is_recursive && (has(1) || terms.has_beta_redex(zipper.focus)) {
                    return Ok(Some(Rule::Unfold));
                }
            }
            _ if !(terms.has_beta_redex(zipper.focus) || (has(1) && terms.is_abstraction(zipper.focus))) => {}
            Node::Apply(function, argument) => {
                zipper.descend(Frame::AppliedTo(argument), function, terms);
                continue;
            }
            Node::Lambda(name, body) => {
                zipper.enter_lambda(name, body, terms, budget)?;
                continue;
            }
            _ => return Ok(Some(Rule::Unfold)),
        }
        match zipper.move_on(terms, budget)? {
            None => return Ok(None),
            Some(frame) => searched = !matches!(frame, Frame::AppliedTo(_)),
        }
    }
}

/// Those that were written, or else its leading lambdas. Another name for something has that thing's.
pub fn parameters(mut id: DefinitionId, terms: &Terms) -> u32 {
    while let (0, Node::Defined(other)) = (terms.definition(id).parameters, terms.node(terms.definition(id).body)) {
        id = other;
    }
    let definition = terms.definition(id);
    let body = terms.recursion_of(id).unwrap_or(definition.body);
    let inside = |&lambda: &Term| if let Node::Lambda(_, inner) = terms.node(lambda) { Some(inner) } else { None };
    match (definition.parameters, terms.node(body)) {
        (0, Node::Constant(constant)) => constant.arity().into(),
        (0, _) => std::iter::successors(Some(body), inside).count() as u32 - 1,
        (written, _) => written,
    }
}

/// The name or literal in focus, applied to so many of its arguments.
pub fn contract(count: u32, zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
    let mut term = unroll(zipper.focus, terms, budget)?;
    for _ in 0..count {
        while terms.node(term).is_folded() || matches!(terms.node(term), Node::Constant(_)) {
            term = unroll(term, terms, budget)?;
        }
        let [argument] = zipper.take_arguments();
        term = match terms.node(term) {
            Node::Lambda(_, body) => terms.instantiate(body, argument, budget)?,
            _ => terms.apply(term, &[argument]),
        };
    }
    Ok(term)
}

/// Like unfolding, but a recursive definition has its own name inside it, and no `Y`.
fn unroll(term: Term, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
    match terms.node(term) {
        Node::Defined(id) if let Some(body) = terms.recursion_of(id) => terms.instantiate(body, term, budget),
        _ => terms.unfold(term, budget),
    }
}
