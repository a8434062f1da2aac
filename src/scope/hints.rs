//! Guesses at what was meant.

use super::{MOST_COMPARED, Scope};
use crate::budget::Budget;
use crate::nearest::nearest;
use crate::observe::{Observation, Type};
use crate::syntax::{Span, Syntax};
use crate::term::{Name, Names, Node, Term, Terms};

/// Names longer than this are not compared, which bounds the work on huge input.
const LONGEST_COMPARED: usize = 40;
/// A binder of more letters than this is a word, and not several variables run together.
const MOST_RUN_TOGETHER: usize = 4;

pub struct UnknownName {
    pub name: Name,
    pub span: Span,
    /// A hint, if it looks like a textbook spelling that means something else here.
    pub spelling: Option<String>,
}

/// A hint for a free name that is a habit from another language or prompt.
pub fn foreign_habit(word: &str, has_prelude: bool) -> Option<&'static str> {
    Some(match word {
        "exit" | "quit" => "`:quit` or Ctrl-D leaves",
        "help" => "`:help` lists the commands",
        "then" if has_prelude => "`if` is a plain function: write `if p yes no`",
        "+" | "-" | "*" | "/" if has_prelude => "there are no operators: write `add 2 3`, `sub`, `mul` or `div`",
        _ if word.starts_with("//") || word.starts_with("/*") => "a comment starts with `--`",
        _ if word.starts_with('“') && has_prelude => "a string needs straight quotes, as in `\"text\"`",
        _ => return None,
    })
}

/// A hint for one kind of numeral where the other was expected.
pub fn other_numeral(expected: &Type, seen: Observation) -> Option<&'static str> {
    match (expected, (seen.taken, seen.head, seen.arguments)) {
        (Type::Nat, (2, 0, 1) | (2, 1, 0)) => {
            Some("this may be a Church numeral: read it with `:as church`, or write `3` for `#3`")
        }
        (Type::Church, (2, 1, 1) | (2, 0, 0)) => {
            Some("this may be a Scott numeral: read it with `:as nat`, or write `#3` for `3`")
        }
        _ => None,
    }
}

/// A hint for `λf.λx.fx`, `λxy.x` and `\x y x`, given the binders around the unknown name.
pub fn textbook_spelling(unknown: Name, binders: &[Name], follows_bare_lambda: bool, names: &Names) -> Option<String> {
    let spaced = |word: &str| word.chars().map(String::from).collect::<Vec<_>>().join(" ");
    let (word, innermost) = (names.text(unknown), names.text(*binders.last()?));
    let is_short =
        |word: &str| (2..=MOST_RUN_TOGETHER).contains(&word.chars().count()) && word.chars().all(char::is_alphabetic);
    let binds_alone = |letter: char| binders.iter().any(|&binder| names.text(binder).chars().eq([letter]));
    let letter_known = |binder: &str, letter: char| binder.contains(letter) || binds_alone(letter);
    if word.len() <= LONGEST_COMPARED && word.chars().count() > 1 && word.chars().all(binds_alone) {
        return Some(format!(
            "did you mean `{}`? Names need spaces between them, except with `--syntax compact`",
            spaced(word)
        ));
    }
    let mut around = binders.iter().rev().map(|&binder| names.text(binder));
    if let Some(binder) = around.find(|binder| {
        is_short(binder)
            && word.contains(|letter| binder.contains(letter))
            && word.chars().all(|letter| letter_known(binder, letter))
    }) {
        return Some(format!(
            "did you mean `\\{} ->`? `{binder}` is one name, except with `--syntax compact`",
            spaced(binder)
        ));
    }
    follows_bare_lambda
        .then(|| format!("did you mean `\\{innermost} {word} -> …`? With no arrow or dot, a lambda binds one name"))
}

pub fn near_name(scope: &Scope, terms: &Terms, word: &str, syntax: Syntax) -> Option<String> {
    let candidates = scope.visible(syntax, MOST_COMPARED).map(|(name, _)| terms.names.text(name));
    nearest(word, candidates).map(|near| format!("did you mean `{near}`?"))
}

/// Finds `3 f x`, where a Scott numeral is used as if it were a Church numeral: it has a
/// function first, where a Scott numeral takes its value for zero. Also finds `churchAdd 2 3`.
pub fn scott_for_church(scope: &Scope, terms: &Terms, term: Term, budget: &Budget) -> Option<u32> {
    let mut found = None;
    let looks_like_function = |argument: Term| match terms.node(argument) {
        Node::Free(name) => matches!(terms.names.text(name), "f" | "g" | "h"),
        Node::Defined(id) => {
            matches!(terms.node(terms.definition(id).body), Node::Lambda(_, body) if matches!(terms.node(body), Node::Apply(..)))
                || terms.names.text(terms.definition(id).name) == "succ"
        }
        _ => false,
    };
    let takes_church = |function: Term| {
        let (head, given) = if let Node::Apply(inner, _) = terms.node(function) { (inner, 1) } else { (function, 0) };
        let Node::Defined(id) = terms.node(head) else { return false };
        let name = terms.definition(id).name;
        let numerals = match terms.names.text(name) {
            "churchAdd" | "churchSub" | "churchMul" | "churchPow" => 2,
            "churchSucc" | "churchPred" | "churchIsZero" | "fromChurch" => 1,
            _ => 0,
        };
        given < numerals && scope.user_entry(name).is_none()
    };
    let explored = terms.explore(term, budget, |_, node| {
        if let Node::Apply(function, argument) = node {
            found = found.or(match (terms.node(function), terms.node(argument)) {
                (Node::Numeral(value @ 1..), _) if looks_like_function(argument) => Some(value),
                (_, Node::Numeral(value)) if takes_church(function) => Some(value),
                _ => None,
            });
        }
        !matches!(node, Node::Defined(_))
    });
    explored.ok().and(found)
}
