//! Expressions. This is the one rule that nests, so what is open is kept on a list, and not on the
//! native stack. A construct is therefore two rules: one opens it, and one goes on after its inside.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, not, opt, value};
use nom::multi::many0;
use nom::sequence::preceded;

use super::atom::{name, required_name};
use super::case::{OpenCase, after_subject, at_of, case_rest};
use super::input::{Input, Lexeme, Miss, Rule, no_match, refusal, refuse, token, when};
use super::layout::{at_definition, at_expression_end, at_line_end, at_name, at_statement_end};
use super::state::{Flag, State};
use super::statement::{Head, head};
use super::substitution::substitution_end;
use super::token::Token;
use crate::syntax::ast::{Arrow, Binding, ExprId};
use crate::syntax::source::is_line_end;
use crate::syntax::{Fault, MOST_NESTING, Span, SyntaxError};
use crate::term::Name;

const LAMBDA_HINT: &str = "a lambda reads `\\x -> body`";

pub enum Piece {
    Atom(ExprId),
    Opens(Open),
    /// A substitution, for the atom before it if there is one, and else for the next.
    Substitutes(Binding),
}

/// A construct whose inner expression is being read.
pub enum Open {
    Bracket,
    List(Vec<ExprId>),
    Lambda(Vec<Name>, Arrow),
    Binding(Box<(Vec<Binding>, Head)>),
    LetBody(Vec<Binding>),
    /// With its name and the place of that, if the name comes first.
    Substitution(Option<(Name, Span)>),
    /// The one atom after a substitution.
    Substituted(Binding),
    /// Between `case` and `of`.
    Subject,
    Case(Box<OpenCase>),
    /// All that follows is one argument.
    Argument,
}

impl Open {
    /// Whether it waits for a closing token, rather than reaching as far right as it can.
    fn needs_closing(&self) -> bool {
        matches!(self, Self::Bracket | Self::List(_) | Self::Binding(_) | Self::Substitution(..))
    }
}

/// The atoms that have been read side by side. The last stands apart, since a substitution may follow it.
#[derive(Clone, Copy, Default)]
struct Application {
    function: Option<ExprId>,
    last: Option<ExprId>,
}

impl Application {
    #[inline(always)]
    fn whole(self, input: Input) -> Option<ExprId> {
        let last = self.last?;
        Some(self.function.map_or(last, |function| input.script().add_apply(function, last)))
    }

    #[inline(always)]
    fn with(self, atom: ExprId, input: Input) -> Self {
        Self { function: self.whole(input), last: Some(atom) }
    }
}

/// An open construct, where it starts, and the application that it is the next argument of.
struct Level {
    open: Open,
    start: Span,
    outer: Application,
    /// What was open around it.
    around: State,
    /// Whether it is a case, or in one with no bracket between them.
    is_in_case: bool,
}

/// `Expression ::= Atom+ Open? | Open`
pub fn expression(mut input: Input) -> Rule<ExprId> {
    let (mut levels, mut current, mut unclosed) = (Vec::<Level>::new(), Application::default(), 0);
    loop {
        input.spend()?;
        let (mut start, piece) = (input.peek().span, next_piece(levels.last(), current, input));
        let (after, piece) = match piece {
            // Most pieces are these, and matching them here spares a copy of the large kinds.
            Ok((after, Piece::Atom(atom))) => {
                (input, current) = (after, current.with(atom, after));
                continue;
            }
            Err(nom::Err::Error(_)) => {
                let Some(inner) = current.whole(input) else { return missing_expression(levels.last(), input) };
                let Some(level) = levels.pop() else { return Ok((input, inner)) };
                unclosed -= usize::from(level.open.needs_closing());
                (start, current) = (level.start, level.outer);
                input = input.nested_as(level.around);
                after_inside(level, inner, input).map_err(|miss| blame_bracket(miss, &levels, input))?
            }
            found => found?,
        };
        input = after;
        let open = match (piece, current.last) {
            (Piece::Atom(atom), _) => {
                current = current.with(atom, input);
                continue;
            }
            (Piece::Substitutes(binding), Some(target)) => {
                let span = input.since(input.script().span(target));
                current.last = Some(input.script().add_substitution(target, binding, span));
                continue;
            }
            (Piece::Substitutes(binding), None) => Open::Substituted(binding),
            (Piece::Opens(open), _) => open,
        };
        let (is_case, needs_closing) = (matches!(open, Open::Case(_)), open.needs_closing());
        let is_in_case = is_case || (!needs_closing && levels.last().is_some_and(|level| level.is_in_case));
        let around = input.state();
        input = input
            .with_if(Flag::InBrackets, needs_closing)
            .with_if(Flag::InCase, is_case)
            .with_if(Flag::InSubject, matches!(open, Open::Subject))
            .with_if(Flag::SlashIsToken, matches!(open, Open::Substitution(None)));
        levels.push(Level { open, start, outer: std::mem::take(&mut current), around, is_in_case });
        unclosed += usize::from(needs_closing);
        if unclosed.max(levels.len() - unclosed) > MOST_NESTING {
            return refuse(Fault::TooDeep, start);
        }
    }
}

