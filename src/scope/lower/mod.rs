//! From a syntax tree to a term: every name is resolved where it is written.

mod watch;

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

pub use self::watch::Findings;
use self::watch::Watch;
use super::matching::lower_case;
use super::{Meaning, Scope};
use crate::budget::Budget;
use crate::report::{Fallible, Problem};
use crate::stdlib::LATER_NAMES;
use crate::syntax::ast::{Binding, Expr, ExprId, Script};
use crate::syntax::notation::token::{character, is_digits, numeral};
use crate::syntax::{Digits, Fault, Lookup, MOST_DIGITS, SelfReference, Span, Syntax};
use crate::term::{Constant, DefinitionKind, Level, Name, Node, Term, Terms};

#[derive(Clone, Copy)]
pub(super) enum Local {
    /// The variable of the binder at this depth.
    Bound(u32),
    /// A closed `let`, folded.
    Folded(Term),
    /// The definition whose own value is being read.
    Itself(Level),
    /// One of several such definitions, and the function that picks it from them.
    Member(Level, Term),
}

/// What stands around the body of a run of lambdas and `let`s.
enum Wrapper {
    Lambda,
    Let(Term),
    Folded,
}

pub struct Lowering<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) scope: &'a mut Scope,
    pub(super) script: &'a Script,
    syntax: Syntax,
    pub(super) budget: &'a Budget,
    /// False in a Lamb definition, whose names stay free until it is used.
    looks_up: bool,
    locals: FxHashMap<Name, Vec<Local>>,
    pub(super) binders: Vec<Name>,
    open_definitions: u32,
    pub(super) findings: Findings,
    watch: Watch,
}

impl<'a> Lowering<'a> {
    pub fn new(
        terms: &'a mut Terms,
        scope: &'a mut Scope,
        script: &'a Script,
        syntax: Syntax,
        budget: &'a Budget,
    ) -> Self {
        Self {
            terms,
            scope,
            script,
            syntax,
            budget,
            looks_up: true,
            locals: FxHashMap::default(),
            binders: Vec::new(),
            open_definitions: 0,
            findings: Findings::default(),
            watch: Watch::default(),
        }
    }

    /// The value of a definition that is a statement.
    pub fn definition(&mut self, binding: Binding) -> Fallible<Term> {
        self.looks_up = self.syntax.about().lookup == Lookup::WhereWritten;
        self.bound_value(binding, true)
    }

    /// The values of definitions that see each other. They are the parts of one recursive tuple.
    pub fn mutual(&mut self, members: &[Binding]) -> Fallible<Vec<Term>> {
        let (level, names) =
            (Level(self.open_definitions), members.iter().map(|member| member.name).collect::<Vec<Name>>());
        self.terms.reserve(names.len().saturating_mul(names.len()), self.budget)?;
        let picks: Vec<Term> = (0..names.len()).map(|at| self.terms.scott(&names, at, &[])).collect();
        self.open_definitions += 1;
        names.iter().zip(&picks).for_each(|(&name, &pick)| self.enter(name, Local::Member(level, pick)));
        let values = members.iter().map(|member| self.expression(member.value)).collect::<Fallible<Vec<Term>>>()?;
        let (tuple, name) = (self.terms.scott(&[Name::letter('p')], 0, &values), self.terms.names.intern("group"));
        let tied = self.terms.tie(name, tuple, level, self.budget)?;
        let group = self.terms.fold(name, tied, DefinitionKind::Global);
        Ok(picks.into_iter().map(|pick| self.terms.apply(group, &[pick])).collect())
    }

    fn local(&self, name: Name) -> Option<Local> {
        self.locals.get(&name)?.last().copied()
    }

    /// Whether only the prelude defines it, and has not always done so.
    fn is_later_name(&self, name: Name) -> bool {
        LATER_NAMES.contains(&self.terms.names.text(name)) && self.scope.user_entry(name).is_none()
    }

