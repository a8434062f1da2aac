//! Commands. The table of commands says which kinds of argument each takes.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, not, opt, verify};
use nom::sequence::{preceded, terminated};

use super::atom::{required_name, unescaped};
use super::data::simple_type;
use super::expression::expression;
use super::input::{Input, Lexeme, Rule, expect, no_match, refusal, refuse, token, when};
use super::layout::{at_line_end, at_statement_end};
use super::token::{Token, is_digits, is_space};
use crate::syntax::ast::{Action, ExprId, TypeExpr};
use crate::syntax::command::{Invocation, Parameter, Signature, Word};
use crate::syntax::source::is_line_end;
use crate::syntax::table::Grammar;
use crate::syntax::{Fault, Span, Syntax};

/// `Command ::= ':' WORD Argument*`
pub fn command(input: Input) -> Rule<Action> {
    let Lexeme { token: Token::Command(text), span, .. } = input.peek() else { return no_match() };
    let mut given = Invocation::of(Word { text: text.to_owned(), span });
    let (mut input, signature) = (input.skip(), (input.context().signature)(text));
    if let Some(Signature { takes, usage }) = signature {
        for &parameter in takes {
            (input, ()) = take(parameter, usage, &mut given, input)?;
        }
    } else {
        input = input.at(input.rest_of_line().1.end());
        while !at_statement_end(input) {
            input = input.skip();
        }
    }
    Ok((input, Action::Command(Box::new(given))))
}

fn take<'a>(parameter: Parameter, usage: &'static str, given: &mut Invocation, input: Input<'a>) -> Rule<'a, ()> {
    let Invocation { expressions, words, names, types, .. } = given;
    let more =
        |wanted| move |input| if at_statement_end(input) { input.line_lacks(wanted, usage) } else { Ok((input, ())) };
    let lacks = |wanted| move |input: Input<'a>| input.line_lacks(wanted, usage);
    let (after, word) = match parameter {
        Parameter::OptionalExpression if at_statement_end(input) => return Ok((input, ())),
        Parameter::Expression | Parameter::OptionalExpression => {
            return map(|input| argument(usage, input), |expr| expressions.push(expr)).parse(input);
        }
        Parameter::OtherSide => {
            let equals =
                alt((token(Token::Equals), preceded(more("`==`"), expect(token(Token::Equals), "`==`", usage))));
            return map(preceded(equals, |input| any_expression(usage, input)), |expr| expressions.push(expr))
                .parse(input);
        }
        Parameter::Type => return map(preceded(more("a type"), written_type), |read| types.push(read)).parse(input),
        Parameter::Variable => {
            return map(preceded(more("a name"), required_name(usage)), |name| names.push(name)).parse(input);
        }
        Parameter::Count => opt(verify(word, |word| is_digits(&word.text))).parse(input),
        Parameter::Switch => {
            opt(terminated(verify(word, |word| matches!(&*word.text, "on" | "off")), when(at_line_end))).parse(input)
        }
        Parameter::Form => map(alt((word, lacks("a form"))), Some).parse(input),
        Parameter::Path => map(alt((quoted_path, word, lacks("a file"))), Some).parse(input),
        Parameter::LastPath => map(alt((quoted_path, last_words, lacks("a file"))), Some).parse(input),
        Parameter::Name => map(alt((quoted_name, word, lacks("a name"))), Some).parse(input),
        Parameter::Text | Parameter::Topic | Parameter::Setting => opt(word).parse(input),
        Parameter::Value => setting_value(words.first(), input),
    }?;
    words.extend(word);
    Ok((after, ()))
}

/// An expression, which must start within the statement.
pub fn argument<'a>(usage: &'static str, input: Input<'a>) -> Rule<'a, ExprId> {
    if at_statement_end(input) { input.line_lacks("an expression", usage) } else { any_expression(usage, input) }
}

/// A syntax with a parser of its own gets the text up to a ` == `, or else all of it.
fn any_expression<'a>(usage: &'static str, input: Input<'a>) -> Rule<'a, ExprId> {
    let Grammar::Own { expression: parse, .. } = input.syntax().about().grammar else { return expression(input) };
    let text = input.rest().trim_start();
    let start = input.offset() + input.rest().len() - text.len();
    let text = text.find(" == ").map_or(text.trim_end_matches(is_line_end), |end| &text[..end]);
    let parsed = parse(text, start, &mut input.script(), &mut input.context()).map_err(refusal)?;
    let after = input.at(start + text.len());
    parsed.map_or_else(|| after.line_lacks("an expression", usage), |expr| Ok((after, expr)))
}

/// Types are written the same in every syntax.
fn written_type(input: Input) -> Rule<TypeExpr> {
    simple_type(0, input.in_syntax(Syntax::Let)).map(|(after, read)| (after.in_syntax(input.syntax()), read))
}

/// The text up to the next space on this line.
pub fn word(input: Input) -> Rule<Word> {
    let (input, ()) = not(when(at_line_end)).parse(input)?;
    let (line, span) = input.rest_of_line();
    let text = line.split(is_space).next().unwrap_or_default();
    let span = Span::new(span.start(), span.start() + text.len());
    Ok((input.at(span.end()), Word { text: text.to_owned(), span }))
}

/// `PATH`, in either kind of quotes. It has no escapes, so that Windows paths read as they are.
pub fn quoted_path(input: Input) -> Rule<Word> {
    let (line, span) = input.rest_of_line();
    let Some(quote) = line.chars().next().filter(|first| matches!(first, '"' | '\'')) else { return no_match() };
    let Some(length) = line[1..].find(quote) else {
        return refuse(Fault::Unclosed(quote), Span::new(span.start(), span.start() + 1));
    };
    let span = Span::new(span.start(), span.start() + length + 2);
    Ok((input.at(span.end()), Word { text: line[1..=length].to_owned(), span }))
}

/// The rest of the line, up to a comment.
fn last_words(input: Input) -> Rule<Word> {
    let (line, span) = input.rest_of_line();
    match line.split(" -- ").next().unwrap_or_default().trim_end() {
        "" => no_match(),
        text => Ok((input.at(span.end()), Word { text: text.to_owned(), span })),
    }
}

fn quoted_name(input: Input) -> Rule<Word> {
    let Lexeme { token: Token::QuotedName(inside), span, indent: None } = input.peek() else { return no_match() };
    unescaped(inside, input).map(|(after, text)| (after, Word { text, span }))
}

fn setting_value<'a>(name: Option<&Word>, input: Input<'a>) -> Rule<'a, Option<Word>> {
    let on_line = || not(when(at_line_end));
    let text = opt(preceded(on_line(), alt((quoted_path, last_words))));
    let (after, value) = preceded(opt((on_line(), token(Token::Defines))), text).parse(input)?;
    // The whole text is parsed before any of it runs, so a change of syntax must act here.
    let chosen = value.as_ref().filter(|_| name.is_some_and(|name| name.text == "syntax"));
    if let Some(syntax) = chosen.and_then(|value| Syntax::named(&value.text))
        && matches!(syntax.about().grammar, Grammar::Notation(_))
    {
        return Ok((after.in_syntax(syntax), value));
    }
    Ok((after, value))
}
