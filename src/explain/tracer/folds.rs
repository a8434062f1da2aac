//! When a folded library call is ready to be shown as its result, and how much of that comes into sight.

use super::{Depth, Tracer};
use crate::budget::Bounded;
use crate::explain::Context;
use crate::explain::graph::{CellId, Node, State};
use crate::explain::program::{Kind, Role, Style, Tag};
use crate::explain::reducer::{Frame, Reducer};
use crate::explain::sight::Sight;
use rustc_hash::FxHashSet;

/// A result of at most so many cells is completed before it is needed, if that takes at most this work.
const LARGEST_COMPLETED: usize = 400;
const COMPLETION_WORK: u64 = 200_000;

impl Tracer {
    pub(super) fn is_folded(&self, cell: CellId) -> bool {
        self.reducer.graph[cell].shown_as.is_some()
    }

    /// Whether a cell is folded, and its work was not only done in the hope of completing another.
    pub(super) fn was_needed(&self, cell: CellId) -> bool {
        let graph = &self.reducer.graph;
        self.is_folded(cell) && (!graph[cell].is_early || graph[graph.follow(cell)].is_queued)
    }

    /// Whether a cell is shown as a call, and not as the constructor that it has become.
    pub(super) fn hides_value(&self, cell: CellId) -> bool {
        self.reducer.graph[cell].shown_as.is_some_and(|call| self.reducer.successors(call).is_none())
    }

    /// Evaluates a cell before it is needed, as far as that changes nothing that is in sight.
    fn try_hidden(&mut self, cell: CellId, deadline: u64, context: &mut Context) -> Bounded<()> {
        let sight = &self.sight;
        self.reducer.aside(Frame::Count { cell, is_result: false }, deadline, context, |reducer, redex, context| {
            let is_new = reducer.graph[redex.cell].shown_as.is_none();
            if reducer.is_shown(&redex) || (is_new && sight.has(redex.cell)) {
                return Ok(false);
            }
            reducer.graph[redex.cell].is_early |= is_new;
            reducer.contract_hidden(redex, context).map(|()| true)
        })
    }

    /// The first folded call whose result is complete. Its arguments come before it, except the one that it gives back.
    pub(super) fn first_complete(&mut self, context: &mut Context) -> Bounded<Option<CellId>> {
        let folded: Vec<CellId> = self.sight.cells().filter(|&cell| self.is_folded(cell)).collect();
        let mut complete = Vec::new();
        for cell in folded {
            if self.is_complete(cell, context)? {
                complete.push(cell);
            }
        }
        let Some(&(mut first)) = complete.first() else { return Ok(None) };
        for &outer in &complete[1..] {
            if let Node::Indirection(given_back) = self.reducer.graph[outer].node
                && let Some(given_back) = self.first_in_sight(given_back)
                && self.reaches(given_back, first, false, context)?
                && complete.iter().filter(|&&other| other != outer).try_fold(true, |is_ready, &other| {
                    let is_used_up = self.reaches(outer, other, false, context)?
                        && !self.reaches(given_back, other, false, context)?;
                    Bounded::Ok(is_ready && !is_used_up)
                })?
            {
                first = outer;
            }
        }
        Ok(Some(first))
    }

    /// The first cell in sight that some indirections lead through.
    fn first_in_sight(&self, cell: CellId) -> Option<CellId> {
        self.reducer.graph.chain(cell).find(|&cell| self.sight.has(cell))
    }

    fn is_call_in_focus(&self, cell: CellId) -> bool {
        let Reducer { graph, program, .. } = &self.reducer;
        match graph[graph.spine(cell).0].node {
            Node::Global(id) => program.global(id).role == Role::Focus,
            Node::Closure(code, _) => program.unit(code).role == Role::Focus,
            _ => false,
        }
    }

