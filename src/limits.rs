//! What an evaluation may spend, what it has spent, and why it stopped.

use std::time::Duration;

/// Hard limits on each evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most steps that one engine may take.
    pub steps: Option<u64>,
    /// The longest that an evaluation may run.
    pub time: Option<Duration>,
    /// The most bytes that terms, the machine and the output may hold together.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: None, time: None, memory: 2 << 30 }
    }
}

/// Why work ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps,
    Time,
    Memory,
    /// The system had no more memory to give, although the limit allowed it.
    Allocation,
    /// The native stack is full, and the host cannot give more.
    Depth,
    /// The answer exists, but its text would not fit in memory.
    Output,
    /// An earlier state came back. Only a rewriter can say at which steps.
    Loop(Option<Repeat>),
    Interrupt,
    /// Optional work used up its share. This is no failure.
    Allowance,
    /// A program needs input, and whoever asked for this value has none to give.
    NeedsInput,
    /// Earlier inputs are being run again for their definitions, so nothing is evaluated.
    Replaying,
    /// Nobody reads the output any more.
    Closed,
}

impl Stop {
    pub fn is_for_memory(self) -> bool {
        matches!(self, Self::Memory | Self::Allocation)
    }

    /// Whether nothing else of the statement is worth trying after it.
    pub fn ends_statement(self) -> bool {
        matches!(self, Self::Interrupt | Self::Time | Self::Closed)
    }
}

/// The term after `step` steps is the one after `earlier` steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    pub step: u64,
    pub earlier: u64,
}

pub type Bounded<T> = Result<T, Stop>;

/// What an evaluation has spent so far.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub steps: u64,
    pub memory: usize,
    pub elapsed: Duration,
    pub searched: Option<Searched>,
}

/// How far a search for the shortest term has come, in sizes.
#[derive(Clone, Copy, Debug)]
pub struct Searched {
    pub through: usize,
    pub best: Option<u64>,
}
