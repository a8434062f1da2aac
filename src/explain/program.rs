//! The code that the reducer runs, and what it knows of each definition.

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Context;
use crate::budget::Bounded;
use crate::scope::tree::{Constructor, Family};
use crate::stdlib::TAKES_APART;
use crate::syntax::{Place, Source, Span};
use crate::term::{DefinitionId, Name, Node, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FamilyId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BranchesId(u32);

/// An expression as it was written, with de Bruijn indices for its variables.
#[derive(Clone, Copy)]
pub enum Code {
    Variable(u32),
    Global(GlobalId),
    Free(Name),
    /// A Scott numeral or a string.
    Literal(Term),
    Character(u32),
    Nil,
    Cons(CodeId, CodeId),
    Apply(CodeId, CodeId),
    Lambda(Name, CodeId, Option<LocalFunction>),
    /// The variable is in scope in both the value and the body.
    Let(Name, CodeId, CodeId),
    Case(CodeId, BranchesId),
    /// A value that is about to be applied to one branch for each constructor of this type.
    Expect(FamilyId, CodeId),
}

/// What a `let` with parameters defines.
#[derive(Clone, Copy)]
pub struct LocalFunction {
    pub name: Name,
    pub parameters: u32,
}

pub struct Branch {
    pub pattern: Pattern,
    /// It sees the variables of the pattern, the last one nearest.
    pub body: CodeId,
    pub variables: u32,
}

pub enum Pattern {
    Wildcard,
    Variable(Name),
    Constructor(Tag, Vec<Pattern>),
    Numeral(BigUint),
    Character(char),
    Text(Rc<str>),
    List(Vec<Pattern>),
}

/// One constructor of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    pub family: FamilyId,
    pub index: u32,
}

impl FamilyId {
    pub const NUMERALS: Self = Self(0);
    pub const LISTS: Self = Self(1);
    pub const TRUTH: Self = Self(2);
}

impl Tag {
    pub const ZERO: Self = Self { family: FamilyId::NUMERALS, index: 0 };
    pub const SUCC: Self = Self { family: FamilyId::NUMERALS, index: 1 };
    pub const NIL: Self = Self { family: FamilyId::LISTS, index: 0 };
    pub const CONS: Self = Self { family: FamilyId::LISTS, index: 1 };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its insides are shown.
    Focus,
    Library,
}

/// Something that has a name or a literal to be shown by.
#[derive(Clone, Copy)]
pub struct Global {
    pub name: Name,
    pub reference: Term,
    pub role: Role,
    /// Known once it has been compiled.
    pub kind: Option<Kind>,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Constant(CodeId),
    Function(Function),
    Constructor(Tag),
    /// The library's `Y`, which is run as `f (Y f)`.
    FixedPoint,
}

#[derive(Clone, Copy)]
pub struct Function {
    pub code: CodeId,
    /// Its parameters, or its leading lambdas if it has none.
    pub arity: u32,
    pub has_parameters: bool,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    Plain,
    /// It only applies its arguments to each other, so it has no insides to hide.
    Combinator,
    /// It takes apart nothing but truth values.
    Logic,
    /// It takes apart nothing but numerals and truth values, so the fast machine can do its work.
    Arithmetic,
}

/// A definition or question, as the source of some code.
pub struct Unit {
    pub name: Option<Name>,
    pub role: Role,
    pub source: Option<Rc<Source>>,
}

pub struct Program {
    /// Each with its place in the source, and the number of its unit.
    code: Vec<(Code, Span, u32)>,
    branches: Vec<Rc<[Branch]>>,
    units: Vec<Unit>,
    globals: Vec<Global>,
    by_reference: FxHashMap<Node, GlobalId>,
    families: Vec<Rc<Family>>,
    /// Those of numerals, lists and truth values, which literals and arithmetic make.
    built_in: Vec<[GlobalId; 2]>,
    /// The prelude's `if`, while the name means that.
    choice: Option<(Name, Term)>,
}

impl Program {
    pub fn new(context: &mut Context) -> Self {
        let (code, branches, units, globals, by_reference, families, built_in) = Default::default();
        let name = context.terms.names.intern("if");
        let choice = context.scope.built_in(name, context.syntax, context.terms).map(|term| (name, term));
        let mut program = Self { code, branches, units, globals, by_reference, families, built_in, choice };
        for names in [["zero", "succ"], ["nil", "cons"], ["true", "false"]] {
            let both = names.map(|text| {
                let name = context.terms.names.intern(text);
                let constructor = context.scope.built_in_constructor(name, &mut context.terms.names);
                let Some(constructor) = constructor else { unreachable!("these constructors are built in") };
                program.constructor(&constructor, context)
            });
            program.built_in.push(both);
        }
        program
    }

    pub fn bytes(&self) -> usize {
        2 * (size_of_val(self.code.as_slice()) + size_of_val(self.globals.as_slice())) + 256 * self.branches.len()
    }

