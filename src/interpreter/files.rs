//! The files of a session: reading and writing them through the host, and which are loaded.

use std::collections::HashSet;
use std::io;
use std::ops::Range;
use std::path::Path;

use super::PathBuf;
use super::detect::Clues;
use crate::host::{Existing, Host, typed_path};
use crate::report::{Fallible, Problem};
use crate::scope::Batch;
use crate::syntax::{DecodeError, MOST_INPUT_BYTES, Syntax};

pub fn read_file(path: &Path, clues: Clues, host: &dyn Host) -> Fallible<String> {
    as_text(host.read(path, MOST_INPUT_BYTES), &path.display().to_string(), clues)
}

pub fn as_text(read: io::Result<Vec<u8>>, name: &str, clues: Clues) -> Fallible<String> {
    let bytes = read.map_err(|error| match error.kind() {
        io::ErrorKind::FileTooLarge => Problem::TooLarge(name.to_owned()),
        _ => Problem::Unreadable { path: name.to_owned(), error },
    })?;
    (clues.syntax().unwrap_or(Syntax::Let).about().decode)(bytes).map_err(|error| {
        let place = match error {
            DecodeError::NotUtf8 { line, column, .. } => format!("{name}:{line}:{column}"),
            _ => name.to_owned(),
        };
        Problem::Undecodable(place, error).into()
    })
}

pub fn write_file(path: &Path, bytes: &[u8], existing: Existing, host: &dyn Host) -> Fallible<()> {
    host.write(path, bytes, existing).map_err(|error| {
        let path = path.display().to_string();
        match error.kind() {
            io::ErrorKind::AlreadyExists => Problem::WouldReplace(path).into(),
            _ => Problem::Unwritable { path, error }.into(),
        }
    })
}

pub struct OpenFile {
    /// What tells it from other files: its canonical path.
    pub identity: PathBuf,
    /// As it was written.
    pub path: PathBuf,
}

pub struct LastLoad {
    pub path: PathBuf,
    pub identity: PathBuf,
    /// Its own batch and those of its imports.
    pub batches: Range<Batch>,
    pub imports: Vec<PathBuf>,
}

impl OpenFile {
    pub fn at(path: &Path, host: &dyn Host) -> Self {
        Self { identity: host.locate(path).unwrap_or_else(|| path.to_owned()), path: path.to_owned() }
    }
}

/// Which files a session has run, and is running.
#[derive(Default)]
pub struct Files {
    /// Those being run, the outermost first.
    pub loading: Vec<OpenFile>,
    /// Those whose definitions are in, so that an import of one does nothing.
    pub loaded: HashSet<PathBuf>,
    pub last_load: Option<LastLoad>,
    /// What the texts and syntax trees of `loading` take.
    pub bytes: usize,
}

impl Files {
    pub fn refuse_cycle(&self, file: &OpenFile) -> Fallible<()> {
        let Some(start) = self.loading.iter().position(|open| open.identity == file.identity) else { return Ok(()) };
        let chain: Vec<String> =
            self.loading[start..].iter().chain([file]).map(|open| open.path.display().to_string()).collect();
        Err(Problem::Cycle(chain.join(" → ")).into())
    }

    pub fn last_loaded(&self) -> Fallible<PathBuf> {
        Ok(self.last_load.as_ref().ok_or(Problem::NothingToReload)?.path.clone())
    }

    /// A path written in the file being run: from that file's folder, or else from the current one.
    pub fn nearby(&self, written: &str, may_be_from_current: bool, host: &dyn Host) -> PathBuf {
        let written = typed_path(written, host);
        let folder = self.loading.last().and_then(|open| open.path.parent()).unwrap_or(Path::new(""));
        let beside = folder.join(&written);
        if may_be_from_current && host.locate(&beside).is_none() && host.locate(&written).is_some() {
            written
        } else {
            beside
        }
    }
}
