//! How a text is read: letters, later definitions, its syntax, and its errors.

use lambada::frontend::{Channel, Status};

use crate::process::{Finished, Folder};
use crate::support::Repl;
use crate::textbook::textbook;

fn run_file(name: &str, text: &str) -> Finished {
    Folder::with(&[(name, text)]).run(&[name])
}

#[test]
fn a_typed_binder_with_two_readings_is_letters_if_a_book_would_write_it() {
    for (term, read) in [("λfx.fx", "λf.λx.f x"), ("λsz.sz", "λs.λz.s z"), ("λxy.z", "λx.λy.z"), ("λpp.p", "λp.λp.p")]
    {
        let seen = textbook().run(&format!(":nf {term}"));
        assert_eq!(seen.errors, format!("note: read as {read}\n"));
    }
    for term in ["λxs.xs a b", "λacc.acc", "λcons.λnil.nil", "λ`fx`.`fx`"] {
        assert_eq!(textbook().run(&format!(":nf {term}")).screen, format!("{term}\n"));
    }
}

#[test]
fn a_statement_with_two_readings_follows_its_text() {
    let mut repl = textbook().after(&["T = λxy.x"]);
    repl.check(&[
        (":nf (λrs.rs t) p q", "p q t"),
        (":nf T ab", "a"),
        (":nf (λacc.λys.acc) p q", "p"),
        (":nf T foo bar", "foo"),
        (r":nf (\rs -> rs) p", "p"),
    ]);
    repl.check(&[(":reset", ""), (":nf (λrs.rs t) p q", "p t q")]);
    let file = run_file("a.lc", "A = λuv.uv\nB = λpq.q\nC = λxy.x\nD = λmn.mn\n:nf A a b\n");
    file.prints("a b\n").says("a.lc:1 is read as A = λu.λv.u v").says("line 2").says("a.lc:4");
    assert_eq!(file.errors.lines().count(), 3);
    run_file("a.lc", "one = λfx.fx\n:nf one a\n").prints("a\n").says("`fx` as one name");
}

#[test]
fn the_setting_overrules_the_rule() {
    let mut repl = textbook().after(&[":set letters on", "Bxyz = x(yz)", "`Two` f x = f(fx)"]);
    repl.check(&[(":nf Bpqr", "p (q r)"), (":nf Twoga", "g (g a)"), (r":nf (\ab -> b) cd", "d")]);
    repl.check(&[(":set letters off", ""), (":nf (λxy.yx) ab", "yx")]);
}

#[test]
fn a_proof_with_dots_may_be_in_letters() {
    textbook().check(&[
        ("eval a : (λx.xx)(λy.y) =b> (λy.y)(λy.y) =b> λy.y", "ok a"),
        ("eval b : (λx.x)ab =b> a b", "ok b"),
        (r"eval c : (\x -> xx) y =b> xx", "ok c"),
    ]);
}

#[test]
fn a_books_term_at_the_prompt_is_read_as_textbook() {
    for (term, value) in [
        ("(λxy.yx)ab", "b a"),
        ("SKK p", "p"),
        (r"(\lambda p. p) q", "q"),
        ("(λxy.xy)y", "λy'.y y'"),
        ("(λp.λq.q p) M N", "N M"),
    ] {
        let seen = Repl::on_screen(120).run(&format!(":nf {term}"));
        assert_eq!((seen.output.trim_end(), seen.errors.lines().count()), (value, 1), "{}", seen.screen);
        assert!(seen.errors.contains(":set syntax textbook"));
    }
    for input in ["lenght xs", r"map (\xy.x) [1]", "add (λxy.x)", r"(\x. x) u", r"\fn. fn 1"] {
        assert!(!Repl::on_screen(120).run(input).errors.contains("read as"), "{input}");
    }
    assert!(!Repl::on_screen(120).after(&[":set syntax let"]).run("SKK p").errors.contains("read as"));
}

#[test]
fn an_equation_replaces_nothing_at_the_prompt() {
    let mut repl = Repl::on_screen(80);
    repl.refuses(&[("or false true = true", ":eq"), ("S K K = I", ":eq"), ("s k k = i", ":eq")]);
    repl.check(&[(":as bool or false false", "false"), ("length s = s", ""), ("first pair = pair true", "")]);
}

