//! A term as an expression. Closed parts that are worth keeping apart become globals.

use std::rc::Rc;

use super::{Body, Key, Program, Recursion};
use crate::budget::{Account, Bounded, Budget};
use crate::machine::ir::{Expr, ExprId, Global, Ir, Var};
use crate::machine::origin::Origin;
use crate::term::{Constant, Index, Name, Node, Term, Terms};

/// A closed part deeper than this is compiled on its own, which keeps the native stack small.
const DEEPEST_PIECE: u32 = 4000;
/// A closed lambda of up to this many nodes may be a helper such as a fixed-point combinator.
const LARGEST_HELPER: usize = 32;

pub fn lower(program: &mut Program, terms: &Terms, term: Term, origin: Origin, budget: &Budget) -> Bounded<Body> {
    let named = Constant::ALL.iter().all(|&constant| terms.lambda_form(constant) != term);
    let mut lowering = Lowering { program, terms, budget, scope: Vec::new(), used: Vec::new(), named, origin };
    let expr = lowering.whole(term, 0)?;
    Ok(Body::Lowered(expr, lowering.used.into()))
}

struct Lowering<'a> {
    program: &'a mut Program,
    terms: &'a Terms,
    budget: &'a Budget,
    scope: Vec<Var>,
    used: Vec<Global>,
    /// False for `u`, `s` and `k`, whose binders nobody wrote.
    named: bool,
    origin: Origin,
}

