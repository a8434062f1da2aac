//! The tasks of an exercise: their names and points, and whether a handed-in file earns them.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::definitions::{Key, Marker};
use super::rules::leap;
use super::{Judged, objection};
use crate::answer::proof::is_written_alike;
use crate::budget::Stop;
use crate::report::{Diagnostic, Points, Task};
use crate::syntax::Span;
use crate::syntax::ast::{Action, ExprId};
use crate::syntax::proof::Proof;
use crate::term::Term;

const LONGEST_NAME: usize = 72;
/// Of several proofs with one name, so many are tried.
const MOST_TRIED: usize = 3;

impl Marker {
    fn task_keys(&self) -> Vec<Key> {
        let keys = (0..self.exercise.items.len()).map(Key::Given);
        keys.filter(|&key| self.item(key).statement().action.is_check()).collect()
    }

    fn proof(&self, key: Key) -> Option<&Proof> {
        if let Action::Prove(proof) = &self.item(key).statement().action { Some(proof) } else { None }
    }

    fn text(&self, key: Key) -> &str {
        &self.sheet(key).source.text[self.item(key).statement().span.range()]
    }

    pub fn list_tasks(&mut self) -> Judged<Vec<Task>> {
        let (mut tasks, mut names) = (Vec::new(), FxHashSet::default());
        for key in self.task_keys() {
            self.lowered(key, |all| all)?;
            let name = match self.proof(key) {
                Some(proof) => {
                    let name = self.interpreter.terms.names.text(proof.name).to_owned();
                    if !names.insert(proof.name) {
                        return self.refuse(key, proof.name_span, format!("there are two proofs named `{name}`"), "");
                    }
                    name
                }
                None => {
                    let text = self.text(key).split_whitespace().collect::<Vec<&str>>().join(" ");
                    let end = text.floor_char_boundary(LONGEST_NAME);
                    if end < text.len() { format!("{}…", &text[..end]) } else { text }
                }
            };
            tasks.push(Task { name, points: self.points(key)? });
        }
        if tasks.is_empty() {
            let message =
                format!("{} has no proof and no `assert`, so there is nothing to mark", self.exercise.source.name);
            return Err(objection(message).with_hint("the exercise comes first, and then the handed-in files").into());
        }
        Ok(tasks)
    }

    /// What `points: N` says, in the comment lines just above a task or at the end of its last line.
    fn points(&self, key: Key) -> Judged<Points> {
        const LABEL: &str = "points:";
        let (Key::Given(at) | Key::HandedIn(at), text) = (key, &self.exercise.source.text);
        let span = |at: usize| self.exercise.items.get(at).map(|item| item.statement().span);
        let own = self.item(key).statement().span;
        let before = text[at.checked_sub(1).and_then(span).map_or(0, Span::end).min(own.start())..own.start()]
            .replace("\r\n", "\n");
        let mut above: Vec<&str> = before.split(['\n', '\r']).skip(usize::from(at > 0)).collect();
        let beside = above.pop();
        let after =
            text[own.end()..span(at + 1).map_or(text.len(), Span::start).max(own.end())].split(['\n', '\r']).next();
        let lines =
            after.into_iter().chain(beside).chain(above.into_iter().rev().take_while(|line| !line.trim().is_empty()));
        let Some(rest) =
            lines.map(str::to_lowercase).find_map(|line| Some(line.split_once(LABEL)?.1.trim_start().to_owned()))
        else {
            return Ok(Points::ONE);
        };
        let number = rest.split(|sign: char| !sign.is_ascii_digit() && !".,".contains(sign)).next().unwrap_or_default();
        let wrong = || {
            self.refuse(
                key,
                own,
                "the comment on this task gives no number of points".to_owned(),
                "write `-- points: 3` or `-- points: 0.5`",
            )
        };
        Points::parse(number.trim_end_matches(['.', ','])).map_or_else(wrong, Ok)
    }

