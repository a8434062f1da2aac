//! Slips that the let notation takes get a note, and right code gets none.

use lambada::frontend::Status;

use crate::support::Repl;

#[test]
fn each_slip_gets_a_note_that_names_its_cause() {
    for (input, note) in [
        ("times = \\a b g. a (b g)\ntimes 2 4", "Church"),
        ("plus m n f x = m f (n f x)\nfive = plus 2 3", "Church"),
        ("next n f x = f (n f x)\n:nf next 2 g y", "Church"),
        ("null n = n (\\x -> false) true\nnull 2", "Church"),
        ("(\\m n. n m) 2 3", "Church"),
        (r"(\p q. q p) M N", "`M`"),
        (r"(\x. x) u v", "`u`"),
        (r"(λz. s z) w", "`s`"),
        ("SKK p", "textbook"),
        ("Kxy", "textbook"),
        (r"\lambda p. p", "textbook"),
        ("(lambda (p) p) m", "lambda"),
        (r"\x:Int. x", "untyped"),
        ("λ 1 1", "debruijn"),
        (r"a != \p. p", "`!`"),
        (r"def a := \p. p", "`def`"),
        ("def twice f x = f (f x)", "`def`"),
        ("let rec f n = n 0 f in f 1", "`rec`"),
        (r"a ≡ \p. p", "≡"),
        ("(λxy.xy)y", "textbook"),
        ("λfx.fx", "textbook"),
        ("words = cons 1 words", "`words` is recursive"),
        ("sum = cons 1 sum", "no recursion"),
        ("S K K = I", ":eq"),
        ("f x[y/x]", "substitution"),
        (r"\n. n+1", "operators"),
        ("let all = cons 1 all in take 2 all", "`all` is the prelude's"),
    ] {
        Repl::new().reports(Status::Answered, &[(input, note)]);
    }
}

#[test]
fn right_code_stays_quiet() {
    for input in [
        "less n = n 0 (\\m -> m)\nless 3\nless 0",
        "null n = n true (\\m -> false)\nnull 0\nnull 1\nconst 1 2\nK true 2",
        "S f g x\nu u x\n(\\x -> x) u\nu (\\x -> x) y\nY (\\f x. g)",
        ":observe (\\a b. b) (M M) (\\c. c z)",
        "def x = x",
        "let u = u u in u",
        "twice f x = f (f x)\ntwice (add 2) 3\ntwice (cons 1) xs\nle 1 2\neq 0 0\nadd 2\ntoChurch 2\ntoChurch 3 f x",
    ] {
        assert_eq!(Repl::new().run(input).errors, "", "{input}");
    }
}

#[test]
fn refused_text_is_pointed_the_right_way() {
    Repl::new().refuses(&[
        (r"\p.q.q p", "textbook"),
        ("𝜆p. p", "textbook"),
        ("/* a, b */", "textbook"),
        (":import x", "#import"),
        ("eval name :", "textbook"),
        ("λ λ 1 2", "debruijn"),
        ("``skk", "lazyk"),
        ("`ki", "lazyk"),
        ("000001110011100111010", "blc"),
        (r"\(x:Int). x", "untyped"),
        ("x[x := y]", "textbook"),
        ("x => x", "lambda"),
        ("f (a == b) c", "found `==`"),
    ]);
}
