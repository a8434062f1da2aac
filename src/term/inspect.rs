//! Questions about a term as it is written: its parts, size and variables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Index, Name, Node, Term, Terms};
use crate::budget::{Bounded, Budget};

impl Terms {
    /// The head of an application, and its arguments in order.
    pub fn spine(&self, mut term: Term) -> (Term, Vec<Term>) {
        let mut arguments = Vec::new();
        while let Node::Apply(function, argument) = self.node(term) {
            arguments.push(argument);
            term = function;
        }
        arguments.reverse();
        (term, arguments)
    }

    /// Shows `look` the nodes of the graph from left to right, and goes inside those for which
    /// it answers true. Inside a definition is its body.
    pub fn explore(&self, root: Term, budget: &Budget, mut look: impl FnMut(Term, Node) -> bool) -> Bounded<()> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            budget.work(1)?;
            let node = self.node(term);
            if (self.may_be_shared(term) && !seen.insert(term)) || !look(term, node) {
                continue;
            }
            match node {
                Node::Defined(id) => pending.push(self.definition(id).body),
                _ => pending.extend(node.children().rev()),
            }
        }
        Ok(())
    }

    /// The free names, in the order of their first use.
    pub fn free_names(&self, root: Term, budget: &Budget) -> Bounded<Vec<Name>> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        self.explore(root, budget, |term, node| {
            if let Node::Free(name) = node
                && seen.insert(name)
            {
                names.push(name);
            }
            self.has_free_name(term)
        })?;
        Ok(names)
    }

    /// The names of the binders whose variable occurs, in the order that they are bound.
    /// Folded names are not looked into.
    pub fn used_binders(&self, root: Term, budget: &Budget) -> Bounded<Vec<Name>> {
        let mut binders: Vec<(Name, bool)> = Vec::new();
        let mut scope: Vec<usize> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(root, 0, 0)];
        while let Some((term, depth, innermost)) = pending.pop() {
            budget.work(1)?;
            scope.truncate(depth);
            let context = if self.facts(term).is_closed() { 0 } else { innermost };
            if self.may_be_shared(term) && !seen.insert((term, context)) {
                continue;
            }
            match self.node(term) {
                Node::Variable(Index(index)) => binders[scope[depth - 1 - index as usize]].1 = true,
                Node::Lambda(name, body) => {
                    scope.push(binders.len());
                    binders.push((name, false));
                    pending.push((body, depth + 1, binders.len()));
                }
                node => pending.extend(node.children().rev().map(|child| (child, depth, innermost))),
            }
        }
        let mut listed = FxHashSet::default();
        binders.retain(|&(name, used)| used && listed.insert(name));
        Ok(binders.into_iter().map(|(name, _)| name).collect())
    }

    /// The sum of `weight` over the tree, found in time that follows the graph. It saturates.
    pub fn tree_weight(&self, root: Term, budget: &Budget, weight: impl Fn(Node) -> u64) -> Bounded<u64> {
        enum Task {
            Visit(Term),
            Remember(Term, u64),
        }
        let mut memo: FxHashMap<Term, u64> = FxHashMap::default();
        let mut tasks = vec![Task::Visit(root)];
        let mut total: u64 = 0;
        while total < u64::MAX
            && let Some(task) = tasks.pop()
        {
            budget.work(1)?;
            match task {
                Task::Remember(term, before) => _ = memo.insert(term, total - before),
                Task::Visit(term) => {
                    let node = self.node(term);
                    if self.may_be_shared(term) && node.children().next().is_some() {
                        if let Some(&known) = memo.get(&term) {
                            total = total.saturating_add(known);
                            continue;
                        }
                        tasks.push(Task::Remember(term, total));
                    }
                    total = total.saturating_add(weight(node));
                    tasks.extend(node.children().rev().map(Task::Visit));
                }
            }
        }
        Ok(total)
    }
}
