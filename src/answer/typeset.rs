//! A trace as a LaTeX document.

use super::Evaluator;
use super::reduction::Reduction;
use super::trace::{Trace, trace};
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::explain::Question;
use crate::picture::latex::{Document, Frame};
use crate::report::{Audience, Medium, Reply, Sink, counted};
use crate::syntax::Syntax;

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
        // So that its terms are cut.
        Medium::Screen(NAMES_IN_A_STEP)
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
    question: &Question,
    audience: Audience,
    frame: Frame,
    notes: &mut dyn Sink,
    budget: &Budget,
) -> Bounded<String> {
    let mut typesetter =
        Typesetter { document: Document::new(frame), syntax: evaluator.syntax.written(), notes, budget };
    let Trace { strategy, reduction: Reduction { steps, value }, .. } =
        trace(evaluator, question, audience, Some(NAMES_IN_A_STEP), &mut typesetter, budget)?;
    let (steps, strategy) = (counted(steps, "step"), strategy.name());
    let remark = match value {
        Ok(Some(_)) => format!("The value under the strategy \\emph{{{strategy}}}, after {steps}."),
        Ok(None) => format!("No value under the strategy \\emph{{{strategy}}} after {steps}."),
        Err(Stop::Loop(_)) => format!("The term loops under the strategy \\emph{{{strategy}}}."),
        Err(stop) => return Err(stop),
    };
    Ok(typesetter.document.finish(&remark))
}
