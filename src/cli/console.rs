//! Standard output and standard error: replies, progress, and what to do when they close.

use std::cell::RefCell;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use lambada::frontend::{
    Bounded, Color, Look, Medium, Renderer, Reply, Role, Sink, Status, Stop, Stream, Usage, progress_line,
};
use terminal_size::{Height, Width, terminal_size_of};

use super::{colour, interrupt};

/// Output waits at most this long in its buffer, and progress is redrawn this often.
const TICK: Duration = Duration::from_millis(50);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";
const USUAL_WIDTH: usize = 80;
const USUAL_HEIGHT: usize = 24;
/// For the input, a result, a note and the prompt.
const ROWS_AROUND_A_PAGE: usize = 7;

struct Streams {
    output: BufWriter<Stdout>,
    /// Why standard output takes no more.
    broken: Option<io::Error>,
    is_screen: bool,
    /// Whether the cursor of the screen stands after text, as `:print` can leave it.
    is_mid_line: bool,
    /// The look of standard error, if it can show progress.
    progress_look: Option<Look>,
    shows_progress: bool,
    wrote_this_tick: bool,
    last_tick: Instant,
}

impl Streams {
    fn checked(&mut self, result: io::Result<()>) -> Bounded<()> {
        self.broken = self.broken.take().or(result.err());
        if self.broken.is_some() { Err(Stop::Closed) } else { Ok(()) }
    }

    fn flush(&mut self) -> Bounded<()> {
        let flushed = self.output.flush();
        self.checked(flushed)
    }

    /// There is nowhere to report a failure of standard error.
    fn write_error(text: &str) {
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn erase_progress(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            Self::write_error(ERASE_LINE);
        }
    }

    fn write(&mut self, stream: Stream, text: &str) -> Bounded<()> {
        self.erase_progress();
        if stream == Stream::Errors {
            let flushed = self.flush();
            if std::mem::take(&mut self.is_mid_line) {
                Self::write_error("\n");
            }
            Self::write_error(text);
            return flushed;
        }
        self.wrote_this_tick = true;
        self.is_mid_line = self.is_screen && !text.ends_with('\n');
        // A screen takes a huge answer slowly, and Ctrl-C must not have to wait for all of it.
        for (number, piece) in text.as_bytes().chunks(1 << 16).enumerate() {
            if number > 0 && interrupt::is_requested() {
                return Err(Stop::Interrupt);
            }
            let written = self.output.write_all(piece);
            self.checked(written)?;
        }
        Ok(())
    }
}

/// The streams, which both the replies and the host write to.
pub struct Shared(RefCell<Streams>);

impl Shared {
    /// A failure shows in [`Console::finish`].
    pub fn flush(&self) {
        let streams = &mut *self.0.borrow_mut();
        streams.erase_progress();
        let _ = streams.flush();
    }

    pub fn write_bytes(&self, bytes: &[u8]) -> Bounded<()> {
        let streams = &mut *self.0.borrow_mut();
        let written = streams.output.write_all(bytes);
        streams.checked(written)
    }

    /// Passes on Ctrl-C, and keeps the screen up to date while an evaluation runs.
    pub fn poll(&self, usage: Usage) -> Bounded<()> {
        if interrupt::is_requested() {
            return Err(Stop::Interrupt);
        }
        let streams = &mut *self.0.borrow_mut();
        if streams.last_tick.elapsed() < TICK {
            return Ok(());
        }
        streams.last_tick = Instant::now();
        streams.flush()?;
        let screen_is_busy = streams.is_mid_line || (std::mem::take(&mut streams.wrote_this_tick) && streams.is_screen);
        if let (Some(look), false) = (streams.progress_look, screen_is_busy || usage.elapsed < PROGRESS_AFTER) {
            Streams::write_error(&format!(
                "{ERASE_LINE}{}",
                colour::paint_as(Role::Faint, &progress_line(usage, look), look)
            ));
            streams.shows_progress = true;
        }
        Ok(())
    }
}

pub struct Console {
    renderer: Renderer,
    streams: Rc<Shared>,
}

impl Sink for Console {
    fn medium(&self) -> Medium {
        self.renderer.medium()
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        let streams = &mut *self.streams.0.borrow_mut();
        let (output, errors) = (self.renderer.output, self.renderer.errors);
        self.renderer.render(reply, |stream, spans| {
            streams.write(stream, &colour::paint(spans, if stream == Stream::Output { output } else { errors }))
        })
    }

