//! Which syntax a text has. `docs/syntaxes.md` has the same list in words.

use rustc_hash::FxHashSet;

use super::Interpreter;
use super::older::{is_let_notation, keep_first_meanings, yields_to_let};
use crate::syntax::ast::{Action, Expr, Script};
use crate::syntax::{self, Fault, SAVED_HEADER, Syntax};
use crate::term::Name;

/// The syntaxes that a hint may name, the likeliest first. The others read too much by chance.
const SUGGESTED: [Syntax; 7] =
    [Syntax::Let, Syntax::Textbook, Syntax::Source, Syntax::Linear, Syntax::DeBruijn, Syntax::LazyK, Syntax::Blc];
/// A longer text is not read again for a hint.
const LONGEST_RETRIED: usize = 1 << 20;

/// What is known of a file apart from its text.
#[derive(Clone, Copy)]
pub struct Clues {
    pub extension: Option<Syntax>,
    pub setting: Option<Syntax>,
    /// That of the statement which imports it.
    pub importer: Option<Syntax>,
}

impl Clues {
    /// The syntax that they point to.
    pub fn syntax(self) -> Option<Syntax> {
        let inherited = self.importer.filter(|&syntax| yields_to_let(syntax));
        self.extension.filter(|&syntax| !yields_to_let(syntax)).or(self.setting).or(self.extension).or(inherited)
    }
}

impl Interpreter {
    pub(crate) fn parse_as(&mut self, text: &str, syntax: Syntax) -> Script {
        let script = self.with_parser(|context| syntax::parse_file(text, syntax, context));
        self.with_needs_met(script)
    }

    /// Also gives the syntax, if that is not the one that the clues point to.
    pub(super) fn parse_detecting(&mut self, text: &str, clues: Clues) -> (Script, Option<Syntax>) {
        let syntax = clues.syntax().unwrap_or(Syntax::Let);
        if text.starts_with(SAVED_HEADER)
            && (clues.extension != Some(syntax) || yields_to_let(syntax) || syntax == Syntax::Let)
        {
            let mut script = self.parse_as(text, Syntax::Let);
            keep_first_meanings(text, &mut script, &mut self.terms.names);
            return (script, None);
        }
        let is_guess = clues.syntax().is_none() || (clues.setting.is_none() && yields_to_let(syntax));
        if is_guess && let Some(script) = self.parse_if_linear(text) {
            return (script, Some(Syntax::Linear));
        }
        let mut script = self.parse_as(text, syntax);
        let other = if is_guess { Some(Syntax::Let) } else { clues.setting };
        if let Some(other) = other.filter(|&other| other != syntax && is_refused(&script)) {
            let second = self.parse_as(text, other);
            if second.errors.is_empty()
                && (!is_guess
                    || (is_let_notation(text, syntax, &script, &second, &self.terms.names)
                        && self.is_clean(&second, other)))
            {
                return (second, Some(other));
            }
        }
        self.suggest_syntax(text, syntax, &mut script);
        (script, None)
    }

    /// Linear text starts with a known name, and applies with a space after the one that ends a name.
    /// With an error in it, it must have begun with a definition.
    fn parse_if_linear(&mut self, text: &str) -> Option<Script> {
        let first = self.terms.names.find(text.split_whitespace().next()?)?;
        let mut double_spaces = text.match_indices("  ");
        let looks_linear = (first == Name::letter('u') || self.scope.user_entry(first).is_some())
            && double_spaces.any(|(at, _)| text[..at].ends_with(|last: char| !last.is_whitespace()));
        let script = looks_linear.then(|| self.parse_as(text, Syntax::Linear))?;
        let defines_before = |at: usize| {
            script.statements.first().is_some_and(|one| matches!(one.action, Action::Define(_)) && one.span.end() <= at)
        };
        script.errors.first().is_none_or(|error| defines_before(error.span.start())).then_some(script)
    }

    /// Adds to the hint of a script's first error, if another syntax reads all of its text.
    pub(super) fn suggest_syntax(&mut self, text: &str, own: Syntax, script: &mut Script) {
        if !is_refused(script) || text.len() > LONGEST_RETRIED {
            return;
        }
        let mut others = SUGGESTED.into_iter().filter(|&other| other != own);
        let Some(other) = others.find(|&other| self.in_passing(|this| this.reads_cleanly(text, other))) else { return };
        let error = &mut script.errors[0];
        let (hint, flag) =
            (error.advice.as_deref().unwrap_or(error.fault.hint()), format!("`--syntax {}`", other.about().name));
        if !hint.contains(&flag) {
            error.advice =
                Some(format!("{hint}{}{flag} reads all of this text", if hint.is_empty() { "" } else { "; " }));
        }
    }

    fn reads_cleanly(&mut self, text: &str, syntax: Syntax) -> bool {
        let script = self.with_parser(|context| syntax::parse_input(text, syntax, context));
        self.is_clean(&self.with_needs_met(script), syntax)
    }

    /// With no error, and with no sign that passes only as a free name.
    fn is_clean(&self, script: &Script, syntax: Syntax) -> bool {
        let known: FxHashSet<Name> =
            script.binders().chain(script.statements.iter().flat_map(|one| one.action.defined())).collect();
        let is_stray = |name: Name| {
            let word = self.terms.names.text(name);
            let is_word = word.starts_with(char::is_alphabetic) && !word.contains(['+', '-', '*', '/', ':']);
            !is_word && !known.contains(&name) && self.scope.user_entry(name).is_none()
        };
        script.errors.is_empty()
            // The source language reads most single terms, and has no escapes to get wrong.
            && (syntax != Syntax::Source || script.statements.iter().any(|one| one.action.defined().next().is_some()))
            && !script.nodes().any(|(expr, _)| matches!(expr, Expr::Name(name) if is_stray(name)))
    }
}

/// Whether it has an error that is no limit.
fn is_refused(script: &Script) -> bool {
    script.errors.first().is_some_and(|error| !matches!(error.fault, Fault::Stopped(_) | Fault::TooDeep))
}
