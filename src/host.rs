//! All that the library needs from outside: a clock, a stack and files. Its front end supplies them.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::limits::{Bounded, Usage};

/// What a write does about a file that is there already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Replace,
    Keep,
}

pub trait Host {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// Looks on while an evaluation runs, and may end it.
    fn poll(&self, _: Usage) -> Bounded<()> {
        Ok(())
    }

    /// The bytes of native stack that the caller can still use.
    fn stack_left(&self) -> usize;

    fn on_new_stack(&self, bytes: usize, run: &mut dyn FnMut()) -> Bounded<()>;

    /// The folder that `~` stands for.
    fn home(&self) -> Option<PathBuf>;

    /// The one path that all names of a file lead to, or `None` if there is no such file.
    fn locate(&self, path: &Path) -> Option<PathBuf>;

    /// Fails with [`io::ErrorKind::FileTooLarge`] for a file of more than `most` bytes.
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>>;

    /// Lets the user change a file, perhaps at a line, and waits until they are done.
    fn edit(&self, _: &Path, _line: Option<usize>) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "there is no editor to open here"))
    }

    /// Writes a file whole or not at all.
    fn write(&self, path: &Path, bytes: &[u8], existing: Existing) -> io::Result<()>;
}

/// A path as the user typed it, with a leading `~` for their home folder.
pub fn typed_path(text: &str, host: &dyn Host) -> PathBuf {
    match (Path::new(text).strip_prefix("~"), host.home()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

/// All that a reader has, unless that is more than `most` bytes.
pub fn read_within(reader: impl io::Read, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let length = io::Read::read_to_end(&mut reader.take(most as u64 + 1), &mut bytes)?;
    if length > most { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}
