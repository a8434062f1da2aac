//! Where a statement ends, and the looks ahead that this takes.

use super::case::at_branch;
use super::input::Input;
use super::state::Flag;
use super::token::Token;

/// What a new line does to a statement that is complete.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// It goes on if the line is indented deeper than the statement's first.
    Indented,
    /// It ends.
    Lines,
    /// Nothing: only a keyword starts the next statement.
    Free,
}

pub fn at_name(input: Input) -> bool {
    matches!(input.peek().token, Token::Word(_) | Token::QuotedName(_))
}

pub fn at_line_end(input: Input) -> bool {
    let next = input.peek();
    next.token == Token::End || next.indent.is_some()
}

/// Whether names and then `=` come next.
pub fn at_definition(input: Input) -> bool {
    let mut ahead = input;
    while at_name(ahead) {
        ahead = ahead.skip();
        if ahead.peek().indent.is_some() {
            break;
        }
    }
    ahead.offset() > input.offset() && ahead.peek().token == Token::Defines
}

/// Whether a definition starts here, however it is indented. Haskell's `where n = 1` is meant to go on
/// with the statement.
pub fn at_own_definition(input: Input) -> bool {
    at_definition(input) && !(input.peek().token == Token::Word("where") && at_name(input.skip()))
}

pub fn is_indented(input: Input) -> bool {
    input.peek().indent.is_some_and(|indent| indent > input.margin())
}

/// Whether the next token belongs to a later statement, if this one is complete.
pub fn at_statement_end(input: Input) -> bool {
    let next = input.peek();
    match (next.token, next.indent) {
        (Token::End, _) => true,
        (token, _) if input.notation().layout == Layout::Free => matches!(token, Token::Let | Token::Keyword(_)),
        (_, None) | (Token::In | Token::Close | Token::Semicolon, _) => false,
        (Token::Command(_) | Token::Hash("import"), _) => true,
        _ => {
            input.notation().layout == Layout::Lines
                || !is_indented(input)
                || (input.notation().starts_statement)(input)
        }
    }
}

/// Inside brackets only a definition or a proof can show that a line is not part of the expression.
#[inline]
pub fn at_expression_end(input: Input) -> bool {
    let next = input.peek();
    let is_mid_line = next.indent.is_none() && !matches!(next.token, Token::End | Token::Let | Token::Keyword(_));
    !is_mid_line && starts_something_else(input)
}

fn starts_something_else(input: Input) -> bool {
    let ends = if input.has(Flag::InBrackets) {
        // A `let` may yet get its `in`.
        let starts_another = || input.peek().token != Token::Let && (input.notation().starts_statement)(input);
        input.peek().indent.is_some() && (at_definition(input) || starts_another())
    } else {
        at_statement_end(input)
    };
    ends || at_branch(input)
}

/// Where reading goes on after an error at `fault` in the statement that starts at `first`: at the
/// next line that surely starts a statement, or that may do so and comes after the error.
pub fn after_error(first: Input, fault: usize) -> Input {
    let mut input = first.skip();
    loop {
        let next = input.peek();
        let is_at_margin = next.indent.is_some_and(|indent| indent <= first.margin());
        let resumes = match next.token {
            Token::End => true,
            _ if input.notation().layout == Layout::Free => at_statement_end(input),
            _ if next.indent.is_none() => false,
            Token::Command(_) | Token::Hash("import") => true,
            Token::UnclosedComment => next.span.start() > fault,
            // An indented definition may be a binding of a `let`.
            _ if (input.notation().starts_statement)(input) => is_at_margin || !at_definition(input),
            Token::Word(_) | Token::Let | Token::Open | Token::Lambda => is_at_margin && next.span.start() > fault,
            _ => false,
        };
        if resumes {
            return input;
        }
        input = input.skip();
    }
}
