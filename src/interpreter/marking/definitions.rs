//! The session for one handed-in file: what each name means there, and making definitions on demand.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::meter::Meter;
use super::rules::Liberty;
use super::sheet::{Item, Sheet};
use super::{Judged, objection};
use crate::budget::{Bounded, Stop};
use crate::host::Host;
use crate::interpreter::Interpreter;
use crate::interpreter::commands::matching;
use crate::interpreter::files::OpenFile;
use crate::interpreter::load::Silence;
use crate::interpreter::run::Run;
use crate::report::{Diagnostic, Failure, Fallible, Medium, Reply, Severity, Sink};
use crate::resolve::letters::joined;
use crate::resolve::order::components;
use crate::scope::Entry;
use crate::settings::Settings;
use crate::syntax::ast::{Action, Script};
use crate::syntax::print::quoted;
use crate::syntax::{self, Calculus, Context, Source, Span, Syntax};
use crate::term::{Mark, Name, Node};

/// So many remarks are made on a file.
const MOST_REMARKS: usize = 10;
/// The steps for one task, unless the settings or the exercise give others. Each loop in a class takes them all.
const STEPS_OF_A_TERM: u64 = 200_000;
const STEPS_OF_A_PROGRAM: u64 = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Given(usize),
    HandedIn(usize),
}

pub struct Marker {
    pub interpreter: Interpreter,
    meter: Rc<Meter>,
    pub exercise: Sheet,
    /// There is none while the exercise is tried on its own.
    pub handed_in: Option<Sheet>,
    blanks: FxHashSet<usize>,
    imported: FxHashMap<Name, Entry>,
    /// Those that the exercise takes.
    liberties: FxHashSet<Liberty>,
    made: FxHashMap<Key, Judged<FxHashMap<Name, Entry>>>,
}

/// Keeps the errors of the exercise's imports.
struct Errors(Vec<Diagnostic>);

impl Sink for Errors {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        if let Reply::Diagnostic(error @ Diagnostic { severity: Severity::Error, .. }) = reply {
            self.0.push(error);
        }
        Ok(())
    }
}

impl Marker {
    /// Reads the exercise, and runs its imports and its `:set`s.
    pub fn new(source: &Rc<Source>, settings: Settings, host: &Rc<dyn Host>) -> Result<Self, Vec<Diagnostic>> {
        let (meter, limits, path) = (Rc::new(Meter::new(host)), settings.limits, Path::new(&source.name));
        let mut interpreter = Interpreter::new(settings, Rc::clone(&meter) as Rc<dyn Host>);
        let describe = |failure: Failure| failure.diagnostic(Some(source), limits);
        let (script, _) = interpreter.parse_detecting(&source.text, interpreter.clues(Some(path), None));
        let is_pure = script.statements.last().is_some_and(|last| last.syntax.about().calculus == Calculus::PureLambda);
        interpreter.settings.limits.steps.get_or_insert(if is_pure { STEPS_OF_A_TERM } else { STEPS_OF_A_PROGRAM });
        let mut errors = Errors(script.errors.iter().map(|error| describe(error.clone().into())).collect());
        interpreter.files.loading.push(OpenFile { identity: path.to_owned(), path: path.to_owned() });
        for statement in &script.statements {
            interpreter.prepare(statement.syntax);
            let is_set = |word: &str| matches!(matching(word)[..], [only] if only.name == "set");
            if matches!(&statement.action, Action::Import(..))
                || matches!(&statement.action, Action::Command(given) if is_set(&given.name.text))
            {
                let mut run = Run::muted(source, Rc::default(), interpreter.scope.new_batch(), &mut errors);
                let result = interpreter.run_statement(statement, &mut run);
                errors.0.extend(result.err().map(|failure| describe(failure.at(statement.span))));
            }
        }
        if !errors.0.is_empty() {
            return Err(errors.0);
        }
        let imported = interpreter.scope.user_entries().map(|(name, entry)| (name, entry.clone())).collect();
        // With `K` as a free name, a proof that has no last term would hold before it has begun.
        let prepare = |script: &mut Script| {
            script.is_in_elsas_spelling &= !script
                .statements
                .iter()
                .any(|one| matches!(&one.action, Action::Prove(proof) if proof.steps.is_empty()));
        };
        let exercise = Sheet::new(source, script, FxHashSet::default(), &mut interpreter, prepare)
            .map_err(|stop| vec![describe(stop.into())])?;
        let (blanks, liberties, made) = Default::default();
        let mut marker = Self { interpreter, meter, exercise, handed_in: None, blanks, imported, liberties, made };
        let keys = (0..marker.exercise.items.len()).map(Key::Given);
        marker.liberties = keys.flat_map(|key| marker.liberties_of(key)).map(|(liberty, _)| liberty).collect();
        Ok(marker)
    }

