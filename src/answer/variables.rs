//! The free and bound variables of a term, and renaming one.

use super::Evaluator;
use crate::budget::{Bounded, Budget};
use crate::report::{Fallible, Problem};
use crate::scope::writing::Locals;
use crate::syntax::print::{quote_name, quoted};
use crate::term::{DefinitionKind, Name, Node, Term, Visit};

/// The term as the user would have written it: a lone name gives way to its definition.
fn as_written(evaluator: &mut Evaluator, mut term: Term, budget: &Budget) -> Bounded<Term> {
    while evaluator.terms.node(term).is_folded() || matches!(evaluator.terms.node(term), Node::Constant(_)) {
        term = evaluator.terms.unfold(term, budget)?;
    }
    evaluator.terms.unfold_where(term, budget, |terms, node| match node {
        Node::Defined(id) => terms.definition(id).kind == DefinitionKind::Local,
        _ => matches!(node, Node::Let(..)),
    })
}

/// `:vars`
pub fn variables(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Bounded<String> {
    let written = as_written(evaluator, term, budget)?;
    let list = |names: Vec<Name>| -> String {
        names
            .into_iter()
            .map(|name| format!(" {}", quote_name(evaluator.terms.names.text(name), evaluator.syntax.written())))
            .collect()
    };
    Ok(format!(
        "free:{}\nbound:{}",
        list(evaluator.terms.free_names(written, budget)?),
        list(evaluator.terms.used_binders(written, budget)?)
    ))
}

/// `:rename`
pub fn rename(evaluator: &mut Evaluator, old: Name, new: Name, term: Term, budget: &Budget) -> Fallible<String> {
    let written = as_written(evaluator, term, budget)?;
    let written = evaluator.writer().expressible(evaluator.terms, written, Locals::Unfolded, budget)?;
    let mut is_bound = false;
    let renamed = evaluator.terms.rebuild(written, budget, |terms, term, _| {
        Ok(match terms.node(term) {
            Node::Lambda(name, body) if name == old => {
                is_bound = true;
                if old == new { Visit::Descend } else { Visit::Instead(terms.lambda(&[new], body)) }
            }
            _ => Visit::Descend,
        })
    })?;
    if !is_bound {
        return Err(Problem::NoSuchBinder(quoted(evaluator.terms, old)).into());
    }
    // The printer changes a name exactly where it would capture.
    let (before, after) = (
        evaluator.writer().write(evaluator.terms, written, None, budget)?,
        evaluator.writer().write(evaluator.terms, renamed, None, budget)?,
    );
    if after.renamed > before.renamed {
        Err(Problem::Capture(quoted(evaluator.terms, old), quoted(evaluator.terms, new)).into())
    } else {
        Ok(after.text)
    }
}
