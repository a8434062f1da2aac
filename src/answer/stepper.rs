//! Single steps, forward and back, by the strategy or at a chosen redex.

use super::Evaluator;
use super::steps::{Steps, as_stepped};
use super::trace::{End, Lines, NAMES_IN_A_LINE, closing_note, explain_translation, send_lines};
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::explain::Question;
use crate::picture::{Canvas, DrawError, Picture, draw};
use crate::report::{Audience, Diagnostic, Fallible, Problem, Reply, Severity, Sink, TraceLine, counted};
use crate::rewrite::redex::{Kind, Redex, Redexes, mark_all};
use crate::rewrite::{Eta, Rule, Strategy};
use crate::scope::writing::Locals;
use crate::syntax::Syntax;
use crate::syntax::print::{Printed, quoted};
use crate::term::{Name, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Forward(u64),
    Back,
    ToTheEnd,
    /// Until the marked redex has no step left in it.
    Over,
    /// Until the next step calls this.
    ToCall(Name),
    /// A screenful of lines.
    Page,
    /// The redex of this number, counted from 1.
    Choose(usize),
    /// The redex at this mark of the [`StepView`], counted from 0.
    Point(usize),
}

/// What the prompt is doing with the stepper.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Closed,
    Stepping,
    /// A trace has filled the screen, and Enter goes on with it.
    Paging,
}

/// A view marks at most so many redexes.
const MOST_MARKS: usize = 300;
/// Marking recurses down to each redex, and a browser's stack runs out before a budget can notice.
const DEEPEST_MARK: usize = 500;

/// The stepper's term, for a front end in which a redex can be pointed at.
pub struct StepView {
    pub steps: u64,
    pub strategy: &'static str,
    /// With a mark on each redex in sight. If it is cut and has one mark, that is taken by [`Move::Forward`].
    pub term: Printed,
    /// The mark that the strategy's next step is in.
    pub next: Option<usize>,
    pub is_value: bool,
    /// Whether a trace waits here to be gone on with.
    pub is_paging: bool,
    /// As SVG, unless it is too large.
    pub diagram: Option<String>,
}

/// The expression that `:step` goes on with. Steps are taken again from its start, which is what
/// lets the stepper go back.
#[derive(Clone)]
pub struct Stepper {
    pub question: Question,
    pub syntax: Syntax,
    pub strategy: Strategy,
    pub taken: u64,
    /// After how many steps the user chose a redex, and which.
    choices: Vec<(u64, Redex)>,
    pub mode: Mode,
}

/// Where a number of steps has led.
struct Position {
    steps: Steps,
    /// That of the last one.
    rule: Option<Rule>,
}

impl Stepper {
    pub fn new(question: Question, syntax: Syntax, strategy: Strategy) -> Self {
        Self { question, syntax, strategy, taken: 0, choices: Vec::new(), mode: Mode::Closed }
    }

    /// The term as it stands, and which of its redexes there are to choose from.
    pub fn choices(&self, evaluator: &mut Evaluator, budget: &Budget) -> Fallible<(Term, Kind)> {
        let term = self.replay(evaluator, self.taken, Loops::Ignored, budget)?.steps.term(evaluator, budget)?;
        let term = term.ok_or(Problem::NoChoice)?;
        Ok((term, self.redex_kind(evaluator, term)))
    }

    fn redex_kind(&self, evaluator: &Evaluator, term: Term) -> Kind {
        let takes_eta = self.strategy.about().takes_eta && evaluator.settings.eta == Eta::On;
        match self.strategy.about().redexes {
            _ if takes_eta && !evaluator.terms.has_beta_redex(term) => Kind::Eta,
            // The strategy leaves η to the end, but someone at the prompt may take it first.
            Kind::Beta if takes_eta && self.mode != Mode::Closed => Kind::BetaOrEta,
            kind => kind,
        }
    }

    /// A term with a mark on each of these redexes of it.
    fn marked(&self, evaluator: &mut Evaluator, whole: Term, redexes: &[Redex], budget: &Budget) -> Bounded<Printed> {
        if redexes.iter().any(|redex| redex.path.len() > DEEPEST_MARK) {
            return Err(Stop::Depth);
        }
        let marked = mark_all(whole, redexes, 0, evaluator.terms, budget)?;
        let shown = as_stepped(evaluator, marked, self.strategy, Locals::Folded, budget)?;
        evaluator.writer().write(evaluator.terms, shown, Some(NAMES_IN_A_LINE), budget)
    }

