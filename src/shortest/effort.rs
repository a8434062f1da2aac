//! How the effort is divided between searching, translating and working back, and when it ends.

use super::combination::{Combination, Combinations};
use super::form::{self, Form, MOST_NAMES, MOST_PIECES, Piece};
use super::normalise::Bounds;
use super::search::Search;
use super::translate::Translator;
use super::{Claim, Finding, Problem};
use crate::budget::{Account, Bounded, Budget, Limits, Searched, Stop, optional};
use crate::term::{Name, Node, Term, Terms};

/// The search's steps where the limits give neither steps nor time.
const DEFAULT_STEPS: u64 = 250_000_000;
/// So many are taken whatever the step limit, since even `S` has to be found before anything can be translated.
const FIRST_STEPS: u64 = 100_000;
/// So many go to terms without free names, before those of the target join in.
const CLOSED_STEPS: u64 = 30_000_000;
/// The search keeps every part that it can for at least so many, and for this share of its limits.
const WIDE_STEPS: u64 = 110_000_000;
const WIDE_SHARE: f64 = 0.125;
/// After that a part gets so many steps, and may have so many pieces beyond twice the target's.
const NARROW: Bounds = Bounds { steps: 100, pieces: 10 };
/// What one translation may spend on second ways, and again on sharing.
const TRANSLATION_WORK: u64 = 20_000_000;
/// Working back from the target takes one step for so many that the search has taken.
const STEPS_PER_STEP_BACK: u64 = 16;

/// One attempt at a problem, with the best answer so far.
pub struct Effort<'a> {
    pub problem: &'a Problem<'a>,
    pub terms: &'a mut Terms,
    /// The normal forms of the target and of each name of the basis, where they were found.
    pub normal: Option<Term>,
    pub basis: Vec<(Term, Option<Term>)>,
    /// Terms, each with a name of the basis that equals it.
    pub known: Vec<(Term, Term)>,
    /// The free names that the search's forms can hold.
    pub names: Vec<Name>,
    pub best: Option<(Term, f64)>,
    pub budget: &'a Budget,
}

