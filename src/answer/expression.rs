//! A bare expression: its value, its observation, and how it reads.

use super::Evaluator;
use super::literals::{noting, read_for_people, read_for_programs};
use super::names::{Candidate, find_names};
use super::reduction::eager_recursion;
use super::trace::{follow, note_no_value};
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::observe::{Head, observe};
use crate::report::{Diagnostic, Evaluation, Failure, Fallible, Lead, Medium, Reply, Severity, Sink};
use crate::rewrite::Strategy;
use crate::syntax::print::quote_name;
use crate::term::Term;

/// A result on a screen is cut after about this many names.
const NAMES_IN_A_RESULT: usize = 200;
/// Work for finding names.
const NAMING_WORK: u64 = 400_000;

pub fn bare_expression(
    evaluator: &mut Evaluator,
    term: Term,
    candidates: &[Candidate],
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Fallible<()> {
    let lead = match evaluator.strategy() {
        Strategy::B if evaluator.terms.is_combinatory(term) => Lead::ShortValue,
        Strategy::B => Lead::Reading,
        other => Lead::Value(other),
    };
    let mut found = Evaluation { lead, was_traced: evaluator.settings.trace, ..Evaluation::default() };
    let result = examine(evaluator, term, candidates, &mut found, sink, budget);
    let stop = result.err().or(found.stopped);
    found.stopped = stop;
    if stop != Some(Stop::Closed) {
        sink.reply(Reply::Evaluation(&found))?;
    }
    let strategy = evaluator.strategy();
    match stop {
        // It has a value, and only applying that goes round in circles.
        Some(Stop::Loop(_)) if found.value.is_some() => {
            let note =
                Diagnostic::new(Severity::Note, "there is no observation: applied to arguments, the value loops");
            Ok(sink.reply(Reply::Diagnostic(note))?)
        }
        Some(stop) => Err(Failure {
            is_reported: true,
            ..Failure::from(stop).with_hint(eager_recursion(evaluator, term, strategy))
        }),
        None if found.value.is_none() && (found.was_traced || eager_recursion(evaluator, term, strategy).is_some()) => {
            note_no_value(evaluator, term, found.steps_tried, sink)
        }
        None => Ok(()),
    }
}

/// Fills in `found`. A stop that leaves the later parts worth trying is only noted in it.
fn examine(
    evaluator: &mut Evaluator,
    term: Term,
    candidates: &[Candidate],
    found: &mut Evaluation,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<()> {
    let longest = (sink.medium() != Medium::Json).then_some(NAMES_IN_A_RESULT);
    let mark = evaluator.terms.mark();
    let followed = follow(evaluator, term, found, longest, sink, budget);
    let value = followed
        .and_then(|value| value.map(|value| evaluator.excerpt(value, longest, ":value it", budget)).transpose());
    found.value = noting(value, &mut found.stopped)?.flatten();
    evaluator.terms.release(mark);

    budget.change_engine();
    evaluator.terms.spend(budget)?;
    let value = evaluator.load(term, budget)?;
    // Once there is no answer, the rest is only a courtesy, and must not hang.
    let allowance = if found.stopped.is_some() { NAMING_WORK } else { u64::MAX };
    let head = budget.allowing(allowance, || observe(evaluator.machine, &value, budget))?.0;
    match head {
        Head::Observed(observation) => found.observation = Some(observation),
        Head::Free(name) => {
            found.free_head = Some(quote_name(evaluator.terms.names.text(name), evaluator.syntax).into())
        }
        Head::Outer => {}
    }
    budget.change_engine();
    match longest {
        Some(longest) => read_for_people(evaluator, term, &value, longest, found, budget)?,
        None => read_for_programs(evaluator, &value, found, budget)?,
    }
    optional(budget.aside(NAMING_WORK, || find_names(evaluator, &value, head, candidates, found, budget))).map(drop)
}
