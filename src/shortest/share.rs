//! A part that occurs several times is written once and passed as an argument, where that is shorter.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bracket::Open;
use super::combination::{Bird, Combination, Combinations, Shape};
use crate::budget::Bounded;

/// So many of the most promising parts are tried, before the best of them is taken.
const COMPARED: usize = 6;

impl Combinations<'_> {
    /// It ends early once [`Self::work`] reaches `most_work`.
    pub fn share_repeats(&mut self, mut whole: Combination, most_work: u64) -> Bounded<Combination> {
        let mut useless = FxHashSet::default();
        while self.can_afford_more(most_work) && self.size(whole).is_finite() {
            let parts = self.parts(whole)?;
            let repeated = self.repeated(&parts).into_iter().filter(|part| !useless.contains(part));
            let tried: Vec<Combination> = repeated.take(COMPARED).collect();
            if tried.is_empty() {
                break;
            }
            let before = self.size(whole);
            for part in tried {
                let other = self.share(part, &parts)?;
                useless.extend((self.size(other) >= before).then_some(part));
                whole = self.shorter(whole, other);
            }
        }
        Ok(whole)
    }

    /// Those whose copies take the most names first.
    fn repeated(&self, parts: &[Combination]) -> Vec<Combination> {
        let mut counts: FxHashMap<Combination, f64> = parts.last().map(|&whole| (whole, 1.0)).into_iter().collect();
        // No variable gets anywhere for less than this, and a shorter part is not worth one.
        let least = self.size(self.bird(Bird::K)).min(self.size(self.bird(Bird::B))).max(2.0) * 4.0;
        let mut repeated = Vec::new();
        for &part in parts.iter().rev() {
            let count = counts[&part];
            if let Shape::Apply(function, argument) = self.shape(part) {
                [function, argument].into_iter().for_each(|operand| *counts.entry(operand).or_default() += count);
                repeated.extend((count > 1.0 && self.size(part) > least).then_some((part, count)));
            }
        }
        let saved = |&(part, count): &(Combination, f64)| (count - 1.0) * (self.size(part) - least);
        repeated.sort_by(|one, other| saved(other).total_cmp(&saved(one)));
        repeated.into_iter().map(|(part, _)| part).collect()
    }

    /// The last of `parts`, with `shared` passed in at whichever places that pays.
    fn share(&mut self, shared: Combination, parts: &[Combination]) -> Bounded<Combination> {
        // For each part that holds it: that part as a function of it, and that part at its shortest.
        let mut holders = FxHashMap::from_iter([(shared, (self.bird(Bird::I), shared))]);
        let mut whole = shared;
        for &part in &parts[parts.partition_point(|&part| part <= shared)..] {
            self.spend(1)?;
            let Shape::Apply(function, argument) = self.shape(part) else { continue };
            let sides = [function, argument].map(|side| holders.get(&side).copied());
            if sides == [None, None] {
                continue;
            }
            let [(left, plain_left), (right, plain_right)] = [(function, sides[0]), (argument, sides[1])]
                .map(|(side, held)| held.map_or((Open(side, &[]), side), |(open, plain)| (Open(open, &[0]), plain)));
            let open = self.join(left, right)?;
            let (plain, passed) = (self.apply(plain_left, plain_right)?, self.apply(open, shared)?);
            whole = self.shorter(plain, passed);
            holders.insert(part, (open, whole));
        }
        Ok(whole)
    }
}
