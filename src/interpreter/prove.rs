//! Runs a proof.

use super::run::Run;
use super::{Channel, Interpreter};
use crate::answer::proof;
use crate::report::{Fallible, Problem, Reply};
use crate::syntax::Span;
use crate::syntax::ast::Statement;
use crate::syntax::print::quoted;
use crate::syntax::proof::Proof;
use crate::term::Term;

impl Interpreter {
    /// Nothing in a file may make a proof pass unchecked, or answer for another one.
    pub(super) fn prove(&mut self, proof: &Proof, statement: &Statement, run: &mut Run) -> Fallible<()> {
        let name = quoted(&self.terms, proof.name);
        if run.has_quit {
            let message = format!("`{name}` is not checked, since it comes after `:quit`");
            return Err(Problem::Proof(message).at(proof.name_span));
        }
        if !run.proofs.insert(proof.name) {
            return Err(Problem::Proof(format!("there are two proofs named `{name}`")).at(proof.name_span));
        }
        if !self.holds_without_built_ins(statement, run)? {
            let terms = self.check_proof(proof, statement, run)?;
            self.warn_of_renaming(proof, &terms, run)?;
        }
        if run.channel != Channel::Editor {
            run.sink.reply(Reply::Proved { name: self.terms.names.text(proof.name), text: format!("ok {name}") })?;
        }
        Ok(())
    }

    /// Gives its terms as far as its steps hold, with their places.
    pub(super) fn check_proof(
        &mut self,
        proof: &Proof,
        statement: &Statement,
        run: &mut Run,
    ) -> Fallible<Vec<(Term, Span)>> {
        let lowered =
            statement.action.expressions().into_iter().map(|expr| Ok((self.lower(expr, run)?, run.script.span(expr))));
        let terms = lowered.collect::<Fallible<Vec<(Term, Span)>>>()?;
        if run.channel != Channel::Editor {
            self.evaluation(run.syntax, run.sink, |evaluator, _, budget| {
                proof::check(evaluator, proof, &terms, budget)
            })?;
            return Ok(terms);
        }
        // The terminal stops at the first wrong step. An editor has room to mark them all.
        let mut right = terms.len();
        for at in 0..proof.steps.len() {
            let checked = self.evaluation(run.syntax, run.sink, |evaluator, _, budget| {
                proof::check_step(evaluator, proof, at, &terms, budget)
            });
            if let Err(failure) = checked {
                right = right.min(at + 1);
                run.outcome.absorb(self.fail(failure, Some(run.source), run.sink));
            }
        }
        self.evaluation(run.syntax, run.sink, |evaluator, _, budget| {
            proof::check_end(evaluator, proof, &terms, budget)
        })?;
        Ok(terms[..right].to_vec())
    }
}
