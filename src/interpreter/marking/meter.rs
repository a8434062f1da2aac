//! Bounds all the work for one task, however many evaluations and definitions that takes.

use std::cell::Cell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use crate::budget::{Bounded, Stop, Usage};
use crate::host::{Existing, Host};

/// A budget polls its host after so much work, and not by the clock. So the count of polls is the
/// same on every machine. These allow about ten units of other work for each step.
const STEPS_PER_POLL: u64 = 512;
const LEAST_POLLS: u64 = 1000;

pub struct Meter {
    host: Rc<dyn Host>,
    polls_left: Cell<u64>,
}

impl Meter {
    pub fn new(host: &Rc<dyn Host>) -> Self {
        Self { host: Rc::clone(host), polls_left: Cell::new(u64::MAX) }
    }

    pub fn refill(&self, steps: Option<u64>) {
        self.polls_left.set(steps.map_or(u64::MAX, |steps| LEAST_POLLS + steps / STEPS_PER_POLL));
    }
}

impl Host for Meter {
    fn poll(&self, usage: Usage) -> Bounded<()> {
        self.host.poll(usage)?;
        self.polls_left.set(self.polls_left.get().checked_sub(1).ok_or(Stop::Steps)?);
        Ok(())
    }

    fn now(&self) -> Duration {
        self.host.now()
    }

    fn stack_left(&self) -> usize {
        self.host.stack_left()
    }

    fn on_new_stack(&self, bytes: usize, run: &mut dyn FnMut()) -> Bounded<()> {
        self.host.on_new_stack(bytes, run)
    }

    fn home(&self) -> Option<PathBuf> {
        self.host.home()
    }

    fn locate(&self, path: &Path) -> Option<PathBuf> {
        self.host.locate(path)
    }

    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        self.host.read(path, most)
    }

    fn write(&self, _: &Path, _: &[u8], _: Existing) -> io::Result<()> {
        Err(io::ErrorKind::PermissionDenied.into())
    }
}
