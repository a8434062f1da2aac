//! Literals, declared types, readings and assertions.

use serde_json::json;

use crate::support::{OMEGA, Repl, check};

const TREE: &str = "data Tree a = Leaf | Node (Tree a) a (Tree a)";

#[test]
fn literals_stand_for_their_encodings() {
    check(&[
        (r":alpha 1 == \z s -> s (\z s -> z)", "true"),
        (r":alpha #2 == \f x -> f (f x)", "true"),
        (r":alpha [p] == \e c -> c p (\e c -> e)", "true"),
        (r#":eq "a\n\u{1F7E2}" == [97, 10, 128994]"#, "true"),
    ]);
}

#[test]
fn values_read_back_as_literals() {
    Repl::new().after(&[TREE]).check(&[
        (":as bool k", "true"),
        (":as nat mul 6 7", "42"),
        (":as church #3 #2", "8"),
        (":as char 955", "'λ'"),
        (r#":as string append "a\"" "\t""#, r#""a\"\t""#),
        (":as (list (pair nat bool)) zip [1] [false]", "[pair 1 false]"),
        (":as (Tree string) Node Leaf \"x\" Leaf", "Node Leaf \"x\" Leaf"),
        (":as (Maybe (Maybe nat)) Just Nothing", "Just Nothing"),
        (r#":print "a\tλ🟢""#, "a\tλ🟢"),
    ]);
}

#[test]
fn a_mismatch_says_where_what_was_expected_and_what_was_observed() {
    Repl::new().after(&[TREE]).refuses(&[
        (":as bool u", "expected bool, observed (1, 0, 2)"),
        (":as (list nat) [1, s]", "in item 2: expected nat, observed (3, 0, 2)"),
        (":as (Tree nat) Node Leaf 1 (Node Leaf u Leaf)", "field 2 of Node of field 3 of Node"),
        (":as nat #2", "Church"),
        (":as church 2", "Scott"),
        (":print [55296]", "no Unicode character"),
        (":as Tre Leaf", "Tre"),
    ]);
}

#[test]
fn the_likeliest_reading_comes_first() {
    let mut repl = Repl::json().after(&[TREE]);
    for (input, reading) in [
        ("add 2 3", "5"),
        ("sub 2 2", "0"),
        ("not false", "true"),
        ("tail [1]", "[]"),
        ("churchMul #2 #3", "#6"),
        ("reverse \"ih\"", "\"hi\""),
        ("map pred [2, 3]", "[1, 2]"),
        ("Node Leaf true Leaf", "Node Leaf true Leaf"),
    ] {
        assert_eq!(repl.object(input)["readings"][0], reading, "{input}");
    }
    assert_eq!(repl.object("u (u u)")["readings"], json!(["false", "#0"]));
}

#[test]
fn endless_data_shows_its_beginning() {
    let mut repl = Repl::new();
    assert!(repl.answer("iterate succ 0").starts_with("[0, 1, 2, 3, "));
    assert!(repl.answer(&format!("cons 1 {OMEGA}")).contains("[1, …]"));
}

#[test]
fn a_large_literal_costs_only_what_is_used() {
    Repl::new().after(&[":set max-memory 8MiB"]).check(&[
        (":as bool isZero 10000000", "false"),
        (":as nat pred 10000000", "9999999"),
        (":observe #10000000", "(2, 0, 1)"),
        (":value k p 10000000", "p"),
    ]);
}

#[test]
fn an_assertion_must_hold_and_not_by_looping() {
    let mut repl = Repl::new().after(&["assert add 1 1 == 2", "assert even 2"]);
    repl.refuses(&[
        ("assert add 1 1 == 3", "the left side is `2`, and the right side is `3`"),
        ("assert even 1", "it is false"),
        ("assert u", "expected true"),
        (&format!("assert {OMEGA} == {OMEGA}"), "both sides loop"),
    ]);
}

#[test]
fn a_definition_hides_one_of_the_prelude_in_silence() {
    let mut repl = Repl::new();
    assert_eq!(repl.run("add = k").screen, "");
    repl.check(&[(":value add p q", "p"), (":as nat mul 2 3", "6"), (":undef add", ""), (":as nat add 2 3", "5")]);
}

#[test]
fn markup_in_names_is_escaped() {
    let mut repl = Repl::new();
    assert!(repl.answer(":to dot `<b>\"&`").contains(r#"\""#));
    assert!(!repl.answer(r":to svg \`<b>` -> `<b>` `<b>&`").contains("<b>"));
}
