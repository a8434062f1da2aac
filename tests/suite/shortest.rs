//! `:shortest`: the search, the translation, and what the note may claim.

use lambada::frontend::Status;

use crate::support::{OMEGA, Repl};

/// The search takes only its first steps, so that anything but a tiny term is translated.
const HASTY: &str = ":set max-steps 100000";

fn size(answer: &str) -> usize {
    answer.split([' ', '(', ')']).filter(|name| !name.is_empty()).count()
}

#[track_caller]
fn has_sizes(mut repl: Repl, cases: &[(&str, usize)]) {
    for &(target, expected) in cases {
        let answer = repl.answer(&format!(":shortest {target}"));
        assert_eq!(size(&answer), expected, "{target}: {answer}");
        repl.check(&[(&format!(":eq {answer} == {target}"), "true")]);
    }
}

#[test]
fn small_terms_are_found_in_any_basis() {
    let over = |basis: &str| Repl::new().after(&[&format!(":set basis {basis}")]);
    has_sizes(over("auto"), &[("k", 4), (r"\x -> x x", 9), ("B", 10), ("W", 13), ("#2", 16), ("1", 18), ("C", 29)]);
    has_sizes(over("S K"), &[("B", 4), ("W", 4), ("#2", 7), ("C", 10), (r"\f x -> f x", 3), ("add 0 0", 1)]);
    has_sizes(over("B, C, W"), &[("S", 6)]);
    has_sizes(over("succ nil"), &[("3", 4)]);
    over("B").check(&[(r":shortest \a b c d -> a (b c d)", "B B B")]);
}

#[test]
fn working_back_reaches_beyond_the_search() {
    let mut repl = Repl::new().after(&[":set max-steps 20000000"]);
    repl.reports(Status::Answered, &[(":shortest 2", "33 names, by translation")]);
}

#[test]
fn a_recursive_term_stays_equal() {
    let mut repl = Repl::new().after(&[":set max-steps 10000000", ":set basis S K", "ones = cons 1 ones"]);
    let ones = repl.answer(":shortest ones");
    repl.check(&[(&format!(":eq {ones} == ones"), "true")]);
    has_sizes(repl, &[("Y", 12)]);
}

#[test]
fn eta_counts_only_when_it_is_on() {
    let mut repl = Repl::new().after(&[":set syntax textbook"]);
    has_sizes(Repl::new().after(&[":set syntax textbook"]), &[("λf.λx.f x", 3), ("λx.f x", 4)]);
    repl.answer(":set eta on");
    repl.check(&[(":shortest λf.λx.f x", "I"), (":shortest λx.f x", "f"), (":shortest λa.λb.λc.a (λd.b d) c", "I")]);
}

#[test]
fn free_names_and_default_bases_follow_the_syntax() {
    let in_syntax = |syntax: &str| Repl::new().after(&[&format!(":set syntax {syntax}")]);
    in_syntax("textbook").check(&[
        (":shortest λx.f", "K f"),
        (":shortest λx.f x (g x)", "S f g"),
        (":shortest K a b", "a"),
    ]);
    in_syntax("compact").check(&[(r":shortest \xy.x", "K")]);
    in_syntax("blc").check(&[(":shortest 0010", "u u")]);
    let mut lamb = in_syntax("lamb").after(&[r"a := (\x . b)", r"b := (\x . x)", ":set basis a"]);
    lamb.check(&[(r":shortest (\x . x)", "(a a)")]);
}

#[test]
fn the_note_claims_no_more_than_is_known() {
    let notes = [
        (":shortest B", "10 names, and no term is shorter"),
        (":shortest #2", "16 names, and the search met none shorter, passing over"),
        (":shortest pair", "by translation; the search went through size"),
        (&format!(":shortest {OMEGA}"), "by translation; no small normal form"),
    ];
    Repl::new().after(&[HASTY]).reports(Status::Answered, &notes);
}

#[test]
fn a_basis_that_will_not_do_is_explained() {
    let mut repl = Repl::new().after(&[HASTY, ":set basis S Kay"]);
    repl.refuses(&[(":shortest I", "`Kay`, which is not defined"), (":set basis ,", "no value for basis")]);
    for (basis, target, why) in
        [("B", "K", "through size"), ("I", "K", "there is none"), ("K", "Y", "no small normal form")]
    {
        repl.answer(&format!(":set basis {basis}"));
        repl.reports(Status::NoAnswer, &[(&format!(":shortest {target}"), why)]);
    }
}

#[test]
fn a_limit_ends_the_search_with_its_best() {
    for (limit, why) in [(":set max-memory 4MiB", "memory limit"), (":set timeout 1", "time limit")] {
        let mut repl = Repl::new().after(&[limit]);
        let seen = repl.run(r":shortest \a b c d -> d c b a");
        assert!(seen.errors.contains(why), "{seen:?}");
        repl.check(&[(&format!(":nf {} p q r t", seen.output.trim_end()), "t r q p")]);
    }
}

#[test]
fn a_program_is_translated_in_little_memory() {
    let mut repl = Repl::new().after(&[":set max-memory 2MiB"]);
    assert!(size(&repl.answer(":shortest sort")) < 2000);
}

#[test]
fn programs_and_literals_are_translated_into_any_complete_basis() {
    for basis in ["u", "S K", "B C K W S", "S K Y"] {
        let mut repl = Repl::new().after(&[":set max-steps 1000000", &format!(":set basis {basis}")]);
        let [sort, text, large] =
            ["sort", "\"hello\"", "10000000000"].map(|term| repl.answer(&format!(":shortest {term}")));
        assert!(size(&sort) < 2000 && size(&text) < 1500 && size(&large) < 1000, "{sort}\n{text}\n{large}");
        repl.answer(":set max-steps none");
        repl.check(&[(&format!(":as (list nat) {sort} [3, 1, 2, 1]"), "[1, 1, 2, 3]")]);
        repl.check(&[(&format!(":as string {text}"), "\"hello\""), (&format!(":observe {large}"), "(2, 1, 1)")]);
    }
}

#[test]
fn a_name_with_no_normal_form_serves_where_it_occurs() {
    let mut repl = Repl::new().after(&[HASTY, "#import \"birds\"", ":set basis S K Y sort"]);
    repl.check(&[(r":shortest \x -> sort", "K sort"), (":shortest fix", "Y")]);
}

#[test]
fn what_a_program_repeats_is_written_once() {
    let mut repl = Repl::new().after(&[HASTY, r"d0 = \x -> x x x (Y x)"]);
    (1..=40).for_each(|n| _ = repl.answer(&format!("d{n} = \\x -> x d{0} d{0}", n - 1)));
    assert!(size(&repl.answer(":shortest d40")) < 20_000);
}
