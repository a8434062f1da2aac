//! The stepper at a prompt: its keys, its moves and its view. A trace that has filled the screen waits in it too.

use super::{Channel, Interpreter};
use crate::answer::stepper::{Mode, Move, StepView, Stepper};
use crate::answer::steps::strategy_for;
use crate::explain::Question;
use crate::report::{Audience, Fallible, Outcome, Problem, Reply, Sink};
use crate::rewrite::Strategy;
use crate::syntax::Syntax;

const KEYS: &str = "\
Enter   takes a step
b       goes back
o       steps over the marked redex, to its result
c NAME  runs on to the next call of NAME
r       runs to the end
2       takes redex 2 of those that :redexes lists
q       leaves, as any other input does";

impl Interpreter {
    fn open_stepper(&self) -> Option<&Stepper> {
        self.stepper.as_ref().filter(|stepper| stepper.mode != Mode::Closed)
    }

    /// The number of steps taken, while the prompt is in the stepper.
    pub fn stepper_position(&self) -> Option<u64> {
        self.open_stepper().map(|stepper| stepper.taken)
    }

    /// Whether a trace has filled the screen, and Enter goes on with it.
    pub fn is_paging(&self) -> bool {
        self.open_stepper().is_some_and(|stepper| stepper.mode == Mode::Paging)
    }

    /// What to tell someone who has just come into the stepper.
    pub fn stepper_greeting(&self) -> Option<String> {
        let keys = if self.is_paging() { "Enter shows more" } else { "Enter takes a step" };
        Some(format!("strategy {} · {keys}, q leaves, ? lists the keys", self.open_stepper()?.strategy.name()))
    }

    pub fn leave_stepper(&mut self) {
        self.stepper.iter_mut().for_each(|stepper| stepper.mode = Mode::Closed);
    }

    pub(super) fn start_stepper(&mut self, question: Question, syntax: Syntax, audience: Audience) -> Fallible<()> {
        let strategy = self.scoped(syntax, |evaluator, budget| strategy_for(evaluator, &question, audience, budget))?;
        self.stepper = Some(Stepper::new(question, syntax, strategy));
        Ok(())
    }

    /// Keeps a trace whose last line on the screen is that of step `shown`.
    pub(super) fn pause_trace(&mut self, question: Question, syntax: Syntax, strategy: Strategy, shown: u64) {
        let mut stepper = Stepper::new(question, syntax, strategy);
        (stepper.taken, stepper.mode) = (shown, Mode::Paging);
        self.stepper = Some(stepper);
    }

    /// Starts the open stepper again, if the strategy or the syntax has changed under it.
    pub fn refit_stepper(&mut self, sink: &mut dyn Sink) -> Outcome {
        let (Some(old), syntax) = (self.open_stepper().cloned(), self.typed_syntax()) else {
            return Outcome::default();
        };
        self.prepare(syntax);
        let started = self.start_stepper(old.question.clone(), syntax, Audience::Prompt);
        if started.is_ok()
            && self.stepper.as_ref().is_some_and(|new| (new.strategy, new.syntax) != (old.strategy, old.syntax))
        {
            return self.move_stepper(Move::Forward(0), sink);
        }
        self.stepper = Some(old);
        Outcome::default()
    }

    pub fn move_stepper(&mut self, wanted: Move, sink: &mut dyn Sink) -> Outcome {
        self.make_move(wanted, Audience::Prompt, sink)
            .map_or_else(|failure| self.fail(failure, None, sink), |()| Outcome::default())
    }

    pub(super) fn make_move(&mut self, wanted: Move, audience: Audience, sink: &mut dyn Sink) -> Fallible<()> {
        let mut stepper = self.stepper.take().ok_or(Problem::NothingToStep)?;
        let moved = self.evaluation(stepper.syntax, sink, |evaluator, sink, budget| {
            stepper.make_move(evaluator, wanted, audience, sink, budget)
        });
        // The rest of a trace that has failed would only fail again.
        if moved.is_err() && wanted == Move::Page {
            stepper.mode = Mode::Closed;
        }
        self.stepper = Some(stepper);
        moved
    }

    /// Runs a typed line if it is for the stepper. Any other line leaves that, and gives `None`.
    pub fn steer(&mut self, line: &str, sink: &mut dyn Sink) -> Option<Outcome> {
        self.open_stepper()?;
        let wanted = match line.split_whitespace().collect::<Vec<&str>>()[..] {
            [] if self.is_paging() => Move::Page,
            [] | ["n" | "next"] => Move::Forward(1),
            ["b" | "back"] => Move::Back,
            ["o" | "over"] => Move::Over,
            ["c" | "call", name] => Move::ToCall(self.terms.names.intern(name)),
            ["r" | "run"] => Move::ToTheEnd,
            [digits] if let Ok(number) = digits.parse() => Move::Choose(number),
            ["?"] => {
                // A closed output shows again at the next answer.
                let _ = sink.reply(Reply::Listing(KEYS.to_owned()));
                return Some(Outcome::default());
            }
            [word] if word.len() >= ":red".len() && ":redexes".starts_with(word) => {
                return Some(self.run_input(word, Channel::Prompt, sink));
            }
            ref words => {
                self.leave_stepper();
                return matches!(words, ["q" | "quit"]).then(Outcome::default);
            }
        };
        Some(self.move_stepper(wanted, sink))
    }

    /// `None` if the prompt is not in the stepper, or after an error.
    pub fn stepper_view(&mut self, sink: &mut dyn Sink) -> Option<StepView> {
        let stepper = self.open_stepper()?.clone();
        let view = self.scoped(stepper.syntax, |evaluator, budget| stepper.view(evaluator, budget));
        view.map_err(|failure| self.fail(failure, None, sink)).ok()
    }
}
