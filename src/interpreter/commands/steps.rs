//! The commands that show reduction.

use super::{Call, Command, Engine, Family};
use crate::answer::choices::{compare_strategies, redexes};
use crate::answer::stepper::Move;
use crate::answer::trace::{End, trace_command};
use crate::budget::Bounded;
use crate::explain::{Context, Question, Report, calls, profile};
use crate::report::{Audience, Failure, Fallible, Medium, Problem, Reply};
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
                  Enter takes a step, `b` goes back, `o` steps over, `q` leaves, and `?` lists all its keys.",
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
        example: (
            ":compare k p (M M)",
            "b                 1 step  p\n\
             a                2 steps  p\n\
             head             2 steps  p\n\
             normal           2 steps  p\n\
             applicative      2 steps  loops\n\
             value            2 steps  loops\n\
             rules             1 step  p\n\
             weak              1 step  p\n\
             need              1 step  p",
        ),
    },
    Command {
        name: "calls",
        takes: &[Parameter::Expression],
        run: |call| survey(call, calls, Reply::Calls),
        usage: ":calls E",
        summary: "each call of your definitions, with its arguments and its result",
        details: "A call stands under the one that made it. `_` is work that was never needed, and `…` work that\n\
                  did not end. `:set focus NAME…` lists only some definitions. The first 500 calls are shown.",
        example: (
            "half n = case n of succ (succ m) -> succ (half m) | _ -> 0\n:calls half 3",
            "half 3 = 1\n  half 1 = 0",
        ),
    },
    Command {
        name: "profile",
        takes: &[Parameter::Expression],
        run: |call| survey(call, profile, Reply::Answer),
        usage: ":profile E",
        summary: "the steps and calls of each of your definitions",
        details: "The steps of the library count for the definition that called it. Ctrl-C shows the counts so far.",
        example: (
            "square n = mul n n\n:profile map square [1, 2]",
            "steps  calls  definition  place\n    4      2  square      <input>:1",
        ),
    },
];

/// Evaluates fully, and shows what there is even after a stop.
fn survey(
    call: &mut Call,
    evaluate: fn(&Question, &mut Context) -> Bounded<Report>,
    reply: fn(String) -> Reply<'static>,
) -> Fallible<()> {
    let is_empty = call.on_questions(Engine::Other, |evaluator, questions, sink, budget| {
        let Report { text, notes, stopped } = evaluate(&questions[0], &mut evaluator.explaining(budget))?;
        let is_empty = text.is_empty();
        if !is_empty || (sink.medium() == Medium::Json && stopped.is_none()) {
            sink.reply(reply(text))?;
        }
        match stopped {
            Some(stop) => Err(Failure { notes, ..stop.into() }),
            None => {
                Ok(notes.into_iter().try_for_each(|note| sink.reply(Reply::Diagnostic(note))).map(|()| is_empty)?)
            }
        }
    })?;
    if is_empty {
        let is_narrowed = !call.interpreter.settings.focus.is_empty();
        call.run.note(if is_narrowed {
            "no definition that `focus` lists was called"
        } else {
            "none of your definitions was called"
        })?;
    }
    Ok(())
}

fn compare(call: &mut Call) -> Fallible<()> {
    call.on_questions(Engine::Other, |evaluator, questions, sink, budget| {
        Ok(sink.reply(Reply::Listing(compare_strategies(evaluator, &questions[0], budget)?))?)
    })
}

fn list_redexes(call: &mut Call) -> Fallible<()> {
    let listing = match (call.interpreter.stepper.clone(), call.given.expressions.is_empty()) {
        (_, false) => call.on_terms(|evaluator, [term], _, budget| {
            let (kind, term) = Kind::as_typed(evaluator.strategy(), term, evaluator.terms, budget)?;
            Ok(redexes(evaluator, term, kind, budget)?)
        }),
        (Some(stepper), _) => call.interpreter.evaluation(stepper.syntax, call.run.sink, |evaluator, _, budget| {
            let (term, kind) = stepper.choices(evaluator, budget)?;
            Ok(redexes(evaluator, term, kind, budget)?)
        }),
        (None, _) => Err(Problem::NothingToStep.into()),
    }?;
    if listing.is_empty() {
        call.run.note("there is no redex")?;
    }
    if listing.is_empty() && call.run.sink.medium() != Medium::Json { Ok(()) } else { call.run.answer(listing) }
}

fn trace(call: &mut Call) -> Fallible<()> {
    if let Some(&expr) = call.given.expressions.first() {
        let (audience, Call { interpreter, run, .. }) = (call.run.audience(), call);
        // The question is kept, since the rest of its trace may be asked for.
        let question = interpreter.question(expr, run)?;
        let traced = interpreter.evaluation(run.syntax, run.sink, |evaluator, sink, budget| {
            trace_command(evaluator, &question, audience, sink, budget)
        })?;
        if let Some(End::Page(shown)) = traced.end {
            interpreter.pause_trace(question, run.syntax, traced.strategy, shown);
        }
        return Ok(());
    }
    let trace = &mut call.interpreter.settings.trace;
    *trace = call.given.words.first().map_or(!*trace, |word| word.text == "on");
    Ok(call.run.confirm(if *trace { "tracing is on" } else { "tracing is off" })?)
}

fn step(call: &mut Call) -> Fallible<()> {
    let Call { interpreter, run, given } = call;
    let audience = run.audience();
    // The stepper shows a term before its first step.
    let usual = u64::from(audience != Audience::Prompt || given.expressions.is_empty());
    let count = given.words.first().map_or(usual, |digits| digits.text.parse().unwrap_or(u64::MAX));
    if let Some(&expr) = given.expressions.first() {
        let question = interpreter.question(expr, run)?;
        interpreter.start_stepper(question, run.syntax, audience)?;
    }
    interpreter.make_move(Move::Forward(count), audience, run.sink)
}
