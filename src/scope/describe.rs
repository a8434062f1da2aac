//! `:browse` and `:info`.

use super::hints::near_name;
use super::writing::Writer;
use super::{Batch, Entry, MOST_COMPARED, Meaning, Scope};
use crate::budget::{Bounded, Budget};
use crate::report::{Failure, Fallible, Problem};
use crate::syntax::command::Word;
use crate::syntax::print::{Style, print, quoted};
use crate::syntax::{Place, Syntax};
use crate::term::{Constant, DefinitionKind, Name, Node, Terms};

/// The names in the line that `:browse` gives a definition, and the widest column of names.
const NAMES_IN_A_SUMMARY: usize = 16;
const WIDEST_NAME_COLUMN: usize = 16;

/// A definition's value in the let notation, with its names as they were when it was made.
fn value_text(terms: &Terms, entry: &Entry, longest: Option<usize>, budget: &Budget) -> Bounded<String> {
    let style = Style { longest, ..Style::plain(entry.syntax.written()) };
    let printed = print(terms, terms.definition(entry.definition).body, style, budget)?;
    Ok(printed.elided())
}

pub fn browse(scope: &Scope, terms: &Terms, part: &str, syntax: Syntax, budget: &Budget) -> Bounded<String> {
    let mut entries: Vec<(Name, &Entry)> =
        scope.visible(syntax, usize::MAX).filter(|&(name, _)| terms.names.text(name).contains(part)).collect();
    entries.sort_by_key(|(_, entry)| (entry.batch == Batch::PRELUDE, entry.definition));
    // The whole prelude would bury the user's own, so it gets only its names.
    let in_full = if part.is_empty() {
        entries.partition_point(|(_, entry)| entry.batch != Batch::PRELUDE)
    } else {
        entries.len()
    };
    let (described, named) = entries.split_at(in_full);
    let width = described
        .iter()
        .map(|&(name, _)| quoted(terms, name).chars().count())
        .max()
        .unwrap_or(0)
        .min(WIDEST_NAME_COLUMN);
    let mut lines = Vec::new();
    for &(name, entry) in described {
        let comment = entry.place.comment().filter(|_| entry.syntax.is_legible());
        let summary = match comment {
            _ if entry.is_constructor => entry.place.text().split_whitespace().collect::<Vec<&str>>().join(" "),
            Some(comment) => comment.replace('\n', " "),
            None => format!("= {}", value_text(terms, entry, Some(NAMES_IN_A_SUMMARY), budget)?),
        };
        lines.push(format!("{:width$}  {summary}", quoted(terms, name)));
    }
    if !named.is_empty() {
        lines.push(format!(
            "prelude:  {}",
            named.iter().map(|&(name, _)| quoted(terms, name)).collect::<Vec<String>>().join(" ")
        ));
    }
    Ok(lines.join("\n"))
}

pub fn info(scope: &Scope, terms: &mut Terms, word: &Word, syntax: Syntax, budget: &Budget) -> Fallible<String> {
    let name = terms.names.intern(word.text.trim_start_matches(|mark| mark == '#' && word.text.len() == 2));
    let declared = scope.types().into_iter().find(|entry| entry.declaration.name == name);
    let text = match (scope.look_up(name, syntax), declared) {
        (Some(Meaning::Defined(entry)), _) if !entry.syntax.is_legible() => {
            format!(
                "{} = {}\n{}",
                quoted(terms, name),
                value_text(terms, entry, None, budget)?,
                origin(&entry.place, entry.batch)
            )
        }
        (Some(Meaning::Defined(entry)), _) => listing(&entry.place, entry.batch),
        (_, Some(entry)) => listing(&entry.place, entry.batch),
        (Some(Meaning::Term(term)), _) => match terms.node(term) {
            Node::Constant(Constant::U) => "-- The one combinator of Lambada: u α ⟶ α s k\nu = \\x -> x s k".to_owned(),
            Node::Constant(Constant::S) => {
                "-- A constant of Strategy B: s α β γ ⟶ α γ (β γ)\ns = \\a b c -> a c (b c)".to_owned()
            }
            Node::Constant(Constant::K) => "-- A constant of Strategy B: k α β ⟶ α\nk = \\a b -> a".to_owned(),
            _ => {
                let last = terms.unfold(term, budget)?;
                format!("-- The last bare expression.\nit = {}", Writer::new(scope, syntax).show(terms, last, budget)?)
            }
        },
        (None, None) => {
            let hint = near_name(scope, terms, &word.text, syntax)
                .unwrap_or_else(|| "`:browse` lists the definitions".to_owned());
            return Err(Failure::from(Problem::Unknown { kind: "name", word: word.text.clone() })
                .at(word.span)
                .with_hint(Some(hint)));
        }
    };
    Ok(text)
}

/// The comment as `--` lines, each with its line feed.
pub fn comment_lines(place: &Place) -> String {
    place.comment().iter().flat_map(|comment| comment.lines()).map(|line| format!("-- {line}\n")).collect()
}

/// A statement as it was written, between its comment and where it is from.
fn listing(place: &Place, batch: Batch) -> String {
    format!(
        "{}{}\n{}",
        comment_lines(place),
        place.text().replace("\r\n", "\n").replace('\r', "\n"),
        origin(place, batch)
    )
}

fn origin(place: &Place, batch: Batch) -> String {
    if batch == Batch::PRELUDE {
        "-- from the prelude".to_owned()
    } else {
        format!("-- from {}:{}", place.source.name, place.line())
    }
}

/// The definitions typed at the prompt that use one whose name has had another meaning since batch `since`.
/// Each comes with that name.
pub fn outdated(scope: &Scope, terms: &Terms, since: Batch, budget: &Budget) -> Bounded<Vec<String>> {
    const MOST_LISTED: usize = 10;
    let is_typed = |name: Name| scope.user_entry(name).is_some_and(|entry| entry.place.source.is_typed());
    let mut found = Vec::new();
    for (name, entry) in scope.user_entries().filter(|&(name, _)| is_typed(name)).take(MOST_COMPARED) {
        let mut old = None;
        terms.explore(terms.definition(entry.definition).body, budget, |_, node| {
            let Node::Defined(id) = node else { return old.is_none() };
            let used = terms.definition(id);
            let now =
                scope.user_entry(used.name).filter(|now| now.batch > since && used.kind == DefinitionKind::Global);
            let has_changed =
                |now: &Entry| terms.is_same(terms.definition(now.definition).body, used.body, budget) == Ok(false);
            old = old.or((now.is_some_and(has_changed) && !scope.is_built_in(id, terms)).then_some(used.name));
            old.is_none() && (used.kind == DefinitionKind::Local || is_typed(used.name))
        })?;
        found.extend(old.map(|old| format!("`{}` (of `{}`)", quoted(terms, name), quoted(terms, old))));
    }
    found.reverse();
    if found.len() > MOST_LISTED {
        found.splice(MOST_LISTED.., ["…".to_owned()]);
    }
    Ok(found)
}
