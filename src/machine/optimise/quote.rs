//! The second half of the simplifier: values back to an expression, with all sharing kept.
//!
//! A thunk with one use is written where it is used, unless that would move work under a lambda.
//! Any other gets a `let` in the scope where it was made, or a global at the top.

use super::evaluate::{Attempt, Closure, Env, Evaluator, GaveUp, Reference, Scope, State, ThunkId, Value};
use super::{Body, Program, Recursion};
use crate::budget::{Account, Bounded, Budget};
use crate::machine::ir::{Expr, ExprId, Var};

/// A simpler expression with the same value, or `expr` itself if finding one is too much work.
pub fn simplify(program: &mut Program, expr: ExprId, budget: &Budget) -> Bounded<ExprId> {
    let size = program.ir.size(expr);
    let mut quoter = Quoter { evaluator: Evaluator::new(program, size, budget), lets: vec![Vec::new()] };
    let attempt =
        quoter.evaluator.delay(expr, Env::default(), Scope::TOP).and_then(|root| quoter.thunk(root, Scope::TOP));
    budget.release(Account::Walk);
    match attempt {
        Ok(simplified) => Ok(simplified),
        Err(GaveUp::TooMuchWork) => Ok(expr),
        Err(GaveUp::Stopped(stop)) => Err(stop),
    }
}

struct Quoter<'a> {
    evaluator: Evaluator<'a>,
    /// The `let`s of each scope.
    lets: Vec<Vec<(Var, ExprId)>>,
}

