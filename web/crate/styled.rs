//! The library's coloured text, as pieces with the class names that the style sheet knows.

use serde::Serialize;

const ESCAPE: char = '\u{1b}';
const CLASSES: [(&str, &str); 7] = [
    ("1", "bold"),
    ("2", "faint"),
    ("4", "underline"),
    ("31", "red"),
    ("32", "green"),
    ("35", "magenta"),
    ("36", "cyan"),
];

#[derive(Debug, PartialEq, Serialize)]
pub struct Piece {
    pub classes: String,
    pub text: String,
}

#[derive(Default, Serialize)]
pub struct Pieces(Vec<Piece>);

impl Pieces {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn push(&mut self, classes: &str, text: &str) {
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.classes == classes => last.text += text,
            _ => self.0.push(Piece { classes: classes.to_owned(), text: text.to_owned() }),
        }
    }

    /// Takes a text with a terminal's colour codes in it.
    pub fn push_painted(&mut self, painted: &str) {
        let (mut parts, mut classes) = (painted.split(ESCAPE), Vec::new());
        self.push("", parts.next().unwrap_or_default());
        for part in parts {
            let (code, text) = part.strip_prefix('[').and_then(|rest| rest.split_once('m')).unwrap_or(("", part));
            if code == "0" {
                classes.clear();
            }
            classes.extend(CLASSES.iter().find(|(known, _)| *known == code).map(|&(_, class)| class));
            self.push(&classes.join(" "), text);
        }
    }
}

/// A text that is about to be painted, with nothing in it that looks like paint. Its length stays.
pub fn unpainted(text: &str) -> String {
    text.replace(ESCAPE, "?")
}
