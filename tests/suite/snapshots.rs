//! What users see, whole. `INSTA_UPDATE=always cargo test` takes new snapshots.

use insta::assert_snapshot;

use crate::process::run;
use crate::support::{OMEGA, Repl};

fn screen(inputs: &[&str]) -> String {
    Repl::on_screen(80).transcript(inputs)
}

#[test]
fn results() {
    assert_snapshot!(screen(&[
        "u (u u)",
        "add 2 3",
        "#2 #3",
        "map not [true, false]",
        "reverse \"adabmal\"",
        "pair 1 (Just \"a\")",
        "iterate succ 0",
        r"(\a b -> a) 🟢 🔴",
        "Y",
        OMEGA,
    ]));
}

#[test]
fn traces() {
    assert_snapshot!(screen(&[
        ":trace let i = u u in i 🟢",
        ":set strategy normal",
        ":set eta on",
        r":trace (\x y -> x y) (I y)",
        &format!(":trace {OMEGA}"),
    ]));
}

#[test]
fn errors() {
    assert_snapshot!(screen(&[
        "k (u u",
        "k u)",
        "f x = ",
        "fac 0 = 1",
        "\"a\\qb\"",
        ":valeu u",
        ":re",
        ":set strategy fast",
        ":as (list nat) [1, u]",
        "assert add 1 1 == 3",
        ":to linear k x",
        r":rename x y \x y -> x",
    ]));
}

#[test]
fn hints_for_typical_slips() {
    assert_snapshot!(screen(&[
        "# a comment",
        "f(x, y)",
        r"\xy.x",
        "λf.λx.fx",
        r"\x y x",
        "revrse [1]",
        "exit",
        "next n = n + 1",
        ":as church 3",
        ":as nat #3",
        ":as nat churchAdd 2 3",
    ]));
}

#[test]
fn help() {
    assert_snapshot!(screen(&[":help", ":help to", ":help export", ":help trace"]));
}

#[test]
fn usage() {
    assert_snapshot!(run(&["--help"]).exits(0).output);
}

#[test]
fn definitions() {
    assert_snapshot!(screen(&[
        "-- Applies f two times.\ntwice f x = f (f x)",
        ":info twice",
        ":info Just",
        ":browse tw"
    ]));
}

#[test]
fn pictures() {
    assert_snapshot!(screen(&[
        r":to tree \f -> f (u u) 2",
        ":to diagram S",
        ":to diagram Y",
        ":to dot let a = u u in a a `<b>\"`",
        ":to svg #2",
        ":to diagram #100000",
    ]));
}

#[test]
fn a_narrow_terminal() {
    let inputs = [
        "range 0 40",
        "k 漢字漢字漢字漢字 (🟢🟢🟢🟢 漢字漢字漢字漢字 🟢🟢🟢🟢) ]",
        ":trace s 漢字漢字漢字漢字 🟢🟢🟢🟢🟢🟢 漢字漢字漢字",
        ":help as",
    ];
    let mut repl = Repl::on_screen(40);
    for line in inputs.iter().flat_map(|input| repl.run(input).screen.lines().map(str::to_owned).collect::<Vec<_>>()) {
        assert!(unicode_width::UnicodeWidthStr::width(&*line) <= 40, "{line}");
    }
    assert_snapshot!(repl.transcript(&inputs));
}

#[test]
fn colours() {
    let finished = run(&["--color", "always", "-e", ":trace u u", "-e", "u (u u)", "-e", "k ("]);
    assert_snapshot!(format!("{}{}", finished.output, finished.errors).replace('\x1b', "␛"));
}
