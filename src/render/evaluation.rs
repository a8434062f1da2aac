//! The result of a bare expression, laid out for a person. The first line is the answer.

use super::{Look, Role, Styled, fit};
use crate::budget::Stop;
use crate::observe::Weight;
use crate::report::{Evaluation, Excerpt, Extent, Lead, counted};
use crate::rewrite::Strategy;

/// A longer value of Strategy B gives the lead to a shorter reading, and gets no line beside one.
const LONGEST_VALUE: usize = 100;
const LONGEST_VALUE_BESIDE: usize = 40;
/// Whatever leads is elided past this, and any other reading past that.
const LONGEST_LEAD: usize = 400;
const LONGEST_READING: usize = 160;
/// Beside a literal, a normal form longer than this adds nothing.
const LONGEST_FORM_BESIDE_DATA: usize = 32;
const MOST_NAMES: usize = 4;

fn fits(excerpt: &Excerpt, columns: usize) -> bool {
    excerpt.extent != Extent::Cut && fit::head(&excerpt.text, columns).len() == excerpt.text.len()
}

pub fn render(found: &Evaluation, look: Look) -> Vec<Styled<'static>> {
    let mut commands: Vec<String> = Vec::new();
    let mut elide = |excerpt: &Excerpt, columns: usize| {
        if (!fits(excerpt, columns) || excerpt.extent != Extent::Whole) && !commands.contains(&excerpt.command) {
            commands.push(excerpt.command.clone());
        }
        if fits(excerpt, columns) {
            excerpt.text.clone()
        } else {
            format!("{} …", fit::head(&excerpt.text, columns).trim_end())
        }
    };
    let line = |role: Role, text: &str, hang: usize| Styled::new(role, fit::wrap(text, hang, look.width));
    let (lead, mut lines) = (lead(found), Vec::new());
    let failed = match found.lead {
        Lead::Value(strategy) if strategy.is_eager() && found.value.is_none() => Some(strategy),
        _ => None,
    };
    match (failed, lead) {
        (Some(strategy), _) => {
            lines.push(line(Role::Strong, &no_value(found, strategy), 2));
            let lazily = lead.map(|lead| elide(lead, LONGEST_READING));
            lines.extend(lazily.map(|text| line(Role::Plain, &format!("  lazy evaluation gives {text}"), 4)));
        }
        (None, Some(lead)) => lines.push(line(Role::Strong, &elide(lead, LONGEST_LEAD), 0)),
        (None, None) if found.stopped.is_some() => {}
        (None, None) => lines.push(line(Role::Faint, "too much work to show at once (:nf it)", 0)),
    }
    let is_new = |excerpt: &&Excerpt| lead.is_none_or(|lead| lead.text != excerpt.text);
    let other_value = found.value.as_ref().filter(is_new);
    let short_value = other_value.filter(|value| fits(value, LONGEST_VALUE_BESIDE));
    if let Some(facts) = facts(found, other_value.is_some() && short_value.is_none(), failed.is_some()) {
        lines.push(line(Role::Faint, &format!("  {facts}"), 2));
    }
    let mut others: Vec<&Excerpt> = other_readings(found).filter(is_new).collect();
    others.retain(|other| found.value.as_ref().is_none_or(|value| value.text != other.text));
    others.dedup_by(|later, earlier| later.text == earlier.text);
    if !others.is_empty() && failed.is_none() {
        let texts: Vec<String> = others.into_iter().map(|reading| elide(reading, LONGEST_READING)).collect();
        lines.push(line(Role::Plain, &format!("  = {}", texts.join(" = ")), 4));
    }
    lines.extend(short_value.map(|value| line(Role::Faint, &format!("  value under b: {}", value.text), 4)));
    if !commands.is_empty() {
        lines.push(line(Role::Faint, &format!("  more: {}", commands.join(" · ")), 4));
    }
    lines
}

fn telling(excerpts: &[Excerpt]) -> impl Iterator<Item = &Excerpt> {
    excerpts.iter().filter(|excerpt| excerpt.weight >= Weight::Telling)
}

fn lead(found: &Evaluation) -> Option<&Excerpt> {
    let (data, form) = (found.data.iter().find(|data| data.weight == Weight::Leading), found.normal_form.as_ref());
    // A recursive function has an endless normal form, which says less than its name.
    let whole_form = form.filter(|form| form.extent == Extent::Whole);
    let best = data.or(whole_form).or(telling(&found.names).next()).or(form).or(telling(&found.data).next());
    match (found.lead, found.value.as_ref(), best) {
        (Lead::Reading, value, _) => best.or(value),
        (Lead::ShortValue, Some(value), Some(best))
            if !fits(value, LONGEST_VALUE) && best.text.len() < value.text.len() =>
        {
            Some(best)
        }
        (_, value, _) => value.or(best),
    }
}

fn other_readings(found: &Evaluation) -> impl Iterator<Item = &Excerpt> {
    let longest = if found.data.is_empty() { LONGEST_READING } else { LONGEST_FORM_BESIDE_DATA };
    let is_worth =
        move |form: &&Excerpt| fits(form, longest) && (form.extent == Extent::Whole || found.names.is_empty());
    found.normal_form.iter().filter(is_worth).chain(telling(&found.data)).chain(telling(&found.names).take(MOST_NAMES))
}

fn no_value(found: &Evaluation, strategy: Strategy) -> String {
    let why = match found.stopped {
        Some(Stop::Loop(_)) => ": the term loops".to_owned(),
        _ => format!(" after {} (:value it)", counted(found.steps_tried, "step")),
    };
    format!("no value under the strategy {}{why}", strategy.title())
}

fn facts(found: &Evaluation, hides_value: bool, is_lazy: bool) -> Option<String> {
    let observation = found.observation.map(|observation| format!("observation {observation}"));
    let head = observation.or_else(|| Some(format!("free name {} at the head", found.free_head.as_ref()?)));
    if is_lazy {
        return head.map(|head| format!("lazily, {head}"));
    }
    let steps = match found.steps {
        Some(steps) if hides_value => Some(format!("{} to a long value (:value it)", counted(steps, "step"))),
        Some(steps) => Some(counted(steps, "step")),
        None if found.stopped.is_some() || found.steps_tried == 0 => None,
        None if found.value.is_some() => Some(format!("over {}", counted(found.steps_tried, "step"))),
        None => Some(format!("over {} (:value it)", counted(found.steps_tried, "step"))),
    };
    head.into_iter().chain(steps).reduce(|first, second| format!("{first} · {second}"))
}
