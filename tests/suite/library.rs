//! The embedded prelude, and the public API.

use lambada::{Data, ErrorKind, Session, Strategy, Syntax, View};

use crate::support::{OMEGA, Repl};

const PRELUDE: &str = include_str!("../../src/stdlib/prelude.lam");

#[test]
fn the_assertions_of_the_prelude_hold() {
    let definitions: String = PRELUDE.split_inclusive('\n').filter(|line| !line.starts_with("assert ")).collect();
    assert_eq!(Repl::new().after(&[":set prelude off"]).pipe(definitions).screen, "");
    let mut repl = Repl::new();
    PRELUDE.lines().filter(|line| line.starts_with("assert ")).for_each(|line| repl.check(&[(line, "")]));
}

#[test]
fn each_definition_of_the_prelude_has_a_comment_and_an_assertion() {
    let mut repl = Repl::new();
    let words = |line: &'static str| line.split(|character: char| !character.is_alphanumeric());
    let asserted: Vec<&str> = PRELUDE.lines().filter(|line| line.starts_with("assert ")).flat_map(words).collect();
    let lambada::frontend::Completion::Words(_, names) = repl.interpreter.vocabulary().complete("") else { panic!() };
    for name in &names {
        assert!(repl.answer(&format!(":info {name}")).starts_with("-- "), "{name} has no comment");
        assert!(asserted.contains(&&**name), "{name} has no assertion");
    }
    let mut letters: Vec<&str> = names.iter().map(String::as_str).filter(|name| name.len() == 1).collect();
    letters.sort();
    assert_eq!(letters.concat(), "BCIKMSWYi");
}

#[test]
fn a_session_outlives_every_kind_of_error() {
    let mut session = Session::new();
    session.define("two = 2").unwrap();
    let error = session.define("three = 3\nfour = (").unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Input, 2));
    let omega = session.parse(OMEGA).unwrap();
    assert_eq!(session.rewrite(omega, Strategy::A).unwrap_err().kind(), ErrorKind::Loop);
    let foreign = Session::new().parse("u").unwrap();
    assert_eq!(session.observe(foreign).unwrap_err().kind(), ErrorKind::Input);
    let both = session.parse("pair two \"hi\"").unwrap();
    let expected = Data::Constructor("pair".into(), vec![Data::Number(2), Data::Text("hi".into())]);
    assert_eq!(session.read(both, "pair nat string").unwrap(), expected);
}

#[test]
fn terms_of_different_syntaxes_compare() {
    let mut session = Session::new();
    let lambda = session.parse(r"\x -> x").unwrap();
    session.set_syntax(Syntax::Linear);
    let linear = session.parse("u u  i\ni i  ").unwrap();
    assert!(session.equal(lambda, linear).unwrap());
    assert_eq!(session.show(linear).unwrap(), "u u (u u)");
}

#[test]
fn a_tool_can_walk_a_term_and_use_its_parts() {
    let mut session = Session::new();
    session.define("outer = x").unwrap();
    let term = session.parse(r"\x -> outer x 2").unwrap();
    let View::Lambda { variable, body } = session.view(term).unwrap() else { panic!() };
    let View::Apply(function, argument) = session.view(body).unwrap() else { panic!() };
    assert_eq!((variable.as_str(), session.normal_form(function).unwrap().as_str()), ("x'", "x x'"));
    let View::Abbreviation { text, meaning } = session.view(argument).unwrap() else { panic!() };
    assert_eq!((text.as_str(), session.show(meaning).unwrap().as_str()), ("2", r"\z s -> s 1"));
    assert_eq!(session.convert(term, "nothing").unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn steps_end_at_the_value_or_at_an_error_and_leave_the_session_whole() {
    let mut session = Session::new();
    let term = session.parse("case [1] of [] -> 0 | cons x _ -> succ x").unwrap();
    for strategy in [Strategy::B, Strategy::Normal, Strategy::Need] {
        let last = session.steps(term, strategy).unwrap().last().unwrap().unwrap();
        assert_eq!((last.count, last.redex), (session.rewrite(term, strategy).unwrap().steps, None));
    }
    assert_eq!(session.rewrite(term, Strategy::Need).unwrap().value, "2");
    let omega = session.parse(OMEGA).unwrap();
    assert_eq!(session.steps(omega, Strategy::Need).unwrap().last().unwrap().unwrap_err().kind(), ErrorKind::Loop);
    session.cancel_when(|| true);
    assert_eq!(session.steps(term, Strategy::B).unwrap().next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    session.cancel_when(|| false);
    assert_eq!(session.read(term, "nat").unwrap(), Data::Number(2));
}
