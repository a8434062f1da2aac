//! Whether β steps can lead from one term to another.
//!
//! If any do, a standard reduction does: some steps at the head, and then the same inside each
//! part. So only the number of head steps is ever guessed, and the goal shrinks on the way down.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Account, Bounded, Budget};
use crate::term::{Distinct, Node, Term, Terms};

/// What is known so far. The order is that of "both hold".
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    No,
    Open,
    Yes,
}

struct Search<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    /// The most steps at any one head, in this round.
    most_steps: usize,
    met: Distinct,
    /// By the numbers of the two terms in `met`.
    known: FxHashMap<(usize, usize), Verdict>,
}

/// Nothing in either term may be folded.
pub fn reaches(terms: &mut Terms, from: Term, to: Term, budget: &Budget) -> Bounded<bool> {
    let mut most_steps = 4;
    loop {
        let mark = terms.mark();
        let mut search = Search { terms, budget, most_steps, met: Distinct::default(), known: FxHashMap::default() };
        match search.pair(from, to)? {
            Verdict::Open => most_steps *= 2,
            verdict => return Ok(verdict == Verdict::Yes),
        }
        terms.release(mark);
    }
}

impl Search<'_> {
    fn number(&mut self, term: Term) -> Bounded<usize> {
        self.met.number(term, self.terms, self.budget)
    }

    fn pair(&mut self, from: Term, to: Term) -> Bounded<Verdict> {
        let key = (self.number(from)?, self.number(to)?);
        if let Some(&verdict) = self.known.get(&key) {
            return Ok(verdict);
        }
        let verdict = self.budget.deeper(|| self.along_the_head(from, to))?;
        self.budget.hold(Account::Work, (self.known.len() + self.met.terms().len()) * 48)?;
        self.known.insert(key, verdict);
        Ok(verdict)
    }

    fn along_the_head(&mut self, mut from: Term, to: Term) -> Bounded<Verdict> {
        let (mut best, mut seen) = (Verdict::No, FxHashSet::default());
        while seen.insert(self.number(from)?) {
            best = best.max(match (self.terms.node(from), self.terms.node(to)) {
                _ if self.terms.is_same(from, to, self.budget)? => Verdict::Yes,
                _ if !self.terms.has_beta_redex(from) => return Ok(best),
                (Node::Lambda(_, ours), Node::Lambda(_, theirs)) => self.pair(ours, theirs)?,
                (Node::Apply(function, argument), Node::Apply(goal, goal_argument)) => {
                    match self.pair(function, goal)? {
                        Verdict::No => Verdict::No,
                        first => first.min(self.pair(argument, goal_argument)?),
                    }
                }
                _ => Verdict::No,
            });
            let (head, arguments) = self.terms.spine(from);
            self.budget.work(arguments.len() as u64)?;
            let (Node::Lambda(_, body), [first, rest @ ..], false) =
                (self.terms.node(head), &arguments[..], best == Verdict::Yes)
            else {
                break;
            };
            if seen.len() > self.most_steps {
                return Ok(Verdict::Open);
            }
            let contracted = self.terms.instantiate(body, *first, self.budget)?;
            from = self.terms.apply(contracted, rest);
        }
        Ok(best)
    }
}
