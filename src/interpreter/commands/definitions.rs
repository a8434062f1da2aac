//! The commands that load, list, save and drop definitions.

use std::path::{Path, PathBuf};

use super::{Call, Command, Family};
use crate::interpreter::Channel;
use crate::interpreter::older::yields_to_let;
use crate::interpreter::save::{SAVED_SYNTAX, saved_text};
use crate::report::{Diagnostic, Failure, Fallible, Problem, Reply, Severity, counted};
use crate::scope::describe::{browse, info, outdated};
use crate::syntax::Syntax;
use crate::syntax::command::Parameter;

pub const FAMILY: Family = Family { title: "definitions", commands: COMMANDS };

const COMMANDS: &[Command] = &[
    Command {
        name: "load",
        takes: &[Parameter::LastPath],
        run: load,
        usage: ":load FILE",
        summary: "runs a file",
        details: "The extension picks the syntax, such as .lam or .lc. A file with a syntax error runs nothing.",
        example: (":load mine.lam", ""),
    },
    Command {
        name: "reload",
        takes: &[],
        run: |call| load_path(call, &call.interpreter.files.last_loaded()?),
        usage: ":reload",
        summary: "runs the last file again",
        details: "The old definitions of the file and its imports go, unless it now has a syntax error.\n\
                  `:r` is short for it. What you typed at the prompt keeps the meanings that it had.",
        example: (":load mine.lam\n:r", ""),
    },
    Command {
        name: "edit",
        takes: &[Parameter::Text],
        run: edit,
        usage: ":edit [NAME]",
        summary: "opens the last file, or that of a definition, and reloads it",
        details: "The editor is `$VISUAL`, or else `$EDITOR`.",
        example: (":load mine.lam\n:edit twice", ""),
    },
    Command {
        name: "save",
        takes: &[Parameter::LastPath],
        run: save,
        usage: ":save FILE",
        summary: "writes your definitions to a file",
        details: "They load back the same. An older definition that one of them uses gets a primed name.",
        example: (":save mine.lam", ""),
    },
    Command {
        name: "browse",
        takes: &[Parameter::Text],
        run: list,
        usage: ":browse [TEXT]",
        summary: "lists definitions",
        details: "Yours come first, then the prelude's. With TEXT, only the names that contain it.",
        example: (":browse xor", "xor  True if exactly one of p and q is."),
    },
    Command {
        name: "info",
        takes: &[Parameter::Name],
        run: describe,
        usage: ":info NAME",
        summary: "shows a definition or type, with its comment",
        details: "The comment is the `--` lines just above the definition.",
        example: (":info id", "-- Gives its argument back.\nid x = x\n-- from the prelude"),
    },
    Command {
        name: "undef",
        takes: &[Parameter::Name],
        run: undefine,
        usage: ":undef NAME",
        summary: "drops one of your definitions",
        details: "Definitions that use it keep their meaning.",
        example: ("id = k\n:undef id\n:nf id", "\\x -> x"),
    },
    Command {
        name: "reset",
        takes: &[],
        run: reset,
        usage: ":reset",
        summary: "drops all of your definitions",
        details: "The settings stay as they are.",
        example: ("two = 2\n:reset\n:nf two", "two"),
    },
];

fn load(call: &mut Call) -> Fallible<()> {
    let file = &call.given.words[0];
    let path = call.interpreter.files.nearby(&file.text, true, &*call.interpreter.host);
    load_path(call, &path).map_err(|failure| failure.at(file.span))
}

fn load_path(Call { interpreter, run, .. }: &mut Call, path: &Path) -> Fallible<()> {
    let first = interpreter.scope.new_batch();
    let loaded = interpreter.load(path, Channel::File, run.sink)?;
    if loaded.is_ok() && run.channel == Channel::Prompt {
        let count = interpreter.scope.user_entries().filter(|(_, entry)| entry.batch > first).count();
        run.confirm(format!("loaded {} with {}", path.display(), counted(count as u64, "definition")))?;
    }
    let outdated = outdated(&interpreter.scope, &interpreter.terms, first, &interpreter.reading_budget())?;
    if !outdated.is_empty() && run.channel != Channel::File {
        let note = Diagnostic::new(Severity::Note, format!("these still use an old meaning: {}", outdated.join(", ")));
        run.sink.reply(Reply::Diagnostic(note.with_hint("type them again, or move them into the file")))?;
    }
    run.outcome.absorb(loaded.unwrap_or_else(|unparsed| unparsed));
    Ok(())
}

