//! Notices when a term seems to come back, from the hashes of the terms so far.

use rustc_hash::FxHashMap;

use crate::budget::Repeat;

/// Up to here every term is remembered, so a trace ends at the first repeat.
const REMEMBERED_STEPS: u64 = 1 << 14;

#[derive(Default)]
pub struct RepeatFinder {
    disabled: bool,
    early: FxHashMap<u64, u64>,
    /// Later, only the term at each power of two is (Brent's method).
    checkpoint: Option<(u64, u64)>,
}

impl RepeatFinder {
    pub fn disabled() -> Self {
        Self { disabled: true, ..Self::default() }
    }

    /// Takes the hash of the term after `step` steps.
    pub fn visit(&mut self, hash: u64, step: u64) -> Option<Repeat> {
        let earlier = if self.disabled {
            None
        } else if step < REMEMBERED_STEPS {
            self.early.insert(hash, step)
        } else {
            let found = self.checkpoint.filter(|&(seen, _)| seen == hash).map(|(_, at)| at);
            if step.is_power_of_two() {
                self.checkpoint = Some((hash, step));
            }
            found
        };
        earlier.map(|earlier| Repeat { step, earlier })
    }
}
