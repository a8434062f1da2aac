//! The principal simple type of a term.

mod unify;

use rustc_hash::FxHashMap;
use unify::{Part, TypeId, Types};

use super::Evaluator;
use crate::budget::{Bounded, Budget, Stop};
use crate::report::{Failure, Fallible, Problem};
use crate::syntax::print::{Style, print, quoted};
use crate::term::{DefinitionId, Index, Name, Node, Term};

/// Types can double with each definition, so there are limits on their parts, the work and the text.
const MOST_PARTS: usize = 2_000_000;
const MOST_WORK: u64 = 50_000_000;
const LONGEST_TEXT: usize = 100_000;
const LONGEST_IN_A_MESSAGE: usize = 200;
const NAMES_IN_A_MESSAGE: usize = 20;

struct Inference<'a, 'e> {
    evaluator: &'a mut Evaluator<'e>,
    budget: &'a Budget,
    types: Types,
    bound: Vec<(Name, TypeId)>,
    free: FxHashMap<Name, TypeId>,
    /// Each use of a definition gets a copy, as if it had been unfolded there.
    definitions: FxHashMap<DefinitionId, TypeId>,
    inside: Option<Name>,
}

pub fn principal_type(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Fallible<String> {
    let (types, bound, free, definitions) = Default::default();
    let mut inference = Inference { evaluator, budget, types, bound, free, definitions, inside: None };
    let too_large =
        |limit: String| Failure::from(Problem::Limit(format!("the type is too large: the limit is {limit}")));
    let found = budget.allowing(MOST_WORK, || inference.infer(term)).map_err(|failure| match failure.stop() {
        Some(Stop::Allowance) => too_large(format!("{MOST_PARTS} parts, and {MOST_WORK} steps to find it")),
        _ => failure,
    })?;
    let text = inference.types.text(found, &mut FxHashMap::default(), LONGEST_TEXT);
    if text.len() > LONGEST_TEXT { Err(too_large(format!("{LONGEST_TEXT} characters"))) } else { Ok(text) }
}

impl Inference<'_, '_> {
    fn infer(&mut self, term: Term) -> Fallible<TypeId> {
        let (terms, budget) = (&mut *self.evaluator.terms, self.budget);
        if self.types.count() > MOST_PARTS {
            return Err(Stop::Allowance.into());
        }
        let other = match terms.node(term) {
            Node::Variable(Index(index)) => return Ok(self.bound[self.bound.len() - 1 - index as usize].1),
            Node::Free(name) => return Ok(*self.free.entry(name).or_insert_with(|| self.types.add(Part::Unknown))),
            Node::Lambda(name, body) => {
                let parameter = self.types.add(Part::Unknown);
                self.bound.push((name, parameter));
                let result = budget.deeper(|| self.infer(body))?;
                self.bound.pop();
                return Ok(self.types.add(Part::Function(parameter, result)));
            }
            Node::Apply(function, argument) => return budget.deeper(|| self.application(term, function, argument)),
            Node::Defined(id) if !terms.has_free_name(term) => return budget.deeper(|| self.definition(id)),
            // From two on, all have one type.
            Node::Church(3..) => terms.add(Node::Church(2)),
            _ => terms.unfold(term, budget)?,
        };
        budget.deeper(|| self.infer(other))
    }

    fn definition(&mut self, id: DefinitionId) -> Fallible<TypeId> {
        let definition = self.evaluator.terms.definition(id);
        if !self.definitions.contains_key(&id) {
            let outer = self.inside.replace(definition.name);
            let found = self.infer(definition.body)?;
            self.inside = outer;
            self.definitions.insert(id, found);
        }
        Ok(self.types.copy(self.definitions[&id], &mut FxHashMap::default(), self.budget)?)
    }

    fn application(&mut self, whole: Term, function: Term, argument: Term) -> Fallible<TypeId> {
        if function == self.evaluator.terms.fixed_point() {
            let name = self
                .inside
                .map_or("a definition in it".to_owned(), |name| format!("`{}`", quoted(self.evaluator.terms, name)));
            let hint = "recursion stands on Y, which applies a variable to itself".to_owned();
            return Err(Failure::from(Problem::NoType(format!("{name} is recursive"))).with_hint(Some(hint)));
        }
        let (has, given, result) = (self.infer(function)?, self.infer(argument)?, self.types.add(Part::Unknown));
        if self.types.apply(has, given, result, self.budget)? {
            return Ok(result);
        }
        let (needs, mut letters) = (self.types.add(Part::Function(given, result)), FxHashMap::default());
        let [has, given, needs] = [has, given, needs].map(|id| self.types.text(id, &mut letters, LONGEST_IN_A_MESSAGE));
        let (whole, function, argument) = (self.show(whole)?, self.show(function)?, self.show(argument)?);
        let place = self.inside.map_or(String::new(), |name| format!(" in `{}`", quoted(self.evaluator.terms, name)));
        let hint = format!(
            "`{function}` has the type `{has}`. To take `{argument}`, of the type `{given}`, it must have the type `{needs}`. \
             The two are equal only if a type contains itself"
        );
        Err(Failure::from(Problem::NoType(format!("the application `{whole}`{place} is at fault")))
            .with_hint(Some(hint)))
    }

    /// A part of the term, with the names of the variables around it.
    fn show(&mut self, mut part: Term) -> Bounded<String> {
        let terms = &mut *self.evaluator.terms;
        for &(name, _) in self.bound.iter().rev().take(terms.facts(part).loose as usize) {
            let variable = terms.add(Node::Free(name));
            part = terms.instantiate(part, variable, self.budget)?;
        }
        let style = Style { longest: Some(NAMES_IN_A_MESSAGE), ..Style::plain(self.evaluator.syntax) };
        Ok(print(terms, part, style, self.budget)?.elided())
    }
}
