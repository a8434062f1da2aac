//! Writes the parts of a normal form that were literals as literals again.

use super::guess::as_text;
use crate::budget::{Bounded, Budget};
use crate::term::{Index, Name, Node, Term, Terms};

/// The words that may be used. With none a normal form stays as it is.
#[derive(Clone, Copy, Default)]
pub struct Words {
    /// Scott numerals, strings and lists.
    pub literals: bool,
    pub church: bool,
    pub truth: [Option<Term>; 2],
    pub succ: Option<Term>,
    pub cons: Option<Term>,
}

impl Words {
    pub fn fold(self, terms: &mut Terms, term: Term, budget: &Budget) -> Bounded<Term> {
        let folded = self.fold_parts(terms, term, budget)?;
        Ok(as_text(terms, folded).filter(|&(_, is_wordy)| is_wordy).map_or(folded, |(text, _)| text))
    }

    /// A list stays a list, since it may be the tail of another.
    fn fold_parts(self, terms: &mut Terms, term: Term, budget: &Budget) -> Bounded<Term> {
        budget.deeper(|| {
            if let Some((item, rest)) = self.list_cell(terms, term) {
                let (item, rest) = (self.fold(terms, item, budget)?, self.fold_parts(terms, rest, budget)?);
                match (terms.node(rest), self.cons) {
                    (Node::Nil | Node::Cons(..), _) => return Ok(terms.add(Node::Cons(item, rest))),
                    (_, Some(cons)) => return Ok(terms.apply(cons, &[item, rest])),
                    _ => return Ok(term),
                }
            }
            let node = match terms.node(term) {
                Node::Lambda(name, body) => Node::Lambda(name, self.fold(terms, body, budget)?),
                Node::Apply(function, argument) => {
                    Node::Apply(self.fold(terms, function, budget)?, self.fold(terms, argument, budget)?)
                }
                _ => return Ok(term),
            };
            let whole = terms.add(node);
            Ok(self.literal(terms, whole).unwrap_or(whole))
        })
    }

    fn list_cell(self, terms: &Terms, term: Term) -> Option<(Term, Term)> {
        let (Name::LIST_BINDERS, body) = two_lambdas(terms, term).filter(|_| self.literals)? else { return None };
        let Node::Apply(first, rest) = terms.node(body) else { return None };
        let Node::Apply(head, item) = terms.node(first) else { return None };
        let is_closed = terms.facts(item).is_closed() && terms.facts(rest).is_closed();
        (is_closed && terms.node(head) == Node::Variable(Index(0))).then_some((item, rest))
    }

    /// Only the names of its binders tell zero from the empty list and from true.
    fn literal(self, terms: &mut Terms, term: Term) -> Option<Term> {
        let (binders, body) = two_lambdas(terms, term)?;
        let is_variable = |term: Term, index: u32| terms.node(term) == Node::Variable(Index(index));
        let node = match (binders, terms.node(body)) {
            (Name::NUMERAL_BINDERS, _) if self.literals && is_variable(body, 1) => Node::Numeral(0),
            (Name::NUMERAL_BINDERS, Node::Apply(head, less))
                if is_variable(head, 0) && terms.facts(less).is_closed() =>
            {
                Node::Apply(self.succ?, less)
            }
            (Name::LIST_BINDERS, _) if self.literals && is_variable(body, 1) => Node::Nil,
            (Name::TRUTH_BINDERS, Node::Variable(Index(index @ 0..2))) => return self.truth[1 - index as usize],
            (Name::CHURCH_BINDERS, _) if self.church => Node::Church(church_value(terms, term)?),
            _ => return None,
        };
        Some(terms.add(node))
    }
}

fn two_lambdas(terms: &Terms, term: Term) -> Option<([Name; 2], Term)> {
    let Node::Lambda(first, inner) = terms.node(term) else { return None };
    let Node::Lambda(second, body) = terms.node(inner) else { return None };
    Some(([first, second], body))
}

/// The number that a normal form is as a Church numeral.
pub fn church_value(terms: &Terms, term: Term) -> Option<u32> {
    let (mut rest, mut count) = (two_lambdas(terms, term)?.1, 0);
    while let Node::Apply(function, argument) = terms.node(rest)
        && terms.node(function) == Node::Variable(Index(1))
    {
        (rest, count) = (argument, count + 1);
    }
    (terms.node(rest) == Node::Variable(Index(0))).then_some(count)
}
