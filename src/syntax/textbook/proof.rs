//! Proofs, in the format of Elsa.

use nom::branch::alt;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{char, one_of};
use nom::combinator::{map, not, recognize, value};
use nom::multi::many0;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::{Action, Input, Rule, Token, at_line_end, name, no_match, token, when};
use crate::syntax::Span;
use crate::syntax::notation::expression::expression;
use crate::syntax::notation::input::Lexeme;
use crate::syntax::proof::{Claim, NormalForm, Order, Proof, Relation, Step};
use crate::syntax::source::is_line_end;
use crate::term::Name;

const RELATIONS: [(&str, Relation); 10] = [
    ("a", Relation::Alpha),
    ("d", Relation::Definitions),
    ("e", Relation::Eta),
    ("b", Relation::One(Order::Any)),
    ("n", Relation::One(Order::Normal)),
    ("p", Relation::One(Order::Applicative)),
    ("*", Relation::Many(Order::Any)),
    ("n*", Relation::Many(Order::Normal)),
    ("p*", Relation::Many(Order::Applicative)),
    ("~", Relation::Normalises),
];
const FORMS: [(&str, NormalForm); 3] = [("s", NormalForm::Strong), ("h", NormalForm::Head), ("w", NormalForm::Weak)];
const STEPS: &str = "the steps are =a> =d> =b> =e> =n> =p> =*> =n*> =p*> and =~>, perhaps with :s, :h or :w before the `>`; \
                     <b= and the like go from right to left";

/// What looks like the sign of a step.
pub fn sign(text: &str) -> IResult<&str, &str> {
    let forward = take_while_m_n(1, 5, |sign: char| sign.is_ascii_lowercase() || "*~:".contains(sign));
    let backward = alt((recognize((one_of("np"), char('*'))), recognize(one_of("benp*"))));
    alt((recognize((char('='), forward, char('>'))), recognize((char('<'), backward, char('='))))).parse(text)
}

pub fn at_proof(input: Input) -> bool {
    matches!(input.peek().token, Token::Word("eval" | "conf")) && heading(input).is_ok()
}

/// `Heading ::= ('eval' | 'conf') Name ':'`
fn heading(input: Input) -> Rule<(bool, Name, Span)> {
    let keyword = alt((value(true, token(Token::Word("eval"))), value(false, token(Token::Word("conf")))));
    let (named, (must_finish, name)) = (keyword, preceded(not(when(at_line_end)), name)).parse(input)?;
    match named.peek() {
        Lexeme { token: Token::Command(_), span, indent: None } => {
            Ok((named.at(span.start() + 1), (must_finish, name, input.skip().peek().span)))
        }
        _ => no_match(),
    }
}

/// `Proof ::= Heading Expression (STEP Expression)*`
pub fn proof(input: Input) -> Rule<Action> {
    proof_under(heading, input)
}

/// `heading` gives whether it must finish, its name, and the place of that.
pub fn proof_under(heading: fn(Input) -> Rule<(bool, Name, Span)>, input: Input) -> Rule<Action> {
    let (after, ((must_finish, name, name_span), start, steps)) = (heading, expression, many0(step)).parse(input)?;
    let has_lines = input.text(after.since(name_span)).contains(is_line_end);
    input.script().is_open_ended |= after.peek().token == Token::End && (has_lines || steps.is_empty());
    Ok((after, Action::Prove(Box::new(Proof { name, name_span, must_finish, start, steps }))))
}

fn step(input: Input) -> Rule<Step> {
    let Lexeme { token: Token::Step(text), span, .. } = input.peek() else { return no_match() };
    let Some(claim) = claim(text) else { return input.expected("a step", STEPS) };
    map(expression, |term| Step { claim, sign: span, term }).parse(input.skip())
}

fn claim(sign: &str) -> Option<Claim> {
    let inside = &sign[1..sign.len() - 1];
    let (relation, form) = match inside.split_once(':') {
        Some((relation, letter)) => (relation, Some(FORMS.iter().find(|(known, _)| *known == letter)?.1)),
        None => (inside, None),
    };
    let &(_, relation) = RELATIONS.iter().find(|(known, _)| *known == relation)?;
    Some(Claim { relation, is_backward: sign.starts_with('<'), form })
}
