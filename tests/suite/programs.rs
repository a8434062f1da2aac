//! The syntaxes of published programs, and running a program on input.

use std::io::{
    Read, Write, {self},
};
use std::process::Stdio;

use lambada::{Io, Session, Syntax};

use crate::process::{Finished, Folder, finish};
use crate::support::Repl;

fn run(name: &str, program: impl AsRef<[u8]>, flags: &[&str], input: &str) -> Finished {
    let folder = Folder::with(&[]);
    folder.write(name, program);
    finish(&mut folder.command(&[flags, &["--run", name]].concat()), input)
}

fn in_syntax(name: &str) -> Repl {
    Repl::new().after(&[&format!(":set syntax {name}")])
}

#[test]
fn the_source_language_declares_dispatchers_and_recurses() {
    let text = "' A comment\nNat = Zero | Succ n\nShape = Dot\n  | Line length\ntwice = \\n n Zero $ \\m\n  Succ $ Succ $ twice m ' more\n\
        twice = twice\nsizes = [Dot_Dispatch 7 1 Dot, Line_Dispatch Succ 1 Dot, Line_Dispatch Succ 1 (Line 4)]\ntext = `a\\'\"\n";
    let folder = Folder::with(&[("a.lambada", text)]);
    let questions = ["-e", ":as (list nat) sizes", "-e", ":print text"];
    folder.run(&[&["a.lambada", "-e", ":save b.lam"], &questions[..]].concat()).prints("[7, 1, 5]\na\\'");
    folder.run(&[&["b.lam"], &questions[..]].concat()).prints("[7, 1, 5]\na\\'");
    in_syntax("source").refuses(&[(r"f = \x -> x", "--syntax let"), ("Foo = bar", "constructor")]);
}

#[test]
fn nameless_terms_are_read_or_refused_at_their_place() {
    in_syntax("blc").check(&[(":nf 00 00\t110", r"\a b -> a")]);
    in_syntax("blc").refuses(&[("000111", "1:7"), ("00110", "index 2"), (":nf 0010x", "`x`")]);
    in_syntax("debruijn").check(&[(r":nf (λ λ 2 (\ 1 3) f) `1`", r"\b -> `1` (\c -> c `1`) f")]);
    in_syntax("debruijn").refuses(&[("λ 2", "index 2"), ("λ 0", "index 0"), ("(λ 1", "never closed"), ("λ", "a term")]);
    in_syntax("lazyk").check(&[
        (":eq S `kk *ii (11 1#c\n 00) == KK", "true"),
        (":eq *i*i*ii == ``ik()()", "false"),
        (":eq *i*i*ii == k", "true"),
    ]);
    in_syntax("lazyk").refuses(&[("`k", "the end"), ("SKx", "1:3"), ("(`k)", "`)`")]);
}

#[test]
fn every_export_loads_back() {
    for extension in ["blc", "blc8", "debruijn", "lc", "lambda"] {
        let (export, load) = (format!(":export a.{extension} churchPred"), format!(":load a.{extension}"));
        let seen = Folder::with(&[]).run(&["-e", &export, "-e", &load, "-e", ":alpha it == churchPred"]);
        assert!(seen.output.ends_with("\ntrue\n") && seen.errors.is_empty(), "{seen:?}");
    }
}

#[test]
fn each_convention_takes_input_and_gives_output() {
    run("a.lam", "1\n:print \"no\"\nmain text = unlines (map reverse (lines text))\nmain", &[], "ab🟢\nde")
        .prints("🟢ba\ned\n");
    run("a.l", "main := (\\x . x)", &["--io", "bytes"], "aç").prints("aç");
    run("a.blc", "001011\n", &[], "0101").prints("110101");
    run("a.blc8", b"\x20hi", &[], " there").prints("hi there");
    run("a.blc", "0010hello", &[], "1").prints("010011");
    run("a.blc", b"00 10 caf\xC3\xA9\n\0\x01", &["--io", "bytes"], "!").prints(" café\n\0\x01!");
    run("a.blc", b"0010\xFF\xFE", &[], "").prints("10");
    run("a.lazy", b"# caf\xE9 \0 \0\nI #\xFF", &[], "abc").prints("abc");
    run("a.lazy", b"#\0\n\0I\0\n\0", &[], "abc").prints("abc");
    run("a.lazy", b"I\xE9", &[], "abc").says("0xE9");
    run("a.lazy", "SI(K(KI))", &[], "abc").prints("bc").exits(0);
    run("a.lam", r"\input -> pair #65 (K #259)", &["--io", "lazyk"], "").prints("A").exits(3);
}

#[test]
fn a_program_may_come_through_the_pipe_before_its_input() {
    let folder = Folder::with(&[]);
    let piped = |syntax, stream| finish(&mut folder.command(&["--syntax", syntax, "--run", "-"]), stream);
    piped("blc", "00 100110").prints("0110").exits(0);
    piped("blc8", " hello").prints("hello").exits(0);
    piped("let", "main text = cons 'a' text").prints("a").exits(0);
    piped("blc", "0001").exits(1).says("<stdin>:1:5");
    piped("blc", "00x10").exits(1).says("`x`");
}

#[test]
fn a_result_of_another_shape_is_explained() {
    run("a.lam", "main text = cons 'a' u", &[], "")
        .exits(1)
        .prints("a")
        .says("after 1 byte")
        .says("(1, 0, 2)")
        .says("--io");
    run("a.blc", "00 00010110 00010110 0000110 000010 000010", &[], "").says("--io bytes");
    run("a.lam", "f = u", &[], "").exits(1).says("main");
}

#[test]
fn input_is_read_only_as_far_as_it_is_needed() {
    let mut session = Session::new();
    let (first, all) = (session.parse("take 2").unwrap(), session.parse("id").unwrap());
    let mut output = Vec::new();
    session.run(first, Io::Text, b"ab\xFF".chain(io::repeat(b'c')), &mut output).unwrap();
    // A character may come in two reads.
    let error = session.run(all, Io::Text, b"\xC3".chain(&b"\xA9\xFF"[..]), &mut output).unwrap_err();
    assert_eq!((&*output, &*error.to_string()), ("abé".as_bytes(), "byte 3 of the input is not UTF-8"));
    session.set_syntax(Syntax::LazyK);
    let identity = session.parse("").unwrap();
    assert_eq!(session.run(identity, Io::LazyK, io::empty(), io::sink()).unwrap(), 0);
}

#[test]
fn an_endless_filter_runs_in_little_memory_until_its_pipe_closes() {
    let folder = Folder::with(&[("a.lam", "main text = unlines (map reverse (lines text))")]);
    let mut command = folder.command(&["--max-memory", "8MiB", "--run", "a.lam"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    std::thread::spawn(move || while input.write_all("a line of text\n".repeat(99).as_bytes()).is_ok() {});
    assert_eq!(io::copy(&mut child.stdout.take().unwrap().take(1 << 20), &mut io::sink()).unwrap(), 1 << 20);
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), &*done.stderr), (Some(0), &b""[..]));
}
