//! Where a statement ends, and the looks ahead that this takes.

use super::case::at_branch;
use super::input::Input;
use super::token::Token;

/// What a new line does to a statement that is complete.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// It goes on if the line is indented deeper than the statement's first.
    Indented,
    /// It ends.
    Lines,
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

pub fn is_indented(input: Input) -> bool {
    input.peek().indent.is_some_and(|indent| indent > input.reader.margin.get())
}

/// Whether the next token belongs to a later statement, if this one is complete.
pub fn at_statement_end(input: Input) -> bool {
    let next = input.peek();
    match (next.token, next.indent) {
        (Token::End, _) => true,
        (_, None) | (Token::In | Token::Close | Token::Semicolon, _) => false,
        (Token::Command(_) | Token::Hash("import"), _) => true,
        _ => {
            input.notation().layout == Layout::Lines
                || !is_indented(input)
                || (input.notation().starts_statement)(input)
        }
    }
}

/// Inside brackets only a definition can show that a line is not part of the expression.
pub fn at_expression_end(input: Input) -> bool {
    let ends = match input.reader.unclosed.get() {
        0 => at_statement_end(input),
        _ => input.peek().indent.is_some() && at_definition(input),
    };
    ends || at_branch(input)
}
