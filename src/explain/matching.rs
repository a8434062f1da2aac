//! Taking data apart: by a `case`, or by applying it to its branches.
//!
//! Data that was written as lambdas has no constructor to look at. It is applied to probes, and the
//! probe that comes to the head says which constructor it encodes.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::Zero;

use super::Context;
use super::graph::{CellId, Environment, Node, State};
use super::program::{BranchesId, FamilyId, Kind, Pattern, Tag};
use super::reducer::{Action, Contractum, Need, Redex, Reducer};
use crate::term::Name;

/// A value that is taken apart as a type that it was not built as.
#[derive(Clone, Copy)]
pub struct Mismatch {
    /// A copy of the cell that takes it apart.
    pub taker: CellId,
    pub family: FamilyId,
    pub value: CellId,
}

/// Why a pattern has not matched.
enum Miss {
    Differs,
    Waits(Need),
}

/// One try of a cell's patterns.
struct Match<'a, 'c> {
    reducer: &'a mut Reducer,
    context: &'a Context<'c>,
    taker: CellId,
    /// The values that have been looked into.
    inspected: Option<&'a mut Vec<CellId>>,
}

impl Reducer {
    /// The constructor of an evaluated cell, if it is data.
    pub fn tag_of(&self, cell: CellId, context: &Context) -> Option<Tag> {
        let (head, given) = self.graph.spine(cell);
        let (tag, fields) = self.head_tag(head, context)?;
        (given == fields).then_some(tag)
    }

    /// The constructor at the head of an application, and how many of the arguments are its fields.
    pub fn head_tag(&self, head: CellId, context: &Context) -> Option<(Tag, u32)> {
        Some(match self.graph[head].node {
            Node::Numeral(0) | Node::Character(0) => (Tag::ZERO, 0),
            Node::Numeral(_) | Node::Character(_) | Node::Large | Node::Successors(..) => (Tag::SUCC, 0),
            Node::Text(text, offset) if context.terms.text(text).len() == offset as usize => (Tag::NIL, 0),
            Node::Text(..) => (Tag::CONS, 0),
            Node::Global(id) if let Some(Kind::Constructor(tag)) = self.program.global(id).kind => {
                (tag, self.program.about(tag).1 as u32)
            }
            _ => return None,
        })
    }

    /// Puts the fields of data at the end of `found`. Those of a literal are made now.
    pub fn push_fields(&mut self, cell: CellId, found: &mut Vec<CellId>, context: &Context) {
        let cell = self.graph.follow(cell);
        let origin = self.graph[cell].origin;
        let only = match self.graph[cell].node {
            Node::Numeral(value @ 1..) | Node::Character(value @ 1..) => Node::Numeral(value - 1),
            Node::Large if let Some(value) = self.graph.number(cell) => self.graph.numeral(value - 1_u32, origin),
            Node::Successors(1, rest) => Node::Indirection(rest),
            Node::Successors(count, rest) => Node::Successors(count - 1, rest),
            Node::Text(text, offset)
                if let Some(first) = context.terms.text(text)[offset as usize..].chars().next() =>
            {
                found.push(self.graph.add(Node::Character(first.into()), origin));
                Node::Text(text, offset + first.len_utf8() as u32)
            }
            _ => return self.graph.push_arguments(cell, found),
        };
        found.push(self.graph.add(only, origin));
    }

    /// The redex in which data takes the last of its branches.
    pub(super) fn select(&mut self, cell: CellId, context: &Context) -> Redex {
        let (head, origin) = (self.graph.spine(cell).0, self.graph[cell].origin);
        let Some((tag, given)) = self.head_tag(head, context) else { unreachable!("any other head is a function") };
        let (mut fields, arguments) = (Vec::new(), self.graph.arguments(cell));
        self.push_fields(head, &mut fields, context);
        fields.extend(&arguments[..given as usize]);
        let chosen = arguments[(given + tag.index) as usize];
        let node = match fields.split_last() {
            Some((&last, others)) => Node::Apply(self.graph.apply(chosen, others, origin), last),
            None => Node::Indirection(chosen),
        };
        Redex { cell, action: Action::Select(tag), contractum: Contractum::Node(node) }
    }

    pub(super) fn choose_branch(
        &mut self,
        cell: CellId,
        subject: CellId,
        branches: BranchesId,
        environment: Environment,
        context: &Context,
    ) -> Need {
        Match { reducer: self, context, taker: cell, inspected: None }.branches(subject, branches, environment)
    }

