//! Scripts and statements.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, not, opt, value};
use nom::multi::{many0, many0_count};
use nom::sequence::{preceded, terminated};

use super::atom::required_name;
use super::command::{argument, quoted_path};
use super::expression::{expression, stray};
use super::input::{Input, Miss, Rule, expect, token, when, width};
use super::layout::{at_definition, at_line_end, is_indented};
use super::token::Token;
use crate::syntax::advice::line_at;
use crate::syntax::ast::{Action, Arrow, Binding, ExprId, Extension, Statement};
use crate::syntax::error::Parsed;
use crate::syntax::{Context, Script, Span, read};
use crate::term::Name;

const DEFINITION_HINT: &str = "a definition reads `name parameters = value`";

/// The left side of a definition.
pub struct Head {
    name: Name,
    span: Span,
    parameters: Vec<Name>,
}

impl Head {
    pub fn bind(&self, body: ExprId, input: Input) -> Binding {
        let value = input.script().add_lambda(&self.parameters, body, Arrow::Parameter, self.span);
        Binding { name: self.name, name_span: self.span, value }
    }
}

/// Statements, each ended by `;` or by its line.
pub fn script(input: Input) -> Rule<usize> {
    let end = alt((value((), token(Token::Semicolon)), when(at_line_end), leftover));
    many0_count((not(token(Token::End)), statement, end, Input::spend)).parse(input)
}

/// Reads again the statement that ends `text`.
pub fn read_statement(text: &str, earlier: &Statement, context: &mut Context) -> Parsed<Script> {
    Ok(read(text, earlier.syntax, context, |input| {
        let indent = line_at(input.rest, earlier.span.start());
        input.reader.margin.set(width(indent));
        terminated(input.notation().statement, alt((token(Token::End), leftover))).parse(input.at(earlier.span.start()))
    })?
    .1)
}

fn statement(input: Input) -> Rule<()> {
    let margin = &input.reader.margin;
    margin.set(input.peek().indent.unwrap_or(margin.get()));
    (input.notation().statement)(input)
}

fn leftover<T>(input: Input) -> Rule<T> {
    stray("the end of the statement", input)
}

/// Adds what `rule` reads to the script.
pub fn recorded<'a>(
    mut rule: impl Parser<Input<'a>, Output = Action, Error = Miss>,
) -> impl FnMut(Input<'a>) -> Rule<'a, ()> {
    move |input| {
        let (start, syntax) = (input.peek().span, input.syntax());
        let (after, action) = rule.parse(input)?;
        input.script().statements.push(Statement { action, span: after.since(start), syntax });
        Ok((after, ()))
    }
}

/// A bare expression. It is the last choice, so it says what is wrong with any other statement.
pub fn evaluation(input: Input) -> Rule<Action> {
    match input.peek().token {
        Token::Close | Token::CloseList | Token::In | Token::Arrow | Token::Step(_) => leftover(input),
        _ => map(expression, Action::Evaluate).parse(input),
    }
}

/// `Definition ::= Binding`
pub fn definition(input: Input) -> Rule<Action> {
    map(preceded(when(at_definition), binding), Action::Define).parse(input)
}

/// `Binding ::= Head Expression`
pub fn binding(input: Input) -> Rule<Binding> {
    map((head, expression), |(head, body)| head.bind(body, input)).parse(input)
}

/// `Head ::= Name Name* ('=' | ':=')`
pub fn head(input: Input) -> Rule<Head> {
    let (span, defines) = (input.peek().span, expect(token(Token::Defines), "`=`", DEFINITION_HINT));
    let mut parts = terminated((required_name(DEFINITION_HINT), many0(input.notation().parameter)), defines);
    let (after, (name, parameters)) = parts.parse(input)?;
    input.reader.claim(&[name]);
    input.reader.claim(&parameters);
    Ok((after, Head { name, span, parameters }))
}

/// `'let' Bindings (';'? 'in' Expression)?`, which without the `in` is definitions.
pub fn let_statement(input: Input) -> Rule<()> {
    let semicolon = value((), (token(Token::Semicolon), not(token(Token::In))));
    let_statement_parted_by(alt((semicolon, when(|input| is_indented(input) && at_definition(input)))), input)
}

pub fn let_statement_parted_by<'a>(
    separator: impl Parser<Input<'a>, Output = (), Error = Miss>,
    input: Input<'a>,
) -> Rule<'a, ()> {
    let body = preceded((opt(token(Token::Semicolon)), token(Token::In)), expression);
    let (after, (start, first, mut bindings, body)) =
        (token(Token::Let), binding, many0(preceded(separator, binding)), opt(body)).parse(input)?;
    bindings.insert(0, first);
    let (mut script, syntax) = (input.script(), input.syntax());
    if let Some(body) = body {
        let action = Action::Evaluate(script.add_let(&bindings, body));
        script.statements.push(Statement { action, span: after.since(start), syntax });
    }
    for binding in bindings.into_iter().filter(|_| body.is_none()) {
        let span = binding.name_span.to(script.span(binding.value));
        script.statements.push(Statement { action: Action::Define(binding), span, syntax });
    }
    Ok((after, ()))
}

/// `Import ::= '#import' PATH`
pub fn import(input: Input) -> Rule<Action> {
    const WANTED: &str = "a path in quotes";
    const HINT: &str = "write `#import \"other.lam\"`";
    let missing =
        |input| if at_line_end(input) { input.line_lacks(WANTED, HINT) } else { input.expected(WANTED, HINT) };
    let path = preceded(token(Token::Hash("import")), alt((quoted_path, missing)));
    map(path, |path| Action::Import(path.text.into(), Extension::Written)).parse(input)
}

/// `Assertion ::= 'assert' Expression ('==' Expression)?`
pub fn assertion(input: Input) -> Rule<Action> {
    let left = |input| argument("write `assert M == N`, or `assert M` for a boolean", input);
    let sides = preceded(token(Token::Word("assert")), (left, opt(preceded(token(Token::Equals), expression))));
    map(sides, |(left, right)| Action::Assert(left, right)).parse(input)
}
