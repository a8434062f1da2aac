//! The host at a terminal: the system, with progress and Ctrl-C.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use lambada::frontend::{Bounded, Existing, Host, System, Usage};
use same_file::Handle;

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
        // A file that the answers go to as well must be written through their stream, and in their order.
        let is = |stream: io::Result<Handle>| {
            path.is_file() && stream.is_ok_and(|stream| Handle::from_path(path).is_ok_and(|file| file == stream))
        };
        self.0.flush();
        match existing {
            Existing::Replace if is(Handle::stdout()) => io::stdout().write_all(bytes).and(io::stdout().flush()),
            Existing::Replace if is(Handle::stderr()) => io::stderr().write_all(bytes),
            _ => System.write(path, bytes, existing),
        }
    }
}
