//! From a resolved tree to a term: binders become indices, and recursion, `let` and `case` plain lambdas.

mod case;

use crate::budget::Budget;
use crate::report::Fallible;
use crate::scope::tree::{BinderId, Expr, ExprId, Tree};
use crate::term::{DefinitionKind, Level, Name, Node, Term, Terms};

/// The statement's own definitions are the first to be opened.
const MEMBERS: Level = Level(0);

/// What a use of a binder becomes.
#[derive(Clone, Copy)]
enum Local {
    /// The variable of the lambda at this depth.
    Bound(u32),
    /// A closed `let`, folded.
    Folded(Term),
    /// The `let` whose own value is being lowered.
    Itself(Level),
}

/// What stands around the body of a run of lambdas and `let`s.
enum Wrapper {
    Lambda,
    Let(Term),
}

struct Lowering<'a> {
    terms: &'a mut Terms,
    tree: &'a Tree,
    budget: &'a Budget,
    /// For each binder.
    locals: Vec<Local>,
    /// How many lambdas stand around this place.
    depth: u32,
    /// How many levels are taken by definitions that use themselves.
    opened: u32,
    /// For each member of a group, the function that picks it from the group.
    picks: Vec<Term>,
    /// The arguments that are still to be lowered, the next one last.
    spine: Vec<ExprId>,
}

/// The term for a tree that is an expression.
pub fn expression(tree: &Tree, terms: &mut Terms, budget: &Budget) -> Fallible<Term> {
    Lowering::new(tree, terms, budget).expr(tree.root())
}

/// The value of each of a tree's members.
pub fn definitions(tree: &Tree, terms: &mut Terms, budget: &Budget) -> Fallible<Vec<Term>> {
    if tree.is_mutual {
        return group(tree, terms, budget);
    }
    let value = expression(tree, terms, budget)?;
    Ok(vec![terms.tie(tree.members[0].name, value, MEMBERS, budget)?])
}

/// The values of definitions that see each other. They are the parts of one recursive tuple.
fn group(tree: &Tree, terms: &mut Terms, budget: &Budget) -> Fallible<Vec<Term>> {
    let names: Vec<Name> = tree.members.iter().map(|member| member.name).collect();
    terms.reserve(names.len().saturating_mul(names.len()), budget)?;
    let picks: Vec<Term> = (0..names.len()).map(|at| terms.scott(&names, at, &[])).collect();
    let mut lowering = Lowering { picks: picks.clone(), ..Lowering::new(tree, terms, budget) };
    let values = tree.members.iter().map(|member| lowering.expr(member.value)).collect::<Fallible<Vec<Term>>>()?;
    let (tuple, name) = (terms.scott(&[Name::letter('p')], 0, &values), terms.names.intern("group"));
    let tied = terms.tie(name, tuple, MEMBERS, budget)?;
    let group = terms.fold(name, tied, DefinitionKind::Global);
    Ok(picks.into_iter().map(|pick| terms.apply(group, &[pick])).collect())
}

impl<'a> Lowering<'a> {
    fn new(tree: &'a Tree, terms: &'a mut Terms, budget: &'a Budget) -> Self {
        let (locals, opened) = (vec![Local::Bound(0); tree.binders().len()], u32::from(!tree.members.is_empty()));
        Self { terms, tree, budget, locals, depth: 0, opened, picks: Vec::new(), spine: Vec::new() }
    }

    fn variable(&mut self, depth: u32) -> Term {
        self.terms.variable(self.depth - 1 - depth)
    }

    fn bind(&mut self, binder: BinderId) {
        self.locals[binder.index()] = Local::Bound(self.depth);
        self.depth += 1;
    }

