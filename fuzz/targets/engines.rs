//! Any bytes are a term. The machine, with a tiny heap, must find the rewriter's normal form.
#![no_main]

use std::slice::Iter;

use lambada::Strategy;
use lambada::frontend::Settings;
use lambada_fuzz::{answer, interpreter, settings};

const PARTS: [&str; 16] = [
    "u",
    "s",
    "k",
    "p",
    "q",
    "0",
    "2",
    "#3",
    "[]",
    "one",
    "two",
    r"(\n z s -> s n)",
    r"(\h t e c -> c h t)",
    r"(\a b c p -> p a b c)",
    r"(\f -> (\x -> f (x x)) (\x -> f (x x)))",
    r"(\x -> x x)",
];

fn term(bytes: &mut Iter<u8>, bound: usize) -> String {
    let Some(byte) = bytes.next().map(|&byte| usize::from(byte)) else { return "p".to_owned() };
    match (byte % 16, byte / 16) {
        (0..=3, _) => format!("({} {})", term(bytes, bound), term(bytes, bound)),
        (4..=5, _) => format!("({} {} {})", term(bytes, bound), term(bytes, bound), term(bytes, bound)),
        (6..=8, _) => format!(r"(\v{bound} -> {})", term(bytes, bound + 1)),
        (9, _) => format!("(let v{bound} = {} in {})", term(bytes, bound + 1), term(bytes, bound + 1)),
        (10..=13, index) if bound > 0 => format!("v{}", bound - 1 - index % bound),
        (_, index) => PARTS[index].to_owned(),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut interpreter =
        interpreter(Settings { prelude: false, strategy: Some(Strategy::Normal), ..settings() });
    interpreter.restart_machine(if bytes.len() % 2 == 0 { 8 } else { 1000 });
    let [main, one, two] = [(); 3].map({
        let mut bytes = bytes.iter();
        move |()| term(&mut bytes, 0)
    });
    answer(&mut interpreter, &format!("one = {one}\ntwo = {two}"));
    let Some(rewritten) = answer(&mut interpreter, &format!(":value {main}")) else {
        answer(&mut interpreter, &format!(":nf {main}"));
        return;
    };
    let translated = answer(&mut interpreter, &format!(":to combinators {main}")).filter(|text| text.len() < 20_000);
    answer(&mut interpreter, ":set max-steps none\n:set max-memory 256MiB");
    for form in translated.iter().chain([&main]) {
        let evaluated = answer(&mut interpreter, &format!(":nf {form}")).expect("the machine found no normal form");
        let same = answer(&mut interpreter, &format!(":alpha {rewritten} == {evaluated}"));
        assert_eq!(same.as_deref(), Some("true"), "one = {one}\ntwo = {two}\n{form}");
    }
});