    pub fn view(&self, evaluator: &mut Evaluator, budget: &Budget) -> Fallible<StepView> {
        let mut steps = self.replay(evaluator, self.taken, Loops::Ignored, budget)?.steps;
        let (mut term, mut diagram) = (None, None);
        if let Some(whole) = steps.term(evaluator, budget)? {
            let all = Redexes::of(whole, self.redex_kind(evaluator, whole));
            let redexes = all.in_sight(MOST_MARKS, evaluator.terms, budget)?;
            // A term too deep for that still has its next redex marked.
            term = optional(self.marked(evaluator, whole, &redexes, budget))?;
            // The diagram of a longer term could not be read.
            if term.as_ref().is_some_and(|term| !term.cut) {
                diagram = match draw(Picture::Diagram, evaluator.terms, whole, Canvas::Page, budget) {
                    Err(DrawError::Stopped(stop)) if stop.ends_statement() => return Err(stop.into()),
                    drawn => drawn.ok(),
                };
            }
        }
        let line = steps.line(evaluator, Some(NAMES_IN_A_LINE), budget)?;
        // The line of a long term shows what is around its redex, and so must the view.
        let term = term.filter(|term| !term.cut || term.text == line.text).unwrap_or_else(|| line.clone());
        let next = (line.marks.first())
            .filter(|_| line.text == term.text)
            .and_then(|next| term.marks.iter().rposition(|mark| mark.start <= next.start && next.end <= mark.end));
        let (is_value, is_paging) = (steps.next_rule(evaluator, budget) == Ok(None), self.mode == Mode::Paging);
        Ok(StepView { steps: self.taken, strategy: self.strategy.name(), term, next, is_value, is_paging, diagram })
    }

    fn replay(&self, evaluator: &mut Evaluator, target: u64, loops: Loops, budget: &Budget) -> Bounded<Position> {
        let (mut question, mut before, mut rule) = (self.question.clone(), 0, None);
        let mut choices = self.choices.iter().filter(|(at, _)| *at < target);
        loop {
            let (mut steps, choice) =
                (Steps::new(evaluator, &question, self.strategy, budget)?.after(before), choices.next());
            if loops == Loops::Ignored || choice.is_some() {
                steps.ignore_loops();
            }
            while steps.count() < choice.map_or(target, |&(at, _)| at)
                && let Some(next) = steps.advance(evaluator, budget)?
            {
                rule = if next == Rule::Unfold { rule } else { Some(next) };
            }
            let (Some((at, redex)), Some(whole)) =
                (choice, choice.map_or(Ok(None), |_| steps.term(evaluator, budget))?)
            else {
                return Ok(Position { steps, rule });
            };
            question = Question { term: redex.contract(whole, evaluator.terms, budget)?, tree: None };
            (before, rule) = (at + 1, Some(redex.rule));
        }
    }

    /// The step at which a move over a redex, or on to a call, ends. It looks `value-steps` ahead.
    fn search(&self, evaluator: &mut Evaluator, callee: Option<Name>, budget: &Budget) -> Bounded<Option<u64>> {
        let mut steps = self.replay(evaluator, self.taken, Loops::Ignored, budget)?.steps;
        let last = self.taken.saturating_add(evaluator.settings.value_steps);
        steps.watch_next(evaluator, budget)?;
        while steps.count() < last && steps.advance(evaluator, budget)?.is_some() {
            let has_arrived = match callee {
                Some(_) => steps.next_name(evaluator, budget)? == callee,
                None => !steps.is_inside_watched(evaluator, budget)?,
            };
            if has_arrived {
                return Ok(Some(steps.count()));
            }
        }
        Ok(callee.is_none().then(|| steps.count().max(self.taken + 1)))
    }

