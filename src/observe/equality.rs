//! β-equality. The machine unfolds both sides; here repeats and loops get their meaning.

use super::observe;
use crate::budget::{Bounded, Budget, Stop};
use crate::machine::{Compared, Machine, Sighting, States, Value};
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

/// A repeat makes the watch go on, until so many pairs and one in so many of all have been watched.
const MOST_WATCHED: u64 = 1 << 13;
const PAIRS_PER_WATCHED: u64 = 1 << 11;
/// The most pairs that are unfolded between two looks at the memory that the waiting ones take.
const LONGEST_RUN: u64 = 1 << 12;

/// A pair that is being compared already need not be compared again. That ends endless terms
/// which repeat in step. To remember every pair would be slow, so only some are.
#[derive(Default)]
struct Repeats {
    seen: States,
    watched: u64,
    watched_to: u64,
    next_watch: u64,
}

impl Repeats {
    fn has_seen(&mut self, machine: &Machine) -> bool {
        let count = machine.pairs_compared();
        let most = || (LEAST_OBJECTS + 8 * count.isqrt()) as usize;
        let state = if count < self.watched_to { machine.fingerprint(most()) } else { None };
        let sighting = state.map_or(Sighting::New, |state| self.seen.visit(state));
        self.watched += u64::from(count < self.watched_to);
        if (sighting != Sighting::New && self.watched < MOST_WATCHED + count / PAIRS_PER_WATCHED)
            || count >= self.next_watch
        {
            self.watched_to = count + SHORTEST_WATCH + count.isqrt() / 32;
            self.next_watch = (count + 1).next_power_of_two();
        }
        sighting == Sighting::Certain
    }

    /// How many pairs may go by before the next must be looked at.
    fn unwatched(&self, count: u64) -> u64 {
        if count < self.watched_to { 1 } else { LONGEST_RUN.min(self.next_watch - count) }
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
    machine.begin_comparison(left, right, eta != Eta::Off);
    let verdict = finish_comparison(machine, budget);
    machine.end_comparison();
    verdict
}

fn finish_comparison(machine: &mut Machine, budget: &Budget) -> Bounded<Equality> {
    let (mut verdict, mut repeats) = (Equality::Equal, Repeats::default());
    loop {
        let compared = if repeats.has_seen(machine) {
            budget.step(1)?;
            machine.skip_pair()
        } else if let Some(compared) =
            unless_looping(machine.compare(repeats.unwatched(machine.pairs_compared()), budget))?
        {
            compared
        } else {
            for side in machine.pair_at_hand() {
                if unless_looping(observe(machine, &side, budget))?.is_some() {
                    return Ok(Equality::Different);
                }
            }
            verdict = Equality::BothLoop;
            machine.skip_pair()
        };
        match compared {
            Compared::Equal => return Ok(verdict),
            Compared::Different => return Ok(Equality::Different),
            Compared::Unfinished | Compared::Packed => {}
        }
    }
}
