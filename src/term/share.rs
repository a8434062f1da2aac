//! A term as its smallest graph: equal parts are one node.

use rustc_hash::FxHashMap;

use super::{DefinitionId, Name, Node, Term, Terms, Visit};
use crate::budget::{Account, Bounded, Budget};

const BYTES_PER_NODE: usize = 96;
const BYTES_PER_IMAGE: usize = 16;

pub struct SharedGraph {
    pub root: Term,
    /// Every node, children before parents.
    pub nodes: Vec<Term>,
    uses: FxHashMap<Term, u32>,
    names: FxHashMap<Term, Name>,
}

impl SharedGraph {
    /// Whether more than one edge leads to the node.
    pub fn is_repeated(&self, term: Term) -> bool {
        self.uses.get(&term).is_some_and(|&uses| uses > 1)
    }

    /// The name of a definition that the node came from.
    pub fn name(&self, term: Term) -> Option<Name> {
        self.names.get(&term).copied()
    }
}

impl Terms {
    /// The graph of `root`, with its definitions unfolded.
    pub fn share(&mut self, root: Term, budget: &Budget) -> Bounded<SharedGraph> {
        let mut known: FxHashMap<Node, Term> = FxHashMap::default();
        let mut uses: FxHashMap<Term, u32> = FxHashMap::default();
        // What each old node has become.
        let mut images: FxHashMap<Term, Term> = FxHashMap::default();
        let mut nodes = Vec::new();
        let mut unfolded: Vec<DefinitionId> = Vec::new();
        let root = self.rebuild_with(
            root,
            budget,
            |terms, term, _| {
                Ok(match terms.node(term) {
                    Node::Defined(id) => {
                        unfolded.push(id);
                        Visit::Instead(terms.definition(id).body)
                    }
                    _ => Visit::Descend,
                })
            },
            |terms, old, node, _| {
                budget.hold(Account::Work, nodes.len() * BYTES_PER_NODE + images.len() * BYTES_PER_IMAGE)?;
                let shared = *known.entry(node).or_insert_with(|| {
                    let term = if terms.node(old) == node { old } else { terms.add(node) };
                    node.children().for_each(|child| *uses.entry(child).or_default() += 1);
                    nodes.push(term);
                    term
                });
                images.insert(old, shared);
                Ok(shared)
            },
        )?;
        let mut names = FxHashMap::default();
        for id in unfolded.into_iter().rev() {
            let definition = self.definition(id);
            names.extend(images.get(&self.behind_names(definition.body)).map(|&node| (node, definition.name)));
        }
        Ok(SharedGraph { root, nodes, uses, names })
    }
}
