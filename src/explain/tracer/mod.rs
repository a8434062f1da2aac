//! The steps that a trace by need shows. The library's own steps are taken, and not shown.
//!
//! A library call is *folded* when its work begins: the cell goes on being shown as that call.
//! A step *unfolds* it when its result is complete, when a shown step depends on its value, or when
//! the next shown step is somewhere inside its result.

mod folds;

use rustc_hash::FxHashSet;

use super::graph::{CellId, Node};
use super::program::{Code, Kind, Role, Style, Tag};
use super::reducer::{Action, Contractum, Lambdas, Redex, Reducer};
use super::sight::Sight;
use super::{Context, Question};
use crate::budget::{Bounded, Stop, optional};
use crate::observe::normal_form;
use crate::report::Diagnostic;
use crate::rewrite::Rule;
use crate::term::Term;

/// The most steps that the library may take between two lines.
pub const MOST_HIDDEN_STEPS: u64 = 5_000_000;
/// An endless result comes into sight so many parts at a time.
const PARTS_AT_ONCE: u64 = 20_000;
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
        self.reducer.second_opinion.decline();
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

    fn tidy(&mut self, context: &mut Context) -> Bounded<()> {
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

    /// So it is when a lambda is opened, and when a constant is used inside itself.
    fn changes_no_line(&self, redex: &Redex, context: &Context) -> Bounded<bool> {
        match redex.contractum {
            Contractum::Constant(id, _) if let Some(&value) = self.reducer.constants.get(&id) => {
                self.reaches(value, redex.cell, false, context)
            }
            _ => Ok(matches!(redex.action, Action::Open)),
        }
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

    pub(super) fn is_shown(&self, redex: &Redex) -> bool {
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

    pub(super) fn contract_hidden(&mut self, redex: Redex, context: &mut Context) -> Bounded<()> {
        if self.is_library_call(&redex) {
            let graph = &mut self.graph;
            let (call, first) = (graph.copy(redex.cell), graph[redex.cell].shown_as);
            graph[first.unwrap_or(redex.cell)].shown_as = Some(call);
        }
        self.contract(redex, None, context)
    }
}
