//! A browser as the library's host: files in memory, and a stack that cannot grow.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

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

pub struct Browser {
    files: RefCell<HashMap<PathBuf, Rc<[u8]>>>,
    output: Option<Output>,
    stack: usize,
}

impl Browser {
    pub fn of_page() -> Self {
        Self { files: RefCell::default(), output: None, stack: PAGE_STACK }
    }

    pub fn of_worker(output: Output) -> Self {
        Self { files: RefCell::default(), output: Some(output), stack: WORKER_STACK }
    }

    /// A host with the same files, whose work nobody sees.
    pub fn unseen_copy(&self) -> Self {
        Self { files: self.files.clone(), output: None, stack: self.stack }
    }

    pub fn add_file(&self, path: &Path, bytes: &[u8]) {
        self.files.borrow_mut().insert(plain(path), bytes.into());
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
        match self.files.borrow().get(&plain(path)) {
            None => Err(io::Error::new(ErrorKind::NotFound, "this page has only the examples and the files you open")),
            Some(bytes) if bytes.len() > most => Err(ErrorKind::FileTooLarge.into()),
            Some(bytes) => Ok(bytes.to_vec()),
        }
    }

    fn write(&self, path: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
        if existing == Existing::Keep && self.locate(path).is_some() {
            return Err(ErrorKind::AlreadyExists.into());
        }
        self.add_file(path, bytes);
        self.output.iter().for_each(|output| output.download(&plain(path).to_string_lossy(), bytes));
        Ok(())
    }
}
