//! Builds the graph for some code.

use super::Context;
use super::graph::{CellId, Environment, Node, Origin, State};
use super::program::{Code, CodeId, Role, Tag};
use super::reducer::Reducer;
use crate::budget::Bounded;
use crate::term::{self};

impl Reducer {
    /// The cell for some code. Lambdas and the branches of a `case` wait, as code, with their environment.
    pub fn instantiate(
        &mut self,
        code: CodeId,
        environment: Environment,
        origin: Origin,
        context: &mut Context,
    ) -> Bounded<CellId> {
        let (node, origin) = self.build(code, environment, origin, context)?;
        if let Node::Indirection(cell) = node {
            return Ok(cell);
        }
        let cell = self.graph.add(node, origin);
        if matches!(self.program.code(code), Code::Cons(..))
            || (matches!(node, Node::Global(_)) && self.arity(cell) > 0)
        {
            self.graph[cell].state = State::Value;
        }
        Ok(cell)
    }

    pub(super) fn build(
        &mut self,
        code: CodeId,
        environment: Environment,
        outer: Origin,
        context: &mut Context,
    ) -> Bounded<(Node, Origin)> {
        let origin = if self.program.unit(code).role == Role::Focus { Origin { site: code, ..outer } } else { outer };
        let node = match self.program.code(code) {
            Code::Variable(index) => Node::Indirection(self.graph.look_up(environment, index)),
            Code::Global(id) if id == self.program.built_in(Tag::ZERO) => Node::Numeral(0),
            Code::Global(id) => Node::Global(id),
            Code::Free(name) => Node::Free(name),
            Code::Character(code) => Node::Character(code),
            Code::Literal(literal) => match context.terms.node(literal) {
                term::Node::Numeral(value) => Node::Numeral(value),
                term::Node::Text(text, offset) => Node::Text(text, offset),
                term::Node::Large(number) => self.graph.numeral((**context.terms.number(number)).clone(), origin),
                _ => unreachable!("a literal is a numeral or a string"),
            },
            Code::Nil => Node::Global(self.program.built_in(Tag::NIL)),
            Code::Lambda(..) => Node::Closure(code, environment),
            _ => return context.budget.deeper(|| self.build_compound(code, environment, origin, context)),
        };
        Ok((node, origin))
    }

    fn build_compound(
        &mut self,
        code: CodeId,
        environment: Environment,
        origin: Origin,
        context: &mut Context,
    ) -> Bounded<(Node, Origin)> {
        self.hold(context)?;
        let node = match self.program.code(code) {
            Code::Apply(function, argument) => Node::Apply(
                self.instantiate(function, environment, origin, context)?,
                self.instantiate(argument, environment, origin, context)?,
            ),
            Code::Cons(head, tail) => {
                let head = self.instantiate(head, environment, origin, context)?;
                let cons = self.graph.add(Node::Global(self.program.built_in(Tag::CONS)), origin);
                let first = self.graph.add(Node::Apply(cons, head), origin);
                (self.graph[cons].state, self.graph[first].state) = (State::Value, State::Value);
                Node::Apply(first, self.instantiate(tail, environment, origin, context)?)
            }
            Code::Case(subject, branches) => {
                Node::Case(self.instantiate(subject, environment, origin, context)?, branches, environment)
            }
            Code::Expect(family, value) => Node::Expect(family, self.instantiate(value, environment, origin, context)?),
            Code::Let(name, value, body) => {
                let bound = self.graph.add(Node::Vacant, origin);
                let inside = self.bind(name, bound, environment, origin);
                let (node, own) = self.build(value, inside, origin, context)?;
                // `let x = x` has no value, and an indirection to itself would have no end.
                let is_itself = matches!(node, Node::Indirection(target) if self.graph.follow(target) == bound);
                let node = if is_itself { Node::Expect(Tag::ZERO.family, bound) } else { node };
                let cell = &mut self.graph[bound];
                (cell.node, cell.state, cell.origin) = (node, node.state(), own);
                return self.build(body, inside, origin, context);
            }
            _ => unreachable!("this code has no parts"),
        };
        Ok((node, origin))
    }
}
