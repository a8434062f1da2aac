//! From a resolved tree to a term: binders become indices, and recursion, `let` and `case` plain lambdas.

mod case;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::budget::{Bounded, Budget};
use crate::report::Fallible;
use crate::scope::tree::{BinderId, Expr, ExprId, Tree};
use crate::term::{DefinitionKind, Level, Name, Node, Term, Terms};

/// The statement's own definitions are the first to be opened.
const MEMBERS: Level = Level(0);

const WIDEST_TUPLE: usize = 16;

/// What a use of a binder becomes.
#[derive(Clone, Copy)]
enum Local {
    /// The variable of the lambda at this depth.
    Bound(u32),
    /// A closed `let`, folded.
    Folded(Term),
    /// The `let` whose own value is being lowered.
    Itself(Level),
    /// What a substitution puts in, as it stands at this depth.
    Substituted(Term, u32),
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
    locals: SmallVec<[Local; 4]>,
    /// How many lambdas stand around this place.
    depth: u32,
    /// How many levels are taken by definitions that use themselves.
    opened: u32,
    /// For each member of a group, the functions that pick it from the group.
    picks: Vec<Vec<Term>>,
    /// The substitutions that stand around this place: for each name, the nearest.
    substituted: FxHashMap<Name, BinderId>,
    /// The arguments that are still to be lowered, the next one last.
    spine: SmallVec<[ExprId; 8]>,
}

/// The term for a tree that is an expression.
pub fn expression(tree: &Tree, terms: &mut Terms, budget: &Budget) -> Fallible<Term> {
    Lowering::new(tree, terms, budget).expr(tree.root())
}

/// The value of each of a tree's members.
pub fn definitions(tree: &Tree, terms: &mut Terms, budget: &Budget) -> Fallible<SmallVec<[Term; 1]>> {
    if tree.is_mutual {
        return group(tree, terms, budget).map(SmallVec::from_vec);
    }
    let value = expression(tree, terms, budget)?;
    Ok(smallvec![terms.tie(tree.members[0].name, value, MEMBERS, budget)?])
}

/// The values of definitions that see each other. They are the parts of one recursive tuple. A pick is as
/// large as its tuple, so a large group is a tuple of tuples.
fn group(tree: &Tree, terms: &mut Terms, budget: &Budget) -> Fallible<Vec<Term>> {
    let mut names: Vec<Name> = tree.members.iter().map(|member| member.name).collect();
    terms.reserve(names.len() * 3 * WIDEST_TUPLE, budget)?;
    // Each member's picks, the outermost first.
    let (mut picks, mut members_per_part) = (vec![Vec::new(); names.len()], 1);
    loop {
        let tuples = names.chunks(WIDEST_TUPLE).flat_map(|tuple| (0..tuple.len()).map(move |at| (tuple, at)));
        let parts: Vec<Term> = tuples.map(|(tuple, at)| terms.scott(tuple, at, &[])).collect();
        picks.iter_mut().enumerate().for_each(|(member, own)| own.insert(0, parts[member / members_per_part]));
        names = (0..names.len().div_ceil(WIDEST_TUPLE) as u32).map(Name::nth_letter).collect();
        members_per_part *= WIDEST_TUPLE;
        if names.len() == 1 {
            break;
        }
    }
    let mut lowering = Lowering { picks: picks.clone(), ..Lowering::new(tree, terms, budget) };
    let mut parts = tree.members.iter().map(|member| lowering.expr(member.value)).collect::<Fallible<Vec<Term>>>()?;
    for _ in &picks[0] {
        parts = parts.chunks(WIDEST_TUPLE).map(|tuple| terms.scott(&[Name::letter('p')], 0, tuple)).collect();
    }
    let name = terms.names.intern("group");
    let tied = terms.tie(name, parts[0], MEMBERS, budget)?;
    let group = terms.fold(name, tied, DefinitionKind::Global);
    Ok(picks.iter().map(|own| terms.apply(group, own)).collect())
}

impl<'a> Lowering<'a> {
    fn new(tree: &'a Tree, terms: &'a mut Terms, budget: &'a Budget) -> Self {
        let (locals, opened) = (smallvec![Local::Bound(0); tree.binders().len()], u32::from(!tree.members.is_empty()));
        Self {
            terms,
            tree,
            budget,
            locals,
            depth: 0,
            opened,
            picks: Vec::new(),
            substituted: FxHashMap::default(),
            spine: SmallVec::new(),
        }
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
            Expr::Literal(term) => term,
            Expr::Global(_, term) => self.substituted_in(term)?,
            Expr::Free(name) => {
                let free = self.terms.add(Node::Free(name));
                self.substituted_in(free)?
            }
            Expr::Local(binder) => self.local(binder)?,
            Expr::Member(at) => {
                let all = self.terms.add(Node::Opened(MEMBERS));
                self.terms.apply(all, self.picks.get(at as usize).map_or(&[], Vec::as_slice))
            }
            Expr::Apply(..) => self.budget.deeper(|| self.application(id))?,
            _ => self.budget.deeper(|| self.compound(id))?,
        })
    }

    #[inline]
    fn local(&mut self, binder: BinderId) -> Bounded<Term> {
        match self.locals[binder.index()] {
            Local::Bound(depth) => Ok(self.variable(depth)),
            Local::Folded(term) if self.substituted.is_empty() => Ok(term),
            Local::Folded(term) => self.substitute(term, Some(binder)),
            Local::Itself(level) => Ok(self.terms.add(Node::Opened(level))),
            Local::Substituted(term, depth) => self.terms.shift(term, self.depth - depth, self.budget),
        }
    }

    #[inline]
    fn substituted_in(&mut self, closed: Term) -> Bounded<Term> {
        if self.substituted.is_empty() { Ok(closed) } else { self.substitute(closed, None) }
    }

    /// A substitution reaches the free names of definitions too. A `let` has had those that stand around it.
    fn substitute(&mut self, mut term: Term, own_let: Option<BinderId>) -> Bounded<Term> {
        let is_due = |binder: &&BinderId| own_let.is_none_or(|own| own.index() < binder.index());
        let names = self.terms.free_names(term, self.budget)?.into_iter();
        let due: Vec<(Name, BinderId)> =
            names.filter_map(|name| Some((name, *self.substituted.get(&name).filter(is_due)?))).collect();
        for &(name, _) in due.iter().rev() {
            let body = self.terms.bind_free(name, term, self.budget)?;
            term = self.terms.lambda(&[name], body);
        }
        for (_, binder) in due {
            let (Node::Lambda(_, body), value) = (self.terms.node(term), self.local(binder)?) else { break };
            term = self.terms.instantiate(body, value, self.budget)?;
        }
        Ok(term)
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
            Expr::Substitute(binder, value, target) => {
                let name = tree.binder(binder).name;
                self.locals[binder.index()] = Local::Substituted(self.expr(value)?, self.depth);
                let outer = self.substituted.insert(name, binder);
                let term = self.expr(target)?;
                match outer {
                    Some(outer) => self.substituted.insert(name, outer),
                    None => self.substituted.remove(&name),
                };
                Ok(term)
            }
            _ => self.wrapped(id),
        }
    }

    fn wrapped(&mut self, mut id: ExprId) -> Fallible<Term> {
        let mut wrappers = SmallVec::<[(BinderId, Wrapper); 4]>::new();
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
