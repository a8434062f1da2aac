//! The library, as the playground's page and its workers call it.
//!
//! What crosses as JSON has its TypeScript types in `src/engine/protocol.ts`.

mod host;
mod journal;
mod marks;
mod output;
mod remarks;
mod review;
mod session;
mod settings;
mod status;
mod styled;
mod typing;
mod wording;

fn to_json(value: &impl serde::Serialize) -> String {
    // Only a map with keys that are no strings could fail.
    serde_json::to_string(value).unwrap_or_default()
}

/// The page's text boxes count in UTF-16 units, with one for a line end of any kind. The library counts in bytes.
fn units_before(text: &str, byte: usize) -> usize {
    let before = &text[..text.floor_char_boundary(byte)];
    before.encode_utf16().count() - before.matches("\r\n").count()
}

#[derive(serde::Serialize)]
struct Range {
    from: usize,
    to: usize,
}

impl Range {
    fn of(bytes: &std::ops::Range<usize>, text: &str) -> Self {
        Self { from: units_before(text, bytes.start), to: units_before(text, bytes.end) }
    }
}
