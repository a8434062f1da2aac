//! What the rewriter does for the user: values, traces, and single steps.

use crate::budget::{Account, Bounded, Budget, Stop, optional};
use crate::frontend::{Channel, Diagnostic, Interpreter, Medium, Outcome, Reply, Severity, Sink};
use crate::interpreter::statement::Run;
use crate::report::{Evaluation, Failure, Fallible, Problem, TraceLine, counted};
use crate::rewrite::{Rewriter, Rule, Strategy};
use crate::scope::writing::Locals;
use crate::syntax::Syntax;
use crate::syntax::print::Printed;
use crate::term::Term;

/// Strategy B never comes back to a term, since Ω grows. So from this step on, and each time the
/// count has grown fourfold, the machine gets a share of work to see whether it loops.
const FIRST_LOOP_CHECK: u64 = 1 << 12;
const LOOP_CHECK_WORK: u64 = 100_000;
/// The work that one of `value-steps` may take on average, and the least for them all.
const WORK_PER_STEP: u64 = 60;
const LEAST_WORK: u64 = 2_000_000;
/// A long text gets more, so that its terms can be walked at all.
const WORK_PER_BYTE: u64 = 8;
/// On a screen, a line of a trace is looked for among so many of its term's first names.
const NAMES_IN_A_LINE: usize = 3000;

/// The expression that `:step` goes on with. Steps are taken again from its start, which is what
/// lets the stepper go back.
#[derive(Clone, Copy)]
pub struct Stepping {
    start: Term,
    syntax: Syntax,
    strategy: Strategy,
    taken: u64,
    /// Whether the prompt is in the stepper.
    is_open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Forward(u64),
    Back,
    ToTheEnd,
}

impl Interpreter {
    fn rewriter(&mut self, term: Term, strategy: Strategy, budget: &Budget) -> Bounded<Rewriter> {
        Rewriter::new(&mut self.terms, term, strategy, self.settings.eta, budget)
    }

    /// The value and its number of steps, however many that is.
    pub(crate) fn value(&mut self, term: Term, strategy: Strategy, budget: &Budget) -> Bounded<(Term, u64)> {
        let mut rewriter = self.rewriter(term, strategy, budget)?;
        let mut check_at = if strategy == Strategy::B { FIRST_LOOP_CHECK } else { u64::MAX };
        while !rewriter.run_to(check_at, &mut self.terms, budget)? {
            self.check_for_loop(&rewriter, check_at / 16, budget)?;
            check_at = check_at.saturating_mul(4);
        }
        Ok((rewriter.value(&mut self.terms, budget)?, rewriter.steps()))
    }

    fn check_for_loop(&mut self, rewriter: &Rewriter, more_work: u64, budget: &Budget) -> Bounded<()> {
        let application = rewriter.current_application(&mut self.terms);
        let result = budget.aside(LOOP_CHECK_WORK + more_work, || {
            let value = self.machine.load(&self.terms, application, budget)?;
            self.machine.evaluate(&value, budget).map(drop)
        });
        self.machine.tidy();
        if matches!(result, Err(Stop::Loop(_))) { result } else { optional(result).map(drop) }
    }

    /// Why a recursive definition has no value under this strategy, if that is what happened.
    pub fn eager_recursion(&self, term: Term, strategy: Strategy) -> Option<String> {
        let text = "a recursive definition stands on Y, and this strategy unfolds Y for ever before it calls it; \
                    use `:set strategy normal`, or `:nf`";
        (strategy.is_eager() && self.terms.has_recursion(term)).then(|| text.to_owned())
    }

    pub fn explain_no_value(&self, stop: Stop, term: Term, strategy: Strategy) -> Failure {
        let under_b = "under Strategy B a recursive definition may have no value, since every part of it is rewritten; `:nf` and `:as` are lazy";
        let has_none =
            strategy == Strategy::B && self.terms.has_recursion(term) && !matches!(stop, Stop::Output | Stop::Loop(_));
        Failure::from(stop).with_hint(self.eager_recursion(term, strategy).or(has_none.then(|| under_b.to_owned())))
    }

