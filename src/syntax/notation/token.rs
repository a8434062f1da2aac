//! Tokens, and the parts that each syntax cuts its own from.

use std::mem::discriminant;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_while_m_n, take_while1};
use nom::character::complete::{anychar, char, one_of, satisfy};
use nom::combinator::{eof, map, map_opt, not, opt, recognize, value};
use nom::multi::{many0_count, many1_count};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::syntax::LARGEST_NUMERAL;
use crate::syntax::source::is_line_end;

// A tag as wide as the fields lets a token be copied in whole words.
#[derive(Clone, Copy, Debug, Eq)]
#[repr(usize)]
pub enum Token<'a> {
    Word(&'a str),
    /// The text between backquotes, with its escapes.
    QuotedName(&'a str),
    /// The text between double quotes, with its escapes.
    Text(&'a str),
    /// A quote with no partner on its line.
    Unclosed(char),
    UnclosedComment,
    /// The sign of a step in a proof.
    Step(&'a str),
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
    /// A word that only starts a statement.
    Keyword(&'a str),
    /// Any other character.
    Other(char),
    Let,
    In,
    End,
}

/// Written out, so that it is inlined: the rules try many tokens for each that they take.
impl PartialEq for Token<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        use Token::*;
        let content = |token: &Self| match *token {
            Word(text) | QuotedName(text) | Text(text) | Step(text) | Hash(text) | Command(text) | Keyword(text) => {
                (Some(text), None)
            }
            Unclosed(sign) | Other(sign) => (None, Some(sign)),
            UnclosedComment | Lambda | Arrow | Open | Close | OpenList | CloseList | Comma | Semicolon | Defines
            | Equals | Bar | Let | In | End => (None, None),
        };
        discriminant(self) == discriminant(other) && content(self) == content(other)
    }
}

/// Whitespace, and the invisible characters that text pasted from a page brings along.
#[inline]
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

pub fn is_name_character(character: char) -> bool {
    !is_space(character)
        && !matches!(character, '\\' | 'λ' | '→' | '(' | ')' | '[' | ']' | ',' | ';' | '.' | '=' | '|' | '"' | '`')
}

pub type Cutter = fn(&str) -> IResult<&str, &str>;

/// Spaces, and comments from `--` to the end of the line.
pub fn skip_trivia(input: &str, _: bool) -> &str {
    // Most tokens follow one space or none.
    let next = input.strip_prefix(' ').unwrap_or(input);
    if next.as_bytes().first().is_some_and(|&byte| byte.is_ascii_graphic() && byte != b'-') {
        return next;
    }
    let mut comment = preceded(tag::<_, _, ()>("--"), take_till(is_line_end));
    let mut rest = input.trim_start_matches(is_space);
    while let Ok((after, _)) = comment.parse(rest) {
        rest = after.trim_start_matches(is_space);
    }
    rest
}

/// Most words are letters and digits, up to a sign that ends a name in every syntax.
#[inline]
pub fn plain_word(input: &str) -> Option<(&str, &str)> {
    let letters = input.bytes().take_while(u8::is_ascii_alphanumeric).count();
    let is_ended = matches!(input.as_bytes().get(letters), Some(b' ' | b'\n' | b'\r' | b')' | b'.' | b',' | b']'));
    (letters > 0 && is_ended).then(|| (&input[letters..], &input[..letters]))
}

/// The commonest signs, which start no longer token in any syntax.
#[inline]
pub fn plain_sign(input: &str) -> Option<(&str, Token<'_>)> {
    let token = match input.as_bytes().first()? {
        b'(' => Token::Open,
        b')' => Token::Close,
        b'.' => Token::Arrow,
        b'-' if input.starts_with("->") => return Some((&input[2..], Token::Arrow)),
        _ => return None,
    };
    Some((&input[1..], token))
}

pub fn word(input: &str) -> IResult<&str, &str> {
    if let Some(found) = plain_word(input) {
        return Ok(found);
    }
    let plain = take_while1(|character| is_name_character(character) && !matches!(character, '-' | ':'));
    let harmless = preceded(not(alt((tag("--"), tag("->"), tag(":=")))), alt((tag("-"), tag(":"))));
    recognize(many1_count(alt((plain, harmless)))).parse(input)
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

/// What most syntaxes cut alike, given how they cut a name and what follows a `#`. Any text has a token.
#[inline(always)]
pub fn common<'a>(input: &'a str, name: Cutter, after_hash: Cutter) -> (&'a str, Token<'a>) {
    if input.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
        && let Ok((rest, word)) = name(input)
    {
        return (rest, Token::Word(word));
    }
    plain_sign(input).unwrap_or_else(|| uncommon(input, name, after_hash))
}

fn uncommon<'a>(input: &'a str, name: Cutter, after_hash: Cutter) -> (&'a str, Token<'a>) {
    let parsed = alt((
        punctuation,
        |input| quoted('"', input, Token::Text),
        |input| quoted('`', input, Token::QuotedName),
        map(preceded(char('#'), alt((tag("import"), recognize(opt(after_hash))))), Token::Hash),
        map(preceded(char(':'), recognize(opt(word))), Token::Command),
        map(name, Token::Word),
        map(anychar, Token::Other),
    ))
    .parse(input);
    parsed.unwrap_or(("", Token::End))
}

pub fn reserving_let<'a>((rest, token): (&'a str, Token<'a>)) -> (&'a str, Token<'a>) {
    match token {
        Token::Word("let") => (rest, Token::Let),
        Token::Word("in") => (rest, Token::In),
        _ => (rest, token),
    }
}

fn escape(input: &str) -> IResult<&str, char> {
    let digits = take_while_m_n(1, 6, |digit: char| digit.is_ascii_hexdigit());
    let code = map_opt(delimited(tag("u{"), digits, char('}')), |digits| {
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    });
    let control = alt((value('\n', char('n')), value('\t', char('t')), value('\r', char('r'))));
    preceded(char('\\'), alt((one_of("\\\"`'"), control, code))).parse(input)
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

/// `CHARACTER`, unless a name goes on from it.
pub fn character(input: &str) -> IResult<&str, char> {
    let plain = satisfy(|character| character != '\\' && !is_line_end(character));
    terminated(delimited(char('\''), alt((escape, plain)), char('\'')), not(word)).parse(input)
}

/// Whether a word is digits or a character.
pub fn is_literal(word: &str) -> bool {
    is_digits(word) || word.starts_with('\'') && character(word).is_ok_and(|(rest, _)| rest.is_empty())
}

pub fn is_digits(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The value of a numeral that is within the limit.
pub fn numeral(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|&value| value <= LARGEST_NUMERAL)
}
