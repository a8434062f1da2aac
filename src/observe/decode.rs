//! Counts the two kinds of numeral. Both the reader of data and a running program's output use it.

use num_bigint::BigUint;

use crate::budget::{Budget, Stop};
use crate::machine::{Atom, Machine, Successors, Value, View};

/// Successors stepped over between two looks at the budget.
const SUCCESSORS_AT_ONCE: u64 = 1 << 12;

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
        let (mut count, mut rounds): (u64, u64) = (0, 0);
        let mut checkpoint: Option<Value> = None;
        while count <= most {
            let (skipped, rest) = self.machine().skip_successors(&value, SUCCESSORS_AT_ONCE);
            drop(value);
            let skipped = match skipped {
                Successors::Few(few) if few <= SUCCESSORS_AT_ONCE => few,
                Successors::Few(whole) => return Ok(Counted::Whole(BigUint::from(whole) + count)),
                Successors::Many(whole) => return Ok(Counted::Whole(whole + count)),
            };
            count += skipped;
            budget.work(skipped)?;
            // A cycle of successors is already built, so it shows as one long run after another.
            if skipped == SUCCESSORS_AT_ONCE {
                if checkpoint.as_ref().is_some_and(|earlier| self.machine().is_same(earlier, &rest)) {
                    return Err(Stop::Loop(None).into());
                }
                rounds += 1;
                checkpoint = if rounds.is_power_of_two() { Some(rest.clone()) } else { checkpoint };
            } else {
                checkpoint = None;
            }
            match self.choice(&rest)? {
                Some((0, fields)) if fields.is_empty() => return Ok(Counted::Whole(count.into())),
                Some((1, mut fields)) if fields.len() == 1 => (value, count) = (fields.swap_remove(0), count + 1),
                _ => return Ok(Counted::Broken(count, rest)),
            }
        }
        Ok(Counted::Broken(count, value))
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
