//! A proof, as Elsa's format writes it: a term, and steps that each claim something of the next.

use super::Span;
use super::ast::ExprId;
use crate::term::Name;

#[derive(Clone, Debug)]
pub struct Proof {
    pub name: Name,
    pub name_span: Span,
    /// Whether it starts with `eval`, and so must end in a normal form.
    pub must_finish: bool,
    pub start: ExprId,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub claim: Claim,
    pub sign: Span,
    pub term: ExprId,
}

#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub relation: Relation,
    /// Whether it holds from right to left.
    pub is_backward: bool,
    /// The form that the right side must have.
    pub form: Option<NormalForm>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Alpha,
    Definitions,
    Eta,
    One(Order),
    Many(Order),
    Normalises,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Any,
    Normal,
    Applicative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NormalForm {
    Strong,
    Head,
    Weak,
}