/// Fails softly where the innermost open expression ends.
#[inline(always)]
fn next_piece<'a>(innermost: Option<&Level>, current: Application, input: Input<'a>) -> Rule<'a, Piece> {
    let is_at_end = || match innermost.map(|level| &level.open) {
        Some(Open::Substituted(_)) => true,
        Some(Open::Subject) => at_of(input),
        _ => at_expression_end(input) || (input.has(Flag::InSubject) && at_of(input)),
    };
    if input.peek().token == Token::Close || (current.last.is_some() && is_at_end()) {
        return no_match();
    }
    (input.notation().piece)(input)
}

fn after_inside(Level { open, start, is_in_case, .. }: Level, inner: ExprId, input: Input) -> Rule<Piece> {
    let atom = match open {
        Open::Subject => return after_subject(inner, is_in_case, input),
        Open::Case(open) => return case_rest(open, start, inner, input),
        Open::Bracket => return bracket_end(start, inner, input),
        Open::List(items) => return list_rest(items, start, inner, input),
        Open::Binding(binding) => return let_rest(*binding, start, inner, input),
        Open::Substitution(name) => return substitution_end(name, start, inner, input),
        Open::Argument => inner,
        Open::Lambda(binders, arrow) => input.script().add_lambda(&binders, inner, arrow, start),
        Open::Substituted(binding) => input.script().add_substitution(inner, binding, input.since(start)),
        Open::LetBody(bindings) => input.script().add_let(&bindings, inner),
    };
    Ok((input, Piece::Atom(atom)))
}

/// A `let` at the start of a line that has no `in` is the next statement, so a bracket before it was not closed.
fn blame_bracket(miss: nom::Err<Miss>, levels: &[Level], input: Input) -> nom::Err<Miss> {
    let error = input.error_of(miss);
    let starts_line = input.text(Span::new(0, error.span.start())).ends_with(is_line_end);
    match levels.iter().rfind(|level| matches!(level.open, Open::Bracket)) {
        Some(bracket) if starts_line && matches!(error.fault, Fault::LetWithoutIn) => {
            refusal(SyntaxError { fault: Fault::Unclosed('('), span: bracket.start, ..error })
        }
        _ => refusal(error),
    }
}

/// `'(' Expression ')'`
pub fn bracket(input: Input) -> Rule<Piece> {
    map(token(Token::Open), |_| Piece::Opens(Open::Bracket)).parse(input)
}

fn bracket_end(start: Span, inner: ExprId, input: Input) -> Rule<Piece> {
    let (after, end) = alt((token(Token::Close), |input| not_closed('(', start, input))).parse(input)?;
    input.script().widen(inner, start.to(end));
    Ok((after, Piece::Atom(inner)))
}

/// `'[' (Expression (',' Expression)*)? ']'`
pub fn list(input: Input) -> Rule<Piece> {
    let (after, (start, end)) = (token(Token::OpenList), opt(token(Token::CloseList))).parse(input)?;
    let empty = end.map(|end| input.script().add_list(Vec::new(), start.to(end)));
    Ok((after, empty.map_or(Piece::Opens(Open::List(Vec::new())), Piece::Atom)))
}

fn list_rest(mut items: Vec<ExprId>, start: Span, item: ExprId, input: Input) -> Rule<Piece> {
    items.push(item);
    let (comma, end) = (value(None, token(Token::Comma)), map(token(Token::CloseList), Some));
    Ok(match alt((comma, end, |input| not_closed('[', start, input))).parse(input)? {
        (after, None) => (after, Piece::Opens(Open::List(items))),
        (after, Some(end)) => (after, Piece::Atom(input.script().add_list(items, start.to(end)))),
    })
}

/// `Lambda ::= ('\' | 'λ') (Binder+ ('->' | '→' | '.') | Binder) Expression`
pub fn lambda(input: Input) -> Rule<Piece> {
    let more = (many0(preceded(not(when(at_expression_end)), name)), arrow);
    let (after, (first, more)) =
        preceded(token(Token::Lambda), (required_name(LAMBDA_HINT), opt(more))).parse(input)?;
    let (mut binders, arrow) = more.unwrap_or((Vec::new(), Arrow::Omitted));
    binders.insert(0, first);
    Ok((after, Piece::Opens(Open::Lambda(binders, arrow))))
}

