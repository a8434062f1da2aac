//! The steps that a trace by need shows. The library's own steps are taken, and not shown.
//!
//! A library call is *folded* when its work begins: the cell goes on being shown as that call.
//! A step *unfolds* it when its result is complete, when a shown step depends on its value, or when
//! the next shown step is somewhere inside its result.

use rustc_hash::FxHashSet;

use super::graph::{CellId, Node, State};
use super::program::{Code, Kind, Role, Style, Tag};
use super::reducer::{Action, Contractum, Frame, Lambdas, Redex, Reducer};
use super::sight::Sight;
use super::{Context, Question};
use crate::budget::{Bounded, Stop, optional};
use crate::observe::normal_form;
use crate::report::Diagnostic;
use crate::rewrite::Rule;
use crate::term::Term;

/// The most steps that the library may take between two lines.
pub const MOST_HIDDEN_STEPS: u64 = 20_000_000;
/// An endless result comes into sight so many parts at a time.
const PARTS_AT_ONCE: u64 = 20_000;
/// A result of at most so many cells is completed before it is needed, if that takes at most this work.
const LARGEST_COMPLETED: usize = 400;
const COMPLETION_WORK: u64 = 200_000;
/// Work to see whether the question has a normal form.
const NORMAL_FORM_WORK: u64 = 200_000;

#[derive(Clone, Copy)]
enum Step {
    Contract(Redex),
    Unfold(CellId, Depth),
}

/// How much of a folded call's result comes into sight.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// All of it, since it is complete.
    Whole,
    /// What has been needed so far.
    Needed,
    /// That, and the way to this cell.
    To(CellId),
}

impl Step {
    fn cell(self) -> CellId {
        match self {
            Self::Contract(Redex { cell, .. }) | Self::Unfold(cell, _) => cell,
        }
    }
}

/// Where the library's work has led.
enum Pause {
    At(Redex),
    /// Much of the result is finished.
    Midway,
    End,
}

pub struct Tracer {
    reducer: Reducer,
    sight: Sight,
    steps: u64,
    /// The next step, once it has been looked for.
    found: Option<Bounded<Option<Step>>>,
    /// How many parts of the result were finished when some last came into sight.
    parts_shown: u64,
    /// The folded calls that could not be completed, and are not tried again.
    given_up: FxHashSet<CellId>,
    /// The call that is being stepped over.
    watched: Option<CellId>,
    ignores_loops: bool,
}

