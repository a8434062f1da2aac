//! The cells of the graph that is reduced, and the collector that frees them.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::program::{BranchesId, CodeId, FamilyId, GlobalId};
use crate::budget::{Account, Bounded, Budget, Stop, ensure_available};
use crate::term::{Name, TextId};

/// Garbage is left alone until so many cells have been made, or as many as were alive last time.
const FEWEST_BETWEEN_COLLECTIONS: usize = 1 << 14;
const MOST_CELLS: usize = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CellId(NonZeroU32);

/// The values of the variables in scope: a list of [`Node::Binding`], the nearest first.
pub type Environment = Option<CellId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// Data is an application too: that of a constructor to its fields.
    Apply(CellId, CellId),
    Global(GlobalId),
    Closure(CodeId, Environment),
    /// A closure whose body is being reduced as well.
    Opened {
        closure: CellId,
        variable: CellId,
        body: CellId,
    },
    /// The variable of a [`Self::Opened`].
    Variable,
    Case(CellId, BranchesId, Environment),
    Expect(FamilyId, CellId),
    Numeral(u32),
    /// A numeral of more than 32 bits, which the graph keeps beside the cell.
    Large,
    Character(u32),
    /// `succ`, so many times, of something that may not be evaluated yet.
    Successors(u32, CellId),
    /// A string from a byte offset on.
    Text(TextId, u32),
    Free(Name),
    /// One of the atoms that a function is applied to, to see which constructor it encodes.
    Probe {
        index: u32,
        of: u32,
    },
    Indirection(CellId),
    Binding(CellId, Environment),
    /// The record of a call: a copy of it as it was made, and the cell that its result replaces.
    /// What the number counts is up to whoever made the record.
    Call {
        call: CellId,
        result: CellId,
        number: u32,
    },
    Vacant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Unevaluated,
    /// It is being evaluated, so to need it again is a loop.
    Busy,
    /// Data or a function, in weak head normal form.
    Value,
    /// It waits on a free name, or on a value of the wrong type.
    Stuck,
}

/// Where a cell was made. One that the library makes has the origin of the call into the library.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub site: CodeId,
    /// A [`Node::Call`], if calls are being recorded.
    pub caller: Option<CellId>,
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub node: Node,
    pub state: State,
    pub origin: Origin,
    /// In a trace, the library call that the cell was, while its work is hidden. That call's own
    /// `shown_as` is the latest call that it has gone on to.
    pub shown_as: Option<CellId>,
    /// Its application to probes, if it is data that was written as lambdas.
    pub probed: Option<CellId>,
    /// The first variable that stood for it.
    pub name: Option<Name>,
    /// How often arithmetic has gone on in unary because this was not evaluated.
    pub waits: u32,
    /// Whether a line of a trace has shown it.
    pub is_seen: bool,
    /// Whether a trace began to evaluate it before it was needed.
    pub is_early: bool,
    /// Whether its parts have been queued for evaluation.
    pub is_queued: bool,
    is_marked: bool,
}

impl Node {
    /// The state of a new cell.
    pub fn state(self) -> State {
        match self {
            Self::Apply(..) | Self::Global(_) | Self::Case(..) | Self::Expect(..) | Self::Indirection(_) => {
                State::Unevaluated
            }
            Self::Free(_) | Self::Probe { .. } | Self::Variable => State::Stuck,
            _ => State::Value,
        }
    }

    fn links(&mut self) -> [Option<&mut CellId>; 3] {
        match self {
            Self::Apply(left, right) | Self::Call { call: left, result: right, .. } => [Some(left), Some(right), None],
            Self::Opened { closure, variable, body } => [Some(closure), Some(variable), Some(body)],
            Self::Case(cell, _, environment) | Self::Binding(cell, environment) => {
                [Some(cell), environment.as_mut(), None]
            }
            Self::Closure(_, environment) => [environment.as_mut(), None, None],
            Self::Expect(_, only) | Self::Successors(_, only) | Self::Indirection(only) => [Some(only), None, None],
            _ => [None, None, None],
        }
    }
}

