//! Any term to a short one over the basis. Each part is translated in several ways, and the shortest is kept.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bracket::Open;
use super::combination::{Bird, Combination, Combinations};
use super::form::{self, Piece};
use super::spelling;
use crate::budget::Bounded;
use crate::rewrite::Eta;
use crate::term::{Level, Name, Node, Term, Terms};

/// Second ways are tried no deeper inside each other than this, since each may double the work.
const DEEPEST_TRY: usize = 6;
/// A part's normal form is translated too, if it has no more pieces than this.
const MOST_SPELLED_OUT: usize = 32;

/// A translated term.
#[derive(Clone)]
struct Part {
    combination: Combination,
    variables: Rc<[u32]>,
    /// How many lambdas its value starts with at least. `None` if it is `f x` after an η step, and `f` may be
    /// no function: to bind that `x` by just dropping it could change an observation.
    lambdas: Option<u32>,
}

impl Part {
    fn open(&self) -> Open<'_> {
        Open(self.combination, &self.variables)
    }
}

pub struct Translator<'a, 'c> {
    terms: &'a mut Terms,
    all: &'a mut Combinations<'c>,
    /// Terms that names of the basis are known to equal, apart from those that the search uses.
    known: &'a [(Term, Term)],
    /// The free names that forms can hold.
    names: &'a [Name],
    eta: Eta,
    /// Once [`Combinations::work`] reaches this, only the first way is taken.
    most_work: u64,
    tries: usize,
    done: FxHashMap<Node, Part>,
    /// Two variables of one level are told apart by their terms.
    variables: FxHashMap<Term, Part>,
    spelled_out: FxHashSet<Rc<[Piece]>>,
}

impl<'a, 'c> Translator<'a, 'c> {
    pub fn new(
        terms: &'a mut Terms,
        all: &'a mut Combinations<'c>,
        known: &'a [(Term, Term)],
        names: &'a [Name],
        eta: Eta,
        most_work: u64,
    ) -> Self {
        let (done, variables, spelled_out) = Default::default();
        Self { terms, all, known, names, eta, most_work, tries: 0, done, variables, spelled_out }
    }

    pub fn translate(&mut self, closed: Term) -> Bounded<Combination> {
        Ok(self.part(closed)?.combination)
    }

    fn closed(&self, combination: Combination) -> Part {
        let lambdas = self.all.form(combination).map_or(0, |form| form[0].lambdas() as u32);
        Part { combination, variables: Rc::default(), lambdas: Some(lambdas) }
    }

    fn part(&mut self, term: Term) -> Bounded<Part> {
        let node = self.terms.node(term);
        if let Some(part) = self.variables.get(&term).or_else(|| self.done.get(&node)) {
            return Ok(part.clone());
        }
        self.all.spend(16)?;
        let mut part = self.all.budget.deeper(|| self.first_way(term))?;
        if matches!(node, Node::Apply(..) | Node::Let(..)) {
            self.try_also(&mut part, |this| {
                spelling::inlined(this.terms, term, this.all.budget)?.map(|other| this.part(other)).transpose()
            })?;
        }
        if self.terms.facts(term).is_closed() {
            self.improve_closed(term, &mut part)?;
        }
        self.done.insert(node, part.clone());
        Ok(part)
    }

    fn try_also(&mut self, best: &mut Part, way: impl FnOnce(&mut Self) -> Bounded<Option<Part>>) -> Bounded<()> {
        if self.tries < DEEPEST_TRY && self.all.can_afford_more(self.most_work) {
            self.tries += 1;
            let other = self.all.budget.deeper(|| way(self))?;
            self.tries -= 1;
            other.into_iter().for_each(|other| self.keep_shorter(best, other));
        }
        Ok(())
    }

    fn keep_shorter(&self, best: &mut Part, other: Part) {
        let cost = |part: &Part| (self.all.size(part.combination), part.lambdas.is_none());
        // What is known of the value holds for both, but the last η step belongs to one.
        let most = best.lambdas.max(other.lambdas).filter(|&lambdas| lambdas > 0);
        if other.variables.len() < best.variables.len() || cost(&other) < cost(best) {
            *best = other;
        }
        best.lambdas = most.or(best.lambdas);
    }

    fn improve_closed(&mut self, term: Term, part: &mut Part) -> Bounded<()> {
        if self.terms.is_same(term, self.terms.fixed_point(), self.all.budget)? {
            self.try_also(part, |this| {
                let other = spelling::fixed_point(this.terms);
                this.part(other).map(Some)
            })?;
        }
        for &(meaning, name) in self.known {
            if self.terms.is_same(term, meaning, self.all.budget)? {
                part.combination = self.all.name(name);
            }
        }
        if let Some(form) = self.all.form(part.combination).cloned()
            && form.len() <= MOST_SPELLED_OUT
            && self.terms.has_beta_redex(term)
            && self.spelled_out.insert(Rc::clone(&form))
        {
            self.try_also(part, |this| {
                let normal = form::to_term(this.terms, &form, this.names);
                this.part(normal).map(Some)
            })?;
        }
        part.combination = self.all.best(part.combination);
        // With nothing free that could come to its head, a term is a function or else loops.
        let least = u32::from(!self.terms.has_free_name(term));
        part.lambdas = part.lambdas.max(self.closed(part.combination).lambdas).max(Some(least));
        Ok(())
    }

