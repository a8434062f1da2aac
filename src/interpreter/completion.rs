//! Completion, from the same tables as the parser and `:help`.

use serde::{Deserialize, Serialize};

use super::commands::help::topics;
use super::commands::{commands, signature};
use crate::answer::forms::FORMS;
use crate::observe::Type;
use crate::scope::Scope;
use crate::settings::{SETTINGS, Setting, Values};
use crate::syntax::Syntax;
use crate::syntax::command::Parameter;
use crate::syntax::notation::token::is_name_character;
use crate::syntax::print::{quote_name, quoted};
use crate::term::{Name, Terms};

/// The words that depend on the session, as its syntax writes them.
#[derive(Default, Serialize, Deserialize)]
pub struct Vocabulary {
    names: Vec<String>,
    types: Vec<String>,
}

pub enum Completion<'a> {
    /// Where the word before the cursor starts, and what it could become.
    Words(usize, Vec<String>),
    /// The start of a path, which only the front end can go on with.
    Path(&'a str),
}

impl Vocabulary {
    pub(super) fn of(scope: &Scope, terms: &Terms, syntax: Syntax) -> Self {
        let spell = |name: Name| match terms.names.text(name) {
            text if syntax.about().has_terminators => text.to_owned(),
            text => quote_name(text, syntax).into_owned(),
        };
        let declared = scope.types().into_iter().map(|entry| quoted(terms, entry.declaration.name));
        Self {
            names: scope.visible(syntax, usize::MAX).map(|(name, _)| spell(name)).collect(),
            types: Type::BUILT_IN.into_iter().map(str::to_owned).chain(declared).collect(),
        }
    }

    /// `line` is the text before the cursor.
    pub fn complete<'a>(&self, line: &'a str) -> Completion<'a> {
        let statement = line.rsplit('\n').next().unwrap_or_default().trim_start();
        let word = &statement[statement.trim_end_matches(is_name_character).len()..];
        let among = |choices: &mut dyn Iterator<Item = &str>| {
            let mut found: Vec<String> = choices.filter(|choice| choice.starts_with(word)).map(str::to_owned).collect();
            found.sort();
            found.dedup();
            Completion::Words(line.len() - word.len(), found)
        };
        let (mut names, mut types) = (self.names.iter().map(String::as_str), self.types.iter().map(String::as_str));
        let Some((first, arguments)) = statement.split_once(char::is_whitespace) else {
            let commands: Vec<String> = commands().map(|command| format!(":{} ", command.name)).collect();
            return match statement.chars().next() {
                Some(':') => among(&mut commands.iter().map(String::as_str)),
                Some('#') => among(&mut ["#import \""].into_iter()),
                _ => among(&mut names),
            };
        };
        let arguments = arguments.trim_start();
        let parameter = match first.strip_prefix(':').and_then(signature) {
            Some(signature) => signature.takes.first().copied(),
            None => (first == "#import").then_some(Parameter::LastPath),
        };
        match (parameter, arguments.split_once(char::is_whitespace)) {
            (Some(Parameter::LastPath), _) | (Some(Parameter::Path), None) => Completion::Path(arguments),
            (Some(Parameter::Topic), None) => among(&mut topics()),
            (Some(Parameter::Form), None) => among(&mut FORMS.iter().map(|form| form.name)),
            (Some(Parameter::Setting), None) => among(&mut SETTINGS.iter().map(|setting| setting.name)),
            (Some(Parameter::Setting), Some((name, value))) => match Setting::named(name) {
                Ok(Setting { values: Values::Files, .. }) => Completion::Path(value.trim_start()),
                setting => among(&mut setting.map_or(Vec::new(), Setting::choices).into_iter()),
            },
            (Some(Parameter::Type), _) if is_in_type(arguments) => among(&mut types),
            (Some(Parameter::Switch), None) => among(&mut ["on", "off"].into_iter().chain(names)),
            (Some(Parameter::Name), None) => among(&mut names.chain(types)),
            _ => among(&mut names),
        }
    }
}

/// Whether the arguments of `:as` have not got past the type.
fn is_in_type(arguments: &str) -> bool {
    let mut depth = 0;
    arguments.chars().all(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth > 0 || !character.is_whitespace()
    })
}
