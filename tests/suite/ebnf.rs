//! Reads the files in `grammar/`, makes up sentences of them, and recognises sentences.
//!
//! A sentence has one space after each token.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_until};
use nom::character::complete::{alpha1, char, hex_digit1, multispace1, none_of, one_of};
use nom::combinator::{all_consuming, not, opt};
use nom::multi::{many0, many1, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

/// What a character class is sampled from: enough to meet every kind of token.
const ALPHABET: &str = "abdknrstuxF0189'+-><#:_\\\"`(.é🟢";

#[derive(Clone, Debug)]
enum Pattern {
    Literal(String),
    Class(Vec<RangeInclusive<char>>, bool),
    Rule(String),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, RangeInclusive<usize>),
    Except(Box<Pattern>, Box<Pattern>),
}

fn gap(input: &str) -> IResult<&str, Vec<&str>> {
    many0(alt((multispace1, delimited(tag("/*"), take_until("*/"), tag("*/"))))).parse(input)
}

fn code(input: &str) -> IResult<&str, char> {
    preceded(tag("#x"), hex_digit1).map_opt(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)).parse(input)
}

fn simple(input: &str) -> IResult<&str, Pattern> {
    let member = || alt((code, none_of("]")));
    let range = (member(), opt(preceded(char('-'), member()))).map(|(low, high)| low..=high.unwrap_or(low));
    let quoted = |quote| delimited(tag(quote), is_not(quote), tag(quote));
    let kinds = alt((
        alt((quoted("'"), quoted("\""))).map(|text: &str| Pattern::Literal(text.to_owned())),
        code.map(|character| Pattern::Literal(character.into())),
        delimited(char('['), (opt(char('^')), many1(range)), char(']'))
            .map(|(negated, ranges)| Pattern::Class(ranges, negated.is_none())),
        terminated(alpha1, not((gap, tag("::=")))).map(|name: &str| Pattern::Rule(name.to_owned())),
        delimited((char('('), gap), choice, char(')')),
    ));
    let (rest, (pattern, mark, _)) = (kinds, opt(one_of("?*+")), gap).parse(input)?;
    let counts = mark.map(|mark| usize::from(mark == '+')..=if mark == '?' { 1 } else { usize::MAX });
    Ok((rest, counts.into_iter().fold(pattern, |pattern, counts| Pattern::Repeat(pattern.into(), counts))))
}

fn choice(input: &str) -> IResult<&str, Pattern> {
    let difference = (simple, many0(preceded((char('-'), gap), simple)))
        .map(|(all, less)| less.into_iter().fold(all, |all, less| Pattern::Except(all.into(), less.into())));
    separated_list1((char('|'), gap), many1(difference).map(Pattern::Sequence)).map(Pattern::Choice).parse(input)
}

fn is_token(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Rule(name) => !name.contains(char::is_lowercase),
        other => matches!(other, Pattern::Literal(_)),
    }
}

#[derive(Default)]
pub struct Grammar(HashMap<String, Pattern>);

impl Grammar {
    /// With the rules of `text` in place of those of the same name.
    pub fn with(mut self, text: &str) -> Self {
        let rule = (alpha1, gap, tag("::="), gap, choice).map(|(name, .., body)| (name.to_owned(), body));
        self.0.extend(all_consuming(preceded(gap, many1(rule))).parse(text).unwrap().1);
        self
    }

    /// The tokens of a random sentence of `rule`.
    pub fn sentence(&self, rule: &str, random: &mut TestRng) -> Vec<String> {
        let rule = Pattern::Rule(rule.to_owned());
        std::iter::repeat_with(|| self.make(&rule, false, 0, random)).flatten().next().unwrap()
    }

    /// Gives up on a sentence that grows too deep.
    fn make(&self, pattern: &Pattern, in_token: bool, depth: usize, random: &mut TestRng) -> Option<Vec<String>> {
        if !in_token && is_token(pattern) {
            return Some(vec![self.make(pattern, true, depth, random)?.concat()]);
        }
        let mut below = |count: usize| random.next_u32() as usize % count;
        let parts: Vec<&Pattern> = match pattern {
            Pattern::Literal(text) => return Some(vec![text.clone()]),
            Pattern::Class(..) => {
                let members: Vec<String> =
                    ALPHABET.chars().map(String::from).filter(|text| self.is_whole(pattern, text, true)).collect();
                return Some(vec![members[below(members.len())].clone()]);
            }
            Pattern::Except(all, less) => {
                let mut tries = std::iter::repeat_with(|| self.make(all, true, depth, random)).take(50).flatten();
                return tries.find(|made| !self.is_whole(less, &made.concat(), true));
            }
            Pattern::Rule(_) if depth > 16 => return None,
            Pattern::Rule(name) => return self.make(&self.0[name], in_token, depth + 1, random),
            Pattern::Sequence(parts) => parts.iter().collect(),
            Pattern::Choice(choices) => vec![&choices[below(choices.len())]],
            Pattern::Repeat(part, counts) => vec![part; (counts.start() + below(5) / 2).min(*counts.end())],
        };
        let made: Option<Vec<_>> = parts.into_iter().map(|part| self.make(part, in_token, depth, random)).collect();
        Some(made?.concat())
    }

    /// The rule must not be left-recursive.
    pub fn accepts(&self, rule: &str, sentence: &str) -> bool {
        self.is_whole(&Pattern::Rule(rule.to_owned()), sentence, false)
    }

    fn is_whole(&self, pattern: &Pattern, text: &str, in_token: bool) -> bool {
        self.ends(pattern, text, [0].into(), in_token).contains(&text.len())
    }

    /// Where a match can end, if it starts at one of `starts`.
    fn ends(&self, pattern: &Pattern, text: &str, starts: BTreeSet<usize>, in_token: bool) -> BTreeSet<usize> {
        if starts.is_empty() {
            return starts;
        }
        let ends = |pattern, starts| self.ends(pattern, text, starts, in_token);
        let past = |starts: BTreeSet<usize>, word: &str| {
            starts.into_iter().filter(|&at| text[at..].starts_with(word)).map(|at| at + word.len()).collect()
        };
        match pattern {
            _ if !in_token && is_token(pattern) => past(self.ends(pattern, text, starts, true), " "),
            Pattern::Literal(word) => past(starts, word),
            Pattern::Class(ranges, inside) => (starts.into_iter())
                .filter_map(|at| Some((at, text[at..].chars().next()?)))
                .filter(|(_, next)| ranges.iter().any(|range| range.contains(next)) == *inside)
                .map(|(at, next)| at + next.len_utf8())
                .collect(),
            Pattern::Rule(name) => ends(&self.0[name], starts),
            Pattern::Sequence(parts) => parts.iter().fold(starts, |starts, part| ends(part, starts)),
            Pattern::Choice(choices) => choices.iter().flat_map(|choice| ends(choice, starts.clone())).collect(),
            Pattern::Except(all, less) => {
                starts.into_iter().flat_map(|at| &ends(all, [at].into()) - &ends(less, [at].into())).collect()
            }
            Pattern::Repeat(part, counts) => {
                let further = |last: &BTreeSet<usize>| Some(ends(part, last.clone())).filter(|next| !next.is_empty());
                let rounds = std::iter::successors(Some(starts), further);
                rounds.take(counts.end().saturating_add(1)).skip(*counts.start()).flatten().collect()
            }
        }
    }
}
