//! Traces by need, trees of calls, profiles, and the places of failures.

use lambada::frontend::Status;

use crate::process::{Folder, finish};
use crate::support::Repl;

const FAC: &str = "fac n = if (isZero n) 1 (mul n (fac (sub n 1)))";
const FIB: &str = "fib n = if (lt n 2) n (add (fib (sub n 1)) (fib (sub n 2)))";

fn without_marks(text: &str) -> String {
    text.lines().filter(|line| !line.trim().starts_with('^')).map(|line| format!("{line}\n")).collect()
}

#[test]
fn traces_by_need() {
    let mut repl = Repl::on_screen(200).after(&[FAC, "square n = mul n n", "big n = gt n 1", "ones = cons 1 ones"]);
    repl = repl.after(&["from n = cons n (from (succ n))", r"byHand h t = \e c -> c h t", ":set strategy need"]);
    insta::assert_snapshot!(without_marks(&repl.transcript(&[
        ":trace fac 2",
        ":trace mul 1000 (add 1000 1)",
        ":trace sum (map square [1, 2])",
        ":trace filter big [1, 2]",
        ":trace take 2 (from 5)",
        ":trace take 3 (iterate succ 0)",
        ":trace take 2 ones",
        ":trace isZero (add 1 (M M))",
        ":trace case add 1 (M M) of 0 -> a | succ n -> b",
        ":trace let xs = cons 1 (cons 2 xs) in take 3 xs",
        ":trace let go n = case n of 0 -> 'a' | succ m -> go m in go 1",
        ":trace length (byHand 1 [])",
        r":trace fix (\again n -> n 0 again) 1",
        ":trace showNat (length (range 0 1000))",
        ":trace churchAdd #1 #1",
        ":trace S K K a",
        ":trace add x 1",
        ":trace length 5",
        ":trace M M",
        ":set focus add",
        ":trace add 1 (square 2)",
        ":set syntax textbook",
        ":trace (λx.x x) ((λy.y) z)",
        ":set syntax lamb",
        r":trace (\x. x x) ((\y. y) z)",
    ])));
}

#[test]
fn a_person_gets_steps_in_the_terms_of_the_question_and_a_program_gets_strategy_b() {
    let first_rule = |repl: &mut Repl, input: &str| {
        let output = repl.run(input).output;
        output.lines().find_map(|line| line.strip_prefix("1 ")?.split_whitespace().next()).unwrap().to_owned()
    };
    let definitions = [r"twice f x = f (f x)", "i2 = u u", "data Bit = O | L", "pick b = case b of O -> p | L -> q"];
    let mut prompt = Repl::on_screen(80).after(&definitions);
    for (term, rule) in [("i2 x", "u"), ("twice u x", "β"), ("O p q", "O"), ("pick O", "pick"), ("not true", "not")] {
        assert_eq!(first_rule(&mut prompt, &format!(":trace {term}")), rule);
    }
    let mut script = Repl::new().after(&[":set trace on"]);
    assert_eq!(first_rule(&mut script, "not true"), "not");
    assert!(script.run(":trace not true").errors.contains("`--strategy need`"));
    assert_eq!(first_rule(&mut script, ":trace not true"), "s");
}

#[test]
fn the_pages_of_a_trace_and_the_steps_of_the_stepper_are_the_lines_of_the_trace() {
    for term in ["fac 3", r"(\f x -> f (f x)) (\y -> twice y) g", "u (u u)"] {
        let mut repl = Repl::on_screen(80).after(&[FAC, "twice f x = f (f x)"]);
        let whole = repl.run(&format!(":trace {term}")).output;
        for (command, rows) in [(":trace", 5), (":step", 50)] {
            let mut seen = repl.enter(&format!("{command} {term}"), rows).output;
            assert!(seen.len() < whole.len() && repl.interpreter.is_paging() == (command == ":trace"));
            while repl.interpreter.stepper_position().is_some() && seen.len() < whole.len() {
                seen += &repl.enter("", rows).output;
            }
            assert_eq!(seen, whole);
        }
    }
}

