//! The result of a bare expression, laid out for a person.

use unicode_width::UnicodeWidthStr;

use super::palette::Role;
use super::{Look, fit};
use crate::observe::Head;
use crate::report::{Evaluation, Excerpt, counted};

/// A longer value gives the lead to a shorter reading.
const LONGEST_VALUE: usize = 100;
/// Whatever leads is elided past this, and any other reading past that.
const LONGEST_LEAD: usize = 400;
const LONGEST_READING: usize = 160;
/// Beside a literal, a normal form longer than this adds nothing.
const LONGEST_FORM_BESIDE_DATA: usize = 32;
const MOST_NAMES: usize = 4;

/// Something that can be shown, and the command that prints it whole.
type Shown<'a> = (&'a Excerpt, &'static str);

fn fits(excerpt: &Excerpt, columns: usize) -> bool {
    !excerpt.is_cut && fit::head(&excerpt.text, columns).len() == excerpt.text.len()
}

pub fn render(found: &Evaluation, look: Look) -> Vec<String> {
    let data = found.data.iter().filter(|reading| reading.is_telling).map(|reading| (reading, ":as TYPE it"));
    let names = found.names.iter().filter(|name| name.is_telling).take(MOST_NAMES).map(|name| (name, ":info"));
    let longest_form = if found.data.is_empty() { usize::MAX } else { LONGEST_FORM_BESIDE_DATA };
    let form = found.normal_form.iter().filter(|form| form.text.width() <= longest_form).map(|form| (form, ":nf it"));
    let value = found.value.as_ref().map(|value| (value, if found.steps.is_some() { ":value it" } else { ":nf it" }));

    let best = data.clone().chain(form.clone()).chain(names.clone()).next();
    let lead = match (value, best) {
        (Some((value, _)), Some((reading, _)))
            if !fits(value, LONGEST_VALUE) && reading.text.len() < value.text.len() =>
        {
            best
        }
        _ => value.or(best),
    };
    let is_new = |(excerpt, _): &Shown| lead.is_none_or(|(lead, _)| lead.text != excerpt.text);
    let mut readings: Vec<Shown> =
        form.filter(|(form, _)| fits(form, LONGEST_READING)).chain(data).chain(names).filter(is_new).collect();
    readings.dedup_by(|later, earlier| later.0.text == earlier.0.text);

    let is_value_shown = value.filter(is_new).is_none();
    let mut commands: Vec<&str> = Vec::new();
    let mut elide = |(excerpt, command): Shown, columns: usize| {
        if fits(excerpt, columns) {
            return excerpt.text.clone();
        }
        commands.extend((!commands.contains(&command)).then_some(command));
        format!("{} …", fit::head(&excerpt.text, columns).trim_end())
    };
    let line = |role: Role, text: &str, hang: usize| look.paint(role, &fit::wrap(text, hang, look.width));
    let mut lines: Vec<String> =
        lead.map(|lead| line(Role::Value, &elide(lead, LONGEST_LEAD), 0)).into_iter().collect();
    if lead.is_none() && found.stopped.is_none() {
        let why = match found.steps_tried {
            0 => "a term too large to show at once (:value it)".to_owned(),
            steps => format!("no value after {}", counted(steps, "step")),
        };
        lines.push(line(Role::Faint, &why, 0));
    }
    lines.extend(facts(found, is_value_shown).map(|facts| line(Role::Faint, &format!("  {facts}"), 2)));
    if !readings.is_empty() {
        let texts: Vec<String> = readings.into_iter().map(|reading| elide(reading, LONGEST_READING)).collect();
        lines.push(line(Role::Plain, &format!("  = {}", texts.join(" = ")), 4));
    }
    if !commands.is_empty() {
        lines.push(line(Role::Faint, &format!("  in full: {}", commands.join(" · ")), 4));
    }
    lines
}

fn facts(found: &Evaluation, is_value_shown: bool) -> Option<String> {
    let observation = found.head.map(|head| match head {
        Head::Observed(observation) => format!("observation {observation}"),
        _ => "no observation".to_owned(),
    });
    let ending = if is_value_shown { "" } else { " to a long value (:value it)" };
    let steps = found.steps.map(|steps| format!("{}{ending}", counted(steps, "step")));
    observation.into_iter().chain(steps).reduce(|first, second| format!("{first} · {second}"))
}
