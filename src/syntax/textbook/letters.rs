//! Telling a word from variables that a book has run together, by its spelling alone.

use unicode_width::UnicodeWidthChar;

use crate::syntax::notation::token::is_digits;

/// No guess takes a longer word apart, and no longer name is looked for inside a word.
const LONGEST: usize = 24;

/// The setting `letters`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Letters {
    #[default]
    Auto,
    On,
    Off,
}

/// The length of the first variable: a letter with its primes and subscripts, or else digits.
pub fn first_letter(word: &str) -> usize {
    let is_mark = |mark: char| mark.is_numeric() || mark.width() == Some(0) || "'′’_{}".contains(mark);
    let mut characters = word.char_indices().skip(1);
    let after_underscore = |at: usize| word[..at].trim_end_matches('{').ends_with('_');
    characters.find(|&(at, next)| !is_mark(next) && !after_underscore(at)).map_or(word.len(), |(at, _)| at)
}

pub fn letters(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let letter;
        (letter, word) = word.split_at(first_letter(word));
        Some(letter).filter(|letter| !letter.is_empty())
    })
}

/// Whether it has several letters, and no other signs.
pub fn can_be_split(word: &str) -> bool {
    first_letter(word) < word.len() && word.chars().all(|sign| sign.is_alphanumeric() || "'′’_{}".contains(sign))
}

fn follow_the_alphabet(letters: &[&str]) -> bool {
    let code = |letter: &str| letter.chars().next().map_or(0, u32::from);
    letters.windows(2).all(|pair| code(pair[1]) == code(pair[0]) + 1)
}

fn are_consonants(letters: &[&str]) -> bool {
    letters.iter().all(|letter| !letter.starts_with(|first: char| "aeiou".contains(first) || first.is_uppercase()))
}

fn are_no_word(letters: &[&str]) -> bool {
    follow_the_alphabet(letters) || are_consonants(letters)
}

/// The letters of a word that a guess may take apart.
fn several(word: &str) -> Option<Vec<&str>> {
    (word.len() <= LONGEST && can_be_split(word)).then(|| letters(word).collect())
}

/// Whether a word could be several variables: `xy`, `acc` or `mnfx`, and not `first`.
pub fn is_short(word: &str) -> bool {
    several(word).is_some_and(|letters| letters.len() <= 3 || are_no_word(&letters))
}

/// Whether a free word could be several variables with nothing else to show it: `ab` or `pqr`, and not `foo`.
pub fn is_unpronounceable(word: &str) -> bool {
    several(word).is_some_and(|letters| letters.len() == 2 || are_no_word(&letters))
}

/// Whether a binder is most likely several: `xyz`, `fx` or `pp`, and not `acc` or the plural `xs`.
pub fn is_bookish(binder: &str) -> bool {
    let are_likely =
        |letters: Vec<&str>| follow_the_alphabet(&letters) || (letters.len() == 2 && are_consonants(&letters));
    !binder.ends_with('s') && several(binder).is_some_and(are_likely)
}

pub fn is_variable(letter: &str, binders: &[&str]) -> bool {
    binders.iter().any(|&binder| {
        binder == letter || (binder.contains(letter) && is_short(binder) && letters(binder).any(|own| own == letter))
    })
}

/// The parts of a word: the defined names in it, and letters.
pub fn parts<'w>(mut word: &'w str, binders: &[&str], is_defined: &dyn Fn(&str) -> bool) -> Vec<&'w str> {
    let mut parts = Vec::new();
    while !word.is_empty() {
        let are_variables = letters(word).take(LONGEST).all(|letter| is_variable(letter, binders));
        let mut ends = (1..=word.len().min(LONGEST)).rev().filter(|&end| !are_variables && word.is_char_boundary(end));
        let part;
        (part, word) = word.split_at(ends.find(|&end| is_defined(&word[..end])).unwrap_or(0).max(first_letter(word)));
        parts.push(part);
    }
    parts
}

/// Whether a free name looks made of the variables of `binders`, or of combinators.
pub fn is_made_of(free: &str, binders: &[&str], is_defined: &dyn Fn(&str) -> bool) -> bool {
    if several(free).is_none() {
        return first_letter(free) == free.len() && !binders.contains(&free) && is_variable(free, binders);
    }
    let is_anchor = |part: &&str| {
        matches!(*part, "S" | "K" | "I") || (is_defined(part) && part.len() == 1) || is_variable(part, binders)
    };
    let (anchors, mut others): (Vec<&str>, Vec<&str>) =
        parts(free, binders, is_defined).into_iter().partition(is_anchor);
    others.retain(|part| !is_defined(part) && !is_digits(part));
    !anchors.is_empty() && (others.len() <= 1 || (others.len() <= 3 && are_no_word(&others)))
}
