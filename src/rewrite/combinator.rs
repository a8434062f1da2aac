//! Strategy B.
//!
//! ```text
//! u α      ⟶ α s k
//! k α β    ⟶ α
//! s α β γ  ⟶ α γ (β γ)
//! ```

use super::Rule;
use super::zipper::{Frame, Zipper};
use crate::budget::{Bounded, Budget};
use crate::term::{Arity, Constant, Node, Term, Terms};

/// Moves the focus to the head of the leftmost-outermost redex.
///
/// Steps inside the arguments of a head that lacks some never give it more, so the search does
/// not have to look back.
pub fn find(zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
    loop {
        budget.work(1)?;
        let leads_to_redex = match terms.arity(zipper.focus) {
            Arity::Reducible => true,
            Arity::Needs(count) => zipper.arguments().nth(usize::from(count) - 1).is_some(),
            Arity::Inert => false,
        };
        match terms.node(zipper.focus) {
            _ if !leads_to_redex => loop {
                match zipper.move_on(terms, budget)? {
                    None => return Ok(None),
                    Some(Frame::AppliedTo(_)) => break,
                    Some(_) => {}
                }
            },
            Node::Apply(function, argument) => zipper.descend(Frame::AppliedTo(argument), function, terms),
            Node::Constant(constant) => return Ok(Some(Rule::Combinator(constant))),
            _ => return Ok(Some(Rule::Unfold)),
        }
    }
}

/// What the redex headed by `constant` becomes.
pub fn contract(constant: Constant, zipper: &mut Zipper, terms: &mut Terms) -> Term {
    match constant {
        Constant::U => {
            let [alpha] = zipper.take_arguments();
            terms.apply(alpha, &[Constant::S, Constant::K].map(Terms::constant))
        }
        Constant::K => {
            let [alpha, _] = zipper.take_arguments();
            alpha
        }
        Constant::S => {
            let [alpha, beta, gamma] = zipper.take_arguments();
            let right = terms.apply(beta, &[gamma]);
            terms.apply(alpha, &[gamma, right])
        }
    }
}
