//! What the fast machine makes of a bare expression: its observation, its data, its normal form and its names.

use super::Evaluator;
use super::literals::{data, words_of};
use super::names::{Candidate, equal_names, with_names};
use super::normal_form::{Beginning, beginning, normal_form};
use super::summary::Lead;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::explain::Question;
use crate::machine::Value;
use crate::observe::{Effort, Head, Weight, Words, observe};
use crate::report::{Audience, Excerpt};

/// A result for a person is cut after about this many names.
pub const NAMES_IN_A_RESULT: usize = 200;
/// Work for finding names, and for an observation once there is no answer.
const NAMING_WORK: u64 = 400_000;
/// Work for a normal form that is only one reading among others.
const NORMAL_FORM_WORK: u64 = 40_000;
/// What the machine gets for a first line: about a second, and as many items as that could show.
const FOR_A_FIRST_LINE: Effort = Effort { work: 60_000_000, items: 400 };

/// What the machine makes of a value, whatever the strategy.
#[derive(Default)]
pub struct Readings {
    pub head: Option<Head>,
    /// Literals and constructors, the likeliest first.
    pub data: Vec<Excerpt>,
    pub normal_form: Option<Excerpt>,
    /// The normal form, with the user's names and numerals for its parts.
    pub folded: Option<Excerpt>,
    /// The definitions that it equals.
    pub names: Vec<Excerpt>,
}

/// The stops of an evaluation whose parts are each worth trying, until one ends the whole statement.
#[derive(Default)]
pub struct Attempts {
    pub stopped: Option<Stop>,
    is_over: bool,
}

impl Attempts {
    /// A part that the later ones can do without.
    fn optional<T>(&mut self, work: impl FnOnce() -> Bounded<T>) -> Option<T> {
        self.needed(|| optional(work())).flatten()
    }

    /// A part without which the later ones are not tried.
    fn needed<T>(&mut self, work: impl FnOnce() -> Bounded<T>) -> Option<T> {
        let result = (!self.is_over).then(work)?;
        if let Err(stop) = result {
            self.is_over = true;
            self.stopped = if stop == Stop::Allowance { self.stopped } else { Some(stop) };
        }
        result.ok()
    }

    /// Takes note of how the search for the answer ended.
    pub fn note(&mut self, stop: Option<Stop>) {
        let stop = stop.filter(|&stop| stop != Stop::Allowance);
        self.is_over |= stop.is_some_and(Stop::ends_statement);
        self.stopped = stop.filter(|stop| stop.ends_statement()).or(self.stopped).or(stop);
    }
}

/// The machine's part of the work.
pub struct Examination<'a, 'e> {
    pub evaluator: &'a mut Evaluator<'e>,
    pub question: &'a Question,
    pub lead: Lead,
    pub attempts: Attempts,
    pub cut_by: Option<Stop>,
    pub budget: &'a Budget,
}

impl Examination<'_, '_> {
    /// Also gives the value under `normal`, if the rewriter has left that to the machine.
    pub fn examine(
        &mut self,
        has_value: bool,
        candidates: &[Candidate],
        audience: Audience,
    ) -> (Option<Excerpt>, Readings) {
        let (budget, Self { evaluator, question, attempts, .. }) = (self.budget, &mut *self);
        budget.change_engine();
        // Once there is no answer, the rest is only a courtesy, and must not hang.
        let allowance = if attempts.stopped.is_some() { NAMING_WORK } else { u64::MAX };
        let observed = attempts.needed(|| {
            evaluator.terms.spend(budget)?;
            let value = evaluator.load(question.term, budget)?;
            Ok((budget.allowing(allowance, || observe(evaluator.machine, &value, budget))?.0, value))
        });
        let Some((head, value)) = observed else { return (None, Readings::default()) };
        budget.change_engine();
        let finishes = matches!(self.lead, Lead::Value(own) if own.about().normalises)
            && !has_value
            && self.attempts.stopped.is_none();
        let (finished, data, normal_form) = match audience {
            Audience::Program => self.read_for_a_program(&value, finishes),
            Audience::Prompt | Audience::Reader => self.read_for_a_person(&value, finishes, has_value),
        };
        let (evaluator, attempts) = (&mut *self.evaluator, &mut self.attempts);
        let names = attempts
            .needed(|| budget.aside(NAMING_WORK, || equal_names(evaluator, &value, head, candidates, &data, budget)));
        let folds = audience != Audience::Program && !evaluator.syntax.has_literals();
        let folded = attempts.optional(|| {
            let fold = || with_names(evaluator, &value, candidates, budget);
            if folds && normal_form.as_ref().is_some_and(Excerpt::is_whole) {
                budget.aside(NAMING_WORK, fold)
            } else {
                Ok(None)
            }
        });
        (
            finished,
            Readings {
                head: Some(head),
                data,
                normal_form,
                folded: folded.flatten(),
                names: names.unwrap_or_default(),
            },
        )
    }

