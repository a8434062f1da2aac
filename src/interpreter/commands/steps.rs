//! The commands that show reduction.

use super::{Call, Command, Family};
use crate::answer::choices::{compare_strategies, redexes};
use crate::answer::stepper::{Move, Stepper};
use crate::answer::trace::trace_command;
use crate::interpreter::Channel;
use crate::report::{Fallible, Medium, Problem, Reply};
use crate::rewrite::redex::Kind;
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
                  Enter takes a step, a number takes that redex, `b` goes back, `r` runs to the end and `q` leaves.",
        example: (":step 3 u u x", "s k (k k) x"),
    },
    Command {
        name: "redexes",
        takes: &[Parameter::OptionalExpression],
        run: list_redexes,
        usage: ":redexes [E]",
        summary: "each β redex, with the term that its step gives",
        details: "They are numbered from the leftmost-outermost, with definitions unfolded first.\n\
                  Under the strategy `weak` they are the combinators with all their arguments, and names stay.\n\
                  With no expression they are those of the stepper's term, where a number takes that redex.",
        example: (":redexes (\\p -> p) (I q)", "1. (\\x -> x) q\n2. (\\p -> p) q"),
    },
    Command {
        name: "compare",
        takes: &[Parameter::Expression],
        run: compare,
        usage: ":compare E",
        summary: "the steps and the value under each strategy",
        details: "Each strategy takes at most `value-steps` steps.",
        example: ("", ""),
    },
];

fn compare(call: &mut Call) -> Fallible<()> {
    call.on_terms(|evaluator, [term], sink, budget| {
        Ok(sink.reply(Reply::Listing(compare_strategies(evaluator, term, budget)?))?)
    })
}

fn list_redexes(call: &mut Call) -> Fallible<()> {
    let listing = match (call.interpreter.stepper.clone(), call.given.expressions.is_empty()) {
        (_, false) => call.on_terms(|evaluator, [term], _, budget| {
            let (kind, term) = Kind::as_typed(evaluator.strategy(), term, evaluator.terms, budget)?;
            Ok(redexes(evaluator, term, kind, budget)?)
        }),
        (Some(stepper), _) => call.interpreter.evaluation(stepper.syntax, call.run.sink, |evaluator, _, budget| {
            let term = stepper.current(evaluator, budget)?;
            Ok(redexes(evaluator, term, stepper.redex_kind(), budget)?)
        }),
        (None, _) => Err(Problem::NothingToStep.into()),
    }?;
    if listing.is_empty() {
        call.run.note("there is no redex")?;
    }
    if listing.is_empty() && call.run.sink.medium() != Medium::Json { Ok(()) } else { call.run.answer(listing) }
}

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
    let in_stepper = run.channel == Channel::Prompt && run.sink.medium() != Medium::Json;
    // The stepper shows a term before its first step.
    let usual = u64::from(!in_stepper || given.expressions.is_empty());
    let count = given.words.first().map_or(usual, |digits| digits.text.parse().unwrap_or(u64::MAX));
    if let Some(&expr) = given.expressions.first() {
        let start = interpreter.lower(expr, run)?;
        interpreter.stepper = Some(Stepper::new(start, run.syntax, interpreter.settings.strategy_for(run.syntax)));
    }
    interpreter.make_move(Move::Forward(count), in_stepper, run.sink)
}
