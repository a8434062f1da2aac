//! Tab completion at a terminal: the library's words, and the system's paths.

use lambada::frontend::{Completion, System, Vocabulary, typed_path};

/// Where the word before the cursor starts in `line`, and what it could become.
pub fn complete(line: &str, vocabulary: &Vocabulary) -> (usize, Vec<String>) {
    match vocabulary.complete(line) {
        Completion::Words(start, words) => (start, words),
        Completion::Path(typed) => paths(line, typed),
    }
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
