//! A comparison of two values, from outside: it runs for some pairs at a time.

use super::runtime::{Compared, Comparison};
use super::{Machine, Value};
use crate::budget::{Account, Bounded, Budget};

impl Machine {
    /// Starts a comparison. Its pairs stay alive until [`Self::end_comparison`].
    pub fn begin_comparison(&mut self, left: Value, right: Value, with_eta: bool) {
        self.runtime.comparison = Comparison::new([left.object(), right.object()], with_eta);
    }

    pub fn end_comparison(&mut self) {
        self.runtime.comparison = Comparison::default();
    }

    /// Unfolds at most `most` pairs. If that stops in a loop, it is in the pair at hand.
    pub fn compare(&mut self, most: u64, budget: &Budget) -> Bounded<Compared> {
        budget.step(1)?;
        budget.hold(Account::Work, 2 * self.runtime.comparison.bytes())?;
        self.runtime.begin_comparing(most);
        self.drive(budget)?;
        let Comparison { pair, outcome, .. } = self.runtime.comparison;
        if outcome != Compared::Counts {
            return Ok(outcome);
        }
        let [ours, theirs] = pair.map(|count| self.runtime.heap.whole_value(count, 0));
        Ok(if ours == theirs { self.skip_pair() } else { Compared::Different })
    }

    /// How many pairs have been unfolded or skipped.
    pub fn pairs_compared(&self) -> u64 {
        self.runtime.comparison.unfolded
    }

    pub fn pair_at_hand(&self) -> [Value; 2] {
        self.runtime.comparison.pair.map(|object| self.runtime.hold(object))
    }

    /// Takes the pair at hand as equal.
    pub fn skip_pair(&mut self) -> Compared {
        self.runtime.comparison.take_next()
    }

    /// Equal only for pairs at hand of the same terms, up to their probes. Large ones have none.
    pub fn fingerprint(&self, most: usize) -> Option<Vec<u64>> {
        self.runtime.fingerprint(self.runtime.comparison.pair.into(), most, &self.generator.code)
    }
}
