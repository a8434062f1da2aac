//! Gives roles to the line that is being typed, from the parser's own tokens. Its width never changes.

use std::ops::Range;

use super::{Role, Styled};
use crate::syntax::Syntax;
use crate::syntax::notation::token::{Token, is_digits};

/// Whether a line looks different even without colour.
pub fn shows_terminators(syntax: Syntax) -> bool {
    syntax.about().has_terminators
}

/// `cursor` is `None` once the line is finished, so that no bracket stays marked.
pub fn highlight(text: &str, cursor: Option<usize>, syntax: Syntax) -> Vec<Styled<'_>> {
    if shows_terminators(syntax) {
        return show_terminators(text);
    }
    let mut tokens: Vec<(Token, Range<usize>)> = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let start = (syntax.notation().skip_trivia)(rest, rest.len() == text.len());
        let found;
        (rest, found) = (syntax.notation().token)(start);
        tokens.push((found, text.len() - start.len()..text.len() - rest.len()));
    }
    let matched = cursor.and_then(|cursor| matching_brackets(&tokens, cursor));
    let (mut spans, mut done) = (Vec::new(), 0);
    for (at, (found, range)) in tokens.iter().enumerate() {
        let role = match found {
            _ if matched.is_some_and(|pair| pair.contains(&at)) => Role::Matched,
            Token::Lambda | Token::Arrow | Token::Let | Token::In | Token::Defines | Token::Equals | Token::Bar => {
                Role::Keyword
            }
            Token::Command(_) | Token::Step(_) | Token::Hash("import") => Role::Rule,
            Token::Text(_) | Token::Unclosed(_) | Token::Hash(_) => Role::Literal,
            Token::Word(word) if (syntax.spelling().needs_quotes)(word) => {
                if is_digits(word) {
                    Role::Literal
                } else {
                    Role::Keyword
                }
            }
            _ => Role::Plain,
        };
        let gap = &text[done..range.start];
        spans.push(Styled::new(if gap.trim().is_empty() { Role::Plain } else { Role::Faint }, gap));
        spans.push(Styled::new(role, &text[range.clone()]));
        done = range.end;
    }
    spans
}

/// The numbers of the bracket just before or under the cursor, and of its partner.
fn matching_brackets(tokens: &[(Token, Range<usize>)], cursor: usize) -> Option<[usize; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (at, (found, _)) in tokens.iter().enumerate() {
        match found {
            Token::Open | Token::OpenList => open.push(at),
            Token::Close | Token::CloseList => pairs.extend(open.pop().map(|first| [first, at])),
            _ => {}
        }
    }
    let pair_with = |is_meant: &dyn Fn(&Range<usize>) -> bool| {
        pairs.iter().copied().find(|pair| pair.iter().any(|&at| is_meant(&tokens[at].1)))
    };
    pair_with(&|range| range.start == cursor).or_else(|| pair_with(&|range| range.end == cursor))
}

/// Each space that applies, and each at the end of a line, is shown as a dot.
fn show_terminators(text: &str) -> Vec<Styled<'_>> {
    let (mut shown, mut done) = (Vec::new(), 0);
    for (at, character) in text.char_indices() {
        let is_syntax = || {
            text[..at].ends_with(' ') || matches!(text[at..].trim_start_matches(' ').chars().next(), None | Some('\n'))
        };
        if character == ' ' && is_syntax() {
            shown.extend([Styled::plain(&text[done..at]), Styled::new(Role::Terminator, "·")]);
            done = at + 1;
        }
    }
    shown.push(Styled::plain(&text[done..]));
    shown
}
