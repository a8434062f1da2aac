//! Reads a value whose type nobody gave. Its observation says which types could fit, and the names
//! of its binders often say which of them it was made as.

use std::rc::Rc;

use super::read::{Found, Read};
use super::{Declarations, Head, ReadError, Reader, Type, normal_form, observe};
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::machine::{Machine, Value};
use crate::term::{Name, Node, Term, Terms};

/// Work for each reading but the likeliest.
const LATER_ALLOWANCE: u64 = 100_000;
/// Lists inside lists are told apart by their first items down to this depth.
const DEEPEST_LOOK: usize = 3;
/// Any number of declared types may have one shape. Only the likeliest and latest are tried.
const MOST_CANDIDATES: usize = 16;

/// How much the likeliest reading may take.
#[derive(Clone, Copy)]
pub struct Effort {
    pub work: u64,
    /// A longer list is shown by its beginning.
    pub items: usize,
}

impl Effort {
    /// Some hundredths of a second.
    pub const GLANCE: Self = Self { work: 3_000_000, items: 20_000 };
}

/// What a reading is worth on a screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Clutter,
    Telling,
    /// It can stand as the answer.
    Leading,
}

pub struct Reading {
    pub term: Term,
    pub of_type: Type,
    pub weight: Weight,
    /// Whether it is only the beginning.
    pub is_cut: bool,
    /// What cut it, unless that was only its length.
    pub stop: Option<Stop>,
    /// Whether a part of it is no data.
    pub has_function: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likelihood {
    /// Its binders have the names that this type gives them.
    MadeAsThis,
    Fits,
    /// A type of the prelude that merely has the same shape.
    Remote,
}

/// Every way to read a value as a literal or a declared constructor, the likeliest first.
pub fn readings(
    machine: &mut Machine,
    terms: &mut Terms,
    declarations: &Declarations,
    value: &Value,
    effort: Effort,
    budget: &Budget,
) -> Bounded<Vec<Reading>> {
    let mut reader = Reader::new(machine, terms, declarations, budget);
    reader.partial = Some(effort.items);
    let candidates = optional(budget.aside(effort.work, || reader.candidates(value, 0)))?;
    let mut found: Vec<Reading> = Vec::new();
    let (mut has_list, mut is_declared) = (false, false);
    for (wanted, likelihood) in candidates.unwrap_or_default() {
        if has_list && matches!(wanted, Type::List(_)) {
            continue;
        }
        (reader.cut, reader.stop, reader.opaque) = (false, None, false);
        let allowance = if found.is_empty() { effort.work } else { LATER_ALLOWANCE };
        let term = match budget.aside(allowance, || reader.read(value.clone(), &wanted)) {
            Ok(term) => term,
            Err(ReadError::Stopped(stop)) if stop.ends_statement() => return Err(stop),
            Err(_) => continue,
        };
        // `u` itself has the shape of a pair, and so has many a function.
        let is_chance = reader.opaque && matches!(wanted, Type::Pair(..));
        let says_nothing = reader.cut && (!found.is_empty() || matches!(reader.terms.node(term), Node::Free(_)));
        let last_stop = reader.stop.filter(|stop| stop.ends_statement());
        if is_chance || says_nothing {
            last_stop.map_or(Ok(()), Err)?;
            continue;
        }
        has_list |= matches!(wanted, Type::List(_));
        let weight = match likelihood {
            // Any other reading of a value that was made by a declared constructor fits by chance.
            _ if is_declared => Weight::Clutter,
            Likelihood::Remote if found.is_empty() => Weight::Telling,
            Likelihood::Remote => Weight::Clutter,
            _ => Weight::Leading,
        };
        is_declared |= matches!(wanted, Type::Declared(..)) && likelihood == Likelihood::MadeAsThis;
        let both = match as_text(reader.terms, term) {
            Some((text, true)) => vec![(text, weight), (term, Weight::Clutter)],
            Some((text, false)) if reader.terms.node(term) == Node::Nil => {
                vec![(term, weight), (text, Weight::Clutter)]
            }
            Some((text, false)) => vec![(term, weight), (text, weight.min(Weight::Telling))],
            None => vec![(term, weight)],
        };
        found.extend(both.into_iter().map(|(term, weight)| Reading {
            term,
            of_type: wanted.clone(),
            weight,
            is_cut: reader.cut,
            stop: reader.stop,
            has_function: reader.opaque,
        }));
        if last_stop.is_some() {
            break;
        }
    }
    Ok(found)
}

/// A list of printable code points as a string, and whether it looks more like text than numbers.
pub(super) fn as_text(terms: &mut Terms, mut list: Term) -> Option<(Term, bool)> {
    let mut text = String::new();
    while let Node::Cons(head, tail) = terms.node(list) {
        text.push(match terms.node(head) {
            Node::Numeral(code) => {
                char::from_u32(code).filter(|code| !code.is_control() || matches!(code, '\n' | '\t' | '\r'))?
            }
            Node::Free(name) if terms.names.text(name) == "…" && !text.is_empty() => '…',
            _ => return None,
        });
        list = tail;
    }
    if terms.node(list) != Node::Nil {
        return None;
    }
    let is_wordy = |character: &char| character.is_ascii_graphic() || *character == ' ' || *character >= '\u{370}';
    let looks_like_text = 2 * text.chars().filter(is_wordy).count() > text.chars().count();
    Some((terms.text_literal(text.into()), looks_like_text))
}

impl Reader<'_> {
    fn candidates(&mut self, value: &Value, depth: usize) -> Bounded<Vec<(Type, Likelihood)>> {
        let value = self.machine.evaluate(value, self.budget)?;
        let (Head::Observed(observation), fields) = observe(self.machine, &value, self.budget)? else {
            return Ok(Vec::new());
        };
        let first_binder = self.machine.next_binder(&value);
        let made_with =
            |binder: Name| if first_binder == Some(binder) { Likelihood::MadeAsThis } else { Likelihood::Fits };
        let (nat, list) = ((Type::Nat, made_with(Name::NUMERAL_BINDERS[0])), made_with(Name::LIST_BINDERS[0]));
        let church = (Type::Church, made_with(Name::CHURCH_BINDERS[0]));
        let any = Rc::new(Type::Any);
        let mut candidates = match (observation.taken, observation.head, observation.arguments) {
            (2, 0, 0) => vec![(Type::Bool, Likelihood::Fits), nat, (Type::List(any), list)],
            (2, 1, 0) => vec![(Type::Bool, Likelihood::Fits), church],
            (2, 0, 1) => vec![church],
            (2, 1, 1) => vec![nat],
            (2, 1, 2) => {
                let items = if depth < DEEPEST_LOOK { optional(self.candidates(&fields[0], depth + 1))? } else { None };
                let items = items.into_iter().flatten().map(|(item, _)| Rc::new(item));
                items.chain([any]).map(|item| (Type::List(item), list)).collect()
            }
            (1, 0, 2) => vec![(Type::Pair(Rc::clone(&any), any), Likelihood::Fits)],
            _ => Vec::new(),
        };
        for declared in self.declarations.types.iter().rev() {
            let constructors = &declared.declaration.constructors;
            if constructors.len() as u64 == observation.taken
                && constructors[observation.head as usize].arguments.len() == fields.len()
            {
                let likelihood = match made_with(constructors[0].name) {
                    Likelihood::Fits if declared.is_from_prelude => Likelihood::Remote,
                    other => other,
                };
                let arguments = vec![Type::Any; declared.declaration.parameters.len()];
                candidates.push((Type::Declared(Rc::clone(&declared.declaration), arguments.into()), likelihood));
            }
        }
        candidates.sort_by_key(|&(_, likelihood)| likelihood);
        candidates.truncate(MOST_CANDIDATES);
        Ok(candidates)
    }

    /// The likeliest reading that fits, or else the normal form.
    pub(super) fn best_guess(&mut self, value: Value) -> Read<Term> {
        for (wanted, _) in self.candidates(&value, 0)? {
            let was_opaque = std::mem::take(&mut self.opaque);
            let read = self.read(value.clone(), &wanted);
            let is_chance = self.opaque && matches!(wanted, Type::Pair(..));
            self.opaque = was_opaque || (self.opaque && read.is_ok());
            match read {
                Ok(term) if !is_chance => {
                    return Ok(as_text(self.terms, term).filter(|&(_, likely)| likely).map_or(term, |(text, _)| text));
                }
                Err(stopped @ ReadError::Stopped(_)) => return Err(stopped),
                _ => {}
            }
        }
        self.opaque = true;
        let allowance = if self.partial.is_some() { LATER_ALLOWANCE / 10 } else { u64::MAX };
        let found = self.budget.allowing(allowance, || normal_form(self.machine, self.terms, value, self.budget))?;
        found.ok_or_else(|| ReadError::mismatch(&Type::Any, Found::Head(Head::Outer)))
    }
}
