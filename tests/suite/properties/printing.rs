//! What is printed parses back to the same term.

use super::{for_all, impatient, terms};
use crate::support::Repl;

#[track_caller]
fn assert_same(repl: &mut Repl, left: &str, right: &str) {
    repl.check(&[(&format!(":alpha {left} == {right}"), "true")]);
}

fn in_each_dialect() -> impl Iterator<Item = Repl> {
    let settings = [":set syntax let", ":set syntax lamb", ":set syntax compact", ":set syntax textbook"];
    settings.into_iter().map(|setting| impatient().after(&[":set strategy normal", setting]))
}

#[test]
fn a_term_parses_back_in_every_dialect() {
    for repl in in_each_dialect() {
        for_all(repl, terms::pure(), |repl, term| {
            let printed = repl.answer(&format!(":step 0 {term}"));
            assert_same(repl, &term, &printed);
            repl.check(&[(&format!(":step 0 {printed}"), &printed)]);
        });
    }
}

#[test]
fn a_term_that_is_half_reduced_goes_on_the_same_from_its_text() {
    for repl in in_each_dialect() {
        for_all(repl, (terms::pure(), 1..5), |repl, (term, steps)| {
            let Some(whole) = repl.attempt(&format!(":step {} {term}", steps + 2)) else { return };
            let half = repl.answer(&format!(":step {steps} {term}"));
            let rest = repl.answer(&format!(":step 2 {half}"));
            assert_same(repl, &whole, &rest);
        });
    }
}

#[test]
fn literals_lets_and_hidden_names_parse_back() {
    let repl =
        impatient().after(&[":set strategy a", "one = k 2", "two = one #2", "one = s", "2 = u", "k = two", "y = one"]);
    for_all(repl, terms::program(), |repl, term| {
        for command in [":step 0", ":to let", ":to lambda"] {
            let printed = repl.answer(&format!("{command} {term}"));
            assert_same(repl, &term, &printed);
        }
    });
}

#[test]
fn every_translation_keeps_the_normal_form() {
    for_all(impatient(), terms::closed(), |repl, term| {
        let Some(normal) = repl.attempt(&format!(":nf {term}")) else { return };
        repl.answer(":set max-steps none");
        for form in ["combinators", "iota", "ski", "linear"] {
            let Some(mut text) = repl.attempt(&format!(":to {form} {term}")) else { continue };
            if form == "linear" {
                repl.pipe(format!("{text}translated\n"));
                text = "translated".to_owned();
            }
            repl.check(&[(&format!(":eq {text} == {normal}"), "true")]);
        }
        repl.answer(":set max-steps 3000");
    });
}
