//! The observation: apply fresh atoms, one at a time, until one of them is at the head.

use std::fmt;

use crate::budget::{Bounded, Budget, Stop};
use crate::machine::{Atom, Machine, Value, View};
use crate::term::Name;

/// What a term does with its arguments, written `(n, i, a)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    /// `n`: how many arguments it takes before one of them is at the head.
    pub taken: u64,
    /// `i`: which of them that is, counted from 0.
    pub head: u64,
    /// `a`: how many arguments that one has.
    pub arguments: u64,
}

impl fmt::Display for Observation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "({}, {}, {})", self.taken, self.head, self.arguments)
    }
}

/// What came to the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Observed(Observation),
    Free(Name),
    /// An atom from the observation of some value around this one.
    Outer,
}

/// The head of a value, and the arguments that it has there.
pub fn observe(machine: &mut Machine, value: &Value, budget: &Budget) -> Bounded<(Head, Vec<Value>)> {
    let mut current = machine.evaluate(value, budget)?;
    if let View::Constructor(shape, fields) = machine.view(&current) {
        let observation =
            Observation { taken: shape.arity.into(), head: shape.tag.into(), arguments: shape.fields.into() };
        return Ok((Head::Observed(observation), fields));
    }
    let (mut taken, mut last_probe): (u64, u32) = (0, 0);
    let mut checkpoint: Option<Value> = None;
    loop {
        if let View::Stuck(atom, arguments) = machine.view(&current) {
            let head = match atom {
                Atom::Free(name) => Head::Free(name),
                Atom::Probe(number) if u64::from(last_probe.wrapping_sub(number)) < taken => {
                    let head = taken - 1 - u64::from(last_probe.wrapping_sub(number));
                    Head::Observed(Observation { taken, head, arguments: arguments.len() as u64 })
                }
                _ => Head::Outer,
            };
            return Ok((head, arguments));
        }
        // A function such as `Y k` swallows each atom and is itself again.
        if checkpoint.as_ref().is_some_and(|earlier| machine.is_same(earlier, &current)) {
            return Err(Stop::Loop(None));
        }
        if taken >= 64 && taken.is_power_of_two() {
            checkpoint = Some(current.clone());
        }
        let atom;
        (last_probe, atom) = machine.probe(budget)?;
        current = machine.apply(&current, &[&atom], budget)?;
        taken += 1;
    }
}
