//! The resolved tree: a statement as it was written, in which every name has its meaning.
//!
//! A node comes after its children, so a pass that needs no context is a loop over [`Tree::nodes`].

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::ast::{Arrow, DataDeclaration};
use crate::syntax::{Place, Span, Syntax};
use crate::term::{DefinitionId, Name, Names, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(u32);

/// One place that binds a name. They are numbered from 0 in each tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BinderId(u32);

impl BinderId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ListId(u32);

#[derive(Clone, Copy, Debug)]
pub struct CaseId(u32);

#[derive(Clone, Copy, Debug)]
pub enum Expr {
    Local(BinderId),
    /// The definition at this place in [`Tree::members`]: the one being made, or another of its group.
    Member(u32),
    /// A name from the scope, and its meaning: a folded definition, a constant, or `it`.
    Global(Name, Term),
    Free(Name),
    /// A numeral, a string, `#u`, or all of a text in a syntax that has no names.
    Literal(Term),
    List(ListId),
    Apply(ExprId, ExprId),
    Lambda(BinderId, ExprId, Arrow),
    /// The value, then the body. The value uses the binder too if that [`Binder::is_recursive`].
    Let(BinderId, ExprId, ExprId),
    Case(CaseId),
    /// `M[x := N]`, as `x`, `N` and `M`.
    Substitute(BinderId, ExprId, ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub name: Name,
    /// That of the name, or for a lambda that of the whole lambda.
    pub span: Span,
    /// The nearest binder around it.
    pub outer: Option<BinderId>,
    pub is_used: bool,
    /// Whether it is a `let` whose value uses it.
    pub is_recursive: bool,
}

/// A definition that the statement makes.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub name: Name,
    pub name_span: Span,
    /// Its parameters are the lambdas with [`Arrow::Parameter`] at its top.
    pub value: ExprId,
    /// Known once it has been made.
    pub definition: Option<DefinitionId>,
}

#[derive(Debug)]
pub struct Case {
    pub subject: ExprId,
    pub branches: Vec<Branch>,
}

#[derive(Debug)]
pub struct Branch {
    pub pattern: Pattern,
    /// That of the pattern.
    pub span: Span,
    pub body: ExprId,
}

#[derive(Debug)]
pub enum Pattern {
    Wildcard,
    Variable(BinderId),
    Constructor(Constructor, Vec<Pattern>),
    /// Digits or a character.
    Numeral(BigUint),
    Text(Rc<str>),
    List(Vec<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub family: Rc<Family>,
    /// Its place in the family.
    pub tag: usize,
    /// A built-in one has none where there is no prelude.
    pub definition: Option<DefinitionId>,
}

/// A type, as patterns see it.
#[derive(Debug)]
pub struct Family {
    /// Each with its number of fields.
    pub constructors: Vec<(Name, usize)>,
    /// The built-in types have none.
    pub declaration: Option<Rc<DataDeclaration>>,
}

/// The types that patterns know with no declaration.
const BUILT_IN: [&[(&str, usize)]; 5] = [
    &[("zero", 0), ("succ", 1)],
    &[("nil", 0), ("cons", 2)],
    &[("true", 0), ("false", 0)],
    &[("pair", 2)],
    &[("Nothing", 0), ("Just", 1)],
];

impl Family {
    pub fn declared(declaration: &Rc<DataDeclaration>) -> Self {
        let constructors = declaration.constructors.iter().map(|one| (one.name, one.arguments.len())).collect();
        Self { constructors, declaration: Some(Rc::clone(declaration)) }
    }

    fn listed(constructors: &[(&str, usize)], names: &mut Names) -> Self {
        let constructors = constructors.iter().map(|&(text, fields)| (names.intern(text), fields)).collect();
        Self { constructors, declaration: None }
    }

    pub fn numerals(names: &mut Names) -> Self {
        Self::listed(BUILT_IN[0], names)
    }

    pub fn lists(names: &mut Names) -> Self {
        Self::listed(BUILT_IN[1], names)
    }

    /// The built-in type that has a constructor of this name, and the place of that.
    pub fn built_in(name: Name, names: &mut Names) -> Option<(Self, usize)> {
        let text = names.text(name);
        let (all, tag) = BUILT_IN.iter().find_map(|all| Some((all, all.iter().position(|&(own, _)| own == text)?)))?;
        Some((Self::listed(all, names), tag))
    }
}

/// Two types with the same constructors have the same values.
impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.constructors == other.constructors
    }
}

impl Eq for Family {}

/// A use of a name that nothing binds or defines.
#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    pub name: Name,
    pub expr: ExprId,
    /// The nearest binder around it.
    pub around: Option<BinderId>,
}

/// A use of a name inside its own definition, where it means the earlier one.
#[derive(Clone, Copy, Debug)]
pub struct EarlierUse {
    pub expr: ExprId,
    pub is_in_let: bool,
}

