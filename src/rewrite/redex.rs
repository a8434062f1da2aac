//! Any redex of a term: the one way to list them, and to contract one.

use super::zipper::{Frame, Zipper};
use super::{Rule, Strategy, weak};
use crate::budget::{Bounded, Budget};
use crate::term::{Arity, Constant, Constants, Index, Level, Node, Term, Terms};

/// Which redexes are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Those inside definitions and literals too.
    Beta,
    /// Only those that can be seen with every name folded.
    WrittenBeta,
    Eta,
    /// Those of `Beta`, and the η-redexes that are met on the way to them or are written out.
    BetaOrEta,
    /// Those of Strategy B, in a term that has been translated.
    Combinator,
    /// A combinator with all its arguments, outside any lambda.
    Weak,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Function,
    Argument,
    Body,
}

#[derive(Clone)]
pub struct Redex {
    /// The way to it from the root.
    pub path: Vec<Turn>,
    pub rule: Rule,
    kind: Kind,
    /// Set if it is inside a name or a literal: how much of the path leads to that.
    folded_at: Option<usize>,
}

/// The redexes of a term, from the leftmost-outermost on.
pub struct Redexes {
    kind: Kind,
    path: Vec<Turn>,
    /// Each with the length of the path to its parent, and the turn from there.
    pending: Vec<(Term, usize, Option<Turn>)>,
    /// While the search is inside a name: the length of the path to it, and how many terms wait outside it.
    folded: Option<(usize, usize)>,
}

impl Kind {
    /// For listing the redexes of a term as it was typed: their kind under a strategy, and the term to look in.
    /// They are its β-redexes with everything unfolded, unless the strategy keeps the names.
    pub fn as_typed(strategy: Strategy, term: Term, terms: &mut Terms, budget: &Budget) -> Bounded<(Self, Term)> {
        match strategy.about().redexes {
            Self::Weak => Ok((Self::Weak, Self::Weak.expose(term, terms, budget)?)),
            _ => Ok((Self::Beta, terms.unfold_all(term, Constants::AsLambdas, budget)?)),
        }
    }

    /// The term with its outermost names unfolded, as far as this kind looks into them.
    fn expose(self, mut term: Term, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        loop {
            let node = terms.node(term);
            term = match self {
                Self::Combinator if node.is_folded() => {
                    let unfolded = terms.unfold(term, budget)?;
                    terms.eliminate_lambdas(unfolded, budget)?
                }
                Self::Beta | Self::Eta | Self::BetaOrEta if node.is_folded() || matches!(node, Node::Constant(_)) => {
                    terms.unfold(term, budget)?
                }
                Self::Weak if weak::rule_of(term, terms) == Some(Rule::Unfold) => terms.unfold(term, budget)?,
                _ => return Ok(term),
            };
        }
    }

    fn may_be_in(self, term: Term, terms: &Terms) -> bool {
        match self {
            Self::Beta | Self::WrittenBeta => terms.has_beta_redex(term),
            Self::Eta => terms.node(term).is_folded() || terms.node(term).children().next().is_some(),
            Self::BetaOrEta => {
                terms.has_beta_redex(term) || (!terms.node(term).is_folded() && Self::Eta.may_be_in(term, terms))
            }
            Self::Combinator => terms.arity(term) == Arity::Reducible,
            Self::Weak => terms.has_weak_redex(term),
        }
    }

    /// The rule that applies to the whole of an exposed term.
    fn rule_at(self, term: Term, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
        Ok(match (self, terms.node(term)) {
            (Self::BetaOrEta, Node::Lambda(..)) => Self::Eta.rule_at(term, terms, budget)?,
            (Self::BetaOrEta, _) => Self::Beta.rule_at(term, terms, budget)?,
            (Self::Beta, Node::Apply(function, _)) if terms.is_abstraction(function) => Some(Rule::Beta),
            (Self::Beta | Self::WrittenBeta, Node::Apply(function, _)) => {
                let function = self.expose(function, terms, budget)?;
                matches!(terms.node(function), Node::Lambda(..)).then_some(Rule::Beta)
            }
            (Self::Eta, Node::Lambda(_, body))
                if let Node::Apply(function, argument) = terms.node(body)
                    && terms.node(argument) == Node::Variable(Index(0)) =>
            {
                let opened = terms.open(function, Level(0), budget)?;
                (terms.facts(opened).opened == 0).then_some(Rule::Eta)
            }
            (Self::Combinator, _) => {
                let (mut head, mut given) = (term, 0);
                while let (Node::Apply(function, _), ..3) = (terms.node(head), given) {
                    (head, given) = (self.expose(function, terms, budget)?, given + 1);
                }
                Constant::ALL
                    .into_iter()
                    .find(|&constant| head == Terms::constant(constant) && constant.arity() == given)
                    .map(Rule::Combinator)
            }
            (Self::Weak, Node::Apply(..)) => {
                let (mut head, mut given) = (term, 0);
                while let Node::Apply(function, _) = terms.node(head) {
                    terms.spend(budget)?;
                    (head, given) = (self.expose(function, terms, budget)?, given + 1);
                }
                weak::rule_of(head, terms).filter(|&rule| weak::arguments_needed(rule) == given)
            }
            _ => None,
        })
    }
}

