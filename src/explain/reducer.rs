//! Call by need: finds the next redex of the graph, and contracts it in place.
//!
//! Whoever drives the reducer sees each redex before it is contracted. That is all that traces,
//! trees of calls, profiles and the search for a mismatch need.

use rustc_hash::FxHashMap;

use super::graph::{CellId, Environment, Graph, Node, Origin, State};
use super::matching::Mismatch;
use super::program::{Code, CodeId, GlobalId, Kind, Program, Role, Style, Tag};
use super::repeat::{Loop, OpenCall, SecondOpinion, Watch};
use super::{Context, Question};
use crate::budget::{Bounded, Stop};
use crate::term::Name;

/// What a redex is.
#[derive(Clone, Copy)]
pub enum Action {
    Call(GlobalId),
    /// A lambda, or a function that a `let` defines, takes its arguments.
    Beta(CodeId),
    Branch,
    /// Data is applied to its branches.
    Select(Tag),
    /// The body of a lambda comes up for reduction.
    Open,
    /// A value is found to be of the type that the library expects.
    Accept,
}

/// What a redex becomes.
#[derive(Clone, Copy)]
pub enum Contractum {
    Code(CodeId, Environment),
    Node(Node),
    /// The one value of a definition that has no parameters.
    Constant(GlobalId, CodeId),
}

/// It is good until the next collection.
#[derive(Clone, Copy)]
pub struct Redex {
    pub cell: CellId,
    pub action: Action,
    pub contractum: Contractum,
}

/// What a cell needs, to come to weak head normal form.
pub enum Need {
    Nothing(State),
    Cell(CellId),
    Step(Redex),
    /// It could go on, but in unary. See [`Reducer::speculate`].
    Numeral(CellId),
}

#[derive(Clone, Copy)]
pub enum Frame {
    /// To weak head normal form.
    Evaluate(CellId),
    /// A part of the result, and then its parts.
    Finish(CellId),
    /// A numeral, to its end.
    Count { cell: CellId, is_result: bool },
}

impl Frame {
    pub fn cell(self) -> CellId {
        match self {
            Self::Evaluate(cell) | Self::Finish(cell) | Self::Count { cell, .. } => cell,
        }
    }
}

/// The state of one evaluation. A second one can run inside it, on the same graph.
#[derive(Default)]
pub struct Thread {
    pub stack: Vec<Frame>,
    /// One for the library's calls, and one for the user's. Among the many of the library, those would be missed.
    watches: [Watch; 2],
    /// While a numeral is evaluated unasked: the depth of the stack below it, and the time at which that ends.
    pub speculation: Option<(usize, u64)>,
    /// How it loops, if it has stopped for that.
    pub looping: Loop,
}

