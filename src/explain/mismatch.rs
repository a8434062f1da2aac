//! The notes on a value of the wrong type: who takes it, what it is, and where it came from.

use super::Context;
use super::graph::{CellId, Node, State};
use super::matching::Mismatch;
use super::program::{Code, CodeId, FamilyId, Role, Tag};
use super::reducer::Reducer;
use crate::budget::Bounded;
use crate::observe::Type;
use crate::report::{Diagnostic, Severity, counted};
use crate::scope::tree::Family;
use crate::syntax::Place;
use crate::syntax::print::quoted;
use crate::term::Name;
use rustc_hash::FxHashSet;
use std::rc::Rc;

const MOST_HOLDERS: usize = 3;
const LONGEST_QUOTED: usize = 60;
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

impl Reducer {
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
    pub(super) fn check_result(&mut self, wanted: Option<&Type>, context: &mut Context) -> Bounded<Option<Diagnostic>> {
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