pub fn arrow(input: Input) -> Rule<Arrow> {
    map(token(Token::Arrow), |span| if input.text(span) == "." { Arrow::Dot } else { Arrow::Pointed }).parse(input)
}

/// `'let' Binding (';' Binding)* ';'? 'in' Expression`
pub fn let_in(input: Input) -> Rule<Piece> {
    // After an error, one at the margin is taken for the next statement. Else each error could read to the end.
    if input.peek().indent == Some(0) && !input.script().errors.is_empty() {
        return no_match();
    }
    map(preceded(token(Token::Let), head), |head| Piece::Opens(Open::Binding(Box::new((Vec::new(), head)))))
        .parse(input)
}

fn let_rest((mut bindings, last): (Vec<Binding>, Head), start: Span, bound: ExprId, input: Input) -> Rule<Piece> {
    bindings.push(last.bind(bound, input));
    let (input, semicolon) = opt(token(Token::Semicolon)).parse(input)?;
    let is_separated =
        when(|input| at_name(input) && (semicolon.is_some() || (at_line_end(input) && !at_other_statement(input))));
    let (body, another) = (map(token(Token::In), |_| None), map(preceded(is_separated, head), Some));
    let (after, next) = alt((body, another, |input| Input::blame(input, Fault::LetWithoutIn, start))).parse(input)?;
    let open = match next {
        Some(head) => Open::Binding(Box::new((bindings, head))),
        None => Open::LetBody(bindings),
    };
    Ok((after, Piece::Opens(open)))
}

fn at_other_statement(input: Input) -> bool {
    (input.notation().starts_statement)(input) && !at_definition(input)
}

/// The error where a bracket should close. If it does close later, the fault is what stands here.
pub fn not_closed<T>(bracket: char, start: Span, input: Input) -> Rule<T> {
    let (mut ahead, mut depth) = (input, 1_usize);
    while depth > 0 && ahead.peek().token != Token::End && !at_statement_end(ahead) {
        depth += usize::from(matches!(ahead.peek().token, Token::Open | Token::OpenList));
        depth -= usize::from(matches!(ahead.peek().token, Token::Close | Token::CloseList));
        ahead = ahead.skip();
    }
    match input.peek().token {
        Token::Close | Token::CloseList => input.blame(Fault::Unclosed(bracket), start),
        Token::Arrow | Token::Comma => stray("a closing bracket", input),
        _ if depth == 0 => stray("a closing bracket", input),
        _ => input.blame(Fault::Unclosed(bracket), start),
    }
}

/// The error for a token that cannot go on with an expression, where only the `wanted` part may come.
pub fn stray<'a, T>(wanted: &'static str, input: Input<'a>) -> Rule<'a, T> {
    let Lexeme { token, span, .. } = input.peek();
    let hint = match token {
        Token::Close => return refuse(Fault::Unopened(')'), span),
        Token::CloseList => return refuse(Fault::Unopened(']'), span),
        Token::Comma => return refuse(Fault::StrayComma, span),
        Token::Defines => "only names can stand left of `=`, and each definition needs a line of its own",
        Token::Equals => "compare with `:eq M == N` or `assert M == N`",
        Token::Arrow => "a lambda starts with a backslash, as in `\\x -> x`",
        Token::Word("of") => "a case reads `case value of pattern -> result | pattern -> result`",
        Token::Step(_) => "a step belongs in a proof, which starts with `eval name :`",
        Token::In => "`in` needs a `let` before it",
        Token::Command(_) => "a command starts a line",
        _ => "remove it, or put backquotes around a name that holds it",
    };
    input.expected(wanted, hint)
}

fn missing_expression<'a>(level: Option<&Level>, input: Input<'a>) -> Rule<'a, ExprId> {
    let hint = match (level.map(|level| (&level.open, level.start)), input.peek().token) {
        (Some((Open::Bracket, start)), Token::End) => return input.blame(Fault::Unclosed('('), start),
        (Some((Open::List(_), start)), Token::End) => return input.blame(Fault::Unclosed('['), start),
        (Some((Open::Lambda(..), _)), _) => "a lambda needs a body, as in `\\x -> x`",
        (Some((Open::Substituted(_), _)), _) => "a substitution reads `M[x := N]`, `M[N/x]` or `[N/x]M`",
        (Some((Open::LetBody(_), _)), _) => "write the body after `in`",
        (Some((Open::List(_), _)), _) => "a list reads `[1, 2, 3]`",
        _ => "an expression is a name, an application such as `u u`, a lambda or a literal",
    };
    input.expected("an expression", hint)
}
