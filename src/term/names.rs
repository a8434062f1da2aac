//! Interned names.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use hashbrown::HashTable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);

/// The letters come first in every table, so that built-in terms can name their binders.
impl Name {
    pub const fn letter(letter: char) -> Self {
        Self(letter as u32 - 'a' as u32)
    }

    /// The letters in turn, for binders that nobody named.
    pub fn nth_letter(position: u32) -> Self {
        Self(position % 26)
    }

    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

pub struct Names {
    /// All the texts in a row, and where each lies in that.
    letters: String,
    texts: Vec<Range<usize>>,
    /// Each name with its hash, so that growing the table reads no text.
    known: HashTable<(u32, Name)>,
    hasher: RandomState,
}

/// What the tables add to a name's text.
const BYTES_PER_NAME: usize = 64;

impl Default for Names {
    fn default() -> Self {
        let mut names =
            Self { letters: String::new(), texts: Vec::new(), known: HashTable::new(), hasher: RandomState::new() };
        for letter in 'a'..='z' {
            names.intern(letter.encode_utf8(&mut [0; 4]));
        }
        names
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        self.search(text).unwrap_or_else(|hash| {
            let name = Name(self.texts.len() as u32);
            self.texts.push(self.letters.len()..self.letters.len() + text.len());
            self.letters.push_str(text);
            self.known.insert_unique(widened(hash), (hash, name), |&(hash, _)| widened(hash));
            name
        })
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.search(text).ok()
    }

    /// The name, or else the hash that it would have.
    fn search(&self, text: &str) -> Result<Name, u32> {
        if let ([letter @ b'a'..=b'z'], 26..) = (text.as_bytes(), self.texts.len()) {
            return Ok(Name::letter(*letter as char));
        }
        let hash = self.hasher.hash_one(text) as u32;
        let found = self.known.find(widened(hash), |&(other, name)| other == hash && self.text(name) == text);
        found.map(|&(_, name)| name).ok_or(hash)
    }

    pub fn text(&self, name: Name) -> &str {
        &self.letters[self.texts[name.0 as usize].clone()]
    }

    pub fn bytes(&self) -> usize {
        self.letters.len() + self.texts.len() * BYTES_PER_NAME
    }
}

/// The table uses both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A value for every name. Names are numbered as they are met, so a long file fills this in
/// order, where it would jump about in a hash table.
#[derive(Clone, Default)]
pub struct ByName<T>(Vec<T>);

impl<T: Default> ByName<T> {
    pub fn get(&self, name: Name) -> Option<&T> {
        self.0.get(name.0 as usize)
    }

    pub fn slot(&mut self, name: Name) -> &mut T {
        let at = name.0 as usize;
        self.0.resize_with(self.0.len().max(at + 1), T::default);
        &mut self.0[at]
    }

    pub fn slots(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
}
