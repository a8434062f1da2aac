//! Tab completion, from the same tables as the parser and `:help`.

use lambada::frontend::{
    COMMANDS, CommandKind, FORMS, SETTINGS, Setting, System, Values, is_name_character, matching_commands, typed_path,
};

/// The words that depend on the session.
#[derive(Default)]
pub struct Vocabulary {
    pub names: Vec<String>,
    pub types: Vec<String>,
}

/// Where the word before the cursor starts in `line`, and what it could become.
pub fn complete(line: &str, vocabulary: &Vocabulary) -> (usize, Vec<String>) {
    let statement = line.rsplit('\n').next().unwrap_or_default().trim_start();
    let word = &statement[statement.trim_end_matches(is_name_character).len()..];
    let among = |choices: &mut dyn Iterator<Item = &str>| {
        let mut found: Vec<String> = choices.filter(|choice| choice.starts_with(word)).map(str::to_owned).collect();
        found.sort();
        found.dedup();
        (line.len() - word.len(), found)
    };
    let names = || among(&mut vocabulary.names.iter().map(String::as_str));
    let Some((first, arguments)) = statement.split_once(char::is_whitespace) else {
        let commands: Vec<String> = COMMANDS.iter().map(|entry| format!(":{} ", entry.name)).collect();
        return match statement.chars().next() {
            Some(':') => among(&mut commands.iter().map(String::as_str)),
            Some('#') => among(&mut ["#import \""].into_iter()),
            _ => names(),
        };
    };
    let arguments = arguments.trim_start();
    let kind = match first.strip_prefix(':').map(matching_commands).as_deref() {
        Some([entry]) => entry.kind,
        _ if first == "#import" => CommandKind::Load,
        _ => return names(),
    };
    let later = arguments.split_once(char::is_whitespace);
    match (kind, later) {
        (CommandKind::Load | CommandKind::Save, _) | (CommandKind::Export, None) => paths(line, arguments),
        (CommandKind::Help, None) => among(&mut COMMANDS.iter().map(|entry| entry.name)),
        (CommandKind::To, None) => among(&mut FORMS.iter().map(|form| form.name)),
        (CommandKind::Set, None) => among(&mut SETTINGS.iter().map(|setting| setting.name)),
        (CommandKind::Set, Some((name, value))) => match Setting::named(name) {
            Ok(Setting { values: Values::Files, .. }) => paths(line, value.trim_start()),
            setting => among(&mut setting.map_or(Vec::new(), Setting::choices).into_iter()),
        },
        (CommandKind::As, _) if is_in_type(arguments) => among(&mut vocabulary.types.iter().map(String::as_str)),
        (CommandKind::Trace, None) => {
            among(&mut ["on", "off"].into_iter().chain(vocabulary.names.iter().map(String::as_str)))
        }
        (CommandKind::Info, None) => among(&mut vocabulary.names.iter().chain(&vocabulary.types).map(String::as_str)),
        _ => names(),
    }
}

/// Whether the arguments of `:as` have not got past the type.
fn is_in_type(arguments: &str) -> bool {
    let mut depth = 0;
    arguments.chars().all(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth > 0 || !character.is_whitespace()
    })
}

/// A path here is the rest of the line, spaces and all, so it needs none of a shell's escapes.
fn paths(line: &str, typed: &str) -> (usize, Vec<String>) {
    let quote = typed.chars().next().filter(|first| matches!(first, '"' | '\''));
    let typed = &typed[quote.map_or(0, char::len_utf8)..];
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries =
        typed_path(if folder.is_empty() { "." } else { folder }, &System).read_dir().into_iter().flatten().flatten();
    let mut found: Vec<String> = entries
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let is_offered = name.starts_with(start)
                && (!name.starts_with('.') || !start.is_empty())
                && !name.contains(char::is_control);
            let ending = if entry.path().is_dir() { Some('/') } else { quote };
            is_offered.then(|| name.chars().chain(ending).collect())
        })
        .collect();
    found.sort();
    (line.len() - start.len(), found)
}
