//! Interned names.

use std::collections::HashMap;
use std::rc::Rc;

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
    texts: Vec<Rc<str>>,
    known: HashMap<Rc<str>, Name>,
    bytes: usize,
}

/// What the two tables and the allocation add to a name's text.
const BYTES_PER_NAME: usize = 96;

impl Default for Names {
    fn default() -> Self {
        let mut names = Self { texts: Vec::new(), known: HashMap::new(), bytes: 0 };
        for letter in 'a'..='z' {
            names.intern(letter.encode_utf8(&mut [0; 4]));
        }
        names
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(name) = self.find(text) {
            return name;
        }
        let name = Name(self.texts.len() as u32);
        let text: Rc<str> = text.into();
        self.bytes += text.len() + BYTES_PER_NAME;
        self.texts.push(Rc::clone(&text));
        self.known.insert(text, name);
        name
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        match text.as_bytes() {
            [letter @ b'a'..=b'z'] if self.texts.len() >= 26 => Some(Name::letter(*letter as char)),
            _ => self.known.get(text).copied(),
        }
    }

    pub fn text(&self, name: Name) -> &str {
        &self.texts[name.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
