//! `:save`: the user's definitions as let notation that loads back the same.
//!
//! They are written from their terms, oldest first. What one of them uses but no name means any
//! more, such as an earlier definition of the same name, is written too, under a primed name.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::budget::{Account, Bounded, Budget};
use crate::lower;
use crate::resolve::Resolver;
use crate::scope::describe::comment_lines;
use crate::scope::writing::Writer;
use crate::scope::{Batch, Entry, Meaning, Scope, TypeEntry};
use crate::syntax::ast::{Action, Statement, TypeExpr};
use crate::syntax::notation::token::is_digits;
use crate::syntax::print::{Style, print, quoted};
use crate::syntax::{Context, SAVED_HEADER, Source, Syntax, parse_file};
use crate::term::{DefinitionId, DefinitionKind, Name, Node, Term, Terms};

pub const SAVED_SYNTAX: Syntax = Syntax::Let;

/// The names under which definitions are written, where those are not their own.
#[derive(Default)]
struct Aliases {
    given: FxHashMap<DefinitionId, Name>,
    taken: HashSet<Name>,
}

struct Saving<'a> {
    scope: &'a mut Scope,
    terms: &'a mut Terms,
}

/// The prelude must have been read.
pub fn saved_text(scope: &mut Scope, terms: &mut Terms, budget: &Budget) -> Bounded<String> {
    let entries: Vec<(Name, Entry)> = scope.user_entries().map(|(name, entry)| (name, entry.clone())).collect();
    let mut own: FxHashMap<DefinitionId, Entry> = FxHashMap::default();
    for (name, entry) in entries {
        let reference = scope.reference(name, &entry, terms, budget)?;
        if let Node::Defined(id) = terms.node(reference) {
            own.insert(id, entry);
        }
    }
    let mark = terms.mark();
    let text = Saving { scope, terms }.write_definitions(&own, budget);
    terms.release(mark);
    text
}

