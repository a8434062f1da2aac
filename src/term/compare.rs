//! Whether two terms are the same. A hash can only rule that out; the structure decides.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::{Node, Term, Terms};
use crate::budget::{Account, Bounded, Budget};

const BYTES_PER_JOIN: usize = 32;

impl Terms {
    /// Whether two terms differ only in bound names and in which definitions are folded.
    /// It takes time in proportion to their graphs, however large they are as trees.
    pub fn is_same(&self, left: Term, right: Term, budget: &Budget) -> Bounded<bool> {
        if left == right || self.facts(left).hash != self.facts(right).hash {
            return Ok(left == right);
        }
        let mut classes = Classes::default();
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            budget.work(1)?;
            let may_come_again = |term: Term| self.may_be_shared(term) || matches!(self.node(term), Node::Defined(_));
            let is_remembered = may_come_again(left) || may_come_again(right);
            let (left, right) = (self.behind_names(left), self.behind_names(right));
            if left == right || (is_remembered && !classes.join(left, right)) {
                continue;
            }
            match (self.node(left), self.node(right)) {
                (ours, theirs) if self.have_same_top(ours, theirs) => {
                    pending.extend(ours.children().zip(theirs.children()));
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn have_same_top(&self, left: Node, right: Node) -> bool {
        match (left, right) {
            (Node::Large(left), Node::Large(right)) => self.number(left) == self.number(right),
            (Node::Text(left, ours), Node::Text(right, theirs)) => {
                self.text(left)[ours as usize..] == self.text(right)[theirs as usize..]
            }
            _ if left.children().next().is_some() => discriminant(&left) == discriminant(&right),
            _ => left == right,
        }
    }

    /// Whether two terms are the same up to bound names, once everything is unfolded.
    /// Parts are unfolded only where they differ as written, so a large numeral seldom is.
    pub fn alpha_equal(&mut self, left: Term, right: Term, budget: &Budget) -> Bounded<bool> {
        if self.is_same(left, right, budget)? {
            return Ok(true);
        }
        let is_numeral = |node: Node| matches!(node, Node::Numeral(_) | Node::Large(_));
        let mut classes = Classes::default();
        let mut pending = vec![(left, right)];
        while let Some((mut left, mut right)) = pending.pop() {
            budget.hold(Account::Work, classes.0.len() * BYTES_PER_JOIN)?;
            if !classes.join(left, right) {
                continue;
            }
            loop {
                self.spend(budget)?;
                (left, right) = (self.behind_names(left), self.behind_names(right));
                let (ours, theirs) = (self.node(left), self.node(right));
                let can_unfold = |node: Node| node.is_folded() || matches!(node, Node::Constant(_));
                match (ours, theirs) {
                    _ if left == right => break,
                    // A `let` may drop what it binds, so its parts can differ where the whole does not.
                    (Node::Let(..), _) => left = self.unfold(left, budget)?,
                    (_, Node::Let(..)) => right = self.unfold(right, budget)?,
                    _ if self.have_same_top(ours, theirs) => {
                        break pending.extend(ours.children().zip(theirs.children()));
                    }
                    _ if is_numeral(ours) && is_numeral(theirs) => return Ok(false),
                    (Node::Text(..), Node::Text(..)) | (Node::Church(_), Node::Church(_)) => return Ok(false),
                    _ if can_unfold(ours) => left = self.unfold(left, budget)?,
                    _ if can_unfold(theirs) => right = self.unfold(right, budget)?,
                    _ => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    /// The term, or what it stands for if it is a name.
    pub fn behind_names(&self, mut term: Term) -> Term {
        while let Node::Defined(id) = self.node(term) {
            term = self.definition(id).body;
        }
        term
    }
}

/// The nodes that are taken to be the same so far, as a union-find forest.
#[derive(Default)]
struct Classes(FxHashMap<Term, Term>);

impl Classes {
    /// False if the two were in one class already.
    fn join(&mut self, left: Term, right: Term) -> bool {
        let [left, right] = [left, right].map(|term| self.root(term));
        left != right && self.0.insert(left.max(right), left.min(right)).is_none()
    }

    fn root(&mut self, mut term: Term) -> Term {
        while let Some(&parent) = self.0.get(&term) {
            let next = self.0.get(&parent).copied().unwrap_or(parent);
            self.0.insert(term, next);
            term = next;
        }
        term
    }
}

/// Numbers terms in the order that they come. Those that [`Terms::is_same`] get one number.
#[derive(Default)]
pub struct Distinct {
    terms: Vec<Term>,
    /// A term whose hash is taken goes to the next key that is free.
    numbers: FxHashMap<u64, usize>,
}

impl Distinct {
    /// The first term that got each number.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn number(&mut self, term: Term, terms: &Terms, budget: &Budget) -> Bounded<usize> {
        Ok(self.search(term, terms, budget)?.unwrap_or_else(|key| {
            self.numbers.insert(key, self.terms.len());
            self.terms.push(term);
            self.terms.len() - 1
        }))
    }

    pub fn find(&self, term: Term, terms: &Terms, budget: &Budget) -> Bounded<Option<usize>> {
        Ok(self.search(term, terms, budget)?.ok())
    }

    /// The term's number, or else the key that it would have.
    fn search(&self, term: Term, terms: &Terms, budget: &Budget) -> Bounded<Result<usize, u64>> {
        let mut key = terms.facts(term).hash;
        while let Some(&number) = self.numbers.get(&key) {
            if terms.is_same(self.terms[number], term, budget)? {
                return Ok(Ok(number));
            }
            key = key.wrapping_add(1);
        }
        Ok(Err(key))
    }
}
