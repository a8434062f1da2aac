//! Scripts and statements.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, not, opt, value};
use nom::multi::many0;
use nom::sequence::{preceded, terminated};

use super::atom::required_name;
use super::command::{argument, quoted_path};
use super::expression::{expression, stray};
use super::input::{Input, Miss, Rule, expect, token, when};
use super::layout::{
    Layout, after_error, at_definition, at_line_end, at_name, at_own_definition, at_statement_end, is_indented,
};
use super::state::Flag;
use super::token::{Token, is_space};
use crate::syntax::ast::{Action, Arrow, Binding, ExprId, Extension, Statement};
use crate::syntax::source::is_line_end;
use crate::syntax::{Fault, MOST_ERRORS, Span, SyntaxError, advice};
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

/// `Script ::= Statement*`. A statement with an error is left out, and reading goes on after it.
pub fn script(mut input: Input) -> Rule<()> {
    let is_over =
        |input: Input| at_line_end(input) || (input.notation().layout == Layout::Free && at_statement_end(input));
    while input.peek().token != Token::End && input.script().errors.len() < MOST_ERRORS {
        input = input.with_margin(input.peek().indent.unwrap_or(input.margin()));
        let end = alt((value((), token(Token::Semicolon)), when(is_over), leftover));
        let before = input.script().statements.len();
        input = match (input.notation().statement, end, Input::spend).parse(input) {
            Ok((after, _)) => after,
            Err(miss) => {
                let error = input.error_of(miss);
                let is_final = matches!(error.fault, Fault::Stopped(_) | Fault::TooDeep);
                let after = if is_final {
                    input.at(input.offset() + input.rest().len())
                } else {
                    after_error(input, error.span.start())
                };
                let (statement, mut script) = (after.since(input.peek().span), input.script());
                script.statements.truncate(before);
                script.add_error(SyntaxError { statement, ..error });
                after
            }
        };
    }
    Ok((input, ()))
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
        _ => {
            doubt_foreign_statement(input);
            map(expression, Action::Evaluate).parse(input)
        }
    }
}

/// Other languages have statements that would pass for an application of a free name.
fn doubt_foreign_statement(input: Input) {
    let (first, second) = (input.peek(), input.skip());
    let Token::Word(word) = first.token else { return };
    let before = input.text(Span::new(0, first.span.start())).trim_end_matches([' ', '\t']).strip_suffix(';');
    let words = || {
        std::iter::successors(Some(input), |word| Some(word.skip()).filter(|&next| at_name(next) && !at_line_end(next)))
    };
    match (word, second.peek().token) {
        // Lisp's comment: all of a line, or words after a statement.
        _ if before
            .is_some_and(|before| before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(is_line_end)) =>
        {
            words().take(8).for_each(|word| word.doubt(advice::SEMICOLON));
        }
        _ if at_line_end(second) => {}
        ("def" | "define" | "defun", Token::Word(_)) if !at_line_end(second.skip()) => input.doubt(advice::NO_SIGN),
        ("include" | "import" | "require", Token::Text(_) | Token::Word(_)) => input.doubt(advice::INCLUDE),
        (_, Token::Word("<-" | "←")) => second.doubt(advice::LEFT_ARROW),
        (_, Token::Word(_)) if before.is_some() && word.len() > 1 && word.chars().all(char::is_lowercase) => {
            words()
                .last()
                .into_iter()
                .filter(|last| at_line_end(last.skip()))
                .for_each(|_| input.doubt(advice::SEMICOLON));
        }
        _ => {}
    }
}

/// `Definition ::= Binding`
pub fn definition(input: Input) -> Rule<Action> {
    map(preceded(when(at_definition), binding), Action::Define).parse(input)
}

/// `Binding ::= Head Expression`
pub fn binding(input: Input) -> Rule<Binding> {
    let input = input.with_if(Flag::MutualIsName, input.peek().token == Token::Word("mutual"));
    let (after, (head, body)) = (head, expression).parse(input)?;
    // Haskell's `where`, with its definitions on the lines below.
    if let Some(before) = input.text(Span::new(0, after.offset())).strip_suffix("where")
        && before.ends_with(is_space)
        && is_indented(after)
    {
        input.at(before.len()).doubt(advice::WHERE);
    }
    Ok((after, head.bind(body, input)))
}

/// `Head ::= Name Name* ('=' | ':=')`
pub fn head(input: Input) -> Rule<Head> {
    let (span, defines) = (input.peek().span, expect(token(Token::Defines), "`=`", DEFINITION_HINT));
    let mut parts = terminated((required_name(DEFINITION_HINT), many0(input.notation().parameter)), defines);
    let (after, (name, parameters)) = parts.parse(input)?;
    if after.rest().starts_with('>') {
        after.doubt(advice::FAT_ARROW);
    }
    Ok((after, Head { name, span, parameters }))
}

/// `'let' Bindings (';'? 'in' Expression)?`, which without the `in` is definitions.
pub fn let_statement(input: Input) -> Rule<()> {
    let semicolon = value((), (token(Token::Semicolon), not(token(Token::In))));
    let_statement_parted_by(alt((semicolon, when(|input| is_indented(input) && at_own_definition(input)))), input)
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
