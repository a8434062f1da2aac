//! Runs the statements of a script, one after another.

use std::rc::Rc;

use super::commands::run_command;
use super::failures::add_causes;
use super::run::Run;
use super::{Channel, Interpreter, SHARE_KEPT_WHEN_SHORT};
use crate::answer::equality::assert;
use crate::answer::expression::bare_expression;
use crate::answer::names::candidates;
use crate::answer::slips::{passes_numeral, scott_for_church};
use crate::budget::{Bounded, Budget, Stop};
use crate::explain::{Question, Symptom, running};
use crate::observe::Type;
use crate::report::{Audience, Diagnostic, Fallible, Medium, Outcome, Reply, Severity, Status};
use crate::resolve::Resolver;
use crate::scope::Batch;
use crate::scope::tree::{Member, Tree};
use crate::syntax::ast::{Action, ExprId, Statement};
use crate::syntax::{Remark, Span};
use crate::term::{DefinitionKind, Term};
use crate::{lint, lower};

impl Interpreter {
    pub fn run_script(&mut self, run: &mut Run) -> Outcome {
        // A closed output shows again at the first answer.
        let script = Rc::clone(&run.script);
        let _ = script.remarks.iter().try_for_each(|remark| run.pass_on(remark));
        let _ = run.warn_of_spelling();
        for (at, statement) in script.statements.iter().enumerate() {
            if run.has_quit && !matches!(statement.action, Action::Prove(_)) {
                continue;
            }
            run.syntax = statement.syntax;
            if run.batch != Batch::PRELUDE {
                self.prepare(statement.syntax);
            }
            let result = self.run_in_turn(at, statement, run);
            if result.is_ok() {
                self.tell_journal(statement, run);
            }
            if statement.action.is_check() && run.channel.answers() {
                self.checks.count(result.is_err());
            }
            let later = result.err().map(|failure| {
                let is_out_of_memory = failure.stop().is_some_and(Stop::is_for_memory);
                if is_out_of_memory {
                    self.machine.shed(self.settings.limits.memory / SHARE_KEPT_WHEN_SHORT);
                }
                // A stop concerns the whole statement, and who typed it knows which that is.
                let is_typed =
                    matches!(run.channel, Channel::Prompt | Channel::Argument) && run.script.statements.len() == 1;
                let failure = if is_typed && failure.stop().is_some() { failure } else { failure.at(statement.span) };
                let mut error = failure.diagnostic(Some(run.source), self.settings.limits);
                if let Action::Prove(proof) = &statement.action {
                    error.proof = Some(self.terms.names.text(proof.name).into());
                }
                let failed = Outcome::of_error(error, run.sink);
                // Each later definition would fail as well, and half a library is of no use.
                if is_out_of_memory && matches!(statement.action, Action::Define(_)) {
                    self.scope.retract(|batch| batch == run.batch);
                    return failed.halting();
                }
                failed
            });
            run.outcome.absorb(later.unwrap_or_default());
            let outcome = run.outcome;
            if outcome.halted || (!run.channel.answers() && outcome.status != Status::Answered) {
                break;
            }
        }
        run.outcome
    }

    fn run_in_turn(&mut self, at: usize, statement: &Statement, run: &mut Run) -> Fallible<()> {
        let is_skipped = run.channel == Channel::Import && statement.action.bindings().is_empty();
        match self.unmet_need(&run.script, statement.span) {
            _ if run.outline.done.contains(&at) => Ok(()),
            Some(error) if !is_skipped => Err(error.into()),
            _ if statement.syntax.about().has_letters && !is_skipped => self.run_read(at, run),
            _ => self.run_statement(statement, run),
        }
    }

    pub(super) fn run_statement(&mut self, statement: &Statement, run: &mut Run) -> Fallible<()> {
        match &statement.action {
            Action::Define(_) | Action::DefineMutually(_) => self.define(statement, run)?,
            Action::Declare(declaration) => self.declare(declaration, statement.span, run)?,
            Action::Import(path, extension) => {
                run.outcome.absorb(self.import(path, *extension, statement.syntax, run.sink)?)
            }
            Action::Evaluate(expr) if matches!(run.channel, Channel::Program | Channel::Editor) => {
                let question = self.question(*expr, run)?;
                self.keep_as_it(question, run);
            }
            _ if !run.channel.answers() => {}
            Action::Command(_) if run.channel == Channel::Editor => {}
            Action::Evaluate(expr) => self.evaluate(*expr, run)?,
            Action::Assert(left, right) => self.in_passing(|this| {
                let sides = [Some(*left), *right].into_iter().flatten().map(|side| this.question(side, run));
                let sides = sides.collect::<Fallible<Vec<Question>>>()?;
                let (left, right) = (sides[0].term, sides.get(1).map(|right| right.term));
                let held = this
                    .evaluation(run.syntax, run.sink, |evaluator, _, budget| assert(evaluator, left, right, budget));
                this.explained(held, &sides, right.is_none().then_some(&Type::Bool), run.syntax)
            })?,
            Action::Prove(proof) => self.in_passing(|this| this.prove(proof, statement, run))?,
            Action::Command(command) => run_command(self, command, run)?,
        }
        Ok(())
    }

