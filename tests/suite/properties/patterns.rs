//! `case` against a plain matcher, on values with parts that have no value.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{for_all, impatient};

/// A pattern or a value. As a value, `Any` is a loop.
#[derive(Clone, Debug)]
enum Tree {
    Any,
    Number(u32),
    Succ(Box<Tree>),
    Leaf,
    Node(Box<Tree>, Box<Tree>, Box<Tree>),
}

fn number() -> impl Strategy<Value = Tree> {
    let simple = prop_oneof![Just(Tree::Any), (0..3_u32).prop_map(Tree::Number), (8..12_u32).prop_map(Tree::Number)];
    simple.prop_recursive(2, 3, 1, |less| less.prop_map(|less| Tree::Succ(less.into())))
}

fn tree() -> impl Strategy<Value = Tree> {
    prop_oneof![Just(Tree::Any), Just(Tree::Leaf)].prop_recursive(2, 6, 2, |inner| {
        (inner.clone(), number(), inner)
            .prop_map(|(left, item, right)| Tree::Node(left.into(), item.into(), right.into()))
    })
}

fn text(tree: &Tree, any: &str) -> String {
    match tree {
        Tree::Any => any.to_owned(),
        Tree::Number(value) => value.to_string(),
        Tree::Succ(less) => format!("(succ {})", text(less, any)),
        Tree::Leaf => "Leaf".to_owned(),
        Tree::Node(left, item, right) => format!("(Node {} {} {})", text(left, any), text(item, any), text(right, any)),
    }
}

/// `None` if it needs a part that loops.
fn fits(pattern: &Tree, value: &Tree) -> Option<bool> {
    let less = |number: &Tree| match number {
        Tree::Number(value) => value.checked_sub(1).map(Tree::Number),
        Tree::Succ(less) => Some(Tree::clone(less)),
        _ => None,
    };
    match (pattern, value) {
        (Tree::Any, _) => Some(true),
        (_, Tree::Any) => None,
        (Tree::Node(a, b, c), Tree::Node(x, y, z)) => Some(fits(a, x)? && fits(b, y)? && fits(c, z)?),
        (Tree::Leaf | Tree::Node(..), _) => Some(matches!((pattern, value), (Tree::Leaf, Tree::Leaf))),
        _ => match (less(pattern), less(value)) {
            (Some(pattern), Some(value)) => fits(&pattern, &value),
            (pattern, value) => Some(pattern.is_none() && value.is_none()),
        },
    }
}

#[test]
fn a_case_takes_the_branch_that_a_plain_matcher_does() {
    let repl = impatient().after(&["data Tree = Leaf | Node Tree nat Tree", ":set max-steps 100000"]);
    for_all(repl, (vec(tree(), 1..6), vec(tree(), 6)), |repl, (mut patterns, values)| {
        let branches = |patterns: &[Tree]| {
            patterns
                .iter()
                .enumerate()
                .map(|(at, pattern)| format!("{} -> {at}", text(pattern, "_")))
                .collect::<Vec<_>>()
                .join(" | ")
        };
        if !repl.run(&format!("f x = case x of {}", branches(&patterns))).errors.is_empty() {
            patterns.push(Tree::Any);
            repl.answer(&format!("f x = case x of {}", branches(&patterns)));
        }
        for value in values {
            let taken = patterns.iter().enumerate().find_map(|(at, pattern)| match fits(pattern, &value) {
                Some(false) => None,
                verdict => Some(verdict.map(|_| at.to_string())),
            });
            assert_eq!(repl.attempt(&format!(":as nat f {}", text(&value, "(M M)"))), taken.unwrap(), "{value:?}");
        }
    });
}
