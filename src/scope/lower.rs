//! From a syntax tree to a term: every name is resolved where it is written.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::hints::{self, UnknownName};
use super::{Meaning, Scope, slips};
use crate::budget::Budget;
use crate::report::{Fallible, Problem};
use crate::syntax::ast::{Arrow, Binding, Expr, ExprId, Script};
use crate::syntax::notation::token::numeral;
use crate::syntax::print::quoted;
use crate::syntax::{Digits, Fault, Library, Lookup, Remark, SelfReference, Span, Syntax, advice};
use crate::term::{Constant, DefinitionKind, Level, Name, Node, Term, Terms};

/// Only the first few unknown names of a statement are worth a message.
const MOST_UNKNOWN: usize = 8;
/// How many of the nearest binders a hint about an unknown name considers.
const NEAREST_BINDERS: usize = 16;

#[derive(Clone, Copy)]
enum Local {
    /// The variable of the binder at this depth.
    Bound(u32),
    /// A closed `let`, folded.
    Folded(Term),
    /// The definition whose own value is being read.
    Itself(Level),
}

/// What stands around the body of a run of lambdas and `let`s.
enum Wrapper {
    Lambda,
    Let(Term),
    Folded,
}

pub struct Lowering<'a> {
    terms: &'a mut Terms,
    scope: &'a mut Scope,
    script: &'a Script,
    syntax: Syntax,
    budget: &'a Budget,
    /// False in a Lamb definition, whose names stay free until it is used.
    looks_up: bool,
    locals: FxHashMap<Name, Vec<Local>>,
    binders: Vec<Name>,
    open_definitions: u32,
    /// The bindings being read whose name has its earlier value inside them, and whether each is a statement.
    not_recursive: Vec<(Name, bool)>,
    slips: Vec<Remark>,
    /// The kind of the last lambda that was written.
    arrow: Option<Arrow>,
    /// A one-letter built-in that may have been meant as a variable, and whether it is applied.
    letter: Option<(Name, Span, bool)>,
    /// The head of the application being read, and its first argument.
    head: Option<[ExprId; 2]>,
    unknown: Vec<UnknownName>,
    /// The name after the first of `\x y x`, which the writer may have meant to bind.
    after_bare_lambda: Option<ExprId>,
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
            not_recursive: Vec::new(),
            slips: Vec::new(),
            arrow: None,
            letter: None,
            head: None,
            unknown: Vec::new(),
            after_bare_lambda: None,
        }
    }

    /// The value of a definition that is a statement.
    pub fn definition(&mut self, binding: Binding) -> Fallible<Term> {
        self.looks_up = self.syntax.about().lookup == Lookup::WhereWritten;
        self.bound_value(binding, true)
    }

    /// The names that have no definition, and the other things that look like slips.
    pub fn finish(mut self) -> (Vec<UnknownName>, Vec<Remark>) {
        // Who writes arrows and applies the letter knows what it is.
        if let (Some((letter, span, is_applied)), Some(arrow), false) =
            (self.letter, self.arrow, self.unknown.is_empty())
            && (arrow == Arrow::Dot || !is_applied)
        {
            self.slips.extend(slips::built_in_letter(self.terms.names.text(letter), span));
        }
        (self.unknown, self.slips)
    }

    /// Those of habit are slips only where Lambada's own names and signs are in the way.
    fn watches_for_habits(&self) -> bool {
        self.syntax.about().library == Some(Library::Prelude) && self.slips.len() < MOST_UNKNOWN
    }

    fn local(&self, name: Name) -> Option<Local> {
        self.locals.get(&name)?.last().copied()
    }

    /// Whether the name of a binding means the binding itself inside it.
    fn may_recurse(&self, binding: Binding) -> bool {
        let is_defined =
            || self.local(binding.name).is_some() || self.scope.look_up(binding.name, self.syntax).is_some();
        match self.syntax.about().self_reference {
            _ if !self.looks_up => false,
            SelfReference::Earlier => false,
            SelfReference::ItselfIfNew => matches!(self.script.expr(binding.value), Expr::Lambda(..)) || !is_defined(),
            SelfReference::Itself => true,
        }
    }

    fn bound_value(&mut self, binding: Binding, is_statement: bool) -> Fallible<Term> {
        if !self.may_recurse(binding) {
            self.not_recursive.push((binding.name, is_statement));
            let value = self.expression(binding.value);
            self.not_recursive.pop();
            return value;
        }
        let level = Level(self.open_definitions);
        self.open_definitions += 1;
        self.enter(binding.name, Local::Itself(level));
        let value = self.expression(binding.value)?;
        self.leave(binding.name);
        self.open_definitions -= 1;
        if self.watches_for_habits() {
            self.slips.extend(slips::foreign_definition(binding, value, self.script, self.terms));
        }
        Ok(self.terms.tie(binding.name, value, level, self.budget)?)
    }

    fn enter(&mut self, name: Name, local: Local) {
        self.locals.entry(name).or_default().push(local);
    }

    fn leave(&mut self, name: Name) {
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
        self.head = arguments.last().map(|&first| [id, first]);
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
                    if let (Arrow::Omitted, Expr::Apply(mut first, _)) = (arrow, self.script.expr(body)) {
                        while let Expr::Apply(function, _) = self.script.expr(first) {
                            first = function;
                        }
                        self.after_bare_lambda = Some(first);
                    }
                    if arrow != Arrow::Parameter && self.watches_for_habits() {
                        self.arrow = Some(arrow);
                        self.slips.extend(slips::foreign_binder(
                            self.terms.names.text(name),
                            arrow,
                            self.script.span(id),
                        ));
                    }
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
        let advice = text.bytes().all(|digit| matches!(digit, b'0' | b'1')).then(|| advice::BITS.to_owned());
        let value = numeral(text).ok_or_else(|| Problem::Syntax(Fault::NumeralTooLarge).at(span).with_hint(advice))?;
        Ok(if self.syntax.about().digits == Digits::Church { Node::Church(value) } else { Node::Numeral(value) })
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
            None if !self.looks_up => return Ok(None),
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

    /// Looks at a use of a name that is neither bound nor local.
    fn watch_use(&mut self, name: Name, id: ExprId) {
        let (text, span, is_built_in) =
            (self.terms.names.text(name), self.script.span(id), self.scope.user_entry(name).is_none());
        if let Some(&(_, is_statement)) = self.not_recursive.last().filter(|(own, _)| *own == name)
            && self.syntax.about().self_reference != SelfReference::Earlier
            && (is_statement || (is_built_in && self.scope.built_in(name, self.syntax, self.terms).is_some()))
        {
            let slip = slips::earlier_value(&quoted(self.terms, name), !is_statement, span);
            self.slips.extend(slip.filter(|slip| self.slips.last().is_none_or(|last| last.message != slip.message)));
        }
        let is_same_name = |other: ExprId| matches!(self.script.expr(other), Expr::Name(other) if other == name);
        let is_twin = self.head.is_some_and(|pair| pair.contains(&id) && pair.into_iter().all(is_same_name));
        let is_applied = self.head.is_some_and(|[head, _]| head == id);
        let is_in_books = matches!(text, "S" | "K" | "I") || (text == "Y" && is_applied);
        if text.len() == 1 && is_built_in && !is_twin && !is_in_books && self.scope.look_up(name, self.syntax).is_some()
        {
            self.letter = self.letter.filter(|&(.., was_applied)| !was_applied).or(Some((name, span, is_applied)));
        }
    }

    fn note_unknown(&mut self, name: Name, id: ExprId) {
        if self.looks_up && self.unknown.len() < MOST_UNKNOWN && self.unknown.iter().all(|known| known.name != name) {
            let nearest = &self.binders[self.binders.len().saturating_sub(NEAREST_BINDERS)..];
            let follows_bare_lambda = self.after_bare_lambda == Some(id);
            let spelling = hints::textbook_spelling(name, nearest, follows_bare_lambda, &self.terms.names);
            self.unknown.push(UnknownName { name, span: self.script.span(id), spelling });
        }
    }
}