fn edit(call: &mut Call) -> Fallible<()> {
    let Call { interpreter, run, given } = call;
    let refusal = |why: String| Failure::from(Problem::CannotEdit(why));
    if run.channel == Channel::File {
        return Err(refusal("a file cannot open an editor".to_owned()));
    }
    let (path, line) = match given.words.first() {
        None => (interpreter.files.last_loaded()?, None),
        Some(word) => {
            let entry = interpreter.terms.names.find(&word.text).and_then(|name| interpreter.scope.user_entry(name));
            let place = &entry.ok_or_else(|| Problem::NotTheUsers(word.text.clone()).at(word.span))?.place;
            let path = PathBuf::from(&place.source.name);
            if interpreter.host.locate(&path).is_none() {
                let hint = "`:save FILE` writes your definitions to one, and `:load FILE` makes it the last".to_owned();
                return Err(refusal(format!("`{}` is in no file", word.text)).at(word.span).with_hint(Some(hint)));
            }
            (path, Some(place.line()))
        }
    };
    interpreter.host.edit(&path, line).map_err(|error| refusal(format!("cannot edit {}: {error}", path.display())))?;
    // An imported file is loaded again by the file that imports it.
    let (identity, last) = (interpreter.host.locate(&path), interpreter.files.last_load.as_ref());
    let importer = last.filter(|last| identity.is_some_and(|identity| last.imports.contains(&identity)));
    let path = importer.map_or(path, |last| last.path.clone());
    load_path(call, &path)
}

fn save(call: &mut Call) -> Fallible<()> {
    let (file, interpreter) = (&call.given.words[0], &mut *call.interpreter);
    if Syntax::of_path(Path::new(&file.text)).is_some_and(|syntax| syntax != SAVED_SYNTAX && !yields_to_let(syntax)) {
        return Err(Problem::NotLetExtension.at(file.span));
    }
    interpreter.prepare(SAVED_SYNTAX);
    let budget = interpreter.lowering_budget();
    let text = saved_text(&mut interpreter.scope, &mut interpreter.terms, &budget)?;
    call.write(file, text.as_bytes())
}

fn list(Call { interpreter, run, given }: &mut Call) -> Fallible<()> {
    let part = given.words.first().map_or("", |word| &word.text);
    let listing = browse(&interpreter.scope, &interpreter.terms, part, run.syntax, &interpreter.reading_budget())?;
    Ok(match (listing.is_empty(), part) {
        (true, "") => run.note("nothing is defined"),
        (true, _) => run.note(format!("no name contains `{part}`")),
        _ => run.sink.reply(Reply::Listing(listing)),
    }?)
}

fn describe(Call { interpreter, run, given }: &mut Call) -> Fallible<()> {
    let text = interpreter.scoped(run.syntax, |evaluator, budget| {
        info(evaluator.scope, evaluator.terms, &given.words[0], run.syntax, budget)
    })?;
    run.answer(text)
}

fn undefine(Call { interpreter, given, .. }: &mut Call) -> Fallible<()> {
    let word = &given.words[0];
    let was_defined = interpreter.terms.names.find(&word.text).is_some_and(|name| interpreter.scope.undefine(name));
    if was_defined { Ok(()) } else { Err(Problem::NotTheUsers(word.text.clone()).at(word.span)) }
}

fn reset(Call { interpreter, run, .. }: &mut Call) -> Fallible<()> {
    interpreter.scope.retract(|_| true);
    interpreter.scope.last = None;
    interpreter.files.loaded.clear();
    interpreter.stepper = None;
    interpreter.has_seen_letters = false;
    Ok(run.confirm("all your definitions are gone")?)
}
