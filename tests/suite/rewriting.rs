//! Strategy B, observations and traces.

use lambada::frontend::Status;
use serde_json::json;

use crate::support::{OMEGA, Repl, check};

#[test]
fn values_are_exact_to_the_step() {
    let mut repl = Repl::json();
    for (input, value, steps, observation) in [
        ("u", "u", 0, json!([1, 0, 2])),
        ("u u", "s k (k k)", 3, json!([1, 0, 0])),
        ("u (u u)", "s k", 6, json!([2, 1, 0])),
        ("u (u (u u))", "k", 9, json!([2, 0, 0])),
        ("u (u (u (u u)))", "s", 11, json!([3, 0, 2])),
        ("u u x", "x", 5, json!(null)),
        ("let i = u u in i (i u)", "u", 10, json!([1, 0, 2])),
        (r"\a b -> a", "s (k k) (s k (k k))", 3, json!([2, 0, 0])),
        // The argument is rewritten once for each copy.
        ("s f g (k p q)", "f p (g p)", 3, json!(null)),
    ] {
        let found = repl.object(input);
        let expected = (&json!(value), &json!(steps), &observation, &json!(null));
        assert_eq!((&found["value"], &found["steps"], &found["observation"], &found["stopped"]), expected, "{input}");
    }
}

#[test]
fn lambdas_are_eliminated_by_the_first_rule_that_matches() {
    check(&[
        (r":to combinators \x -> x", "u u"),
        (r":to combinators \x -> f g", "k (f g)"),
        (r":to combinators \x -> f x", "s (k f) (u u)"),
        (r":to combinators \x y -> y", "k (u u)"),
        (":to iota let i = u u in i (i u)", "u u (u u u)"),
        (":to iota s", "u (u (u (u u)))"),
    ]);
}

#[test]
fn an_observation_is_lazy_and_takes_no_eta_step() {
    check(&[
        (r":observe \x y -> x y", "(2, 0, 1)"),
        (r":observe \a b c -> b c a a", "(3, 1, 3)"),
        (&format!(":observe k u {OMEGA}"), "(1, 0, 2)"),
        (&format!(r":observe \x -> x {OMEGA}"), "(1, 0, 1)"),
        (":observe Y", "(1, 0, 1)"),
    ]);
}

#[test]
fn free_names_are_inert() {
    let mut repl = Repl::new();
    repl.check(&[(r":value (\a b -> a) 🟢 🔴", "🟢"), ("p q", "p q\n  free name p at the head · 0 steps")]);
    repl.refuses(&[(":observe p q", "`p`"), (":to linear k p", "`p`"), (":to iota p", "`p`"), (":to blc p", "`p`")]);
}

#[test]
fn a_trace_gives_each_rule_and_the_term_after_it() {
    let steps = [("u", "u s k x"), ("u", "s s k k x"), ("s", "s k (k k) x"), ("s", "k x (k k x)"), ("k", "x")];
    let expected: Vec<_> = steps.iter().map(|(rule, term)| json!({ "rule": rule, "term": term })).collect();
    assert_eq!(Repl::json().after(&[":trace on"]).object("u u x")["trace"], json!(expected));
}

#[test]
fn a_name_stays_folded_until_it_is_needed_and_unfolding_is_no_step() {
    let found = Repl::json().after(&["first = k", "unused = u u", ":trace on"]).object("first p unused");
    let expected = json!([{ "rule": "unfold", "term": "k p unused" }, { "rule": "k", "term": "p" }]);
    assert_eq!((&found["trace"], &found["steps"]), (&expected, &json!(1)));
}

#[test]
fn tracing_is_switched_on_off_and_over() {
    let mut repl = Repl::new();
    for (switch, is_on) in [(":trace on", true), (":trace off", false), (":trace", true), (":trace", false)] {
        repl.answer(switch);
        assert_eq!(repl.answer("u u x").contains("s s k k x"), is_on, "{switch}");
    }
}

#[test]
fn stepping_goes_on_from_the_last_expression() {
    let mut repl = Repl::new();
    repl.refuses(&[(":step", "no expression")]);
    repl.check(&[(":step u u x", "u s k x"), (":step", "s s k k x"), (":step 2", "k x (k k x)"), (":step 9", "x")]);
}

#[test]
fn omega_loops_however_it_is_written() {
    let mut repl = Repl::new();
    let from_u = repl.answer(&format!(":to iota {OMEGA}"));
    for omega in [OMEGA, "s i i (s i i)", "M M", "fix id", &from_u] {
        for command in ["", ":value", ":observe", ":nf", ":as nat", ":print"] {
            repl.reports(Status::NoAnswer, &[(&format!("{command} {omega}"), "loops")]);
        }
    }
    assert_eq!(Repl::json().object(OMEGA)["stopped"], "loop");
}
