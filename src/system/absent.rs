//! The host in a browser, where there is a clock, no files, and a stack that cannot grow.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use web_time::Instant;

use crate::host::{Existing, Host};
use crate::limits::{Bounded, Stop};

/// The browser's stack cannot be measured. Any has room for this much.
const STACK: usize = 256 << 10;

pub struct System;

fn no_files() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "there are no files here")
}

impl Host for System {
    fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    fn stack_left(&self) -> usize {
        STACK
    }

    fn on_new_stack(&self, _: usize, _: &mut dyn FnMut()) -> Bounded<()> {
        Err(Stop::Depth)
    }

    fn home(&self) -> Option<PathBuf> {
        None
    }

    fn locate(&self, _: &Path) -> Option<PathBuf> {
        None
    }

    fn read(&self, _: &Path, _: usize) -> io::Result<Vec<u8>> {
        Err(no_files())
    }

    fn write(&self, _: &Path, _: &[u8], _: Existing) -> io::Result<()> {
        Err(no_files())
    }
}
