//! Proofs in Elsa's format.

use lambada::frontend::Status;

use crate::process::Folder;
use crate::support::Repl;
use crate::textbook::textbook;

fn homework() -> Repl {
    textbook().after(&[r"let id = \x -> x", r"let times = \m n f -> m (n f)", r"let omega = (\w -> w w) (\w -> w w)"])
}

#[test]
fn each_kind_of_step_holds_where_it_should() {
    for steps in [
        r"\x -> x =a> \y -> y =d> id",
        r"id ((\x -> x) a) =b> id a =n> a <b= (\x -> a) b",
        r"id (id a) =p> id a =p:s> a <p*= id (id a) <*= id (id (id a))",
        r"\x -> id x =e> id <e= \y -> id y",
        r"(\x -> x x) (id a) =*> a (id a) =n*:h> a (id a) =~> a a",
        r"(\x y -> id x) a =n:w> \y -> id a",
        r"times 20 30 =*> \f -> 20 (30 f) =*> 600",
        r"times 9 9 =*> \f x -> 9 f (9 f (9 f (9 f (9 f (9 f (9 f (9 f (9 f x))))))))",
        r"f omega (id a) =*> f omega a",
        r"ab =a> ab",
    ] {
        homework().check(&[(&format!("conf it : {steps}"), "ok it")]);
    }
}

#[test]
fn a_wrong_step_says_why() {
    homework().refuses(&[
        (r"conf p : (\p q -> p) q =b> \q -> q", "`q` is captured"),
        (r"conf p : (\p q -> p) q =b> \q -> q", "gives `λq'.q`"),
        (r"conf p : id a =b> a", "must be unfolded"),
        (r"conf p : id a =a> (\x -> x) a", "=d>"),
        (r"conf p : (\x -> x) ((\x -> x) a) =b> a", "more than one step"),
        (r"conf p : a =b> (\x -> x) a", "other way"),
        (r"conf p : (\x -> b) (id a) =n> (\x -> b) a", "another redex"),
        (r"conf p : (\x -> id b) omega =p*> b", "not in this order"),
        (r"conf p : times 2 3 =*> 7", "this gives 6, and not 7"),
        (r"conf p : times 2 3 =*> \f -> 3 (2 f)", "does not give"),
        (r"conf p : omega =*> id omega", "other way"),
        (r"conf p : id (id a) =~> id a", "no normal form"),
        (r"conf p : id (id a) =n:h> id a", "no head normal form"),
        (r"eval p : id (id a) =n> id a", "stops early"),
        (r"conf p : a =q> a", "=n*>"),
    ]);
}

#[test]
fn a_search_that_cannot_end_gives_up() {
    homework()
        .reports(Status::NoAnswer, &[(r"conf far : (\w -> w w w) (\w -> w w w) =*> id id", "could not be decided")]);
}

#[test]
fn nothing_in_a_file_makes_a_failed_proof_pass() {
    let wrong = "eval a : \\x -> f x =~> f\n";
    for text in [
        format!(":quit\n{wrong}"),
        format!(":set eta on\n{wrong}"),
        format!("{wrong}:reset\neval a : f\n"),
        format!("/*\n{wrong}"),
    ] {
        assert!(!Folder::with(&[("a.lc", &text)]).run(&["a.lc"]).exits(1).output.contains("ok"), "{text}");
    }
    let mixed = Folder::with(&[("a.lc", &format!("{wrong}eval b :\n  f\n  eval c : g"))]).run(&["a.lc"]);
    mixed.exits(1).prints("ok b\nok c\n").says("a.lc:1:").says("1 of 3");
}
