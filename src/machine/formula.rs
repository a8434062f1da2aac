//! Arithmetic on the slots of a frame. Calls of functions with proved laws are joined into one
//! formula, which holds wherever its inputs are whole numerals.

use super::arithmetic::{Arithmetic, Law, Operand, Operation};
use super::ir::Global;
use super::object::{BindersId, Header};

pub type Slot = u32;

/// No number has more nodes, so a walk over one needs no guard.
pub const LARGEST_NUMBER: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    Input(Slot),
    Constant(u32),
    Operation(Operation, Box<[Number; 2]>),
    /// The second if the first is zero, and otherwise the third.
    IfZero(Box<[Number; 3]>),
}

impl Number {
    pub fn of(operation: Operation, left: Self, right: Self) -> Self {
        match (operation, left, right) {
            (Operation::Nothing, ..) => Self::Constant(0),
            (Operation::Sum, Self::Constant(0), only) | (Operation::Sum, only, Self::Constant(0)) => only,
            (Operation::Product, Self::Constant(1), only) | (Operation::Product, only, Self::Constant(1)) => only,
            (_, left, right) => Self::Operation(operation, Box::new([left, right])),
        }
    }

    /// The number that a law gives for these inputs. For a truth value, it is the one that is tested.
    pub fn by_law(law: &Law, inputs: &[Self]) -> Self {
        let input = |at: u8| inputs[usize::from(at)].clone();
        let [left, right] = law.operands.map(|Operand(at, constant)| {
            Self::of(Operation::Sum, at.map_or(Self::Constant(0), input), Self::Constant(constant))
        });
        let factor = law.factor.map_or(Self::Constant(1), input);
        let mut number = Self::of(Operation::Product, Self::of(law.operation, left, right), factor);
        for (input, &weight) in inputs.iter().zip(&law.weights).filter(|(_, weight)| **weight > 0) {
            let multiple = Self::of(Operation::Product, input.clone(), Self::Constant(weight));
            number = Self::of(Operation::Sum, number, multiple);
        }
        Self::of(Operation::Sum, number, Self::Constant(law.constant))
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::Input(_) | Self::Constant(_) => &[],
            Self::Operation(_, parts) => &parts[..],
            Self::IfZero(parts) => &parts[..],
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    pub fn uses(&self, slot: Slot) -> bool {
        *self == Self::Input(slot) || self.parts().iter().any(|part| part.uses(slot))
    }

    /// Whether it is at least as large as the input.
    pub fn grows_with(&self, slot: Slot) -> bool {
        match self {
            Self::Operation(Operation::Sum, parts) => parts.iter().any(|part| part.grows_with(slot)),
            _ => *self == Self::Input(slot),
        }
    }

    /// The two sides, if it compares them, so that the smaller one says how much of the other matters.
    pub fn sides(&self, is_tested: bool) -> Option<&[Self; 2]> {
        match self {
            Self::Operation(Operation::Minimum, sides) => Some(sides),
            Self::Operation(Operation::Difference | Operation::Distance, sides) if is_tested => Some(sides),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn evaluate<A: Arithmetic>(
        &self,
        numbers: &A,
        input: &impl Fn(Slot) -> A::Number,
    ) -> Result<A::Number, A::Stuck> {
        match *self {
            Self::Input(slot) => Ok(input(slot)),
            Self::Constant(value) => Ok(numbers.constant(value)),
            _ => self.evaluate_parts(numbers, input),
        }
    }

    fn evaluate_parts<A: Arithmetic>(
        &self,
        numbers: &A,
        input: &impl Fn(Slot) -> A::Number,
    ) -> Result<A::Number, A::Stuck> {
        let parts = self.parts();
        let first = parts[0].evaluate(numbers, input)?;
        match self {
            Self::Operation(operation, _) => operation.apply(numbers, first, parts[1].evaluate(numbers, input)?),
            _ => parts[if numbers.is_zero(&first)? { 1 } else { 2 }].evaluate(numbers, input),
        }
    }
}

/// A number, and the slots that must hold whole numerals. It need not use them all.
#[derive(Clone, Debug)]
pub struct Calculation {
    pub inputs: Vec<Slot>,
    pub number: Number,
}

/// Which binders a result gets.
#[derive(Clone, Copy, Debug)]
pub enum Binders {
    Known(BindersId),
    /// A function that builds no successor gives part of an input.
    Of(Slot),
}

/// How a number becomes an object.
#[derive(Clone, Copy, Debug)]
pub struct Numeral {
    pub binders: Binders,
    /// If set, the result is so many successors of what is in this slot, whatever that is.
    pub over: Option<Slot>,
}

/// What a thunk would come to, where that can be told at once. It gives nothing if an input is not a
/// count yet, or if a number needs more than 64 bits. So it never fails, loops or takes long.
#[derive(Clone, Debug)]
pub enum Formula {
    Slot(Slot),
    Global(Global),
    Numeral(Calculation, Numeral),
    /// One more than a count with the binders of this header.
    Successor(Header, Box<Formula>),
    IfZero(Calculation, Box<[Formula; 2]>),
}

impl Formula {
    /// The most numerals that it builds.
    pub fn numerals(&self) -> usize {
        match self {
            Self::Slot(_) | Self::Global(_) => 0,
            Self::Numeral(..) => 1,
            Self::Successor(_, less) => 1 + less.numerals(),
            Self::IfZero(_, branches) => branches[0].numerals().max(branches[1].numerals()),
        }
    }
}

/// What a shortcut is for.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Numeral(Numeral),
    /// A branch on whether the number is zero.
    Test,
    /// Its input is an accumulator, which is evaluated early only so that no chain of thunks grows.
    Accumulator,
}

/// Arithmetic whose result is wanted now. It may evaluate its inputs, in order.
#[derive(Clone, Debug)]
pub struct Shortcut {
    pub calculation: Calculation,
    pub purpose: Purpose,
    /// The input that the lazy code is known to look at first.
    pub first: Option<Slot>,
    /// Whether its result is that of the frame.
    pub is_last: bool,
}

impl Shortcut {
    pub fn over(&self) -> Option<Slot> {
        match self.purpose {
            Purpose::Numeral(numeral) => numeral.over,
            _ => None,
        }
    }

    pub fn sides(&self) -> Option<&[Number; 2]> {
        self.calculation.number.sides(matches!(self.purpose, Purpose::Test))
    }
}
