//! `--run`: standard input and output belong to the program.

use std::io::{self, Read, Write};
use std::path::Path;
use std::rc::Rc;

use lambada::Io;
use lambada::frontend::{Bounded, Channel, Interpreter, Medium, Outcome, Reply, Settings, Sink, Status};

use super::arguments::Input;
use super::console::{Console, Shared};
use super::host::Terminal;
use super::interrupt;

/// Lets through only what goes to standard error.
struct Quiet<'a>(&'a mut Console);

impl Sink for Quiet<'_> {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        if matches!(reply, Reply::Diagnostic(_) | Reply::Stats(..)) { self.0.reply(reply) } else { Ok(()) }
    }
}

struct StandardInput;

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        interrupt::while_blocked(|| io::stdin().read(buffer))
    }
}

/// The console's buffer, which is also emptied as time passes. It keeps the cause of a failure itself.
struct StandardOutput(Rc<Shared>);

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_bytes(bytes).map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush();
        self.write(&[]).map(drop)
    }
}

/// Gives the exit status that the program asks for.
pub fn run(
    settings: Settings,
    before: Vec<Input>,
    path: &Path,
    io: Option<Io>,
    console: &mut Console,
) -> Result<u8, Outcome> {
    interrupt::install(false);
    console.hide_progress();
    // The process is about to end, and freeing a large session piece by piece takes a while.
    let interpreter = Box::leak(Box::new(Interpreter::new(settings, Rc::new(Terminal(console.streams())))));
    let (mut output, sink) = (StandardOutput(console.streams()), &mut Quiet(console));
    for input in before {
        match input {
            Input::File(path) => drop(interpreter.load_program(&path, sink)?),
            Input::Text(text) => match interpreter.run_input(&text, Channel::Argument, sink) {
                outcome if outcome.status != Status::Answered || outcome.quit => return Err(outcome),
                _ => {}
            },
        }
    }
    let program = if path == Path::new("-") {
        interpreter.load_piped_program(StandardInput, sink)
    } else {
        interpreter.load_program(path, sink)
    };
    program?.run(interpreter, io, StandardInput, &mut output, sink)
}
