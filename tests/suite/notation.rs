//! The let notation: its spellings, scopes, layout and errors.

use lambada::frontend::Status;

use crate::support::{Repl, check};

#[test]
fn every_spelling_of_a_function_is_the_same_term() {
    let mut repl = Repl::new().after(&["one x y = x", "two := \\x y -> x", "let three x = \\y -> x"]);
    for spelling in [r"\x y . x", "λx.λy.x", r"\a \b a", "λx y → x", "one", "two", "three"] {
        repl.check(&[(&format!(r":alpha {spelling} == \p q -> p"), "true")]);
    }
}

#[test]
fn inner_names_hide_outer_ones() {
    check(&[
        (":value let a = s in (let a = k in a) a", "k s"),
        (":value let a = p; b = a a; in b a", "p p p"),
        (":value let u = u u in u x", "x"),
        (r":value (\k s -> k) p q", "p"),
        (r":nf \x -> let y = x x in \x -> y x", r"\x x' -> x x x'"),
    ]);
}

#[test]
fn names_may_hold_almost_anything() {
    let mut repl = Repl::new();
    for name in ["x'", "+", "is-zero", "4k", "🟢", "a#b", "a:b", "`let`", "`a=b`", r"`tab\t`", "7"] {
        repl.check(&[(&format!("{name} = k"), ""), (&format!(":value {name} p q"), "p")]);
    }
}

#[test]
fn a_hidden_constant_is_printed_with_a_hash() {
    Repl::new().after(&["k = s"]).check(&[(":value u (u (u u))", "#k"), (":value #k p q", "p"), (":value k", "s")]);
}

#[test]
fn a_definition_keeps_the_meanings_that_its_names_had() {
    let mut repl = Repl::new().after(&["a = k", "b = a", "a = s"]);
    repl.check(&[(":value b", "k"), (":undef a", ""), (":value b a", "k a"), (":reset", ""), (":value b", "b")]);
}

#[test]
fn a_definition_that_uses_its_name_is_recursive_unless_it_is_an_update() {
    let mut repl = Repl::new().after(&["skip x = x skip", "ones = cons 1 ones", "n = 1"]);
    repl.reports(Status::Answered, &[("n = succ n", "earlier value")]);
    repl.check(&[
        (r":alpha skip == Y (\f x -> x f)", "true"),
        (":as (list nat) take 2 ones", "[1, 1]"),
        (":as nat n", "2"),
    ]);
}

#[test]
fn it_is_the_last_bare_expression() {
    Repl::new().after(&["k p", ":value s"]).check(&[(":value it q", "p")]);
}

#[test]
fn a_statement_goes_on_while_it_is_open_or_indented() {
    for text in [
        ":value k\n  p\n  q\n",
        ":value (k\np\n) q\n",
        ":value let a = p;\nb = q\nin k a b\n",
        ":value let a = p in\nk a q\n",
        "f =\n\\x ->\nx -- the identity\n\n:value f p\n",
        "  f = k\n  :value f p q\n",
    ] {
        assert_eq!(Repl::new().pipe(text).screen, "p\n", "{text}");
    }
}

#[test]
fn an_error_names_its_place() {
    Repl::new().refuses(&[
        ("u\nx = (u u\n", "<input>:2:5"),
        ("🟢 🟢 )", "<input>:1:5"),
        ("[1, 2", "`[` is never closed"),
        ("\"abc", "`\"` is never closed"),
        (r#""\q""#, "unknown escape"),
        ("k (let a = u)", "no `in`"),
        ("fac 0 = 1", "patterns stand in a case"),
        (r"\x ->", "needs a body"),
        ("data T = A | A", "declared twice"),
        ("# note", "a comment starts with `--`"),
        ("f(x, y)", "write `f x y`"),
        (":obsreve u", "did you mean `:observe`?"),
        (":re", ":rename, :reload, :reset"),
        (":to lienar u", "did you mean `linear`?"),
        (":set stratgy a", "did you mean `strategy`?"),
    ]);
}

#[test]
fn a_text_with_a_syntax_error_runs_nothing() {
    let mut repl = Repl::new();
    assert_eq!(repl.pipe("kept = k\n:observe u\n(").output, "");
    repl.check(&[(":value kept", "kept")]);
}

#[test]
fn slips_get_a_hint_and_still_an_answer() {
    Repl::new().reports(
        Status::Answered,
        &[
            ("revrese [1]", "did you mean `reverse`?"),
            ("λxy.x", r"did you mean `\x y ->`?"),
            ("λf.λx.fx", "did you mean `f x`?"),
            (r"\x y x", r"did you mean `\x y -> …`?"),
            ("3 f x", "`#3`"),
            ("later = unwritten", "unknown name `unwritten`"),
            ("a = u\na = k", "defined twice"),
        ],
    );
}

#[test]
fn a_scott_numeral_gets_a_note_only_where_a_church_one_is_taken() {
    let mut repl = Repl::new();
    repl.reports(Status::Answered, &[(":vars churchAdd #2 3", "`#3`"), (":vars churchIsZero 0", "`#0`")]);
    assert_eq!(repl.run(":as nat churchIsZero #0 1 2").screen, "1\n");
}

#[test]
fn without_the_prelude_only_the_constants_are_left() {
    Repl::new().after(&[":set prelude off"]).check(&[(":value s k k i", "i"), (":value true", "true")]);
}

#[test]
fn control_characters_never_reach_a_screen() {
    let mut repl = Repl::on_screen(80);
    for input in ["k \u{1b}[", "`\\u{1b}c` = u\n:browse", ":value a\u{7}\u{9b}", ":to tree \u{1b}c", "\"\\u{1b}\""] {
        let screen = repl.run(input).screen;
        assert!(!screen.contains(|character: char| character.is_control() && character != '\n'), "{screen:?}");
    }
}
