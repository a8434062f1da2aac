//! From terms to simplified globals. A definition goes through here once, when it is first reached.

mod evaluate;
mod lower;
mod quote;
mod specialise;

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use self::specialise::Template;
use super::ir::{Expr, ExprId, Global, Ir, Lambda, Var};
use super::origin::Origins;
use crate::budget::{Account, Bounded, Budget};
use crate::term::{Constant, DefinitionId, Name, Node, Term, Terms};

/// A function of up to this many nodes is copied into its callers.
const LARGEST_INLINED: u32 = 40;

/// What a global stands for.
#[derive(Clone, Debug)]
pub enum Body {
    /// Not looked at yet.
    Source(Term),
    /// It waits for the globals that it uses to be simplified.
    Lowered(ExprId, Rc<[Global]>),
    /// The simplifier is writing it.
    Unfinished(Recursion),
    Ready(ExprId, Recursion),
    Atom(Name),
    Numeral(Rc<BigUint>),
    Text(Rc<str>, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    Recursive,
    Plain,
}

/// The globals that exist once, whatever refers to them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Definition(DefinitionId),
    Constant(Constant),
    Atom(Name),
    Numeral(u32),
    Nil,
    Cons,
}

#[derive(Default)]
pub struct Program {
    pub ir: Ir,
    pub origins: Origins,
    bodies: Vec<Body>,
    known: FxHashMap<Key, Global>,
    /// The lambdas of the recursive globals.
    recursive: FxHashSet<ExprId>,
    /// Recursive globals that have been made since [`Self::take_new_recursive`].
    new_recursive: Vec<Global>,
    /// For the globals that have been asked about.
    templates: FxHashMap<Global, Option<Template>>,
    /// The globals for parts of the term being loaded. After that a term's number may be another's.
    parts: FxHashMap<Term, Global>,
}

impl Program {
    pub fn bytes(&self) -> usize {
        /// The tables of the later stages have a row for each global too.
        const BYTES_PER_GLOBAL: usize = size_of::<Body>() + 64;
        self.ir.bytes() + self.origins.bytes() + self.bodies.len() * BYTES_PER_GLOBAL
    }

    pub fn body(&self, global: Global) -> &Body {
        &self.bodies[global.0 as usize]
    }

    pub fn add(&mut self, body: Body) -> Global {
        self.bodies.push(body);
        Global(self.bodies.len() as u32 - 1)
    }

    fn set(&mut self, global: Global, body: Body) {
        if let Body::Ready(expr, Recursion::Recursive) = body {
            self.recursive.insert(expr);
            self.new_recursive.push(global);
        }
        self.bodies[global.0 as usize] = body;
    }

    fn once(&mut self, key: Key, make: impl FnOnce(&mut Self) -> Body) -> Global {
        if let Some(&global) = self.known.get(&key) {
            return global;
        }
        let body = make(self);
        let global = self.add(body);
        self.known.insert(key, global);
        if let Key::Definition(definition) = key {
            self.origins.define(global, definition);
        }
        global
    }

    pub fn is_recursive(&self, expr: ExprId) -> bool {
        self.recursive.contains(&expr)
    }

    /// Each comes after those that it uses.
    pub fn take_new_recursive(&mut self) -> Vec<Global> {
        std::mem::take(&mut self.new_recursive)
    }

    /// Makes a recursive function one of so many parameters, before any code refers to it. Gives its new lambda.
    pub fn set_arity(&mut self, global: Global, function: ExprId, arity: usize) -> ExprId {
        let lambdas = std::iter::successors(self.ir.function(function), |lambda| self.ir.function(lambda.body));
        let mut names: Vec<Option<Name>> =
            lambdas.flat_map(|lambda| &lambda.parameters).map(|&var| self.ir.info(var).name).collect();
        names.resize(arity, None);
        let parameters: Vec<Var> = names.into_iter().map(|name| self.ir.new_var(name)).collect();
        let arguments: Vec<ExprId> = parameters.iter().map(|&var| self.ir.var(var)).collect();
        let body = self.ir.apply(function, &arguments);
        let lambda = self.ir.lambda(parameters, Vec::new(), body);
        self.recursive.insert(lambda);
        self.bodies[global.0 as usize] = Body::Ready(lambda, Recursion::Recursive);
        lambda
    }

