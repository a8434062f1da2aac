//! Letters that a book has run together: whether a statement has them, and the statement with them apart.
//!
//! `docs/textbook.md` states the rule.

use rustc_hash::FxHashSet;

use super::uses::{Undefined, Uses};
use crate::budget::{Account, Bounded, Budget};
use crate::syntax::Span;
use crate::syntax::ast::{Action, Arrow, Binding, Expr, ExprId, Script, Statement};
use crate::syntax::notation::token::is_digits;
use crate::syntax::textbook::letters::{
    Letters, can_be_split, is_bookish, is_made_of, is_short, is_unpronounceable, is_variable, letters, parts,
};
use crate::term::{Name, Names};

/// What the names of one statement say about how it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    Words,
    /// It has two readings, and a book would hardly have meant words.
    LikelyLetters(Name),
    /// It has two readings.
    Either,
    Letters,
}

/// A statement, and what is known of the names in it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub statement: &'a Statement,
    pub script: &'a Script,
    pub uses: &'a Uses,
    pub is_defined: &'a dyn Fn(Name) -> bool,
}

impl Subject<'_> {
    /// The names that no reading takes apart, besides those that are defined.
    fn kept_whole(self) -> FxHashSet<Name> {
        self.script.quoted_in(self.statement.span).chain(self.uses.locals.iter().copied()).collect()
    }

    pub fn evidence(self, names: &Names) -> Evidence {
        let Uses { undefined, binders, has_arrow, has_dot, .. } = self.uses;
        let is_proof = matches!(self.statement.action, Action::Prove(_));
        if *has_arrow || (is_proof && self.script.is_in_elsas_spelling) {
            return Evidence::Words;
        }
        if !binders.iter().chain(undefined.iter().map(|free| &free.name)).any(|&name| can_be_split(names.text(name))) {
            return Evidence::Words;
        }
        let whole = self.kept_whole();
        let is_open = |name: &Name| !whole.contains(name) && !(self.is_defined)(*name);
        let is_defined = |word: &str| names.find(word).is_some_and(|name| !is_open(&name));
        let texts = |all: &[Name]| -> Vec<&str> {
            let may_count = |name: &&Name| is_open(name) || !can_be_split(names.text(**name));
            all.iter().filter(may_count).map(|&name| names.text(name)).collect()
        };
        let mut free = undefined.iter().filter(|free| is_open(&free.name));
        let mut variables = texts(binders);
        // These count outside their scope too: `(λxy.xy)y` is the exercise on capture.
        let bookish: Vec<&str> = variables.iter().copied().filter(|binder| is_bookish(binder)).collect();
        if is_proof {
            variables.extend(undefined.iter().map(|free| names.text(free.name)));
        }
        let shows = |free: &Undefined| {
            let word = names.text(free.name);
            is_made_of(word, &texts(&free.around), &is_defined)
                || (!can_be_split(word) && is_variable(word, &bookish))
                || (can_be_split(word) && letters(word).all(|letter| variables.contains(&letter)))
        };
        if (*has_dot || !is_proof) && free.clone().any(shows) {
            return Evidence::Letters;
        }
        let long: Vec<Name> =
            binders.iter().copied().filter(|name| is_open(name) && can_be_split(names.text(*name))).collect();
        let has_repeat =
            |word: &str| letters(word).enumerate().any(|(at, one)| letters(word).take(at).any(|o| o == one));
        let is_word = |word: &str| !is_short(word) || (has_repeat(word) && !is_bookish(word));
        match long.iter().find(|&&name| is_bookish(names.text(name))) {
            _ if long.iter().any(|&name| is_word(names.text(name))) => Evidence::Words,
            Some(&name) => Evidence::LikelyLetters(name),
            None if !long.is_empty() || free.any(|free| is_unpronounceable(names.text(free.name))) => Evidence::Either,
            None => Evidence::Words,
        }
    }

    /// Writes the statement into `to`, with its words taken apart as far as `letters` says.
    pub fn copy(self, to: &mut Script, letters: Letters, names: &mut Names, budget: &Budget) -> Bounded<Statement> {
        let binders = self.uses.binders.iter().map(|&name| names.text(name).to_owned()).collect();
        let mut splitter = Splitter { subject: self, whole: self.kept_whole(), binders, letters, to, names, budget };
        let mut action = self.statement.action.clone();
        for expr in action.expressions_mut() {
            *expr = splitter.expr(*expr)?;
        }
        if let (Action::Define(binding), Letters::On) = (&mut action, letters)
            && let [name, parameters @ ..] = &splitter.bound(binding.name)[..]
        {
            binding.name = *name;
            binding.value = splitter.to.add_lambda(parameters, binding.value, Arrow::Parameter, binding.name_span);
        }
        Ok(Statement { action, ..*self.statement })
    }
}

