//! Everyday programs: formulas, accumulators, folds and higher-order functions, on numerals of every kind.

use std::cell::RefCell;

use lambada::frontend::Tuning;
use num_bigint::BigUint;
use num_traits::{CheckedSub, Zero};
use proptest::prelude::*;
use proptest::sample::select;

use super::arithmetic::{argument, assert_agree, hasty_machines, tuned};
use super::{assert_same, for_all, for_most};

/// Arithmetic in `x` and `y`.
fn formula() -> impl Strategy<Value = String> {
    let leaf = select(&["x", "x", "y", "y", "0", "1", "3", "300", "(head [x])", "(length [y, y])"][..]);
    leaf.prop_map(str::to_owned).prop_recursive(3, 10, 3, |part| {
        let operation = select(&["add", "add", "sub", "div", "mod", "min", "max", "mul 2 (add"][..]);
        let test = select(&["le", "lt", "eq", "ne"][..]);
        prop_oneof![
            (select(&["succ", "pred"][..]), part.clone()).prop_map(|(f, x)| format!("({f} {x})")),
            (operation, part.clone(), part.clone())
                .prop_map(|(f, x, y)| format!("({f} {x} {y}{})", ")".repeat(f.matches('(').count()))),
            (test, [(); 4].map(|()| part.clone())).prop_map(|(test, [a, b, c, d])| format!("({test} {a} {b} {c} {d})")),
            [(); 3].map(|()| part.clone()).prop_map(|[a, b, c]| format!("(even {a} {b} {c})")),
        ]
    })
}

/// Ways to use a function `F`, a start `A` and a list `L`.
const LOOPS: [&str; 8] = [
    "foldl F A L",
    "foldr F A L",
    "sum (zipWith F L (iterate succ A))",
    "nth 3 (iterate (F A) (head L))",
    r"length (filter (\x -> le (F x A) 4) L)",
    r"let go n xs = xs n (\x rest -> go (F n x) rest) in go A L",
    "let rows = cons A (zipWith F rows L) in nth 2 rows",
    "let knot = F A (succ knot) in min 9 knot",
];

fn program(number: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    (select(&LOOPS[..]), formula(), prop::collection::vec(number, 2..6)).prop_map(|(shape, formula, numbers)| {
        let list = format!("[{}]", numbers[1..].join(", "));
        let parts = [("L", list), ("A", numbers[0].clone()), ("F", format!(r"(\x y -> {formula})"))];
        let whole: String = shape
            .chars()
            .map(|letter| {
                parts.iter().find(|(name, _)| name.starts_with(letter)).map_or(letter.into(), |(_, part)| part.clone())
            })
            .collect();
        format!("({whole})")
    })
}

#[test]
fn loops_are_as_lazy_as_they_are_written() {
    let plain = RefCell::new(tuned(Tuning { takes_shortcuts: false, ..Tuning::default() }));
    for repl in hasty_machines() {
        for_all(repl, program(argument()), |repl, program| {
            for question in [r":observe \free -> P", r":observe \free -> lt 5 P", r":eq min 400 P == min 400 (id P)"] {
                assert_agree(repl, &mut plain.borrow_mut(), &question.replace('P', &program), false);
            }
        });
    }
}

#[test]
fn loops_give_what_the_rewriter_finds() {
    let [repl, _] = hasty_machines();
    let small = (0..4_u32).prop_map(|number| number.to_string());
    for_most(30, repl.after(&[":set strategy normal", ":set max-steps 3000"]), program(small), |repl, program| {
        let rewritten = repl.attempt(&format!(":value {program}"))?;
        let evaluated = repl.answer(&format!(":nf {program}"));
        assert_same(repl, &rewritten, &evaluated);
        Some(())
    });
}

/// An expression and its value. Its numbers lie near the ends of words, and some come in pieces.
fn calculation() -> impl Strategy<Value = (String, BigUint)> {
    let leaf = (select(&[0_u32, 2, 8, 31, 32, 63, 64, 65][..]), 0..3_u32, 0..4).prop_map(|(bits, less, style)| {
        let value = (BigUint::from(1_u32) << bits) + 1_u32 - less;
        match style {
            0 => (value.to_string(), value),
            1 => (format!("(nth n [0, {value}])"), value),
            2 => (format!("(sum [{value}, n, {value}])"), value * 2_u32 + 1_u32),
            _ => (format!("(succ (add {value} (length [n, n])))"), value + 3_u32),
        }
    });
    leaf.prop_recursive(3, 8, 2, |part| {
        (select(&["add", "sub", "mul", "div", "mod", "min", "max"][..]), part.clone(), part).prop_map(
            |(name, (left, x), (right, y))| {
                let value = match name {
                    "add" => x + y,
                    "sub" => x.checked_sub(&y).unwrap_or_default(),
                    "mul" => x * y,
                    "div" | "mod" if y.is_zero() => x * u32::from(name == "mod"),
                    "div" => x / y,
                    "mod" => x % y,
                    "min" => x.min(y),
                    _ => x.max(y),
                };
                (format!("({name} {left} {right})"), value)
            },
        )
    })
}

#[test]
fn numbers_are_right_across_the_ends_of_words() {
    for_all(tuned(Tuning::default()), (calculation(), any::<bool>()), |repl, ((text, value), is_native)| {
        let instructions_before_native = is_native.then_some(0);
        repl.interpreter.restart_machine(Tuning {
            instructions_before_native,
            nursery_words: 100,
            ..Tuning::default()
        });
        // The first turn compiles the arms, and the later ones run them.
        repl.check(&[
            (&format!(r":as (list nat) map (\n -> {text}) [1, 1, 1]"), &format!("[{value}, {value}, {value}]")),
            (&format!(r":eq (\n -> {text}) 1 == {value}"), "true"),
        ]);
    });
}