    /// Makes the exercise's own definitions, and gives those that have a free name.
    pub fn find_blanks(&mut self) -> Judged<FxHashSet<usize>> {
        for at in 0..self.exercise.items.len() {
            self.make(Key::Given(at))?;
        }
        Ok(std::mem::take(&mut self.blanks))
    }

    /// Reads the handed-in file in the syntax of the tasks, and gives the remarks on it.
    pub fn hand_in(&mut self, source: &Rc<Source>, blanks: &FxHashSet<usize>) -> Judged<Vec<Diagnostic>> {
        let first = self.exercise.items.iter().find(|item| item.statement().action.is_check());
        let (syntax, is_for_elsa) =
            first.map_or((Syntax::Let, false), |task| (task.statement().syntax, task.script.is_in_elsas_spelling));
        let given: FxHashSet<Name> = self.exercise.definitions.keys().copied().collect();
        // Since no command is known, not even `:set syntax` has an effect.
        let parse = |context: &mut Context| {
            context.signature = |_| None;
            syntax::parse_file(&source.text, syntax, context)
        };
        let mut script = self.interpreter.with_parser(parse);
        script.needs.retain(|need| !given.contains(&need.name));
        let script = self.interpreter.with_needs_met(script);
        let limits = self.interpreter.settings.limits;
        let describe = |failure: Failure| failure.diagnostic(Some(source), limits);
        let errors = script.errors.iter().map(|error| describe(error.clone().into()));
        let ignored =
            script.statements.iter().filter(|one| matches!(one.action, Action::Import(..) | Action::Command(_)));
        let ignored = ignored
            .take(1)
            .map(|one| Diagnostic::new(Severity::Note, "commands and imports are ignored").at(source.place(one.span)));
        let remarks: Vec<Diagnostic> = errors.take(MOST_REMARKS).chain(ignored).collect();
        let prepare = |script: &mut Script| {
            script.is_in_elsas_spelling &= is_for_elsa;
            // The prelude's function of that name is no answer.
            script.unseen.extend(blanks.iter().flat_map(|&at| &self.exercise.items[at].defines));
        };
        let sheet =
            Sheet::new(source, script, given, &mut self.interpreter, prepare).map_err(|stop| describe(stop.into()))?;
        if sheet.items.is_empty() {
            let error = remarks.into_iter().find(|remark| remark.severity == Severity::Error);
            return Err(error.unwrap_or_else(|| objection("the file has no definition and no proof")).into());
        }
        (self.handed_in, self.blanks) = (Some(sheet), blanks.clone());
        Ok(remarks)
    }

    pub fn is_fixed(&self, at: usize) -> bool {
        !self.exercise.items[at].defines.is_empty() && !self.blanks.contains(&at)
    }

    pub fn sheet(&self, key: Key) -> &Sheet {
        match (key, &self.handed_in) {
            (Key::HandedIn(_), Some(sheet)) => sheet,
            _ => &self.exercise,
        }
    }

    pub fn item(&self, key: Key) -> &Item {
        let (Key::Given(at) | Key::HandedIn(at)) = key;
        &self.sheet(key).items[at]
    }

    pub fn refuse<T>(&self, key: Key, span: Span, message: String, hint: &str) -> Judged<T> {
        Err(objection(message).with_hint(hint).at(self.sheet(key).source.place(span)).into())
    }

    pub fn describe(&self, key: Key, failure: impl Into<Failure>) -> Box<Diagnostic> {
        let failure = failure.into().at(self.item(key).statement().span);
        let hint = (failure.stop() == Some(Stop::Steps))
            .then(|| "it may never end; if it does, `--max-steps` allows more".to_owned());
        failure.with_hint(hint).diagnostic(Some(&self.sheet(key).source), self.interpreter.settings.limits).into()
    }

    pub fn refill(&self) {
        self.meter.refill(self.interpreter.settings.limits.steps);
    }

    /// The syntax error in the handed-in statement of that name, unless a later one has mended it.
    pub fn broken(&self, name: Name, mended: Option<usize>) -> Judged<()> {
        let Some(sheet) = &self.handed_in else { return Ok(()) };
        let is_last = |error: &&syntax::SyntaxError| {
            mended.is_none_or(|at| sheet.items[at].statement().span.start() < error.span.start())
        };
        match sheet.broken.get(&name).filter(is_last) {
            Some(error) => Err(Failure::from(error.clone())
                .diagnostic(Some(&sheet.source), self.interpreter.settings.limits)
                .into()),
            None => Ok(()),
        }
    }

