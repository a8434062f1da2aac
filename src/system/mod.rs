//! The host on an operating system, which a `Session` has and the terminal builds on.

mod write;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::budget::ensure_available;
use crate::host::{Existing, Host, read_within};
use crate::limits::Bounded;

pub struct System;

impl Host for System {
    fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    fn stack_left(&self) -> usize {
        stacker::remaining_stack().unwrap_or(0)
    }

    fn on_new_stack(&self, bytes: usize, run: &mut dyn FnMut()) -> Bounded<()> {
        // The crate panics where it gets no memory.
        ensure_available(bytes)?;
        stacker::grow(bytes, run);
        Ok(())
    }

    fn home(&self) -> Option<PathBuf> {
        std::env::home_dir()
    }

    fn locate(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok().or_else(|| path.exists().then(|| path.to_owned()))
    }

    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        if file.metadata().is_ok_and(|about| about.len() > most as u64) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        read_within(file, most)
    }

    fn write(&self, path: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
        write::write_whole(path, bytes, existing)
    }
}
