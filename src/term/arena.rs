//! The store of nodes, definitions and string literals, and the freeing of temporary terms.

use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::facts::Flags;
use super::{Arity, Constant, DefinitionId, Facts, Index, Name, Names, Node, NumberId, Term, TextId};
use crate::budget::{Account, Bounded, Budget, Stop};

/// Variables with a smaller index than this exist once, which halves the size of most terms.
const COMMON_VARIABLES: u32 = 16;
/// Node numbers are 32 bits. The margin covers what is built between two checks.
const MOST_NODES: usize = 1 << 31;

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    facts: Facts,
    flags: Flags,
    arity: Arity,
    /// How many nodes were built over this one. A walk remembers only those with several.
    parents: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Global,
    /// Made by a `let` inside an expression.
    Local,
}

#[derive(Clone, Copy, Debug)]
pub struct Definition {
    pub name: Name,
    /// A closed term.
    pub body: Term,
    /// The one node that stands for it, folded.
    pub reference: Term,
    pub kind: DefinitionKind,
    /// How many were written left of its `=`.
    pub parameters: u32,
}

/// A point in the arena's history. What is built after it can be freed.
#[derive(Clone, Copy)]
pub struct Mark {
    nodes: usize,
    definitions: usize,
    texts: usize,
    numbers: usize,
}

pub struct Terms {
    pub names: Names,
    entries: Vec<Entry>,
    definitions: Vec<Definition>,
    texts: Vec<(Rc<str>, u64)>,
    numbers: Vec<Rc<BigUint>>,
    /// What the texts and the numbers take.
    literal_bytes: usize,
    /// `u`, `s` and `k` as lambdas.
    lambda_forms: [Term; 3],
    fixed_point: Term,
    equality: Term,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            names: Names::default(),
            entries: Vec::new(),
            definitions: Vec::new(),
            texts: Vec::new(),
            numbers: Vec::new(),
            literal_bytes: 0,
            lambda_forms: [Term(0); 3],
            fixed_point: Term(0),
            equality: Term(0),
        };
        for index in 0..COMMON_VARIABLES {
            terms.push(Node::Variable(Index(index)));
        }
        for constant in Constant::ALL {
            terms.push(Node::Constant(constant));
        }
        terms.lambda_forms = Constant::ALL.map(|constant| terms.build_lambda_form(constant));
        terms.fixed_point = terms.build_fixed_point();
        terms.equality = terms.build_equality();
        terms
    }
}

impl Terms {
    pub fn add(&mut self, node: Node) -> Term {
        match node {
            Node::Variable(Index(index)) if index < COMMON_VARIABLES => Term(index),
            Node::Constant(constant) => Self::constant(constant),
            _ => self.push(node),
        }
    }

    fn push(&mut self, node: Node) -> Term {
        let entry = Entry {
            node,
            facts: self.derive_facts(node),
            flags: self.derive_flags(node),
            arity: self.derive_arity(node),
            parents: 0,
        };
        node.children().for_each(|child| self.adopt(child));
        self.entries.push(entry);
        Term(self.entries.len() as u32 - 1)
    }

    fn adopt(&mut self, child: Term) {
        let parents = &mut self.entries[child.0 as usize].parents;
        *parents = parents.saturating_add(1);
    }

    pub fn constant(constant: Constant) -> Term {
        Term(COMMON_VARIABLES + constant as u32)
    }

    pub fn variable(&mut self, index: u32) -> Term {
        self.add(Node::Variable(Index(index)))
    }

    pub fn apply(&mut self, function: Term, arguments: &[Term]) -> Term {
        arguments.iter().fold(function, |sofar, &argument| self.push(Node::Apply(sofar, argument)))
    }

    pub fn lambda(&mut self, names: &[Name], body: Term) -> Term {
        names.iter().rfold(body, |body, &name| self.push(Node::Lambda(name, body)))
    }

    pub fn text_literal(&mut self, text: Rc<str>) -> Term {
        let hash = text.bytes().fold(8, |hash, byte| Facts::mix(hash, byte.into()));
        self.literal_bytes += text.len();
        self.texts.push((text, hash));
        self.push(Node::Text(TextId(self.texts.len() as u32 - 1), 0))
    }

    pub fn define(&mut self, name: Name, body: Term, kind: DefinitionKind) -> DefinitionId {
        let id = DefinitionId(self.definitions.len() as u32);
        let reference = Term(self.entries.len() as u32);
        self.definitions.push(Definition { name, body, reference, kind, parameters: 0 });
        self.adopt(body);
        self.push(Node::Defined(id));
        id
    }

    /// Defines `name`, and gives the folded name.
    pub fn fold(&mut self, name: Name, body: Term, kind: DefinitionKind) -> Term {
        let id = self.define(name, body, kind);
        self.definition(id).reference
    }

    /// Notes how a folded name was written.
    pub fn set_parameters(&mut self, reference: Term, parameters: u32) {
        if let Node::Defined(id) = self.node(reference) {
            self.definitions[id.0 as usize].parameters = parameters;
        }
    }

    /// For a definition that is `Y (\self -> body)`, that body.
    pub fn recursion_of(&self, id: DefinitionId) -> Option<Term> {
        let Node::Apply(function, argument) = self.node(self.definition(id).body) else { return None };
        let Node::Lambda(_, body) = self.node(argument) else { return None };
        (function == self.fixed_point).then_some(body)
    }

    pub fn node(&self, term: Term) -> Node {
        self.entries[term.0 as usize].node
    }

