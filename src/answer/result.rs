//! A bare expression: its value, its observation, and how it reads.

use crate::budget::{Bounded, Budget, Stop, optional};
use crate::frontend::{Diagnostic, Interpreter, Medium, Reply, Severity};
use crate::interpreter::statement::Run;
use crate::machine::Value;
use crate::observe::{Equality, Head, compare, observe, readings};
use crate::report::{Evaluation, Excerpt, Failure, Fallible};
use crate::rewrite::Strategy;
use crate::scope::{Batch, MOST_COMPARED};
use crate::syntax::Syntax;
use crate::syntax::print::{Style, print, quote_name};
use crate::term::{Name, Node, Term};

/// A result on a screen is cut after about this many names.
const NAMES_IN_A_RESULT: usize = 200;
/// The beginning of endless data is cut here even in JSON.
const NAMES_IN_A_BEGINNING: usize = 100;
/// Work for the normal form, for one definition's head, for one comparison, and for all of those.
const NORMAL_FORM_WORK: u64 = 40_000;
const HEAD_WORK: u64 = 30_000;
const COMPARISON_WORK: u64 = 30_000;
const NAMING_WORK: u64 = 400_000;

/// A definition that a result may equal.
struct Candidate {
    name: Name,
    reference: Term,
    is_from_prelude: bool,
}

impl Interpreter {
    pub fn bare_expression(&mut self, term: Term, run: &mut Run) -> Fallible<()> {
        let candidates = self.candidates(run.syntax)?;
        self.evaluation(run, |this, run, budget| {
            let mut found = Evaluation { was_traced: this.settings.trace, ..Evaluation::default() };
            let result = this.examine(term, &candidates, &mut found, run, budget);
            let stop = result.err().or(found.stopped);
            found.stopped = stop;
            if stop != Some(Stop::Closed) {
                run.sink.reply(Reply::Evaluation(&found))?;
            }
            let strategy = this.settings.strategy_for(run.syntax);
            match stop {
                // It has a value, and only applying that goes round in circles.
                Some(Stop::Loop(_)) if found.value.is_some() => {
                    let note = Diagnostic::new(
                        Severity::Note,
                        "there is no observation: applied to arguments, the value loops",
                    );
                    Ok(run.sink.reply(Reply::Diagnostic(note))?)
                }
                Some(stop) => Err(Failure {
                    is_reported: true,
                    ..Failure::from(stop).with_hint(this.eager_recursion(term, strategy))
                }),
                None if found.value.is_none()
                    && (found.was_traced || this.eager_recursion(term, strategy).is_some()) =>
                {
                    this.note_no_value(term, found.steps_tried, run)
                }
                None => Ok(()),
            }
        })
    }

    /// Fills in `found`. A stop that leaves the later parts worth trying is only noted in it.
    fn examine(
        &mut self,
        term: Term,
        candidates: &[Candidate],
        found: &mut Evaluation,
        run: &mut Run,
        budget: &Budget,
    ) -> Bounded<()> {
        let (syntax, longest) = (run.syntax, (run.sink.medium() != Medium::Json).then_some(NAMES_IN_A_RESULT));
        let mark = self.terms.mark();
        let followed = self.follow(term, found, longest, run, budget);
        let value =
            followed.and_then(|value| value.map(|value| self.excerpt(value, syntax, longest, budget)).transpose());
        found.value = noting(value, &mut found.stopped)?.flatten();
        self.terms.release(mark);

        budget.change_engine();
        self.terms.spend(budget)?;
        let value = self.machine.load(&self.terms, term, budget)?;
        // Once there is no answer, the rest is only a courtesy, and must not hang.
        let allowance = if found.stopped.is_some() { NAMING_WORK } else { u64::MAX };
        let head = budget.allowing(allowance, || observe(&mut self.machine, &value, budget))?.0;
        found.head = Some(head);

        budget.change_engine();
        if found.value.is_none() && found.stopped.is_none() && self.settings.strategy_for(syntax) == Strategy::Normal {
            let finished = self
                .normal_form(value.clone(), budget)
                .and_then(|normal| self.excerpt(normal, syntax, longest, budget));
            found.value = noting(finished, &mut found.stopped)?;
            self.terms.release(mark);
            budget.change_engine();
        }
        self.read_as_data(&value, found, syntax, longest, budget)?;
        let normal = budget.aside(NORMAL_FORM_WORK, || {
            let normal = self.normal_form(value.clone(), budget)?;
            self.excerpt(normal, syntax, longest, budget)
        });
        found.normal_form = optional(normal)?;
        optional(budget.aside(NAMING_WORK, || self.find_names(&value, head, candidates, found, syntax, budget)))
            .map(drop)
    }