    /// Rewrites for at most `value-steps`, perhaps with a trace. Gives the value if it is reached.
    pub fn follow(
        &mut self,
        term: Term,
        found: &mut Evaluation,
        longest: Option<usize>,
        run: &mut Run,
        budget: &Budget,
    ) -> Bounded<Option<Term>> {
        let (strategy, most) = (self.settings.strategy_for(run.syntax), self.settings.value_steps);
        // A literal or a shared graph can make a few steps very slow, and a result must not wait.
        let least = LEAST_WORK + WORK_PER_BYTE * run.source.text.len() as u64;
        let allowance = if found.was_traced { u64::MAX } else { most.saturating_mul(WORK_PER_STEP).max(least) };
        let reached = budget.allowing(allowance, || {
            let mut rewriter = self.rewriter(term, strategy, budget)?;
            let ended = if found.was_traced {
                self.trace(&mut rewriter, strategy, longest, run, budget)
            } else {
                rewriter.run_to(most, &mut self.terms, budget)
            };
            found.steps_tried = rewriter.steps();
            if ended? {
                let value = rewriter.value(&mut self.terms, budget)?;
                found.steps = Some(rewriter.steps());
                return Ok(Some(value));
            }
            // With an observation the term as a whole does not loop, whatever its parts do.
            if strategy == Strategy::B && self.terms.has_free_name(term) {
                self.check_for_loop(&rewriter, 0, budget)?;
            }
            Ok(None)
        });
        if reached == Err(Stop::Allowance) { Ok(None) } else { reached }
    }

    fn line(
        &mut self,
        rewriter: &mut Rewriter,
        strategy: Strategy,
        syntax: Syntax,
        longest: Option<usize>,
        budget: &Budget,
    ) -> Bounded<Printed> {
        rewriter.next_rule(&mut self.terms, budget)?;
        let marked = rewriter.marked_term(&mut self.terms, budget)?;
        let shown = self.as_stepped(marked, strategy, syntax, Locals::Folded, budget)?;
        self.write(shown, syntax, longest, budget)
    }

    /// Under Strategy B a name that must be unfolded to be shown is shown translated.
    fn as_stepped(
        &mut self,
        term: Term,
        strategy: Strategy,
        syntax: Syntax,
        locals: Locals,
        budget: &Budget,
    ) -> Bounded<Term> {
        let shown = self.expressible(term, syntax, locals, budget)?;
        if strategy == Strategy::B && shown != term { self.terms.eliminate_lambdas(shown, budget) } else { Ok(shown) }
    }

    /// Sends each line of the trace, and says whether it ended in a value.
    fn trace(
        &mut self,
        rewriter: &mut Rewriter,
        strategy: Strategy,
        longest: Option<usize>,
        run: &mut Run,
        budget: &Budget,
    ) -> Bounded<bool> {
        let longest = longest.map(|_| NAMES_IN_A_LINE);
        let mut line =
            TraceLine { step: 0, rule: None, term: self.line(rewriter, strategy, run.syntax, longest, budget)? };
        let mut written = 0;
        let ended = loop {
            let next = rewriter.next_rule(&mut self.terms, budget)?;
            let is_last =
                next.is_none() || (next != Some(Rule::Unfold) && rewriter.steps() >= self.settings.value_steps);
            let advanced = if is_last { Ok(None) } else { rewriter.advance(&mut self.terms, budget) };
            let following = advanced
                .and_then(|rule| rule.map(|_| self.line(rewriter, strategy, run.syntax, longest, budget)).transpose());
            // A name that had to be shown unfolded changes nothing by being unfolded.
            let is_silent =
                next == Some(Rule::Unfold) && matches!(&following, Ok(Some(term)) if term.text == line.term.text);
            if !is_silent {
                // JSON holds the whole trace until its end.
                if run.sink.medium() == Medium::Json {
                    written += 2 * line.term.text.len();
                    budget.hold(Account::Trace, written).map_err(|_| Stop::Output)?;
                }
                run.sink.reply(Reply::Step(&line))?;
            }
            let Some(term) = following? else { break next.is_none() };
            line = TraceLine { step: rewriter.steps(), rule: if is_silent { line.rule } else { next }, term };
        };
        if ended {
            let value = rewriter.value(&mut self.terms, budget)?;
            let term = self.write(value, run.syntax, longest, budget)?;
            if term.text != line.term.text {
                run.sink.reply(Reply::Step(&TraceLine { step: rewriter.steps(), rule: Some(Rule::Unfold), term }))?;
            }
        }
        Ok(ended)
    }

