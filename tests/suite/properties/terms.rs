//! Random terms, as text. They reuse a few names, so that capture has every chance.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::OMEGA;

const VARIABLES: &[&str] = &["x", "y", "z", "x'"];

/// Constructors, selectors, combinators and loops: all that the compiler treats in a way of its own.
const PARTS: &[&str] = &[
    "u", "s", "k", "i", "B", "C", "W", "true", "false", "0", "2", "#2", "succ", "pred", "nil", "cons", "pair", "fst",
    "head", "tail", "Just", "Nothing", "add", "map", "take", "not", "[x, y]", "\"ab\"", "fix", "p", "q", OMEGA,
];

fn variable() -> impl Strategy<Value = &'static str> {
    select(VARIABLES)
}

fn application(parts: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    prop::collection::vec(parts, 2..5).prop_map(|parts| format!("({})", parts.join(" ")))
}

fn lambda(body: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    (prop::collection::vec(variable(), 1..4), body).prop_map(|(names, body)| format!(r"(\{}. {body})", names.join(" ")))
}

/// A term that every dialect can read. It may have free names.
pub fn pure() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![8 => variable(), 1 => select(&["#u", "#s", "#k", "k", "`a b`"][..])];
    leaf.prop_map(str::to_owned)
        .prop_recursive(6, 40, 2, |inner| prop_oneof![application(inner.clone()), lambda(inner)])
}

/// A term with no free name.
pub fn closed() -> impl Strategy<Value = String> {
    (pure(), select(&["", "u", "k (u u)", "s k u"][..]))
        .prop_map(|(body, arguments)| format!(r"((\x y z x' `a b`. {body}) {arguments})"))
}

pub fn combinators() -> impl Strategy<Value = String> {
    select(&["u", "u", "s", "k"][..]).prop_map(str::to_owned).prop_recursive(4, 24, 3, application)
}

/// A program in the let notation. Nothing makes a constructor get the right number of arguments.
pub fn program() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![3 => variable(), 2 => select(PARTS), 1 => select(&["one", "two"][..])];
    leaf.prop_map(str::to_owned).prop_recursive(5, 48, 3, |inner| {
        let three = (inner.clone(), inner.clone(), inner.clone());
        prop_oneof![
            4 => application(inner.clone()),
            3 => lambda(inner.clone()),
            1 => (variable(), inner.clone(), inner.clone())
                .prop_map(|(name, value, body)| format!("(let {name} = {value} in {body})")),
            1 => (select(&["x", "y", "z", "2", "[p, q]"][..]), inner.clone(), lambda(inner))
                .prop_map(|(subject, empty, other)| format!("({subject} {empty} {other})")),
            1 => three.prop_map(|(base, step, start)| {
                format!(r"(let go x y = x {base} (\z -> {step} (go z (succ y))) in go 3 {start})")
            }),
        ]
    })
}
