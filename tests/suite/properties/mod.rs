//! Seeded property tests. `PROPTEST_RNG_SEED` and `PROPTEST_CASES` give them other and more cases.

mod arithmetic;
mod course;
mod data;
mod engines;
mod patterns;
mod printing;
mod terms;

use std::cell::RefCell;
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

/// A session whose evaluations give up quickly.
fn impatient() -> Repl {
    Repl::new().after(&[":set max-steps 3000", ":set max-memory 64MiB"])
}
