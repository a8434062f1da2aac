//! What one handed-in file has earned.

use std::fmt;
use std::iter::Sum;

use super::Diagnostic;

/// In hundredths, so that sums are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Points(u64);

impl Points {
    pub const ONE: Self = Self(100);

    /// Digits, with at most two after a point.
    pub fn parse(text: &str) -> Option<Self> {
        let (whole, part) = text.split_once('.').unwrap_or((text, ""));
        let is_number =
            !text.is_empty() && part.len() <= 2 && text.bytes().all(|sign| sign.is_ascii_digit() || sign == b'.');
        let hundredths: u32 = format!("{whole}{part:0<2}").parse().ok().filter(|_| is_number)?;
        Some(Self(hundredths.into()))
    }

    pub fn as_json(self) -> serde_json::Value {
        if self.0.is_multiple_of(100) { (self.0 / 100).into() } else { (self.0 as f64 / 100.0).into() }
    }
}

impl fmt::Display for Points {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&self.as_json().to_string())
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        Self(all.map(|points| points.0).sum())
    }
}

/// A proof or an `assert` of an exercise.
#[derive(Clone, Debug)]
pub struct Task {
    /// That of a proof, or the text of an `assert`.
    pub name: String,
    pub points: Points,
}

#[derive(Debug)]
pub struct Mark {
    pub task: Task,
    /// Why it is not earned, with a place in the handed-in file or in the exercise.
    pub loss: Option<Diagnostic>,
}

impl Mark {
    pub fn score(&self) -> Points {
        if self.loss.is_none() { self.task.points } else { Points::default() }
    }
}

#[derive(Debug)]
pub struct Marks {
    pub file: String,
    /// In the order of the exercise.
    pub marks: Vec<Mark>,
    /// The file's syntax errors and what was ignored in it, or why it could not be read.
    pub remarks: Vec<Diagnostic>,
    pub is_readable: bool,
}

impl Marks {
    pub fn score(&self) -> Points {
        self.marks.iter().map(Mark::score).sum()
    }

    pub fn most(&self) -> Points {
        self.marks.iter().map(|mark| mark.task.points).sum()
    }

    pub fn are_full(&self) -> bool {
        self.score() == self.most()
    }
}
