//! Why an evaluation failed, and where. The fast machine only knows which definitions were running,
//! so the question is evaluated again here, for a moment, with its types and places.

use super::graph::{CellId, Node};
use super::program::{Code, Role};
use super::reducer::{Action, Frame, Lambdas, Redex, Reducer};
use super::repeat::Loop;
use super::{Context, Question};
use crate::budget::{Bounded, Stop};
use crate::observe::Type;
use crate::report::{Diagnostic, Severity};
use crate::syntax::Place;
use crate::syntax::print::quoted;
use crate::term::Name;

/// A call looks among so many of those that led to it for one of the same function, and takes its place.
const NEAREST_CALLERS: usize = 8;
/// A bare expression shows no more of an endless value than this.
const MOST_PARTS_SHOWN: u64 = 2000;
const MOST_CALLERS_SEARCHED: usize = 64;
const MOST_CALLS_SHOWN: usize = 5;
/// A recursion this deep is worth a note, if the evaluation has met a limit.
const DEEP_RECURSION: u32 = 100;
const PEEK_WORK: u64 = 50_000;

/// How the evaluation failed.
#[derive(Clone, Copy)]
pub enum Symptom<'a> {
    /// Its value reads as no data.
    NoData,
    /// It starts as data, and the rest was too much work to show. That is most likely right.
    Unfinished,
    /// Its value is wrong, or is not of this type.
    WrongValue(Option<&'a Type>),
    /// It met a loop or a limit.
    NoAnswer,
    Interrupted,
}

/// A note that names the user's definitions that were running when the fast machine was stopped.
pub fn running(context: &Context) -> Option<Diagnostic> {
    let own = context.machine.running().into_iter().filter(|&id| !context.is_built_in(id));
    let own = own.filter_map(|id| Some((context.terms.definition(id).name, context.place_of(id)?)));
    let mut own = own.filter(|(_, place)| !place.text().is_empty());
    let (name, place) = own.next()?;
    let outer: Vec<String> = (own.take(MOST_CALLS_SHOWN))
        .map(|(name, place)| format!("`{}`{}", quoted(context.terms, name), at(&place)))
        .collect();
    let note = Diagnostic::new(Severity::Note, format!("`{}` was running", quoted(context.terms, name))).at(place);
    Some(if outer.is_empty() { note } else { note.with_hint(format!("it was needed by {}", outer.join(", "))) })
}

fn at(place: &Place) -> String {
    if place.source.is_typed() { String::new() } else { format!(" at {}", place.file_and_line()) }
}

/// Notes on the first mismatch in the evaluation of a question, or else on a recursion that does not end.
pub fn diagnose(question: &Question, symptom: Symptom, work: u64, context: &mut Context) -> Bounded<Vec<Diagnostic>> {
    context.focus = &[];
    let mut reducer = Reducer::new(question, Lambdas::Kept, context)?;
    // The latest call, and then for each function the latest call that was `DEEP_RECURSION` deep.
    let mut kept = vec![reducer.root];
    let ran = context.budget.aside(work, || {
        while let Some(redex) = reducer.next(context)?
            && reducer.mismatch.is_none()
            && (reducer.finished < MOST_PARTS_SHOWN || !matches!(symptom, Symptom::NoData | Symptom::Unfinished))
        {
            let record = reducer.record_call(&redex);
            kept[0] = record.unwrap_or(kept[0]);
            if let Some(record) = record.filter(|&record| reducer.depth(record) == DEEP_RECURSION) {
                let same = kept[1..].iter().position(|&other| reducer.called(other) == reducer.called(record));
                same.into_iter().for_each(|at| _ = kept.swap_remove(at + 1));
                kept.push(record);
            }
            reducer.contract(redex, record.or_else(|| reducer.caller(&redex)), context)?;
            reducer.tidy(&kept, context)?;
        }
        Ok(())
    });
    if let Err(stop @ (Stop::Interrupt | Stop::Closed)) = ran {
        return Err(stop);
    }
    let budget = context.budget.for_afterwards();
    let context = &mut context.within(&budget);
    if let Some(found) = reducer.mismatch {
        return reducer.describe(found, context);
    }
    let deepest =
        reducer.callers(Some(kept[0])).take(MOST_CALLERS_SEARCHED).max_by_key(|&record| reducer.depth(record));
    let is_sample = |&record: &CellId| {
        deepest.is_some_and(|deepest| {
            reducer.depth(deepest) >= DEEP_RECURSION && reducer.called(deepest) == reducer.called(record)
        })
    };
    let found = match (symptom, ran, kept[1..].iter().copied().find(is_sample)) {
        (Symptom::WrongValue(wanted), ..) => reducer.check_result(wanted, context)?,
        (_, Err(_), Some(sample)) if deepest.is_some_and(|deepest| reducer.is_same_call(sample, deepest)) => {
            let call = reducer.evaluated_call(sample, context)?;
            reducer.note_at(sample, format!("`{call}` calls itself with the same arguments, without end"), context)?
        }
        (Symptom::NoData | Symptom::Unfinished, ..) => {
            return Ok(reducer.check_result(None, context)?.into_iter().collect());
        }
        (_, Err(Stop::Loop(_)), _) => reducer.describe_loop(kept[0], context)?,
        (_, Err(_), Some(sample)) => {
            let call = reducer.evaluated_call(sample, context)?;
            let message = format!("this recursion was still going on; its call number {DEEP_RECURSION} was `{call}`");
            reducer.note_at(sample, message, context)?
        }
        _ => None,
    };
    let mut notes = reducer.pun.map_or(Ok(Vec::new()), |found| reducer.describe(found, context))?;
    notes.extend(found);
    Ok(notes)
}

