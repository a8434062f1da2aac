//! The layout of heap objects: a header word, then at least one more.

use crate::term::{Level, Name};

/// The word offset of an object in the heap.
pub type Ref = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The fields. The header holds the [`Shape`].
    Constructor,
    /// The captured values. The header holds the address of the closure's record in the code.
    Function,
    /// A function or partial application, one more argument, and the function at the bottom.
    /// The header counts the arguments still missing.
    Partial,
    /// An atom or stuck application, and one more argument.
    Stuck,
    /// A number that is no reference.
    Atom,
    /// Like a function, but with no parameters.
    Thunk,
    /// The object that this one has become.
    Indirection,
    /// One of the headers named below.
    Special,
}

/// Constructor number `tag` of a type with `arity` constructors: `\c0 … cn -> ctag fields`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub arity: u32,
    pub tag: u32,
    pub fields: u32,
}

impl Shape {
    pub const MOST_CONSTRUCTORS: usize = 63;
    pub const MOST_FIELDS: usize = 31;
    /// Zero, the empty list and true are all this.
    pub const FIRST_OF_TWO: Self = Self { arity: 2, tag: 0, fields: 0 };
    pub const SUCCESSOR: Self = Self { arity: 2, tag: 1, fields: 1 };
    pub const PAIR: Self = Self { arity: 1, tag: 0, fields: 2 };
    pub const CONS: Self = Self { arity: 2, tag: 1, fields: 2 };
}

/// Which names a constructor's lambdas had. It is only ever shown, and no match looks at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindersId(pub u32);

impl BindersId {
    pub const UNNAMED: Self = Self(0);
    pub const NUMERAL: Self = Self(1);
    pub const LIST: Self = Self(2);
    pub const COUNT: usize = 1 << 10;