    pub fn code(&self, id: CodeId) -> Code {
        self.code[id.0 as usize].0
    }

    pub fn unit(&self, id: CodeId) -> &Unit {
        &self.units[self.code[id.0 as usize].2 as usize]
    }

    pub fn place(&self, id: CodeId) -> Option<Place> {
        Some(self.unit(id).source.as_ref()?.place(self.code[id.0 as usize].1))
    }

    pub fn branches(&self, id: BranchesId) -> &Rc<[Branch]> {
        &self.branches[id.0 as usize]
    }

    /// The `if` that the library's `case` on a truth value is shown with, since that is shorter.
    pub fn if_for(&self, branches: &[Branch]) -> Option<(Name, Term)> {
        let is_true = matches!(branches[0].pattern, Pattern::Constructor(Tag { family: FamilyId::TRUTH, index: 0 }, _));
        let is_plain = branches.len() == 2 && branches[1].variables == 0;
        self.choice.filter(|_| is_true && is_plain && self.unit(branches[0].body).role == Role::Library)
    }

    pub fn global(&self, id: GlobalId) -> &Global {
        &self.globals[id.0 as usize]
    }

    pub fn family(&self, id: FamilyId) -> &Family {
        &self.families[id.0 as usize]
    }

    /// The name of a constructor, and its number of fields.
    pub fn about(&self, tag: Tag) -> (Name, usize) {
        self.family(tag.family).constructors[tag.index as usize]
    }

    /// For a constructor of numerals, lists or truth values.
    pub fn built_in(&self, tag: Tag) -> GlobalId {
        self.built_in[tag.family.0 as usize][tag.index as usize]
    }

    /// The code that is added from now on belongs to this.
    pub(super) fn begin(&mut self, unit: Unit) {
        self.units.push(unit);
    }

    pub(super) fn add(&mut self, code: Code, span: Span) -> CodeId {
        self.code.push((code, span, self.units.len() as u32 - 1));
        CodeId(self.code.len() as u32 - 1)
    }

    pub(super) fn add_branches(&mut self, branches: Vec<Branch>) -> BranchesId {
        self.branches.push(branches.into());
        BranchesId(self.branches.len() as u32 - 1)
    }

    pub fn family_id(&mut self, family: &Rc<Family>) -> FamilyId {
        let known = self.families.iter().position(|known| known == family);
        FamilyId(known.unwrap_or_else(|| {
            self.families.push(Rc::clone(family));
            self.families.len() - 1
        }) as u32)
    }

    pub(super) fn tag(&mut self, constructor: &Constructor) -> Tag {
        Tag { family: self.family_id(&constructor.family), index: constructor.tag as u32 }
    }

    fn add_global(&mut self, global: Global, context: &Context) -> GlobalId {
        let id = GlobalId(self.globals.len() as u32);
        self.globals.push(global);
        self.by_reference.insert(context.terms.node(global.reference), id);
        id
    }

    fn constructor(&mut self, constructor: &Constructor, context: &mut Context) -> GlobalId {
        let (tag, terms) = (self.tag(constructor), &mut *context.terms);
        let (name, fields) = self.about(tag);
        let reference = match constructor.definition {
            Some(definition) => terms.definition(definition).reference,
            None => {
                let arms: Vec<Name> = constructor.family.constructors.iter().map(|&(name, _)| name).collect();
                let given: Vec<Term> = (0..fields).rev().map(|at| terms.variable((at + arms.len()) as u32)).collect();
                let value = terms.scott(&arms, constructor.tag, &given);
                terms.lambda(&(0..fields as u32).map(Name::nth_letter).collect::<Vec<Name>>(), value)
            }
        };
        self.add_global(Global { name, reference, role: Role::Library, kind: Some(Kind::Constructor(tag)) }, context)
    }

    /// For a folded definition, one of `u`, `s` and `k`, or a Church numeral.
    pub(super) fn global_for(&mut self, reference: Term, context: &mut Context) -> GlobalId {
        let node = context.terms.node(reference);
        if let Some(&known) = self.by_reference.get(&node) {
            return known;
        }
        let (name, role) = match node {
            Node::Defined(id) if let Some(constructor) = context.scope.constructor_of(id, context.terms) => {
                return self.constructor(&constructor, context);
            }
            Node::Defined(id) => (context.terms.definition(id).name, context.role_of(id)),
            Node::Constant(constant) => (constant.name(), Role::Library),
            _ => (context.terms.names.intern("literal"), Role::Library),
        };
        self.add_global(Global { name, reference, role, kind: None }, context)
    }

    /// Compiles a global when it is first needed.
    #[inline]
    pub fn kind(&mut self, id: GlobalId, context: &mut Context) -> Bounded<Kind> {
        self.global(id).kind.map_or_else(|| context.budget.deeper(|| self.classify(id, context)), Ok)
    }

