//! The README, the manual, the examples and `:help` stay true.
//!
//! `UPDATE_TRANSCRIPTS=1 cargo test` rewrites the transcripts from what the prompt says now.

use std::fs;
use std::path::PathBuf;

use lambada::frontend::{FORMS, SETTINGS, Settings, Status, commands};

use crate::process::{Folder, finish};
use crate::support::Repl;

const PROMPT: &str = "λ> ";
/// Marks the further lines of one input. The prompt itself shows no mark there.
const MORE: &str = " | ";

fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn pages() -> impl Iterator<Item = PathBuf> {
    files_in("docs")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain(["README.md".into()])
}

/// The page, with each transcript as one session gives it now.
fn replayed(page: &str) -> String {
    let mut repl = Repl::on_screen(96);
    let replay = |(at, part): (usize, &str)| match part.strip_prefix("console\n") {
        Some(block) if at % 2 == 1 && block.starts_with(PROMPT) => {
            let (entries, start) = (format!("\n{block}"), format!("\n{PROMPT}"));
            let replies = entries.split(&start).skip(1).map(|entry| {
                let more = entry.lines().skip(1).map_while(|line| line.strip_prefix(MORE));
                let input: Vec<&str> = entry.lines().take(1).chain(more).collect();
                let screen = repl.run(&input.join("\n")).screen;
                let ending = if screen.is_empty() || screen.ends_with('\n') { "" } else { "\n" };
                format!("{PROMPT}{}\n{screen}{ending}", input.join(&format!("\n{MORE}")))
            });
            format!("console\n{}", replies.collect::<String>())
        }
        _ => part.to_owned(),
    };
    page.split("```").enumerate().map(replay).collect::<Vec<_>>().join("```")
}

#[test]
fn every_transcript_is_what_the_prompt_says() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let now = replayed(&page);
        if std::env::var_os("UPDATE_TRANSCRIPTS").is_some() {
            fs::write(&path, &now).unwrap();
        } else {
            let difference = page.lines().zip(now.lines()).find(|(old, new)| old != new);
            assert!(page == now, "{}: {difference:#?}", path.display());
        }
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.starts_with("https:")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
fn the_diagram_in_the_manual_is_what_export_draws() {
    let drawn = Repl::new().answer(":to svg churchPred");
    assert_eq!(fs::read_to_string("docs/predecessor.svg").unwrap().replace("\r\n", "\n").trim_end(), drawn.trim_end());
}

#[test]
fn the_manual_has_every_command_form_and_setting() {
    let page = fs::read_to_string("docs/commands.md").unwrap();
    let usages = commands().map(|command| format!("`{}`", command.usage.replace('|', "\\|")));
    for wanted in usages.chain(FORMS.iter().map(|form| format!("`{}`", form.name))) {
        assert!(page.contains(&wanted), "{wanted}");
    }
    let settings = fs::read_to_string("docs/settings.md").unwrap();
    for setting in &SETTINGS {
        let row = format!("| `{}` | `{}` |", setting.name, (setting.get)(&Settings::default()));
        assert!(settings.contains(&row), "{row}");
    }
}

#[test]
fn the_examples_of_help_give_what_it_says() {
    for (inputs, output) in commands().map(|command| command.example) {
        let arguments: Vec<&str> = inputs.lines().flat_map(|input| ["-e", input]).collect();
        assert!(!arguments.is_empty());
        let folder = Folder::with(&[("mine.lam", "twice f x = f (f x)")]);
        let mut command = folder.command(&arguments);
        // The product itself is an editor that every system has, and it changes nothing.
        let ran = finish(command.env("VISUAL", env!("CARGO_BIN_EXE_lambada")), "");
        assert_eq!(ran.exits(0).output.trim_end(), output, "{inputs}");
    }
}

#[test]
fn every_example_file_runs_without_a_warning() {
    for path in files_in("examples").into_iter().filter(|path| path.extension().is_some_and(|end| end != "rs")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let syntax = if name.ends_with(".txt") { ":set syntax compact" } else { ":set syntax auto" };
        let seen = Repl::new().after(&[syntax]).run(&format!(":load {}", path.display()));
        assert_eq!((seen.status, seen.errors.as_str()), (Status::Answered, ""), "{name}");
        insta::assert_snapshot!(name, seen.output);
    }
}
