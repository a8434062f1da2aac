//! `:save` and `:export`.

use crate::process::Folder;
use crate::support::Repl;

/// After the definitions, each question has the same answer as in a new session that loads them.
#[track_caller]
fn round_trip(definitions: &[&str], questions: &[&str]) {
    let folder = Folder::with(&[]);
    let path = folder.path("saved.lam").display().to_string();
    let mut before = Repl::new().after(definitions).after(&[":set syntax let", &format!(":save {path}")]);
    let mut after = Repl::new().after(&[&format!(":load {path}")]);
    for question in questions {
        assert_eq!(after.answer(question), before.answer(question), "{question}\n{}", folder.read("saved.lam"));
    }
}

#[test]
fn earlier_meanings_are_saved_with_what_uses_them() {
    round_trip(&["a = k", "b = a p", "a = s", "c = b a", ":undef b"], &[":value a", ":value c", ":value b"]);
    round_trip(&["n = 1", "n = succ n", "n = succ n"], &[":as nat n"]);
    round_trip(&["k p", "last = it"], &[":value last"]);
}

#[test]
fn hidden_constants_numerals_and_prelude_names_are_saved() {
    round_trip(&["early = k 3 add", "k = s", "3 = u", "add = k"], &[":to combinators early", ":value k 3 add"]);
    round_trip(&["open = later", "later = k"], &[":value open", ":value later"]);
    round_trip(&[":set prelude off", "open = true", ":set prelude on"], &[":value open"]);
}

#[test]
fn recursion_types_and_odd_names_are_saved() {
    round_trip(
        &["data T a = A | B a (T a)", "size t = t 0 (\\x r -> succ (size r))", "`a b` = B \"é\\n\" A"],
        &[":as nat size `a b`", ":as (T string) `a b`", ":to combinators size"],
    );
    round_trip(&["data T = A | B", "x = B", "A = u", "data T = C"], &[":value x", ":value A", ":value B", ":as T C"]);
    round_trip(&["f x = let y = x x; z = u u in y z", "ones = cons 1 ones"], &[":nf f", ":as nat nth 3 ones"]);
}

#[test]
fn a_case_is_saved_as_written_after_its_type_was_replaced() {
    let folder = Folder::with(&[]);
    let session = "data C = Red | Green\nf c = case c of Red -> 1 | Green -> 2\ndata C = Cyan\n:undef Red\n:undef f\n\
        g c = case c of Green -> 3 | _ -> 4\nh = Red\n:save s.lam";
    folder.run(&["-e", session]).exits(0);
    let saved = "data C' = Red' | Green\ndata C = Cyan\ng c = case c of Green -> 3 | _ -> 4\nh = #`Red`\n";
    assert_eq!(folder.read("s.lam").split_once('\n').unwrap().1, saved);
}

#[test]
fn an_answer_names_no_constructor_that_now_means_something_else() {
    let first_line =
        |session: &[&str], input| Repl::new().after(session).answer(input).lines().next().unwrap().to_owned();
    assert!(!Repl::new().after(&["data B = false | true"]).answer("lt 1 2").contains("true"));
    assert_eq!(first_line(&["true = \\a b -> a"], "lt 1 2"), "true");
    assert!(!first_line(&["data T = A | B | C", "x = [B]", "B = k"], "reverse x").contains("[B]"));
}

#[test]
fn a_large_group_is_saved_after_a_member_was_replaced() {
    let members: String = (0..3000).map(|at| format!("  f{at} n = n {at} f{}\n", (at + 1) % 3000)).collect();
    round_trip(&[":set max-memory 64MiB", &format!("mutual\n{members}"), "f7 = k"], &[":as nat f2990 20", ":value f7"]);
}

#[test]
fn definitions_of_every_syntax_are_saved() {
    round_trip(&[":set syntax linear", "u u  let\nlet let  u\nu =\n"], &[":value `=`", ":value `let`", ":value u"]);
    round_trip(&[":set syntax lamb", "A := (B u)", r"B := (\x . x x)"], &[":nf A", ":nf B"]);
    round_trip(&[":set syntax compact", r"T = \xy.x", "P = TT"], &[":nf P"]);
}

#[test]
fn files_saved_by_the_first_release_still_load() {
    let mut repl = Repl::new().after(&[":load tests/saved/0.1.0.lam"]);
    repl.check(&[(":as nat size tree", "2"), (":value older", "#k"), (":as string `a greeting`", "\"hé\\n\"")]);
}

#[test]
fn files_saved_in_the_second_format_still_load() {
    Repl::new().after(&[":load tests/saved/format-2.lam"]).check(&[
        (":as nat size (Pair (Line 2) (Line initial))", "957"),
        (":as bool isOdd 7", "true"),
        (":as nat large", "123456789012345678901234567890"),
        (":as string text", "\"a\\nb\\n\""),
        (":eq FOUR == #4", "true"),
    ]);
}

#[test]
fn the_extension_picks_what_is_exported() {
    let folder = Folder::with(&[]);
    folder.run(&["-e", ":export a.lin add 1 2\n:export \"a b.svg\" #2\n:export a.dot #2"]).exits(0).prints("");
    assert!(folder.read("a b.svg").starts_with("<svg") && folder.read("a.dot").starts_with("digraph"));
    folder.run(&["--json", "a.lin", "-e", ":as nat it"]).output.strip_suffix("{\"answer\":\"3\"}\n").unwrap();
    folder.run(&["-e", ":export a.png u"]).exits(1).says("unknown extension");
}

#[test]
fn a_file_replaces_nothing_and_a_failure_leaves_the_old_file() {
    let folder = Folder::with(&[("old.lam", "old"), ("script.lam", ":save old.lam\n:export old.lam u\n")]);
    folder.run(&["script.lam"]).exits(1).says("replaces nothing");
    folder.run(&["-e", ":export old.lin p", "-e", ":save nowhere/a.lam"]).exits(1).says("cannot write");
    assert_eq!((folder.read("old.lam").as_str(), folder.path("old.lin").exists()), ("old", false));
    folder.run(&["-e", ":export old.lam u"]).exits(0);
    assert_eq!(folder.read("old.lam"), "u\n");
}
