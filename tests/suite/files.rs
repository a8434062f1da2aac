//! Loading and importing files, as people really save them.

use crate::process::Folder;
use crate::support::Repl;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The text in each encoding and with each line end.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let wide = [&marked, text].map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    let narrow = [text.replace('\n', "\r\n"), text.trim_end().to_owned(), marked.clone()];
    narrow.map(String::into_bytes).into_iter().chain(wide.into_iter().flatten()).collect()
}

fn spacings(text: &str) -> Vec<Vec<u8>> {
    let changes = [('\n', "\r"), ('\n', "  \n"), ('\n', "\n\n"), (' ', "\t"), (' ', "\u{a0}")];
    changes.map(|(old, new)| text.replace(old, new).into_bytes()).into()
}

#[test]
fn every_syntax_and_the_config_read_the_same_however_saved() {
    for (arguments, text) in [
        (&["a.lam"][..], "-- λ\ntwice f x =\n  f (f x)\ntwice k 🟢\n"),
        (&["a.l"], "-- λ\nT := (\\x y . x)\n(T 🟢 b)\n"),
        (&["--syntax", "compact", "a.txt"], "T = λxy.x\nT a b\n"),
        (&["-e", "k p", "--config", "a.toml"], "# λ\nstrategy = \"a\"\ntrace = true\n"),
        (&["a.lin"], "u u  🟢\n🟢 🟢 u\n"),
    ] {
        let name = arguments[arguments.len() - 1];
        let folder = Folder::with(&[(name, text)]);
        let clean = folder.run(arguments);
        let spaced = if name == "a.lin" { Vec::new() } else { spacings(text) };
        for bytes in encodings(text).into_iter().chain(spaced) {
            folder.write(name, bytes);
            folder.run(arguments).exits(0).prints(&clean.output);
        }
    }
}

#[test]
fn other_bytes_get_a_message_with_their_cause() {
    let folder = Folder::with(&[]);
    folder.write("latin.lam", b"u\ncaf\xe9 = u\n");
    folder.run(&["latin.lam"]).exits(1).prints("").says("latin.lam:2:4").says("UTF-8");
    folder.run(&["."]).exits(1).says("cannot read");
}

#[test]
fn an_import_is_relative_happens_once_and_takes_only_definitions() {
    let folder = Folder::with(&[
        ("main.lam", "#import 'lib/a.lam'\n#import \"lib/b.lin\"\n:value two p\n:observe one\n"),
        ("lib/a.lam", "#import \"b.lin\"\ntwo = one one\none = k\n:save out.lam\nu u\n"),
        ("lib/b.lin", "u u  one\n"),
    ]);
    folder.run(&["main.lam"]).exits(0).prints("p\n(2, 0, 0)\n");
    assert!(!folder.path("out.lam").exists());
}

#[test]
fn a_cycle_of_imports_names_its_chain() {
    let folder = Folder::with(&[("a.lam", "#import \"b.lam\"\n"), ("b.lam", "#import \"a.lam\"\n")]);
    folder.run(&["a.lam"]).exits(1).says("a.lam → b.lam → a.lam");
}

#[test]
fn reloading_drops_the_old_definitions_unless_the_file_is_faulty() {
    let folder = Folder::with(&[("a b.lam", "old = k\n")]);
    let mut repl = Repl::new().after(&["mine = s", &format!(":load {}", folder.path("a b.lam").display())]);
    folder.write("a b.lam", "new = (");
    repl.refuses(&[(":reload", "a b.lam:1:7")]);
    repl.check(&[(":value old", "k")]);
    folder.write("a b.lam", "new = u");
    repl.check(&[(":reload", ""), (":value old new mine", "old u s")]);
}
