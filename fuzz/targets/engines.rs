//! Any bytes are a term: the machine, with a tiny heap, must find the rewriter's normal form. Or they
//! are a recursive function on numerals, or a loop over a list: the machine must give the same with its
//! shortcuts as without. Or they are a calculation on large numbers, whose value is known.
#![no_main]

use std::slice::Iter;

use lambada::Strategy;
use lambada::frontend::{Settings, Tuning};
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

const OPERATIONS: [&str; 8] = ["add", "sub", "mul", "div", "mod", "le", "eq", "min"];
const ODD_NUMERALS: [&str; 8] = [
    "(Y succ)",
    "(let from n = succ (from (succ n)) in from 0)",
    "(M M)",
    "(succ (succ (M M)))",
    "(succ free)",
    "false",
    "(#9 succ 2)",
    "(add 4 (#3 succ 0))",
];

/// Mostly a numeral, made of the `bound` variables and of calls of `f`.
fn arithmetic(bytes: &mut Iter<u8>, bound: usize) -> String {
    let Some(byte) = bytes.next().map(|&byte| usize::from(byte)) else { return "v1".to_owned() };
    let mut part = |bound: usize| arithmetic(bytes, bound);
    match (byte % 16, byte / 16) {
        (0..=2, index) => format!(r"(v{} {} (\v{bound} -> {}))", index % bound, part(bound), part(bound + 1)),
        (3..=4, _) => format!("(f {} {})", part(bound), part(bound)),
        (5..=6, index) => format!("({} {})", ["succ", "succ", "pred", "not"][index % 4], part(bound)),
        (7, index) => format!("({} {} {})", OPERATIONS[index % 8], part(bound), part(bound)),
        (8, _) => format!("(lt {} {} {} {})", part(bound), part(bound), part(bound), part(bound)),
        (9, index) => ["0", "0", "1", "2", "9", "false"][index % 6].to_owned(),
        (_, index) => format!("v{}", bound - 1 - index % bound),
    }
}

fn hasty(bytes: &[u8]) -> Tuning {
    let (nursery_words, first_allowance) = [(8, 3), (1000, 3), (1000, 500)][bytes.len() % 3];
    let instructions_before_native = [Some(0), None, Some(0), Some(1)][bytes.len() % 4];
    Tuning { nursery_words, first_allowance, takes_shortcuts: true, instructions_before_native }
}

/// Ways to use a function `f` and the numerals `l` and `r`.
const USES: [&str; 8] = [
    "f l r",
    "f l r",
    r"foldl (\v0 v1 -> BODY) l [2, r, 0, l]",
    r"foldr (\v0 v1 -> BODY) r [3, l, 1]",
    "sum (zipWith f [l, 1, r] (iterate succ r))",
    r"let go v0 xs = xs v0 (\v1 rest -> go BODY rest) in go l [r, 5, r]",
    r"let rows = cons l (zipWith (\v0 v1 -> BODY) rows [r, 2, 3]) in nth 3 rows",
    r"length (filter (\v0 -> let v1 = r in le BODY 3) [1, l, 7])",
];

fn shortcuts_against_none(usage: u8, arguments: [u8; 2], bytes: &[u8]) {
    let [left, right] = arguments.map(|byte| match usize::from(byte) {
        odd @ 192.. => ODD_NUMERALS[odd % 8].to_owned(),
        whole => (whole % 14).to_string(),
    });
    let body = arithmetic(&mut bytes.iter(), 2);
    let definition = format!("f v0 v1 = {body}");
    let main = format!(r"((\l r -> {}) {left} {right})", USES[usize::from(usage) % 8].replace("BODY", &body));
    let [mut fast, mut plain] = [hasty(bytes), Tuning { takes_shortcuts: false, ..hasty(bytes) }].map(|tuning| {
        let mut interpreter = interpreter(settings());
        interpreter.restart_machine(tuning);
        answer(&mut interpreter, &format!("{definition}\n:set max-steps 5000\n:set max-memory 64MiB"));
        interpreter
    });
    for question in [format!(":as nat min 200 {main}"), format!(r":observe \free -> {main}")] {
        let (mut found, mut expected) = (answer(&mut fast, &question), answer(&mut plain, &question));
        // They count steps differently, so the one without an answer gets many more.
        if found.is_some() != expected.is_some() {
            let (behind, late) = if found.is_none() { (&mut fast, &mut found) } else { (&mut plain, &mut expected) };
            answer(behind, ":set max-steps 3000000");
            *late = answer(behind, &question);
        }
        // Only a shortcut can get through a huge number on the way.
        assert!(found == expected || (expected.is_none() && definition.contains("mul")), "{definition}\n{question}");
    }
}

/// An expression in `n`, which is 1, and its value if that fits.
fn calculation(bytes: &mut Iter<u8>) -> (String, Option<u128>) {
    let byte = usize::from(bytes.next().copied().unwrap_or(0));
    if byte < 128 {
        let value = (1_u128 << [0, 2, 8, 31, 32, 62, 63, 64][byte % 8]) + 1 - (byte / 8 % 4).min(2) as u128;
        return match byte / 32 {
            0 => (value.to_string(), Some(value)),
            1 => (format!("(nth n [0, {value}])"), Some(value)),
            2 => (format!("(sum [{value}, n, {value}])"), Some(2 * value + 1)),
            _ => (format!("(succ (add {value} (length [n, n])))"), Some(value + 3)),
        };
    }
    let [(left, x), (right, y)] = [(); 2].map(|()| calculation(bytes));
    let name = ["add", "sub", "mul", "div", "mod", "min", "max", "add"][byte % 8];
    let value = x.zip(y).and_then(|(x, y)| match name {
        "add" => x.checked_add(y),
        "sub" => Some(x.saturating_sub(y)),
        "mul" => x.checked_mul(y),
        "div" => Some(x.checked_div(y).unwrap_or(0)),
        "mod" => Some(x.checked_rem(y).unwrap_or(x)),
        "min" => Some(x.min(y)),
        _ => Some(x.max(y)),
    });
    (format!("({name} {left} {right})"), value)
}

fn machine_against_integers(bytes: &[u8]) {
    let (text, Some(value)) = calculation(&mut bytes.iter()) else { return };
    let mut interpreter = interpreter(settings());
    interpreter.restart_machine(hasty(bytes));
    answer(&mut interpreter, ":set max-steps 3000000\n:set max-memory 256MiB");
    let found = answer(&mut interpreter, &format!(r":as (list nat) map (\n -> {text}) [1, 1, 1]"));
    assert_eq!(found, Some(format!("[{value}, {value}, {value}]")), "{text}");
}

fn machine_against_rewriter(bytes: &[u8]) {
    let mut interpreter = interpreter(Settings { prelude: false, strategy: Some(Strategy::Normal), ..settings() });
    interpreter.restart_machine(hasty(bytes));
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
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match bytes {
    [usage @ 112..=255, left, right, rest @ ..] => shortcuts_against_none(*usage, [*left, *right], rest),
    [80..112, rest @ ..] => machine_against_integers(rest),
    _ => machine_against_rewriter(bytes),
});
