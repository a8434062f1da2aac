//! What names mean: the prelude, the user's definitions over it, and `it`.

pub mod describe;
pub mod hints;
mod link;
pub mod tree;
pub mod writing;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::tree::{Constructor, Family, Origins};
use crate::budget::{Bounded, Budget};
use crate::observe::{Declarations, Declared, Type};
use crate::report::{Fallible, Problem};
use crate::stdlib::{BIRDS, COMBINATORS, PRELUDE};
use crate::syntax::ast::{DataDeclaration, TypeExpr};
use crate::syntax::{Library, Lookup, Place, Syntax};
use crate::term::{ByName, DefinitionId, Name, Names, Node, Term, Terms};

/// Only the latest so many definitions are compared with a result or a misspelt name, so that a
/// statement does not cost the whole session.
pub const MOST_COMPARED: usize = 2000;

/// One run of a file or of typed input. Its definitions can be taken back together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Batch(u32);

impl Batch {
    pub const PRELUDE: Self = Self(0);

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub definition: DefinitionId,
    /// Its statement, which `:info` shows.
    pub place: Place,
    /// In Lamb's, the names of a definition are looked up only when it is used.
    pub syntax: Syntax,
    pub batch: Batch,
    pub is_constructor: bool,
}

impl Entry {
    pub fn is_late(&self) -> bool {
        self.syntax.about().lookup == Lookup::WhenUsed
    }
}

#[derive(Clone, Debug)]
pub struct TypeEntry {
    pub declaration: Rc<DataDeclaration>,
    pub place: Place,
    pub batch: Batch,
}

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Defined(&'a Entry),
    /// A constant, or `it`.
    Term(Term),
}

/// Lamb definitions with their names looked up.
#[derive(Clone, Default)]
pub struct Links {
    pub linked: FxHashMap<Name, Term>,
    /// Every name that was looked up for them. A change to any makes them stale.
    pub mentioned: FxHashSet<Name>,
}

/// The entry in force comes last, after those of other batches that it hides. Most names have one.
pub type Entries = SmallVec<[Entry; 1]>;

#[derive(Clone, Default)]
pub struct Scope {
    pub uses_prelude: bool,
    /// For each [`Library`].
    libraries: [FxHashMap<Name, Entry>; 2],
    user: ByName<Entries>,
    /// Each of the user's definitions, in force or not, in the order made.
    made: Vec<(Name, DefinitionId)>,
    types: Vec<TypeEntry>,
    pub last: Option<(Name, Term)>,
    pub links: Links,
    pub origins: Origins,
    batches: u32,
}

impl Scope {
    fn library(&self, syntax: Syntax) -> Option<&FxHashMap<Name, Entry>> {
        let library = syntax.about().library.filter(|&library| self.uses_prelude || library != Library::Prelude)?;
        Some(&self.libraries[library as usize])
    }

