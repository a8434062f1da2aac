//! The host at a terminal: the system, with progress and Ctrl-C.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use lambada::frontend::{Bounded, Existing, Host, System, Usage};

use super::console::Shared;

pub struct Terminal(pub Rc<Shared>);

impl Host for Terminal {
    fn now(&self) -> Duration {
        System.now()
    }

    fn poll(&self, usage: Usage) -> Bounded<()> {
        self.0.poll(usage)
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
