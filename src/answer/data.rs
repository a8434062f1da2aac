//! A value as data of a given type: `:as` and `:print`.

use super::Evaluator;
use super::observation::describe_head;
use crate::budget::{Budget, Stop};
use crate::machine::Value;
use crate::observe::{Found, Head, Mismatch, ReadError, Reader, Type};
use crate::report::{Failure, Fallible, Medium, Problem, Reply, Sink};
use crate::scope::hints::other_numeral;
use crate::syntax::Syntax;
use crate::syntax::print::{Style, print, quote_text, quoted};
use crate::term::{Node, Term};

fn explain_mismatch(evaluator: &Evaluator, error: ReadError) -> Failure {
    let Mismatch { places, expected, found } = match error {
        ReadError::Stopped(stop) => return stop.into(),
        ReadError::Mismatch(mismatch) => *mismatch,
    };
    let place = if places.is_empty() { "the whole value".to_owned() } else { places.join(" of ") };
    let observed = match &found {
        Found::Head(head) => describe_head(evaluator, *head),
        Found::Number(code) => format!("observed the numeral {code}, which is no Unicode character"),
        Found::NotAnIteration => "observed neither `f` applied to one thing nor `x`".to_owned(),
    };
    let hint = match found {
        Found::Head(Head::Free(name)) => evaluator
            .near_name(name)
            .unwrap_or_else(|| format!("`{}` had no definition where it was used", quoted(evaluator.terms, name))),
        Found::Number(_) => "a character is a numeral below 1114112, and not from 55296 to 57343".to_owned(),
        Found::Head(Head::Observed(seen)) if let Some(hint) = other_numeral(&expected, seen) => hint.to_owned(),
        _ => expected.observations(&evaluator.terms.names),
    };
    let message = format!("in {place}: expected {}, {observed}", expected.describe(&evaluator.terms.names, 3));
    Failure::from(Problem::Mismatch(message)).with_hint(Some(hint))
}

fn with_reader<T>(
    evaluator: &mut Evaluator,
    term: Term,
    budget: &Budget,
    read: impl FnOnce(&mut Reader, Value) -> Result<T, ReadError>,
) -> Fallible<T> {
    let (value, declarations) = (evaluator.load(term, budget)?, evaluator.scope.declarations());
    let result = read(&mut Reader::new(evaluator.machine, evaluator.terms, &declarations, budget), value);
    result.map_err(|error| explain_mismatch(evaluator, error))
}

/// The value as a term of literals, with constructors as free names.
pub fn read_as(evaluator: &mut Evaluator, term: Term, wanted: &Type, budget: &Budget) -> Fallible<Term> {
    with_reader(evaluator, term, budget, |reader, value| reader.read(value, wanted))
}

/// `:as`
pub fn literal(evaluator: &mut Evaluator, term: Term, wanted: &Type, budget: &Budget) -> Fallible<String> {
    let data = read_as(evaluator, term, wanted, budget)?;
    evaluator.free_heap(budget);
    Ok(match (wanted, evaluator.terms.node(data)) {
        (Type::Church, Node::Church(count)) => count.to_string(),
        (Type::Char, Node::Numeral(code)) => quote_text(&String::from_iter(char::from_u32(code)), '\''),
        _ => print(evaluator.terms, data, Style::plain(Syntax::Let), budget)?.text,
    })
}

/// `:print`
pub fn print_text(evaluator: &mut Evaluator, term: Term, sink: &mut dyn Sink, budget: &Budget) -> Fallible<()> {
    let is_held = sink.medium() == Medium::Json;
    let mut written = 0;
    let streamed = with_reader(evaluator, term, budget, |reader, value| {
        reader.stream(value, |character| {
            // JSON holds the whole text until its end.
            written += if is_held { 3 * character.len_utf8() } else { 0 };
            budget.hold(crate::budget::Account::Output, written).map_err(|_| Stop::Output)?;
            sink.reply(Reply::Character(character))
        })
    });
    streamed?;
    Ok(sink.reply(Reply::EndOfText)?)
}
