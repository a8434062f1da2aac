//! `:save`: the user's definitions as let notation that loads back the same.
//!
//! Types come first, and then the definitions, oldest first. Each name is defined once, with the meaning
//! that it has now. What is still used but has no name any more, such as an earlier definition of the
//! same name or a dropped constructor, is written under a primed name.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::{Account, Bounded, Budget};
use crate::lower;
use crate::resolve::Resolver;
use crate::scope::describe::comment_lines;
use crate::scope::tree::{Constructor, Expr};
use crate::scope::writing::Writer;
use crate::scope::{Batch, Entry, Meaning, Scope, TypeEntry};
use crate::stdlib::prelude_defines;
use crate::syntax::ast::{DataDeclaration, Statement, TypeExpr};
use crate::syntax::notation::token::is_literal;
use crate::syntax::print::{Style, print, quoted};
use crate::syntax::{Context, Place, SAVED_HEADER, Source, Syntax, parse_file};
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
        let mut aliases = Aliases::default();
        let as_written = self.as_written(own, &mut aliases.taken, budget)?;
        aliases.taken.extend(self.scope.types().into_iter().map(|entry| entry.declaration.name));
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
        let mut constructors = FxHashMap::default();
        for (declaration, entry) in self.types(own) {
            let name =
                if entry.is_some() { declaration.name } else { self.fresh(declaration.name, false, &mut aliases) };
            let names = self.constructor_names(&declaration, &mut aliases);
            let comment = entry.as_ref().map_or(String::new(), |entry| self.spaced_comment(&entry.place));
            let has_own_names = declaration.constructors.iter().zip(&names).all(|(one, &name)| one.name == name);
            let _ = match entry.filter(|_| has_own_names && !declaration.has_dispatchers) {
                Some(entry) => writeln!(text, "{comment}{}", unindented(&entry.place)),
                None => writeln!(text, "{comment}{}", self.declaration_text(&declaration, name, &names)),
            };
            constructors.insert(Rc::as_ptr(&declaration), names);
        }
        needed.retain(|&id| {
            let declared =
                |one: &Constructor| Some(constructors.get(&Rc::as_ptr(one.family.declaration.as_ref()?))?[one.tag]);
            let name = self.scope.origins.constructor(id).and_then(declared);
            aliases.given.extend(name.map(|name| (id, name)));
            name.is_none()
        });
        for id in needed {
            let entry = own.get(&id);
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

    /// The types that have a constructor in force and have lost their own name, and then those in force.
    fn types(&self, own: &FxHashMap<DefinitionId, Entry>) -> Vec<(Rc<DataDeclaration>, Option<TypeEntry>)> {
        let in_force: Vec<&TypeEntry> =
            self.scope.types().into_iter().filter(|entry| entry.batch != Batch::PRELUDE).collect();
        let mut seen: HashSet<_> = in_force.iter().map(|entry| Rc::as_ptr(&entry.declaration)).collect();
        let ids: BTreeSet<&DefinitionId> = own.keys().collect();
        let declarations =
            ids.into_iter().filter_map(|&id| self.scope.origins.constructor(id)?.family.declaration.clone());
        let replaced = declarations
            .filter(|declaration| seen.insert(Rc::as_ptr(declaration)))
            .map(|declaration| (declaration, None));
        replaced.chain(in_force.into_iter().map(|entry| (Rc::clone(&entry.declaration), Some(entry.clone())))).collect()
    }

    fn constructor_names(&mut self, declaration: &Rc<DataDeclaration>, aliases: &mut Aliases) -> Vec<Name> {
        let name = |one: &TypeExpr| {
            let now =
                self.scope.user_entry(one.name).and_then(|entry| self.scope.origins.constructor(entry.definition));
            let is_own =
                now.and_then(|now| now.family.declaration.as_ref()).is_some_and(|now| Rc::ptr_eq(now, declaration));
            if is_own { one.name } else { self.fresh(one.name, false, aliases) }
        };
        declaration.constructors.iter().map(name).collect()
    }

    /// The statements with a `case` or `mutual`, which no term could give back. One counts only if it
    /// still means the same. The first of its definitions has its text, and the others none.
    fn as_written(
        &mut self,
        own: &FxHashMap<DefinitionId, Entry>,
        taken: &mut HashSet<Name>,
        budget: &Budget,
    ) -> Bounded<FxHashMap<DefinitionId, String>> {
        let (mut found, mut tried) = (FxHashMap::default(), HashSet::new());
        for entry in own.values().filter(|entry| entry.syntax == SAVED_SYNTAX && !entry.is_constructor) {
            let Entry { place, batch, .. } = entry;
            if !tried.insert((*batch, place.span.start()))
                || !(place.text().contains("case") || place.text().starts_with("mutual"))
            {
                continue;
            }
            let text = unindented(place) + "\n";
            let defined = self.same_definitions(&text, entry, taken, budget)?;
            let mut statement = Some(self.spaced_comment(place) + &text);
            found.extend(defined.into_iter().flatten().map(|id| (id, statement.take().unwrap_or_default())));
        }
        Ok(found)
    }

    /// What the statement of `entry` defines, if at its place in the file its `text` will give just that.
    /// The names that the text binds or leaves free are added to `taken`.
    fn same_definitions(
        &mut self,
        text: &str,
        entry: &Entry,
        taken: &mut HashSet<Name>,
        budget: &Budget,
    ) -> Bounded<Option<Vec<DefinitionId>>> {
        let mut context = Context { terms: self.terms, budget, signature: |_| None, quote_is_name: false };
        let script = parse_file(text, SAVED_SYNTAX, &mut context);
        let ([Statement { action, span, .. }], [], []) =
            (&script.statements[..], &script.errors[..], &script.needs[..])
        else {
            return Ok(None);
        };
        let is_its_own = |now: &&Entry| (now.batch, now.place.span) == (entry.batch, entry.place.span);
        let ids = action.defined().map(|name| self.scope.user_entry(name).filter(is_its_own).map(|now| now.definition));
        let Some(ids) = ids.collect::<Option<Vec<DefinitionId>>>() else { return Ok(None) };
        let place = Source::new("", text).place(*span);
        let lowered = Resolver::new(self.terms, self.scope, &script, place, SAVED_SYNTAX, budget)
            .definitions(action)
            .and_then(|tree| Ok((lower::definitions(&tree, self.terms, budget)?, tree)));
        let (bodies, tree) = match lowered {
            Ok(lowered) => lowered,
            Err(failure) => return failure.stop().map_or(Ok(None), Err),
        };
        let word = |name: Name| self.terms.names.text(name);
        let is_there = |expr: Expr| match expr {
            Expr::Global(name, _) => match self.scope.look_up(name, SAVED_SYNTAX) {
                Some(Meaning::Defined(used)) => {
                    used.batch == Batch::PRELUDE || used.is_constructor || (used.definition < ids[0] && !used.is_late())
                }
                _ => word(name) != "it",
            },
            Expr::Free(name) => word(name) != "it" && !prelude_defines(word(name)),
            _ => true,
        };
        let free = tree.unknown.iter().map(|unknown| unknown.name);
        let mut names = tree.binders().iter().map(|binder| binder.name).chain(free).chain(action.defined());
        // To define these changes how the rest of the file is read.
        let is_safe =
            |name: Name| word(name) != "'" && (word(name) != "mutual" || !action.defined().any(|own| own == name));
        if !tree.nodes().all(|(_, expr)| is_there(expr))
            || !names.all(is_safe)
            || text.split_whitespace().any(|word| word == "'")
        {
            return Ok(None);
        }
        taken.extend(tree.binders().iter().map(|binder| binder.name));
        taken.extend(tree.nodes().filter_map(|(_, expr)| if let Expr::Free(name) = expr { Some(name) } else { None }));
        // The first member of a group holds all the others.
        Ok(self.terms.is_same(bodies[0], self.terms.definition(ids[0]).body, budget)?.then_some(ids))
    }

    fn declaration_text(&self, declaration: &DataDeclaration, name: Name, constructors: &[Name]) -> String {
        let parameters: String =
            declaration.parameters.iter().map(|&one| format!(" {}", quoted(self.terms, one))).collect();
        let written =
            declaration.constructors.iter().zip(constructors).map(|(one, &name)| self.applied(name, &one.arguments));
        format!("data {}{parameters} = {}", quoted(self.terms, name), written.collect::<Vec<String>>().join(" | "))
    }

    fn applied(&self, name: Name, arguments: &[TypeExpr]) -> String {
        arguments.iter().fold(quoted(self.terms, name), |text, one| match self.applied(one.name, &one.arguments) {
            inner if one.arguments.is_empty() => format!("{text} {inner}"),
            inner => format!("{text} ({inner})"),
        })
    }

    fn spaced_comment(&self, place: &Place) -> String {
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
        let name = self.fresh(definition.name, definition.kind == DefinitionKind::Local, aliases);
        aliases.given.insert(id, name);
        name
    }

    /// A name like `stem` that nothing else in the file has.
    fn fresh(&mut self, stem: Name, may_be_plain: bool, aliases: &mut Aliases) -> Name {
        let stem = self.terms.names.text(stem).to_owned();
        let plain = (may_be_plain && !is_literal(&stem) && !prelude_defines(&stem)).then(|| stem.clone());
        let numbered = (aliases.given.len()..).map(|number| format!("{stem}'{number}"));
        for text in plain.into_iter().chain([format!("{stem}'")]).chain(numbered) {
            let name = self.terms.names.intern(&text);
            if self.scope.look_up(name, Syntax::Let).is_none() && aliases.taken.insert(name) {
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
        // A free name must stay free, whatever the session that loads the file has defined.
        let is_hidden = |node: Node| self.scope.hides(node, Syntax::Let) || matches!(node, Node::Free(_));
        let style =
            Style { is_hidden: &is_hidden, alias: &|id| aliases.given.get(&id).copied(), ..Style::plain(Syntax::Let) };
        Ok(print(self.terms, term, style, budget)?.text)
    }
}

/// A statement as if it stood at the margin.
fn unindented(place: &Place) -> String {
    let line = &place.source.text[place.line_range()];
    let indent = &line[..line.len() - line.trim_start().len()];
    let text = place.text().replace("\r\n", "\n").replace('\r', "\n");
    text.split('\n').map(|line| line.strip_prefix(indent).unwrap_or(line)).collect::<Vec<&str>>().join("\n")
}
