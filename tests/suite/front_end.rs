//! What the playground asks of the library, tried without a browser.

use std::cell::RefCell;
use std::fs;
use std::rc::Rc;

use lambada::Syntax;
use lambada::frontend::{Bounded, Channel, Effect, Medium, Move, Outcome, Reply, Sink, StepView, name_for};

use crate::support::Repl;

fn view(repl: &mut Repl) -> StepView {
    let mut view = None;
    repl.record(|interpreter, sink| {
        view = interpreter.stepper_view(sink);
        Outcome::default()
    });
    view.unwrap()
}

#[test]
fn each_mark_of_the_view_contracts_the_redex_that_it_shows() {
    let mut repl = Repl::on_screen(80).after(&[":set syntax textbook", "I = λz.z", ":step (λx.x x) (I ((λy.y) a))"]);
    let start = view(&mut repl);
    let marked: Vec<&str> = start.term.marks.iter().map(|mark| &start.term.text[mark.clone()]).collect();
    assert_eq!(marked, ["(λx.x x) (I ((λy.y) a))", "(I ((λy.y) a))", "((λy.y) a)"]);
    assert_eq!((start.next, start.is_value), (Some(0), false));
    for (mark, after) in ["I ((λy.y) a) (I ((λy.y) a))", "(λx.x x) ((λy.y) a)", "(λx.x x) (I a)"].iter().enumerate()
    {
        repl.record(|interpreter, sink| interpreter.move_stepper(Move::Point(mark), sink));
        assert_eq!(view(&mut repl).term.text, *after);
        repl.record(|interpreter, sink| interpreter.move_stepper(Move::Back, sink));
    }
}

#[test]
fn a_replay_defines_and_evaluates_nothing() {
    let mut repl = Repl::on_screen(80);
    let typed = "one = 1\n:observe (let up n = isZero n 0 (up (succ n)) in up 1)\nassert 1 == 2\ntwo = succ one";
    let seen = repl.record(|interpreter, sink| {
        interpreter.replaying(|interpreter| _ = interpreter.run_input(typed, Channel::Prompt, sink));
        Outcome::default()
    });
    assert_eq!(seen.output, "");
    assert_eq!(repl.answer(":as nat two"), "2");
}

#[test]
fn a_download_is_renamed_only_where_it_would_be_misread() {
    for (name, syntax, expected) in [
        ("notes", Syntax::Textbook, "notes.lc"),
        ("three.txt", Syntax::Linear, "three.txt"),
        ("week 1.2 final.lc", Syntax::Textbook, "week 1.2 final.lc"),
        ("week 1.2 final.lc", Syntax::Let, "week 1.2 final.lam"),
        ("letters", Syntax::Compact, "letters"),
    ] {
        assert_eq!(name_for(name.as_ref(), syntax).to_str(), Some(expected));
    }
}

#[test]
fn the_journal_keeps_the_spaces_of_the_linear_syntax() {
    let (mut repl, heard) = (Repl::new().after(&[":set syntax linear"]), Rc::new(RefCell::new(Vec::new())));
    let journal = Rc::clone(&heard);
    repl.interpreter.keep_journal(move |typed| journal.borrow_mut().push(typed.text.to_owned()));
    repl.record(|interpreter, sink| interpreter.run_input("u u  I\nu u I   K\nK I  ", Channel::Prompt, sink));
    assert_eq!(*heard.borrow(), ["u u  I", "u u I   K", "K I  "]);
}

#[test]
fn a_session_starts_again_from_a_file_whose_imports_have_their_own_syntax() {
    let folder = tempfile::tempdir().unwrap();
    let [main, lib] = ["main.lam", "lib.txt"].map(|name| folder.path().canonicalize().unwrap().join(name));
    fs::write(&main, "#import \"lib.txt\"\na = 1").unwrap();
    fs::write(&lib, "T = λxy.x").unwrap();
    let mut repl = Repl::new().after(&["b = 2"]);
    repl.interpreter.set_file_syntaxes([(lib, Some(Syntax::Compact))].into());
    repl.record(|interpreter, sink| interpreter.start_from(&main, Channel::Import, sink));
    repl.refuses(&[(":info b", "`b`")]);
    assert_eq!(repl.answer(":as nat T a 0"), "1");
}

#[test]
fn the_journal_hears_of_each_statement_that_succeeds() {
    let (mut repl, heard) = (Repl::new(), Rc::new(RefCell::new(Vec::new())));
    let journal = Rc::clone(&heard);
    repl.interpreter.keep_journal(move |typed| journal.borrow_mut().push((typed.text.to_owned(), typed.effect)));
    repl.record(|interpreter, sink| {
        interpreter.run_input("a = 1; a\ndata B = O | L\nassert 1 == 2\n:undef a\n:reset", Channel::Prompt, sink)
    });
    let defines = |names: &[&str]| Effect::Defines(names.iter().map(|&name| name.to_owned()).collect());
    let expected = [
        ("a = 1", defines(&["a"])),
        ("a", Effect::Evaluates),
        ("data B = O | L", defines(&["B", "O", "L"])),
        (":undef a", Effect::Undefines("a".to_owned())),
        (":reset", Effect::Resets),
    ];
    assert_eq!(*heard.borrow(), expected.map(|(text, effect)| (text.to_owned(), effect)));
}

#[test]
fn an_editor_is_told_of_every_wrong_step_and_runs_no_command() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proofs.lc");
    fs::write(&path, ":quit\nconf e : (\\x -> x) a =b> b =a> b =b> c\n").unwrap();
    let seen = Repl::new().record(|interpreter, sink| interpreter.start_from(&path, Channel::Editor, sink));
    let wrong = [1, 2, 3].map(|step| seen.errors.contains(&format!("step {step} of `e` is wrong")));
    assert_eq!(wrong, [true, false, true]);
}

struct Pictures(Vec<String>);

impl Sink for Pictures {
    fn medium(&self) -> Medium {
        Medium::Screen(80)
    }

    fn shows_pictures(&self) -> bool {
        true
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        if let Reply::Picture(svg) = reply {
            self.0.push(svg);
        }
        Ok(())
    }
}

#[test]
fn a_tree_is_a_picture_in_which_names_stay_text() {
    let mut pictures = Pictures(Vec::new());
    Repl::new().interpreter.run_input(r":to tree \x -> `<b>&` x", Channel::Prompt, &mut pictures);
    let [svg] = &pictures.0[..] else { panic!("{:?}", pictures.0) };
    assert!(svg.starts_with("<svg") && svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>"), "{svg}");
}
