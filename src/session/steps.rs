//! A reduction, one step at a time.

use std::ops::Range;

use super::{Error, Session};
use crate::answer::steps;
use crate::budget::Bounded;
use crate::explain::Question;
use crate::report::Failure;
use crate::rewrite::{Rule, Strategy};
use crate::term::Mark;

/// A term on the way to its value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// How many steps led to it. Unfolding a name is none.
    pub count: u64,
    /// The rule that led to it, as JSON names it, such as `beta` or `unfold`. The first has none.
    pub rule: Option<String>,
    /// The term, with its names still folded.
    pub text: String,
    /// The bytes of the text that are rewritten next. A value has none.
    pub redex: Option<Range<usize>>,
}

/// The iterator of [`Session::steps`]. It ends after the value or an error, and may never end.
pub struct Steps<'a> {
    session: &'a mut Session,
    state: State,
    /// All that the steps build is freed afterwards.
    mark: Mark,
}

enum State {
    Start(Question, Strategy),
    Running(steps::Steps),
    Ended,
}

impl<'a> Steps<'a> {
    pub(super) fn new(session: &'a mut Session, question: Question, strategy: Strategy) -> Self {
        let mark = session.interpreter.terms.mark();
        Self { session, state: State::Start(question, strategy), mark }
    }
}

impl Iterator for Steps<'_> {
    type Item = Result<Step, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (state, interpreter) = (std::mem::replace(&mut self.state, State::Ended), &mut self.session.interpreter);
        let (syntax, limits) = (interpreter.typed_syntax(), interpreter.settings.limits);
        let stepped = interpreter.with_evaluator(limits, syntax, |evaluator, budget| -> Bounded<Option<Step>> {
            let (mut steps, rule): (steps::Steps, Option<Rule>) = match state {
                State::Start(question, strategy) => (steps::Steps::new(evaluator, &question, strategy, budget)?, None),
                State::Running(mut steps) => match steps.advance(evaluator, budget)? {
                    None => return Ok(None),
                    rule => (steps, rule),
                },
                State::Ended => return Ok(None),
            };
            budget.check()?;
            let (line, rule) = (steps.line(evaluator, None, budget)?, rule.map(|rule| rule.name(evaluator.terms)));
            let (count, redex) = (steps.count(), line.marks.first().cloned());
            self.state = State::Running(steps);
            Ok(Some(Step { count, rule: rule.map(str::to_owned), text: line.text, redex }))
        });
        stepped.map_err(|stop| Failure::from(stop).diagnostic(None, limits).into()).transpose()
    }
}

impl Drop for Steps<'_> {
    fn drop(&mut self) {
        self.state = State::Ended;
        self.session.interpreter.free_since(self.mark);
    }
}
