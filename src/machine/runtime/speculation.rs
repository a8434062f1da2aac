//! How much may be evaluated that the program has not asked for.
//!
//! A shortcut needs its inputs whole, and they may be endless, or loop, or be of no use. So they are
//! tried for some steps, and then put aside for the lazy code. If the same work comes up again it
//! gets twice the steps, but only once the program has done a share of that for itself. Whatever
//! the program does, it is therefore slowed by a bounded factor, and one that needs its numbers
//! hardly at all.

/// A successful try of up to so many steps is free.
const FREE_STEPS: u64 = 256;
/// How many steps of trying each step that the program asked for pays for: where the work is taken
/// up again or succeeds, and where it is put aside for the first time.
const RATE: u64 = 16;
const FIRST_RATE: u64 = 2;

/// Its times are in steps of the machine.
pub struct Speculation {
    /// How many shortcuts are waiting for an input.
    pub depth: usize,
    /// So many calls go straight to the lazy code, to pay for a look that found nothing.
    pub calls_to_skip: u64,
    /// Whether the present try has taken up work that was put aside.
    pub has_resumed: bool,
    first_allowance: u64,
    allowance: u64,
    started: u64,
    not_before: u64,
    /// The steps of all tries that have ended.
    spent: u64,
}

impl Speculation {
    pub fn new(first_allowance: u64) -> Self {
        let [calls_to_skip, started, not_before, spent] = [0; 4];
        Self {
            depth: 0,
            calls_to_skip,
            has_resumed: false,
            first_allowance,
            allowance: first_allowance,
            started,
            not_before,
            spent,
        }
    }

    /// For a new evaluation, which owes nothing for the last.
    pub fn reset(&mut self) {
        *self = Self::new(self.first_allowance);
    }

    /// Says whether a shortcut may wait for an input, and if so notes that it does.
    #[inline(always)]
    pub fn enter(&mut self, now: u64) -> bool {
        if self.depth == 0 {
            if now < self.not_before {
                return false;
            }
            // A large allowance that nobody has come back for has lapsed.
            if now - self.not_before > self.allowance {
                self.allowance = self.first_allowance;
            }
            (self.started, self.has_resumed) = (now, false);
        }
        self.depth += 1;
        true
    }

    #[inline(always)]
    pub fn leave(&mut self, now: u64) {
        self.depth -= 1;
        if self.depth == 0 {
            let steps = now - self.started;
            self.spent += steps;
            if steps > FREE_STEPS {
                self.not_before = now + (steps - FREE_STEPS) / RATE;
            }
        }
    }

    /// Call once a try that has run out has been left.
    pub fn note_failure(&mut self, now: u64, is_short_of_memory: bool) {
        let rate = if self.has_resumed && !is_short_of_memory { RATE } else { FIRST_RATE };
        self.not_before = now + self.allowance.div_ceil(rate);
        self.allowance = self.allowance.saturating_mul(if self.has_resumed { 2 } else { 1 });
    }

    /// The steps that the present try has left, if there is one.
    #[inline(always)]
    pub fn steps_left(&self, now: u64) -> Option<u64> {
        (self.depth > 0).then(|| self.started.saturating_add(self.allowance).saturating_sub(now))
    }

    /// A try is put aside thunk by thunk, so it needs all its update frames.
    pub fn needs_updates(&self) -> bool {
        self.depth > 0
    }

    pub fn spent(&self, now: u64) -> u64 {
        self.spent + if self.depth > 0 { now - self.started } else { 0 }
    }
}
