//! Single steps, forward and back, by the strategy or at a chosen redex.

use super::Evaluator;
use super::trace::{NAMES_IN_A_LINE, as_stepped, explain_translation, marked_term};
use crate::budget::Budget;
use crate::picture::{Canvas, DrawError, Picture, draw};
use crate::report::{Diagnostic, Fallible, Problem, Reply, Severity, Sink, TraceLine, counted};
use crate::rewrite::redex::{Kind, Redex, Redexes, mark_all};
use crate::rewrite::{Rewriter, Rule, Strategy};
use crate::scope::writing::Locals;
use crate::syntax::Syntax;
use crate::syntax::print::Printed;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Forward(u64),
    Back,
    ToTheEnd,
    /// The redex of this number, counted from 1.
    Choose(usize),
    /// The redex at this mark of the [`StepView`], counted from 0.
    Point(usize),
}

/// A view marks at most so many redexes.
const MOST_MARKS: usize = 300;

/// The stepper's term, for a front end in which a redex can be pointed at.
pub struct StepView {
    pub steps: u64,
    /// With a mark on each redex in sight.
    pub term: Printed,
    /// The mark that the strategy's next step is in.
    pub next: Option<usize>,
    pub is_value: bool,
    /// As SVG, unless it is too large.
    pub diagram: Option<String>,
}

/// The expression that `:step` goes on with. Steps are taken again from its start, which is what
/// lets the stepper go back.
#[derive(Clone)]
pub struct Stepper {
    start: Term,
    pub syntax: Syntax,
    strategy: Strategy,
    pub taken: u64,
    /// After how many steps the user chose a redex, and which.
    choices: Vec<(u64, Redex)>,
    /// Whether the prompt is in the stepper.
    pub is_open: bool,
}

/// Where a number of steps has led.
struct Position {
    rewriter: Rewriter,
    steps: u64,
    rule: Option<Rule>,
}

impl Stepper {
    pub fn new(start: Term, syntax: Syntax, strategy: Strategy) -> Self {
        Self { start, syntax, strategy, taken: 0, choices: Vec::new(), is_open: false }
    }

    pub fn redex_kind(&self) -> Kind {
        self.strategy.about().redexes
    }

    /// The term as it stands.
    pub fn current(&self, evaluator: &mut Evaluator, budget: &Budget) -> Fallible<Term> {
        Ok(self.replay(evaluator, self.taken, true, budget)?.rewriter.term(evaluator.terms, budget)?)
    }

    pub fn view(&self, evaluator: &mut Evaluator, budget: &Budget) -> Fallible<StepView> {
        let mut rewriter = self.replay(evaluator, self.taken, true, budget)?.rewriter;
        let whole = rewriter.term(evaluator.terms, budget)?;
        let redexes = Redexes::of(whole, self.redex_kind()).in_sight(MOST_MARKS, evaluator.terms, budget)?;
        let marked = mark_all(whole, &redexes, 0, evaluator.terms, budget)?;
        let shown = as_stepped(evaluator, marked, self.strategy, Locals::Folded, budget)?;
        let term = evaluator.writer().write(evaluator.terms, shown, Some(NAMES_IN_A_LINE), budget)?;
        let diagram = match draw(Picture::Diagram, evaluator.terms, whole, Canvas::Page, budget) {
            Err(DrawError::Stopped(stop)) if stop.ends_statement() => return Err(stop.into()),
            drawn => drawn.ok(),
        };
        let line = marked_term(evaluator, &mut rewriter, self.strategy, Some(NAMES_IN_A_LINE), budget)?;
        let next = line
            .marks
            .first()
            .filter(|_| term.cut || line.text == term.text)
            .and_then(|next| term.marks.iter().rposition(|mark| mark.start <= next.start && next.end <= mark.end));
        let is_value = rewriter.next_rule(evaluator.terms, budget)?.is_none();
        Ok(StepView { steps: self.taken, term, next, is_value, diagram })
    }

