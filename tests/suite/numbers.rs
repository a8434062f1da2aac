//! Numbers of any size, which stay chains of successors for everything that looks at them.

use lambada::frontend::Status;
use lambada::{Data, Session};
use num_bigint::BigUint;

use crate::support::{Repl, check};

/// Far too few steps to count to any of the answers below.
fn hurried() -> Repl {
    Repl::new().after(&[":set max-steps 200000"])
}

#[test]
fn the_library_computes_with_large_numbers() {
    hurried().after(&[r"fac n = n 1 (\m -> mul n (fac m))"]).check(&[
        (":as nat fac 25", "15511210043330985984000000"),
        (":as nat pow 2 200", "1606938044258990275541962092341162602522202993782792835301376"),
        (":as nat div 1000000000000000000000000000007 1000", "1000000000000000000000000000"),
        (":as nat mod 1000000000000000000000000000007 1000", "7"),
        (":as nat gcd (pow 6 40) (pow 10 30)", "1073741824"),
        (":print showNat (mul 123456789 987654321)", "121932631112635269"),
        (":as (list bool) [lt (fac 30) (fac 31), eq (fac 30) (fac 31), even (fac 30)]", "[true, false, true]"),
        (":eq pow 4 50 == pow 2 100", "true"),
        (":eq pow 4 50 == succ (pow 2 100)", "false"),
        (":observe pow 2 200", "(2, 1, 1)"),
        (":as nat case pow 10 12 of 1000000000000 -> 1 | _ -> 0", "1"),
    ]);
}

#[test]
fn a_count_is_taken_apart_across_the_ends_of_its_words() {
    for bits in [32_u32, 64, 96] {
        let power = BigUint::from(2_u32).pow(bits);
        hurried().check(&[
            (&format!(":as nat pred (pred (succ {power}))"), &(&power - 1_u32).to_string()),
            (&format!(":as nat add (pred {power}) 2"), &(&power + 1_u32).to_string()),
        ]);
    }
}

#[test]
fn numbers_too_large_for_one_piece_of_work_are_right() {
    let (left, right) = (BigUint::from(3_u32).pow(400_000), BigUint::from(7_u32).pow(110_000));
    let mut repl = Repl::new().after(&["left = pow 3 400000", "right = pow 7 110000"]);
    assert!(repl.answer(":as nat mul left right") == (&left * &right).to_string());
    assert!(repl.answer(":as nat div left right") == (&left / &right).to_string());
    assert!(repl.answer(":as nat mod left right") == (&left % &right).to_string());
}

#[test]
fn arithmetic_is_found_without_its_names() {
    let mut repl = hurried();
    let translated = repl.answer(":to combinators pow");
    repl.check(&[(&format!(":as nat ({translated}) 3 100"), "515377520732011331036461129765621272702107522001")]);
    repl.after(&[r"add m n = m n (\less -> succ (succ (add less n)))"])
        .check(&[(":as nat add 3000000000 1", "6000000001")]);
}

#[test]
fn a_function_that_only_looks_like_addition_gives_its_own_result() {
    Repl::new()
        .after(&[r"almost a b = eq a 5000 b (a b (\less -> succ (almost less b)))"])
        .check(&[(":as (list nat) [almost 4999 1, almost 5000 1, almost 5003 1]", "[5000, 1, 4]")]);
}

#[test]
fn laziness_is_kept_once_the_shortcuts_are_in_use() {
    hurried().after(&["inf = succ inf", ":as nat div (mul 1000 (add 1000 1000)) (min 7 900)"]).check(&[
        (":as (list bool) [lt 3 inf, le inf 5, eq (min 4 inf) 4]", "[true, false, true]"),
        (":as bool isZero (add 1 (M M))", "false"),
        (":as nat mul 0 (M M)", "0"),
        (":eq add 2 x == succ (succ x)", "true"),
        (":as bool isZero (add 1 (#9 #9 #9 succ 0))", "false"),
    ]);
}

