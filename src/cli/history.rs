//! The history file. It is only ever appended to, so no failure, setting or second prompt can cut it.
//!
//! After the line `#V2`, each line is an entry, with `\\` for a backslash and `\n` for a line feed.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use lambada::frontend::{Diagnostic, Reply, Severity, Sink};

use super::prompt::Editor;

const HEADER: &str = "#V2";
/// Only so much of the end of the file is read, which keeps the start quick however long it grows.
const MOST_BYTES_READ: u64 = 8 << 20;

pub struct History {
    /// `None` once it has failed, so that it is reported only once.
    path: Option<PathBuf>,
}

impl History {
    pub fn open(editor: &mut Editor, size: usize, sink: &mut dyn Sink) -> Self {
        let folder = dirs::state_dir().or_else(dirs::data_local_dir);
        let mut history = Self { path: folder.map(|folder| folder.join("lambada").join("history")) };
        history.attempt(sink, |path| {
            let entries = if path.exists() { latest_entries(path, size)? } else { Vec::new() };
            entries.into_iter().rev().for_each(|entry| _ = editor.add_history_entry(entry));
            Ok(())
        });
        history
    }

    pub fn add(&mut self, entry: &str, editor: &mut Editor, sink: &mut dyn Sink) {
        if editor.add_history_entry(entry).unwrap_or(false) {
            self.attempt(sink, |path| append(path, entry));
        }
    }

    fn attempt(&mut self, sink: &mut dyn Sink, work: impl FnOnce(&Path) -> io::Result<()>) {
        let Some(path) = self.path.take() else { return };
        match work(&path) {
            Ok(()) => self.path = Some(path),
            Err(error) => {
                let message = format!("the history of this session is not kept: {}: {error}", path.display());
                let _ = sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Warning, message)));
            }
        }
    }
}

/// The latest first. A damaged line costs only itself.
fn latest_entries(path: &Path, most: usize) -> io::Result<Vec<String>> {
    let mut file = File::open(path)?;
    let start = file.metadata()?.len().saturating_sub(MOST_BYTES_READ);
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(MOST_BYTES_READ).read_to_end(&mut bytes)?;
    let partial = if start == 0 { 0 } else { bytes.iter().take_while(|&&byte| byte != b'\n').count() };
    let lines = bytes[partial..].rsplit(|&byte| byte == b'\n').filter_map(|line| str::from_utf8(line).ok());
    let entries = lines.map(|line| line.trim_end_matches('\r')).filter(|line| !line.is_empty() && *line != HEADER);
    let unescaped = |line: &str| line.split(r"\\").map(|part| part.replace(r"\n", "\n")).collect::<Vec<String>>();
    Ok(entries.take(most).map(|line| unescaped(line).join("\\")).collect())
}

fn append(path: &Path, entry: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.read(true).append(true).create(true).open(path)?;
    let mut last = [b'\n'];
    let is_new = file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last)).is_err();
    // A write that failed halfway has left its line open.
    let lead = format!("{}{}", if is_new { HEADER } else { "" }, if is_new || last != [b'\n'] { "\n" } else { "" });
    file.write_all(format!("{lead}{}\n", entry.replace('\\', r"\\").replace('\n', r"\n")).as_bytes())
}
