//! The library's spans, as pieces whose roles the style sheet knows.

use lambada::frontend::{Role, Styled};
use serde::Serialize;

#[derive(Debug, PartialEq, Serialize)]
pub struct Piece {
    pub role: Role,
    pub text: String,
}

#[derive(Default, Serialize)]
pub struct Pieces(Vec<Piece>);

impl Pieces {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn push(&mut self, role: Role, text: &str) {
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.role == role => last.text += text,
            _ => self.0.push(Piece { role, text: text.to_owned() }),
        }
    }
}

impl From<&[Styled<'_>]> for Pieces {
    fn from(spans: &[Styled]) -> Self {
        let mut pieces = Self::default();
        spans.iter().for_each(|span| pieces.push(span.role, &span.text));
        pieces
    }
}
