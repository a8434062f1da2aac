//! The stepwise rewriter: the readable statement of the semantics.
//!
//! It keeps its place in the term between steps, so a step costs about its redex. A strategy only
//! searches for the next redex; contracting it, counting and noticing loops are the same for all.

mod combinator;
mod lambda;
pub mod redex;
mod repeat;
mod rules;
mod strategy;
mod weak;
mod zipper;

use repeat::RepeatFinder;
use rustc_hash::FxHashMap;
pub use strategy::{Folded, STRATEGIES, Strategy};
use zipper::Zipper;

use crate::budget::{Account, Bounded, Budget, Stop};
use crate::term::{Arity, Constant, Constants, Mark, Name, Node, Term, Terms};

/// Garbage is left alone until the rewriter has built this many nodes.
const FIRST_COMPACTION: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eta {
    Off,
    On,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Combinator(Constant),
    Beta,
    Eta,
    /// A definition takes so many arguments at once.
    Call(Name, u32),
    Literal,
    /// A `case` takes its branch. Only a trace by need has one.
    Case,
    /// A name gives way to what it stands for. This is not counted as a step.
    Unfold,
}

impl Rule {
    pub fn name(self, terms: &Terms) -> &str {
        match self {
            Self::Combinator(constant) => constant.letter(),
            Self::Beta => "beta",
            Self::Eta => "eta",
            Self::Unfold => "unfold",
            Self::Call(name, _) => terms.names.text(name),
            Self::Literal => "literal",
            Self::Case => "case",
        }
    }

    /// How many arguments of the term in focus belong to the redex.
    fn arguments(self) -> usize {
        match self {
            Self::Combinator(constant) => constant.arity().into(),
            Self::Beta => 1,
            Self::Call(_, count) => count as usize,
            Self::Literal => rules::LITERAL_ARGUMENTS as usize,
            Self::Eta | Self::Unfold | Self::Case => 0,
        }
    }

