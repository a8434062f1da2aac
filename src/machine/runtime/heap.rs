//! The heap: fixed objects, then the nursery, then the old objects.

use super::count;
use crate::machine::object::{BindersId, Header, Kind, Ref, Shape};

/// The numerals below this exist once, fully built: most characters are among them.
pub const SMALL_NUMERALS: u32 = 256;
/// What a handle points to once the heap has been cleared.
pub const ABANDONED: Ref = 2;
pub const ZERO: Ref = 4;
/// Where the nursery starts. Objects below it never move.
pub const NURSERY: usize = ZERO as usize + count::SIZE * SMALL_NUMERALS as usize;
/// Words that may be taken or read beyond what the code says it allocates.
pub const OVERRUN: usize = 32;

pub const SUCCESSOR: Header = Header::constructor(Shape::SUCCESSOR, BindersId::NUMERAL);

pub fn small_numeral(value: u64) -> Option<Ref> {
    (value < SMALL_NUMERALS.into()).then(|| ZERO + count::SIZE as u32 * value as u32)
}

pub struct Heap {
    pub words: Vec<u32>,
    /// The other array of a major collection, kept while it is small.
    pub(super) spare: Vec<u32>,
    /// The next free word of the nursery.
    pub(super) next: usize,
    pub(super) nursery_end: usize,
    pub(super) old_end: usize,
    /// With more old words than this, the next collection is a major one.
    pub(super) major_at: usize,
    /// Old objects that may point into the nursery.
    pub(super) remembered: Vec<Ref>,
    /// The size that the nursery has unless some code needs more at once.
    pub usual_nursery: usize,
    pub(super) collections: u64,
    /// Set once a collection has been interrupted.
    pub(super) is_in_pieces: bool,
}

impl Heap {
    /// The arrays are made by the first collection, so a session that never evaluates has none.
    pub fn new(usual_nursery: usize) -> Self {
        Self {
            words: Vec::new(),
            spare: Vec::new(),
            next: NURSERY,
            nursery_end: NURSERY,
            old_end: NURSERY,
            major_at: 0,
            remembered: Vec::new(),
            usual_nursery,
            collections: 0,
            is_in_pieces: false,
        }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.usual_nursery);
        self.words = Self::array(NURSERY + OVERRUN);
    }

    /// An array with the fixed objects in place. Its other pages cost nothing until written.
    pub(super) fn array(length: usize) -> Vec<u32> {
        let mut words = vec![0; length];
        words[ABANDONED as usize] = Header::ABANDONED.0;
        for (value, object) in (0..).zip((ZERO as usize..NURSERY).step_by(count::SIZE)) {
            let numeral = match value {
                0 => count::words(Header::zero(BindersId::NUMERAL), 0, 0),
                _ => count::words(Header::counted(BindersId::NUMERAL), (object - count::SIZE) as Ref, value),
            };
            words[object..][..count::SIZE].copy_from_slice(&numeral);
        }
        words
    }

    /// The words in use, and as many again for a major collection to copy them to.
    pub(super) fn footprint(&self) -> usize {
        2 * self.old_end
    }

    /// The interpreter pauses once the next free word is past this.
    pub(super) fn limit(&self, most_allocated: usize) -> usize {
        self.nursery_end.saturating_sub(most_allocated + OVERRUN)
    }

    pub(super) fn has_room(&self, most_allocated: usize, extra: usize) -> bool {
        self.next + extra <= self.limit(most_allocated)
    }

    /// There must be room.
    pub fn allocate(&mut self, object: &[u32]) -> Ref {
        self.words[self.next..][..object.len()].copy_from_slice(object);
        self.next += object.len();
        (self.next - object.len()) as Ref
    }

    pub fn header(&self, object: Ref) -> Header {
        Header(self.words[object as usize])
    }

    pub fn field(&self, object: Ref, index: u32) -> Ref {
        self.words[(object + 1 + index) as usize]
    }

    pub fn follow(&self, mut object: Ref) -> Ref {
        while self.header(object).kind() == Kind::Indirection {
            object = self.field(object, 0);
        }
        object
    }

    /// Notes that an old object has been changed.
    pub(super) fn remember(&mut self, object: Ref) {
        self.remembered.extend(Some(object).filter(|&object| object as usize >= self.nursery_end));
    }

    /// There must be room for two more words than these.
    pub(super) fn allocate_words(&mut self, words: &[u32]) -> Ref {
        let object = self.allocate(&[Header::WORDS.0, words.len() as u32]);
        self.allocate(words);
        object
    }

    pub(super) fn words_of(&self, object: Ref) -> &[u32] {
        &self.words[object as usize + 2..][..self.field(object, 0) as usize]
    }
}

/// How many references follow an object's header, and how many words it has in all. `captures`
/// reads the number of a closure's from its record, and `second` reads the word after the header.
#[inline(always)]
pub fn layout(header: Header, captures: impl FnOnce(usize) -> usize, second: impl FnOnce() -> u32) -> (usize, usize) {
    if header.is_irregular() {
        return match header {
            Header::TEXT => (0, 3),
            Header::WORDS => (0, 2 + second() as usize),
            _ => (1, count::SIZE),
        };
    }
    let references = match header.kind() {
        Kind::Constructor => header.shape().fields as usize,
        Kind::Function | Kind::Thunk => captures(header.payload() as usize),
        Kind::Partial => 3,
        Kind::Stuck => 2,
        Kind::Indirection => 1,
        Kind::Atom | Kind::Special => 0,
    };
    (references, 1 + references.max(1))
}
