//! Patterns with their constructors looked up, and their literals spelt out.

use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::report::counted;
use crate::scope::hints::near_name;
use crate::scope::lower::literal_value;
use crate::scope::{Fallible, Problem, Scope};
use crate::syntax::ast::{Expr, Pattern, Script, Shape};
use crate::syntax::print::quoted;
use crate::syntax::{Remark, Syntax};
use crate::term::{Name, Terms};

/// A larger numeral is matched by a comparison, so that the term does not grow with it.
const LARGEST_SPELT_OUT: u32 = 8;

/// The constructors of a type, each with its number of fields.
#[derive(Debug, PartialEq, Eq)]
pub struct Family(pub Vec<(Name, usize)>);

#[derive(Clone, Copy)]
pub struct TestId(u32);

#[derive(Clone)]
pub enum Test {
    /// It may give the value a name.
    Any(Option<Name>),
    Constructor(Rc<Family>, usize, Vec<TestId>),
    Numeral(BigUint),
}

/// All the patterns of one case. A string is as deep as it is long, so they are kept in a list.
pub struct Tests {
    all: Vec<Test>,
    pub numerals: Rc<Family>,
    lists: Rc<Family>,
}

impl Tests {
    pub const ANY: TestId = TestId(0);

    pub fn get(&self, id: TestId) -> &Test {
        &self.all[id.0 as usize]
    }

    pub fn add(&mut self, test: Test) -> TestId {
        self.all.push(test);
        TestId(self.all.len() as u32 - 1)
    }

    pub fn numeral(&mut self, value: BigUint) -> TestId {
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
}

pub struct Resolver<'a> {
    scope: &'a Scope,
    terms: &'a Terms,
    script: &'a Script,
    built_in: Vec<Rc<Family>>,
    declared: FxHashMap<Name, Rc<Family>>,
    /// For a part of the value, its type, and the numbers of its fields as parts.
    types: FxHashMap<usize, Rc<Family>>,
    parts: FxHashMap<(usize, usize, usize), usize>,
    pub tests: Tests,
    pub remarks: Vec<Remark>,
}

impl<'a> Resolver<'a> {
    pub fn new(scope: &'a Scope, terms: &'a mut Terms, script: &'a Script) -> Self {
        let built_in: [&[(&str, usize)]; 5] = [
            &[("zero", 0), ("succ", 1)],
            &[("nil", 0), ("cons", 2)],
            &[("true", 0), ("false", 0)],
            &[("pair", 2)],
            &[("Nothing", 0), ("Just", 1)],
        ];
        let family = |all: &[(&str, usize)]| {
            Rc::new(Family(all.iter().map(|&(text, fields)| (terms.names.intern(text), fields)).collect()))
        };
        let built_in = built_in.map(family);
        let tests =
            Tests { all: vec![Test::Any(None)], numerals: Rc::clone(&built_in[0]), lists: Rc::clone(&built_in[1]) };
        let (declared, types, parts, remarks) = Default::default();
        Self { scope, terms, script, built_in: built_in.into(), declared, types, parts, tests, remarks }
    }

    /// The pattern of a branch.
    pub fn branch(&mut self, pattern: &Pattern) -> Fallible<TestId> {
        let id = self.pattern(pattern, &mut FxHashSet::default())?;
        let mut pending = vec![(id, 0)];
        while let Some((id, part)) = pending.pop() {
            let (family, tag, fields) = match self.tests.get(id) {
                Test::Any(_) => continue,
                Test::Numeral(_) => (&self.tests.numerals, 1, &[][..]),
                Test::Constructor(family, tag, fields) => (family, *tag, &fields[..]),
            };
            let earlier = self.types.entry(part).or_insert_with(|| Rc::clone(family));
            if earlier != family {
                let [ours, theirs] = [family.0[tag].0, earlier.0[0].0].map(|name| quoted(self.terms, name));
                return Err(
                    Problem::Pattern(format!("`{ours}` and `{theirs}` are constructors of two types")).at(pattern.span)
                );
            }
            for (at, &field) in fields.iter().enumerate() {
                let fresh = self.parts.len() + 1;
                let inner = *self.parts.entry((part, tag, at)).or_insert(fresh);
                // What is under a successor is a numeral again.
                if *family == self.tests.numerals {
                    self.types.insert(inner, Rc::clone(family));
                }
                pending.push((field, inner));
            }
        }
        Ok(id)
    }

    fn constructor(&mut self, name: Name) -> Option<(Rc<Family>, usize)> {
        let family = match self.scope.declaration_of(name) {
            Some(declaration) => &*self.declared.entry(declaration.constructors[0].name).or_insert_with(|| {
                Rc::new(Family(declaration.constructors.iter().map(|one| (one.name, one.arguments.len())).collect()))
            }),
            None => self.built_in.iter().find(|family| family.0.iter().any(|&(own, _)| own == name))?,
        };
        Some((Rc::clone(family), family.0.iter().position(|&(own, _)| own == name)?))
    }

    fn all(&mut self, patterns: &[Pattern], bound: &mut FxHashSet<Name>) -> Fallible<Vec<TestId>> {
        patterns.iter().map(|pattern| self.pattern(pattern, bound)).collect()
    }

    fn pattern(&mut self, pattern: &Pattern, bound: &mut FxHashSet<Name>) -> Fallible<TestId> {
        let wrong = |message: String| Err(Problem::Pattern(message).at(pattern.span));
        let (name, fields) = match &pattern.shape {
            Shape::Named(name, fields) => (*name, fields),
            Shape::List(items) => return self.all(items, bound).map(|items| self.tests.list(items)),
            &Shape::Literal(Expr::Text(text)) => {
                let characters =
                    self.script.text(text).chars().map(|code| self.tests.numeral(u32::from(code).into())).collect();
                return Ok(self.tests.list(characters));
            }
            &Shape::Literal(Expr::Literal(spelling)) => {
                return Ok(self.tests.numeral(literal_value(self.terms.names.text(spelling), pattern.span)?));
            }
            Shape::Literal(_) => unreachable!("the parser takes no other literal as a pattern"),
        };
        let text = quoted(self.terms, name);
        match self.constructor(name) {
            Some((family, tag)) if family.0[tag].1 == fields.len() => {
                let fields = self.all(fields, bound)?;
                Ok(self.tests.add(Test::Constructor(family, tag, fields)))
            }
            Some((family, tag)) => {
                wrong(format!("`{text}` has {}, and {} here", counted(family.0[tag].1 as u64, "field"), fields.len()))
            }
            None if !fields.is_empty() => wrong(format!("`{text}` is no constructor, so it has no fields")),
            None if text == "_" => Ok(Tests::ANY),
            None if !bound.insert(name) => wrong(format!("`{text}` stands twice in this pattern")),
            None => {
                if text.starts_with(char::is_uppercase) {
                    let hint = near_name(self.scope, self.terms, &text, Syntax::Let)
                        .unwrap_or_else(|| "`data` declares constructors".to_owned());
                    self.remarks.push(Remark {
                        message: format!("`{text}` is no constructor, so it takes any value"),
                        hint,
                        span: pattern.span,
                    });
                }
                Ok(self.tests.add(Test::Any(Some(name))))
            }
        }
    }
}