    pub(super) fn expect(&mut self, cell: CellId, family: FamilyId, value: CellId, context: &Context) -> Need {
        match (Match { reducer: self, context, taker: cell, inspected: None }).constructor(value, family) {
            Break(Miss::Waits(need)) => need,
            _ => Need::Step(Redex {
                cell,
                action: Action::Accept,
                contractum: Contractum::Node(Node::Indirection(value)),
            }),
        }
    }

    /// The cells whose values a redex depends on, the outermost first.
    pub fn inspected_by(&mut self, redex: &Redex, context: &Context) -> Vec<CellId> {
        let (mut found, mut cell) = (Vec::new(), redex.cell);
        if let Node::Case(subject, branches, environment) = self.graph[cell].node {
            let mut again = Match { reducer: self, context, taker: cell, inspected: Some(&mut found) };
            again.branches(subject, branches, environment);
        }
        while let Node::Apply(function, _) = self.graph[self.graph.follow(cell)].node {
            found.push(function);
            cell = function;
        }
        found
    }
}

impl Match<'_, '_> {
    fn branches(&mut self, subject: CellId, branches: BranchesId, outer: Environment) -> Need {
        for branch in Rc::clone(self.reducer.program.branches(branches)).iter() {
            match self.pattern(&branch.pattern, subject, outer) {
                Continue(inside) => {
                    let contractum = Contractum::Code(branch.body, inside);
                    return Need::Step(Redex { cell: self.taker, action: Action::Branch, contractum });
                }
                Break(Miss::Waits(need)) => return need,
                Break(Miss::Differs) => {}
            }
        }
        Need::Nothing(State::Stuck)
    }

    fn bind(&mut self, name: Name, value: CellId, outer: Environment) -> Environment {
        self.reducer.bind(name, value, outer, self.reducer.graph[self.taker].origin)
    }

    /// Gives the environment with the pattern's variables.
    fn pattern(
        &mut self,
        pattern: &Pattern,
        mut value: CellId,
        mut outer: Environment,
    ) -> ControlFlow<Miss, Environment> {
        match pattern {
            Pattern::Wildcard => {}
            &Pattern::Variable(name) => outer = self.bind(name, value, outer),
            Pattern::Constructor(tag, patterns) => {
                let start = self.reducer.scratch.len();
                self.push_fields(value, *tag)?;
                let mut fields = patterns.iter().enumerate();
                let matched = fields.try_fold(outer, |outer, (at, pattern)| {
                    self.pattern(pattern, self.reducer.scratch[start + at], outer)
                });
                self.reducer.scratch.truncate(start);
                return matched;
            }
            Pattern::Numeral(wanted) => self.numeral(value, wanted)?,
            &Pattern::Character(wanted) => self.character(value, wanted)?,
            Pattern::Text(text) => {
                for wanted in text.chars() {
                    let head;
                    [head, value] = self.head_and_tail(value)?;
                    self.character(head, wanted)?;
                }
                self.push_fields(value, Tag::NIL)?;
            }
            Pattern::List(items) => {
                for item in items {
                    let head;
                    [head, value] = self.head_and_tail(value)?;
                    outer = self.pattern(item, head, outer)?;
                }
                self.push_fields(value, Tag::NIL)?;
            }
        }
        Continue(outer)
    }

    /// Puts the fields in the reducer's scratch list, if the value has this constructor.
    fn push_fields(&mut self, value: CellId, wanted: Tag) -> ControlFlow<Miss> {
        let (index, holder) = self.constructor(value, wanted.family)?;
        if index != wanted.index {
            return Break(Miss::Differs);
        }
        let mut fields = std::mem::take(&mut self.reducer.scratch);
        self.reducer.push_fields(holder, &mut fields, self.context);
        self.reducer.scratch = fields;
        Continue(())
    }

    fn head_and_tail(&mut self, list: CellId) -> ControlFlow<Miss, [CellId; 2]> {
        self.push_fields(list, Tag::CONS)?;
        let [tail, head] = [(); 2].map(|()| self.reducer.scratch.pop().unwrap_or(list));
        Continue([head, tail])
    }

    fn character(&mut self, value: CellId, wanted: char) -> ControlFlow<Miss> {
        self.numeral(value, &u32::from(wanted).into())
    }