impl Thread {
    pub fn forget_calls(&mut self) {
        self.watches.iter_mut().for_each(|watch| watch.close(0));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lambdas {
    Kept,
    /// Their bodies are reduced too, if they are part of the result.
    Opened,
}

pub struct Reducer {
    pub program: Program,
    pub graph: Graph,
    pub root: CellId,
    pub thread: Thread,
    pub lambdas: Lambdas,
    /// Whether a library call is remembered while it is worked on, so that a trace can show it.
    pub folds: bool,
    pub constants: FxHashMap<GlobalId, CellId>,
    /// The first value that could not be taken apart, and the first that could only by chance.
    pub mismatch: Option<Mismatch>,
    pub pun: Option<Mismatch>,
    /// Counts the work that speculation is bounded by.
    pub clock: u64,
    /// How many parts of the result are finished.
    pub finished: u64,
    /// A list to work in.
    pub scratch: Vec<CellId>,
    pub arithmetic: super::arithmetic::Functions,
    pub second_opinion: SecondOpinion,
}

impl Reducer {
    pub fn new(question: &Question, lambdas: Lambdas, context: &mut Context) -> Bounded<Self> {
        let (mut program, mut graph) = (Program::new(context), Graph::default());
        let site = program.compile_question(question, context)?;
        let origin = Origin { site, caller: None };
        let root = graph.add(Node::Vacant, origin);
        let mut reducer = Self {
            program,
            graph,
            root,
            thread: Thread { stack: vec![Frame::Finish(root)], ..Thread::default() },
            lambdas,
            folds: false,
            constants: FxHashMap::default(),
            mismatch: None,
            pun: None,
            clock: 0,
            finished: 0,
            scratch: Vec::new(),
            arithmetic: Default::default(),
            second_opinion: SecondOpinion::on(question.term),
        };
        let whole = reducer.instantiate(site, None, origin, context)?;
        reducer.graph[root].node = Node::Indirection(whole);
        Ok(reducer)
    }

    /// `None` once the whole result is there. Asked twice, it gives the same redex.
    pub fn next(&mut self, context: &mut Context) -> Bounded<Option<Redex>> {
        while let Some(&frame) = self.thread.stack.last() {
            if let Some(redex) = self.resume(frame, context)? {
                return Ok(Some(redex));
            }
        }
        Ok(None)
    }

    /// Does a little of the search for the next redex.
    #[inline]
    pub fn resume(&mut self, frame: Frame, context: &mut Context) -> Bounded<Option<Redex>> {
        context.budget.work(1)?;
        self.clock += 1;
        if self.thread.speculation.is_some_and(|(_, deadline)| self.clock > deadline) {
            self.end_speculation();
            return Ok(None);
        }
        match frame {
            Frame::Evaluate(cell) if let Node::Indirection(target) = self.graph[cell].node => {
                // The frame goes on with the target, so a call that has not ended is still open.
                self.thread.stack.pop();
                self.graph[cell].state = State::Unevaluated;
                if !self.demand(target)? {
                    self.close_calls();
                }
            }
            Frame::Evaluate(cell) => match self.examine(cell, context)? {
                Need::Nothing(state) => {
                    self.graph[cell].state = state;
                    self.thread.stack.pop();
                    self.close_calls();
                }
                Need::Cell(other) => _ = self.demand(other)?,
                Need::Step(redex) => return Ok(Some(redex)),
                Need::Numeral(other) => self.speculate(other),
            },
            Frame::Finish(cell) => {
                if !self.demand(cell)? {
                    return self.finish(self.graph.follow(cell), context);
                }
            }
            Frame::Count { cell, is_result } => self.count(cell, is_result)?,
        }
        Ok(None)
    }

    /// Call when frames have left the stack.
    pub fn close_calls(&mut self) {
        let Thread { stack, watches, speculation, .. } = &mut self.thread;
        watches.iter_mut().for_each(|watch| watch.close(stack.len()));
        speculation.take_if(|(depth, _)| stack.len() <= *depth);
    }

    /// Starts to evaluate a cell. Says whether the stack has changed, which it has unless the cell is evaluated.
    pub fn demand(&mut self, cell: CellId) -> Bounded<bool> {
        let cell = self.graph.skip_indirections(cell);
        let cell = self.graph.follow(cell);
        match self.graph[cell].state {
            State::Value | State::Stuck => return Ok(false),
            State::Busy if self.thread.speculation.is_some() => self.end_speculation(),
            State::Busy => return Err(Stop::Loop(None)),
            State::Unevaluated => {
                self.graph[cell].state = State::Busy;
                self.thread.stack.push(Frame::Evaluate(cell));
            }
        }
        Ok(true)
    }

    /// Gives up all but so many frames. The work that they have done stays in the graph.
    fn unwind(&mut self, depth: usize) {
        for frame in self.thread.stack.drain(depth..) {
            if let Frame::Evaluate(cell) = frame {
                self.graph[cell].state = self.graph[cell].node.state();
            }
        }
        self.close_calls();
    }

    pub fn end_speculation(&mut self) {
        if let Some((depth, _)) = self.thread.speculation {
            self.unwind(depth);
        }
    }

    /// Runs a frame that the evaluation may never need, until `deadline` or until `take` declines a redex.
    /// A loop or a mismatch only ends it. Nothing is collected meanwhile.
    pub fn aside(
        &mut self,
        frame: Frame,
        deadline: u64,
        context: &mut Context,
        mut take: impl FnMut(&mut Self, Redex, &mut Context) -> Bounded<bool>,
    ) -> Bounded<()> {
        let aside = Thread { stack: vec![frame], speculation: Some((0, deadline)), ..Thread::default() };
        let main = std::mem::replace(&mut self.thread, aside);
        let mut run = || {
            while let Some(redex) = self.next(context)?
                && take(self, redex, context)?
            {}
            Ok(())
        };
        let ran = run();
        self.unwind(0);
        self.thread = main;
        ran
    }

    /// Queues the parts of an evaluated part of the result.
    fn finish(&mut self, cell: CellId, context: &mut Context) -> Bounded<Option<Redex>> {
        let head = self.graph.spine(cell).0;
        let (opens, origin) = (self.lambdas == Lambdas::Opened, self.graph[cell].origin);
        let is_partial = self.graph[cell].state == State::Value && self.tag_of(cell, context).is_none();
        match (self.graph[cell].node, self.graph[head].node) {
            (Node::Closure(code, environment), _) if opens => {
                let Code::Lambda(name, body, _) = self.program.code(code) else {
                    unreachable!("a closure is a lambda")
                };
                let (closure, variable) = (self.graph.copy(cell), self.graph.add(Node::Variable, origin));
                let inside = self.bind(name, variable, environment, origin);
                let body = self.instantiate(body, inside, origin, context)?;
                let contractum = Contractum::Node(Node::Opened { closure, variable, body });
                return Ok(Some(Redex { cell, action: Action::Open, contractum }));
            }
            (Node::Apply(..), Node::Global(id))
                if let Kind::Function(function) = self.program.kind(id, context)?
                    && is_partial
                    && (!function.has_parameters || (opens && self.program.global(id).role == Role::Focus)) =>
            {
                return Ok(Some(self.enter(cell, Action::Call(id), function.code, None)));
            }
            _ => {}
        }
        // Its parts take its place, so that what is tried aside goes on being that.
        self.thread.stack.pop();
        if !std::mem::replace(&mut self.graph[cell].is_queued, true) {
            self.finished += 1;
            self.queue_parts(cell, opens || !is_partial);
        }
        self.close_calls();
        Ok(None)
    }

    fn queue_parts(&mut self, cell: CellId, has_parts: bool) {
        let (head, given) = self.graph.spine(cell);
        if let Node::Opened { body, .. } = self.graph[cell].node {
            self.thread.stack.push(Frame::Finish(body));
        } else if self.successors(cell).is_some() {
            self.thread.stack.push(Frame::Count { cell, is_result: true });
        } else if given > 0 && has_parts && !matches!(self.graph[head].node, Node::Case(..) | Node::Expect(..)) {
            self.thread.stack.extend(self.graph.arguments(cell).into_iter().rev().map(Frame::Finish));
        }
    }

    /// How many arguments make a redex of an evaluated head.
    pub fn arity(&self, head: CellId) -> u32 {
        match self.graph[head].node {
            Node::Global(id) => match self.program.global(id).kind {
                Some(Kind::Function(function)) => function.arity,
                Some(Kind::Constructor(tag)) => {
                    (self.program.about(tag).1 + self.program.family(tag.family).constructors.len()) as u32
                }
                Some(Kind::FixedPoint) => 1,
                Some(Kind::Constant(_)) | None => 0,
            },
            Node::Closure(code, _) if let Code::Lambda(_, _, Some(local)) = self.program.code(code) => local.parameters,
            Node::Closure(..) | Node::Opened { .. } => 1,
            _ => 2,
        }
    }

    fn examine(&mut self, cell: CellId, context: &mut Context) -> Bounded<Need> {
        let function = match self.graph[cell].node {
            Node::Apply(function, _) => self.graph.follow(function),
            Node::Global(id) if let Kind::Constant(code) = self.program.kind(id, context)? => {
                let contractum = Contractum::Constant(id, code);
                return Ok(Need::Step(Redex { cell, action: Action::Call(id), contractum }));
            }
            Node::Global(_) => return Ok(Need::Nothing(State::Value)),
            Node::Case(subject, branches, environment) => {
                return Ok(self.choose_branch(cell, subject, branches, environment, context));
            }
            Node::Expect(family, value) => return Ok(self.expect(cell, family, value, context)),
            other => return Ok(Need::Nothing(other.state())),
        };
        match self.graph[function].state {
            State::Value => {}
            State::Stuck => return Ok(Need::Nothing(State::Stuck)),
            _ => return Ok(Need::Cell(function)),
        }
        let (head, given) = self.graph.spine(cell);
        if given < self.arity(head) {
            self.count_at_once(cell, context)?;
            let is_replaced = matches!(self.graph[cell].node, Node::Indirection(_));
            return Ok(if is_replaced { Need::Cell(self.graph.follow(cell)) } else { Need::Nothing(State::Value) });
        }
        Ok(Need::Step(match self.graph[head].node {
            Node::Closure(code, environment) => self.enter(cell, Action::Beta(code), code, environment),
            Node::Global(id) if let Some(Kind::Function(function)) = self.program.global(id).kind => {
                if function.style == Style::Arithmetic
                    && let Some(need) = self.calculate(cell, id, context)?
                {
                    return Ok(need);
                }
                self.enter(cell, Action::Call(id), function.code, None)
            }
            Node::Global(id) if let Some(Kind::FixedPoint) = self.program.global(id).kind => {
                let (step, again) = (self.graph.arguments(cell)[0], self.graph.copy(cell));
                Redex { cell, action: Action::Call(id), contractum: Contractum::Node(Node::Apply(step, again)) }
            }
            _ => self.select(cell, context),
        }))
    }

    /// The redex in which a function takes all the arguments that it has.
    fn enter(&mut self, cell: CellId, action: Action, mut code: CodeId, mut environment: Environment) -> Redex {
        let (mut arguments, origin) = (std::mem::take(&mut self.scratch), self.graph[cell].origin);
        self.graph.push_arguments(cell, &mut arguments);
        for argument in arguments.drain(..) {
            let Code::Lambda(name, body, _) = self.program.code(code) else {
                unreachable!("a function has as many lambdas as its arity")
            };
            (code, environment) = (body, self.bind(name, argument, environment, origin));
        }
        self.scratch = arguments;
        Redex { cell, action, contractum: Contractum::Code(code, environment) }
    }

    pub fn bind(&mut self, name: Name, value: CellId, outer: Environment, origin: Origin) -> Environment {
        self.graph[value].name.get_or_insert(name);
        Some(self.graph.add(Node::Binding(value, outer), origin))
    }

    /// The record of the call that a redex is part of. The body of a lambda belongs where it was written.
    pub fn caller(&self, redex: &Redex) -> Option<CellId> {
        let owner = match redex.action {
            Action::Beta(code) if self.program.unit(code).role == Role::Focus => self.graph.spine(redex.cell).0,
            _ => redex.cell,
        };
        self.graph[owner].origin.caller
    }

    /// The definition in focus that a redex calls. One without parameters is called only once.
    pub fn callee(&self, redex: &Redex) -> Option<GlobalId> {
        let Action::Call(id) = redex.action else { return None };
        let is_again = matches!(redex.contractum, Contractum::Constant(..)) && self.constants.contains_key(&id);
        (self.program.global(id).role == Role::Focus && !is_again).then_some(id)
    }

    /// A record of the call that a redex is, to pass to [`Self::contract`].
    pub fn record(&mut self, redex: &Redex, number: u32) -> CellId {
        let call = self.graph.copy(redex.cell);
        self.graph.add(Node::Call { call, result: redex.cell, number }, self.graph[call].origin)
    }

    /// The cells that it makes belong to `caller`.
    pub fn contract(&mut self, redex: Redex, caller: Option<CellId>, context: &mut Context) -> Bounded<()> {
        context.budget.step(1)?;
        let Redex { cell, action, contractum } = redex;
        let mut origin = Origin { caller, ..self.graph[cell].origin };
        let node = match contractum {
            Contractum::Node(node) => node,
            Contractum::Code(code, environment) => {
                if !matches!(action, Action::Branch) && self.is_repeat(code, environment) {
                    return self.on_loop();
                }
                let node;
                (node, origin) = self.build(code, environment, origin, context)?;
                node
            }
            Contractum::Constant(id, _) if let Some(&value) = self.constants.get(&id) => Node::Indirection(value),
            Contractum::Constant(id, code) => {
                let value = self.instantiate(code, None, origin, context)?;
                self.graph[value].name = Some(self.program.global(id).name);
                self.constants.insert(id, value);
                Node::Indirection(value)
            }
        };
        if matches!(node, Node::Indirection(target) if self.graph.follow(target) == cell) {
            return self.on_loop();
        }
        let contracted = &mut self.graph[cell];
        (contracted.node, contracted.origin) = (node, origin);
        if contracted.state != State::Busy {
            contracted.state = node.state();
        }
        Ok(())
    }

    fn on_loop(&mut self) -> Bounded<()> {
        self.thread.speculation.ok_or(Stop::Loop(None))?;
        self.end_speculation();
        Ok(())
    }

    /// Whether this call is one that has not ended.
    fn is_repeat(&mut self, code: CodeId, environment: Environment) -> bool {
        let thread = &mut self.thread;
        if thread.speculation.is_some() || !matches!(thread.stack.last(), Some(Frame::Evaluate(_))) {
            return false;
        }
        let is_users = self.program.unit(code).role == Role::Focus;
        let call = OpenCall { code, environment, depth: thread.stack.len() };
        let is_repeat = thread.watches[usize::from(is_users)].is_repeat(call, &self.graph);
        if is_repeat && is_users {
            thread.looping = Loop::Call;
        }
        is_repeat
    }

    /// Call between steps. `kept` are the cells that the driver holds.
    #[inline]
    pub fn tidy(&mut self, kept: &[CellId], context: &mut Context) -> Bounded<()> {
        if self.graph.wants_collection() { self.collect(kept, context) } else { Ok(()) }
    }

    #[cold]
    fn collect(&mut self, kept: &[CellId], context: &mut Context) -> Bounded<()> {
        if self.second_opinion.finds_loop(self.clock, context)? {
            self.thread.looping = Loop::Unplaced;
            return Err(Stop::Loop(None));
        }
        let frames = self.thread.stack.iter().map(|frame| frame.cell());
        let mismatches = self.mismatch.iter().chain(&self.pun).flat_map(|found| [found.taker, found.value]);
        let roots = (frames.chain(mismatches).chain(self.constants.values().copied()).chain(kept.iter().copied()))
            .chain(self.thread.watches.iter().filter_map(Watch::root))
            .chain([self.root]);
        self.graph.collect(roots.collect(), context.budget)?;
        self.hold(context)?;
        self.graph.reserve()
    }

    pub(super) fn hold(&self, context: &Context) -> Bounded<()> {
        self.graph.hold(2 * size_of_val(self.thread.stack.as_slice()), context.budget)
    }
}