impl Saving<'_> {
    fn write_definitions(&mut self, own: &FxHashMap<DefinitionId, Entry>, budget: &Budget) -> Bounded<String> {
        let mut text = format!("{SAVED_HEADER}, in format 2.\n");
        let mut declared = HashSet::new();
        for entry in self.scope.types().into_iter().filter(|entry| entry.batch != Batch::PRELUDE) {
            let _ = writeln!(text, "{}{}", self.spaced_comment(&entry.place), self.declaration_text(entry));
            declared.insert((entry.batch, entry.place.span.start()));
        }
        let as_written = self.as_written(own, budget)?;
        let mut aliases = Aliases::default();
        let mut needed: BTreeSet<DefinitionId> = own.keys().copied().collect();
        let mut pending: Vec<DefinitionId> = needed.iter().copied().filter(|id| !as_written.contains_key(id)).collect();
        let mut locals: FxHashMap<DefinitionId, Vec<DefinitionId>> = FxHashMap::default();
        while let Some(id) = pending.pop() {
            for used in self.definitions_used(id, &mut aliases.taken, budget)? {
                if self.terms.definition(used).kind == DefinitionKind::Local {
                    locals.entry(id).or_default().push(used);
                } else if !self.is_from_prelude(used, budget) && needed.insert(used) {
                    pending.push(used);
                }
            }
        }
        for id in needed {
            let entry = own.get(&id);
            if entry.is_some_and(|entry| {
                entry.is_constructor && declared.contains(&(entry.batch, entry.place.span.start()))
            }) {
                continue;
            }
            if let Some(statement) = as_written.get(&id) {
                text += statement;
                continue;
            }
            let name = if entry.is_some() { self.terms.definition(id).name } else { self.give_alias(id, &mut aliases) };
            let comment = entry
                .filter(|entry| entry.syntax.is_legible())
                .map_or(String::new(), |entry| self.spaced_comment(&entry.place));
            let value = self.saved_value(id, locals.remove(&id).unwrap_or_default(), &mut aliases, budget)?;
            let _ = writeln!(text, "{comment}{} = {value}", quoted(self.terms, name));
            budget.hold(Account::Trace, text.len())?;
        }
        Ok(text)
    }

    /// The statements with a `case` or `mutual`, which no term could give back. One counts only if
    /// it still means the same. The first of its definitions has its text, and the others none.
    fn as_written(
        &mut self,
        own: &FxHashMap<DefinitionId, Entry>,
        budget: &Budget,
    ) -> Bounded<FxHashMap<DefinitionId, String>> {
        let mut found = FxHashMap::default();
        for entry in own.values().filter(|entry| entry.syntax == SAVED_SYNTAX && !entry.is_constructor) {
            let text = entry.place.text();
            if found.contains_key(&entry.definition) || !(text.contains("case") || text.starts_with("mutual")) {
                continue;
            }
            // With its own indentation it has the layout that it had.
            let indent =
                entry.place.source.text[entry.place.line_range()].chars().take_while(|sign| sign.is_whitespace());
            let text = format!("{}{}\n", indent.collect::<String>(), text.replace("\r\n", "\n").replace('\r', "\n"));
            let defined = self.same_definitions(&text, own, budget)?.filter(|ids| ids.contains(&entry.definition));
            let mut statement = Some(self.spaced_comment(&entry.place) + &text);
            found.extend(defined.into_iter().flatten().map(|id| (id, statement.take().unwrap_or_default())));
        }
        Ok(found)
    }

    /// What a text defines, if read now it gives just that, from names that will have been saved.
    fn same_definitions(
        &mut self,
        text: &str,
        own: &FxHashMap<DefinitionId, Entry>,
        budget: &Budget,
    ) -> Bounded<Option<Vec<DefinitionId>>> {
        let mut context = Context { terms: self.terms, budget, signature: |_| None, quote_is_name: false };
        let Ok(script) = parse_file(text, SAVED_SYNTAX, &mut context).whole() else { return Ok(None) };
        let [Statement { action, span, .. }] = &script.statements[..] else { return Ok(None) };
        let (place, is_group) = (Source::new("", text).place(*span), matches!(action, Action::DefineMutually(_)));
        let tree = Resolver::new(self.terms, self.scope, &script, place, SAVED_SYNTAX, budget).definitions(action);
        let bodies = tree.and_then(|tree| lower::definitions(&tree, self.terms, budget));
        let ids: Option<Vec<DefinitionId>> =
            action.bindings().iter().map(|binding| Some(self.scope.user_entry(binding.name)?.definition)).collect();
        let (Ok(bodies), Some(ids)) = (bodies, ids) else { return Ok(None) };
        for (&id, body) in ids.iter().zip(bodies) {
            let mut used = self.definitions_used(id, &mut HashSet::new(), budget)?;
            if let (Some(group), true) = (used.first().copied(), is_group) {
                used = self.definitions_used(group, &mut HashSet::new(), budget)?;
            }
            let is_there = |&used: &DefinitionId| {
                let definition = self.terms.definition(used);
                let is_built_in = [self.terms.fixed_point(), self.terms.equality()].contains(&definition.reference);
                own.contains_key(&used)
                    || definition.kind == DefinitionKind::Local
                    || is_built_in
                    || self.is_from_prelude(used, budget)
            };
            if !self.terms.is_same(body, self.terms.definition(id).body, budget)? || !used.iter().all(is_there) {
                return Ok(None);
            }
        }
        Ok(Some(ids))
    }

    /// As it was written, if that was in the let notation.
    fn declaration_text(&self, entry: &TypeEntry) -> String {
        if !entry.declaration.has_dispatchers {
            return entry.place.text().to_owned();
        }
        let words = |one: &TypeExpr| {
            [one]
                .into_iter()
                .chain(&one.arguments)
                .map(|word| quoted(self.terms, word.name))
                .collect::<Vec<String>>()
                .join(" ")
        };
        let constructors: Vec<String> = entry.declaration.constructors.iter().map(words).collect();
        format!("data {} = {}", quoted(self.terms, entry.declaration.name), constructors.join(" | "))
    }

    fn spaced_comment(&self, place: &crate::syntax::Place) -> String {
        let lines = comment_lines(place);
        if lines.is_empty() || lines.starts_with(SAVED_HEADER) { String::new() } else { format!("\n{lines}") }
    }

    /// The definitions that one names, also from inside its own `let`s. Its free names are noted.
    fn definitions_used(
        &self,
        id: DefinitionId,
        free: &mut HashSet<Name>,
        budget: &Budget,
    ) -> Bounded<BTreeSet<DefinitionId>> {
        let mut used = BTreeSet::new();
        self.terms.explore(self.terms.definition(id).body, budget, |_, node| match node {
            Node::Defined(inner) => used.insert(inner) && self.terms.definition(inner).kind == DefinitionKind::Local,
            Node::Free(name) => free.insert(name),
            _ => true,
        })?;
        Ok(used)
    }

    /// Whether its name will mean it without being saved.
    fn is_from_prelude(&self, id: DefinitionId, budget: &Budget) -> bool {
        let body = |id: DefinitionId| self.terms.definition(id).body;
        let Some(Meaning::Defined(entry)) = self.scope.look_up(self.terms.definition(id).name, Syntax::Let) else {
            return false;
        };
        entry.batch == Batch::PRELUDE && self.terms.is_same(body(entry.definition), body(id), budget) == Ok(true)
    }

    fn give_alias(&mut self, id: DefinitionId, aliases: &mut Aliases) -> Name {
        let definition = self.terms.definition(id);
        let stem = self.terms.names.text(definition.name).to_owned();
        let plain = (definition.kind == DefinitionKind::Local && !is_digits(&stem)).then(|| stem.clone());
        let numbered = (aliases.given.len()..).map(|number| format!("{stem}'{number}"));
        for text in plain.into_iter().chain([format!("{stem}'")]).chain(numbered) {
            let name = self.terms.names.intern(&text);
            if self.scope.look_up(name, Syntax::Let).is_none() && aliases.taken.insert(name) {
                aliases.given.insert(id, name);
                return name;
            }
        }
        unreachable!("the numbered names have no end")
    }

    fn saved_value(
        &mut self,
        id: DefinitionId,
        locals: Vec<DefinitionId>,
        aliases: &mut Aliases,
        budget: &Budget,
    ) -> Bounded<String> {
        let mut bindings = Vec::new();
        for &local in &locals {
            let name = self.give_alias(local, aliases);
            bindings.push(format!("{} = {}", quoted(self.terms, name), self.saved_term(local, true, aliases, budget)?));
        }
        let body = self.saved_term(id, locals.is_empty(), aliases, budget)?;
        locals.iter().for_each(|local| _ = aliases.taken.remove(&aliases.given[local]));
        Ok(if bindings.is_empty() { body } else { format!("let {} in {body}", bindings.join("; ")) })
    }

    /// `Y (\f -> \x -> …)` is written as the recursion that it came from, if `may_recurse`.
    fn saved_term(
        &mut self,
        id: DefinitionId,
        may_recurse: bool,
        aliases: &Aliases,
        budget: &Budget,
    ) -> Bounded<String> {
        let definition = self.terms.definition(id);
        let mut term: Term = definition.body;
        if let Some(body) = self.terms.recursion_of(id).filter(|_| may_recurse)
            && matches!(self.terms.node(body), Node::Lambda(..))
        {
            term = self.terms.instantiate(body, definition.reference, budget)?;
        }
        let term = Writer::new(self.scope, Syntax::Let).without_hidden_numerals(self.terms, term, budget)?;
        let is_hidden = |node: Node| {
            self.scope.hides(node, Syntax::Let) || matches!(node, Node::Free(name) if self.scope.is_in_prelude(name))
        };
        let style =
            Style { is_hidden: &is_hidden, alias: &|id| aliases.given.get(&id).copied(), ..Style::plain(Syntax::Let) };
        Ok(print(self.terms, term, style, budget)?.text)
    }
}
