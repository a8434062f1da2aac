//! Terms are compared by structure. `0` and `TWIN` have the same hash, and so have any two terms that differ only so.

use lambada::frontend::Status;

use crate::support::{Repl, check};

const TWIN: &str = "180143985203871744";

#[test]
fn terms_with_one_hash_are_told_apart() {
    check(&[
        (&format!(":alpha 0 == {TWIN}"), "false"),
        (&format!(r":alpha \x -> x [0] == \x -> x [{TWIN}]"), "false"),
        (&format!(r":as nat (\x -> k 0 x) (\x -> k {TWIN} x)"), "0"),
    ]);
    let mut repl = Repl::new().after(&["slow n = #1000000 id n"]);
    assert_eq!(repl.run(&format!("assert slow 0 == slow {TWIN}")).status, Status::BadInput);
}

#[test]
fn a_term_with_an_earlier_hash_is_no_loop() {
    let mut repl = Repl::new().after(&[":set strategy rules", "turn self n = n (self self 180143985203871744) (k p)"]);
    repl.check(&[(":value turn turn 0", "p")]);
}

#[test]
fn a_name_is_not_kept_for_a_term_with_the_same_hash() {
    let mut repl = Repl::new().after(&["n = 0", "f g = g n", &format!("n = {TWIN}"), ":set strategy normal"]);
    repl.check(&[(":step 1 f I", "I 0")]);
}

#[test]
fn shared_graphs_are_compared_as_graphs() {
    let tower = |name: &str, base: &str| {
        let floors = (1..200).map(|at| format!("{name}{at} = {name}{0} {name}{0}\n", at - 1));
        format!("{name}0 = {base}\n{}", floors.collect::<String>())
    };
    let mut repl = Repl::new().after(&[&tower("a", "p 0"), &tower("b", "p 0"), &tower("c", r"p (\z s -> z)")]);
    repl.answer(&tower("d", &format!("p {TWIN}")));
    repl.check(&[(":alpha a199 == b199", "true"), (":alpha a199 == c199", "true"), (":alpha a199 == d199", "false")]);
}
