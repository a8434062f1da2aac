//! The first line is the answer, in the terms of the question.

use lambada::frontend::Status;

use crate::support::{OMEGA, Repl};

#[track_caller]
pub fn leads(repl: &mut Repl, cases: &[(&str, &str)]) {
    for (input, expected) in cases {
        assert_eq!(repl.answer(input).lines().next(), Some(*expected), "{input}");
    }
}

#[test]
fn the_first_line_is_in_the_terms_of_the_question() {
    let cases = [
        ("u (u u)", "s k"),
        ("S K K", "s k k"),
        ("add 1 1", "2"),
        ("eq 1 1", "true"),
        ("tail [1]", "[]"),
        ("λx.x", r"\x -> x"),
        (r"\a b -> b c", r"\a b -> b c"),
        ("mul 1000 1000", "1000000"),
        (r#"f "hi" [1, x] (eq 1 2) #2"#, r#"f "hi" [1, x] false #2"#),
        (r"f (\a b -> a)", r"f (\a b -> a)"),
        ("add 2 x", "succ (succ x)"),
        ("cons 1 xs", "cons 1 xs"),
        ("map", "map"),
    ];
    leads(&mut Repl::new(), &cases);
    leads(&mut Repl::new().after(&[":set strategy a"]), &[(r"(\p q -> p) (I x)", r"\q -> (\x -> x) x")]);
}

#[test]
fn endless_results_show_their_beginning_and_how_to_go_on() {
    for strategy in ["b", "a", "head", "normal", "applicative", "value"] {
        let answer = Repl::new().after(&[&format!(":set strategy {strategy}"), ":set value-steps 99"]).answer("Y g");
        assert!(answer.contains("g (g (g (g") && answer.contains(":nf it"), "{strategy}: {answer}");
    }
    assert!(Repl::new().answer("repeat 7").contains(":as (list nat) it"));
}

#[test]
fn an_eager_strategy_does_not_seem_to_succeed() {
    for strategy in ["value", "applicative"] {
        let mut repl = Repl::new().after(&[&format!(":set strategy {strategy}"), ":set value-steps 99"]);
        for argument in [OMEGA, r"((\w -> w w w) (\w -> w w w))"] {
            let output = repl.run(&format!(r"(\p q -> q) {argument}")).output;
            assert!(output.starts_with(&format!("no value under the strategy {strategy}")), "{output}");
            assert!(output.contains(r"lazy evaluation gives \q -> q"));
        }
    }
}

#[test]
fn endless_terms_that_repeat_in_step_are_compared() {
    let definitions = ["ones = cons 1 ones", r"turing = (\x f -> f (x x f)) (\x f -> f (x x f))", r"t = \p -> p t t"];
    Repl::new().after(&definitions).check(&[
        (":eq Y g == g (Y g)", "true"),
        (":eq Y g == turing g", "true"),
        (":eq Y (B g g) == g (Y g)", "true"),
        (":eq map id ones == iterate id 1", "true"),
        (r":eq t == turing (\self p -> p self self)", "true"),
        (":eq concat (repeat (range 0 200)) == append (range 0 200) (concat (repeat (range 0 200)))", "true"),
        (":eq ones == append (replicate 5000 1) (repeat 2)", "false"),
        (r":eq Y (\f x -> x f) == \x -> x (\y -> x (Y (\f x -> x f)))", "false"),
    ]);
}

#[test]
fn a_trace_says_once_that_it_shows_the_translation() {
    let mut repl = Repl::new();
    assert_eq!(repl.run(":trace u u x").errors, "");
    repl.reports(Status::Answered, &[(r":trace (\p -> p) q", "normal")]);
    assert_eq!(repl.run(r":trace (\p -> p) q").errors, "");
}

#[test]
fn failed_checks_are_counted_at_the_end() {
    crate::process::run(&["-e", "assert true; assert false", "-e", "assert M M"]).exits(1).says("2 of 3 checks failed");
    assert_eq!(crate::process::run(&["-e", "assert true"]).errors, "");
}
