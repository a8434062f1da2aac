//! Running a file as a program, from input to output.

use std::io::{self, Read, Write};

use super::Interpreter;
use crate::Io;
use crate::answer::run::run_program;
use crate::explain::Question;
use crate::observe::Type;
use crate::report::{Fallible, Outcome, Problem, Sink};
use crate::syntax::Syntax;
use crate::term::Term;

/// So much of a program's input is kept, to run it again on if it fails.
const MOST_RECORDED: usize = 1 << 16;

struct Recorded<R> {
    reader: R,
    start: Vec<u8>,
}

impl<R: Read> Read for Recorded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.start.extend(&buffer[..length.min(MOST_RECORDED - self.start.len())]);
        Ok(length)
    }
}

/// What a file says about how to run it.
pub struct Program {
    pub(super) expression: Option<Term>,
    pub(super) syntax: Syntax,
    /// What its input starts with.
    pub(super) input: Vec<u8>,
}

impl Program {
    /// Applies its last expression, or else `main`, to the input. Gives the exit status that it asks for.
    pub fn run(
        self,
        interpreter: &mut Interpreter,
        io: Option<Io>,
        input: impl Read,
        output: &mut dyn Write,
        sink: &mut dyn Sink,
    ) -> Result<u8, Outcome> {
        let io = io.unwrap_or(self.syntax.about().io);
        let result = self.term(interpreter).and_then(|term| {
            let mut input = Recorded { reader: self.input.as_slice().chain(input), start: Vec::new() };
            let ran = interpreter.evaluation(self.syntax, sink, |evaluator, _, budget| {
                run_program(evaluator, term, io, &mut input, output, budget)
            });
            if ran.is_ok() || io != Io::Text {
                return ran;
            }
            let text = interpreter.terms.text_literal(String::from_utf8_lossy(&input.start).into());
            let question = Question { term: interpreter.terms.apply(term, &[text]), tree: None };
            interpreter.explained(ran, &[question], Some(&Type::String), self.syntax)
        });
        result.map_err(|failure| interpreter.fail(failure, None, sink))
    }

    fn term(&self, interpreter: &mut Interpreter) -> Fallible<Term> {
        let (name, budget) = (interpreter.terms.names.intern("main"), interpreter.reading_budget());
        match (self.expression, interpreter.scope.user_entry(name).cloned()) {
            (Some(term), _) => Ok(term),
            (None, Some(main)) => Ok(interpreter.scope.reference(name, &main, &mut interpreter.terms, &budget)?),
            (None, None) => Err(Problem::NoProgram.into()),
        }
    }
}
