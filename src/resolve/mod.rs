//! From a syntax tree to a resolved tree: each name gets its binder or its definition.

pub mod letters;
pub mod order;
mod patterns;
pub mod uses;

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Account, Budget};
use crate::report::{Fallible, Problem};
use crate::scope::tree::{Binder, BinderId, EarlierUse, Expr, ExprId, Member, Tree, Unknown};
use crate::scope::{Meaning, Scope};
use crate::stdlib::LATER_NAMES;
use crate::syntax::ast::{self, Action, Arrow, Binding, Script};
use crate::syntax::notation::token::{character, numeral};
use crate::syntax::{Digits, Fault, Lookup, MOST_DIGITS, Place, SelfReference, Span, Syntax};
use crate::term::{Constant, Name, Node, Term, Terms};

/// So many uses of unknown names are listed in a tree.
const MOST_UNKNOWN: usize = 256;

/// What a name means that the statement itself binds or defines.
#[derive(Clone, Copy)]
enum Local {
    Bound(BinderId),
    Member(u32),
}

/// What stands around the body of a run of lambdas and `let`s.
enum Wrapper {
    Lambda(Arrow),
    Let(ExprId),
}

pub struct Resolver<'a> {
    terms: &'a mut Terms,
    scope: &'a mut Scope,
    script: &'a Script,
    budget: &'a Budget,
    tree: Tree,
    /// False in a Lamb definition, whose names stay free until it is used.
    looks_up: bool,
    locals: FxHashMap<Name, Local>,
    /// The binders in force, the nearest last, each with what its name meant before.
    entered: SmallVec<[(BinderId, Option<Local>); 4]>,
    /// The innermost binding being read whose name has its earlier value inside it, and whether it is a `let`.
    not_recursive: Option<(Name, bool)>,
    /// The applications whose arguments are still to be read, the next one last.
    spine: SmallVec<[(ast::ExprId, Span); 4]>,
}

impl<'a> Resolver<'a> {
    /// For the statement or expression at `place`.
    pub fn new(
        terms: &'a mut Terms,
        scope: &'a mut Scope,
        script: &'a Script,
        place: Place,
        syntax: Syntax,
        budget: &'a Budget,
    ) -> Self {
        let (tree, (locals, entered, spine)) = (Tree::new(place, syntax), Default::default());
        Self { terms, scope, script, budget, tree, looks_up: true, locals, entered, not_recursive: None, spine }
    }

    pub fn expression(mut self, id: ast::ExprId) -> Fallible<Tree> {
        self.expr(id)?;
        Ok(self.tree)
    }

    /// One definition, or several that see each other.
    pub fn definitions(mut self, action: &Action) -> Fallible<Tree> {
        let bindings = action.bindings();
        self.tree.is_mutual = matches!(action, Action::DefineMutually(_));
        self.looks_up = self.tree.syntax.about().lookup != Lookup::WhenUsed;
        for (binding, at) in bindings.iter().zip(0..) {
            if self.tree.is_mutual || self.may_recurse(*binding) {
                self.locals.insert(binding.name, Local::Member(at));
            } else {
                self.not_recursive = Some((binding.name, false));
            }
        }
        for &Binding { name, name_span, value } in bindings {
            let value = self.expr(value)?;
            self.tree.members.push(Member { name, name_span, value, definition: None });
        }
        Ok(self.tree)
    }

    /// Whether only the prelude defines it, and has not always done so.
    fn is_later_name(&self, name: Name) -> bool {
        LATER_NAMES.contains(&self.terms.names.text(name)) && self.scope.user_entry(name).is_none()
    }

    /// Whether the name of a binding means the binding itself inside it.
    fn may_recurse(&self, binding: Binding) -> bool {
        let is_defined = || {
            self.locals.contains_key(&binding.name)
                || (self.scope.look_up(binding.name, self.tree.syntax).is_some() && !self.is_later_name(binding.name))
        };
        match self.tree.syntax.about().self_reference {
            _ if !self.looks_up => false,
            SelfReference::Earlier => false,
            SelfReference::ItselfIfNew => {
                matches!(self.script.expr(binding.value), ast::Expr::Lambda(..)) || !is_defined()
            }
            SelfReference::Itself => true,
        }
    }