impl Tracer {
    /// Lambdas in the result are reduced inside too, if the question has a normal form.
    pub fn new(question: &Question, context: &mut Context) -> Bounded<Self> {
        let Context { terms, machine, budget, .. } = context;
        let mark = terms.mark();
        let normal = budget.aside(NORMAL_FORM_WORK, || {
            let value = machine.load(terms, question.term, budget)?;
            normal_form(machine, terms, value, budget)
        });
        terms.release(mark);
        machine.tidy();
        let lambdas = if optional(normal)?.is_some() { Lambdas::Opened } else { Lambdas::Kept };
        let mut reducer = Reducer::new(question, lambdas, context)?;
        reducer.folds = true;
        let sight = Sight::of(&mut reducer, context)?;
        let given_up = FxHashSet::default();
        Ok(Self {
            reducer,
            sight,
            steps: 0,
            found: None,
            parts_shown: 0,
            given_up,
            watched: None,
            ignores_loops: false,
        })
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Lets the shown steps go round a loop, for one who asked for a number of them.
    pub fn ignore_loops(&mut self) {
        self.ignores_loops = true;
    }

    /// `None` means that the term is a value.
    pub fn next_rule(&mut self, context: &mut Context) -> Bounded<Option<Rule>> {
        Ok(self.next_step(context)?.map(|step| self.rule(step)))
    }

    pub fn advance(&mut self, context: &mut Context) -> Bounded<Option<Rule>> {
        let Some(step) = self.next_step(context)? else { return Ok(None) };
        let rule = self.rule(step);
        match step {
            Step::Contract(redex) => {
                if self.ignores_loops {
                    self.reducer.thread.forget_calls();
                }
                self.reducer.contract(redex, None, context)?;
            }
            Step::Unfold(cell, depth) => self.unfold(cell, depth, context)?,
        }
        (self.found, self.steps) = (None, self.steps + 1);
        self.tidy(context)?;
        self.sight = Sight::of(&mut self.reducer, context)?;
        Ok(Some(rule))
    }

    /// The whole term, for the printer only.
    pub fn term(&self, context: &mut Context) -> Bounded<Term> {
        self.reducer.read_back(&self.sight, None, context)
    }

    /// The same, with a mark on the redex that [`Self::next_rule`] found.
    pub fn marked_term(&self, context: &mut Context) -> Bounded<Term> {
        self.reducer.read_back(&self.sight, self.found.and_then(Result::ok).flatten().map(Step::cell), context)
    }

    /// Keeps an eye on the next redex, for [`Self::is_inside_watched`].
    pub fn watch_next(&mut self, context: &mut Context) -> Bounded<()> {
        self.watched = self.next_step(context)?.map(Step::cell);
        Ok(())
    }

    /// Whether the next step is part of the work on the watched redex.
    pub fn is_inside_watched(&mut self, context: &mut Context) -> Bounded<bool> {
        let (Some(watched), Some(step)) = (self.watched, self.next_step(context)?) else { return Ok(false) };
        self.reaches(watched, step.cell(), false, context)
    }

    /// Why the steps ended early, if a value had the wrong type.
    pub fn mismatch(&mut self, context: &mut Context) -> Bounded<Vec<Diagnostic>> {
        self.reducer.mismatch.map_or(Ok(Vec::new()), |found| self.reducer.describe(found, context))
    }

    fn rule(&self, step: Step) -> Rule {
        let Reducer { graph, program, .. } = &self.reducer;
        let action = match step {
            Step::Contract(redex) => redex.action,
            Step::Unfold(cell, _) => match graph[graph.spine(graph[cell].shown_as.unwrap_or(cell)).0].node {
                Node::Global(id) => Action::Call(id),
                Node::Closure(code, _) => Action::Beta(code),
                _ => Action::Select(Tag::SUCC),
            },
        };
        match action {
            Action::Call(id) => Rule::Call(program.global(id).name, 0),
            Action::Beta(code) if let Code::Lambda(_, _, Some(local)) = program.code(code) => Rule::Call(local.name, 0),
            Action::Select(tag) => Rule::Call(program.about(tag).0, 0),
            Action::Branch => match graph[step.cell()].node {
                Node::Case(_, branches, _) if let Some(name) = program.if_for(program.branches(branches)) => {
                    Rule::Call(name.0, 0)
                }
                _ => Rule::Case,
            },
            Action::Beta(_) | Action::Open | Action::Accept => Rule::Beta,
        }
    }

    fn tidy(&mut self, context: &Context) -> Bounded<()> {
        if !self.reducer.graph.wants_collection() {
            return Ok(());
        }
        self.given_up.retain(|&cell| self.sight.has(cell));
        let kept: Vec<CellId> = self.sight.cells().chain(self.watched).collect();
        self.reducer.tidy(&kept, context)
    }

    fn next_step(&mut self, context: &mut Context) -> Bounded<Option<Step>> {
        let found = self.found.unwrap_or_else(|| self.find(context));
        *self.found.insert(found)
    }

    fn find(&mut self, context: &mut Context) -> Bounded<Option<Step>> {
        let mut steps_left = MOST_HIDDEN_STEPS;
        loop {
            let pause = self.run_hidden(&mut steps_left, context)?;
            if let Some(cell) = self.first_complete(context)? {
                return Ok(Some(Step::Unfold(cell, Depth::Whole)));
            }
            let Pause::At(redex) = pause else {
                if let Some(cell) = self.sight.cells().find(|&cell| self.was_needed(cell) && self.is_presentable(cell))
                {
                    self.parts_shown = self.reducer.finished;
                    return Ok(Some(Step::Unfold(cell, Depth::Needed)));
                }
                if matches!(pause, Pause::End) {
                    return Ok(None);
                }
                self.parts_shown = self.reducer.finished;
                continue;
            };
            if self.sight.has(redex.cell) && !self.is_folded(redex.cell) {
                let inspected = self.reducer.inspected_by(&redex, context);
                let graph = &self.reducer.graph;
                let mut needed = inspected.into_iter().map(|cell| graph.shown(cell));
                match needed.find(|&cell| self.sight.has(cell) && self.hides_value(cell)) {
                    Some(cell) => return Ok(Some(Step::Unfold(cell, Depth::Needed))),
                    None if !self.changes_no_line(&redex, context)? => return Ok(Some(Step::Contract(redex))),
                    None => {}
                }
            } else if let Some(cell) = self.fold_around(redex.cell, context)? {
                return Ok(Some(Step::Unfold(cell, Depth::To(redex.cell))));
            }
            // If it is nowhere in sight, it is part of probing data that was written as lambdas.
            steps_left = steps_left.checked_sub(1).ok_or(Stop::Allowance)?;
            self.reducer.contract(redex, None, context)?;
            if self.sight.has(redex.cell) {
                self.sight = Sight::of(&mut self.reducer, context)?;
            }
        }
    }

    fn is_folded(&self, cell: CellId) -> bool {
        self.reducer.graph[cell].shown_as.is_some()
    }

    /// Whether a cell is folded, and its work was not only done in the hope of completing another.
    fn was_needed(&self, cell: CellId) -> bool {
        let graph = &self.reducer.graph;
        self.is_folded(cell) && (!graph[cell].is_early || graph[graph.follow(cell)].is_queued)
    }

    /// So it is when a lambda is opened, and when a constant is used inside itself.
    fn changes_no_line(&self, redex: &Redex, context: &Context) -> Bounded<bool> {
        match redex.contractum {
            Contractum::Constant(id, _) if let Some(&value) = self.reducer.constants.get(&id) => {
                self.reaches(value, redex.cell, false, context)
            }
            _ => Ok(matches!(redex.action, Action::Open)),
        }
    }

    /// Whether a cell is shown as a call, and not as the constructor that it has become.
    fn hides_value(&self, cell: CellId) -> bool {
        self.reducer.graph[cell].shown_as.is_some_and(|call| self.reducer.successors(call).is_none())
    }

    fn run_hidden(&mut self, steps_left: &mut u64, context: &mut Context) -> Bounded<Pause> {
        while let Some(&frame) = self.reducer.thread.stack.last() {
            if self.reducer.finished > self.parts_shown + PARTS_AT_ONCE {
                return Ok(Pause::Midway);
            }
            match self.reducer.resume(frame, context)? {
                Some(redex) if self.reducer.is_shown(&redex) => return Ok(Pause::At(redex)),
                Some(redex) => {
                    *steps_left = steps_left.checked_sub(1).ok_or(Stop::Allowance)?;
                    self.reducer.contract_hidden(redex, context)?;
                    self.tidy(context)?;
                }
                None => {}
            }
        }
        Ok(Pause::End)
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
    fn first_complete(&mut self, context: &mut Context) -> Bounded<Option<CellId>> {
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
        let next = |&cell: &CellId| {
            if let Node::Indirection(next) = self.reducer.graph[cell].node { Some(next) } else { None }
        };
        std::iter::successors(Some(cell), next).find(|&cell| self.sight.has(cell))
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
    fn is_presentable(&self, cell: CellId) -> bool {
        let (graph, value) = (&self.reducer.graph, self.reducer.graph.follow(cell));
        match graph[value].state {
            _ if matches!(graph[cell].node, Node::Indirection(next) if self.sight.has(next)) => true,
            State::Value => self.reducer.successors(value).is_none(),
            State::Stuck => matches!(graph[graph.spine(value).0].node, Node::Free(_) | Node::Variable),
            State::Unevaluated | State::Busy => self.is_call_in_focus(value),
        }
    }

    /// Whether the text of `from` has `target` in it. `looks_inside` adds what folded calls have become.
    fn reaches(&self, from: CellId, target: CellId, looks_inside: bool, context: &Context) -> Bounded<bool> {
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
    fn fold_around(&self, target: CellId, context: &Context) -> Bounded<Option<CellId>> {
        for cell in self.sight.cells().filter(|&cell| self.is_folded(cell)) {
            if self.reaches(cell, target, true, context)? {
                return Ok(Some(cell));
            }
        }
        Ok(None)
    }

    fn unfold(&mut self, cell: CellId, depth: Depth, context: &mut Context) -> Bounded<()> {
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

impl Reducer {
    fn is_library_call(&self, redex: &Redex) -> bool {
        let program = &self.program;
        match redex.action {
            Action::Call(id) => {
                let is_combinator =
                    matches!(program.global(id).kind, Some(Kind::Function(own)) if own.style == Style::Combinator);
                program.global(id).role == Role::Library && !is_combinator
            }
            Action::Beta(code) => {
                program.unit(code).role == Role::Library && matches!(program.code(code), Code::Lambda(_, _, Some(_)))
            }
            _ => false,
        }
    }

    fn is_shown(&self, redex: &Redex) -> bool {
        let (cell, program) = (&self.graph[redex.cell], &self.program);
        let is_in_sight = cell.is_seen && cell.shown_as.is_none();
        match redex.action {
            Action::Call(id) => program.global(id).role == Role::Focus || (is_in_sight && !self.is_library_call(redex)),
            Action::Beta(code) => {
                program.unit(code).role == Role::Focus || (is_in_sight && !self.is_library_call(redex))
            }
            Action::Branch | Action::Select(_) => is_in_sight,
            Action::Open => true,
            Action::Accept => false,
        }
    }

    fn contract_hidden(&mut self, redex: Redex, context: &mut Context) -> Bounded<()> {
        if self.is_library_call(&redex) {
            let graph = &mut self.graph;
            let (call, first) = (graph.copy(redex.cell), graph[redex.cell].shown_as);
            graph[first.unwrap_or(redex.cell)].shown_as = Some(call);
        }
        self.contract(redex, None, context)
    }
}