impl Effort<'_> {
    pub fn run(mut self) -> Bounded<Finding> {
        let Limits { steps, time, .. } = self.problem.limits;
        let most_steps = steps.or(time.map(|_| u64::MAX)).unwrap_or(DEFAULT_STEPS).max(FIRST_STEPS);
        let free = self.normal.map_or(Ok(Vec::new()), |normal| self.terms.free_names(normal, self.budget))?;
        let mut names = free.clone();
        for normal in self.basis.iter().filter_map(|&(_, normal)| normal) {
            names.extend(self.terms.free_names(normal, self.budget)?.iter().filter(|name| !free.contains(name)));
        }
        names.truncate(MOST_NAMES);
        self.names = names;
        let goal = self.normal.and_then(|normal| form::from_term(self.terms, normal, &self.names));
        if goal.is_none() || free.is_empty() {
            return self.pursue(&[], goal, most_steps);
        }
        // Each free name makes the search shallower, so the translation first gets a table without them.
        let first = self.pursue(&[], None, CLOSED_STEPS.min(most_steps / 4).max(FIRST_STEPS))?;
        if first.stop.is_some_and(Stop::ends_statement) {
            return Ok(Finding { claim: Claim::SearchedThrough(0), ..first });
        }
        self.pursue(&free, goal, most_steps)
    }

    /// One search, over the basis and these free names.
    fn pursue(&mut self, free: &[Name], goal: Option<Form>, most_steps: u64) -> Bounded<Finding> {
        let free: Vec<Term> = free.iter().map(|&name| self.terms.add(Node::Free(name))).collect();
        let leaves = self.basis.iter().copied().chain(free.iter().map(|&name| (name, Some(name))));
        let form_of = |normal: Option<Term>| form::from_term(self.terms, normal?, &self.names);
        let leaves: Vec<_> = leaves.map(|(name, normal)| (name, form_of(normal))).collect();
        // The rest of the memory is for the translation and the answer's text.
        let mut search = Search::new(&leaves, self.problem.eta, self.budget.room(Account::Search) / 8 * 7);
        let mut translated_at = None;
        let stop = self.search(&mut search, goal.as_deref(), most_steps, &mut translated_at).err();
        let afterwards = self.budget.for_afterwards();
        afterwards.hold(Account::Search, search.table.bytes())?;
        if let Some(goal) = goal.as_deref().filter(|goal| search.table.find(goal).is_some()) {
            let mut all = Combinations::new(&search.table, self.problem.eta, &afterwards);
            let found = all.look_up(goal);
            found.map(|found| self.offer(found, &mut all)).transpose()?;
        } else if translated_at != Some(search.steps) && stop != Some(Stop::Closed) {
            let last = match stop {
                // Whoever has stopped it wants an answer now.
                Some(stop) if stop.ends_statement() => afterwards
                    .allowing(TRANSLATION_WORK / 4, || self.translate(&search, goal.as_deref(), &afterwards))
                    .or(Err(stop)),
                _ => self.translate(&search, goal.as_deref(), self.budget),
            };
            if let (Err(stop), None) = (last, self.best) {
                return Err(stop);
            }
        }
        self.budget.release(Account::Search);
        let shorter = self.best.map_or(f64::INFINITY, |(_, size)| size - 1.0);
        let sure_through = search.covered().min(search.first_gap.map_or(usize::MAX, |gap| gap - 1));
        let claim = match goal {
            _ if shorter == 0.0 => Claim::Proved,
            None => Claim::NotSearched,
            Some(_) if shorter <= sure_through as f64 || search.is_complete() => Claim::Proved,
            Some(_) => Claim::SearchedThrough(search.covered()),
        };
        Ok(Finding { best: self.best, claim, stop })
    }

    /// Goes on until it has the goal, can beat the best no more, or has taken its steps.
    fn search(
        &mut self,
        search: &mut Search,
        goal: Option<&[Piece]>,
        most_steps: u64,
        translated_at: &mut Option<u64>,
    ) -> Bounded<()> {
        let mut next_translation = FIRST_STEPS;
        while goal.is_none_or(|goal| search.table.find(goal).is_none()) && !search.is_exhausted() {
            if search.steps >= next_translation {
                let work = self.translate(search, goal, self.budget)?;
                (*translated_at, next_translation) = (Some(search.steps), 2 * search.steps + 8 * work);
            }
            let best = self.best.map(|(_, size)| size as u64);
            if best.is_some_and(|best| best <= search.covered() as u64 + 1) || search.steps >= most_steps {
                break;
            }
            self.budget.show(Searched { through: search.covered(), best });
            if search.may_narrow() && self.has_been_wide_for_long(search, most_steps) {
                let pieces = (NARROW.pieces + 2 * goal.map_or(2, <[_]>::len)).min(MOST_PIECES);
                search.narrow(Bounds { pieces, ..NARROW });
            }
            let is_counted = search.steps >= FIRST_STEPS;
            let steps = search.advance(self.budget)?;
            if is_counted { self.budget.step(steps) } else { self.budget.work(steps) }?;
        }
        Ok(())
    }

    /// Small terms mostly have parts with small normal forms, and there are far fewer of those.
    fn has_been_wide_for_long(&self, search: &Search, most_steps: u64) -> bool {
        let of_time = self.problem.limits.time.map_or(0.0, |time| self.budget.usage().elapsed.div_duration_f64(time));
        let of_effort = of_time.max(search.steps as f64 / most_steps as f64);
        (search.steps > WIDE_STEPS && of_effort > WIDE_SHARE) || search.share_of_memory() > 2.0 * WIDE_SHARE
    }

    /// Gives the work that it took. After an error, what it had found by then still counts.
    fn translate(&mut self, search: &Search, goal: Option<&[Piece]>, budget: &Budget) -> Bounded<u64> {
        let (mut all, mark) = (Combinations::new(&search.table, self.problem.eta, budget), self.terms.mark());
        let outcome = self.improve(goal, search.steps / STEPS_PER_STEP_BACK, &mut all);
        self.terms.compact(mark, self.best.as_mut().map(|(term, _)| term).as_mut_slice());
        budget.release(Account::Translation);
        self.terms.reserve(0, budget)?;
        outcome.map(|()| all.work)
    }

    fn improve(&mut self, goal: Option<&[Piece]>, steps_back: u64, all: &mut Combinations) -> Bounded<()> {
        let (target, budget, is_first) = (self.problem.target, all.budget, self.best.is_none());
        let mut best = self.translation_of(target, TRANSLATION_WORK, all)?;
        // A term has no fewer names than its normal form has variables, unless it calculates them.
        let variables = |node: Node| u64::from(node.children().next().is_none());
        if let Some(normal) = self.normal
            && self.terms.tree_weight(normal, budget, variables)? as f64 <= all.size(best)
        {
            let other = budget.allowing(TRANSLATION_WORK, || self.translation_of(normal, TRANSLATION_WORK / 2, all));
            best = optional(other)?.map_or(best, |other| all.shorter(best, other));
        }
        if is_first {
            // Each choice is made by itself, so nothing else promises that the whole beats the plain translation.
            let plain = budget.allowing(TRANSLATION_WORK, || {
                let combinators = self.terms.as_combinators(target, budget)?;
                self.translation_of(combinators, 0, all)
            });
            best = optional(plain)?.map_or(best, |plain| all.shorter(best, plain));
        }
        let shared = all.share_repeats(best, all.work + TRANSLATION_WORK)?;
        self.offer(shared, all)?;
        let Some(goal) = goal else { return Ok(()) };
        let limit = self.best.map_or(f64::INFINITY, |(_, size)| size);
        all.work_back(goal, limit, all.work + steps_back)?.map_or(Ok(()), |found| self.offer(found, all))
    }

    /// `work` is for second ways.
    fn translation_of(&mut self, term: Term, work: u64, all: &mut Combinations) -> Bounded<Combination> {
        let most_work = all.work + work;
        let mut translator = Translator::new(self.terms, all, &self.known, &self.names, self.problem.eta, most_work);
        let found = translator.translate(term)?;
        self.offer(found, all).map(|()| found)
    }

    fn offer(&mut self, found: Combination, all: &mut Combinations) -> Bounded<()> {
        let size = all.size(found);
        if self.best.is_none_or(|(_, best)| size < best)
            && size.is_finite()
            && let Some(term) = all.build(found, self.terms)?
        {
            self.best = Some((term, size));
        }
        Ok(())
    }
}