    /// For each task, why it is not earned. Only an interrupt is an error.
    pub fn losses(&mut self) -> Judged<Vec<Option<Diagnostic>>> {
        // An explanation may use any of the given names.
        for at in 0..self.exercise.items.len() {
            self.refill();
            if self.is_fixed(at) {
                self.make(Key::Given(at)).or_else(|error| if is_interrupt(&error) { Err(error) } else { Ok(()) })?;
            }
        }
        let tasks = self.task_keys();
        let loss = |key| match self.judge(key) {
            Err(error) if is_interrupt(&error) => Err(error),
            judged => Ok(judged.err().map(|error| *error)),
        };
        tasks.into_iter().map(loss).collect()
    }

    fn judge(&mut self, task: Key) -> Judged<()> {
        self.refill();
        self.make(task)?;
        let Some(name) = self.proof(task).map(|proof| proof.name) else { return self.run_item(task) };
        let count = self.handed_in.as_ref().map_or(0, |sheet| sheet.items.len());
        let is_named = |&key: &Key| self.proof(key).is_some_and(|proof| proof.name == name);
        let own: Vec<Key> = (0..count).rev().map(Key::HandedIn).filter(is_named).take(MOST_TRIED).collect();
        let mut reason = self.broken(name, None).err().filter(|_| own.is_empty());
        for key in own {
            match self.judge_proof(key, task) {
                // The exercise's own proof would only run into the same limit.
                Err(error) if is_interrupt(&error) || (error.stop.is_some() && self.text(key) == self.text(task)) => {
                    return Err(error);
                }
                Err(error) => reason = reason.or(Some(error)),
                Ok(()) => return Ok(()),
            }
        }
        self.refill();
        self.run_item(task).map_err(|error| match reason {
            Some(reason) if !is_interrupt(&error) => reason,
            _ => error,
        })
    }

    fn judge_proof(&mut self, key: Key, task: Key) -> Judged<()> {
        let (Some(own), Some(given)) = (self.proof(key).cloned(), self.proof(task).cloned()) else {
            unreachable!("both are proofs")
        };
        if let (Some(step), None) = (leap(&own), leap(&given)) {
            let message = format!(
                "this exercise wants each step, and `{}` stands for many",
                &self.sheet(key).source.text[step.sign.range()]
            );
            return self.refuse(key, step.sign, message, "write them one by one");
        }
        if given.must_finish && !own.must_finish && given.steps.is_empty() {
            return self.refuse(
                key,
                own.name_span,
                "this proof must reach a normal form".to_owned(),
                "start it with `eval`",
            );
        }
        self.make(key)?;
        let ends = |all: Vec<ExprId>| vec![all[0], all[all.len() - 1]];
        let (wanted, found) = (self.lowered(task, ends)?, self.lowered(key, ends)?);
        // A proof that has no steps yet leaves its end to the student.
        for (at, verb) in ["start", "end"].into_iter().enumerate().take(if given.steps.is_empty() { 1 } else { 2 }) {
            let (budget, terms) = (self.interpreter.reading_budget(), &mut self.interpreter.terms);
            if !is_written_alike(terms, wanted[at].0, found[at].0, &budget).map_err(|stop| self.describe(key, stop))? {
                let [term, written] = [(task, wanted[at].1), (key, found[at].1)]
                    .map(|(key, span)| &self.sheet(key).source.text[span.range()]);
                let hint =
                    if term == written { "one of its names is free there, and this file defines it" } else { "" };
                let term = term.split_whitespace().collect::<Vec<&str>>().join(" ");
                return self.refuse(
                    key,
                    found[at].1,
                    format!("the proof must {verb} with `{term}`, as in the exercise"),
                    hint,
                );
            }
        }
        self.run_item(key)
    }

    /// The terms of some of an item's expressions, with their places.
    fn lowered(&mut self, key: Key, choose: fn(Vec<ExprId>) -> Vec<ExprId>) -> Judged<Vec<(Term, Span)>> {
        self.bind(key)?;
        let (script, chosen) =
            (Rc::clone(&self.item(key).script), choose(self.item(key).statement().action.expressions()));
        self.run(key, script, |interpreter, run| {
            chosen.into_iter().map(|expr| Ok((interpreter.lower(expr, run)?, run.script.span(expr)))).collect()
        })
    }
}

fn is_interrupt(error: &Diagnostic) -> bool {
    matches!(error.stop, Some(Stop::Interrupt | Stop::Closed))
}
