//! The lambda strategies, normal forms, equality and conversions.

use lambada::frontend::Status;

use crate::support::{OMEGA, Repl, check};

fn under(strategy: &str) -> Repl {
    Repl::new().after(&[&format!(":set strategy {strategy}")])
}

#[test]
fn each_strategy_stops_where_it_should() {
    for (strategy, value) in [
        ("a", r"\y -> (\x -> x) y ((\x -> x) p)"),
        ("head", r"\y -> y ((\x -> x) p)"),
        ("normal", r"\y -> y p"),
        ("applicative", r"\y -> y p"),
        ("value", r"\y -> (\x -> x) y p"),
    ] {
        under(strategy).check(&[(r":value (\a y -> I y a) (I p)", value)]);
    }
}

#[test]
fn only_the_eager_strategies_evaluate_an_unused_argument() {
    let input = format!(r":value (\x -> p) {OMEGA}");
    for strategy in ["b", "a", "head", "normal"] {
        under(strategy).check(&[(&input, "p")]);
    }
    for strategy in ["applicative", "value"] {
        let mut repl = under(strategy).after(&[":set max-steps 500"]);
        repl.reports(Status::NoAnswer, &[(&input, "loops: after 1 step"), (":value add 1 1", "stands on Y")]);
    }
}

#[test]
fn a_name_changes_only_to_avoid_capture() {
    under("normal").check(&[
        (r":value (\x y -> x y) y", r"\y' -> y y'"),
        (r":value (\x y -> x y) z", r"\y -> z y"),
        (r":value \x x -> x", r"\x x -> x"),
        (r":nf (\x y -> x y) y", r"\y' -> y y'"),
    ]);
}

#[test]
fn eta_steps_come_last_and_only_on_request() {
    under("normal").check(&[(r":nf \x -> f x", r"\x -> f x"), (r":eq \x -> f x == f", "false")]);
    let mut repl = under("normal").after(&[":set eta on"]);
    repl.check(&[(r":nf \x -> f x", "f"), (r":eq \x -> f x == f", "true"), (r":observe \x y -> x y", "(2, 0, 1)")]);
    let mut repl = Repl::json().after(&[":set strategy normal", ":set eta on", ":trace on"]);
    let trace = &repl.object(r"\x -> (\y -> f y) x")["trace"];
    assert_eq!([&trace[0]["rule"], &trace[1]["rule"]], ["beta", "eta"]);
}

#[test]
fn equality_stops_at_the_first_difference() {
    check(&[
        (":eq s k k == s k s", "true"),
        (":eq iterate succ 0 == iterate succ 1", "false"),
        (":eq pair (repeat 1) p == pair (repeat 1) q", "false"),
        (":eq Y f == Y f", "true"),
        (&format!(":eq {OMEGA} == fix id"), "true"),
        (&format!(":eq {OMEGA} == u"), "false"),
    ]);
}

#[test]
fn terms_convert_to_each_form() {
    check(&[
        (":to lambda u", r"\x -> x (\a b c -> a c (b c)) (\a b -> a)"),
        (r":to ski \x y -> x", "S (K K) I"),
        (":to debruijn #2", "λ λ 2 (2 1)"),
        (r":to blc \x y -> x", "0000110"),
        (":to blc s", "00000001011110100111010"),
    ]);
}

#[test]
fn renaming_refuses_to_capture() {
    Repl::new().refuses(&[
        (r":rename x y \x -> x y", "capture"),
        (r":rename x y \x y -> x", "capture"),
        (r":rename y z \x -> y", "no lambda"),
    ]);
}

#[test]
fn the_machine_finishes_a_long_normal_order_reduction() {
    let found = Repl::json().after(&[":set strategy normal", ":set value-steps 5"]).object("#3 #2 f x");
    assert_eq!(found["value"], "f (f (f (f (f (f (f (f x)))))))");
}

#[test]
fn definitions_without_a_normal_form_do_not_hold_up_naming() {
    let definitions = [&*format!("stuck = {OMEGA}"), r"growing = (\x -> x x x) (\x -> x x x)", "five = #5"];
    let found = Repl::json().after(&definitions).object("churchAdd #2 #3");
    assert_eq!(found["readings"], serde_json::json!(["#5", "five"]));
}