#[test]
fn the_stepper_steps_over_a_call_and_runs_on_to_one() {
    let mut repl = Repl::on_screen(80).after(&[FAC]);
    let mut term_after =
        |key: &str| without_marks(&repl.enter(key, 50).screen).split_whitespace().skip(2).collect::<Vec<_>>().join(" ");
    term_after(":step [fac 2, fac 3]");
    assert_eq!(term_after("o"), "[2, fac 3]");
    assert_eq!(term_after("c fac"), "[2, mul 3 (fac (sub 3 1))]");
    assert_eq!(term_after("o"), "[2, mul 3 2]");
    assert!(term_after("c fac").contains("no call of `fac`") && term_after("2").contains("no redexes to choose"));
    term_after(r":step f ((\x -> x x) (\y -> y)) ((\z -> z) a)");
    assert_eq!(term_after("o"), r"f (\y -> y) ((\z -> z) a)");
}

#[test]
fn endless_traces_and_calls_end_at_a_stated_size() {
    let mut repl = Repl::new().after(&["up n = up (succ n)", FIB, ":set trace on", ":set max-memory 256MiB"]);
    let seen = repl.run("let grow x = grow [x, 1] in pair 1 (grow 0)");
    assert!(seen.output.len() < 3 << 20 && seen.errors.contains("cut at 1 MiB"), "{}", seen.errors);
    let seen = repl.run(":calls fib 15");
    assert_eq!((seen.output.lines().count(), seen.output.lines().next()), (500, Some("fib 15 = 610")));
    assert!(seen.errors.contains("the first 500 of 1973 calls"));
    repl.answer(":set max-steps 10000");
    let seen = repl.run(":calls up 0");
    assert!(seen.status == Status::NoAnswer && seen.output.starts_with("up 0 = …\n  up 1 = …"), "{}", seen.screen);
    assert!(seen.output.lines().all(|line| line.len() < 80));
    assert!(repl.run(":profile up 0").output.contains("up"));
}

#[test]
fn a_loop_of_the_library_is_found_inside_a_call_of_the_users() {
    let mut repl = Repl::new().after(&["f n = case n of 0 -> M M | succ m -> succ (f m)", ":set max-steps 100000"]);
    for input in [":calls f 3", ":profile f 3", ":as nat f 3"] {
        let errors = repl.run(input).errors;
        assert!(errors.contains("the term loops") && !errors.contains("called again"), "{input}: {errors}");
    }
    assert!(repl.run(":as nat f 3").errors.contains("this is in `f 0`"));
}

#[test]
fn a_loop_whose_calls_all_differ_is_found_by_the_machine() {
    let mut repl = Repl::new().after(&["h n = if (isZero n) (fix id) (h (sub n 1))", ":set max-steps 20000000"]);
    repl.answer(":set strategy need");
    for input in [":calls h 3", ":profile [1, h 3]", ":trace h 3", ":calls S I I (S I I)", r":calls Y (\f n -> f n) 1"]
    {
        let errors = repl.run(input).errors;
        assert!(errors.contains("the term loops"), "{input}: {errors}");
    }
    assert!(repl.run(":as nat h 3").errors.contains("this is in `h 0`"));
    repl.answer("spin n = case n of 0 -> Y id | succ m -> spin m");
    for steps in 100..104 {
        repl.answer(&format!(":set max-steps {steps}"));
        assert_eq!(repl.run(":calls spin 1").output.trim_end(), "spin 1 = …\n  spin 0 = …");
    }
}

#[test]
fn arithmetic_stays_quick_and_lazy_while_it_is_explained() {
    let mut repl = Repl::new().after(&[FAC, FIB, "sq n = mul n n", "whole n = n", ":set max-steps 3000000"]);
    for (term, answer) in [
        ("fac 25", "15511210043330985984000000"),
        ("fib 16", "987"),
        ("sum (map sq (range 0 2000))", "2664667000"),
        ("foldl add 0 (map sq (range 0 2000))", "2664667000"),
        ("mul 1000000 (length (range 0 1000))", "1000000000"),
        ("lt 100 (add 200 (M M))", "true"),
        ("lt 100 (add 200 (length 5))", "true"),
        ("lt 100 (let inf = succ inf in add 1 inf)", "true"),
    ] {
        let seen = repl.run(&format!(":calls whole ({term})"));
        assert_eq!(seen.output.lines().next(), Some(&*format!("whole {answer} = {answer}")), "{term}");
        assert!(seen.status == Status::Answered && !seen.errors.contains("is given"), "{term}");
    }
}

#[test]
fn a_profile_counts_calls_and_gives_the_library_to_its_caller() {
    let table = Repl::new().after(&[FIB, "main = length (range 0 (fib 10))"]).answer(":profile main");
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split_whitespace().collect()).collect();
    assert_eq!([&rows[0][1..3], &rows[1][1..3]], [["177", "fib"], ["1", "main"]]);
    assert!(rows[1][0].parse::<u32>().unwrap() > 200);
}

