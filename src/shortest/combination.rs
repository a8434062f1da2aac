//! Terms over the basis, as the translation builds them. Each is replaced by a shorter one as soon as that is known.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::form::{self, Form, Piece};
use super::normalise::{Bounds, Normaliser};
use super::table::{EntryId, Origin, Table};
use crate::budget::{Account, Bounded, Budget};
use crate::rewrite::Eta;
use crate::term::{Term, Terms};

/// A combination's operands are older than it, and equal operands give the same one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Combination(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    Name(Term),
    Apply(Combination, Combination),
    /// A combinator for which the search has no term. It is infinitely long, so anything else is preferred.
    Missing,
}

/// The combinators that pass variables around.
#[derive(Clone, Copy)]
pub enum Bird {
    I,
    K,
    S,
    B,
    C,
    W,
    M,
    T,
    R,
    Q,
    /// `\f x -> f x`, which takes an η step back.
    One,
}

/// In the order of [`Bird`], for [`form::from_rows`].
const BIRDS: [&[(usize, usize, usize)]; 11] = [
    &[(1, 0, 0)],
    &[(2, 1, 0)],
    &[(3, 2, 2), (0, 0, 0), (0, 1, 1), (0, 0, 0)],
    &[(3, 2, 1), (0, 1, 1), (0, 0, 0)],
    &[(3, 2, 2), (0, 0, 0), (0, 1, 0)],
    &[(2, 1, 2), (0, 0, 0), (0, 0, 0)],
    &[(1, 0, 1), (0, 0, 0)],
    &[(2, 0, 1), (0, 1, 0)],
    &[(3, 1, 2), (0, 0, 0), (0, 2, 0)],
    &[(3, 1, 1), (0, 2, 1), (0, 0, 0)],
    &[(2, 1, 1), (0, 0, 0)],
];

/// Most parts that have a small normal form reach it far sooner.
const BOUNDS: Bounds = Bounds { steps: 400, ..Bounds::WIDE };
const BYTES_PER_COMBINATION: usize = 200;

struct Entry {
    shape: Shape,
    /// A shared graph can stand for a tree that no integer could count.
    size: f64,
    form: Option<Rc<[Piece]>>,
}

pub struct Combinations<'a> {
    pub budget: &'a Budget,
    /// What has been done so far, in about the search's steps.
    pub work: u64,
    /// For `B c`, that `c`.
    pub lifts: FxHashMap<Combination, Combination>,
    pub table: &'a Table,
    entries: Vec<Entry>,
    by_shape: FxHashMap<Shape, Combination>,
    by_form: FxHashMap<Rc<[Piece]>, Combination>,
    applied: FxHashMap<(Combination, Combination), Combination>,
    birds: Vec<Combination>,
    normaliser: Box<Normaliser>,
    /// How many are held in forms.
    pub pieces: usize,
}

impl<'a> Combinations<'a> {
    pub fn new(table: &'a Table, eta: Eta, budget: &'a Budget) -> Self {
        let mut all = Self {
            budget,
            work: 0,
            lifts: FxHashMap::default(),
            table,
            entries: Vec::new(),
            by_shape: FxHashMap::default(),
            by_form: FxHashMap::default(),
            applied: FxHashMap::default(),
            birds: Vec::new(),
            normaliser: Box::new(Normaliser::new(eta)),
            pieces: 0,
        };
        for form in BIRDS.map(form::from_rows) {
            let bird = all.look_up(&form).unwrap_or_else(|| all.push(Shape::Missing, Some(form.into())));
            all.birds.push(bird);
        }
        all
    }

    pub fn bird(&self, bird: Bird) -> Combination {
        self.birds[bird as usize]
    }

    pub fn shape(&self, of: Combination) -> Shape {
        self.entries[of.0 as usize].shape
    }

    pub fn size(&self, of: Combination) -> f64 {
        self.entries[of.0 as usize].size
    }

    pub fn form(&self, of: Combination) -> Option<&Rc<[Piece]>> {
        self.entries[of.0 as usize].form.as_ref()
    }

    pub fn shorter(&self, first: Combination, second: Combination) -> Combination {
        if self.size(second) < self.size(first) { second } else { first }
    }

    pub fn spend(&mut self, work: u64) -> Bounded<()> {
        self.work += work;
        self.budget.work(work)?;
        self.budget.hold(Account::Translation, self.bytes())
    }

