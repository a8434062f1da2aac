//! The textbook syntax.

use lambada::frontend::Status;

use crate::process::Folder;
use crate::support::Repl;

pub fn textbook() -> Repl {
    Repl::new().after(&[":set syntax textbook"])
}

#[track_caller]
fn normal_forms(repl: &mut Repl, cases: &[(&str, &str)]) {
    cases.iter().for_each(|(term, normal)| repl.check(&[(&format!(":nf {term}"), normal)]));
}

#[test]
fn every_spelling_of_a_lambda_is_read() {
    for term in [
        "λp.λq.p",
        r"\p q -> p",
        "𝜆p.𝜆q.p",
        "^p q . p",
        "lambda p q. p",
        r"\lambda p.\lambda q.p",
        r"\p.q.p",
        "λp,q.p",
        "λpλq.p",
        r"\ p q . p",
        r"$\lambda p \, q.\; p$",
        r"\left( \lambda \text{p}\ q. \mathrm{p} \right)",
        "λp q → p",
        r"\[ \lambda \mathtt{p}.\lambda \operatorname{q}.\mathit{p} \]",
        "\\ p {- first -}\tq -> p",
    ] {
        normal_forms(&mut textbook(), &[(term, "λp.λq.p")]);
    }
    normal_forms(&mut textbook(), &[(r"(\left text lambdas -> left) a b c", "a")]);
}

#[test]
fn letters_are_variables_and_digits_are_church_numerals() {
    let mut repl = textbook().after(&["times := λa.λb.λg.a (b g)"]);
    normal_forms(&mut repl, &[("(λx.λy.y x) M u", "u M"), ("2", "λf.λx.f (f x)"), ("S K K s", "s"), ("(λK.K) k", "k")]);
    assert!(repl.answer("times 20 40").contains("= 800"));
    normal_forms(&mut repl.after(&["0 = λp.p"]), &[("0 q", "q")]);
}

#[test]
fn letters_that_are_run_together_are_taken_apart() {
    let cases = [
        ("(λpq.qp)mn", "n m"),
        ("(λsz.s(sz)) f x", "f (f x)"),
        ("(λx.xy)z", "z y"),
        ("(λxyz.xz(yz))abc", "a c (b c)"),
        ("(λx.λy.y)xy", "y"),
        ("f (λx.xx) xy", "f (λx.x x) x y"),
        ("S(KK)I p q", "p"),
        ("SKKp", "p"),
        ("KMN", "M"),
        ("NEXT 1 g a", "g (g a)"),
        ("(λn.NEXTn)0fx", "f x"),
        ("(λx₁x₂.x₂x₁)ab", "b a"),
        ("(λxy.x) apple pear", "apple"),
        ("(λxy.xy)y", "λy'.y y'"),
    ];
    let mut repl = textbook().after(&["NEXT ≡ λnfx.f(nfx)"]);
    normal_forms(&mut repl, &cases);
    repl.reports(Status::Answered, &[("λx.xy", "read as λx.x y"), ("λxy.xy", "read as λx.λy.x y")]);
}

#[test]
fn words_stay_whole_and_quiet() {
    for (term, normal) in [
        ("(λfirst second. first) apple pear", "apple"),
        (r"(\a -> ab) c", "ab"),
        ("(λa. apple) b", "apple"),
        ("(λxs. xs) x", "x"),
        ("Succ Sum", "Succ Sum"),
        (r"(λx.\text{xy}) z", "xy"),
    ] {
        let seen = textbook().run(&format!(":nf {term}"));
        assert_eq!((seen.output.trim_end(), &*seen.errors), (normal, ""));
    }
}

#[test]
fn a_name_that_would_be_taken_apart_is_printed_whole() {
    let mut repl = textbook();
    for term in [r"\x -> xy", r"\xy -> x", r"x (\xy -> xy)", r"\fx -> fx", "`SKK`", "#k"] {
        let printed = repl.answer(&format!(":step 0 {term}"));
        repl.answer(&format!("it = {printed}"));
        repl.check(&[(&format!(":alpha it == {term}"), "true")]);
    }
}

#[test]
fn a_substitution_is_done_and_avoids_capture() {
    textbook().after(&["M = λy.x y"]).check(&[
        (":step 0 (λy.x y)[x := y]", "λy'.y y'"),
        (":step 0 x x[x := a]", "x a"),
        (":step 0 (x y)[x := y][y := z]", "z z"),
        (":step 0 λz.(M y)[x := z y][y := x]", "λz.(λy.z x y) x"),
        (":nf (let m = x in m)[x := f x]", "f x"),
        (":nf let m = x in (m m[x := f x])[x := g x]", "g x (f (g x))"),
        (":step 0 [a b/x]x x", "a b x"),
        (":step 0 f [a/x]x", "f a"),
        (":step 0 (x x)[a/x]", "a a"),
        (":step 0 [x ↦ a][y ↦ x](x y)", "a a"),
        (":step 0 (λx.xy[a/y])", "λx.x a"),
        (":step 0 (λx.x)[x := a]", "λx.x"),
        (":step 0 λz.M[x := z]", "λz.λy.z y"),
    ]);
}

#[test]
fn what_cannot_be_read_says_what_to_write() {
    textbook().refuses(&[
        ("λx.x + 1", "infix"),
        ("λn.n-1", "infix"),
        ("f $ g x", "infix"),
        ("λx:Int.x", "untyped"),
        ("(lambda (x) x)", "Lisp"),
        ("(define id x)", "Lisp"),
        ("λx x", "λx.body"),
        ("[y/x]", "M[x := N]"),
        ("a /* b", "never closed"),
    ]);
    textbook().reports(Status::Answered, &[("not true", "--syntax let"), ("+ = λm.m\n2 + 3", "write it first")]);
}

#[test]
fn files_of_other_evaluators_load() {
    let main = "#INCLUDE base\n:import more\n# a\nlet one = λp.p a;  // b\ndef two := λp.p b /* c,\n d */\n\
        noreduce three = λp.p c;\n{- e -}\n  let c#4 != λp.p d -- f\n#g\n:nf c#4 (three (two (one (both f))))\n";
    let folder = Folder::with(&[("main.mkr", main), ("base.mkr", "## h\nkeep = \\p.p"), ("more.mkr", "both = keep")]);
    folder.run(&["main.mkr"]).prints("f a b c d\n");
}

#[test]
fn stored_let_notation_opens_whatever_its_extension() {
    let folder = Folder::with(&[("old.lambda", "greeting = \"hi\"\n:print greeting"), ("plain.lc", ":nf 2")]);
    folder.run(&["old.lambda"]).prints("hi").says("as let syntax");
    folder.run(&["--syntax", "let", "plain.lc"]).prints("\\z s -> s (\\z s -> s (\\z s -> z))\n");
    folder
        .run(&["-e", "n = 2", "-e", ":set syntax textbook", "-e", "twice = S (K 2) I u", "-e", ":save a.lc"])
        .exits(0);
    let again = ["--syntax", "textbook", "a.lc", "-e", ":as nat n", "-e", ":nf twice x"];
    folder.run(&again).prints("2\nu (u x)\n");
}
