//! Marks as a table, as JSON and as CSV. All text from a handed-in file stays text.

use std::fmt::Write;

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::diagnostic::visible;
use crate::report::{Diagnostic, Mark, Marks, Points, Task};

/// A message may quote a name of any length.
const LONGEST_MESSAGE: usize = 600;
const WIDEST_COLUMN: usize = 40;

fn one_line(text: &str) -> String {
    let end = text.floor_char_boundary(LONGEST_MESSAGE);
    visible(&text[..end].replace(['\n', '\u{2028}', '\u{2029}'], "␊")) + if end < text.len() { "…" } else { "" }
}

/// Its place and message, and then its hint.
fn lines(diagnostic: &Diagnostic) -> Vec<String> {
    let place =
        diagnostic.place.as_ref().map(|place| format!("{}:{}:{}: ", place.source.name, place.line(), place.column()));
    let first = one_line(&place.unwrap_or_default()) + &one_line(&diagnostic.message);
    [first].into_iter().chain(diagnostic.hint.as_ref().map(|hint| format!("hint: {}", one_line(hint)))).collect()
}

/// Each row with its first cell padded to one width.
fn aligned(rows: Vec<(String, String)>) -> String {
    let width = rows.iter().map(|(name, _)| name.width()).filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    rows.iter().fold(String::new(), |mut text, (name, rest)| {
        let _ = writeln!(text, "{name}{:pad$}  {rest}", "", pad = width.saturating_sub(name.width()));
        text
    })
}

impl Marks {
    /// The tasks, or only the lost ones, each with its place and reason.
    pub fn table(&self, only_losses: bool) -> String {
        let mut text = format!("{}: {} of {}\n", one_line(&self.file), self.score(), self.most());
        self.remarks.iter().flat_map(lines).for_each(|line| _ = writeln!(text, "  {line}"));
        let mut last = String::new();
        let row = |mark: &Mark| {
            let reason: String = mark.loss.iter().flat_map(lines).map(|line| format!("\n      {line}")).collect();
            let is_repeat = !reason.is_empty() && std::mem::replace(&mut last, reason.clone()) == reason;
            let reason = if is_repeat { ", for the same reason" } else { &reason };
            (format!("  {}", one_line(&mark.task.name)), format!("{} of {}{reason}", mark.score(), mark.task.points))
        };
        let shown = self.marks.iter().filter(|mark| self.is_readable && (mark.loss.is_some() || !only_losses));
        text + &aligned(shown.map(row).collect())
    }

    /// One line, in the shape of Gradescope's `results.json`.
    pub fn json(&self) -> String {
        let test = |mark: &Mark| {
            json!({
                "name": mark.task.name,
                "score": mark.score().as_json(),
                "max_score": mark.task.points.as_json(),
                "status": if mark.loss.is_none() { "passed" } else { "failed" },
                "output": mark.loss.iter().flat_map(lines).collect::<Vec<String>>().join("\n"),
            })
        };
        let results = json!({
            "file": self.file,
            "score": self.score().as_json(),
            "max_score": self.most().as_json(),
            "output": self.remarks.iter().flat_map(lines).collect::<Vec<String>>().join("\n"),
            "output_format": "text",
            "test_output_format": "text",
            "tests": self.marks.iter().map(test).collect::<Vec<_>>(),
        });
        format!("{results}\n")
    }

    pub fn csv_row(&self) -> String {
        let scores = self.marks.iter().map(|mark| format!(",{}", mark.score()));
        format!("{},{}{}\n", cell(&self.file), self.score(), scores.collect::<String>())
    }
}

pub fn csv_header(tasks: &[Task]) -> String {
    format!("file,score{}\n", tasks.iter().map(|task| format!(",{}", cell(&task.name))).collect::<String>())
}

/// A row for each file, with its score.
pub fn class_table(class: &[(String, Points)], tasks: &[Task]) -> String {
    let most: Points = tasks.iter().map(|task| task.points).sum();
    aligned(class.iter().map(|(file, score)| (one_line(file), format!("{score} of {most}"))).collect())
}

/// A spreadsheet takes a cell that starts with a quote for text. It may also split at a semicolon.
fn cell(text: &str) -> String {
    const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let guarded = |part: &str| format!("{}{part}", if part.trim_start().starts_with(FORMULA) { "'" } else { "" });
    let text = one_line(text).split(';').map(guarded).collect::<Vec<String>>().join(";");
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
