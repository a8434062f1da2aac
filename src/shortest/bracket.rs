//! Bracket abstraction from the leaves up, after Oleg Kiselyov's "λ to SKI, Semantically".
//!
//! A term with variables is a combination that takes them as arguments, the outermost first. So the size is known
//! at every step, and of several ways to pass a variable the shortest in this basis is taken.

use super::combination::{Bird, Combination, Combinations, Shape};
use crate::budget::Bounded;

/// With so few variables left to pass, each way is followed to its end.
const TRIED_IN_FULL: usize = 1;

/// The combination applied to the variables, which are de Bruijn levels in rising order.
#[derive(Clone, Copy, PartialEq)]
pub struct Open<'v>(pub Combination, pub &'v [u32]);

impl<'v> Open<'v> {
    /// The function of that variable, if the term has it.
    fn without(self, last: u32) -> Option<Self> {
        self.1.strip_suffix(&[last]).map(|rest| Self(self.0, rest))
    }

    fn is_closed(self) -> bool {
        self.1.is_empty()
    }
}

impl Combinations<'_> {
    fn after<'v>(&mut self, bird: Bird, term: Open<'v>) -> Bounded<Open<'v>> {
        Ok(Open(self.join(Open(self.bird(bird), &[]), term)?, term.1))
    }

    /// `B function`, which applies it to what another function gives.
    fn lift(&mut self, function: Combination) -> Bounded<Combination> {
        let constant = self.apply(self.bird(Bird::K), function)?;
        let by_s = self.apply(self.bird(Bird::S), constant)?;
        let by_b = self.apply(self.bird(Bird::B), function)?;
        let lifted = self.shorter(by_s, by_b);
        self.lifts.insert(lifted, function);
        Ok(lifted)
    }

    fn compose(&mut self, outer: Combination, inner: Combination) -> Bounded<Combination> {
        let lifted = self.lift(outer)?;
        let by_b = self.apply(lifted, inner)?;
        let then = self.apply(self.bird(Bird::Q), inner)?;
        let by_q = self.apply(then, outer)?;
        Ok(self.shorter(by_b, by_q))
    }

    /// A closed function and an argument that make up the term, if it was built so.
    fn factor<'v>(&self, Open(whole, variables): Open<'v>) -> Option<(Combination, Open<'v>)> {
        let unlift = |lifted, times| (0..times).try_fold(lifted, |lifted, _| self.lifts.get(&lifted).copied());
        if let Shape::Apply(lifted, rest) = self.shape(whole)
            && let Some(function) = unlift(lifted, variables.len())
        {
            return Some((function, Open(rest, variables)));
        }
        (variables.len() == 2)
            .then(|| unlift(whole, 1))?
            .map(|function| (function, Open(self.bird(Bird::I), variables)))
    }

    /// Whether the argument is only a variable that comes after all of the function's.
    pub fn is_eta_step(&self, function: Open, argument: Open) -> bool {
        argument.0 == self.bird(Bird::I) && argument.1.len() == 1 && function.1.last() < argument.1.last()
    }

    /// The application of one term to another, as a combination that takes the variables of both.
    pub fn join(&mut self, function: Open, argument: Open) -> Bounded<Combination> {
        if self.is_eta_step(function, argument) {
            return Ok(function.0);
        }
        let mut best = match function.1.last().max(argument.1.last()) {
            None => self.apply(function.0, argument.0)?,
            Some(_) if function.is_closed() => self.join_closed(function.0, argument)?,
            Some(&last) => self.budget.deeper(|| self.pass(last, function, argument))?,
        };
        if function == argument && function.0 != self.bird(Bird::M) {
            let twice = self.after(Bird::M, function)?.0;
            best = self.shorter(best, twice);
        }
        Ok(best)
    }

    fn join_closed(&mut self, function: Combination, argument: Open) -> Bounded<Combination> {
        let plain = self.under_variables(function, argument)?;
        // In `f (g x)`, the variables of `x` need to pass only one function if `f` and `g` are composed first.
        let Some((inner, rest)) = self.factor(argument) else { return Ok(plain) };
        let both = self.compose(function, inner)?;
        let composed = self.under_variables(both, rest)?;
        Ok(self.shorter(plain, composed))
    }

    fn under_variables(&mut self, function: Combination, Open(argument, variables): Open) -> Bounded<Combination> {
        let lifted = (1..variables.len()).try_fold(function, |function, _| self.lift(function))?;
        if argument == self.bird(Bird::I) { Ok(lifted) } else { self.compose(lifted, argument) }
    }

    /// Gives the last variable to the side or sides that use it.
    fn pass(&mut self, last: u32, function: Open, argument: Open) -> Bounded<Combination> {
        let identity = Open(self.bird(Bird::I), &[]);
        // Each way is two terms without that variable, of which the first is applied to the second.
        let mut ways = Vec::new();
        match (function.without(last), argument.without(last)) {
            (Some(left), Some(right)) => {
                ways.push((self.after(Bird::S, left)?, right));
                ways.extend((right == identity).then_some((Open(self.bird(Bird::W), &[]), left)));
            }
            (Some(left), None) => {
                ways.push((self.after(Bird::S, left)?, self.after(Bird::K, argument)?));
                ways.push((self.after(Bird::C, left)?, argument));
                ways.push((self.after(Bird::R, argument)?, left));
                ways.extend((left == identity).then_some((Open(self.bird(Bird::T), &[]), argument)));
            }
            (None, right) => {
                let (right, constant) = (right.unwrap_or(argument), self.after(Bird::K, function)?);
                ways.push((self.after(Bird::S, constant)?, right));
                ways.push((self.after(Bird::B, function)?, right));
                ways.push((self.after(Bird::Q, right)?, function));
            }
        }
        if function.1.len().max(argument.1.len()) > TRIED_IN_FULL + 1 {
            let size = |(left, right): (Open, Open)| self.size(left.0) + self.size(right.0);
            ways.sort_by(|&one, &other| size(one).total_cmp(&size(other)));
            ways.truncate(1);
        }
        let mut best = self.join(ways[0].0, ways[0].1)?;
        for &(left, right) in &ways[1..] {
            let other = self.join(left, right)?;
            best = self.shorter(best, other);
        }
        if argument.is_closed() && function.1.len() > 1 {
            // `f c` is also `T c f`, with a closed function.
            let passing = self.join(Open(self.bird(Bird::I), &[0]), argument)?;
            let other = self.join_closed(passing, function)?;
            best = self.shorter(best, other);
        }
        Ok(best)
    }
}
