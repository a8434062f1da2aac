//! What is said of a bare expression: all of it to a program, and the best of it to a person.

use crate::budget::Stop;
use crate::observe::{Observation, Weight};
use crate::syntax::print::Printed;
use crate::term::Name;

/// A term or reading, perhaps only its beginning.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    pub extent: Extent,
    pub weight: Weight,
    /// The command that goes on with it.
    pub command: String,
    pub free_names: Vec<Name>,
    /// For data, whether a part of it reads as none.
    pub has_function: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// The text breaks off.
    Cut,
    /// The text has a `…` for what was not evaluated.
    Beginning,
}

impl Excerpt {
    pub fn of(printed: Printed, command: &str) -> Self {
        let (extent, command) = (if printed.cut { Extent::Cut } else { Extent::Whole }, command.to_owned());
        Self {
            text: printed.text,
            extent,
            weight: Weight::Leading,
            command,
            free_names: Vec::new(),
            has_function: false,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.extent == Extent::Whole
    }
}

/// For a program.
#[derive(Default)]
pub struct Findings {
    pub value: Option<String>,
    /// The steps to the value, if the strategy reached it.
    pub steps: Option<u64>,
    pub observation: Option<Observation>,
    pub readings: Vec<String>,
    pub stopped: Option<Stop>,
    pub was_traced: bool,
}

/// For a person.
pub struct Summary {
    pub answer: Answer,
    /// Such as the observation, and the number of steps.
    pub facts: Vec<String>,
    /// The other ways to write the answer.
    pub readings: Vec<String>,
    pub value_under_b: Option<String>,
    /// The commands that show what is left out.
    pub more: Vec<String>,
}

pub enum Answer {
    Text(String),
    /// An eager strategy has none, though lazy evaluation may.
    NoValue {
        why: String,
        lazily: Option<String>,
    },
    TooMuchWork,
    /// An error follows, which says why there is none.
    Stopped,
}
