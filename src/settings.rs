//! The one table of settings. It feeds the config file, the flags, `:set` and completion.

use std::path::PathBuf;
use std::time::Duration;

use thiserror::Error;

use crate::budget::Limits;
use crate::nearest::nearest;
use crate::rewrite::{Eta, STRATEGIES, Strategy};
use crate::syntax::textbook::letters::Letters;
use crate::syntax::{Calculus, SYNTAXES, Syntax};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color {
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditMode {
    Emacs,
    Vi,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// `None` leaves it to the input.
    pub strategy: Option<Strategy>,
    pub syntax: Option<Syntax>,
    pub letters: Letters,
    pub trace: bool,
    /// The definitions whose insides a trace by need shows. With none it shows all of the user's.
    pub focus: Vec<String>,
    pub unfolds: bool,
    pub eta: Eta,
    /// Empty leaves it to the syntax.
    pub basis: Vec<String>,
    pub stats: bool,
    pub prelude: bool,
    pub color: Color,
    pub value_steps: u64,
    pub limits: Limits,
    pub prompt: String,
    pub edit_mode: EditMode,
    pub history_size: usize,
    pub startup: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strategy: None,
            syntax: None,
            letters: Letters::Auto,
            trace: false,
            focus: Vec::new(),
            unfolds: true,
            eta: Eta::Off,
            basis: Vec::new(),
            stats: false,
            prelude: true,
            color: Color::Auto,
            value_steps: 10_000,
            limits: Limits::default(),
            prompt: "λ> ".to_owned(),
            edit_mode: EditMode::Emacs,
            history_size: 1000,
            startup: Vec::new(),
        }
    }
}

impl Settings {
    pub fn strategy_for(&self, syntax: Syntax) -> Strategy {
        self.strategy.unwrap_or(if syntax.about().calculus == Calculus::PureLambda {
            Strategy::Normal
        } else {
            Strategy::B
        })
    }
}

