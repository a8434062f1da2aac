//! The part of the graph that a line of a trace shows, and where its shared cells get their `let`s.

use rustc_hash::FxHashMap;

use super::Context;
use super::graph::{CellId, Environment, Graph, Node};
use super::program::{Code, CodeId, Tag};
use super::reducer::Reducer;
use crate::budget::{Account, Bounded, Budget};

/// A value of at most so many names is written out wherever it is used.
const LONGEST_REPEATED: u32 = 12;
const BYTES_PER_CELL: usize = 160;

/// A use of one cell by another.
#[derive(Clone, Copy)]
pub struct Use {
    pub cell: CellId,
    /// Whether it is under a lambda, which may be applied many times.
    pub is_captured: bool,
}

impl Graph {
    /// The cell that stands for this one in a line: a folded call, or else what it leads to.
    pub fn shown(&self, mut id: CellId) -> CellId {
        while let (Node::Indirection(next) | Node::Expect(_, next), None) = (self[id].node, self[id].shown_as)
            && next != id
        {
            id = next;
        }
        id
    }

    /// The node that a shown cell is written as.
    pub fn shown_node(&self, id: CellId) -> Node {
        self[self[id].shown_as.unwrap_or(id)].node
    }
}

impl Reducer {
    /// The cells that the text of a node mentions, from left to right. Also gives about how many names it has itself.
    pub fn uses(&self, node: Node, budget: &Budget) -> Bounded<(Vec<Use>, u32)> {
        let plain = |cell: CellId| Use { cell, is_captured: false };
        let (mut found, mut pending, environment): (Vec<Use>, Vec<(CodeId, u32, bool)>, Environment) = match node {
            Node::Apply(function, argument) => return Ok((vec![plain(function), plain(argument)], 0)),
            Node::Opened { body, .. } => return Ok((vec![Use { cell: body, is_captured: false }], 1)),
            Node::Successors(_, rest) | Node::Indirection(rest) | Node::Expect(_, rest) => {
                return Ok((vec![plain(rest)], 1));
            }
            Node::Closure(code, environment) => (Vec::new(), vec![(code, 0, true)], environment),
            Node::Case(subject, branches, environment) => {
                let bodies = self.program.branches(branches).iter().map(|one| (one.body, one.variables, false));
                (vec![plain(subject)], bodies.rev().collect(), environment)
            }
            _ => return Ok((Vec::new(), 1)),
        };
        let mut names = 0;
        while let Some((code, depth, is_captured)) = pending.pop() {
            budget.work(1)?;
            match self.program.code(code) {
                Code::Variable(index) if index >= depth => {
                    found.push(Use { cell: self.graph.look_up(environment, index - depth), is_captured });
                }
                Code::Apply(left, right) | Code::Cons(left, right) => {
                    pending.extend([right, left].map(|part| (part, depth, is_captured)));
                }
                Code::Lambda(_, body, _) => pending.push((body, depth + 1, true)),
                Code::Let(_, value, body) => pending.extend([body, value].map(|part| (part, depth + 1, is_captured))),
                Code::Case(subject, branches) => {
                    let bodies = self.program.branches(branches).iter();
                    pending.extend(bodies.rev().map(|one| (one.body, depth + one.variables, is_captured)));
                    pending.push((subject, depth, is_captured));
                }
                Code::Expect(_, value) => pending.push((value, depth, is_captured)),
                _ => names += 1,
            }
        }
        Ok((found, names + 1))
    }
}

struct Vertex {
    cell: CellId,
    /// Each by its place in the sight.
    parents: Vec<usize>,
    uses: u32,
    is_captured: bool,
    /// Whether it is used inside itself.
    is_cyclic: bool,
    has_work: bool,
    names: u32,
    /// How many more arguments would make it a redex. `None` if a free name is at its head.
    missing: Option<u32>,
    /// The nearest vertex that every way to it goes through.
    dominator: usize,
    lets: Vec<CellId>,
    is_bound: bool,
}

/// The shown cells, each after those that it uses.
#[derive(Default)]
pub struct Sight {
    vertices: Vec<Vertex>,
    places: FxHashMap<CellId, usize>,
}

impl Sight {
    /// Also marks them as seen.
    pub fn of(reducer: &mut Reducer, context: &mut Context) -> Bounded<Self> {
        /// A cell whose uses are being visited, and how many of them have been.
        struct Open(CellId, Vec<Use>, u32, usize);
        let (mut sight, root) = (Self::default(), reducer.graph.shown(reducer.root));
        let mut cyclic: FxHashMap<CellId, bool> = FxHashMap::default();
        let (mut open, mut next): (Vec<Open>, Option<CellId>) = (Vec::new(), Some(root));
        loop {
            context.budget.work(1)?;
            context.budget.hold(Account::Walk, (sight.vertices.len() + open.len()) * BYTES_PER_CELL)?;
            if let Some(cell) = next.take().filter(|cell| !sight.places.contains_key(cell)) {
                if let Some(is_cyclic) = cyclic.get_mut(&cell) {
                    *is_cyclic = true;
                } else {
                    let (uses, names) = reducer.uses(reducer.graph.shown_node(cell), context.budget)?;
                    cyclic.insert(cell, false);
                    open.push(Open(cell, uses, names, 0));
                }
            }
            let Some(Open(_, uses, _, done)) = open.last_mut() else { break };
            if let Some(used) = uses.get_mut(*done) {
                used.cell = reducer.graph.shown(used.cell);
                (next, *done) = (Some(used.cell), *done + 1);
            } else if let Some(Open(cell, uses, names, _)) = open.pop() {
                reducer.graph[cell].is_seen = true;
                sight.add(cell, &uses, names, cyclic.remove(&cell) == Some(true), reducer, context)?;
            }
        }
        sight.place_lets(reducer, context.budget)?;
        Ok(sight)
    }

