//! How much may be evaluated that the program has not asked for.
//!
//! A shortcut needs its inputs whole, and they may be endless, or loop, or be of no use. So they are
//! only tried, for an allowance of steps. When that runs out, a try that the program can be shown to
//! need (`demand.rs`) simply goes on. Any other is put aside, and nothing is tried until the lazy code
//! has done a share of that work. Then the allowance is twice as large. Whatever the program does, it
//! is therefore slowed by a bounded factor, and one that needs its numbers hardly at all.

/// How many steps of trying each step that the program asked for pays for: where the tries succeed,
/// where they fail again and again, and where one fails for the first time.
const RATE_OF_SUCCESS: u64 = 64;
const RATE: u64 = 8;
const FIRST_RATE: u64 = 2;
/// So many first allowances may be tried on credit.
const CREDIT: u64 = 64;

/// Its times are in steps of the machine. Native code does what `enter` and `leave` do.
pub struct Speculation {
    /// How many of the waiting shortcuts are tries. Those that are needed lie below them.
    pub depth: usize,
    pub allowance: u64,
    pub started: u64,
    pub not_before: u64,
    /// The steps of all tries that have ended.
    pub spent: u64,
    first_allowance: u64,
    last_failure: u64,
    /// The steps of trying that have not been paid for.
    debt: u64,
}

impl Speculation {
    pub fn new(first_allowance: u64) -> Self {
        let [started, not_before, spent, last_failure, debt] = [0; 5];
        Self { depth: 0, allowance: first_allowance, started, not_before, spent, first_allowance, last_failure, debt }
    }

    /// For a new evaluation, which owes nothing for the last.
    pub fn reset(&mut self) {
        *self = Self::new(self.first_allowance);
    }

    /// Says whether a shortcut may wait for an input, and if so notes that it does.
    #[inline(always)]
    pub fn enter(&mut self, now: u64) -> bool {
        if now < self.not_before {
            return false;
        }
        if self.depth == 0 {
            self.started = now;
        }
        self.depth += 1;
        true
    }

    /// Notes that the innermost shortcut waits no longer.
    #[inline(always)]
    pub fn leave(&mut self, now: u64) {
        if self.depth == 1 {
            self.spent += now - self.started;
        }
        self.depth = self.depth.saturating_sub(1);
    }

    /// Lets nothing be tried for so many steps.
    pub fn rest(&mut self, now: u64, steps: u64) {
        self.not_before = self.not_before.max(now.saturating_add(steps));
    }

    /// Notes that the outermost `count` tries are needed, and gives the steps that were not tries after all.
    pub fn confirm(&mut self, count: usize, now: u64) -> u64 {
        let steps = now - std::mem::replace(&mut self.started, now);
        self.depth -= count;
        self.debt = self.debt.saturating_sub(steps.saturating_mul(RATE_OF_SUCCESS));
        steps
    }

    /// Call once a try that has run out has been left.
    pub fn note_failure(&mut self, now: u64, is_short_of_memory: bool) {
        let is_first = is_short_of_memory || self.allowance == self.first_allowance;
        let steps = (now - self.started).max(self.allowance.min(self.first_allowance));
        self.rest(now, steps.div_ceil(if is_first { FIRST_RATE } else { RATE }).max(self.debt / RATE_OF_SUCCESS));
        self.allowance = if is_short_of_memory { self.first_allowance } else { self.allowance.saturating_mul(2) };
        (self.last_failure, self.debt) = (now, 0);
    }

    /// Keeps the account after a slice, of whose steps so many were tried and so many asked for.
    pub fn settle(&mut self, now: u64, tried: u64, asked: u64) {
        self.debt = (self.debt + tried).saturating_sub(asked * RATE_OF_SUCCESS);
        if self.depth == 0 && self.is_in_debt() {
            let debt = std::mem::take(&mut self.debt);
            self.rest(now, debt / RATE_OF_SUCCESS);
        }
        // A large allowance that nobody has come back for has lapsed.
        if self.depth == 0 && (now - self.last_failure) / 4 > self.allowance {
            self.allowance = self.first_allowance;
        }
    }

    fn is_in_debt(&self) -> bool {
        self.debt > self.allowance.saturating_add(CREDIT * self.first_allowance)
    }

    /// The steps that the present try has left, if there is one.
    #[inline(always)]
    pub fn steps_left(&self, now: u64) -> Option<u64> {
        (self.depth > 0).then(|| self.started.saturating_add(self.allowance).saturating_sub(now))
    }

    pub fn has_run_out(&self, now: u64, is_short_of_memory: bool) -> bool {
        let allowance = if is_short_of_memory { self.first_allowance } else { self.allowance };
        self.depth > 0 && (now - self.started >= allowance || self.is_in_debt())
    }

    /// A try is put aside thunk by thunk, so it needs all its update frames.
    pub fn needs_updates(&self) -> bool {
        self.depth > 0
    }

    pub fn spent(&self, now: u64) -> u64 {
        self.spent + if self.depth > 0 { now - self.started } else { 0 }
    }
}
