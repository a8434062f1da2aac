//! The linear syntax.

use lambada::frontend::Status;
use serde_json::json;

use crate::support::Repl;

fn linear() -> Repl {
    Repl::json().after(&[":set syntax linear"])
}

#[test]
fn missing_terminators_and_other_whitespace_change_nothing() {
    for text in [
        "u u  i\ni i u   ",
        "u u  i\ni i u",
        "u u  i\ni i u\n",
        "u u  i\r\ni i u\r\n",
        "\n\nu \tu  i\u{a0}\n\n\ti i u   \n\n",
        "u u  i\td\nid id u   ",
    ] {
        let found: serde_json::Value = serde_json::from_str(&linear().pipe(text).output).unwrap();
        assert_eq!((&found["value"], &found["steps"]), (&json!("u"), &json!(10)), "{text:?}");
    }
}

#[test]
fn a_let_ends_with_the_expression_that_holds_it() {
    let mut repl = Repl::new().after(&["f = k", "e = s", ":set syntax linear"]);
    assert!(repl.answer("f e x\nx  ").starts_with("k s\n"));
    repl.refuses(&[("f e x\nx  x  ", "unknown name `x`")]);
}

#[test]
fn outermost_definitions_stay_and_any_name_can_be_one() {
    let mut repl = Repl::new().after(&[":set syntax linear", "u u  --\n-- u\nu (=)\n", ":set syntax let"]);
    repl.check(&[(":value `(=)` p", "p"), (":observe u", "(1, 0, 0)"), (":observe #u", "(1, 0, 2)")]);
}

#[test]
fn linear_text_sees_neither_the_prelude_nor_itself() {
    Repl::new().after(&[":set syntax linear"]).refuses(&[
        ("k ", "unknown name `k`"),
        ("true ", "unknown name `true`"),
        ("f u  f\nu ", "unknown name `f`"),
        ("u  ", "no two expressions"),
        ("u u  i \ni ", "the space after it makes this a use"),
        ("u\u{a0}u  i\ni ", "U+00A0 separates nothing"),
        ("u u  i\ri u  ", "U+000D separates nothing"),
        ("a\nu ", "no expression comes before"),
    ]);
}

#[test]
fn a_last_line_feed_that_rebinds_a_name_gets_a_note() {
    let mut repl = Repl::new().after(&[":set syntax linear"]);
    repl.reports(Status::Answered, &[("u u  u\n", "defines `u` anew")]);
}

#[test]
fn the_content_picks_the_syntax() {
    let seen = Repl::new().pipe("u u  i\ni i u   ");
    assert!(seen.errors.contains("as linear") && seen.output.contains("10 steps"), "{seen:?}");
    assert_eq!(Repl::new().pipe(":value k  p  q  -- spaces\n").screen, "p\n");
    assert!(Repl::new().pipe("u u  i\ni oops  ").errors.contains("unknown name `oops`"));
}

#[test]
fn written_linear_text_follows_the_shared_graph() {
    let mut repl = Repl::new().after(&["a = u"]).after(&["a = k a a"; 60]);
    let text = repl.answer(":to linear a");
    assert!(text.len() < 2000, "{}", text.len());
    let found: serde_json::Value = serde_json::from_str(&linear().pipe(text).output).unwrap();
    assert_eq!(found["observation"], json!([1, 0, 2]));
}
