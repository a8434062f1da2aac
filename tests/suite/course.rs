//! Redexes, strategies side by side, types, the strategy `rules`, and traces for people.

use lambada::frontend::Status;

use crate::support::{OMEGA, Repl};

#[test]
fn redexes_are_numbered_from_the_leftmost_outermost() {
    Repl::new().check(&[
        (r":redexes (\p -> p p) ((\q -> q) r)", "1. (\\q -> q) r ((\\q -> q) r)\n2. (\\p -> p p) r"),
        (r":redexes \y -> K y", r"1. \y b -> y"),
        (":redexes x", ""),
    ]);
}

#[test]
fn strategies_are_compared() {
    let table = Repl::new().answer(&format!(r":compare (\p q -> q) {OMEGA}"));
    let row = |name: &str| {
        table.lines().find(|row| row.starts_with(name)).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!([row("normal"), row("value")], [r"normal 1 step \q -> q", "value 1 step loops"]);
}

#[test]
fn a_type_is_principal_or_shows_the_application_at_fault() {
    let mut repl = Repl::new().after(&["same p = p", "open = f x"]);
    repl.check(&[
        (":type S", "(a -> b -> c) -> (a -> b) -> a -> c"),
        (":type same same", "a -> a"),
        (":type #9000000", "(a -> a) -> a -> a"),
        (r":type \x -> let y = \z -> x in y y", "a -> a"),
        (r":type \p -> p open (f x)", "(a -> a -> b) -> b"),
    ]);
    repl.refuses(&[(r":type \p -> p p", "`p p`"), (":type K M", "`x x` in `M`"), (":type add", "`add` is recursive")]);
    repl.answer(r"d0 x p = p x x");
    (1..40).for_each(|n| drop(repl.answer(&format!("d{n} x = d{0} (d{0} x)", n - 1))));
    repl.reports(Status::NoAnswer, &[(":type d5", "limit"), (":type d39", "limit")]);
}

#[test]
fn a_reduction_graph_has_each_term_once_and_is_cut() {
    let mut repl = Repl::new();
    let graph = repl.answer(r":to reductions (\p -> p) ((\q -> q) r)");
    assert_eq!((graph.matches("[label").count(), graph.matches(" -> n").count()), (3, 3), "{graph}");
    assert!(repl.answer(&format!(":to reductions {OMEGA}")).contains("n0 -> n0"));
    assert!(repl.answer(":to reductions Y (Y g)").contains("cut at 200 terms"));
    assert!(repl.answer(r#":to reductions `a"]; b`"#).contains(r#"a\"]; b"#));
}

#[test]
fn rules_takes_a_definition_in_one_step() {
    let mut repl = Repl::json().after(&[":set strategy rules", "ones = cons 1 ones", "spin = spin"]);
    let mut rules = |term: &str| -> Vec<String> {
        let found = repl.object(&format!(":trace {term}"));
        assert!(!found.to_string().contains('Y'), "{found}");
        found["trace"].as_array().unwrap().iter().map(|step| step["rule"].as_str().unwrap().to_owned()).collect()
    };
    assert_eq!(rules("S I I a"), ["S", "I", "I"]);
    assert_eq!(rules("length [x, y]")[..2], ["length", "literal"]);
    assert_eq!(rules("f map (map g) 3 ones"), [""; 0]);
    assert!(rules("head ones").contains(&"ones".to_owned()));
    assert_eq!(repl.object(":value spin x")["stopped"], "loop");
}

#[test]
fn unfoldings_can_be_hidden() {
    let mut repl = Repl::new().after(&[":set strategy cbn", ":set unfolds off"]);
    repl.check(&[(
        ":trace I (I x)",
        "0          I (I x)\n           ^^^^^^^\n1   β      I x\n           ^^^\n2   β      x",
    )]);
}

#[test]
fn a_long_line_of_a_trace_wraps_with_its_redex() {
    let trace = Repl::on_screen(40).answer(&format!(":trace f{} (k p q)", " argument".repeat(9)));
    assert_eq!((trace.matches("argument").count(), trace.matches('^').count() >= 5), (18, true), "{trace}");
    assert!(trace.lines().all(|row| row.len() <= 40));
}

#[test]
fn names_stay_text_in_latex() {
    Repl::new().check(&[
        (r":to latex \p q' -> p (not q')", r"\lambda p\;q'.\,p\;(\mathrm{not}\;q')"),
        (r":to latex `\\input{$%}` α", r"\mathrm{{\backslash}input\{\$\%\}}\;\mathrm{{\alpha}}"),
    ]);
    let document = Repl::new().after(&[":set strategy normal"]).answer(&format!(":to tex {OMEGA}"));
    assert!(document.contains(r"\redex{x}") && document.contains("loops") && document.ends_with(r"\end{document}"));
}

#[test]
fn help_fits_a_screen_and_explains_every_topic() {
    let mut repl = Repl::on_screen(80);
    assert!(repl.answer(":help").lines().count() < 24);
    for (topic, word) in
        [("applicative", "innermost"), ("cbv", "lambda"), ("lamb", "Lamb"), ("unfolds", "trace"), ("b", "leftmost")]
    {
        assert!(repl.answer(&format!(":help {topic}")).contains(word), "{topic}");
    }
}

#[test]
fn every_implied_bracket_is_written() {
    crate::textbook::textbook().check(&[
        (":to brackets λx.x y z", "(λx.((x y) z))"),
        (":to brackets (λx y.x (y K)) a b", "(((λx.(λy.(x (y K)))) a) b)"),
        (":to brackets x", "x"),
    ]);
    Repl::new().check(&[(r":to brackets \x y -> add x 1", r"(\x -> (\y -> ((add x) 1)))")]);
}

#[test]
fn steps_for_a_slide_have_a_line_and_an_underline_each() {
    let steps = crate::textbook::textbook().answer(":to steps (λx.x x) (λy.y)");
    let underlines: Vec<usize> = steps.lines().map(|line| line.matches(r"\underline").count()).collect();
    assert_eq!(underlines, [1, 1, 0]);
    assert!(steps.ends_with(r"{${}\to_{\beta}$}$\lambda y.\,y$\par\smallskip}"), "{steps}");
}

#[test]
fn help_in_the_textbook_syntax_is_about_the_lambda_calculus() {
    let mut repl = crate::textbook::textbook();
    let [overview, proofs] = [":help", ":help proofs"].map(|input| repl.answer(input));
    assert!(overview.contains("lambda calculus") && !overview.contains("u (u u)"));
    assert_eq!(repl.answer(&proofs.lines().skip(1).take(3).collect::<Vec<&str>>().join("\n")), "ok first");
    assert!(repl.answer(":compare x").contains("call by name"));
}
