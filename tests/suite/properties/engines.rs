//! The machine against the rewriter, and the strategies against each other.

use lambada::frontend::Tuning;
use proptest::prelude::*;

use super::{assert_same, for_all, for_most, impatient, terms};
use crate::support::Repl;

/// So few words that the collector runs every few steps.
const TINY_NURSERY: usize = 8;

fn with_tiny_heap() -> Repl {
    let mut repl = impatient();
    repl.interpreter.restart_machine(Tuning {
        nursery_words: TINY_NURSERY,
        first_allowance: 3,
        instructions_before_native: Some(1),
        ..Tuning::default()
    });
    repl
}

fn value(repl: &mut Repl, strategy: &str, term: &str) -> Option<String> {
    repl.answer(&format!(":set strategy {strategy}"));
    repl.attempt(&format!(":value {term}"))
}

/// Where the rewriter finds a normal form of `term`, the machine finds the same of `equal`.
#[track_caller]
fn assert_normal_forms_agree(repl: &mut Repl, strategy: &str, term: &str, equal: &str) -> Option<()> {
    let rewritten = value(repl, strategy, term)?;
    repl.answer(":set max-steps 10000000");
    let evaluated = repl.attempt(&format!(":nf {equal}"));
    repl.answer(":set max-steps 3000");
    assert_same(repl, &rewritten, &evaluated.unwrap());
    Some(())
}

/// The observation by its definition, with the rewriter alone.
fn observed_by_rewriting(repl: &mut Repl, strategy: &str, term: &str) -> Option<String> {
    let mut applied = term.to_owned();
    for count in 1..12 {
        applied += &format!(" atom{}", count - 1);
        let value = value(repl, strategy, &applied)?;
        if let Some(rest) = value.strip_prefix("atom") {
            let mut depth = 0;
            let outermost_spaces = rest.chars().filter(|&character| {
                depth += i32::from(character == '(') - i32::from(character == ')');
                depth == 0 && character == ' '
            });
            let arguments = outermost_spaces.count();
            return Some(format!("({count}, {}, {arguments})", rest.split(' ').next()?));
        }
    }
    None
}

#[test]
fn the_machine_finds_the_normal_form_that_each_order_finds() {
    for setting in [":set eta off", ":set eta on"] {
        for_most(90, impatient().after(&[setting]), terms::pure(), |repl, term| {
            assert_normal_forms_agree(repl, "normal", &term, &term)?;
            assert_normal_forms_agree(repl, "applicative", &term, &term)
        });
    }
}

#[test]
fn the_compiler_keeps_the_meaning_of_programs() {
    for repl in [impatient(), with_tiny_heap()] {
        for_most(50, repl, [terms::program(), terms::program(), terms::program()], |repl, [one, two, main]| {
            repl.answer(&format!(":reset\none x y = {one}\ntwo = (\\two -> {two}) one"));
            let alone = assert_normal_forms_agree(repl, "normal", &main, &main);
            let applied = format!(r"(\x y z -> {main}) [1, 0] 2 two");
            assert_normal_forms_agree(repl, "normal", &applied, &applied).and(alone)
        });
    }
}

#[test]
fn the_compiler_keeps_the_meaning_of_programs_made_of_combinators() {
    for repl in [impatient(), with_tiny_heap()] {
        for_most(50, repl, terms::program(), |repl, main| {
            let term = format!(r"(\x y z -> {main}) [1, 0] 2");
            for form in ["let", "combinators"] {
                let translated = repl.attempt(&format!(":to {form} {term}"))?;
                assert_normal_forms_agree(repl, "normal", &term, &translated)?;
            }
            Some(())
        });
    }
}

#[test]
fn strategies_a_and_b_and_the_machine_make_the_same_observation() {
    for repl in [impatient(), with_tiny_heap()] {
        for_most(80, repl, prop_oneof![terms::combinators(), terms::closed()], |repl, term| {
            let term = term.replace("`a b`", "w");
            let observed = ["a", "b"].map(|strategy| observed_by_rewriting(repl, strategy, &term));
            for expected in observed.iter().flatten() {
                repl.check(&[(&format!(":observe {term}"), expected)]);
            }
            observed.iter().all(Option::is_some).then_some(())
        });
    }
}

#[test]
fn a_term_that_the_machine_finds_to_loop_has_no_value() {
    let applied = (terms::program(), terms::program()).prop_map(|(one, two)| format!(r"(\x y -> {one}) (M M) ({two})"));
    for_most(5, impatient().after(&[":set max-steps 10000"]), applied, |repl, term| {
        let loops = repl.run(&format!(":observe {term}")).errors.contains("loops");
        loops.then(|| assert_eq!(value(repl, "head", &term), None))
    });
}

#[test]
fn real_work_survives_a_tiny_heap() {
    let lists = prop::collection::vec(0..300u32, 0..12);
    for_all(with_tiny_heap().after(&[":set max-steps none"]), lists, |repl, mut numbers| {
        let input = format!(":as (list nat) sort (map (add 7) (reverse {numbers:?}))");
        numbers.sort();
        repl.check(&[(&input, &format!("{:?}", numbers.iter().map(|number| number + 7).collect::<Vec<_>>()))]);
    });
}

#[test]
fn native_code_takes_the_steps_that_the_interpreter_takes() {
    let term = || prop_oneof![terms::program(), terms::closed(), terms::combinators()];
    for_all(impatient(), ([term(), term()], 1..400_u32, any::<bool>()), |repl, ([one, two], steps, is_tiny)| {
        let [native, interpreted] = [Some(0), None].map(|instructions_before_native| {
            let nursery_words = if is_tiny { TINY_NURSERY } else { 1000 };
            repl.interpreter.restart_machine(Tuning { nursery_words, instructions_before_native, ..Tuning::default() });
            repl.answer(&format!(":set max-steps {steps}"));
            let question = format!(r":nf map (\x -> (\y z -> ({one}) x ({two})) 2 x) [1, 0, cons, [free, u], s k]");
            let found = repl.run(&question);
            (found.status, found.output)
        });
        assert_eq!(native, interpreted);
    });
}

#[test]
fn native_code_applies_any_value_to_any_number_of_arguments() {
    let mut repl = Repl::new();
    let list = |prefix: &str, count: usize| (0..count).map(|at| format!("{prefix}{at} ")).collect::<String>();
    let mut values = vec!["atom".to_owned()];
    for arity in [1, 2, 3, 7, 24] {
        let parameters = list("p", arity);
        values.push(format!(r"\{parameters}-> atom {parameters} p0"));
        values.extend([0, 1, 2, 5].map(|fields| format!(r"\{parameters}-> p{} {}", arity / 2, list("field", fields))));
    }
    for (held, given) in [(0, 1), (0, 2), (1, 1), (1, 3), (2, 6), (5, 23), (0, 40)] {
        let question = format!(
            r":nf map (\f -> f {}) (map (\f -> f {}) [{}])",
            list("given", given),
            list("held", held),
            [values.join(", "), values.join(", ")].join(", ")
        );
        let [native, interpreted] = [Some(0), None].map(|instructions_before_native| {
            repl.interpreter.restart_machine(Tuning { instructions_before_native, ..Tuning::default() });
            repl.answer(&question)
        });
        assert_eq!(native, interpreted);
    }
}
