//! A bare expression: its value, its observation, and how it reads.

use super::Evaluator;
use super::meaning::normal_form;
use super::names::{Candidate, find_names};
use super::trace::{follow, note_no_value};
use super::value::eager_recursion;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::frontend::{Diagnostic, Medium, Reply, Severity};
use crate::machine::Value;
use crate::observe::{observe, readings};
use crate::report::{Evaluation, Excerpt, Failure, Fallible, Sink};
use crate::rewrite::Strategy;
use crate::syntax::Syntax;
use crate::syntax::print::{Style, print};
use crate::term::Term;

/// A result on a screen is cut after about this many names.
const NAMES_IN_A_RESULT: usize = 200;
/// The beginning of endless data is cut here even in JSON.
const NAMES_IN_A_BEGINNING: usize = 100;
/// Work for the normal form, and for finding names.
const NORMAL_FORM_WORK: u64 = 40_000;
const NAMING_WORK: u64 = 400_000;

pub fn bare_expression(
    evaluator: &mut Evaluator,
    term: Term,
    candidates: &[Candidate],
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Fallible<()> {
    let mut found = Evaluation { was_traced: evaluator.settings.trace, ..Evaluation::default() };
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
    let value = followed.and_then(|value| {
        value.map(|value| evaluator.writer().excerpt(evaluator.terms, value, longest, budget)).transpose()
    });
    found.value = noting(value, &mut found.stopped)?.flatten();
    evaluator.terms.release(mark);

    budget.change_engine();
    evaluator.terms.spend(budget)?;
    let value = evaluator.load(term, budget)?;
    // Once there is no answer, the rest is only a courtesy, and must not hang.
    let allowance = if found.stopped.is_some() { NAMING_WORK } else { u64::MAX };
    let head = budget.allowing(allowance, || observe(evaluator.machine, &value, budget))?.0;
    found.head = Some(head);

    budget.change_engine();
    if found.value.is_none() && found.stopped.is_none() && evaluator.strategy() == Strategy::Normal {
        let finished = normal_form(evaluator, value.clone(), budget)
            .and_then(|normal| evaluator.writer().excerpt(evaluator.terms, normal, longest, budget));
        found.value = noting(finished, &mut found.stopped)?;
        evaluator.terms.release(mark);
        budget.change_engine();
    }
    read_as_data(evaluator, &value, found, longest, budget)?;
    let normal = budget.aside(NORMAL_FORM_WORK, || {
        let normal = normal_form(evaluator, value.clone(), budget)?;
        evaluator.writer().excerpt(evaluator.terms, normal, longest, budget)
    });
    found.normal_form = optional(normal)?;
    optional(budget.aside(NAMING_WORK, || find_names(evaluator, &value, head, candidates, found, budget))).map(drop)
}

fn read_as_data(
    evaluator: &mut Evaluator,
    value: &Value,
    found: &mut Evaluation,
    longest: Option<usize>,
    budget: &Budget,
) -> Bounded<()> {
    // The dialects have no literals, and their users name their own data.
    if !evaluator.syntax.has_literals() {
        return Ok(());
    }
    for reading in readings(evaluator.machine, evaluator.terms, &evaluator.scope.declarations(), value, budget)? {
        let longest = if reading.is_cut { Some(NAMES_IN_A_BEGINNING) } else { longest };
        if let Some(printed) =
            optional(print(evaluator.terms, reading.term, Style { longest, ..Style::plain(Syntax::Let) }, budget))?
        {
            let text = if printed.cut && reading.is_cut { printed.text + " …" } else { printed.text };
            found.data.push(Excerpt { text, is_cut: printed.cut && !reading.is_cut, is_telling: reading.is_telling });
        }
    }
    Ok(())
}

/// Notes the first stop, and passes on only one that ends the whole statement.
fn noting<T>(result: Bounded<T>, stopped: &mut Option<Stop>) -> Bounded<Option<T>> {
    *stopped = stopped.or(result.as_ref().err().copied());
    optional(result)
}