    fn whole_form(&mut self, value: &Value, longest: Option<usize>) -> Bounded<Excerpt> {
        let normal = normal_form(self.evaluator, value.clone(), self.budget)?;
        self.evaluator.excerpt(normal, longest, ":nf it", self.budget)
    }

    fn small_form(&mut self, value: &Value, longest: Option<usize>) -> Option<Excerpt> {
        let found = (!self.attempts.is_over)
            .then(|| self.budget.aside(NORMAL_FORM_WORK, || self.whole_form(value, longest)))?;
        self.attempts.optional(|| found)
    }

    fn data(&mut self, value: &Value, effort: Effort, longest: Option<usize>) -> Vec<Excerpt> {
        let (found, stop) =
            self.attempts.needed(|| data(self.evaluator, value, effort, longest, self.budget)).unwrap_or_default();
        self.note_cut(stop);
        found
    }

    fn note_cut(&mut self, stop: Option<Stop>) {
        self.attempts.note(stop.filter(|stop| stop.ends_statement()));
        self.cut_by =
            self.cut_by.or(stop.filter(|stop| matches!(stop, Stop::Loop(_) | Stop::Allowance) || stop.is_for_memory()));
    }

    fn beginning(&mut self, value: &Value, words: Words, work: u64) -> Beginning {
        self.attempts.needed(|| beginning(self.evaluator, value, words, work, self.budget)).unwrap_or_default()
    }

    /// Nothing is cut, so under `normal` the machine finishes the value however long that takes.
    fn read_for_a_program(
        &mut self,
        value: &Value,
        finishes: bool,
    ) -> (Option<Excerpt>, Vec<Excerpt>, Option<Excerpt>) {
        let mut finished = None;
        if finishes {
            let mark = self.evaluator.terms.mark();
            let whole = self.whole_form(value, None);
            self.attempts.note(whole.as_ref().err().copied());
            self.evaluator.terms.release(mark);
            self.budget.change_engine();
            finished = whole.ok();
        }
        (finished, self.data(value, Effort::GLANCE, None), self.small_form(value, None))
    }

    fn read_for_a_person(
        &mut self,
        value: &Value,
        finishes: bool,
        has_value: bool,
    ) -> (Option<Excerpt>, Vec<Excerpt>, Option<Excerpt>) {
        let most = self.evaluator.settings.limits.steps.unwrap_or(u64::MAX).max(Effort::GLANCE.work);
        let work = if self.attempts.stopped.is_some() { Effort::GLANCE.work } else { FOR_A_FIRST_LINE.work.min(most) };
        let mut finished = None;
        if finishes {
            let begun = self.beginning(value, Words::default(), work);
            self.attempts.note(begun.stop);
            self.budget.change_engine();
            finished = begun.text;
        }
        let data = self.data(value, Effort { work, ..FOR_A_FIRST_LINE }, Some(NAMES_IN_A_RESULT));
        if data.iter().any(|reading| reading.weight == Weight::Leading) {
            return (finished, data, self.small_form(value, Some(NAMES_IN_A_RESULT)));
        }
        let leads = self.lead == Lead::Reading || !(has_value || finished.is_some());
        let words =
            self.attempts.needed(|| words_of(self.evaluator, self.question.term, self.budget)).unwrap_or_default();
        let begun =
            self.budget.aside(u64::MAX, || self.beginning(value, words, if leads { work } else { NORMAL_FORM_WORK }));
        // With a free name at its head, a term that has a loop in it has neither a value nor an observation.
        let is_stuck = self.lead == Lead::Reading && self.evaluator.terms.has_free_name(self.question.term);
        match begun.stop {
            Some(Stop::Loop(_)) if is_stuck => self.attempts.note(begun.stop),
            stop if leads || stop.is_some_and(Stop::ends_statement) => self.note_cut(stop),
            _ => {}
        }
        (finished, data, begun.text)
    }
}