    /// The text of the library that `syntax` sees, if that has yet to be read.
    pub fn unread_library(&self, syntax: Syntax) -> Option<&'static str> {
        self.library(syntax).filter(|library| library.is_empty())?;
        Some(match syntax.about().library? {
            Library::Prelude => PRELUDE,
            Library::Combinators => COMBINATORS,
        })
    }

    pub fn new_batch(&mut self) -> Batch {
        self.batches += 1;
        Batch(self.batches)
    }

    pub fn user_entry(&self, name: Name) -> Option<&Entry> {
        self.user.get(name)?.last()
    }

    pub fn sees_prelude(&self, syntax: Syntax) -> bool {
        self.uses_prelude && syntax.about().library == Some(Library::Prelude)
    }

    pub fn look_up(&self, name: Name, syntax: Syntax) -> Option<Meaning<'_>> {
        let from_prelude = || self.library(syntax)?.get(&name);
        if let Some(entry) = self.user_entry(name).or_else(from_prelude) {
            return Some(Meaning::Defined(entry));
        }
        let constant = syntax.about().constants.iter().find(|constant| constant.name() == name);
        let last = self.last.filter(|&(it, _)| it == name).map(|(_, term)| term);
        constant.map(|&constant| Terms::constant(constant)).or(last).map(Meaning::Term)
    }

    /// The folded name, if it still means what the library of `syntax` says.
    pub fn built_in(&self, name: Name, syntax: Syntax, terms: &Terms) -> Option<Term> {
        match self.look_up(name, syntax)? {
            Meaning::Defined(entry) if entry.batch == Batch::PRELUDE => {
                Some(terms.definition(entry.definition).reference)
            }
            _ => None,
        }
    }

    /// Whether a term has no lambda, and is made of free names and the combinators that come with `syntax` or
    /// with the birds. `it` counts as what it stands for.
    pub fn is_built_in_combination(&self, term: Term, syntax: Syntax, terms: &Terms, budget: &Budget) -> Bounded<bool> {
        let is_built_in = |id: DefinitionId| match self.look_up(terms.definition(id).name, syntax) {
            Some(Meaning::Defined(entry)) if entry.definition == id => {
                entry.place.source.name == BIRDS.path
                    || (entry.batch == Batch::PRELUDE && syntax.about().library == Some(Library::Combinators))
            }
            _ => false,
        };
        let mut holds = true;
        terms.explore(term, budget, |part, node| {
            let is_opened = matches!(node, Node::Apply(..)) || self.last.is_some_and(|(_, it)| it == part);
            holds &= match node {
                Node::Defined(id) => is_opened || is_built_in(id),
                _ => is_opened || matches!(node, Node::Constant(_) | Node::Free(_)),
            };
            holds && is_opened
        })?;
        Ok(holds)
    }

    pub fn is_in_library(&self, name: Name, syntax: Syntax) -> bool {
        self.library(syntax).is_some_and(|library| library.contains_key(&name))
    }

    /// Whether a definition comes with the product, whatever its name means now.
    pub fn is_built_in(&self, id: DefinitionId, terms: &Terms) -> bool {
        let is_lowerings = [terms.fixed_point(), terms.equality()].contains(&terms.definition(id).reference);
        is_lowerings || self.origins.of(id).is_some_and(|(tree, _)| tree.place.source.is_built_in())
    }

    /// Whether the plain spelling of a constant or free name means something else.
    pub fn hides(&self, node: Node, syntax: Syntax) -> bool {
        match node {
            Node::Constant(constant) => self.user_entry(constant.name()).is_some(),
            Node::Free(name) => self.look_up(name, syntax).is_some(),
            _ => false,
        }
    }

    /// Whether the node is a numeral whose digits the user has made a name.
    pub fn hides_numeral(&self, node: Node, terms: &Terms) -> bool {
        matches!(node, Node::Numeral(value) if terms.names.find(&value.to_string()).is_some_and(|digits| self.user_entry(digits).is_some()))
    }

    /// Takes the user's definitions out, so that the prelude cannot see them.
    pub fn set_user_aside(&mut self) -> ByName<Entries> {
        std::mem::take(&mut self.user)
    }

    pub fn restore_user(&mut self, user: ByName<Entries>) {
        self.user = user;
    }

    /// The definitions that `syntax` can name: the latest `most` of the user's, then the prelude's.
    pub fn visible(&self, syntax: Syntax, most: usize) -> impl Iterator<Item = (Name, &Entry)> {
        let prelude =
            self.library(syntax).into_iter().flatten().filter(move |(name, _)| self.user_entry(**name).is_none());
        self.user_entries().take(most).chain(prelude.map(|(&name, entry)| (name, entry)))
    }

    /// The latest first.
    pub fn user_entries(&self) -> impl Iterator<Item = (Name, &Entry)> {
        self.made.iter().rev().filter_map(|&(name, definition)| {
            self.user_entry(name).filter(|entry| entry.definition == definition).map(|entry| (name, entry))
        })
    }

    pub fn define(&mut self, name: Name, entry: Entry) {
        if let (Batch::PRELUDE, Some(library)) = (entry.batch, entry.syntax.about().library) {
            self.libraries[library as usize].insert(name, entry);
            return;
        }
        if self.links.mentioned.contains(&name) {
            self.links = Links::default();
        }
        self.made.push((name, entry.definition));
        let entries = self.user.slot(name);
        match entries.last_mut() {
            Some(hidden) if hidden.batch == entry.batch => *hidden = entry,
            _ => entries.push(entry),
        }
    }

    /// Gives a name just this meaning, which it has had before, or none.
    pub fn rebind(&mut self, name: Name, entry: Option<&Entry>) {
        *self.user.slot(name) = Entries::from_iter(entry.cloned());
    }

    pub fn declare(&mut self, entry: TypeEntry) {
        self.types.push(entry);
    }

    /// The types in force, the latest last.
    pub fn types(&self) -> Vec<&TypeEntry> {
        let mut types: Vec<&TypeEntry> =
            self.types.iter().filter(|entry| self.uses_prelude || entry.batch != Batch::PRELUDE).collect();
        types.sort_by_key(|entry| entry.batch != Batch::PRELUDE);
        types.reverse();
        let mut seen = FxHashSet::default();
        types.retain(|entry| seen.insert(entry.declaration.name));
        types.reverse();
        types
    }

    /// What `name` tests for in a pattern: the user's constructor while it means that, or else a built-in one.
    pub fn constructor_named(&self, name: Name, names: &mut Names) -> Option<Constructor> {
        let declared = self.user_entry(name).and_then(|entry| self.origins.constructor(entry.definition));
        declared.cloned().or_else(|| self.built_in_constructor(name, names))
    }

    /// The constructor that a definition is, whether or not its name still means it.
    pub fn constructor_of(&self, definition: DefinitionId, terms: &mut Terms) -> Option<Constructor> {
        let built_in = self.built_in_constructor(terms.definition(definition).name, &mut terms.names);
        built_in
            .filter(|one| one.definition == Some(definition))
            .or_else(|| self.origins.constructor(definition).cloned())
    }

    pub fn built_in_constructor(&self, name: Name, names: &mut Names) -> Option<Constructor> {
        let (family, tag) = Family::built_in(name, names)?;
        let definition = self.libraries[Library::Prelude as usize].get(&name).map(|entry| entry.definition);
        Some(Constructor { family: Rc::new(family), tag, definition })
    }

    pub fn declarations(&self) -> Declarations {
        let declared = |entry: &TypeEntry| Declared {
            declaration: Rc::clone(&entry.declaration),
            is_from_prelude: entry.batch == Batch::PRELUDE,
        };
        Declarations { types: self.types().into_iter().map(declared).collect(), ..Declarations::default() }
    }

    /// For an answer that can be typed back: it hides each constructor whose name now means something else.
    pub fn declarations_by_name(&self, terms: &Terms, budget: &Budget) -> Declarations {
        let mut declarations = self.declarations();
        let is_replaced = |name: Name| {
            let (Some(new), Some(old)) = (self.user_entry(name), self.libraries[Library::Prelude as usize].get(&name))
            else {
                return false;
            };
            let [new, old] = [new, old].map(|entry| terms.definition(entry.definition).body);
            terms.is_same(new, old, budget) != Ok(true)
        };
        let built_in = ["true", "false", "succ", "pair"].into_iter().filter_map(|word| terms.names.find(word));
        declarations.hidden.extend(built_in.filter(|&name| is_replaced(name)).map(|name| (None, name)));
        for Declared { declaration, is_from_prelude } in &declarations.types {
            for (tag, TypeExpr { name, arguments, .. }) in declaration.constructors.iter().enumerate() {
                let is_alike = |now: &Constructor| {
                    let all = &now.family.constructors;
                    (now.tag, all.len(), all[now.tag].1) == (tag, declaration.constructors.len(), arguments.len())
                };
                let now = self.user_entry(*name).and_then(|entry| self.origins.constructor(entry.definition));
                let is_hidden = if *is_from_prelude { is_replaced(*name) } else { !now.is_some_and(is_alike) };
                if is_hidden {
                    declarations.hidden.insert((Some(declaration.name), *name));
                }
            }
        }
        declarations
    }

    pub fn resolve_type(&self, written: &TypeExpr, terms: &Terms) -> Fallible<Type> {
        self.declarations().resolve(written, &terms.names).map_err(|(error, span)| Problem::Type(error).at(span))
    }

    /// Drops the user's definition and type of this name, and says whether there was either.
    pub fn undefine(&mut self, name: Name) -> bool {
        let types = self.types.len();
        self.types.retain(|entry| entry.batch == Batch::PRELUDE || entry.declaration.name != name);
        self.links = Links::default();
        !std::mem::take(self.user.slot(name)).is_empty() || self.types.len() < types
    }

    /// Takes back the definitions of some batches. What they hid is in force again.
    pub fn retract(&mut self, is_meant: impl Fn(Batch) -> bool) {
        self.user.slots().for_each(|entries| entries.retain(|entry| !is_meant(entry.batch)));
        self.types.retain(|entry| entry.batch == Batch::PRELUDE || !is_meant(entry.batch));
        self.links = Links::default();
    }
}