    fn is_page_full(&self) -> bool {
        self.renderer.is_page_full()
    }

    fn set_color(&mut self, color: Color) {
        let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_dumb = !colour::enable() || is_dumb_terminal();
        let look = |is_terminal: bool, size: Option<(Width, _)>| Look {
            color: color == Color::Always || (color == Color::Auto && is_terminal && !is_dumb && !is_set("NO_COLOR")),
            width: is_terminal.then(|| size.map_or(USUAL_WIDTH, |(Width(columns), _)| columns.into())),
        };
        self.renderer.output = look(io::stdout().is_terminal(), terminal_size_of(io::stdout()));
        self.renderer.errors = look(io::stderr().is_terminal(), terminal_size_of(io::stderr()));
        let errors = self.renderer.errors;
        self.streams.0.borrow_mut().progress_look = (errors.width.is_some() && !is_dumb).then_some(errors);
    }
}

impl Console {
    pub fn new(is_json: bool) -> Self {
        let streams = Streams {
            output: BufWriter::with_capacity(1 << 14, io::stdout()),
            broken: None,
            is_screen: io::stdout().is_terminal(),
            is_mid_line: false,
            progress_look: None,
            shows_progress: false,
            wrote_this_tick: false,
            last_tick: Instant::now(),
        };
        Self {
            renderer: if is_json { Renderer::for_json() } else { Renderer::default() },
            streams: Rc::new(Shared(streams.into())),
        }
    }

    /// From now on a trace waits for a key once it has filled the screen. Call it before each input.
    pub fn start_page(&mut self) {
        if self.renderer.output.width.is_some() {
            let rows = terminal_size_of(io::stdout()).map_or(USUAL_HEIGHT, |(_, Height(rows))| rows.into());
            self.renderer.start_page(rows.saturating_sub(ROWS_AROUND_A_PAGE).max(1));
        }
    }

    /// For a program that may hold a dialogue on the same screen.
    pub fn hide_progress(&mut self) {
        self.streams.0.borrow_mut().progress_look = None;
    }

    pub fn streams(&self) -> Rc<Shared> {
        Rc::clone(&self.streams)
    }

    /// That of the terminal, even if the answers go to a file.
    pub fn look(&self) -> Look {
        if self.renderer.output.width.is_some() { self.renderer.output } else { self.renderer.errors }
    }

    /// Writes to the person at the terminal, and never into a file of answers.
    pub fn greet(&mut self, text: &str) {
        let streams = &mut *self.streams.0.borrow_mut();
        let _ = streams.write(if streams.is_screen { Stream::Output } else { Stream::Errors }, text);
        let _ = streams.flush();
    }

    /// Writes text that is no reply. A failure shows in [`Self::finish`].
    pub fn say(&mut self, text: &str) {
        let _ = self.streams.0.borrow_mut().write(Stream::Output, text);
    }

    pub fn flush(&mut self) {
        self.streams.flush();
    }

    /// Notes whether the terminal has echoed a line feed after a prompt.
    pub fn line_was_ended(&mut self, by_terminal: bool) {
        self.streams.0.borrow_mut().is_mid_line &= !by_terminal;
    }

    /// Leaves the cursor at the start of a line, so that a prompt overwrites nothing.
    pub fn end_line(&mut self) {
        if self.streams.0.borrow().is_mid_line {
            self.say("\n");
        }
        self.flush();
    }

    pub fn finish(mut self, status: Status) -> Status {
        self.flush();
        exit_status(status, self.streams.0.borrow().broken.as_ref())
    }
}

/// A closed pipe ends quietly, and any other failure to write is an error.
pub fn exit_status(status: Status, failure: Option<&io::Error>) -> Status {
    match failure {
        Some(error) if error.kind() != ErrorKind::BrokenPipe => {
            Streams::write_error(&format!("error: cannot write the output: {error}\n"));
            Status::BadInput
        }
        _ => status,
    }
}

/// The terminals on which the line editor cannot work.
pub fn is_dumb_terminal() -> bool {
    std::env::var("TERM").is_ok_and(|term| ["dumb", "cons25", "emacs"].contains(&&*term.to_lowercase()))
}
