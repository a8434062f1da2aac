//! Guesses at what was meant.

use super::{MOST_COMPARED, Scope};
use crate::nearest::nearest;
use crate::observe::{Observation, Type};
use crate::stdlib::prelude_defines;
use crate::syntax::notation::token::is_digits;
use crate::syntax::{Library, Syntax};
use crate::term::{Name, Names, Terms};

/// Names longer than this are not compared, which bounds the work on huge input.
const LONGEST_COMPARED: usize = 40;
/// A binder of more letters than this is a word, and not several variables run together.
const MOST_RUN_TOGETHER: usize = 4;

/// The best hint for a name that has no definition, if it looks like a slip.
pub fn for_unknown(word: &str, scope: &Scope, terms: &Terms, syntax: Syntax) -> Option<String> {
    let habit = || foreign_habit(word, scope.sees_prelude(syntax)).map(str::to_owned);
    let is_the_preludes =
        syntax.about().library == Some(Library::Combinators) && word.len() > 1 && prelude_defines(word);
    let elsewhere = || is_the_preludes.then(|| "there is no prelude here: define it, or use `--syntax let`".to_owned());
    habit().or_else(elsewhere).or_else(|| near_name(scope, terms, word, syntax))
}

/// A hint for a free name that is a habit from another language, book or prompt.
fn foreign_habit(word: &str, has_prelude: bool) -> Option<&'static str> {
    let joins = |signs: &[char]| {
        word.split_once(signs).is_some_and(|(left, right)| [left, right].iter().all(|side| is_operand(side)))
    };
    Some(match word {
        "exit" | "quit" => "`:quit` or Ctrl-D leaves",
        "help" => "`:help` lists the commands",
        "lambda" | "fun" | "fn" | "↦" => {
            "a lambda reads `\\x -> body`; `--syntax textbook` reads `lambda x. body` too"
        }
        "define" | "defun" => "a definition reads `name parameters = value`",
        "≡" | "≜" | "≝" | "<-" | "←" => "a definition reads `name = value`; `--syntax textbook` reads `≡` too",
        ">" => "after `=` this makes a definition: a lambda reads `\\x -> body`",
        "Ω" | "omega" if has_prelude => "Ω is not predefined: it is `M M`",
        "case" if has_prelude => "a case reads `case value of pattern -> result | pattern -> result`",
        "mutual" if has_prelude => "the definitions under `mutual` must be indented",
        "then" if has_prelude => "`if` is a plain function: write `if p yes no`",
        _ if word.starts_with("//") || word.starts_with("/*") || word.starts_with("{-") || word.starts_with('%') => {
            "a comment starts with `--`; `--syntax textbook` reads `//`, `/* */` and `{- -}` too"
        }
        _ if word.starts_with(['𝜆', '^']) => {
            "a lambda starts with `\\` or `λ`; `--syntax textbook` reads this sign too"
        }
        "$" => "there is no `$`: write brackets; for LaTeX, use `--syntax textbook`",
        _ if word.starts_with('$') || word.ends_with('$') => "`--syntax textbook` reads LaTeX",
        _ if joins(&['/']) => "there are no operators; `--syntax textbook` reads the substitution `M[N/x]`",
        _ if has_prelude && (matches!(word, "+" | "-" | "*" | "/") || joins(&['+', '-', '*', '^'])) => {
            "there are no operators: write `add 2 3`, `sub`, `mul` or `div`"
        }
        _ if word.starts_with('“') && has_prelude => "a string needs straight quotes, as in `\"text\"`",
        _ if has_prelude && is_combinators(word) => {
            "names need spaces between them, as in `S K K`, except with `--syntax textbook`"
        }
        _ => return None,
    })
}

fn is_operand(text: &str) -> bool {
    is_digits(text) || (text.chars().count() == 1 && text.chars().all(char::is_alphabetic))
}

/// Such as `SKK`, `uu` and `Kxy`.
fn is_combinators(word: &str) -> bool {
    let rest = word.trim_start_matches(['S', 'K', 'I', 'B', 'C', 'W', 'Y']);
    let are_variables = match word.len() - rest.len() {
        0 => {
            return word.len() > 1
                && word.chars().all(|letter| "uski".contains(letter))
                && word != "is"
                && word != "us";
        }
        1 => rest.chars().all(|letter| "xyzg".contains(letter)),
        _ => rest.chars().all(|letter| letter.is_ascii_lowercase()),
    };
    word.len() > 1 && rest.len() <= 3 && are_variables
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
            "did you mean `{}`? Names need spaces between them, except with `--syntax textbook`",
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
            "did you mean `\\{} ->`? `{binder}` is one name, except with `--syntax textbook`",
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
