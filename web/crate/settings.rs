//! Settings as the page stores them: by name, and only those that differ from their defaults.

use std::collections::BTreeMap;

use lambada::Syntax;
use lambada::frontend::{SETTINGS, Setting, Settings, Values};

/// A tab shares its memory with the rest of the browser, and may be on a phone.
const MEMORY: usize = 512 << 20;

pub type Named = BTreeMap<String, String>;

pub fn defaults() -> Settings {
    let mut settings = Settings::default();
    settings.limits.memory = MEMORY;
    settings
}

/// Also gives the error for each that could not be set.
pub fn from_named(named: &Named) -> (Settings, Vec<String>) {
    let mut settings = defaults();
    let results = named.iter().map(|(name, value)| Setting::named(name)?.set(&mut settings, value));
    let errors = results.filter_map(Result::err).map(|error| error.to_string()).collect();
    (settings, errors)
}

pub fn to_named(settings: &Settings) -> Named {
    let defaults = defaults();
    let changed = SETTINGS.iter().filter(|setting| (setting.get)(settings) != (setting.get)(&defaults));
    let value = |setting: &Setting| match setting.name {
        // It is shown in quotes, and set without them.
        "prompt" => settings.prompt.clone(),
        _ => (setting.get)(settings),
    };
    // A page loads no files at its start.
    let used = changed.filter(|setting| !matches!(setting.values, Values::Files));
    used.map(|setting| (setting.name.to_owned(), value(setting))).collect()
}

pub fn syntax_name(syntax: Syntax) -> String {
    let settings = Settings { syntax: Some(syntax), ..Settings::default() };
    Setting::named("syntax").map_or(String::new(), |setting| (setting.get)(&settings))
}

/// `None` for `auto`.
pub fn syntax_named(name: &str) -> Option<Syntax> {
    let mut settings = Settings::default();
    Setting::named("syntax").and_then(|setting| setting.set(&mut settings, name)).ok().and(settings.syntax)
}
