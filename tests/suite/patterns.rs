//! `case`, characters and `mutual`.

use lambada::frontend::Status;

use crate::process::Folder;
use crate::support::{Repl, check};

const KIND: &str = "kind text = case text of\n  [] -> 0\n  cons '-' (cons _ _) -> 1\n  \"help\" -> 2\n  _ -> 3";
const PARITY: &str = "mutual\n  even n = case n of 0 -> \"e\" | succ m -> odd m\n  odd n = case n of\n    0 -> \"o\"\n    succ m -> even m";

#[test]
fn the_first_pattern_that_fits_is_taken_and_no_more_is_evaluated() {
    Repl::new().after(&[KIND]).check(&[
        (r#":as (list nat) map kind ["", "-x", "-", "help", "helper"]"#, "[0, 1, 3, 2, 3]"),
        (":as nat case 2 of succ (succ _) -> 7 | succ _ -> 8 | 0 -> 9", "7"),
        (":as nat case pair 1 (M M) of pair 0 true -> 5 | pair n _ -> n", "1"),
        (":as nat case M M of x -> 1", "1"),
        (":as bool case Y succ of 9000000 -> true | _ -> false", "false"),
        (r":alpha \p -> case p of true -> a | false -> b == \p -> p a b", "true"),
        (":as nat succ case 1 of 0 -> 5 | n -> n", "2"),
    ]);
}

#[test]
fn a_branch_belongs_to_the_case_that_it_is_indented_for() {
    let both = "both p q = case p of\n  true -> case q of\n    true -> 1\n    false -> 2\n  false -> (case q of true -> 3\n    | false -> 4)";
    Repl::new().after(&[both]).check(&[(
        ":as (list nat) zipWith both [true, true, false, false] [true, false, true, false]",
        "[1, 2, 3, 4]",
    )]);
}

#[test]
fn faulty_patterns_are_refused_and_idle_ones_get_a_warning() {
    Repl::new().refuses(&[
        ("f xs = case xs of [] -> 0 | [x] -> x", "takes `cons _ (cons _ _)`"),
        ("f n = case n of 0 -> a | 1 -> a | 70 -> a", "takes `2`"),
        ("f m = case m of Nothing -> 0 | Just a b -> a", "1 field"),
        ("f m = case m of Nothing -> 0 | true -> 1", "two types"),
        ("f p = case p of pair a a -> a", "twice"),
        ("f p = case p of Pair a b -> a", "no constructor"),
    ]);
    Repl::new().reports(
        Status::Answered,
        &[
            ("f n = case n of succ _ -> 0 | 70 -> 1 | 0 -> 2", "never taken"),
            ("f m = case m of Just x -> x | Nothin -> 0", "`Nothing`"),
        ],
    );
}

#[test]
fn a_term_grows_with_its_patterns_and_not_their_product() {
    let rows = (0..20).map(|row| {
        format!(
            "[{}] -> {row}",
            (0..40).map(|at| if at / 2 == row { "true" } else { "_" }).collect::<Vec<_>>().join(", ")
        )
    });
    let wide = format!(r":to let \x -> case x of {} | _ -> 20", rows.collect::<Vec<_>>().join(" | "));
    assert!(Repl::new().answer(&wide).len() < 60_000);
}

#[test]
fn characters_are_numerals() {
    check(&[(r":as string ['h', ' ', '(', '\n', '\'', '=', ';', '🟢']", r#""h (\n'=;🟢""#), (":nf `'a'`", "`'a'`")]);
}

#[test]
fn the_new_words_are_still_names() {
    Repl::new().after(&["case a of = of a", "mutual = 3", "'a' = 4", "' = succ", "words = cons 1 words"]).check(&[
        (":as nat add (case mutual succ) 'a'", "8"),
        (":as nat compose ' ' 1", "3"),
        (":as nat nth 5 words", "1"),
    ]);
    let old = Folder::with(&[("old.lam", "-- Definitions saved by lambada.\nfree = \\p -> p lines 'a'\n")]);
    old.run(&["old.lam", "-e", ":vars free"]).prints("free: lines `'a'`\nbound: p\n");
}

#[test]
fn mutual_definitions_see_each_other() {
    Repl::new().after(&[PARITY]).check(&[(":print append (even 7) (odd 7)", "oe")]);
    Repl::new().reports(Status::Answered, &[("ping n = n true pong\npong n = n false ping", "`mutual`")]);
}

#[test]
fn a_save_keeps_what_was_written_while_it_means_the_same() {
    let folder = Folder::with(&[]);
    let older = ["-e", "a = 1", "-e", "old n = case n of 0 -> a | m -> m", "-e", "a = 2"];
    folder.run(&[&["-e", KIND, "-e", PARITY], &older[..], &["-e", ":save s.lam"]].concat()).exits(0);
    assert!(folder.read("s.lam").contains(KIND) && folder.read("s.lam").contains(PARITY));
    let again = folder.run(&["s.lam", "-e", ":print odd (add (kind \"help\") (old 0))"]);
    assert_eq!((&*again.output, &*again.errors), ("e", ""));
}