    /// Whether the name of a binding means the binding itself inside it.
    fn may_recurse(&self, binding: Binding) -> bool {
        let is_defined = || {
            self.local(binding.name).is_some()
                || (self.scope.look_up(binding.name, self.syntax).is_some() && !self.is_later_name(binding.name))
        };
        match self.syntax.about().self_reference {
            _ if !self.looks_up => false,
            SelfReference::Earlier => false,
            SelfReference::ItselfIfNew => matches!(self.script.expr(binding.value), Expr::Lambda(..)) || !is_defined(),
            SelfReference::Itself => true,
        }
    }

    fn bound_value(&mut self, binding: Binding, is_statement: bool) -> Fallible<Term> {
        if !self.may_recurse(binding) {
            self.watch.not_recursive.push((binding.name, is_statement));
            let value = self.expression(binding.value);
            self.watch.not_recursive.pop();
            return value;
        }
        let level = Level(self.open_definitions);
        self.open_definitions += 1;
        self.enter(binding.name, Local::Itself(level));
        let value = self.expression(binding.value)?;
        self.leave(binding.name);
        self.open_definitions -= 1;
        self.watch_definition(binding, value);
        Ok(self.terms.tie(binding.name, value, level, self.budget)?)
    }

    pub(super) fn depth(&self) -> u32 {
        self.binders.len() as u32
    }

    pub(super) fn enter(&mut self, name: Name, local: Local) {
        self.locals.entry(name).or_default().push(local);
    }

    pub(super) fn leave(&mut self, name: Name) {
        self.locals.entry(name).or_default().pop();
    }

    fn bind(&mut self, name: Name) {
        self.enter(name, Local::Bound(self.binders.len() as u32));
        self.binders.push(name);
    }

    pub fn expression(&mut self, id: ExprId) -> Fallible<Term> {
        self.terms.spend(self.budget)?;
        self.budget.deeper(|| match self.script.expr(id) {
            Expr::Apply(..) => self.application(id),
            Expr::Lambda(..) | Expr::Let(..) => self.wrapped(id),
            _ => self.atom(id),
        })
    }

    fn application(&mut self, mut id: ExprId) -> Fallible<Term> {
        let mut arguments = Vec::new();
        while let Expr::Apply(function, argument) = self.script.expr(id) {
            arguments.push(argument);
            id = function;
        }
        self.watch.head = arguments.last().map(|&first| [id, first]);
        let mut whole = self.expression(id)?;
        while let Some(argument) = arguments.pop() {
            let argument = self.expression(argument)?;
            whole = self.terms.apply(whole, &[argument]);
        }
        Ok(whole)
    }

    #[inline(never)]
    fn wrapped(&mut self, mut id: ExprId) -> Fallible<Term> {
        let mut wrappers: Vec<(Name, Wrapper)> = Vec::new();
        loop {
            self.terms.spend(self.budget)?;
            id = match self.script.expr(id) {
                Expr::Lambda(name, body, arrow) => {
                    self.watch_lambda(id, name, body, arrow);
                    self.bind(name);
                    wrappers.push((name, Wrapper::Lambda));
                    body
                }
                Expr::Let(binding, body) => {
                    let binding = self.script.binding(binding);
                    let value = self.bound_value(binding, false)?;
                    if self.terms.facts(value).is_closed() {
                        let folded = self.terms.fold(binding.name, value, DefinitionKind::Local);
                        self.terms.set_parameters(folded, self.script.parameters(binding));
                        self.enter(binding.name, Local::Folded(folded));
                        wrappers.push((binding.name, Wrapper::Folded));
                    } else {
                        self.bind(binding.name);
                        wrappers.push((binding.name, Wrapper::Let(value)));
                    }
                    body
                }
                _ => break,
            };
        }
        let mut term = self.expression(id)?;
        while let Some((name, wrapper)) = wrappers.pop() {
            self.leave(name);
            if !matches!(wrapper, Wrapper::Folded) {
                self.binders.pop();
                term = self.terms.lambda(&[name], term);
            }
            if let Wrapper::Let(value) = wrapper {
                term = self.terms.add(Node::Let(value, term));
            }
        }
        Ok(term)
    }

