//! What the page asks at each key, without waiting for the worker: colours, completion, and "is that all?".

use std::rc::Rc;

use lambada::Syntax;
use lambada::frontend::{self, Completion, Host, Interpreter, Setting, Settings, Vocabulary};
use serde::Serialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::host::Browser;
use crate::styled::Pieces;
use crate::{to_json, units_before};

pub fn syntax_name(syntax: Syntax) -> String {
    let settings = Settings { syntax: Some(syntax), ..Settings::default() };
    Setting::named("syntax").map_or(String::new(), |setting| (setting.get)(&settings))
}

fn syntax_named(name: &str) -> Syntax {
    let mut settings = Settings::default();
    let known = Setting::named("syntax").and_then(|setting| setting.set(&mut settings, name));
    known.ok().and(settings.syntax).unwrap_or(Syntax::Let)
}

/// The values of a setting, each by its first name.
#[wasm_bindgen]
pub fn choices(name: &str) -> Vec<String> {
    let Ok(setting) = Setting::named(name) else { return Vec::new() };
    let mut settings = Settings::default();
    let is_first_name = |word: &&str| setting.set(&mut settings, word).is_ok() && (setting.get)(&settings) == *word;
    setting.choices().into_iter().filter(is_first_name).map(str::to_owned).collect()
}

/// The text is given in two parts. If `marks_brackets`, the cursor is between them.
#[wasm_bindgen]
pub fn highlight(before: &str, after: &str, marks_brackets: bool, syntax: &str) -> String {
    let text = [before, after].concat();
    let spans = frontend::highlight(&text, marks_brackets.then_some(before.len()), syntax_named(syntax));
    to_json(&Pieces::from(&spans[..]))
}

#[wasm_bindgen]
pub fn is_incomplete(text: &str, syntax: &str) -> bool {
    Interpreter::is_incomplete(text, syntax_named(syntax), &(Rc::new(Browser::of_page()) as Rc<dyn Host>))
}

#[derive(Serialize)]
struct Completions {
    from: usize,
    words: Vec<String>,
}

/// `line` is the text before the cursor.
#[wasm_bindgen]
pub fn complete(line: &str, vocabulary: &str, paths: Vec<String>) -> String {
    let (start, words) = match serde_json::from_str::<Vocabulary>(vocabulary).unwrap_or_default().complete(line) {
        Completion::Words(start, words) => (start, words),
        Completion::Path(typed) => {
            let typed = typed.trim_start_matches('"');
            (line.len() - typed.len(), paths.into_iter().filter(|path| path.starts_with(typed)).collect())
        }
    };
    to_json(&Completions { from: units_before(line, start), words })
}

/// The text of a file, in any encoding that the terminal reads.
#[wasm_bindgen]
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    frontend::decode(bytes).map_err(|error| error.to_string())
}