#[derive(Default)]
pub struct Graph {
    cells: Vec<Cell>,
    vacant: Vec<CellId>,
    large: FxHashMap<CellId, Rc<BigUint>>,
    large_bytes: usize,
    /// What has been made since the last collection, in cells, and what that left.
    made: usize,
    alive: usize,
}

impl Index<CellId> for Graph {
    type Output = Cell;

    fn index(&self, id: CellId) -> &Cell {
        &self.cells[id.0.get() as usize - 1]
    }
}

impl IndexMut<CellId> for Graph {
    fn index_mut(&mut self, id: CellId) -> &mut Cell {
        &mut self.cells[id.0.get() as usize - 1]
    }
}

fn nth(index: usize) -> CellId {
    CellId(NonZeroU32::MIN.saturating_add(index as u32))
}

impl Graph {
    #[inline]
    pub fn add(&mut self, node: Node, origin: Origin) -> CellId {
        let cell = Cell {
            node,
            state: node.state(),
            origin,
            shown_as: None,
            probed: None,
            name: None,
            waits: 0,
            is_seen: false,
            is_early: false,
            is_queued: false,
            is_marked: false,
        };
        self.made += 1;
        match self.vacant.pop() {
            Some(id) => {
                self[id] = cell;
                id
            }
            None => {
                self.cells.push(cell);
                nth(self.cells.len() - 1)
            }
        }
    }

    /// Another cell with the node and origin of this one, which is no numeral.
    pub fn copy(&mut self, id: CellId) -> CellId {
        self.add(self[id].node, self[id].origin)
    }

    pub fn apply(&mut self, function: CellId, arguments: &[CellId], origin: Origin) -> CellId {
        arguments.iter().fold(function, |sofar, &argument| self.add(Node::Apply(sofar, argument), origin))
    }

    /// A large numeral gets a cell of its own, so its node is an indirection.
    pub fn numeral(&mut self, value: BigUint, origin: Origin) -> Node {
        u32::try_from(&value).map(Node::Numeral).unwrap_or_else(|_| {
            let (cell, bytes) = (self.add(Node::Large, origin), value.bits() as usize / 8 + size_of::<Cell>());
            self.large_bytes += bytes;
            self.made += bytes / size_of::<Cell>();
            self.large.insert(cell, Rc::new(value));
            Node::Indirection(cell)
        })
    }

    /// The number in a cell, if it is held as one.
    pub fn number(&self, id: CellId) -> Option<BigUint> {
        match self[id].node {
            Node::Numeral(value) | Node::Character(value) => Some(value.into()),
            Node::Large => self.large.get(&id).map(|value| BigUint::clone(value)),
            _ => None,
        }
    }

    #[inline]
    pub fn follow(&self, mut id: CellId) -> CellId {
        while let Node::Indirection(target) = self[id].node {
            id = target;
        }
        id
    }

    /// The cells that [`Self::follow`] goes through, from the first to the last.
    pub fn chain(&self, first: CellId) -> impl Iterator<Item = CellId> {
        let next = |&id: &CellId| if let Node::Indirection(target) = self[id].node { Some(target) } else { None };
        std::iter::successors(Some(first), next)
    }

    /// True only if two cells are the same term. They may be that without it.
    pub fn is_same(&self, ours: CellId, theirs: CellId) -> bool {
        let (ours, theirs) = (self.follow(ours), self.follow(theirs));
        let is_leaf = matches!(
            self[ours].node,
            Node::Global(_) | Node::Numeral(_) | Node::Character(_) | Node::Text(..) | Node::Free(_)
        );
        ours == theirs || (is_leaf && self[ours].node == self[theirs].node)
    }

    /// The head of an application, and how many arguments it has.
    #[inline]
    pub fn spine(&self, id: CellId) -> (CellId, u32) {
        let (mut head, mut count) = (self.follow(id), 0);
        loop {
            match self[head].node {
                Node::Apply(function, _) => (head, count) = (self.follow(function), count + 1),
                Node::Opened { closure, .. } => return (closure, count),
                _ => return (head, count),
            }
        }
    }

    /// Puts the arguments of an application at the end of `found`, in order.
    pub fn push_arguments(&self, mut id: CellId, found: &mut Vec<CellId>) {
        let start = found.len();
        while let Node::Apply(function, argument) = self[self.follow(id)].node {
            found.push(argument);
            id = function;
        }
        found[start..].reverse();
    }

