//! Finds a value that some patterns take and others miss, by Maranget's method.

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Test, TestId, Tests};
use crate::budget::{Account, Bounded, Budget};
use crate::scope::tree::Family;
use crate::syntax::print::quoted;
use crate::term::Terms;

/// A pattern for each value still to be looked at, the next one last.
type Row = Vec<TestId>;

/// Longer examples are cut.
const LONGEST_EXAMPLE: usize = 200;

/// What a test of a numeral takes.
enum Numerals {
    Only(BigUint),
    From(u32),
}

pub struct Coverage<'a> {
    pub tests: &'a mut Tests,
    pub terms: &'a Terms,
    pub budget: &'a Budget,
    /// What the rows of the searches under way take.
    pub bytes: usize,
}

impl Coverage<'_> {
    /// A value, written as a pattern, that `wanted` takes and none of `patterns` does.
    pub fn uncovered(&mut self, patterns: &[TestId], wanted: TestId) -> Bounded<Option<String>> {
        let written = self.tests.all.len();
        let found = self.search(patterns.iter().map(|&pattern| vec![pattern]).collect(), vec![wanted]);
        // The search spells out numerals as it goes, and nothing needs those afterwards.
        self.tests.all.truncate(written);
        self.budget.release(Account::Walk);
        Ok(found?.and_then(|mut example| example.pop()))
    }

    fn search(&mut self, rows: Vec<Row>, wanted: Row) -> Bounded<Option<Vec<String>>> {
        self.budget.work((rows.len() * wanted.len()) as u64)?;
        if rows.iter().any(|row| row.iter().all(|&test| matches!(self.tests.get(test), Test::Any(_)))) {
            return Ok(None);
        }
        let outer = self.bytes;
        self.bytes += (rows.len() + 1) * (2 * size_of::<Row>() + size_of_val(wanted.as_slice()));
        let found = self.budget.hold(Account::Walk, self.bytes).and_then(|()| self.by_next(rows, wanted));
        self.bytes = outer;
        found
    }

    fn by_next(&mut self, rows: Vec<Row>, mut wanted: Row) -> Bounded<Option<Vec<String>>> {
        let Some(next) = wanted.pop() else { return Ok(rows.is_empty().then(Vec::new)) };
        let first = |row: &Row| self.tests.get(row[row.len() - 1]);
        let family = rows.iter().find_map(|row| match first(row) {
            Test::Constructor(family, ..) => Some(Rc::clone(family)),
            Test::Numeral(_) => Some(Rc::clone(&self.tests.numerals)),
            Test::Any(_) => None,
        });
        let tags: FxHashSet<usize> = rows
            .iter()
            .filter_map(|row| if let Test::Constructor(_, tag, _) = first(row) { Some(*tag) } else { None })
            .collect();
        let example = match (self.tests.get(next).clone(), family) {
            (Test::Constructor(family, tag, fields), _) => return self.inside(&rows, wanted, &family, tag, &fields),
            (Test::Numeral(value), _) => return self.beside(rows, wanted, Some(&value), value.to_string()),
            (Test::Any(_), None) => "_".to_owned(),
            (Test::Any(_), Some(family)) if family == self.tests.numerals && tags.len() == 2 => {
                return self.by_numeral(rows, &wanted);
            }
            (Test::Any(_), Some(family)) => match (0..family.constructors.len()).find(|tag| !tags.contains(tag)) {
                // Only large numerals are listed, so 1 is missing.
                Some(1) if family == self.tests.numerals => self.written(&family, 1, vec!["0".to_owned()]),
                Some(tag) => self.written(&family, tag, vec!["_".to_owned(); family.constructors[tag].1]),
                None => {
                    for (tag, &(_, fields)) in family.constructors.iter().enumerate() {
                        if let found @ Some(_) =
                            self.inside(&rows, wanted.clone(), &family, tag, &vec![Tests::ANY; fields])?
                        {
                            return Ok(found);
                        }
                    }
                    return Ok(None);
                }
            },
        };
        self.beside(rows, wanted, None, example)
    }

    /// Tries the numerals from 0 up to the first that no row names. Whatever takes that one takes the larger ones too.
    fn by_numeral(&mut self, rows: Vec<Row>, wanted: &Row) -> Bounded<Option<Vec<String>>> {
        let (mut named, mut open) = (FxHashMap::<BigUint, Vec<Row>>::default(), Vec::new());
        for row in rows {
            match self.numerals_of(row[row.len() - 1]) {
                Numerals::Only(value) => named.entry(value).or_default().push(row),
                Numerals::From(_) => open.push(row),
            }
        }
        let mut value = BigUint::ZERO;
        loop {
            let own = named.remove(&value);
            let (is_last, rows) = (own.is_none(), [own.unwrap_or_default(), open.clone()].concat());
            let found = self.beside(rows, wanted.clone(), Some(&value), value.to_string())?;
            if found.is_some() || is_last {
                return Ok(found);
            }
            value += 1_u32;
        }
    }

    /// Goes on past a value that is this numeral, or else one that no row names.
    fn beside(
        &mut self,
        mut rows: Vec<Row>,
        wanted: Row,
        numeral: Option<&BigUint>,
        example: String,
    ) -> Bounded<Option<Vec<String>>> {
        rows.retain_mut(|row| row.pop().is_some_and(|test| self.takes(test, numeral)));
        let budget = self.budget;
        Ok(budget.deeper(|| self.search(rows, wanted))?.map(|others| [others, vec![example]].concat()))
    }

    fn takes(&self, test: TestId, numeral: Option<&BigUint>) -> bool {
        let Some(value) = numeral else { return matches!(self.tests.get(test), Test::Any(_)) };
        match self.numerals_of(test) {
            Numerals::Only(own) => own == *value,
            Numerals::From(least) => *value >= least.into(),
        }
    }

    fn numerals_of(&self, mut test: TestId) -> Numerals {
        let mut under: u32 = 0;
        loop {
            match self.tests.get(test) {
                Test::Any(_) => return Numerals::From(under),
                Test::Numeral(own) => return Numerals::Only(own + under),
                Test::Constructor(_, 1, less) => (test, under) = (less[0], under + 1),
                Test::Constructor(..) => return Numerals::Only(under.into()),
            }
        }
    }

    /// Goes on into the fields of one constructor.
    fn inside(
        &mut self,
        rows: &[Row],
        mut wanted: Row,
        family: &Rc<Family>,
        tag: usize,
        fields: &[TestId],
    ) -> Bounded<Option<Vec<String>>> {
        self.tests.reserve(rows.len(), self.budget)?;
        let narrow = |row: &Row| {
            let (&first, rest) = row.split_last()?;
            let own = match self.tests.get(first).clone() {
                Test::Any(_) => vec![Tests::ANY; fields.len()],
                Test::Constructor(_, own, fields) => (own == tag).then_some(fields)?,
                Test::Numeral(value) => (tag == 1).then(|| vec![self.tests.numeral(value - 1_u32)])?,
            };
            Some(rest.iter().copied().chain(own.into_iter().rev()).collect())
        };
        let (rows, budget) = (rows.iter().filter_map(narrow).collect(), self.budget);
        wanted.extend(fields.iter().rev());
        let Some(mut example) = budget.deeper(|| self.search(rows, wanted))? else { return Ok(None) };
        let parts = example.drain(example.len() - fields.len()..).rev().collect();
        example.push(self.written(family, tag, parts));
        Ok(Some(example))
    }

    fn written(&self, family: &Rc<Family>, tag: usize, fields: Vec<String>) -> String {
        let bracketed = |field: &String| if field.contains(' ') { format!(" ({field})") } else { format!(" {field}") };
        match (self.terms.names.text(family.constructors[tag].0), &fields[..]) {
            ("nil", []) => "[]".to_owned(),
            ("zero", []) => "0".to_owned(),
            ("succ", [less]) if let Ok(less) = less.parse::<u32>() => (less + 1).to_string(),
            _ if fields.iter().any(|field| field.len() > LONGEST_EXAMPLE) => "…".to_owned(),
            _ => quoted(self.terms, family.constructors[tag].0) + &fields.iter().map(bracketed).collect::<String>(),
        }
    }
}