    fn first_way(&mut self, term: Term) -> Bounded<Part> {
        let budget = self.all.budget;
        match self.terms.node(term) {
            Node::Free(name) => {
                let index = self.names.iter().position(|&other| other == name);
                let found = index.and_then(|at| self.all.look_up(&[Piece::new(0, form::FIRST_NAME + at, 0, 0)]));
                let name = found.unwrap_or_else(|| self.all.name(term));
                Ok(self.closed(name))
            }
            Node::Lambda(_, body) => self.lambda(term, body, 0, |_, variable| variable),
            Node::Apply(function, argument) | Node::Let(argument, function) => self.application(function, argument),
            node if node.is_literal() => {
                let ways = spelling::of_literal(self.terms, term, budget)?;
                let mut best = self.part(ways[0])?;
                for &way in &ways[1..] {
                    let other = self.part(way)?;
                    self.keep_shorter(&mut best, other);
                }
                Ok(best)
            }
            Node::Defined(_) | Node::Constant(_) => {
                // It is translated only once, so it deserves all the tries.
                let (unfolded, tries) = (self.terms.unfold(term, budget)?, std::mem::take(&mut self.tries));
                self.part(unfolded).inspect(|_| self.tries = tries)
            }
            _ => unreachable!("every variable is opened by its lambda, and only a trace marks a term"),
        }
    }

    fn application(&mut self, function: Term, argument: Term) -> Bounded<Part> {
        if let (true, Node::Lambda(_, body)) = (function == self.terms.fixed_point(), self.terms.node(argument)) {
            return self.recursion(argument, body);
        }
        let argument = self.part(argument)?;
        let function = match self.terms.node(function) {
            Node::Lambda(_, body) if !self.terms.facts(function).is_closed() => {
                self.lambda(function, body, argument.lambdas.unwrap_or(0), |_, variable| variable)?
            }
            _ => self.part(function)?,
        };
        self.join(&function, &argument)
    }

    /// `Y (\f -> body)` reduces to `M (\x -> body)` with `x x` for `f`, which is shorter unless `f` is used often.
    fn recursion(&mut self, step: Term, body: Term) -> Bounded<Part> {
        let inside = |&term: &Term| if let Node::Lambda(_, body) = self.terms.node(term) { Some(body) } else { None };
        let lambdas = std::iter::successors(inside(&body), inside).count() as u32;
        let half = self.lambda(step, body, lambdas + 1, |terms, variable| terms.apply(variable, &[variable]))?;
        let mut best = self.join(&half, &half)?;
        self.try_also(&mut best, |this| {
            let fixed_point = this.part(this.terms.fixed_point())?;
            let step = this.lambda(step, body, lambdas, |_, variable| variable)?;
            this.join(&fixed_point, &step).map(Some)
        })?;
        best.lambdas = best.lambdas.max(Some(lambdas).filter(|&lambdas| lambdas > 0));
        Ok(best)
    }

    /// The lambda will only get an argument that starts with so many `lambdas`. `each_use` is put for its variable.
    fn lambda(
        &mut self,
        whole: Term,
        body: Term,
        lambdas: u32,
        each_use: fn(&mut Terms, Term) -> Term,
    ) -> Bounded<Part> {
        let level = self.terms.facts(whole).opened;
        let variable = self.terms.add(Node::Opened(Level(level)));
        let part = Part { combination: self.all.bird(Bird::I), variables: Rc::new([level]), lambdas: Some(lambdas) };
        self.variables.insert(variable, part);
        let (used, mark) = (each_use(self.terms, variable), self.terms.mark());
        let opened = self.terms.instantiate(body, used, self.all.budget)?;
        self.all.spend(4 * self.terms.nodes_since(mark) as u64)?;
        let body = self.part(opened)?;
        let lambdas = Some(body.lambdas.unwrap_or(0) + 1);
        let bird = |bird| Open(self.all.bird(bird), &[]);
        let (combination, variables) = match body.variables.strip_suffix(&[level]) {
            None => (self.all.join(bird(Bird::K), body.open())?, &*body.variables),
            Some(rest) if body.lambdas.is_some() || self.eta != Eta::Off => (body.combination, rest),
            Some(rest) => (self.all.join(bird(Bird::One), Open(body.combination, rest))?, rest),
        };
        Ok(Part { combination, variables: variables.into(), lambdas })
    }

    fn join(&mut self, function: &Part, argument: &Part) -> Bounded<Part> {
        let mut variables = [&*function.variables, &*argument.variables].concat();
        self.all.spend(variables.len() as u64)?;
        variables.sort();
        variables.dedup();
        let left = function.lambdas.unwrap_or(0).checked_sub(1);
        let lambdas = if self.all.is_eta_step(function.open(), argument.open()) { left } else { left.or(Some(0)) };
        Ok(Part { combination: self.all.join(function.open(), argument.open())?, variables: variables.into(), lambdas })
    }
}
