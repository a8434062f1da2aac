//! Polynomials in unknown natural numbers. What their coefficients do not decide is split into cases.

use std::rc::Rc;

use super::law::Arithmetic;
use crate::budget::Stop;

/// Larger polynomials, and larger constant divisors and exponents, are given up on.
const MOST_TERMS: usize = 64;
const LARGEST_CONSTANT_OPERAND: i64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unknown(pub u8);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    Unknown(Unknown),
    Power(Polynomial, Unknown),
}

/// The products are in order, and so are the factors of each. None is empty or has the coefficient zero.
/// The constant stands apart since most numbers in a proof are constants, which then allocate nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial {
    constant: i64,
    products: Vec<(Rc<[Factor]>, i64)>,
}

/// Why a question has no answer yet.
#[derive(Clone, Copy, Debug)]
pub enum Doubt {
    Split(Split),
    DivisionByZero,
    Hopeless,
    Stopped(Stop),
}

impl From<Stop> for Doubt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// A way to write unknowns anew, in cases that between them take every value.
#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// `x` is `0` or `x + 1`.
    Zero(Unknown),
    /// `x` is `x + y`, or `y` is `x + y + 1`.
    Order(Unknown, Unknown),
    /// `x` is `k x + r` for some `r` below `k`.
    Residue(Unknown, i64),
    /// `x` is `q (y + 1) + r` with `r` at most `y`: so `y` is `r + y`, and `q` is called `x`.
    Division(Unknown, Unknown),
}

type Known<T> = Result<T, Doubt>;

impl Split {
    pub fn mentions(self, unknown: Unknown) -> bool {
        match self {
            Self::Zero(x) | Self::Residue(x, _) => x == unknown,
            Self::Order(x, y) | Self::Division(x, y) => x == unknown || y == unknown,
        }
    }

    /// For each case, what the unknowns become. `fresh` must be in use nowhere.
    pub fn cases(self, fresh: Unknown) -> Known<Vec<Vec<(Unknown, Polynomial)>>> {
        let (of, one) = (Polynomial::unknown, Polynomial::constant(1));
        Ok(match self {
            Self::Zero(x) => vec![vec![(x, Polynomial::default())], vec![(x, of(x).plus(1, &one)?)]],
            Self::Order(x, y) => {
                vec![vec![(x, of(x).plus(1, &of(y))?)], vec![(y, of(x).plus(1, &of(y))?.plus(1, &one)?)]]
            }
            Self::Residue(x, k) => {
                (0..k).map(|r| Ok(vec![(x, Polynomial::constant(r).plus(k, &of(x))?)])).collect::<Known<_>>()?
            }
            Self::Division(x, y) => {
                let new_y = of(fresh).plus(1, &of(y))?;
                vec![vec![(x, of(x).times(&new_y.plus(1, &one)?)?.plus(1, &of(fresh))?), (y, new_y)]]
            }
        })
    }
}

impl Polynomial {
    pub fn constant(value: i64) -> Self {
        Self { constant: value, products: Vec::new() }
    }

    fn of(factor: Factor) -> Self {
        Self { constant: 0, products: vec![(Rc::new([factor]), 1)] }
    }

    pub fn unknown(unknown: Unknown) -> Self {
        Self::of(Factor::Unknown(unknown))
    }

    /// The products with their coefficients, and the constant as the empty product.
    fn terms(&self) -> impl Iterator<Item = (&[Factor], i64)> {
        let constant = (self.constant != 0).then_some((&[][..], self.constant));
        constant.into_iter().chain(self.products.iter().map(|(product, coefficient)| (&**product, *coefficient)))
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.products.is_empty().then_some(self.constant)
    }

    fn as_unknown(&self) -> Option<Unknown> {
        self.unknowns().next().filter(|&only| *self == Self::unknown(only))
    }

