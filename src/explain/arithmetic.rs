//! Numerals as numbers. The library's arithmetic goes to the fast machine once its arguments are whole.
//!
//! Until they are, its own lazy code runs, in unary. An argument that this has had to wait for many
//! times is evaluated unasked, for a time in proportion to the wait.

use std::collections::hash_map::Entry;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Context;
use super::graph::{CellId, Node, State};
use super::program::{FamilyId, GlobalId, Kind, Style, Tag};
use super::reducer::{Action, Contractum, Frame, Need, Redex, Reducer};
use crate::budget::{Bounded, optional};
use crate::machine::{Value, View};
use crate::term::Name;

/// How many waits lead to the first try. A trace would show the steps of a needless try, so it waits longer.
const PATIENCE: u32 = 16;
const PATIENCE_IN_A_TRACE: u32 = 1 << 12;
const WORK_PER_WAIT: u64 = 1 << 12;
/// Arithmetic inside an argument is done on the spot, down to this depth.
const DEEPEST_OPERAND: u32 = 4;
/// The machine's work for a call that is needed, and for one that may not be.
const NEEDED_WORK: u64 = 1 << 28;
const OPERAND_WORK: u64 = 1 << 16;
/// The `waits` of a call that was too much work for the machine.
const TOO_SLOW: u32 = u32::MAX;

/// The functions that the machine has loaded.
#[derive(Default)]
pub struct Functions(FxHashMap<GlobalId, Value>);

enum Outcome {
    Numeral(BigUint),
    Truth(u32),
}

impl Reducer {
    /// For `succ` applied to something: how many times, and to what.
    pub fn successors(&self, cell: CellId) -> Option<(u32, CellId)> {
        match self.graph[cell].node {
            Node::Successors(count, rest) => Some((count, rest)),
            Node::Apply(function, rest)
                if self.graph[self.graph.follow(function)].node == Node::Global(self.program.built_in(Tag::SUCC)) =>
            {
                Some((1, rest))
            }
            _ => None,
        }
    }

    pub fn is_whole_numeral(&self, cell: CellId) -> bool {
        matches!(self.graph[self.graph.follow(cell)].node, Node::Numeral(_) | Node::Character(_) | Node::Large)
    }

    /// Adds up the successors that are there already. Gives what is under them, or the cell itself if
    /// it is whole or no successor. `None` if they go round in a circle.
    pub fn gather(&mut self, cell: CellId) -> Option<CellId> {
        let Some((first, rest)) = self.successors(cell) else { return Some(cell) };
        let (mut count, mut rest, mut checkpoint, mut walked) = (first, self.graph.follow(rest), cell, 0_u32);
        while let Some((more, under)) = self.successors(rest) {
            (rest != checkpoint).then_some(())?;
            walked += 1;
            checkpoint = if walked.is_power_of_two() { rest } else { checkpoint };
            (count, rest) = (count.checked_add(more)?, self.graph.follow(under));
        }
        if let Some(whole) = self.graph.number(rest) {
            let node = self.graph.numeral(whole + count, self.graph[cell].origin);
            self.replace(cell, node);
            return Some(self.graph.follow(cell));
        }
        if count > first {
            self.replace(cell, Node::Successors(count, rest));
        }
        Some(rest)
    }

    /// Gives a cell its value, by work that is no step of the driver's.
    fn replace(&mut self, cell: CellId, value: Node) {
        if self.folds && self.graph[cell].shown_as.is_none() {
            self.graph[cell].shown_as = Some(self.graph.copy(cell));
        }
        self.graph[cell].node = value;
        if self.graph[cell].state != State::Busy {
            self.graph[cell].state = State::Value;
        }
    }

    pub(super) fn count(&mut self, cell: CellId, is_result: bool) -> Bounded<()> {
        if self.demand(cell)? {
            return Ok(());
        }
        let rest = self.gather(self.graph.follow(cell));
        if let Some(rest) = rest
            && self.demand(rest)?
        {
            return Ok(());
        }
        self.thread.stack.pop();
        self.thread.stack.extend(rest.filter(|_| is_result).map(Frame::Finish));
        self.close_calls();
        Ok(())
    }

    /// Evaluates a numeral to its end, unasked. One try inside another shares that one's time.
    pub(super) fn speculate(&mut self, cell: CellId) {
        let deadline = self.clock + WORK_PER_WAIT * u64::from(self.graph[cell].waits);
        self.thread.speculation.get_or_insert((self.thread.stack.len(), deadline));
        self.thread.stack.push(Frame::Count { cell, is_result: false });
    }

    /// Makes a whole numeral of a successor, if that takes only arithmetic. Its callers then need no unary steps.
    pub(super) fn count_at_once(&mut self, cell: CellId, context: &mut Context) -> Bounded<()> {
        if let Some((_, rest)) = self.successors(cell)
            && self.obstacle(rest, DEEPEST_OPERAND, context)?.is_none()
        {
            self.gather(cell);
        }
        Ok(())
    }

