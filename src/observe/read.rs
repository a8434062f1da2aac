//! Reads a value as data of a given type, by observing it and then each of its fields.
//!
//! The result is a term made of literals, with constructors as free names, so the printer shows it.

use std::rc::Rc;

use num_bigint::BigUint;

use super::{Counted, Declarations, Decoder, Head, Observation, Type, observe};
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::machine::{Machine, Value};
use crate::syntax::ast::DataDeclaration;
use crate::term::{Name, Node, Term, Terms};

/// How much of a list that was cut a partial reading shows.
const ITEMS_OF_A_BEGINNING: usize = 64;
const DEEPEST_PARTIAL: usize = 500;
/// A mismatch names the innermost so many of the places around it.
const MOST_PLACES: usize = 6;

/// A part of a value that is not of its type.
#[derive(Debug)]
pub struct Mismatch {
    /// Where it is, from the inside out.
    pub places: Vec<String>,
    pub expected: Type,
    pub found: Found,
}

#[derive(Debug)]
pub enum Found {
    Head(Head),
    /// A numeral that is no Unicode code point.
    Number(String),
    /// Not `f` applied to one thing, or `x`.
    NotAnIteration,
}

#[derive(Debug)]
pub enum ReadError {
    Mismatch(Box<Mismatch>),
    Stopped(Stop),
}

impl From<Stop> for ReadError {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl ReadError {
    pub(super) fn mismatch(expected: &Type, found: Found) -> Self {
        Self::Mismatch(Box::new(Mismatch { places: Vec::new(), expected: expected.clone(), found }))
    }

