//! `--mark`: reads the files, and prints their marks as they come.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lambada::frontend::{
    Exercise, Host, MOST_HANDED_IN_BYTES, Outcome, Settings, Status, Stop, System, class_table, csv_header,
};

use super::console::Console;
use super::host::Terminal;
use super::interrupt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Table,
    Json,
    Csv,
}

pub fn run(settings: Settings, exercise: &Path, files: &[PathBuf], format: Format, console: &mut Console) -> Status {
    interrupt::install(false);
    let exercise = match Exercise::open(exercise, settings, Rc::new(Terminal(console.streams()))) {
        Ok(exercise) => exercise,
        Err(errors) => {
            errors.into_iter().for_each(|error| _ = Outcome::of_error(error, console));
            return if interrupt::is_requested() { Status::Interrupted } else { Status::BadUsage };
        }
    };
    if format == Format::Csv {
        console.say(&csv_header(exercise.tasks()));
    }
    let (mut status, mut class) = (Status::Answered, Vec::new());
    for path in files {
        let marks = match exercise.mark(&path.display().to_string(), read(path)) {
            Ok(marks) if !interrupt::is_requested() => marks,
            Err(Stop::Closed) => return status,
            _ => return Status::Interrupted,
        };
        console.say(&match format {
            Format::Json => marks.json(),
            Format::Csv => marks.csv_row(),
            Format::Table if files.len() == 1 => marks.table(false),
            Format::Table if marks.are_full() => String::new(),
            Format::Table => marks.table(true) + "\n",
        });
        status = if marks.are_full() { status } else { Status::BadInput };
        class.push((marks.file.clone(), marks.score()));
    }
    if format == Format::Table && files.len() > 1 {
        console.say(&class_table(&class, exercise.tasks()));
    }
    status
}

/// A pipe may never end, and a link may lead to the teacher's answers or to another student's.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path.symlink_metadata()?.is_file() {
        System.read(path, MOST_HANDED_IN_BYTES)
    } else {
        Err(io::Error::other("it is a link, a folder or a device, and no plain file"))
    }
}