    /// Takes a redex that the user has picked. If it is not the strategy's, the last line comes again with it marked.
    fn choose(
        &mut self,
        evaluator: &mut Evaluator,
        wanted: Move,
        sink: &mut dyn Sink,
        budget: &Budget,
    ) -> Fallible<()> {
        let (Move::Choose(number) | Move::Point(number)) = wanted else { return Ok(()) };
        if self.strategy.about().shares && matches!(wanted, Move::Choose(1) | Move::Point(0)) {
            return Ok(());
        }
        let Position { mut steps, rule } = self.replay(evaluator, self.taken, Loops::Ignored, budget)?;
        let whole = steps.term(evaluator, budget)?.ok_or(Problem::NoChoice)?;
        let all = Redexes::of(whole, self.redex_kind(evaluator, whole));
        let chosen = match wanted {
            Move::Point(_) => all.in_sight(MOST_MARKS, evaluator.terms, budget)?.into_iter().nth(number),
            _ => all.take(number, evaluator.terms, budget)?.into_iter().nth(number.wrapping_sub(1)),
        };
        let chosen = chosen.ok_or(Problem::NoSuchRedex(number))?;
        if let Some(marked) = optional(self.marked(evaluator, whole, std::slice::from_ref(&chosen), budget))?
            && marked.mark() != steps.line(evaluator, Some(NAMES_IN_A_LINE), budget)?.mark()
        {
            sink.reply(Reply::Chosen(&TraceLine::new(self.taken, rule, marked, self.strategy, evaluator.terms)))?;
        }
        self.choices.push((self.taken, chosen));
        Ok(())
    }

    /// At the prompt a move shows the lines that a trace has for its last step, and elsewhere only the term.
    /// A move that fails changes nothing.
    pub fn make_move(
        &mut self,
        evaluator: &mut Evaluator,
        wanted: Move,
        audience: Audience,
        sink: &mut dyn Sink,
        budget: &Budget,
    ) -> Fallible<()> {
        let (mut moved, strategy, taken) = (self.clone(), self.strategy, self.taken);
        let note =
            |sink: &mut dyn Sink, text: String| sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, text)));
        if audience == Audience::Prompt {
            explain_translation(evaluator, &self.question, strategy, audience, sink, budget)?;
        }
        moved.choose(evaluator, wanted, sink, budget)?;
        let target = match wanted {
            Move::Forward(count) => taken.saturating_add(count),
            Move::Back => taken.saturating_sub(1),
            Move::ToTheEnd => taken.saturating_add(evaluator.settings.value_steps),
            Move::Page | Move::Choose(_) | Move::Point(_) => taken + 1,
            Move::Over => self.search(evaluator, None, budget)?.unwrap_or(taken),
            Move::ToCall(name) => {
                let Some(found) = self.search(evaluator, Some(name), budget)? else {
                    let (name, most) = (quoted(evaluator.terms, name), counted(evaluator.settings.value_steps, "step"));
                    return Ok(note(sink, format!("there is no call of `{name}` within the next {most}"))?);
                };
                found
            }
        };
        let loops = if matches!(wanted, Move::ToTheEnd | Move::Page) { Loops::Found } else { Loops::Ignored };
        let Position { mut steps, rule } = moved.replay(evaluator, target, loops, budget)?;
        let reached = steps.count();
        let end = if audience == Audience::Prompt {
            let last_step = if wanted == Move::Page { evaluator.settings.value_steps } else { reached };
            send_lines(evaluator, &mut steps, Lines { rule, last_step, audience }, sink, budget)?
        } else {
            let is_value = steps.next_rule(evaluator, budget)?.is_none();
            let term =
                if is_value { steps.written_value(evaluator, budget) } else { steps.written_term(evaluator, budget) };
            sink.reply(Reply::Answer(evaluator.write(term?, budget)?))?;
            if is_value { End::Value } else { End::Reached }
        };
        (moved.taken, moved.mode) = match end {
            End::Page(last) => (last, Mode::Paging),
            // Enter on a value leaves, so that one key walks from the start to the prompt.
            _ if audience != Audience::Prompt || wanted == Move::Page || reached < target.min(taken + 1) => {
                (steps.count(), Mode::Closed)
            }
            _ => (reached, Mode::Stepping),
        };
        moved.choices.retain(|&(at, _)| at < moved.taken);
        *self = moved;
        if wanted == Move::Page || end == End::Hidden {
            let closing = closing_note(evaluator, &self.question, strategy, end, steps.count());
            closing.into_iter().try_for_each(|closing| sink.reply(Reply::Diagnostic(closing)))?;
        } else if end == End::Value && (audience == Audience::Prompt || reached < target) {
            note(sink, format!("this is the value, after {}", counted(reached, "step")))?;
        }
        if end == End::Value {
            steps.notes(evaluator, budget)?.into_iter().try_for_each(|note| sink.reply(Reply::Diagnostic(note)))?;
        }
        Ok(())
    }
}

/// Whether steps stop at a loop, or go round it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loops {
    Found,
    Ignored,
}
