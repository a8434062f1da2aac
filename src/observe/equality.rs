//! β-equality. Both sides are unfolded breadth first, so a difference is found wherever it is.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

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

/// So many pairs in a row are remembered, at the start and each time that their count has doubled.
const SHORTEST_WATCH: u64 = 48;
/// Pairs of up to so many objects are. Both numbers grow with the root of the count.
const LEAST_OBJECTS: u64 = 200;

/// A pair that is being compared already need not be compared again. That ends endless terms
/// which repeat in step. To remember every pair would be slow, so only some are.
#[derive(Default)]
struct Repeats {
    seen: FxHashSet<u64>,
    count: u64,
    watched_to: u64,
}

impl Repeats {
    fn has_seen(&mut self, fingerprint: impl FnOnce(usize) -> Option<u64>) -> bool {
        self.count += 1;
        let most = || (LEAST_OBJECTS + 8 * self.count.isqrt()) as usize;
        let is_seen = self.count <= self.watched_to && fingerprint(most()).is_some_and(|hash| !self.seen.insert(hash));
        if is_seen || self.count.is_power_of_two() {
            self.watched_to = self.count + SHORTEST_WATCH + self.count.isqrt() / 32;
        }
        is_seen
    }
}

/// `None` for a loop.
fn unless_looping<T>(result: Bounded<T>) -> Bounded<Option<T>> {
    match result {
        Err(Stop::Loop(_)) => Ok(None),
        other => other.map(Some),
    }
}

pub fn compare(machine: &mut Machine, left: Value, right: Value, eta: Eta, budget: &Budget) -> Bounded<Equality> {
    let (mut verdict, mut repeats) = (Equality::Equal, Repeats::default());
    // Each pair, and whether both are to be applied to a fresh atom first.
    let mut queue = VecDeque::from([(left, right, false)]);
    while let Some((left, right, under_lambda)) = queue.pop_front() {
        budget.step(1)?;
        budget.hold(Account::Work, queue.len() * 2 * size_of::<(Value, Value, bool)>())?;
        if !under_lambda && repeats.has_seen(|most| machine.fingerprint(&left, &right, most)) {
            continue;
        }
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
        if let (Some(ours), Some(theirs)) = (machine.count(&left), machine.count(&right)) {
            if ours != theirs {
                return Ok(Equality::Different);
            }
            continue;
        }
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
