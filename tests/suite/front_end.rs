//! What the playground asks of the library, tried without a browser.

use std::fs;

use lambada::Syntax;
use lambada::frontend::{Bounded, Channel, Medium, Move, Outcome, Reply, Sink, StepView};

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
    repl.interpreter.set_replaying(true);
    let seen =
        repl.run("one = 1\n:observe (let up n = isZero n 0 (up (succ n)) in up 1)\nassert 1 == 2\ntwo = succ one");
    assert_eq!(seen.output, "");
    repl.interpreter.set_replaying(false);
    assert_eq!(repl.answer(":as nat two"), "2");
}

#[test]
fn an_edited_file_replaces_its_own_definitions_and_no_others() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second, other] = ["first.lam", "second.lc", "other.lam"].map(|name| folder.path().join(name));
    for (path, text) in [(&first, "a = 1"), (&second, "B = λx.x"), (&other, "c = 3")] {
        fs::write(path, text).unwrap();
    }
    let mut repl = Repl::new();
    repl.record(|interpreter, sink| interpreter.load_edited(&first, Channel::Import, sink));
    repl.answer(&format!(":load {}", other.display()));
    repl.record(|interpreter, sink| interpreter.load_edited(&second, Channel::Import, sink));
    repl.refuses(&[(":info a", "`a`")]);
    assert_eq!(repl.answer(":as nat B c"), "3");
    assert!(repl.interpreter.has_loaded(&second) && !repl.interpreter.has_loaded(&first));
    repl.interpreter.follow_syntax_of(&second);
    assert_eq!(repl.interpreter.typed_syntax(), Syntax::Textbook);
    assert_eq!(repl.interpreter.missing_extension("notes".as_ref()), Some("lc"));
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