    fn add(
        &mut self,
        cell: CellId,
        uses: &[Use],
        mut names: u32,
        is_cyclic: bool,
        reducer: &mut Reducer,
        context: &mut Context,
    ) -> Bounded<()> {
        let (place, node) = (self.vertices.len(), reducer.graph.shown_node(cell));
        let missing = match node {
            Node::Apply(..) => match self.places.get(&uses[0].cell) {
                Some(&function) => self.vertices[function].missing.map(|missing| missing.saturating_sub(1)),
                None => Some(0),
            },
            Node::Free(_) | Node::Variable | Node::Probe { .. } => None,
            Node::Case(..) | Node::Expect(..) | Node::Successors(..) => Some(0),
            Node::Global(id) => {
                reducer.program.kind(id, context)?;
                Some(reducer.arity(reducer.graph[cell].shown_as.unwrap_or(cell)))
            }
            _ => Some(reducer.arity(cell)),
        };
        // `succ 5` is a value, but it will take a step to become 6.
        let is_successor = matches!(node, Node::Apply(..))
            && reducer.graph[uses[0].cell].node == Node::Global(reducer.program.built_in(Tag::SUCC));
        let mut has_work = missing == Some(0) || is_successor || is_cyclic;
        for used in uses {
            let Some(&child) = self.places.get(&used.cell) else {
                has_work = true;
                continue;
            };
            let child = &mut self.vertices[child];
            child.parents.push(place);
            child.uses += 1;
            child.is_captured |= used.is_captured;
            has_work |= child.has_work;
            names = names.saturating_add(child.names);
        }
        let (parents, lets) = (Vec::new(), Vec::new());
        let (uses, is_captured, is_bound, dominator) = (0, false, false, place);
        self.vertices.push(Vertex {
            cell,
            parents,
            uses,
            is_captured,
            is_cyclic,
            has_work,
            names,
            missing,
            dominator,
            lets,
            is_bound,
        });
        self.places.insert(cell, place);
        Ok(())
    }

    /// A `let` goes around the smallest term that has all the uses of its name.
    fn place_lets(&mut self, reducer: &Reducer, budget: &Budget) -> Bounded<()> {
        for at in (0..self.vertices.len()).rev() {
            let mut dominator = self.vertices[at].parents.first().copied().unwrap_or(at);
            for mut other in self.vertices[at].parents.iter().copied() {
                while other != dominator {
                    budget.work(1)?;
                    let earlier = if other < dominator { &mut other } else { &mut dominator };
                    *earlier = self.vertices[*earlier].dominator;
                }
            }
            self.vertices[at].dominator = dominator;
        }
        for at in 0..self.vertices.len() {
            let Vertex { cell, uses, is_captured, is_cyclic, has_work, names, dominator, .. } = self.vertices[at];
            let is_local_function = matches!(reducer.graph.shown_node(cell), Node::Closure(code, _)
                if matches!(reducer.program.code(code), Code::Lambda(_, _, Some(_))));
            let is_shared = if has_work { uses > 1 || is_captured } else { uses > 1 && names > LONGEST_REPEATED };
            // A constant that is used inside itself has a name already.
            let is_constant = is_cyclic && reducer.constants.values().any(|&value| reducer.graph.shown(value) == cell);
            if is_shared || is_local_function || (is_cyclic && !is_constant) {
                let mut home = dominator;
                while let [parent] = self.vertices[home].parents[..]
                    && !self.vertices[home].is_cyclic
                    && matches!(reducer.graph.shown_node(self.vertices[parent].cell), Node::Apply(function, _)
                        if reducer.graph.shown(function) == self.vertices[home].cell)
                {
                    home = parent;
                }
                self.vertices[at].is_bound = true;
                self.vertices[home].lets.extend((home != at).then_some(cell));
            }
        }
        Ok(())
    }

    pub fn has(&self, cell: CellId) -> bool {
        self.places.contains_key(&cell)
    }

    fn vertex(&self, cell: CellId) -> Option<&Vertex> {
        self.places.get(&cell).map(|&place| &self.vertices[place])
    }

    /// The cells that are bound just around this one, each after those that it uses.
    pub fn lets_around(&self, cell: CellId) -> &[CellId] {
        self.vertex(cell).map_or(&[], |vertex| &vertex.lets)
    }

    pub fn is_bound(&self, cell: CellId) -> bool {
        self.vertex(cell).is_some_and(|vertex| vertex.is_bound)
    }

    pub fn is_cyclic(&self, cell: CellId) -> bool {
        self.vertex(cell).is_some_and(|vertex| vertex.is_cyclic)
    }

    /// Each after those that it uses, and otherwise from left to right.
    pub fn cells(&self) -> impl Iterator<Item = CellId> {
        self.vertices.iter().map(|vertex| vertex.cell)
    }
}
