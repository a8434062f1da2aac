//! A value as literals and constructors, when nobody has said what type it has.

use super::Evaluator;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::machine::Value;
use crate::observe::{Effort, Head, Observation, ReadError, Reader, Reading, Type, Weight, Words, observe, readings};
use crate::report::{Excerpt, Extent};
use crate::rewrite::Eta;
use crate::syntax::Digits;
use crate::syntax::print::{Style, print};
use crate::term::{Node, Term};

/// The beginning of endless data is cut here even in JSON.
const NAMES_IN_A_BEGINNING: usize = 100;

/// An answer uses the words of its question: who wrote lambdas for truth values gets those back.
pub fn words_of(evaluator: &Evaluator, question: Term, budget: &Budget) -> Bounded<Words> {
    let Evaluator { terms, scope, syntax, .. } = evaluator;
    if !syntax.has_literals() {
        return Ok(Words::default());
    }
    let word = |text: &str| scope.built_in(terms.names.find(text)?, *syntax, terms);
    let truth = ["true", "false"].map(word);
    let (mut has_lambda, mut has_truth, mut church) = (false, false, false);
    terms.explore(question, budget, |term, node| {
        has_lambda |= matches!(node, Node::Lambda(..));
        has_truth |= truth.contains(&Some(term));
        church |= matches!(node, Node::Church(_));
        !matches!(node, Node::Defined(_))
    })?;
    let truth = if has_truth || !has_lambda { truth } else { [None; 2] };
    // Digits that the user has defined would be taken for that.
    let literals = (0..10).all(|digit| !scope.hides_numeral(Node::Numeral(digit), terms));
    Ok(Words { literals, church, truth, succ: word("succ"), cons: word("cons") })
}

/// The readings that the syntax can write, the likeliest first.
pub fn data_readings(
    evaluator: &mut Evaluator,
    value: &Value,
    effort: Effort,
    budget: &Budget,
) -> Bounded<Vec<Reading>> {
    let declarations = evaluator.scope.declarations_by_name(evaluator.terms, budget);
    match evaluator.syntax.written().about().digits {
        Digits::Scott => readings(evaluator.machine, evaluator.terms, &declarations, value, effort, budget),
        Digits::Church => {
            let read = budget.aside(effort.work, || {
                // `λx.x` acts as 1 does, and is that numeral only by η.
                let (head, _) = observe(evaluator.machine, value, budget)?;
                if evaluator.settings.eta == Eta::Off && !matches!(head, Head::Observed(Observation { taken: 2, .. })) {
                    return Ok(None);
                }
                Reader::new(evaluator.machine, evaluator.terms, &declarations, budget)
                    .read(value.clone(), &Type::Church)
                    .map(Some)
            });
            let reading = |term: Term| Reading {
                term,
                of_type: Type::Church,
                weight: Weight::Leading,
                is_cut: false,
                stop: None,
                has_function: false,
            };
            match read {
                Ok(term) => Ok(term.into_iter().map(reading).collect()),
                Err(ReadError::Stopped(stop)) if stop.ends_statement() => Err(stop),
                Err(_) => Ok(Vec::new()),
            }
        }
        // There are no literals, and users name their own data.
        Digits::Name => Ok(Vec::new()),
    }
}

/// The text of each reading. Also gives the loop, limit or Ctrl-C that cut the first, which is shown all the same.
pub fn data(
    evaluator: &mut Evaluator,
    value: &Value,
    effort: Effort,
    longest: Option<usize>,
    budget: &Budget,
) -> Bounded<(Vec<Excerpt>, Option<Stop>)> {
    let (syntax, mut excerpts) = (evaluator.syntax.written(), Vec::new());
    let found = data_readings(evaluator, value, effort, budget)?;
    let (stop, afterwards) = (found.first().and_then(|first| first.stop), budget.for_afterwards());
    let budget = if stop.is_some() { &afterwards } else { budget };
    for reading in found {
        let longest = if reading.is_cut { Some(NAMES_IN_A_BEGINNING) } else { longest };
        let style = Style { longest, ..Style::plain(syntax) };
        let Some(mut printed) = optional(print(evaluator.terms, reading.term, style, budget))? else { continue };
        if reading.is_cut && std::mem::take(&mut printed.cut) {
            printed.text += " …";
        }
        let command = format!(":as {} it", reading.of_type.describe(&evaluator.terms.names, usize::MAX));
        let excerpt =
            Excerpt { weight: reading.weight, has_function: reading.has_function, ..Excerpt::of(printed, &command) };
        excerpts.push(if reading.is_cut { Excerpt { extent: Extent::Beginning, ..excerpt } } else { excerpt });
    }
    Ok((excerpts, stop))
}
