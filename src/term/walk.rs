//! The one walk that rebuilds terms. It keeps its own stack, and visits a shared node once.

use rustc_hash::FxHashMap;

use super::{Node, Term, Terms};
use crate::budget::{Account, Bounded, Budget};

/// What a walk does on reaching a node.
pub enum Visit {
    /// This is the result for the node.
    Done(Term),
    /// The result is that of another term.
    Instead(Term),
    /// The result is the node over the results for its children.
    Descend,
}

enum Task {
    Visit(Term, u32),
    Assemble(Term, u32),
    Remember(Term, u32),
}

const BYTES_PER_MEMO: usize = 32;

impl Terms {
    /// Rebuilds `root` from the top. `visit` also gets the number of lambdas above the node.
    pub fn rebuild(
        &mut self,
        root: Term,
        budget: &Budget,
        visit: impl FnMut(&mut Self, Term, u32) -> Bounded<Visit>,
    ) -> Bounded<Term> {
        self.rebuild_with(root, budget, visit, |terms, old, node, _| {
            Ok(if terms.node(old) == node { old } else { terms.add(node) })
        })
    }

    /// Like [`Self::rebuild`], and `assemble` makes the result from the old term and its node
    /// over the new children. The result for a closed term must not depend on the depth.
    pub(super) fn rebuild_with(
        &mut self,
        root: Term,
        budget: &Budget,
        mut visit: impl FnMut(&mut Self, Term, u32) -> Bounded<Visit>,
        mut assemble: impl FnMut(&mut Self, Term, Node, u32) -> Bounded<Term>,
    ) -> Bounded<Term> {
        let mut memo: FxHashMap<(Term, u32), Term> = FxHashMap::default();
        let mut tasks = Vec::with_capacity(32);
        let mut results = Vec::with_capacity(16);
        tasks.push(Task::Visit(root, 0));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(term, depth) => {
                    self.spend(budget)?;
                    let key_depth = if self.facts(term).is_closed() { 0 } else { depth };
                    let shared = self.may_be_shared(term);
                    if shared && let Some(&known) = memo.get(&(term, key_depth)) {
                        results.push(known);
                        continue;
                    }
                    let next = visit(self, term, depth)?;
                    if shared && !matches!(next, Visit::Done(_)) {
                        tasks.push(Task::Remember(term, key_depth));
                    }
                    match next {
                        Visit::Done(result) => results.push(result),
                        Visit::Instead(other) => tasks.push(Task::Visit(other, depth)),
                        Visit::Descend => {
                            let node = self.node(term);
                            let inside = depth + u32::from(matches!(node, Node::Lambda(..)));
                            tasks.push(Task::Assemble(term, depth));
                            tasks.extend(node.children().rev().map(|child| Task::Visit(child, inside)));
                            let bytes = tasks.len() * size_of::<Task>() + memo.len() * BYTES_PER_MEMO;
                            budget.hold(Account::Walk, bytes)?;
                        }
                    }
                }
                Task::Assemble(term, depth) => {
                    let node = self.node(term);
                    let first = results.len() - node.children().count();
                    let mut children = results.drain(first..);
                    let node = node.map_children(|old| children.next().unwrap_or(old));
                    drop(children);
                    self.spend(budget)?;
                    results.push(assemble(self, term, node, depth)?);
                }
                Task::Remember(term, depth) => {
                    memo.extend(results.last().map(|&result| ((term, depth), result)));
                }
            }
        }
        budget.release(Account::Walk);
        Ok(results.pop().unwrap_or(root))
    }
}
