//! The system as a session sees it, with a way for its owner to cancel.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::budget::{Bounded, Stop, Usage};
use crate::host::{Existing, Host};
use crate::system::System;

#[derive(Default)]
pub struct Cancellable {
    pub is_cancelled: RefCell<Option<Box<dyn FnMut() -> bool>>>,
}

impl Host for Cancellable {
    fn now(&self) -> Duration {
        System.now()
    }

    fn poll(&self, _: Usage) -> Bounded<()> {
        let is_cancelled = self.is_cancelled.borrow_mut().as_mut().is_some_and(|is_cancelled| is_cancelled());
        if is_cancelled { Err(Stop::Interrupt) } else { Ok(()) }
    }

    fn stack_left(&self) -> usize {
        System.stack_left()
    }

    fn on_new_stack(&self, bytes: usize, run: &mut dyn FnMut()) -> Bounded<()> {
        System.on_new_stack(bytes, run)
    }

    fn home(&self) -> Option<PathBuf> {
        System.home()
    }

    fn locate(&self, path: &Path) -> Option<PathBuf> {
        System.locate(path)
    }

    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        System.read(path, most)
    }

    fn write(&self, path: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
        System.write(path, bytes, existing)
    }
}
