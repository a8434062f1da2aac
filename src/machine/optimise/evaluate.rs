//! The first half of the simplifier: lazy evaluation at compile time, with unknown parameters.
//!
//! It takes only the β steps that copy no code: those of a lambda that has one use, and those of
//! a small global, or of a larger one that is given a known function. That is enough to turn combinators back into the lambdas that they came from.
//! Every thunk remembers the lambda under which it was made, so that `quote` can put its work
//! back in the same place.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Program;
use crate::budget::{Account, Budget, Stop};
use crate::machine::ir::{Expr, ExprId, Global, Lambda, Var};
use crate::machine::origin::Origin;

/// Why an expression is left as it was.
pub enum GaveUp {
    TooMuchWork,
    Stopped(Stop),
}

impl From<Stop> for GaveUp {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub type Attempt<T> = Result<T, GaveUp>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ThunkId(u32);

/// The inside of one parameter's lambda in the output. An inner scope has a larger number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope(pub u32);

impl Scope {
    pub const TOP: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
pub struct Env {
    innermost: Option<u32>,
    /// The call that this code is being inlined at.
    caller: Origin,
}

#[derive(Clone)]
pub struct Closure {
    pub lambda: Rc<Lambda>,
    env: Env,
    /// How many of the parameters are bound already.
    pub supplied: usize,
}

/// How the output refers to a value.
#[derive(Clone, Copy)]
pub enum Reference {
    Var(Var),
    Global(Global),
}

#[derive(Clone)]
pub enum Value {
    Unknown(Reference),
    Closure(Closure),
    /// A call that is left for run time.
    Call(ThunkId, Rc<[ThunkId]>, Origin),
    Alias(ThunkId),
}

#[derive(Clone)]
pub enum State {
    Delayed(ExprId, Env),
    Running,
    Done(Value),
}

pub struct Thunk {
    pub state: State,
    pub scope: Scope,
    /// Whether more than one place may refer to it.
    pub shared: bool,
    /// Its variable or global in the output, once it has one.
    pub named: Option<Reference>,
    /// The thunk for this one applied to itself.
    self_applied: Option<ThunkId>,
}

pub struct Evaluator<'a> {
    pub program: &'a mut Program,
    pub budget: &'a Budget,
    thunks: Vec<Thunk>,
    bindings: Vec<(Var, ThunkId, Env)>,
    globals: FxHashMap<Global, ThunkId>,
    /// Both bounds follow the size of the input, so that compiling stays linear.
    inlinings_left: u64,
    work_left: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a mut Program, size: u32, budget: &'a Budget) -> Self {
        let size = u64::from(size);
        Self {
            program,
            budget,
            thunks: Vec::new(),
            bindings: Vec::new(),
            globals: FxHashMap::default(),
            inlinings_left: 64 + 8 * size,
            work_left: 50_000 + 1000 * size.min(20_000) + 30 * size,
        }
    }

    pub fn spend(&mut self, work: usize) -> Attempt<()> {
        self.work_left = self.work_left.checked_sub(work as u64).ok_or(GaveUp::TooMuchWork)?;
        let bytes = size_of_val(self.thunks.as_slice()) * 2 + size_of_val(self.bindings.as_slice());
        self.budget.hold(Account::Walk, bytes).map_err(|_| GaveUp::TooMuchWork)?;
        Ok(self.budget.work(1)?)
    }

    pub fn thunk(&mut self, id: ThunkId) -> &mut Thunk {
        &mut self.thunks[id.0 as usize]
    }

    pub fn add(&mut self, state: State, scope: Scope) -> ThunkId {
        self.thunks.push(Thunk { state, scope, shared: false, named: None, self_applied: None });
        ThunkId(self.thunks.len() as u32 - 1)
    }

    fn global(&mut self, global: Global) -> ThunkId {
        let global = self.program.resolve(global);
        if let Some(&known) = self.globals.get(&global) {
            return known;
        }
        let thunk = self.add(State::Done(Value::Unknown(Reference::Global(global))), Scope::TOP);
        self.globals.insert(global, thunk);
        thunk
    }

    fn bind(&mut self, var: Var, thunk: ThunkId, outer: Env) -> Env {
        if self.program.ir.info(var).uses > 1 {
            let target = self.follow(thunk);
            self.thunk(target).shared = true;
        }
        self.bindings.push((var, thunk, outer));
        Env { innermost: Some(self.bindings.len() as u32 - 1), ..outer }
    }

    fn look_up(&mut self, wanted: Var, mut env: Env) -> Attempt<ThunkId> {
        let mut distance = 0;
        while let Some(at) = env.innermost {
            let (var, thunk, outer) = self.bindings[at as usize];
            if var == wanted {
                return self.spend(distance / 4).map(|()| thunk);
            }
            (env, distance) = (outer, distance + 1);
        }
        unreachable!("every variable is bound")
    }

