//! Every normal form that the search has met, with the first term that had it.

use hashbrown::HashTable;

use super::form::{self, Piece};
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::term::Term;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EntryId(u32);

#[derive(Clone, Copy)]
pub enum Origin {
    /// A name of the basis, or a free one.
    Name(Term),
    Apply(EntryId, EntryId),
}

struct Entry {
    /// Both are the entry itself for a name.
    operands: [EntryId; 2],
    hash: u32,
    start: u32,
    length: u8,
    size: u16,
}

#[derive(Default)]
pub struct Table {
    /// What the first entries stand for.
    names: Vec<Term>,
    entries: Vec<Entry>,
    pieces: Vec<Piece>,
    index: HashTable<EntryId>,
}

/// The hash table takes bits from both ends.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Vectors grow by one part in so many, so that the last step wastes little of the memory limit.
const GROWTH: usize = 8;

impl Table {
    fn entry(&self, id: EntryId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    /// The smallest first.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = EntryId> {
        (0..self.entries.len() as u32).map(EntryId)
    }

    pub fn form(&self, id: EntryId) -> &[Piece] {
        let entry = self.entry(id);
        &self.pieces[entry.start as usize..][..entry.length.into()]
    }

    pub fn size(&self, id: EntryId) -> usize {
        self.entry(id).size.into()
    }

    pub fn origin(&self, id: EntryId) -> Origin {
        let [function, argument] = self.entry(id).operands;
        self.names.get(id.0 as usize).map_or(Origin::Apply(function, argument), |&name| Origin::Name(name))
    }

    pub fn find(&self, form: &[Piece]) -> Option<EntryId> {
        self.find_hashed(form, form::hash(form))
    }

    pub fn find_hashed(&self, form: &[Piece], hash: u32) -> Option<EntryId> {
        self.index.find(spread(hash), |&id| self.entry(id).hash == hash && self.form(id) == form).copied()
    }

    /// Adds a form, unless it is there. All names must come before the first application.
    pub fn insert(&mut self, form: &[Piece], hash: u32, origin: Origin) -> Option<EntryId> {
        if self.find_hashed(form, hash).is_some() {
            return None;
        }
        let id = EntryId(self.entries.len() as u32);
        let (operands, size) = match origin {
            Origin::Apply(function, argument) => ([function, argument], self.size(function) + self.size(argument)),
            Origin::Name(name) => {
                self.names.push(name);
                ([id, id], 1)
            }
        };
        let (start, length) = (self.pieces.len() as u32, form.len() as u8);
        self.entries.push(Entry { operands, hash, start, length, size: size as u16 });
        self.pieces.extend_from_slice(form);
        self.index.insert_unique(spread(hash), id, |id| spread(self.entries[id.0 as usize].hash));
        Some(id)
    }

    pub fn bytes(&self) -> usize {
        Self::bytes_for(self.entries.capacity(), self.pieces.capacity()) + self.index.allocation_size()
    }

    /// The search lists each entry up to twice, in vectors that may be half empty.
    fn bytes_for(entries: usize, pieces: usize) -> usize {
        let each = size_of::<Entry>() + 3 * size_of::<EntryId>();
        entries.saturating_mul(each).saturating_add(pieces.saturating_mul(size_of::<Piece>()))
    }

    /// Makes room for so many more entries and pieces, within `most` bytes in all.
    pub fn reserve(&mut self, entries: usize, pieces: usize, most: usize, budget: &Budget) -> Bounded<()> {
        let grown =
            |needed: usize, capacity: usize| if needed > capacity { needed + needed / GROWTH } else { capacity };
        let all_entries = grown(self.entries.len() + entries, self.entries.capacity());
        let all_pieces = grown(self.pieces.len() + pieces, self.pieces.capacity());
        // While the index doubles, the old one is there too.
        let indices = if self.index.len() + entries > self.index.capacity() { 3 } else { 1 };
        let bytes = Self::bytes_for(all_entries, all_pieces).saturating_add(indices * self.index.allocation_size());
        if bytes > most || u32::try_from(all_pieces).is_err() {
            return Err(Stop::Memory);
        }
        budget.hold(Account::Search, bytes)?;
        self.entries.try_reserve_exact(all_entries - self.entries.len()).or(Err(Stop::Allocation))?;
        self.pieces.try_reserve_exact(all_pieces - self.pieces.len()).or(Err(Stop::Allocation))?;
        self.index.try_reserve(entries, |id| spread(self.entries[id.0 as usize].hash)).or(Err(Stop::Allocation))
    }
}