    /// Whether the result of a folded call is small, and has none of the library's work left in it.
    fn is_complete(&mut self, call: CellId, context: &mut Context) -> Bounded<bool> {
        let Reducer { graph, program, .. } = &self.reducer;
        let (head, _) = graph.spine(graph[call].shown_as.unwrap_or(call));
        let is_arithmetic = match graph[head].node {
            Node::Global(id) => match program.global(id).kind {
                Some(Kind::Function(function)) => function.style == Style::Arithmetic,
                _ => id == program.built_in(Tag::SUCC),
            },
            Node::Closure(..) => false,
            _ => true,
        };
        let (deadline, mut pending, mut met) = (self.reducer.clock + COMPLETION_WORK, vec![call], FxHashSet::default());
        while let Some(cell) = pending.pop() {
            let is_shown_already = cell != call && self.sight.has(cell);
            if (is_shown_already && !is_arithmetic) || !met.insert(cell) {
                continue;
            }
            let is_unfinished = |reducer: &Reducer| {
                !matches!(reducer.graph[cell].node, Node::Indirection(_))
                    && (reducer.graph[cell].state != State::Value || reducer.successors(cell).is_some())
            };
            if is_unfinished(&self.reducer)
                && !is_shown_already
                && !self.is_call_in_focus(cell)
                && !self.given_up.contains(&call)
            {
                self.try_hidden(cell, deadline, context)?;
                if self.reducer.clock > deadline {
                    self.given_up.insert(call);
                }
            }
            let node = self.reducer.graph[cell].node;
            let is_free = matches!(node, Node::Free(_) | Node::Variable);
            let may_stay = !is_arithmetic && (self.is_call_in_focus(cell) || is_free);
            if met.len() > LARGEST_COMPLETED || (is_unfinished(&self.reducer) && !may_stay) {
                return Ok(false);
            }
            pending.extend(self.reducer.uses(node, context.budget)?.0.iter().rev().map(|used| used.cell));
        }
        Ok(true)
    }

    /// Whether what a folded cell has become says more than the call does.
    pub(super) fn is_presentable(&self, cell: CellId) -> bool {
        let (graph, value) = (&self.reducer.graph, self.reducer.graph.follow(cell));
        match graph[value].state {
            _ if matches!(graph[cell].node, Node::Indirection(next) if self.sight.has(next)) => true,
            State::Value => self.reducer.successors(value).is_none(),
            State::Stuck => matches!(graph[graph.spine(value).0].node, Node::Free(_) | Node::Variable),
            State::Unevaluated | State::Busy => self.is_call_in_focus(value),
        }
    }

    /// Whether the text of `from` has `target` in it. `looks_inside` adds what folded calls have become.
    pub(super) fn reaches(&self, from: CellId, target: CellId, looks_inside: bool, context: &Context) -> Bounded<bool> {
        let (graph, mut pending, mut met) = (&self.reducer.graph, vec![from], FxHashSet::default());
        while let Some(cell) = pending.pop() {
            context.budget.work(1)?;
            if cell == target {
                return Ok(true);
            }
            // What is in sight has been searched already.
            if !met.insert(cell) || (looks_inside && cell != from && self.sight.has(cell)) {
                continue;
            }
            let node = if looks_inside { graph[cell].node } else { graph.shown_node(cell) };
            pending.extend(self.reducer.uses(node, context.budget)?.0.iter().map(|used| used.cell));
        }
        Ok(false)
    }

    /// The innermost folded call in sight whose result has this cell in it.
    pub(super) fn fold_around(&self, target: CellId, context: &Context) -> Bounded<Option<CellId>> {
        for cell in self.sight.cells().filter(|&cell| self.is_folded(cell)) {
            if self.reaches(cell, target, true, context)? {
                return Ok(Some(cell));
            }
        }
        Ok(None)
    }

    pub(super) fn unfold(&mut self, cell: CellId, depth: Depth, context: &mut Context) -> Bounded<()> {
        self.given_up.remove(&cell);
        let Depth::To(target) = depth else { return self.unfold_values(cell, depth, context) };
        let mut next = Some(cell);
        while let Some(cell) = next {
            // The latest call that it has gone on to may have the target in an argument, and then no insides show.
            let latest = self.reducer.graph[cell].shown_as.and_then(|call| self.reducer.graph[call].shown_as);
            match latest {
                Some(latest) if cell != target && self.reaches(latest, target, false, context)? => {
                    self.reducer.graph[cell].shown_as = Some(latest);
                }
                _ => self.unfold_values(cell, depth, context)?,
            }
            self.sight = Sight::of(&mut self.reducer, context)?;
            let is_in_sight = self.sight.has(target) && !self.is_folded(target);
            next = if is_in_sight { None } else { self.fold_around(target, context)? };
        }
        Ok(())
    }

    /// Unfolds a call, and those inside its result that have become values.
    fn unfold_values(&mut self, call: CellId, depth: Depth, context: &Context) -> Bounded<()> {
        let (mut pending, mut met) = (vec![call], FxHashSet::default());
        while let Some(cell) = pending.pop() {
            context.budget.work(1)?;
            if (cell != call && self.sight.has(cell)) || !met.insert(cell) {
                continue;
            }
            if cell == call || depth == Depth::Whole || (self.was_needed(cell) && self.is_presentable(cell)) {
                self.reducer.graph[cell].shown_as = None;
            }
            let uses = self.reducer.uses(self.reducer.graph.shown_node(cell), context.budget)?.0;
            pending.extend(uses.iter().map(|used| used.cell));
        }
        Ok(())
    }
}