    pub fn delay(&mut self, expr: ExprId, env: Env, scope: Scope) -> Attempt<ThunkId> {
        match *self.program.ir.expr(expr) {
            Expr::Var(var) => self.look_up(var, env),
            Expr::Global(global) => Ok(self.global(global)),
            _ => Ok(self.add(State::Delayed(expr, env), scope)),
        }
    }

    fn follow(&self, mut id: ThunkId) -> ThunkId {
        while let State::Done(Value::Alias(target)) = self.thunks[id.0 as usize].state {
            id = target;
        }
        id
    }

    /// Evaluates a thunk, unless that is under way, and gives the thunk that has its value.
    pub fn force(&mut self, id: ThunkId) -> Attempt<ThunkId> {
        let id = self.follow(id);
        let State::Delayed(expr, env) = self.thunk(id).state else { return Ok(id) };
        self.settle(id, |this, scope| this.evaluate(expr, env, Vec::new(), scope))
    }

    /// Gives a thunk the value that `compute` finds in the thunk's own scope.
    fn settle(&mut self, id: ThunkId, compute: impl FnOnce(&mut Self, Scope) -> Attempt<Value>) -> Attempt<ThunkId> {
        self.thunk(id).state = State::Running;
        let (scope, budget) = (self.thunk(id).scope, self.budget);
        let (value, holder) = budget.deeper(|| -> Attempt<_> {
            let value = compute(self, scope)?;
            let Value::Alias(target) = value else { return Ok((value, id)) };
            let shared = self.thunk(id).shared;
            let target = self.follow(target);
            self.thunk(target).shared |= shared;
            let target = self.force(target)?;
            // A thunk that is its own value is a loop, which is left for run time to report.
            Ok((
                if target == id { Value::Call(id, Rc::default(), Origin::default()) } else { Value::Alias(target) },
                target,
            ))
        })?;
        self.thunk(holder).shared |= self.thunk(id).shared;
        self.thunk(id).state = State::Done(value);
        Ok(holder)
    }

    /// `arguments` has the first one last.
    fn evaluate(
        &mut self,
        mut expr: ExprId,
        mut env: Env,
        mut arguments: Vec<ThunkId>,
        scope: Scope,
    ) -> Attempt<Value> {
        let mut origin = env.caller;
        loop {
            self.spend(1)?;
            let closure = match self.program.ir.expr(expr).clone() {
                Expr::Apply(function, more) => {
                    for &argument in more.iter().rev() {
                        arguments.push(self.delay(argument, env, scope)?);
                    }
                    origin = self.program.origins.inlined(self.program.ir.origin(expr), env.caller);
                    expr = function;
                    continue;
                }
                Expr::Lambda(lambda) => Closure { lambda, env, supplied: 0 },
                Expr::Var(_) | Expr::Global(_) => {
                    let head = self.delay(expr, env, scope)?;
                    match self.call(head, &mut arguments, scope, origin)? {
                        Value::Closure(closure) => closure,
                        finished => return Ok(finished),
                    }
                }
            };
            match self.supply(closure, &mut arguments, scope) {
                Ok(body) => (expr, env) = body,
                Err(partial) => return Ok(Value::Closure(partial)),
            }
        }
    }

    pub fn apply(&mut self, closure: Closure, argument: ThunkId, scope: Scope) -> Attempt<Value> {
        match self.supply(closure, &mut vec![argument], scope) {
            Ok((body, env)) => self.evaluate(body, env, Vec::new(), scope),
            Err(partial) => Ok(Value::Closure(partial)),
        }
    }

    /// Binds parameters. Gives the body if that was all of them, and otherwise what still waits.
    fn supply(
        &mut self,
        mut closure: Closure,
        arguments: &mut Vec<ThunkId>,
        scope: Scope,
    ) -> Result<(ExprId, Env), Closure> {
        while let Some(&parameter) = closure.lambda.parameters.get(closure.supplied) {
            let Some(argument) = arguments.pop() else { return Err(closure) };
            closure.env = self.bind(parameter, argument, closure.env);
            closure.supplied += 1;
        }
        let (mut env, first) = (closure.env, self.thunks.len());
        for &(var, _) in &closure.lambda.lets {
            let thunk = self.add(State::Running, scope);
            env = self.bind(var, thunk, env);
        }
        for (thunk, &(_, bound)) in self.thunks[first..].iter_mut().zip(&closure.lambda.lets) {
            thunk.state = State::Delayed(bound, env);
        }
        Ok((closure.lambda.body, env))
    }