/// A script of one statement: the copy of a textbook statement, or several definitions as a `mutual` group.
pub fn joined(members: &[(&Statement, &Script)], names: &mut Names, budget: &Budget) -> Bounded<Script> {
    let (mut joined, mut copies) = (Script::default(), Vec::new());
    for &(statement, script) in members {
        let subject = Subject { statement, script, uses: &Uses::default(), is_defined: &|_| true };
        copies.push(subject.copy(&mut joined, Letters::Off, names, budget)?);
    }
    if let [first, .., last] = &copies[..] {
        let action = Action::DefineMutually(copies.iter().flat_map(|copy| copy.action.bindings()).copied().collect());
        copies = vec![Statement { action, span: first.span.to(last.span), syntax: first.syntax }];
    }
    joined.statements = copies;
    Ok(joined)
}

struct Splitter<'a> {
    subject: Subject<'a>,
    whole: FxHashSet<Name>,
    binders: Vec<String>,
    /// With `Auto`, a long word stays one.
    letters: Letters,
    to: &'a mut Script,
    names: &'a mut Names,
    budget: &'a Budget,
}

impl Splitter<'_> {
    fn is_whole(&self, name: Name) -> bool {
        self.whole.contains(&name) || (self.subject.is_defined)(name)
    }

    fn may_split(&self, name: Name) -> bool {
        self.letters != Letters::Off && can_be_split(self.names.text(name)) && !self.is_whole(name)
    }

    /// The variables that a binder stands for.
    fn bound(&mut self, name: Name) -> Vec<Name> {
        let word = self.names.text(name).to_owned();
        if !self.may_split(name) || (self.letters == Letters::Auto && !is_short(&word)) {
            return vec![name];
        }
        letters(&word).map(|letter| self.names.intern(letter)).collect()
    }

    /// The atoms that a word stands for.
    fn word(&mut self, name: Name, span: Span) -> Bounded<Vec<ExprId>> {
        let word = self.names.text(name).to_owned();
        let binders: Vec<&str> = self.binders.iter().map(String::as_str).collect();
        let is_defined = |part: &str| self.names.find(part).is_some_and(|name| self.is_whole(name));
        let is_letters = || is_short(&word) || (!binders.contains(&&*word) && is_made_of(&word, &binders, &is_defined));
        if !self.may_split(name) || (self.letters == Letters::Auto && !is_letters()) {
            return Ok(vec![self.to.add(Expr::Name(name), span)]);
        }
        self.budget.hold(Account::Work, word.len() * 64)?;
        let (parts, mut start) = (parts(&word, &binders, &is_defined), span.start());
        let atom = |part: &str| {
            let (name, span) = (self.names.intern(part), Span::new(start, start + part.len()));
            start = span.end();
            self.to.add(if is_digits(part) { Expr::Literal(name) } else { Expr::Name(name) }, span)
        };
        Ok(parts.into_iter().map(atom).collect())
    }

    /// What an expression adds to the application that it stands in: `f xy` has three atoms.
    fn atoms(&mut self, id: ExprId) -> Bounded<Vec<ExprId>> {
        let (script, budget) = (self.subject.script, self.budget);
        budget.hold(Account::Work, self.to.bytes())?;
        let span = script.span(id);
        let atoms = budget.deeper(|| {
            Bounded::Ok(match script.expr(id) {
                Expr::Name(name) => self.word(name, span)?,
                Expr::Apply(function, argument) => {
                    let (mut all, arguments) = (self.atoms(function)?, self.atoms(argument)?);
                    all.extend(arguments);
                    vec![self.applied(all)]
                }
                Expr::Lambda(name, body, arrow) => {
                    let (binders, body) = (self.bound(name), self.expr(body)?);
                    vec![self.to.add_lambda(&binders, body, arrow, span)]
                }
                Expr::Let(binding, body) => {
                    let (binding, body) = (self.binding(script.binding(binding))?, self.expr(body)?);
                    vec![self.to.add_let(&[binding], body)]
                }
                // It goes with the one letter that it touches.
                Expr::Substitute(binding, target) => {
                    let (binding, mut all) = (script.binding(binding), self.atoms(target)?);
                    let at = if binding.name_span.start() < script.span(target).start() { 0 } else { all.len() - 1 };
                    let binding = self.binding(binding)?;
                    all[at] = self.to.add_substitution(all[at], binding, span);
                    all
                }
                leaf => vec![self.to.add(leaf, span)],
            })
        })?;
        Ok(if script.bracketed.contains(&id) { vec![self.applied(atoms)] } else { atoms })
    }

    fn applied(&mut self, atoms: Vec<ExprId>) -> ExprId {
        atoms[1..].iter().fold(atoms[0], |function, &argument| self.to.add_apply(function, argument))
    }

    fn expr(&mut self, id: ExprId) -> Bounded<ExprId> {
        self.atoms(id).map(|atoms| self.applied(atoms))
    }

    fn binding(&mut self, binding: Binding) -> Bounded<Binding> {
        Ok(Binding { value: self.expr(binding.value)?, ..binding })
    }
}
