//! Why an evaluation failed, and where. The fast machine only knows which definitions were running,
//! so the question is evaluated again here, for a moment, with its types and places.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::graph::{CellId, Node, State};
use super::matching::Mismatch;
use super::program::{Code, CodeId, FamilyId, Role, Tag};
use super::reducer::{Action, Frame, Lambdas, Redex, Reducer};
use super::{Context, Question};
use crate::budget::{Bounded, Stop};
use crate::observe::Type;
use crate::report::{Diagnostic, Severity, counted};
use crate::scope::tree::Family;
use crate::syntax::Place;
use crate::syntax::print::quoted;
use crate::term::Name;

/// A call looks among so many of those that led to it for one of the same function, and takes its place.
const NEAREST_CALLERS: usize = 8;
const MOST_CALLERS_SEARCHED: usize = 64;
const MOST_HOLDERS: usize = 3;
const MOST_CALLS_SHOWN: usize = 5;
/// A recursion this deep is worth a note, if the evaluation has met a limit.
const DEEP_RECURSION: u32 = 100;
const LONGEST_QUOTED: usize = 60;
const PEEK_WORK: u64 = 50_000;

/// How the evaluation failed.
#[derive(Clone, Copy)]
pub enum Symptom<'a> {
    /// Its value reads as no data, which may well be right.
    NoData,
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

/// The constructors of a type, if it has any.
fn family_of(of_type: &Type, context: &mut Context) -> Option<Family> {
    let first = match of_type {
        Type::Any | Type::Church => return None,
        Type::Declared(declaration, _) => return Some(Family::declared(declaration)),
        Type::Bool => "true",
        Type::Nat | Type::Char => "zero",
        Type::String | Type::List(_) => "nil",
        Type::Pair(..) => "pair",
    };
    Some(Family::built_in(context.terms.names.intern(first), &mut context.terms.names)?.0)
}

