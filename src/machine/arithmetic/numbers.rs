//! The two kinds of number that a running program has.

use num_bigint::BigUint;
use num_traits::{CheckedSub, ToPrimitive, Zero};

use super::law::Arithmetic;
use crate::budget::{Budget, Stop};
use crate::large;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoNumber {
    Undefined,
    TooLarge,
    Stopped(Stop),
}

impl From<Stop> for NoNumber {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub struct InWords;

impl Arithmetic for InWords {
    type Number = u64;
    type Stuck = NoNumber;

    fn constant(&self, value: u32) -> u64 {
        value.into()
    }

    fn sum(&self, left: &u64, right: &u64) -> Result<u64, NoNumber> {
        u64::checked_add(*left, *right).ok_or(NoNumber::TooLarge)
    }

    fn difference(&self, left: &u64, right: &u64) -> Result<Option<u64>, NoNumber> {
        Ok(u64::checked_sub(*left, *right))
    }

    fn product(&self, left: &u64, right: &u64) -> Result<u64, NoNumber> {
        u64::checked_mul(*left, *right).ok_or(NoNumber::TooLarge)
    }

    fn divide(&self, left: &u64, right: &u64) -> Result<[u64; 2], NoNumber> {
        if *right == 0 { Err(NoNumber::Undefined) } else { Ok([left / right, left % right]) }
    }

    fn power(&self, base: &u64, exponent: &u64) -> Result<u64, NoNumber> {
        exponent.to_u32().and_then(|exponent| base.checked_pow(exponent)).ok_or(NoNumber::TooLarge)
    }
}

pub struct OfAnySize<'a> {
    pub most_bits: u64,
    /// A product is too large as well if each factor is longer than this.
    pub most_bits_of_both_factors: u64,
    pub budget: &'a Budget,
}

impl Arithmetic for OfAnySize<'_> {
    type Number = BigUint;
    type Stuck = NoNumber;

    fn constant(&self, value: u32) -> BigUint {
        value.into()
    }

    fn sum(&self, left: &BigUint, right: &BigUint) -> Result<BigUint, NoNumber> {
        Ok(left + right)
    }

    fn difference(&self, left: &BigUint, right: &BigUint) -> Result<Option<BigUint>, NoNumber> {
        Ok(left.checked_sub(right))
    }

    fn product(&self, left: &BigUint, right: &BigUint) -> Result<BigUint, NoNumber> {
        if left.bits() + right.bits() > self.most_bits || left.bits().min(right.bits()) > self.most_bits_of_both_factors
        {
            return Err(NoNumber::TooLarge);
        }
        Ok(large::product(left, right, self.budget)?)
    }

    fn divide(&self, left: &BigUint, right: &BigUint) -> Result<[BigUint; 2], NoNumber> {
        if right.is_zero() { Err(NoNumber::Undefined) } else { Ok(large::divide(left, right, self.budget)?.into()) }
    }

    fn power(&self, base: &BigUint, exponent: &BigUint) -> Result<BigUint, NoNumber> {
        match exponent.to_u64() {
            _ if base.bits() <= 1 => Ok(if exponent.is_zero() { 1_u32.into() } else { base.clone() }),
            Some(exponent) if exponent.saturating_mul(base.bits()) <= self.most_bits => {
                Ok(large::power(base, exponent, self.budget)?)
            }
            _ => Err(NoNumber::TooLarge),
        }
    }
}
