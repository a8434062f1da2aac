//! Counts the two kinds of numeral. Both the reader of data and a running program's output use it.

use num_bigint::BigUint;

use crate::budget::{Budget, Stop};
use crate::machine::{Atom, Machine, Value, View};

/// A numeral, or as much of one as there is.
pub enum Counted<T> {
    Whole(T),
    /// What is left after so many is no numeral.
    Broken(u64, Value),
}

/// A way to run the machine. That of a program supplies input on the way.
pub trait Decoder {
    type Error: From<Stop>;

    fn machine(&mut self) -> &mut Machine;

    fn apply(&mut self, function: &Value, arguments: &[&Value]) -> Result<Value, Self::Error>;

    /// Which of two arguments a value picks, and what it gives that.
    fn choice(&mut self, value: &Value) -> Result<Option<(usize, Vec<Value>)>, Self::Error>;

    /// A Scott numeral that has more than `most` successors is broken there.
    fn scott(&mut self, mut value: Value, most: u64, budget: &Budget) -> Result<Counted<BigUint>, Self::Error> {
        let (mut count, bound) = (BigUint::ZERO, Some(BigUint::from(most)).filter(|_| most < u64::MAX));
        while bound.as_ref().is_none_or(|bound| count <= *bound) {
            // With a bound, each successor is asked for alone, and so may wait for input.
            let (skipped, rest) = match bound {
                Some(_) => self.machine().skip_successors(&value, budget)?,
                None => self.machine().successors(&value, budget)?,
            };
            count += skipped;
            value = rest;
            match self.choice(&value)? {
                Some((0, fields)) if fields.is_empty() => return Ok(Counted::Whole(count)),
                Some((1, mut fields)) if fields.len() == 1 => (value, count) = (fields.swap_remove(0), count + 1_u32),
                _ => break,
            }
        }
        Ok(Counted::Broken(u64::try_from(count).unwrap_or(u64::MAX), value))
    }

    /// `probes` are two atoms with their numbers, to stand for `f` and `x`.
    fn church(&mut self, value: &Value, probes: &[(u32, Value); 2]) -> Result<Counted<u64>, Self::Error> {
        let [(f, function), (x, start)] = probes;
        let (mut current, mut count) = (self.apply(value, &[function, start])?, 0);
        loop {
            match self.machine().view(&current) {
                View::Stuck(head, arguments) if head == Atom::Probe(*x) && arguments.is_empty() => {
                    return Ok(Counted::Whole(count));
                }
                View::Stuck(head, arguments) if head == Atom::Probe(*f) && arguments.len() == 1 => {
                    (current, count) = (self.apply(&arguments[0], &[])?, count + 1);
                }
                _ => return Ok(Counted::Broken(count, current)),
            }
        }
    }
}
