//! Copies of higher-order functions for the functions that they are given.
//!
//! A recursive function that passes some parameters on unchanged is rewritten to take them once, and
//! then to run a local loop: `map f xs` becomes `\f -> let go xs = … in go`. That is no longer recursive,
//! so it can be inlined, and `f` with it. This is known as the static argument transformation.

use rustc_hash::FxHashMap;

use super::{Body, Program, Recursion};
use crate::machine::ir::{Expr, ExprId, Global, Ir, Lambda, Var};

/// A function of up to this many nodes is copied for a known function. So no walk here needs a guard.
const LARGEST_SPECIALISED: u32 = 160;

#[derive(Clone)]
pub struct Template {
    /// The lambda to copy in place of a call.
    pub lambda: ExprId,
    /// The parameters that it calls, or hands to a function that does.
    pub called: Vec<usize>,
}

impl Program {
    /// How to copy a global for a function that it is given, if there is any gain in that.
    pub(super) fn template(&mut self, global: Global) -> Option<Template> {
        if !self.templates.contains_key(&global) && matches!(self.body(global), Body::Ready(..)) {
            let template = self.make_template(global);
            self.templates.insert(global, template);
        }
        self.templates.get(&global)?.clone()
    }

    fn make_template(&mut self, global: Global) -> Option<Template> {
        let (expr, _) = self.lambda(global).filter(|&(expr, _)| self.ir.size(expr) <= LARGEST_SPECIALISED)?;
        let lambda = self.ir.function(expr)?.clone();
        let (mut is_static, mut is_called) =
            (vec![true; lambda.parameters.len()], vec![false; lambda.parameters.len()]);
        let position = |expr: ExprId| match self.ir.expr(expr) {
            Expr::Var(var) => lambda.parameters.iter().position(|parameter| parameter == var),
            _ => None,
        };
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            let (head, arguments) = match self.ir.expr(part) {
                Expr::Apply(head, arguments) => (*head, &arguments[..]),
                _ => (part, &[][..]),
            };
            pending.extend(arguments);
            match self.ir.expr(head) {
                Expr::Global(callee) if self.resolve(*callee) == global => {
                    for (at, is_static) in is_static.iter_mut().enumerate() {
                        *is_static &= arguments.get(at).and_then(|&argument| position(argument)) == Some(at);
                    }
                }
                Expr::Global(callee) => {
                    let called =
                        self.templates.get(&self.resolve(*callee)).into_iter().flatten().flat_map(|it| &it.called);
                    called.filter_map(|&at| position(*arguments.get(at)?)).for_each(|at| is_called[at] = true);
                }
                Expr::Var(_) => {
                    position(head).filter(|_| !arguments.is_empty()).into_iter().for_each(|at| is_called[at] = true)
                }
                Expr::Apply(..) => pending.push(head),
                Expr::Lambda(inner) => pending.extend(inner.lets.iter().map(|&(_, bound)| bound).chain([inner.body])),
            }
        }
        let called: Vec<usize> = (0..is_static.len()).filter(|&at| is_static[at] && is_called[at]).collect();
        match self.body(global) {
            _ if called.is_empty() => None,
            Body::Ready(_, Recursion::Plain) => Some(Template { lambda: expr, called }),
            _ if is_static.iter().all(|&is_static| is_static) => None,
            _ => Some(Template { lambda: Copier::with_local_loop(self, global, &lambda, &is_static), called }),
        }
    }
}

struct Copier<'a> {
    program: &'a mut Program,
    renamed: FxHashMap<Var, Var>,
    /// The calls of this global become calls of this variable, without the static arguments.
    global: Global,
    go: Var,
    is_static: &'a [bool],
}

impl<'a> Copier<'a> {
    fn with_local_loop(program: &'a mut Program, global: Global, lambda: &Lambda, is_static: &'a [bool]) -> ExprId {
        let go = program.ir.new_var(None);
        let mut copier = Self { program, renamed: FxHashMap::default(), global, go, is_static };
        let (parameters, lets, body) = copier.parts(lambda);
        let ir = &mut copier.program.ir;
        let taken = is_static.iter().rposition(|&is_static| is_static).map_or(0, |last| last + 1);
        let (mut outer, mut inner, mut passed) = (Vec::new(), Vec::new(), Vec::new());
        for (at, parameter) in parameters.into_iter().enumerate() {
            if is_static[at] {
                outer.push(parameter);
                continue;
            }
            inner.push(parameter);
            if at < taken {
                outer.push(ir.new_var(ir.info(parameter).name));
                passed.push(ir.var(outer[at]));
            }
        }
        let (function, start) = (ir.lambda(inner, lets, body), ir.var(go));
        let start = call(ir, start, &passed);
        ir.lambda(outer, vec![(go, function)], start)
    }

    fn fresh(&mut self, var: Var) -> Var {
        let new = self.program.ir.new_var(self.program.ir.info(var).name);
        self.renamed.insert(var, new);
        new
    }

    fn parts(&mut self, lambda: &Lambda) -> (Vec<Var>, Vec<(Var, ExprId)>, ExprId) {
        let parameters = lambda.parameters.iter().map(|&var| self.fresh(var)).collect();
        let names: Vec<Var> = lambda.lets.iter().map(|&(var, _)| self.fresh(var)).collect();
        let lets = names.into_iter().zip(&lambda.lets).map(|(var, &(_, bound))| (var, self.copy(bound))).collect();
        (parameters, lets, self.copy(lambda.body))
    }

    fn copy(&mut self, expr: ExprId) -> ExprId {
        match self.program.ir.expr(expr).clone() {
            Expr::Var(var) => self.program.ir.var(self.renamed[&var]),
            Expr::Global(_) => expr,
            Expr::Lambda(lambda) => {
                let (parameters, lets, body) = self.parts(&lambda);
                self.program.ir.lambda(parameters, lets, body)
            }
            Expr::Apply(head, arguments) => {
                let is_own = matches!(*self.program.ir.expr(head), Expr::Global(callee) if self.program.resolve(callee) == self.global);
                let head = if is_own { self.program.ir.var(self.go) } else { self.copy(head) };
                let is_static = self.is_static;
                let kept = arguments.iter().enumerate().filter(|&(at, _)| !is_own || is_static.get(at) != Some(&true));
                let arguments: Vec<ExprId> = kept.map(|(_, &argument)| self.copy(argument)).collect();
                let ir = &mut self.program.ir;
                if arguments.is_empty() { head } else { ir.apply_from(ir.origin(expr), head, &arguments) }
            }
        }
    }
}

fn call(ir: &mut Ir, function: ExprId, arguments: &[ExprId]) -> ExprId {
    if arguments.is_empty() { function } else { ir.apply(function, arguments) }
}