#[derive(Debug, Error)]
pub enum SettingError {
    #[error("unknown setting `{name}`{}", .nearest.map_or(String::new(), |near| format!("; did you mean `{near}`?")))]
    Unknown { name: String, nearest: Option<&'static str> },
    #[error("`{value}` is no value for {name}, which takes {wanted}")]
    Value { name: &'static str, value: String, wanted: String },
}

/// What a setting takes.
#[derive(Clone, Copy)]
pub enum Values {
    Switch,
    Choice(fn() -> Vec<&'static str>),
    /// A word for it in usage lines, and a description for errors.
    Other(&'static str, &'static str),
    /// Names of definitions, with spaces between them.
    Names,
    /// Paths, one a line.
    Files,
}

pub struct Setting {
    pub name: &'static str,
    pub help: &'static str,
    pub values: Values,
    pub get: fn(&Settings) -> String,
    parse: fn(&mut Settings, &str) -> Option<()>,
}

impl Setting {
    pub fn named(name: &str) -> Result<&'static Self, SettingError> {
        SETTINGS.iter().find(|setting| setting.name == name).ok_or_else(|| SettingError::Unknown {
            name: name.to_owned(),
            nearest: nearest(name, SETTINGS.iter().map(|setting| setting.name)),
        })
    }

    pub fn choices(&self) -> Vec<&'static str> {
        match self.values {
            Values::Switch => vec!["on", "off"],
            Values::Choice(choices) => choices(),
            Values::Other(..) | Values::Names | Values::Files => Vec::new(),
        }
    }

    pub fn set(&self, settings: &mut Settings, value: &str) -> Result<(), SettingError> {
        (self.parse)(settings, value).ok_or_else(|| {
            let wanted = match self.values {
                Values::Other(_, description) => description.to_owned(),
                Values::Names => "names with spaces between them, or auto".to_owned(),
                _ => format!("one of {}", self.choices().join(", ")),
            };
            SettingError::Value { name: self.name, value: value.to_owned(), wanted }
        })
    }
}

/// The words for a setting's values, and the values in the same order.
struct Choice<T, const N: usize>([&'static str; N], [T; N]);

impl<T: Copy + PartialEq, const N: usize> Choice<T, N> {
    fn parse(&self, word: &str) -> Option<T> {
        self.0.iter().position(|name| name.eq_ignore_ascii_case(word)).map(|at| self.1[at])
    }

    fn word(&self, value: T) -> String {
        self.1.iter().position(|&other| other == value).map_or("", |at| self.0[at]).to_owned()
    }
}

const AUTO: &str = "auto";
static COLORS: Choice<Color, 3> = Choice(["auto", "always", "never"], [Color::Auto, Color::Always, Color::Never]);
static LETTERS: Choice<Letters, 3> = Choice(["auto", "on", "off"], [Letters::Auto, Letters::On, Letters::Off]);
static EDIT_MODES: Choice<EditMode, 2> = Choice(["emacs", "vi"], [EditMode::Emacs, EditMode::Vi]);
static SWITCH: Choice<bool, 4> = Choice(["on", "off", "true", "false"], [true, false, true, false]);

const UNITS: [(&str, usize); 8] = [
    ("GiB", 1 << 30),
    ("MiB", 1 << 20),
    ("KiB", 1 << 10),
    ("B", 1),
    ("GB", 1_000_000_000),
    ("MB", 1_000_000),
    ("KB", 1000),
    ("", 1),
];
/// Less than this would not hold the prelude.
const LEAST_MEMORY: usize = 1 << 20;

pub fn format_bytes(bytes: usize) -> String {
    let (unit, size) = UNITS.into_iter().find(|&(_, size)| bytes >= size).unwrap_or(("B", 1));
    if bytes.is_multiple_of(size) {
        format!("{} {unit}", bytes / size)
    } else {
        format!("{:.1} {unit}", bytes as f64 / size as f64)
    }
}

fn parse_bytes(text: &str) -> Option<usize> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let is_meant = |name: &str| name.eq_ignore_ascii_case(unit) || name.eq_ignore_ascii_case(&format!("{unit}iB"));
    let (_, size) = UNITS.into_iter().find(|(name, _)| is_meant(name))?;
    Some((number.trim().parse::<f64>().ok()? * size as f64) as usize).filter(|&bytes| bytes >= LEAST_MEMORY)
}

fn parse_count(text: &str) -> Option<u64> {
    text.replace('_', "").parse().ok()
}

fn parse_seconds(text: &str) -> Option<Duration> {
    Duration::try_from_secs_f64(text.trim_end_matches('s').trim().parse().ok()?).ok().filter(|time| !time.is_zero())
}

/// No names stand for `auto`, as the empty list of a config file does.
fn parse_names(text: &str) -> Option<Vec<String>> {
    if text.is_empty() || text.eq_ignore_ascii_case(AUTO) {
        return Some(Vec::new());
    }
    let words = text.split(|sign: char| sign == ',' || sign.is_whitespace()).filter(|word| !word.is_empty());
    Some(words.map(str::to_owned).collect()).filter(|names: &Vec<String>| !names.is_empty())
}

fn names_text(names: &[String]) -> String {
    if names.is_empty() { AUTO.to_owned() } else { names.join(" ") }
}

fn or_none<T>(text: &str, parse: fn(&str) -> Option<T>) -> Option<Option<T>> {
    if matches!(text, "none" | "off") { Some(None) } else { parse(text).map(Some) }
}

fn or_auto<T>(text: &str, parse: fn(&str) -> Option<T>) -> Option<Option<T>> {
    if text.eq_ignore_ascii_case(AUTO) { Some(None) } else { parse(text).map(Some) }
}

fn or_none_text(value: Option<impl ToString>) -> String {
    value.map_or("none".to_owned(), |value| value.to_string())
}

pub static SETTINGS: [Setting; 19] = [
    Setting {
        name: "strategy",
        help: "Which redex a step takes; auto shows steps in the terms of the question",
        values: Values::Choice(|| {
            [AUTO].into_iter().chain(STRATEGIES.iter().flat_map(|(_, about)| about.names).copied()).collect()
        }),
        get: |settings| settings.strategy.map_or(AUTO, Strategy::name).to_owned(),
        parse: |settings, text| or_auto(text, Strategy::named).map(|value| settings.strategy = value),
    },
    Setting {
        name: "syntax",
        help: "The syntax of input that has no known file extension",
        values: Values::Choice(|| [AUTO].into_iter().chain(SYNTAXES.iter().map(|(_, about)| about.name)).collect()),
        get: |settings| settings.syntax.map_or(AUTO, |syntax| syntax.about().name).to_owned(),
        parse: |settings, text| or_auto(text, Syntax::named).map(|value| settings.syntax = value),
    },
    Setting {
        name: "letters",
        help: "Whether the textbook syntax takes a word such as xy apart",
        values: Values::Choice(|| LETTERS.0.into()),
        get: |settings| LETTERS.word(settings.letters),
        parse: |settings, text| LETTERS.parse(text).map(|value| settings.letters = value),
    },
    Setting {
        name: "trace",
        help: "Show each step of a bare expression",
        values: Values::Switch,
        get: |settings| SWITCH.word(settings.trace),
        parse: |settings, text| SWITCH.parse(text).map(|value| settings.trace = value),
    },
    Setting {
        name: "focus",
        help: "The definitions whose insides need and :calls show; auto is all of yours",
        values: Values::Names,
        get: |settings| names_text(&settings.focus),
        parse: |settings, text| parse_names(text).map(|names| settings.focus = names),
    },
    Setting {
        name: "unfolds",
        help: "Show the lines of a trace that only unfold a name",
        values: Values::Switch,
        get: |settings| SWITCH.word(settings.unfolds),
        parse: |settings, text| SWITCH.parse(text).map(|value| settings.unfolds = value),
    },
    Setting {
        name: "eta",
        help: "Take η steps too, in normal, applicative, :nf and :eq",
        values: Values::Switch,
        get: |settings| SWITCH.word(settings.eta == Eta::On),
        parse: |settings, text| SWITCH.parse(text).map(|on| settings.eta = if on { Eta::On } else { Eta::Off }),
    },
    Setting {
        name: "basis",
        help: "The names that :shortest may use; auto is u, or S K I in the pure lambda calculus",
        values: Values::Names,
        get: |settings| names_text(&settings.basis),
        parse: |settings, text| parse_names(text).map(|names| settings.basis = names),
    },
    Setting {
        name: "stats",
        help: "Report the time, steps and memory of each evaluation",
        values: Values::Switch,
        get: |settings| SWITCH.word(settings.stats),
        parse: |settings, text| SWITCH.parse(text).map(|value| settings.stats = value),
    },
    Setting {
        name: "prelude",
        help: "Give the let notation its standard library",
        values: Values::Switch,
        get: |settings| SWITCH.word(settings.prelude),
        parse: |settings, text| SWITCH.parse(text).map(|value| settings.prelude = value),
    },
    Setting {
        name: "color",
        help: "When to use colour; auto honours NO_COLOR",
        values: Values::Choice(|| COLORS.0.into()),
        get: |settings| COLORS.word(settings.color),
        parse: |settings, text| COLORS.parse(text).map(|value| settings.color = value),
    },
    Setting {
        name: "value-steps",
        help: "How far a bare expression and a trace go step by step",
        values: Values::Other("N", "a whole number"),
        get: |settings| settings.value_steps.to_string(),
        parse: |settings, text| parse_count(text).map(|value| settings.value_steps = value),
    },
    Setting {
        name: "max-steps",
        help: "The most steps of one evaluation, in any engine",
        values: Values::Other("N", "a whole number or none"),
        get: |settings| or_none_text(settings.limits.steps),
        parse: |settings, text| or_none(text, parse_count).map(|value| settings.limits.steps = value),
    },
    Setting {
        name: "timeout",
        help: "The most seconds of one evaluation",
        values: Values::Other("SECONDS", "a number of seconds above 0, or none"),
        get: |settings| or_none_text(settings.limits.time.map(|time| time.as_secs_f64())),
        parse: |settings, text| or_none(text, parse_seconds).map(|value| settings.limits.time = value),
    },
    Setting {
        name: "max-memory",
        help: "The most memory of one evaluation",
        values: Values::Other("SIZE", "a size from 1MiB up, such as 200MiB or 2GiB"),
        get: |settings| format_bytes(settings.limits.memory).replace(' ', ""),
        parse: |settings, text| parse_bytes(text).map(|value| settings.limits.memory = value),
    },
    Setting {
        name: "prompt",
        help: "The text of the prompt",
        values: Values::Other("TEXT", "one line of text"),
        get: |settings| format!("\"{}\"", settings.prompt),
        parse: |settings, text| (!text.contains(char::is_control)).then(|| text.clone_into(&mut settings.prompt)),
    },
    Setting {
        name: "edit-mode",
        help: "The keys of the line editor",
        values: Values::Choice(|| EDIT_MODES.0.into()),
        get: |settings| EDIT_MODES.word(settings.edit_mode),
        parse: |settings, text| EDIT_MODES.parse(text).map(|value| settings.edit_mode = value),
    },
    Setting {
        name: "history-size",
        help: "How many inputs the prompt recalls; with 0 it stores none",
        values: Values::Other("N", "a whole number"),
        get: |settings| settings.history_size.to_string(),
        parse: |settings, text| parse_count(text).map(|value| settings.history_size = value as usize),
    },
    Setting {
        name: "startup",
        help: "Files that the prompt loads first",
        values: Values::Files,
        get: |settings| format!("{:?}", settings.startup),
        parse: |settings, text| {
            settings.startup = text.lines().map(PathBuf::from).collect();
            Some(())
        },
    },
];
