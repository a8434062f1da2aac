//! A random session means the same after `:save` and `:load`.

use lambada::frontend::Status;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::for_all;
use crate::process::Folder;
use crate::support::Repl;

/// Few, so that they are often replaced. Some are the prelude's, primed, or words of the language.
const NAMES: [&str; 12] = ["a", "f", "A", "B", "C", "A'", "k", "true", "succ", "mutual", "case", "it"];

fn name() -> impl Strategy<Value = &'static str> + Clone {
    select(&NAMES[..])
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![8 => name(), 1 => select(&["2", "'a'", "#k", "of", "#`a`"][..])].prop_map(str::to_owned);
    leaf.prop_recursive(3, 8, 3, |inner| {
        let two = (name(), name(), inner.clone(), inner.clone());
        prop_oneof![
            two.clone().prop_map(|(_, _, m, n)| format!("({m} {n})")),
            two.clone().prop_map(|(x, _, m, _)| format!("(\\{x} -> {m})")),
            two.clone().prop_map(|(x, _, m, n)| format!("(let {x} = {m} in {n})")),
            (two, inner).prop_map(|((x, y, m, n), of)| format!("(case {of} of {x} -> {m} | {y} -> {n} | _ -> u)")),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    let types = select(&["T", "U"][..]);
    prop_oneof![
        3 => (name(), expression()).prop_map(|(name, value)| format!("{name} = {value}")),
        3 => (name(), name(), expression()).prop_map(|(name, x, value)| format!("  {name} {x} =\n    {value}")),
        3 => (types.clone(), name(), name()).prop_map(|(own, one, other)| format!("data {own} = {one} | {other}")),
        1 => (name(), name(), expression(), expression()).prop_map(|(f, g, m, n)| format!("mutual\n {f} = {m}\n {g} x = {n}")),
        2 => prop_oneof![name(), types].prop_map(|name| format!(":undef {name}")),
        1 => name().prop_map(|name| format!("k {name} u")),
    ]
}

/// Each name's term with all its definitions unfolded, and what the name does in a pattern.
fn meanings(repl: &mut Repl) -> Vec<String> {
    // A free `it` is written in another way while there is a last expression.
    repl.answer("u");
    let primed_or_it = |name: &&&str| name.ends_with('\'') || **name == "it";
    let questions = NAMES.iter().filter(|name| !primed_or_it(name)).flat_map(|name| {
        [format!(":to combinators {name}"), format!(":to combinators case x of {name} -> y | _ -> z")]
    });
    questions.map(|question| format!("{question}: {}", repl.run(&question).output)).collect()
}

#[test]
fn a_saved_session_means_the_same() {
    let folder = Folder::with(&[]);
    let path = folder.path("saved.lam").display().to_string();
    let repl = Repl::new().after(&[":set max-steps 300", ":set value-steps 5"]);
    for_all(repl, vec(statement(), 1..10), |repl, session| {
        repl.answer(":reset");
        session.iter().for_each(|input| drop(repl.run(input)));
        let before = meanings(repl);
        repl.check(&[(&format!(":save {path}"), ""), (":reset", "")]);
        let (loaded, text) = (repl.run(&format!("#import \"{path}\"")), folder.read("saved.lam"));
        assert!(loaded.status == Status::Answered && !loaded.errors.contains("twice"), "{text}\n{}", loaded.screen);
        assert_eq!(before, meanings(repl), "{text}");
    });
}
