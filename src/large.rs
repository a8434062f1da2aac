//! The slow operations on large numbers, in pieces between which the budget is asked.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use crate::budget::{Bounded, Budget};

/// On operands of up to so many bits, the crate takes some hundredths of a second at most.
const PIECE: u64 = 1 << 18;

fn split(number: &BigUint, bits: u64) -> [BigUint; 2] {
    let high = number >> bits;
    let low = number - (&high << bits);
    [high, low]
}

/// Karatsuba's method, down to pieces.
pub fn product(left: &BigUint, right: &BigUint, budget: &Budget) -> Bounded<BigUint> {
    let (long, short) = if left.bits() < right.bits() { (right, left) } else { (left, right) };
    budget.work(long.bits() / 64)?;
    if u128::from(long.bits()) * u128::from(short.bits()) <= u128::from(PIECE * PIECE) {
        return Ok(long * short);
    }
    let half = long.bits() / 2;
    let [high, low] = split(long, half);
    if short.bits() <= half {
        return Ok((product(&high, short, budget)? << half) + product(&low, short, budget)?);
    }
    let [other_high, other_low] = split(short, half);
    let (top, bottom) = (product(&high, &other_high, budget)?, product(&low, &other_low, budget)?);
    let middle = product(&(high + low), &(other_high + other_low), budget)? - &top - &bottom;
    Ok((((top << half) + middle) << half) + bottom)
}

pub fn power(base: &BigUint, exponent: u64, budget: &Budget) -> Bounded<BigUint> {
    // A factor of two is only a shift.
    let twos = base.trailing_zeros().unwrap_or(0);
    let (odd, mut result) = (base >> twos, BigUint::from(1_u32));
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        result = product(&result, &result, budget)?;
        if exponent >> bit & 1 == 1 {
            result = product(&result, &odd, budget)?;
        }
    }
    Ok(result << (twos * exponent))
}

/// The quotient and the remainder. `divisor` must not be zero.
pub fn divide(number: &BigUint, divisor: &BigUint, budget: &Budget) -> Bounded<(BigUint, BigUint)> {
    let length = number.bits().saturating_sub(divisor.bits());
    budget.work(number.bits() / 64)?;
    if u128::from(length) * u128::from(divisor.bits()) <= u128::from(PIECE * PIECE) {
        return Ok(number.div_rem(divisor));
    }
    if divisor.bits() <= length + 64 {
        let half = length / 2;
        let [high, low] = split(number, half);
        let (first, left_over) = divide(&high, divisor, budget)?;
        let (second, remainder) = divide(&((left_over << half) + low), divisor, budget)?;
        return Ok(((first << half) + second, remainder));
    }
    // The leading bits of both give a quotient that is too large by one at most.
    let dropped = divisor.bits() - length - 32;
    let mut quotient = divide(&(number >> dropped), &(divisor >> dropped), budget)?.0;
    let mut taken = product(&quotient, divisor, budget)?;
    while taken > *number {
        (quotient, taken) = (quotient - 1_u32, taken - divisor);
    }
    Ok((quotient, number - taken))
}

pub fn decimal(number: &BigUint, budget: &Budget) -> Bounded<String> {
    if number.bits() <= PIECE {
        budget.work(number.bits())?;
        return Ok(number.to_string());
    }
    let digits = number.bits() * 3 / 20;
    let (high, low) = divide(number, &power(&10_u32.into(), digits, budget)?, budget)?;
    let low = if low.is_zero() { String::new() } else { decimal(&low, budget)? };
    Ok(decimal(&high, budget)? + &"0".repeat(digits as usize - low.len()) + &low)
}
