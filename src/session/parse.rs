//! A lone expression or type, parsed for the library's API.

use super::Interpreter;
use crate::explain::Question;
use crate::interpreter::reading::Outline;
use crate::observe::Type;
use crate::report::{Diagnostic, Fallible, Problem};
use crate::resolve::Resolver;
use crate::syntax::ast::{Action, Binding, Statement};
use crate::syntax::{self, Source};
use crate::{lint, lower};

fn fragment<T>(
    interpreter: &mut Interpreter,
    text: &str,
    read: impl FnOnce(&mut Interpreter) -> Fallible<T>,
) -> Result<T, Diagnostic> {
    interpreter.prepare(interpreter.typed_syntax());
    let result = if text.len() > syntax::MOST_INPUT_BYTES {
        Err(Problem::TooLarge("the input".to_owned()).into())
    } else {
        read(interpreter)
    };
    result.map_err(|failure| failure.diagnostic(Some(&Source::new("<input>", text)), interpreter.settings.limits))
}

/// Also gives the warnings and notes about it.
pub fn parse_expression(interpreter: &mut Interpreter, text: &str) -> Result<(Question, Vec<Diagnostic>), Diagnostic> {
    fragment(interpreter, text, |interpreter| {
        let syntax = interpreter.typed_syntax();
        let mut script = interpreter.parse_as(text, syntax).whole()?;
        if let (true, [only]) = (syntax.about().has_letters, &script.statements[..]) {
            let budget = interpreter.reading_budget();
            script = interpreter.read(only, &script, &mut Outline::new(true), &budget)?.apart.unwrap_or(script);
        }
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
        let (whole, budget) = (script.add_let(&lets, body), interpreter.reading_budget());
        let (Interpreter { terms, scope, .. }, place) =
            (interpreter, Source::new("<input>", text).place(script.span(whole)));
        let tree = Resolver::new(terms, scope, &script, place, syntax, &budget).expression(whole)?;
        let term = lower::expression(&tree, terms, &budget)?;
        let findings = lint::lint(&tree, &script, scope, terms, &budget)?.into_iter();
        let remarks = findings.map(|(remark, span)| remark.at(tree.place.source.place(span))).collect();
        Ok((Question { term, tree: syntax.is_legible().then(|| tree.into()) }, remarks))
    })
}

pub fn parse_type(interpreter: &mut Interpreter, text: &str) -> Result<Type, Diagnostic> {
    fragment(interpreter, text, |interpreter| {
        let written = interpreter.with_parser(|context| syntax::parse_type(text, context))?;
        interpreter.scope.resolve_type(&written, &interpreter.terms)
    })
}
