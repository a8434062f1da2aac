//! What Elsa accepts is accepted, and what it refuses gets a warning.

use crate::process::{Finished, Folder};
use crate::support::Repl;

fn run(text: &str) -> Finished {
    Folder::with(&[("a.lc", text)]).run(&["a.lc"])
}

#[test]
fn what_elsa_accepts_is_accepted_quietly() {
    for text in [
        "let a = \\x -> x let b = \\x -> x\neval\n e\n : a\n=d> b",
        "eval e : same x =d> (\\y -> y) x =b> x\nlet same = \\y -> y",
        "let in = \\lambda def -> def\nlet assert = \\x# x' -> x#\neval e : in assert =~> \\z -> z",
        "let f = \\x ->\nx\nx\n{- a\n-} eval e : f\ny =*> y\ny",
        "let same = \\x -> x\neval e : (\\x -> x) (\\x -> x) =b:s> same =a:w> same",
        "let same = \\x -> x\nconf e : (\\x -> y x) (same z) =b:h> y ((\\w -> w) z)",
        "eval e : (\\x -> x) S K xy z =b> S K xy z",
        "let K = \\x y -> y\nlet S = K\neval e : S a b =*> b",
        "eval e : (\\x y -> x) y =a> (\\x z -> x) y =b> \\z -> y",
        "eval e : (\\ -> x) =a> x",
    ] {
        let done = run(text);
        assert_eq!((done.status, &*done.output, &*done.errors), (0, "ok e\n", ""), "{text}");
    }
}

#[test]
fn what_elsa_refuses_keeps_its_status_and_gets_a_warning() {
    for (text, warning) in [
        ("let a = \\x -> x\nlet a = \\x -> x\neval e : a", "twice"),
        ("let f = \\x -> f x\nconf e : f =d> f", "recursion"),
        ("let a = b\nlet b = \\x -> x\neval e : a", "before its definition"),
        ("let a = undefined\neval e : x", "unknown name"),
        ("let a = K\neval e : a", "`K`"),
        ("eval e : K a b =*> a", "`K`"),
        ("eval e : 1 f x =*> f x", "digits"),
        ("eval e : (\\x y -> x) y =b> \\z -> y", "=a>"),
        ("eval e : (\\x y -> x) y =b:s> \\z -> y", "=a>"),
        ("eval e : (\\x y -> x) z =n> \\w -> z", "=a>"),
        ("let a = \\x -> x\neval e : a =d> \\y -> y", "=a>"),
        ("eval e : (\\x y -> x) K =n> \\w -> K", "=a>"),
        ("eval e : f \\x -> x", "brackets"),
        ("let a = \\x -> x\nlet b = \\x -> x // same\neval e : a", "spelling"),
    ] {
        run(text).exits(0).prints("ok e\n").says("Elsa would refuse").says(warning);
    }
}

#[test]
fn a_redex_that_would_capture_is_still_a_redex() {
    run("eval e : (\\x y -> x) y").exits(1).says("no normal form");
}

#[test]
fn json_names_each_proof_and_says_whether_it_holds() {
    let mut repl = Repl::json().after(&[":set syntax textbook"]);
    for (input, holds) in [("eval p : x =a> x", true), ("eval p : x =a> y", false)] {
        let line = repl.object(input);
        assert_eq!((line["proof"].as_str(), line["holds"].as_bool()), (Some("p"), Some(holds)));
    }
}

#[test]
fn a_wrong_value_is_given_in_the_users_names() {
    let names = "TRUE = λx.λy.x\nFALSE = λx.λy.y\nZERO = λf.λx.x\nONE = λf.λx.f x\nTWO = λf.λx.f (f x)";
    Repl::new().after(&[":set syntax textbook", names]).refuses(&[
        ("eval a : K ZERO x =~> TWO", "this gives ZERO, and not TWO"),
        ("eval a : K ZERO x =*> TRUE", "this gives FALSE, and not TRUE"),
        ("eval a : 2 2 =~> 3", "this gives 4, and not 3"),
        ("assert λp.p (I ZERO) == λp.p ONE", "this gives `λp.p ZERO`, and not `λp.p ONE`"),
    ]);
}
