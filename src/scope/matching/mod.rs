//! A `case` as a plain term: a value of Scott's encoding applied to what each constructor leads to.

mod coverage;
mod plan;
mod resolve;

use coverage::Coverage;
use plan::{Part, Plan, PlanId, Plans, plan};
use resolve::{Resolver, TestId, Tests};
use rustc_hash::FxHashMap;

use super::lower::{Local, Lowering};
use super::{Fallible, Problem};
use crate::budget::{Bounded, Stop, optional};
use crate::syntax::Span;
use crate::syntax::ast::{Case, ExprId};
use crate::term::{Constant, Index, Name, Node, Term, Terms};

/// The work to find missing cases, and again to find branches that are never taken.
const COVERAGE_WORK: u64 = 30_000_000;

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

pub fn lower_case<'l>(lowering: &mut Lowering<'l>, case: &'l Case, span: Span) -> Fallible<Term> {
    let (tests, patterns) = checked(lowering, case, span)?;
    let (plans, root) = plan(&tests, &patterns, lowering.budget)?;
    let mut matching = Matching { lowering, case, plans: &plans, parts: FxHashMap::default(), otherwise: Vec::new() };
    if plans.uses_of_whole() == 1 {
        matching.parts.insert(0, Held::Unlowered(case.subject));
        return matching.term(root);
    }
    let subject = matching.lowering.expression(case.subject)?;
    if let Node::Variable(Index(index)) = matching.lowering.terms.node(subject) {
        matching.parts.insert(0, Held::Bound(matching.lowering.depth() - 1 - index));
        return matching.term(root);
    }
    matching.parts.insert(0, Held::Bound(matching.lowering.depth()));
    let function = matching.under(&[Name::letter('v')], root)?;
    Ok(matching.lowering.terms.add(Node::Let(subject, function)))
}

/// The pattern of each branch, once it is known that they miss no value.
fn checked(lowering: &mut Lowering, case: &Case, span: Span) -> Fallible<(Tests, Vec<TestId>)> {
    let (mut resolver, budget) = (Resolver::new(lowering.scope, lowering.terms, lowering.script), lowering.budget);
    let patterns =
        case.branches.iter().map(|branch| resolver.branch(&branch.pattern)).collect::<Fallible<Vec<TestId>>>()?;
    let Resolver { mut tests, remarks, .. } = resolver;
    lowering.findings.slips.extend(remarks);
    let mut coverage = Coverage { tests: &mut tests, terms: lowering.terms, budget };
    let missing = budget.allowing(COVERAGE_WORK, || coverage.uncovered(&patterns, Tests::ANY));
    match missing {
        Ok(None) => {}
        Ok(Some(value)) => {
            let hint = "add a branch for it, or a last one for `_`".to_owned();
            return Err(Problem::Pattern(format!("no branch of this case takes `{value}`"))
                .at(span)
                .with_hint(Some(hint)));
        }
        Err(Stop::Allowance) => {
            return Err(Problem::Pattern("these patterns are too many to check; split the case".to_owned()).at(span));
        }
        Err(stop) => return Err(stop.into()),
    }
    budget.allowing(COVERAGE_WORK, || {
        for (at, &pattern) in patterns.iter().enumerate() {
            if optional(coverage.uncovered(&patterns[..at], pattern))? == Some(None) {
                lowering.findings.dead_branches.push(case.branches[at].pattern.span);
            }
        }
        Bounded::Ok(())
    })?;
    Ok((tests, patterns))
}

impl Matching<'_, '_> {
    fn variable(&mut self, depth: u32) -> Term {
        self.lowering.terms.variable(self.lowering.depth() - 1 - depth)
    }

    fn part(&mut self, part: Part) -> Fallible<Term> {
        match self.parts[&part] {
            Held::Bound(depth) => Ok(self.variable(depth)),
            Held::Unlowered(expr) => self.lowering.expression(expr),
        }
    }

    /// A function of variables that no name means.
    fn under(&mut self, hints: &[Name], plan: PlanId) -> Fallible<Term> {
        let outer = self.lowering.binders.len();
        self.lowering.binders.extend(hints);
        let body = self.term(plan)?;
        self.lowering.binders.truncate(outer);
        Ok(self.lowering.terms.lambda(hints, body))
    }

    fn term(&mut self, id: PlanId) -> Fallible<Term> {
        let (plans, budget) = (self.plans, self.lowering.budget);
        self.lowering.terms.spend(budget)?;
        budget.deeper(|| match *plans.get(id) {
            Plan::Branch(branch, ref names) => {
                for &(name, part) in names {
                    let Held::Bound(depth) = self.parts[&part] else { unreachable!("a part that has a name is bound") };
                    self.lowering.enter(name, Local::Bound(depth));
                }
                let body = self.lowering.expression(self.case.branches[branch].body)?;
                names.iter().for_each(|&(name, _)| self.lowering.leave(name));
                Ok(body)
            }
            Plan::Fail => {
                // The patterns cover every value, so no value of their type gets to the last failure.
                let Some(otherwise) = self.otherwise.pop() else { return Ok(Terms::constant(Constant::U)) };
                let term = match otherwise {
                    Otherwise::Bound(depth) => self.variable(depth),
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
                self.otherwise.push(Otherwise::Bound(self.lowering.depth()));
                let function = self.under(&[name], first)?;
                self.otherwise.pop();
                Ok(self.lowering.terms.add(Node::Let(second, function)))
            }
            Plan::Switch(part, ref arms) => {
                let mut whole = self.part(part)?;
                for (fields, plan) in arms {
                    self.parts
                        .extend(fields.iter().map(|&(_, part)| part).zip((self.lowering.depth()..).map(Held::Bound)));
                    let arm = self.under(&fields.iter().map(|&(name, _)| name).collect::<Vec<Name>>(), *plan)?;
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
