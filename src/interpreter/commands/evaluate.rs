//! The commands that ask what a term comes to.

use super::{Call, Command, Engine, Family};
use crate::answer::Evaluator;
use crate::answer::data::{literal, print_text};
use crate::answer::equality::equality;
use crate::answer::normal_form::normal_form_text;
use crate::answer::observation::observation;
use crate::answer::reduction::{explain_no_value, value};
use crate::budget::Budget;
use crate::observe::{Equality, Type};
use crate::report::{Fallible, Reply};
use crate::syntax::command::Parameter;
use crate::term::Term;

pub const FAMILY: Family = Family { title: "evaluate", commands: COMMANDS };

const COMMANDS: &[Command] = &[
    Command {
        name: "value",
        takes: &[Parameter::Expression],
        run: value_of,
        usage: ":value E",
        summary: "the value under the strategy",
        details: "Rewrites one step at a time, however long it takes. `:set strategy` picks the redex.",
        example: (":value u (u u)", "s k"),
    },
    Command {
        name: "observe",
        takes: &[Parameter::Expression],
        run: |call| {
            compute(call, None, |evaluator, term, budget| Ok(observation(evaluator, term, budget)?.to_string()))
        },
        usage: ":observe E",
        summary: "the observation (n, i, a)",
        details: "After n fresh atoms, atom i (from 0) is at the head, with a arguments.",
        example: (":observe false", "(2, 1, 0)"),
    },
    Command {
        name: "nf",
        takes: &[Parameter::Expression],
        run: |call| compute(call, None, |evaluator, term, budget| Ok(normal_form_text(evaluator, term, budget)?)),
        usage: ":nf E",
        summary: "the β-normal form",
        details: "Runs on the fast machine. With `:set eta on` the answer is η-reduced too.",
        example: (":nf #2 #2", "\\x x' -> x (x (x (x x')))"),
    },
    Command {
        name: "as",
        takes: &[Parameter::Type, Parameter::Expression],
        run: read,
        usage: ":as TYPE E",
        summary: "the value read as data",
        details: "TYPE is bool, nat, church, char, string, (list T), (pair T T) or a declared type.",
        example: (":as (list nat) map succ [1, 2]", "[2, 3]"),
    },
    Command {
        name: "print",
        takes: &[Parameter::Expression],
        run: print,
        usage: ":print E",
        summary: "the text of a string",
        details: "The text is written as it is computed, with nothing added, so it may be endless.",
        example: (":print reverse \"adabmal\"", "lambada"),
    },
    Command {
        name: "eq",
        takes: &[Parameter::Expression, Parameter::OtherSide],
        run: equal,
        usage: ":eq M == N",
        summary: "whether two terms have the same normal form",
        details: "It stops at the first difference, even between endless terms. Two loops are equal.",
        example: (":eq s k k == u u", "true"),
    },
];

/// For a command whose answer is a text that the fast machine computes.
fn compute(
    call: &mut Call,
    wanted: Option<&Type>,
    work: impl FnOnce(&mut Evaluator, Term, &Budget) -> Fallible<String>,
) -> Fallible<()> {
    call.on_questions(Engine::Machine(wanted), |evaluator, questions, sink, budget| {
        Ok(sink.reply(Reply::Answer(work(evaluator, questions[0].term, budget)?))?)
    })
}

fn value_of(call: &mut Call) -> Fallible<()> {
    call.on_questions(Engine::Other, |evaluator, questions, sink, budget| {
        let strategy = evaluator.strategy();
        let found = value(evaluator, &questions[0], strategy, budget);
        let (value, _) = found.map_err(|stop| explain_no_value(evaluator, stop, questions[0].term, strategy))?;
        Ok(sink.reply(Reply::Answer(evaluator.write(value, budget)?))?)
    })
}

fn read(call: &mut Call) -> Fallible<()> {
    let wanted = call.interpreter.scope.resolve_type(&call.given.types[0], &call.interpreter.terms)?;
    compute(call, Some(&wanted), |evaluator, term, budget| literal(evaluator, term, &wanted, budget))
}

fn print(call: &mut Call) -> Fallible<()> {
    call.on_questions(Engine::Machine(Some(&Type::String)), |evaluator, questions, sink, budget| {
        print_text(evaluator, questions[0].term, sink, budget)
    })
}

fn equal(call: &mut Call) -> Fallible<()> {
    let verdict = call.on_questions(Engine::Machine(None), |evaluator, sides, sink, budget| {
        let verdict = equality(evaluator, sides[0].term, sides[1].term, budget)?;
        sink.reply(Reply::Answer((verdict != Equality::Different).to_string()))?;
        Ok(verdict)
    })?;
    if verdict == Equality::BothLoop {
        call.run.note("they are equal only because both sides loop in the same place")?;
    }
    Ok(())
}
