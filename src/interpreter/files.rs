//! Reading files within the input limit, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::problem::{Fallible, Problem};
use crate::syntax::{DecodeError, MOST_INPUT_BYTES, decode};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Replace,
    Keep,
}

/// A path as the user typed it, with a leading `~` for their home folder.
pub fn typed_path(text: &str) -> PathBuf {
    match (Path::new(text).strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

pub fn read_file(path: &Path) -> Fallible<String> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| Problem::Unreadable { path: name.clone(), error })?;
    if file.metadata().is_ok_and(|about| about.len() > MOST_INPUT_BYTES as u64) {
        return Err(Problem::TooLarge(name).into());
    }
    read_text(file, &name)
}

pub fn read_text(input: impl Read, name: &str) -> Fallible<String> {
    let mut bytes = Vec::new();
    let read = input.take(MOST_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes);
    if read.map_err(|error| Problem::Unreadable { path: name.to_owned(), error })? > MOST_INPUT_BYTES {
        return Err(Problem::TooLarge(name.to_owned()).into());
    }
    decode(bytes).map_err(|error| {
        let place = match error {
            DecodeError::NotUtf8 { line, column, .. } => format!("{name}:{line}:{column}"),
            _ => name.to_owned(),
        };
        Problem::Undecodable(place, error).into()
    })
}

pub fn write_file(path: &Path, text: &str, existing: Existing) -> Fallible<()> {
    write_whole(path, text, existing).map_err(|error| {
        let path = path.display().to_string();
        if error.kind() == io::ErrorKind::AlreadyExists {
            Problem::WouldReplace(path)
        } else {
            Problem::Unwritable { path, error }
        }
        .into()
    })
}

/// Writes beside the target and then renames, so that a full disk leaves the old file as it was.
fn write_whole(path: &Path, text: &str, existing: Existing) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if existing == Existing::Keep && fs::symlink_metadata(path).is_ok() {
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    // A device or pipe must be written to, and never replaced.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made with `create_new`, it gets the permissions of any new file.
    let mut temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    temporary.write_all(text.as_bytes()).map_err(|error| io::Error::from(error.kind()))?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file().sync_all()?;
    match existing {
        Existing::Replace => temporary.persist(target),
        Existing::Keep => temporary.persist_noclobber(target),
    }?;
    Ok(())
}
