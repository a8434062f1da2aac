//! A lone expression or type, parsed for the library's API.

use super::Interpreter;
use crate::frontend::Diagnostic;
use crate::observe::Type;
use crate::report::{Fallible, Problem};
use crate::scope::lower::Lowering;
use crate::syntax::ast::{Action, Binding, Statement, TypeExpr};
use crate::syntax::{
    Source, {self},
};
use crate::term::Term;

impl Interpreter {
    fn fragment<T>(&mut self, text: &str, read: impl FnOnce(&mut Self) -> Fallible<T>) -> Result<T, Diagnostic> {
        self.prepare(self.typed_syntax());
        let result = if text.len() > syntax::MOST_INPUT_BYTES {
            Err(Problem::TooLarge("the input".to_owned()).into())
        } else {
            read(self)
        };
        result.map_err(|failure| failure.diagnostic(Some(&Source::new("<input>", text)), self.settings.limits))
    }

    pub(crate) fn parse_expression(&mut self, text: &str) -> Result<Term, Diagnostic> {
        self.fragment(text, |this| {
            let syntax = this.typed_syntax();
            let mut script = this.with_parser(|context| syntax::parse_file(text, syntax, context))?;
            // The outermost `let`s of linear text are parsed as statements.
            let mut lets: Vec<Binding> = Vec::new();
            let mut statements = std::mem::take(&mut script.statements).into_iter();
            let body = loop {
                match statements.next() {
                    Some(Statement { action: Action::Define(binding), .. }) if syntax.about().has_terminators => {
                        lets.push(binding)
                    }
                    Some(Statement { action: Action::Evaluate(body), .. }) if statements.len() == 0 => break body,
                    _ => return Err(Problem::NotOneExpression.into()),
                }
            };
            let (whole, budget) = (script.add_let(&lets, body), this.reading_budget());
            Lowering::new(&mut this.terms, &mut this.scope, &script, syntax, &budget).expression(whole)
        })
    }

    pub(crate) fn parse_type(&mut self, text: &str) -> Result<Type, Diagnostic> {
        self.fragment(text, |this| {
            let written = this.with_parser(|context| syntax::parse_type(text, context))?;
            this.resolve_type(&written)
        })
    }

    pub fn resolve_type(&self, written: &TypeExpr) -> Fallible<Type> {
        self.scope
            .declarations()
            .resolve(written, &self.terms.names)
            .map_err(|(error, span)| Problem::Type(error).at(span))
    }
}