    pub fn forget(&mut self, definition: DefinitionId) {
        if let Some(global) = self.known.remove(&Key::Definition(definition)) {
            self.origins.forget(global);
        }
    }

    /// The global itself, or the one that it turned out to be.
    pub fn resolve(&self, global: Global) -> Global {
        match self.body(global) {
            Body::Ready(expr, _) => match self.ir.expr(*expr) {
                Expr::Global(other) => *other,
                _ => global,
            },
            _ => global,
        }
    }

    pub fn lambda(&self, global: Global) -> Option<(ExprId, &Rc<Lambda>)> {
        let Body::Ready(expr, _) = self.body(global) else { return None };
        match self.ir.expr(*expr) {
            Expr::Lambda(lambda) => Some((*expr, lambda)),
            _ => None,
        }
    }

    /// The lambda to copy in place of a call. Copying a lambda repeats no work.
    fn unfolding(&self, global: Global) -> Option<ExprId> {
        let (expr, _) = self.lambda(global)?;
        let is_plain = matches!(self.body(global), Body::Ready(_, Recursion::Plain));
        (is_plain && self.ir.size(expr) <= LARGEST_INLINED).then_some(expr)
    }

    /// The function and the arguments, if a global is a function given too few, all of them globals.
    fn partial_application(&self, global: Global) -> Option<(Global, Vec<Global>)> {
        let as_global =
            |expr: &ExprId| if let Expr::Global(global) = *self.ir.expr(*expr) { Some(global) } else { None };
        let Body::Ready(expr, Recursion::Plain) = *self.body(global) else { return None };
        let Expr::Apply(function, arguments) = self.ir.expr(expr) else { return None };
        let function = as_global(function).filter(|&function| self.lacks_arguments(function, arguments.len()))?;
        Some((function, arguments.iter().map(as_global).collect::<Option<_>>()?))
    }

    /// Whether a global is a function that does no work on so few arguments.
    fn lacks_arguments(&self, global: Global, given: usize) -> bool {
        let lambda = self.lambda(self.resolve(global));
        lambda.is_some_and(|(_, lambda)| lambda.constructor.is_none() && given < lambda.parameters.len())
    }

    /// Compiles a closed term, after each definition that it reaches.
    pub fn load(&mut self, terms: &Terms, term: Term, budget: &Budget) -> Bounded<Global> {
        self.parts = FxHashMap::default();
        let root = match terms.node(term) {
            Node::Defined(id) => self.once(Key::Definition(id), |_| Body::Source(terms.definition(id).body)),
            _ => self.add(Body::Source(term)),
        };
        // Each global, and whether those that it uses have been seen to.
        let mut pending = vec![(root, false)];
        while let Some((global, prepared)) = pending.pop() {
            budget.work(1)?;
            budget.hold(Account::Program, self.bytes())?;
            match self.body(global).clone() {
                Body::Source(term) => {
                    let lowered = lower::lower(self, terms, term, self.origins.of(global), budget)?;
                    self.set(global, lowered);
                    pending.push((global, false));
                }
                Body::Lowered(expr, _) if prepared => {
                    let simplified = quote::simplify(self, expr, budget)?;
                    self.set(global, Body::Ready(simplified, Recursion::Plain));
                }
                Body::Lowered(_, used) => {
                    pending.push((global, true));
                    pending.extend(used.iter().map(|&global| (global, false)));
                }
                _ => {}
            }
        }
        Ok(self.resolve(root))
    }
}