    fn evaluate(&mut self, expr: ExprId, run: &mut Run) -> Fallible<()> {
        let (question, syntax) = (self.question(expr, run)?, run.syntax);
        if !run.script.input.is_empty() {
            run.note("more follows the term, which is input for `--run` and nothing here")?;
        }
        let budget = self.reading_budget();
        let candidates = candidates(&mut self.scope, &mut self.terms, syntax, &budget)?;
        let audience = match run.audience() {
            Audience::Program if run.sink.medium() != Medium::Json => Audience::Reader,
            other => other,
        };
        let result = self.evaluation(syntax, run.sink, |evaluator, sink, budget| {
            let aftermath = bare_expression(evaluator, &question, &candidates, audience, sink, budget)?;
            Ok((aftermath.cut_by.and_then(|_| running(&evaluator.explaining(budget))), aftermath))
        });
        let result = self.explained(result, std::slice::from_ref(&question), None, syntax);
        let mut notes = Vec::new();
        if let Ok((running, aftermath)) = &result {
            if let Some(stop) = aftermath.cut_by {
                let why = if stop.is_for_memory() { "does not fit in the memory limit" } else { "loops" };
                notes.push(Diagnostic::new(Severity::Note, format!("the part that is shown as `…` {why}")));
                notes.extend(running.clone());
                add_causes(&mut notes, self.causes(&question, Symptom::NoAnswer, syntax));
            } else if let Some(symptom) = aftermath.symptom {
                notes = self.causes(&question, symptom, syntax);
            }
            if let Some((strategy, shown)) = aftermath.page {
                self.pause_trace(question.clone(), syntax, strategy, shown);
            }
        }
        self.keep_as_it(question, run);
        notes.into_iter().try_for_each(|note| run.sink.reply(Reply::Diagnostic(note)))?;
        result.map(drop)
    }

    fn keep_as_it(&mut self, Question { term, tree }: Question, run: &Run) {
        let name = self.terms.names.intern("it");
        let definition = self.terms.define(name, term, DefinitionKind::Global);
        self.scope.last = Some((name, self.terms.definition(definition).reference));
        // A file may have any number of expressions, and there is only so much room for trees.
        if let Some(mut tree) = tree.and_then(Rc::into_inner).filter(|_| run.channel != Channel::File) {
            tree.members.push(Member {
                name,
                name_span: Span::default(),
                value: tree.root(),
                definition: Some(definition),
            });
            self.scope.origins.keep(tree);
        }
    }

    /// The term for an expression, with a note for each thing in it that looks like a slip.
    pub fn lower(&mut self, expr: ExprId, run: &mut Run) -> Fallible<Term> {
        Ok(self.question(expr, run)?.term)
    }

    /// Like [`Self::lower`], and also gives the resolved tree.
    pub fn question(&mut self, expr: ExprId, run: &mut Run) -> Fallible<Question> {
        let (budget, span) = (self.lowering_budget(), run.script.span(expr));
        let place = run.source.place(span);
        let tree = Resolver::new(&mut self.terms, &mut self.scope, &run.script, place, run.syntax, &budget)
            .expression(expr)?;
        let term = lower::expression(&tree, &mut self.terms, &budget)?;
        self.lint(&tree, run, &budget)?;
        self.try_church_numerals(term, span, run, &budget)?;
        Ok(Question { term, tree: run.syntax.is_legible().then(|| tree.into()) })
    }

    pub(super) fn lint(&mut self, tree: &Tree, run: &mut Run, budget: &Budget) -> Bounded<()> {
        if run.batch == Batch::PRELUDE || !run.wants_remarks() {
            return Ok(());
        }
        let findings = lint::lint(tree, &run.script, &self.scope, &mut self.terms, budget)?;
        findings.into_iter().try_for_each(|(remark, span)| run.remark(remark, span))
    }

    pub(super) fn try_church_numerals(
        &mut self,
        term: Term,
        span: Span,
        run: &mut Run,
        budget: &Budget,
    ) -> Bounded<()> {
        if run.batch == Batch::PRELUDE || run.tries_left == 0 || !passes_numeral(&self.terms, term, budget) {
            return Ok(());
        }
        run.tries_left -= 1;
        let Some(value) = self.scoped(run.syntax, |evaluator, budget| scott_for_church(evaluator, term, budget)) else {
            return Ok(());
        };
        let message = format!("`{value}` is a Scott numeral: it chooses, and does not repeat");
        let hint = format!("did you mean the Church numeral `#{value}`? With `--syntax textbook`, digits are those");
        run.pass_on(&Remark { message, hint, span })
    }
}