    /// `:trace E`
    pub fn trace_command(&mut self, term: Term, run: &mut Run, budget: &Budget) -> Fallible<()> {
        let longest = matches!(run.sink.medium(), Medium::Screen(_)).then_some(NAMES_IN_A_LINE);
        let mut found = Evaluation { was_traced: true, ..Evaluation::default() };
        let followed = self.follow(term, &mut found, longest, run, budget);
        if let Ok(Some(value)) = followed {
            found.value = Some(self.excerpt(value, run.syntax, longest, budget)?);
        }
        found.stopped = followed.err();
        run.sink.reply(Reply::EndOfTrace(&found))?;
        match followed {
            Ok(Some(_)) => Ok(()),
            Ok(None) => self.note_no_value(term, found.steps_tried, run),
            Err(stop) => Err(Failure {
                is_reported: true,
                ..self.explain_no_value(stop, term, self.settings.strategy_for(run.syntax))
            }),
        }
    }

    pub fn note_no_value(&self, term: Term, steps: u64, run: &mut Run) -> Fallible<()> {
        let hint = self.eager_recursion(term, self.settings.strategy_for(run.syntax));
        let note = Diagnostic::new(Severity::Note, format!("no value after {}", counted(steps, "step")));
        Ok(run.sink.reply(Reply::Diagnostic(
            note.with_hint(hint.unwrap_or_else(|| "`:set value-steps N` goes further".to_owned())),
        ))?)
    }

    /// `:step`
    pub fn step_command(&mut self, count: u64, start: Option<Term>, run: &mut Run) -> Fallible<()> {
        if let Some(start) = start {
            let strategy = self.settings.strategy_for(run.syntax);
            self.stepping = Some(Stepping { start, syntax: run.syntax, strategy, taken: 0, is_open: false });
        }
        let in_stepper = run.channel == Channel::Prompt && run.sink.medium() != Medium::Json;
        self.evaluation(run, |this, run, budget| this.make_move(Move::Forward(count), in_stepper, run.sink, budget))
    }

    /// The number of steps taken, while the prompt is in the stepper.
    pub fn stepper_position(&self) -> Option<u64> {
        self.stepping.filter(|stepping| stepping.is_open).map(|stepping| stepping.taken)
    }

    pub fn leave_stepper(&mut self) {
        self.stepping.iter_mut().for_each(|stepping| stepping.is_open = false);
    }

    pub fn move_stepper(&mut self, wanted: Move, sink: &mut dyn Sink) -> Outcome {
        let moved = self.scoped(|this, budget| this.make_move(wanted, true, sink, budget));
        moved.map_or_else(|failure| self.fail(failure, None, sink), |()| Outcome::default())
    }

    fn make_move(&mut self, wanted: Move, in_stepper: bool, sink: &mut dyn Sink, budget: &Budget) -> Fallible<()> {
        let Stepping { start, syntax, strategy, taken, .. } = self.stepping.ok_or(Problem::NothingToStep)?;
        let mut rewriter = self.rewriter(start, strategy, budget)?;
        let target = match wanted {
            Move::Forward(count) => taken.saturating_add(count),
            Move::Back => taken.saturating_sub(1),
            Move::ToTheEnd => taken.saturating_add(self.settings.value_steps),
        };
        if wanted != Move::ToTheEnd {
            rewriter.ignore_loops();
        }
        let mut rule = None;
        while rewriter.steps() < target
            && let Some(next) = rewriter.advance(&mut self.terms, budget)?
        {
            rule = if next == Rule::Unfold { rule } else { Some(next) };
        }
        let (steps, is_value) = (rewriter.steps(), rewriter.next_rule(&mut self.terms, budget)?.is_none());
        // Enter on a value leaves, so that one key walks from the start to the prompt.
        let is_open = in_stepper && steps >= target.min(taken + 1);
        self.stepping = Some(Stepping { start, syntax, strategy, taken: steps, is_open });
        if in_stepper {
            // The stepper marks what the next step contracts, so it unfolds the names in its way.
            rewriter.run_to(steps, &mut self.terms, budget)?;
            let term = self.line(&mut rewriter, strategy, syntax, Some(NAMES_IN_A_LINE), budget)?;
            sink.reply(Reply::Step(&TraceLine { step: steps, rule, term }))?;
        } else {
            let term = if is_value {
                rewriter.value(&mut self.terms, budget)
            } else {
                rewriter.term(&mut self.terms, budget)
            }?;
            let shown = self.as_stepped(term, strategy, syntax, Locals::Unfolded, budget)?;
            sink.reply(Reply::Answer(self.write(shown, syntax, None, budget)?.text))?;
        }
        if is_value && (in_stepper || steps < target) {
            let message = format!("this is the value, after {}", counted(steps, "step"));
            sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, message)))?;
        }
        Ok(())
    }
}
