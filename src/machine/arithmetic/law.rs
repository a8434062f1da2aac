//! What an arithmetic function computes. The prover and the runtime share its operations.

/// Its parameters and the variables that it captures, together.
pub const MOST_INPUTS: usize = 4;

/// Natural numbers of some kind: words, large ones, or polynomials.
pub trait Arithmetic {
    type Number: Clone;
    type Stuck;

    fn constant(&self, value: u32) -> Self::Number;
    fn sum(&self, left: &Self::Number, right: &Self::Number) -> Result<Self::Number, Self::Stuck>;
    /// `None` if `right` is the larger.
    fn difference(&self, left: &Self::Number, right: &Self::Number) -> Result<Option<Self::Number>, Self::Stuck>;
    fn product(&self, left: &Self::Number, right: &Self::Number) -> Result<Self::Number, Self::Stuck>;
    /// The quotient and the remainder. A law says nothing of a division by zero.
    fn divide(&self, left: &Self::Number, right: &Self::Number) -> Result<[Self::Number; 2], Self::Stuck>;
    fn power(&self, base: &Self::Number, exponent: &Self::Number) -> Result<Self::Number, Self::Stuck>;

    #[inline(always)]
    fn is_zero(&self, number: &Self::Number) -> Result<bool, Self::Stuck> {
        Ok(self.difference(&self.constant(0), number)?.is_some())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Always zero.
    Nothing,
    Sum,
    /// It stops at zero.
    Difference,
    Distance,
    Minimum,
    Product,
    Quotient,
    Remainder,
    Power,
}

impl Operation {
    #[inline(always)]
    pub fn apply<A: Arithmetic>(self, numbers: &A, left: A::Number, right: A::Number) -> Result<A::Number, A::Stuck> {
        let value = match self {
            Self::Nothing => None,
            Self::Sum => Some(numbers.sum(&left, &right)?),
            Self::Difference => numbers.difference(&left, &right)?,
            Self::Distance => match numbers.difference(&left, &right)? {
                None => numbers.difference(&right, &left)?,
                found => found,
            },
            Self::Minimum => Some(if numbers.difference(&left, &right)?.is_some() { right } else { left }),
            Self::Product => Some(numbers.product(&left, &right)?),
            Self::Quotient => numbers.divide(&left, &right)?.into_iter().next(),
            Self::Remainder => numbers.divide(&left, &right)?.into_iter().nth(1),
            Self::Power => Some(numbers.power(&left, &right)?),
        };
        Ok(value.unwrap_or_else(|| numbers.constant(0)))
    }
}

/// Perhaps an input, plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand(pub Option<u8>, pub u32);

/// `factor × operation(operands) + weights · inputs + constant`
#[derive(Clone, Copy, Debug)]
pub struct Law {
    pub operation: Operation,
    pub operands: [Operand; 2],
    pub factor: Option<u8>,
    pub weights: [u32; MOST_INPUTS],
    pub constant: u32,
    /// Set if the result is a truth value: the one that it is where that number is zero.
    pub at_zero: Option<bool>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Whole<N> {
    Numeral(N),
    Truth(bool),
}

impl Law {
    #[inline(always)]
    pub fn evaluate<A: Arithmetic>(&self, numbers: &A, inputs: &[A::Number]) -> Result<Whole<A::Number>, A::Stuck> {
        let operand = |Operand(input, constant): Operand| match input {
            Some(at) if constant == 0 => Ok(inputs[usize::from(at)].clone()),
            Some(at) => numbers.sum(&inputs[usize::from(at)], &numbers.constant(constant)),
            None => Ok(numbers.constant(constant)),
        };
        let mut value = self.operation.apply(numbers, operand(self.operands[0])?, operand(self.operands[1])?)?;
        if let Some(at) = self.factor {
            value = numbers.product(&value, &inputs[usize::from(at)])?;
        }
        for (input, &weight) in inputs.iter().zip(&self.weights) {
            value = match weight {
                0 => value,
                1 => numbers.sum(&value, input)?,
                _ => numbers.sum(&value, &numbers.product(input, &numbers.constant(weight))?)?,
            };
        }
        if self.constant > 0 {
            value = numbers.sum(&value, &numbers.constant(self.constant))?;
        }
        Ok(match self.at_zero {
            None => Whole::Numeral(value),
            Some(truth) => Whole::Truth(numbers.is_zero(&value)? == truth),
        })
    }

    /// How often the law mentions an input.
    pub fn mentions(&self, input: usize) -> usize {
        let operands = self.operands.iter().map(|operand| operand.0).filter(|_| self.operation != Operation::Nothing);
        operands.chain([self.factor]).filter(|&at| at == Some(input as u8)).count()
            + usize::from(self.weights[input] > 0)
    }
}