    pub fn arguments(&self, id: CellId) -> Vec<CellId> {
        let mut found = Vec::new();
        self.push_arguments(id, &mut found);
        found
    }

    /// The cells that apply something to this one, garbage that has not been freed yet included.
    pub fn applications_to(&self, argument: CellId) -> impl Iterator<Item = CellId> {
        let is_one =
            move |&id: &CellId| matches!(self[id].node, Node::Apply(_, given) if self.follow(given) == argument);
        (0..self.cells.len()).map(nth).filter(is_one)
    }

    pub fn bindings(&self, mut environment: Environment) -> impl Iterator<Item = CellId> {
        std::iter::from_fn(move || {
            let Node::Binding(value, outer) = self[environment?].node else { return None };
            environment = outer;
            Some(value)
        })
    }

    pub fn look_up(&self, environment: Environment, index: u32) -> CellId {
        self.bindings(environment).nth(index as usize).unwrap_or_else(|| unreachable!("every variable is bound"))
    }

    /// Holds the graph, and so many bytes beside it, to the memory limit.
    pub fn hold(&self, beside: usize, budget: &Budget) -> Bounded<()> {
        if self.cells.len() > MOST_CELLS {
            return Err(Stop::Memory);
        }
        let cells = self.cells.len() * (size_of::<Cell>() + 2 * size_of::<CellId>());
        budget.hold(Account::Graph, cells + self.large_bytes + beside)
    }

    /// Makes room for the cells up to the next collection. The graph may double by then, and a vector
    /// that cannot grow aborts the process.
    pub fn reserve(&mut self) -> Bounded<()> {
        let more = (self.alive + 2 * FEWEST_BETWEEN_COLLECTIONS).saturating_sub(self.vacant.len());
        if more > self.cells.capacity() - self.cells.len() {
            // As much again stays free, for the stack and the collector.
            ensure_available(2 * more * size_of::<Cell>())?;
            self.cells.try_reserve_exact(more).or(Err(Stop::Allocation))?;
        }
        Ok(())
    }

    pub fn wants_collection(&self) -> bool {
        self.made > self.alive.max(FEWEST_BETWEEN_COLLECTIONS)
    }

    /// Frees what the roots do not reach, and takes indirections out of the rest. No cell moves.
    pub fn collect(&mut self, mut pending: Vec<CellId>, budget: &Budget) -> Bounded<()> {
        self.alive = 0;
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut self[id].is_marked, true) {
                continue;
            }
            self.alive += 1;
            if self.alive.is_multiple_of(1 << 16) {
                budget.check()?;
            }
            let mut cell = self[id];
            for link in cell.node.links().into_iter().flatten() {
                *link = self.skip_indirections(*link);
                pending.push(*link);
            }
            self[id].node = cell.node;
            pending.extend([cell.origin.caller, cell.shown_as, cell.probed].into_iter().flatten());
        }
        let cells = &mut self.cells;
        self.large.retain(|id, _| cells[id.0.get() as usize - 1].is_marked);
        self.large_bytes = self.large.values().map(|value| value.bits() as usize / 8 + size_of::<Cell>()).sum();
        self.vacant.clear();
        for (index, cell) in cells.iter_mut().enumerate().rev() {
            if !std::mem::take(&mut cell.is_marked) {
                cell.node = Node::Vacant;
                self.vacant.push(nth(index));
            }
        }
        // Sweeping costs the whole graph, however little of it is alive.
        (self.made, self.alive) = (0, self.alive.max(self.vacant.len() / 2));
        Ok(())
    }

    /// Follows indirections up to one that is shown as something else, and shortens the chain.
    #[inline]
    pub fn skip_indirections(&mut self, mut id: CellId) -> CellId {
        let next = |graph: &Self, id: CellId| match graph[id] {
            Cell { node: Node::Indirection(target), shown_as: None, .. } => Some(target),
            _ => None,
        };
        let mut end = id;
        while let Some(target) = next(self, end) {
            end = target;
        }
        while let Some(target) = next(self, id).filter(|&target| target != end) {
            self[id].node = Node::Indirection(end);
            id = target;
        }
        end
    }
}
