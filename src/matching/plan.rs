//! From patterns to the tests that choose among them.
//!
//! The branches are cut into runs that start alike. A run that fails goes on with the next, so each
//! pattern is compiled once, and the plan grows with their sum and not their product.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Test, TestId, Tests};
use crate::budget::{Bounded, Budget};
use crate::scope::tree::BinderId;

/// A part of the value. The whole is 0.
pub type Part = usize;

/// With a binder that names it, if there is one.
type Field = (Option<BinderId>, Part);

#[derive(Clone, Copy)]
pub struct PlanId(usize);

#[derive(Clone)]
pub enum Plan {
    /// The branch of this number, and the parts that it names.
    Branch(usize, Vec<(BinderId, Part)>),
    /// Goes on with the second plan of the nearest `Either` that has this in its first.
    Fail,
    /// With the number of times that the first can fail.
    Either(PlanId, usize, PlanId),
    /// For each constructor its fields, and a plan.
    Switch(Part, Vec<(Vec<Field>, PlanId)>),
    IfEqual(Part, BigUint, PlanId, PlanId),
}

struct Row {
    branch: usize,
    /// One for each part still to be tested, the next one last.
    tests: Vec<TestId>,
    names: Vec<(BinderId, Part)>,
}

pub struct Planner<'a> {
    tests: &'a Tests,
    budget: &'a Budget,
    plans: Vec<Plan>,
    parts: usize,
    /// How often the plan being made can fail.
    failures: usize,
}

pub struct Plans(Vec<Plan>);

impl Plans {
    pub fn get(&self, id: PlanId) -> &Plan {
        &self.0[id.0]
    }

    /// How many tests and names use the whole value.
    pub fn uses_of_whole(&self) -> usize {
        let uses = |plan: &Plan| match plan {
            Plan::Switch(0, _) | Plan::IfEqual(0, ..) => 1,
            // A name may be used any number of times.
            Plan::Branch(_, names) if names.iter().any(|&(_, part)| part == 0) => 2,
            _ => 0,
        };
        self.0.iter().map(uses).sum()
    }
}

pub fn plan(tests: &Tests, budget: &Budget) -> Bounded<(Plans, PlanId)> {
    let mut planner = Planner { tests, budget, plans: Vec::new(), parts: 1, failures: 0 };
    let rows =
        tests.branches.iter().enumerate().map(|(branch, &test)| Row { branch, tests: vec![test], names: Vec::new() });
    let root = planner.rows(rows.collect(), &[0])?;
    Ok((Plans(planner.plans), root))
}

impl Planner<'_> {
    fn add(&mut self, plan: Plan) -> PlanId {
        self.failures += usize::from(matches!(plan, Plan::Fail));
        self.plans.push(plan);
        PlanId(self.plans.len() - 1)
    }

    fn rows(&mut self, mut rows: Vec<Row>, parts: &[Part]) -> Bounded<PlanId> {
        let (tests, budget) = (self.tests, self.budget);
        budget.work((rows.len() + parts.len()) as u64)?;
        let (Some((&part, others)), false) = (parts.split_last(), rows.is_empty()) else {
            return Ok(self.add(rows.into_iter().next().map_or(Plan::Fail, |row| Plan::Branch(row.branch, row.names))));
        };
        let kind = |row: &Row| std::mem::discriminant(tests.get(row.tests[others.len()]));
        let later = rows.split_off(rows.iter().take_while(|row| kind(row) == kind(&rows[0])).count());
        let before = self.failures;
        let first = budget.deeper(|| self.run(rows, part, others))?;
        let failures = self.failures - before;
        if later.is_empty() || failures == 0 {
            return Ok(first);
        }
        self.failures = before;
        let second = budget.deeper(|| self.rows(later, parts))?;
        Ok(self.add(Plan::Either(first, failures, second)))
    }

    /// Rows whose tests of `part` are all of one kind.
    fn run(&mut self, rows: Vec<Row>, part: Part, others: &[Part]) -> Bounded<PlanId> {
        let (tests, mut family) = (self.tests, None);
        let (mut any, mut by_tag, mut by_value) =
            (Vec::new(), FxHashMap::<usize, Vec<Row>>::default(), Vec::<(&BigUint, Vec<Row>)>::new());
        let mut places: FxHashMap<&BigUint, usize> = FxHashMap::default();
        for mut row in rows {
            match tests.get(row.tests.pop().unwrap_or(Tests::ANY)) {
                Test::Any(name) => {
                    row.names.extend(name.map(|name| (name, part)));
                    any.push(row);
                }
                Test::Constructor(own, tag, fields) => {
                    family = Some(own);
                    row.tests.extend(fields.iter().rev());
                    by_tag.entry(*tag).or_default().push(row);
                }
                Test::Numeral(value) => {
                    let at = *places.entry(value).or_insert(by_value.len());
                    by_value.resize_with(places.len(), || (value, Vec::new()));
                    by_value[at].1.push(row);
                }
            }
        }
        let Some(family) = family else {
            let mut rest = self.rows(any, others)?;
            for (value, rows) in by_value.into_iter().rev() {
                let equal = self.rows(rows, others)?;
                rest = self.add(Plan::IfEqual(part, value.clone(), equal, rest));
            }
            return Ok(rest);
        };
        let mut arms = Vec::new();
        for (tag, &(_, count)) in family.constructors.iter().enumerate() {
            let rows = by_tag.remove(&tag).unwrap_or_default();
            let name = |at: usize| {
                rows.iter().find_map(|row| {
                    if let Test::Any(name) = tests.get(row.tests[row.tests.len() - 1 - at]) { *name } else { None }
                })
            };
            let fields: Vec<_> = (0..count).map(|at| (name(at), self.parts + at)).collect();
            self.parts += count;
            let parts: Vec<Part> = others.iter().copied().chain(fields.iter().rev().map(|&(_, part)| part)).collect();
            arms.push((fields, self.rows(rows, &parts)?));
        }
        Ok(self.add(Plan::Switch(part, arms)))
    }
}
