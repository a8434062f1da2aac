//! Notices when the machine comes back to an earlier state.
//!
//! What is near the top of the stack is hashed by structure, since a loop may build it afresh on
//! each turn. The rest is hashed by address: between two collections, one address is one term.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::frames;
use super::{Runtime, heap};
use crate::machine::Atom;
use crate::machine::code::{Code, record};
use crate::machine::object::{Header, Kind, Ref};
use crate::term::Facts;

const FRAMES_BY_STRUCTURE: usize = 24;
const OBJECTS_BY_STRUCTURE: usize = 96;

#[derive(Default)]
pub struct LoopFinder {
    collections: u64,
    tops: FxHashSet<u64>,
    wholes: FxHashSet<u64>,
}

impl LoopFinder {
    /// Takes the state of a paused machine, and says whether it has been seen.
    pub fn has_seen(&mut self, runtime: &Runtime, code: &Code) -> bool {
        if self.collections != runtime.heap.collections {
            *self = Self { collections: runtime.heap.collections, ..Self::default() };
        }
        let (top, below) = runtime.hash_top(code);
        // Hashing a deep stack is slow, so it waits until the top has come round once.
        !self.tops.insert(top)
            && !self.wholes.insert(runtime.stack[..below].iter().fold(top, |hash, &word| Facts::mix(hash, word.into())))
    }
}

impl Runtime {
    /// The hash of the top frames, and the number of words below them.
    fn hash_top(&self, code: &Code) -> (u64, usize) {
        let stack = &self.stack[..self.top];
        let (mut hash, mut below) = (Facts::mix(self.top as u64, self.comparison.unfolded), self.top);
        let mut queue: Vec<Ref> = vec![self.value];
        for frame in frames(stack, &code.words).take(FRAMES_BY_STRUCTURE) {
            hash = Facts::mix(Facts::mix(hash, frame.address.into()), frame.start as u64);
            queue.extend(frame.references().map(|place| stack[place]));
            below = frame.start;
        }
        let mut numbers: FxHashMap<Ref, usize> = FxHashMap::default();
        let mut at = 0;
        while let Some(&object) = queue.get(at) {
            let object = self.heap.follow(object);
            let word = match numbers.get(&object) {
                Some(&number) => 1 << 32 | number as u64,
                None if numbers.len() == OBJECTS_BY_STRUCTURE => 2 << 32 | u64::from(object),
                None => {
                    numbers.insert(object, at);
                    self.hash_object(object, code, &mut queue)
                }
            };
            hash = Facts::mix(hash, word);
            at += 1;
        }
        (hash, below)
    }

    /// A hash of all that some values are made of, or `None` if that is over `most` objects. It is the same for
    /// values that differ only in which probes they hold.
    pub fn fingerprint(&self, mut queue: Vec<Ref>, most: usize, code: &Code) -> Option<u64> {
        let (mut hash, mut at) = (0, 0);
        let mut numbers: FxHashMap<Ref, usize> = FxHashMap::default();
        while let Some(&object) = queue.get(at) {
            let object = self.heap.follow(object);
            let header = self.heap.header(object);
            let word = match *numbers.entry(object).or_insert(at) {
                _ if at > most || matches!(header, Header::BLACK_HOLE | Header::ABANDONED) => {
                    return None;
                }
                _ if (object as usize) < heap::NURSERY => 2 << 32 | u64::from(object),
                number if number < at => 1 << 32 | number as u64,
                _ if header.0 == Atom::Probe(0).words()[0] => 3 << 32,
                _ => self.hash_object(object, code, &mut queue),
            };
            hash = Facts::mix(hash, word);
            at += 1;
        }
        Some(hash)
    }

    fn hash_object(&self, object: Ref, code: &Code, queue: &mut Vec<Ref>) -> u64 {
        let header = self.heap.header(object);
        let (references, size) = heap::layout(
            header,
            |address| code.words[address + record::CAPTURES] as usize,
            || self.heap.field(object, 0),
        );
        queue.extend((0..references).map(|field| self.heap.field(object, field as u32)));
        // In any other object a word that is no reference is only padding.
        let end = if header.is_irregular() || header.kind() == Kind::Atom { size - 1 } else { references };
        (references..end).fold(header.0.into(), |hash, at| Facts::mix(hash, self.heap.field(object, at as u32).into()))
    }
}
