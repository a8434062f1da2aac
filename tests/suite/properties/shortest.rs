//! What `:shortest` gives is made of the basis, means the same, and beats the plain translation.

use proptest::prelude::*;
use proptest::sample::select;

use super::terms::{closed, program};
use super::{assert_same, for_most, impatient};
use crate::support::Repl;

fn names(answer: &str) -> impl Iterator<Item = &str> {
    answer.split([' ', '(', ')']).filter(|name| !name.is_empty())
}

/// Gives up if the term has no normal form.
fn has_the_normal_form_of(repl: &mut Repl, answer: &str, term: &str) -> Option<()> {
    let normal = repl.attempt(&format!(":nf {term}"))?;
    repl.answer(":set max-steps 1000000");
    let ours = repl.answer(&format!(":nf {answer}"));
    repl.answer(":set max-steps 3000");
    assert_same(repl, &normal, &ours);
    Some(())
}

#[test]
fn a_closed_term_keeps_its_normal_form_in_no_more_u_than_the_plain_translation_has() {
    for_most(80, impatient(), closed(), |repl, term| {
        let (answer, plain) = (repl.answer(&format!(":shortest {term}")), repl.answer(&format!(":to iota {term}")));
        assert!(names(&answer).all(|name| name == "u"), "{answer}");
        assert!(names(&answer).count() <= names(&plain).count(), "{answer}\n{plain}");
        has_the_normal_form_of(repl, &answer, &term)
    });
}

#[test]
fn a_program_keeps_its_normal_form_in_any_basis_with_or_without_eta() {
    let cases = (program(), select(&["u", "S K", "S K I B C", "B C K W S Y"][..]), select(&["off", "off", "on"][..]));
    for_most(
        50,
        impatient(),
        cases.prop_map(|(body, basis, eta)| (format!(r"(\x y z x' -> {body})"), basis, eta)),
        |repl, (term, basis, eta)| {
            repl.check(&[(&format!(":set basis {basis}"), ""), (&format!(":set eta {eta}"), "")]);
            let answer = repl.answer(&format!(":shortest {term}"));
            let is_allowed = |name: &str| basis.split(' ').chain(["p", "q", "one", "two"]).any(|other| other == name);
            assert!(names(&answer).all(is_allowed), "{answer}");
            has_the_normal_form_of(repl, &answer, &term)
        },
    );
}