    fn nearest_binder(&self) -> Option<BinderId> {
        self.entered.last().map(|&(binder, _)| binder)
    }

    fn enter(&mut self, name: Name, span: Span) -> BinderId {
        let outer = self.nearest_binder();
        let binder = self.tree.add_binder(Binder { name, span, outer, is_used: false, is_recursive: false });
        self.entered.push((binder, self.locals.insert(name, Local::Bound(binder))));
        binder
    }

    fn leave(&mut self) {
        let Some((binder, hidden)) = self.entered.pop() else { return };
        let name = self.tree.binder(binder).name;
        match hidden {
            Some(hidden) => self.locals.insert(name, hidden),
            None => self.locals.remove(&name),
        };
    }

    fn expr(&mut self, id: ast::ExprId) -> Fallible<ExprId> {
        let span = self.script.span(id);
        match self.script.expr(id) {
            ast::Expr::Name(name) => self.name(name, span),
            expr => {
                self.budget.hold(Account::Work, self.tree.bytes())?;
                self.budget.deeper(|| match expr {
                    ast::Expr::Apply(..) => self.application(id),
                    ast::Expr::Lambda(..) | ast::Expr::Let(..) => self.wrapped(id),
                    _ => self.other(id, span),
                })
            }
        }
    }

    fn application(&mut self, mut id: ast::ExprId) -> Fallible<ExprId> {
        let outer = self.spine.len();
        while let ast::Expr::Apply(function, argument) = self.script.expr(id) {
            self.spine.push((argument, self.script.span(id)));
            id = function;
        }
        self.budget.work((self.spine.len() - outer) as u64)?;
        let mut whole = self.expr(id)?;
        while self.spine.len() > outer
            && let Some((argument, span)) = self.spine.pop()
        {
            let argument = self.expr(argument)?;
            whole = self.tree.add(Expr::Apply(whole, argument), span);
        }
        Ok(whole)
    }

    #[inline(never)]
    fn wrapped(&mut self, mut id: ast::ExprId) -> Fallible<ExprId> {
        let mut wrappers = SmallVec::<[(BinderId, Wrapper, Span); 4]>::new();
        loop {
            self.budget.work(1)?;
            let span = self.script.span(id);
            id = match self.script.expr(id) {
                ast::Expr::Lambda(name, body, arrow) => {
                    wrappers.push((self.enter(name, span), Wrapper::Lambda(arrow), span));
                    body
                }
                ast::Expr::Let(binding, body) => {
                    let (binder, value) = self.local_binding(self.script.binding(binding))?;
                    wrappers.push((binder, Wrapper::Let(value), span));
                    body
                }
                _ => break,
            };
        }
        let mut body = self.expr(id)?;
        while let Some((binder, wrapper, span)) = wrappers.pop() {
            self.leave();
            let expr = match wrapper {
                Wrapper::Lambda(arrow) => Expr::Lambda(binder, body, arrow),
                Wrapper::Let(value) => Expr::Let(binder, value, body),
            };
            body = self.tree.add(expr, span);
        }
        Ok(body)
    }

    /// Reads the value of a `let`, and leaves its binder in force.
    fn local_binding(&mut self, binding: Binding) -> Fallible<(BinderId, ExprId)> {
        if self.may_recurse(binding) {
            let binder = self.enter(binding.name, binding.name_span);
            let value = self.expr(binding.value)?;
            self.tree.binder_mut(binder).is_recursive = self.tree.binder(binder).is_used;
            return Ok((binder, value));
        }
        let outer = self.not_recursive.replace((binding.name, true));
        let value = self.expr(binding.value)?;
        self.not_recursive = outer;
        Ok((self.enter(binding.name, binding.name_span), value))
    }