#[test]
fn failures_have_places() {
    let program = r#"data Shape = Dot | Line nat
grow by shape = case shape of Dot -> Dot | Line n -> Line (add by n)
table = [pair 1 2]
get key = maybe 0 id (lookup key table)
lengths = map length [1, 2]
half n = div n
count xs = succ length xs
stuck n = stuck n
knot = add knot 1
walk n xs = case xs of [] -> n | cons _ rest -> walk (succ n) xs
first xs = add 1 (head xs)
:set max-steps 200000
:as Shape grow (Line 2) [1, 2]
:as nat get 1
:as (list nat) lengths
:as nat half 4
assert eq 1 (count [1])
:as nat add 1 (stuck 0)
:as nat knot
:as nat walk 0 "ab"
assert first [] == 2
add 1 "abc"
total xs = case xs of [] -> 0 | cons x rest -> add x (total xs)
total [1]
assert walk 0 [] == 1
wide text = Line text
long shape = case shape of Dot -> false | Line n -> lt 1 n
assert long (wide "12")
"#;
    insta::assert_snapshot!(Repl::new().pipe(program).screen);
}

#[test]
fn a_program_that_fails_is_run_again_on_its_input() {
    let folder = Folder::with(&[("sum.lam", "main text =\n  showNat (sum (lines text))\n")]);
    let ran = finish(&mut folder.command(&["--timeout", "5", "--run", "sum.lam"]), "12\n");
    ran.exits(1).says("sum.lam:2:1").says("takes a numeral, and is given the string");
}

#[test]
fn right_code_is_quiet() {
    let mut repl = Repl::new().after(&["g x = add x 1", r"byHand h t = \e c -> c h t"]);
    for input in ["add 1", "map succ", r"\xs -> length xs", "length true", "[g, g]", "length (byHand 1 [])", "add 2 y"]
    {
        assert_eq!(repl.run(input).errors, "", "{input}");
    }
}

#[test]
fn results_without_noise() {
    let mut repl = Repl::on_screen(80).after(&["data Bit = O | L", "f n = f (succ n)"]);
    insta::assert_snapshot!(repl.transcript(&[
        "sort [3, 1, 2]",
        "O",
        "[length 5]",
        "[1, M M]",
        ":eq M M == \\y -> M M",
        ":set max-memory 16MiB",
        "append \"abc\" (f 0)",
        ":set syntax textbook",
        "(λx.x) (λy.y)",
        "(λx.λy.x y) a b",
        "PAIR = λa.λb.λf.f a b",
        "FALSE = λa.λb.b",
        "PAIR 0 (PAIR FALSE 2)",
        "S K K",
        ":set strategy a",
        "(λx.λy.x) (I a)",
    ]));
}

#[test]
fn a_reload_names_what_still_uses_an_old_meaning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lam");
    std::fs::write(&path, "one = 1\nsame = 5").unwrap();
    let load = format!(":load {}", path.display());
    let mut repl = Repl::on_screen(200).after(&[&load, "two = succ one", "three = succ two", "six = succ same"]);
    std::fs::write(&path, "one = 10\nsame = 5").unwrap();
    assert!(repl.run(":r").errors.contains("old meaning: `two` (of `one`), `three` (of `one`)\n"));
}

#[test]
fn focus_may_be_a_list_in_the_config() {
    let folder = Folder::with(&[("a.toml", "focus = ['f', 'h']")]);
    let ran = folder.run(&["--config", "a.toml", "-e", "f x = x; g x = f x; h x = g x", "-e", ":calls h 1"]);
    assert_eq!(ran.output, "h 1 = 1\n  f 1 = 1\n");
}

#[test]
fn latex_tells_the_arrow_of_a_branch_from_the_dot_of_a_lambda() {
    let steps = Repl::on_screen(80).answer(r":to steps case 0 of 0 -> \x -> x | _ -> k");
    assert!(steps.contains(r"0\to (\lambda x.\,x)\;\mid "), "{steps}");
}

#[test]
fn calls_show_functions_and_partial_lists_briefly() {
    let mut repl = Repl::new().after(&["from n = cons n (from (succ n))", "apply f g x = f (g x)"]);
    assert!(repl.answer(":calls take 4 (from 0)").starts_with("from 0 = append [0, 1, 2, 3] _\n"));
    repl.check(&[(r":calls let up n = succ n in apply up (\n -> add n n) 1", r"apply up (\n -> …) 1 = 3")]);
}