impl Lowering<'_> {
    fn refer(&mut self, global: Global) -> ExprId {
        self.used.push(global);
        self.program.ir.global(global)
    }

    fn once(&mut self, key: Key, make: impl FnOnce(&mut Program) -> Body) -> ExprId {
        let global = self.program.once(key, make);
        self.refer(global)
    }

    fn apart(&mut self, body: Body) -> ExprId {
        let global = self.program.add(body);
        self.refer(global)
    }

    /// A closed term that stands in several places is one global.
    fn source_apart(&mut self, term: Term) -> ExprId {
        let global = match self.program.parts.get(&term) {
            Some(&known) => known,
            None => self.program.add(Body::Source(term)),
        };
        self.program.parts.insert(term, global);
        self.program.origins.set(global, self.origin);
        self.refer(global)
    }

    /// A part of a larger term. Closed work under a lambda is done once, not at each call.
    fn part(&mut self, term: Term, depth: u32) -> Bounded<ExprId> {
        let is_work = matches!(self.terms.node(term), Node::Apply(..) | Node::Cons(..));
        let is_repeated = self.terms.may_be_shared(term) && self.terms.node(term).children().next().is_some();
        if self.terms.facts(term).is_closed()
            && (depth > DEEPEST_PIECE || is_repeated || (is_work && !self.scope.is_empty()))
        {
            return Ok(self.source_apart(term));
        }
        let budget = self.budget;
        budget.deeper(|| self.whole(term, depth + 1))
    }

    /// A side of a redex. A small closed lambda is simplified alone, and then inlined at each use.
    fn side_of_redex(&mut self, term: Term, depth: u32) -> Bounded<ExprId> {
        if matches!(self.terms.node(term), Node::Lambda(..)) && self.terms.facts(term).is_closed() {
            let (mut pending, mut size) = (vec![term], 0);
            while size <= LARGEST_HELPER
                && let Some(next) = pending.pop()
            {
                pending.extend(self.terms.node(next).children());
                size += 1;
            }
            if size <= LARGEST_HELPER && !self.applies_own_variable(term) {
                return Ok(self.source_apart(term));
            }
        }
        self.part(term, depth)
    }

    /// Whether a lambda holds `x x` for its variable. Kept in place, that can become recursion.
    fn applies_own_variable(&self, lambda: Term) -> bool {
        let mut pending: Vec<(Term, u32)> = self.terms.node(lambda).children().map(|body| (body, 0)).collect();
        while let Some((term, depth)) = pending.pop() {
            let node = self.terms.node(term);
            let is_own = |part: Term| self.terms.node(part) == Node::Variable(Index(depth));
            if matches!(node, Node::Apply(left, right) if is_own(left) && is_own(right)) {
                return true;
            }
            let inside = depth + u32::from(matches!(node, Node::Lambda(..)));
            pending.extend(node.children().map(|child| (child, inside)));
        }
        false
    }

    fn whole(&mut self, term: Term, depth: u32) -> Bounded<ExprId> {
        let terms = self.terms;
        self.budget.hold(Account::Program, self.program.bytes())?;
        Ok(match terms.node(term) {
            Node::Variable(Index(index)) => self.program.ir.var(self.scope[self.scope.len() - 1 - index as usize]),
            Node::Lambda(..) => self.lambda(term, depth)?,
            Node::Apply(..) => self.application(term, depth)?,
            Node::Let(bound, function) => {
                let (bound, function) = (self.part(bound, depth)?, self.part(function, depth)?);
                self.program.ir.apply_from(self.origin, function, &[bound])
            }
            Node::Cons(head, tail) => {
                let fields = [self.part(head, depth)?, self.part(tail, depth)?];
                let cons = self.once(Key::Cons, |program| list_constructor(&mut program.ir, 2));
                self.program.ir.apply(cons, &fields)
            }
            Node::Nil => self.once(Key::Nil, |program| list_constructor(&mut program.ir, 0)),
            Node::Constant(constant) => {
                self.once(Key::Constant(constant), |_| Body::Source(terms.lambda_form(constant)))
            }
            Node::Defined(id) => self.once(Key::Definition(id), |_| Body::Source(terms.definition(id).body)),
            Node::Free(name) => self.once(Key::Atom(name), |_| Body::Atom(name)),
            Node::Numeral(value) => self.once(Key::Numeral(value), |_| Body::Numeral(Rc::new(value.into()))),
            Node::Large(number) => self.apart(Body::Numeral(Rc::clone(terms.number(number)))),
            Node::Text(text, offset) => self.apart(Body::Text(Rc::clone(terms.text(text)), offset)),
            Node::Church(value) => {
                let numeral = church_numeral(&mut self.program.ir, value);
                self.apart(Body::Lowered(numeral, Rc::default()))
            }
            Node::Opened(_) | Node::Marked(_) | Node::Shown(..) => unreachable!("the machine gets only whole terms"),
        })
    }

    fn lambda(&mut self, mut term: Term, depth: u32) -> Bounded<ExprId> {
        let outer = self.scope.len();
        while let Node::Lambda(name, body) = self.terms.node(term) {
            self.scope.push(self.program.ir.new_var(self.named.then_some(name)));
            term = body;
        }
        let body = self.part(term, depth)?;
        let parameters = self.scope.split_off(outer);
        Ok(self.program.ir.lambda(parameters, Vec::new(), body))
    }

    fn application(&mut self, term: Term, depth: u32) -> Bounded<ExprId> {
        let (head, arguments) = self.terms.spine(term);
        let is_redex = matches!(self.terms.node(head), Node::Lambda(..));
        let function = if is_redex && self.terms.is_same(head, arguments[0], self.budget)? {
            // `A A` is `(\x -> x x) A`, in which the simplifier can see the self-application.
            let ir = &mut self.program.ir;
            let x = ir.new_var(None);
            let (left, right) = (ir.var(x), ir.var(x));
            let body = ir.apply(left, &[right]);
            ir.lambda(vec![x], Vec::new(), body)
        } else {
            self.side_of_redex(head, depth)?
        };
        let lower = if is_redex { Self::side_of_redex } else { Self::part };
        let mut arguments =
            arguments.into_iter().map(|argument| lower(self, argument, depth)).collect::<Bounded<Vec<_>>>()?;
        if is_redex || head == self.terms.fixed_point() {
            arguments[0] = share_members(&mut self.program.ir, arguments[0]).unwrap_or(arguments[0]);
        }
        Ok(self.program.ir.apply_from(self.origin, function, &arguments))
    }
}

