//! The machine with its shortcuts, against the machine without them and against the rewriter.

use std::cell::RefCell;

use lambada::frontend::{Status, Tuning};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{assert_same, for_all, for_most};
use crate::support::Repl;

/// Real arithmetic in `a`, `b` and `c`. `p` and `q` are predecessors.
const RIGHT: [&str; 20] = [
    r"a b (\p -> succ (f p b c))",
    r"b a (\q -> f (succ a) q c)",
    r"b a (\q -> a 0 (\p -> f p q c))",
    r"b a (\q -> pred (f a q c))",
    r"a b (\p -> b a (\q -> f p q c))",
    r"a 0 (\p -> b 0 (\q -> succ (f p q c)))",
    r"a b (\p -> b a (\q -> succ (f p q c)))",
    r"a true (\p -> b false (\q -> f p q c))",
    r"a (isZero b) (\p -> b false (\q -> f p q c))",
    r"a 0 (\p -> succ (succ (f p b c)))",
    r"a 0 (\p -> p 0 (\q -> succ (f q b c)))",
    r"a true (\p -> not (f p b c))",
    r"a 0 (\p -> add b (f p b c))",
    r"a c (\p -> f p b (add b c))",
    r"a 1 (\p -> mul 2 (f p b c))",
    r"b 0 (\q -> lt a b 0 (succ (f (sub a b) b c)))",
    r"b a (\q -> lt a b a (f (sub a b) b c))",
    r"b c (\q -> le b a (f (sub a b) b (succ c)) c)",
    r"lt a b 0 (succ (f (sub a b) b c))",
    r"(let go n = n b (\m -> succ (go m)) in go a)",
];

const ODD_ARGUMENTS: [&str; 10] = [
    "(Y succ)",
    "(let from n = succ (from (succ n)) in from 0)",
    "(M M)",
    "(succ (succ (M M)))",
    "(let grow n = grow (succ n) in succ (grow 0))",
    "free",
    "(succ (succ free))",
    "false",
    "[1]",
    r"(\z s t -> s 1 t)",
];

fn random_body() -> impl Strategy<Value = String> {
    let leaf = select(&["a", "b", "c", "p", "p", "q", "0", "1", "true", "false"][..]).prop_map(str::to_owned);
    let expression = leaf.prop_recursive(3, 12, 3, |part| {
        let operation = select(&["add", "sub", "mul", "div", "mod", "le", "eq", "min"][..]);
        prop_oneof![
            2 => (select(&["succ", "succ", "pred", "not"][..]), part.clone()).prop_map(|(f, x)| format!("({f} {x})")),
            1 => (operation, part.clone(), part.clone()).prop_map(|(f, x, y)| format!("({f} {x} {y})")),
            3 => (part.clone(), part.clone()).prop_map(|(x, y)| format!("(f p {x} {y})")),
            1 => (part.clone(), part).prop_map(|(zero, more)| format!(r"(b {zero} (\q -> {more}))")),
        ]
    });
    (select(&["0", "1", "b", "c", "true"][..]), expression).prop_map(|(zero, more)| format!(r"a {zero} (\p -> {more})"))
}

/// Real arithmetic with one word changed.
fn changed_body() -> impl Strategy<Value = String> {
    let changes = &["a", "b", "c", "p", "q", "0", "1", "succ", "pred", "id", "(succ a)", "(succ b)", "(pred b)"][..];
    (select(&RIGHT[..]), any::<Index>(), select(changes)).prop_map(|(body, place, new)| {
        let mut words: Vec<&str> = body.split(' ').collect();
        let plain: Vec<usize> =
            (0..words.len()).filter(|&at| ["a", "b", "p", "q", "0", "1", "add", "true"].contains(&words[at])).collect();
        words[*place.get(&plain)] = new;
        words.join(" ")
    })
}

/// Real arithmetic, except at a number beyond those that a guess looks at.
fn treacherous_body() -> impl Strategy<Value = String> {
    (select(&RIGHT[..]), select(&["eq a", "eq b", "lt 8 a (eq b) (k false)"][..]), 8..14_u32)
        .prop_map(|(body, test, at)| format!("{test} {at} (succ c) ({body})"))
}

