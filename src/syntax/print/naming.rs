//! Names for binders. A binder keeps its own unless that would capture something in its scope.
//!
//! A first pass numbers the uses of names and links each to the next use of the same thing. While
//! writing, "does this scope use that?" is then one comparison, so printing stays linear.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::hold_output;
use super::layout::{BinderId, Layout, Piece};
use crate::budget::{Bounded, Budget};
use crate::syntax::Syntax;
use crate::term::{Name, Terms};

const NEVER: u32 = u32::MAX;

struct Binder {
    /// The number of its next use.
    upcoming: u32,
    /// The number of the first use, of anything, after its scope. Once named, its spelling.
    end_or_spelling: u32,
}

/// A name as it is written.
struct Spelling<'t> {
    text: Cow<'t, str>,
    /// The next use of the free or defined name that is written so.
    upcoming: u32,
    /// The innermost binder in scope that is written so.
    binder: u32,
}

pub struct Naming<'t> {
    terms: &'t Terms,
    /// For each use, the next use of the same thing.
    following: Vec<u32>,
    binders: Vec<Binder>,
    spellings: Vec<Spelling<'t>>,
    by_text: FxHashMap<Cow<'t, str>, u32>,
    /// For each binder in scope, its spelling and the binder that it hides.
    scope: Vec<(u32, u32)>,
    uses_written: usize,
    binders_written: u32,
    renamed: usize,
}

impl<'t> Naming<'t> {
    pub fn survey(terms: &'t Terms, mut layout: Layout<'t>, syntax: Syntax, budget: &Budget) -> Bounded<Self> {
        let mut naming = Self {
            terms,
            following: Vec::new(),
            binders: Vec::new(),
            spellings: Vec::new(),
            by_text: FxHashMap::default(),
            scope: Vec::new(),
            uses_written: 0,
            binders_written: 0,
            renamed: 0,
        };
        let mut open: Vec<usize> = Vec::new();
        // First each use links back to the one before; the links are turned round at the end.
        while let Some(piece) = layout.next() {
            hold_output(naming.bytes() + layout.bytes(), budget)?;
            let number = naming.following.len() as u32;
            let latest = match piece {
                Piece::Bind(_) => {
                    open.push(naming.binders.len());
                    naming.binders.push(Binder { upcoming: NEVER, end_or_spelling: NEVER });
                    continue;
                }
                Piece::Unbind(count) => {
                    for binder in open.drain(open.len() - count as usize..) {
                        naming.binders[binder].end_or_spelling = number;
                    }
                    continue;
                }
                Piece::Variable(BinderId(binder)) => &mut naming.binders[binder as usize].upcoming,
                Piece::Free(name) | Piece::Defined(name) => naming.global(terms.names.text(name).into()),
                Piece::Church(_) if syntax.has_literals() => continue,
                Piece::Numeral(value) | Piece::Church(value) => naming.global(value.to_string().into()),
                _ => continue,
            };
            let before = std::mem::replace(latest, number);
            naming.following.push(before);
        }
        let chains = naming.binders.iter_mut().map(|binder| &mut binder.upcoming);
        for head in chains.chain(naming.spellings.iter_mut().map(|spelling| &mut spelling.upcoming)) {
            let mut at = std::mem::replace(head, NEVER);
            while at != NEVER {
                let earlier = std::mem::replace(&mut naming.following[at as usize], *head);
                (*head, at) = (at, earlier);
            }
        }
        Ok(naming)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.following.as_slice())
            + size_of_val(self.binders.as_slice())
            + size_of_val(self.scope.as_slice())
            + size_of_val(self.spellings.as_slice()) * 3
    }

    pub fn renamed(&self) -> usize {
        self.renamed
    }

    fn spelling(&mut self, text: Cow<'t, str>) -> usize {
        if let Some(&known) = self.by_text.get(&*text) {
            return known as usize;
        }
        self.by_text.insert(text.clone(), self.spellings.len() as u32);
        self.spellings.push(Spelling { text, upcoming: NEVER, binder: NEVER });
        self.spellings.len() - 1
    }

    fn global(&mut self, text: Cow<'t, str>) -> &mut u32 {
        let spelling = self.spelling(text);
        &mut self.spellings[spelling].upcoming
    }

    /// Whether what is written so around here is used before `end`.
    fn is_needed(&self, spelling: usize, end: u32) -> bool {
        let Spelling { upcoming, binder, .. } = self.spellings[spelling];
        end > if binder == NEVER { upcoming } else { self.binders[binder as usize].upcoming }
    }

    /// Names the next binder.
    pub fn bind(&mut self, hint: Name, syntax: Syntax) -> &str {
        let (id, hint) = (self.binders_written, self.terms.names.text(hint));
        let end = self.binders[id as usize].end_or_spelling;
        let mut spelling = self.spelling(hint.into());
        let mut attempt = 0;
        while self.is_needed(spelling, end) {
            attempt += 1;
            spelling = self.spelling(variant(hint, attempt, self.scope.len(), syntax).into());
        }
        self.renamed += usize::from(attempt > 0);
        self.binders_written += 1;
        self.binders[id as usize].end_or_spelling = spelling as u32;
        let hidden = std::mem::replace(&mut self.spellings[spelling].binder, id);
        self.scope.push((spelling as u32, hidden));
        &self.spellings[spelling].text
    }

    pub fn unbind(&mut self, count: u32) {
        for (spelling, hidden) in self.scope.drain(self.scope.len() - count as usize..).rev() {
            self.spellings[spelling as usize].binder = hidden;
        }
    }

    fn next_use(&mut self) -> u32 {
        self.uses_written += 1;
        self.following[self.uses_written - 1]
    }

    pub fn use_binder(&mut self, BinderId(id): BinderId) -> &str {
        self.binders[id as usize].upcoming = self.next_use();
        &self.spellings[self.binders[id as usize].end_or_spelling as usize].text
    }

    pub fn use_global(&mut self, text: &str) {
        let upcoming = self.next_use();
        if let Some(&spelling) = self.by_text.get(text) {
            self.spellings[spelling as usize].upcoming = upcoming;
        }
    }

    /// Whether a binder in scope is written so.
    pub fn binds(&self, text: &str) -> bool {
        self.by_text.get(text).is_some_and(|&spelling| self.spellings[spelling as usize].binder != NEVER)
    }
}

/// Another name for `hint`. The depth makes it differ from those around it without a search.
fn variant(hint: &str, attempt: usize, depth: usize, syntax: Syntax) -> String {
    let most = syntax.spelling().most_primes;
    if attempt <= most {
        format!("{hint}{}", "'".repeat(attempt))
    } else {
        format!("{hint}_{depth}{}", "'".repeat(attempt - most - 1))
    }
}
