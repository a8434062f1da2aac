//! What the names of the setting `basis` mean now.

use super::Interpreter;
use crate::report::{Failure, Fallible, Problem};
use crate::scope::Meaning;
use crate::scope::hints::near_name;
use crate::syntax::{Calculus, Syntax};
use crate::term::Term;

impl Interpreter {
    /// Empty if it is `S K I` by default, in a syntax that does not define those.
    pub(crate) fn basis(&mut self, syntax: Syntax) -> Fallible<Vec<Term>> {
        // The answer must mean the same when it is typed back.
        let syntax = syntax.written();
        self.prepare(syntax);
        let is_default = self.settings.basis.is_empty();
        let words = match syntax.about().calculus {
            _ if !is_default => self.settings.basis.clone(),
            Calculus::PureLambda => ["S", "K", "I"].map(str::to_owned).into(),
            _ => vec!["u".to_owned()],
        };
        let (budget, mut basis) = (self.reading_budget(), Vec::new());
        for word in words {
            let name = self.terms.names.intern(&word);
            basis.push(match self.scope.look_up(name, syntax) {
                Some(Meaning::Term(term)) => term,
                Some(Meaning::Defined(entry)) => {
                    self.scope.reference(name, &entry.clone(), &mut self.terms, &budget)?
                }
                None if is_default => return Ok(Vec::new()),
                None => {
                    let hint = near_name(&self.scope, &self.terms, &word, syntax);
                    return Err(Failure::from(Problem::NotDefinedInBasis(word)).with_hint(hint));
                }
            });
        }
        Ok(basis)
    }
}
