//! From lambdas to `u`, `s` and `k`, and from those to other bases.

use super::{Constant, Constants, Index, Level, Node, Term, Terms, Visit};
use crate::budget::{Bounded, Budget};

impl Terms {
    /// What Strategy B starts from. Closed names and literals stay folded.
    pub fn eliminate_lambdas(&mut self, root: Term, budget: &Budget) -> Bounded<Term> {
        self.rebuild_with(
            root,
            budget,
            |terms, term, depth| {
                Ok(match terms.node(term) {
                    Node::Variable(Index(index)) => Visit::Done(terms.add(Node::Opened(Level(depth - 1 - index)))),
                    Node::Let(..) => Visit::Instead(terms.unfold(term, budget)?),
                    Node::Cons(..) if terms.facts(term).is_closed() => Visit::Done(term),
                    Node::Cons(..) => Visit::Instead(terms.unfold(term, budget)?),
                    _ => Visit::Descend,
                })
            },
            |terms, old, node, depth| match node {
                Node::Lambda(_, body) => terms.eliminate(Level(depth), body, budget),
                _ => Ok(if terms.node(old) == node { old } else { terms.add(node) }),
            },
        )
    }

    /// `elim(x, M)`, where `x` is the largest level opened in `M`.
    fn eliminate(&mut self, variable: Level, body: Term, budget: &Budget) -> Bounded<Term> {
        let [u, s, k] = Constant::ALL.map(Self::constant);
        let mut identity = None;
        self.rebuild_with(
            body,
            budget,
            |terms, term, _| {
                Ok(match terms.node(term) {
                    _ if terms.facts(term).opened <= variable.0 => Visit::Done(terms.apply(k, &[term])),
                    Node::Apply(..) => Visit::Descend,
                    _ => Visit::Done(*identity.get_or_insert_with(|| terms.apply(u, &[u]))),
                })
            },
            |terms, old, node, _| match node {
                Node::Apply(left, right) => Ok(terms.apply(s, &[left, right])),
                _ => Ok(old),
            },
        )
    }

    /// The term in `u`, `s`, `k` and free names alone.
    pub fn as_combinators(&mut self, root: Term, budget: &Budget) -> Bounded<Term> {
        let unfolded = self.unfold_all(root, Constants::Kept, budget)?;
        self.eliminate_lambdas(unfolded, budget)
    }

    /// The term in `u` and free names alone.
    pub fn as_iota(&mut self, root: Term, budget: &Budget) -> Bounded<Term> {
        let combinators = self.as_combinators(root, budget)?;
        let u = Self::constant(Constant::U);
        let k = (0..3).fold(u, |inner, _| self.apply(u, &[inner]));
        let s = self.apply(u, &[k]);
        self.rebuild(combinators, budget, |terms, term, _| {
            Ok(match terms.node(term) {
                Node::Constant(Constant::S) => Visit::Done(s),
                Node::Constant(Constant::K) => Visit::Done(k),
                _ => Visit::Descend,
            })
        })
    }

    /// The term in the names `S`, `K` and `I`, and free names.
    pub fn as_ski(&mut self, root: Term, budget: &Budget) -> Bounded<Term> {
        let combinators = self.as_combinators(root, budget)?;
        let [s, k, i] = ["S", "K", "I"].map(|letter| {
            let name = self.names.intern(letter);
            self.add(Node::Free(name))
        });
        let (constant_s, constant_k) = (self.apply(k, &[s]), self.apply(k, &[k]));
        let passing_s = self.apply(s, &[i, constant_s]);
        let iota = self.apply(s, &[passing_s, constant_k]);
        let u = Self::constant(Constant::U);
        self.rebuild(combinators, budget, |terms, term, _| {
            Ok(match terms.node(term) {
                node if node == Node::Apply(u, u) => Visit::Done(i),
                Node::Constant(Constant::U) => Visit::Done(iota),
                Node::Constant(Constant::S) => Visit::Done(s),
                Node::Constant(Constant::K) => Visit::Done(k),
                _ => Visit::Descend,
            })
        })
    }
}
