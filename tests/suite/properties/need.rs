//! Traces by need, on random programs with `case`, recursion and library calls.

use proptest::prelude::*;
use proptest::sample::select;

use super::for_most;
use crate::support::Repl;

const PROGRAM: &str = r"
data Tree = Leaf | Node Tree nat Tree
double n = add n n
small n = lt n 2
fac n = if (isZero n) 1 (mul n (fac (sub n 1)))
half n = case n of succ (succ m) -> succ (half m) | _ -> 0
size xs = case xs of [] -> 0 | cons _ rest -> succ (size rest)
scott xs = xs 0 (\x rest -> add x (scott rest))
from n = cons n (from (succ n))
ones = cons 1 ones
insert x t = case t of Leaf -> Node Leaf x Leaf | Node l y r -> if (lt x y) (Node (insert x l) y r) (Node l y (insert x r))
toList t = case t of Leaf -> [] | Node l x r -> append (toList l) (cons x (toList r))
byHand x rest = \e c -> c x rest
mutual
  isEven n = case n of 0 -> true | succ m -> isOdd m
  isOdd n = case n of 0 -> false | succ m -> isEven m
";

/// In a template N is a numeral, L a list, B a truth value, F a function on numerals and P a test of one.
/// The variables `x` and `xs` are always bound, and are often bound again.
const NUMERALS: &[&str] = &[
    "add N N",
    "sub N N",
    "mul N 2",
    "div N N",
    "mod N 3",
    "max N N",
    "succ N",
    "pred N",
    "double N",
    "half N",
    "fac (min N 3)",
    "size L",
    "length L",
    "sum L",
    "scott L",
    "if B N N",
    "B N N",
    "F N",
    "const N (M M)",
    r"(\x -> N) N",
    r"let x' = N in add x' ((\x -> N) x')",
    r"(\xs -> N) L",
    "foldr add N L",
    r"foldl (\x y -> N) N L",
    "case N of 0 -> N | succ x -> N",
    "case N of 1 -> N | 12 -> N | _ -> N",
    "case L of [] -> N | cons x xs -> N",
    "case L of [x, _] -> N | cons 0 _ -> N | xs -> N",
    "case pair N B of pair x true -> N | _ -> N",
    "fst (pair N L)",
    "maybe N F (lookup eq N (zip L L))",
    "let go x = case x of 0 -> N | succ m -> succ (go m) in go (min N 2)",
    r"fix (\again n -> n N (\m -> again m)) 1",
    "fromChurch (churchAdd #1 (toChurch (min N 2)))",
    "#2 F N",
];
const LISTS: &[&str] = &[
    "[N, N]",
    "cons N L",
    "byHand N L",
    "map F L",
    "filter P L",
    "append L L",
    "reverse L",
    "tail L",
    "take N L",
    "take 2 (from N)",
    "take 2 ones",
    "take 2 (iterate F N)",
    "range 1 (min N 3)",
    "sort L",
    "zipWith add L L",
    "toList (foldr insert Leaf L)",
    "if B L L",
    "let cycle = cons N (cons N cycle) in take 3 cycle",
    "takeWhile P L",
    r"sortBy (\x y -> ge x y) (take 3 L)",
    r"(\xs -> L) L",
];
const TRUTHS: &[&str] =
    &["isZero N", "lt N N", "eq N N", "and B B", "not B", "isEmpty L", "any P L", "isEven (min N 3)", "P N", "even N"];
const FUNCTIONS: &[&str] = &[r"\x -> N", "add N", "compose F F"];
const TESTS: &[&str] = &[r"\x -> B", "lt N"];

