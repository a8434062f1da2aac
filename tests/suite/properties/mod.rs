//! Seeded property tests. `PROPTEST_RNG_SEED` and `PROPTEST_CASES` give them other and more cases.

mod arithmetic;
mod combinators;
mod course;
mod data;
mod engines;
mod loops;
mod need;
mod patterns;
mod printing;
mod saving;
mod shortest;
mod terms;

use std::cell::{Cell, RefCell};
use std::fmt::Debug;

use proptest::prelude::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::Repl;

/// One session serves all the cases, so that what one leaves behind is tested too.
#[track_caller]
fn for_all<T: Debug>(repl: Repl, cases: impl Strategy<Value = T>, property: impl Fn(&mut Repl, T)) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let repl = RefCell::new(repl);
    let outcome = TestRunner::new(config).run(&cases, |case| {
        property(&mut repl.borrow_mut(), case);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Like [`for_all`], for a property that gives up on a case with `None`, as when a term has no value.
/// It must see at least so many in a hundred through.
#[track_caller]
fn for_most<T: Debug>(
    percent: u32,
    repl: Repl,
    cases: impl Strategy<Value = T>,
    property: impl Fn(&mut Repl, T) -> Option<()>,
) {
    let (all, checked) = (Cell::new(0), Cell::new(0));
    for_all(repl, cases, |repl, case| {
        all.set(all.get() + 1);
        checked.set(checked.get() + u32::from(property(repl, case).is_some()));
    });
    let (all, checked) = (all.get(), checked.get());
    println!("checked {checked} of {all} cases, at {}", std::panic::Location::caller());
    assert!(100 * checked >= percent * all, "gave up on {} of {all} cases", all - checked);
}

/// Compares two terms by their text without bound names, and so rests on none of the product's comparisons.
#[track_caller]
fn assert_same(repl: &mut Repl, left: &str, right: &str) {
    let [ours, theirs] = [left, right].map(|term| repl.answer(&format!(":to debruijn {term}")));
    assert_eq!(ours, theirs, "{left:.300}\n{right:.300}");
}

/// A session whose evaluations give up quickly.
fn impatient() -> Repl {
    Repl::new().after(&[":set max-steps 3000", ":set max-memory 64MiB"])
}
