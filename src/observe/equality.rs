//! β-equality. Both sides are unfolded breadth first, so a difference is found wherever it is.

use std::collections::VecDeque;

use super::observe;
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::machine::{Machine, Value, View};
use crate::rewrite::Eta;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    Equal,
    /// Equal only because somewhere both sides loop.
    BothLoop,
    Different,
}

/// `None` for a loop.
fn unless_looping<T>(result: Bounded<T>) -> Bounded<Option<T>> {
    match result {
        Err(Stop::Loop(_)) => Ok(None),
        other => other.map(Some),
    }
}

pub fn compare(machine: &mut Machine, left: Value, right: Value, eta: Eta, budget: &Budget) -> Bounded<Equality> {
    let mut verdict = Equality::Equal;
    // Each pair, and whether both are to be applied to a fresh atom first.
    let mut queue = VecDeque::from([(left, right, false)]);
    while let Some((left, right, under_lambda)) = queue.pop_front() {
        budget.step(1)?;
        budget.hold(Account::Work, queue.len() * 2 * size_of::<(Value, Value, bool)>())?;
        let atom = if under_lambda { Some(machine.probe(budget)?.1) } else { None };
        let left = unless_looping(machine.apply(&left, atom.as_ref().as_slice(), budget))?;
        let right = unless_looping(machine.apply(&right, atom.as_ref().as_slice(), budget))?;
        let (left, right) = match (left, right) {
            (Some(left), Some(right)) => (left, right),
            (Some(other), None) | (None, Some(other))
                if unless_looping(observe(machine, &other, budget))?.is_some() =>
            {
                return Ok(Equality::Different);
            }
            _ => {
                verdict = Equality::BothLoop;
                continue;
            }
        };
        let (ours, theirs) = match (machine.view(&left), machine.view(&right)) {
            (View::Constructor(a, ours), View::Constructor(b, theirs)) if a == b => (ours, theirs),
            (View::Stuck(a, ours), View::Stuck(b, theirs)) if a == b && ours.len() == theirs.len() => (ours, theirs),
            (View::Stuck(..), View::Stuck(..)) => return Ok(Equality::Different),
            (View::Stuck(..), _) | (_, View::Stuck(..)) if eta == Eta::Off => return Ok(Equality::Different),
            _ => {
                if !machine.is_same(&left, &right) {
                    queue.push_back((left, right, true));
                }
                continue;
            }
        };
        if !machine.is_same(&left, &right) {
            queue.extend(ours.into_iter().zip(theirs).map(|(left, right)| (left, right, false)));
        }
    }
    Ok(verdict)
}
