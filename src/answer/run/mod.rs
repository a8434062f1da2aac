//! Runs a program: its input is read when it is needed, and its output written as it is computed.

mod input;
mod output;

use std::io::{self, Read, Write};

use input::Feed;

use super::Evaluator;
use crate::Io;
use crate::budget::{Budget, Stop};
use crate::machine::{Machine, Value};
use crate::report::{Failure, Fallible, Problem};
use crate::term::Term;

/// A program under way. All its evaluation goes through here, since any of it may want input.
struct Running<'a> {
    machine: &'a mut Machine,
    budget: &'a Budget,
    feed: Feed<'a>,
    probes: &'a output::Probes,
    output: &'a mut dyn Write,
    written: u64,
}

/// Gives the exit status that the program asks for.
pub fn run_program(
    evaluator: &mut Evaluator,
    program: Term,
    io: Io,
    input: &mut dyn Read,
    output: &mut dyn Write,
    budget: &Budget,
) -> Fallible<u8> {
    let feed = Feed::new(evaluator, io, input, budget)?;
    let (program, probes) = (evaluator.load(program, budget)?, output::Probes::new(evaluator, budget)?);
    let mut running = Running { machine: evaluator.machine, budget, feed, probes: &probes, output, written: 0 };
    let begun = running.machine.start_on_input(program, budget)?;
    let ended =
        running.finish(begun).map_err(output::Fault::Failed).and_then(|list| output::write_all(&mut running, list, io));
    let (flushed, written) = (running.flush(), running.written);
    match ended {
        Ok(status) => flushed.map(|()| status),
        Err(output::Fault::Failed(failure)) => Err(failure),
        Err(output::Fault::Shape(wanted, value)) => {
            Err(output::explain(evaluator, io, written, wanted, &value, budget))
        }
    }
}

fn unwritable(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Stop::Closed.into(),
        _ => Problem::Unwritable { path: "the output".to_owned(), error }.into(),
    }
}

impl Running<'_> {
    fn finish(&mut self, mut result: Option<Value>) -> Fallible<Value> {
        loop {
            if let Some(value) = result {
                return Ok(value);
            }
            // Whoever is to answer must see the question first.
            result = self
                .flush()
                .and_then(|()| self.feed.supply(self.machine, self.budget))
                .inspect_err(|_| self.machine.give_up(self.budget))?;
        }
    }

    fn write(&mut self, bytes: &[u8]) -> Fallible<()> {
        self.written += bytes.len() as u64;
        self.output.write_all(bytes).map_err(unwritable)
    }

    fn flush(&mut self) -> Fallible<()> {
        self.output.flush().map_err(unwritable)
    }
}