#[test]
fn what_cannot_fit_or_has_no_end_gets_no_answer() {
    let mut repl = Repl::new().after(&[":set max-memory 32MiB"]);
    repl.reports(Status::NoAnswer, &[(":nf pow 2 200", "memory"), (":as nat pow 2 (pow 2 100)", "memory")]);
    let mut repl = hurried().after(&["over m n = lt m n 0 (succ (over (sub m n) n))", ":as nat over 1000000 3"]);
    assert_eq!(repl.attempt(":as nat over 5 0"), None);
    assert_eq!(repl.attempt(":as nat add 1 (M M)"), None);
}

#[test]
fn a_literal_may_have_a_hundred_thousand_digits() {
    let digits = "7".repeat(100_000);
    check(&[(&format!(":as nat {digits}"), &digits)]);
    Repl::new().refuses(&[(&format!("1{digits}"), "100000"), ("#10000001", "10000000")]);
}

#[test]
fn a_number_beyond_64_bits_has_a_variant_of_its_own() {
    let mut session = Session::new();
    let mut read = |text| session.parse(text).and_then(|term| session.read(term, "nat")).unwrap();
    assert_eq!(read("pow 2 63"), Data::Number(1 << 63));
    assert_eq!(read("pow 2 64"), Data::LargeNumber("18446744073709551616".into()));
}

/// A million thunks or successors would not fit.
fn cramped() -> Repl {
    Repl::new().after(&[":set max-memory 8MiB"])
}

#[test]
fn loops_over_numbers_run_in_constant_space() {
    let count = r"count p = foldl (\n x -> if (p x) (succ n) n) 0";
    cramped().after(&[count, "square n = mul n n", "opaque = head [id]"]).check(&[
        (":as nat sum (range 0 1000000)", "499999500000"),
        (":as nat length (range 0 1000000)", "1000000"),
        (":as nat foldl max 0 (map opaque (range 0 1000000))", "999999"),
        (":as nat foldl add 0 (map square (filter odd (range 0 1000000)))", "166666666666500000"),
        (":as nat count (compose opaque even) (range 0 1000000)", "500000"),
        (":as nat div (sum (range 0 1000000)) (length (range 1 1000001))", "499999"),
        (":as bool lt (sum (range 0 1000000)) 1000000000000", "true"),
        (":eq sum (range 0 1000000) == 499999500000", "true"),
    ]);
}

#[test]
fn loops_over_numbers_stay_lazy() {
    hurried().check(&[
        (":as bool lt 3 (sum (repeat 1))", "true"),
        (":as bool isZero (length (cons 1 (M M)))", "false"),
        (r":as nat foldl (\_ x -> x) (M M) [1, 2]", "2"),
        (":as bool isZero (foldl add 1 [M M, 2, 3])", "false"),
        (r":as nat let go n total = n 7 (\m -> go m (add total (length (repeat n)))) in go 9 0", "7"),
    ]);
}

#[test]
fn a_product_whose_head_alone_is_wanted_is_not_computed() {
    let squares = r"(iterate (\x -> mul x x) 2)";
    cramped().after(&[":as nat mul 100 100"]).check(&[
        (&format!(":as bool any isZero (take 40 {squares})"), "false"),
        (&format!(":as bool isZero (nth 39 {squares})"), "false"),
        (&format!(":as bool lt 3 (nth 39 {squares})"), "true"),
    ]);
}

#[test]
fn a_local_function_has_its_law_whatever_was_inlined_into_it() {
    hurried().after(&[r"plus m n = let go x = x n (\p -> succ (go p)) in go m"]).check(&[
        (":as nat plus 1000000000 (pow 2 20)", "1001048576"),
        (":as nat plus 1000000000 5000000000000", "5001000000000"),
    ]);
}

#[test]
fn definitions_that_see_each_other_are_computed_once() {
    let group = "mutual\n  xs = cons 1 (zipWith add xs ys)\n  ys = cons 1 (zipWith add ys xs)";
    hurried().after(&[group]).check(&[(":as nat nth 60 xs", "1152921504606846976")]);
}

#[test]
fn the_statistics_name_the_arithmetic_that_stays_unary() {
    let mut repl =
        Repl::new().after(&[r"third n = n 0 (\a -> a 0 (\b -> b 1 (\c -> mod (succ (third c)) 7)))", ":set stats on"]);
    assert!(repl.run(":as nat third 300000").errors.contains("unary arithmetic in third]"));
    assert!(!repl.run(":as nat sum (range 0 300000)").errors.contains("unary"));
}
