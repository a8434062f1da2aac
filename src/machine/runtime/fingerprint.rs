//! Notices when the machine comes back to an earlier state.
//!
//! A state is written down as words, and two states are the same only if their words are. What is near the
//! top of the stack is written by structure, since a loop may build it afresh on each turn. The rest is
//! written by address: between two collections, one address is one term.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::frames;
use super::{Runtime, heap};
use crate::machine::Atom;
use crate::machine::code::{Code, record};
use crate::machine::object::{Header, Kind, Ref};
use crate::term::Facts;

const FRAMES_BY_STRUCTURE: usize = 24;
const OBJECTS_BY_STRUCTURE: usize = 96;

/// No more states are kept once they have so many words in all.
const MOST_WORDS: usize = 1 << 20;

/// How well a state is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sighting {
    New,
    /// Its hash has been seen. It is kept now, so the next time will tell.
    Likely,
    Certain,
}

/// The states so far. Few come twice, so at first only a state's hash is kept.
#[derive(Default)]
pub struct States {
    hashes: FxHashSet<u64>,
    kept: FxHashSet<Vec<u64>>,
    words: usize,
}

impl States {
    pub fn visit(&mut self, state: Vec<u64>) -> Sighting {
        if self.has_new_hash(&state) { Sighting::New } else { self.keep(state) }
    }

    fn has_new_hash(&mut self, words: &[u64]) -> bool {
        self.hashes.insert(words.iter().copied().fold(0, Facts::mix))
    }

    fn keep(&mut self, state: Vec<u64>) -> Sighting {
        if self.kept.contains(&state) {
            return Sighting::Certain;
        }
        if self.words < MOST_WORDS {
            self.words += state.len();
            self.kept.insert(state);
        }
        Sighting::Likely
    }
}

#[derive(Default)]
pub struct LoopFinder {
    collections: u64,
    states: States,
    /// The lower stack of the first state that was kept. The others say only how they differ from it.
    first_stack: Vec<u32>,
}

impl LoopFinder {
    /// Takes the state of a paused machine, and says whether it has been seen.
    pub fn has_seen(&mut self, runtime: &Runtime, code: &Code) -> bool {
        if self.collections != runtime.heap.collections {
            *self = Self { collections: runtime.heap.collections, ..Self::default() };
        }
        let (mut state, below) = runtime.top_state(code);
        // Reading a deep stack is slow, so it waits until the top has come round once.
        if self.states.has_new_hash(&state) {
            return false;
        }
        let stack = &runtime.stack[..below];
        if self.states.kept.is_empty() {
            if self.first_stack.try_reserve_exact(below).is_err() {
                return false;
            }
            self.first_stack.extend(stack);
        }
        let common = stack.iter().zip(&self.first_stack).take_while(|(now, then)| now == then).count();
        state.extend(stack[common..].iter().map(|&word| u64::from(word)).chain([common as u64]));
        self.states.keep(state) == Sighting::Certain
    }
}

impl Runtime {
    /// The top frames as words, and the number of words of the stack below them.
    fn top_state(&self, code: &Code) -> (Vec<u64>, usize) {
        let stack = &self.stack[..self.top];
        let (mut state, mut below) = (vec![self.top as u64, self.comparison.unfolded], self.top);
        let mut queue: Vec<Ref> = vec![self.value];
        for frame in frames(stack, &code.words).take(FRAMES_BY_STRUCTURE) {
            state.extend([frame.address.into(), frame.start as u64]);
            queue.extend(frame.references().map(|place| stack[place]));
            below = frame.start;
        }
        let mut numbers: FxHashMap<Ref, usize> = FxHashMap::default();
        let mut at = 0;
        while let Some(&object) = queue.get(at) {
            let object = self.heap.follow(object);
            match numbers.get(&object) {
                Some(&number) => state.push(1 << 32 | number as u64),
                None if numbers.len() == OBJECTS_BY_STRUCTURE => state.push(2 << 32 | u64::from(object)),
                None => {
                    numbers.insert(object, at);
                    self.write_object(object, code, &mut queue, &mut state);
                }
            }
            at += 1;
        }
        (state, below)
    }

    /// All that some values are made of, as words, or `None` if that is over `most` objects. They are the same
    /// for values that differ only in which probes they hold.
    pub fn fingerprint(&self, mut queue: Vec<Ref>, most: usize, code: &Code) -> Option<Vec<u64>> {
        let (mut state, mut at) = (Vec::new(), 0);
        let mut numbers: FxHashMap<Ref, usize> = FxHashMap::default();
        while let Some(&object) = queue.get(at) {
            let object = self.heap.follow(object);
            let header = self.heap.header(object);
            match *numbers.entry(object).or_insert(at) {
                _ if at > most || matches!(header, Header::BLACK_HOLE | Header::ABANDONED) => {
                    return None;
                }
                _ if (object as usize) < heap::NURSERY => state.push(2 << 32 | u64::from(object)),
                number if number < at => state.push(1 << 32 | number as u64),
                _ if header.0 == Atom::Probe(0).words()[0] => state.push(3 << 32),
                _ => self.write_object(object, code, &mut queue, &mut state),
            }
            at += 1;
        }
        Some(state)
    }

    fn write_object(&self, object: Ref, code: &Code, queue: &mut Vec<Ref>, state: &mut Vec<u64>) {
        let header = self.heap.header(object);
        let (references, size) = heap::layout(
            header,
            |address| code.words[address + record::CAPTURES] as usize,
            || self.heap.field(object, 0),
        );
        queue.extend((0..references).map(|field| self.heap.field(object, field as u32)));
        // In any other object a word that is no reference is only padding.
        let end = if header.is_irregular() || header.kind() == Kind::Atom { size - 1 } else { references };
        state.push(header.0.into());
        state.extend((references..end).map(|at| u64::from(self.heap.field(object, at as u32))));
    }
}