    /// What the term in focus becomes. The arguments that belong to the redex are taken out.
    fn contract(self, zipper: &mut Zipper, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        match self {
            Self::Combinator(constant) => Ok(combinator::contract(constant, zipper, terms)),
            Self::Beta => lambda::contract_beta(zipper, terms, budget),
            Self::Eta => Ok(lambda::contract_eta(zipper.focus, terms)),
            Self::Call(..) | Self::Literal => rules::contract(self.arguments() as u32, zipper, terms, budget),
            Self::Unfold | Self::Case => terms.unfold(zipper.focus, budget),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Reducing,
    EtaReducing,
    Finished,
}

pub struct Rewriter {
    pub strategy: Strategy,
    eta: Eta,
    start: Term,
    phase: Phase,
    zipper: Zipper,
    /// The rule for the redex in focus, once the search has found it.
    found: Option<Rule>,
    steps: u64,
    repeats: RepeatFinder,
    /// For Strategy B, the translation of each name unfolded since the last compaction.
    translations: FxHashMap<Term, Term>,
    mark: Mark,
    next_compaction: usize,
}

impl Rewriter {
    /// Terms built after this call may be freed or renumbered by any later step.
    pub fn new(terms: &mut Terms, term: Term, strategy: Strategy, eta: Eta, budget: &Budget) -> Bounded<Self> {
        let mark = terms.mark();
        let start = if strategy.translates() { terms.eliminate_lambdas(term, budget)? } else { term };
        Ok(Self {
            strategy,
            eta,
            start: term,
            phase: Phase::Reducing,
            zipper: Zipper::new(start),
            found: None,
            steps: 0,
            repeats: RepeatFinder::default(),
            translations: FxHashMap::default(),
            mark,
            next_compaction: FIRST_COMPACTION,
        })
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Finds the next redex, and gives its rule. `None` means that the term is a value.
    pub fn next_rule(&mut self, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
        while self.found.is_none() && self.phase != Phase::Finished {
            let zipper = &mut self.zipper;
            let find = if self.phase == Phase::EtaReducing { lambda::find_eta } else { self.strategy.about().find };
            self.found = find(zipper, terms, budget)?;
            if self.found.is_none() {
                let takes_eta = self.eta == Eta::On && self.phase == Phase::Reducing && self.strategy.about().takes_eta;
                self.phase = if takes_eta { Phase::EtaReducing } else { Phase::Finished };
            }
        }
        Ok(self.found)
    }

    /// Rewrites the next redex, if there is one. Fails if the term has been here before.
    pub fn advance(&mut self, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Rule>> {
        let Some(rule) = self.next_rule(terms, budget)? else { return Ok(None) };
        if rule != Rule::Unfold {
            if let Some(repeat) = self.repeats.visit(self.zipper.hash(terms), self.steps)
                && self.was_here_after(repeat.earlier, terms, budget)?
            {
                return Err(Stop::Loop(Some(repeat)));
            }
            budget.step(1)?;
            self.steps += 1;
        }
        self.zipper.focus = match rule {
            Rule::Unfold if self.strategy.translates() => self.translate_focus(terms, budget)?,
            _ => rule.contract(&mut self.zipper, terms, budget)?,
        };
        self.found = None;
        self.tidy(terms, budget)?;
        Ok(Some(rule))
    }

    /// Whether the present term is the one after so many steps. Only its hash was kept, so they are taken again.
    fn was_here_after(&self, steps: u64, terms: &mut Terms, budget: &Budget) -> Bounded<bool> {
        let mark = terms.mark();
        let now = self.term(terms, budget)?;
        let then = budget.aside(u64::MAX, || {
            let mut again = Self::new(terms, self.start, self.strategy, self.eta, budget)?;
            again.ignore_loops();
            again.run_to(steps, terms, budget)?;
            again.term(terms, budget)
        })?;
        let is_same = terms.is_same(then, now, budget);
        terms.release(mark);
        is_same
    }

    /// Goes on until the count of steps is `total`, and says whether the term is then a value.
    pub fn run_to(&mut self, total: u64, terms: &mut Terms, budget: &Budget) -> Bounded<bool> {
        while let Some(rule) = self.next_rule(terms, budget)? {
            if self.steps >= total && rule != Rule::Unfold {
                return Ok(false);
            }
            self.advance(terms, budget)?;
        }
        Ok(true)
    }

    /// Lets the steps go round a loop, for one who asked for a number of them.
    pub fn ignore_loops(&mut self) {
        self.repeats = RepeatFinder::disabled();
    }

    fn translate_focus(&mut self, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        let folded = self.zipper.focus;
        if let Some(&known) = self.translations.get(&folded) {
            return Ok(known);
        }
        let unfolded = terms.unfold(folded, budget)?;
        let translated = terms.eliminate_lambdas(unfolded, budget)?;
        if let Node::Defined(_) = terms.node(folded) {
            self.translations.insert(folded, translated);
        }
        Ok(translated)
    }

    fn tidy(&mut self, terms: &mut Terms, budget: &Budget) -> Bounded<()> {
        if terms.nodes_since(self.mark) >= self.next_compaction {
            self.translations.clear();
            terms.compact(self.mark, &mut self.zipper.roots());
            let live = terms.nodes_since(self.mark) + self.zipper.depth();
            self.next_compaction = FIRST_COMPACTION.max(live * 2);
            budget.check()?;
        }
        budget.hold(Account::Work, self.zipper.bytes())?;
        terms.spend(budget)
    }

    /// The whole term as it stands, names folded.
    pub fn term(&self, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        self.zipper.whole(None, terms, budget)
    }

    /// The whole term, with the redex that [`Self::next_rule`] found marked.
    /// Where unfoldings are not shown, a name is marked along with the argument that it will take.
    pub fn marked_term(&self, shows_unfolds: bool, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        let taken = match terms.arity(self.zipper.focus) {
            Arity::Needs(count) if self.strategy.translates() => count.into(),
            _ => usize::from(terms.is_abstraction(self.zipper.focus)),
        };
        let with_name = if shows_unfolds { 0 } else { self.zipper.arguments().take(taken).count() };
        self.zipper.whole(
            self.found.map(|rule| if rule == Rule::Unfold { with_name } else { rule.arguments() }),
            terms,
            budget,
        )
    }

    /// The whole term with every name unfolded, except for what the strategy keeps folded.
    pub fn value(&self, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        let term = self.term(terms, budget)?;
        match self.strategy.about().folded {
            Folded::Nothing => terms.unfold_all(term, Constants::AsLambdas, budget),
            Folded::Constants => terms.unfold_all(term, Constants::Kept, budget),
            Folded::Recursion => terms.unfold_where(term, budget, |terms, node| match node {
                Node::Defined(id) => terms.recursion_of(id).is_none(),
                _ => matches!(node, Node::Let(..) | Node::Constant(_)),
            }),
            Folded::Everything => Ok(term),
        }
    }

    /// The way from the root to the redex that [`Self::next_rule`] found.
    pub fn path_to_redex(&self) -> Vec<redex::Turn> {
        let mut path = self.zipper.path();
        path.truncate(path.len().saturating_sub(self.found.map_or(0, Rule::arguments)));
        path
    }

    pub fn name_in_focus(&self, terms: &Terms) -> Option<Name> {
        if let Node::Defined(id) = terms.node(self.zipper.focus) { Some(terms.definition(id).name) } else { None }
    }

    /// The application that is being worked on. If that has no weak head normal form, the
    /// whole term has no value.
    pub fn current_application(&self, terms: &mut Terms) -> Term {
        let arguments: Vec<Term> = self.zipper.arguments().collect();
        terms.apply(self.zipper.focus, &arguments)
    }
}

/// The term after every η step, and no other.
pub fn eta_reduce(terms: &mut Terms, term: Term, budget: &Budget) -> Bounded<Term> {
    let mut rewriter = Rewriter::new(terms, term, Strategy::Normal, Eta::On, budget)?;
    rewriter.phase = Phase::EtaReducing;
    rewriter.ignore_loops();
    rewriter.run_to(u64::MAX, terms, budget)?;
    rewriter.term(terms, budget)
}