impl Quoter<'_> {
    fn refer(&mut self, reference: Reference) -> ExprId {
        let program = &mut *self.evaluator.program;
        match reference {
            Reference::Var(var) => program.ir.var(var),
            Reference::Global(global) => {
                if let Body::Unfinished(_) = program.body(global) {
                    program.set(global, Body::Unfinished(Recursion::Recursive));
                }
                program.ir.global(global)
            }
        }
    }

    fn value_of(&mut self, id: ThunkId) -> Value {
        match &self.evaluator.thunk(id).state {
            State::Done(value) => value.clone(),
            _ => unreachable!("no evaluation is under way while a thunk is quoted"),
        }
    }

    fn thunk(&mut self, id: ThunkId, scope: Scope) -> Attempt<ExprId> {
        match self.in_place(id, scope)? {
            Value::Alias(kept_apart) => self.named(kept_apart),
            value => self.value(value, scope),
        }
    }

    /// The value of a thunk that is to be written in `scope`, and otherwise an alias for it.
    fn in_place(&mut self, id: ThunkId, scope: Scope) -> Attempt<Value> {
        let id = self.evaluator.force(id)?;
        let value = self.value_of(id);
        let thunk = self.evaluator.thunk(id);
        if thunk.shared || (matches!(value, Value::Call(..)) && thunk.scope != scope) {
            return Ok(Value::Alias(id));
        }
        // A closure that is applied to itself and also kept has its captures quoted twice.
        thunk.shared = true;
        Ok(value)
    }

    /// A variable or global for a thunk that has been forced.
    fn named(&mut self, id: ThunkId) -> Attempt<ExprId> {
        let value = self.value_of(id);
        let thunk = self.evaluator.thunk(id);
        let scope = thunk.scope;
        thunk.shared = true;
        if let (Some(reference), _) | (_, &Value::Unknown(reference)) = (thunk.named, &value) {
            return Ok(self.refer(reference));
        }
        if scope != Scope::TOP {
            let var = self.evaluator.program.ir.new_var(None);
            self.evaluator.thunk(id).named = Some(Reference::Var(var));
            let bound = self.value(value, scope)?;
            self.lets[scope.0 as usize].push((var, bound));
            return Ok(self.refer(Reference::Var(var)));
        }
        let global = self.evaluator.program.add(Body::Unfinished(Recursion::Plain));
        self.evaluator.thunk(id).named = Some(Reference::Global(global));
        let expr = self.value(value, scope)?;
        let program = &mut *self.evaluator.program;
        if let Body::Unfinished(recursion) = *program.body(global) {
            program.set(global, Body::Ready(expr, recursion));
        }
        Ok(program.ir.global(global))
    }

    fn value(&mut self, value: Value, scope: Scope) -> Attempt<ExprId> {
        self.evaluator.spend(1)?;
        self.evaluator.budget.deeper(|| match value {
            Value::Unknown(reference) => Ok(self.refer(reference)),
            Value::Alias(target) => self.thunk(target, scope),
            Value::Closure(closure) => self.lambda(closure),
            Value::Call(head, arguments, origin) => {
                let head = self.thunk(head, scope)?;
                let arguments =
                    arguments.iter().map(|&argument| self.thunk(argument, scope)).collect::<Attempt<Vec<_>>>()?;
                Ok(self.evaluator.program.ir.apply_from(origin, head, &arguments))
            }
        })
    }

    /// Applies a closure to fresh parameters for as long as it stays one.
    fn lambda(&mut self, mut closure: Closure) -> Attempt<ExprId> {
        let mut parameters: Vec<(Var, Scope)> = Vec::new();
        let mut body = loop {
            self.evaluator.spend(1)?;
            let ir = &mut self.evaluator.program.ir;
            let var = ir.new_var(ir.info(closure.lambda.parameters[closure.supplied]).name);
            let scope = Scope(self.lets.len() as u32);
            self.lets.push(Vec::new());
            parameters.push((var, scope));
            let argument = self.evaluator.add(State::Done(Value::Unknown(Reference::Var(var))), scope);
            let result = match self.evaluator.apply(closure, argument, scope)? {
                Value::Alias(target) => self.in_place(target, scope)?,
                value => value,
            };
            match result {
                Value::Closure(inner) => closure = inner,
                Value::Call(head, fields, _) if self.is_constructor(head, &fields, parameters[0].1)? => {
                    break self.constructor_body(head, &fields)?;
                }
                other => break self.value(other, scope)?,
            }
        };
        // Parameters with no `let` between them share a lambda.
        while let Some(&(_, innermost)) = parameters.last() {
            let lets = std::mem::take(&mut self.lets[innermost.0 as usize]);
            let outer = parameters.iter().rposition(|&(_, scope)| !self.lets[scope.0 as usize].is_empty());
            let group: Vec<Var> = parameters.drain(outer.map_or(0, |at| at + 1)..).map(|(var, _)| var).collect();
            let inner = self.roll_recursion(&lets, body);
            body = self.evaluator.program.ir.lambda(group, lets, inner);
        }
        Ok(body)
    }

    /// Whether a parameter from `first` on is applied only to things made outside its lambda.
    fn is_constructor(&mut self, head: ThunkId, fields: &[ThunkId], first: Scope) -> Attempt<bool> {
        let head = self.evaluator.force(head)?;
        let inside = self.evaluator.thunk(head).scope;
        if inside < first || !matches!(self.value_of(head), Value::Unknown(_)) {
            return Ok(false);
        }
        for &field in fields {
            let field = self.evaluator.force(field)?;
            if self.evaluator.thunk(field).scope >= inside {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The fields stay outside the lambda, so that it can be stored as data.
    fn constructor_body(&mut self, head: ThunkId, fields: &[ThunkId]) -> Attempt<ExprId> {
        let mut parts = Vec::with_capacity(fields.len() + 1);
        for &part in [head].iter().chain(fields) {
            let part = self.evaluator.force(part)?;
            parts.push(self.named(part)?);
        }
        Ok(self.evaluator.program.ir.apply(parts[0], &parts[1..]))
    }

    /// `let r = f r in f r` is `let r = f r in r`. With one use of `f`, a caller can inline it.
    fn roll_recursion(&mut self, lets: &[(Var, ExprId)], body: ExprId) -> ExprId {
        let ir = &mut self.evaluator.program.ir;
        let call = |expr: ExprId| match ir.expr(expr) {
            Expr::Apply(function, arguments) => match (ir.expr(*function), &arguments[..]) {
                (&Expr::Var(function), &[argument]) => match *ir.expr(argument) {
                    Expr::Var(var) => Some((function, var, argument)),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        };
        if let Some((function, var, reference)) = call(body)
            && lets
                .iter()
                .any(|&(name, bound)| name == var && call(bound).is_some_and(|(f, x, _)| (f, x) == (function, var)))
        {
            ir.drop_use(function);
            return reference;
        }
        body
    }
}
