//! Reading and writing through the host, with its failures in the user's words.

use std::io;
use std::path::Path;

use crate::host::{Existing, Host};
use crate::report::{Fallible, Problem};
use crate::syntax::{DecodeError, MOST_INPUT_BYTES, decode};

pub fn read_file(path: &Path, host: &dyn Host) -> Fallible<String> {
    as_text(host.read(path, MOST_INPUT_BYTES), &path.display().to_string())
}

pub fn as_text(read: io::Result<Vec<u8>>, name: &str) -> Fallible<String> {
    let bytes = read.map_err(|error| match error.kind() {
        io::ErrorKind::FileTooLarge => Problem::TooLarge(name.to_owned()),
        _ => Problem::Unreadable { path: name.to_owned(), error },
    })?;
    decode(bytes).map_err(|error| {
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
