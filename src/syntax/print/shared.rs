//! The let form: one expression that stands alone, with a name for each repeated closed part.

use std::collections::HashSet;

use rustc_hash::FxHashMap;

use super::{Style, hold_output, print, quote_name};
use crate::budget::{Bounded, Budget};
use crate::syntax::Syntax;
use crate::syntax::notation::token::is_digits;
use crate::term::{Constant, DefinitionKind, Name, Node, Term, Terms};

/// Up to this length the whole `let` stays on one line.
const ONE_LINE: usize = 72;

pub fn with_sharing(terms: &mut Terms, root: Term, style: Style, budget: &Budget) -> Bounded<String> {
    let graph = terms.share(root, budget)?;
    let mut taken: HashSet<Name> = terms.free_names(graph.root, budget)?.into_iter().collect();
    taken.extend(Constant::ALL.map(|constant| terms.names.intern(constant.letter())));
    let mut folded: FxHashMap<Term, Term> = FxHashMap::default();
    let mut bindings = Vec::new();
    for &part in &graph.nodes {
        terms.spend(budget)?;
        let node = terms.node(part);
        // The tail of a list and the body of a `let` have no text of their own.
        let mut children = node.children().map(|child| folded[&child]).collect::<Vec<Term>>();
        if let (Node::Cons(..) | Node::Let(..), Some(last)) = (node, children.last_mut())
            && let Node::Defined(id) = terms.node(*last)
        {
            *last = terms.definition(id).body;
        }
        let mut children = children.into_iter();
        let mut written = terms.add(node.map_children(|old| children.next().unwrap_or(old)));
        let deserves_name = graph.name(part).is_some() || graph.is_repeated(part);
        let is_compound = node.children().next().is_some() || matches!(node, Node::Text(..));
        if deserves_name && is_compound && part != graph.root && terms.facts(part).is_closed() {
            let name = fresh_name(terms, graph.name(part), bindings.len() + 1, &mut taken);
            bindings.push((name, written));
            written = terms.fold(name, written, DefinitionKind::Local);
        }
        folded.insert(part, written);
    }
    let style = Style { syntax: Syntax::Let, ..style };
    let (mut lines, mut length) = (Vec::new(), 0);
    for (name, value) in bindings {
        let line = format!(
            "{} = {}",
            quote_name(terms.names.text(name), Syntax::Let),
            print(terms, value, style, budget)?.text
        );
        length += line.len();
        hold_output(length * 2, budget)?;
        lines.push(line);
    }
    let body = print(terms, folded[&graph.root], style, budget)?.text;
    Ok(match length {
        0 => body,
        _ if length + body.len() <= ONE_LINE => format!("let {} in {body}", lines.join("; ")),
        _ => format!("let {}\nin {body}", lines.join(";\n    ")),
    })
}

fn fresh_name(terms: &mut Terms, wish: Option<Name>, number: usize, taken: &mut HashSet<Name>) -> Name {
    let stem = wish.map_or("", |name| terms.names.text(name)).to_owned();
    // Digits as a name would hide the numeral.
    if let Some(name) = wish.filter(|&name| !is_digits(&stem) && taken.insert(name)) {
        return name;
    }
    let mut text = format!("{stem}_{number}");
    loop {
        let name = terms.names.intern(&text);
        if taken.insert(name) {
            return name;
        }
        text.push('\'');
    }
}
