//! The tokens of the let notation and its two dialects.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_while, take_while_m_n, take_while1};
use nom::character::complete::{anychar, char, one_of, satisfy};
use nom::combinator::{eof, map, map_opt, not, opt, recognize, value};
use nom::multi::{many0_count, many1_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use unicode_width::UnicodeWidthChar;

use super::Syntax;
use super::source::is_line_end;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Word(&'a str),
    /// The text between backquotes, with its escapes.
    QuotedName(&'a str),
    /// The text between double quotes, with its escapes.
    Text(&'a str),
    /// A quote with no partner on its line.
    Unclosed(char),
    /// What follows a `#`.
    Hash(&'a str),
    /// What follows a `:`.
    Command(&'a str),
    Lambda,
    Arrow,
    Open,
    Close,
    OpenList,
    CloseList,
    Comma,
    Semicolon,
    Defines,
    Equals,
    Bar,
    Prime,
    Let,
    In,
    End,
}

/// Whitespace, and the invisible characters that text pasted from a page brings along.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

pub fn is_name_character(character: char) -> bool {
    !is_space(character)
        && !matches!(character, '\\' | 'λ' | '→' | '(' | ')' | '[' | ']' | ',' | ';' | '.' | '=' | '|' | '"' | '`')
}

/// Spaces and comments.
pub fn trivia(input: &str) -> IResult<&str, &str> {
    let comment = preceded(tag("--"), take_till(is_line_end));
    recognize(many0_count(alt((take_while1(is_space), comment)))).parse(input)
}

fn word(input: &str) -> IResult<&str, &str> {
    let plain = take_while1(|character| is_name_character(character) && !matches!(character, '-' | ':'));
    let harmless = preceded(not(alt((tag("--"), tag("->"), tag(":=")))), alt((tag("-"), tag(":"))));
    recognize(many1_count(alt((plain, harmless)))).parse(input)
}

/// One character, with any accents on it, and any primes.
fn compact_variable(input: &str) -> IResult<&str, &str> {
    let accents = take_while(|mark: char| mark.width() == Some(0) && is_name_character(mark));
    let first = satisfy(|character| is_name_character(character) && character != '\'');
    recognize((first, accents, take_while(|prime| prime == '\''))).parse(input)
}

fn quoted<'a>(quote: char, input: &'a str, make: fn(&'a str) -> Token<'a>) -> IResult<&'a str, Token<'a>> {
    let plain = take_while1(|character| character != quote && character != '\\' && !is_line_end(character));
    let escape = recognize((char('\\'), satisfy(|character| !is_line_end(character))));
    let inside = recognize(many0_count(alt((plain, escape))));
    let (rest, (_, inside, end)) = (char(quote), inside, opt(char(quote))).parse(input)?;
    Ok((rest, if end.is_some() { make(inside) } else { Token::Unclosed(quote) }))
}

fn punctuation(input: &str) -> IResult<&str, Token<'_>> {
    let single = map_opt(anychar, |character| match character {
        '\\' | 'λ' => Some(Token::Lambda),
        '→' | '.' => Some(Token::Arrow),
        '(' => Some(Token::Open),
        ')' => Some(Token::Close),
        '[' => Some(Token::OpenList),
        ']' => Some(Token::CloseList),
        ',' => Some(Token::Comma),
        ';' => Some(Token::Semicolon),
        '=' => Some(Token::Defines),
        '|' => Some(Token::Bar),
        _ => None,
    });
    let double =
        alt((value(Token::Arrow, tag("->")), value(Token::Equals, tag("==")), value(Token::Defines, tag(":="))));
    alt((double, single, value(Token::End, eof))).parse(input)
}

/// The token at the start of `input`, which must not start with trivia. Any text has one.
pub fn token(input: &str, syntax: Syntax) -> (&str, Token<'_>) {
    let compact = syntax == Syntax::Compact;
    let name = |input| if compact { compact_variable(input) } else { word(input) };
    let after_hash = |input| if compact { alt((recognize(one_of("usk")), word)).parse(input) } else { word(input) };
    let parsed = alt((
        punctuation,
        |input| quoted('"', input, Token::Text),
        |input| quoted('`', input, Token::QuotedName),
        map(preceded(char('#'), alt((tag("import"), recognize(opt(after_hash))))), Token::Hash),
        map(preceded(char(':'), recognize(opt(word))), Token::Command),
        map(name, |word| match word {
            "let" if syntax == Syntax::Let => Token::Let,
            "in" if syntax == Syntax::Let => Token::In,
            _ => Token::Word(word),
        }),
        value(Token::Prime, anychar),
    ))
    .parse(input);
    parsed.unwrap_or(("", Token::End))
}

fn escape(input: &str) -> IResult<&str, char> {
    let digits = take_while_m_n(1, 6, |digit: char| digit.is_ascii_hexdigit());
    let code = map_opt(delimited(tag("u{"), digits, char('}')), |digits| {
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    });
    let control = alt((value('\n', char('n')), value('\t', char('t')), value('\r', char('r'))));
    preceded(char('\\'), alt((one_of("\\\"`"), control, code))).parse(input)
}

/// The text that the inside of a string or quoted name stands for, or the offset of a bad escape.
pub fn unescape(inside: &str) -> Result<String, usize> {
    let (mut text, mut rest) = (String::with_capacity(inside.len()), inside);
    while !rest.is_empty() {
        if let Ok((after, plain)) = is_not::<_, _, ()>("\\")(rest) {
            text.push_str(plain);
            rest = after;
        } else {
            let (after, character) = escape(rest).map_err(|_| inside.len() - rest.len())?;
            text.push(character);
            rest = after;
        }
    }
    Ok(text)
}

pub fn is_digits(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The value of a numeral that is within the limit.
pub fn numeral(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|&value| value <= super::LARGEST_NUMERAL)
}
