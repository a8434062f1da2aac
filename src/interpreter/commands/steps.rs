//! The commands that show reduction.

use super::{Call, Command, Family};
use crate::answer::stepper::{Move, Stepper};
use crate::answer::trace::trace_command;
use crate::interpreter::Channel;
use crate::report::{Fallible, Medium};
use crate::syntax::command::Parameter;

pub const FAMILY: Family = Family { title: "see steps", commands: COMMANDS };

const COMMANDS: &[Command] = &[
    Command {
        name: "trace",
        takes: &[Parameter::Switch, Parameter::OptionalExpression],
        run: trace,
        usage: ":trace [E | on | off]",
        summary: "each step, with its rule and the next redex",
        details: "With no expression it switches tracing for bare expressions. `value-steps` bounds a trace.",
        example: (":trace k p q", "0          k p q\n           ^^^^^\n1   k      p"),
    },
    Command {
        name: "step",
        takes: &[Parameter::Count, Parameter::OptionalExpression],
        run: step,
        usage: ":step [N] [E]",
        summary: "the term after one or N steps",
        details: "With no expression it goes on from the last one. At the prompt it opens the stepper:\n\
                  Enter takes a step, `b` goes back, `r` runs to the end and `q` leaves.",
        example: (":step 3 u u x", "s k (k k) x"),
    },
];

fn trace(call: &mut Call) -> Fallible<()> {
    if !call.given.expressions.is_empty() {
        return call.on_terms(|evaluator, [term], sink, budget| trace_command(evaluator, term, sink, budget));
    }
    let trace = &mut call.interpreter.settings.trace;
    *trace = call.given.words.first().map_or(!*trace, |word| word.text == "on");
    Ok(call.run.confirm(if *trace { "tracing is on" } else { "tracing is off" })?)
}

fn step(call: &mut Call) -> Fallible<()> {
    let Call { interpreter, run, given } = call;
    let count = given.words.first().map_or(1, |digits| digits.text.parse().unwrap_or(u64::MAX));
    if let Some(&expr) = given.expressions.first() {
        let start = interpreter.lower(expr, run)?;
        interpreter.stepper = Some(Stepper::new(start, run.syntax, interpreter.settings.strategy_for(run.syntax)));
    }
    let in_stepper = run.channel == Channel::Prompt && run.sink.medium() != Medium::Json;
    interpreter.make_move(Move::Forward(count), in_stepper, run.sink)
}
