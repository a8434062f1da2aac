//! The tools for a course agree with the strategies.

use std::collections::HashMap;

use proptest::sample::select;

use super::{for_all, impatient, terms};
use crate::support::Repl;

const STRATEGIES: &[&str] = &["a", "head", "normal", "applicative", "value"];

fn textbook() -> Repl {
    impatient().after(&[":set syntax textbook"])
}

fn results(repl: &mut Repl, term: &str) -> Vec<String> {
    repl.answer(&format!(":redexes {term}")).lines().map(|line| line.split_once(' ').unwrap().1.to_owned()).collect()
}

/// The term, and those after its first few steps.
fn trace(repl: &mut Repl, term: &str, strategy: &str) -> Vec<String> {
    repl.answer(&format!(":set strategy {strategy}"));
    let steps = (0..5).map(|count| repl.run(&format!(":step {count} {term}")));
    steps.take_while(|seen| !seen.errors.contains("the value")).map(|seen| seen.output.trim_end().to_owned()).collect()
}

#[test]
fn the_step_of_each_strategy_is_among_the_redexes() {
    for_all(textbook(), (terms::pure(), select(STRATEGIES)), |repl, (term, strategy)| {
        for pair in trace(repl, &term, strategy).windows(2) {
            let listed = results(repl, &pair[0]);
            assert!(listed.iter().any(|result| repl.answer(&format!(":alpha {result} == {}", pair[1])) == "true"));
        }
    });
}

#[test]
fn the_trace_of_each_strategy_is_a_proof() {
    for_all(textbook(), (terms::pure(), select(STRATEGIES)), |repl, (term, strategy)| {
        let unfolded = repl.answer(&format!(":to lambda {term}"));
        let steps = trace(repl, &unfolded, strategy);
        let own = match strategy {
            "applicative" => "p",
            "value" => "b",
            _ => "n",
        };
        repl.answer(":set max-steps none");
        for sign in ["b", own] {
            repl.check(&[(&format!("conf p : {}", steps.join(&format!(" ={sign}> "))), "ok p")]);
        }
        repl.check(&[(&format!("conf p : {} =*> {}", steps[0], steps[steps.len() - 1]), "ok p")]);
        repl.answer(":set max-steps 3000");
    });
}

/// A type in prefix form, in which `>` takes two.
fn prefix(tokens: &mut std::iter::Peekable<std::str::SplitWhitespace>) -> Vec<String> {
    let first = match tokens.next().unwrap() {
        "(" => (prefix(tokens), tokens.next()).0,
        variable => vec![variable.to_owned()],
    };
    if tokens.next_if_eq(&"->").is_some() { [vec![">".to_owned()], first, prefix(tokens)].concat() } else { first }
}

fn is_instance(special: &str, general: &str) -> bool {
    let parse = |text: &str| prefix(&mut text.replace('(', "( ").replace(')', " )").split_whitespace().peekable());
    let (special, mut at, mut given) = (parse(special), 0, HashMap::new());
    parse(general).into_iter().all(|part| {
        let (start, mut missing) = (at, 1);
        while missing > 0 && (part != ">" || at == start) {
            missing += if special[at] == ">" { 1 } else { -1 };
            at += 1;
        }
        if part == ">" {
            special[start] == ">"
        } else {
            *given.entry(part).or_insert(&special[start..at]) == &special[start..at]
        }
    })
}

#[test]
fn a_step_leaves_a_type_as_general_or_more() {
    assert!(is_instance("(a -> b) -> a -> b", "a -> a") && !is_instance("a -> b -> a", "a -> a"));
    for_all(textbook(), terms::pure(), |repl, term| {
        let before = repl.run(&format!(":type {term}")).output;
        for result in if before.is_empty() { Vec::new() } else { results(repl, &term) } {
            assert!(is_instance(&before, &repl.answer(&format!(":type {result}"))), "{term}");
        }
    });
}