    #[inline(never)]
    fn atom(&mut self, id: ExprId) -> Fallible<Term> {
        let (script, span) = (self.script, self.script.span(id));
        let node = match script.expr(id) {
            Expr::Name(name) | Expr::Literal(name) if let Some(term) = self.resolve(name, id)? => return Ok(term),
            Expr::Name(name) => {
                self.note_unknown(name, id);
                Node::Free(name)
            }
            Expr::Literal(spelling) if self.script.is_first_format && !is_digits(self.terms.names.text(spelling)) => {
                Node::Free(spelling)
            }
            Expr::Term(term) => return Ok(term),
            Expr::Case(case) => return lower_case(self, script.case(case), span),
            Expr::Literal(spelling) => self.literal(spelling, span)?,
            Expr::Substitute(binding, target) => return self.substitution(script.binding(binding), target),
            Expr::Free(name) => Node::Free(name),
            Expr::Constant(constant) => Node::Constant(constant),
            Expr::Church(value) => Node::Church(value),
            Expr::Text(text) => return Ok(self.terms.text_literal(Rc::clone(script.text(text)))),
            Expr::List(list) => {
                let items =
                    script.list(list).iter().map(|&item| self.expression(item)).collect::<Fallible<Vec<Term>>>()?;
                let nil = self.terms.add(Node::Nil);
                return Ok(items.into_iter().rfold(nil, |tail, head| self.terms.add(Node::Cons(head, tail))));
            }
            Expr::Apply(..) | Expr::Lambda(..) | Expr::Let(..) => return self.expression(id),
        };
        Ok(self.terms.add(node))
    }

    fn literal(&mut self, spelling: Name, span: Span) -> Fallible<Node> {
        let text = self.terms.names.text(spelling);
        if let Some(constant) =
            Constant::ALL.into_iter().find(|constant| text.strip_prefix('#') == Some(constant.letter()))
        {
            return Ok(Node::Constant(constant));
        }
        let value = literal_value(text, span)?;
        if self.syntax.about().digits != Digits::Church {
            let numeral = self.terms.numeral(&value);
            return Ok(self.terms.node(numeral));
        }
        numeral(text).map(Node::Church).ok_or_else(|| Problem::Syntax(Fault::NumeralTooLarge).at(span))
    }

    /// `M[x := N]` reaches the free `x` of the definitions in `M` too.
    fn substitution(&mut self, Binding { name, value, .. }: Binding, target: ExprId) -> Fallible<Term> {
        let (value, budget) = (self.expression(value)?, self.budget);
        self.bind(name);
        let body = self.expression(target)?;
        self.binders.pop();
        self.leave(name);
        let body = self.terms.bind_free(name, body, budget)?;
        Ok(self.terms.instantiate(body, value, budget)?)
    }

    fn resolve(&mut self, name: Name, id: ExprId) -> Fallible<Option<Term>> {
        match self.local(name) {
            Some(Local::Bound(depth)) => return Ok(Some(self.terms.variable(self.binders.len() as u32 - 1 - depth))),
            Some(Local::Folded(term)) => return Ok(Some(term)),
            Some(Local::Itself(level)) => return Ok(Some(self.terms.add(Node::Opened(level)))),
            Some(Local::Member(level, pick)) => {
                let group = self.terms.add(Node::Opened(level));
                return Ok(Some(self.terms.apply(group, &[pick])));
            }
            None if !self.looks_up || (self.script.is_first_format && self.is_later_name(name)) => return Ok(None),
            None => {}
        }
        self.watch_use(name, id);
        Ok(match self.scope.look_up(name, self.syntax) {
            Some(Meaning::Defined(entry)) => {
                Some(self.scope.reference(name, &entry.clone(), self.terms, self.budget)?)
            }
            Some(Meaning::Term(term)) => Some(term),
            None => None,
        })
    }
}

/// The number that digits or a character stand for.
pub(super) fn literal_value(text: &str, span: Span) -> Fallible<BigUint> {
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