#[test]
fn statements_of_other_languages_are_refused_with_what_to_write() {
    for (text, hint) in [
        ("f x = x n\n  where n = I\n", "let name = value in"),
        ("f x = x n\n  where\n    n = I\n", "let name = value in"),
        ("import base\n", "#import"),
        ("def LEFT λp q.p\n", "name = value"),
        ("Held <- K a\n", "name = value"),
        ("A = λx.x\n; a comment\n", "`--`"),
        ("include \"base\"\n", "#import"),
    ] {
        run_file("a.lc", text).exits(1).says(hint);
        run_file("a.lam", text).exits(1).says(hint);
    }
    run_file("a.lam", "def a b = a\ndef k s\n").exits(0);
    run_file("a.lc", "#keep = λp.λq.p\n").exits(0).says("defines nothing");
}

#[test]
fn a_textbook_definition_may_use_a_later_one() {
    run_file("a.lc", "A = λv.B v v\n:nf A a\nB = λp.λq.C q\nC = λp.p p\n").prints("a a\n");
    run_file("a.lc", "A = S a\nS = λp.p p\n:nf A\n").prints("a a\n");
    run_file("a.lc", ":nf x\nx = K\n").prints("x\n");
    let cycle = "Even = λl.l (λr.Odd r) yes\nOdd = λl.l (λr.Even r) no\n:nf Even (λc.λn.c (λc.λn.n))\n:info Odd";
    run_file("a.lc", cycle).prints("no\nOdd = λl.l (λr.Even r) no\n-- from a.lc:2\n");
    let folder = Folder::with(&[("a.lc", "A = B\n#import \"c.lc\"\nB = C\n:nf A"), ("c.lc", "C = λp.p")]);
    folder.run(&["a.lc"]).prints("λp.p\n");
    let chain: String = (0..20_000).map(|at| format!("d{at} = d{}\n", at + 1)).collect();
    run_file("a.lc", &(chain + "d20000 = λp.p\n:nf d0 q")).prints("q\n");
}

#[test]
fn every_syntax_error_is_reported_and_nothing_runs() {
    run_file("a.lam", "one = \\x ->)\nu\nthree = u ]\nfour = (u\nfive = ,\n")
        .exits(1)
        .prints("")
        .says("a.lam:1")
        .says("a.lam:3")
        .says("a.lam:4")
        .says("a.lam:5");
    run_file("a.lc", "A = λx.x\nA p\nB = λx.x + 1\nC = λx\n").exits(1).prints("").says("a.lc:3").says("a.lc:4");
    let folder = Folder::with(&[("a.lc", "#import \"b.lc\"\n:nf + (K -) b\n:nf K *"), ("b.lc", "+ = λp.p\n- = λp.p")]);
    folder.run(&["a.lc"]).prints("λp.p\n").says("`*` looks like an infix");
}

#[test]
fn an_editor_gets_the_errors_and_the_other_statements() {
    let folder = Folder::with(&[("a.lam", "a = (\nb = k\nc = ]\nassert b == s\n")]);
    let mut repl = Repl::new();
    let seen = repl.record(|interpreter, sink| interpreter.start_from(&folder.path("a.lam"), Channel::Editor, sink));
    assert_eq!((seen.status, seen.errors.matches("error:").count()), (Status::BadInput, 3), "{}", seen.screen);
    repl.check(&[(":value b", "k")]);
}

#[test]
fn a_refused_file_is_pointed_to_the_syntax_that_reads_it() {
    let folder = Folder::with(&[("a.lam", "# keeps one\nleft = \\p q. p;\n:nf left a b")]);
    folder.run(&["a.lam"]).exits(1).says("`--syntax textbook` reads all");
    folder.run(&["--syntax", "textbook", "a.lam"]).prints("a\n").says("as textbook syntax");
}

#[test]
fn a_slip_in_a_source_file_does_not_switch_its_syntax() {
    run_file("a.lambada", "id = \\x x\nconst a b = a\n").exits(1).says("a.lambada:2");
    run_file("a.lambada", "' a comment\nid = \\x -> x\n").exits(1).says("a.lambada:2");
    run_file("a.lambada", "a = u u\nb = a + a\n").exits(1).says("a.lambada:2");
    run_file("old.lambada", "twice f x = f (f x)\n:as nat twice succ 0").prints("2\n").says("as let syntax");
}

#[test]
fn lamb_takes_its_short_extension_for_the_long_one() {
    Folder::with(&[("a.l", "#import \"m.lamb\"\n:nf (ID a)"), ("m.l", "ID := (\\x . x)")]).run(&["a.l"]).prints("a\n");
}
