//! Which definitions a piece of code came from, so that a run that is stopped can say where it was.

use rustc_hash::FxHashMap;

use super::ir::Global;
use crate::term::DefinitionId;

/// The most entries that one question follows. Inlining can nest without bound.
const MOST_FOLLOWED: usize = 1 << 12;

/// The definition in which a call was written, and those into which that was inlined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin(Option<u32>);

impl Origin {
    pub fn or(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    /// The global of a definition. The definition's own number may be given to another later.
    Written(Global),
    Inlined {
        inner: Origin,
        outer: Origin,
    },
}

#[derive(Default)]
pub struct Origins {
    entries: Vec<Entry>,
    known: FxHashMap<Entry, Origin>,
    /// The definitions that still exist.
    definitions: FxHashMap<Global, DefinitionId>,
    /// The origin of each global that is a definition or a part of one.
    of_globals: FxHashMap<Global, Origin>,
}

impl Origins {
    pub fn bytes(&self) -> usize {
        48 * self.entries.len() + 16 * (self.definitions.len() + self.of_globals.len())
    }

    fn intern(&mut self, entry: Entry) -> Origin {
        *self.known.entry(entry).or_insert_with(|| {
            self.entries.push(entry);
            Origin(Some(self.entries.len() as u32 - 1))
        })
    }

    pub fn define(&mut self, global: Global, definition: DefinitionId) {
        let origin = self.intern(Entry::Written(global));
        self.definitions.insert(global, definition);
        self.set(global, origin);
    }

    pub fn forget(&mut self, global: Global) {
        self.definitions.remove(&global);
    }

    pub fn set(&mut self, global: Global, origin: Origin) {
        self.of_globals.extend(origin.0.map(|_| (global, origin)));
    }

    pub fn of(&self, global: Global) -> Origin {
        self.of_globals.get(&global).copied().unwrap_or_default()
    }

    pub fn inlined(&mut self, inner: Origin, outer: Origin) -> Origin {
        match (inner, outer) {
            (Origin(None), only) | (only, Origin(None)) => only,
            _ => self.intern(Entry::Inlined { inner, outer }),
        }
    }

    /// The definitions of these origins in order, each once. An inlined one comes before its caller.
    pub fn definitions(&self, origins: impl DoubleEndedIterator<Item = Origin>) -> Vec<DefinitionId> {
        let (mut pending, mut found): (Vec<Origin>, Vec<DefinitionId>) = (origins.rev().collect(), Vec::new());
        for _ in 0..MOST_FOLLOWED {
            let Some(Origin(next)) = pending.pop() else { break };
            match next.map(|at| self.entries[at as usize]) {
                Some(Entry::Inlined { inner, outer }) => pending.extend([outer, inner]),
                Some(Entry::Written(global)) => {
                    found.extend(self.definitions.get(&global).filter(|definition| !found.contains(definition)));
                }
                None => {}
            }
        }
        found
    }
}
