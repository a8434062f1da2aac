//! Counting what an evaluation spends. Every engine draws on one [`Budget`].

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crate::host::Host;
pub use crate::limits::{Bounded, Limits, Repeat, Searched, Stop, Usage};

/// Units of work between two looks at the clock and the interrupt: well under a millisecond.
const WORK_PER_CHECK: u64 = 4096;
/// Native stack that must be left before a guarded call, and the size of each further piece.
const STACK_RED_ZONE: usize = 128 << 10;
const STACK_SEGMENT: usize = 4 << 20;
/// The most of the caller's own stack that is used. It may have no limit, and is not counted.
const FIRST_STACK: usize = 1 << 20;
/// Address space that is left for small things, which are allocated unasked.
const SLACK: usize = 40 << 20;

/// What the system last had to give. Without it each statement of a large file would ask anew.
static LAST_AVAILABLE: AtomicUsize = AtomicUsize::new(SLACK / 4);

/// The holders of memory. Each reports its own total.
#[derive(Clone, Copy)]
pub enum Account {
    Terms,
    Syntax,
    Program,
    #[cfg(all(feature = "native", target_arch = "x86_64"))]
    NativeCode,
    Heap,
    /// The code and the graph of the evaluator that explains.
    Code,
    Graph,
    NativeStack,
    Search,
    Translation,
    Walk,
    Work,
    /// Text that is kept while more is written.
    Trace,
    Output,
}

const ACCOUNTS: usize = Account::Output as usize + 1;

pub struct Budget {
    limits: Limits,
    host: Rc<dyn Host>,
    is_watched: bool,
    started: Duration,
    /// The lowest address of the native stack that may be used, and how many there are above it.
    stack: Cell<(usize, usize)>,
    /// Up to this total, the system is known to have the memory.
    available: Cell<usize>,
    steps: Cell<u64>,
    step_ceiling: Cell<u64>,
    work: Cell<u64>,
    work_ceiling: Cell<u64>,
    next_check: Cell<u64>,
    held: [Cell<usize>; ACCOUNTS],
    total_held: Cell<usize>,
    most_held: Cell<usize>,
    searched: Cell<Option<Searched>>,
}

impl Budget {
    pub fn new(limits: Limits, host: &Rc<dyn Host>) -> Self {
        Self {
            limits,
            host: Rc::clone(host),
            is_watched: true,
            started: host.now(),
            stack: Cell::new(stack_from_here(host.stack_left().min(FIRST_STACK))),
            available: Cell::new(limits.memory.min(LAST_AVAILABLE.load(Ordering::Relaxed))),
            steps: Cell::new(0),
            step_ceiling: Cell::new(limits.steps.unwrap_or(u64::MAX)),
            work: Cell::new(0),
            work_ceiling: Cell::new(u64::MAX),
            next_check: Cell::new(WORK_PER_CHECK),
            held: Default::default(),
            total_held: Cell::new(0),
            most_held: Cell::new(0),
            searched: Cell::new(None),
        }
    }

    /// A budget with the default limits and nobody watching.
    pub fn unwatched(host: &Rc<dyn Host>) -> Self {
        Self { is_watched: false, ..Self::new(Limits::default(), host) }
    }

    /// For writing down what an evaluation found before a limit or Ctrl-C stopped it.
    pub fn for_afterwards(&self) -> Self {
        self.unwatched_for(None)
    }

    /// The same, for at most so long.
    pub fn unwatched_for(&self, time: Option<Duration>) -> Self {
        Self { is_watched: false, ..Self::new(Limits { steps: None, time, ..self.limits }, &self.host) }
    }

    pub fn usage(&self) -> Usage {
        let elapsed = self.host.now().saturating_sub(self.started);
        Usage { steps: self.steps.get(), memory: self.most_held.get(), elapsed, searched: self.searched.get() }
    }

    /// Tells whoever watches how far a search has come.
    pub fn show(&self, searched: Searched) {
        self.searched.set(Some(searched));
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
        if self.is_watched {
            self.host.poll(usage)?;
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
        if total > self.available.get() {
            self.ask_for(total, account)?;
        }
        held.set(bytes);
        self.total_held.set(total);
        self.most_held.set(self.most_held.get().max(total));
        Ok(())
    }

    /// A vector that cannot double aborts the process, so the system is asked ahead of time.
    #[cold]
    fn ask_for(&self, total: usize, growing: Account) -> Bounded<()> {
        if total > self.limits.memory {
            return Err(Stop::Memory);
        }
        // These two ask for themselves.
        let careful = [Account::Heap, Account::NativeStack].map(|account| account as usize);
        let known = if careful.contains(&(growing as usize)) { self.total_held.get() } else { total };
        let in_vectors = known.saturating_sub(careful.iter().map(|&account| self.held[account].get()).sum());
        let ahead = total / 16;
        ensure_available(in_vectors.saturating_add(2 * ahead))?;
        self.available.set(total.saturating_add(ahead).min(self.limits.memory));
        LAST_AVAILABLE.store(self.available.get(), Ordering::Relaxed);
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
        let (floor, size) = self.stack.get();
        if stack_address().wrapping_sub(floor) < size { run() } else { self.on_new_stack(run)? }
    }

    #[cold]
    #[inline(never)]
    fn on_new_stack<T>(&self, run: impl FnOnce() -> T) -> Bounded<T> {
        let (before, outer) = (self.held[Account::NativeStack as usize].get(), self.stack.get());
        self.hold(Account::NativeStack, before + STACK_SEGMENT)?;
        let (mut run, mut result) = (Some(run), None);
        let grown = self.host.on_new_stack(STACK_SEGMENT, &mut || {
            self.stack.set(stack_from_here(STACK_SEGMENT));
            result = run.take().map(|run| run());
        });
        self.stack.set(outer);
        self.hold(Account::NativeStack, before)?;
        grown.and(result.ok_or(Stop::Allocation))
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}

/// The part of a stack with so many bytes left that guarded calls may start in.
fn stack_from_here(left: usize) -> (usize, usize) {
    let usable = left.saturating_sub(STACK_RED_ZONE);
    // A caller of this function may go on from a little higher up.
    let above = if usable == 0 { 0 } else { STACK_RED_ZONE };
    (stack_address().saturating_sub(usable), usable + above)
}

/// Checks that the system would give so many bytes at once. They are never touched, so it is quick.
pub fn ensure_available(bytes: usize) -> Bounded<()> {
    let mut probe: Vec<u8> = Vec::new();
    probe.try_reserve_exact(bytes.saturating_add(SLACK)).map_err(|_| Stop::Allocation)?;
    std::hint::black_box(&mut probe);
    Ok(())
}

/// For optional work: only a stop that ends the whole statement stays one, any other is `None`.
pub fn optional<T>(result: Bounded<T>) -> Bounded<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(stop) if stop.ends_statement() => Err(stop),
        Err(_) => Ok(None),
    }
}
