//! Following the rewriter for a while, with or without showing each step.

use super::Evaluator;
use super::reduction::{check_for_loop, eager_recursion, explain_no_value, written_value};
use crate::budget::{Account, Bounded, Budget, Stop, optional};
use crate::report::{
    Diagnostic, Evaluation, Failure, Fallible, Lead, Medium, Reply, Severity, Sink, TraceLine, counted,
};
use crate::rewrite::{Rewriter, Rule, Strategy};
use crate::scope::writing::Locals;
use crate::settings::Settings;
use crate::syntax::print::Printed;
use crate::term::Term;

/// The work that one of `value-steps` may take on average, and the least for them all.
const WORK_PER_STEP: u64 = 60;
const LEAST_WORK: u64 = 2_000_000;
/// A large session gets more, so that its terms can be walked at all.
const WORK_PER_NODE: u64 = 16;
/// About half a second.
const FURTHER_WORK: u64 = 20_000_000;
/// On a screen, a line of a trace is looked for among so many of its term's first names.
pub const NAMES_IN_A_LINE: usize = 3000;
/// Or so many times that, if its redex is further on.
const FURTHER_FOR_A_REDEX: usize = 30;

/// Says, once in a session, why a lambda turns into combinators.
pub fn explain_translation(
    evaluator: &mut Evaluator,
    term: Term,
    strategy: Strategy,
    sink: &mut dyn Sink,
) -> Bounded<()> {
    let is_translated = strategy == Strategy::B && !evaluator.terms.is_combinatory(term);
    if !is_translated || std::mem::replace(&mut evaluator.memo.has_explained_translation, true) {
        return Ok(());
    }
    let note =
        Diagnostic::new(Severity::Note, "under Strategy B the steps are those of the term's translation to s and k");
    sink.reply(Reply::Diagnostic(note.with_hint("`:set strategy normal` shows β steps")))
}