    fn bytes(&self) -> usize {
        self.entries.len().max(self.applied.len()) * BYTES_PER_COMBINATION + self.pieces * size_of::<Piece>()
    }

    /// Whether optional work may go on. It leaves most of the memory for what must be done.
    pub fn can_afford_more(&self, most_work: u64) -> bool {
        self.work < most_work && self.bytes() < self.budget.room(Account::Translation) / 3
    }

    fn push(&mut self, shape: Shape, form: Option<Rc<[Piece]>>) -> Combination {
        let size = match shape {
            Shape::Name(_) => 1.0,
            Shape::Missing => f64::INFINITY,
            Shape::Apply(function, argument) => match [self.size(function), self.size(argument)] {
                [left, right] if left.is_finite() && right.is_finite() => (left + right).min(f64::MAX),
                _ => f64::INFINITY,
            },
        };
        self.pieces += form.as_ref().map_or(0, |form| form.len());
        self.entries.push(Entry { shape, size, form });
        Combination(self.entries.len() as u32 - 1)
    }

    fn intern(&mut self, shape: Shape, form: Option<&[Piece]>) -> Combination {
        self.by_shape.get(&shape).copied().unwrap_or_else(|| {
            let new = self.push(shape, form.map(Rc::from));
            self.by_shape.insert(shape, new);
            new
        })
    }

    /// A free name, or one of the basis, that the search does not use.
    pub fn name(&mut self, name: Term) -> Combination {
        self.intern(Shape::Name(name), None)
    }

    /// The search's term for a normal form.
    pub fn look_up(&mut self, form: &[Piece]) -> Option<Combination> {
        self.table.find(form).map(|id| self.of_entry(id))
    }

    /// The search's sizes are too small to overflow the stack.
    pub fn of_entry(&mut self, id: EntryId) -> Combination {
        let shape = match self.table.origin(id) {
            Origin::Name(name) => Shape::Name(name),
            Origin::Apply(function, argument) => Shape::Apply(self.of_entry(function), self.of_entry(argument)),
        };
        self.intern(shape, Some(self.table.form(id)))
    }

    /// The shortest that is known of the combinations with this one's normal form.
    pub fn best(&mut self, one: Combination) -> Combination {
        let Some(form) = self.form(one).cloned() else { return one };
        let known = self.by_form.get(&form).copied().or_else(|| self.look_up(&form));
        let best = known.map_or(one, |known| self.shorter(known, one));
        self.by_form.insert(form, best);
        best
    }

    pub fn normal_form(&mut self, function: &[Piece], argument: &[Piece]) -> Bounded<Option<Form>> {
        let form = self.normaliser.apply(function, argument, BOUNDS).map(Form::from);
        let steps = self.normaliser.take_steps();
        self.spend(steps).map(|()| form)
    }

    pub fn apply(&mut self, function: Combination, argument: Combination) -> Bounded<Combination> {
        if let Some(&known) = self.applied.get(&(function, argument)) {
            return self.spend(1).map(|()| known);
        }
        let forms = self.form(function).cloned().zip(self.form(argument).cloned());
        let form = forms.map(|(left, right)| self.normal_form(&left, &right)).transpose()?.flatten();
        self.spend(32)?;
        let plain = self.intern(Shape::Apply(function, argument), form.as_deref());
        let best = self.best(plain);
        self.applied.insert((function, argument), best);
        Ok(best)
    }

    /// Its parts, each after its own operands.
    pub fn parts(&mut self, whole: Combination) -> Bounded<Vec<Combination>> {
        let (mut parts, mut pending) = (Vec::new(), std::collections::BinaryHeap::from([whole]));
        while let Some(part) = pending.pop() {
            if parts.last() != Some(&part) {
                self.spend(4)?;
                parts.push(part);
                if let Shape::Apply(function, argument) = self.shape(part) {
                    pending.extend([function, argument]);
                }
            }
        }
        parts.reverse();
        Ok(parts)
    }

    /// `None` if the basis lacks something that it needs.
    pub fn build(&mut self, whole: Combination, terms: &mut Terms) -> Bounded<Option<Term>> {
        let mut built = FxHashMap::default();
        for part in self.parts(whole)? {
            terms.spend(self.budget)?;
            let term = match self.shape(part) {
                Shape::Name(name) => name,
                Shape::Apply(function, argument) => terms.apply(built[&function], &[built[&argument]]),
                Shape::Missing => return Ok(None),
            };
            built.insert(part, term);
        }
        Ok(built.remove(&whole))
    }
}
