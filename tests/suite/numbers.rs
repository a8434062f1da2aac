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