#[derive(Debug)]
pub struct Tree {
    /// The statement or expression, in its source.
    pub place: Place,
    pub syntax: Syntax,
    /// None for an expression, and several for a `mutual` group.
    pub members: SmallVec<[Member; 1]>,
    pub is_mutual: bool,
    /// The first few hundred.
    pub unknown: Vec<Unknown>,
    pub earlier_uses: Vec<EarlierUse>,
    nodes: Vec<(Expr, Span)>,
    binders: Vec<Binder>,
    lists: Vec<Vec<ExprId>>,
    cases: Vec<Case>,
}

impl Tree {
    pub fn new(place: Place, syntax: Syntax) -> Self {
        // Most statements fit, and so are allocated once.
        let nodes = Vec::with_capacity(place.span.range().len().min(64));
        let (members, unknown, earlier_uses, binders, lists, cases) = Default::default();
        Self { place, syntax, members, is_mutual: false, unknown, earlier_uses, nodes, binders, lists, cases }
    }

    pub fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.nodes.push((expr, span));
        ExprId(self.nodes.len() as u32 - 1)
    }

    pub fn add_binder(&mut self, binder: Binder) -> BinderId {
        self.binders.push(binder);
        BinderId(self.binders.len() as u32 - 1)
    }

    pub fn add_list(&mut self, items: Vec<ExprId>) -> Expr {
        self.lists.push(items);
        Expr::List(ListId(self.lists.len() as u32 - 1))
    }

    pub fn add_case(&mut self, case: Case) -> Expr {
        self.cases.push(case);
        Expr::Case(CaseId(self.cases.len() as u32 - 1))
    }

    pub fn expr(&self, id: ExprId) -> Expr {
        self.nodes[id.0 as usize].0
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.nodes[id.0 as usize].1
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (ExprId, Expr)> {
        self.nodes.iter().enumerate().map(|(at, &(expr, _))| (ExprId(at as u32), expr))
    }

    /// The last node: the whole of an expression.
    pub fn root(&self) -> ExprId {
        ExprId(self.nodes.len() as u32 - 1)
    }

    pub fn binder(&self, id: BinderId) -> &Binder {
        &self.binders[id.index()]
    }

    pub fn binder_mut(&mut self, id: BinderId) -> &mut Binder {
        &mut self.binders[id.index()]
    }

    pub fn binders(&self) -> &[Binder] {
        &self.binders
    }

    /// A binder and those around it, the nearest first.
    pub fn around(&self, nearest: Option<BinderId>) -> impl Iterator<Item = &Binder> {
        let get = |id: Option<BinderId>| id.map(|id| self.binder(id));
        std::iter::successors(get(nearest), move |binder| get(binder.outer))
    }

    pub fn list(&self, id: ListId) -> &[ExprId] {
        &self.lists[id.0 as usize]
    }

    pub fn case(&self, id: CaseId) -> &Case {
        &self.cases[id.0 as usize]
    }

    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The parameters of a definition or `let` that has this value.
    pub fn parameters(&self, mut value: ExprId) -> impl Iterator<Item = BinderId> {
        std::iter::from_fn(move || {
            let Expr::Lambda(binder, body, Arrow::Parameter) = self.expr(value) else { return None };
            value = body;
            Some(binder)
        })
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.nodes.capacity() * size_of::<(Expr, Span)>()
            + size_of_val(self.binders.as_slice())
            + size_of_val(self.lists.as_slice()) * 2
            + size_of_val(self.cases.as_slice()) * 8
    }
}

/// The trees of the definitions that were made from text, whether or not their names still mean them.
#[derive(Clone, Default)]
pub struct Origins {
    /// In the order of the definitions, each with its place among the members.
    trees: Vec<(DefinitionId, Rc<Tree>, u32)>,
    bytes: usize,
    constructors: FxHashMap<DefinitionId, Constructor>,
}

/// A session with more than this has generated code in it, which nobody steps through.
const MOST_KEPT_BYTES: usize = 16 << 20;

impl Origins {
    /// Its members must have been made, and be the latest definitions.
    pub fn keep(&mut self, tree: Tree) {
        if self.bytes + tree.bytes() <= MOST_KEPT_BYTES {
            self.bytes += tree.bytes();
            let tree = Rc::new(tree);
            let made = tree.members.iter().zip(0..).filter_map(|(member, at)| Some((member.definition?, at)));
            self.trees.extend(made.map(|(definition, at)| (definition, Rc::clone(&tree), at)));
        }
    }

    pub fn keep_constructor(&mut self, definition: DefinitionId, family: &Rc<Family>, tag: usize) {
        self.constructors
            .insert(definition, Constructor { family: Rc::clone(family), tag, definition: Some(definition) });
    }

    /// For a definition that `data` made.
    pub fn constructor(&self, definition: DefinitionId) -> Option<&Constructor> {
        self.constructors.get(&definition)
    }

    pub fn of(&self, definition: DefinitionId) -> Option<(&Rc<Tree>, &Member)> {
        let (_, tree, at) = &self.trees[self.trees.binary_search_by_key(&definition, |&(id, ..)| id).ok()?];
        Some((tree, &tree.members[*at as usize]))
    }
}
