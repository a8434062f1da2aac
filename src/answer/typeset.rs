//! A trace as a LaTeX document.

use super::Evaluator;
use super::trace::follow;
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::picture::latex::{Document, Frame};
use crate::report::{Evaluation, Medium, Reply, Sink, counted};
use crate::syntax::Syntax;
use crate::term::Term;

/// TeX holds a paragraph in memory, so a longer term is cut.
const NAMES_IN_A_STEP: usize = 3000;

struct Typesetter<'a> {
    document: Document,
    syntax: Syntax,
    notes: &'a mut dyn Sink,
    budget: &'a Budget,
}

impl Sink for Typesetter<'_> {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        let Reply::Step(line) = reply else { return self.notes.reply(reply) };
        let mut term = line.term.clone();
        let length = term.text.floor_char_boundary(4 * NAMES_IN_A_STEP);
        term.cut |= length < term.text.len();
        term.text.truncate(length);
        self.document.add_step(line.step, line.rule.map(|rule| (rule, &*line.rule_name)), &term, self.syntax);
        self.budget.hold(Account::Trace, 2 * self.document.bytes()).map_err(|_| Stop::Output)
    }
}

pub fn typeset_trace(
    evaluator: &mut Evaluator,
    term: Term,
    frame: Frame,
    notes: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<String> {
    let mut typesetter =
        Typesetter { document: Document::new(frame), syntax: evaluator.syntax.written(), notes, budget };
    let mut found = Evaluation { was_traced: true, ..Evaluation::default() };
    let followed = follow(evaluator, term, &mut found, Some(NAMES_IN_A_STEP), &mut typesetter, budget);
    let (steps, strategy) = (counted(found.steps_tried, "step"), evaluator.strategy().name());
    let remark = match followed {
        Ok(Some(_)) => format!("The value under the strategy \\emph{{{strategy}}}, after {steps}."),
        Ok(None) => format!("No value under the strategy \\emph{{{strategy}}} after {steps}."),
        Err(Stop::Loop(_)) => format!("The term loops under the strategy \\emph{{{strategy}}}."),
        Err(stop) => return Err(stop),
    };
    Ok(typesetter.document.finish(&remark))
}
