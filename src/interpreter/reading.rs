//! How a statement of the textbook syntax is read: by words or by letters, and after the later
//! definitions that it uses.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::run::Run;
use super::{Channel, Interpreter};
use crate::budget::{Bounded, Budget};
use crate::lint;
use crate::report::{Diagnostic, Fallible, Reply, Severity};
use crate::resolve::Resolver;
use crate::resolve::letters::{Evidence, Subject, joined};
use crate::resolve::order::components;
use crate::resolve::uses::uses;
use crate::scope::{Meaning, Scope};
use crate::syntax::ast::{Action, Expr, Script, Statement};
use crate::syntax::textbook::letters::{Letters, letters};
use crate::syntax::textbook::shown::shown;
use crate::syntax::{self, Source, Span, Syntax};
use crate::term::{Name, Names};

/// What has been found out about one text as a whole.
#[derive(Default)]
pub struct Outline {
    /// Whether it was typed, and so follows the session.
    is_typed: bool,
    /// Whether it was typed at the Lambada prompt.
    pub is_book_term: bool,
    /// The statements that define each name, and the setting under which they were listed.
    definitions: FxHashMap<Name, Vec<usize>>,
    listed_under: Option<Letters>,
    /// The names that count as defined, though neither the text nor the session has them yet.
    pub given: FxHashSet<Name>,
    shows_letters: Option<bool>,
    has_said_letters: bool,
    has_imported: bool,
    /// The statements that have run ahead of their turn.
    pub done: FxHashSet<usize>,
}

/// A statement, as it must be read.
pub struct Reading {
    /// The script of which it is the one statement, if any of its words were taken apart.
    pub apart: Option<Script>,
    /// The names that it uses and does not bind.
    pub outer: Vec<Name>,
    /// It is `Words` if the setting has decided.
    evidence: Evidence,
}

impl Outline {
    pub fn new(is_typed: bool) -> Self {
        Self { is_typed, ..Self::default() }
    }

    /// The first statement that defines a name.
    pub fn first_definition(&self, name: Name) -> Option<usize> {
        Some(self.definitions.get(&name)?[0])
    }

    fn list(&mut self, script: &Script, setting: Letters, scope: &Scope, names: &mut Names) {
        if self.listed_under.replace(setting) == Some(setting) {
            return;
        }
        self.definitions.clear();
        for (at, statement) in script.statements.iter().enumerate() {
            for mut name in statement.action.defined() {
                let is_whole = || {
                    self.given.contains(&name)
                        || scope.user_entry(name).is_some()
                        || script.quoted_in(statement.span).any(|own| own == name)
                };
                if setting == Letters::On && !is_whole() {
                    let first = letters(names.text(name)).next().unwrap_or_default().to_owned();
                    name = if syntax::textbook::letters::can_be_split(names.text(name)) {
                        names.intern(&first)
                    } else {
                        name
                    };
                }
                self.definitions.entry(name).or_default().push(at);
            }
        }
    }
}

impl Interpreter {
    pub(crate) fn read(
        &mut self,
        statement: &Statement,
        script: &Script,
        outline: &mut Outline,
        budget: &Budget,
    ) -> Bounded<Reading> {
        let Self { scope, terms, settings, .. } = self;
        outline.list(script, settings.letters, scope, &mut terms.names);
        let Outline { definitions, given, shows_letters, is_typed, .. } = outline;
        let is_defined =
            |name: Name| definitions.contains_key(&name) || given.contains(&name) || scope.user_entry(name).is_some();
        let found = uses(&statement.action, script, &is_defined, budget)?;
        let subject = Subject { statement, script, uses: &found, is_defined: &is_defined };
        let evidence = if settings.letters == Letters::Auto { subject.evidence(&terms.names) } else { Evidence::Words };
        if shows_letters.is_none() && matches!(evidence, Evidence::Either | Evidence::LikelyLetters(_)) {
            *shows_letters = Some(false);
            for statement in script.statements.iter().filter(|other| other.syntax.about().has_letters) {
                let uses = &uses(&statement.action, script, &is_defined, budget)?;
                if (Subject { statement, uses, ..subject }).evidence(&terms.names) == Evidence::Letters {
                    *shows_letters = Some(true);
                    break;
                }
            }
        }
        let follows = *shows_letters == Some(true) || (*is_typed && self.has_seen_letters);
        let is_apart = match evidence {
            Evidence::Words => settings.letters == Letters::On,
            Evidence::Either => follows,
            Evidence::LikelyLetters(_) => follows || *is_typed,
            Evidence::Letters => true,
        };
        if !is_apart {
            return Ok(Reading { apart: None, outer: found.outer, evidence });
        }
        let mut apart = Script::default();
        let copy = subject.copy(&mut apart, settings.letters, &mut terms.names, budget)?;
        let outer = uses(&copy.action, &apart, &|_| true, budget)?.outer;
        apart.statements.push(copy);
        Ok(Reading { apart: Some(apart), outer, evidence })
    }