fn body() -> impl Strategy<Value = String> {
    prop_oneof![select(&RIGHT[..]).prop_map(str::to_owned), changed_body(), treacherous_body(), random_body()]
}

pub fn argument() -> impl Strategy<Value = String> {
    prop_oneof![
        6 => (0..15_u32).prop_map(|number| number.to_string()),
        3 => (0..9_u32, 0..5_u32).prop_map(|(left, right)| format!("(add {left} (#{right} succ 0))")),
        2 => select(&ODD_ARGUMENTS[..]).prop_map(str::to_owned),
    ]
}

pub fn tuned(tuning: Tuning) -> Repl {
    let mut repl = Repl::new().after(&[":set max-steps 20000", ":set max-memory 64MiB", "p = 2", "q = 3"]);
    repl.interpreter.restart_machine(tuning);
    repl
}

pub fn hasty_machines() -> [Repl; 2] {
    let native = Tuning { instructions_before_native: Some(1), ..Tuning::default() };
    [tuned(native), tuned(Tuning { nursery_words: 8, first_allowance: 3, ..Tuning::default() })]
}

/// They count steps differently, so where only one has an answer, the plain one gets many more.
#[track_caller]
pub fn assert_agree(fast: &mut Repl, plain: &mut Repl, question: &str, may_be_huge: bool) {
    let (found, mut expected) = (fast.run(question), plain.run(question));
    if found.status != expected.status {
        plain.answer(":set max-steps 3000000");
        expected = plain.run(question);
        plain.answer(":set max-steps 20000");
    }
    // Only a shortcut can get through a huge number.
    if !(may_be_huge && expected.status == Status::NoAnswer) {
        assert_eq!((found.status, found.output), (expected.status, expected.output), "{question}");
    }
}

#[test]
fn shortcuts_change_no_answer() {
    let plain = RefCell::new(tuned(Tuning { takes_shortcuts: false, ..Tuning::default() }));
    let calls = || prop::collection::vec([argument(), argument(), argument()], 3);
    for repl in hasty_machines() {
        for_all(repl, (body(), calls()), |repl, (body, calls)| {
            let plain = &mut *plain.borrow_mut();
            let definition = format!("f a b c = {body}");
            assert_eq!(repl.attempt(&definition), plain.attempt(&definition));
            for call in calls.iter().map(|arguments| format!("(f {})", arguments.join(" "))) {
                for question in [
                    format!(":as nat {call}"),
                    format!(r":observe \free -> {call}"),
                    format!(r":observe \free -> le {call} 3"),
                ] {
                    assert_agree(repl, plain, &question, body.contains("mul"));
                }
            }
        });
    }
}

#[test]
fn shortcuts_find_what_the_rewriter_finds() {
    for repl in hasty_machines() {
        for_most(
            50,
            repl.after(&[":set strategy normal"]),
            (body(), [0..11_u32, 0..11, 0..3]),
            |repl, (body, [a, b, c])| {
                repl.answer(&format!("f a b c = {body}"));
                repl.answer(":set max-steps 2000");
                let rewritten = repl.attempt(&format!(":value f {a} {b} {c}"))?;
                repl.answer(":set max-steps 1000000");
                let evaluated = repl.answer(&format!(":nf f {a} {b} {c}"));
                assert_same(repl, &rewritten, &evaluated);
                Some(())
            },
        );
    }
}

#[test]
fn all_the_real_arithmetic_gets_its_shortcut() {
    let mut repl = Repl::new().after(&[":set max-steps 100000"]);
    for body in RIGHT {
        repl.answer(&format!("f a b c = {body}"));
        let large = if body.contains("mul 2") { "100" } else { "1000000000000" };
        let question = format!(":eq f {large} 1000000 5 == f (succ (pred {large})) 1000000 5");
        assert_eq!(repl.attempt(&question).as_deref(), Some("true"), "{body}");
    }
}