    fn read_as_data(
        &mut self,
        value: &Value,
        found: &mut Evaluation,
        syntax: Syntax,
        longest: Option<usize>,
        budget: &Budget,
    ) -> Bounded<()> {
        // The dialects have no literals, and their users name their own data.
        if !syntax.has_literals() {
            return Ok(());
        }
        for reading in readings(&mut self.machine, &mut self.terms, &self.scope.declarations(), value, budget)? {
            let longest = if reading.is_cut { Some(NAMES_IN_A_BEGINNING) } else { longest };
            if let Some(printed) =
                optional(print(&self.terms, reading.term, Style { longest, ..Style::plain(Syntax::Let) }, budget))?
            {
                let text = if printed.cut && reading.is_cut { printed.text + " …" } else { printed.text };
                found.data.push(Excerpt {
                    text,
                    is_cut: printed.cut && !reading.is_cut,
                    is_telling: reading.is_telling,
                });
            }
        }
        Ok(())
    }

    /// The user's definitions and then the prelude's, each in the order that they were made.
    fn candidates(&mut self, syntax: Syntax) -> Bounded<Vec<Candidate>> {
        let mut entries: Vec<_> =
            self.scope.visible(syntax, MOST_COMPARED).filter(|(_, entry)| !entry.is_constructor).collect();
        entries.sort_by_key(|(_, entry)| (entry.batch == Batch::PRELUDE, entry.definition));
        let entries: Vec<_> = entries.into_iter().map(|(name, entry)| (name, entry.clone())).collect();
        let (budget, mut candidates) = (self.reading_budget(), Vec::new());
        for (name, entry) in entries {
            let linked = budget.allowing(HEAD_WORK, || self.scope.reference(name, &entry, &mut self.terms, &budget));
            candidates.extend(optional(linked)?.map(|reference| Candidate {
                name,
                reference,
                is_from_prelude: entry.batch == Batch::PRELUDE,
            }));
        }
        Ok(candidates)
    }

    fn find_names(
        &mut self,
        value: &Value,
        head: Head,
        candidates: &[Candidate],
        found: &mut Evaluation,
        syntax: Syntax,
        budget: &Budget,
    ) -> Bounded<()> {
        for candidate in candidates {
            budget.check()?;
            // η changes observations, so with it the head rules nothing out.
            if self.settings.eta == crate::rewrite::Eta::Off && self.head_of(candidate.reference, budget)? != Some(head)
            {
                continue;
            }
            let verdict = budget.allowing(COMPARISON_WORK, || {
                let other = self.machine.load(&self.terms, candidate.reference, budget)?;
                compare(&mut self.machine, value.clone(), other, self.settings.eta, budget)
            });
            let text = quote_name(self.terms.names.text(candidate.name), syntax.written()).into_owned();
            if optional(verdict)? == Some(Equality::Equal) && found.data.iter().all(|reading| reading.text != text) {
                let is_telling = !candidate.is_from_prelude || found.data.is_empty();
                found.names.push(Excerpt { text, is_cut: false, is_telling });
            }
        }
        Ok(())
    }

    fn head_of(&mut self, reference: Term, budget: &Budget) -> Bounded<Option<Head>> {
        let Node::Defined(id) = self.terms.node(reference) else { return Ok(None) };
        if let Some(&known) = self.heads.get(&id) {
            return Ok(known);
        }
        let observed = budget.allowing(HEAD_WORK, || {
            let value = self.machine.load(&self.terms, reference, budget)?;
            observe(&mut self.machine, &value, budget)
        });
        let head = optional(observed)?.map(|(head, _)| head);
        // If the work for all names ran out first, this one has not had its turn.
        budget.check()?;
        self.heads.insert(id, head);
        Ok(head)
    }
}

/// Notes the first stop, and passes on only one that ends the whole statement.
fn noting<T>(result: Bounded<T>, stopped: &mut Option<Stop>) -> Bounded<Option<T>> {
    *stopped = stopped.or(result.as_ref().err().copied());
    optional(result)
}
