//! The host at a terminal: the system, with progress and Ctrl-C.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;
use std::time::Duration;

use lambada::frontend::{Bounded, Existing, Host, System, Usage};
use same_file::Handle;

use super::console::Shared;
use super::interrupt;

/// The editors that are known to open a file at the line `+N`. Another might take that for a file.
const TAKE_A_LINE: [&str; 10] = ["vi", "vim", "nvim", "nano", "emacs", "emacsclient", "micro", "kak", "joe", "gedit"];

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

    fn edit(&self, path: &Path, line: Option<usize>) -> io::Result<()> {
        let named = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok());
        let editor = named.into_iter().find(|editor| !editor.trim().is_empty());
        let editor = editor.ok_or_else(|| io::Error::other("set VISUAL or EDITOR to your editor"))?;
        // The setting may have arguments in it, as `code --wait` has.
        let words: Vec<&str> =
            if Path::new(&editor).is_file() { vec![&editor] } else { editor.split_whitespace().collect() };
        let takes_line =
            Path::new(words[0]).file_stem().is_some_and(|name| TAKE_A_LINE.iter().any(|known| name == *known));
        self.0.flush();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).args(line.filter(|_| takes_line).map(|line| format!("+{line}")));
        let status = command.arg(Path::new(".").join(path)).status();
        let status =
            status.map_err(|error| io::Error::other(format!("`{}` did not start: {}", words[0], error.kind())))?;
        // Ctrl-C in the editor was meant for the editor.
        interrupt::clear();
        if status.success() {
            Ok(())
        } else {
            Err(io::Error::other(format!("`{}` failed, so nothing was reloaded", words[0])))
        }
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
