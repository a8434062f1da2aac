//! What keeps the files of earlier releases working.

use crate::stdlib::LATER_NAMES;
use crate::syntax::ast::{Action, Arrow, Expr, Script};
use crate::syntax::notation::token::is_digits;
use crate::syntax::{Fault, SAVED_HEADER, Syntax};
use crate::term::Names;

/// The first release knew the extensions of these syntaxes. It read a file with any other as let notation.
const FIRST_SYNTAXES: [Syntax; 3] = [Syntax::Let, Syntax::Linear, Syntax::Lamb];

/// Whether a file with an extension of this syntax may hold let notation.
pub fn yields_to_let(syntax: Syntax) -> bool {
    !FIRST_SYNTAXES.contains(&syntax) && !syntax.about().extensions.is_empty()
}

/// Whether a text that the let notation reads was written in that, and is not just a faulty text of `syntax`.
pub fn is_let_notation(text: &str, syntax: Syntax, refused: &Script, as_let: &Script, names: &Names) -> bool {
    let Some(first) = refused.errors.first() else { return false };
    let is_more_than_a_term = as_let.statements.iter().any(|one| !matches!(one.action, Action::Evaluate(_)));
    is_more_than_a_term
        && match syntax {
            // Only the let notation has these.
            Syntax::Textbook => match &first.fault {
                Fault::Expected { found, .. } => found == "`|`",
                fault => matches!(fault, Fault::NotInDialect(_) | Fault::NoDot),
            },
            // A lambda with no arrow, a comment and a `$` are signs of the source language, and must be rare.
            Syntax::Source => {
                let is_sign = |&(expr, _): &(Expr, _)| match expr {
                    Expr::Name(name) => names.text(name).starts_with(['\'', '$']),
                    other => matches!(other, Expr::Lambda(_, _, Arrow::Omitted)),
                };
                text[first.span.start()..].starts_with("--")
                    || as_let.nodes().filter(is_sign).count() < refused.errors.len()
            }
            _ => true,
        }
}

/// To a file that the first release saved, characters and what the prelude has gained since were free names.
pub fn keep_first_meanings(text: &str, script: &mut Script, names: &mut Names) {
    if text.strip_prefix(SAVED_HEADER).is_some_and(|rest| rest.starts_with('.')) {
        let mut unseen: Vec<_> = LATER_NAMES.map(|word| names.intern(word)).into();
        unseen.extend(script.nodes().filter_map(|(expr, _)| match expr {
            Expr::Literal(spelling) if !is_digits(names.text(spelling)) => Some(spelling),
            _ => None,
        }));
        script.unseen.extend(unseen);
    }
}
