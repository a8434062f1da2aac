//! A file in Elsa's spelling may be checked here and graded there. These are the places where the two differ.

use std::rc::Rc;

use super::load::Silence;
use super::run::Run;
use super::{Channel, Interpreter};
use crate::answer::proof::renames;
use crate::budget::Bounded;
use crate::report::{Diagnostic, Fallible, Severity};
use crate::resolve::letters::joined;
use crate::resolve::uses::uses;
use crate::syntax::Span;
use crate::syntax::ast::{Action, Statement};
use crate::syntax::notation::token::is_digits;
use crate::syntax::print::quoted;
use crate::syntax::proof::Proof;
use crate::term::{Name, Term};

impl Run<'_> {
    pub(super) fn is_for_elsa(&self) -> bool {
        self.script.is_in_elsas_spelling && matches!(self.channel, Channel::File | Channel::Editor)
    }

    fn elsa_refuses(&mut self, what: impl AsRef<str>, hint: impl Into<String>, span: Span) -> Bounded<()> {
        let warning = Diagnostic::new(Severity::Warning, format!("Elsa would refuse {}", what.as_ref()));
        self.remark(warning.with_hint(hint), span)
    }

    pub(super) fn warn_of_spelling(&mut self) -> Bounded<()> {
        let script = Rc::clone(&self.script);
        let is_file = matches!(self.channel, Channel::File | Channel::Editor);
        let mut objections = script.elsas_objections.iter().filter(|_| is_file);
        objections.try_for_each(|one| self.elsa_refuses(&one.message, &one.hint, one.span))
    }
}

impl Interpreter {
    fn is_built_in(&self, name: Name, run: &Run) -> bool {
        let has_meaning = is_digits(self.terms.names.text(name)) || self.scope.look_up(name, run.syntax).is_some();
        has_meaning && self.scope.user_entry(name).is_none() && run.outline.first_definition(name).is_none()
    }

    fn warn_of_built_in(&self, name: Name, span: Span, run: &mut Run) -> Bounded<()> {
        let hint = "it has no built-in names and no digits: define a name for it with `let`";
        run.elsa_refuses(format!("`{}`", self.terms.names.text(name)), hint, span)
    }

    /// `outer` are the names that the statement uses. The usual warnings cover unknown ones, and a second definition.
    pub(super) fn warn_of_definition(&self, statement: &Statement, outer: &[Name], run: &mut Run) -> Bounded<()> {
        let (Action::Define(binding), true) = (&statement.action, run.is_for_elsa()) else { return Ok(()) };
        for &name in outer {
            let (text, span) = (quoted(&self.terms, name), binding.name_span);
            match run.outline.first_definition(name).map(|at| run.script.statements[at].span) {
                Some(own) if own == statement.span => {
                    run.elsa_refuses(format!("the recursion in `{text}`"), "use a fixed-point combinator", span)?;
                }
                Some(later) if later.start() > span.start() => {
                    run.elsa_refuses(format!("this use of `{text}` before its definition"), "move that one up", span)?;
                }
                _ if self.is_built_in(name, run) => self.warn_of_built_in(name, span, run)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// To Elsa, `S`, `K` and `I` are free names. A proof that needs their meaning gets a warning.
    pub(super) fn holds_without_built_ins(&mut self, statement: &Statement, run: &mut Run) -> Fallible<bool> {
        let (Action::Prove(proof), true) = (&statement.action, run.is_for_elsa()) else { return Ok(false) };
        let budget = self.reading_budget();
        let mut names = uses(&statement.action, &run.script, &|_| true, &budget)?.outer;
        names.retain(|&name| self.is_built_in(name, run));
        let digits = names.iter().find(|&&name| is_digits(self.terms.names.text(name)));
        let Some(&first) = digits.or(names.first()) else { return Ok(false) };
        if digits.is_none() {
            let mut script = joined(&[(statement, &run.script)], &mut self.terms.names, &budget)?;
            script.unseen.extend(names);
            let (script, mut silence) = (Rc::new(script), Silence);
            let mut aside = Run::muted(run.source, Rc::clone(&script), run.batch, &mut silence);
            aside.syntax = run.syntax;
            if let copy @ Statement { action: Action::Prove(proof), .. } = &script.statements[0]
                && let Ok(terms) = self.check_proof(proof, copy, &mut aside)
            {
                self.warn_of_renaming(proof, &terms, run)?;
                return Ok(true);
            }
        }
        self.warn_of_built_in(first, proof.name_span, run)?;
        Ok(false)
    }

    /// For the steps between these terms, which hold.
    pub(super) fn warn_of_renaming(&mut self, proof: &Proof, terms: &[(Term, Span)], run: &mut Run) -> Bounded<()> {
        for at in 0..terms.len() - 1 {
            let (step, [(left, _), (right, end)]) = (proof.steps[at], [terms[at], terms[at + 1]]);
            if run.is_for_elsa()
                && run.wants_remarks()
                && self
                    .scoped(run.syntax, |evaluator, budget| renames(evaluator.terms, step.claim, left, right, budget))?
            {
                let what =
                    format!("step {} of `{}`, since it also renames a binder", at + 1, quoted(&self.terms, proof.name));
                run.elsa_refuses(what, "rename in a step of its own, with =a>", step.sign.to(end))?;
            }
        }
        Ok(())
    }
}
