//! A bare expression: its value under the strategy, its observation, and how it reads.

use super::Evaluator;
use super::names::Candidate;
use super::readings::{Attempts, Examination, NAMES_IN_A_RESULT, Readings};
use super::reduction::{Reduction, eager_recursion, no_value_note};
use super::steps::strategy_for;
use super::summary::{Lead, summarise};
use super::trace::{End, trace};
use crate::budget::{Budget, Stop};
use crate::explain::{Question, Symptom};
use crate::observe::{Head, Weight};
use crate::report::{Audience, Diagnostic, Excerpt, Failure, Fallible, Findings, Reply, Severity, Sink};
use crate::rewrite::Strategy;
use crate::settings::Settings;
use crate::syntax::Calculus;

/// What the rewriter gets after `value-steps`, where only it can find the first line: about half a second.
const FURTHER_WORK: u64 = 20_000_000;

/// What the interpreter has left to do about a bare expression that has not failed.
#[derive(Default)]
pub struct Aftermath {
    /// Set if its trace has filled the screen: the strategy, and the last step shown.
    pub page: Option<(Strategy, u64)>,
    /// What a fault may explain about its value.
    pub symptom: Option<Symptom<'static>>,
    /// Why only the beginning of its value is known, if that is no failure.
    pub cut_by: Option<Stop>,
}

pub fn bare_expression(
    evaluator: &mut Evaluator,
    question: &Question,
    candidates: &[Candidate],
    audience: Audience,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Fallible<Aftermath> {
    let (term, settings) = (question.term, evaluator.settings);
    let strategy = strategy_for(evaluator, question, audience, budget)?;
    let is_auto_in_lambada = settings.strategy.is_none() && evaluator.syntax.about().calculus == Calculus::Lambada;
    let lead = match strategy.translates() {
        true if evaluator.terms.is_combinatory(term) => Lead::ShortValue,
        false if !is_auto_in_lambada => Lead::Value(strategy),
        _ => Lead::Reading,
    };
    let longest = (audience != Audience::Program).then_some(NAMES_IN_A_RESULT);
    let (mut aftermath, mut notes) = (Aftermath::default(), Vec::new());
    let mut reduction = if settings.trace {
        let traced = trace(evaluator, question, audience, longest, sink, budget)?;
        aftermath.page = if let Some(End::Page(last)) = traced.end { Some((strategy, last)) } else { None };
        notes = traced.notes;
        Some(traced.reduction).filter(|_| aftermath.page.is_none())
    } else {
        None
    };
    if reduction.is_none() && (lead != Lead::Reading || strategy.translates()) {
        let has_usual_steps = settings.value_steps >= Settings::default().value_steps;
        let goes_on =
            matches!(lead, Lead::Value(own) if !own.about().normalises) && longest.is_some() && has_usual_steps;
        let further = if goes_on { FURTHER_WORK } else { 0 };
        reduction = Some(Reduction::bounded(evaluator, question, strategy, further, longest, budget));
    }
    let mut attempts = Attempts::default();
    attempts.note(reduction.as_ref().and_then(|reduction| reduction.value.as_ref().err().copied()));
    let steps = reduction.as_ref().map_or(0, |reduction| reduction.steps);
    let reached = reduction.and_then(|reduction| reduction.value.ok()?);

    let mut reader = Examination { evaluator, question, lead, attempts, cut_by: None, budget };
    let (finished, readings) = reader.examine(reached.is_some(), candidates, audience);
    let Examination { attempts: Attempts { stopped, .. }, cut_by, .. } = reader;
    let (is_reached, value) = (reached.is_some(), reached.or(finished));
    let has_value = value.is_some();
    let is_data = readings.data.iter().any(|data| data.weight == Weight::Leading && !data.has_function);
    aftermath.symptom = match cut_by {
        _ if !notes.is_empty() => None,
        Some(Stop::Allowance) if is_data && audience != Audience::Program => Some(Symptom::Unfinished),
        _ => (!is_data).then_some(Symptom::NoData),
    };
    aftermath.cut_by = cut_by.filter(|&stop| stop != Stop::Allowance);
    match (stopped, audience) {
        (Some(Stop::Closed), _) => {}
        (_, Audience::Program) => {
            let steps = is_reached.then_some(steps);
            sink.reply(Reply::Findings(&findings(value, steps, readings, stopped, settings.trace)))?
        }
        _ => {
            let value = value.filter(|_| lead != Lead::Reading || strategy.translates());
            let counted = super::summary::Steps { count: steps, reached_value: is_reached };
            let summary = summarise(evaluator, lead, value.as_ref(), counted, &readings, stopped);
            sink.reply(Reply::Summary(&summary))?
        }
    }

    let eager = eager_recursion(evaluator, term, strategy);
    match stopped {
        // It has a value, and only applying that goes round in circles.
        Some(Stop::Loop(_)) if has_value => notes
            .push(Diagnostic::new(Severity::Note, "there is no observation: applied to arguments, the value loops")),
        Some(stop) => return Err(Failure { is_reported: true, ..Failure::from(stop).with_hint(eager) }),
        None if has_value => notes.retain(|note| note.place.is_some() || is_reached || !strategy.about().normalises),
        None if eager.is_some() && !settings.trace => notes.push(no_value_note(evaluator, term, strategy, steps)),
        None => {}
    }
    notes.into_iter().try_for_each(|note| sink.reply(Reply::Diagnostic(note)))?;
    Ok(aftermath)
}

fn findings(
    value: Option<Excerpt>,
    steps: Option<u64>,
    readings: Readings,
    stopped: Option<Stop>,
    was_traced: bool,
) -> Findings {
    let Readings { head, data, normal_form, names, .. } = readings;
    let normal_form = normal_form.filter(|_| value.is_none() && data.is_empty());
    Findings {
        value: value.map(|value| value.text),
        steps,
        observation: if let Some(Head::Observed(observation)) = head { Some(observation) } else { None },
        readings: data.into_iter().chain(normal_form).chain(names).map(|reading| reading.text).collect(),
        stopped,
        was_traced,
    }
}
