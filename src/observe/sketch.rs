//! The beginning of a normal form, with what was a literal written as one again.

use super::guess::as_text;
use super::{Declarations, ReadError, Reader, Type};
use crate::budget::{Bounded, Budget, Stop};
use crate::machine::{Atom, Machine, Value, View};
use crate::term::{Index, Level, Name, Node, Term, Terms};

/// The words that a sketch may use. With none it is the plain normal form.
#[derive(Clone, Copy, Default)]
pub struct Words {
    /// Scott numerals, strings and lists.
    pub literals: bool,
    pub church: bool,
    pub truth: [Option<Term>; 2],
    pub succ: Option<Term>,
    pub cons: Option<Term>,
}

pub struct Sketch {
    /// What is left out is the free name `…`.
    pub term: Term,
    pub has_more: bool,
    /// Why a part could not be evaluated, if that happened.
    pub stop: Option<Stop>,
}

struct Sketcher<'a> {
    machine: &'a mut Machine,
    terms: &'a mut Terms,
    budget: &'a Budget,
    words: Words,
    parts_left: usize,
    ellipsis: Term,
    has_more: bool,
    stop: Option<Stop>,
}

/// Reads at most `parts` values, from left to right.
pub fn sketch(
    machine: &mut Machine,
    terms: &mut Terms,
    value: &Value,
    words: Words,
    parts: usize,
    budget: &Budget,
) -> Bounded<Sketch> {
    let name = terms.names.intern("…");
    let ellipsis = terms.add(Node::Free(name));
    let mut sketcher =
        Sketcher { machine, terms, budget, words, parts_left: parts, ellipsis, has_more: false, stop: None };
    let term = sketcher.part(value, 0)?;
    Ok(Sketch { term: sketcher.as_text_if_wordy(term), has_more: sketcher.has_more, stop: sketcher.stop })
}

impl Sketcher<'_> {
    fn part(&mut self, value: &Value, depth: u32) -> Bounded<Term> {
        if self.parts_left == 0 {
            self.has_more = true;
            return Ok(self.ellipsis);
        }
        self.parts_left -= 1;
        match self.budget.deeper(|| self.whole_part(value, depth)) {
            Err(stop) if !stop.ends_statement() => {
                self.stop.get_or_insert(stop);
                // A loop spoils only its own place.
                self.parts_left *= usize::from(matches!(stop, Stop::Loop(_)));
                Ok(self.ellipsis)
            }
            other => other,
        }
    }

    fn whole_part(&mut self, value: &Value, depth: u32) -> Bounded<Term> {
        let value = self.machine.evaluate(value, self.budget)?;
        if let Some(numeral) = self.numeral(&value)? {
            self.parts_left += 1;
            return Ok(numeral);
        }
        let (binders, head, arguments) = match self.machine.view(&value) {
            View::Function => {
                let name = self.machine.next_binder(&value).unwrap_or(Name::nth_letter(depth));
                let variable = self.machine.atom(Atom::Bound(Level(depth)), self.budget)?;
                let inside = self.machine.apply(&value, &[&variable], self.budget)?;
                (vec![name], self.part(&inside, depth + 1)?, Vec::new())
            }
            View::Constructor(shape, fields) => {
                let known = self.machine.binders(&value);
                let name = |at: u32| known.get(at as usize).copied().flatten().unwrap_or(Name::nth_letter(depth + at));
                ((0..shape.arity).map(name).collect(), self.terms.variable(shape.arity - 1 - shape.tag), fields)
            }
            View::Stuck(Atom::Bound(Level(level)), given) => {
                (Vec::new(), self.terms.variable(depth - 1 - level), given)
            }
            View::Stuck(Atom::Free(name), given) => (Vec::new(), self.terms.add(Node::Free(name)), given),
            View::Stuck(Atom::Probe(_), _) => unreachable!("a whole term holds no atoms but its free names"),
        };
        let mut parts = Vec::new();
        for argument in &arguments {
            if self.parts_left > 0 || parts.last() != Some(&self.ellipsis) {
                parts.push(self.part(argument, depth + binders.len() as u32)?);
            }
        }
        if let Some(folded) = self.list_cell(&binders, head, &parts) {
            return Ok(folded);
        }
        let parts: Vec<Term> = parts.into_iter().map(|part| self.as_text_if_wordy(part)).collect();
        let body = self.terms.apply(head, &parts);
        let whole = self.terms.lambda(&binders, body);
        Ok(self.literal(whole).unwrap_or(whole))
    }

    /// A whole numeral counts as no part, however large it is.
    fn numeral(&mut self, value: &Value) -> Bounded<Option<Term>> {
        if !self.words.literals || self.machine.next_binder(value) != Some(Name::NUMERAL_BINDERS[0]) {
            return Ok(None);
        }
        let (none, budget) = (Declarations::default(), self.budget);
        let mut reader = Reader::new(self.machine, self.terms, &none, budget);
        // An endless one must leave work for its beginning.
        match budget.allowing(budget.steps_left() / 32, || reader.read(value.clone(), &Type::Nat)) {
            Err(ReadError::Stopped(stop)) if stop.ends_statement() => Err(stop),
            read => Ok(read.ok()),
        }
    }

    fn list_cell(&mut self, binders: &[Name], head: Term, fields: &[Term]) -> Option<Term> {
        let (&[item, rest], Node::Variable(Index(0))) = (fields, self.terms.node(head)) else { return None };
        let is_closed = fields.iter().all(|&field| self.terms.facts(field).is_closed());
        (self.words.literals && binders == Name::LIST_BINDERS && is_closed).then_some(())?;
        let item = self.as_text_if_wordy(item);
        Some(match self.terms.node(rest) {
            Node::Nil | Node::Cons(..) => self.terms.add(Node::Cons(item, rest)),
            _ => self.terms.apply(self.words.cons?, &[item, rest]),
        })
    }

    fn as_text_if_wordy(&mut self, term: Term) -> Term {
        as_text(self.terms, term).filter(|&(_, is_wordy)| is_wordy).map_or(term, |(text, _)| text)
    }

    /// Only the names of its binders tell zero from the empty list and from true.
    fn literal(&mut self, term: Term) -> Option<Term> {
        let (terms, words) = (&mut *self.terms, self.words);
        let Node::Lambda(first, inner) = terms.node(term) else { return None };
        let Node::Lambda(second, body) = terms.node(inner) else { return None };
        let is_variable = |term: Term, index: u32| terms.node(term) == Node::Variable(Index(index));
        let node = match ([first, second], terms.node(body)) {
            (Name::NUMERAL_BINDERS, _) if words.literals && is_variable(body, 1) => Node::Numeral(0),
            (Name::NUMERAL_BINDERS, Node::Apply(head, less))
                if is_variable(head, 0) && terms.facts(less).is_closed() =>
            {
                Node::Apply(words.succ?, less)
            }
            (Name::LIST_BINDERS, _) if words.literals && is_variable(body, 1) => Node::Nil,
            (Name::TRUTH_BINDERS, Node::Variable(Index(index @ 0..2))) => return words.truth[1 - index as usize],
            (Name::CHURCH_BINDERS, _) if words.church => {
                let (mut rest, mut count) = (body, 0);
                while let Node::Apply(function, argument) = terms.node(rest)
                    && is_variable(function, 1)
                {
                    (rest, count) = (argument, count + 1);
                }
                is_variable(rest, 0).then_some(Node::Church(count))?
            }
            _ => return None,
        };
        Some(terms.add(node))
    }
}
