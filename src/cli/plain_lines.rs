//! Input on a terminal that the line editor cannot drive, where Ctrl-C comes as a signal.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use rustyline::error::ReadlineError;

use super::interrupt;

const LOOK_EVERY: Duration = Duration::from_millis(20);

/// A read cannot be called off, so a thread of its own does it, one line on each request.
pub struct PlainLines {
    requests: Sender<()>,
    lines: Receiver<io::Result<String>>,
    is_waiting: bool,
}

impl PlainLines {
    pub fn start() -> Self {
        let ((requests, requested), (read, lines)) = (channel(), channel());
        std::thread::spawn(move || {
            for () in requested {
                let mut line = String::new();
                let _ = read.send(io::stdin().read_line(&mut line).map(|_| line));
            }
        });
        Self { requests, lines, is_waiting: false }
    }

    /// Reads lines for as long as the text so far `goes_on`.
    pub fn input(&mut self, goes_on: impl Fn(&str) -> bool) -> rustyline::Result<String> {
        interrupt::clear();
        let mut text = self.line()?;
        while goes_on(&text) {
            match self.line() {
                Err(ReadlineError::Eof) => break,
                more => text = format!("{text}\n{}", more?),
            }
        }
        Ok(text)
    }

    fn line(&mut self) -> rustyline::Result<String> {
        if !std::mem::replace(&mut self.is_waiting, true) {
            let _ = self.requests.send(());
        }
        while !interrupt::is_requested() {
            let line = match self.lines.recv_timeout(LOOK_EVERY) {
                Err(RecvTimeoutError::Timeout) => continue,
                received => received.unwrap_or(Ok(String::new())),
            };
            self.is_waiting = false;
            return match line? {
                line if line.is_empty() => Err(ReadlineError::Eof),
                line => Ok(line.trim_end_matches(['\r', '\n']).to_owned()),
            };
        }
        Err(ReadlineError::Interrupted)
    }
}
