//! Weak reduction and the library of birds.

use lambada::frontend::Status;

use crate::support::Repl;

fn weak() -> Repl {
    Repl::new().after(&[":set syntax textbook", ":set strategy weak", "B f g x = f (g x)", "B1 = B B B"])
}

#[test]
fn a_combinator_waits_for_all_its_arguments() {
    weak().check(&[
        (":value S K K", "S K K"),
        (":value S (K K) I a", "K a"),
        (":value S (K a b) K", "S a K"),
        (":value f (I a) (K (I b))", "f a (K b)"),
        (":value f (#u #k)", "f #s"),
    ]);
}

#[test]
fn a_name_for_a_combination_unfolds_only_for_a_reason() {
    let mut repl = weak().after(&["P = K (I a)", "Q = K P"]);
    repl.check(&[(":value K B1", "K B1"), (":value B1 f", "B (B f)"), (":value f Q", "f (K (K a))")]);
    repl.after(&["S K"]).check(&[(":value K it", "K (S K)")]);
}

#[test]
fn lambdas_and_literals_take_arguments_and_are_not_entered() {
    weak().check(&[(":value (λx.λy.I x) a", "λy.I a"), (":value K 2 a f", "2 f"), (":value 2 f x", "f (f x)")]);
    let mut repl = Repl::new().after(&[":set strategy weak", "ones = cons 1 ones"]);
    repl.check(&[
        (":value K ones", "K ones"),
        (":value head (tail ones)", "1"),
        (":redexes ones p", "1. cons 1 ones p"),
    ]);
}

#[test]
fn weak_redexes_keep_the_names() {
    let mut repl = weak();
    repl.check(&[
        (":redexes S (K I) (K a) (I b)", "1. K I (I b) (K a (I b))\n2. S (K I) (K a) b"),
        (":redexes B1 (I f)", "1. B (B (I f))\n2. B1 f"),
        (":redexes S K (λx.I x)", ""),
        (":step 0 K (I a) (I b)", "K (I a) (I b)"),
        (":redexes", "1. I a\n2. K a (I b)\n3. K (I a) b"),
    ]);
    let graph = repl.answer(":to reductions S K K (I a)");
    assert!(graph.contains("\"S K K a\"") && graph.contains("\"a\", peripheries=2") && !graph.contains('λ'), "{graph}");
    assert!(repl.answer(":to reductions K (S K) a").contains("\"S K\", peripheries=2"));
}

#[test]
fn weak_loops_are_noticed_even_where_they_grow() {
    let loops = [(":value M M", "back at its start"), (":value f (S I I (S I I))", "loops"), (":value x a", "loops")];
    weak().after(&["M x = x x", "x = x"]).reports(Status::NoAnswer, &loops);
}

#[test]
fn the_birds_come_in_every_syntax_that_has_imports() {
    for syntax in ["let", "textbook", "lamb"] {
        let mut repl = Repl::new().after(&[&format!(":set syntax {syntax}"), "#import \"birds\""]);
        repl.check(&[(":nf V p q K", "p"), (":nf Y (K p)", "p")]);
    }
    weak().after(&[":import birds"]).check(&[(":step 2 Y f", "f (f (Y f))")]);
}

#[test]
fn the_birds_are_what_the_books_derive() {
    let laws = [
        "D == B B",
        "E == B (B B B)",
        "F == E T T E T",
        "G == B B C",
        "H == B W (B C)",
        "J I I == T",
        "L == C B M",
        "O == S I",
        "Q == C B",
        "R R R == C",
        "S == B (B W) G",
        "U == L O",
        "V == B C T",
        "W I == M",
        "W K == I",
    ];
    let mut repl = weak().after(&["#import \"birds\""]);
    laws.iter().for_each(|law| repl.check(&[(&format!(":eq {law}"), "true")]));
}

#[test]
fn a_free_bird_gets_a_note_only_in_combinatory_logic() {
    let mut repl = Repl::new().after(&[":set syntax textbook"]);
    for (term, is_noted) in [("W B g a", true), ("f (C a)", true), ("f B", false), ("λx.B x", false), ("A b", false)] {
        assert_eq!(repl.run(&format!(":nf {term}")).errors.contains("#import \"birds\""), is_noted, "{term}");
    }
}
