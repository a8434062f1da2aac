//! The stepper at a prompt: its keys, its moves and its view.

use super::{Channel, Interpreter};
use crate::answer::stepper::{Move, StepView};
use crate::report::{Fallible, Outcome, Problem, Sink};

impl Interpreter {
    /// The number of steps taken, while the prompt is in the stepper.
    pub fn stepper_position(&self) -> Option<u64> {
        self.stepper.as_ref().filter(|stepper| stepper.is_open).map(|stepper| stepper.taken)
    }

    pub fn leave_stepper(&mut self) {
        self.stepper.iter_mut().for_each(|stepper| stepper.is_open = false);
    }

    pub fn move_stepper(&mut self, wanted: Move, sink: &mut dyn Sink) -> Outcome {
        self.make_move(wanted, true, sink)
            .map_or_else(|failure| self.fail(failure, None, sink), |()| Outcome::default())
    }

    pub(super) fn make_move(&mut self, wanted: Move, in_stepper: bool, sink: &mut dyn Sink) -> Fallible<()> {
        let mut stepper = self.stepper.take().ok_or(Problem::NothingToStep)?;
        let moved = self.evaluation(stepper.syntax, sink, |evaluator, sink, budget| {
            stepper.make_move(evaluator, wanted, in_stepper, sink, budget)
        });
        self.stepper = Some(stepper);
        moved
    }

    /// Runs a typed line if it is for the stepper. Any other line leaves that, and gives `None`.
    pub fn steer(&mut self, line: &str, sink: &mut dyn Sink) -> Option<Outcome> {
        self.stepper_position()?;
        let wanted = match line.trim() {
            "" | "n" | "next" => Move::Forward(1),
            "b" | "back" => Move::Back,
            "r" | "run" => Move::ToTheEnd,
            digits if let Ok(number) = digits.parse() => Move::Choose(number),
            word if word.len() >= ":red".len() && ":redexes".starts_with(word) => {
                return Some(self.run_input(word, Channel::Prompt, sink));
            }
            word => {
                self.leave_stepper();
                return matches!(word, "q" | "quit").then(Outcome::default);
            }
        };
        Some(self.move_stepper(wanted, sink))
    }

    /// `None` if the prompt is not in the stepper, or after an error.
    pub fn stepper_view(&mut self, sink: &mut dyn Sink) -> Option<StepView> {
        let stepper = self.stepper.clone().filter(|stepper| stepper.is_open)?;
        let view = self.scoped(stepper.syntax, |evaluator, budget| stepper.view(evaluator, budget));
        view.map_err(|failure| self.fail(failure, None, sink)).ok()
    }
}