    /// A count that nobody has named is written as a literal is.
    pub fn or_numeral(self) -> Self {
        if self == Self::UNNAMED { Self::NUMERAL } else { self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u32);

const KIND_BITS: u32 = 3;
pub const TAG_SHIFT: u32 = 8;
pub const ARITY_SHIFT: u32 = 14;
const BINDERS_SHIFT: u32 = 20;
/// Set where the kind and shape do not give the layout.
const IRREGULAR: u32 = 1 << 31;
/// Set in a whole numeral that holds its value in 64 bits. No other header is as large.
pub const HAS_VALUE: u32 = IRREGULAR | 1 << 30;
pub const BINDERS: u32 = (BindersId::COUNT as u32 - 1) << BINDERS_SHIFT;

impl Header {
    pub const STUCK: Self = Self::new(Kind::Stuck, 0);
    pub const INDIRECTION: Self = Self::new(Kind::Indirection, 0);
    /// A thunk that is being evaluated.
    pub const BLACK_HOLE: Self = Self::new(Kind::Special, 0);
    /// A thunk whose evaluation was given up.
    pub const ABANDONED: Self = Self::new(Kind::Special, 1);
    /// During a collection, an object that has been copied.
    pub const MOVED: Self = Self::new(Kind::Special, 2);
    /// A string literal that nothing has looked into yet, then its number and a byte offset.
    pub const TEXT: Self = Self(Self::new(Kind::Special, 4).0 | IRREGULAR);
    /// A length, and then so many words that are no references.
    pub const WORDS: Self = Self(Self::new(Kind::Special, 6).0 | IRREGULAR);
    /// The part of a program's input that has not been read yet.
    pub const INPUT: Self = Self::new(Kind::Special, 5);
    /// A key that no object has.
    pub const NO_KEY: u32 = u32::MAX;
    pub const LARGEST_PAYLOAD: usize = (1 << (32 - KIND_BITS)) - 1;

    pub const fn new(kind: Kind, payload: u32) -> Self {
        Self(payload << KIND_BITS | kind as u32)
    }

    pub const fn constructor(shape: Shape, binders: BindersId) -> Self {
        Self(
            shape.fields << KIND_BITS
                | shape.tag << TAG_SHIFT
                | shape.arity << ARITY_SHIFT
                | binders.0 << BINDERS_SHIFT,
        )
    }

    /// A packed numeral is evaluated, and passes for a constructor of no type. `runtime/count.rs` has the layouts.
    const fn packed(tag: u32, binders: BindersId) -> Self {
        Self(Self::constructor(Shape { arity: 0, tag, fields: 1 }, binders).0 | IRREGULAR)
    }

    pub const fn run(binders: BindersId) -> Self {
        Self::packed(0, binders)
    }

    pub const fn count(binders: BindersId) -> Self {
        Self(Self::run(binders).0 | HAS_VALUE)
    }

    pub const fn large(binders: BindersId) -> Self {
        Self::packed(1, binders)
    }

    /// A successor that knows its value.
    pub const fn counted(binders: BindersId) -> Self {
        Self(Self::constructor(Shape::SUCCESSOR, binders).0 | HAS_VALUE)
    }

    pub const fn zero(binders: BindersId) -> Self {
        Self(Self::constructor(Shape::FIRST_OF_TWO, binders).0 | HAS_VALUE)
    }

    #[inline(always)]
    pub const fn numeral(value: u64, binders: BindersId) -> Self {
        if value == 0 { Self::zero(binders) } else { Self::count(binders) }
    }

    #[inline(always)]
    pub fn is_irregular(self) -> bool {
        self.0 & IRREGULAR != 0
    }

    #[inline(always)]
    pub fn has_value(self) -> bool {
        self.0 >= HAS_VALUE
    }

    #[inline(always)]
    pub fn is_packed(self) -> bool {
        self.family() == 0
    }

    #[inline(always)]
    pub fn is_run(self) -> bool {
        self.0 & !BINDERS == Self::run(BindersId::UNNAMED).0
    }

    #[inline(always)]
    pub fn is_large(self) -> bool {
        self.0 & !BINDERS == Self::large(BindersId::UNNAMED).0
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        match self.0 & 7 {
            0 => Kind::Constructor,
            1 => Kind::Function,
            2 => Kind::Partial,
            3 => Kind::Stuck,
            4 => Kind::Atom,
            5 => Kind::Thunk,
            6 => Kind::Indirection,
            _ => Kind::Special,
        }
    }

    #[inline(always)]
    pub fn is_evaluated(self) -> bool {
        self.0 & 7 <= Kind::Atom as u32
    }

    #[inline(always)]
    pub fn payload(self) -> u32 {
        self.0 >> KIND_BITS
    }

    /// What a case compares: for a constructor, its shape.
    #[inline(always)]
    pub fn key(self) -> u32 {
        self.0 & ((1 << BINDERS_SHIFT) - 1)
    }

    /// Equal for the constructors of one arity, and for nothing else.
    #[inline(always)]
    pub fn family(self) -> u32 {
        self.0 & (63 << ARITY_SHIFT | 7)
    }

    #[inline(always)]
    pub fn shape(self) -> Shape {
        Shape { fields: self.payload() & 31, tag: self.0 >> TAG_SHIFT & 63, arity: self.0 >> ARITY_SHIFT & 63 }
    }

    pub fn binders(self) -> BindersId {
        BindersId((self.0 & BINDERS) >> BINDERS_SHIFT)
    }
}

/// Something inert that can stand in head position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Free(Name),
    /// A fresh argument of an observation.
    Probe(u32),
    /// The variable of a lambda that a normal form is being read under.
    Bound(Level),
}

impl Atom {
    pub(super) fn words(self) -> [u32; 2] {
        let (sort, number) = match self {
            Self::Free(name) => (0, name.to_bits()),
            Self::Probe(number) => (1, number),
            Self::Bound(level) => (2, level.0),
        };
        [Header::new(Kind::Atom, sort).0, number]
    }

    pub(super) fn from_words(header: Header, number: u32) -> Self {
        match header.payload() {
            0 => Self::Free(Name::from_bits(number)),
            1 => Self::Probe(number),
            _ => Self::Bound(Level(number)),
        }
    }
}