fn expression(kind: char, depth: u32) -> BoxedStrategy<String> {
    let (templates, leaves): (&'static [&str], &'static [&str]) = match kind {
        'N' => (NUMERALS, &["0", "1", "2", "3", "x", "x"]),
        'L' => (LISTS, &["[]", "[2, 1]", "xs", r#""\t""#]),
        'B' => (TRUTHS, &["true", "false"]),
        'F' => (FUNCTIONS, &["succ", "double", "id"]),
        _ => (TESTS, &["small", "odd"]),
    };
    let leaf = select(leaves).prop_map(str::to_owned);
    if depth == 0 {
        return leaf.boxed();
    }
    let filled = select(templates).prop_flat_map(move |template| {
        let is_hole = |at: usize, sign: char| {
            let is_letter = |other: Option<char>| other.is_some_and(char::is_alphanumeric);
            "NLBFP".contains(sign)
                && !is_letter(template[at + 1..].chars().next())
                && !is_letter(template[..at].chars().last())
        };
        let part = |(at, sign): (usize, char)| match is_hole(at, sign) {
            true => expression(sign, depth - 1).prop_map(|inner| format!("({inner})")).boxed(),
            false => Just(sign.to_string()).boxed(),
        };
        template.char_indices().map(part).collect::<Vec<_>>().prop_map(|parts| parts.concat())
    });
    prop_oneof![1 => leaf, 4 => filled].boxed()
}

fn programs() -> impl Strategy<Value = (&'static str, String)> {
    select(&[('N', "nat"), ('L', "(list nat)"), ('B', "bool")][..]).prop_flat_map(|(kind, of_type)| {
        expression(kind, 3).prop_map(move |body| (of_type, format!(r"(\x xs -> {body}) (add 1 1) (map double [1, 0])")))
    })
}

#[test]
fn every_line_of_a_trace_by_need_equals_the_first_and_the_last_is_the_answer() {
    let repl = Repl::json().after(&[PROGRAM, ":set strategy need", ":set value-steps 150"]);
    for_most(
        90,
        repl,
        (programs(), select(&["auto", "double size insert", "add map"][..])),
        |repl, ((of_type, program), focus)| {
            repl.answer(&format!(":set focus {focus}"));
            let traced = repl.object(&format!(":trace {program}"));
            assert!(traced["stopped"].is_null(), "{program}\n{traced}");
            for line in traced["trace"].as_array().unwrap() {
                let line = line["term"].as_str().unwrap();
                assert_eq!(repl.object(&format!(":eq ({line}) == {program}"))["answer"], "true", "{program}\n{line}");
            }
            let (last, answer) = (traced["value"].as_str()?, repl.object(&format!(":as {of_type} {program}")));
            // Data that was written as lambdas stays so, and a character is its numeral.
            if !last.contains(['\\', '\'', '"']) {
                assert_eq!(last, answer["answer"], "{program}");
            }
            Some(())
        },
    );
}

#[test]
fn calls_end_in_the_machines_answer_and_right_programs_have_no_mismatch() {
    for_most(100, Repl::new().after(&[PROGRAM]), programs(), |repl, (of_type, program)| {
        repl.answer(&format!("whole = {program}"));
        let (called, answer) = (repl.run(":calls whole"), repl.answer(&format!(":as {of_type} whole")));
        let first = called.output.lines().next().unwrap();
        assert!(first == format!("whole = {answer}") || first.contains(['\\', '\'', '"', '…']), "{program}\n{first}");
        assert!(!repl.run("assert whole == u").errors.contains("is given"), "{program}");
        Some(())
    });
}

#[test]
fn a_trace_by_need_of_a_pure_term_ends_in_its_normal_form() {
    let repl = Repl::json().after(&[":set strategy need", ":set value-steps 200", ":set max-steps 20000"]);
    for_most(70, repl, super::terms::pure(), |repl, term| {
        let normal = repl.object(&format!(":nf {term}"))["answer"].as_str()?.to_owned();
        let traced = repl.object(&format!(":trace {term}"));
        for line in traced["trace"].as_array().unwrap() {
            let line = line["term"].as_str().unwrap();
            assert_eq!(repl.object(&format!(":eq ({line}) == {normal}"))["answer"], "true", "{term}\n{line}");
        }
        traced["value"].as_str().map(drop)
    });
}