impl Reducer {
    /// The name of the definition or local function that a call is of.
    pub fn function_name(&self, call: CellId) -> Option<Name> {
        match self.graph[self.graph.spine(call).0].node {
            Node::Global(id) => Some(self.program.global(id).name),
            Node::Closure(code, _) if let Code::Lambda(_, _, Some(local)) = self.program.code(code) => Some(local.name),
            _ => None,
        }
    }

    /// Evaluates a value a little further than the program has, since a note says more without `_`.
    pub(super) fn peek(&mut self, cell: CellId, context: &mut Context) -> Bounded<()> {
        self.aside(Frame::Finish(cell), self.clock + PEEK_WORK, context, |reducer, redex, context| {
            reducer.contract(redex, reducer.caller(&redex), context).map(|()| true)
        })
    }

    fn evaluated_call(&mut self, record: CellId, context: &mut Context) -> Bounded<String> {
        if let Node::Call { call, .. } = self.graph[record].node {
            self.graph.arguments(call).into_iter().try_for_each(|argument| self.peek(argument, context))?;
        }
        self.describe_call(record, context)
    }

    fn callers(&self, first: Option<CellId>) -> impl Iterator<Item = CellId> {
        std::iter::successors(first, |&record| self.graph[record].origin.caller)
    }

    /// The function of a recorded call.
    fn called(&self, record: CellId) -> Option<Name> {
        if let Node::Call { call, .. } = self.graph[record].node { self.function_name(call) } else { None }
    }

    /// For two records of calls of one function.
    fn is_same_call(&self, first: CellId, second: CellId) -> bool {
        let (Node::Call { call: ours, .. }, Node::Call { call: theirs, .. }) =
            (self.graph[first].node, self.graph[second].node)
        else {
            return false;
        };
        let mut pairs = self.graph.arguments(ours).into_iter().zip(self.graph.arguments(theirs));
        first != second && pairs.all(|(ours, theirs)| self.graph.is_same(ours, theirs))
    }

    /// How deep a recorded call is in a recursion, from 1.
    fn depth(&self, record: CellId) -> u32 {
        if let Node::Call { number, .. } = self.graph[record].node { number } else { 0 }
    }

    /// The record for a call of the user's. It takes the place of the one before it in a recursion,
    /// so that a long one keeps no long chain of them.
    fn record_call(&mut self, redex: &Redex) -> Option<CellId> {
        let is_local = matches!(redex.action, Action::Beta(code) if self.program.unit(code).role == Role::Focus);
        let name = self.function_name(redex.cell).filter(|_| is_local || self.callee(redex).is_some())?;
        let callers = self.callers(self.graph[redex.cell].origin.caller);
        let earlier = callers.take(NEAREST_CALLERS).find(|&record| self.called(record) == Some(name));
        let record = self.record(redex, earlier.map_or(1, |earlier| self.depth(earlier).saturating_add(1)));
        // The first call of a recursion stays, since it says where that was started.
        if let (Some(earlier), Node::Call { call, number: 3.., .. }) = (earlier, self.graph[record].node) {
            let outer = self.graph[earlier].origin.caller;
            (self.graph[record].origin.caller, self.graph[call].origin.caller) = (outer, outer);
        }
        Some(record)
    }

    /// A note at the place where a cell was made, with the calls that led there.
    pub(super) fn note_at(
        &mut self,
        cell: CellId,
        message: String,
        context: &mut Context,
    ) -> Bounded<Option<Diagnostic>> {
        let Some(place) = self.program.place(self.graph[cell].origin.site) else { return Ok(None) };
        Ok(Some(Diagnostic::new(Severity::Note, message).at(place).with_hint(self.calls_around(cell, context)?)))
    }

    fn calls_around(&mut self, cell: CellId, context: &mut Context) -> Bounded<String> {
        let records: Vec<CellId> = self.callers(self.graph[cell].origin.caller).take(MOST_CALLS_SHOWN).collect();
        let mut lines = Vec::new();
        for record in records {
            let (call, place) =
                (self.evaluated_call(record, context)?, self.program.place(self.graph[record].origin.site));
            if call != "it" {
                let lead = if lines.is_empty() { "this is in" } else { "which is in" };
                let from = place.as_ref().map_or(String::new(), at);
                lines.push(format!("{lead} `{call}`{}{from}", if from.is_empty() { "" } else { ", called" }));
            }
        }
        Ok(lines.join(",\n"))
    }

    fn describe_loop(&mut self, latest: CellId, context: &mut Context) -> Bounded<Option<Diagnostic>> {
        let Some(top) = self.thread.stack.last().map(|frame| frame.cell()) else { return Ok(None) };
        match (self.thread.looping, Some(latest).filter(|&latest| self.depth(latest) > 1)) {
            (Loop::Call, Some(record)) => {
                let call = self.evaluated_call(record, context)?;
                self.note_at(record, format!("`{call}` is called again before it has ended"), context)
            }
            _ if self.program.unit(self.graph[top].origin.site).name.is_none() => Ok(None),
            (Loop::Unplaced, _) => self.note_at(top, "this was still being evaluated".to_owned(), context),
            _ => self.note_at(top, "the value of this is needed to compute it".to_owned(), context),
        }
    }
}