/// Definitions that see each other are the fixed point of `\group p -> p a b`, which would compute a member
/// anew each time that it is picked. With the members outside `\p`, each is computed once.
fn share_members(ir: &mut Ir, expr: ExprId) -> Option<ExprId> {
    let lambda = Rc::clone(ir.function(expr)?);
    let (&[group, pick], Expr::Apply(head, members)) = (&lambda.parameters[..], ir.expr(lambda.body).clone()) else {
        return None;
    };
    if !matches!(*ir.expr(head), Expr::Var(var) if var == pick) || ir.info(pick).uses > 1 || !lambda.lets.is_empty() {
        return None;
    }
    // A function that takes its one argument apart has this shape too, but does not only pick from itself.
    let (mut pending, mut picks) = (members.to_vec(), 0);
    while let Some(part) = pending.pop() {
        match ir.expr(part) {
            Expr::Apply(function, arguments) => {
                let is_pick = ir.size(arguments[0]) <= 2 && !matches!(ir.expr(arguments[0]), Expr::Var(_));
                picks += u32::from(is_pick && matches!(*ir.expr(*function), Expr::Var(var) if var == group));
                pending.extend(arguments.iter().chain([function]));
            }
            Expr::Lambda(inner) => pending.extend(inner.lets.iter().map(|&(_, bound)| bound).chain([inner.body])),
            Expr::Var(_) | Expr::Global(_) => {}
        }
    }
    if picks == 0 || picks < ir.info(group).uses {
        return None;
    }
    let lets: Vec<(Var, ExprId)> = members.iter().map(|&member| (ir.new_var(None), member)).collect();
    let fields: Vec<ExprId> = lets.iter().map(|&(var, _)| ir.var(var)).collect();
    let body = ir.apply(head, &fields);
    let tuple = ir.lambda(vec![pick], Vec::new(), body);
    Some(ir.lambda(vec![group], lets, tuple))
}

/// `nil` with no fields, `cons` with two.
fn list_constructor(ir: &mut Ir, fields: usize) -> Body {
    let mut parameters: Vec<Var> = (0..fields).map(|_| ir.new_var(None)).collect();
    let arguments: Vec<ExprId> = parameters.iter().map(|&field| ir.var(field)).collect();
    let [empty, pair] = Name::LIST_BINDERS.map(|name| ir.new_var(Some(name)));
    let body = if fields == 0 {
        ir.var(empty)
    } else {
        let chosen = ir.var(pair);
        ir.apply(chosen, &arguments)
    };
    parameters.extend([empty, pair]);
    Body::Ready(ir.lambda(parameters, Vec::new(), body), Recursion::Plain)
}

/// A Church numeral in a size that follows its digits: each `let` is the one before, four times.
fn church_numeral(ir: &mut Ir, mut value: u32) -> ExprId {
    const BASE: u32 = 4;
    fn repeat(ir: &mut Ir, function: Var, times: u32, start: ExprId) -> ExprId {
        (0..times).fold(start, |inner, _| {
            let function = ir.var(function);
            ir.apply(function, &[inner])
        })
    }
    let [f, x] = Name::CHURCH_BINDERS.map(|name| ir.new_var(Some(name)));
    let (mut power, mut lets) = (f, Vec::new());
    let mut body = ir.var(x);
    while value > 2 * BASE {
        body = repeat(ir, power, value % BASE, body);
        value /= BASE;
        let argument = ir.new_var(None);
        let start = ir.var(argument);
        let repeated = repeat(ir, power, BASE, start);
        power = ir.new_var(None);
        lets.push((power, ir.lambda(vec![argument], Vec::new(), repeated)));
    }
    body = repeat(ir, power, value, body);
    ir.lambda(vec![f, x], lets, body)
}
