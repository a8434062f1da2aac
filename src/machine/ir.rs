//! The compiler's own form of a program: n-ary calls and lambdas, lazy `let`s, unique variables.

use std::rc::Rc;

use super::object::Shape;
use super::origin::Origin;
use crate::term::Name;

/// Longer calls are nested, so that no single instruction or case has work without bound.
pub const MOST_ARGUMENTS: usize = 64;
/// How many parameters of inner lambdas a call may supply at once.
const MOST_EXTRA_PARAMETERS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

/// A closed expression, literal or free name. It is evaluated at most once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Global(pub u32);

#[derive(Clone, Debug)]
pub enum Expr {
    Var(Var),
    Global(Global),
    Apply(ExprId, Rc<[ExprId]>),
    Lambda(Rc<Lambda>),
}

#[derive(Debug)]
pub struct Lambda {
    pub parameters: Vec<Var>,
    /// They may refer to each other and to themselves.
    pub lets: Vec<(Var, ExprId)>,
    pub body: ExprId,
    /// Set if this is a Scott constructor over variables and globals. It is then stored as data.
    pub constructor: Option<(Shape, Rc<[ExprId]>)>,
    /// How many arguments a call can give at once, counting those of lambdas behind the `let`s.
    /// Such a call skips the closure in between, and loses no sharing since nobody else has it.
    pub widest_call: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct VarInfo {
    pub name: Option<Name>,
    pub uses: u32,
    /// The widest call of the function that a `let` binds it to.
    pub widest_call: Option<u32>,
}

#[derive(Default)]
pub struct Ir {
    /// Each with the size of its tree. Only calls have an origin.
    exprs: Vec<(Expr, u32, Origin)>,
    vars: Vec<VarInfo>,
    other_bytes: usize,
}

impl Ir {
    pub fn expr(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize].0
    }

    pub fn size(&self, id: ExprId) -> u32 {
        self.exprs[id.0 as usize].1
    }

    pub fn origin(&self, id: ExprId) -> Origin {
        self.exprs[id.0 as usize].2
    }

    pub fn info(&self, var: Var) -> VarInfo {
        self.vars[var.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.exprs.as_slice()) + size_of_val(self.vars.as_slice()) + self.other_bytes
    }

    fn add(&mut self, expr: Expr, size: u32) -> ExprId {
        self.exprs.push((expr, size, Origin::default()));
        ExprId(self.exprs.len() as u32 - 1)
    }

    fn total_size(&self, parts: impl Iterator<Item = ExprId>) -> u32 {
        parts.fold(1, |total, part| total.saturating_add(self.size(part)))
    }

    pub fn new_var(&mut self, name: Option<Name>) -> Var {
        self.vars.push(VarInfo { name, uses: 0, widest_call: None });
        Var(self.vars.len() as u32 - 1)
    }

    /// One more use of the variable.
    pub fn var(&mut self, var: Var) -> ExprId {
        self.vars[var.0 as usize].uses += 1;
        self.add(Expr::Var(var), 1)
    }

    pub fn drop_use(&mut self, var: Var) {
        self.vars[var.0 as usize].uses -= 1;
    }

    pub fn global(&mut self, global: Global) -> ExprId {
        self.add(Expr::Global(global), 1)
    }

    pub fn apply(&mut self, function: ExprId, arguments: &[ExprId]) -> ExprId {
        if arguments.len() > MOST_ARGUMENTS {
            return arguments.chunks(MOST_ARGUMENTS).fold(function, |sofar, chunk| self.apply(sofar, chunk));
        }
        self.other_bytes += 32 + size_of_val(arguments);
        let size = self.total_size(arguments.iter().copied().chain([function]));
        self.add(Expr::Apply(function, arguments.into()), size)
    }

    /// A call that remembers where it came from.
    pub fn apply_from(&mut self, origin: Origin, function: ExprId, arguments: &[ExprId]) -> ExprId {
        let call = self.apply(function, arguments);
        self.exprs[call.0 as usize].2 = origin;
        call
    }

    /// A lambda. Where its last parameters make a constructor, they get a lambda of their own.
    pub fn lambda(&mut self, mut parameters: Vec<Var>, lets: Vec<(Var, ExprId)>, mut body: ExprId) -> ExprId {
        let mut constructor = if lets.is_empty() { self.constructor(&parameters, body) } else { None };
        if let Some((shape, _)) = constructor
            && (shape.arity as usize) < parameters.len()
        {
            let own = parameters.split_off(parameters.len() - shape.arity as usize);
            body = self.lambda(own, Vec::new(), body);
            constructor = None;
        }
        for &(var, bound) in &lets {
            self.vars[var.0 as usize].widest_call = self.function(bound).map(|lambda| lambda.widest_call as u32);
        }
        let extra = match self.expr(body) {
            // A function that only looks at its last argument has the shape of a tuple.
            Expr::Lambda(inner) if inner.constructor.as_ref().is_none_or(|(shape, _)| shape.arity == 1) => {
                inner.widest_call
            }
            _ => 0,
        };
        let widest_call = parameters.len() + extra.min(MOST_EXTRA_PARAMETERS);
        let size = self.total_size(lets.iter().map(|&(_, bound)| bound).chain([body]));
        self.other_bytes +=
            64 + size_of::<Lambda>() + size_of_val(parameters.as_slice()) + size_of_val(lets.as_slice());
        self.add(Expr::Lambda(Rc::new(Lambda { parameters, lets, body, constructor, widest_call })), size)
    }

    /// The lambda, if the expression is one and is not stored as data.
    pub fn function(&self, id: ExprId) -> Option<&Rc<Lambda>> {
        match self.expr(id) {
            Expr::Lambda(lambda) if lambda.constructor.is_none() => Some(lambda),
            _ => None,
        }
    }

    /// The longest run of last parameters that make `body` a constructor.
    fn constructor(&self, parameters: &[Var], body: ExprId) -> Option<(Shape, Rc<[ExprId]>)> {
        let (head, fields) = match self.expr(body) {
            Expr::Apply(head, fields) => (*head, Rc::clone(fields)),
            _ => (body, Rc::default()),
        };
        let (&Expr::Var(head), true) = (self.expr(head), fields.len() <= Shape::MOST_FIELDS) else { return None };
        let position = |var: Var| parameters.iter().rposition(|&parameter| parameter == var);
        let mut first = 0;
        for &field in fields.iter() {
            match self.expr(field) {
                Expr::Var(var) => first = first.max(position(*var).map_or(0, |at| at + 1)),
                Expr::Global(_) => {}
                _ => return None,
            }
        }
        let (arity, tag) = (parameters.len() - first, position(head)?.checked_sub(first)?);
        let shape = Shape { arity: arity as u32, tag: tag as u32, fields: fields.len() as u32 };
        (arity <= Shape::MOST_CONSTRUCTORS).then_some((shape, fields))
    }
}