    /// For a call of an arithmetic function. `None` leaves it to the lazy code.
    pub(super) fn calculate(&mut self, cell: CellId, id: GlobalId, context: &mut Context) -> Bounded<Option<Need>> {
        let (arguments, mut are_whole, mut wanted) = (self.graph.arguments(cell), true, None);
        let patience = if self.folds { PATIENCE_IN_A_TRACE } else { PATIENCE };
        for &argument in &arguments {
            let Some(obstacle) = self.obstacle(argument, DEEPEST_OPERAND, context)? else { continue };
            let may_grow = self.successors(obstacle).is_some();
            let waiting = &mut self.graph[obstacle];
            are_whole = false;
            waiting.waits = waiting.waits.saturating_add(1);
            if (waiting.state == State::Unevaluated || may_grow)
                && waiting.waits >= patience
                && waiting.waits.is_power_of_two()
            {
                wanted = Some(Need::Numeral(obstacle));
            }
        }
        if !are_whole {
            return Ok(wanted);
        }
        let value = self.compute(cell, id, &arguments, NEEDED_WORK, context)?;
        Ok(value.map(|node| Need::Step(Redex { cell, action: Action::Call(id), contractum: Contractum::Node(node) })))
    }

    /// Makes a cell a whole numeral, if that takes only arithmetic on whole numerals. Or else gives what is in the way.
    pub fn obstacle(&mut self, cell: CellId, depth: u32, context: &mut Context) -> Bounded<Option<CellId>> {
        let cell = self.graph.follow(cell);
        if self.is_whole_numeral(cell) {
            return Ok(None);
        }
        if depth == 0 || self.graph[cell].state == State::Busy {
            return Ok(Some(cell));
        }
        if self.successors(cell).is_some() {
            let Some(rest) = self.gather(cell) else { return Ok(Some(cell)) };
            let obstacle = self.obstacle(rest, depth - 1, context)?;
            self.gather(self.graph.follow(cell));
            return Ok(obstacle.or((!self.is_whole_numeral(cell)).then_some(cell)));
        }
        let (head, given) = self.graph.spine(cell);
        let Node::Global(id) = self.graph[head].node else { return Ok(Some(cell)) };
        match self.program.kind(id, context)? {
            // In a trace each use of a constant is a step.
            Kind::Constant(_)
                if let Some(&value) = self.constants.get(&id)
                    && given == 0
                    && !self.folds
                    && self.is_whole_numeral(value) =>
            {
                self.replace(cell, Node::Indirection(value));
            }
            Kind::Function(function)
                if function.style == Style::Arithmetic
                    && given == function.arity
                    && self.graph[cell].waits != TOO_SLOW =>
            {
                let arguments = self.graph.arguments(cell);
                for &argument in &arguments {
                    if let Some(obstacle) = self.obstacle(argument, depth - 1, context)? {
                        return Ok(Some(obstacle));
                    }
                }
                if let Some(value) = self.compute(cell, id, &arguments, OPERAND_WORK, context)? {
                    self.replace(cell, value);
                }
            }
            _ => {}
        }
        Ok((!self.is_whole_numeral(cell)).then_some(cell))
    }

    fn compute(
        &mut self,
        cell: CellId,
        id: GlobalId,
        arguments: &[CellId],
        work: u64,
        context: &mut Context,
    ) -> Bounded<Option<Node>> {
        let Context { terms, machine, budget, .. } = context;
        let outcome = budget.aside(work, || {
            let function = match self.arithmetic.0.entry(id) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(machine.load(terms, self.program.global(id).reference, budget)?),
            };
            let numbers = arguments.iter().filter_map(|&argument| self.graph.number(self.graph.follow(argument)));
            let values =
                numbers.map(|number| machine.make_numeral(&number, budget)).collect::<Bounded<Vec<Value>>>()?;
            let result = machine.apply(function, &values.iter().collect::<Vec<&Value>>(), budget)?;
            // Only the names of their binders tell true from zero.
            Ok(match machine.view(&result) {
                View::Constructor(shape, _)
                    if (shape.arity, shape.fields) == (2, 0)
                        && machine.next_binder(&result) != Some(Name::NUMERAL_BINDERS[0]) =>
                {
                    Some(Outcome::Truth(shape.tag))
                }
                _ => machine.numeral(&result, budget)?.map(Outcome::Numeral),
            })
        });
        let is_character = |&&cell: &&CellId| matches!(self.graph[self.graph.follow(cell)].node, Node::Character(_));
        Ok(match optional(outcome)?.flatten() {
            // As in `add '0' 7`, though not in `sub '7' '0'`.
            Some(Outcome::Numeral(value))
                if let Ok(code @ 0x20..0x7F) = u32::try_from(&value)
                    && arguments.iter().filter(is_character).count() == 1 =>
            {
                Some(Node::Character(code))
            }
            Some(Outcome::Numeral(value)) => Some(self.graph.numeral(value, self.graph[cell].origin)),
            Some(Outcome::Truth(index)) => {
                Some(Node::Global(self.program.built_in(Tag { family: FamilyId::TRUTH, index })))
            }
            None => {
                budget.check()?;
                self.graph[cell].waits = TOO_SLOW;
                None
            }
        })
    }
}