    #[inline(never)]
    fn other(&mut self, id: ast::ExprId, span: Span) -> Fallible<ExprId> {
        let script = self.script;
        let expr = match script.expr(id) {
            ast::Expr::Literal(spelling) => match self.meaning(spelling)? {
                Some(expr) => expr,
                None if script.unseen.contains(&spelling) => Expr::Free(spelling),
                None => Expr::Literal(self.literal(spelling, span)?),
            },
            ast::Expr::Free(name) => Expr::Free(name),
            ast::Expr::Term(term) => Expr::Literal(term),
            ast::Expr::Constant(constant) => Expr::Literal(Terms::constant(constant)),
            ast::Expr::Church(value) => Expr::Literal(self.terms.add(Node::Church(value))),
            ast::Expr::Text(text) => Expr::Literal(self.terms.text_literal(Rc::clone(script.text(text)))),
            ast::Expr::List(list) => {
                let items = script.list(list).iter().map(|&item| self.expr(item)).collect::<Fallible<_>>()?;
                self.tree.add_list(items)
            }
            ast::Expr::Case(case) => self.case(script.case(case))?,
            ast::Expr::Substitute(binding, target) => {
                let Binding { name, name_span, value } = script.binding(binding);
                let (value, binder) = (self.expr(value)?, self.enter(name, name_span));
                let target = self.expr(target)?;
                self.leave();
                Expr::Substitute(binder, value, target)
            }
            ast::Expr::Name(_) | ast::Expr::Apply(..) | ast::Expr::Lambda(..) | ast::Expr::Let(..) => {
                return self.expr(id);
            }
        };
        self.terms.spend(self.budget)?;
        Ok(self.tree.add(expr, span))
    }

    fn literal(&mut self, spelling: Name, span: Span) -> Fallible<Term> {
        let text = self.terms.names.text(spelling);
        if let Some(constant) =
            Constant::ALL.into_iter().find(|constant| text.strip_prefix('#') == Some(constant.letter()))
        {
            return Ok(Terms::constant(constant));
        }
        let value = literal_value(text, span)?;
        if self.tree.syntax.about().digits != Digits::Church {
            return Ok(self.terms.numeral(&value));
        }
        let value = numeral(text).ok_or_else(|| Problem::Syntax(Fault::NumeralTooLarge).at(span))?;
        Ok(self.terms.add(Node::Church(value)))
    }

    fn name(&mut self, name: Name, span: Span) -> Fallible<ExprId> {
        let meaning = self.meaning(name)?;
        let expr = self.tree.add(meaning.unwrap_or(Expr::Free(name)), span);
        match (meaning, self.not_recursive) {
            (None, _) if self.looks_up && self.tree.unknown.len() < MOST_UNKNOWN => {
                self.tree.unknown.push(Unknown { name, expr, around: self.nearest_binder() });
            }
            (Some(Expr::Global(..)), Some((own, is_in_let))) if own == name => {
                self.tree.earlier_uses.push(EarlierUse { expr, is_in_let });
            }
            _ => {}
        }
        Ok(expr)
    }

    #[inline]
    fn meaning(&mut self, name: Name) -> Fallible<Option<Expr>> {
        match self.locals.get(&name) {
            Some(&Local::Bound(binder)) => {
                self.tree.binder_mut(binder).is_used = true;
                return Ok(Some(Expr::Local(binder)));
            }
            Some(&Local::Member(at)) => return Ok(Some(Expr::Member(at))),
            None if !self.looks_up || (self.script.unseen.contains(&name) && self.scope.user_entry(name).is_none()) => {
                return Ok(None);
            }
            None => {}
        }
        let term = match self.scope.look_up(name, self.tree.syntax) {
            Some(Meaning::Defined(entry)) if !entry.is_late() => self.terms.definition(entry.definition).reference,
            Some(Meaning::Defined(entry)) => self.scope.reference(name, &entry.clone(), self.terms, self.budget)?,
            Some(Meaning::Term(term)) => term,
            None => return Ok(None),
        };
        Ok(Some(Expr::Global(name, term)))
    }
}

/// The number that digits or a character stand for.
fn literal_value(text: &str, span: Span) -> Fallible<BigUint> {
    if let Ok((_, code)) = character(text) {
        return Ok(u32::from(code).into());
    }
    let fault = match (text.len() <= MOST_DIGITS).then(|| text.parse().ok()).flatten() {
        _ if text.starts_with('0')
            && numeral(text).is_none()
            && text.bytes().all(|digit| matches!(digit, b'0' | b'1')) =>
        {
            Fault::Bits
        }
        Some(value) => return Ok(value),
        None => Fault::TooManyDigits,
    };
    Err(Problem::Syntax(fault).at(span))
}