    fn within(mut self, place: impl FnOnce() -> String) -> Self {
        if let Self::Mismatch(mismatch) = &mut self {
            match mismatch.places.len() {
                MOST_PLACES => mismatch.places.push("…".to_owned()),
                count if count < MOST_PLACES => mismatch.places.push(place()),
                _ => {}
            }
        }
        self
    }
}

pub(super) type Read<T> = Result<T, ReadError>;

pub struct Reader<'a> {
    pub(super) machine: &'a mut Machine,
    pub(super) terms: &'a mut Terms,
    pub(super) declarations: &'a Declarations,
    pub(super) budget: &'a Budget,
    /// Set if what is out of reach is shown as `…`, rather than being a failure: the most items of a list.
    pub(super) partial: Option<usize>,
    /// Whether a `…` has been written.
    pub(super) cut: bool,
    /// Why, unless that was only for want of room.
    pub(super) stop: Option<Stop>,
    /// Whether some part had to be shown as a plain normal form.
    pub(super) opaque: bool,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        machine: &'a mut Machine,
        terms: &'a mut Terms,
        declarations: &'a Declarations,
        budget: &'a Budget,
    ) -> Self {
        Self { machine, terms, declarations, budget, partial: None, cut: false, stop: None, opaque: false, depth: 0 }
    }

    fn word(&mut self, text: &str) -> Term {
        let name = self.terms.names.intern(text);
        self.terms.add(Node::Free(name))
    }

    fn built_in(&mut self, text: &str, wanted: &Type) -> Read<Term> {
        let name = self.terms.names.intern(text);
        self.named(None, name, wanted)
    }

    /// A constructor, unless its name now means something else.
    fn named(&mut self, owner: Option<Name>, name: Name, wanted: &Type) -> Read<Term> {
        if self.declarations.hidden.contains(&(owner, name)) {
            return Err(ReadError::mismatch(wanted, Found::Head(Head::Outer)));
        }
        Ok(self.terms.add(Node::Free(name)))
    }

    /// The `…` for what a stop has put out of reach, if this reading may be partial.
    fn beyond(&mut self, error: ReadError) -> Read<Term> {
        match error {
            ReadError::Stopped(stop) if self.partial.is_some() && !matches!(stop, Stop::Depth | Stop::Output) => {
                self.cut = true;
                if stop.ends_statement() || self.stop.is_none() {
                    self.stop = Some(stop).filter(|&stop| stop != Stop::Allowance || self.budget.steps_left() == 0);
                }
                Ok(self.word("…"))
            }
            other => Err(other),
        }
    }

    pub fn read(&mut self, value: Value, wanted: &Type) -> Read<Term> {
        if self.partial.is_some() && self.depth == DEEPEST_PARTIAL {
            return self.beyond(Stop::Allowance.into());
        }
        self.depth += 1;
        let result = self.budget.deeper(|| self.read_whole(value, wanted));
        self.depth -= 1;
        result.or_else(|error| self.beyond(error))
    }

    fn read_whole(&mut self, value: Value, wanted: &Type) -> Read<Term> {
        self.terms.spend(self.budget)?;
        let literal = |count: u64| u32::try_from(count).map_err(|_| Stop::Output);
        match wanted {
            Type::Bool => {
                let (tag, _) = self.constructor(value, wanted, &[0, 0])?;
                self.built_in(if tag == 0 { "true" } else { "false" }, wanted)
            }
            Type::Nat => match self.numeral(value, wanted) {
                Ok(count) => Ok(self.terms.numeral(&count)),
                Err(error) if self.depth == 1 => {
                    let (rest, succ) = (self.beyond(error)?, self.built_in("succ", wanted)?);
                    Ok((0..3).fold(rest, |inner, _| self.terms.apply(succ, &[inner])))
                }
                Err(error) => Err(error),
            },
            Type::Church => {
                let count = self.church_numeral(&value)?;
                Ok(self.terms.add(Node::Church(literal(count)?)))
            }
            Type::Char => {
                let character = self.character(value)?;
                Ok(self.terms.add(Node::Numeral(character.into())))
            }
            Type::List(item) if !matches!(**item, Type::Char) => self.list(value, wanted, item),
            Type::String | Type::List(_) => {
                let (mut text, budget) = (String::new(), self.budget);
                let read = self.stream(value, |character| {
                    text.push(character);
                    budget.hold(Account::Output, text.len() * 3)
                });
                if let Err(error) = read {
                    self.beyond(error)?;
                    text = text.chars().take(ITEMS_OF_A_BEGINNING).chain(['…']).collect();
                }
                Ok(self.terms.text_literal(text.into()))
            }
            Type::Pair(first, second) => {
                let (_, fields) = self.constructor(value, wanted, &[2])?;
                let head = self.built_in("pair", wanted)?;
                self.fields(head, fields, [first, second].map(|part| Type::clone(part)).into())
            }
            Type::Declared(declaration, arguments) => self.declared(value, wanted, declaration, arguments),
            Type::Any => self.best_guess(value),
        }
    }

    /// The tag and fields of a value of a type whose constructors have so many fields each.
    fn constructor(&mut self, value: Value, wanted: &Type, sizes: &[usize]) -> Read<(usize, Vec<Value>)> {
        self.budget.step(1)?;
        match observe(self.machine, &value, self.budget)? {
            (Head::Observed(Observation { taken, head, .. }), fields)
                if taken == sizes.len() as u64 && fields.len() == sizes[head as usize] =>
            {
                Ok((head as usize, fields))
            }
            (other, _) => Err(ReadError::mismatch(wanted, Found::Head(other))),
        }
    }

    fn numeral(&mut self, value: Value, wanted: &Type) -> Read<BigUint> {
        match self.scott(value, u64::MAX, self.budget)? {
            Counted::Whole(count) => Ok(count),
            Counted::Broken(count, rest) => {
                let error = ReadError::mismatch(wanted, Found::Head(observe(self.machine, &rest, self.budget)?.0));
                Err(if count == 0 { error } else { error.within(|| format!("what is left after {count} × succ")) })
            }
        }
    }

    pub fn character(&mut self, value: Value) -> Read<char> {
        let code = self.numeral(value, &Type::Char)?;
        u32::try_from(&code).ok().and_then(char::from_u32).ok_or_else(|| {
            ReadError::mismatch(
                &Type::Char,
                Found::Number(if code.bits() > 64 { "of over 64 bits".to_owned() } else { code.to_string() }),
            )
        })
    }

    fn church_numeral(&mut self, value: &Value) -> Read<u64> {
        let probes = [self.machine.probe(self.budget)?, self.machine.probe(self.budget)?];
        match self.church(value, &probes)? {
            Counted::Whole(count) => Ok(count),
            Counted::Broken(0, _) => {
                Err(ReadError::mismatch(&Type::Church, Found::Head(observe(self.machine, value, self.budget)?.0)))
            }
            Counted::Broken(count, _) => Err(ReadError::mismatch(&Type::Church, Found::NotAnIteration)
                .within(|| format!("what is left after {count} × f"))),
        }
    }

    /// Hands over the items of a list one by one, and keeps none.
    fn items(
        &mut self,
        mut list: Value,
        wanted: &Type,
        mut take: impl FnMut(&mut Self, Value) -> Read<()>,
    ) -> Read<()> {
        for number in 1_usize.. {
            if self.partial.is_some_and(|most| number > most) {
                return Err(Stop::Allowance.into());
            }
            let found = self.constructor(list, wanted, &[0, 2]);
            let found = found.map_err(|error| {
                if number == 1 { error } else { error.within(|| format!("the tail after item {}", number - 1)) }
            });
            let Ok([item, rest]) = <[Value; 2]>::try_from(found?.1) else { break };
            take(self, item).map_err(|error| error.within(|| format!("item {number}")))?;
            list = rest;
        }
        Ok(())
    }

    /// Hands over the characters of a string as they are computed.
    pub fn stream(&mut self, string: Value, mut take: impl FnMut(char) -> Bounded<()>) -> Read<()> {
        self.items(string, &Type::String, |reader, item| Ok(take(reader.character(item)?)?))
    }

    fn list(&mut self, value: Value, wanted: &Type, item_type: &Type) -> Read<Term> {
        let mut items = Vec::new();
        let read = self.items(value, wanted, |reader, item| {
            items.push(reader.read(item, item_type)?);
            Ok(reader.terms.reserve(items.len(), reader.budget)?)
        });
        if let Err(error) = read {
            let rest = self.beyond(error)?;
            items.truncate(ITEMS_OF_A_BEGINNING);
            items.pop_if(|last| self.terms.node(*last) == self.terms.node(rest));
            items.push(rest);
        }
        let nil = self.terms.add(Node::Nil);
        Ok(items.into_iter().rfold(nil, |tail, head| self.terms.add(Node::Cons(head, tail))))
    }

    fn declared(
        &mut self,
        value: Value,
        wanted: &Type,
        declaration: &Rc<DataDeclaration>,
        arguments: &[Type],
    ) -> Read<Term> {
        let sizes: Vec<usize> =
            declaration.constructors.iter().map(|constructor| constructor.arguments.len()).collect();
        let (tag, fields) = self.constructor(value, wanted, &sizes)?;
        let types = self.declarations.fields(declaration, tag, arguments, &self.terms.names);
        let head = self.named(Some(declaration.name), declaration.constructors[tag].name, wanted)?;
        self.fields(head, fields, types)
    }

    fn fields(&mut self, head: Term, fields: Vec<Value>, types: Vec<Type>) -> Read<Term> {
        let mut whole = head;
        for (at, (field, wanted)) in fields.into_iter().zip(&types).enumerate() {
            let read = self.read(field, wanted).map_err(|error| {
                let Node::Free(name) = self.terms.node(head) else { return error };
                error.within(|| format!("field {} of {}", at + 1, self.terms.names.text(name)))
            })?;
            whole = self.terms.apply(whole, &[read]);
        }
        Ok(whole)
    }
}

impl Decoder for Reader<'_> {
    type Error = Stop;

    fn machine(&mut self) -> &mut Machine {
        self.machine
    }

    fn apply(&mut self, function: &Value, arguments: &[&Value]) -> Bounded<Value> {
        self.budget.step(1)?;
        self.machine.apply(function, arguments, self.budget)
    }

    fn choice(&mut self, value: &Value) -> Bounded<Option<(usize, Vec<Value>)>> {
        self.budget.step(1)?;
        Ok(match observe(self.machine, value, self.budget)? {
            (Head::Observed(Observation { taken: 2, head, .. }), fields) => Some((head as usize, fields)),
            _ => None,
        })
    }
}