    #[cold]
    fn classify(&mut self, id: GlobalId, context: &mut Context) -> Bounded<Kind> {
        let Global { name, reference, role, .. } = *self.global(id);
        let (first, node) = (self.code.len(), context.terms.node(reference));
        let (code, parameters) = match node {
            Node::Defined(definition) => self.compile_definition(definition, role, context)?,
            _ => {
                let term = context.terms.unfold(reference, context.budget)?;
                let parameters = if let Node::Constant(constant) = node { constant.arity().into() } else { 0 };
                (self.compile_term(term, Some(name), role, context)?, parameters)
            }
        };
        let lambdas = std::iter::successors(Some(code), |&code| match self.code(code) {
            Code::Lambda(_, body, _) => Some(body),
            _ => None,
        });
        let lambdas = lambdas.count() as u32 - 1;
        let arity = if parameters == 0 { lambdas } else { parameters.min(lambdas) };
        let function = |style: Style| Kind::Function(Function { code, arity, has_parameters: parameters > 0, style });
        let kind =
            match (node, self.code(code)) {
                (Node::Defined(definition), _) if role == Role::Focus || !context.is_built_in(definition) => {
                    if arity == 0 { Kind::Constant(code) } else { function(Style::Plain) }
                }
                _ if context.terms.is_same(reference, context.terms.fixed_point(), context.budget)? => Kind::FixedPoint,
                // Another name for a function of the library, such as `K`, is that function.
                (_, Code::Global(other)) => self.kind(other, context)?,
                _ if arity == 0 => Kind::Constant(code),
                (Node::Defined(_), _) => {
                    self.expect_last_argument(name, code, arity, context);
                    function(self.style(id, first, arity, context)?)
                }
                _ => function(Style::Combinator),
            };
        self.globals[id.0 as usize].kind = Some(kind);
        Ok(kind)
    }

    /// Gives the type to a library function that applies its last argument to branches without a `case`.
    fn expect_last_argument(&mut self, name: Name, mut code: CodeId, arity: u32, context: &mut Context) {
        let text = context.terms.names.text(name);
        let Some(&(_, constructor)) = TAKES_APART.iter().find(|&&(function, _)| function == text) else { return };
        let constructor = context.terms.names.intern(constructor);
        let Some((family, _)) = Family::built_in(constructor, &mut context.terms.names) else { return };
        let mut lambdas = 0;
        while let Code::Lambda(_, inner, _) | Code::Apply(inner, _) = self.code(code) {
            lambdas += u32::from(matches!(self.code(code), Code::Lambda(..)));
            code = inner;
        }
        if matches!(self.code(code), Code::Variable(0)) && lambdas == arity {
            let (family, variable) = (self.family_id(&Rc::new(family)), self.add(Code::Variable(0), Span::default()));
            self.code[code.0 as usize].0 = Code::Expect(family, variable);
        }
    }

    /// For a function of the library, whose code is all that has been added from `first` on.
    fn style(&mut self, id: GlobalId, first: usize, arity: u32, context: &mut Context) -> Bounded<Style> {
        let code: Vec<Code> = self.code[first..].iter().map(|&(code, ..)| code).collect();
        if code.iter().filter(|code| matches!(code, Code::Lambda(..))).count() > arity as usize {
            return Ok(Style::Plain);
        }
        let of_family = |family: FamilyId| match family {
            FamilyId::NUMERALS => Style::Arithmetic,
            FamilyId::TRUTH => Style::Logic,
            _ => Style::Plain,
        };
        let mut found = Style::Combinator;
        for code in code {
            let style = match code {
                Code::Variable(_) | Code::Apply(..) | Code::Lambda(..) => Style::Combinator,
                Code::Character(_) => Style::Logic,
                Code::Literal(term) if !matches!(context.terms.node(term), Node::Text(..)) => Style::Logic,
                Code::Global(other) if other == id => Style::Logic,
                Code::Global(other) if self.global(other).role == Role::Library => match self.kind(other, context)? {
                    Kind::Constructor(tag) => of_family(tag.family).min(Style::Logic),
                    Kind::Function(Function { style: Style::Combinator, .. }) => Style::Logic,
                    Kind::Function(function) => function.style,
                    _ => Style::Plain,
                },
                Code::Expect(family, _) => of_family(family),
                Code::Case(_, branches) => match self.branches(branches)[0].pattern {
                    Pattern::Constructor(tag, _) => of_family(tag.family),
                    Pattern::Numeral(_) => Style::Arithmetic,
                    _ => Style::Plain,
                },
                _ => Style::Plain,
            };
            if style == Style::Plain {
                return Ok(style);
            }
            found = found.max(style);
        }
        Ok(found)
    }

    /// The definition that a global stands for.
    pub fn definition(&self, id: GlobalId, context: &Context) -> Option<DefinitionId> {
        if let Node::Defined(definition) = context.terms.node(self.global(id).reference) {
            Some(definition)
        } else {
            None
        }
    }
}