    /// The definition that `name` means inside `user`. `None` leaves it to the imports and the library.
    fn meaning(&self, name: Name, user: Key) -> Judged<Option<Key>> {
        let given = match user {
            Key::Given(at) => self.exercise.meaning(name, at),
            Key::HandedIn(_) => self.exercise.last(name),
        };
        let Some(sheet) = &self.handed_in else { return Ok(given.map(Key::Given)) };
        let own = match (given, user) {
            (Some(fixed), _) if !self.blanks.contains(&fixed) => return Ok(Some(Key::Given(fixed))),
            (None, Key::Given(_)) => return Ok(None),
            (None, _) if self.imported.contains_key(&name) => return Ok(None),
            (_, Key::Given(_)) => sheet.last(name),
            (_, Key::HandedIn(at)) => sheet.meaning(name, at),
        };
        if own.is_none() || matches!(user, Key::Given(_)) {
            self.broken(name, own)?;
        }
        match given {
            Some(blank) if sheet.last(name).is_none() => {
                let (blank, message) = (
                    Key::Given(blank),
                    format!("the file does not define `{}`", quoted(&self.interpreter.terms, name)),
                );
                self.refuse(blank, self.item(blank).statement().span, message, "")
            }
            _ => Ok(own.map(Key::HandedIn)),
        }
    }

    /// Each name that it uses, with its meaning.
    fn meanings(&self, key: Key) -> Judged<Vec<(Name, Option<Key>)>> {
        let uses = &self.item(key).uses;
        let is_type = |key: &Key| matches!(self.item(*key).statement().action, Action::Declare(_));
        let patterns =
            uses.patterns.iter().map(|&name| Ok((name, self.meaning(name, key).ok().flatten().filter(is_type))));
        patterns.chain(uses.outer.iter().map(|&name| Ok((name, self.meaning(name, key)?)))).collect()
    }

    fn liberties_of(&self, key: Key) -> Vec<(Liberty, Name)> {
        let (item, Interpreter { scope, terms, .. }) = (self.item(key), &self.interpreter);
        let of_name = |&name: &Name| match self.meaning(name, key) {
            Ok(Some(own)) => (own == key).then_some((Liberty::Recursion, name)),
            // A student's proof may name what it likes, since its ends are checked.
            _ if self.imported.contains_key(&name) || (item.defines.is_empty() && matches!(key, Key::HandedIn(_))) => {
                None
            }
            _ => Some((
                Liberty::of_built_in(name, scope.is_in_library(name, item.statement().syntax), &terms.names)?,
                name,
            )),
        };
        item.uses.outer.iter().filter_map(of_name).chain(Liberty::of_locals(item)).collect()
    }

    /// Refuses a group of handed-in statements that takes a liberty which the exercise does not.
    fn check_liberties(&self, group: &[Key]) -> Judged<()> {
        for &key in group.iter().filter(|key| matches!(key, Key::HandedIn(_))) {
            let (item, is_mixed) = (self.item(key), matches!(group[0], Key::Given(_)));
            let cycle = item.defines.first().filter(|_| group.len() > 1).map(|&name| (Liberty::Recursion, name));
            let taken = self.liberties_of(key).into_iter().filter(|_| item.sees_later());
            let mut taken = cycle.into_iter().chain(taken);
            if let Some((liberty, name)) = taken.find(|(liberty, _)| is_mixed || !self.liberties.contains(liberty)) {
                let (message, hint) = liberty.objection(self.interpreter.terms.names.text(name));
                return self.refuse(key, item.statement().span, message, hint);
            }
        }
        Ok(())
    }

    /// Makes all the definitions that an item needs, and the item itself if it is one.
    pub fn make(&mut self, key: Key) -> Judged<()> {
        let count = self.exercise.items.len();
        let number = |key: Key| match key {
            Key::Given(at) => at,
            Key::HandedIn(at) => count + at,
        };
        let numbered = |at: usize| if at < count { Key::Given(at) } else { Key::HandedIn(at - count) };
        let groups = components(number(key), |at| match self.made.get(&numbered(at)) {
            Some(made) => made.as_ref().map(|_| Vec::new()).map_err(Clone::clone),
            None => Ok(self.meanings(numbered(at))?.into_iter().filter_map(|(_, key)| key.map(number)).collect()),
        })?;
        for group in groups {
            let group: Vec<Key> = group.into_iter().map(numbered).collect();
            if !self.made.contains_key(&group[0]) {
                let made = self.check_liberties(&group).and_then(|()| self.define(&group));
                made.inspect_err(|error| self.made.extend(group.iter().map(|&key| (key, Err(error.clone())))))?;
            }
        }
        Ok(())
    }

