//! A comparison of two values, from outside: it runs for some pairs at a time.

use super::object::BindersId;
use super::runtime::{self, Compared, Comparison};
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
        match self.runtime.comparison.outcome {
            Compared::Packed => self.cancel_successors(budget),
            outcome => Ok(outcome),
        }
    }

    /// Takes the same number of successors off both numerals at hand, and as many as can be.
    fn cancel_successors(&mut self, budget: &Budget) -> Bounded<Compared> {
        let heap = &self.runtime.heap;
        let walks = self.runtime.comparison.pair.map(|numeral| heap.walk(numeral, 1));
        let totals = walks.each_ref().map(|walk| heap.total(walk));
        if walks.iter().all(|walk| walk.is_whole()) {
            return Ok(if totals[0] == totals[1] { self.skip_pair() } else { Compared::Different });
        }
        let common = (&totals[0]).min(&totals[1]);
        let ends = walks.map(|walk| self.runtime.hold(walk.end));
        self.make_room(totals.iter().map(runtime::words_for).sum(), budget)?;
        for side in 0..2 {
            let (left, heap) = (&totals[side] - common, &mut self.runtime.heap);
            self.runtime.comparison.pair[side] = match u64::try_from(&left) {
                Ok(left) if !walks[side].is_whole() => {
                    heap.build(|nursery| nursery.run(left, ends[side].object(), BindersId::NUMERAL))
                }
                _ => heap.allocate_numeral(&left, BindersId::NUMERAL),
            };
        }
        Ok(self.runtime.comparison.put_back())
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
