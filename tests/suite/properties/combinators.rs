//! Weak reduction keeps the meaning of a term.

use proptest::prelude::*;
use proptest::sample::select;

use super::{assert_same, for_most, impatient};

fn combination() -> impl Strategy<Value = String> {
    let leaf = select(&["u", "s", "k", "S", "K", "I", "B", "C", "W", "i", "#2", "1", r"(\x y -> I y x)", "p", "q"][..]);
    leaf.prop_map(str::to_owned).prop_recursive(3, 14, 3, |inner| {
        prop::collection::vec(inner, 2..5).prop_map(|parts| format!("({})", parts.join(" ")))
    })
}

#[test]
fn each_weak_step_keeps_the_normal_form_and_the_strategy_takes_the_first() {
    for_most(70, impatient().after(&[":set strategy weak"]), combination(), |repl, term| {
        let normal = repl.attempt(&format!(":nf {term}"))?;
        let listing = repl.answer(&format!(":redexes {term}"));
        let results: Vec<&str> = listing.lines().map(|line| line.split_once(". ").unwrap().1).collect();
        for result in &results {
            let after = repl.attempt(&format!(":nf {result}"))?;
            assert_same(repl, &normal, &after);
        }
        let stepped = repl.answer(&format!(":step 1 {term}"));
        assert_same(repl, results.first().unwrap_or(&&*term), &stepped);
        let value = repl.attempt(&format!(":value {term}"))?;
        repl.check(&[(&format!(":redexes {value}"), "")]);
        Some(())
    });
}
