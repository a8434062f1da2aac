//! The patterns of a `case` as tests of constructors: which values they miss, and how to choose among them.

mod coverage;
pub mod plan;

use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

use self::coverage::Coverage;
use crate::budget::{Account, Bounded, Budget, Stop, optional};
use crate::report::{Fallible, Problem};
use crate::scope::tree::{BinderId, Case, Family, Pattern};
use crate::syntax::Span;
use crate::syntax::print::quoted;
use crate::term::Terms;

/// A larger numeral is matched by a comparison, so that the term does not grow with it.
const LARGEST_SPELT_OUT: u32 = 8;
/// The work to find missing cases, and again to find branches that are never taken.
const COVERAGE_WORK: u64 = 30_000_000;

#[derive(Clone, Copy)]
pub struct TestId(u32);

#[derive(Clone)]
pub enum Test {
    /// It may give the value a name.
    Any(Option<BinderId>),
    Constructor(Rc<Family>, usize, Vec<TestId>),
    Numeral(BigUint),
}

/// All the patterns of one case, with their literals spelt out. A string is as deep as it is long,
/// so they are kept in a list.
pub struct Tests {
    all: Vec<Test>,
    /// That of each branch.
    branches: Vec<TestId>,
    numerals: Rc<Family>,
    lists: Rc<Family>,
}

impl Tests {
    const ANY: TestId = TestId(0);

    pub fn of(case: &Case, terms: &mut Terms, budget: &Budget) -> Bounded<Self> {
        let [numerals, lists] = [Family::numerals, Family::lists].map(|family| Rc::new(family(&mut terms.names)));
        let mut tests = Self { all: vec![Test::Any(None)], branches: Vec::new(), numerals, lists };
        tests.branches =
            case.branches.iter().map(|branch| tests.pattern(&branch.pattern, budget)).collect::<Bounded<_>>()?;
        Ok(tests)
    }

    fn get(&self, id: TestId) -> &Test {
        &self.all[id.0 as usize]
    }

    fn add(&mut self, test: Test) -> TestId {
        self.all.push(test);
        TestId(self.all.len() as u32 - 1)
    }

    /// Holds the tests, and so many more, to the memory limit.
    fn reserve(&self, more: usize, budget: &Budget) -> Bounded<()> {
        budget.hold(Account::Program, (self.all.len() + more) * 2 * size_of::<Test>())
    }

    fn pattern(&mut self, pattern: &Pattern, budget: &Budget) -> Bounded<TestId> {
        self.reserve(0, budget)?;
        let mut all = |patterns: &[Pattern]| -> Bounded<Vec<TestId>> {
            patterns.iter().map(|pattern| self.pattern(pattern, budget)).collect()
        };
        Ok(match pattern {
            Pattern::Wildcard => Self::ANY,
            &Pattern::Variable(binder) => self.add(Test::Any(Some(binder))),
            Pattern::Constructor(constructor, fields) => {
                let fields = all(fields)?;
                self.add(Test::Constructor(Rc::clone(&constructor.family), constructor.tag, fields))
            }
            Pattern::Numeral(value) => self.numeral(value.clone()),
            Pattern::Text(text) => {
                self.reserve(2 * text.len(), budget)?;
                let characters = text.chars().map(|code| self.numeral(u32::from(code).into())).collect();
                self.list(characters)
            }
            Pattern::List(items) => {
                let items = all(items)?;
                self.list(items)
            }
        })
    }

    fn numeral(&mut self, value: BigUint) -> TestId {
        let Some(small) = value.to_u32().filter(|&small| small <= LARGEST_SPELT_OUT) else {
            return self.add(Test::Numeral(value));
        };
        let zero = self.add(Test::Constructor(Rc::clone(&self.numerals), 0, Vec::new()));
        (0..small).fold(zero, |less, _| self.add(Test::Constructor(Rc::clone(&self.numerals), 1, vec![less])))
    }

