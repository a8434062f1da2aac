//! A browser as the library's host: files in memory, and a stack that cannot grow.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use lambada::Syntax;
use lambada::frontend::{Bounded, Existing, Host, Stop, Usage};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::output::Output;

/// These count the module's own stack. The browser's cannot be measured, and may run out first. That
/// only restarts a worker, so the worker gets the more.
const WORKER_STACK: usize = 512 << 10;
const PAGE_STACK: usize = 192 << 10;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
}

pub fn now() -> Duration {
    Duration::from_secs_f64(milliseconds() / 1000.0)
}

/// Where an empty editor is read from: in some syntaxes an empty file is an error.
const EMPTY_FILE: &str = "<empty>.lam";

#[derive(Clone)]
struct File {
    bytes: Rc<[u8]>,
    /// Its own setting.
    syntax: Option<Syntax>,
}

#[derive(Default)]
pub struct Browser {
    files: RefCell<HashMap<PathBuf, File>>,
    read: RefCell<BTreeSet<PathBuf>>,
    ignores_writes: Cell<bool>,
    output: Option<Output>,
    stack: usize,
}

impl Browser {
    pub fn of_page() -> Self {
        Self { stack: PAGE_STACK, ..Self::default() }
    }

    pub fn of_worker(output: Output) -> Self {
        let host = Self { output: Some(output), stack: WORKER_STACK, ..Self::default() };
        host.set_file(EMPTY_FILE.as_ref(), &[], None);
        host
    }

    /// A host with the same files, whose work nobody sees.
    pub fn unseen_copy(&self) -> Self {
        Self { files: self.files.clone(), stack: self.stack, ..Self::default() }
    }

    pub fn set_file(&self, path: &Path, bytes: &[u8], syntax: Option<Syntax>) {
        self.files.borrow_mut().insert(plain(path), File { bytes: bytes.into(), syntax });
    }

    pub fn remove_file(&self, path: &Path) {
        self.files.borrow_mut().remove(&plain(path));
    }

    pub fn syntaxes(&self) -> HashMap<PathBuf, Option<Syntax>> {
        self.files.borrow().iter().map(|(path, file)| (path.clone(), file.syntax)).collect()
    }

    /// The path to run for the editor's file.
    pub fn entry_point(&self, name: &str) -> PathBuf {
        let is_empty = self.files.borrow().get(Path::new(name)).is_some_and(|file| file.bytes.is_empty());
        (if is_empty { EMPTY_FILE } else { name }).into()
    }

    pub fn files_read(&self) -> BTreeSet<PathBuf> {
        self.read.take()
    }

    /// For a replay, which must not download its files again.
    pub fn without_writing(&self, work: impl FnOnce()) {
        self.ignores_writes.set(true);
        work();
        self.ignores_writes.set(false);
    }
}

/// A path without `.` and `..`. There is nothing above the top.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => plain.push(name),
            Component::ParentDir => _ = plain.pop(),
            _ => {}
        }
    }
    plain
}

impl Host for Browser {
    fn now(&self) -> Duration {
        now()
    }

    fn poll(&self, usage: Usage) -> Bounded<()> {
        self.output.iter().for_each(|output| output.show_progress(usage));
        Ok(())
    }

    fn stack_left(&self) -> usize {
        self.stack
    }

    fn on_new_stack(&self, _: usize, _: &mut dyn FnMut()) -> Bounded<()> {
        Err(Stop::Depth)
    }

    fn home(&self) -> Option<PathBuf> {
        None
    }

    fn locate(&self, path: &Path) -> Option<PathBuf> {
        Some(plain(path)).filter(|path| self.files.borrow().contains_key(path))
    }

    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        if path != EMPTY_FILE {
            self.read.borrow_mut().insert(plain(path));
        }
        match self.files.borrow().get(&plain(path)) {
            None => Err(io::Error::new(ErrorKind::NotFound, "you have no file of that name in this browser")),
            Some(file) if file.bytes.len() > most => Err(ErrorKind::FileTooLarge.into()),
            Some(file) => Ok(file.bytes.to_vec()),
        }
    }

    fn edit(&self, _: &Path, _: Option<usize>) -> io::Result<()> {
        Err(io::Error::new(ErrorKind::Unsupported, "here, choose the file in the menu above the editor"))
    }

    fn write(&self, path: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
        if self.ignores_writes.get() {
            return Ok(());
        }
        if existing == Existing::Keep && self.locate(path).is_some() {
            return Err(ErrorKind::AlreadyExists.into());
        }
        self.set_file(path, bytes, None);
        self.output.iter().for_each(|output| output.wrote(&plain(path).to_string_lossy(), bytes));
        Ok(())
    }
}
