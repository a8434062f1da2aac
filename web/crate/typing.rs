//! What the page asks at each key, without waiting for the worker: colours, completion, and "is that all?".

use std::path::Path;
use std::rc::Rc;

use lambada::Syntax;
use lambada::frontend::{
    self, Channel, Completion, Host, Interpreter, Setting, Settings, Status, Vocabulary, name_for, prompt_syntax_for,
};
use serde::Serialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::host::Browser;
use crate::remarks::Diagnostics;
use crate::styled::Pieces;
use crate::{settings, to_json, units_before};

fn syntax_named(name: &str) -> Syntax {
    settings::syntax_named(name).unwrap_or(Syntax::Let)
}

/// The setting `syntax` under which the prompt suits a new file, and the file is read as the terminal would.
#[wasm_bindgen]
pub fn syntax_for(name: &str, text: &str) -> Option<String> {
    let setting = settings::syntax_name(prompt_syntax_for(name.as_ref()).filter(|&syntax| syntax != Syntax::Let)?);
    (reading(name, text, &setting) == reading(name, text, "auto")).then_some(setting)
}

fn with_file(name: &str, text: &str, setting: &str) -> Interpreter {
    let host = Browser::of_page();
    host.set_file(name.as_ref(), text.as_bytes(), None);
    let settings = Settings { syntax: settings::syntax_named(setting), ..settings::defaults() };
    Interpreter::new(settings, Rc::new(host))
}

fn reading(name: &str, text: &str, setting: &str) -> Syntax {
    with_file(name, text, setting).syntax_of(name.as_ref())
}

/// Whether a file loads with no error under this setting.
#[wasm_bindgen]
pub fn reads(name: &str, text: &str, setting: &str) -> bool {
    let outcome =
        with_file(name, text, setting).start_from(name.as_ref(), Channel::Import, &mut Diagnostics::default());
    outcome.status == Status::Answered
}

/// The name under which the terminal reads a file as the page does.
#[wasm_bindgen]
pub fn download_name(name: &str, text: &str, setting: &str) -> String {
    let syntax = reading(name, text, setting);
    let is_read_alike = Path::new(name).extension().is_some() && syntax == reading(name, text, "auto");
    if is_read_alike { name.to_owned() } else { name_for(name.as_ref(), syntax).display().to_string() }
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