impl Redexes {
    pub fn of(term: Term, kind: Kind) -> Self {
        Self { kind, path: Vec::new(), pending: vec![(term, 0, None)], folded: None }
    }

    pub fn next(&mut self, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Redex>> {
        while let Some((term, depth, turn)) = self.pending.pop() {
            terms.spend(budget)?;
            self.folded.take_if(|&mut (_, outside)| self.pending.len() < outside);
            if !self.kind.may_be_in(term, terms) {
                continue;
            }
            self.path.truncate(depth);
            self.path.extend(turn);
            if terms.node(term).is_folded() {
                self.folded.get_or_insert((self.path.len(), self.pending.len()));
            }
            let (term, depth) = (self.kind.expose(term, terms, budget)?, self.path.len());
            match terms.node(term) {
                Node::Apply(function, argument) => {
                    self.pending
                        .extend([(argument, depth, Some(Turn::Argument)), (function, depth, Some(Turn::Function))]);
                }
                Node::Lambda(_, body) if self.kind != Kind::Weak => self.pending.push((body, depth, Some(Turn::Body))),
                _ => {}
            }
            if let Some(rule) = self.kind.rule_at(term, terms, budget)? {
                budget.work(depth as u64)?;
                let folded_at = self.folded.map(|(depth, _)| depth);
                return Ok(Some(Redex { path: self.path.clone(), rule, kind: self.kind, folded_at }));
            }
        }
        Ok(None)
    }

    pub fn take(mut self, most: usize, terms: &mut Terms, budget: &Budget) -> Bounded<Vec<Redex>> {
        std::iter::from_fn(|| self.next(terms, budget).transpose()).take(most).collect()
    }

    /// Those that can be pointed at in the term's text. A name stands for the first redex in it,
    /// unless it is the head of another.
    pub fn in_sight(mut self, most: usize, terms: &mut Terms, budget: &Budget) -> Bounded<Vec<Redex>> {
        let mut found: Vec<Redex> = Vec::new();
        while found.len() < most
            && let Some(redex) = self.next(terms, budget)?
        {
            if let Some((_, outside)) = self.folded {
                self.pending.truncate(outside);
            }
            let below_last = found.last().and_then(|last| redex.path_in_sight().strip_prefix(last.path_in_sight()));
            if redex.folded_at.is_none()
                || !below_last.is_some_and(|turns| turns.iter().all(|&turn| turn == Turn::Function))
            {
                found.push(redex);
            }
        }
        Ok(found)
    }
}

/// Marks redexes that are in sight, and in order. The first `depth` turns of each lead to `term`.
pub fn mark_all(term: Term, redexes: &[Redex], depth: usize, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
    let Some(first) = redexes.first() else { return Ok(term) };
    if first.path_in_sight().len() == depth {
        let inner = mark_all(term, &redexes[1..], depth, terms, budget)?;
        return Ok(terms.add(Node::Marked(inner)));
    }
    let inside = |part: Term, redexes: &[Redex], terms: &mut Terms| {
        budget.deeper(|| mark_all(part, redexes, depth + 1, terms, budget))
    };
    let marked = match terms.node(term) {
        Node::Apply(function, argument) => {
            let (left, right) = redexes.split_at(redexes.partition_point(|redex| redex.path[depth] == Turn::Function));
            Node::Apply(inside(function, left, terms)?, inside(argument, right, terms)?)
        }
        Node::Lambda(name, body) => Node::Lambda(name, inside(body, redexes, terms)?),
        other => other,
    };
    Ok(terms.add(marked))
}

impl Redex {
    fn path_in_sight(&self) -> &[Turn] {
        &self.path[..self.folded_at.unwrap_or(self.path.len())]
    }

    /// The whole term after this step. Only the names on the way to the redex are unfolded.
    pub fn contract(&self, root: Term, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        let mut zipper = Zipper::new(self.kind.expose(root, terms, budget)?);
        let arguments = if self.kind == Kind::Weak { weak::arguments_needed(self.rule) } else { self.rule.arguments() };
        for turn in self.path.iter().copied().chain(std::iter::repeat_n(Turn::Function, arguments)) {
            match (turn, terms.node(zipper.focus)) {
                (Turn::Function, Node::Apply(function, argument)) => {
                    zipper.descend(Frame::AppliedTo(argument), function, terms)
                }
                (Turn::Argument, Node::Apply(function, argument)) => {
                    zipper.descend(Frame::ArgumentOf(function), argument, terms)
                }
                (Turn::Body, Node::Lambda(name, body)) => zipper.enter_lambda(name, body, terms, budget)?,
                _ => unreachable!("a redex is contracted in the term that it was found in"),
            }
            zipper.focus = self.kind.expose(zipper.focus, terms, budget)?;
        }
        zipper.focus = self.rule.contract(&mut zipper, terms, budget)?;
        zipper.whole(None, terms, budget)
    }
}
