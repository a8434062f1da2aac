//! Telling a word from variables that a book has run together.

use unicode_width::UnicodeWidthChar;

use crate::syntax::notation::token::is_digits;

/// Longer words are never taken apart.
const LONGEST: usize = 24;
/// Short words that would pass for letters.
const WORDS: [&str; 24] = [
    "if", "id", "is", "it", "in", "of", "or", "to", "eq", "fst", "snd", "fix", "not", "nil", "and", "add", "sub",
    "mul", "max", "min", "isz", "ite", "sum", "fn",
];

/// The length of the first variable: a letter with its primes and subscripts, or else digits.
pub fn first_letter(word: &str) -> usize {
    let is_mark = |mark: char| mark.is_numeric() || mark.width() == Some(0) || "'′’_{}".contains(mark);
    let mut characters = word.char_indices().skip(1);
    let after_underscore = |at: usize| word[..at].trim_end_matches('{').ends_with('_');
    characters.find(|&(at, next)| !is_mark(next) && !after_underscore(at)).map_or(word.len(), |(at, _)| at)
}

pub fn letters(mut word: &str) -> Vec<&str> {
    let next = || {
        let letter;
        (letter, word) = word.split_at(first_letter(word));
        Some(letter).filter(|letter| !letter.is_empty())
    };
    std::iter::from_fn(next).take(LONGEST).collect()
}

fn are_consecutive(letters: &[&str]) -> bool {
    let code = |letter: &str| letter.chars().next().map_or(0, u32::from);
    letters.windows(2).all(|pair| code(pair[1]) == code(pair[0]) + 1)
}

/// Whether nobody could pronounce them, or they follow the alphabet.
pub fn are_no_word(letters: &[&str]) -> bool {
    let is_consonant =
        |letter: &&str| !letter.starts_with(|first: char| "aeiou".contains(first) || first.is_uppercase());
    are_consecutive(letters) || letters.iter().all(is_consonant)
}

pub fn can_be_split(word: &str) -> bool {
    let is_plain = |sign: char| sign.is_alphanumeric() || "'′’_{}".contains(sign);
    word.len() <= LONGEST && first_letter(word) < word.len() && word.chars().all(is_plain)
}

/// Whether a binder could be several: `xy`, `sz` or `abc`, and not `first`.
pub fn may_be_several(binder: &str) -> bool {
    let letters = letters(binder);
    let are_distinct = || letters.iter().enumerate().all(|(at, letter)| !letters[..at].contains(letter));
    can_be_split(binder) && (letters.len() <= 3 || are_no_word(&letters)) && are_distinct()
}

/// Whether a binder is most likely several, even where nothing else shows it.
pub fn is_surely_several(binder: &str) -> bool {
    can_be_split(binder) && (are_consecutive(&letters(binder)) || ["fx", "nfx", "mnfx", "sz", "nsz"].contains(&binder))
}

pub fn is_variable(letter: &str, binders: &[&str]) -> bool {
    binders.iter().any(|&binder| binder == letter || (may_be_several(binder) && letters(binder).contains(&letter)))
}

/// The length of the first part of a word: all of it, a defined name, or a letter.
pub fn first_part(word: &str, binders: &[&str], is_defined: &dyn Fn(&str) -> bool) -> usize {
    let mut ends = (1..word.len()).rev().filter(|&end| word.is_char_boundary(end));
    match () {
        () if is_defined(word) || !can_be_split(word) => word.len(),
        () if letters(word).iter().all(|letter| is_variable(letter, binders)) => first_letter(word),
        () => ends.find(|&end| is_defined(&word[..end])).unwrap_or(0).max(first_letter(word)),
    }
}

/// Whether a free name looks made of the variables of `binders`, of combinators and of defined names.
pub fn is_made_of(free: &str, binders: &[&str], is_defined: &dyn Fn(&str) -> bool) -> bool {
    if !can_be_split(free) {
        return first_letter(free) == free.len() && !binders.contains(&free) && is_variable(free, binders);
    }
    let (mut rest, mut anchors, mut strangers) = (free, 0, Vec::new());
    while !rest.is_empty() {
        let part;
        (part, rest) = rest.split_at(first_part(rest, binders, is_defined));
        let is_combinator = matches!(part, "S" | "K" | "I") || (is_defined(part) && part.len() == 1);
        match () {
            () if is_combinator || is_variable(part, binders) => anchors += 1,
            () if is_defined(part) || is_digits(part) => {}
            () => strangers.push(part),
        }
    }
    let is_word = !strangers.is_empty() && WORDS.contains(&&*free.to_lowercase());
    anchors > 0 && !is_word && (strangers.len() <= 1 || (strangers.len() <= 3 && are_no_word(&strangers)))
}

/// For the printer: whether a free name would be taken apart, or take a binder apart, if it were typed back.
pub fn is_run_together(free: &str, binders: &[&str]) -> bool {
    is_made_of(free, binders, &|_| false)
}
