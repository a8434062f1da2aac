//! Flags, the config, pipes and exit statuses.

use std::io::Read;
use std::process::Stdio;

use lambada::frontend::SETTINGS;
use serde_json::{Value, json};

use crate::process::{Folder, finish, run};
use crate::support::OMEGA;

#[test]
fn inputs_run_in_the_order_given() {
    let folder = Folder::with(&[("a.lam", "x = x a"), ("b.lam", "x = x b")]);
    folder.run(&["-e", "x = p", "b.lam", "-i", "a.lam", "-e", ":value x"]).exits(0).prints("p b a\n");
}

#[test]
fn piped_input_has_no_banner_and_goes_on_after_repl() {
    let folder = Folder::with(&[]);
    finish(&mut folder.command(&[]), "a = u u\n:observe a").exits(0).prints("(1, 0, 0)\n");
    finish(&mut folder.command(&["-e", "a = k", "--repl"]), ":observe a\n:quit\nu").exits(0).prints("(2, 0, 0)\n");
}

#[test]
fn the_first_failure_decides_the_status_and_later_statements_run() {
    run(&["-e", OMEGA, "-e", "assert false", "-e", ":observe u"]).exits(3).prints("(1, 0, 2)\n");
    run(&["-e", "assert false", "-e", OMEGA]).exits(1);
    run(&["missing.lam", "-e", ":observe u"]).exits(1).prints("").says("missing.lam");
    run(&["--strategy", "fast"]).exits(2);
    run(&["--max-memory", "plenty"]).exits(2).says("200MiB");
}

#[test]
fn json_is_one_object_a_line_errors_too() {
    let done = run(&["--json", "-e", "u (u u)", "-e", ":observe u", "-e", "u )"]);
    let objects: Vec<Value> = done.exits(1).output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let readings = ["false", "#0"];
    let bare = json!({ "value": "s k", "steps": 6, "observation": [2, 1, 0], "readings": readings, "stopped": null });
    assert_eq!(objects[..2], [bare, json!({ "answer": "(1, 0, 2)" })]);
    let error = &objects[2]["error"];
    assert_eq!([&error["file"], &error["line"], &error["column"]], [&json!("<input>"), &json!(1), &json!(3)]);
}

#[test]
fn a_flag_beats_the_config_and_a_named_config_beats_the_variable() {
    let folder = Folder::with(&[("a.toml", "strategy = \"a\"\ntrace = true"), ("b.toml", "strategy = \"head\"")]);
    let ask = |flags: &[&str]| {
        let arguments = [flags, &["-e", ":set strategy", "-e", ":set trace"]].concat();
        finish(folder.command(&arguments).env("LAMBADA_CONFIG", "a.toml"), "").output
    };
    assert_eq!(ask(&[]), "a\non\n");
    assert_eq!(ask(&["--strategy", "value", "--no-trace"]), "value\noff\n");
    assert_eq!(ask(&["--config", "b.toml"]), "head\noff\n");
}

#[test]
#[cfg(target_os = "linux")]
fn the_config_folder_is_looked_in() {
    Folder::with(&[("lambada/config.toml", "max-steps = 7")]).run(&["-e", ":set max-steps"]).prints("7\n");
}

#[test]
fn a_faulty_config_is_refused_with_its_place() {
    for (text, message) in [("\nstratgy = \"a\"", "a.toml:2:1"), ("timeout = -1", "above 0"), ("trace =", "a.toml:1")] {
        Folder::with(&[("a.toml", text)]).run(&["--config", "a.toml", "-e", "u"]).exits(2).prints("").says(message);
    }
    run(&["--config", "missing.toml", "-e", "u"]).exits(2).says("missing.toml");
}

#[test]
fn the_example_config_lists_every_setting_at_its_default() {
    let example = include_str!("../../config.example.toml");
    let folder = Folder::with(&[("example.toml", example)]);
    folder.run(&["--config", "example.toml", "-e", ":set"]).exits(0).prints(&run(&["-e", ":set"]).output);
    for setting in &SETTINGS {
        assert!(example.contains(&format!("\n{} = ", setting.name)), "{}", setting.name);
    }
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    assert!(!run(&["--trace", "-e", "u u"]).output.contains('\x1b'));
    assert!(run(&["--color", "always", "--trace", "-e", "u u"]).output.contains('\x1b'));
}

#[test]
fn statistics_go_to_standard_error() {
    run(&["--stats", "-e", ":value u u x"]).prints("x\n").says("5 steps").says("memory");
}

#[test]
fn completions_and_the_man_page_know_every_setting() {
    for text in [run(&["--completions", "bash"]).output, run(&["--man"]).output.replace("\\-", "-")] {
        assert!(SETTINGS.iter().all(|setting| text.contains(setting.name)), "{text}");
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_text_quietly() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(&["-e", ":print repeat 121"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = [0; 3];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((&start, done.status.code(), done.stderr), (b"yyy", Some(0), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_gets_a_message() {
    let folder = Folder::with(&[]);
    let full = std::fs::File::create("/dev/full").unwrap();
    let done = folder.command(&["-e", "u"]).stdout(full).output().unwrap();
    assert_eq!(done.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&done.stderr).contains("cannot write the output"));
    folder.run(&["-e", ":save /dev/full"]).exits(1).says("no space left");
}

#[test]
fn released_prefixes_name_the_same_commands() {
    let shortest = "val:value o:observe n:nf tr:trace st:step as:as p:print eq:eq al:alpha var:vars et:eta ren:rename \
        to:to ex:export l:load rel:reload sa:save b:browse i:info u:undef res:reset se:set h:help q:quit";
    for (prefix, name) in shortest.split_whitespace().filter_map(|pair| pair.split_once(':')) {
        assert!(crate::support::Repl::new().answer(&format!(":help {prefix}")).starts_with(&format!(":{name}")));
    }
}

#[test]
fn every_prefix_that_named_a_command_in_a_release_still_does() {
    let released = "value observe nf as print eq trace step redexes compare alpha vars type eta rename to export \
                    load reload save browse info undef reset set help quit";
    let (released, mut repl): (Vec<&str>, _) = (released.split_whitespace().collect(), crate::support::Repl::new());
    for name in &released {
        for prefix in (1..=name.len()).map(|length| &name[..length]) {
            if prefix == *name || released.iter().filter(|other| other.starts_with(prefix)).count() == 1 {
                assert!(repl.answer(&format!(":help {prefix}")).starts_with(&format!(":{name}")), ":{prefix}");
            }
        }
    }
    assert!(repl.answer(":help r").starts_with(":reload"));
}
