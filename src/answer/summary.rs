//! What a person is told of a bare expression: which reading is the answer, and which others are worth a line.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Evaluator;
use super::readings::Readings;
use crate::budget::Stop;
use crate::observe::{Head, Weight};
use crate::report::{Answer, Excerpt, Extent, Summary, counted};
use crate::rewrite::Strategy;
use crate::syntax::print::quote_name;

/// A longer value of Strategy B gives the lead to a shorter reading, and gets no line beside one.
const LONGEST_VALUE: usize = 100;
const LONGEST_VALUE_BESIDE: usize = 40;
/// Whatever leads is elided past this, and any other reading past that.
const LONGEST_LEAD: usize = 400;
const LONGEST_READING: usize = 160;
/// Beside a literal, a normal form longer than this adds nothing.
const LONGEST_FORM_BESIDE_DATA: usize = 32;
const MOST_NAMES: usize = 4;
const MOST_FREE_NAMES: usize = 12;

/// What the question asks for, and so what its first line is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lead {
    /// Strategy B's value, unless that is too long to read.
    ShortValue,
    /// A literal, a constructor or the normal form.
    Reading,
    Value(Strategy),
}

#[derive(Clone, Copy)]
pub struct Steps {
    pub count: u64,
    /// Whether they ended in the value, or were left off.
    pub reached_value: bool,
}

fn fits(excerpt: &Excerpt, columns: usize) -> bool {
    excerpt.extent != Extent::Cut && excerpt.text.width() <= columns
}

/// The text within so many columns. `commands` gets the one that shows what is left out.
fn elided(excerpt: &Excerpt, columns: usize, commands: &mut Vec<String>) -> String {
    if (!fits(excerpt, columns) || !excerpt.is_whole()) && !commands.contains(&excerpt.command) {
        commands.push(excerpt.command.clone());
    }
    if fits(excerpt, columns) {
        return excerpt.text.clone();
    }
    let mut used = 0;
    let kept = excerpt.text.chars().take_while(|character| {
        used += character.width().unwrap_or(1);
        used <= columns
    });
    format!("{} …", kept.collect::<String>().trim_end())
}

pub fn summarise(
    evaluator: &Evaluator,
    lead: Lead,
    value: Option<&Excerpt>,
    steps: Steps,
    readings: &Readings,
    stopped: Option<Stop>,
) -> Summary {
    let (first, mut more) = (first_line(lead, value, readings), Vec::new());
    let head = describe_head(evaluator, readings.head);
    if let (Lead::Value(strategy), None) = (lead, value)
        && strategy.is_eager()
    {
        let why = match stopped {
            Some(Stop::Loop(_)) => ": the term loops".to_owned(),
            _ => format!(" after {} (:value it)", counted(steps.count, "step")),
        };
        let lazily = first.map(|first| elided(first, LONGEST_READING, &mut more));
        let answer = Answer::NoValue { why: format!("no value under the strategy {}{why}", strategy.title()), lazily };
        let facts = head.filter(|_| !evaluator.syntax.about().is_for_a_course).map(|head| format!("lazily, {head}"));
        return Summary { answer, facts: facts.into_iter().collect(), readings: Vec::new(), value_under_b: None, more };
    }
    let answer = match first {
        Some(first) => Answer::Text(elided(first, LONGEST_LEAD, &mut more)),
        None if stopped.is_some() => Answer::Stopped,
        None => Answer::TooMuchWork,
    };
    let is_new = |excerpt: &&Excerpt| first.is_none_or(|first| first.text != excerpt.text);
    let other_value = value.filter(is_new);
    let short_value = other_value.filter(|value| fits(value, LONGEST_VALUE_BESIDE));
    let count = counted(steps.count, "step");
    let count = match steps.reached_value {
        true if other_value.is_some() && short_value.is_none() => Some(format!("{count} to a long value (:value it)")),
        true => Some(count),
        false if stopped.is_some() || steps.count == 0 => None,
        false if value.is_some() || lead == Lead::Reading && evaluator.settings.strategy.is_none() => {
            Some(format!("over {count}"))
        }
        false => Some(format!("over {count} (:value it)")),
    };
    let facts = match lead {
        Lead::Value(strategy) if evaluator.syntax.about().is_for_a_course => {
            let is_known = value.is_some_and(|value| value.extent != Extent::Beginning);
            let kind = match (is_known, stopped) {
                (true, _) => Some(strategy.about().ends_in.to_owned()),
                (false, None) => Some(format!("no {} so far", strategy.about().ends_in)),
                (false, Some(_)) => None,
            };
            let free = free_names(evaluator, value).filter(|_| is_known);
            [kind, count, free].into_iter().flatten().collect()
        }
        _ => head.into_iter().chain(count).collect(),
    };
    let mut others: Vec<&Excerpt> = other_readings(readings).filter(is_new).collect();
    others.retain(|other| value.is_none_or(|value| value.text != other.text));
    others.dedup_by(|later, earlier| later.text == earlier.text);
    let readings = others.into_iter().map(|reading| elided(reading, LONGEST_READING, &mut more)).collect();
    Summary { answer, facts, readings, value_under_b: short_value.map(|value| value.text.clone()), more }
}

fn describe_head(evaluator: &Evaluator, head: Option<Head>) -> Option<String> {
    match head? {
        Head::Observed(observation) => Some(format!("observation {observation}")),
        Head::Free(name) => {
            Some(format!("free name {} at the head", quote_name(evaluator.terms.names.text(name), evaluator.syntax)))
        }
        Head::Outer => None,
    }
}

fn free_names(evaluator: &Evaluator, value: Option<&Excerpt>) -> Option<String> {
    let names = &value?.free_names;
    let listed =
        names.iter().take(MOST_FREE_NAMES).map(|&name| quote_name(evaluator.terms.names.text(name), evaluator.syntax));
    let listed = listed.chain((names.len() > MOST_FREE_NAMES).then_some("…".into())).collect::<Vec<_>>().join(" ");
    (!names.is_empty()).then(|| format!("free: {listed}"))
}

fn telling(excerpts: &[Excerpt]) -> impl Iterator<Item = &Excerpt> {
    excerpts.iter().filter(|excerpt| excerpt.weight >= Weight::Telling)
}

fn first_line<'a>(lead: Lead, value: Option<&'a Excerpt>, readings: &'a Readings) -> Option<&'a Excerpt> {
    let Readings { data, normal_form, names, .. } = readings;
    let (leading, form) = (data.iter().find(|data| data.weight == Weight::Leading), normal_form.as_ref());
    // A recursive function has an endless normal form, which says less than its name.
    let best =
        leading.or(form.filter(|form| form.is_whole())).or(telling(names).next()).or(form).or(telling(data).next());
    match (lead, value, best) {
        (Lead::Reading, ..) => best.or(value),
        (Lead::ShortValue, Some(value), Some(best))
            if !fits(value, LONGEST_VALUE) && best.text.len() < value.text.len() =>
        {
            Some(best)
        }
        _ => value.or(best),
    }
}

fn other_readings(Readings { data, normal_form, folded, names, .. }: &Readings) -> impl Iterator<Item = &Excerpt> {
    let longest = if data.is_empty() { LONGEST_READING } else { LONGEST_FORM_BESIDE_DATA };
    let is_worth = move |form: &&Excerpt| fits(form, longest) && (form.is_whole() || names.is_empty());
    normal_form.iter().filter(is_worth).chain(folded).chain(telling(data)).chain(telling(names).take(MOST_NAMES))
}
