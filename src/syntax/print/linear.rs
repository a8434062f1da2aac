//! The linear form: nothing but `u`, nothing inferred, and a name for each repeated part.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::hold_output;
use crate::budget::{Bounded, Budget};
use crate::term::{Node, Term, Terms};

/// `root` must have no free name.
pub fn linear(terms: &mut Terms, root: Term, budget: &Budget) -> Bounded<String> {
    let iota = terms.as_iota(root, budget)?;
    let graph = terms.share(iota, budget)?;
    let mut numbers: FxHashMap<Term, usize> = FxHashMap::default();
    let mut text = String::new();
    for &part in &graph.nodes {
        let is_named = graph.is_repeated(part) && matches!(terms.node(part), Node::Apply(..));
        if !is_named && part != graph.root {
            continue;
        }
        // `None` is the space that ends an application.
        let mut pending = vec![Some(part)];
        while let Some(next) = pending.pop() {
            hold_output(text.len(), budget)?;
            match next.map(|term| (numbers.get(&term), terms.node(term))) {
                None => text.push(' '),
                Some((Some(number), _)) => _ = write!(text, "_{number} "),
                Some((None, Node::Apply(function, argument))) => pending.extend([None, Some(argument), Some(function)]),
                Some((None, _)) => text.push_str("u "),
            }
        }
        if is_named {
            numbers.insert(part, numbers.len() + 1);
            let _ = writeln!(text, "_{}", numbers.len());
        }
    }
    Ok(text)
}
