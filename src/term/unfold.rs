//! What names, `let`s, literals and the three constants stand for.

use super::{Constant, DefinitionKind, Name, Node, Term, Terms, Visit};
use crate::budget::{Bounded, Budget, Stop};

/// What becomes of `u`, `s` and `k` when everything else is unfolded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constants {
    Kept,
    AsLambdas,
}

impl Name {
    /// The binders of a literal. They also tell a reader of data where a value came from.
    pub const NUMERAL_BINDERS: [Self; 2] = [Self::letter('z'), Self::letter('s')];
    pub const LIST_BINDERS: [Self; 2] = [Self::letter('e'), Self::letter('c')];
    pub const TRUTH_BINDERS: [Self; 2] = [Self::letter('a'), Self::letter('b')];
    pub const CHURCH_BINDERS: [Self; 2] = [Self::letter('f'), Self::letter('x')];
}

impl Terms {
    pub const NODES_PER_SUCCESSOR: usize = 3;

    pub(super) fn build_lambda_form(&mut self, constant: Constant) -> Term {
        let [a, b, c, x] = ['a', 'b', 'c', 'x'].map(Name::letter);
        let [nearest, second, third] = [0, 1, 2].map(|index| self.variable(index));
        match constant {
            Constant::U => {
                let body = self.apply(nearest, &[Constant::S, Constant::K].map(Self::constant));
                self.lambda(&[x], body)
            }
            Constant::S => {
                let right = self.apply(second, &[nearest]);
                let body = self.apply(third, &[nearest, right]);
                self.lambda(&[a, b, c], body)
            }
            Constant::K => self.lambda(&[a, b], second),
        }
    }

    /// `Y (\eq m n -> m (isZero n) (\p -> n false (\q -> eq p q)))`, the same term as the prelude's.
    pub(super) fn build_equality(&mut self) -> Term {
        let ([m, n, p, q], name) = (['m', 'n', 'p', 'q'].map(Name::letter), self.names.intern("eq"));
        let [yes, no] = [0, 1].map(|tag| self.scott(&Name::TRUTH_BINDERS, tag, &[]));
        let [first, second, _, _, fifth] = [0, 1, 2, 3, 4].map(|index| self.variable(index));
        let never = self.lambda(&[p], no);
        let test = self.apply(first, &[yes, never]);
        let is_zero = self.lambda(&[n], test);
        let again = self.apply(fifth, &[second, first]);
        let both_more = self.lambda(&[q], again);
        let other = self.apply(second, &[no, both_more]);
        let arms = [self.apply(is_zero, &[first]), self.lambda(&[p], other)];
        let body = self.apply(second, &arms);
        let step = self.lambda(&[name, m, n], body);
        let whole = self.apply(self.fixed_point(), &[step]);
        self.fold(name, whole, DefinitionKind::Global)
    }

    /// The Scott encoding of constructor number `tag`, with a binder for each constructor.
    /// The fields must already be written for a place under those binders.
    pub fn scott(&mut self, binders: &[Name], tag: usize, fields: &[Term]) -> Term {
        let chosen = self.variable((binders.len() - 1 - tag) as u32);
        let body = self.apply(chosen, fields);
        self.lambda(binders, body)
    }

    /// Takes one layer of abbreviation off a folded node or a constant.
    pub fn unfold(&mut self, term: Term, budget: &Budget) -> Bounded<Term> {
        Ok(match self.node(term) {
            Node::Constant(constant) => self.lambda_form(constant),
            Node::Defined(id) => self.definition(id).body,
            Node::Let(bound, function) => match self.node(function) {
                Node::Lambda(_, body) => self.instantiate(body, bound, budget)?,
                _ => self.apply(function, &[bound]),
            },
            Node::Numeral(0) => self.scott(&Name::NUMERAL_BINDERS, 0, &[]),
            Node::Numeral(value) => {
                let less = self.add(Node::Numeral(value - 1));
                self.scott(&Name::NUMERAL_BINDERS, 1, &[less])
            }
            Node::Large(number) => {
                budget.work(self.number(number).bits() / 64)?;
                let less = self.numeral(&(&**self.number(number) - 1_u32));
                self.scott(&Name::NUMERAL_BINDERS, 1, &[less])
            }
            Node::Church(value) => {
                budget.work(value.into())?;
                self.reserve(value as usize, budget)?;
                let (x, f) = (self.variable(0), self.variable(1));
                let body = (0..value).fold(x, |inner, _| self.apply(f, &[inner]));
                self.lambda(&Name::CHURCH_BINDERS, body)
            }
            Node::Text(text, offset) => match self.text(text)[offset as usize..].chars().next() {
                None => self.scott(&Name::LIST_BINDERS, 0, &[]),
                Some(first) => {
                    let head = self.add(Node::Numeral(first.into()));
                    let tail = self.add(Node::Text(text, offset + first.len_utf8() as u32));
                    self.scott(&Name::LIST_BINDERS, 1, &[head, tail])
                }
            },
            Node::Nil => self.scott(&Name::LIST_BINDERS, 0, &[]),
            Node::Cons(head, tail) => {
                let fields = [self.shift(head, 2, budget)?, self.shift(tail, 2, budget)?];
                self.scott(&Name::LIST_BINDERS, 1, &fields)
            }
            _ => term,
        })
    }

    /// Unfolds, at any depth, each node that `wanted` picks.
    pub fn unfold_where(&mut self, root: Term, budget: &Budget, wanted: impl Fn(&Self, Node) -> bool) -> Bounded<Term> {
        // Each numeral is built over the one before, so the characters of a string share them.
        let mut numerals: Vec<Term> = Vec::new();
        self.rebuild(root, budget, |terms, term, _| match terms.node(term) {
            node if !wanted(terms, node) => Ok(Visit::Descend),
            Node::Large(_) => Err(Stop::Output),
            Node::Numeral(value) => {
                terms.reserve(Self::NODES_PER_SUCCESSOR * (value as usize).saturating_sub(numerals.len()), budget)?;
                while numerals.len() <= value as usize {
                    terms.spend(budget)?;
                    let less = &numerals[numerals.len().saturating_sub(1)..];
                    let numeral = terms.scott(&Name::NUMERAL_BINDERS, less.len(), less);
                    numerals.push(numeral);
                }
                Ok(Visit::Done(numerals[value as usize]))
            }
            Node::Church(_) => terms.unfold(term, budget).map(Visit::Done),
            _ => terms.unfold(term, budget).map(Visit::Instead),
        })
    }

    /// The term with no name, `let` or literal left.
    pub fn unfold_all(&mut self, root: Term, constants: Constants, budget: &Budget) -> Bounded<Term> {
        self.unfold_where(root, budget, |_, node| match node {
            Node::Constant(_) => constants == Constants::AsLambdas,
            _ => node.is_folded(),
        })
    }
}