    /// One line for a statement that is not read as it stands. A file gets one for all its plain cases.
    fn say_how(&mut self, statement: &Statement, reading: &Reading, run: &mut Run) -> Bounded<()> {
        let (outline, names) = (&mut run.outline, &self.terms.names);
        self.has_seen_letters |= reading.evidence == Evidence::Letters && run.channel != Channel::Import;
        let read = || match &reading.apart {
            Some(apart) => shown(&apart.statements[0].action, apart, names),
            None => shown(&statement.action, &run.script, names),
        };
        let place = run.source.place(statement.span);
        let message = match (reading.evidence, &reading.apart) {
            _ if std::mem::take(&mut outline.is_book_term) => {
                format!("read as textbook, {}; `:set syntax textbook` switches for good", read())
            }
            (Evidence::LikelyLetters(word), None) => {
                let (word, line) = (names.text(word), place.line());
                let apart = letters(word).collect::<Vec<&str>>().join(" ");
                format!("{}:{line} is read with `{word}` as one name; for several, write `{apart}`", run.source.name)
            }
            (Evidence::Words, _) | (_, None) => return Ok(()),
            _ if outline.is_typed => format!("read as {}", read()),
            (Evidence::Letters, _) if std::mem::replace(&mut outline.has_said_letters, true) => return Ok(()),
            (Evidence::Letters, _) => {
                format!("{} is written in letters, so line {} is read as {}", run.source.name, place.line(), read())
            }
            _ => format!("{}:{} is read as {}", run.source.name, place.line(), read()),
        };
        let note = Diagnostic::new(Severity::Note, message);
        run.sink.reply(Reply::Diagnostic(if run.channel == Channel::Editor { note.at(place) } else { note }))
    }

    /// Runs the statement at `at`, after the later definitions that it needs.
    pub(super) fn run_read(&mut self, at: usize, run: &mut Run) -> Fallible<()> {
        let (script, budget, mut readings) = (Rc::clone(&run.script), self.reading_budget(), FxHashMap::default());
        let action = &script.statements[at].action;
        let first = self.read(&script.statements[at], &script, &mut run.outline, &budget)?;
        let looks_ahead = action.is_check() || matches!(action, Action::Define(_));
        if !looks_ahead || self.later_definitions(at, at, &first, run).is_empty() {
            return self.run_as_read(&script.statements[at], first, run);
        }
        readings.insert(at, first);
        self.import_ahead(at, run);
        let groups = components(at, |one| {
            let reading = self.read(&script.statements[one], &script, &mut run.outline, &budget)?;
            let later = self.later_definitions(at, one, &reading, run);
            readings.insert(one, reading);
            Bounded::Ok(later)
        })?;
        for group in groups {
            run.outline.done.extend(&group);
            let mut members: Vec<(&Statement, Reading)> =
                group.iter().filter_map(|one| Some((&script.statements[*one], readings.remove(one)?))).collect();
            match members.pop_if(|_| group.len() == 1) {
                Some((only, reading)) => self.run_as_read(only, reading, run)?,
                None => self.define_together(members, run, &budget)?,
            }
        }
        Ok(())
    }

    /// A later definition may use what a later import brings.
    fn import_ahead(&mut self, at: usize, run: &mut Run) {
        let script = Rc::clone(&run.script);
        if std::mem::replace(&mut run.outline.has_imported, true) {
            return;
        }
        for (place, statement) in script.statements.iter().enumerate().skip(at) {
            if matches!(statement.action, Action::Import(..)) {
                run.outline.done.insert(place);
                if let Err(failure) = self.run_statement(statement, run) {
                    run.outcome.absorb(self.fail(failure.at(statement.span), Some(run.source), run.sink));
                }
            }
        }
    }