/// Rewrites for at most `value-steps`, perhaps with a trace. Gives the value if it is reached.
pub fn follow(
    evaluator: &mut Evaluator,
    term: Term,
    found: &mut Evaluation,
    longest: Option<usize>,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<Option<Term>> {
    let (strategy, most) = (evaluator.strategy(), evaluator.settings.value_steps);
    // A literal or a shared graph can make a few steps very slow, and a result must not wait.
    let least = LEAST_WORK + WORK_PER_NODE * evaluator.terms.count() as u64;
    let allowance = if found.was_traced { u64::MAX } else { most.saturating_mul(WORK_PER_STEP).max(least) };
    if found.was_traced {
        explain_translation(evaluator, term, strategy, sink)?;
    }
    // Only the rewriter can find these values, so for a first line it goes on unless told not to.
    let goes_on = matches!(found.lead, Lead::Value(strategy) if strategy != Strategy::Normal)
        && longest.is_some()
        && !found.was_traced
        && most >= Settings::default().value_steps;
    let reached = budget.allowing(allowance.saturating_add(if goes_on { FURTHER_WORK } else { 0 }), || {
        let mut rewriter = evaluator.rewriter(term, strategy, budget)?;
        let ended = if found.was_traced {
            trace(evaluator, &mut rewriter, strategy, longest, sink, budget)
        } else {
            rewriter.run_to(most, evaluator.terms, budget).and_then(|ended| {
                let further = || rewriter.run_to(most.saturating_add(budget.steps_left()), evaluator.terms, budget);
                Ok(ended || (goes_on && optional(budget.allowing(FURTHER_WORK, further))? == Some(true)))
            })
        };
        found.steps_tried = rewriter.steps();
        if ended? {
            let value = written_value(evaluator, &rewriter, budget)?;
            found.steps = Some(rewriter.steps());
            return Ok(Some(value));
        }
        // With an observation the term as a whole does not loop, whatever its parts do.
        if strategy.grows_loops() && evaluator.terms.has_free_name(term) {
            check_for_loop(evaluator, &rewriter, 0, budget)?;
        }
        Ok(None)
    });
    if reached == Err(Stop::Allowance) { Ok(None) } else { reached }
}

pub fn marked_term(
    evaluator: &mut Evaluator,
    rewriter: &mut Rewriter,
    strategy: Strategy,
    longest: Option<usize>,
    budget: &Budget,
) -> Bounded<Printed> {
    let has_redex = rewriter.next_rule(evaluator.terms, budget)?.is_some();
    let marked = rewriter.marked_term(evaluator.settings.unfolds, evaluator.terms, budget)?;
    let shown = as_stepped(evaluator, marked, strategy, Locals::Folded, budget)?;
    let write = |longest: Option<usize>| evaluator.writer().write(evaluator.terms, shown, longest, budget);
    match write(longest)? {
        printed if printed.cut && printed.marks.is_empty() && has_redex => {
            write(longest.map(|names| FURTHER_FOR_A_REDEX * names))
        }
        printed => Ok(printed),
    }
}

/// Under Strategy B a name that must be unfolded to be shown is shown translated.
pub fn as_stepped(
    evaluator: &mut Evaluator,
    term: Term,
    strategy: Strategy,
    locals: Locals,
    budget: &Budget,
) -> Bounded<Term> {
    let shown = evaluator.writer().expressible(evaluator.terms, term, locals, budget)?;
    if strategy == Strategy::B && shown != term { evaluator.terms.eliminate_lambdas(shown, budget) } else { Ok(shown) }
}

/// Sends each line of the trace, and says whether it ended in a value.
fn trace(
    evaluator: &mut Evaluator,
    rewriter: &mut Rewriter,
    strategy: Strategy,
    longest: Option<usize>,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<bool> {
    let longest = longest.map(|_| NAMES_IN_A_LINE);
    let mut line =
        TraceLine::new(0, None, marked_term(evaluator, rewriter, strategy, longest, budget)?, evaluator.terms);
    let mut written = 0;
    let ended = loop {
        let next = rewriter.next_rule(evaluator.terms, budget)?;
        let is_last =
            next.is_none() || (next != Some(Rule::Unfold) && rewriter.steps() >= evaluator.settings.value_steps);
        let advanced = if is_last { Ok(None) } else { rewriter.advance(evaluator.terms, budget) };
        let following = advanced
            .and_then(|rule| rule.map(|_| marked_term(evaluator, rewriter, strategy, longest, budget)).transpose());
        // A name that had to be shown unfolded changes nothing by being unfolded.
        let is_silent =
            next == Some(Rule::Unfold) && matches!(&following, Ok(Some(term)) if term.text == line.term.text);
        if !is_silent && (evaluator.settings.unfolds || line.rule != Some(Rule::Unfold)) {
            // JSON holds the whole trace until its end.
            if sink.medium() == Medium::Json {
                written += 2 * line.term.text.len();
                budget.hold(Account::Trace, written).map_err(|_| Stop::Output)?;
            }
            sink.reply(Reply::Step(&line))?;
        }
        let Some(term) = following? else { break next.is_none() };
        line = TraceLine::new(rewriter.steps(), if is_silent { line.rule } else { next }, term, evaluator.terms);
    };
    if ended && evaluator.settings.unfolds {
        let value = written_value(evaluator, rewriter, budget)?;
        let term = evaluator.writer().write(evaluator.terms, value, longest, budget)?;
        if term.text != line.term.text {
            sink.reply(Reply::Step(&TraceLine::new(rewriter.steps(), Some(Rule::Unfold), term, evaluator.terms)))?;
        }
    }
    Ok(ended)
}

/// `:trace E`
pub fn trace_command(evaluator: &mut Evaluator, term: Term, sink: &mut dyn Sink, budget: &Budget) -> Fallible<()> {
    let longest = matches!(sink.medium(), Medium::Screen(_)).then_some(NAMES_IN_A_LINE);
    let mut found = Evaluation { was_traced: true, ..Evaluation::default() };
    let followed = follow(evaluator, term, &mut found, longest, sink, budget);
    if let Ok(Some(value)) = followed {
        found.value = Some(evaluator.excerpt(value, longest, ":value it", budget)?);
    }
    found.stopped = followed.err();
    sink.reply(Reply::EndOfTrace(&found))?;
    match followed {
        Ok(Some(_)) => Ok(()),
        Ok(None) => note_no_value(evaluator, term, found.steps_tried, sink),
        Err(stop) => {
            Err(Failure { is_reported: true, ..explain_no_value(evaluator, stop, term, evaluator.strategy()) })
        }
    }
}

pub fn note_no_value(evaluator: &Evaluator, term: Term, steps: u64, sink: &mut dyn Sink) -> Fallible<()> {
    let hint = eager_recursion(evaluator, term, evaluator.strategy());
    let note = Diagnostic::new(Severity::Note, format!("no value after {}", counted(steps, "step")));
    Ok(sink.reply(Reply::Diagnostic(
        note.with_hint(hint.unwrap_or_else(|| "`:set value-steps N` goes further".to_owned())),
    ))?)
}
