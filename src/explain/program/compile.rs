//! Code from a resolved tree, which has `case` and places, or else from a term, which has neither.

use std::rc::Rc;

use super::{Branch, Code, CodeId, LocalFunction, Pattern, Program, Role, Unit};
use crate::budget::{Account, Bounded};
use crate::explain::{Context, Question};
use crate::scope::tree::{self, BinderId, Expr, ExprId, Tree};
use crate::syntax::Span;
use crate::syntax::print::quote_text;
use crate::term::{DefinitionId, Index, Name, Node, Term};

impl Program {
    pub fn compile_question(&mut self, question: &Question, context: &mut Context) -> Bounded<CodeId> {
        match question.tree.as_ref().filter(|tree| can_be_shown(tree, context)) {
            Some(tree) => self.compile_tree(tree, tree.root(), None, Role::Focus, context),
            None => self.compile_term(question.term, None, Role::Focus, context),
        }
    }

    /// Also gives the number of its parameters.
    pub(super) fn compile_definition(
        &mut self,
        id: DefinitionId,
        role: Role,
        context: &mut Context,
    ) -> Bounded<(CodeId, u32)> {
        let (definition, scope) = (context.terms.definition(id), context.scope);
        if let Some((tree, member)) = scope.origins.of(id).filter(|(tree, _)| can_be_shown(tree, context)) {
            let code = self.compile_tree(tree, member.value, Some(definition.name), role, context)?;
            return Ok((code, tree.parameters(member.value).count() as u32));
        }
        let body = match context.terms.recursion_of(id) {
            Some(body) => context.terms.instantiate(body, definition.reference, context.budget)?,
            None => definition.body,
        };
        Ok((self.compile_term(body, Some(definition.name), role, context)?, definition.parameters))
    }

    fn compile_tree(
        &mut self,
        tree: &Tree,
        root: ExprId,
        name: Option<Name>,
        role: Role,
        context: &mut Context,
    ) -> Bounded<CodeId> {
        self.begin(Unit { name, role, source: Some(Rc::clone(&tree.place.source)) });
        Compiler { program: self, context, levels: vec![0; tree.binders().len()], depth: 0 }.expr(tree, root, None)
    }

    pub(super) fn compile_term(
        &mut self,
        term: Term,
        name: Option<Name>,
        role: Role,
        context: &mut Context,
    ) -> Bounded<CodeId> {
        self.begin(Unit { name, role, source: None });
        Compiler { program: self, context, levels: Vec::new(), depth: 0 }.term(term, Span::default())
    }
}

/// Whether the text of every part of a tree, typed now, would mean what that part means.
fn can_be_shown(tree: &Tree, context: &mut Context) -> bool {
    fn is_current(pattern: &tree::Pattern, context: &mut Context) -> bool {
        match pattern {
            tree::Pattern::Constructor(constructor, fields) => {
                let name = constructor.family.constructors[constructor.tag].0;
                let now = context.scope.constructor_named(name, &mut context.terms.names);
                now.is_some_and(|now| now.family == constructor.family)
                    && fields.iter().all(|field| is_current(field, context))
            }
            tree::Pattern::List(items) => items.iter().all(|item| is_current(item, context)),
            _ => true,
        }
    }
    tree.nodes().all(|(_, expr)| match expr {
        Expr::Substitute(..) => false,
        Expr::Let(..) => context.has_let(),
        Expr::Case(case) => {
            context.syntax.has_literals()
                && tree.case(case).branches.iter().all(|branch| is_current(&branch.pattern, context))
        }
        _ => true,
    })
}

struct Compiler<'a, 'c> {
    program: &'a mut Program,
    context: &'a mut Context<'c>,
    /// For each binder of the tree, how many variables are bound outside it.
    levels: Vec<u32>,
    depth: u32,
}

impl Compiler<'_, '_> {
    fn add(&mut self, code: Code, span: Span) -> Bounded<CodeId> {
        self.context.budget.hold(Account::Code, self.program.bytes())?;
        Ok(self.program.add(code, span))
    }

    fn list(&mut self, items: Vec<CodeId>, span: Span) -> Bounded<CodeId> {
        let nil = self.add(Code::Nil, span)?;
        items.into_iter().try_rfold(nil, |tail, head| self.add(Code::Cons(head, tail), span))
    }