    fn replay(
        &self,
        evaluator: &mut Evaluator,
        target: u64,
        ignores_loops: bool,
        budget: &Budget,
    ) -> Fallible<Position> {
        let (mut term, mut before, mut rule) = (self.start, 0, None);
        let mut choices = self.choices.iter().filter(|(at, _)| *at < target);
        loop {
            let (mut rewriter, choice) = (evaluator.rewriter(term, self.strategy, budget)?, choices.next());
            if ignores_loops || choice.is_some() {
                rewriter.ignore_loops();
            }
            while before + rewriter.steps() < choice.map_or(target, |&(at, _)| at)
                && let Some(next) = rewriter.advance(evaluator.terms, budget)?
            {
                rule = if next == Rule::Unfold { rule } else { Some(next) };
            }
            let Some((at, redex)) = choice else {
                return Ok(Position { steps: before + rewriter.steps(), rewriter, rule });
            };
            let whole = rewriter.term(evaluator.terms, budget)?;
            (term, before, rule) = (redex.contract(whole, evaluator.terms, budget)?, at + 1, Some(redex.rule));
        }
    }

    /// A move that fails changes nothing.
    pub fn make_move(
        &mut self,
        evaluator: &mut Evaluator,
        wanted: Move,
        in_stepper: bool,
        sink: &mut dyn Sink,
        budget: &Budget,
    ) -> Fallible<()> {
        let (mut moved, strategy, taken) = (self.clone(), self.strategy, self.taken);
        if in_stepper {
            explain_translation(evaluator, self.start, strategy, sink)?;
        }
        let target = match wanted {
            Move::Forward(count) => taken.saturating_add(count),
            Move::Back => taken.saturating_sub(1),
            Move::ToTheEnd => taken.saturating_add(evaluator.settings.value_steps),
            Move::Choose(number) | Move::Point(number) => {
                let all = Redexes::of(self.current(evaluator, budget)?, self.redex_kind());
                let chosen = match wanted {
                    Move::Point(_) => all.in_sight(MOST_MARKS, evaluator.terms, budget)?.into_iter().nth(number),
                    _ => all.take(number, evaluator.terms, budget)?.into_iter().nth(number.wrapping_sub(1)),
                };
                moved.choices.push((taken, chosen.ok_or(Problem::NoSuchRedex(number))?));
                taken + 1
            }
        };
        let Position { mut rewriter, steps, rule } =
            moved.replay(evaluator, target, wanted != Move::ToTheEnd, budget)?;
        let is_value = rewriter.next_rule(evaluator.terms, budget)?.is_none();
        moved.choices.retain(|&(at, _)| at < steps);
        // Enter on a value leaves, so that one key walks from the start to the prompt.
        *self = Self { taken: steps, is_open: in_stepper && steps >= target.min(taken + 1), ..moved };
        if in_stepper {
            // After the start, the stepper marks what the next step contracts, so it unfolds the names in its way.
            if evaluator.settings.unfolds && steps > 0 {
                rewriter.run_to(rewriter.steps(), evaluator.terms, budget)?;
            }
            let term = marked_term(evaluator, &mut rewriter, strategy, Some(NAMES_IN_A_LINE), budget)?;
            sink.reply(Reply::Step(&TraceLine::new(steps, rule, term, evaluator.terms)))?;
        } else {
            let term = if is_value {
                rewriter.value(evaluator.terms, budget)
            } else {
                rewriter.term(evaluator.terms, budget)
            }?;
            let shown = as_stepped(evaluator, term, strategy, Locals::Unfolded, budget)?;
            sink.reply(Reply::Answer(evaluator.write(shown, budget)?))?;
        }
        if is_value && (in_stepper || steps < target) {
            let message = format!("this is the value, after {}", counted(steps, "step"));
            sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, message)))?;
        }
        Ok(())
    }
}