    /// Each as often as it occurs.
    fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.terms()
            .flat_map(|(product, _)| product)
            .map(|(Factor::Unknown(unknown) | Factor::Power(_, unknown))| *unknown)
    }

    pub fn mentions(&self, unknown: Unknown) -> bool {
        self.unknowns().any(|other| other == unknown)
    }

    fn is_surely_natural(&self) -> bool {
        self.terms().all(|(_, coefficient)| coefficient > 0)
    }

    fn add(&mut self, product: Rc<[Factor]>, coefficient: Option<i64>) -> Known<()> {
        let place = self.products.binary_search_by(|(other, _)| other.cmp(&product));
        let before = place.map_or(0, |at| self.products.remove(at).1);
        let sum = coefficient.and_then(|more| more.checked_add(before)).ok_or(Doubt::Hopeless)?;
        if sum != 0 {
            self.products.insert(place.unwrap_or_else(|at| at), (product, sum));
        }
        if self.products.len() > MOST_TERMS { Err(Doubt::Hopeless) } else { Ok(()) }
    }

    /// `self + scale × other`
    pub fn plus(&self, scale: i64, other: &Self) -> Known<Self> {
        let constant = other.constant.checked_mul(scale).and_then(|more| more.checked_add(self.constant));
        let mut sum = Self { constant: constant.ok_or(Doubt::Hopeless)?, products: self.products.clone() };
        for (product, coefficient) in &other.products {
            sum.add(product.clone(), coefficient.checked_mul(scale))?;
        }
        Ok(sum)
    }

    fn times(&self, other: &Self) -> Known<Self> {
        let mut whole = Self::default().plus(self.constant, other)?;
        for (ours, left) in &self.products {
            for (theirs, right) in other.terms() {
                let mut product = [ours, theirs].concat();
                product.sort();
                let coefficient = left.checked_mul(right).filter(|_| product.len() <= MOST_TERMS);
                whole.add(product.into(), coefficient)?;
            }
        }
        Ok(whole)
    }

    /// It must hold no power.
    pub fn substitute(&self, changes: &[(Unknown, Self)]) -> Known<Self> {
        self.terms().try_fold(Self::default(), |sum, (product, coefficient)| {
            let term = product.iter().try_fold(Self::constant(1), |term, factor| {
                let Factor::Unknown(unknown) = *factor else { return Err(Doubt::Hopeless) };
                term.times(
                    changes
                        .iter()
                        .find(|(changed, _)| *changed == unknown)
                        .map_or(&Self::unknown(unknown), |(_, new)| new),
                )
            })?;
            sum.plus(coefficient, &term)
        })
    }

    /// Whether it is below `other`, whatever the unknowns are.
    pub fn is_surely_below(&self, other: &Self) -> Known<bool> {
        Ok(other.plus(-1, self)?.plus(-1, &Self::constant(1))?.is_surely_natural())
    }

    /// The split most likely to decide its sign.
    fn telling_split(&self) -> Doubt {
        let linear = |sign: i64| {
            self.terms().find_map(|(product, coefficient)| match product[..] {
                [Factor::Unknown(unknown)] if coefficient.signum() == sign => Some(unknown),
                _ => None,
            })
        };
        let commonest =
            self.unknowns().max_by_key(|&unknown| self.unknowns().filter(|&other| other == unknown).count());
        match (linear(1), linear(-1), commonest) {
            (Some(x), Some(y), _) if self.terms().all(|(product, _)| product.len() <= 1) => {
                Doubt::Split(Split::Order(x, y))
            }
            (.., commonest) => commonest.map_or(Doubt::Hopeless, |unknown| Doubt::Split(Split::Zero(unknown))),
        }
    }
}

/// Every number here has no negative coefficient.
pub struct Symbolically;

impl Arithmetic for Symbolically {
    type Number = Polynomial;
    type Stuck = Doubt;

    fn constant(&self, value: u32) -> Polynomial {
        Polynomial::constant(value.into())
    }

    fn sum(&self, left: &Polynomial, right: &Polynomial) -> Known<Polynomial> {
        left.plus(1, right)
    }

    fn difference(&self, left: &Polynomial, right: &Polynomial) -> Known<Option<Polynomial>> {
        match left.plus(-1, right)? {
            difference if difference.is_surely_natural() => Ok(Some(difference)),
            _ if left.is_surely_below(right)? => Ok(None),
            difference => Err(difference.telling_split()),
        }
    }

    fn product(&self, left: &Polynomial, right: &Polynomial) -> Known<Polynomial> {
        left.times(right)
    }

    fn divide(&self, left: &Polynomial, right: &Polynomial) -> Known<[Polynomial; 2]> {
        let Some(less) = self.difference(right, &self.constant(1))? else { return Err(Doubt::DivisionByZero) };
        if let Some(divisor) = right.as_constant() {
            return match left.products.iter().find(|(_, coefficient)| coefficient % divisor != 0) {
                None => {
                    let parts = left.products.iter().map(|(product, times)| (product.clone(), times / divisor));
                    let quotient = Polynomial { constant: left.constant / divisor, products: parts.collect() };
                    Ok([quotient, Polynomial::constant(left.constant % divisor)])
                }
                Some((product, _))
                    if let ([Factor::Unknown(x)], ..=LARGEST_CONSTANT_OPERAND) = (&product[..], divisor) =>
                {
                    Err(Doubt::Split(Split::Residue(*x, divisor)))
                }
                Some(_) => Err(Doubt::Hopeless),
            };
        }
        // Any quotient that leaves a remainder in range is the quotient.
        for (base, more) in left
            .unknowns()
            .map(Polynomial::unknown)
            .chain([Polynomial::default()])
            .flat_map(|base| (0..4).map(move |more| (base.clone(), more)))
        {
            let quotient = base.plus(1, &Polynomial::constant(more))?;
            let remainder = left.plus(-1, &quotient.times(right)?)?;
            if remainder.is_surely_natural() && remainder.is_surely_below(right)? {
                return Ok([quotient, remainder]);
            }
        }
        Err(match (left.as_unknown(), less.as_unknown()) {
            (Some(x), Some(y)) if x != y => Doubt::Split(Split::Division(x, y)),
            _ => Doubt::Hopeless,
        })
    }

    fn power(&self, base: &Polynomial, exponent: &Polynomial) -> Known<Polynomial> {
        exponent.terms().try_fold(Polynomial::constant(1), |whole, (product, times)| {
            let factor = match product[..] {
                _ if times > LARGEST_CONSTANT_OPERAND => return Err(Doubt::Hopeless),
                [] => base.clone(),
                [Factor::Unknown(unknown)] => Polynomial::of(Factor::Power(base.clone(), unknown)),
                _ => return Err(Doubt::Hopeless),
            };
            (0..times).try_fold(whole, |whole, _| whole.times(&factor))
        })
    }
}
