//! A `case`, with the constructors of its patterns looked up and their variables bound.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Resolver, literal_value};
use crate::report::{Fallible, Problem, counted};
use crate::scope::tree::{Branch, Case, Expr, Pattern};
use crate::syntax::ast::{self, Shape};
use crate::syntax::print::quoted;
use crate::term::Name;

impl Resolver<'_> {
    pub(super) fn case(&mut self, case: &ast::Case) -> Fallible<Expr> {
        let (subject, mut branches) = (self.expr(case.subject)?, Vec::with_capacity(case.branches.len()));
        for branch in &case.branches {
            let mut bound = FxHashSet::default();
            let (pattern, body) = (self.pattern(&branch.pattern, &mut bound)?, self.expr(branch.body)?);
            bound.iter().for_each(|_| self.leave());
            branches.push(Branch { pattern, span: branch.pattern.span, body });
        }
        Ok(self.tree.add_case(Case { subject, branches }))
    }

    fn patterns(&mut self, patterns: &[ast::Pattern], bound: &mut FxHashSet<Name>) -> Fallible<Vec<Pattern>> {
        patterns.iter().map(|pattern| self.pattern(pattern, bound)).collect()
    }

    /// Its variables are left in force, and added to `bound`.
    fn pattern(&mut self, pattern: &ast::Pattern, bound: &mut FxHashSet<Name>) -> Fallible<Pattern> {
        self.budget.work(1)?;
        let (name, fields) = match &pattern.shape {
            Shape::Named(name, fields) => (*name, fields),
            Shape::List(items) => return self.patterns(items, bound).map(Pattern::List),
            &Shape::Literal(ast::Expr::Text(text)) => return Ok(Pattern::Text(Rc::clone(self.script.text(text)))),
            &Shape::Literal(ast::Expr::Literal(spelling)) => {
                return literal_value(self.terms.names.text(spelling), pattern.span).map(Pattern::Numeral);
            }
            Shape::Literal(_) => unreachable!("the parser takes no other literal as a pattern"),
        };
        let wrong = match self.scope.constructor_named(name, &mut self.terms.names) {
            Some(constructor) => match constructor.family.constructors[constructor.tag].1 {
                arity if arity == fields.len() => {
                    return Ok(Pattern::Constructor(constructor, self.patterns(fields, bound)?));
                }
                arity => format!("has {}, and {} here", counted(arity as u64, "field"), fields.len()),
            },
            None if !fields.is_empty() => "is no constructor, so it has no fields".to_owned(),
            None if self.terms.names.text(name) == "_" => return Ok(Pattern::Wildcard),
            None if bound.insert(name) => return Ok(Pattern::Variable(self.enter(name, pattern.span))),
            None => "stands twice in this pattern".to_owned(),
        };
        Err(Problem::Pattern(format!("`{}` {wrong}", quoted(self.terms, name))).at(pattern.span))
    }
}
