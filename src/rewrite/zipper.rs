//! A place in a term: the part in focus, and the way back to the root.

use super::redex::Turn;
use crate::budget::{Bounded, Budget};
use crate::term::{Facts, Level, Name, Node, Term, Terms};

/// What stands around the focus, one level up.
#[derive(Clone, Copy)]
pub enum Frame {
    /// The focus is applied to this argument.
    AppliedTo(Term),
    /// The focus is the argument of this function.
    ArgumentOf(Term),
    /// The focus is the body of a lambda, whose variable has been opened.
    BodyOf(Name),
}

pub struct Zipper {
    pub focus: Term,
    /// Each frame with the hash of the context up to it.
    frames: Vec<(Frame, u64)>,
    lambdas: u32,
}

impl Zipper {
    pub fn new(root: Term) -> Self {
        Self { focus: root, frames: Vec::new(), lambdas: 0 }
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// With the list of roots that a compaction makes.
    pub fn bytes(&self) -> usize {
        self.frames.len() * (size_of::<(Frame, u64)>() + size_of::<&Term>())
    }

    fn context_hash(&self) -> u64 {
        self.frames.last().map_or(0, |&(_, hash)| hash)
    }

    /// A hash of the whole term and of the place in it.
    pub fn hash(&self, terms: &Terms) -> u64 {
        Facts::mix(self.context_hash(), terms.facts(self.focus).hash)
    }

    /// Moves the focus to `inner`, which `frame` surrounds.
    pub fn descend(&mut self, frame: Frame, inner: Term, terms: &Terms) {
        let own = match frame {
            Frame::AppliedTo(argument) => terms.facts(argument).hash,
            Frame::ArgumentOf(function) => !terms.facts(function).hash,
            Frame::BodyOf(_) => 1,
        };
        self.frames.push((frame, Facts::mix(self.context_hash(), own)));
        self.focus = inner;
    }

    pub fn enter_lambda(&mut self, name: Name, body: Term, terms: &mut Terms, budget: &Budget) -> Bounded<()> {
        let opened = terms.open(body, Level(self.lambdas), budget)?;
        self.lambdas += 1;
        self.descend(Frame::BodyOf(name), opened, terms);
        Ok(())
    }

    /// The way from the root to the focus.
    pub fn path(&self) -> Vec<Turn> {
        let turn = |(frame, _): &(Frame, u64)| match frame {
            Frame::AppliedTo(_) => Turn::Function,
            Frame::ArgumentOf(_) => Turn::Argument,
            Frame::BodyOf(_) => Turn::Body,
        };
        self.frames.iter().map(turn).collect()
    }

    /// The arguments that the focus is applied to.
    pub fn arguments(&self) -> impl Iterator<Item = Term> {
        self.frames.iter().rev().map_while(|(frame, _)| match frame {
            Frame::AppliedTo(argument) => Some(*argument),
            _ => None,
        })
    }

    /// Takes the first `N` arguments of the focus out of the term.
    pub fn take_arguments<const N: usize>(&mut self) -> [Term; N] {
        let mut taken = [self.focus; N];
        taken.iter_mut().zip(self.arguments()).for_each(|(place, argument)| *place = argument);
        self.frames.truncate(self.frames.len().saturating_sub(N));
        taken
    }

    /// Leaves a finished focus: from a function over to its argument, and otherwise one level up.
    /// Gives the frame that it left, or `None` at the root.
    pub fn move_on(&mut self, terms: &mut Terms, budget: &Budget) -> Bounded<Option<Frame>> {
        let Some((frame, _)) = self.frames.pop() else { return Ok(None) };
        terms.spend(budget)?;
        match frame {
            Frame::AppliedTo(argument) => self.descend(Frame::ArgumentOf(self.focus), argument, terms),
            _ => self.focus = fill(frame, self.focus, &mut self.lambdas, terms, budget)?,
        }
        Ok(Some(frame))
    }

    /// The level of the nearest lambda, if the focus is its body.
    pub fn body_level(&self) -> Option<Level> {
        matches!(self.frames.last(), Some((Frame::BodyOf(_), _))).then(|| Level(self.lambdas - 1))
    }

    /// The whole term. `marked` says how many of the focus's arguments are marked along with it.
    pub fn whole(&self, marked: Option<usize>, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
        let (mut term, mut lambdas) = (self.focus, self.lambdas);
        for height in 0..=self.frames.len() {
            terms.spend(budget)?;
            if marked == Some(height) {
                term = terms.add(Node::Marked(term));
            }
            if let Some(at) = self.frames.len().checked_sub(height + 1) {
                term = fill(self.frames[at].0, term, &mut lambdas, terms, budget)?;
            }
        }
        Ok(term)
    }

    pub fn roots(&mut self) -> Vec<&mut Term> {
        let around = self.frames.iter_mut().filter_map(|(frame, _)| match frame {
            Frame::AppliedTo(term) | Frame::ArgumentOf(term) => Some(term),
            Frame::BodyOf(_) => None,
        });
        around.chain([&mut self.focus]).collect()
    }
}

fn fill(frame: Frame, inner: Term, lambdas: &mut u32, terms: &mut Terms, budget: &Budget) -> Bounded<Term> {
    match frame {
        Frame::AppliedTo(argument) => Ok(terms.apply(inner, &[argument])),
        Frame::ArgumentOf(function) => Ok(terms.apply(function, &[inner])),
        Frame::BodyOf(name) => {
            *lambdas -= 1;
            terms.close(name, inner, Level(*lambdas), budget)
        }
    }
}
