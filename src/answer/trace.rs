//! Traces: a line for each step, up to a screenful or a stated size.

use super::Evaluator;
use super::reduction::{Reduction, explain_no_value, no_value_note};
use super::steps::{Steps, strategy_for, strategy_in_its_own_terms};
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::explain::{MOST_HIDDEN_STEPS, Question};
use crate::report::{
    Audience, Diagnostic, Failure, Fallible, Findings, Medium, Reply, Severity, Sink, TraceLine, counted,
};
use crate::rewrite::{Rule, Strategy};
use crate::settings::format_bytes;

/// For a person, a line of a trace is looked for among so many of its term's first names.
pub const NAMES_IN_A_LINE: usize = 3000;
/// The terms of a trace that nobody can stop at the end of a screen.
const MOST_BYTES_FOR_A_PERSON: usize = 1 << 20;
const MOST_BYTES_BY_NEED: usize = 16 << 20;

/// Why the lines of a trace ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Value,
    /// They have reached the step that they were to go to.
    Reached,
    /// The screen is full. The last step that it shows has this number.
    Page(u64),
    /// Their terms have more bytes than this.
    Size(usize),
    /// The library took too long over one step.
    Hidden,
}

/// Which lines of a trace are sent.
#[derive(Clone, Copy)]
pub struct Lines {
    /// The rule of the step that led to the first.
    pub rule: Option<Rule>,
    pub last_step: u64,
    pub audience: Audience,
}