fn without_brackets(text: &str) -> &str {
    let never_closes = |inside: &&str| {
        let mut depths = inside.chars().scan(0, |depth, sign| {
            *depth += i32::from(sign == '(') - i32::from(sign == ')');
            Some(*depth)
        });
        depths.all(|depth| depth >= 0)
    };
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(never_closes).unwrap_or(text)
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
        (Symptom::NoData, ..) => return Ok(reducer.check_result(None, context)?.into_iter().collect()),
        (Symptom::WrongValue(wanted), ..) => reducer.check_result(wanted, context)?,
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
    fn peek(&mut self, cell: CellId, context: &mut Context) -> Bounded<()> {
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
    fn note_at(&mut self, cell: CellId, message: String, context: &mut Context) -> Bounded<Option<Diagnostic>> {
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
        match Some(latest).filter(|&latest| self.thread.has_repeated && self.depth(latest) > 1) {
            Some(record) => {
                let call = self.evaluated_call(record, context)?;
                self.note_at(record, format!("`{call}` is called again before it has ended"), context)
            }
            None if self.program.unit(self.graph[top].origin.site).name.is_some() => {
                self.note_at(top, "the value of this is needed to compute it".to_owned(), context)
            }
            None => Ok(None),
        }
    }

    pub fn describe(
        &mut self,
        Mismatch { taker, family, value }: Mismatch,
        context: &mut Context,
    ) -> Bounded<Vec<Diagnostic>> {
        let site = self.graph[taker].origin.site;
        let called = self.head_of(site).0.map(|name| quoted(context.terms, name));
        let inside = match self.graph[taker].node {
            Node::Case(_, branches, _) => Some(self.program.unit(self.program.branches(branches)[0].body)),
            _ => None,
        };
        let who = match (inside.map(|unit| (unit.role, unit.name.map(|name| quoted(context.terms, name)))), called) {
            (Some((Role::Focus, _)), _) => "this `case`".to_owned(),
            (Some((_, Some(inner))), Some(outer)) if inner != outer => format!("in this call of `{outer}`, `{inner}`"),
            (Some((_, Some(name))), _) | (_, Some(name)) => format!("`{name}`"),
            _ => "this".to_owned(),
        };
        let wanted = self.a_value_of(family, context);
        let message = format!("{who} takes {wanted}, and is given {}", self.phrase(value, context)?);
        let mut notes =
            vec![self.note_at(taker, message.clone(), context)?.unwrap_or(Diagnostic::new(Severity::Note, message))];
        let line = |site: CodeId| self.program.place(site).map(|place| (Rc::as_ptr(&place.source), place.line()));
        let (made, holders) = (self.graph[value].origin.site, self.holders(value, family, context));
        if holders.is_empty() && line(made) != line(site) {
            notes.extend(
                self.program
                    .place(made)
                    .map(|place| Diagnostic::new(Severity::Note, "that value was made here").at(place)),
            );
        }
        for (name, place) in holders {
            let message = format!(
                "that value is given to `{}` here, whose declaration has {wanted}",
                quoted(context.terms, name)
            );
            notes.push(Diagnostic::new(Severity::Note, message).at(place));
        }
        Ok(notes)
    }

    /// The first few places at which a value was put in a field that is declared to have another type.
    fn holders(&self, value: CellId, family: FamilyId, context: &mut Context) -> Vec<(Name, Place)> {
        let (declarations, value, mut found) = (context.scope.declarations(), self.graph.follow(value), Vec::new());
        for holder in self.graph.applications_to(value) {
            let (head, given) = self.graph.spine(holder);
            let Some((tag, _)) = self.head_tag(head, context) else { continue };
            let Some(declaration) = &self.program.family(tag.family).declaration else { continue };
            let unknown = vec![Type::Any; declaration.parameters.len()];
            let fields = declarations.fields(declaration, tag.index as usize, &unknown, &context.terms.names);
            let declared = fields.get(given as usize - 1).and_then(|field| family_of(field, context));
            if declared.is_some_and(|declared| declared == *self.program.family(family)) {
                found.extend(
                    self.program.place(self.graph[holder].origin.site).map(|place| (self.program.about(tag).0, place)),
                );
            }
        }
        found.sort_by_key(|(_, place)| place.span.start());
        found.dedup_by_key(|(_, place)| place.span);
        found.truncate(MOST_HOLDERS);
        found
    }

    /// The name at the head of an application in the code, and its number of arguments.
    fn head_of(&self, mut code: CodeId) -> (Option<Name>, u32) {
        let mut given = 0;
        while let Code::Apply(function, _) = self.program.code(code) {
            (code, given) = (function, given + 1);
        }
        (if let Code::Global(id) = self.program.code(code) { Some(self.program.global(id).name) } else { None }, given)
    }

    fn type_name(&self, family: FamilyId, context: &Context) -> String {
        let family = self.program.family(family);
        match (&family.declaration, context.terms.names.text(family.constructors[0].0)) {
            (Some(declaration), _) => quoted(context.terms, declaration.name),
            (_, "zero") => "numeral".to_owned(),
            (_, "nil") => "list".to_owned(),
            (_, "true") => "truth value".to_owned(),
            (_, "Nothing") => "Maybe".to_owned(),
            (_, only) => only.to_owned(),
        }
    }

    fn a_value_of(&self, family: FamilyId, context: &Context) -> String {
        let name = self.type_name(family, context);
        format!("{} {name}", if name.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" })
    }

    /// What a value is, as the end of a sentence.
    fn phrase(&mut self, value: CellId, context: &mut Context) -> Bounded<String> {
        if self.tag_of(value, context).is_some() {
            self.peek(value, context)?;
        }
        let known = self.known_value(value, context)?;
        let (mut text, value) = (context.text(known)?, self.graph.follow(value));
        let ((head, given), site) = (self.graph.spine(value), self.graph[value].origin.site);
        if self.tag_of(value, context).is_none()
            && let (name @ Some(_), written) = self.head_of(site)
            && (name, written) == (self.function_name(value), given)
            && let Some(place) = self.program.place(site).filter(|place| place.text().len() <= LONGEST_QUOTED)
        {
            text = without_brackets(place.text()).split_whitespace().collect::<Vec<&str>>().join(" ");
        }
        let needs = |count: u32| format!("`{text}`, which needs {}", counted(count.into(), "more argument"));
        Ok(match (self.head_tag(head, context), self.graph[head].node) {
            (Some((_, fields)), _) if given < fields => needs(fields - given),
            (Some((tag, fields)), _) if given > fields => {
                let (kind, extra) =
                    (self.a_value_of(tag.family, context), counted((given - fields).into(), "argument"));
                format!("`{text}`, which is {kind} with {extra} too many")
            }
            (_, Node::Character(_)) => format!("the character {text}"),
            (_, Node::Numeral(_) | Node::Large) => format!("the numeral {text}"),
            (Some(_), _) if text.starts_with('"') => format!("the string {text}"),
            (Some((tag, _)), _) => format!("the {} `{text}`", self.type_name(tag.family, context)),
            (None, _) if self.function_name(value).is_some() => needs(self.arity(head).saturating_sub(given)),
            (None, _) => format!("the function `{text}`"),
        })
    }

    /// A note on the first part of the result that is not of its type, unless an error has said all there is.
    /// Where no type is wanted, a successor must go on as a numeral, and a list as a list.
    fn check_result(&mut self, wanted: Option<&Type>, context: &mut Context) -> Bounded<Option<Diagnostic>> {
        let (declarations, mut met) = (context.scope.declarations(), FxHashSet::default());
        let is_read = wanted.is_some();
        let whole = match (wanted, self.tag_of(self.root, context)) {
            (Some(wanted), _) => wanted.clone(),
            (_, Some(Tag::SUCC)) => Type::Nat,
            (_, Some(Tag::CONS)) => Type::List(Rc::new(Type::Any)),
            _ => Type::Any,
        };
        let mut pending = vec![(self.root, whole)];
        while let Some((cell, wanted)) = pending.pop() {
            context.budget.work(1)?;
            let cell = self.graph.follow(cell);
            let is_new = self.graph[cell].state == State::Value && met.insert(cell);
            let Some(family) = family_of(&wanted, context).filter(|_| is_new) else { continue };
            let family = self.program.family_id(&Rc::new(family));
            let tag = self.tag_of(cell, context);
            let Some(tag) = tag.filter(|tag| tag.family == family) else {
                let is_in_definition = self.program.unit(self.graph[cell].origin.site).name.is_some();
                let is_lambda = tag.is_none() && matches!(self.graph[cell].node, Node::Closure(..));
                let is_in_plain_view = is_read && !is_in_definition && (tag.is_some() || self.graph.spine(cell).1 == 0);
                if is_lambda || is_in_plain_view {
                    continue;
                }
                let (wanted, found) = (self.a_value_of(family, context), self.phrase(cell, context)?);
                return self.note_at(cell, format!("{wanted} is wanted, and this is {found}"), context);
            };
            let types: Vec<Type> = match (&wanted, self.graph[cell].node) {
                (_, Node::Numeral(_) | Node::Character(_) | Node::Large) => continue,
                (_, Node::Successors(_, rest)) => {
                    pending.push((rest, wanted));
                    continue;
                }
                _ if tag == Tag::SUCC => vec![wanted],
                (Type::String, _) => vec![Type::Char, wanted],
                (Type::List(item), _) => vec![Type::clone(item), wanted.clone()],
                (Type::Pair(first, second), _) => vec![Type::clone(first), Type::clone(second)],
                (Type::Declared(declaration, arguments), _) => {
                    declarations.fields(declaration, tag.index as usize, arguments, &context.terms.names)
                }
                _ => Vec::new(),
            };
            let mut fields = Vec::new();
            self.push_fields(cell, &mut fields, context);
            pending.extend(fields.into_iter().zip(types).rev());
        }
        Ok(None)
    }
}
