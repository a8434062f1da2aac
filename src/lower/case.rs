//! A `case` as a plain term: a value of Scott's encoding applied to what each constructor leads to.

use rustc_hash::FxHashMap;

use super::{Local, Lowering};
use crate::matching::Tests;
use crate::matching::plan::{Part, Plan, PlanId, Plans, plan};
use crate::report::Fallible;
use crate::scope::tree::{BinderId, Case, ExprId};
use crate::syntax::Span;
use crate::term::{Constant, Index, Name, Node, Term, Terms};

/// Where a part of the value is.
#[derive(Clone, Copy)]
enum Held {
    /// In the variable of the binder at this depth.
    Bound(u32),
    /// Nowhere yet, since it has one use.
    Unlowered(ExprId),
}

/// What a failure goes on with.
#[derive(Clone, Copy)]
enum Otherwise {
    Bound(u32),
    /// Only one place fails, so it is written there.
    InPlace(PlanId),
}

struct Matching<'a, 'l> {
    lowering: &'a mut Lowering<'l>,
    case: &'l Case,
    plans: &'a Plans,
    parts: FxHashMap<Part, Held>,
    otherwise: Vec<Otherwise>,
}

impl<'l> Lowering<'l> {
    pub(super) fn case(&mut self, case: &'l Case, span: Span) -> Fallible<Term> {
        let mut tests = Tests::of(case, self.terms, self.budget)?;
        tests.check(case, span, self.terms, self.budget)?;
        let (plans, root) = plan(&tests, self.budget)?;
        let mut matching =
            Matching { lowering: self, case, plans: &plans, parts: FxHashMap::default(), otherwise: Vec::new() };
        if plans.uses_of_whole() == 1 {
            matching.parts.insert(0, Held::Unlowered(case.subject));
            return matching.term(root);
        }
        let subject = matching.lowering.expr(case.subject)?;
        if let Node::Variable(Index(index)) = matching.lowering.terms.node(subject) {
            matching.parts.insert(0, Held::Bound(matching.lowering.depth - 1 - index));
            return matching.term(root);
        }
        matching.parts.insert(0, Held::Bound(matching.lowering.depth));
        let function = matching.under(&[Name::letter('v')], root)?;
        Ok(self.terms.add(Node::Let(subject, function)))
    }
}

impl Matching<'_, '_> {
    fn part(&mut self, part: Part) -> Fallible<Term> {
        match self.parts[&part] {
            Held::Bound(depth) => Ok(self.lowering.variable(depth)),
            Held::Unlowered(expr) => self.lowering.expr(expr),
        }
    }

    /// A function of variables that no name means.
    fn under(&mut self, hints: &[Name], plan: PlanId) -> Fallible<Term> {
        self.lowering.depth += hints.len() as u32;
        let body = self.term(plan)?;
        self.lowering.depth -= hints.len() as u32;
        Ok(self.lowering.terms.lambda(hints, body))
    }

    fn term(&mut self, id: PlanId) -> Fallible<Term> {
        let (plans, tree, budget) = (self.plans, self.lowering.tree, self.lowering.budget);
        self.lowering.terms.spend(budget)?;
        budget.deeper(|| match *plans.get(id) {
            Plan::Branch(branch, ref names) => {
                for &(binder, part) in names {
                    let Held::Bound(depth) = self.parts[&part] else { unreachable!("a part that has a name is bound") };
                    self.lowering.locals[binder.index()] = Local::Bound(depth);
                }
                self.lowering.expr(self.case.branches[branch].body)
            }
            Plan::Fail => {
                // The patterns cover every value, so no value of their type gets to the last failure.
                let Some(otherwise) = self.otherwise.pop() else { return Ok(Terms::constant(Constant::U)) };
                let term = match otherwise {
                    Otherwise::Bound(depth) => self.lowering.variable(depth),
                    Otherwise::InPlace(plan) => self.term(plan)?,
                };
                self.otherwise.push(otherwise);
                Ok(term)
            }
            Plan::Either(first, 1, second) => {
                self.otherwise.push(Otherwise::InPlace(second));
                let term = self.term(first);
                self.otherwise.pop();
                term
            }
            Plan::Either(first, _, second) => {
                let (second, name) = (self.term(second)?, self.lowering.terms.names.intern("otherwise"));
                self.otherwise.push(Otherwise::Bound(self.lowering.depth));
                let function = self.under(&[name], first)?;
                self.otherwise.pop();
                Ok(self.lowering.terms.add(Node::Let(second, function)))
            }
            Plan::Switch(part, ref arms) => {
                let mut whole = self.part(part)?;
                for (fields, plan) in arms {
                    self.parts
                        .extend(fields.iter().map(|&(_, part)| part).zip((self.lowering.depth..).map(Held::Bound)));
                    let hint =
                        |binder: Option<BinderId>| binder.map_or(Name::letter('x'), |binder| tree.binder(binder).name);
                    let arm =
                        self.under(&fields.iter().map(|&(binder, _)| hint(binder)).collect::<Vec<Name>>(), *plan)?;
                    whole = self.lowering.terms.apply(whole, &[arm]);
                }
                Ok(whole)
            }
            Plan::IfEqual(part, ref value, equal, other) => {
                let arguments =
                    [self.part(part)?, self.lowering.terms.numeral(value), self.term(equal)?, self.term(other)?];
                Ok(self.lowering.terms.apply(self.lowering.terms.equality(), &arguments))
            }
        })
    }
}
