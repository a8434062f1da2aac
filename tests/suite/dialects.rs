//! The worked examples in the manuals of ImpLam and Lamb, with their mistakes corrected.

use lambada::frontend::Status;

use crate::support::Repl;

fn implam() -> Repl {
    Repl::new().after(&[":set syntax compact"])
}

fn lamb(strategy: &str) -> Repl {
    Repl::new().after(&[":set syntax lamb", &format!(":set strategy {strategy}"), "#import \"stdLamb.l\""])
}

#[test]
fn implam_syntax() {
    implam().check(&[
        (r":alpha \x.\y.xy == \xy.xy", "true"),
        (":alpha xyz == (xy)z", "true"),
        (":alpha xyz == x(yz)", "false"),
        (":alpha xyzabc == ((((xy)z)a)b)c", "true"),
        (r":alpha \x.\y.\z.zyx == \xy.\z.zyx", "true"),
        (r":alpha \xy.\z.zyx == \xyz.zyx", "true"),
        (r":alpha \xyz.xyz == (\xyz.xy)z", "false"),
        (r":alpha (\xyz.abc) == (\x y z.a b c)", "true"),
        (":alpha a == a", "true"),
        (":alpha a == b", "false"),
        (r":value (\x'x''.x''x')uk", "ku"),
    ]);
}

#[test]
fn implam_beta_and_eta() {
    implam().check(&[
        (r":step (\x.x)y", "y"),
        (r":step (\x.xxz)(yya)", "yya(yya)z"),
        (r":step (\xy.yx)ab", r"(\y.ya)b"),
        (":step", "ba"),
        (r":eta \x.Mx", "M"),
        (r":eta (\x.Mx)y", "My"),
        (r":step (\x.Mx)y", "My"),
    ]);
}

#[test]
fn implam_variables_and_alpha() {
    implam().check(&[
        (r":vars \x.x", "free:\nbound: x"),
        (r":vars \x.y", "free: y\nbound:"),
        (r":vars \abc.abdf", "free: d f\nbound: a b"),
        (r":alpha \x.x == \y.y", "true"),
        (r":alpha \zav.zds(aagd)v == \xyz.xds(yygd)z", "true"),
        (r":rename x z \xy.xy", r"\zy.zy"),
        (r":rename y b \zy.zy", r"\zb.zb"),
    ]);
}

#[test]
fn implam_normal_forms_and_equality() {
    let mut repl = implam();
    for normal in [r"\x.x", "y", r"\abc.asd", "aa"] {
        repl.check(&[(&format!(":step {normal}"), normal)]);
    }
    repl.check(&[
        (r":value (\xyz.zyx)abc", "cba"),
        (r":eq (\x.x)y == y", "true"),
        (r":eq (\x.z)y == z", "true"),
        (r":eq (\x.x) == (\x.x)", "true"),
        (":eq y == y", "true"),
    ]);
}

#[test]
fn implam_orders_of_reduction() {
    let mut repl = implam();
    repl.check(&[
        (r":step (\x.xy)((\ab.ba)lk)", r"(\ab.ba)lky"),
        (":step 2", "kly"),
        (r":step (\x.y)((\x.xx)(\x.xx))", "y"),
        (r":step (\x.xx)(\x.xx)", r"(\x.xx)(\x.xx)"),
        (r":step (\x.xxx)(\x.xxx)", r"(\x.xxx)(\x.xxx)(\x.xxx)"),
        (r":step (\x.x(xx))(\x.x(xx))", r"(\x.x(xx))((\x.x(xx))(\x.x(xx)))"),
        (":set strategy applicative", ""),
        (r":step 2 (\x.xy)((\ab.ba)lk)", r"(\x.xy)(kl)"),
        (":step", "kly"),
        (r":step 2 (\x.y)((\x.xxx)(\x.xxx))", r"(\x.y)((\x.xxx)(\x.xxx)(\x.xxx)(\x.xxx))"),
    ]);
    repl.reports(Status::NoAnswer, &[(r"(\x.y)((\x.xx)(\x.xx))", "loops")]);
}

#[test]
fn lamb_language() {
    let mut repl = lamb("normal").after(&["TRUE := (\\t f . t) -- a comment", "FALSE := (\\t f . f)"]);
    repl.check(&[
        (r":value (\x . x)(\y . y)", r"(\y . y)"),
        (r":alpha (\x y . x y) == (\x . (\y . x y))", "true"),
        (":alpha (AND TRUE FALSE) == ((AND TRUE) FALSE)", "true"),
        (":eq (AND TRUE FALSE) == FALSE", "true"),
        (r":value (\x . x x a)(\a b . b) -- an expression", "a"),
        (r":step (IDENTITY (\y . y))", r"((\y . y) (\y . y))"),
        (":value (u true)", "(u true)"),
    ]);
}

#[test]
fn lamb_library_under_both_orders() {
    for strategy in ["normal", "applicative"] {
        let mut repl = lamb(strategy);
        for (term, expected) in [
            ("T a b", "a"),
            ("F a b", "b"),
            ("AND T F", "F"),
            ("OR F T", "T"),
            ("NOT T", "F"),
            (r"IF (IS_ZERO ZERO) (\_ . ONE) (\_ . TWO) ID", "ONE"),
            ("IS_ZERO ZERO", "T"),
            ("IS_ZERO ONE", "F"),
            ("ZERO f x", "x"),
            ("ONE f x", "(f x)"),
            ("S ZERO", "ONE"),
            ("PLUS TWO THREE", "FIVE"),
            ("MUL TWO THREE", "SIX"),
            ("PRED THREE", "TWO"),
            ("PRED ZERO", "ZERO"),
            ("S (S (S SEVEN))", "TEN"),
            ("PRED NINE", "EIGHT"),
            ("GTE THREE TWO", "T"),
            ("GTE THREE FOUR", "F"),
            ("EQ TWO TWO", "T"),
            ("EQ TWO ONE", "F"),
            ("FST (PAIR A B)", "A"),
            ("SND (PAIR A B)", "B"),
            ("ID X", "X"),
        ] {
            let value = repl.answer(&format!(":value ({term})"));
            repl.check(&[(&format!(":alpha {value} == {expected}"), "true")]);
        }
    }
}

#[test]
fn lamb_fixed_points() {
    const STEP: &str = r"FACTF := (\f n . IF (IS_ZERO n) (\_ . ONE) (\_ . MUL n (f (PRED n))) ID)";
    let mut repl = lamb("normal").after(&[STEP]);
    assert!(repl.answer("(Y FACTF) ONE").ends_with("= ONE"));
    assert!(repl.answer("(Z FACTF THREE)").ends_with("= SIX"));
    lamb("value").after(&[STEP]).check(&[(":value (Z FACTF TWO f x)", "(f (f x))")]);
}

#[test]
fn a_lamb_definition_may_use_a_later_one() {
    let mut repl = lamb("normal").after(&["EARLY := (LATE a)", r"LATE := (\x . x x)"]);
    repl.check(&[(":value EARLY", "(a a)"), (r"LATE := (\x . x)", ""), (":value EARLY", "a")]);
}
