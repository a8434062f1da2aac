//! Counts: whole numerals that are not spelt out as successors.
//!
//! A count is a header, its predecessor once somebody has asked for that, its higher words or 0, and
//! its lowest word. So to take one successor off copies nothing, however large it is.

use num_bigint::BigUint;

use super::heap::{Heap, NURSERY, SUCCESSOR, ZERO, small_numeral};
use super::words::Words;
use crate::machine::object::{BindersId, Header, Kind, Ref, Shape};

pub const SIZE: usize = 4;
pub const HIGH: usize = 2;
pub const LOW: usize = 3;
/// The most words that a count of 64 bits takes.
pub const WORDS_IF_SMALL: usize = SIZE + 3;

/// What is under a run of successors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Under {
    /// Zero, or a count.
    Small(u64),
    Large,
    Thunk,
    /// More successors than were asked for, a cycle of them, or something else.
    Other,
}

/// Steps over at most `most` successors that exist. Gives their number, what is under them, and where.
#[inline(always)]
pub fn walk(word: impl Fn(usize) -> u32, mut object: Ref, most: u64) -> (u64, Under, Ref) {
    let (mut cells, mut checkpoint): (u64, Ref) = (0, 0);
    loop {
        if (ZERO..NURSERY as Ref).contains(&object) {
            return (cells, Under::Small(((object - ZERO) / 2).into()), object);
        }
        let (header, at) = (Header(word(object as usize)), object as usize);
        let under = match header.key() {
            _ if header == Header::INDIRECTION => {
                object = word(at + 1);
                continue;
            }
            _ if header.has_count() => match word(at + HIGH) as usize {
                0 => Under::Small(word(at + LOW).into()),
                high if word(high + 1) == 1 => {
                    Under::Small(u64::from(word(high + 2)) << 32 | u64::from(word(at + LOW)))
                }
                _ => Under::Large,
            },
            key if key == SUCCESSOR.key() && cells < most && object != checkpoint => {
                cells += 1;
                checkpoint = if cells & (cells - 1) == 0 { object } else { checkpoint };
                object = word(at + 1);
                continue;
            }
            key if key == Header::constructor(Shape::FIRST_OF_TWO, BindersId::UNNAMED).key() => Under::Small(0),
            _ if header.kind() == Kind::Thunk => Under::Thunk,
            _ => Under::Other,
        };
        return (cells, under, object);
    }
}

/// Builds a numeral at `next`, unless it exists already, and moves `next` on.
#[inline(always)]
pub fn build(value: u64, binders: BindersId, heap: Words, next: &mut usize) -> Ref {
    if let (Some(object), BindersId::NUMERAL) = (small_numeral(value), binders) {
        return object;
    }
    let (object, high) = (*next, (value >> 32) as u32);
    if value == 0 {
        heap.set(object, Header::constructor(Shape::FIRST_OF_TWO, binders).0);
        *next += 2;
    } else if high == 0 {
        heap.ahead(object).set_all([Header::count(binders).0, 0, 0, value as u32]);
        *next += SIZE;
    } else {
        heap.ahead(object).set_all([
            Header::count(binders).0,
            0,
            (object + SIZE) as Ref,
            value as u32,
            Header::WORDS.0,
            1,
            high,
        ]);
        *next += WORDS_IF_SMALL;
    }
    object as Ref
}

/// The most words that a numeral takes.
pub fn words_for(value: &BigUint) -> usize {
    value.bits() as usize / 32 + WORDS_IF_SMALL
}

impl Heap {
    pub fn walk(&self, object: Ref, most: u64) -> (u64, Under, Ref) {
        walk(|at| self.words[at], object, most)
    }

    /// The value of a count.
    pub fn large_value(&self, count: Ref) -> BigUint {
        let high = self.words_of(self.words[count as usize + HIGH]);
        BigUint::new([&[self.words[count as usize + LOW]], high].concat())
    }

    /// The value of a numeral that has been evaluated to its end.
    pub fn whole_value(&self, object: Ref, most: u64) -> Option<BigUint> {
        match self.walk(object, most) {
            (cells, Under::Small(value), _) => Some(BigUint::from(value) + cells),
            (cells, Under::Large, count) => Some(self.large_value(count) + cells),
            _ => None,
        }
    }

    /// There must be room: see [`words_for`].
    pub fn allocate_numeral(&mut self, value: &BigUint, binders: BindersId) -> Ref {
        if let Ok(small) = u64::try_from(value) {
            return build(small, binders, Words::new(&mut self.words), &mut self.next);
        }
        let digits = value.to_u32_digits();
        let high = self.allocate_words(&digits[1..]);
        self.allocate(&[Header::count(binders).0, 0, high, digits[0]])
    }
}
