//! A student's copy of an exercise, marked for the page.

use std::rc::Rc;

use lambada::frontend::{Diagnostic, Exercise, Host, Mark};
use serde::{Deserialize, Serialize};

use crate::Range;
use crate::host::Browser;
use crate::remarks::in_words;
use crate::settings::{self, Named};

/// It tells the places in the student's text from those in the exercise.
const HANDED_IN: &str = "your file";

/// The exercise as the teacher set it.
#[derive(Deserialize)]
pub struct Given {
    name: String,
    text: String,
    settings: Named,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Marked {
    Unusable { reason: String },
    Marks { score: String, most: String, tasks: Vec<Task> },
}

#[derive(Serialize)]
pub struct Task {
    name: String,
    score: String,
    most: String,
    /// Why it is not earned.
    loss: Option<String>,
    place: Option<Range>,
}

pub fn mark(host: Rc<Browser>, name: &str, given: &Given) -> Marked {
    let handed_in = host.read(name.as_ref(), usize::MAX);
    let unusable = |faults: Vec<Diagnostic>| faults.into_iter().next().map(in_words).unwrap_or_default();
    let marks = Exercise::new(&given.name, &given.text, settings::from_named(&given.settings).0, host)
        .map_err(unusable)
        .and_then(|exercise| exercise.mark(HANDED_IN, handed_in).map_err(|_| "the marking was stopped".to_owned()));
    match marks {
        Err(reason) => Marked::Unusable { reason },
        Ok(marks) => Marked::Marks {
            score: marks.score().to_string(),
            most: marks.most().to_string(),
            tasks: marks.marks.into_iter().map(task).collect(),
        },
    }
}

fn task(mark: Mark) -> Task {
    let place = mark.loss.as_ref().and_then(|loss| loss.place.as_ref()).filter(|place| place.source.name == HANDED_IN);
    Task {
        place: place.map(|place| Range::of(&place.span.range(), &place.source.text)),
        score: mark.score().to_string(),
        most: mark.task.points.to_string(),
        name: mark.task.name,
        loss: mark.loss.map(in_words),
    }
}
