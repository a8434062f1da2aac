//! All that is found out about a bare expression.

use crate::budget::Stop;
use crate::observe::{Observation, Weight};
use crate::rewrite::Strategy;
use crate::syntax::print::Printed;

/// A term or reading, perhaps only its beginning.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    pub extent: Extent,
    pub weight: Weight,
    /// The command that goes on with it.
    pub command: String,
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
        let extent = if printed.cut { Extent::Cut } else { Extent::Whole };
        Self { text: printed.text, extent, weight: Weight::Leading, command: command.to_owned() }
    }
}

/// What the question asks for, and so what its first line is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Lead {
    /// Strategy B's value, unless that is too long to read.
    #[default]
    ShortValue,
    /// A literal, a constructor or the normal form.
    Reading,
    Value(Strategy),
}

#[derive(Default)]
pub struct Evaluation {
    pub lead: Lead,
    pub value: Option<Excerpt>,
    /// The steps to the value, if the rewriter reached it.
    pub steps: Option<u64>,
    /// The steps after which the rewriter was left off, if it did not.
    pub steps_tried: u64,
    pub observation: Option<Observation>,
    /// The free name at its head, which it has in place of an observation.
    pub free_head: Option<String>,
    pub normal_form: Option<Excerpt>,
    /// Literals and constructors, the likeliest first.
    pub data: Vec<Excerpt>,
    /// The definitions that it equals.
    pub names: Vec<Excerpt>,
    pub stopped: Option<Stop>,
    pub was_traced: bool,
}
