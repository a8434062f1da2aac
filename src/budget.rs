//! What an evaluation may spend, and why it stopped. Every engine draws on one [`Budget`].

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Units of work between two looks at the clock and the interrupt: well under a millisecond.
const WORK_PER_CHECK: u64 = 4096;
/// Native stack that must be left before a guarded call, and the size of each further piece.
const STACK_RED_ZONE: usize = 128 << 10;
const STACK_SEGMENT: usize = 4 << 20;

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
    /// The answer exists, but its text would not fit in memory.
    Output,
    /// An earlier state came back. Only a rewriter can say at which steps.
    Loop(Option<Repeat>),
    Interrupt,
    /// Optional work used up its share. This is no failure.
    Allowance,
    /// Nobody reads the output any more.
    Closed,
}

impl Stop {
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
}

/// Looks on while an evaluation runs, and may end it.
pub trait Watcher {
    fn poll(&self, usage: Usage) -> Bounded<()>;
}

/// The holders of memory. Each reports its own total.
#[derive(Clone, Copy)]
pub enum Account {
    Terms,
    Syntax,
    Program,
    Heap,
    NativeStack,
    Walk,
    Work,
    /// Text that is kept while more is written.
    Trace,
    Output,
}

const ACCOUNTS: usize = Account::Output as usize + 1;

pub struct Budget {
    limits: Limits,
    watcher: Option<Rc<dyn Watcher>>,
    started: Instant,
    steps: Cell<u64>,
    step_ceiling: Cell<u64>,
    work: Cell<u64>,
    work_ceiling: Cell<u64>,
    next_check: Cell<u64>,
    held: [Cell<usize>; ACCOUNTS],
    total_held: Cell<usize>,
    most_held: Cell<usize>,
}

impl Budget {
    pub fn new(limits: Limits, watcher: Option<Rc<dyn Watcher>>) -> Self {
        Self {
            limits,
            watcher,
            started: Instant::now(),
            steps: Cell::new(0),
            step_ceiling: Cell::new(limits.steps.unwrap_or(u64::MAX)),
            work: Cell::new(0),
            work_ceiling: Cell::new(u64::MAX),
            next_check: Cell::new(WORK_PER_CHECK),
            held: Default::default(),
            total_held: Cell::new(0),
            most_held: Cell::new(0),
        }
    }

    /// A budget with the default limits and nobody watching.
    pub fn standard() -> Self {
        Self::new(Limits::default(), None)
    }

    pub fn usage(&self) -> Usage {
        let elapsed = self.started.elapsed();
        Usage { steps: self.steps.get(), memory: self.most_held.get(), elapsed }
    }

    /// Gives the next engine the whole step limit: their steps are not of one size.
    pub fn change_engine(&self) {
        let limit = self.limits.steps.unwrap_or(u64::MAX);
        self.step_ceiling.set(self.steps.get().saturating_add(limit));
        self.release(Account::Work);
        self.release(Account::Output);
    }

    /// How many steps may be taken before the step limit or the allowance ends.
    pub fn steps_left(&self) -> u64 {
        let steps = self.step_ceiling.get().saturating_sub(self.steps.get());
        steps.min(self.work_ceiling.get().saturating_sub(self.work.get()))
    }

    /// Counts reduction steps.
    #[inline]
    pub fn step(&self, count: u64) -> Bounded<()> {
        self.steps.set(self.steps.get() + count);
        if self.steps.get() > self.step_ceiling.get() {
            return Err(Stop::Steps);
        }
        self.work(count)
    }

    /// Counts work that is no reduction step, such as visiting a node.
    #[inline]
    pub fn work(&self, count: u64) -> Bounded<()> {
        self.work.set(self.work.get() + count);
        if self.work.get() > self.next_check.get() { self.check() } else { Ok(()) }
    }

    #[cold]
    pub fn check(&self) -> Bounded<()> {
        if self.work.get() > self.work_ceiling.get() {
            return Err(Stop::Allowance);
        }
        let usage = self.usage();
        if self.limits.time.is_some_and(|limit| usage.elapsed > limit) {
            return Err(Stop::Time);
        }
        if let Some(watcher) = &self.watcher {
            watcher.poll(usage)?;
        }
        self.next_check.set((self.work.get() + WORK_PER_CHECK).min(self.work_ceiling.get()));
        Ok(())
    }

    /// Runs optional work, which ends with [`Stop::Allowance`] after `work` units.
    pub fn allowing<T>(&self, work: u64, run: impl FnOnce() -> T) -> T {
        let outer = self.work_ceiling.get();
        let ceiling = self.work.get().saturating_add(work).min(outer);
        self.work_ceiling.set(ceiling);
        self.next_check.set(self.next_check.get().min(ceiling));
        let result = run();
        self.work_ceiling.set(outer);
        result
    }

    /// Like [`Self::allowing`], for work whose steps do not count against the step limit.
    pub fn aside<T>(&self, work: u64, run: impl FnOnce() -> T) -> T {
        let (ceiling, before) = (self.step_ceiling.replace(u64::MAX), self.steps.get());
        let result = self.allowing(work, run);
        self.step_ceiling.set(ceiling);
        self.steps.set(before);
        result
    }

    /// Records that `account` holds `bytes`, unless that passes the memory limit.
    #[inline]
    pub fn hold(&self, account: Account, bytes: usize) -> Bounded<()> {
        let held = &self.held[account as usize];
        let total = (self.total_held.get() - held.get()).saturating_add(bytes);
        if total > self.limits.memory {
            return Err(Stop::Memory);
        }
        held.set(bytes);
        self.total_held.set(total);
        self.most_held.set(self.most_held.get().max(total));
        Ok(())
    }

    pub fn release(&self, account: Account) {
        self.total_held.set(self.total_held.get() - self.held[account as usize].take());
    }

    /// The most that `account` could hold now.
    pub fn room(&self, account: Account) -> usize {
        let others = self.total_held.get() - self.held[account as usize].get();
        self.limits.memory.saturating_sub(others)
    }

    /// Guards a recursive call: the native stack grows as needed, within the memory limit.
    #[inline]
    pub fn deeper<T, E: From<Stop>>(&self, run: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        self.work(1)?;
        if stacker::remaining_stack().is_some_and(|left| left >= STACK_RED_ZONE) {
            return run();
        }
        let before = self.held[Account::NativeStack as usize].get();
        self.hold(Account::NativeStack, before + STACK_SEGMENT)?;
        let result = stacker::grow(STACK_SEGMENT, run);
        self.hold(Account::NativeStack, before)?;
        result
    }
}

/// For optional work: only a stop that ends the whole statement stays one, any other is `None`.
pub fn optional<T>(result: Bounded<T>) -> Bounded<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(stop) if stop.ends_statement() => Err(stop),
        Err(_) => Ok(None),
    }
}
