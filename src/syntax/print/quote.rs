//! Names and strings, written so that they read back the same and cannot steer a terminal.

use std::borrow::Cow;

use crate::syntax::Syntax;
use crate::syntax::notation::token::{Token, is_space};
use crate::syntax::textbook::letters::is_bookish;
use crate::term::{Name, Terms};

/// Control characters, and the marks that reorder the text around them.
fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

pub fn quote_text(text: &str, quote: char) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    quoted.push(quote);
    for character in text.chars() {
        match character {
            '\n' | '\t' | '\r' | '\\' => quoted.extend(character.escape_default()),
            _ if character == quote => quoted.extend(['\\', quote]),
            _ if is_unsafe(character) => quoted.extend(character.escape_unicode()),
            _ => quoted.push(character),
        }
    }
    quoted.push(quote);
    quoted
}

/// The name itself if `syntax` reads it as that name wherever it stands, or else in backquotes.
pub fn quote_name(name: &str, syntax: Syntax) -> Cow<'_, str> {
    if is_plain(name, syntax) { name.into() } else { quote_text(name, '`').into() }
}

/// Also in backquotes if it would be read as several letters.
pub fn quote_binder(name: &str, syntax: Syntax) -> Cow<'_, str> {
    if syntax.about().has_letters && is_bookish(name) { quote_text(name, '`').into() } else { quote_name(name, syntax) }
}

/// A name as a message shows it.
pub fn quoted(terms: &Terms, name: Name) -> String {
    quote_name(terms.names.text(name), Syntax::Let).into_owned()
}

fn is_plain(name: &str, syntax: Syntax) -> bool {
    if let [letter] = name.as_bytes()
        && letter.is_ascii_alphabetic()
    {
        return true;
    }
    !(syntax.spelling().needs_quotes)(name)
        && !name.starts_with(is_space)
        && !name.contains(is_unsafe)
        && (syntax.written().notation().token)(name) == ("", Token::Word(name))
}