    /// It looks at no more successors than it must to tell.
    fn numeral(&mut self, mut value: CellId, wanted: &BigUint) -> ControlFlow<Miss> {
        let mut left = wanted.clone();
        loop {
            let (index, holder) = self.constructor(value, FamilyId::NUMERALS)?;
            self.reducer.gather(holder);
            let holder = self.reducer.graph.follow(holder);
            if let Some(whole) = self.reducer.graph.number(holder).or((index == 0).then(BigUint::zero)) {
                return if whole == left { Continue(()) } else { Break(Miss::Differs) };
            }
            let (count, rest) =
                self.reducer.successors(holder).unwrap_or_else(|| (1, self.reducer.graph.arguments(holder)[0]));
            if left < count.into() {
                return Break(Miss::Differs);
            }
            (left, value) = (left - count, rest);
        }
    }

    /// Which constructor of a type a value is, and the cell that has its fields.
    fn constructor(&mut self, given: CellId, family: FamilyId) -> ControlFlow<Miss, (u32, CellId)> {
        self.inspected.iter_mut().for_each(|inspected| inspected.push(given));
        let value = self.reducer.graph.follow(given);
        match self.reducer.graph[value].state {
            State::Value => {}
            State::Stuck => return Break(Miss::Waits(Need::Nothing(State::Stuck))),
            _ => return Break(Miss::Waits(Need::Cell(given))),
        }
        let program = &self.reducer.program;
        match self.reducer.tag_of(value, self.context) {
            Some(tag) if tag.family == family => Continue((tag.index, value)),
            Some(tag)
                if self.fits(
                    family,
                    tag.index,
                    program.family(tag.family).constructors.len(),
                    program.about(tag).1,
                ) =>
            {
                if self.reducer.pun.is_none() && self.reducer.thread.speculation.is_none() {
                    self.reducer.pun = Some(self.mismatch(family, value));
                }
                Continue((tag.index, value))
            }
            Some(_) => self.refuse(family, value),
            None => self.probe(value, family),
        }
    }

    /// Whether constructor `index` of so many, with so many fields, has the shape of one of a type.
    fn fits(&self, family: FamilyId, index: u32, of: usize, fields: usize) -> bool {
        let constructors = &self.reducer.program.family(family).constructors;
        constructors.len() == of && constructors[index as usize].1 == fields
    }

    fn probe(&mut self, value: CellId, family: FamilyId) -> ControlFlow<Miss, (u32, CellId)> {
        let (count, graph) = (self.reducer.program.family(family).constructors.len(), &mut self.reducer.graph);
        let origin = graph[self.taker].origin;
        let probed = graph[value].probed.unwrap_or_else(|| {
            let of = count as u32;
            let probes: Vec<CellId> = (0..of).map(|index| graph.add(Node::Probe { index, of }, origin)).collect();
            graph.apply(value, &probes, origin)
        });
        graph[value].probed = Some(probed);
        let (result, (head, fields)) = (graph.follow(probed), graph.spine(probed));
        if matches!(graph[result].state, State::Unevaluated | State::Busy) {
            return Break(Miss::Waits(Need::Cell(result)));
        }
        let is_probe = |cell: CellId| matches!(graph[graph.spine(cell).0].node, Node::Probe { .. });
        match graph[head].node {
            Node::Probe { of, .. } if of as usize != count => {
                graph[value].probed = None;
                self.probe(value, family)
            }
            Node::Probe { index, .. } if !graph.arguments(result).into_iter().any(is_probe) => {
                if self.fits(family, index, count, fields as usize) {
                    Continue((index, result))
                } else {
                    self.refuse(family, value)
                }
            }
            _ => self.refuse(family, value),
        }
    }

    fn mismatch(&mut self, family: FamilyId, value: CellId) -> Mismatch {
        Mismatch { taker: self.reducer.graph.copy(self.taker), family, value }
    }

    fn refuse<T>(&mut self, family: FamilyId, value: CellId) -> ControlFlow<Miss, T> {
        // The program may never need this value, and then it has no fault.
        if self.reducer.thread.speculation.is_some() {
            self.reducer.end_speculation();
            return Break(Miss::Waits(Need::Cell(value)));
        }
        if self.reducer.mismatch.is_none() {
            self.reducer.mismatch = Some(self.mismatch(family, value));
        }
        Break(Miss::Waits(Need::Nothing(State::Stuck)))
    }
}