/// Says, once in a session, why a lambda turns into combinators.
pub fn explain_translation(
    evaluator: &mut Evaluator,
    question: &Question,
    strategy: Strategy,
    audience: Audience,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<()> {
    let is_translated = strategy.translates() && !evaluator.terms.is_combinatory(question.term);
    if !is_translated || std::mem::replace(&mut evaluator.memo.has_explained_translation, true) {
        return Ok(());
    }
    let own = strategy_in_its_own_terms(evaluator, question, budget)?;
    let command = if audience == Audience::Prompt { ":set strategy" } else { "--strategy" };
    let steps = if own.about().shares { "steps in the words of the program" } else { "β steps" };
    let note =
        Diagnostic::new(Severity::Note, "under Strategy B the steps are those of the term's translation to s and k");
    sink.reply(Reply::Diagnostic(note.with_hint(format!("`{command} {}` shows {steps}", own.name()))))
}

/// Sends the line for the term as it stands, and one for each step and unfolding after it.
pub fn send_lines(
    evaluator: &mut Evaluator,
    steps: &mut Steps,
    Lines { rule, last_step, audience }: Lines,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<End> {
    let (strategy, is_cut) =
        (steps.strategy, audience != Audience::Program || matches!(sink.medium(), Medium::Screen(_)));
    let longest = is_cut.then_some(NAMES_IN_A_LINE);
    let most_bytes = match audience {
        Audience::Prompt | Audience::Reader => MOST_BYTES_FOR_A_PERSON,
        Audience::Program if strategy.about().shares => MOST_BYTES_BY_NEED,
        Audience::Program => usize::MAX,
    };
    let first = steps.line(evaluator, longest, budget)?;
    let (mut line, mut written) = (TraceLine::new(steps.count(), rule, first, strategy, evaluator.terms), 0);
    loop {
        let next = steps.next_rule(evaluator, budget);
        let is_unfolding = next == Ok(Some(Rule::Unfold));
        let is_last = !is_unfolding && (steps.count() >= last_step || !matches!(next, Ok(Some(_))));
        let following = if is_last {
            Ok(None)
        } else {
            steps.advance(evaluator, budget).and_then(|_| steps.line(evaluator, longest, budget).map(Some))
        };
        // A name that had to be shown unfolded changes nothing by being unfolded.
        let is_silent = is_unfolding && matches!(&following, Ok(Some(term)) if term.text == line.term.text);
        if !is_silent && (evaluator.settings.unfolds || line.rule != Some(Rule::Unfold)) {
            written += line.term.text.len();
            // JSON holds the whole trace until its end.
            if sink.medium() == Medium::Json {
                budget.hold(Account::Trace, 2 * written).map_err(|_| Stop::Output)?;
            }
            sink.reply(Reply::Step(&line))?;
        }
        let next = match next {
            Ok(Some(rule)) => rule,
            Ok(None) => break,
            Err(Stop::Allowance) => return Ok(End::Hidden),
            Err(stop) => return Err(stop),
        };
        let Some(term) = following? else { return Ok(End::Reached) };
        if !is_unfolding && audience == Audience::Prompt && sink.is_page_full() {
            return Ok(End::Page(line.step));
        }
        if written > most_bytes {
            return Ok(End::Size(most_bytes));
        }
        let rule = if is_silent { line.rule } else { Some(next) };
        line = TraceLine::new(steps.count(), rule, term, strategy, evaluator.terms);
    }
    if evaluator.settings.unfolds {
        let value = steps.written_value(evaluator, budget)?;
        let term = evaluator.writer().write(evaluator.terms, value, longest, budget)?;
        if term.text != line.term.text {
            sink.reply(Reply::Step(&TraceLine::new(
                steps.count(),
                Some(Rule::Unfold),
                term,
                strategy,
                evaluator.terms,
            )))?;
        }
    }
    Ok(End::Value)
}

/// A trace from the start of a question, and how it ended.
pub struct Trace {
    pub strategy: Strategy,
    pub reduction: Reduction,
    /// Unless a stop ended it.
    pub end: Option<End>,
    /// What there is to say after it.
    pub notes: Vec<Diagnostic>,
}

/// Sends at most `value-steps` steps. `longest` cuts the value after about so many names.
pub fn trace(
    evaluator: &mut Evaluator,
    question: &Question,
    audience: Audience,
    longest: Option<usize>,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<Trace> {
    let strategy = strategy_for(evaluator, question, audience, budget)?;
    explain_translation(evaluator, question, strategy, audience, sink, budget)?;
    let (lines, mut end, mut notes) =
        (Lines { rule: None, last_step: evaluator.settings.value_steps, audience }, None, Vec::new());
    let reduction = Reduction::of(evaluator, question, strategy, longest, budget, |evaluator, steps| {
        end = Some(send_lines(evaluator, steps, lines, sink, budget)?);
        notes = steps.notes(evaluator, budget)?;
        Ok(end == Some(End::Value))
    });
    notes.extend(end.and_then(|end| closing_note(evaluator, question, strategy, end, reduction.steps)));
    Ok(Trace { strategy, reduction, end, notes })
}

/// What a trace that ended after so many steps has left out.
pub fn closing_note(
    evaluator: &Evaluator,
    question: &Question,
    strategy: Strategy,
    end: End,
    steps: u64,
) -> Option<Diagnostic> {
    let note = |message: String, hint: &str| Some(Diagnostic::new(Severity::Note, message).with_hint(hint));
    match end {
        End::Value | End::Page(_) => None,
        End::Reached => Some(no_value_note(evaluator, question.term, strategy, steps)),
        End::Size(bytes) => note(
            format!("the trace is cut at {}, and leaves out step {steps} and all after it", format_bytes(bytes)),
            "`:calls` and `:profile` sum up a long evaluation, and `:set focus NAME…` hides the insides of the rest",
        ),
        End::Hidden => note(
            format!(
                "the library call after step {steps} had not ended after {} of its own",
                counted(MOST_HIDDEN_STEPS, "step")
            ),
            "`:set focus NAME…` shows the insides of a library function",
        ),
    }
}

/// `:trace E`
pub fn trace_command(
    evaluator: &mut Evaluator,
    question: &Question,
    audience: Audience,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Fallible<Trace> {
    let longest = (sink.medium() != Medium::Json).then_some(NAMES_IN_A_LINE);
    let traced = trace(evaluator, question, audience, longest, sink, budget)?;
    let Reduction { steps, value } = &traced.reduction;
    let text = value.as_ref().ok().and_then(|value| Some(value.as_ref()?.text.clone()));
    sink.reply(Reply::EndOfTrace(&Findings {
        steps: text.is_some().then_some(*steps),
        value: text,
        stopped: value.as_ref().err().copied(),
        was_traced: true,
        ..Findings::default()
    }))?;
    if let &Err(stop) = value {
        return Err(Failure { is_reported: true, ..explain_no_value(evaluator, stop, question.term, traced.strategy) });
    }
    traced.notes.iter().try_for_each(|note| sink.reply(Reply::Diagnostic(note.clone())))?;
    Ok(traced)
}
