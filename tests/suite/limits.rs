//! Runaway terms, deep nesting and huge graphs: an answer or a refusal, and nothing lost.

use lambada::frontend::{FORMS, Status};

use crate::support::{OMEGA, Repl};

const GROWING: &str = r"(\x -> x x x) (\x -> x x x)";

/// Every command that takes a term, and each printer.
fn commands(term: &str) -> Vec<String> {
    let plain = ["", ":value", ":observe", ":nf", ":trace", ":step 9", ":as nat", ":as (list _)", ":print", ":vars"];
    let other = [":eta", ":rename x y", ":eq u ==", ":alpha u ==", "assert"];
    let forms = FORMS.iter().map(|form| format!(":to {}", form.name));
    plain.into_iter().chain(other).map(str::to_owned).chain(forms).map(|start| format!("{start} {term}")).collect()
}

fn survives_every_command(repl: Repl, term: &str) {
    let mut repl = repl.after(&["kept = k", ":set max-steps 20000", ":set max-memory 32MiB", ":set value-steps 5"]);
    for command in commands(term) {
        let seen = repl.run(&command);
        assert!(seen.status == Status::Answered || seen.errors.contains("error: "), "{command:.40}: {seen:?}");
    }
    repl.check(&[(":value kept p q", "p")]);
}

#[test]
fn every_command_survives_runaway_terms() {
    for term in [OMEGA, GROWING, "Y", "Y k", "repeat 97", "fix succ", "iterate succ 0", "#9 #9 #9"] {
        survives_every_command(Repl::new(), term);
    }
}

#[test]
fn every_command_survives_a_tree_of_two_to_the_sixty_nodes() {
    for doubling in ["a = a a", r"a = k (\x -> x a a) u", "a = [a, a]"] {
        survives_every_command(Repl::new().after(&["a = s"]).after(&[doubling; 60]), "a");
    }
}

#[test]
fn every_command_survives_deep_nesting() {
    const DEPTH: usize = 20_000;
    let nested = |open: &str, close: &str| format!("deep = {}u{}", open.repeat(DEPTH), close.repeat(DEPTH));
    for (open, close) in [("k (", ")"), ("(", " u)"), (r"\x -> x ", ""), ("[", "]"), ("let a = u in ", "")] {
        survives_every_command(Repl::new().after(&[&nested(open, close)]), "deep");
    }
}

#[test]
fn nesting_and_numerals_work_up_to_their_limits() {
    let nested = |depth: usize| format!(":value {}u{}", "(".repeat(depth), ")".repeat(depth));
    let mut repl = Repl::new();
    repl.check(&[(&nested(1_000_000), "u"), (":as nat 10000000", "10000000")]);
    repl.refuses(&[(&nested(1_000_001), "1000000"), ("#99999999999999999999", "10000000")]);
}

#[test]
fn each_limit_names_itself() {
    for (setting, message, stopped) in [
        ("max-steps 1000", "limit of 1000 steps", "steps"),
        ("timeout 0.05", "time limit of 0.05 s", "time"),
        ("max-memory 8MiB", "memory limit of 8 MiB", "memory"),
    ] {
        let setting = format!(":set {setting}");
        for command in [":value", ":observe", ":nf"] {
            Repl::new().after(&[&setting]).reports(Status::NoAnswer, &[(&format!("{command} {GROWING}"), message)]);
        }
        assert_eq!(Repl::json().after(&[&setting]).object(GROWING)["stopped"], stopped);
    }
}

#[test]
fn cyclic_data_meets_the_step_limit() {
    let mut repl = Repl::new().after(&[":set max-steps 1000"]);
    for input in [":nf Y", ":nf repeat p", ":print repeat 97", ":as (list bool) repeat true"] {
        repl.reports(Status::NoAnswer, &[(input, "1000 steps")]);
    }
}

#[test]
fn the_step_limit_allows_exactly_that_many() {
    Repl::new()
        .after(&[":set max-steps 5"])
        .check(&[(":value u u x", "x"), ("u u x", "x\n  free name x at the head · 5 steps")]);
    Repl::new().after(&[":set max-steps 4"]).reports(Status::NoAnswer, &[(":value u u x", "4 steps")]);
}

#[test]
fn earlier_inputs_leave_room_for_later_ones() {
    let mut repl = Repl::new().after(&[":set max-memory 4MiB"]);
    for number in 0..500 {
        let input = format!(":as nat let list = [{number}{}] in head list", ", u u".repeat(200));
        repl.check(&[(&input, &number.to_string())]);
    }
}

#[test]
fn a_text_of_few_huge_tokens_is_refused_before_it_runs() {
    let mut repl = Repl::new().after(&[":set max-memory 4MiB"]);
    let seen = repl.run(&format!(":set max-memory 1GiB\n:value u\n{} = u", "n".repeat(5_000_000)));
    assert!(seen.errors.contains("memory limit of 4 MiB"), "{:.200}", seen.errors);
    assert_eq!(seen.output, "");
}

#[test]
fn an_endless_stream_runs_in_constant_memory() {
    let mut repl = Repl::new().after(&[":set max-memory 16MiB", "flips = iterate (\\b -> b false true) true"]);
    repl.check(&[("walk n xs = n true (\\less -> xs u (\\b rest -> b (walk less rest) (walk less rest)))", "")]);
    repl.check(&[(":as bool walk 3000000 flips", "true")]);
}

#[test]
fn large_terms_are_compared_in_little_memory() {
    let mut repl = Repl::new().after(&[
        ":set max-memory 16MiB",
        "tree n x = n x (\\less -> node (tree less (left x)) (tree less (right x)))",
    ]);
    repl.check(&[
        (":eq tree 17 x == tree 17 (I x)", "true"),
        (":eq #1000 (#1000 f) x == #100 (#100 (#100 f)) x", "true"),
        (":eq #1000 (#1000 f) x == #100 (#100 (#100 f)) y", "false"),
    ]);
}

#[test]
fn a_deep_difference_between_endless_bushy_terms_is_found() {
    let mut repl = Repl::new().after(&[
        ":set max-steps 200000000",
        "bush x = node (bush (left x)) (bush (right x))",
        "lastAt n x = n thorn (\\less -> node (bush (left x)) (lastAt less (right x)))",
        "firstAt n x = n thorn (\\less -> node (firstAt less (left x)) (bush (right x)))",
    ]);
    repl.check(&[(":eq bush x == lastAt 13 x", "false"), (":eq firstAt 13 x == bush x", "false")]);
}

#[test]
fn many_patterns_members_and_substitutions_fit_in_little_memory() {
    let mut repl = Repl::new().after(&[":set max-memory 64MiB"]);
    let branches = |end: &str| (0..20_000).map(|at| format!("{at}{end} -> {} | ", at + 1)).collect::<String>();
    repl.check(&[(&format!(":as nat case 3999 of {}_ -> 0", branches("")), "4000")]);
    repl.refuses(&[(&format!("f n = case n of {}20001 -> 0", branches("")), "takes `20000`")]);
    let members: String = (0..5000).map(|at| format!("  f{at} n = n {at} f{}\n", (at + 1) % 5000)).collect();
    repl.check(&[(&format!("mutual\n{members}:as nat f4990 300"), "290"), (":set syntax textbook", "")]);
    let chain: String = (0..20_000).map(|at| format!("[x{at} := f x{}]", at + 1)).collect();
    repl.check(&[(&format!(":vars x0{chain}"), "free: f x20000\nbound:")]);
}
