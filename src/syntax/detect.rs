//! Which syntax a file has.

use super::ast::Action;
use super::error::Parsed;
use super::linear::parse_if_linear;
use super::{Context, Script, Syntax, parse_file};

/// How a file that `:save` wrote starts. In the first format a full stop follows.
pub const SAVED_HEADER: &str = "-- Definitions saved by lambada";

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
        let yields = |syntax: &Syntax| syntax.about().yields_to_let.is_some();
        let inherited = self.importer.filter(yields);
        self.extension.filter(|syntax| !yields(syntax)).or(self.setting).or(self.extension).or(inherited)
    }
}

/// Also gives the syntax, if it was the text that decided on it.
pub fn parse_detecting(text: &str, clues: Clues, context: &mut Context) -> (Parsed<Script>, Option<Syntax>) {
    let (mut parsed, guessed) = parse_as_likeliest(text, clues, context);
    if let Ok(script) = &mut parsed {
        script.is_first_format = text.strip_prefix(SAVED_HEADER).is_some_and(|rest| rest.starts_with('.'));
    }
    (parsed, guessed)
}

fn parse_as_likeliest(text: &str, clues: Clues, context: &mut Context) -> (Parsed<Script>, Option<Syntax>) {
    let syntax = clues.syntax().unwrap_or(Syntax::Let);
    let yields_to_let = syntax.about().yields_to_let;
    if text.starts_with(SAVED_HEADER) && (clues.extension != Some(syntax) || yields_to_let.is_some()) {
        return (parse_file(text, Syntax::Let, context), None);
    }
    let is_guess = clues.syntax().is_none() || (clues.setting.is_none() && yields_to_let.is_some());
    if is_guess && let Some(parsed) = parse_if_linear(text, context) {
        return (parsed, Some(Syntax::Linear));
    }
    let parsed = parse_file(text, syntax, context);
    let is_more_than_a_term =
        |script: &Script| script.statements.iter().any(|one| !matches!(one.action, Action::Evaluate(_)));
    if let (Err(error), Some(yields), true) = (&parsed, yields_to_let, is_guess)
        && yields(&error.fault)
        && let Some(script) = parse_file(text, Syntax::Let, context).ok().filter(is_more_than_a_term)
    {
        return (Ok(script), Some(Syntax::Let));
    }
    (parsed, None)
}