    fn expr(&mut self, id: ExprId) -> Fallible<Term> {
        Ok(match self.tree.expr(id) {
            Expr::Global(_, term) | Expr::Literal(term) => term,
            Expr::Free(name) => self.terms.add(Node::Free(name)),
            Expr::Local(binder) => match self.locals[binder.index()] {
                Local::Bound(depth) => self.variable(depth),
                Local::Folded(term) => term,
                Local::Itself(level) => self.terms.add(Node::Opened(level)),
            },
            Expr::Member(at) => {
                let all = self.terms.add(Node::Opened(MEMBERS));
                self.terms.apply(all, self.picks.get(at as usize).copied().as_slice())
            }
            Expr::Apply(..) => self.budget.deeper(|| self.application(id))?,
            _ => self.budget.deeper(|| self.compound(id))?,
        })
    }

    fn application(&mut self, mut id: ExprId) -> Fallible<Term> {
        let outer = self.spine.len();
        while let Expr::Apply(function, argument) = self.tree.expr(id) {
            self.spine.push(argument);
            id = function;
        }
        let mut whole = self.expr(id)?;
        while self.spine.len() > outer
            && let Some(argument) = self.spine.pop()
        {
            let argument = self.expr(argument)?;
            whole = self.terms.add(Node::Apply(whole, argument));
            self.terms.spend(self.budget)?;
        }
        Ok(whole)
    }

    #[inline(never)]
    fn compound(&mut self, id: ExprId) -> Fallible<Term> {
        let (tree, budget) = (self.tree, self.budget);
        match tree.expr(id) {
            Expr::Case(case) => self.case(tree.case(case), tree.span(id)),
            Expr::List(list) => {
                self.terms.reserve(tree.list(list).len(), budget)?;
                let items = tree.list(list).iter().map(|&item| self.expr(item)).collect::<Fallible<Vec<Term>>>()?;
                let nil = self.terms.add(Node::Nil);
                Ok(items.into_iter().rfold(nil, |tail, head| self.terms.add(Node::Cons(head, tail))))
            }
            // It reaches the free `x` of the definitions in `M` too.
            Expr::Substitute(binder, value, target) => {
                let value = self.expr(value)?;
                self.bind(binder);
                let body = self.expr(target)?;
                self.depth -= 1;
                let body = self.terms.bind_free(tree.binder(binder).name, body, budget)?;
                Ok(self.terms.instantiate(body, value, budget)?)
            }
            _ => self.wrapped(id),
        }
    }

    fn wrapped(&mut self, mut id: ExprId) -> Fallible<Term> {
        let mut wrappers: Vec<(BinderId, Wrapper)> = Vec::new();
        loop {
            self.terms.spend(self.budget)?;
            id = match self.tree.expr(id) {
                Expr::Lambda(binder, body, _) => {
                    self.bind(binder);
                    wrappers.push((binder, Wrapper::Lambda));
                    body
                }
                Expr::Let(binder, written, body) => {
                    let value = self.bound_value(binder, written)?;
                    if self.terms.facts(value).is_closed() {
                        let folded = self.terms.fold(self.tree.binder(binder).name, value, DefinitionKind::Local);
                        self.terms.set_parameters(folded, self.tree.parameters(written).count() as u32);
                        self.locals[binder.index()] = Local::Folded(folded);
                    } else {
                        self.bind(binder);
                        wrappers.push((binder, Wrapper::Let(value)));
                    }
                    body
                }
                _ => break,
            };
        }
        let mut term = self.expr(id)?;
        self.terms.reserve(wrappers.len(), self.budget)?;
        while let Some((binder, wrapper)) = wrappers.pop() {
            self.depth -= 1;
            term = self.terms.add(Node::Lambda(self.tree.binder(binder).name, term));
            if let Wrapper::Let(value) = wrapper {
                term = self.terms.add(Node::Let(value, term));
            }
        }
        Ok(term)
    }

    fn bound_value(&mut self, binder: BinderId, value: ExprId) -> Fallible<Term> {
        if !self.tree.binder(binder).is_recursive {
            return self.expr(value);
        }
        let level = Level(self.opened);
        self.locals[binder.index()] = Local::Itself(level);
        self.opened += 1;
        let value = self.expr(value)?;
        self.opened -= 1;
        Ok(self.terms.tie(self.tree.binder(binder).name, value, level, self.budget)?)
    }
}