    /// Gives the closure to go on with, or else the value of the whole call.
    fn call(
        &mut self,
        mut head: ThunkId,
        arguments: &mut Vec<ThunkId>,
        scope: Scope,
        mut origin: Origin,
    ) -> Attempt<Value> {
        loop {
            if arguments.is_empty() {
                return Ok(Value::Alias(head));
            }
            head = self.force(head)?;
            let (shared, born) = (self.thunk(head).shared, self.thunk(head).scope);
            match self.thunk(head).state.clone() {
                State::Done(Value::Closure(closure)) if !shared => return Ok(Value::Closure(closure)),
                State::Done(Value::Closure(closure)) => {
                    if let Some(knot) = self.self_application(head, closure, arguments)? {
                        arguments.pop();
                        head = knot;
                        continue;
                    }
                }
                State::Done(Value::Unknown(Reference::Global(global))) if self.inlinings_left > 0 => {
                    if let Some((function, first)) = self.program.partial_application(global) {
                        self.inlinings_left -= 1;
                        arguments.extend(first.into_iter().rev().map(|argument| self.global(argument)));
                        head = self.global(function);
                        continue;
                    }
                    if let Some(expr) = self.unfolding(global, arguments)?
                        && let Expr::Lambda(lambda) = self.program.ir.expr(expr)
                    {
                        self.inlinings_left = self.inlinings_left.saturating_sub(1);
                        return Ok(Value::Closure(Closure {
                            lambda: Rc::clone(lambda),
                            env: Env { innermost: None, caller: origin },
                            supplied: 0,
                        }));
                    }
                }
                State::Done(Value::Call(inner, first, its_origin)) if !shared && born == scope => {
                    self.spend(first.len())?;
                    arguments.extend(first.iter().rev());
                    (head, origin) = (inner, its_origin);
                }
                // A partial application holds no work, so it can move under a lambda.
                State::Done(Value::Call(inner, first, _)) if !shared && self.is_function(head) => {
                    arguments.extend(first.iter().rev());
                    head = inner;
                    continue;
                }
                _ => {}
            }
            return Ok(Value::Call(head, arguments.drain(..).rev().collect(), origin));
        }
    }

    /// The lambda to copy in place of a call of a global.
    fn unfolding(&mut self, global: Global, arguments: &[ThunkId]) -> Attempt<Option<ExprId>> {
        if let Some(small) = self.program.unfolding(global) {
            return Ok(Some(small));
        }
        let Some(template) = self.program.template(global) else { return Ok(None) };
        for argument in template.called.iter().filter_map(|&at| arguments.iter().rev().nth(at)) {
            let argument = self.force(*argument)?;
            if self.is_function(argument) {
                return Ok(Some(template.lambda));
            }
        }
        Ok(None)
    }

    /// Whether a thunk that has been forced is known to be a function, and no data.
    fn is_function(&self, id: ThunkId) -> bool {
        let value = |id: ThunkId| match &self.thunks[id.0 as usize].state {
            State::Done(value) => Some(value),
            _ => None,
        };
        match value(id) {
            Some(Value::Closure(closure)) => closure.lambda.constructor.is_none(),
            Some(&Value::Unknown(Reference::Global(global))) => {
                self.program.lacks_arguments(global, 0) || self.program.partial_application(global).is_some()
            }
            Some(Value::Call(head, arguments, _)) => {
                matches!(value(*head), Some(&Value::Unknown(Reference::Global(global)))
                if self.program.lacks_arguments(global, arguments.len()))
            }
            _ => false,
        }
    }

    /// Every `x x` is one value, so it gets one thunk. In a fixed-point combinator that thunk
    /// refers to itself, which is how recursion is recognised.
    fn self_application(
        &mut self,
        function: ThunkId,
        closure: Closure,
        arguments: &[ThunkId],
    ) -> Attempt<Option<ThunkId>> {
        let Some(&first) = arguments.last() else { return Ok(None) };
        let first = self.force(first)?;
        if first != function {
            return self.fixed_point(function, closure, first);
        }
        if let Some(knot) = self.thunk(function).self_applied {
            // `x x x` inside `x x` grows without end. Tied, it would be mistaken for a loop.
            let grows = arguments.len() > 1 && matches!(self.thunk(knot).state, State::Running);
            return Ok((!grows).then_some(knot));
        }
        let scope = self.thunk(function).scope;
        let knot = self.add(State::Running, scope);
        self.thunk(knot).shared = true;
        self.thunk(function).self_applied = Some(knot);
        self.settle(knot, |this, scope| this.apply(closure, function, scope)).map(Some)
    }

    /// Where `r` is `f r`, the call `f r` is `r`. That leaves `f` with one use, so `r` gets its code.
    fn fixed_point(&mut self, function: ThunkId, closure: Closure, knot: ThunkId) -> Attempt<Option<ThunkId>> {
        let thunk = &self.thunks[knot.0 as usize];
        let is_fixed = thunk.named.is_none()
            && matches!(&thunk.state, State::Done(Value::Call(head, arguments, _))
                if self.follow(*head) == function && arguments.len() == 1 && self.follow(arguments[0]) == knot);
        if !is_fixed {
            return Ok(None);
        }
        self.settle(knot, |this, scope| this.apply(closure, knot, scope)).map(Some)
    }
}