    /// The definitions from `now` on that the statement at `user` needs, and that have not been made.
    fn later_definitions(&self, now: usize, user: usize, reading: &Reading, run: &Run) -> Vec<usize> {
        let later = |&name: &Name| {
            let places = run.outline.definitions.get(&name)?;
            let place = match places[..places.partition_point(|&place| place < user)].last() {
                Some(&earlier) => earlier,
                None if self.scope.user_entry(name).is_none() => places[0],
                None => return None,
            };
            let is_due = place >= now && place != user && !run.outline.done.contains(&place);
            (is_due && run.script.statements[place].syntax == run.syntax).then_some(place)
        };
        reading.outer.iter().filter_map(later).collect()
    }

    fn run_as_read(&mut self, statement: &Statement, reading: Reading, run: &mut Run) -> Fallible<()> {
        if let Some(error) = self.unmet_need(&run.script, statement.span) {
            return Err(error.into());
        }
        self.say_how(statement, &reading, run)?;
        self.warn_of_definition(statement, &reading.outer, run)?;
        match reading.apart {
            Some(apart) => self.run_instead(apart, run),
            None => self.run_statement(statement, run),
        }
    }

    pub(super) fn run_instead(&mut self, script: Script, run: &mut Run) -> Fallible<()> {
        let script = Rc::new(script);
        let whole = std::mem::replace(&mut run.script, Rc::clone(&script));
        let result = self.run_statement(&script.statements[0], run);
        run.script = whole;
        result
    }

    /// Definitions that use each other become one `mutual` group.
    fn define_together(&mut self, members: Vec<(&Statement, Reading)>, run: &mut Run, budget: &Budget) -> Fallible<()> {
        let (whole, mut parts) = (Rc::clone(&run.script), Vec::new());
        for (statement, reading) in &members {
            self.say_how(statement, reading, run)?;
            self.warn_of_definition(statement, &reading.outer, run)?;
            parts.push(reading.apart.as_ref().map_or((*statement, &*whole), |own| (&own.statements[0], own)));
        }
        let group = joined(&parts, &mut self.terms.names, budget)?;
        self.run_instead(group, run)
    }

    /// The textbook reading of what was typed, if the let notation has a slip or an error in it that this mends.
    pub(super) fn as_book_term(&mut self, source: &Rc<Source>, as_let: &Script) -> Option<Script> {
        let script = self.with_parser(|context| syntax::parse_input(&source.text, Syntax::Textbook, context));
        let script = Some(self.with_needs_met(script)).filter(|script| script.errors.is_empty())?;
        self.prepare(Syntax::Let);
        // The prelude's functions are of no use there. Its single letters are what a book takes for variables.
        let binders: FxHashSet<Name> = script.binders().collect();
        let is_the_preludes = |name: Name| {
            let word = self.terms.names.text(name);
            (word.len() > 1 || word == "Y")
                && !binders.contains(&name)
                && self.scope.user_entry(name).is_none()
                && matches!(self.scope.look_up(name, Syntax::Let), Some(Meaning::Defined(_)))
        };
        let is_clean = !script.statements.is_empty()
            && !script.nodes().any(|(expr, _)| matches!(expr, Expr::Name(name) if is_the_preludes(name)));
        let mut statements = as_let.statements.iter();
        let has_slip = || statements.any(|one| self.in_passing(|this| this.has_book_slip(one, as_let, source)));
        (is_clean && (!as_let.errors.is_empty() || { has_slip }())).then_some(script)
    }

    fn has_book_slip(&mut self, statement: &Statement, script: &Script, source: &Rc<Source>) -> bool {
        let budget = self.reading_budget();
        let Self { terms, scope, .. } = self;
        let mut has_slip = |span: Span, resolve: &dyn Fn(Resolver) -> Fallible<_>| {
            let tree = resolve(Resolver::new(terms, scope, script, source.place(span), Syntax::Let, &budget));
            tree.is_ok_and(|tree| {
                lint::lint(&tree, script, scope, terms, &budget).is_ok_and(|all| lint::point_to_textbook(&all))
            })
        };
        match &statement.action {
            action @ Action::Define(_) => has_slip(statement.span, &|resolver| resolver.definitions(action)),
            action => action
                .expressions()
                .into_iter()
                .any(|id| has_slip(script.span(id), &|resolver| resolver.expression(id))),
        }
    }
}