    /// Gives the names of an item their meanings in the session. What it needs must have been made.
    pub fn bind(&mut self, key: Key) -> Judged<()> {
        for (name, meaning) in self.meanings(key)? {
            let entry = match meaning {
                Some(key) => self.made.get(&key).and_then(|made| made.as_ref().ok()?.get(&name)),
                None => self.imported.get(&name),
            };
            self.interpreter.scope.rebind(name, entry);
        }
        Ok(())
    }

    /// Runs `work` on a statement of `script`, which belongs to the item `key`.
    pub fn run<T>(
        &mut self,
        key: Key,
        script: Rc<Script>,
        work: impl FnOnce(&mut Interpreter, &mut Run) -> Fallible<T>,
    ) -> Judged<T> {
        let (source, mut silence) = (Rc::clone(&self.sheet(key).source), Silence);
        let mut run = Run::muted(&source, script, self.interpreter.scope.new_batch(), &mut silence);
        run.syntax = self.item(key).statement().syntax;
        work(&mut self.interpreter, &mut run).map_err(|failure| self.describe(key, failure))
    }

    pub fn run_item(&mut self, key: Key) -> Judged<()> {
        self.bind(key)?;
        let Item { script, at, .. } = self.item(key);
        let (script, at) = (Rc::clone(script), *at);
        self.run(key, Rc::clone(&script), |interpreter, run| interpreter.run_statement(&script.statements[at], run))
    }

    fn define(&mut self, group: &[Key]) -> Judged<()> {
        let (first, mark) = (group[0], self.interpreter.terms.mark());
        if self.item(first).defines.is_empty() {
            return Ok(());
        }
        if let [only] = *group {
            self.run_item(only)?;
        } else {
            group.iter().try_for_each(|&key| self.bind(key))?;
            let members: Vec<(Rc<Script>, usize)> =
                group.iter().map(|&key| (Rc::clone(&self.item(key).script), self.item(key).at)).collect();
            self.liberties.extend(matches!(first, Key::Given(_)).then_some(Liberty::Recursion));
            self.run(first, Rc::default(), |interpreter, run| {
                let (members, budget): (Vec<_>, _) = (
                    members.iter().map(|(script, at)| (&script.statements[*at], &**script)).collect(),
                    interpreter.reading_budget(),
                );
                let group = joined(&members, &mut interpreter.terms.names, &budget)?;
                interpreter.run_instead(group, run)
            })?;
        }
        for &key in group {
            let scope = &self.interpreter.scope;
            let entries: Vec<(Name, Entry)> = self
                .item(key)
                .defines
                .iter()
                .filter_map(|&name| Some((name, scope.user_entry(name)?.clone())))
                .collect();
            match (self.free_name(&entries, mark).map_err(|stop| self.describe(key, stop))?, key) {
                (Some(_), Key::Given(at)) if self.handed_in.is_none() => _ = self.blanks.insert(at),
                (Some(free), Key::HandedIn(_)) => return self.refuse_free(key, free),
                _ => {}
            }
            self.made.insert(key, Ok(entries.into_iter().collect()));
        }
        Ok(())
    }

    /// A free name in the text of definitions that were made since `mark`.
    fn free_name(&self, entries: &[(Name, Entry)], mark: Mark) -> Bounded<Option<Name>> {
        let (terms, budget, mut found) = (&self.interpreter.terms, self.interpreter.reading_budget(), None);
        let own = terms.definitions_since(mark).next();
        // The first of a group holds the others.
        let Some((_, entry)) = entries.first() else { return Ok(None) };
        terms.explore(terms.definition(entry.definition).body, &budget, |term, node| match node {
            Node::Free(name) => {
                found.get_or_insert(name);
                false
            }
            Node::Defined(id) if Some(id) < own => false,
            _ => terms.has_free_name(term),
        })?;
        Ok(found)
    }

    fn refuse_free(&self, key: Key, free: Name) -> Judged<()> {
        let (item, terms) = (self.item(key), &self.interpreter.terms);
        let (name, blank) = (item.defines[0], self.exercise.last(item.defines[0]));
        let is_untouched = blank.is_some_and(|at| self.exercise.items[at].uses.outer.contains(&free));
        let (name, word) = (quoted(terms, name), quoted(terms, free));
        let (message, hint) = match self.exercise.last(free) {
            _ if is_untouched => (format!("`{name}` is still a blank"), ""),
            Some(_) => {
                (format!("`{name}` uses `{word}` before it is defined"), "move that up; the prelude's does not count")
            }
            None => (format!("`{name}` uses the unknown name `{word}`"), ""),
        };
        self.refuse(key, item.statement().span, message, hint)
    }
}