    fn term(&mut self, term: Term, span: Span) -> Bounded<CodeId> {
        self.context.budget.deeper(|| {
            let code = match self.context.terms.node(term) {
                Node::Variable(Index(index)) => Code::Variable(index),
                Node::Free(name) => Code::Free(name),
                Node::Defined(_) | Node::Constant(_) | Node::Church(_) => {
                    Code::Global(self.program.global_for(term, self.context))
                }
                Node::Numeral(_) | Node::Large(_) | Node::Text(..) => Code::Literal(term),
                Node::Nil => Code::Nil,
                Node::Cons(head, tail) => Code::Cons(self.term(head, span)?, self.term(tail, span)?),
                Node::Lambda(name, body) => Code::Lambda(name, self.term(body, span)?, None),
                Node::Apply(function, argument) | Node::Let(argument, function) => {
                    Code::Apply(self.term(function, span)?, self.term(argument, span)?)
                }
                Node::Opened(_) | Node::Marked(_) | Node::Shown(..) => unreachable!("only a whole term is compiled"),
            };
            self.add(code, span)
        })
    }

    fn bind(&mut self, binder: BinderId) {
        self.levels[binder.index()] = self.depth;
        self.depth += 1;
    }

    /// `named` is the name that a `let` gives to this expression.
    fn expr(&mut self, tree: &Tree, id: ExprId, named: Option<Name>) -> Bounded<CodeId> {
        let (span, outer) = (tree.span(id), self.depth);
        let compiled = self.context.budget.deeper(|| {
            let code = match tree.expr(id) {
                Expr::Local(binder) => Code::Variable(self.depth - 1 - self.levels[binder.index()]),
                Expr::Member(at) => {
                    let Some(member) = tree.members[at as usize].definition else {
                        unreachable!("a tree is kept once its members are made")
                    };
                    return self.term(self.context.terms.definition(member).reference, span);
                }
                Expr::Literal(term)
                    if let Node::Numeral(code) = self.context.terms.node(term)
                        && tree.place.source.text[span.range()].starts_with('\'') =>
                {
                    Code::Character(code)
                }
                Expr::Global(_, term) | Expr::Literal(term) => return self.term(term, span),
                Expr::Free(name) => Code::Free(name),
                Expr::List(list) => {
                    let items = tree.list(list).iter().map(|&item| self.expr(tree, item, None));
                    let items = items.collect::<Bounded<Vec<CodeId>>>()?;
                    return self.list(items, span);
                }
                Expr::Apply(function, argument) => {
                    Code::Apply(self.expr(tree, function, None)?, self.expr(tree, argument, None)?)
                }
                Expr::Lambda(binder, body, _) => {
                    let function =
                        named.map(|name| LocalFunction { name, parameters: tree.parameters(id).count() as u32 });
                    self.bind(binder);
                    let body = self.expr(tree, body, None)?;
                    Code::Lambda(tree.binder(binder).name, body, function.filter(|local| local.parameters > 0))
                }
                Expr::Let(binder, value, body) => {
                    let name = tree.binder(binder).name;
                    self.bind(binder);
                    Code::Let(name, self.expr(tree, value, Some(name))?, self.expr(tree, body, None)?)
                }
                Expr::Case(case) => {
                    let subject = self.expr(tree, tree.case(case).subject, None)?;
                    let branches = tree.case(case).branches.iter().map(|branch| self.branch(tree, branch));
                    let branches = branches.collect::<Bounded<Vec<Branch>>>()?;
                    Code::Case(subject, self.program.add_branches(branches))
                }
                Expr::Substitute(..) => unreachable!("a tree with a substitution is compiled from its term"),
            };
            self.add(code, span)
        });
        self.depth = outer;
        compiled
    }

    fn branch(&mut self, tree: &Tree, branch: &tree::Branch) -> Bounded<Branch> {
        let outer = self.depth;
        let pattern = self.pattern(tree, &branch.pattern, &tree.place.source.text[branch.span.range()]);
        let (variables, body) = (self.depth - outer, self.expr(tree, branch.body, None)?);
        self.depth = outer;
        Ok(Branch { pattern, body, variables })
    }

    /// `written` is the text of the whole pattern, which alone tells a character from its numeral.
    fn pattern(&mut self, tree: &Tree, pattern: &tree::Pattern, written: &str) -> Pattern {
        let mut all =
            |patterns: &[tree::Pattern]| patterns.iter().map(|one| self.pattern(tree, one, written)).collect();
        match pattern {
            tree::Pattern::Wildcard => Pattern::Wildcard,
            &tree::Pattern::Variable(binder) => {
                self.bind(binder);
                Pattern::Variable(tree.binder(binder).name)
            }
            tree::Pattern::Constructor(constructor, fields) => {
                let fields = all(fields);
                Pattern::Constructor(self.program.tag(constructor), fields)
            }
            tree::Pattern::Numeral(value) => (u32::try_from(value).ok().and_then(char::from_u32))
                .filter(|&character| written.contains(&quote_text(&character.to_string(), '\'')))
                .map_or_else(|| Pattern::Numeral(value.clone()), Pattern::Character),
            tree::Pattern::Text(text) => Pattern::Text(Rc::clone(text)),
            tree::Pattern::List(items) => Pattern::List(all(items)),
        }
    }
}
