//! The library, as the playground's page and its worker call it.
//!
//! What crosses as JSON has its TypeScript types in `src/protocol.ts`.

mod host;
mod output;
mod session;
mod status;
mod styled;
mod typing;

fn to_json(value: &impl serde::Serialize) -> String {
    // Only a map with keys that are no strings could fail.
    serde_json::to_string(value).unwrap_or_default()
}

/// JavaScript counts a text in UTF-16 units, and the library in bytes.
fn units_before(text: &str, byte: usize) -> usize {
    text[..text.floor_char_boundary(byte)].encode_utf16().count()
}
