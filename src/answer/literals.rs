//! How the result of a bare expression reads: as data, and as a normal form.

use super::Evaluator;
use super::normal_form::normal_form;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::machine::Value;
use crate::observe::{Effort, ReadError, Reader, Reading, Type, Weight, Words, readings, sketch};
use crate::report::{Evaluation, Excerpt, Extent, Lead};
use crate::rewrite::{Eta, Strategy, eta_reduce};
use crate::syntax::Digits;
use crate::syntax::print::{Style, print};
use crate::term::{Node, Term};

/// The beginning of endless data is cut here even in JSON.
const NAMES_IN_A_BEGINNING: usize = 100;
/// Work for a normal form that is only one reading among others.
const NORMAL_FORM_WORK: u64 = 40_000;
/// What a first line gets: about a second, and as many items as it could show.
const FOR_A_FIRST_LINE: Effort = Effort { work: 60_000_000, items: 400 };
/// A normal form of more parts than the first number is shown by as many as the second.
const MOST_PARTS: usize = 400;
const PARTS_OF_A_BEGINNING: usize = 12;

/// Nothing is cut, so under `normal` the machine finishes the value however long that takes.
pub fn read_for_programs(
    evaluator: &mut Evaluator,
    value: &Value,
    found: &mut Evaluation,
    budget: &Budget,
) -> Bounded<()> {
    if lacks_normal_value(found) {
        let mark = evaluator.terms.mark();
        let finished = whole_form(evaluator, value, None, budget);
        found.value = noting(finished, &mut found.stopped)?;
        evaluator.terms.release(mark);
        budget.change_engine();
    }
    found.data = as_data(evaluator, value, Effort::GLANCE, None, budget)?;
    found.normal_form = optional(budget.aside(NORMAL_FORM_WORK, || whole_form(evaluator, value, None, budget)))?;
    Ok(())
}

/// `question` is the term that `value` came from.
pub fn read_for_people(
    evaluator: &mut Evaluator,
    question: Term,
    value: &Value,
    longest: usize,
    found: &mut Evaluation,
    budget: &Budget,
) -> Bounded<()> {
    let most = evaluator.settings.limits.steps.unwrap_or(u64::MAX).max(Effort::GLANCE.work);
    let work = if found.stopped.is_some() { Effort::GLANCE.work } else { FOR_A_FIRST_LINE.work.min(most) };
    if lacks_normal_value(found) {
        let (excerpt, stop) =
            budget.allowing(work, || beginning(evaluator, value, Words::default(), longest, budget))?;
        (found.value, found.stopped) = (excerpt, stop.filter(|&stop| stop != Stop::Allowance));
        budget.change_engine();
    }
    let words = words_of(evaluator, question, budget)?;
    found.data = as_data(evaluator, value, Effort { work, ..FOR_A_FIRST_LINE }, Some(longest), budget)?;
    found.normal_form = if found.data.iter().any(|reading| reading.weight == Weight::Leading) {
        optional(budget.aside(NORMAL_FORM_WORK, || whole_form(evaluator, value, Some(longest), budget)))?
    } else {
        let work = if found.lead == Lead::Reading || found.value.is_none() { work } else { NORMAL_FORM_WORK };
        budget.aside(work, || beginning(evaluator, value, words, longest, budget))?.0
    };
    Ok(())
}

fn lacks_normal_value(found: &Evaluation) -> bool {
    found.lead == Lead::Value(Strategy::Normal) && found.value.is_none() && found.stopped.is_none()
}

fn whole_form(evaluator: &mut Evaluator, value: &Value, longest: Option<usize>, budget: &Budget) -> Bounded<Excerpt> {
    let normal = normal_form(evaluator, value.clone(), budget)?;
    evaluator.excerpt(normal, longest, ":nf it", budget)
}

/// As much of the normal form as there is work and room for, and why there is no more.
fn beginning(
    evaluator: &mut Evaluator,
    value: &Value,
    words: Words,
    longest: usize,
    budget: &Budget,
) -> Bounded<(Option<Excerpt>, Option<Stop>)> {
    let mut drawn = sketch(evaluator.machine, evaluator.terms, value, words, MOST_PARTS, budget)?;
    let stop = drawn.stop;
    if drawn.has_more && stop.is_none() {
        drawn = sketch(evaluator.machine, evaluator.terms, value, words, PARTS_OF_A_BEGINNING, budget)?;
    }
    let written = budget.afresh(NORMAL_FORM_WORK, || {
        let term = if evaluator.settings.eta == Eta::On {
            eta_reduce(evaluator.terms, drawn.term, budget)?
        } else {
            drawn.term
        };
        evaluator.excerpt(term, Some(longest), ":nf it", budget)
    });
    let is_whole = !drawn.has_more && drawn.stop.is_none();
    let excerpt = optional(written)?.filter(|excerpt| excerpt.text != "…").map(|excerpt| match excerpt.extent {
        Extent::Whole if !is_whole => Excerpt { extent: Extent::Beginning, ..excerpt },
        _ => excerpt,
    });
    Ok((excerpt, stop))
}

/// An answer uses the words of its question: who wrote lambdas for truth values gets those back.
fn words_of(evaluator: &Evaluator, question: Term, budget: &Budget) -> Bounded<Words> {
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
            let mut reader = Reader::new(evaluator.machine, evaluator.terms, &declarations, budget);
            match budget.aside(effort.work, || reader.read(value.clone(), &Type::Church)) {
                Ok(term) => Ok(vec![Reading { term, of_type: Type::Church, weight: Weight::Leading, is_cut: false }]),
                Err(ReadError::Stopped(stop)) if stop.ends_statement() => Err(stop),
                Err(_) => Ok(Vec::new()),
            }
        }
        // There are no literals, and users name their own data.
        Digits::Name => Ok(Vec::new()),
    }
}

fn as_data(
    evaluator: &mut Evaluator,
    value: &Value,
    effort: Effort,
    longest: Option<usize>,
    budget: &Budget,
) -> Bounded<Vec<Excerpt>> {
    let (syntax, mut excerpts) = (evaluator.syntax.written(), Vec::new());
    let found = data_readings(evaluator, value, effort, budget)?;
    for reading in found {
        let longest = if reading.is_cut { Some(NAMES_IN_A_BEGINNING) } else { longest };
        let style = Style { longest, ..Style::plain(syntax) };
        let Some(mut printed) = optional(print(evaluator.terms, reading.term, style, budget))? else { continue };
        if reading.is_cut && std::mem::take(&mut printed.cut) {
            printed.text += " …";
        }
        let command = format!(":as {} it", reading.of_type.describe(&evaluator.terms.names, usize::MAX));
        let excerpt = Excerpt { weight: reading.weight, ..Excerpt::of(printed, &command) };
        excerpts.push(if reading.is_cut { Excerpt { extent: Extent::Beginning, ..excerpt } } else { excerpt });
    }
    Ok(excerpts)
}

/// Notes the first stop, and passes on only one that ends the whole statement.
pub fn noting<T>(result: Bounded<T>, stopped: &mut Option<Stop>) -> Bounded<Option<T>> {
    *stopped = stopped.or(result.as_ref().err().copied());
    optional(result)
}
