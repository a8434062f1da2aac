//! Packed numerals: successors that are not spelt out. Each takes four words, and is at least 1.
//!
//! | object | after the header |
//! |---|---|
//! | a count | nothing, and its value in two words |
//! | a run | what the successors are applied to, which may be a thunk, and their number in two words |
//! | a large count | its higher words, and its lowest, so that to take one successor off copies nothing |
//!
//! Zero, and a successor that was peeled off a count, hold their value in the same place as a count.

use num_bigint::BigUint;

use super::heap::{Heap, SUCCESSOR, ZERO, small_numeral};
use super::words::Words;
use crate::machine::object::{BindersId, Header, Kind, Ref, Shape};

pub const SIZE: usize = 4;
/// The field of a successor, the rest of a run, or the higher words of a large count.
pub const REST: usize = 1;
pub const VALUE: usize = 2;

/// What is under some successors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Under {
    Zero,
    Large,
    Thunk,
    /// More successors than were asked for.
    More,
    Cycle,
    Other,
}

#[derive(Clone, Copy)]
pub struct Walk {
    pub successors: u128,
    /// How many objects hold them, apart from a count at the end.
    pub cells: u64,
    pub under: Under,
    pub end: Ref,
    /// An object in the later half of them, and the successors before it.
    pub midway: (Ref, u128),
}

impl Walk {
    pub fn is_whole(&self) -> bool {
        matches!(self.under, Under::Zero | Under::Large)
    }
}

#[inline(always)]
pub fn value(word: impl Fn(usize) -> u32, object: Ref) -> u64 {
    u64::from(word(object as usize + VALUE + 1)) << 32 | u64::from(word(object as usize + VALUE))
}

#[inline(always)]
pub fn follow(word: impl Fn(usize) -> u32, mut object: Ref) -> Ref {
    while word(object as usize) == Header::INDIRECTION.0 {
        object = word(object as usize + 1);
    }
    object
}

/// Steps over the successors that exist, in at most `most` objects.
pub fn walk(word: impl Fn(usize) -> u32, start: Ref, most: u64) -> Walk {
    let mut walk = Walk { successors: 0, cells: 0, under: Under::Other, end: start, midway: (0, 0) };
    walk.under = loop {
        walk.end = follow(&word, walk.end);
        let header = Header(word(walk.end as usize));
        let successors = match header.key() {
            _ if header.has_value() => {
                (walk.successors, walk.end) = (walk.successors + u128::from(value(&word, walk.end)), ZERO);
                break Under::Zero;
            }
            key if key == SUCCESSOR.key() => 1,
            _ if header.is_run() => value(&word, walk.end),
            _ if header.is_large() => break Under::Large,
            key if key == Header::constructor(Shape::FIRST_OF_TWO, BindersId::UNNAMED).key() => break Under::Zero,
            _ if header.kind() == Kind::Thunk => break Under::Thunk,
            _ => break Under::Other,
        };
        if walk.end == walk.midway.0 {
            break Under::Cycle;
        }
        if walk.cells == most {
            break Under::More;
        }
        walk.cells += 1;
        if walk.cells.is_power_of_two() {
            walk.midway = (walk.end, walk.successors);
        }
        (walk.successors, walk.end) = (walk.successors + u128::from(successors), word(walk.end as usize + REST));
    };
    walk
}

pub fn words(header: Header, rest: Ref, value: u64) -> [u32; SIZE] {
    [header.0, rest, value as u32, (value >> 32) as u32]
}

/// The free part of the nursery, in which numerals are built. There must be room for them.
pub struct Nursery<'a> {
    pub heap: Words<'a>,
    pub next: usize,
}

impl Nursery<'_> {
    #[inline(always)]
    fn add(&mut self, words: [u32; SIZE]) -> Ref {
        self.heap.ahead(self.next).set_all(words);
        self.next += SIZE;
        (self.next - SIZE) as Ref
    }

    #[inline(always)]
    pub fn numeral(&mut self, value: u64, binders: BindersId) -> Ref {
        match (small_numeral(value), binders) {
            (Some(object), BindersId::NUMERAL) => object,
            _ => self.add(words(Header::numeral(value, binders), 0, value)),
        }
    }

    /// So many successors of `rest`.
    #[inline(always)]
    pub fn run(&mut self, successors: u64, rest: Ref, binders: BindersId) -> Ref {
        if successors == 0 { rest } else { self.add(words(Header::run(binders), rest, successors)) }
    }

    /// A packed numeral as a successor. It is left as it is, or a literal would keep all its
    /// predecessors alive. Gives `None` if a large count needs new higher words.
    #[inline(never)]
    pub fn peel(&mut self, object: Ref) -> Option<Ref> {
        let heap = self.heap;
        let (header, rest) = (Header(heap.get(object as usize)), heap.get(object as usize + REST));
        let (binders, value) = (header.binders(), value(|at| heap.get(at), object));
        if header.has_value() {
            let less = self.numeral(value - 1, binders);
            return Some(self.add(words(Header::counted(binders), less, value)));
        }
        let less = match value.checked_sub(1)? {
            less if header.is_run() => self.run(less, rest, binders),
            less => self.add(words(header, rest, less)),
        };
        Some(self.add(words(Header::constructor(Shape::SUCCESSOR, binders), less, 0)))
    }
}

/// The most words that a numeral takes.
pub fn words_for(value: &BigUint) -> usize {
    value.bits() as usize / 32 + 2 * SIZE
}

impl Heap {
    pub fn walk(&self, object: Ref, most: u64) -> Walk {
        walk(|at| self.words[at], object, most)
    }

    /// The number of the successors, with those of a large count under them.
    pub fn total(&self, walk: &Walk) -> BigUint {
        if walk.under != Under::Large {
            return walk.successors.into();
        }
        let high = self.words_of(self.words[walk.end as usize + REST]);
        BigUint::new([&[self.words[walk.end as usize + VALUE]], high].concat()) + walk.successors
    }

    pub fn build<T>(&mut self, build: impl FnOnce(&mut Nursery) -> T) -> T {
        let mut nursery = Nursery { heap: Words::new(&mut self.words), next: self.next };
        let built = build(&mut nursery);
        self.next = nursery.next;
        built
    }

    /// There must be room: see [`words_for`].
    pub fn allocate_numeral(&mut self, value: &BigUint, binders: BindersId) -> Ref {
        if let Ok(small) = u64::try_from(value) {
            return self.build(|nursery| nursery.numeral(small, binders));
        }
        let digits = value.to_u32_digits();
        let high = self.allocate_words(&digits[1..]);
        self.allocate(&words(Header::large(binders), high, digits[0].into()))
    }
}