    fn list(&mut self, items: Vec<TestId>) -> TestId {
        let nil = self.add(Test::Constructor(Rc::clone(&self.lists), 0, Vec::new()));
        items
            .into_iter()
            .rfold(nil, |tail, head| self.add(Test::Constructor(Rc::clone(&self.lists), 1, vec![head, tail])))
    }

    /// Refuses patterns that take one part of the value as two types, or that miss a value.
    pub fn check(&mut self, case: &Case, span: Span, terms: &Terms, budget: &Budget) -> Fallible<()> {
        self.check_types(case, terms)?;
        let branches = self.branches.clone();
        let mut coverage = Coverage { tests: self, terms, budget, bytes: 0 };
        match budget.allowing(COVERAGE_WORK, || coverage.uncovered(&branches, Self::ANY)) {
            Ok(None) => Ok(()),
            Ok(Some(value)) => {
                let hint = "add a branch for it, or a last one for `_`".to_owned();
                Err(Problem::Pattern(format!("no branch of this case takes `{value}`")).at(span).with_hint(Some(hint)))
            }
            Err(Stop::Allowance) => {
                Err(Problem::Pattern("these patterns are too many to check; split the case".to_owned()).at(span))
            }
            Err(stop) => Err(stop.into()),
        }
    }

    fn check_types(&self, case: &Case, terms: &Terms) -> Fallible<()> {
        // For a part of the value, its type, and the numbers of its fields as parts.
        let mut types: FxHashMap<usize, &Rc<Family>> = FxHashMap::default();
        let mut parts: FxHashMap<(usize, usize, usize), usize> = FxHashMap::default();
        for (&whole, branch) in self.branches.iter().zip(&case.branches) {
            let mut pending = vec![(whole, 0)];
            while let Some((id, part)) = pending.pop() {
                let (family, tag, fields) = match self.get(id) {
                    Test::Any(_) => continue,
                    Test::Numeral(_) => (&self.numerals, 1, &[][..]),
                    Test::Constructor(family, tag, fields) => (family, *tag, &fields[..]),
                };
                let earlier = *types.entry(part).or_insert(family);
                if earlier != family {
                    let [ours, theirs] =
                        [family.constructors[tag].0, earlier.constructors[0].0].map(|name| quoted(terms, name));
                    let message = format!("`{ours}` and `{theirs}` are constructors of two types");
                    return Err(Problem::Pattern(message).at(branch.span));
                }
                for (at, &field) in fields.iter().enumerate() {
                    let fresh = parts.len() + 1;
                    let inner = *parts.entry((part, tag, at)).or_insert(fresh);
                    // What is under a successor is a numeral again.
                    if *family == self.numerals {
                        types.insert(inner, family);
                    }
                    pending.push((field, inner));
                }
            }
        }
        Ok(())
    }

    /// The numbers of the branches that are never taken, as far as a bounded search finds them.
    pub fn dead_branches(&mut self, terms: &Terms, budget: &Budget) -> Bounded<Vec<usize>> {
        let (branches, mut dead) = (self.branches.clone(), Vec::new());
        let mut coverage = Coverage { tests: self, terms, budget, bytes: 0 };
        // A large numeral need not be compared with the other large ones.
        let (mut numerals, mut others) = (FxHashSet::default(), Vec::new());
        let search = || {
            branches.iter().enumerate().try_for_each(|(at, &pattern)| {
                let is_dead = match coverage.tests.get(pattern) {
                    Test::Numeral(value) => {
                        !numerals.insert(value.clone()) || coverage.uncovered(&others, pattern)?.is_none()
                    }
                    _ => {
                        others.push(pattern);
                        coverage.uncovered(&branches[..at], pattern)?.is_none()
                    }
                };
                dead.extend(is_dead.then_some(at));
                Ok(())
            })
        };
        optional(budget.allowing(COVERAGE_WORK, search))?;
        Ok(dead)
    }
}