    pub fn facts(&self, term: Term) -> Facts {
        self.entries[term.0 as usize].facts
    }

    pub(super) fn flags(&self, term: Term) -> Flags {
        self.entries[term.0 as usize].flags
    }

    pub fn arity(&self, term: Term) -> Arity {
        self.entries[term.0 as usize].arity
    }

    /// False only if no walk can reach the term twice.
    pub fn may_be_shared(&self, term: Term) -> bool {
        self.entries[term.0 as usize].parents > 1
    }

    pub fn definition(&self, id: DefinitionId) -> Definition {
        self.definitions[id.0 as usize]
    }

    pub fn text(&self, id: TextId) -> &Rc<str> {
        &self.texts[id.0 as usize].0
    }

    pub(super) fn text_hash(&self, id: TextId) -> u64 {
        self.texts[id.0 as usize].1
    }

    pub fn lambda_form(&self, constant: Constant) -> Term {
        self.lambda_forms[constant as usize]
    }

    /// `Y`, folded: what a recursive definition stands on.
    pub fn fixed_point(&self) -> Term {
        self.fixed_point
    }

    fn build_fixed_point(&mut self) -> Term {
        let (x, f) = (self.variable(0), self.variable(1));
        let twice = self.apply(x, &[x]);
        let body = self.apply(f, &[twice]);
        let half = self.lambda(&[Name::letter('x')], body);
        let both = self.apply(half, &[half]);
        let whole = self.lambda(&[Name::letter('f')], both);
        let entry = &mut self.entries[whole.0 as usize];
        entry.flags = entry.flags.with(Flags::RECURSION);
        let name = self.names.intern("Y");
        self.fold(name, whole, DefinitionKind::Global)
    }

    /// `eq`, folded: what a pattern compares a large numeral with.
    pub fn equality(&self) -> Term {
        self.equality
    }

    pub fn numeral(&mut self, value: &BigUint) -> Term {
        if let Some(small) = value.to_u32() {
            return self.add(Node::Numeral(small));
        }
        self.literal_bytes += value.bits() as usize / 8;
        self.numbers.push(Rc::new(value.clone()));
        self.push(Node::Large(NumberId(self.numbers.len() as u32 - 1)))
    }

    pub fn number(&self, id: NumberId) -> &Rc<BigUint> {
        &self.numbers[id.0 as usize]
    }

    /// Counts one unit of work, and holds the arena to the memory limit.
    #[inline]
    pub fn spend(&self, budget: &Budget) -> Bounded<()> {
        budget.work(1)?;
        self.reserve(0, budget)
    }

    /// Checks that `nodes` more would fit.
    #[inline]
    pub fn reserve(&self, nodes: usize, budget: &Budget) -> Bounded<()> {
        let nodes = self.entries.len() + nodes;
        if nodes > MOST_NODES {
            return Err(Stop::Memory);
        }
        let bytes = nodes.saturating_mul(size_of::<Entry>()) + self.definitions.len() * size_of::<Definition>();
        budget.hold(Account::Terms, bytes + self.literal_bytes + self.names.bytes())
    }

    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.entries.len(),
            definitions: self.definitions.len(),
            texts: self.texts.len(),
            numbers: self.numbers.len(),
        }
    }

    pub fn definitions_since(&self, mark: Mark) -> impl Iterator<Item = DefinitionId> {
        (mark.definitions..self.definitions.len()).map(|at| DefinitionId(at as u32))
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn nodes_since(&self, mark: Mark) -> usize {
        self.entries.len() - mark.nodes
    }

    /// Frees everything built since `mark`.
    pub fn release(&mut self, mark: Mark) {
        self.entries.truncate(mark.nodes);
        self.definitions.truncate(mark.definitions);
        self.literal_bytes -= self.texts.drain(mark.texts..).map(|(text, _)| text.len()).sum::<usize>();
        self.literal_bytes -=
            self.numbers.drain(mark.numbers..).map(|number| number.bits() as usize / 8).sum::<usize>();
        self.entries.shrink_to(self.entries.len() * 2 + (1 << 16));
    }

    /// Frees the nodes built since `mark` that `roots` do not reach, and renumbers `roots`.
    /// No definition may have been made since `mark`.
    pub fn compact(&mut self, mark: Mark, roots: &mut [&mut Term]) {
        const DEAD: Term = Term(u32::MAX);
        debug_assert_eq!(mark.definitions, self.definitions.len());
        let offset = |term: Term| (term.0 as usize).checked_sub(mark.nodes);
        let mut moved = vec![DEAD; self.nodes_since(mark)];
        for at in roots.iter().filter_map(|root| offset(**root)) {
            moved[at] = Term(0);
        }
        // Children are older than their parents, so one pass each way does it.
        for at in (0..moved.len()).rev() {
            if moved[at] != DEAD {
                for child in self.entries[mark.nodes + at].node.children().filter_map(offset) {
                    moved[child] = Term(0);
                }
            }
        }
        let mut end = mark.nodes;
        for at in 0..moved.len() {
            if moved[at] != DEAD {
                let mut entry = self.entries[mark.nodes + at];
                entry.node = entry.node.map_children(|old| offset(old).map_or(old, |at| moved[at]));
                self.entries[end] = entry;
                moved[at] = Term(end as u32);
                end += 1;
            }
        }
        self.entries.truncate(end);
        for root in roots {
            **root = offset(**root).map_or(**root, |at| moved[at]);
        }
    }
}
